//! What is passed down while the patterns of one `match`, `let` or parameter are checked.

use std::sync::Arc;

use smallvec::SmallVec;
use surmise_unify::Term;

use crate::hir::DefId;
use crate::infer::state::NamedVariable;
use crate::types::Role;

/// A name that a pattern binds. It is a value, or else a module or a type that the pattern unpacks.
#[derive(Clone, Copy)]
pub(crate) struct PatternVariable {
    pub(crate) def: DefId,
    pub(crate) ty: Term,
}

pub(crate) type PatternVariables = SmallVec<[PatternVariable; 4]>;

/// What all the patterns of one `match`, `let` or parameter share.
pub(super) struct Matching {
    /// The variables so far, in source order.
    pub(super) variables: PatternVariables,
    /// The types that `C (type a)` has named so far in the current pattern.
    pub(super) existentials: Vec<NamedVariable>,
    /// The type of the `match` or `try`, which a handler's continuation returns.
    pub(super) result: Option<Term>,
    pub(super) exploration: Exploration,
    /// The last answer about impossible constructors. The arms of one `match` all ask for it.
    pub(super) impossible: Option<Impossible>,
    /// The variables that the matched type had before any arm, if a GADT could make them ambiguous.
    pub(super) undecided: Vec<Term>,
    /// How many assumptions held outside the arms.
    pub(super) outer_assumptions: usize,
}

impl Matching {
    pub(super) fn new(exploration: Exploration, result: Option<Term>) -> Matching {
        Matching {
            variables: PatternVariables::new(),
            existentials: Vec::new(),
            result,
            exploration,
            impossible: None,
            undecided: Vec::new(),
            outer_assumptions: 0,
        }
    }
}

/// How hard to look for constructors that no value can have. This follows the compiler.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Exploration {
    /// Only a GADT's result type can rule a constructor out.
    Constructors,
    /// So can an argument whose type has no values. That is for a lone pattern, or a refutation.
    Arguments,
}

/// The constructors that no value of a type can have.
pub(super) struct Impossible {
    pub(super) ty: Term,
    /// How many variables the type had. A pattern that settles one may rule out more.
    pub(super) open_variables: usize,
    pub(super) tags: Arc<[u32]>,
}

/// What a pattern may be and must give, because of where it stands.
#[derive(Clone, Copy)]
pub(crate) struct PatternContext {
    /// Whether it is under `as`, which gives its variable the most general type that the pattern
    /// could be rebuilt at: `None as x` makes `x` any option.
    pub(super) is_aliased: bool,
    pub(super) allows_exception: bool,
    pub(super) allows_effect: bool,
    /// Whether there is an arm or a body, for the types that it hides to live in.
    pub(super) allows_existentials: bool,
}

impl PatternContext {
    /// The context of a parameter, or of a lone local `let`.
    pub(crate) const PLAIN: PatternContext = PatternContext {
        is_aliased: false,
        allows_exception: false,
        allows_effect: false,
        allows_existentials: true,
    };

    /// The context in a definition, or in a `let` with `rec` or `and`.
    pub(crate) const UNSCOPED: PatternContext =
        PatternContext { allows_existentials: false, ..PatternContext::PLAIN };

    /// The context of an arm's whole pattern, which has this role.
    pub(super) fn of_arm(role: Role) -> PatternContext {
        let is_match = matches!(role, Role::Matched(_));
        let allows_effect = is_match || role == Role::Handler;
        PatternContext { allows_exception: is_match, allows_effect, ..PatternContext::PLAIN }
    }

    /// The context of the parts of a pattern, where `exception` and `effect` cannot stand.
    pub(super) fn below_top(self) -> PatternContext {
        PatternContext { allows_exception: false, allows_effect: false, ..self }
    }
}
