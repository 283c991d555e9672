//! The standard library, as signatures that are read when a program first uses them.
//!
//! `cargo xtask ocaml-library` writes the files in `library/` from the compiler's interfaces, and
//! checks what we make of them. Only `predefined.mli` is our own.

use std::sync::{Arc, OnceLock};

use surmise_base::Name;
use surmise_syntax::{Grammar, Node, Tree};

use crate::hir::lower_phrase;
use crate::infer::{Exports, Inference, infer_library};
use crate::syntax::Kind;
use crate::types::{Home, Identity, Module, Signature, TypeId};

macro_rules! sources {
    ($($name:ident)*) => {
        &[$((stringify!($name), include_str!(concat!("library/", stringify!($name), ".mli")))),*]
    };
}

/// The two that are always open, and then the rest in alphabetical order.
const SOURCES: &[(&str, &str)] = sources! {
    predefined Stdlib
    Arg Array ArrayLabels Atomic Bool Buffer Bytes BytesLabels Callback Char Complex Digest Either
    Ephemeron Filename Float Format Fun Gc Genlex Hashtbl Int Int32 Int64 Lazy Lexing List
    ListLabels Map Marshal MoreLabels Nativeint Obj Option Parsing Pervasives Printexc Printf
    Queue Random Result Scanf Seq Set Stack StdLabels Str Stream String StringLabels Sys Uchar
    Unit Unix Weak
};
const PREDEFINED: u8 = 0;
const STDLIB: u8 = 1;

/// The types of `predefined.mli`, in its order.
const fn predefined(index: u32) -> TypeId {
    TypeId { home: Home::Library(PREDEFINED), index, is_abbreviation: false }
}
pub(crate) const INT: TypeId = predefined(0);
pub(crate) const CHAR: TypeId = predefined(1);
pub(crate) const STRING: TypeId = predefined(2);
pub(crate) const FLOAT: TypeId = predefined(3);
pub(crate) const BOOL: TypeId = predefined(4);
pub(crate) const UNIT: TypeId = predefined(5);
pub(crate) const EXN: TypeId = predefined(6);
pub(crate) const ARRAY: TypeId = predefined(7);
pub(crate) const LIST: TypeId = predefined(8);
pub(crate) const OPTION: TypeId = predefined(9);
pub(crate) const NATIVEINT: TypeId = predefined(10);
pub(crate) const INT32: TypeId = predefined(11);
pub(crate) const INT64: TypeId = predefined(12);
pub(crate) const LAZY: TypeId = predefined(13);
pub(crate) const FORMAT: TypeId = predefined(14);

pub(crate) fn load(index: u8) -> &'static Exports {
    &loaded(index).0
}

fn loaded(index: u8) -> &'static (Arc<Exports>, Module) {
    static LOADED: [OnceLock<(Arc<Exports>, Module)>; SOURCES.len()] =
        [const { OnceLock::new() }; SOURCES.len()];
    LOADED[usize::from(index)].get_or_init(|| {
        let exports = read(index).exports;
        let module = Module::Structure(Arc::clone(&exports.members));
        (exports, module)
    })
}

fn read(index: u8) -> Inference {
    let (name, source) = SOURCES[usize::from(index)];
    let tree = Tree::parse(&Grammar::of::<Kind>(), &format!("module type S = sig\n{source}end"));
    debug_assert_eq!(tree.errors().next(), None, "in {name}");
    let phrase = tree.chunks().first().and_then(|it| it.green());
    let body = phrase.map(|it| lower_phrase(Node::new(it, 0.into()), false)).unwrap_or_default();
    let prefix = if index <= STDLIB { Name::default() } else { format!("{name}.").into() };
    infer_library(index, prefix, &body)
}

/// The modules whose names need no qualifier in `home`, nearest first.
pub(crate) fn always_open(home: Home) -> impl Iterator<Item = &'static Module> {
    let is_visible = move |&index: &u8| !matches!(home, Home::Library(own) if own <= index);
    [STDLIB, PREDEFINED].into_iter().filter(is_visible).map(|index| &loaded(index).1)
}

/// Whether this is `Stdlib`, which holds every other module.
pub(crate) fn is_stdlib(signature: &Signature) -> bool {
    signature.identity == identity(STDLIB)
}

/// The identity of a module of the library; it is known before the module is read.
pub(crate) const fn identity(index: u8) -> Identity {
    Identity::new(u64::MAX - index as u64)
}

pub(crate) fn module(name: &str) -> Option<Module> {
    let index = module_names().position(|it| it == name)?;
    Some(loaded(STDLIB + index as u8).1.clone())
}

pub(crate) fn module_names() -> impl Iterator<Item = &'static str> {
    SOURCES[usize::from(STDLIB)..].iter().map(|it| it.0)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::infer::Problem;

    #[test]
    fn every_module_is_read_without_an_error() {
        for (index, (name, _)) in (0..).zip(SOURCES) {
            let module = read(index);
            let mut errors =
                module.problems.iter().filter(|it| !matches!(it.1, Problem::Unsupported("GADTs")));
            assert_eq!(errors.next().map(|it| it.0), None, "in {name}");
            assert!(!module.exports.members.entries().is_empty(), "{name} is empty");
        }
    }

    #[test]
    fn the_constants_name_their_types() {
        let names = [INT, LIST, FORMAT].map(|id| &load(PREDEFINED).types[id.index as usize].path);
        assert_eq!(names, ["int", "list", "format6"]);
    }
}
