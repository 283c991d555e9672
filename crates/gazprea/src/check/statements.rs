//! Statements that are out of place, and assignments that cannot be made.

use surmise_base::Diagnostic;
use surmise_base::words::{count, ordinal};
use surmise_syntax::Kind as _;

use super::{Wording, codes};
use crate::hir::{DeclKind, UseId};
use crate::infer::Variable;
use crate::infer::fault::{Change, StatementFault};

impl Wording<'_> {
    pub(super) fn statement_fault(&self, fault: &StatementFault) -> Diagnostic {
        match *fault {
            StatementFault::AtTopLevel => self
                .say(codes::GLOBAL, "this statement is outside any procedure")
                .with_rule("only declarations can be at the top level"),
            StatementFault::LocalAlias => {
                self.say(codes::STATEMENT, "an alias must be declared at the top level")
            }
            StatementFault::OutsideLoop(keyword) => {
                self.say(codes::STATEMENT, format!("{} must be inside a loop", keyword.describe()))
            }
            StatementFault::StreamInFunction => self
                .say(codes::STATEMENT, "a function cannot read or print")
                .with_rule("only a procedure can use a stream"),
            StatementFault::StreamKept => {
                self.say(codes::TYPE, "a stream cannot be kept in a variable")
            }
            StatementFault::StreamCopied => {
                self.say(codes::TYPE, "a stream cannot be copied to another variable")
            }
            StatementFault::LacksValue { routine, ref result } => {
                let name = self.routine_name(routine);
                let message =
                    format!("{name} returns {}, but this gives no value", self.quote(result));
                self.declared_at(self.say(codes::TYPE, message), routine.map(|it| self.def(it)))
            }
            StatementFault::UnwantedValue { routine } => {
                let name = self.routine_name(routine);
                let message = format!("{name} has no `returns`, so it cannot give a value");
                self.declared_at(self.say(codes::TYPE, message), routine.map(|it| self.def(it)))
            }
            StatementFault::CallOfExpression => self.say(
                codes::SYNTAX,
                "`call` must be followed by a call of a procedure, and nothing else",
            ),
            StatementFault::BareExpression => self
                .say(codes::SYNTAX, "an expression is no statement")
                .with_rule("a value is assigned with `=`, or printed with `->`"),
            StatementFault::NotAssignable => self.say(
                codes::ASSIGN,
                "only a variable, or an element or field of one, can be assigned",
            ),
            StatementFault::Constant { name, ref variable, change } => {
                self.constant(name, variable, change)
            }
            StatementFault::TargetCount { targets, fields, tuple } => {
                let targets = count(targets, "target");
                let message =
                    format!("there are {targets} here, but the tuple has {fields} fields");
                self.with_operand(self.say(codes::ASSIGN, message), tuple)
            }
            StatementFault::Unpacked { target, tuple, position, ref field, misfit } => {
                let class = if misfit.is_about_size() { codes::SIZE } else { codes::TYPE };
                let message = format!(
                    "this holds {}, but the tuple's {} field is {}",
                    self.type_of(target),
                    ordinal(position),
                    self.quote(field)
                );
                self.with_operand(self.with_origin(self.say(class, message), target), tuple)
            }
        }
    }

    fn constant(&self, used: UseId, variable: &Variable, change: Change) -> Diagnostic {
        let name = self.used_name(used);
        let action = match change {
            Change::Assigned => "be assigned",
            Change::Grown => "grow",
            Change::PassedAsVar => "be passed as `var`",
        };
        let diagnostic =
            self.say(codes::ASSIGN, format!("{name} is a constant, so it cannot {action}"));
        let Some(def) = self.inference.definition(used) else { return diagnostic };
        let why = match (variable.qualifier, variable.kind) {
            (Some(_), _) => "it is declared `const`",
            (None, DeclKind::Parameter) if variable.may_be_var => {
                "a parameter is constant unless it says `var`"
            }
            (None, DeclKind::Parameter) => "a function's parameters are always constant",
            (None, _) if variable.may_be_var => "a variable is constant unless it says `var`",
            (None, _) => "a global is always constant",
        };
        let mut diagnostic = diagnostic.with_related(self.name_span(def), why);
        if !variable.may_be_var {
            return diagnostic;
        }
        diagnostic = diagnostic.with_rule("only what is declared with `var` can change");
        diagnostic.with_fix(format!("Declare {name} with `var`"), [self.requalify(def, "var")])
    }
}
