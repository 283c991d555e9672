//! The modules of the built-in standard library, as text.
//!
//! `cargo xtask ocaml-library` writes the files in `library/` from the compiler's interfaces, and
//! checks what we make of them. Only `predefined.mli` is our own.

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

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct StandardModule(u8);

impl StandardModule {
    pub(crate) const COUNT: usize = SOURCES.len();
    /// What the language itself declares. It has no name.
    pub(crate) const PREDEFINED: StandardModule = StandardModule(0);
    /// It holds every other module.
    pub(crate) const STDLIB: StandardModule = StandardModule(1);
    /// Nearest first.
    pub(crate) const ALWAYS_OPEN: [StandardModule; 2] = [Self::STDLIB, Self::PREDEFINED];

    /// Those that can be named.
    pub(crate) fn all() -> impl Iterator<Item = StandardModule> {
        (Self::STDLIB.0..Self::COUNT as u8).map(StandardModule)
    }

    pub(crate) fn named(name: &str) -> Option<StandardModule> {
        StandardModule::all().find(|it| it.name() == name)
    }

    pub(crate) const fn index(self) -> usize {
        self.0 as usize
    }

    pub(crate) fn name(self) -> &'static str {
        SOURCES[self.index()].0
    }

    pub(crate) fn source(self) -> &'static str {
        SOURCES[self.index()].1
    }
}
