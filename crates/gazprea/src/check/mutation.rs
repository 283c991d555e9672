//! What may be changed: constants, `var` arguments, and aliasing between arguments.

use rustc_hash::FxHashMap;
use surmise_base::words::code;

use super::{Expectation, Place, codes, error};
use crate::hir::{Call, DeclKind, Def, ExprId, ExprKind, Qualifier, UseId};
use crate::infer::{Entity, Header, Inferrer, Ty};

/// A variable, and the fields that lead from it to an argument or to the array that holds it.
type Location = (Def, Vec<Step>);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Step {
    /// In a tuple, whose fields can go by name or by number.
    Position(usize),
    Declared(Def),
}

/// The first argument at a location, and the first that is passed as `var`.
#[derive(Clone, Copy, Default)]
struct Users {
    first: Option<usize>,
    first_var: Option<usize>,
}

impl Inferrer<'_> {
    /// `consequence` is a clause such as "it cannot be assigned".
    pub(crate) fn require_mutable(&mut self, name: UseId, at: ExprId, consequence: &str) {
        let used = &self.body.uses[name];
        let Some((def, Entity::Variable(variable))) = self.lookup(used.binding) else { return };
        if variable.is_mutable(self.rules) {
            return;
        }
        let why = match (variable.qualifier, variable.kind) {
            (Some(_), _) => "it is declared `const`",
            (None, DeclKind::Parameter) if variable.may_be_var => {
                "a parameter is constant unless it says `var`"
            }
            (None, DeclKind::Parameter) => "a function's parameters are always constant",
            (None, _) if variable.may_be_var => "a variable is constant unless it says `var`",
            (None, _) => "a global is always constant",
        };
        let message = format!("{} is a constant, so {consequence}", code(&used.name));
        let mut problem = error(codes::ASSIGN, self.body.exprs[at].range, message)
            .with_related(Place::Name(def), why);
        if variable.may_be_var {
            let text = if variable.qualifier == Some(Qualifier::Const) { "var" } else { "var " };
            let edit = (Place::Qualifier(def), text.to_owned());
            problem = problem.with_fix(format!("Declare {} with `var`", code(&used.name)), [edit]);
        }
        self.report(problem);
    }

    /// An argument for a `var` parameter, which is passed as it is.
    pub(crate) fn require_reference(&mut self, id: ExprId, found: &Ty, expected: Expectation<'_>) {
        let Some(variable) = self.body.variable_of(id).filter(|_| *found != Ty::Null) else {
            if *found != Ty::Error {
                let message = format!(
                    "{} a variable to change, but this is only a value",
                    (expected.wants)()
                );
                let problem = error(codes::TYPE, self.body.exprs[id].range, message);
                let related = expected.place.into_iter();
                self.report(related.fold(problem, |it, at| it.with_related(at, "it is `var`")));
            }
            return;
        };
        self.require_mutable(variable, id, "it cannot be passed as `var`");
        let any_sizes = |_, _| true;
        let is_same = match (found.elements(), expected.ty) {
            (Some((from, _)), Ty::Array(to, _)) => {
                *found != Ty::Interval && from.is_same(to, any_sizes)
            }
            (Some((Ty::Character, _)), Ty::String(_) | Ty::Vector(_)) => {
                let grows =
                    matches!(found, Ty::String(_) | Ty::Vector(_)) || !self.rules.has_vectors;
                grows && matches!(expected.ty.elements(), Some((Ty::Character, _)))
            }
            _ => found.is_same(expected.ty, any_sizes),
        };
        if !is_same {
            let mut problem = self.mismatch(id, found, &expected);
            problem.message += ", and a `var` argument is never promoted";
            self.report(problem);
        }
    }

    /// Reports the first argument that shares memory with an earlier one, if either is `var`.
    pub(crate) fn check_aliasing(&mut self, call: &Call, header: &Header) {
        if !header.parameters.iter().any(|it| it.is_var) {
            return;
        }
        // The arguments at exactly a location, and those at or under it.
        let mut exact = FxHashMap::<Location, Users>::default();
        let mut under = FxHashMap::<Location, Users>::default();
        for (at, (argument, parameter)) in call.arguments.iter().zip(&header.parameters).enumerate()
        {
            let Some(name) = self.body.variable_of(argument.value) else { continue };
            let Some(variable) = self.out.definition(name) else { continue };
            let path = self.path_to(argument.value);
            let enclosing = || (0..=path.len()).map(|depth| (variable, path[..depth].to_vec()));
            let own = (variable, path.clone());
            let overlapping = enclosing().filter_map(|it| exact.get(&it)).chain(under.get(&own));
            let conflict = |it: &Users| if parameter.is_var { it.first } else { it.first_var };
            if let Some(earlier) = { overlapping }.find_map(conflict) {
                let name = code(&self.body.uses[name].name);
                let message =
                    format!("{name} is passed twice, and at least once as a `var` argument");
                let range = |at: usize| self.body.exprs[call.arguments[at].value].range;
                let problem = error(codes::ALIASING, range(at), message);
                return self.report(
                    problem.with_related(Place::Here(range(earlier)), "it is also passed here"),
                );
            }
            let add = |users: &mut Users| {
                users.first.get_or_insert(at);
                users.first_var = users.first_var.or(parameter.is_var.then_some(at));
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
