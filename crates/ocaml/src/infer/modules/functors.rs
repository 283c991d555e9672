//! Defining a functor, and applying it.

use std::sync::Arc;
use surmise_syntax::TextRange;

use crate::hir::DefinitionKind;
use crate::hir::{DefId, ModuleExpr, ModuleKind};
use crate::infer::inferrer::Inferrer;
use crate::infer::operations::application::name_argument;
use crate::infer::operations::higher_order::{apply, record_argument};
use crate::infer::operations::substitution::Replacement;
use crate::infer::state::{Problem, Remark, Violation};
use crate::types::{Arguments, Enclosure, Entity, Functor, Module, ModulePath, TypeId};

impl<'a> Inferrer<'a> {
    /// `functor (X : parameter) -> result`, as a module or as a module type.
    pub(super) fn functor(
        &mut self,
        def: Option<DefId>,
        parameter: &'a ModuleExpr,
        result: &'a ModuleExpr,
    ) -> Module {
        let parameter_name = def.map_or("_".into(), |def| self.body.name_of(def).clone());
        // The parameter stands for any module, so it owes nothing to the functors around it.
        let outside =
            Enclosure { prefix: ModulePath::named(parameter_name.clone()), ..Enclosure::default() };
        let is_generative = parameter.kind == ModuleKind::Unit;
        let argument = self.table.new_identity(&outside);
        let parameter = self.in_enclosure(outside, |it| it.owned_module(parameter).as_parameter());
        let result = self.in_scope(|inferrer| {
            if let Some(def) = def {
                let entity = Entity::Module(parameter.clone());
                inferrer.output.note_def(def, &entity);
                inferrer.bind(def, entity);
                inferrer.forbid_alias_of_parameter(def, result);
            }
            let inside = Enclosure {
                is_applicative: !is_generative,
                ..inferrer.env.enclosure().in_functor(&argument)
            };
            inferrer.in_enclosure(inside, |it| it.owned_module(result))
        });
        Module::Functor(Arc::new(Functor {
            parameter_name,
            parameter,
            argument,
            result,
            is_generative,
            is_parameter: false,
        }))
    }

    /// Reports a `module M = X` in the signature of a functor's `result`, where `X` is its parameter.
    fn forbid_alias_of_parameter(&mut self, parameter: DefId, result: &ModuleExpr) {
        let name = self.body.defs[parameter].word.name;
        let definitions = match &result.kind {
            ModuleKind::Sealed(parts) => {
                return self.forbid_alias_of_parameter(parameter, &parts[1]);
            }
            ModuleKind::Signature(all) => all,
            _ => return,
        };
        for definition in definitions {
            match &definition.kind {
                DefinitionKind::Module(_, ModuleExpr { kind: ModuleKind::Path(path), range })
                    if path.modules.is_empty() && path.last.name == name =>
                {
                    return self.output.report(*range, Violation::AliasedParameter);
                }
                // From here on, the name may mean another module.
                DefinitionKind::Module(def, _) if self.body.defs[*def].word.name == name => return,
                DefinitionKind::Open(_)
                | DefinitionKind::Include(_)
                | DefinitionKind::Substitution { .. }
                | DefinitionKind::RecursiveModules(_) => return,
                _ => {}
            }
        }
    }

    /// `functor (argument)`
    pub(super) fn apply_functor(
        &mut self,
        functor: &'a ModuleExpr,
        argument: &'a ModuleExpr,
    ) -> Module {
        self.table.budget_application();
        let callee = self.module(functor);
        // `F ((M : S))` is checked with `S`, but its result has the types of `M`, as `F (M)` does.
        let whole_argument = argument.range;
        let (argument, seal) = match &argument.kind {
            ModuleKind::Sealed(parts) if ModulePath::written(self.body, &parts[0]).is_some() => {
                (&parts[0], Some(&parts[1]))
            }
            _ => (argument, None),
        };
        let argument_name = ModulePath::written(self.body, argument);
        let first_of_argument = self.table.type_count();
        let actual = match &argument_name {
            Some(path) if path.has_arguments() => self.applied(argument),
            _ => self.module(argument),
        };
        let sealed = seal.map(|seal| {
            let sealed = self.owned_module(seal);
            self.require_inclusion(&actual, &sealed, seal.range);
            sealed
        });
        let Module::Functor(callee) = callee else {
            if callee != Module::Unknown {
                self.output.report(functor.range, Problem::NotAFunctor);
            }
            return Module::Unknown;
        };
        let is_empty = matches!(&argument.kind, ModuleKind::Structure(all) if all.is_empty());
        if callee.is_generative && argument.kind != ModuleKind::Unit && !is_empty {
            self.output.report(argument.range, Violation::GenerativeArgument);
        }
        if callee.is_generative && is_empty {
            self.output.remark(Remark::EmptyArgument(argument.range));
        }
        let given = sealed.as_ref().unwrap_or(&actual);
        let mut substitution = self.require_inclusion(given, &callee.parameter, whole_argument);
        if sealed.is_some() {
            substitution =
                self.quietly(|it| it.require_inclusion(&actual, &callee.parameter, whole_argument));
        }
        if !matches!(argument.kind, ModuleKind::Path(_)) {
            // The types of a module without a name cannot be printed, but their definitions can.
            for id in actual.own_types() {
                let manifest = self.catalog().get(id).manifest.clone();
                substitution.extend(manifest.map(|it| (id, Replacement::Expansion(it))));
            }
        }

        let table = &mut self.table;
        let enclosure = self.env.enclosure();
        let first_new = table.type_count();
        let result = apply(table, enclosure, &callee, &actual, Arguments::default(), substitution);
        if callee.is_parameter {
            record_argument(table, &result, &actual);
        }
        match argument_name {
            Some(name) => name_argument(table, first_new, &callee.parameter_name, &name),
            // No other application can make these types again, so they stay in this scope.
            None => table.confine(&result),
        }
        // A recursive module in the result may tie the functor that was given to itself.
        if callee.parameter.has_functor()
            && let Some(id) = self.break_cycles(first_new)
            && !self.inputs.prelude().allows_recursive_types
        {
            let name = self.catalog().get(id).path().into();
            self.output.report(argument.range, Problem::CyclicAbbreviation(name));
        }
        if callee.is_generative {
            self.forbid_fresh_types(&result, functor.range);
        }
        self.forbid_unnamed_argument(argument, &result, first_of_argument);
        result
    }

    /// Reports a module that makes new types each time that it is evaluated, if it is part of what an
    /// applicative functor gives.
    pub(super) fn forbid_fresh_types(&mut self, module: &Module, range: TextRange) {
        let is_fresh = |&id: &TypeId| !id.is_abbreviation && !self.catalog().get(id).is_hidden();
        if self.env.enclosure().is_applicative
            && self.table.level() == 0
            && module.own_types().iter().any(is_fresh)
        {
            self.output.report(range, Violation::FreshTypes);
        }
    }
}
