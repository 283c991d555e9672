//! Equations between functions whose parameter is polymorphic, or names a module.

use surmise_unify::{Relation, Term, View};

use crate::types::{BoundModule, Head, Solver, reach};

/// Whether an arrow with this parameter needs [`relate_arrows`].
#[inline]
pub(super) fn is_special(solver: &Solver, parameter: Term) -> bool {
    matches!(solver.view(parameter), View::Apply(Head::Polymorphic | Head::BoundModule(_), _))
}

/// What it takes for two functions' types to be equal. Each is given as its parameter and its result.
#[cold]
pub(super) fn relate_arrows(solver: &mut Solver, left: [Term; 2], right: [Term; 2]) -> Relation {
    let [left_parameter, left_result] = left;
    let [right_parameter, right_result] = right;
    match [left_parameter, right_parameter].map(|it| BoundModule::of(solver, it)) {
        [Some(own), Some(other)] => {
            let type_at = |path: &str| {
                own.types.iter().find(|it| it.path.as_deref() == Some(path)).map(|it| it.id)
            };
            let result = other.result_for(solver, right_result, type_at);
            Relation::Compatible(vec![[own.package, other.package], [left_result, result]])
        }
        // A variable stands for one type, and never for a polymorphic one or for a module's name.
        _ if [left_parameter, right_parameter]
            .iter()
            .any(|&it| matches!(solver.view(it), View::Variable(_))) =>
        {
            Relation::Clash
        }
        [None, None] => Relation::Structural,
        _ if [left_parameter, right_parameter]
            .iter()
            .any(|&it| solver.view(it) == View::Unknown) =>
        {
            Relation::Compatible(Vec::new())
        }
        _ => Relation::Clash,
    }
}

/// What it takes for `'a. t` and `'b. u` to be equal: their variables pair up in order.
#[cold]
pub(super) fn relate_polymorphic(solver: &mut Solver, terms: [Term; 2]) -> Relation {
    let [left, right] = terms.map(|it| solver.arguments_of(solver.find(it)).to_vec());

    if left.len() != right.len() {
        return Relation::Clash;
    }
    Relation::Compatible(vec![reach::paired_instances(solver, &left, &right)])
}
