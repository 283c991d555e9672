//! Inferring how a declared type uses its parameters.

use std::sync::Arc;

use super::Inferrer;
use crate::types::{Part, Scheme, Shape, Variance};

impl Inferrer<'_> {
    /// Finds the variances of the types from `first` on, as a fixed point.
    pub(super) fn infer_variances(&mut self, first: usize) {
        let has_parameters = |&index: &usize| !self.types[index].variances.is_empty();
        let mut order: Vec<_> = (first..self.types.len()).filter(has_parameters).collect();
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
                        add(manifest, declaration.variances.len(), Variance::Covariant)
                    }
                    (_, Shape::Variant(all)) => {
                        all.iter().for_each(|it| add(&it.scheme, 1, Variance::Covariant))
                    }
                    (_, Shape::Record(all)) => {
                        all.iter().for_each(|it| {
                            add(
                                &it.scheme,
                                1,
                                if it.is_mutable { Variance::Weak } else { Variance::Covariant },
                            )
                        });
                    }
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
        self.solver.spend(parts.len());
        let mut positions = vec![Variance::Unused; parts.len()];
        scheme.roots().iter().skip(skipped).for_each(|&root| positions[root as usize] = start);
        for (index, (part, arguments)) in parts.into_iter().enumerate().rev() {
            for (place, &argument) in arguments.iter().enumerate() {
                let own = match part {
                    Part::Apply(head, _) => self.catalog().variance(head, place),
                    _ => Variance::Unused,
                };
                let is_used = own.min(positions[index]) != Variance::Unused;
                let position = if is_used { own.max(positions[index]) } else { Variance::Unused };
                positions[argument as usize] = positions[argument as usize].max(position);
            }
        }
        variances
            .iter_mut()
            .zip(positions)
            .for_each(|(variance, position)| *variance = position.max(*variance));
    }
}
