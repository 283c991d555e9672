//! Inferring how a declared type uses its parameters.

use std::sync::Arc;

use super::{Inferrer, Requirement};
use crate::hir::TypeParameter;
use crate::types::{Head, Home, Part, Scheme, Shape, TypeDecl, TypeId, Variance};

/// What a parameter's annotation allows.
fn promised(parameter: &TypeParameter) -> Variance {
    let variance = match (parameter.is_covariant, parameter.is_contravariant) {
        (true, false) => Variance::COVARIANT,
        (false, true) => Variance::CONTRAVARIANT,
        _ => Variance::INVARIANT,
    };
    Variance { is_injective: parameter.is_injective, ..variance }
}

/// Whether its definition says how it uses its parameters. Otherwise its annotations do.
fn is_transparent(declaration: &TypeDecl) -> bool {
    declaration.constraints.is_none()
        && match &declaration.shape {
            _ if declaration.manifest.is_some() => true,
            Shape::Variant(all) => !all.iter().any(|it| it.is_generalized),
            shape => matches!(shape, Shape::Record(_)),
        }
}

impl Inferrer<'_> {
    /// Call it once the type is defined, and before [`Self::infer_variances`].
    pub(super) fn start_variances(&mut self, id: TypeId, parameters: &[TypeParameter]) {
        let declaration = self.declaration(id);
        let is_new =
            declaration.manifest.is_none() && !matches!(declaration.shape, Shape::Abstract);
        let is_injective = is_new
            || declaration.constraints.is_some()
            || declaration.supertype.is_some()
            || matches!(self.home, Home::Library(_)) && declaration.manifest.is_none();
        let variance = |parameter| {
            let variance =
                if is_transparent(&declaration) { Variance::UNUSED } else { promised(parameter) };
            variance.union(Variance { is_injective, ..Variance::UNUSED })
        };
        self.own_type(id).variances = parameters.iter().map(variance).collect();
    }

    pub(super) fn check_variances(&mut self, id: TypeId, parameters: &[TypeParameter]) {
        let declaration = self.declaration(id);
        let mentions_unknown =
            declaration.manifest.iter().flat_map(Scheme::parts).any(|it| *it.0 == Part::Unknown);
        for (parameter, actual) in
            parameters.iter().zip(&declaration.variances).filter(|_| !mentions_unknown)
        {
            if let (Some(mark), Some(word)) =
                (actual.broken_promise(promised(parameter)), parameter.word)
            {
                self.report(
                    word.range,
                    Requirement::WrongVariance { name: self.body.text(word).clone(), mark },
                );
            }
        }
    }

    /// Matching a constructor of a GADT learns its variables from its result, which must determine them.
    pub(super) fn check_deducible(&mut self, id: TypeId) {
        let declaration = self.declaration(id);
        let Shape::Variant(all) = &declaration.shape else { return };
        for constructor in all.iter().filter(|it| it.is_generalized) {
            let span = constructor.origin.zip(self.db).and_then(|(origin, db)| origin.span(db));
            if let (Some(culprit), Some(span)) = (self.hider_of_variable(&constructor.scheme), span)
            {
                self.report(span.range, Requirement::NotDeducible(culprit));
            }
        }
    }

    /// An abstract type of the project's, in the first root, that alone has a variable of the others.
    fn hider_of_variable(&self, scheme: &Scheme) -> Option<TypeId> {
        let parts: Vec<_> = scheme.parts().collect();
        let (&result, arguments) = scheme.roots().split_first()?;
        let mut is_shown = vec![false; parts.len()];
        let mut is_used = vec![false; parts.len()];
        let mut hiders = vec![None; parts.len()];
        is_shown[result as usize] = true;
        arguments.iter().for_each(|&it| is_used[it as usize] = true);
        for (index, &(part, inner)) in parts.iter().enumerate().rev() {
            for (place, inner) in inner.iter().map(|&it| it as usize).enumerate() {
                let hider = match part {
                    &Part::Apply(Head::Named(id), _) if self.hides_argument(id, place) => Some(id),
                    _ => None,
                };
                is_shown[inner] |= is_shown[index] && hider.is_none();
                is_used[inner] |= is_used[index] && hider.is_none();
                hiders[inner] =
                    hiders[inner].or(hiders[index]).or(hider.filter(|_| is_shown[index]));
            }
        }
        let is_lost = |&it: &usize| *parts[it].0 == Part::Variable && is_used[it] && !is_shown[it];
        (0..parts.len()).filter(is_lost).find_map(|it| hiders[it])
    }

    fn hides_argument(&self, id: TypeId, place: usize) -> bool {
        let declaration = self.catalog().get(id);
        let is_abstract =
            !id.is_abbreviation && declaration.origin.is_some_and(|it| it.item().is_some());
        is_abstract && declaration.variances.get(place).is_some_and(|it| !it.is_injective)
    }

    /// Finds the variances of these of the item's types, as a fixed point.
    pub(super) fn infer_variances(&mut self, indices: impl Iterator<Item = usize>) {
        let needs_it = |&index: &usize| {
            !self.types[index].variances.is_empty() && is_transparent(&self.types[index])
        };
        let mut order: Vec<_> = indices.filter(needs_it).collect();
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) && !self.solver.is_exhausted() {
            // A chain of types settles in one round that runs its way.
            order.reverse();
            for &index in &order {
                let declaration = Arc::clone(&self.types[index]);
                let mut variances = declaration.variances.clone();
                let mut add = |scheme: &Scheme, skipped, start| {
                    self.add_variances(scheme, skipped, start, &mut variances)
                };
                match (&declaration.manifest, &declaration.shape) {
                    (Some(manifest), _) => {
                        add(manifest, declaration.variances.len(), Variance::COVARIANT)
                    }
                    (_, Shape::Variant(all)) => {
                        all.iter().for_each(|it| add(&it.scheme, 1, Variance::COVARIANT))
                    }
                    (_, Shape::Record(all)) => all.iter().for_each(|it| {
                        add(
                            &it.scheme,
                            1,
                            if it.is_mutable { Variance::INVARIANT } else { Variance::COVARIANT },
                        )
                    }),
                    _ => {}
                }
                if variances != declaration.variances {
                    Arc::make_mut(&mut self.types[index]).variances = variances;
                    has_changed = true;
                }
            }
        }
    }

    /// Adds how the parameters, which are the scheme's first parts, occur in its roots after the
    /// `skipped` ones.
    fn add_variances(
        &mut self,
        scheme: &Scheme,
        skipped: usize,
        start: Variance,
        variances: &mut [Variance],
    ) {
        let parts: Vec<_> = scheme.parts().collect();
        let mut positions = vec![Variance::UNUSED; parts.len()];
        scheme.roots().iter().skip(skipped).for_each(|&root| positions[root as usize] = start);
        // A cycle leads back to a part that this round has passed.
        let mut needs_round = true;
        while std::mem::take(&mut needs_round) {
            self.solver.spend(parts.len());
            for (index, &(part, arguments)) in parts.iter().enumerate().rev() {
                match part {
                    Part::Apply(head, _) => {
                        for (place, &argument) in arguments.iter().enumerate() {
                            let own = self.catalog().variance(head, place).within(positions[index]);
                            positions[argument as usize] = positions[argument as usize].union(own);
                        }
                    }
                    &Part::Cycle(target) => {
                        let joined = positions[target as usize].union(positions[index]);
                        needs_round |=
                            std::mem::replace(&mut positions[target as usize], joined) != joined;
                    }
                    _ => {}
                }
            }
        }
        variances
            .iter_mut()
            .zip(positions)
            .for_each(|(variance, position)| *variance = position.union(*variance));
    }
}
