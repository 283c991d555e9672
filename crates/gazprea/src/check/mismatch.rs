//! The wording of a value that does not fit its place, or that has no type of its own.

use surmise_base::Severity;
use surmise_base::words::{code, count, ordinal};
use surmise_syntax::TextRange;

use super::{Place, Problem, codes, error};
use crate::hir::{DeclId, ExprId, ExprKind};
use crate::infer::{Inferrer, Misfit, Size, Ty, Typed, Within, cast, fit};

/// A type that a place asks for.
pub(crate) struct Expectation<'a> {
    pub(crate) ty: &'a Ty,
    /// Where that was said.
    pub(crate) place: Option<Place>,
    /// The words before the type, such as "`f` returns".
    pub(crate) wants: &'a dyn Fn() -> String,
}

impl Inferrer<'_> {
    /// Promotes a value to the expected type, and gives that with the sizes that the value settles.
    /// Too long an array is only a warning unless `is_size_checked`.
    pub(crate) fn require(
        &mut self,
        id: ExprId,
        found: &Typed,
        expected: Expectation<'_>,
        is_size_checked: bool,
    ) -> Option<Ty> {
        let from = if *expected.ty == Ty::Interval { found.ty.clone() } else { found.as_array() };
        let misfit = match fit(&from, expected.ty, self.rules) {
            Ok(ty) => {
                self.promote(id, &ty);
                return Some(ty);
            }
            Err(misfit) => misfit,
        };
        let shown = if matches!(misfit, Misfit::TooLong(..)) { &from } else { &found.ty };
        let mut problem = self.mismatch(id, shown, &expected);
        match (misfit, &from, expected.ty) {
            (Misfit::TooLong(length, room), ..) => {
                let length = count(length as usize, "element");
                problem.message += &format!(", with {length} where there is room for {room}");
                problem.code = codes::SIZE;
                problem.severity =
                    if is_size_checked { Severity::Error } else { Severity::Warning };
            }
            (Misfit::Field(at), Ty::Tuple(from), Ty::Tuple(to)) => {
                let (from, to) = (self.quote(&from.fields[at].ty), self.quote(&to.fields[at].ty));
                problem.message +=
                    &format!(", whose {} field is {from} rather than {to}", ordinal(at));
            }
            (_, from, to) if from.is_scalar() && to.is_scalar() && cast(from, to).is_some() => {
                let (range, to) = (self.body.exprs[id].range, to.source(self.rules));
                let at = |offset| Place::Here(TextRange::empty(offset));
                let edits =
                    [(at(range.start()), format!("as<{to}>(")), (at(range.end()), ")".into())];
                problem = problem.with_fix(format!("Cast to `{to}`"), edits);
            }
            _ => {}
        }
        self.report(problem);
        None
    }

    pub(super) fn mismatch(&self, id: ExprId, found: &Ty, expected: &Expectation<'_>) -> Problem {
        let wanted = self.quote(expected.ty);
        let message = format!("{} {wanted}, but this is {}", (expected.wants)(), self.quote(found));
        let mut problem = error(codes::TYPE, self.body.exprs[id].range, message);
        if let Some(place) = expected.place {
            problem = problem.with_related(place, format!("{wanted} is expected because of this"));
        }
        self.with_origin(problem, id)
    }

    /// Checks one target of `a, b = tuple` against its field.
    pub(crate) fn require_unpacked(
        &mut self,
        target: ExprId,
        wanted: &Ty,
        at: usize,
        field: &Ty,
        tuple: ExprId,
    ) {
        let code = match fit(field, wanted, self.rules) {
            Ok(_) => return,
            Err(Misfit::TooLong(..)) if !self.rules.checks_assigned_sizes => return,
            Err(Misfit::TooLong(..)) => codes::SIZE,
            Err(_) => codes::TYPE,
        };
        let (wanted, field) = (self.quote(wanted), self.quote(field));
        let message =
            format!("this holds {wanted}, but the tuple's {} field is {field}", ordinal(at));
        let problem = self.with_origin(error(code, self.body.exprs[target].range, message), target);
        let about = format!("this is {}", self.quote(self.out.ty(tuple)));
        self.report(problem.with_related(Place::Here(self.body.exprs[tuple].range), about));
    }

    /// Reports a value that breaks a rule, unless it has failed already.
    #[cold]
    pub(crate) fn unexpected(&mut self, id: ExprId, found: &Ty, rule: &str) {
        if *found != Ty::Error {
            let message = format!("{rule}, but this is {}", self.quote(found));
            let problem = error(codes::TYPE, self.body.exprs[id].range, message);
            self.report(self.with_origin(problem, id));
        }
    }

    /// Points also at the declaration that an expression has its type from.
    pub(crate) fn with_origin(&self, problem: Problem, id: ExprId) -> Problem {
        let id = self.body.without_parentheses(id);
        let (name, verb) = match &self.body.exprs[id].kind {
            ExprKind::Name(name) | ExprKind::Field { member: Some(name), .. } => (*name, "is"),
            ExprKind::Call(call) => (call.callee, "gives"),
            _ => return problem,
        };
        let Some(def) = self.out.definition(name) else { return problem };
        let (name, ty) = (code(&self.body.uses[name].name), self.quote(self.out.ty(id)));
        problem.with_related(Place::Annotation(def), format!("{name} {verb} {ty}"))
    }

    /// `ambiguity` is an operator with no type on either side.
    pub(crate) fn cannot_infer(&mut self, id: DeclId, value: ExprId, ambiguity: Option<ExprId>) {
        let (declaration, found) = (&self.body.declarations[id], self.out.ty(value));
        let is_empty = |ty: &Ty| *ty.leaf() == Ty::Nothing;
        let why = match found {
            _ if ambiguity.is_some() => {
                "neither side of this operator has a type, and types go from the inside out"
            }
            Ty::Tuple(it) if it.fields.iter().any(|it| is_empty(&it.ty)) => {
                "`[]` has no element type"
            }
            _ if is_empty(found) => "`[]` has no element type",
            _ => "`null` and `identity` fit any type, and later uses do not count",
        };
        let message = format!("the type of {} is ambiguous: {why}", code(&declaration.name));
        let range = self.body.exprs[ambiguity.unwrap_or(value)].range;
        let mut problem = error(codes::TYPE, range, message)
            .with_related(Place::Name(self.def(id)), "this has no type written");

        let scalars = [Ty::Integer, Ty::Real, Ty::Boolean, Ty::Character];
        let may_grow = self.rules.has_vectors && self.within != Within::Global;
        let candidates = match found {
            _ if !found.is_vague() => vec![found.clone()],
            Ty::Tuple(_) => Vec::new(),
            Ty::Array(_, Size::Known(0)) if may_grow => {
                scalars.map(|it| Ty::Vector(it.into())).into()
            }
            _ => scalars.map(|it| found.with_leaf(&it)).into(),
        };
        for ty in candidates {
            let ty = ty.source(self.rules);
            let edit = (Place::Here(TextRange::empty(declaration.range.start())), format!("{ty} "));
            problem = problem
                .with_fix(format!("Declare {} as {}", code(&declaration.name), code(&ty)), [edit]);
        }
        self.report(problem);
    }
}
