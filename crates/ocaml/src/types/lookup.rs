//! What inference may ask about other items, other files and the library.
//!
//! The answers are salsa queries, which run inference themselves and so sit above it. This trait
//! lets inference use them without depending on them.

use std::sync::Arc;

use surmise_base::{Db, File, Item, Key, Name};

use super::{
    Container, Enclosure, Entity, Entry, Exports, Module, OpenedModule, Settled, Settlements,
    Signature,
};
use crate::hir::Preprocessors;
use crate::standard::{Availability, StandardModule, Version};

/// The results of inference elsewhere. `queries` implements it.
pub(crate) trait Lookup: Sync {
    /// A module of the standard library, which is read when it is first asked for.
    fn standard(&self, module: StandardModule) -> &'static LoadedModule;

    /// What a name means in the installed interface of a library module, which is newer than ours.
    fn newer_member(
        &self,
        db: &dyn Db,
        interface: File,
        module: StandardModule,
        key: &Key,
    ) -> Option<Entity>;

    /// What an item hands to later ones.
    fn exports<'db>(&self, db: &'db dyn Db, item: Item) -> &'db Exports;

    /// Whether the item has a type error, so that the types it exports rest on our guess at the cause.
    fn is_guessed(&self, db: &dyn Db, item: Item) -> bool;

    /// The modules and functors around the members of a header's structure.
    fn enclosure<'db>(&self, db: &'db dyn Db, header: Item) -> &'db Enclosure;

    /// The meanings of one name, the last first. A user of a module depends on these alone.
    fn member<'db>(&self, db: &'db dyn Db, container: &Container, key: &Key) -> &'db [Entry];

    /// Whether it may hold more than [`Self::member`] finds.
    fn is_partial(&self, db: &dyn Db, container: &Container) -> bool;

    /// Every member, with no [`Module::Lazy`] at any depth.
    fn whole<'db>(&self, db: &'db dyn Db, container: &Container) -> &'db Arc<Signature>;

    fn prelude<'db>(&self, db: &'db dyn Db, file: File) -> &'db Prelude;

    /// What an import of the file leads to; `None` if the project has nothing for it.
    fn unit<'db>(&self, db: &'db dyn Db, file: File, import: Import) -> Option<&'db Unit>;

    /// The modules that the file itself has open at its end.
    fn opened_at_end<'db>(&self, db: &'db dyn Db, file: File) -> &'db [OpenedModule];

    /// The weak variables that the items before this one settle.
    fn settled_before<'db>(&self, db: &'db dyn Db, item: Item) -> &'db Settled;

    /// The weak variables that the whole file settles.
    fn settled_at_end<'db>(&self, db: &'db dyn Db, file: File) -> &'db Settlements;
}

/// A module of the standard library.
pub(crate) struct LoadedModule {
    pub(crate) exports: Exports,
    pub(crate) module: Module,
    pub(crate) members: Vec<StandardMember>,
}

/// What the text of the library says about one of its members.
pub(crate) struct StandardMember {
    pub(crate) availability: Availability,
    /// Whether it is inside a submodule or a module type.
    pub(crate) is_nested: bool,
}

/// What holds in all of a file.
#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Prelude {
    /// What the build opens, the first first.
    pub(crate) opened: Vec<Module>,
    /// The modules of its own package that it names, and that hide those of the opened ones.
    pub(crate) siblings: Vec<Name>,
    /// The version of the library. `None` accepts what any version does.
    pub(crate) version: Option<Version>,
    /// The library's newest modules, where the file seems to mean others of the same names.
    pub(crate) displaced: Vec<StandardModule>,
    /// Whether a module that we cannot see seems to stand in for the standard library.
    pub(crate) has_own_prelude: bool,
    /// Whether it names any other file.
    pub(crate) has_units: bool,
    /// Whether the build passes `-rectypes`.
    pub(crate) allows_recursive_types: bool,
    /// Whether the build passes `-nolabels`.
    pub(crate) ignores_labels: bool,
    /// Whether the build passes `-strict-sequence`.
    pub(crate) is_sequence_strict: bool,
    /// Whether it is the user's own code, which gets warnings.
    pub(crate) is_linted: bool,
    /// Whether a preprocessor rewrites its text, and so may drop some of its definitions.
    pub(crate) is_rewritten: bool,
    pub(crate) preprocessors: Preprocessors,
    pub(crate) grammar: GrammarBuild,
}

/// How the build makes a module of a grammar. The default holds where no build file says.
#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct GrammarBuild {
    pub(crate) tool: GrammarTool,
    /// Menhir's flags, or `None` if we cannot tell them all.
    pub(crate) flags: Option<Vec<Name>>,
    /// The module that `--external-tokens` names.
    pub(crate) external_tokens: Option<Module>,
    /// The files that are merged with this one.
    pub(crate) parts: Vec<GrammarPart>,
}

impl GrammarBuild {
    /// Whether Menhir is given a flag, if that is known.
    pub(crate) fn has_flag(&self, flag: &str) -> Option<bool> {
        Some(self.flags.as_ref()?.iter().any(|it| it == flag))
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum GrammarTool {
    /// Whatever either tool accepts is accepted.
    #[default]
    Either,
    Menhir,
    Yacc,
}

/// Another file of a merged grammar.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct GrammarPart {
    /// The item that is all of it, if this file needs it and it does not need this file in turn.
    pub(crate) item: Option<Item>,
    pub(crate) has_tokens: bool,
    pub(crate) has_starts: bool,
    pub(crate) has_header: bool,
}

/// How a file names another.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Import {
    Module(Name),
    /// The file of a `#use`, by its path as written.
    Script(Name),
}

/// What an [`Import`] leads to.
#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Unit {
    Module(Module),
    /// A file that needs this one in turn, so nothing may be asked of it.
    Cyclic(File),
    /// A file that cannot be read, with a message that names the file and the cause.
    Unreadable(String),
}

impl dyn Lookup {
    /// The module with all its members at hand.
    pub(crate) fn force(&self, db: &dyn Db, module: &Module) -> Module {
        module.with_lazy_part(|it| Module::Structure(Arc::clone(self.whole(db, it))))
    }
}
