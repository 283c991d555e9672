//! The words for each [`Requirement`]: a rule of rows, classes, GADTs or first-class modules that
//! the program breaks.

use surmise_base::words::{code, list};
use surmise_base::{Db, Diagnostic, Item, Span, codes};
use surmise_unify::Term;

use crate::hir::RowKind;
use crate::infer::{Inference, Requirement, WantedKind};
use crate::own_codes::{INVALID_PATTERN, INVALID_RECURSION, SIGNATURE_MISMATCH, VIRTUAL_MEMBER};
use crate::types::{ModulePath, Presence, Printer, Row, RowMember, TypeId};

/// Why a parameter does not live up to its `+`, `-` or `!`.
pub(super) fn broken_variance(mark: char) -> &'static str {
    match mark {
        '+' => "the definition also takes values of that type in",
        '-' => "the definition also gives values of that type out",
        _ => "the definition can be the same for different arguments",
    }
}

/// The error for a requirement that is not met at this place.
pub(super) fn word(
    db: &dyn Db,
    item: Item,
    inference: &Inference,
    place: Span,
    requirement: &Requirement,
) -> Diagnostic {
    let mut printer = Printer::new(&inference.solver, inference.catalog(db));
    printer.prefix = ModulePath::of_file(item.file(db));
    let mut wording = Wording { db, inference, printer, it: item.excerpt(db, place.range) };
    let mut diagnostic =
        Diagnostic::error(code_of(requirement), place, wording.message(requirement));
    diagnostic.rule = rule_of(requirement).map(str::to_owned);
    match requirement {
        Requirement::NoMethod { name, suggestion, .. } => {
            diagnostic.suggesting(name, suggestion.as_deref())
        }
        _ => diagnostic,
    }
}

fn code_of(requirement: &Requirement) -> &'static str {
    use Requirement::*;
    match requirement {
        OpenRow => codes::UNKNOWN_NAME,
        Irregular(_) => codes::INFINITE_TYPE,
        MisplacedExistential(_) | MisplacedEffect => INVALID_PATTERN,
        ContradictedType { .. } => SIGNATURE_MISMATCH,
        RecursiveModuleWithoutType(_) => INVALID_RECURSION,
        NoMethod { .. } | NothingToOverride(_) => codes::UNKNOWN_MEMBER,
        Virtual { .. } => VIRTUAL_MEMBER,
        NotAnInstanceVariable { .. } | OverrideOutsideObject => codes::INVALID_ASSIGNMENT,
        _ => codes::TYPE_MISMATCH,
    }
}

/// The rule of the language, where the fact does not make it plain.
fn rule_of(requirement: &Requirement) -> Option<&'static str> {
    use Requirement::*;
    Some(match requirement {
        OpenRow => {
            "a declaration can leave a type open only through a parameter, which `as 'a` names"
        }
        MisplacedExistential(_) => {
            "only a `match`, or a `let ... in` with one binding and no attribute, gives it a scope"
        }
        InlineRecordEscapes => {
            "only its fields can be used, unless it goes back in the constructor"
        }
        Ambiguous { .. } => "an annotation outside the arm must say which of the two it has",
        NotDeducible(_) => {
            "an abstract type needs `!` on a parameter to be different for different arguments"
        }
        UnknownPackage => {
            "a first-class module states its type, as in `(module M : S)` or `(val m : S)`"
        }
        OpenPackage(_) => {
            "each type of a module that is unpacked needs a name, such as `(type a)` gives"
        }
        OpenMethod { .. } => {
            "a method is polymorphic only through an annotation, or a type parameter of its class"
        }
        SelfEscapes => "`self` can leave its class only after a coercion with `:>`",
        _ => return None,
    })
}

struct Wording<'a> {
    db: &'a dyn Db,
    inference: &'a Inference,
    printer: Printer<'a>,
    /// The code that is underlined, quoted.
    it: String,
}

impl Wording<'_> {
    fn spell(&mut self, term: Term) -> String {
        code(self.printer.text(term))
    }

    fn name_of(&self, id: TypeId) -> String {
        code(&self.inference.catalog(self.db).get(id).name)
    }

    fn message(&mut self, requirement: &Requirement) -> String {
        use Requirement::*;
        let it = self.it.clone();
        match requirement {
            WrongKind { wanted, found } => self.wrong_kind(*wanted, *found),
            OpenRow => "this type is left open".to_owned(),
            Irregular(name) => format!(
                "{} is an abbreviation, so it can use itself only with its own parameters",
                code(name)
            ),
            WrongVariance { name, mark } => {
                format!("{} is marked with `{mark}`, but {}", code(name), broken_variance(*mark))
            }
            WrongResult(owner) => format!(
                "a constructor of {} must make that type, and not {it}",
                self.name_of(*owner)
            ),
            MisplacedExistential(name) => {
                format!("{} hides a type, which needs a scope", code(name))
            }
            MisplacedEffect => "`effect` can only start an arm of a `match` or a `try`".to_owned(),
            InlineRecordEscapes => {
                format!("{it} is a constructor's inline record, which is no value of its own")
            }
            ContradictedType { name, declared, given } => format!(
                "the signature already says that {} is {}, so it cannot be {}",
                code(name),
                self.spell(*declared),
                self.spell(*given)
            ),
            Ambiguous { found, earlier } => format!(
                "{it} has type {}, which equals {} only inside this arm",
                self.spell(*found),
                self.spell(*earlier)
            ),
            NotDeducible(id) => format!(
                "{it} has a variable that its result gives only through {}, which can be the same \
                 for different arguments",
                self.name_of(*id)
            ),
            UnknownPackage => format!("the module type of {it} cannot be inferred"),
            OpenPackage(ty) => format!(
                "a module of type {} cannot be unpacked while that has a variable",
                self.spell(*ty)
            ),
            RecursiveModuleWithoutType(name) => format!(
                "a recursive module needs its signature, as in \
                 `module rec {name} : sig ... end = ...`"
            ),
            NoMethod { name, object, .. } => {
                // A type with no name would be spelt with all of its methods.
                let is_nameless =
                    Row::of(&self.inference.solver, *object).is_some_and(|it| it.name.is_none());
                let object =
                    if is_nameless { "this object".to_owned() } else { self.spell(*object) };
                format!("{object} has no method {}", code(name))
            }
            Virtual { members, class, is_instantiated } => {
                let lacks = format!("does not define {}", list(members.iter().map(code), "or"));
                match class.as_ref().map(code) {
                    Some(class) if *is_instantiated => {
                        format!("`new` cannot make an object of {class}, which {lacks}")
                    }
                    Some(class) => {
                        format!("{class} {lacks}, so it must be declared `class virtual`")
                    }
                    None => format!("this object {lacks}"),
                }
            }
            OpenMethod { name, ty } => format!(
                "the method {} has type {}, which is left open",
                code(name),
                self.spell(*ty)
            ),
            NotAnInstanceVariable { name, is_immutable: true } => {
                format!("the instance variable {} is not `mutable`", code(name))
            }
            NotAnInstanceVariable { name, .. } => {
                format!("{} is not an instance variable of this object", code(name))
            }
            OverrideOutsideObject => {
                "`{< ... >}` copies `self`, so it can only be used inside a method".to_owned()
            }
            NothingToOverride(name) => format!(
                "`!` says that {} overrides a definition, but nothing inherited has one",
                code(name)
            ),
            SelfEscapes => format!(
                "the type of `self` is still open in {it}, so nothing outside the class can hold \
                 it"
            ),
            NotASubtype { types, parts } => format!(
                "{it} cannot be coerced to {}, since {}",
                self.spell(types[1]),
                self.obstacle(*types, *parts)
            ),
        }
    }

    /// The message for a type that is not of the kind that its use needs.
    fn wrong_kind(&mut self, wanted: WantedKind, found: Term) -> String {
        let found = self.spell(found);
        let it = &self.it;
        match wanted {
            WantedKind::ExactVariant => {
                format!("{found} is not a polymorphic variant with a fixed set of tags")
            }
            WantedKind::ExactObject => {
                format!("{found} is not an object type with a fixed set of methods")
            }
            WantedKind::Package => {
                format!("{it} is used as a first-class module, but its type here is {found}")
            }
            WantedKind::Class => format!(
                "{it} has type {found}, so it needs more arguments before it can be inherited"
            ),
        }
    }

    /// Why the first of the types is no subtype of the second, given the parts of them that differ.
    fn obstacle(&mut self, types: [Term; 2], parts: [Term; 2]) -> String {
        match parts.map(|it| RowMember::of(&self.inference.solver, it)) {
            [Some(own), Some(_)] if own.presence == Presence::Absent => {
                let methods = self.inference.members_of(self.db, types[0]);
                let name = code(own.name());
                match methods.iter().any(|it| it.name == *own.name()) {
                    true => format!("one of its methods would be given objects that lack {name}"),
                    false => format!("it lacks the method {name}"),
                }
            }
            [Some(own), Some(other)]
                if other.presence == Presence::Absent && own.member.kind == RowKind::Variant =>
            {
                format!("it can be {}", code(own.member.spelt()))
            }
            _ if parts == types => format!("it has type {}", self.spell(types[0])),
            _ => format!("{} is not a subtype of {}", self.spell(parts[0]), self.spell(parts[1])),
        }
    }
}
