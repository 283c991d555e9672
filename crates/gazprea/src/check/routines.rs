//! The top level: globals, `main`, prototypes, and returning on every path.

use surmise_base::words::{code, count, ordinal};

use super::{Declared as _, Place, codes, error};
use crate::hir::{DeclId, Def, Qualifier, Routine, Stmt, StmtKind};
use crate::infer::{Header, Inferrer, Parameter, Size, Ty, Within};

impl Inferrer<'_> {
    pub(crate) fn check_global(&mut self, statement: &Stmt) {
        let is_broken = self.item.is_broken(self.db);
        let (id, value) = match statement.kind {
            StmtKind::Declare { name: Some(id), value, .. } => (id, value),
            StmtKind::Declare { .. } | StmtKind::Alias(..) => return self.within = Within::Global,
            _ if is_broken => return,
            _ => {
                let message =
                    "only declarations can be at the top level; move this into a procedure";
                self.fail(codes::GLOBAL, statement.range, message);
                return;
            }
        };
        self.within = Within::Global;
        let declaration = &self.body.declarations[id];
        let name = code(&declaration.name);
        let text = match declaration.qualifier {
            _ if is_broken => return,
            Some((Qualifier::Var, _)) => "const",
            None if self.rules.mutable_by_default => "const ",
            _ if value.is_some() || declaration.annotation.is_none() => return,
            _ => {
                self.fail(
                    codes::GLOBAL,
                    declaration.range,
                    format!("the global {name} needs a value"),
                );
                return;
            }
        };
        let problem =
            error(codes::GLOBAL, declaration.range, format!("the global {name} must be `const`"));
        let edit = (Place::Qualifier(self.def(id)), text.to_owned());
        self.report(problem.with_fix(format!("Declare {name} with `const`"), [edit]));
    }

    pub(crate) fn check_routine(&mut self, id: DeclId, routine: &Routine, header: &Header) {
        let declaration = &self.body.declarations[id];
        let (name, range) = (&declaration.name, declaration.range);
        let returns_integer = matches!(header.result, Ty::Integer | Ty::Error);
        let is_main = !header.is_function && header.parameters.is_empty() && returns_integer;
        if name == "main" && !is_main && !header.is_garbled {
            self.fail(
                codes::MAIN,
                range,
                "`main` must be declared as `procedure main() returns integer`",
            );
        }
        if self.links.lacks_definition {
            let message = format!("{} has a prototype but is never defined", code(name));
            self.fail(codes::DEFINITION, range, message);
        }
        let Some(body) = routine.body.as_ref().filter(|_| routine.result.is_some()) else { return };
        if !always_returns(body) && !self.item.is_broken(self.db) {
            let message = format!("{} can reach its end without a `return`", code(name));
            let mut problem = error(codes::RETURN, range, message);
            if let StmtKind::Block(statements) = &body.kind {
                let why = match statements.last().map(|it| (&it.kind, it.range)) {
                    Some((StmtKind::Loop { .. }, at)) => {
                        Some((at, "any loop is taken to end, or to be skipped"))
                    }
                    Some((StmtKind::If(_, _, None), at)) => Some((at, "this `if` has no `else`")),
                    Some((StmtKind::If(..), at)) => Some((at, "not every branch of this returns")),
                    _ => None,
                };
                problem = why
                    .into_iter()
                    .fold(problem, |it, (at, why)| it.with_related(Place::Here(at), why));
            }
            self.report(problem);
        }
    }

    pub(super) fn check_against_prototype(
        &mut self,
        id: DeclId,
        own: &Header,
        def: Def,
        prototype: &Header,
    ) {
        let sizes_agree = |a: Size, b: Size| a == b || a == Size::Unknown || b == Size::Unknown;
        let kind = |it: &Header| if it.is_function { "a function" } else { "a procedure" };
        let spell = |it: &Parameter| {
            code(format!("{}{}", if it.is_var { "var " } else { "" }, it.ty.source(self.rules)))
        };
        let mut pairs = own.parameters.iter().zip(&prototype.parameters).enumerate();
        let differing =
            pairs.find(|(_, (a, b))| a.is_var != b.is_var || !a.ty.is_same(&b.ty, sizes_agree));
        let (here, there) = if own.is_garbled || prototype.is_garbled {
            return;
        } else if own.is_function != prototype.is_function {
            (format!("is {}", kind(own)), kind(prototype).to_owned())
        } else if own.parameters.len() != prototype.parameters.len() {
            (
                format!("has {}", count(own.parameters.len(), "parameter")),
                prototype.parameters.len().to_string(),
            )
        } else if let Some((at, (a, b))) = differing {
            (format!("has {} as its {} parameter", spell(a), ordinal(at)), spell(b))
        } else if !own.result.is_same(&prototype.result, sizes_agree) {
            (format!("returns {}", self.quote(&own.result)), self.quote(&prototype.result))
        } else {
            return;
        };
        let declaration = &self.body.declarations[id];
        let message = format!("{} {here}, but its prototype says {there}", code(&declaration.name));
        let class =
            if own.is_function == prototype.is_function { codes::TYPE } else { codes::SYMBOL };
        self.report(error(class, declaration.range, message).declared_at(Some(def)));
    }
}

/// Any branch may be taken, and any loop may be skipped.
fn always_returns(statement: &Stmt) -> bool {
    match &statement.kind {
        StmtKind::Return(_) => true,
        StmtKind::Block(statements) => statements.iter().any(always_returns),
        StmtKind::If(_, then, Some(otherwise)) => always_returns(then) && always_returns(otherwise),
        _ => false,
    }
}
