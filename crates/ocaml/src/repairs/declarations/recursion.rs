//! Rules for a `rec` that is missing or spare, and for recursion that needs its type stated.

use surmise_base::Confidence::{Likely, Plausible};
use surmise_base::words::code;
use surmise_syntax::{TextRange, TextSize, size};

use super::header::Header;
use crate::edit::changes::{Change, between, delete, insert};
use crate::hir::{Arm, ExprId, ExprKind, Parameter, Pattern, PatternId, PatternKind, TypeExprKind};
use crate::infer::{Hole, HoleKind, Mode, Problem, Trial, infer};
use crate::repairs::fault::Fault;
use crate::repairs::generator::Generator;
use crate::types::{Constructor, Entity, Head, Part};

const WITHOUT_REC: &str = "without `rec`, a name in its own definition means an earlier definition";
const ONE_TYPE_INSIDE: &str = "inside its own `let rec`, a function has only one type unless an annotation makes it polymorphic";
const GADT: &str = "the arms of a match on a GADT can have different types only under an annotation \
    that starts with `type a.`";
const NOT_YET_DEFINED: &str = "in a `let rec`, only a function can be computed from itself";

/// A header that is longer than this is not underlined whole.
const MAX_HEADER_BYTES: u32 = 40;

impl Generator<'_, '_> {
    /// Adds `rec` to each function that mentions its own name, and so means an earlier one by it.
    pub(super) fn missing_rec(&mut self, headers: &[Header<'_>]) {
        let source = self.source;
        for header in headers.iter().filter(|it| !it.group.is_recursive && it.is_function(source)) {
            let Some(&mention) = header.mentions(source, header.group_range(source)).first() else {
                continue;
            };
            let keyword = header.group.keyword;
            let is_first = header.binding.pattern == header.group.list[0].pattern;
            self.aim_at(if is_first { keyword.cover(header.name) } else { keyword }, 0);
            let earlier = format!("this {} is an earlier one", source.quote(mention));
            self.add("rec", 2, "Add `rec`", [insert(keyword.end(), " rec")])
                .explaining(WITHOUT_REC, Likely)
                .relating(source.range(mention), earlier);
        }
    }

    /// States the type of a function that matches on a GADT, or that is used at several types in
    /// its own `let rec`.
    pub(super) fn polymorphic_recursion(&mut self, headers: &[Header<'_>], fault: &Fault<'_>) {
        let source = self.source;
        let is_around = |it: &&Header<'_>| it.group_range(source).contains_range(fault.place);
        for header in headers.iter().filter(is_around).filter(|it| it.is_function(source)) {
            let value = source.range(header.binding.value);
            let matched = self.matched_constructors(value);
            let is_used_by_others = || {
                let uses = header.mentions(source, header.group_range(source));
                uses.iter().any(|&it| !value.contains_range(source.range(it)))
            };
            let (rule, types) = match matched.iter().find(|(_, it)| it.is_generalized) {
                Some(&(pattern, constructor)) => {
                    (GADT, self.gadt_types(header, pattern, constructor))
                }
                None if header.group.is_recursive
                    && (matched.iter().any(|(_, it)| is_nested(it)) || is_used_by_others()) =>
                {
                    (ONE_TYPE_INSIDE, self.type_without_recursion(header).into_iter().collect())
                }
                None => continue,
            };
            let whole = header.name.cover(header.equals);
            let is_short = whole.len() <= MAX_HEADER_BYTES.into();
            let start = TextRange::at(header.name.start(), MAX_HEADER_BYTES.into());
            let words = source.slice(start).rfind(' ').map_or(header.name.len(), size);
            self.aim_at(if is_short { whole } else { TextRange::at(whole.start(), words) }, 0);
            for (ty, cost) in types.iter().zip(2..) {
                let Some(change) = self.annotated_header(header, ty) else { continue };
                let title =
                    format!("Give {} the type {}", code(source.slice(header.name)), code(ty));
                self.add("polymorphic", cost, title, [change]).explaining(rule, Likely);
            }
        }
    }

    /// Each pattern in the range that is a constructor, with that constructor.
    fn matched_constructors(&self, range: TextRange) -> Vec<(PatternId, &Constructor)> {
        let patterns = self.source.body.patterns.iter();
        let constructor = |(id, pattern): (PatternId, &Pattern)| {
            let PatternKind::Construct(path, _) = &pattern.kind else { return None };
            match &self.scope.solution.use_of(path.last)?.entity {
                Entity::Constructor(constructor) => Some((id, &**constructor)),
                _ => None,
            }
        };
        patterns.filter(|(_, it)| range.contains_range(it.range)).filter_map(constructor).collect()
    }

    /// The types, each starting with `type a.`, that the function may be meant to have. The `pattern`
    /// matches the `constructor` of a GADT.
    fn gadt_types(
        &self,
        header: &Header<'_>,
        pattern: PatternId,
        constructor: &Constructor,
    ) -> Vec<String> {
        let source = self.source;
        let body = source.body;
        let arity = self.scope.declaration(constructor.owner).arity();
        let indices: Vec<_> = ('a'..='e').take(arity).map(|it| format!("'{it}")).collect();
        let gadt = self.scope.applied(constructor.owner, &indices);
        let holds_pattern = |arms: &[Arm]| {
            arms.iter().any(|it| {
                body.patterns[it.pattern].range.contains_range(body.patterns[pattern].range)
            })
        };
        let matched = body.exprs.values().find_map(|it| match &it.kind {
            ExprKind::Match(value, arms) if holds_pattern(arms) => source.name(*value),
            _ => None,
        });
        let mut parameters: Vec<_> = header.parameters.iter().collect();
        let mut rest = header.result;
        while let (None, ExprKind::Lambda { parameters: more, body }) =
            (header.annotation, source.kind(rest))
        {
            parameters.extend(more);
            rest = *body;
        }
        let mut names = Vec::new();
        let mut arrows = String::new();
        for parameter in parameters {
            match *parameter {
                Parameter::Type(def) => names.push(body.name_of(def).to_string()),
                Parameter::Value { pattern, .. } => {
                    let name = body.variable(pattern).map(|it| body.name_of(it).as_str());
                    arrows += &match body.patterns[pattern].kind {
                        PatternKind::Annotated(_, ty) => {
                            match (&body.types[ty].kind, source.slice(body.types[ty].range)) {
                                (TypeExprKind::Arrow(..), written) => format!("({written}) -> "),
                                (_, written) => format!("{written} -> "),
                            }
                        }
                        _ if name.is_some() && name == matched => format!("{gadt} -> "),
                        _ => "_ -> ".to_owned(),
                    };
                }
            }
        }
        let results = match header.annotation.map(|it| &body.types[it]) {
            Some(ty) => match ty.kind {
                TypeExprKind::Polymorphic(_, inner) => vec![source.slice(body.types[inner].range)],
                _ => vec![source.slice(ty.range)],
            },
            None => {
                if matches!(source.kind(rest), ExprKind::Cases(arms) if holds_pattern(arms)) {
                    arrows += &format!("{gadt} -> ");
                }
                indices.iter().map(String::as_str).chain(["_"]).collect()
            }
        };
        let locally_abstract = |result: &str| {
            let ty = format!("{arrows}{result}");
            let variables = type_variables(&ty).into_iter().map(|it| it[1..].to_owned());
            let names: Vec<_> = names.iter().cloned().chain(variables).collect();
            let ty = ty.replace(" '", " ").replace("('", "(");
            (!names.is_empty())
                .then(|| format!("type {}. {}", names.join(" "), ty.trim_start_matches('\'')))
        };
        results.into_iter().filter_map(locally_abstract).collect()
    }

    /// The polymorphic type that the function has if its uses in its own `let rec` ask nothing of it.
    fn type_without_recursion(&self, header: &Header<'_>) -> Option<String> {
        let uses = header.mentions(self.source, header.group_range(self.source));
        let holes: &Vec<_> =
            &uses.into_iter().map(|expr| Hole { expr, kind: HoleKind::Skipped }).collect();
        let inference =
            infer(self.subject.job, Mode::TrialWithNotes(Trial { holes, ..Trial::WHOLE }));
        let Entity::Local(term) = inference.notes.defs.get(header.def)? else { return None };
        let ty = self.subject.solution(&inference).writable(*term)?;
        let variables = type_variables(&ty);
        (!variables.is_empty()).then(|| format!("{}. {ty}", variables.join(" ")))
    }

    /// Rewrites `f x y =` as `f : ty = fun x y ->`.
    fn annotated_header(&self, header: &Header<'_>, ty: &str) -> Option<Change> {
        let source = self.source;
        let mut patterns = Vec::new();
        for parameter in header.parameters {
            match *parameter {
                Parameter::Type(_) => {}
                Parameter::Value { label: Some(_), .. } => return None,
                Parameter::Value { pattern, .. } => {
                    patterns.push(source.slice(match source.body.patterns[pattern].kind {
                        PatternKind::Annotated(inner, _) => source.outer_pattern(inner),
                        _ => source.outer_pattern(pattern),
                    }))
                }
            }
        }
        let function = match patterns.is_empty() {
            true => String::new(),
            false => format!(" fun {} ->", patterns.join(" ")),
        };
        Some((
            between(header.name, header.equals).cover(header.equals),
            format!(" : {ty} ={function}"),
        ))
    }

    /// Mends a `let rec` that needs a value before it exists. Either each value that is computed
    /// becomes a function, or the `rec` goes.
    pub(super) fn recursive_values(&mut self, headers: &[Header<'_>], fault: &Fault<'_>) {
        let source = self.source;
        let Some(Problem::RecursiveValue(_)) = fault.problem(self.scope.solution) else { return };
        let is_around = |it: &&Header<'_>| {
            it.group.is_recursive && it.group_range(source).contains_range(fault.place)
        };
        let Some(group) = headers.iter().find(is_around).map(|it| it.group) else { return };
        let is_computed =
            |it: &&Header<'_>| it.group.keyword == group.keyword && !it.is_function(source);
        let values: Vec<ExprId> = headers.iter().filter(is_computed).map(|it| it.result).collect();
        let changes: Vec<_> = values.iter().flat_map(|&it| self.as_function(it)).collect();
        self.aim_at(fault.place, 0);
        let title =
            if values.len() == 1 { "Write it as a function" } else { "Write each as a function" };
        self.add("expand", 3, title, changes).explaining(NOT_YET_DEFINED, Likely);
        let first = source.outer_pattern(group.list[0].pattern);
        let keyword = TextRange::new(group.keyword.end(), first.start() - TextSize::of(' '));
        let confidence = if group.list.len() == 1 { Likely } else { Plausible };
        self.add("drop-rec", 2, "Remove `rec`", [delete(keyword)])
            .explaining(NOT_YET_DEFINED, confidence);
    }
}

/// Whether a constructor holds its own type at other arguments, as `Many of 'a list crate` does.
fn is_nested(constructor: &Constructor) -> bool {
    let parts: Vec<_> = constructor.scheme.parts().collect();
    let is_variable = |&index: &u32| matches!(parts.get(index as usize), Some((Part::Variable, _)));
    parts.iter().any(|(part, arguments)| {
        matches!(part, Part::Apply(Head::Named(id), _) if *id == constructor.owner)
            && !arguments.iter().all(is_variable)
    })
}

/// The variables that the text of a type holds, each once.
fn type_variables(ty: &str) -> Vec<&str> {
    let mut variables = Vec::new();
    for word in ty.split(|c: char| !(c.is_alphanumeric() || c == '_' || c == '\'')) {
        if word.starts_with('\'') && !variables.contains(&word) {
            variables.push(word);
        }
    }
    variables
}
