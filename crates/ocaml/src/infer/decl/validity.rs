//! The rules that a declaration of a type must keep, which are checked once it is complete.

use crate::hir::{DefId, TypeDeclaration, TypeParameter};
use crate::infer::inferrer::Inferrer;
use crate::infer::operations::abbreviations::{abbreviation_cycles, is_irregular};
use crate::infer::operations::inclusion::has_same_shape;
use crate::infer::operations::layout::{is_defined_immediate, may_mix_floats, only_part};
use crate::infer::operations::substitution::Substitution;
use crate::infer::operations::variance::{Hider, lost_by_private_type};
use crate::infer::operations::variance::{
    broken_by_constructor, broken_by_definition, hider_among_roots, hider_of_variable, promised,
};
use crate::infer::state::{Problem, Requirement, Violation};
use crate::standard::StandardModule;
use crate::types::predefined::{BOOL, UNIT};
use crate::types::{Constructor, Head, Home, Part, Scheme, Shape, TypeId};

impl Inferrer<'_> {
    /// Reports the abbreviations that would expand for ever, and makes them unknown.
    pub(super) fn check_abbreviations(&mut self, declarations: &[TypeDeclaration], ids: &[TypeId]) {
        for cycle in abbreviation_cycles(self.catalog(), ids) {
            // A type that we cannot read may be a variant or an object, which would allow the cycle.
            let manifests =
                cycle.iter().filter_map(|&it| self.catalog().get(ids[it]).manifest.as_ref());
            let is_unread = |id| self.catalog().get(id).is_unknown();
            if !manifests.flat_map(Scheme::named_types).any(is_unread) {
                let def = declarations[cycle[0]].def;
                let problem = match self.inputs.prelude().allows_recursive_types {
                    true => Problem::RECURSIVE_TYPES,
                    false => Problem::CyclicAbbreviation(self.body.name_of(def).clone()),
                };
                self.report_at(def, problem);
            }
            cycle.into_iter().for_each(|it| self.table.forget_manifest(ids[it]));
        }
        for (&id, &TypeDeclaration { def, .. }) in ids.iter().zip(declarations) {
            if id.is_abbreviation && is_irregular(self.catalog(), id, ids) {
                self.report_at(def, Requirement::Irregular(self.body.name_of(def).clone()));
                self.table.forget_manifest(id);
            }
        }
    }

    /// Requires `type t = M.t = A | B` to repeat what `M.t` is.
    pub(super) fn check_re_export(&mut self, declaration: &TypeDeclaration, id: TypeId) {
        let own = self.table.declaration(id);
        let is_same = match (own.manifest.as_ref().and_then(Scheme::outermost), &own.shape) {
            (None | Some(Part::Unknown), _) => true,
            (_, Shape::Abstract) if own.external.is_none() => true,
            (
                Some(&Part::Apply(Head::Named(TypeId { home: Home::Library(_), .. }), _)),
                Shape::Abstract,
            ) => true,
            // The constructors of these two are literals to us.
            (Some(&Part::Apply(Head::Named(BOOL | UNIT), _)), _) => true,
            // The library's types gain constructors from one version to the next.
            (Some(&Part::Apply(Head::Named(TypeId { home: Home::Library(module), .. }), _)), _)
                if module != StandardModule::PREDEFINED =>
            {
                true
            }
            _ if own.manifest.as_ref().is_some_and(|it| !it.passes_on_its_parameters()) => false,
            (Some(&Part::Apply(Head::Named(original), _)), _) => {
                let original = self.table.declaration(original);
                has_same_shape(&mut self.table, &original, &own, &Substitution::default())
            }
            _ => false,
        };
        if !is_same {
            let name = self.body.name_of(declaration.def).clone();
            self.report_at(declaration.def, Problem::DifferentRepresentation(name));
        }
    }

    /// Requires each parameter's `+`, `-` or `!` to be true of the definition.
    pub(crate) fn check_variances(&mut self, id: TypeId, parameters: &[TypeParameter]) {
        let declaration = self.table.declaration(id);
        if declaration
            .manifest
            .iter()
            .flat_map(Scheme::parts)
            .any(|(part, _)| *part == Part::Unknown)
        {
            return;
        }
        // Some types take their variances from the marks, and not from their definitions.
        let marks: Vec<_> = parameters.iter().map(promised).collect();
        let broken = match (&declaration.shape, &declaration.supertype) {
            (Shape::Variant(all), _) if all.iter().any(|it| it.is_generalized) => {
                all.iter().find_map(|it| broken_by_constructor(&mut self.table, it, &marks))
            }
            (_, Some(definition)) => broken_by_definition(&mut self.table, definition, &marks)
                .or_else(|| lost_by_private_type(&mut self.table, id, definition, &marks)),
            _ => None,
        };
        if let Some(((_, mark), range)) = broken.zip(self.inputs.own_range(declaration.origin)) {
            return self.output.report(range, Violation::BrokenVariance(mark));
        }
        for (parameter, actual) in parameters.iter().zip(&declaration.variances) {
            if let (Some(mark), Some(word)) =
                (actual.broken_promise(promised(parameter)), parameter.word)
            {
                let name = self.body.text(word).clone();
                self.output.report(word.range, Requirement::WrongVariance { name, mark });
            }
        }
    }

    /// Requires a type's parameters, and the result of each constructor of a GADT, to determine the
    /// variables that it has.
    pub(crate) fn check_deducible(&mut self, id: TypeId, def: DefId) {
        let declaration = self.table.declaration(id);
        if let Shape::Variant(all) = &declaration.shape {
            all.iter().for_each(|it| self.check_constructor_is_deducible(it));
        }
        if let (Some(manifest), Some(_)) = (&declaration.manifest, &declaration.constraints)
            && let Some(hider) = hider_among_roots(self.catalog(), manifest, declaration.arity())
        {
            self.report_at(def, not_deducible(hider));
        }
    }

    pub(super) fn check_constructor_is_deducible(&mut self, constructor: &Constructor) {
        if (constructor.is_generalized
            || self.catalog().get(constructor.owner).constraints.is_some())
            && let Some(span) = self.inputs.span(constructor.origin)
            && let Some(hider) = hider_of_variable(self.catalog(), &constructor.scheme)
        {
            self.output.report(span.range, not_deducible(hider));
        }
    }

    /// Requires a type to live up to its `[@@unboxed]` or `[@@immediate]`.
    pub(super) fn check_layout(&mut self, id: TypeId, def: DefId) {
        let own = self.table.declaration(id);
        let is_defined =
            own.manifest.is_some() || own.supertype.is_some() || own.shape != Shape::Abstract;
        if own.is_unknown() {
            return;
        }
        if own.layout.is_unboxed && only_part(self.catalog(), &own).is_none() {
            self.report_at(def, Violation::NotUnboxable);
        } else if own.layout.is_unboxed && may_mix_floats(&mut self.table, id) {
            self.report_at(def, Violation::MixesFloats);
        } else if own.layout.is_immediate
            && is_defined
            && !is_defined_immediate(self.catalog(), &own)
        {
            self.report_at(def, Violation::NotImmediate);
        }
    }
}

fn not_deducible(hider: Hider) -> Problem {
    match hider {
        Hider::Type(id) => Requirement::NotDeducible(id).into(),
        Hider::PossibleTag => Violation::OnlyInPossibleTag.into(),
    }
}
