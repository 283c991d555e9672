//! What may be changed: constants, `var` arguments, and aliasing between arguments.

use rustc_hash::FxHashMap;

use super::fault::{CallFault, Change, Expectation, StatementFault};
use super::{Entity, Header, Inferrer, Ty};
use crate::hir::{Call, Def, ExprId, ExprKind, UseId};

/// A variable, and the fields that lead from it to an argument or to the array that holds it.
#[derive(PartialEq, Eq, Hash)]
struct Location {
    variable: Def,
    path: Vec<Step>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Step {
    /// In a tuple, whose fields can go by name or by number.
    Position(usize),
    Declared(Def),
}

/// The first argument at a location, and the first that is passed as `var`.
#[derive(Clone, Copy, Default)]
struct Users {
    first: Option<ExprId>,
    first_var: Option<ExprId>,
}

impl Inferrer<'_> {
    pub(super) fn require_mutable(&mut self, name: UseId, at: ExprId, change: Change) {
        if let Some((_, Entity::Variable(variable))) = self.lookup(self.body.uses[name].binding)
            && !variable.is_mutable(self.rules)
        {
            self.fail_at(at, StatementFault::Constant { name, variable, change });
        }
    }

    /// An argument for a `var` parameter, which is passed as it is.
    pub(super) fn require_reference(&mut self, id: ExprId, found: &Ty, expected: Expectation) {
        let Some(variable) = self.body.variable_of(id).filter(|_| *found != Ty::Null) else {
            if *found != Ty::Error {
                self.fail_at(id, CallFault::NotAVariable(expected.slot));
            }
            return;
        };
        self.require_mutable(variable, id, Change::PassedAsVar);
        let any_sizes = |_, _| true;
        let is_same = match (found.element(), &expected.ty) {
            (Some(from), Ty::Array(to, _)) if !self.rules.vectors_decay => {
                *found != Ty::Interval && from.is_same(to, any_sizes)
            }
            (Some(Ty::Character), Ty::String(_) | Ty::Vector(_)) => {
                let grows =
                    matches!(found, Ty::String(_) | Ty::Vector(_)) || !self.rules.has_vectors;
                grows && expected.ty.element() == Some(&Ty::Character)
            }
            _ => found.is_same(&expected.ty, any_sizes),
        };
        if !is_same {
            self.fail_at(id, CallFault::PromotedReference { value: id, expected });
        }
    }

    /// Reports the first argument that shares memory with an earlier one, if either is `var`.
    pub(super) fn check_aliasing(&mut self, call: &Call, header: &Header) {
        if !header.parameters.iter().any(|it| it.is_var) {
            return;
        }
        // The arguments at exactly a location, and those at or under it.
        let mut exact = FxHashMap::<Location, Users>::default();
        let mut under = FxHashMap::<Location, Users>::default();
        for (argument, parameter) in call.arguments.iter().zip(&header.parameters) {
            let Some(name) = self.body.variable_of(argument.value) else { continue };
            let Some(variable) = self.out.definition(name) else { continue };
            let path = self.path_to(argument.value);
            let at_depth = |depth| Location { variable, path: path[..depth].to_vec() };
            let enclosing = || (0..=path.len()).map(at_depth);
            let own = at_depth(path.len());
            let overlapping = enclosing().filter_map(|it| exact.get(&it)).chain(under.get(&own));
            let conflict = |it: &Users| if parameter.is_var { it.first } else { it.first_var };
            if let Some(earlier) = { overlapping }.find_map(conflict) {
                self.fail_at(argument.value, CallFault::Aliased { variable: name, earlier });
                return;
            }
            let add = |users: &mut Users| {
                users.first.get_or_insert(argument.value);
                users.first_var = users.first_var.or(parameter.is_var.then_some(argument.value));
            };
            add(exact.entry(own).or_default());
            enclosing().for_each(|it| add(under.entry(it).or_default()));
        }
    }

    fn path_to(&self, mut id: ExprId) -> Vec<Step> {
        // Deeper fields count as the one that holds them, which keeps the prefixes few.
        const MAX_STEPS: usize = 32;
        let mut path = Vec::new();
        loop {
            id = match self.body.exprs[id].kind {
                ExprKind::Paren(inner) => inner,
                ExprKind::Index(base, _) => {
                    path.clear();
                    base
                }
                ExprKind::Field { base, member: Some(member), .. } => {
                    let name = &self.body.uses[member].name;
                    path.extend(match self.out.ty(base) {
                        Ty::Tuple(record) => {
                            let number =
                                name.parse::<usize>().ok().and_then(|it| it.checked_sub(1));
                            number.or(record.position(name)).map(Step::Position)
                        }
                        _ => self.out.definition(member).map(Step::Declared),
                    });
                    base
                }
                _ => return path.into_iter().rev().take(MAX_STEPS).collect(),
            };
        }
    }
}
