//! The words and the place for a module that lacks what its signature or interface asks for.

use surmise_base::words::{code, count, list};
use surmise_base::{Db, Diagnostic, File, Item, Span};

use super::likeness::differ_only_in_polymorphism;
use super::requirements::broken_variance;
use crate::hir::{DefinitionKind, blocks, body_of};
use crate::infer::{Inference, Mismatch, Problem, Reported, Shortfall};
use crate::own_codes::SIGNATURE_MISMATCH;
use crate::types::{Origin, Printer};

/// Of more missing members than this, the rest are only counted.
const MAX_LISTED: usize = 5;

/// What a module is compared with.
#[derive(Clone, Copy)]
pub(super) enum Contract {
    Signature,
    Interface(File),
}

/// An error on each member of the file that differs from its interface.
pub(crate) fn word_conformance(
    db: &dyn Db,
    inference: &Inference,
    file: File,
    interface: File,
) -> Vec<Diagnostic> {
    let word = |Reported { problem, .. }: &Reported| {
        let Problem::Signature(shortfall) = problem else { return None };
        let member = member_span(db, shortfall.actual, |item| item.file(db) == file);
        let place = member.unwrap_or(Span::FILE_START);
        Some(word_shortfall(db, inference, place, shortfall, Contract::Interface(interface)))
    };
    inference.problems.iter().filter_map(word).collect()
}

/// Where to report a shortfall that a structure's `end` finds. That is the member, or else the
/// signature if it looks unfinished or there is no such member.
pub(super) fn place_in_structure(db: &dyn Db, end: Item, shortfall: &Shortfall) -> Option<Span> {
    let DefinitionKind::End(_) = body_of(db, end).definition.as_ref()?.kind else { return None };
    let blocks = blocks(db, end.file(db));
    let header = blocks.context(end).header?;
    if let Mismatch::Value { stops_short: true, .. } = shortfall.mismatch
        && let Some(declaration) =
            member_span(db, shortfall.wanted, |it| it.file(db) == end.file(db))
    {
        return Some(declaration);
    }
    let is_inside = |item| blocks.headers_around(item).any(|it| it == header);
    let seal = |item: Item| Some(item.span(body_of(db, item).seal()?.range));
    member_span(db, shortfall.actual, is_inside).or_else(|| seal(end)).or_else(|| seal(header))
}

/// Where a member is declared, if `is_own` holds for the item that declares it.
fn member_span(db: &dyn Db, origin: Option<Origin>, is_own: impl Fn(Item) -> bool) -> Option<Span> {
    origin.filter(|it| it.item().is_some_and(is_own))?.span(db)
}

/// The error for a shortfall, with related places at the member and at what asks for it.
pub(super) fn word_shortfall(
    db: &dyn Db,
    inference: &Inference,
    place: Span,
    shortfall: &Shortfall,
    contract: Contract,
) -> Diagnostic {
    let (asker, noun) = match contract {
        Contract::Signature => ("the signature".to_owned(), "signature"),
        Contract::Interface(file) => (code(file.name(db)), "interface"),
    };
    let mut printer = Printer::new(&inference.solver, inference.catalog(db));
    printer.prefix = shortfall.prefix.clone();
    let message = sentence(shortfall, &asker, &mut printer);
    let mut diagnostic = Diagnostic::error(SIGNATURE_MISMATCH, place, message);
    diagnostic.rule = rule_of(shortfall, &printer).map(str::to_owned);
    if let Some(actual) = shortfall.actual.and_then(|it| it.span(db)).filter(|&it| it != place) {
        diagnostic = diagnostic.with_related(actual, "the module defines it here");
    }
    if let Some(wanted) = shortfall.wanted.and_then(|it| it.span(db)).filter(|&it| it != place) {
        diagnostic = diagnostic.with_related(wanted, format!("the {noun} asks for it here"));
    }
    diagnostic
}

/// The rule of the language, where the fact does not make it plain.
fn rule_of(shortfall: &Shortfall, printer: &Printer<'_>) -> Option<&'static str> {
    Some(match shortfall.mismatch {
        Mismatch::Missing(..) => "a module must define all that its signature lists",
        Mismatch::Value { actual, wanted, .. }
            if differ_only_in_polymorphism(printer, actual, wanted) =>
        {
            "a value that a call computes is not polymorphic, though a function with a parameter is"
        }
        Mismatch::Value { .. } => "a value must be at least as general as its signature says",
        Mismatch::Order { .. } => {
            "two copies of a module type must list their values in the same order"
        }
        _ => return None,
    })
}

/// The message for a shortfall. `asker` is the words for the signature or the interface.
fn sentence(shortfall: &Shortfall, asker: &str, printer: &mut Printer<'_>) -> String {
    let path = &shortfall.path;
    let name = if path.is_empty() { "this module".to_owned() } else { code(path) };
    match shortfall.mismatch {
        Mismatch::Missing(namespace, ref others) => {
            let noun = namespace.noun();
            let unlisted = others.len().checked_sub(MAX_LISTED).filter(|&it| it > 0);
            let listed = others.iter().take(MAX_LISTED).map(code);
            let rest = list(listed.chain(unlisted.map(|it| format!("{it} more"))), "or");
            let rest = if others.is_empty() { rest } else { format!(", nor {rest}") };
            format!("{asker} asks for the {noun} {name}, which the module does not define{rest}")
        }
        Mismatch::Value { actual, wanted, moment, .. } => {
            printer.moment = Some(moment);
            let actual = code(printer.text(actual));
            let wanted = code(printer.text(wanted));
            format!("{name} has type {actual}, but {asker} asks for {wanted}")
        }
        Mismatch::Arity { actual, wanted } => {
            format!(
                "the type {name} has {}, but {asker} gives it {wanted}",
                count(actual, "parameter")
            )
        }
        Mismatch::Manifest { actual, wanted } => {
            let actual = code(printer.text(actual));
            let wanted = code(printer.text(wanted));
            format!("the type {name} is {actual}, but {asker} says that it is {wanted}")
        }
        Mismatch::Representation => format!(
            "the type {name} must have the constructors or fields that {asker} lists, in the same order"
        ),
        Mismatch::Variance(mark) => format!(
            "{asker} marks a parameter of {name} with `{mark}`, but {}",
            broken_variance(mark)
        ),
        Mismatch::Exception => {
            format!("the exception {name} must have the arguments that {asker} gives it")
        }
        Mismatch::ModuleType(ref member) => {
            let about = if member.is_empty() {
                String::new()
            } else {
                format!(", but they differ in {}", code(member))
            };
            format!("the module type {name} must be the same as in {asker}{about}")
        }
        Mismatch::Order { ref early, ref late } => {
            let [early, late] = [early, late].map(code);
            format!(
                "the module type {name} lists {early} before {late}, but {asker} has them the other way round"
            )
        }
        Mismatch::External => format!("{name} must be the same `external` that {asker} declares"),
        Mismatch::Generativity => {
            format!("{name} and its signature must both take `()`, or neither")
        }
        Mismatch::Layout(attribute) => {
            format!("the type {name} and {asker} disagree on whether it is `[@@{attribute}]`")
        }
        Mismatch::Functor => format!("{name} and its signature must both be functors, or neither"),
    }
}
