//! Module-dependent functions, which OCaml has from 5.5: `(module M : S) -> M.t -> string`.
//!
//! A function whose result does not mention its module has a plain type, `(module S) -> string`.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use surmise_base::Name;
use surmise_unify::{Term, View};

use crate::hir::{DefId, ExprId, ExprKind, Label, Namespace, PatternId, PatternKind, TypeExprId};
use crate::infer::inferrer::{Checkpoint, Inferrer};
use crate::infer::pat::PatternContext;
use crate::infer::state::{DependentFunction, Expansiveness, Violation};
use crate::types::{
    Arguments, BoundModule, BoundType, Entity, Expected, Head, Identity, Module, Role, Site,
    TypeId, reach,
};

/// A parameter's module, while it is in scope.
struct ModuleInScope {
    def: DefId,
    package: Term,
    module: Module,
    /// What was in force before it.
    outside: Checkpoint,
}

/// Adds the path of each type in the module to `paths`.
fn add_paths(module: &Module, qualifier: &str, paths: &mut FxHashMap<TypeId, Name>) {
    let Module::Structure(signature) = module else { return };
    for entry in signature.declarations() {
        let path = format!("{qualifier}{}", entry.key.name);
        match &entry.entity {
            Entity::Type(id) => _ = paths.insert(*id, path.into()),
            Entity::Module(inner) if Namespace::of(&entry.key) == Namespace::Module => {
                add_paths(inner, &format!("{path}."), paths);
            }
            _ => {}
        }
    }
}

impl<'a> Inferrer<'a> {
    /// The module of a parameter `(module M : S)`, if the function's result is free to mention it.
    pub(crate) fn dependent_parameter(
        &mut self,
        label: Option<&Label>,
        pattern: PatternId,
        function: Term,
    ) -> Option<DefId> {
        let (inner, is_annotated) = match self.body.patterns[pattern].kind {
            PatternKind::Annotated(inner, _) => (inner, true),
            _ => (pattern, false),
        };
        let PatternKind::Module(Some(def)) = self.body.patterns[inner].kind else { return None };
        let is_free = match self.table.expanded(function) {
            View::Apply(Head::Arrow(own), &[parameter, _]) if own.as_deref() == label => {
                BoundModule::of(&self.table, parameter).is_some()
            }
            view => is_annotated && matches!(view, View::Variable(_)),
        };
        (is_free && !label.is_some_and(|it| it.is_optional)).then_some(def)
    }

    /// Checks a function from such a parameter on. `rest` checks what follows the parameter.
    pub(crate) fn dependent_lambda(
        &mut self,
        function: &DependentFunction,
        expected: Expected,
        rest: impl FnOnce(&mut Self, Expected) -> Expansiveness,
    ) {
        let &DependentFunction { expr, ref label, pattern, def } = function;
        let stated = match self.table.expanded(expected.ty) {
            View::Apply(_, &[parameter, result]) => {
                BoundModule::of(&self.table, parameter).map(|it| (it, result))
            }
            _ => None,
        };
        let package = stated.as_ref().map_or_else(|| self.table.variable(), |(it, _)| it.package);
        self.pattern(pattern, Role::Parameter(expr).of(package), PatternContext::PLAIN);
        let scope = self.enter_module(def, package);
        if let Some((bound, result)) = stated {
            let result = bound.result_for(&mut self.table, result, |it| scope.module.type_at(it));
            rest(self, Role::Result(expr).of(result));
            return self.return_to(scope.outside);
        }
        let result = self.table.variable();
        rest(self, Role::Result(expr).of(result));
        let parameter = self.leave_module(scope, result);
        let found = self.table.arrow(label.clone(), parameter, result);
        self.require(Site::Expr(expr), found, expected);
    }

    /// The written type `(module M : package) -> result`.
    pub(crate) fn dependent_arrow(
        &mut self,
        label: Option<Arc<Label>>,
        def: DefId,
        package: TypeExprId,
        result: TypeExprId,
    ) -> Term {
        if label.as_ref().is_some_and(|it| it.is_optional) {
            self.report_at(def, Violation::SpecialOptional);
        }
        let package = self.annotation(package);
        let scope = self.enter_module(def, package);
        let result = self.annotation(result);
        let parameter = self.leave_module(scope, result);
        self.table.arrow(label, parameter, result)
    }

    fn enter_module(&mut self, def: DefId, package: Term) -> ModuleInScope {
        let outside = self.checkpoint();
        self.table.enter();
        ModuleInScope { def, package, module: self.bind_unpacked(def, package), outside }
    }

    /// Ends the module's scope, and returns the type of the parameter for a function with this result.
    fn leave_module(&mut self, scope: ModuleInScope, result: Term) -> Term {
        let ModuleInScope { def, package, module, outside } = scope;
        self.return_to(outside);
        let Module::Structure(signature) = &module else { return package };
        let mut paths = FxHashMap::default();
        add_paths(&module, "", &mut paths);
        let mut another_module = Arguments::default();
        another_module.give(&signature.identity, Identity::default());

        let mut types: Vec<BoundType> = Vec::new();
        for part in reach::parts(&mut self.table, &[result]) {
            let View::Apply(&Head::Named(id), _) = self.table.view(part) else { continue };
            let identity = &self.catalog().get(id).identity;
            let path = paths.get(&id).cloned();
            if (path.is_some() || another_module.put_in(identity) != *identity)
                && types.iter().all(|it| it.id != id)
            {
                types.push(BoundType { path, id });
            }
        }
        if types.is_empty() {
            return package;
        }
        // Another type for the same function may mention those that this one does not.
        let mut others: Vec<_> =
            paths.into_iter().filter(|(id, _)| types.iter().all(|it| it.id != *id)).collect();
        others.sort_by_key(|(id, _)| id.index);
        types.extend(others.into_iter().map(|(id, path)| BoundType { path: Some(path), id }));
        for bound in &types {
            if self.table.is_own(bound.id) {
                self.table.make_global(bound.id);
            }
        }
        BoundModule { name: self.body.name_of(def).clone(), package, types }.build(&mut self.table)
    }

    /// Checks the argument for a bound module, and returns the function's `result` for it.
    #[cold]
    pub(crate) fn apply_to_module(
        &mut self,
        bound: &BoundModule,
        result: Term,
        argument: ExprId,
        role: Role,
    ) -> Term {
        let (packed, annotation) = match self.body.exprs[argument].kind {
            ExprKind::Annotated(inner, annotation) => (inner, Some(annotation)),
            _ => (argument, None),
        };
        let is_hole = [argument, packed].iter().any(|&it| self.inputs.hole(it).is_some());
        let (ExprKind::Pack(module), false) = (&self.body.exprs[packed].kind, is_hole) else {
            self.check(argument, role.of(bound.package));
            if !is_hole && !self.table.has_unknown() && !self.may_lack_equations() {
                let range = self.body.exprs[argument].range;
                self.output.report(range, Violation::ModuleArgument(bound.name.clone()));
            }
            return bound.result_for(&mut self.table, result, |_| None);
        };
        let package = annotation.map_or(bound.package, |it| self.annotation(it));
        self.produce(argument, package, role.of(bound.package));
        let outside = self.checkpoint();
        self.table.enter();
        self.start_local_module();
        let actual = self.packed_module(packed, module, package);
        let result = bound.result_for(&mut self.table, result, |it| actual.type_at(it));
        self.return_to(outside);
        result
    }
}
