//! Definitions that are in scope only in an expression: `let open`, `let module`, `let type` and so on.

use surmise_syntax::TextRange;

use crate::hir::{Definition, DefinitionKind, ExprId};
use crate::infer::inferrer::Inferrer;
use crate::infer::state::{Expansiveness, Policy, TypeVariables};
use crate::types::{Expected, ModulePath};

impl<'a> Inferrer<'a> {
    /// `let definition in body`. The types that the definition declares cannot leave the body.
    pub(crate) fn local_definition(
        &mut self,
        expr: ExprId,
        definition: &'a Definition,
        body: ExprId,
        expected: Expected,
    ) -> Expansiveness {
        let checkpoint = self.checkpoint();
        self.table.enter();
        self.start_local_module();
        let first_type = self.table.type_count();
        let inner = self.structure.inner(self.env.scope().name_count(), None);
        let outer = std::mem::replace(&mut self.structure, inner);
        let whole = self.body.exprs[expr].range;
        let extent = TextRange::new(definition.range.end().min(whole.end()), whole.end());
        // The variables of a local `external` or class are its own, and are generalised with it.
        let has_own_variables = matches!(
            definition.kind,
            DefinitionKind::Value(..)
                | DefinitionKind::PrimitiveAlias(..)
                | DefinitionKind::Classes(_)
        );
        let own_variables = TypeVariables::new(self.table.level(), Policy::Extensible);
        let outer_variables =
            has_own_variables.then(|| std::mem::replace(&mut self.type_variables, own_variables));
        self.with_local_types(|inferrer| inferrer.declare(definition, extent));
        if let Some(outer) = outer_variables {
            self.type_variables = outer;
        }
        self.structure = outer;
        let expansiveness = self.check(body, expected);
        self.return_to(checkpoint);
        self.rename_local_types(definition, first_type);
        expansiveness
    }

    /// Renames the types from `first_type` on for use outside the body. After
    /// `let module M = F (X)`, the type `M.t` is known there as `F(X).t`.
    fn rename_local_types(&mut self, definition: &Definition, first_type: usize) {
        let DefinitionKind::Module(def, module) = &definition.kind else { return };
        let Some(application) = ModulePath::written(self.body, module) else { return };
        let local = self.env.prefix().member(self.body.name_of(*def).clone());
        for id in self.table.types_from(first_type) {
            if let Some(module) = self.catalog().get(id).module.rebased(&local, &application) {
                self.table.own_type(id).module = module;
            }
        }
    }
}
