//! Reading a module of the standard library when a program first uses it.

use std::sync::{Arc, OnceLock};

use surmise_syntax::{Grammar, Node, Tree};

use crate::hir::{DefId, lower_phrase};
use crate::infer::{Inference, infer_library};
use crate::standard::StandardModule;
use crate::syntax::Kind;
use crate::types::{LoadedModule, Lookup, Module, StandardMember};
use crate::version::Availability;

/// The module may need others, which it gets from `lookup`.
pub(crate) fn load(module: StandardModule, lookup: &'static dyn Lookup) -> &'static LoadedModule {
    static LOADED: [OnceLock<LoadedModule>; StandardModule::COUNT] =
        [const { OnceLock::new() }; StandardModule::COUNT];
    LOADED[module.index()].get_or_init(|| {
        let Read { inference, members } = read(module, lookup);
        let exports = inference.exports;
        LoadedModule { module: Module::Structure(Arc::clone(&exports.members)), exports, members }
    })
}

pub(crate) struct Read {
    pub(crate) inference: Inference,
    members: Vec<StandardMember>,
}

pub(crate) fn read(module: StandardModule, lookup: &'static dyn Lookup) -> Read {
    let text = format!("module type S = sig\n{}end", module.source());
    let tree = Tree::parse(&Grammar::of::<Kind>(), &text);
    debug_assert_eq!(tree.errors().next(), None, "in {}", module.name());
    let phrase = tree.chunks().first().and_then(|it| it.green());
    let body = phrase.map(|it| lower_phrase(Node::new(it, 0.into()), false)).unwrap_or_default();
    // Each member has a line of its own, which its enclosing modules indent.
    let member = |&def: &DefId| {
        let before = &text[..body.defs[def].word.range.start().into()];
        let line = before.rsplit('\n').next().unwrap_or_default();
        StandardMember {
            availability: Availability::in_comment(line.trim_start(), "(* "),
            is_nested: line.starts_with(' '),
        }
    };
    let members = body.members.iter().map(member).collect();
    Read { inference: infer_library(module, lookup, &body), members }
}
