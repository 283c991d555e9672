//! Objects and classes.
//!
//! A class's functions, applications and `let`s are ordinary expressions, which end in an [`Object`].

use super::{Binding, DefId, ExprId, PatternId, TypeExprId, TypeParameter};

/// `object ... end`, whose parents are `P`: expressions in a definition, and types in a signature.
#[derive(Debug, PartialEq)]
pub(crate) struct Object<P> {
    pub(crate) self_pattern: Option<PatternId>,
    pub(crate) self_type: Option<TypeExprId>,
    pub(crate) members: Box<[ObjectMember<P>]>,
    /// Whether it is the body of a class, and not an object itself.
    pub(crate) is_class: bool,
}

#[derive(Debug, PartialEq)]
pub(crate) enum ObjectMember<P> {
    /// `inherit parent as alias`. It is an override if it is marked with `!`.
    Inherit {
        parent: P,
        alias: Option<DefId>,
        is_override: bool,
    },
    Slot(SlotDeclaration),
    Constraint([TypeExprId; 2]),
    Initializer(ExprId),
}

/// A method or an instance variable.
#[derive(Debug, PartialEq)]
pub(crate) struct SlotDeclaration {
    pub(crate) def: DefId,
    pub(crate) kind: SlotKind,
    pub(crate) is_virtual: bool,
    /// Whether it is marked with `!`.
    pub(crate) is_override: bool,
    pub(crate) annotation: Option<TypeExprId>,
    pub(crate) binding: Option<Binding>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum SlotKind {
    Variable,
    MutableVariable,
    Method,
    PrivateMethod,
}

impl SlotKind {
    pub(crate) fn is_method(self) -> bool {
        matches!(self, SlotKind::Method | SlotKind::PrivateMethod)
    }
}

/// One class or class type. Its name declares up to three things.
#[derive(Debug, PartialEq)]
pub(crate) struct ClassBinding {
    /// The type of its objects.
    pub(crate) object_type: DefId,
    pub(crate) class_type: DefId,
    /// The class itself, which a `class type` lacks.
    pub(crate) class: Option<DefId>,
    pub(crate) parameters: Box<[TypeParameter]>,
    pub(crate) is_virtual: bool,
    pub(crate) value: ClassValue,
}

/// What follows a class's name.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum ClassValue {
    /// The expression that builds the class.
    Defined(ExprId),
    /// The type of the class, in a signature or a `class type`.
    Specified(TypeExprId),
}

impl<P> Object<P> {
    /// The definitions of its methods and instance variables.
    pub(crate) fn bindings(&self) -> impl Iterator<Item = &Binding> {
        self.members.iter().filter_map(|member| match member {
            ObjectMember::Slot(slot) => slot.binding.as_ref(),
            _ => None,
        })
    }
}

impl Object<ExprId> {
    /// The expressions directly inside it.
    pub(super) fn exprs(&self) -> impl Iterator<Item = ExprId> {
        self.members.iter().filter_map(|member| match member {
            ObjectMember::Inherit { parent: expr, .. } | ObjectMember::Initializer(expr) => {
                Some(*expr)
            }
            ObjectMember::Slot(slot) => Some(slot.binding.as_ref()?.value),
            ObjectMember::Constraint(_) => None,
        })
    }
}
