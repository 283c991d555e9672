//! The top level: globals, `main`, prototypes, and returning on every path.

use std::sync::Arc;

use surmise_syntax::TextRange;

use super::fault::{DeclarationFault, Difference, StatementFault};
use super::{Header, Inferrer, Parameter, Size, Ty, Within};
use crate::hir::{DeclId, Def, Qualifier, Routine, Stmt, StmtKind};

impl Inferrer<'_> {
    pub(super) fn check_global(&mut self, statement: &Stmt) {
        let is_broken = self.item.is_broken(self.db);
        if !matches!(statement.kind, StmtKind::Declare { .. } | StmtKind::Alias(..)) {
            if !is_broken {
                self.fail(statement.range, StatementFault::AtTopLevel);
            }
            return;
        }
        self.within = Within::Global;
        let StmtKind::Declare { name: Some(id), value, .. } = statement.kind else { return };
        let declaration = &self.body.declarations[id];
        let fault = match declaration.qualifier {
            _ if is_broken => return,
            Some(Qualifier::Var) => DeclarationFault::MutableGlobal(id),
            None if self.rules.mutable_by_default => DeclarationFault::MutableGlobal(id),
            _ if value.is_some() || declaration.annotation.is_none() => return,
            _ => DeclarationFault::GlobalWithoutValue(id),
        };
        self.fail(declaration.range, fault);
    }

    pub(super) fn check_routine(&mut self, id: DeclId, routine: &Routine, header: &Header) {
        let declaration = &self.body.declarations[id];
        let returns_integer = matches!(header.result, Ty::Integer | Ty::Error);
        let suits_main = !header.is_function && header.parameters.is_empty() && returns_integer;
        if declaration.name == "main" && !suits_main && !header.is_garbled {
            self.fail(declaration.range, DeclarationFault::MainSignature);
        }
        if self.links.lacks_definition {
            self.fail(declaration.range, DeclarationFault::NeverDefined(id));
        }
        let Some(body) = routine.body.as_ref().filter(|_| routine.result.is_some()) else { return };
        if !always_returns(body) && !self.item.is_broken(self.db) {
            match self.line_that_takes_return(body) {
                Some(line) => self.fail(line, DeclarationFault::TakesReturn(id)),
                None => self.fail(declaration.range, DeclarationFault::MayNotReturn(id)),
            };
        }
    }

    /// An `if` or a loop that ends a routine, and has as its body what is laid out as the routine's own `return`.
    fn line_that_takes_return(&self, body: &Stmt) -> Option<TextRange> {
        let StmtKind::Block(statements) = &body.kind else { return None };
        let last = statements.last()?;
        let (StmtKind::If(_, inner, None) | StmtKind::Loop { body: inner, .. }) = &last.kind else {
            return None;
        };
        self.body.run_on_line(last.range.start()).filter(|_| always_returns(inner))
    }

    pub(super) fn check_against_prototype(
        &mut self,
        routine: DeclId,
        own: &Header,
        prototype: Def,
        declared: Arc<Header>,
    ) {
        if let Some(difference) = first_difference(own, &declared) {
            let fault =
                DeclarationFault::UnlikePrototype { routine, prototype, declared, difference };
            self.fail(self.body.declarations[routine].range, fault);
        }
    }
}

fn first_difference(own: &Header, prototype: &Header) -> Option<Difference> {
    let sizes_agree = |a: Size, b: Size| a == b || a == Size::Unknown || b == Size::Unknown;
    let differ = |(a, b): (&Parameter, &Parameter)| {
        a.is_var != b.is_var || !a.ty.is_same(&b.ty, sizes_agree)
    };
    if own.is_garbled || prototype.is_garbled {
        None
    } else if own.is_function != prototype.is_function {
        Some(Difference::Keyword)
    } else if own.parameters.len() != prototype.parameters.len() {
        Some(Difference::ParameterCount)
    } else if let Some(at) = own.parameters.iter().zip(&prototype.parameters).position(differ) {
        Some(Difference::Parameter(at))
    } else {
        (!own.result.is_same(&prototype.result, sizes_agree)).then_some(Difference::Result)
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
