//! Declarations of types that are valid but misleading.

use rustc_hash::FxHashSet;
use surmise_base::Diagnostic;
use surmise_base::words::code;

use super::warning::Warning;
use crate::hir::{Definition, Namespace, Representation, TypeDeclaration};
use crate::solution::Solution;

pub(super) fn diagnostics(solution: Solution<'_>, definitions: &[&Definition]) -> Vec<Diagnostic> {
    let Solution { item, body, .. } = solution;
    let mut found = Vec::new();
    for group in definitions.iter().map(|it| it.types()) {
        let mut earlier = FxHashSet::default();
        for declaration in group {
            for word in declaration.parts().map(|it| body.defs[it].word) {
                let key = &body.names[word.name];
                if group.len() > 1 && !earlier.insert(word.name) {
                    let noun = Namespace::of(key).noun();
                    let fact =
                        format!("another type of this group has a {noun} {} too", code(&key.name));
                    found.push(Warning::DuplicateDefinitions.at(item.span(word.range), fact));
                }
                if key.name == "()" && declaration.manifest.is_none() {
                    let fact = "the constructor of this type hides the `()` of `unit`";
                    let name = body.defs[declaration.def].word.range;
                    found.push(Warning::RedefiningUnit.at(item.span(name), fact));
                }
            }
            found.extend(constraint_on_gadt(solution, declaration));
        }
    }
    found
}

fn constraint_on_gadt(solution: Solution<'_>, declaration: &TypeDeclaration) -> Option<Diagnostic> {
    let Representation::Variant(constructors) = &declaration.representation else { return None };
    let [left, right] = declaration.constraints.first()?.map(|it| solution.body.types[it].range);
    let fact = "this constraint does not hold for the constructors that give their own result type";
    let is_gadt = constructors.iter().any(|it| it.result.is_some());
    is_gadt.then(|| Warning::ConstraintOnGadt.at(solution.item.span(left.cover(right)), fact))
}
