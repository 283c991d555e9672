//! The words for each [`Requirement`].

use surmise_base::words::{code, list};
use surmise_base::{Db, Diagnostic, Item, Span, codes};
use surmise_unify::Term;

use super::own_codes::{INVALID_PATTERN, INVALID_RECURSION, SIGNATURE_MISMATCH, VIRTUAL_MEMBER};
use crate::hir::RowKind;
use crate::infer::{Inference, Requirement, WantedKind};
use crate::types::{ModulePath, Presence, Printer, RowMember};

/// Why a parameter does not live up to its `+`, `-` or `!`.
pub(super) fn broken_variance(mark: char) -> &'static str {
    match mark {
        '+' => "the definition also takes values of that type in",
        '-' => "the definition also gives values of that type out",
        _ => "the definition can be the same for different arguments",
    }
}

pub(super) fn word(
    db: &dyn Db,
    item: Item,
    inference: &Inference,
    place: Span,
    requirement: &Requirement,
) -> Diagnostic {
    let mut printer = Printer::new(&inference.solver, inference.catalog(db));
    printer.prefix = ModulePath::of_file(item.file(db));
    let mut spell = |term: &Term| code(printer.text(*term));
    let it = item.excerpt(db, place.range);
    let (error_code, message) = match requirement {
        Requirement::WrongKind { wanted, found } => {
            let found = spell(found);
            (codes::TYPE_MISMATCH, match wanted {
                WantedKind::ExactVariant => format!("{found} is not a polymorphic variant with a fixed set of tags"),
                WantedKind::ExactObject => format!("{found} is not an object type with a fixed set of methods"),
                WantedKind::Package => format!("{it} is used as a first-class module, but its type here is {found}"),
                WantedKind::Class => format!("{it} has type {found}, so it needs more arguments before it can be inherited"),
            })
        }
        Requirement::OpenRow => (codes::UNKNOWN_NAME, "this type is left open, which a declaration can do only through a parameter; close it, or add `as 'a`".to_owned()),
        Requirement::Irregular(name) => (codes::INFINITE_TYPE, format!("{} is an abbreviation, so it can use itself only with its own parameters", code(name))),
        Requirement::WrongVariance { name, mark } => (codes::TYPE_MISMATCH, format!("{} is marked with `{mark}`, but {}", code(name), broken_variance(*mark))),
        Requirement::WrongResult(owner) => {
            let owner = code(&inference.catalog(db).get(*owner).name);
            (codes::TYPE_MISMATCH, format!("a constructor of {owner} must make that type, and not {it}"))
        }
        Requirement::MisplacedExistential(name) => (INVALID_PATTERN, format!("{} hides a type, which needs a scope; use `match`, or `let ... in` with one binding", code(name))),
        Requirement::MisplacedEffect => (INVALID_PATTERN, "`effect` can only start an arm of a `match` or a `try`".to_owned()),
        Requirement::InlineRecordEscapes => (codes::TYPE_MISMATCH, format!("{it} is a constructor's inline record, which is no value of its own; use its fields, or put it back in the constructor")),
        Requirement::ContradictedType { name, declared, given } => (SIGNATURE_MISMATCH, format!("the signature already says that {} is {}, so it cannot be {}", code(name), spell(declared), spell(given))),
Requirement::Ambiguous { found, earlier } => (codes::TYPE_MISMATCH, format!("{it} has type {}, which equals {} only inside this arm; annotate the result of the whole `match` with the one that you mean", spell(found), spell(earlier))),
        Requirement::NotDeducible(id) => {
            let name = code(&inference.catalog(db).get(*id).name);
            (codes::TYPE_MISMATCH, format!("{it} has a variable that its result gives only through {name}, which can be the same for different arguments; an abstract type needs `!` on that parameter"))
        }
        Requirement::NothingToOverride(name) => (codes::UNKNOWN_MEMBER, format!("`!` says that {} overrides a definition, but nothing inherited has one", code(name))),
        Requirement::SelfEscapes => (codes::TYPE_MISMATCH, format!("the type of `self` is still open in {it}, so nothing outside the class can hold it; coerce it with `:>` first")),
Requirement::UnknownPackage => (codes::TYPE_MISMATCH, format!("the module type of {it} cannot be inferred; state it, as in `(module M : S)` or `(val m : S)`")),
        Requirement::OpenPackage(ty) => (codes::TYPE_MISMATCH, format!("a module of type {} cannot be unpacked while that has a variable; name the type with `(type a)`", spell(ty))),
        Requirement::RecursiveModuleWithoutType(name) => (INVALID_RECURSION, format!("a recursive module needs its signature, as in `module rec {name} : sig ... end = ...`")),
        Requirement::NoMethod { name, object, suggestion } => {
            let message = match spell(object) {
                short if !short.contains('<') => format!("{short} has no method {}", code(name)),
                _ => format!("this object has no method {}", code(name)),
            };
            return Diagnostic::error(codes::UNKNOWN_MEMBER, place, message).suggesting(name, suggestion.as_deref());
        }
        Requirement::Virtual { members, class, is_instantiated } => {
            let members = list(members.iter().map(code), "or");
            (VIRTUAL_MEMBER, match class {
                Some(class) if *is_instantiated => format!("`new` cannot make an object of {}, which does not define {members}", code(class)),
                Some(class) => format!("{} does not define {members}, so it must be declared `class virtual`", code(class)),
                None => format!("this object does not define {members}"),
            })
        }
        Requirement::OpenMethod { name, ty } => (codes::TYPE_MISMATCH, format!("the method {} has type {}, which is left open; annotate it, or give the class a type parameter", code(name), spell(ty))),
        Requirement::NotAnInstanceVariable { name, is_immutable: true } => (codes::INVALID_ASSIGNMENT, format!("the instance variable {} is not `mutable`", code(name))),
        Requirement::NotAnInstanceVariable { name, .. } => (codes::INVALID_ASSIGNMENT, format!("{} is not an instance variable of this object", code(name))),
        Requirement::OverrideOutsideObject => (codes::INVALID_ASSIGNMENT, "`{< ... >}` copies `self`, so it can only be used inside a method".to_owned()),
        Requirement::NotASubtype { types, parts } => {
            let target = spell(&types[1]);
            let cause = match parts.map(|it| RowMember::of(&inference.solver, it)) {
                [Some(own), Some(_)] if own.presence == Presence::Absent && has_member(inference, db, types[0], own.name()) => {
                    format!("one of its methods takes an object with {}, which the other type's need not be given", code(own.name()))
                }
[Some(own), Some(_)] if own.presence == Presence::Absent => format!("it lacks the method {}", code(own.name())),
                [Some(own), Some(other)] if other.presence == Presence::Absent && own.member.kind == RowKind::Variant => {
                    format!("it can be {}", code(own.member.spelt()))
                }
                _ if parts == types => format!("it has type {}", spell(&types[0])),
                _ => format!("{} is not a subtype of {}", spell(&parts[0]), spell(&parts[1])),
            };
            (codes::TYPE_MISMATCH, format!("{it} cannot be coerced to {target}, since {cause}"))
        }
    };
    Diagnostic::error(error_code, place, message)
}

fn has_member(inference: &Inference, db: &dyn Db, ty: Term, name: &str) -> bool {
    inference.members_of(db, ty).iter().any(|it| it.name == name)
}
