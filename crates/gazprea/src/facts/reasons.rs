//! The rule that gave an expression its type, in words.

use surmise_base::words::{code, count};
use surmise_syntax::Kind as _;

use super::View;
use crate::hir::{Call, Def, ExprId, ExprKind};
use crate::infer::{Entity, Target, Ty};
use crate::syntax::Kind;

/// Why an expression has its type.
pub(super) struct Derivation {
    /// There is none for what only passes a type on, such as a name.
    pub(super) clause: Option<String>,
    pub(super) source: Source,
}

/// What has the most to do with an expression's type.
pub(super) enum Source {
    Itself,
    Operand(ExprId),
    Declaration(Def),
}

impl View<'_> {
    pub(super) fn reason(&self, id: ExprId) -> Derivation {
        let ty = self.inference.ty(id);
        let of = |id: ExprId| self.quote(self.inference.ty(id));
        let own = self.quote(ty);
        let declared =
            |name| self.inference.definition(name).map_or(Source::Itself, Source::Declaration);
        let (message, source) = match &self.body.exprs[id].kind {
            ExprKind::Missing => return Derivation { clause: None, source: Source::Itself },
            ExprKind::Paren(inner) => {
                return Derivation { clause: None, source: Source::Operand(*inner) };
            }
            ExprKind::Name(name) if *ty == Ty::Null => {
                let name = code(&self.body.uses[*name].name);
                let message = match self.inference.promotions.get(id) {
                    Some(to) => format!("{name} takes the type {} from its place", self.quote(to)),
                    None => format!("{name} has no type of its own"),
                };
                (message, Source::Itself)
            }
            ExprKind::Name(name) => return Derivation { clause: None, source: declared(*name) },
            ExprKind::Boolean
            | ExprKind::Character
            | ExprKind::Integer(_)
            | ExprKind::Real
            | ExprKind::String(_) => (format!("this literal is {own}"), Source::Itself),
            ExprKind::Stream { keyword, .. } => {
                (format!("{} is the built-in {own}", keyword.describe()), Source::Itself)
            }
            ExprKind::Tuple(parts) => (
                format!("a tuple has the types of its {} values, which gives {own}", parts.len()),
                Source::Itself,
            ),
            ExprKind::Array(parts) => {
                let Some((element, _)) = ty.elements().filter(|_| !parts.is_empty()) else {
                    let clause = Some("`[]` has no elements to take a type from".into());
                    return Derivation { clause, source: Source::Itself };
                };
                let is_promoted =
                    parts.iter().any(|&it| self.inference.promotions.contains_idx(it));
                let how = if is_promoted { "promoted to the common type" } else { "of type" };
                let elements = count(parts.len(), "element");
                let element = self.quote(element);
                (format!("this array has {elements} {how} {element}"), self.decider(ty, parts))
            }
            ExprKind::Generator(domains, value) => {
                let each = if domains.len() == 1 {
                    "element of its domain"
                } else {
                    "pair from its domains"
                };
                let message = format!(
                    "a generator holds one {} for each {each}, which gives {own}",
                    of(*value)
                );
                (message, Source::Operand(*value))
            }
            ExprKind::Filter(filter) => {
                let message =
                    "a filter gives an array for each predicate, and one for the rest".into();
                (
                    message,
                    filter.domains.first().map_or(Source::Itself, |it| Source::Operand(it.values)),
                )
            }
            ExprKind::Unary(operator, operand) => {
                (format!("{} keeps the type {own}", operator.describe()), Source::Operand(*operand))
            }
            ExprKind::Binary(operator, left, right) => {
                self.binary_reason(ty, *operator, *left, *right)
            }
            ExprKind::Range(..) => {
                let message = match ty.size().known() {
                    _ if *ty == Ty::Interval => format!("`..` makes an {own}"),
                    Some(size) => {
                        format!("`..` makes an array of {}", count(size as usize, "integer"))
                    }
                    None => {
                        "`..` makes an array of integers, whose number is not known until run time"
                            .into()
                    }
                };
                (message, Source::Itself)
            }
            ExprKind::Cast(_, value) => {
                (format!("the cast turns {} into {own}", of(*value)), Source::Itself)
            }
            ExprKind::Call(call) => return self.call_reason(ty, call),
            ExprKind::Index(base, _) => {
                let part = if ty.rank() < self.inference.ty(*base).rank() {
                    "an element"
                } else {
                    "a slice"
                };
                (format!("{part} of {} is {own}", of(*base)), Source::Operand(*base))
            }
            ExprKind::Field { base, member, .. } => {
                let Some(member) = *member else {
                    return Derivation { clause: None, source: Source::Itself };
                };
                let message = format!(
                    "the field {} of {} is {own}",
                    code(&self.body.uses[member].name),
                    of(*base)
                );
                (
                    message,
                    self.inference
                        .definition(member)
                        .map_or(Source::Operand(*base), Source::Declaration),
                )
            }
        };
        Derivation { clause: Some(message), source }
    }

    fn binary_reason(
        &self,
        ty: &Ty,
        operator: Kind,
        left: ExprId,
        right: ExprId,
    ) -> (String, Source) {
        let a = self.inference.ty(left);
        let b = self.inference.ty(right);
        let mut message = format!(
            "{} on {} and {} gives {}",
            operator.describe(),
            self.quote(a),
            self.quote(b),
            self.quote(ty)
        );
        let sides = [(left, "left"), (right, "right")];
        let promoted = sides
            .into_iter()
            .find_map(|(id, side)| Some((id, side, self.inference.promotions.get(id)?)));
        match promoted {
            _ if *a == Ty::Null && *b == Ty::Null => {
                message = format!("neither side of {} has a type", operator.describe())
            }
            Some((id, side, to)) if *self.inference.ty(id) == Ty::Null => {
                message += &format!(", as the {side} side takes {} from the other", self.quote(to));
            }
            Some((_, side, to)) => {
                message += &format!(", as the {side} side is promoted to {}", self.quote(to))
            }
            None => {}
        }
        let is_fixed =
            matches!(operator, Kind::EqualsEquals | Kind::BangEquals) || *ty == Ty::Boolean;
        (message, if is_fixed { Source::Itself } else { self.decider(ty, &[left, right]) })
    }

    /// The operand that is most like the result.
    fn decider(&self, ty: &Ty, operands: &[ExprId]) -> Source {
        let likeness = |&&id: &&ExprId| {
            let own = self.inference.ty(id);
            (own.leaf() == ty.leaf(), own.rank(), !own.is_vague())
        };
        operands.iter().rev().max_by_key(likeness).map_or(Source::Itself, |&id| Source::Operand(id))
    }

    fn call_reason(&self, ty: &Ty, call: &Call) -> Derivation {
        let name = code(&self.body.uses[call.callee].name);
        let own = self.quote(ty);
        match self.inference.targets.get(call.callee) {
            Some(&Target::Declared(def)) if matches!(self.entity(def), Entity::Struct(_)) => {
                Derivation {
                    clause: Some(format!("this is a literal of the struct {name}")),
                    source: Source::Itself,
                }
            }
            Some(&Target::Declared(def)) => Derivation {
                clause: Some(format!("a call has the type that {name} returns")),
                source: Source::Declaration(def),
            },
            Some(Target::BuiltIn(built_in)) => {
                let depends = call.arguments.first().filter(|_| built_in.name == "reverse");
                let message = format!("{name} {}, which gives {own}", built_in.summary);
                Derivation {
                    clause: (*ty != Ty::Void).then_some(message),
                    source: depends.map_or(Source::Itself, |it| Source::Operand(it.value)),
                }
            }
            _ => Derivation { clause: None, source: Source::Itself },
        }
    }
}
