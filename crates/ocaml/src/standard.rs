//! The modules of the built-in standard library, as text.
//!
//! `cargo xtask ocaml-library` writes the files in `library/` from the compiler's interfaces, and
//! checks what we make of them. Only `predefined.mli` is our own.

mod deprecated;
mod version;

pub(crate) use self::deprecated::Deprecation;
pub(crate) use self::version::{Availability, LATEST_VERSION, VERSION_SETTING, Version};

/// A module of the library, as text.
struct Source {
    name: &'static str,
    text: &'static str,
}

macro_rules! sources {
    ($($name:ident)*) => {
        &[$(Source {
            name: stringify!($name),
            text: include_str!(concat!("library/", stringify!($name), ".mli")),
        }),*]
    };
}

/// The modules: first the two that are always open, and then the rest,
/// sorted by name.
const SOURCES: &[Source] = sources! {
    predefined Stdlib
    Arg Array ArrayLabels Atomic Bigarray Bool Buffer Bytes BytesLabels Callback CamlinternalAtomic
    CamlinternalFormat CamlinternalFormatBasics CamlinternalLazy CamlinternalMod CamlinternalOO Char
    Complex Condition Digest Domain Dynarray Effect Either Ephemeron Event Filename Float Format Fun
    Gc Genlex Hashtbl Iarray In_channel Int Int32 Int64 Lazy Lexing List ListLabels Map Marshal MoreLabels
    Mutex Nativeint Obj Oo Option Out_channel Pair Parsing Pervasives Pqueue Printexc Printf Queue
    Random Repr Result
    Scanf Semaphore Seq Set Stack StdLabels Str Stream String StringLabels Sys Thread ThreadUnix
    Type Uchar Unit Unix UnixLabels Weak
};

/// A module of the built-in library.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct StandardModule(u8);

impl StandardModule {
    pub(crate) const COUNT: usize = SOURCES.len();
    /// What the language itself declares. It has no name.
    pub(crate) const PREDEFINED: StandardModule = StandardModule(0);
    /// `Stdlib`, which holds every other module.
    pub(crate) const STDLIB: StandardModule = StandardModule(1);
    /// The modules whose members need no qualifier, nearest first.
    pub(crate) const ALWAYS_OPEN: [StandardModule; 2] = [Self::STDLIB, Self::PREDEFINED];

    /// Modules that come with some compiler, and that we have no signature for.
    pub(crate) const NOT_BUILT_IN: [&str; 4] = ["Dynlink", "Runtime_events", "Topdirs", "Toploop"];

    /// The modules that a program can name.
    pub(crate) fn all() -> impl Iterator<Item = StandardModule> {
        (Self::STDLIB.0..Self::COUNT as u8).map(StandardModule)
    }

    pub(crate) fn named(name: &str) -> Option<StandardModule> {
        const FIRST_SORTED: usize = StandardModule::ALWAYS_OPEN.len();
        let found = SOURCES[FIRST_SORTED..].binary_search_by_key(&name, |it| it.name).ok();
        let stdlib = (name == Self::STDLIB.name()).then_some(Self::STDLIB);
        found.map(|index| StandardModule((FIRST_SORTED + index) as u8)).or(stdlib)
    }

    pub(crate) const fn index(self) -> usize {
        self.0 as usize
    }

    pub(crate) fn name(self) -> &'static str {
        SOURCES[self.index()].name
    }

    pub(crate) fn availability(self) -> Availability {
        Availability::in_comment(self.source(), "(* module ")
    }

    /// Whether it is so new that programs and other libraries still use its name for their own.
    pub(crate) fn is_recent(self) -> bool {
        self.availability().since.is_some_and(|it| it >= Version::RECENT)
    }

    pub(crate) fn source(self) -> &'static str {
        SOURCES[self.index()].text
    }
}
