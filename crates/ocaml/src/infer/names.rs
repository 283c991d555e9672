//! Binding names, and resolving the paths that use them.
//!
//! The search itself is in `env`. What is here adds what a rule needs around it: it reports a name
//! that is missing, notes each use for the editor, and raises doubt where a meaning is uncertain.
//! Constructors, fields and tags have modules of their own, since a type can choose among those.

mod constructors;
mod fields;
mod literals;
mod opens;
mod tags;

use surmise_base::Key;
use surmise_syntax::TextRange;

pub(crate) use self::fields::{ChosenFields, Completeness, fields_of};
use super::env::{Found, MissingName, Resolution, Resolver};
use super::inferrer::Inferrer;
use super::state::{Members, Mention, Opening, Problem, Use};
use crate::hir::{DefId, NameId, Path, Word};
use crate::types::{Catalog, Entity, Module, Origin, Unit};

/// An `open` is not recorded again if it is among so many of the last that were.
const RECENT_OPENS: usize = 8;

impl<'a> Inferrer<'a> {
    /// Brings a declared name into scope.
    pub(crate) fn bind(&mut self, def: DefId, entity: Entity) {
        self.env.scope_mut().bind(self.body.defs[def].word, entity, self.inputs.origin(def));
    }

    /// Reports a fault at a declared name.
    pub(crate) fn report_at(&mut self, def: DefId, problem: impl Into<Problem>) {
        self.output.report(self.body.defs[def].word.range, problem);
    }

    /// Reports a name that is declared again, where the `first` declaration is in this item too.
    pub(crate) fn report_duplicate(&mut self, word: Word, first: TextRange) {
        let first = self.inputs.item().map(|item| item.span(first));
        self.output.report(word.range, Problem::duplicate(&self.body.names[word.name], first));
    }

    pub(crate) fn resolver(&self) -> Resolver<'_, 'a> {
        Resolver { inputs: &self.inputs, catalog: self.catalog(), scope: self.env.scope() }
    }

    /// The nearest meaning of a name, in `module` if there is one. Nothing is reported or noted.
    pub(crate) fn find(&mut self, module: Option<&Module>, name: NameId) -> Option<Found> {
        self.find_fitting(module, name, &|_, _| true)
    }

    /// The nearest meaning of a name for which `fits` holds, or else the nearest of all.
    fn find_fitting(
        &mut self,
        module: Option<&Module>,
        name: NameId,
        fits: &dyn Fn(Catalog<'_>, &Entity) -> bool,
    ) -> Option<Found> {
        let Resolution { found, is_uncertain, is_presumed, through } =
            self.resolver().find(module, name, fits);
        self.record_opens(&through);
        self.table.spend(self.env.scope().opened().len());
        self.definition.doubt_if(is_uncertain);
        self.definition.presume_if(is_presumed);
        found
    }

    /// Records that these `open`s have given a name its meaning.
    fn record_opens(&mut self, openings: &[Opening]) {
        self.output.record(|record| {
            for opening in openings {
                if !record.used_opens.iter().rev().take(RECENT_OPENS).any(|it| it == opening) {
                    record.used_opens.push(*opening);
                }
            }
        });
    }

    /// The item's number for a name, if it mentions that.
    pub(crate) fn mentioned(&mut self, key: &Key) -> Option<NameId> {
        self.table.spend(self.body.names.len() / 64);
        self.body.names.iter().find_map(|(name, own)| (own == key).then_some(name))
    }

    /// What a path means. If it means nothing, that is reported and it is unknown.
    pub(crate) fn resolve(&mut self, path: &Path) -> Found {
        self.resolve_from(None, path)
    }

    /// What a path means inside the module `start`, if there is one.
    pub(crate) fn resolve_from(&mut self, start: Option<Module>, path: &Path) -> Found {
        let module = self.qualifier_from(start, path);
        self.resolve_word(module.as_ref(), path, path.modules.len())
    }

    /// The module that a path's qualifiers name, if it has any.
    pub(crate) fn qualifier(&mut self, path: &Path) -> Option<Module> {
        self.qualifier_from(None, path)
    }

    /// The module that a path's qualifiers lead to from `module`.
    pub(crate) fn qualifier_from(
        &mut self,
        mut module: Option<Module>,
        path: &Path,
    ) -> Option<Module> {
        for (index, &word) in path.modules.iter().enumerate() {
            let inner = match self.resolve_word(module.as_ref(), path, index).module() {
                Module::Functor(_) => {
                    self.output.report(word.range, Problem::NotAStructure);
                    Module::Unknown
                }
                inner => inner,
            };
            let next = path.modules.get(index + 1).unwrap_or(&path.last);
            self.output.note_members(next.range, || Members::Module(inner.clone()));
            module = Some(inner);
        }
        module
    }

    /// What the path's word at `index` means, in the module that those before it name.
    fn resolve_word(&mut self, module: Option<&Module>, path: &Path, index: usize) -> Found {
        let word = path.modules.get(index).copied().unwrap_or(path.last);
        let found = match self.find(module, word.name) {
            Some(found @ Found { entity: Entity::Unknown, origin: None }) if module.is_none() => {
                // An open module that we cannot see may hold the name, and then no file is meant.
                if let Some(unit) = self.inputs.unit_named(&self.body.names[word.name])
                    && !(matches!(unit, Unit::Cyclic(_))
                        && self.resolver().find(None, word.name, &|_, _| true).is_uncertain)
                {
                    self.report_unusable(unit, word.range);
                }
                found
            }
            Some(found) => found,
            None => match self.missing_name().in_newer_library(module, word) {
                Some(entity @ Entity::Value(..)) => Found { entity, origin: None },
                _ => {
                    self.report_unknown(module, &path.modules[..index], word);
                    Found::UNKNOWN
                }
            },
        };
        self.note_use(word, &found);
        found
    }

    /// Reports a word that is not in scope, or not in the `module` that its `qualifiers` name.
    #[cold]
    pub(crate) fn report_unknown(
        &mut self,
        module: Option<&Module>,
        qualifiers: &[Word],
        word: Word,
    ) {
        for problem in self.missing_name().problems(module, qualifiers, word) {
            self.output.report(word.range, problem);
        }
    }

    fn missing_name(&self) -> MissingName<'_, 'a> {
        MissingName {
            resolver: self.resolver(),
            definition: &self.definition,
            structure: &self.structure,
        }
    }

    /// Reports why another file cannot be used, if it cannot.
    fn report_unusable(&mut self, unit: &Unit, range: TextRange) {
        match unit {
            Unit::Cyclic(file) => self.output.report(range, Problem::Cyclic(*file)),
            Unit::Unreadable(message) => {
                self.output.report(range, Problem::Unreadable(message.clone()))
            }
            Unit::Module(_) => {}
        }
    }

    /// Notes what a use of a name means. Every use passes through here.
    #[inline]
    pub(crate) fn note_use(&mut self, word: Word, found: &Found) {
        // What seems to be the library's may come from a module that we cannot see.
        let is_sure = |it: &Origin| it.item().is_some() || !self.definition.is_presumed();
        let origin = found.origin.filter(is_sure);
        self.output.record(|record| {
            record.mentions.extend(origin.map(|origin| Mention { word, origin }));
            record.is_incomplete |=
                matches!(found.entity, Entity::Unknown | Entity::Module(Module::Unknown));
        });
        self.output.note(|notes| {
            notes.uses.push(Use { word, entity: found.entity.clone(), origin: found.origin })
        });
    }
}
