//! What the types of an item look like once a fix is applied. Odd ones tell against the fix.

use crate::hir::{Body, ExprId, ExprKind};
use crate::solution::Solution;
use crate::types::predefined::LIST;
use crate::types::{Entity, Head, Part, Scheme};

/// Measures of the types of all the values that an item defines.
#[derive(Default)]
pub(crate) struct TypeMeasures {
    pub(crate) size: usize,
    /// How many variables they hold.
    pub(crate) variables: usize,
    /// How many lists in them hold lists or functions, which is rare in working code.
    pub(crate) odd_lists: usize,
    /// How many more parameters they have than their definitions write out.
    pub(crate) surplus_parameters: usize,
    /// Whether a function gives a type that nothing it is given decides, so that it cannot return.
    pub(crate) has_free_result: bool,
}

impl TypeMeasures {
    pub(super) fn of(solution: Solution<'_>) -> TypeMeasures {
        let body = solution.body;
        let bindings = body.bindings();
        let mut measures = TypeMeasures::default();
        for entry in solution.inference.exports.members.entries() {
            let Entity::Value(scheme, _) = &entry.entity else { continue };
            let def = entry.origin.and_then(|it| it.def_in(solution.item, body));
            let binding =
                bindings.iter().find(|it| def.is_some() && body.variable(it.pattern) == def);
            measures
                .add(scheme, binding.map_or(usize::MAX, |it| written_parameters(body, it.value)));
        }
        measures
    }

    fn add(&mut self, scheme: &Scheme, written_parameters: usize) {
        let parts: Vec<_> = scheme.parts().collect();
        let head = |index: u32| match parts.get(index as usize) {
            Some((Part::Apply(head, _), _)) => Some(head),
            _ => None,
        };
        for (part, arguments) in &parts {
            self.size += arguments.len();
            self.variables += usize::from(matches!(part, Part::Variable | Part::Weak(_)));
            let holds_odd = || {
                arguments
                    .iter()
                    .any(|&it| matches!(head(it), Some(Head::Arrow(_) | Head::Named(LIST))))
            };
            self.odd_lists +=
                usize::from(matches!(part, Part::Apply(Head::Named(LIST), _)) && holds_odd());
        }
        let result = |&index: &u32| match parts.get(index as usize)? {
            (Part::Apply(Head::Arrow(_), _), [_, result]) => Some(*result),
            _ => None,
        };
        let results: Vec<_> =
            std::iter::successors(scheme.roots().last().copied(), result).collect();
        let Some((&last, arrows)) = results.split_last() else { return };
        self.surplus_parameters += arrows.len().saturating_sub(written_parameters);
        let uses =
            parts.iter().flat_map(|(_, arguments)| *arguments).filter(|&&it| it == last).count();
        self.has_free_result |=
            uses == 1 && matches!(parts.get(last as usize), Some((Part::Variable, _)));
    }
}

/// How many parameters a function has in its text.
fn written_parameters(body: &Body, value: ExprId) -> usize {
    match &body.exprs[value].kind {
        ExprKind::Lambda { parameters, body: result } => {
            parameters.len() + written_parameters(body, *result)
        }
        ExprKind::Annotated(inner, _) => written_parameters(body, *inner),
        ExprKind::Cases(_) => 1,
        _ => 0,
    }
}
