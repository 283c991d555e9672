//! Calls and struct literals that are misplaced, or whose arguments are wrong as a whole.

use surmise_base::Diagnostic;
use surmise_base::words::{code, count, list};

use super::{Wording, codes};
use crate::hir::{ExprId, ExprKind, UseId};
use crate::infer::Record;
use crate::infer::fault::CallFault;

impl Wording<'_> {
    pub(super) fn call_fault(&self, fault: &CallFault) -> Diagnostic {
        let misplaced = |class, callee, rule: &str| {
            self.about_callee(class, callee, "cannot be called here").with_rule(rule)
        };
        match *fault {
            CallFault::NoResult(callee) => {
                let name = self.used_name(callee);
                let message = format!("{name} returns nothing, so it cannot be used as a value");
                self.say(codes::CALL, message)
            }
            CallFault::OfVariable(callee) => {
                self.about_callee(codes::SYMBOL, callee, "is a variable, so it cannot be called")
            }
            CallFault::OfAlias(callee) => {
                let complaint = "is an alias, and only a struct's own name can build a value";
                self.about_callee(codes::SYMBOL, callee, complaint)
            }
            CallFault::InGlobal(callee) => {
                misplaced(codes::GLOBAL, callee, "a global's value must be a constant expression")
            }
            CallFault::ProcedureInFunction(callee) => {
                misplaced(codes::CALL, callee, "a function cannot call a procedure")
            }
            CallFault::ProcedureInExpression(callee) => {
                let rule = "a procedure's result must go straight into a variable";
                misplaced(codes::CALL, callee, rule)
            }
            CallFault::UnusedResult(callee) => {
                let name = self.used_name(callee);
                let message = format!("{name} is not a procedure, so its result must be used");
                self.say(codes::CALL, message)
            }
            CallFault::LacksKeyword(callee) => {
                let name = self.used_name(callee);
                let message = format!("write `call` before {name} to run it as a statement");
                self.say(codes::SYNTAX, message)
                    .with_fix("Add `call`", [self.insert(self.range.start(), "call ")])
            }
            CallFault::Label => self
                .say(codes::SYNTAX, "this argument has a name")
                .with_rule("only a struct literal names its values, and arguments go by position"),
            CallFault::Arity { callee, wanted, given } => {
                let wanted = count(wanted, "argument");
                let complaint = format!("takes {wanted}, but this gives it {given}");
                self.about_callee(codes::TYPE, callee, &complaint)
                    .with_rule("a call gives one argument for each parameter")
            }
            CallFault::NotAVariable(ref slot) => {
                let wants = self.wants(slot);
                let message = format!("{wants} a variable to change, but this is only a value");
                let diagnostic = self.say(codes::TYPE, message);
                match self.slot_span(slot) {
                    Some(span) => diagnostic.with_related(span, "it is `var`"),
                    None => diagnostic,
                }
            }
            CallFault::PromotedReference { value, ref expected } => self
                .mismatch(value, self.inference.ty(value), expected)
                .with_rule("a `var` argument is never promoted"),
            CallFault::Aliased { variable, earlier } => {
                let name = self.used_name(variable);
                let message =
                    format!("{name} is passed twice, and at least once as a `var` argument");
                self.say(codes::ALIASING, message)
                    .with_rule("a variable that a call may change can be passed to it only once")
                    .with_related(self.expr_span(earlier), "it is also passed here")
            }
            CallFault::FieldCount { callee, wanted, given } => {
                let complaint =
                    format!("has {}, but this gives it {given}", count(wanted, "field"));
                self.about_callee(codes::TYPE, callee, &complaint)
            }
            CallFault::SomeLabels => {
                self.say(codes::SYNTAX, "a struct literal names all of its fields, or none")
            }
            CallFault::NoLabels { literal, ref fields } => self.no_labels(literal, fields),
            CallFault::ReceiverIsValue => self
                .say(codes::TYPE, "only a variable has methods, so give this value a name first"),
            CallFault::RepeatedField(label) => {
                let message = format!("the field {} already has a value", self.used_name(label));
                self.say(codes::SYMBOL, message)
            }
            CallFault::MissingFields { callee, ref missing } => {
                let missing = list(missing.iter().map(|it| code(&it.name)), "or");
                let message = format!("this {} has no value for {missing}", self.used_name(callee));
                self.declared_at(self.say(codes::TYPE, message), self.inference.definition(callee))
            }
        }
    }

    fn no_labels(&self, literal: ExprId, record: &Record) -> Diagnostic {
        let diagnostic = self.say(codes::SYNTAX, "a struct literal must name each of its fields");
        let ExprKind::Call(call) = &self.body.exprs[literal].kind else { return diagnostic };
        let labels = call.arguments.iter().zip(&record.fields).filter_map(|(argument, field)| {
            let label = format!("{}: ", field.name.as_ref()?.name);
            Some(self.insert(self.body.exprs[argument.value].range.start(), &label))
        });
        diagnostic.with_fix("Name the fields", labels)
    }

    /// `complaint` follows the callee's name.
    fn about_callee(&self, class: &'static str, callee: UseId, complaint: &str) -> Diagnostic {
        let message = format!("{} {complaint}", self.used_name(callee));
        self.declared_at(self.say(class, message), self.inference.definition(callee))
    }
}
