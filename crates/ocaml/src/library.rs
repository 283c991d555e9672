//! Reading a module of the standard library when a program first uses it.

use std::sync::{Arc, OnceLock};

use surmise_syntax::{Grammar, Node, Tree};

use crate::hir::lower_phrase;
use crate::infer::{Inference, infer_library};
use crate::standard::StandardModule;
use crate::syntax::Kind;
use crate::types::{LoadedModule, Lookup, Module};

/// The module may need others, which it gets from `lookup`.
pub(crate) fn load(module: StandardModule, lookup: &'static dyn Lookup) -> &'static LoadedModule {
    static LOADED: [OnceLock<LoadedModule>; StandardModule::COUNT] =
        [const { OnceLock::new() }; StandardModule::COUNT];
    LOADED[module.index()].get_or_init(|| {
        let exports = read(module, lookup).exports;
        LoadedModule { module: Module::Structure(Arc::clone(&exports.members)), exports }
    })
}

pub(crate) fn read(module: StandardModule, lookup: &'static dyn Lookup) -> Inference {
    let text = format!("module type S = sig\n{}end", module.source());
    let tree = Tree::parse(&Grammar::of::<Kind>(), &text);
    debug_assert_eq!(tree.errors().next(), None, "in {}", module.name());
    let phrase = tree.chunks().first().and_then(|it| it.green());
    let body = phrase.map(|it| lower_phrase(Node::new(it, 0.into()), false)).unwrap_or_default();
    infer_library(module, lookup, &body)
}
