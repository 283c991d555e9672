//! A grammar's rules.
//!
//! A plain nonterminal has one type. One with parameters is copied for each use, and so is
//! generalised as a function would be.

use std::cmp::Reverse;

use smallvec::SmallVec;
use surmise_unify::Term;

use crate::hir::{Nonterminal, Rules, TokenSymbol};
use crate::infer::inferrer::Inferrer;
use crate::infer::pat::{PatternVariable, PatternVariables};
use crate::types::predefined::UNIT;
use crate::types::{Entity, Entry, GrammarTool, Role, Site};

impl<'a> Inferrer<'a> {
    pub(in crate::infer) fn grammar_rules(&mut self, rules: &'a Rules) {
        self.table.enter();
        rules.other_types.iter().for_each(|&it| _ = self.annotation(it));
        let mut variables: PatternVariables =
            rules.nonterminals.iter().map(|it| self.declare_nonterminal(it)).collect();
        let mut in_order: Vec<_> = rules.nonterminals.iter().zip(&mut variables).collect();
        let plain = in_order.partition_point(|(rule, _)| !rule.parameters.is_empty());
        if self.has_menhirs_order() {
            in_order[plain..].sort_by_key(|(rule, _)| {
                (!rule.is_reachable, Reverse(self.body.name_of(rule.def)))
            });
        }
        for (rule, variable) in &mut in_order {
            self.definition
                .set_roots([rule.productions].into_iter().chain(rule.neighbours.iter().copied()));
            let build = &self.inputs.prelude().grammar;
            if rule.is_reachable || build.tool == GrammarTool::Yacc || !build.parts.is_empty() {
                self.nonterminal(rule, variable);
            } else {
                self.without_errors(|it| it.nonterminal(rule, variable));
            }
        }
        for (rule, variable) in &in_order[plain..] {
            self.broken_productions(rule.productions, variable.ty);
        }
        rules.mentions.iter().for_each(|&it| _ = self.find_symbol(it));
        self.table.leave();
        self.generalize_variables(&variables);
        for (rule, variable) in
            rules.nonterminals.iter().zip(variables).filter(|(it, _)| it.is_public)
        {
            self.publish(rule, variable.ty);
        }
    }

    /// Gives a token the type of what its constructor holds. The constructor must be in scope.
    pub(super) fn token_symbol(&mut self, token: &TokenSymbol) -> Vec<Entry> {
        let constructor = self.env.scope().bound_since(self.body.defs[token.def].word.name, 0);
        let entity = match constructor.map(|(_, found)| found.entity.clone()) {
            Some(Entity::Constructor(constructor)) => {
                self.table.enter();
                let payload =
                    self.table.instantiate_roots(&constructor.scheme, &[]).get(1).copied();
                let ty = payload.unwrap_or_else(|| self.table.named(UNIT, &[]));
                self.table.leave();
                Entity::Value(self.scheme_of(&[ty]), None)
            }
            _ => Entity::Unknown,
        };
        let origin = self.inputs.origin(token.def);
        let entries = [token.name].into_iter().chain(token.alias).map(|word| {
            self.env.scope_mut().bind(word, entity.clone(), origin);
            Entry { key: self.body.names[word.name].clone(), entity: entity.clone(), origin }
        });
        entries.collect()
    }

    /// Brings a nonterminal into scope. One with parameters is unknown until it has been checked.
    fn declare_nonterminal(&mut self, rule: &Nonterminal) -> PatternVariable {
        let ty = self.table.variable();
        if let Some(annotation) = rule.annotation {
            let written = self.annotation(annotation);
            self.require(Site::Def(rule.def), ty, Role::Annotation(annotation).of(written));
        }
        self.bind(
            rule.def,
            if rule.parameters.is_empty() { Entity::Local(ty) } else { Entity::Unknown },
        );
        PatternVariable { def: rule.def, ty }
    }

    fn nonterminal(&mut self, rule: &'a Nonterminal, variable: &mut PatternVariable) {
        if rule.parameters.is_empty() {
            self.check(rule.productions, Role::Action(rule.def).of(variable.ty));
            return self.output.note_variable(rule.def, variable.ty);
        }
        self.table.enter();
        let parameters =
            rule.parameters.iter().map(|&def| PatternVariable { def, ty: self.table.variable() });
        let parameters: PatternVariables = parameters.collect();
        let types: SmallVec<[Term; 4]> = parameters.iter().map(|it| it.ty).collect();
        let result = self.table.variable();
        variable.ty = self.function_type(&types, result);
        parameters
            .iter()
            .chain([&*variable])
            .for_each(|it| self.output.note_variable(it.def, it.ty));
        self.in_scope(|inferrer| {
            if rule.is_regular {
                inferrer.bind(rule.def, Entity::Local(variable.ty));
            }
            inferrer.bind_variables(&parameters);
            inferrer.check(rule.productions, Role::Action(rule.def).of(result));
            inferrer.broken_productions(rule.productions, result);
        });
        self.table.leave();
        self.generalize_variables(&[*variable]);
        self.bind(rule.def, Entity::Local(variable.ty));
    }

    /// Makes a `%public` rule a member, for the files that are merged with this one.
    fn publish(&mut self, rule: &Nonterminal, ty: Term) {
        self.table.enter();
        let roots = self.own_symbol_type(ty, rule.parameters.len());
        self.table.leave();
        // The type of a rule with an error is a guess, which must not cause errors in another file.
        let entity =
            match roots.filter(|_| !self.may_lack_equations() && !self.definition.is_doubtful()) {
                Some(roots) => Entity::Value(self.scheme_of(&roots), None),
                None => Entity::Unknown,
            };
        let key = self.body.names[self.body.defs[rule.def].word.name].clone();
        self.structure.add(Entry { key, entity, origin: self.inputs.origin(rule.def) });
    }
}
