//! Statements.

use surmise_base::words::{code, count};
use surmise_syntax::{Kind as _, TextRange};

use super::{Entity, Inferrer, Target, Ty, Typed, Within};
use crate::check::{Declared as _, Expectation, Place, codes, error};
use crate::hir::{ExprId, ExprKind, Stmt, StmtKind};

impl Inferrer<'_> {
    pub(super) fn statement(&mut self, statement: &Stmt) {
        let range = statement.range;
        match &statement.kind {
            StmtKind::Broken => {}
            StmtKind::Declare { name, ty, value } => {
                let written = ty.as_ref().map(|it| self.annotation(it));
                match (*name, *value) {
                    (Some(name), value) => self.variable(name, written, value),
                    (None, Some(value)) => drop(self.assigned_value(value)),
                    (None, None) => {}
                }
            }
            StmtKind::Alias(name, written) => {
                let ty = self.annotation(written);
                self.out.entities.extend(name.map(|name| (name, Entity::Type(ty))));
                if name.is_some_and(|name| !self.body.exports.contains(&name)) {
                    self.fail(
                        codes::STATEMENT,
                        range,
                        "an alias must be declared at the top level",
                    );
                }
            }
            StmtKind::Block(statements) => {
                self.db.unwind_if_revision_cancelled();
                statements.iter().for_each(|it| self.statement(it));
            }
            StmtKind::If(condition, then, otherwise) => {
                self.condition(*condition, "a condition");
                self.statement(then);
                otherwise.iter().for_each(|it| self.statement(it));
            }
            StmtKind::Loop { domains, condition, body } => {
                condition.iter().for_each(|&it| self.condition(it, "a condition"));
                for domain in domains {
                    self.domain(domain);
                }
                self.loops += 1;
                self.statement(body);
                self.loops -= 1;
            }
            StmtKind::Jump(keyword) if self.loops == 0 => {
                let message = format!("{} must be inside a loop", keyword.describe());
                self.fail(codes::STATEMENT, range, message);
            }
            StmtKind::Jump(_) => {}
            StmtKind::Return(value) => self.return_statement(*value, range),
            StmtKind::Call(call) => self.call_statement(*call, true),
            StmtKind::Expr(call) => self.call_statement(*call, false),
            StmtKind::Assign(targets, value) => self.assignment(targets, *value),
            StmtKind::Output { value, stream } => {
                let found = self.expr(*value).ty;
                self.stream(*stream, Ty::OutputStream, range);
                match found.leaf() {
                    Ty::Nothing if self.rules.empty_array_needs_type => {
                        let message = "`[]` has no element type, so it cannot be printed";
                        self.fail(codes::TYPE, self.body.exprs[*value].range, message);
                    }
                    leaf if leaf.is_scalar() || matches!(leaf, Ty::Null | Ty::Nothing) => {}
                    _ => self.unexpected(
                        *value,
                        &found,
                        "only scalars, strings and arrays of scalars can be printed",
                    ),
                }
            }
            StmtKind::Input { target, stream } => {
                let found = self.target(*target);
                self.stream(*stream, Ty::InputStream, range);
                if !found.is_scalar() {
                    let rule = "only a `boolean`, `character`, `integer` or `real` can be read";
                    self.unexpected(*target, &found, rule);
                }
            }
        }
    }

    pub(super) fn condition(&mut self, id: ExprId, what: &str) {
        match self.expr(id).ty {
            Ty::Boolean => {}
            Ty::Null => self.promote(id, &Ty::Boolean),
            found => self.unexpected(id, &found, &format!("{what} must be `boolean`")),
        }
    }

    fn stream(&mut self, id: ExprId, wanted: Ty, statement: TextRange) {
        let found = self.expr(id).ty;
        if found != wanted {
            let rule = match wanted {
                Ty::OutputStream => "`->` must be followed by `std_output`",
                _ => "`<-` must be followed by `std_input`",
            };
            self.unexpected(id, &found, rule);
        } else if self.within == Within::Function {
            let message = "a function cannot read or print; only a procedure can";
            self.fail(codes::STATEMENT, statement, message);
        }
    }

    fn return_statement(&mut self, value: Option<ExprId>, range: TextRange) {
        let (body, (name, result)) = (self.body, self.result.clone());
        let routine = || code(name.map_or("main", |it| &body.declarations[it].name));
        let def = name.map(|name| self.def(name));
        let message = match (value.map(|id| (id, self.expr(id))), &result) {
            (None, Ty::Void | Ty::Error) => return,
            (None, _) => {
                format!("{} returns {}, but this gives no value", routine(), self.quote(&result))
            }
            (Some(_), Ty::Void) => {
                format!("{} has no `returns`, so it cannot give a value", routine())
            }
            (Some((id, found)), _) => {
                let (place, wants) =
                    (def.map(Place::Annotation), || format!("{} returns", routine()));
                self.require(id, &found, Expectation { ty: &result, place, wants: &wants }, false);
                return;
            }
        };
        self.report(error(codes::TYPE, range, message).declared_at(def));
    }

    fn call_statement(&mut self, id: ExprId, has_keyword: bool) {
        (self.procedure_slot, self.dropped_call) = (Some(id), Some(id));
        self.expr(id);
        let range = self.body.exprs[id].range;
        let ExprKind::Call(call) = &self.body.exprs[id].kind else {
            let message = match has_keyword {
                true => "`call` must be followed by a call of a procedure, and nothing else",
                false => "an expression is no statement; assign it with `=`, or print it with `->`",
            };
            self.fail(codes::SYNTAX, range, message);
            return;
        };
        let is_procedure = match self.out.targets.get(call.callee) {
            _ if call.receiver.is_some() => return,
            Some(Target::BuiltIn(built_in)) => built_in.is_procedure(),
            Some(_) => match self.lookup(self.body.uses[call.callee].binding) {
                Some((_, Entity::Routine(header))) if header.is_garbled => return,
                Some((_, Entity::Routine(header))) => !header.is_function,
                _ => false,
            },
            None => return,
        };
        let name = code(&self.body.uses[call.callee].name);
        if !is_procedure {
            let message = format!("{name} is not a procedure, so its result must be used");
            self.fail(codes::CALL, range, message);
        } else if !has_keyword {
            let message = format!("write `call` before {name} to run it as a statement");
            let edit = (Place::Here(TextRange::empty(range.start())), "call ".to_owned());
            self.report(error(codes::SYNTAX, range, message).with_fix("Add `call`", [edit]));
        }
    }

    /// The right side of a declaration or assignment, where a procedure may be called.
    pub(super) fn assigned_value(&mut self, id: ExprId) -> Typed {
        let mut slot = id;
        loop {
            slot = match self.body.exprs[slot].kind {
                ExprKind::Paren(inner) | ExprKind::Unary(_, inner) => inner,
                ExprKind::Cast(_, inner) if self.rules.casts_procedure_results => inner,
                _ => break,
            };
        }
        self.procedure_slot = Some(slot);
        let found = self.expr(id);
        let message = match self.body.exprs[slot].kind {
            _ if !found.ty.is_stream() => return found,
            // A call of a stream has an error of its own in the edition that lacks both.
            ExprKind::Stream { is_call, .. } if is_call || self.rules.has_stream_variables => {
                return found;
            }
            ExprKind::Stream { .. } => "a stream cannot be kept in a variable",
            _ => "a stream cannot be copied to another variable",
        };
        self.fail(codes::TYPE, self.body.exprs[id].range, message);
        found
    }

    fn target(&mut self, id: ExprId) -> Ty {
        let ty = self.expr(id).ty;
        match self.body.variable_of(id).filter(|_| ty != Ty::Null) {
            Some(variable) => self.require_mutable(variable, id, "it cannot be assigned"),
            None if ty == Ty::Error => {}
            None => {
                let message = "only a variable, or an element or field of one, can be assigned";
                return self.fail(codes::ASSIGN, self.body.exprs[id].range, message);
            }
        }
        ty
    }

    fn assignment(&mut self, targets: &[ExprId], value: ExprId) {
        let found = self.assigned_value(value);
        let wanted: Vec<Ty> = targets.iter().map(|&it| self.target(it)).collect();
        match (targets, &found.ty) {
            (&[target], _) => self.assign(target, &wanted[0], value, &found),
            (_, Ty::Null) => {}
            (_, Ty::Tuple(record)) if record.fields.len() == targets.len() => {
                let literal = &self.body.exprs[self.body.without_parentheses(value)].kind;
                for (at, field) in record.fields.iter().enumerate() {
                    match literal {
                        ExprKind::Tuple(parts) => {
                            self.assign(
                                targets[at],
                                &wanted[at],
                                parts[at],
                                &field.ty.clone().into(),
                            );
                        }
                        _ => self.require_unpacked(targets[at], &wanted[at], at, &field.ty, value),
                    }
                }
            }
            ([first, .., last], Ty::Tuple(record)) => {
                let range = self.body.exprs[*first].range.cover(self.body.exprs[*last].range);
                let (targets, fields) = (count(targets.len(), "target"), record.fields.len());
                let message =
                    format!("there are {targets} here, but the tuple has {fields} fields");
                let tuple = Place::Here(self.body.exprs[value].range);
                let about = format!("this is {}", self.quote(&found.ty));
                self.report(error(codes::ASSIGN, range, message).with_related(tuple, about));
            }
            _ => self.unexpected(
                value,
                &found.ty,
                "only a tuple can be unpacked into several targets",
            ),
        }
    }

    fn assign(&mut self, target: ExprId, wanted: &Ty, value: ExprId, found: &Typed) {
        let (body, variable) = (self.body, self.body.variable_of(target));
        let wants = || match (variable, &body.exprs[target].kind) {
            (Some(name), ExprKind::Name(_)) => format!("{} holds", code(&body.uses[name].name)),
            (Some(name), _) => format!("this part of {} holds", code(&body.uses[name].name)),
            (None, _) => "the target holds".to_owned(),
        };
        let place = variable.and_then(|it| self.out.definition(it)).map(Place::Annotation);
        let expectation = Expectation { ty: wanted, place, wants: &wants };
        self.require(value, found, expectation, self.rules.checks_assigned_sizes);
    }
}
