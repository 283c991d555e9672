//! Adding members to the current structure, one at a time or with `include`.

use surmise_syntax::TextRange;

use crate::hir::{DefId, ModuleExpr, Namespace};
use crate::infer::inferrer::Inferrer;
use crate::infer::state::Problem;
use crate::standard::StandardModule;
use crate::types::{Entity, Entry, Module};

impl<'a> Inferrer<'a> {
    /// Adds a member to the structure, and brings it into scope.
    pub(crate) fn add_member(&mut self, def: DefId, entity: Entity) {
        self.structure.add(self.entry(def, entity.clone()));
        self.bind(def, entity);
    }

    /// Adds a member that is no value. Its name must be unique, and the editor shows it as it is.
    pub(crate) fn define(&mut self, def: DefId, entity: Entity) {
        self.check_unique(def, &entity);
        self.output.note_def(def, &entity);
        self.add_member(def, entity);
    }

    /// Brings into scope a name that `:=` declares, which is no member.
    pub(super) fn add_substitute(&mut self, def: DefId, entity: Entity) {
        self.structure.add_substitute(self.entry(def, entity.clone()));
        self.bind(def, entity);
    }

    pub(super) fn entry(&self, def: DefId, entity: Entity) -> Entry {
        let key = self.body.names[self.body.defs[def].word.name].clone();
        Entry { key, entity, origin: self.inputs.origin(def) }
    }

    /// `open M`, for the code in `extent`.
    pub(super) fn open_definition(&mut self, module: &'a ModuleExpr, extent: TextRange) {
        let opened = self.lazy_module(module);
        let opened = self.unless_functor(opened, module.range);
        self.open(opened, module.range, extent);
    }

    /// `include M`, for the code in `extent`.
    pub(super) fn include_definition(&mut self, module: &'a ModuleExpr, extent: TextRange) {
        let included = self.owned_module(module);
        let included = self.unless_functor(included, module.range);
        match &included {
            Module::Structure(signature) => {
                // The toplevel lets a script declare a type again.
                if self.body.script().is_none() {
                    self.check_included_are_unique(signature, module.range);
                }
                self.structure.include(signature);
                if signature.is_stdlib() {
                    self.include_standard_modules();
                }
            }
            _ => self.structure.make_partial(),
        }
        self.open(included, module.range, extent);
    }

    /// Adds the library's modules, which `Stdlib` holds without having entries for them.
    fn include_standard_modules(&mut self) {
        let version = self.inputs.prelude().version;
        let exists =
            |it: &StandardModule| version.is_none_or(|version| it.availability().includes(version));
        for standard in
            StandardModule::all().filter(|&it| it != StandardModule::STDLIB).filter(exists)
        {
            let entity = Entity::Module(self.inputs.lookup().standard(standard).module.clone());
            let key = Namespace::Module.key(standard.name());
            self.structure.add(Entry { key, entity, origin: None });
        }
    }

    /// The module, or an unknown one after reporting that it is a functor.
    fn unless_functor(&mut self, module: Module, range: TextRange) -> Module {
        let Module::Functor(_) = module else { return module };
        self.output.report(range, Problem::NotAStructure);
        Module::Unknown
    }
}
