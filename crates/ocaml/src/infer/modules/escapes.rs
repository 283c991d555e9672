//! Types that a module's signature needs, but has no name for.
//!
//! The compiler can sometimes do without such a type, by making abstract what abbreviates it. So
//! nothing is reported if an abbreviation might stand in for it.

use surmise_base::Name;

use crate::hir::{Definition, DefinitionKind, ModuleExpr, ModuleKind, Namespace};
use crate::infer::inferrer::Inferrer;
use crate::infer::operations::copying::mentioned_types;
use crate::infer::state::Violation;
use crate::types::{Entity, Module, Signature, TypeId};

impl Inferrer<'_> {
    /// Reports a value of a finished `struct` or `sig` whose type is hidden by the end of it. Its
    /// types start at `first_type`.
    pub(super) fn forbid_hidden_types(
        &mut self,
        written: &ModuleExpr,
        signature: &Signature,
        first_type: usize,
    ) {
        let mut hidden = Vec::new();
        match &written.kind {
            ModuleKind::Structure(all) => {
                for definition in all {
                    if let DefinitionKind::Open(opened) = &definition.kind {
                        hidden.extend(self.types_written_in(opened, first_type));
                    }
                }
            }
            ModuleKind::Signature(all) if self.includes_only_named_module_types(all) => {
                for entry in signature.declarations() {
                    if let Entity::Type(id) = entry.entity
                        && signature.get(&entry.key).is_some_and(|last| last.entity != entry.entity)
                        && !id.is_abbreviation
                        && !self.catalog().get(id).is_hidden()
                    {
                        hidden.push(id);
                    }
                }
            }
            _ => {}
        }
        for hidden in hidden {
            if let Some(member) = self.value_needing(signature, hidden) {
                let origin =
                    signature.get(&Namespace::Value.key(member.clone())).and_then(|it| it.origin);
                let range = self.inputs.own_range(origin).unwrap_or(written.range);
                return self.output.report(range, Violation::HiddenType { member, hidden });
            }
        }
    }

    /// Reports a functor's `result` that needs a type of its `argument`, if that is a `struct`. The
    /// argument's types start at `first_type`.
    pub(super) fn forbid_unnamed_argument(
        &mut self,
        argument: &ModuleExpr,
        result: &Module,
        first_type: usize,
    ) {
        let Module::Structure(result) = result else { return };
        for id in self.types_written_in(argument, first_type) {
            let in_module_type =
                !self.is_abbreviated_in(result, id) && self.module_type_needs(result, id);
            if in_module_type || self.value_needing(result, id).is_some() {
                return self.output.report(argument.range, Violation::UnnamedArgument(id));
            }
        }
    }

    /// Whether a signature has an `include`, and each is of a module type by its name. After
    /// `module type of`, we may not know that a type has another name.
    fn includes_only_named_module_types(&self, definitions: &[Definition]) -> bool {
        let is_named = |module: &ModuleExpr| match &module.kind {
            ModuleKind::Refined(base, _) => matches!(base.kind, ModuleKind::Path(_)),
            kind => matches!(kind, ModuleKind::Path(_)),
        };
        let mut included = definitions
            .iter()
            .filter_map(|it| match &it.kind {
                DefinitionKind::Include(module) => Some(module),
                _ => None,
            })
            .peekable();
        included.peek().is_some() && included.all(is_named)
    }

    /// The new types that the `type` definitions of a `struct` declare.
    fn types_written_in(&self, module: &ModuleExpr, first_type: usize) -> Vec<TypeId> {
        let ModuleKind::Structure(all) = &module.kind else { return Vec::new() };
        let mut origins: Vec<_> =
            all.iter().flat_map(Definition::types).map(|it| self.inputs.origin(it.def)).collect();
        if origins.is_empty() {
            return Vec::new();
        }
        // A type comes before its copies, which have the same origin.
        let mut types = self.table.types_from(first_type);
        types.retain(|&id| {
            let position = origins.iter().position(|it| *it == self.catalog().get(id).origin);
            position.map(|it| origins.swap_remove(it)).is_some() && !id.is_abbreviation
        });
        types
    }

    /// A value of the signature whose type mentions `id`, which no type of the signature abbreviates.
    fn value_needing(&mut self, signature: &Signature, id: TypeId) -> Option<Name> {
        self.table.spend(signature.len());
        let needs = |entity: &Entity| matches!(entity, Entity::Value(scheme, None) if scheme.named_types().any(|it| it == id));
        let entry = signature.visible().find(|it| needs(&it.entity))?;
        (!signature.is_partial && !self.is_abbreviated_in(signature, id))
            .then(|| entry.key.name.clone())
    }

    /// Whether a type of the signature is defined by `id`, other than one that takes over its name.
    fn is_abbreviated_in(&self, signature: &Signature, id: TypeId) -> bool {
        let own = signature.declarations().iter().find(|it| it.entity == Entity::Type(id));
        let successor = own.and_then(|it| signature.get(&it.key)).map(|it| &it.entity);
        let types = Module::Structure(signature.clone().into()).own_types();
        let mut others = types.into_iter().filter(|&it| successor != Some(&Entity::Type(it)));
        others.any(|it| self.catalog().get(it).rests_on().any(|it| it == id))
    }

    /// Whether a module type of the signature mentions `id`. A module type cannot be made vaguer.
    fn module_type_needs(&mut self, signature: &Signature, id: TypeId) -> bool {
        let mut mentioned = Vec::new();
        for entry in signature.declarations() {
            if let (Entity::Module(module_type), Namespace::ModuleType) =
                (&entry.entity, Namespace::of(&entry.key))
            {
                mentioned_types(&mut self.table, module_type, &mut mentioned);
            }
        }
        mentioned.into_iter().any(|it| {
            it == id
                || self.table.is_own(it) && self.catalog().get(it).rests_on().any(|it| it == id)
        })
    }
}
