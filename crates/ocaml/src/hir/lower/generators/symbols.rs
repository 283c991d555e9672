//! The symbols that a grammar declares, while its rules are lowered.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::hir::{DefId, LibraryRule, NameId, Word};

/// What a name means in a grammar's rules.
#[derive(Clone, Copy)]
pub(super) enum Meaning {
    Token {
        def: DefId,
        has_value: bool,
    },
    /// A name that only `%left`, `%right` or `%nonassoc` declares.
    Precedence(DefId),
    /// A nonterminal, with its position among the file's rules.
    Rule {
        def: DefId,
        index: usize,
        arity: usize,
    },
}

impl Meaning {
    pub(super) fn def(self) -> DefId {
        match self {
            Meaning::Token { def, .. } | Meaning::Precedence(def) | Meaning::Rule { def, .. } => {
                def
            }
        }
    }
}

#[derive(Default)]
pub(super) struct Symbols {
    /// A token is here under its alias too.
    pub(super) meanings: FxHashMap<NameId, Meaning>,
    /// The symbols that declarations and `%prec` name.
    pub(super) mentions: Vec<Word>,
    /// The tokens that some rule uses.
    pub(super) used_tokens: FxHashSet<DefId>,
    pub(super) rule: CurrentRule,
}

/// What is known of the rule whose productions are being lowered.
#[derive(Default)]
pub(super) struct CurrentRule {
    pub(super) index: usize,
    pub(super) parameters: Vec<NameId>,
    /// The positions of the rules that it uses.
    pub(super) uses: Vec<usize>,
    /// Whether it is written in the syntax that starts with `let`.
    pub(super) has_let: bool,
    /// Whether it gives itself something other than its own parameters.
    pub(super) is_irregular: bool,
}

impl Symbols {
    /// How many arguments a symbol takes, if the file or the library declares it. A parameter can
    /// take any number.
    pub(super) fn arity(&self, name: NameId, text: &str) -> Option<usize> {
        match self.meanings.get(&name) {
            _ if self.rule.parameters.contains(&name) => None,
            Some(Meaning::Rule { arity, .. }) => Some(*arity),
            Some(_) => Some(0),
            None => LibraryRule::named(text).map(|(_, arity)| arity),
        }
    }
}
