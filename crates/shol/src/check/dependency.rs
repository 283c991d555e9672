//! The wording of `capture-dependency`, and its fixes.

use surmise_base::Diagnostic;
use surmise_base::words::{code, list};
use surmise_syntax::TextRange;

use super::{CAPTURE_DEPENDENCY, Typed};
use crate::hir::CaptureId;
use crate::infer::{Dependency, Fault, infer_with_hint};
use crate::types::{Type, TypeSet};

/// Each fix is tried by inferring the rule again, so only the first few errors of a rule get any,
/// and only for the first few of their captures.
const MAX_ERRORS_FIXED: usize = 4;
const MAX_CAPTURES_TRIED: usize = 4;
const MAX_RELATED: usize = 12;

/// `number` counts the errors of the rule before this one.
pub(super) fn error(
    typed: &Typed<'_>,
    dependency: &Dependency,
    number: usize,
) -> Option<Diagnostic> {
    let (operation, operator) = typed.line.known_operation(dependency.operation)?;
    let name = |capture: CaptureId| code(&typed.line.captures[capture].name);
    let set = |capture| typed.inference.capture(capture).map(|it| it.left).unwrap_or_default();
    let can_be = |capture| format!("{} can be {}", name(capture), code(set(capture).to_string()));
    let captures = || dependency.combination.iter().map(|&(capture, _)| capture);
    let open: Vec<_> = captures().filter(|&it| set(it).single().is_none()).collect();

    let rule = match open.len() {
        0 | 1 => "a rule must work for every type that a capture can have".to_owned(),
        _ => format!(
            "the types of {} may not depend on each other",
            list(open.iter().map(|&it| name(it)), "and")
        ),
    };
    let chosen = dependency.combination.iter();
    let message = format!(
        "{}, but {} fails when {}",
        list(captures().map(can_be), "and"),
        code(operator.spelling()),
        list(
            chosen.map(|&(capture, ty)| format!("{} is {}", name(capture), code(ty.name()))),
            "and"
        ),
    );
    let mut error = Diagnostic::error(CAPTURE_DEPENDENCY, typed.item.span(operation.mark), message)
        .with_rule(format!("{rule}, so add a type hint, or split the rule into parallel rules"));
    for &capture in open.iter().take(MAX_RELATED) {
        let place = typed.item.span(typed.line.captures[capture].range);
        error = error.with_related(place, can_be(capture));
    }
    if number < MAX_ERRORS_FIXED {
        let tried = open.iter().take(MAX_CAPTURES_TRIED);
        let trials: Vec<_> =
            tried.map(|&capture| Trial::run(typed, capture, set(capture))).collect();
        error = with_fixes(error, typed, &trials);
    }
    Some(error)
}

/// What a hint of each type would do for one capture.
struct Trial {
    capture: CaptureId,
    /// These leave fewer errors.
    helpful: TypeSet,
    /// Whether each type either leaves no error, or is one that the rule could never use.
    splits: bool,
}

impl Trial {
    fn run(typed: &Typed<'_>, capture: CaptureId, types: TypeSet) -> Trial {
        let mut trial = Trial { capture, helpful: TypeSet::EMPTY, splits: true };
        for ty in types.iter() {
            let faults = infer_with_hint(typed.line, Some((capture, ty))).faults;
            if faults.iter().all(|fault| matches!(fault, Fault::Dependency(_))) {
                trial.splits &= faults.is_empty();
                if faults.len() < typed.inference.faults.len() {
                    trial.helpful |= ty.into();
                }
            }
        }
        trial.splits &= trial.helpful.iter().count() > 1;
        trial
    }
}

fn with_fixes(mut error: Diagnostic, typed: &Typed<'_>, trials: &[Trial]) -> Diagnostic {
    // Splitting comes first, since it alone keeps all that the rule matches.
    if let Some(trial) = trials.iter().find(|it| it.splits) {
        let capture = &typed.line.captures[trial.capture];
        let (start, rest) = typed.text.split_at(capture.range.end().into());
        let (mark, start) = start.split_at(1);
        let rules: Vec<_> =
            trial.helpful.iter().map(|ty| format!("{start}{}{rest}", hint(ty))).collect();
        let place = typed.item.span(TextRange::up_to(surmise_syntax::size(typed.text.len())));
        let title = format!("Split into a parallel rule for each type of {}", code(&capture.name));
        error = error.with_fix(title, [(place, format!("{mark}{}", rules.join("\n|")))]);
    }
    if let Some(trial) = trials.iter().find(|it| !it.helpful.is_empty()) {
        let capture = &typed.line.captures[trial.capture];
        let place = typed.item.span(TextRange::empty(capture.range.end()));
        for hint in trial.helpful.iter().map(hint) {
            let title = format!("Add the type hint {}", code(format!("{}{hint}", capture.name)));
            error = error.with_possible_fix(title, [(place, hint)]);
        }
    }
    error
}

fn hint(ty: Type) -> String {
    format!(":{}", ty.name())
}
