//! What a hover says of a symbol or an expression: its type, and why it has that type.

use rustc_hash::FxHashSet;
use surmise_base::words::code;
use surmise_base::{Db, Description, Item, Reason, Subject, SymbolKind, TypeText, TypedExpression};
use surmise_syntax::TextRange;
use surmise_unify::{Term, View};

use super::signatures::SignatureWriter;
use super::spelling::{Speller, general_type, standing_alone};
use super::variables::Variables;
use super::{ids, legend, sameness, solution};
use crate::hir::{DefId, ExprKind, Namespace, Parameter, PatternKind, TypeExprId};
use crate::infer::Use;
use crate::solution::Solution;
use crate::types::{Entity, Origin, Site};

/// How many parts of one type have their reasons looked up.
const MAX_EXPLAINED_PARTS: usize = 16;

/// A declaration longer than this is not shown whole on hover.
const MAX_HEADING_LINES: usize = 12;

pub(crate) fn describe(db: &dyn Db, item: Item, subject: Subject) -> Description {
    let solution = solution(db, item);
    let mut describer = Describer {
        solution,
        speller: Speller::new(solution),
        description: Description::default(),
    };
    match subject {
        Subject::Symbol(id) => describer.symbol(ids::numbered(id)),
        Subject::Expression(id) => describer.site(ids::site(id)),
    }
    describer.description
}

/// The heading for the use of a module that has no symbol, such as a file or a part of the library.
pub(crate) fn module_heading(db: &dyn Db, item: Item, name: TextRange) -> Option<String> {
    let solution = solution(db, item);
    let used = solution.inference.notes.uses.iter().find(|it| it.word.range == name)?;
    let Entity::Module(module) = &used.entity else { return None };
    let signature = SignatureWriter::new(solution.inference.catalog(db), solution.writer().prefix)
        .in_brief(module)?;
    let name = solution.body.text(used.word);
    Some(match Namespace::of(&solution.body.names[used.word.name]) {
        Namespace::ModuleType => format!("module type {name} = {signature}"),
        _ => format!("module {name} : {signature}"),
    })
}

pub(crate) fn expression_types(db: &dyn Db, item: Item) -> Vec<TypedExpression> {
    let solution = solution(db, item);
    let mut speller = Speller::new(solution);
    let mut definitions_seen = FxHashSet::default();
    let noted = solution.inference.notes.exprs.iter();
    let mut noted: Vec<_> =
        noted.map(|(expr, &ty)| (solution.body.exprs[expr].range, ty)).collect();
    // An annotated result has the range of its annotation's expression, and is the one to show.
    noted.reverse();
    // Type variables get their names in the order of the source.
    noted.sort_by_key(|(range, _)| range.start());
    let typed = noted.into_iter().map(|(range, ty)| {
        if definitions_seen.insert(speller.enter(range).map(|region| region.range)) {
            speller.catch_up(range);
        }
        TypedExpression::new(range, speller.printer.known(ty).map(|it| it.text))
    });
    typed.collect()
}

/// The reason that says how a variable comes to be.
enum Introduction {
    /// An annotation or a larger pattern, which has a part in the type and is always shown.
    Shaping(Reason),
    /// A parameter, a `let` or the like, which is shown only if there is no other reason.
    Plain(Reason),
}

struct Describer<'a> {
    solution: Solution<'a>,
    speller: Speller<'a>,
    description: Description,
}

impl Describer<'_> {
    fn symbol(&mut self, id: DefId) {
        let Solution { body, inference, .. } = self.solution;
        match inference.notes.defs.get(id) {
            Some(&Entity::Local(ty)) if body.defs[id].kind != SymbolKind::Type => {
                self.value(id, ty)
            }
            _ => self.declaration(id),
        }
    }

    /// Describes a type, a constructor, a module or the like, which needs no reasons.
    fn declaration(&mut self, id: DefId) {
        let Solution { db, item, body, .. } = self.solution;
        let def = &body.defs[id];
        let name = body.name_of(id);
        let is_tag = Namespace::of(&body.names[def.word.name]) == Namespace::Tag;
        let source = item.source(db, def.extent);
        self.description.ty = self.speller.def(id);
        self.description.heading = Some(match (def.kind, &self.description.ty) {
            (SymbolKind::Constructor | SymbolKind::Field, Some(ty)) => {
                format!("{name} : {}", ty.text)
            }
            (SymbolKind::Constructor, None) if is_tag => shortened(&source),
            (SymbolKind::Type, Some(class)) => format!("class {name} : {}", class.text),
            (SymbolKind::Exception, _) => format!("exception {source}"),
            (SymbolKind::Type, _) if def.member.is_some() => format!("type {}", shortened(&source)),
            (SymbolKind::Type, _) => format!("type {name}"),
            (SymbolKind::Module, _) => self.module_heading(id),
            (SymbolKind::Protocol, _) => shortened(&source),
            _ => name.to_string(),
        });
    }

    /// A module's name, with as much of its signature as a hover has room for.
    fn module_heading(&self, id: DefId) -> String {
        let Solution { db, body, inference, .. } = self.solution;
        let name = body.name_of(id);
        let writer =
            SignatureWriter::new(inference.catalog(db), self.speller.printer.prefix.clone());
        let signature = match inference.notes.defs.get(id) {
            Some(Entity::Module(module)) => writer.in_brief(module),
            _ => None,
        };
        signature.map_or(format!("module {name}"), |it| format!("module {name} : {it}"))
    }

    /// Describes a variable or a function that has the type `ty`.
    fn value(&mut self, id: DefId, ty: Term) {
        let Solution { item, body, inference, .. } = self.solution;
        let def = &body.defs[id];
        let name = body.name_of(id);
        self.prepare(def.word.range, ty);
        self.description.ty = self.speller.def(id);
        self.speller.printer.is_brief = true;
        let text = self.speller.def(id).map_or_else(|| self.speller.printer.text(ty), |it| it.text);
        self.speller.printer.is_brief = false;
        self.description.heading = Some(format!("{} : {text}", standing_alone(name)));
        let is_weak = Variables::just_printed(&self.speller.printer).are_weak;
        self.description.legend = legend::just_printed(&self.speller.printer);

        let introduction = self.introduction(id);
        if let Some(Introduction::Shaping(reason)) = &introduction {
            self.description.reasons.push(reason.clone());
        }
        let definitions = self.explain(ty);
        self.explain_sameness(code(name), ty);
        let reasons = &mut self.description.reasons;
        let span = item.span(def.word.range);
        if reasons.len() > 1 && def.kind == SymbolKind::Function {
            reasons.retain(|it| !definitions.contains(it));
        }
        if reasons.is_empty() {
            reasons.push(match introduction {
                Some(Introduction::Shaping(reason) | Introduction::Plain(reason)) => reason,
                None => {
                    Reason { message: format!("{} is declared with its type", code(name)), span }
                }
            });
        }
        if !is_weak && matches!(inference.solver.view(ty), View::Variable(_)) {
            let shared = self.solution.first_use(ty, &mut self.speller.printer);
            reasons.extend(shared.filter(|new| reasons.iter().all(|it| it.span != new.span)));
            reasons.push(Reason {
                message: format!(
                    "nothing here ties {} to one type, so it can have any",
                    code(name)
                ),
                span,
            });
        }
    }

    /// Describes an expression or a pattern. A name from another file also gets its general type.
    fn site(&mut self, site: Site) {
        let Solution { db, body, inference, .. } = self.solution;
        let (ty, used) = match site {
            Site::Expr(expr) => {
                (inference.notes.exprs.get(expr), self.solution.use_at(expr).map(|it| (expr, it)))
            }
            Site::Pattern(pattern) => (inference.notes.patterns.get(pattern), None),
            _ => (None, None),
        };
        let (Some(&ty), Some(range)) = (ty, site.range(body)) else { return };
        self.prepare(range, ty);
        self.description.ty = self.speller.printer.known(ty);
        self.description.legend = legend::just_printed(&self.speller.printer);
        let file = self.solution.item.file(db);
        let is_in_this_file =
            |used: &Use| used.origin.and_then(Origin::item).is_some_and(|it| it.file(db) == file);
        if let Some((expr, used)) = used.filter(|(_, used)| !is_in_this_file(used))
            && let ExprKind::Variable(path, _) = &body.exprs[expr].kind
            && let Some(general) =
                general_type(inference.catalog(db), &self.speller.printer.prefix, &used.entity)
        {
            self.description.heading =
                Some(format!("{} : {}", standing_alone(&body.spell(path)), general.text));
            let here =
                self.description.ty.as_ref().filter(|it: &&TypeText| it.text != general.text);
            self.description
                .notes
                .extend(here.map(|it| format!("At this use: {}", code(&it.text))));
        }
        if let Site::Expr(expr) = site
            && let ExprKind::Apply { callee, .. } = body.exprs[expr].kind
            && !body.exprs[callee].range.is_empty()
        {
            let message = format!(
                "{} returns {} here",
                self.solution.quote_expr(callee),
                code(self.speller.printer.text(ty))
            );
            self.description.reasons.push(Reason { message, span: self.solution.item.span(range) });
            self.description.continues = self.solution.declaration(callee);
        }
        self.explain(ty);
        // A name has the reasons of its declaration, unless its use adds some.
        if used.is_none() {
            self.explain_sameness(self.solution.quote_site(site), ty);
        }
    }

    /// Adds the reasons for which the type of `subject` has one variable in several places. Each takes
    /// the place of a reason that says less about the same code.
    fn explain_sameness(&mut self, subject: String, ty: Term) {
        let known = &mut self.description.reasons;
        for reason in sameness::reasons(self.solution, subject, ty, &mut self.speller.printer) {
            let is_extended = |it: &&mut Reason| {
                it.span == reason.span && reason.message.starts_with(&it.message)
            };
            match known.iter_mut().find(is_extended) {
                Some(shorter) => *shorter = reason,
                None => known.push(reason),
            }
        }
    }

    /// Names the type's variables as the rest of its definition does.
    fn prepare(&mut self, range: TextRange, ty: Term) {
        let mut probe = self.solution.printer();
        probe.text(ty);
        match probe.met.variables.is_empty() {
            true => _ = self.speller.enter(range),
            false => self.speller.catch_up(range),
        }
    }

    /// Adds the reasons for the type's constructor, and then for those of its parts. Returns those
    /// among them that only say that a name is defined as a function.
    fn explain(&mut self, ty: Term) -> Vec<Reason> {
        let mut definitions = Vec::new();
        let solver = &self.solution.inference.solver;
        let mut pending = vec![ty];
        for _ in 0..MAX_EXPLAINED_PARTS {
            let Some(term) = pending.pop() else { break };
            let chain = self.solution.chain(term, &mut self.speller.printer);
            if let View::Apply(_, arguments) = solver.view_at(chain.source.unwrap_or(term), 0) {
                pending.extend(arguments.iter().take(MAX_EXPLAINED_PARTS).rev());
            }
            let known = &mut self.description.reasons;
            let fresh: Vec<_> = chain
                .steps
                .into_iter()
                .filter(|new| known.iter().all(|it| it.span != new.reason.span))
                .collect();
            if !fresh.is_empty() {
                self.description.continues = chain.continues.or(self.description.continues);
            }
            for step in fresh {
                definitions.extend(step.only_defines_function.then(|| step.reason.clone()));
                known.push(step.reason);
            }
        }
        definitions
    }

    /// How a variable is introduced, if a pattern binds it.
    fn introduction(&self, id: DefId) -> Option<Introduction> {
        let Solution { item, body, .. } = self.solution;
        let range = body.defs[id].word.range;
        let name = code(body.name_of(id));
        let reason = |message, range| Reason { message, span: item.span(range) };
        let annotated = |ty: TypeExprId| {
            format!("{name} is annotated as {}", self.solution.quote(body.types[ty].range))
        };
        // A pattern comes after those inside it, so the first is the variable's own.
        let mut around = body.patterns.iter().filter(|(_, it)| it.range.contains_range(range));
        let (own, _) = around.next()?;
        let alias =
            Some(&body.patterns[own]).filter(|it| matches!(it.kind, PatternKind::Alias(..)));
        if let Some(pattern) = alias.or(around.next().map(|(_, pattern)| pattern)) {
            let message = match pattern.kind {
                PatternKind::Annotated(_, ty) => annotated(ty),
                _ => {
                    format!("{name} is bound by the pattern {}", self.solution.quote(pattern.range))
                }
            };
            return Some(Introduction::Shaping(reason(message, pattern.range)));
        }
        for (expr, owner) in body.exprs.iter().filter(|(_, it)| it.range.contains_range(range)) {
            let is_own = |parameter: &Parameter| matches!(parameter, Parameter::Value { pattern, .. } if *pattern == own);
            let message = match &owner.kind {
                ExprKind::Lambda { parameters, .. } if parameters.iter().any(is_own) => {
                    format!("{name} is a parameter of {}", self.solution.function_name(expr))
                }
                ExprKind::Match(value, arms) if arms.iter().any(|it| it.pattern == own) => {
                    format!("{name} matches all of {}", self.solution.quote_expr(*value))
                }
                ExprKind::Cases(arms) if arms.iter().any(|it| it.pattern == own) => {
                    format!("{name} is the parameter of `function`")
                }
                ExprKind::Try(_, arms) if arms.iter().any(|it| it.pattern == own) => {
                    format!("{name} matches any exception")
                }
                ExprKind::For { counter, .. } if *counter == own => {
                    format!("{name} counts the turns of a `for` loop")
                }
                _ => continue,
            };
            return Some(Introduction::Plain(reason(message, range)));
        }
        let binding = body.bindings().into_iter().find(|it| it.pattern == own)?;
        Some(match binding.annotation {
            Some(ty) => Introduction::Shaping(reason(annotated(ty), body.types[ty].range)),
            None => {
                let message =
                    format!("{name} is bound to {}", self.solution.quote_expr(binding.value));
                Introduction::Plain(reason(message, body.exprs[binding.value].range))
            }
        })
    }
}

/// A declaration's text, cut after [`MAX_HEADING_LINES`].
fn shortened(source: &str) -> String {
    let mut lines: Vec<_> = source.lines().take(MAX_HEADING_LINES + 1).collect();
    if let Some(last) = lines.get_mut(MAX_HEADING_LINES) {
        *last = "  (* … *)";
    }
    lines.join("\n")
}
