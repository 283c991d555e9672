//! Routines and variables, which is where types are inferred.

use std::sync::Arc;

use surmise_base::words::code;

use super::{Entity, Header, Inferrer, Parameter, Size, Ty, Typed, Variable, Within};
use crate::check::{Expectation, Place, codes, error};
use crate::hir::{DeclId, DeclKind, Domain, ExprId, ExprKind, Member, Routine};

impl Inferrer<'_> {
    pub(super) fn routine(&mut self, routine: &Routine) {
        self.within = if routine.is_function { Within::Function } else { Within::Procedure };
        let parameters = routine.parameters.iter().map(|it| self.parameter(it)).collect();
        let result = match &routine.result {
            Some(written) => self.annotation(written),
            None if routine.is_function || routine.is_garbled => Ty::Error,
            None => Ty::Void,
        };
        self.result = (routine.name, result.clone());
        let header = Arc::new(Header {
            is_function: routine.is_function,
            is_garbled: routine.is_garbled,
            has_body: routine.body.is_some() || self.item.is_broken(self.db),
            parameters,
            result,
        });
        if let Some(name) = routine.name {
            self.check_routine(name, routine, &header);
            self.out.entities.insert(name, Entity::Routine(header));
        }
        if let Some(body) = &routine.body {
            self.statement(body);
        }
    }

    fn parameter(&mut self, member: &Member) -> Parameter {
        let ty = self.annotation(&member.ty);
        let name = member.name.map(|id| {
            self.bind(id, ty.clone().into());
            (self.body.declarations[id].name.clone(), self.def(id))
        });
        Parameter { name, is_var: member.is_var, ty }
    }

    fn bind(&mut self, id: DeclId, Typed { ty, value }: Typed) {
        let declaration = &self.body.declarations[id];
        let may_be_var = match self.within {
            Within::Function => declaration.kind != DeclKind::Parameter,
            other => other != Within::Global,
        };
        let qualifier = declaration.qualifier.map(|(qualifier, _)| qualifier);
        let mut variable = Variable { ty, value, kind: declaration.kind, qualifier, may_be_var };
        if variable.is_mutable(self.rules) {
            variable.value = None;
        }
        self.out.entities.insert(id, Entity::Variable(variable));
    }

    pub(super) fn variable(&mut self, id: DeclId, written: Option<Ty>, value: Option<ExprId>) {
        let declaration = &self.body.declarations[id];
        let typed = match (written, value) {
            (Some(written), value) => self.typed_variable(id, written, value),
            (None, Some(value)) => self.inferred_variable(id, value),
            (None, None) => {
                let name = code(&declaration.name);
                let message = format!("{name} needs a type, or a value to infer one from");
                self.fail(codes::TYPE, declaration.range, message).into()
            }
        };
        if self.within == Within::Global && matches!(typed.ty, Ty::Vector(_)) {
            let message = "a global cannot be a vector, whose size is not known until run time";
            self.fail(codes::GLOBAL, declaration.range, message);
        }
        self.bind(id, typed);
    }

    fn inferred_variable(&mut self, id: DeclId, value: ExprId) -> Typed {
        self.ambiguities = Some(Vec::new());
        let found = self.assigned_value(value);
        let ambiguity = self.ambiguities.take().and_then(|it| it.first().copied());
        if found.is_error() {
            return found;
        }
        if ambiguity.is_some() || found.ty.is_vague() {
            self.cannot_infer(id, value, ambiguity);
            return Ty::Error.into();
        }
        Typed { ty: found.ty.for_variable(), value: found.value }
    }

    fn typed_variable(&mut self, id: DeclId, written: Ty, value: Option<ExprId>) -> Typed {
        let declaration = &self.body.declarations[id];
        let mut typed = Typed::from(written.clone());
        if let Some(value) = value {
            let found = self.assigned_value(value);
            let place = Place::Annotation(self.def(id));
            let wants = || format!("{} is declared as", code(&declaration.name));
            let expectation = Expectation { ty: &written, place: Some(place), wants: &wants };
            let fitted = self.require(value, &found, expectation, true);
            let Some(ty) = fitted.filter(|_| !found.is_error()) else { return typed };
            self.check_first_row(&written, value);
            self.out.sized_by_value.extend(written.is_open().then_some(id));
            typed =
                Typed { value: found.value.filter(|_| ty.is_same(&found.ty, |a, b| a == b)), ty };
        }
        if typed.ty.is_open() {
            let (name, ty) = (code(&declaration.name), self.quote(&written));
            let message = format!(
                "the size of {name} cannot be inferred: {ty} needs an array as its initial value"
            );
            self.fail(codes::SIZE, declaration.range, message);
        }
        typed
    }

    /// A vector's rows are as long as its first, where a matrix's are as long as its longest.
    fn check_first_row(&mut self, written: &Ty, value: ExprId) {
        let (Ty::Vector(element), ExprKind::Array(rows)) = (written, &self.body.exprs[value].kind)
        else {
            return;
        };
        let length = |row: &ExprId| self.out.ty(*row).elements()?.1.known();
        let Some(first) = rows.first().filter(|_| element.is_open()) else { return };
        let Some(room) = length(first) else { return };
        if let Some(&long) = rows.iter().find(|row| length(row) > Some(room)) {
            let message = format!("this is longer than the vector's first row, which has {room}");
            let problem = error(codes::SIZE, self.body.exprs[long].range, message);
            let first = Place::Here(self.body.exprs[*first].range);
            self.report(problem.with_related(first, "the first row sets the size"));
        }
    }

    /// Gives the variable its type, and returns how many values it takes.
    pub(super) fn domain(&mut self, domain: &Domain) -> Size {
        let range = self.body.exprs[domain.values].range;
        let values = self.expr(domain.values).as_array();
        let (element, size) = match values.elements() {
            Some((Ty::Nothing, _)) if self.rules.empty_array_needs_type => {
                let message = "`[]` has no element type, so it cannot be a domain";
                (self.fail(codes::TYPE, range, message), Size::Unknown)
            }
            Some((element, size)) if element.is_vague() => (Ty::Error, size),
            Some((element, size)) if element.rank() == 0 || self.rules.matrices_are_arrays => {
                (element.for_variable(), size)
            }
            _ => {
                self.unexpected(domain.values, &values, "a domain must be an array or a range");
                (Ty::Error, Size::Unknown)
            }
        };
        if let Some(variable) = domain.variable {
            self.bind(variable, element.into());
        }
        size
    }
}
