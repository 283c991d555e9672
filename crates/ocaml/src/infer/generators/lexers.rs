//! A lexer's rules, which are one recursive group of functions.

use smallvec::SmallVec;
use surmise_unify::Term;

use crate::hir::{ExprId, Lexer, LexerRule};
use crate::infer::inferrer::Inferrer;
use crate::infer::pat::{PatternVariable, PatternVariables};
use crate::types::Role;

/// A rule's type, in its parts.
struct RuleType {
    /// Its own parameters, and then `lexbuf`.
    parameters: PatternVariables,
    result: Term,
}

impl<'a> Inferrer<'a> {
    /// Checks the rules, brings them into scope, and returns them.
    pub(in crate::infer) fn lexer(&mut self, lexer: &'a Lexer) -> PatternVariables {
        let refilled = lexer.refill.map(|it| self.refill_result(it));
        self.table.enter();
        let mut rules = PatternVariables::new();
        let types: Vec<_> =
            lexer.rules.iter().map(|it| self.rule_type(it, refilled, &mut rules)).collect();
        self.bind_variables(&rules);
        for (rule, RuleType { parameters, result }) in lexer.rules.iter().zip(types) {
            let others = lexer.rules.iter().map(|it| it.clauses).filter(|&it| it != rule.clauses);
            self.definition
                .set_roots([rule.clauses].into_iter().chain(others.take(MAX_OTHER_RULES)));
            self.in_scope(|inferrer| {
                inferrer.bind_variables(&parameters);
                inferrer.check(rule.clauses, Role::Action(rule.def).of(result));
                inferrer.broken_productions(rule.clauses, result);
            });
        }
        self.table.leave();
        self.generalize_variables(&rules);
        rules
    }

    /// Checks the handler of `refill`, and returns the general type that it allows the rules to give.
    fn refill_result(&mut self, handler: ExprId) -> Term {
        self.definition.set_roots([handler]);
        self.table.enter();
        let result = self.table.variable();
        let buffer = self.lexing_type("lexbuf");
        let rule = self.function_type(&[buffer], result);
        let ty = self.function_type(&[rule], rule);
        self.check(handler, Role::Free.of(ty));
        self.table.leave();
        self.spread_unknowns([result]);
        self.table.generalize(result);
        result
    }

    /// Gives a rule its type, and adds it to `rules`.
    fn rule_type(
        &mut self,
        rule: &LexerRule,
        refilled: Option<Term>,
        rules: &mut PatternVariables,
    ) -> RuleType {
        let own =
            rule.parameters.iter().map(|&def| PatternVariable { def, ty: self.table.variable() });
        let mut parameters: PatternVariables = own.collect();
        parameters.push(PatternVariable { def: rule.buffer, ty: self.lexing_type("lexbuf") });
        let result = match refilled {
            Some(general) => self.table.instantiate(general),
            None => self.table.variable(),
        };
        let types: SmallVec<[Term; 4]> = parameters.iter().map(|it| it.ty).collect();
        let whole = PatternVariable { def: rule.def, ty: self.function_type(&types, result) };
        parameters.iter().chain([&whole]).for_each(|it| self.output.note_variable(it.def, it.ty));
        rules.push(whole);
        RuleType { parameters, result }
    }
}

/// Blame looks into at most so many rules besides the failing one.
const MAX_OTHER_RULES: usize = 6;
