//! Variables without a type, globals, and routines that break a rule as a whole.

use surmise_base::words::{code, count, ordinal};
use surmise_base::{Confidence, Diagnostic, Fix};

use super::{Wording, codes};
use crate::hir::{DeclId, ExprId, Root, Routine, Stmt, StmtKind};
use crate::infer::fault::{DeclarationFault, Difference};
use crate::infer::{Entity, Growth, Header, Size, Ty};

impl Wording<'_> {
    pub(super) fn declaration_fault(&self, fault: &DeclarationFault) -> Diagnostic {
        match *fault {
            DeclarationFault::NoTypeOrValue(id) => {
                let name = self.declared_name(id);
                self.say(codes::TYPE, format!("{name} needs a type, or a value to infer one from"))
            }
            DeclarationFault::Ambiguous { variable, value, operator, is_global } => {
                let found = self.inference.ty(value);
                let may_grow = self.rules.has_vectors && !is_global;
                let diagnostic = self.ambiguous(variable, found, operator);
                self.offer_types(diagnostic, variable, candidates(found, may_grow))
            }
            DeclarationFault::OpenSize { variable, ref written } => {
                let name = self.declared_name(variable);
                let needs = format!("{} needs an array as its initial value", self.quote(written));
                self.say(codes::SIZE, format!("the size of {name} cannot be inferred"))
                    .with_rule(needs)
            }
            DeclarationFault::MutableGlobal(id) => {
                let name = self.declared_name(id);
                let edit = self.requalify(self.def(id), "const");
                let error = self.say(codes::GLOBAL, format!("the global {name} must be `const`"));
                let title = format!("Declare {name} with `const`");
                // Whoever writes `var` may want a variable, which has to move into a procedure.
                match edit.0.range.is_empty() {
                    true => error.with_fix(title, [edit]),
                    false => error.with_possible_fix(title, [edit]),
                }
            }
            DeclarationFault::GlobalWithoutValue(id) => {
                let name = self.declared_name(id);
                self.say(codes::GLOBAL, format!("the global {name} needs a value"))
            }
            DeclarationFault::GrowableGlobal(ref ty) => {
                let verb = if matches!(ty, Ty::Vector(_) | Ty::String(_)) { "be" } else { "hold" };
                let what = match ty.growth() {
                    Growth::String => "a string, which is a vector, unlike a `character[*]`",
                    _ => "a vector, whose size is not known until run time",
                };
                self.say(codes::GLOBAL, format!("a global cannot {verb} {what}"))
            }
            DeclarationFault::MainSignature => self
                .say(codes::MAIN, "`main` must be declared as `procedure main() returns integer`"),
            DeclarationFault::NeverDefined(id) => {
                let name = self.declared_name(id);
                self.say(codes::DEFINITION, format!("{name} has a prototype but is never defined"))
            }
            DeclarationFault::TakesReturn(id) => {
                let name = self.declared_name(id);
                let message = format!(
                    "this takes the next statement as its body, so {name} can reach its end without a `return`"
                );
                self.declared_at(self.say(codes::RETURN, message), Some(self.def(id)))
            }
            DeclarationFault::MayNotReturn(id) => self.may_not_return(id),
            DeclarationFault::UnlikePrototype { routine, prototype, ref declared, difference } => {
                let diagnostic = self.unlike_prototype(routine, declared, difference);
                self.declared_at(diagnostic, Some(prototype))
            }
        }
    }

    fn ambiguous(&self, variable: DeclId, found: &Ty, operator: Option<ExprId>) -> Diagnostic {
        let is_empty = |ty: &Ty| *ty.leaf() == Ty::Nothing;
        let why = match found {
            _ if operator.is_some() => {
                "neither side of this operator has a type, and types go from the inside out"
            }
            Ty::Tuple(it) if it.fields.iter().any(|it| is_empty(&it.ty)) => {
                "`[]` has no element type"
            }
            _ if is_empty(found) => "`[]` has no element type",
            _ => "`null` and `identity` fit any type, and later uses do not count",
        };
        let name = self.declared_name(variable);
        self.say(codes::TYPE, format!("the type of {name} is ambiguous"))
            .with_rule(why)
            .with_related(self.name_span(self.def(variable)), "this has no type written")
    }

    fn offer_types(&self, diagnostic: Diagnostic, variable: DeclId, types: Vec<Ty>) -> Diagnostic {
        let name = self.declared_name(variable);
        let offset = self.body.declarations[variable].range.start();
        let confidence = if types.len() == 1 { Confidence::Likely } else { Confidence::Plausible };
        types.iter().map(|it| it.source(self.rules)).fold(diagnostic, |diagnostic, ty| {
            let edit = self.insert(offset, &format!("{ty} "));
            diagnostic.offering(Fix::new(
                confidence,
                format!("Declare {name} as {}", code(&ty)),
                [edit],
            ))
        })
    }

    fn may_not_return(&self, routine: DeclId) -> Diagnostic {
        let name = self.declared_name(routine);
        let diagnostic = self
            .say(codes::RETURN, format!("{name} can reach its end without a `return`"))
            .with_rule("a routine with a result must return on every path");
        let Root::Routine(Routine { body: Some(body), .. }) = &self.body.root else {
            return diagnostic;
        };
        let StmtKind::Block(statements) = &body.kind else { return diagnostic };
        let Some(Stmt { range, kind }) = statements.last() else { return diagnostic };
        let why = match kind {
            StmtKind::Loop { .. } => "any loop is taken to end, or to be skipped",
            StmtKind::If(_, _, None) => "this `if` has no `else`",
            StmtKind::If(..) => "not every branch of this returns",
            _ => return diagnostic,
        };
        diagnostic.with_related(self.item.span(*range), why)
    }

    fn unlike_prototype(
        &self,
        id: DeclId,
        declared: &Header,
        difference: Difference,
    ) -> Diagnostic {
        let name = self.declared_name(id);
        let Entity::Routine(own) = self.inference.entity(id) else {
            return self.say(codes::TYPE, format!("{name} differs from its prototype"));
        };
        let says = |class, here: String, there: String| {
            self.say(class, format!("{name} {here}, but its prototype says {there}"))
        };
        match difference {
            Difference::Keyword => {
                let kind = |it: &Header| if it.is_function { "a function" } else { "a procedure" };
                says(codes::SYMBOL, format!("is {}", kind(own)), kind(declared).to_owned())
            }
            Difference::ParameterCount => {
                let here = format!("has {}", count(own.parameters.len(), "parameter"));
                says(codes::TYPE, here, declared.parameters.len().to_string())
            }
            Difference::Parameter(at) => {
                let spell = |header: &Header| {
                    let parameter = &header.parameters[at];
                    let qualifier = if parameter.is_var { "var " } else { "" };
                    code(format!("{qualifier}{}", parameter.ty.source(self.rules)))
                };
                let here = format!("has {} as its {} parameter", spell(own), ordinal(at));
                says(codes::TYPE, here, spell(declared))
            }
            Difference::Result => {
                let here = format!("returns {}", self.quote(&own.result));
                says(codes::TYPE, here, self.quote(&declared.result))
            }
        }
    }
}

/// The types that a variable with an ambiguous value could be declared as.
fn candidates(found: &Ty, may_grow: bool) -> Vec<Ty> {
    let scalars = [Ty::Integer, Ty::Real, Ty::Boolean, Ty::Character];
    match found {
        _ if !found.is_vague() => vec![found.clone()],
        Ty::Tuple(_) => Vec::new(),
        Ty::Array(_, Size::Known(0)) if may_grow => scalars.map(|it| Ty::Vector(it.into())).into(),
        _ => scalars.map(|it| found.with_leaf(&it)).into(),
    }
}
