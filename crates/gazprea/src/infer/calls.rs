//! Calls of routines, and struct literals, which look the same.

use std::sync::Arc;

use surmise_base::words::{code, count, list, ordinal};

use super::{Entity, Header, Inferrer, Record, Target, Ty, Typed, Within};
use crate::built_in;
use crate::check::{Declared as _, Expectation, Place, codes, error};
use crate::hir::{Call, Def, ExprId, VALUES};

impl Inferrer<'_> {
    pub(super) fn call(&mut self, id: ExprId, call: &Call) -> Typed {
        let receiver = call.receiver.map(|it| (it, self.expr(it)));
        // A parameter gives its type to `null + null`, even inside an inferred declaration.
        let ambiguities = self.ambiguities.take();
        let arguments: Vec<Typed> = call.arguments.iter().map(|it| self.expr(it.value)).collect();
        self.ambiguities = ambiguities;

        let typed = match receiver {
            Some((receiver, found)) => {
                self.method(id, call, receiver, &found.ty, &arguments).into()
            }
            None => self.named_call(id, call, &arguments),
        };
        if typed.ty == Ty::Void && self.dropped_call != Some(id) {
            let name = code(&self.body.uses[call.callee].name);
            let message = format!("{name} returns nothing, so it cannot be used as a value");
            return self.fail(codes::CALL, self.body.exprs[id].range, message).into();
        }
        typed
    }

    fn named_call(&mut self, id: ExprId, call: &Call, arguments: &[Typed]) -> Typed {
        let callee = &self.body.uses[call.callee];
        let has_labels = call.arguments.iter().any(|it| it.label.is_some());
        let value = self.resolve(call.callee);
        let is_routine = matches!(value, Some((_, Entity::Routine(_))));
        let as_type = if has_labels || !is_routine { self.lookup(call.as_type) } else { None };
        let built_in = || built_in::routine(&callee.name, self.rules);
        let (def, complaint) = match (value, as_type) {
            (_, Some((def, Entity::Struct(record)))) => {
                self.out.targets.insert(call.callee, Target::Declared(def));
                return self.struct_literal(id, call, def, &record, arguments).into();
            }
            (Some((def, Entity::Routine(header))), _) => {
                return self.routine_call(id, call, def, &header, arguments).into();
            }
            (Some((_, Entity::Unknown)), _) => return Ty::Error.into(),
            (Some((def, _)), _) => (def, "is a variable, so it cannot be called"),
            (None, _) if let Some(built_in) = built_in() => {
                return self.built_in_call(id, call, built_in, arguments);
            }
            (None, Some((def, _))) => {
                (def, "is an alias, and only a struct's own name can build a value")
            }
            (None, None) => {
                self.unknown_name(call.callee, VALUES);
                return Ty::Error.into();
            }
        };
        self.out.targets.insert(call.callee, Target::Declared(def));
        let problem =
            error(codes::SYMBOL, callee.range, format!("{} {complaint}", code(&callee.name)));
        self.report(problem.declared_at(Some(def)));
        Ty::Error.into()
    }

    fn routine_call(
        &mut self,
        id: ExprId,
        call: &Call,
        def: Def,
        header: &Header,
        arguments: &[Typed],
    ) -> Ty {
        if header.is_garbled {
            return header.result.clone();
        }
        if !self.check_call(id, call, !header.is_function, Some(def)) {
            return if header.result == Ty::Void { Ty::Error } else { header.result.clone() };
        }
        if self.check_arity(id, call, header.parameters.len(), Some(def)) {
            let name = &self.body.uses[call.callee].name;
            for (at, parameter) in header.parameters.iter().enumerate() {
                let (value, found) = (call.arguments[at].value, &arguments[at]);
                let place =
                    parameter.name.as_ref().map_or(Place::Name(def), |it| Place::Annotation(it.1));
                let wants = || match &parameter.name {
                    Some((own, _)) => {
                        format!("the parameter {} of {} takes", code(own), code(name))
                    }
                    None => format!("the {} parameter of {} takes", ordinal(at), code(name)),
                };
                let expectation =
                    Expectation { ty: &parameter.ty, place: Some(place), wants: &wants };
                match parameter.is_var {
                    true => self.require_reference(value, &found.ty, expectation),
                    false => drop(self.require(value, found, expectation, false)),
                }
            }
            self.check_aliasing(call, header);
        }
        header.result.clone()
    }

    /// Reports a call in a place that forbids it, and tells whether all is well.
    pub(super) fn check_call(
        &mut self,
        id: ExprId,
        call: &Call,
        is_procedure: bool,
        def: Option<Def>,
    ) -> bool {
        let (class, rule) = match self.within {
            Within::Global => (codes::GLOBAL, "a global's value must be a constant expression"),
            _ if !is_procedure => return true,
            Within::Function => (codes::CALL, "a function cannot call a procedure"),
            _ if self.procedure_slot == Some(id) => return true,
            _ => (codes::CALL, "a procedure's result must go straight into a variable"),
        };
        let message =
            format!("{} cannot be called here: {rule}", code(&self.body.uses[call.callee].name));
        let problem = error(class, self.body.exprs[id].range, message);
        self.report(problem.declared_at(def));
        false
    }

    /// Reports labels, or the wrong number of arguments, and tells whether all is well.
    pub(super) fn check_arity(
        &mut self,
        id: ExprId,
        call: &Call,
        wanted: usize,
        def: Option<Def>,
    ) -> bool {
        if let Some(label) = call.arguments.iter().find_map(|it| it.label) {
            let message = "only a struct literal names its values; arguments go by position";
            self.fail(codes::SYNTAX, self.body.uses[label].range, message);
            return false;
        }
        let given = call.arguments.len();
        if given != wanted {
            let (name, wanted) =
                (code(&self.body.uses[call.callee].name), count(wanted, "argument"));
            let message = format!("{name} takes {wanted}, but this gives it {given}");
            self.report(error(codes::TYPE, self.body.exprs[id].range, message).declared_at(def));
        }
        given == wanted
    }

    fn struct_literal(
        &mut self,
        id: ExprId,
        call: &Call,
        def: Def,
        record: &Record,
        arguments: &[Typed],
    ) -> Ty {
        let (name, range) = (&self.body.uses[call.callee].name, self.body.exprs[id].range);
        let ty = Ty::Struct(Arc::new((name.clone(), def)));
        let labels = call.arguments.iter().filter(|it| it.label.is_some()).count();
        if def.item != self.item && def.item.is_broken(self.db) {
            return ty;
        } else if labels == 0 && arguments.len() != record.fields.len() {
            let (name, fields) = (code(name), count(record.fields.len(), "field"));
            let message = format!("{name} has {fields}, but this gives it {}", arguments.len());
            self.report(error(codes::TYPE, range, message).declared_at(Some(def)));
            return ty;
        } else if labels != 0 && labels != arguments.len() {
            self.fail(codes::SYNTAX, range, "a struct literal names all of its fields, or none");
            return ty;
        }

        let (mut given, mut is_sound) = (vec![false; record.fields.len()], true);
        for (at, (argument, found)) in call.arguments.iter().zip(arguments).enumerate() {
            let position = argument.label.map_or(Some(at), |it| self.named_field(&ty, record, it));
            is_sound &= position.is_some();
            let Some(position) = position else { continue };
            let field = &record.fields[position];
            let Some((own, declared)) = &field.name else { continue };
            if let (true, Some(label)) =
                (std::mem::replace(&mut given[position], true), argument.label)
            {
                let message = format!("the field {} already has a value", code(own));
                self.fail(codes::SYMBOL, self.body.uses[label].range, message);
                is_sound = false;
            }
            let wants = || format!("the field {} of {} holds", code(own), code(name));
            let place = Some(Place::Annotation(*declared));
            self.require(
                argument.value,
                found,
                Expectation { ty: &field.ty, place, wants: &wants },
                true,
            );
        }
        let missing = record.fields.iter().zip(given).filter(|(_, given)| !given);
        let missing = list(missing.filter_map(|(it, _)| Some(code(&it.name.as_ref()?.0))), "or");
        if is_sound && !missing.is_empty() {
            let message = format!("this {} has no value for {missing}", code(name));
            self.report(error(codes::TYPE, range, message).declared_at(Some(def)));
        }
        ty
    }
}
