//! Calls of built-in routines and methods.

use surmise_base::words::code;

use super::{Inferrer, Size, Target, Ty, Typed, Within};
use crate::built_in::{BuiltIn, METHODS};
use crate::check::{Expectation, Place, codes, error};
use crate::hir::{Call, ExprId};

impl Inferrer<'_> {
    pub(super) fn built_in_call(
        &mut self,
        id: ExprId,
        call: &Call,
        built_in: &'static BuiltIn,
        arguments: &[Typed],
    ) -> Typed {
        self.out.targets.insert(call.callee, Target::BuiltIn(built_in));
        // `stream_state` is called a function as often as a procedure, so it may go in any
        // expression of a procedure.
        self.check_call(id, call, built_in.is_procedure() && self.within == Within::Function, None);
        let found = match self.check_arity(id, call, 1, None) {
            true => arguments[0].as_array(),
            false => Ty::Error,
        };
        let (rank, any_rank) = (found.rank(), self.rules.matrices_are_arrays && found.rank() > 0);
        let count =
            |ty: &Ty| Typed::integer(ty.elements().and_then(|it| it.1.known()?.try_into().ok()));
        let (applies, takes, result) = match built_in.name {
            "length" => (rank == 1 || any_rank, "an array", count(&found)),
            "rows" => (rank == 2 || any_rank, "a matrix", count(&found)),
            "columns" => (
                rank == 2 || any_rank,
                "a matrix",
                count(found.elements().map_or(&found, |it| it.0)),
            ),
            "format" => (found.is_scalar(), "a scalar", Ty::String(Size::Unknown).into()),
            "shape" if rank > 0 => (true, "", Ty::array(Ty::Integer, Size::of(rank)).into()),
            "reverse" if rank == 1 || matches!(found, Ty::Vector(_)) => {
                (true, "", found.clone().into())
            }
            "shape" => (false, "an array", Ty::Error.into()),
            "reverse" => (false, "an array of one dimension", Ty::Error.into()),
            _ => (found == Ty::InputStream, "`std_input`", Ty::Integer.into()),
        };
        if let (false, Some(argument)) = (applies, call.arguments.first()) {
            self.unexpected(argument.value, &found, &format!("`{}` takes {takes}", built_in.name));
        }
        result
    }

    pub(super) fn method(
        &mut self,
        id: ExprId,
        call: &Call,
        receiver: ExprId,
        ty: &Ty,
        arguments: &[Typed],
    ) -> Ty {
        let (Ty::Vector(_) | Ty::String(_), Some((element, _))) = (ty, ty.elements()) else {
            self.unexpected(receiver, ty, "only a vector or a string has methods");
            return Ty::Error;
        };
        let callee = &self.body.uses[call.callee];
        let Some(method) = METHODS.iter().find(|it| it.name == callee.name) else {
            let message = format!("{} has no method {}", self.quote(ty), code(&callee.name));
            let problem = error(codes::SYMBOL, callee.range, message);
            self.report(problem.choosing_from(&callee.name, &METHODS.each_ref().map(|it| it.name)));
            return Ty::Error;
        };
        self.out.targets.insert(call.callee, Target::BuiltIn(method));
        if method.parameter.is_none() {
            self.check_call(id, call, false, None);
            self.check_arity(id, call, 0, None);
            return Ty::Integer;
        }
        if let Some(variable) = self.body.variable_of(receiver) {
            self.require_mutable(variable, id, "it cannot grow");
        }
        if self.check_arity(id, call, 1, None) {
            let found = &arguments[0];
            let is_one = method.name == "push" || found.ty.rank() <= element.rank();
            let wanted = match ty {
                _ if is_one => element.clone(),
                Ty::String(_) => Ty::String(Size::Unknown),
                _ => Ty::array(element.clone(), Size::Unknown),
            };
            let whole = self.quote(ty);
            let wants = || format!("`{}` on {whole} takes", method.name);
            let declared = self.body.variable_of(receiver).and_then(|it| self.out.definition(it));
            let place = declared.map(Place::Annotation);
            let expectation = Expectation { ty: &wanted, place, wants: &wants };
            self.require(call.arguments[0].value, found, expectation, true);
        }
        Ty::Void
    }
}
