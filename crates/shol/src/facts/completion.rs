//! Completion of colonies, macros, symbols, type hints and methods. Captures are symbols in scope.

use surmise_base::{Completion, Completions, Db, Item, SymbolKind, name_index};
use surmise_syntax::TextSize;

use super::symbols;
use crate::colonies::{self, BUILT_IN, MACROS};
use crate::hir::{ExprKind, Line, Role, lower};
use crate::infer::infer;
use crate::operators::{self, Form, Sets};
use crate::types::TypeSet;

pub(crate) fn completions(db: &dyn Db, place: Option<(Item, TextSize)>) -> Completions {
    let Some((item, offset)) = place else { return Completions::Only(Vec::new()) };
    if let Some(symbols) = symbols::completions(db, item, offset) {
        return Completions::Only(symbols);
    }
    let mut line = lower(db, item);
    let in_name = line.name.as_ref().is_none_or(|(_, range)| offset <= range.end());
    let fixed = |table: &[(&str, &str)], kind| {
        table.iter().filter(|_| in_name).map(|&(name, _)| untyped(name, kind)).collect()
    };
    match line.role {
        Role::BuiltInColony => return Completions::Only(fixed(&BUILT_IN, SymbolKind::Colony)),
        Role::Macro => return Completions::Only(fixed(&MACROS, SymbolKind::Macro)),
        Role::Colony | Role::Resource | Role::Unparsed => return Completions::Only(Vec::new()),
        Role::Rule | Role::ParallelRule => {}
    }
    if let Some(suffixes) = suffixes(&mut line, offset) {
        return Completions::Only(suffixes);
    }
    let colonies = || {
        let declared = name_index(db).in_namespace(colonies::NAMESPACE);
        declared.map(|(name, _)| untyped(name, SymbolKind::Colony)).collect()
    };
    match (&line.name, line.hash) {
        (Some((_, range)), _) if range.contains_inclusive(offset) => Completions::Only(colonies()),
        // The place is the same whether or not a space follows the `#`.
        (None, Some(hash)) if hash.end() == offset => Completions::Also(colonies()),
        _ => Completions::Also(capture_under_test(&line, offset).into_iter().collect()),
    }
}

fn untyped(name: &str, kind: SymbolKind) -> Completion {
    Completion { name: name.into(), kind, ty: None, declaration: None }
}

/// The hints or methods that fit the value before the `:` or `.` that is being typed after.
fn suffixes(line: &mut Line, offset: TextSize) -> Option<Vec<Completion>> {
    let (form, receiver) = line.exprs.values_mut().find_map(|expr| match &mut expr.kind {
        ExprKind::Operation(it)
            if matches!(it.form, Form::Hint | Form::Method)
                && it.mark.start() < offset
                && offset <= it.mark.end() =>
        {
            // Half of one name can be the whole of another, which must not narrow the choice.
            it.operator = None;
            Some((it.form, it.operands[0]))
        }
        _ => None,
    })?;
    let mut sets = Sets::ANY;
    // A condition would narrow its capture as if the missing method were not there.
    let is_tested = matches!(line.exprs[receiver].kind, ExprKind::Capture(..))
        && line.conditions.iter().any(|it| line.exprs[it.root].range.contains_inclusive(offset));
    let known = infer(line).types(receiver).filter(|_| !is_tested);
    sets.operands[0] = known.unwrap_or(TypeSet::ANY);
    let fitting = operators::of_form(form).filter_map(|operator| {
        let Sets { operands, result } = operator.narrow(sets);
        let (kind, ty) = match form {
            Form::Hint => (SymbolKind::Type, None),
            _ => (SymbolKind::Method, Some(format!("{} -> {result}", operands[0]))),
        };
        (!result.is_empty()).then(|| Completion {
            name: operator.name().into(),
            kind,
            ty,
            declaration: None,
        })
    });
    Some(fitting.collect())
}

/// A condition may repeat its own capture, and use no other.
fn capture_under_test(line: &Line, offset: TextSize) -> Option<Completion> {
    let holds_offset =
        |it: usize| line.exprs[line.conditions[it].root].range.contains_inclusive(offset);
    let mut captures = line.captures.iter();
    let (id, capture) =
        captures.find(|(_, it)| it.range.end() < offset && holds_offset(it.condition))?;
    let ty = infer(line).capture(id).map(|sets| sets.left.to_string());
    Some(Completion {
        name: capture.name.clone(),
        kind: SymbolKind::Capture,
        ty,
        declaration: None,
    })
}
