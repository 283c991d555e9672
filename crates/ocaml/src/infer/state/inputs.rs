//! What a run of inference is given, and the answers that it has had from outside its item.

use std::cell::RefCell;
use std::sync::LazyLock;

use rustc_hash::FxHashMap;
use surmise_base::{Db, File, Item, Key, Span};
use surmise_syntax::TextRange;

use super::mode::{HoleKind, Mode};
use crate::hir::{Body, DefId, ExprId, Links, NameId, Namespace, PatternKind};
use crate::standard::{Availability, StandardModule};
use crate::types::{
    Catalog, Container, Enclosure, Entry, Home, Import, Lookup, Module, ModulePath, OpenedModule,
    Origin, Prelude, Unit,
};

/// An item to infer.
#[derive(Clone, Copy)]
pub(crate) struct Job<'a> {
    pub(crate) db: &'a dyn Db,
    pub(crate) lookup: &'static dyn Lookup,
    pub(crate) item: Item,
    /// The item's own body, or one that stands in for it, such as one with a candidate applied.
    pub(crate) body: &'a Body,
    /// The links of that body.
    pub(crate) links: &'a Links,
}

/// The code to infer, and the ways to learn what lies outside it.
pub(crate) struct Inputs<'a> {
    db: Option<&'a dyn Db>,
    lookup: &'static dyn Lookup,
    home: Home,
    body: &'a Body,
    links: &'a Links,
    prelude: &'a Prelude,
    opened: &'a [OpenedModule],
    mode: Mode<'a>,
    has_tag_patterns: bool,
    /// What has been asked of lazy modules. Every use of a name asks each module that is open, and
    /// a query costs several times as much as these tables.
    members: RefCell<FxHashMap<(Container, NameId), &'a [Entry]>>,
    partial: RefCell<FxHashMap<Container, bool>>,
}

impl<'a> Inputs<'a> {
    /// The inputs for an item of a file.
    pub(crate) fn of_item(job: Job<'a>, mode: Mode<'a>) -> Inputs<'a> {
        let Job { db, lookup, item, body, links } = job;
        let whole_file = Inputs::of_file(db, lookup, item.file(db), body, links);
        let opened = links.context.last_open.map_or(&[][..], |it| &lookup.exports(db, it).opened);
        let has_tag_patterns = body.patterns.values().any(|it| is_tag_pattern(&it.kind));
        Inputs { home: Home::Item(item), opened, mode, has_tag_patterns, ..whole_file }
    }

    /// The inputs for comparing a file with its interface.
    pub(crate) fn of_file(
        db: &'a dyn Db,
        lookup: &'static dyn Lookup,
        file: File,
        body: &'a Body,
        links: &'a Links,
    ) -> Inputs<'a> {
        Inputs {
            db: Some(db),
            lookup,
            home: Home::File(file),
            body,
            links,
            prelude: lookup.prelude(db, file),
            opened: &[],
            mode: Mode::Check,
            has_tag_patterns: false,
            members: RefCell::default(),
            partial: RefCell::default(),
        }
    }

    /// The inputs for a module of the standard library, which belongs to no database.
    pub(crate) fn of_library(
        module: StandardModule,
        lookup: &'static dyn Lookup,
        body: &'a Body,
        links: &'a Links,
    ) -> Inputs<'a> {
        static NO_PRELUDE: LazyLock<Prelude> = LazyLock::new(Prelude::default);
        Inputs {
            db: None,
            lookup,
            home: Home::Library(module),
            body,
            links,
            prelude: &NO_PRELUDE,
            opened: &[],
            mode: Mode::Check,
            has_tag_patterns: false,
            members: RefCell::default(),
            partial: RefCell::default(),
        }
    }

    /// The database, or `None` while a module of the standard library is read.
    pub(crate) fn db(&self) -> Option<&'a dyn Db> {
        self.db
    }

    pub(crate) fn lookup(&self) -> &'static dyn Lookup {
        self.lookup
    }

    /// What holds the types that this run declares.
    pub(crate) fn home(&self) -> Home {
        self.home
    }

    /// The item that is being inferred, if the run is for one.
    pub(crate) fn item(&self) -> Option<Item> {
        if let Home::Item(item) = self.home { Some(item) } else { None }
    }

    pub(crate) fn file(&self) -> Option<File> {
        self.home.file(self.db?)
    }

    pub(crate) fn body(&self) -> &'a Body {
        self.body
    }

    pub(crate) fn links(&self) -> &'a Links {
        self.links
    }

    pub(crate) fn prelude(&self) -> &'a Prelude {
        self.prelude
    }

    /// The versions of the library that have a declaration.
    pub(crate) fn availability(&self, origin: Option<Origin>) -> Availability {
        Catalog { db: self.db, lookup: self.lookup, home: self.home, own: &[] }.availability(origin)
    }

    /// Whether the program is sure to have a declaration, whatever version of the library it may use.
    pub(crate) fn must_have(&self, origin: Option<Origin>) -> bool {
        let availability = self.availability(origin);
        self.prelude.version.map_or(availability.is_universal(), |it| availability.includes(it))
    }

    /// The modules that earlier items opened, the first first.
    pub(crate) fn opened(&self) -> &'a [OpenedModule] {
        self.opened
    }

    pub(crate) fn mode(&self) -> Mode<'a> {
        self.mode
    }

    /// Whether any pattern of the item is a polymorphic variant. If none is, no row needs closing.
    pub(crate) fn has_tag_patterns(&self) -> bool {
        self.has_tag_patterns
    }

    /// The modules and functors around the code.
    pub(crate) fn enclosure(&self) -> Enclosure {
        if let (Some(db), Some(header)) = (self.db, self.links.context.header) {
            return self.lookup.enclosure(db, header).clone();
        }
        let prefix = match self.home {
            Home::Library(module) if !StandardModule::ALWAYS_OPEN.contains(&module) => {
                ModulePath::named(module.name())
            }
            _ => self.file().map(ModulePath::of_file).unwrap_or_default(),
        };
        Enclosure { prefix, ..Enclosure::default() }
    }

    /// What becomes of the expression, if it is a hole in this run.
    #[inline]
    pub(crate) fn hole(&self, expr: ExprId) -> Option<HoleKind> {
        self.mode.holes().iter().find(|it| it.expr == expr).map(|it| it.kind)
    }

    /// The meanings of one of the body's names in a lazy module, the last first.
    pub(crate) fn member(&self, container: &Container, name: NameId) -> &'a [Entry] {
        let Some(db) = self.db else { return &[] };
        let find = || self.lookup.member(db, container, &self.body.names[name]);
        self.members.borrow_mut().entry((container.clone(), name)).or_insert_with(find)
    }

    /// Whether a lazy module may have members that we do not see.
    pub(crate) fn is_partial(&self, container: &Container) -> bool {
        let Some(db) = self.db else { return true };
        let find = || self.lookup.is_partial(db, container);
        *self.partial.borrow_mut().entry(container.clone()).or_insert_with(find)
    }

    /// The module with all its members at hand.
    pub(crate) fn force(&self, module: &Module) -> Module {
        self.db.map_or_else(|| module.clone(), |db| self.lookup.force(db, module))
    }

    /// How other code refers to a name that this code declares.
    pub(crate) fn origin(&self, def: DefId) -> Option<Origin> {
        match (self.home, self.body.defs[def].member) {
            (Home::Item(item), _) => Some(Origin::of(item, self.body, def)),
            (Home::Library(module), Some(member)) => Some(Origin::Standard(module, member)),
            _ => None,
        }
    }

    /// Where a declaration stands, unless it is in the standard library.
    pub(crate) fn span(&self, origin: Option<Origin>) -> Option<Span> {
        match self.own_range(origin).zip(self.item()) {
            Some((range, item)) => Some(item.span(range)),
            None => origin?.span(self.db?),
        }
    }

    /// Where a declaration stands, if it is in this item.
    pub(crate) fn own_range(&self, origin: Option<Origin>) -> Option<TextRange> {
        Some(self.body.defs[self.own_def(origin)?].word.range)
    }

    /// The declared name, if this item declares it.
    pub(crate) fn own_def(&self, origin: Option<Origin>) -> Option<DefId> {
        origin?.def_in(self.item()?, self.body)
    }

    /// Whether a declaration is in another file of the project.
    pub(crate) fn is_in_other_file(&self, origin: Option<Origin>) -> bool {
        let declarer = origin.and_then(Origin::item).filter(|_| self.prelude.has_units);
        declarer.zip(self.db).is_some_and(|(item, db)| Some(item.file(db)) != self.home.file(db))
    }

    /// Whether a declaration is in another item that has a type error, so that its type is a guess.
    pub(crate) fn is_guessed(&self, origin: Option<Origin>) -> bool {
        let declarer = origin.and_then(Origin::item).filter(|&it| Home::Item(it) != self.home);
        declarer.zip(self.db).is_some_and(|(item, db)| self.lookup.is_guessed(db, item))
    }

    /// The other file that an import leads to.
    pub(crate) fn unit(&self, import: Import) -> Option<&'a Unit> {
        self.lookup.unit(self.db?, self.file()?, import)
    }

    /// The other file, if any, that a name would mean if nothing hid it.
    pub(crate) fn unit_named(&self, key: &Key) -> Option<&'a Unit> {
        let is_possible = self.prelude.has_units && Namespace::of(key) == Namespace::Module;
        is_possible.then(|| self.unit(Import::Module(key.name.clone())))?
    }
}

/// Whether a pattern of this kind matches a polymorphic variant.
pub(crate) fn is_tag_pattern(kind: &PatternKind) -> bool {
    matches!(kind, PatternKind::Tagged(..) | PatternKind::Tags(_))
}
