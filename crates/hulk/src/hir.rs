//! Items lowered into bodies, with local names resolved.
//!
//! A body is a function, a method, a type's constructor (its parameters, parent and attributes) or
//! the program's expression. Its [`Code`] is kept apart from its [`Places`], so that an edit in one
//! method leaves the code of the next unchanged.

mod declarations;
mod expressions;
mod hierarchy;
mod lowering;
mod units;
mod unused;

use std::sync::Arc;

pub(crate) use declarations::{Declaration, declaration};
pub(crate) use hierarchy::{
    LineageFault, ancestors, constructor, inherited_constructor, lineage_fault, overridden, parent,
};
use la_arena::{Arena, Idx};
pub(crate) use lowering::lower;
use smallvec::SmallVec;
pub(crate) use surmise_base::index_of;
use surmise_base::{Key, Name};
use surmise_syntax::{TextRange, TextSize};
pub(crate) use units::{Resolver, Unit, UnitKey, links};
pub(crate) use unused::unused_locals;

use crate::syntax::Kind;

pub(crate) const FUNCTIONS: u8 = 0;
pub(crate) const TYPES: u8 = 1;
pub(crate) const METHODS: u8 = 2;

pub(crate) type ExprId = Idx<Expr>;
pub(crate) type BindingId = Idx<Binding>;
pub(crate) type TypeRefId = Idx<TypeRef>;
/// A name that only other items can give a meaning to.
pub(crate) type Mention = Idx<Key>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ItemKind {
    Function,
    Macro,
    Type,
    Protocol,
    Expression,
    /// Text that is none of these.
    Junk,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Lowered {
    pub(crate) kind: ItemKind,
    pub(crate) declared_names: SmallVec<[Key; 1]>,
    /// The item's own body, then its methods.
    pub(crate) bodies: SmallVec<[Body; 1]>,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Body {
    pub(crate) code: Arc<Code>,
    pub(crate) places: Places,
}

#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Code {
    /// Empty where there is none.
    pub(crate) name: Name,
    pub(crate) exprs: Arena<Expr>,
    pub(crate) bindings: Arena<Binding>,
    pub(crate) type_refs: Arena<TypeRef>,
    pub(crate) mentions: Arena<Key>,
    /// The body's own `arity` parameters, then those of its lambdas.
    pub(crate) parameters: SmallVec<[BindingId; 4]>,
    pub(crate) arity: usize,
    pub(crate) result: Option<TypeRefId>,
    pub(crate) root: Option<ExprId>,
    pub(crate) parent: Option<Parent>,
    pub(crate) attributes: Vec<BindingId>,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Parent {
    pub(crate) ty: TypeRefId,
    /// A `New` with the parent's arguments, unless the type just passes its own on.
    pub(crate) construction: Option<ExprId>,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Binding {
    pub(crate) name: Name,
    pub(crate) kind: BindingKind,
    pub(crate) annotation: Option<TypeRefId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum BindingKind {
    /// `self`.
    Receiver,
    /// With its index in [`Code::parameters`].
    Parameter(usize, Mode),
    Variable(ExprId),
    Attribute(ExprId),
    /// The variable of a loop over this iterable.
    Element(ExprId),
    /// The index in `new T[n] { i -> ... }`.
    Position,
    Pattern,
}

/// How a macro takes an argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mode {
    Value,
    Block,
    Variable,
    Placeholder,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum TypeRef {
    Missing,
    Named(Mention),
    Vector(TypeRefId),
    Iterable(TypeRefId),
    /// The parameters, then the result.
    Function(Box<[TypeRefId]>),
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Expr {
    Missing,
    /// With the kind of its token.
    Literal(Kind),
    Local(BindingId),
    Global(Mention),
    /// `base`, as what a method calls.
    Base,
    Prefix {
        operator: Kind,
        operand: ExprId,
    },
    Binary {
        operator: Kind,
        left: ExprId,
        right: ExprId,
    },
    Assign {
        target: ExprId,
        value: ExprId,
    },
    Is {
        value: ExprId,
        ty: TypeRefId,
    },
    As {
        value: ExprId,
        ty: TypeRefId,
    },
    Block(Box<[ExprId]>),
    Let {
        bindings: Box<[BindingId]>,
        body: ExprId,
    },
    /// One condition fewer than branches.
    If {
        conditions: Box<[ExprId]>,
        branches: Box<[ExprId]>,
    },
    While {
        condition: ExprId,
        body: ExprId,
    },
    For {
        variable: BindingId,
        body: ExprId,
    },
    Vector(Box<[ExprId]>),
    Comprehension {
        variable: BindingId,
        element: ExprId,
    },
    New {
        ty: TypeRefId,
        arguments: Box<[ExprId]>,
    },
    NewVector {
        element: TypeRefId,
        size: ExprId,
        fill: Option<(BindingId, ExprId)>,
    },
    /// With `has_block`, the last argument is the block after the parentheses.
    Call {
        callee: ExprId,
        arguments: Box<[ExprId]>,
        has_block: bool,
    },
    Member {
        receiver: ExprId,
        name: Mention,
    },
    Index {
        vector: ExprId,
        index: ExprId,
    },
    Lambda {
        parameters: Box<[BindingId]>,
        result: Option<TypeRefId>,
        body: ExprId,
    },
    Match {
        subject: ExprId,
        patterns: Box<[ExprId]>,
        branches: Box<[ExprId]>,
    },
    Pattern(BindingId),
}

impl Code {
    pub(crate) fn mentioned(&self, mention: Mention) -> &Name {
        &self.mentions[mention].name
    }

    /// The `$` parameter that a variable of a macro's body defines. The expansion gives the
    /// caller's name to every variable that is spelt like that parameter.
    pub(crate) fn placeholder_defined_by(&self, variable: BindingId) -> Option<BindingId> {
        let is_defined = |&parameter: &BindingId| {
            let Binding { name, kind, .. } = &self.bindings[parameter];
            matches!(kind, BindingKind::Parameter(_, Mode::Placeholder))
                && *name == self.bindings[variable].name
        };
        let own = &self.parameters[..self.arity];
        own.iter().copied().find(is_defined).filter(|_| !own.contains(&variable))
    }

    /// The expressions whose value is this one's, if it only passes a value on.
    pub(crate) fn tails(&self, expr: ExprId) -> &[ExprId] {
        match &self.exprs[expr] {
            Expr::Block(statements) => &statements[statements.len().saturating_sub(1)..],
            Expr::If { branches, .. } | Expr::Match { branches, .. } => branches,
            Expr::Let { body, .. } | Expr::While { body, .. } | Expr::For { body, .. } => {
                std::slice::from_ref(body)
            }
            _ => &[],
        }
    }
}

/// Where the parts of a body are in its item. The lists run parallel to the arenas of its code.
#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Places {
    pub(crate) extent: TextRange,
    pub(crate) name: TextRange,
    /// Where the annotation of the result would go.
    pub(crate) result_slot: TextSize,
    exprs: Vec<ExprPlace>,
    bindings: Vec<BindingPlace>,
    type_refs: Vec<TextRange>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct ExprPlace {
    pub(crate) range: TextRange,
    /// Its telling part: a member's name, an operator, an argument list, a lambda's parameters.
    pub(crate) focus: TextRange,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct BindingPlace {
    pub(crate) name: TextRange,
    pub(crate) extent: TextRange,
    pub(crate) scope: TextRange,
}

impl Places {
    pub(crate) fn expr(&self, id: ExprId) -> ExprPlace {
        self.exprs[index_of(id)]
    }

    pub(crate) fn binding(&self, id: BindingId) -> BindingPlace {
        self.bindings[index_of(id)]
    }

    pub(crate) fn type_ref(&self, id: TypeRefId) -> TextRange {
        self.type_refs[index_of(id)]
    }
}
