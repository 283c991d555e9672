//! Unused variables, local `open`s and `rec`s, which one item is enough to judge.

use rustc_hash::{FxHashMap, FxHashSet};
use surmise_base::words::code;
use surmise_base::{Diagnostic, Item};
use surmise_syntax::TextRange;

use super::names::{bound_by, is_meant_to_be_unused};
use super::recursion::{Dependency, Recursion, follow};
use super::usage::{Usage, open_warning};
use crate::hir::{
    Bindings, Body, DefId, DefinitionKind, ExprKind, ObjectMember, Parameter, PatternKind,
};
use crate::infer::Opening;
use crate::lints::warning::Warning;
use crate::solution::Solution;
use crate::syntax::{Kind, is_operator};

pub(crate) fn diagnostics(
    solution: Solution<'_>,
    recursion: &Recursion<'_>,
    usage: &Usage,
) -> Vec<Diagnostic> {
    let Solution { item, body, inference, .. } = solution;
    let mut used = FxHashSet::from_iter(inference.record.repeats.iter().copied());
    // Menhir's own code uses the `x` of `$startpos(x)`.
    if body.grammar().is_some() {
        used.extend(body.host.iter().flat_map(|it| &it.uses).map(|it| it.def));
    }
    let mut dependencies = FxHashSet::default();
    for mention in &inference.record.mentions {
        let Some(def) = mention.origin.def_in(item, body) else { continue };
        match recursion.user_at(def, mention.word.range) {
            Some(user) => _ = dependencies.insert(Dependency { user, used: def }),
            None => _ = used.insert(def),
        }
    }
    let may_be_used = |def: DefId| {
        let name = body.name_of(def);
        // An unknown module that is open may have hidden a use of an operator.
        usage.guesses().is_some_and(|it| it.may_use(name) || is_operator(name))
    };
    if usage.guesses().is_some() {
        used.extend(body.defs.iter().map(|(def, _)| def).filter(|&it| may_be_used(it)));
    }
    let recurring: FxHashSet<_> = dependencies.iter().map(|it| it.used).collect();
    follow(&mut used, dependencies);

    let mut found = variables(solution, &used);
    for bindings in &recursion.lets {
        let mut names = bindings.list.iter().map(|it| body.variable(it.pattern));
        if names.all(|it| it.is_some_and(|def| !recurring.contains(&def) && !may_be_used(def))) {
            found.extend(needless_rec(solution, bindings));
        }
    }
    if usage.guesses().is_none() {
        found.extend(opens(solution));
    }
    found
}

fn unused(item: Item, body: &Body, def: DefId, warning: Warning) -> Diagnostic {
    let fact = format!("{} is never used", code(body.name_of(def)));
    warning.at(item.span(body.defs[def].word.range), fact).on_unused_code()
}

/// A warning for each local name that is not `used`.
fn variables(solution: Solution<'_>, used: &FxHashSet<DefId>) -> Vec<Diagnostic> {
    let Solution { item, body, inference, .. } = solution;
    let is_unused = |def: DefId| {
        !used.contains(&def) && body.defs[def].member.is_none() && !is_meant_to_be_unused(body, def)
    };
    // The number depends on what binds the name. A pattern's is corrected by the construct around it.
    let mut warnings = FxHashMap::default();
    for pattern in body.patterns.values() {
        match pattern.kind {
            PatternKind::Variable(def) if is_unused(def) => {
                warnings.insert(def, Warning::UnusedVariable)
            }
            PatternKind::Alias(_, def) if is_unused(def) => {
                warnings.insert(def, Warning::UnusedBinding)
            }
            _ => None,
        };
    }
    let is_lexer =
        matches!(body.definition.as_ref().map(|it| &it.kind), Some(DefinitionKind::Lexer(_)));
    for expr in body.exprs.values() {
        let mut set = |def: DefId, warning| {
            if is_unused(def) {
                warnings.insert(def, warning);
            }
        };
        match &expr.kind {
            ExprKind::Let(bindings, _) if !is_like_match(body, bindings) => {
                for binding in &bindings.list {
                    if let Some(def) = body.variable(binding.pattern) {
                        set(def, Warning::UnusedBinding);
                        continue;
                    }
                    let all = bound_by(body, binding.pattern);
                    let is_useful = all
                        .iter()
                        .any(|it| used.contains(it) && !inference.record.repeats.contains(it));
                    let warning =
                        if is_useful { Warning::UnusedVariable } else { Warning::UnusedBinding };
                    all.into_iter().for_each(|def| set(def, warning));
                }
            }
            ExprKind::Productions(clauses) if is_lexer => {
                let bindings = clauses.iter().flat_map(|it| it.sequences.iter().flatten());
                bindings
                    .filter_map(|it| body.variable(it.pattern))
                    .for_each(|def| set(def, Warning::UnusedBinding));
            }
            ExprKind::For { counter, .. } => {
                body.variable(*counter).into_iter().for_each(|def| set(def, Warning::UnusedIndex));
            }
            ExprKind::Lambda { parameters, .. } => {
                for parameter in parameters {
                    if let Parameter::Type(def) = parameter {
                        set(*def, Warning::UnusedType);
                    }
                }
            }
            ExprKind::Object(object) => {
                for member in &object.members {
                    if let ObjectMember::Inherit { alias: Some(def), .. } = member {
                        set(*def, Warning::UnusedAncestor);
                    }
                }
            }
            _ => {}
        }
    }
    let mut warnings: Vec<_> = warnings.into_iter().collect();
    warnings.sort_by_key(|&(def, _)| def);
    warnings.into_iter().map(|(def, warning)| unused(item, body, def, warning)).collect()
}

/// Whether the compiler reads a `let` as a `match`, as it does one whose pattern has a constructor.
fn is_like_match(body: &Body, bindings: &Bindings) -> bool {
    let is_constructor = |kind: &PatternKind| match kind {
        PatternKind::Literal(literal) => literal.constant().is_some(),
        _ => matches!(
            kind,
            PatternKind::Construct(..) | PatternKind::Cons(..) | PatternKind::List(..)
        ),
    };
    matches!(&*bindings.list, [only] if body.has_pattern(only.pattern, is_constructor))
}

fn needless_rec(
    Solution { db, item, body, .. }: Solution<'_>,
    bindings: &Bindings,
) -> Option<Diagnostic> {
    let node = item.syntax::<Kind>(db).covering(bindings.keyword)?;
    let keyword = node.token(Kind::Rec)?.range();
    let fact = match &*bindings.list {
        [only] => format!("{} never uses itself", code(body.name_of(body.variable(only.pattern)?))),
        _ => "none of these definitions uses itself or another of them".to_owned(),
    };
    let warning =
        Warning::UnusedRec.at(item.span(keyword), format!("{fact}, so `rec` does nothing"));
    Some(warning.on_unused_code())
}

/// A warning for each `open` within the item through which no name is found.
fn opens(solution: Solution<'_>) -> Vec<Diagnostic> {
    let Solution { db, item, body, inference } = solution;
    let record = &inference.record;
    if record.known_opens.is_empty() {
        return Vec::new();
    }
    let start = |it: &Opening| if let Opening::Local(start) = *it { Some(start) } else { None };
    let used: FxHashSet<_> = record.used_opens.iter().filter_map(start).collect();
    // Later items may use an `open` that is an item itself.
    let is_item = |range: TextRange| matches!(body.definition.as_ref().map(|it| &it.kind), Some(DefinitionKind::Open(it)) if it.range == range);
    let unused =
        record.known_opens.iter().filter(|it| !used.contains(&it.start()) && !is_item(**it));
    unused.filter_map(|&module| open_warning(db, item, module)).collect()
}
