//! Finding what a name means.
//!
//! The search goes from near to far: this item, earlier items and the modules that they open, the
//! modules that the build opens, other files, and last the standard library.

use std::ops::ControlFlow::{self, Break, Continue};

use smallvec::SmallVec;
use surmise_base::Key;

use super::scope::{Found, Layer, Scope};
use crate::hir::{Declarer, NameId, Namespace, Relation, blocks};
use crate::infer::state::{Inputs, Opening};
use crate::standard::{Availability, StandardModule};
use crate::syntax::is_operator;
use crate::types::{Catalog, Entity, Entry, Module, Origin, Prelude, Unit};

/// All that decides what a name means at one point. It changes nothing.
#[derive(Clone, Copy)]
pub(crate) struct Resolver<'r, 'a> {
    pub(crate) inputs: &'r Inputs<'a>,
    pub(crate) catalog: Catalog<'r>,
    pub(crate) scope: &'r Scope,
}

/// The result of a search.
pub(crate) struct Resolution {
    /// It is [`Found::UNKNOWN`] if only something that we cannot read could hold the name.
    pub(crate) found: Option<Found>,
    /// Whether the name might mean something else than what was found.
    pub(crate) is_uncertain: bool,
    /// Whether that is because an unknown module may hide it, and the difference would show in types.
    pub(crate) is_presumed: bool,
    /// The `open`s that had a meaning of the name, up to the one that was chosen.
    pub(crate) through: SmallVec<[Opening; 2]>,
}

impl Resolver<'_, '_> {
    /// The nearest meaning of a name for which `fits` holds, or else the nearest of all. The name is
    /// looked for in `module` if there is one.
    pub(crate) fn find(
        self,
        module: Option<&Module>,
        name: NameId,
        fits: &dyn Fn(Catalog<'_>, &Entity) -> bool,
    ) -> Resolution {
        let key = &self.inputs.body().names[name];
        let mut search = Search {
            resolver: self,
            name,
            key,
            fits,
            best: None,
            newcomer: None,
            may_miss: false,
            is_under_local_open: false,
            meanings_seen: 0,
            through: SmallVec::new(),
        };
        let _ = match module {
            Some(module) => search.module(module),
            None => search.everywhere(),
        };
        let Search { best, newcomer, may_miss, is_under_local_open, through, .. } = search;
        let versions_disagree = best.is_some() && newcomer.is_some();
        let mut found = best.or(newcomer);
        let mut may_be_hidden = may_miss && found.is_some();
        if let Some(Found { entity, origin }) = found.as_mut().filter(|_| may_be_hidden) {
            let is_declared_here = origin.is_some_and(|it| it.item().is_some());
            match entity {
                // A module is opened around an expression for the sake of its own `+` or `map`.
                Entity::Value(..)
                    if is_under_local_open && (!is_declared_here || is_operator(&key.name)) =>
                {
                    found = None;
                    may_be_hidden = false;
                }
                // What is declared with this type would pass the guess on to other definitions.
                Entity::Type(_) if is_declared_here => *entity = Entity::Unknown,
                _ => {}
            }
        }
        Resolution {
            found: found.or((may_miss || key.name.is_empty()).then_some(Found::UNKNOWN)),
            is_uncertain: versions_disagree || may_be_hidden,
            is_presumed: may_be_hidden && Namespace::of(key) != Namespace::Type,
            through,
        }
    }
}

/// One name being looked for. It is shown each meaning, nearest first, until it breaks.
struct Search<'s, 'a> {
    resolver: Resolver<'s, 'a>,
    name: NameId,
    key: &'s Key,
    fits: &'s dyn Fn(Catalog<'_>, &Entity) -> bool,
    best: Option<Found>,
    /// A meaning that only newer versions of the library have. It must not hide one that all have.
    newcomer: Option<Found>,
    /// Whether a module has been passed that could hold the name without our knowing.
    may_miss: bool,
    /// Whether this item itself opens such a module.
    is_under_local_open: bool,
    meanings_seen: usize,
    through: SmallVec<[Opening; 2]>,
}

impl Search<'_, '_> {
    /// Considers one meaning, and breaks if it fits.
    fn visit(&mut self, entity: &Entity, origin: Option<Origin>) -> ControlFlow<()> {
        self.visit_in_versions(entity, origin, self.resolver.catalog.availability(origin))
    }

    /// Considers a meaning that these versions of the library have.
    #[inline]
    fn visit_in_versions(
        &mut self,
        entity: &Entity,
        origin: Option<Origin>,
        availability: Availability,
    ) -> ControlFlow<()> {
        let Resolver { inputs, catalog, .. } = self.resolver;
        self.meanings_seen += 1;
        let found = || Some(Found { entity: entity.clone(), origin });
        match inputs.prelude().version {
            Some(version) if !availability.includes(version) => return Continue(()),
            None if availability.since.is_some()
                && !matches!(entity, Entity::Constructor(_) | Entity::Field(_)) =>
            {
                self.newcomer = self.newcomer.take().or_else(found);
                return Continue(());
            }
            _ => {}
        }
        let is_fit = (self.fits)(catalog, entity);
        if is_fit || self.best.is_none() {
            self.best = found();
        }
        if is_fit { Break(()) } else { Continue(()) }
    }

    fn entries<'e>(&mut self, mut entries: impl Iterator<Item = &'e Entry>) -> ControlFlow<()> {
        entries.try_for_each(|entry| self.visit(&entry.entity, entry.origin))
    }

    /// Considers the members of a module.
    fn module(&mut self, module: &Module) -> ControlFlow<()> {
        let inputs = self.resolver.inputs;
        let is_partial = match module {
            Module::Structure(signature) => {
                self.entries(signature.all(self.key))?;
                if signature.is_stdlib() {
                    self.standard_module()?;
                }
                signature.is_partial
            }
            Module::Lazy(container) => {
                self.entries(inputs.member(container, self.name).iter())?;
                inputs.is_partial(container)
            }
            _ => true,
        };
        self.may_miss |= is_partial;
        Continue(())
    }

    /// Considers the members of a module that is open.
    fn opened(&mut self, module: &Module, opening: Opening) -> ControlFlow<()> {
        let before = self.meanings_seen;
        let flow = self.module(module);
        if self.meanings_seen > before {
            self.through.push(opening);
        }
        flow
    }

    /// Considers the library's module of this name. Those are no entries of `Stdlib`, so that each
    /// is read only when it is named.
    fn standard_module(&mut self) -> ControlFlow<()> {
        let inputs = self.resolver.inputs;
        let is_module = Namespace::of(self.key) == Namespace::Module;
        let exists = |it: &StandardModule| {
            let Prelude { version, displaced, .. } = inputs.prelude();
            version.is_none_or(|version| it.availability().includes(version))
                && !displaced.contains(it)
        };
        match is_module.then(|| StandardModule::named(&self.key.name)).flatten().filter(exists) {
            Some(module) => {
                let entity = Entity::Module(inputs.lookup().standard(module).module.clone());
                self.visit_in_versions(&entity, None, module.availability())
            }
            None => Continue(()),
        }
    }

    /// Considers what an earlier item declares. If that is too broken to export the name which it
    /// seems to declare, the name is unknown.
    ///
    /// If it lacks the name because a deriver does not run, returns the declarer that it was to hide.
    fn declarer(&mut self, declarer: Declarer) -> ControlFlow<(), Option<Declarer>> {
        let inputs = self.resolver.inputs;
        let Some(db) = inputs.db() else { return Continue(None) };
        let exports = inputs.lookup().exports(db, declarer.item);
        let key = self.key;
        if let (Relation::Functor, Some(interior)) = (declarer.relation, &exports.interior) {
            self.entries(interior.parameters.iter().rev().filter(|it| it.key == *key))?;
            return Continue(None);
        }
        let mut is_declared = false;
        let substitutes = exports.substitutes.iter().filter(|it| it.key == *key);
        let entries = exports.members.all(key).chain(substitutes).inspect(|_| is_declared = true);
        if matches!(Namespace::of(key), Namespace::Constructor | Namespace::Field) {
            // In their own structure, the first of the types that `and` joins has the last word.
            self.entries(entries.collect::<SmallVec<[_; 2]>>().into_iter().rev())?;
        } else {
            self.entries(entries)?;
        }
        if !is_declared && exports.withholds_derived {
            let blocks = blocks(db, declarer.item.file(db));
            return Continue(blocks.declarers(db, key, declarer.item).next().map(|item| {
                Declarer {
                    item,
                    relation: Relation::OuterBlock,
                    opens_before: blocks.context(item).opens_before,
                }
            }));
        }
        if !is_declared {
            self.visit(&Entity::Unknown, None)?;
        }
        Continue(None)
    }

    /// Considers everything that a name without a qualifier can mean.
    fn everywhere(&mut self) -> ControlFlow<()> {
        let name = self.name;
        let Resolver { inputs, catalog, scope } = self.resolver;
        scope.layers(name).try_for_each(|layer| match layer {
            Layer::Bound(found) => self.visit(&found.entity, found.origin),
            Layer::Opened(module, at) => self.opened(module, Opening::Local(at)),
        })?;
        self.is_under_local_open = self.may_miss;

        let mut opened = inputs.opened().iter().rev().peekable();
        let mut linked = inputs.links().declarers(name);
        let mut further = None;
        while let Some(declarer) = further.or_else(|| linked.next()) {
            while let Some(later) = opened.next_if(|it| it.number >= declarer.opens_before) {
                self.opened(&later.module, Opening::Item(later.number))?;
            }
            further = self.declarer(declarer)?;
        }
        opened.try_for_each(|it| self.opened(&it.module, Opening::Item(it.number)))?;
        if Namespace::of(self.key) != Namespace::Module
            || !inputs.prelude().siblings.contains(&self.key.name)
        {
            inputs.prelude().opened.iter().rev().try_for_each(|module| self.module(module))?;
        }

        match inputs.unit_named(self.key) {
            Some(Unit::Module(module)) => self.visit(&Entity::Module(module.clone()), None)?,
            Some(Unit::Cyclic(_) | Unit::Unreadable(_)) => self.visit(&Entity::Unknown, None)?,
            None => {}
        }
        if inputs.prelude().has_own_prelude
            && matches!(Namespace::of(self.key), Namespace::Value | Namespace::Module)
            && self.key.name != StandardModule::STDLIB.name()
        {
            return self.visit(&Entity::Unknown, None);
        }
        catalog.always_open().try_for_each(|module| self.module(module))
    }
}
