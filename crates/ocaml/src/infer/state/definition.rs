//! What is known of the definition that is being checked, such as one `let` of a structure.
//!
//! The definition is the unit of doubt. If a part of it could not be read, that part could be the
//! cause of any error in it, so its errors are withdrawn when it ends.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use std::sync::Arc;
use surmise_syntax::TextRange;
use surmise_unify::Term;

use crate::hir::{
    Bindings, ClassValue, DefId, Definition, DefinitionKind, ExprId, Label, PatternId,
};

/// The state of the innermost definition of a structure or signature.
#[derive(Default)]
pub(crate) struct CurrentDefinition<'a> {
    range: TextRange,
    roots: SmallVec<[ExprId; 2]>,
    is_doubtful: bool,
    is_presumed: bool,
    has_refinable_types: bool,
    unfinished_lets: Vec<&'a Bindings>,
    open_results: Vec<OpenResult>,
    open_matches: Vec<OpenMatch>,
    /// `None` unless a recursive value that is no function is being checked.
    recursion: Option<Box<RecursionRecord>>,
}

/// The result of a `match` on a GADT that had no type before the arm that is being checked.
#[derive(Clone, Copy)]
pub(crate) struct OpenResult {
    pub(crate) ty: Term,
    /// How many assumptions held outside the `match`.
    pub(crate) assumptions: usize,
}

/// A constructor of a GADT, matched against a type that later code may say more about.
#[derive(Clone, Copy)]
pub(crate) struct OpenMatch {
    pub(crate) pattern: PatternId,
    pub(crate) ty: Term,
}

/// A function from the parameter `(module M : S)` on, whose result may mention `M`.
pub(crate) struct DependentFunction {
    pub(crate) expr: ExprId,
    pub(crate) label: Option<Arc<Label>>,
    pub(crate) pattern: PatternId,
    /// The declaration of `M`.
    pub(crate) def: DefId,
}

/// What the check of a `let rec` must know of its values, besides their syntax.
#[derive(Default)]
pub(crate) struct RecursionRecord {
    /// The local variable that each expression names, for those that name one.
    pub(crate) variables: FxHashMap<ExprId, DefId>,
    pub(crate) storage: FxHashMap<ExprId, Storage>,
    /// The parts of calls that make a closure, which come before the first parameter that is left
    /// out, and so are applied at once.
    pub(crate) applied: FxHashSet<ExprId>,
}

/// What an expression does with its parts, where its type decides that.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Storage {
    /// A call that leaves out a parameter only keeps its arguments in a closure.
    Closure,
    /// An unboxed constructor or record is its one part.
    Unboxed,
    /// A record of floats copies each of them.
    Floats,
    /// An exception or another extension is a value of its module.
    Extension,
}

impl<'a> CurrentDefinition<'a> {
    pub(crate) fn new(definition: &Definition) -> CurrentDefinition<'a> {
        let roots = match &definition.kind {
            DefinitionKind::Let(bindings) => bindings.list.iter().map(|it| it.value).collect(),
            DefinitionKind::Expression(_, expr) | DefinitionKind::Test(_, expr) => {
                SmallVec::from_slice(&[*expr])
            }
            DefinitionKind::Classes(classes) => classes
                .iter()
                .filter_map(|class| match class.value {
                    ClassValue::Defined(expr) => Some(expr),
                    ClassValue::Specified(_) => None,
                })
                .collect(),
            _ => SmallVec::new(),
        };
        CurrentDefinition {
            range: definition.range,
            roots,
            is_doubtful: definition.is_broken || definition.unsupported.is_some(),
            ..CurrentDefinition::default()
        }
    }

    pub(crate) fn range(&self) -> TextRange {
        self.range
    }

    /// Its outermost expressions, which is where blame looks.
    pub(crate) fn roots(&self) -> &[ExprId] {
        &self.roots
    }

    /// Narrows blame to a part of the definition, such as one rule of a grammar.
    pub(crate) fn set_roots(&mut self, roots: impl IntoIterator<Item = ExprId>) {
        self.roots = roots.into_iter().collect();
    }

    /// Whether something broken, unsupported or unknown in it could be the cause of any error.
    pub(crate) fn is_doubtful(&self) -> bool {
        self.is_doubtful
    }

    pub(crate) fn doubt(&mut self) {
        self.is_doubtful = true;
    }

    pub(crate) fn doubt_if(&mut self, condition: bool) {
        self.is_doubtful |= condition;
    }

    /// Whether it uses a name that an unknown module may hide, or a value that does. Its types may
    /// then be wrong even though they fit.
    pub(crate) fn is_presumed(&self) -> bool {
        self.is_presumed && self.is_doubtful
    }

    pub(crate) fn presume_if(&mut self, condition: bool) {
        self.is_presumed |= condition;
        self.is_doubtful |= condition;
    }

    /// Clears the doubt, and tells whether there was any. Give that back with [`Self::doubt_if`].
    pub(crate) fn take_doubt(&mut self) -> bool {
        std::mem::take(&mut self.is_doubtful)
    }

    /// Whether it has introduced a type that a constructor of a GADT could say more about.
    pub(crate) fn has_refinable_types(&self) -> bool {
        self.has_refinable_types
    }

    pub(crate) fn add_refinable_type(&mut self) {
        self.has_refinable_types = true;
    }

    /// The `let`s whose values are being checked, innermost last.
    pub(crate) fn unfinished_lets(&self) -> &[&'a Bindings] {
        &self.unfinished_lets
    }

    pub(crate) fn enter_let(&mut self, bindings: &'a Bindings) {
        self.unfinished_lets.push(bindings);
    }

    pub(crate) fn leave_let(&mut self) {
        self.unfinished_lets.pop();
    }

    pub(crate) fn open_results(&self) -> &[OpenResult] {
        &self.open_results
    }

    pub(crate) fn enter_open_result(&mut self, result: OpenResult) {
        self.open_results.push(result);
    }

    pub(crate) fn leave_open_result(&mut self) {
        self.open_results.pop();
    }

    pub(crate) fn add_open_match(&mut self, open_match: OpenMatch) {
        self.open_matches.push(open_match);
    }

    pub(crate) fn take_open_matches(&mut self) -> Vec<OpenMatch> {
        std::mem::take(&mut self.open_matches)
    }

    /// Sets the record for a `let rec`, and returns the one before.
    pub(crate) fn replace_recursion(
        &mut self,
        record: Option<Box<RecursionRecord>>,
    ) -> Option<Box<RecursionRecord>> {
        std::mem::replace(&mut self.recursion, record)
    }

    /// Runs `write` if a record for a `let rec` is being kept.
    #[inline]
    pub(crate) fn record_for_recursion(&mut self, write: impl FnOnce(&mut RecursionRecord)) {
        if let Some(record) = &mut self.recursion {
            write(record);
        }
    }
}
