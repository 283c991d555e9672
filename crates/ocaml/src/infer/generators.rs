//! The typing rules of lexers and grammars. This file has productions, which both are made of.

mod interface;
mod lexers;
mod nonterminals;
mod symbols;

use surmise_unify::Term;

use super::inferrer::Inferrer;
use super::pat::{PatternContext, PatternVariable, PatternVariables};
use super::state::Expansiveness::{self, Expansive};
use super::state::open_variables;
use crate::hir::{Binding, ExprId, ExprKind, Production, Supplied};
use crate::standard::StandardModule;
use crate::types::predefined::{CHAR, INT, OPTION, STRING};
use crate::types::{Expected, GrammarTool, Role};

impl<'a> Inferrer<'a> {
    pub(super) fn productions(
        &mut self,
        expr: ExprId,
        productions: &'a [Production],
        expected: Expected,
    ) -> Expansiveness {
        let later = self.later_branch(expr, expected);
        let mut sound: Vec<_> = productions.iter().filter(|it| !it.is_broken).collect();
        if self.has_menhirs_order() {
            sound.reverse();
        }
        for (index, production) in sound.into_iter().enumerate() {
            self.production(production, if index == 0 { expected } else { later });
        }
        // A rule with a name chooses its own time for these.
        if !matches!(expected.role, Role::Action(_)) {
            self.broken_productions(expr, expected.ty);
        }
        Expansive
    }

    /// Whether rules are checked as Menhir has the compiler do: backwards by name, and each from its
    /// last production. The other tools go in source order.
    ///
    /// The order matters, since a type that is known by then can choose a constructor or a field.
    fn has_menhirs_order(&self) -> bool {
        match self.inputs.prelude().grammar.tool {
            GrammarTool::Menhir => true,
            GrammarTool::Yacc => false,
            GrammarTool::Either => self.body.host.as_ref().is_some_and(|it| it.needs_menhir()),
        }
    }

    /// Checks the half-typed productions of a rule of type `ty`, for the editor. Do this last, so that
    /// they see all that the others have decided.
    fn broken_productions(&mut self, rule: ExprId, ty: Term) {
        let ExprKind::Productions(productions) = &self.body.exprs[rule].kind else { return };
        for production in productions.iter().filter(|it| it.is_broken) {
            let own = self.table.variable();
            self.without_errors(|it| it.production(production, Role::Free.of(own)));
            self.table.taint(own);
            self.table.taint(ty);
        }
    }

    /// Runs `inside`, and withdraws the errors that it finds and the doubt that it raises.
    fn without_errors(&mut self, inside: impl FnOnce(&mut Self)) {
        let start = self.output.mark();
        let was_doubtful = self.definition.take_doubt();
        inside(self);
        self.output.rollback(start);
        self.definition.take_doubt();
        self.definition.doubt_if(was_doubtful);
    }

    /// Checks the action for each of its sequences, since their symbols may differ in type.
    fn production(&mut self, production: &'a Production, expected: Expected) {
        let checkpoint = self.checkpoint();
        let start = self.output.mark();
        let mut sequences = production.sequences.iter();
        let first = sequences.next().map(|it| self.sequence(it, production)).unwrap_or_default();
        let others: Vec<_> = sequences.map(|it| self.sequence(it, production)).collect();
        self.bind_variables(&first);
        self.check_argument(production.action, expected);
        self.return_to(checkpoint);

        let body = self.body;
        let name = |variable: &PatternVariable| body.defs[variable.def].word.name;
        for mut variables in others {
            for variable in &mut variables {
                let Some(original) =
                    first.iter().find(|it| name(it) == name(variable)).map(|it| it.def)
                else {
                    continue;
                };
                self.output.note(|notes| _ = notes.repeats.insert(variable.def, original));
                self.output.record(|record| record.repeats.push(variable.def));
                variable.def = original;
            }
            if !variables.is_empty()
                && variables.len() == first.len()
                && self.output.mark() == start
            {
                // The editor is shown the types of the first sequence.
                let shown = self.output.suspend_notes();
                self.bind_variables(&variables);
                self.check_argument(production.action, expected);
                self.return_to(checkpoint);
                self.output.resume_notes(shown);
            }
        }
    }

    /// The variables that a sequence of symbols binds.
    fn sequence(&mut self, bindings: &'a [Binding], production: &Production) -> PatternVariables {
        let mut variables = PatternVariables::new();
        for &Binding { pattern, value, .. } in bindings {
            let mut ty = self.infer(value).ty;
            // Half-typed code must not decide the type of another rule.
            if production.is_broken && !open_variables(&self.table, ty).is_empty() {
                ty = self.table.unknown();
            }
            variables.extend(self.pattern(
                pattern,
                Role::Matched(value).of(ty),
                PatternContext::UNSCOPED,
            ));
        }
        variables
    }

    pub(super) fn supplied(
        &mut self,
        expr: ExprId,
        supplied: Supplied,
        expected: Expected,
    ) -> Expansiveness {
        let ty = match supplied {
            Supplied::Lexeme { is_character, is_optional } => {
                let text = self.table.named(if is_character { CHAR } else { STRING }, &[]);
                if is_optional { self.table.named(OPTION, &[text]) } else { text }
            }
            Supplied::Position => self.lexing_type("position"),
            Supplied::Offset => self.table.named(INT, &[]),
            Supplied::Location => {
                let ends = [(); 2].map(|()| self.lexing_type("position"));
                self.table.tuple(&ends)
            }
            Supplied::Failure | Supplied::Unknown => self.table.unknown(),
        };
        self.produce(expr, ty, expected);
        Expansive
    }

    /// A type of the library's `Lexing`, whatever the header has opened.
    fn lexing_type(&mut self, name: &str) -> Term {
        let lexing = StandardModule::named("Lexing").map(|it| self.inputs.lookup().standard(it));
        match lexing.and_then(|it| it.module.type_at(name)) {
            Some(id) => self.table.named(id, &[]),
            None => self.table.unknown(),
        }
    }

    /// The type of a function with these parameters, none of which has a label.
    fn function_type(&mut self, parameters: &[Term], result: Term) -> Term {
        parameters
            .iter()
            .rfold(result, |result, &parameter| self.table.arrow(None, parameter, result))
    }
}
