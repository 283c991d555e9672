//! The type of a use of a token or a nonterminal.

use smallvec::SmallVec;
use surmise_unify::{Term, View};

use crate::hir::{ExprId, LibraryRule, SymbolUse, Word};
use crate::infer::env::Found;
use crate::infer::inferrer::Inferrer;
use crate::infer::state::Expansiveness::{self, Expansive};
use crate::types::predefined::{BOOL, LIST, OPTION, UNIT};
use crate::types::{Entity, Expected, Head, Role};

/// The types of a symbol's parameters, and then that of its value.
type SymbolType = SmallVec<[Term; 4]>;

impl<'a> Inferrer<'a> {
    pub(in crate::infer) fn symbol(
        &mut self,
        expr: ExprId,
        symbol: &'a SymbolUse,
        expected: Expected,
    ) -> Expansiveness {
        let arity = symbol.arguments.len();
        let ty = match self.find_symbol(symbol.name) {
            _ if symbol.is_higher_order => None,
            Some(Entity::Local(general)) => self.own_symbol_type(general, arity),
            Some(Entity::Value(scheme, _)) => Some(self.table.instantiate_roots(&scheme, &[])),
            Some(_) => None,
            None => LibraryRule::named(self.body.text(symbol.name))
                .map(|(rule, _)| self.library_type(rule, arity)),
        };
        let Some((&result, parameters)) =
            ty.as_ref().filter(|it| it.len() == arity + 1).and_then(|it| it.split_last())
        else {
            // An argument keeps its own type, whatever the rule that takes it may do.
            symbol.arguments.iter().for_each(|&it| _ = self.infer(it));
            return self.give_up(expr, [], expected);
        };
        for (&argument, &parameter) in symbol.arguments.iter().zip(parameters) {
            self.check(argument, Role::Free.of(parameter));
        }
        self.produce(expr, result, expected);
        Expansive
    }

    /// What a symbol means in this file or in one that is merged with it. The use is noted.
    pub(super) fn find_symbol(&mut self, word: Word) -> Option<Entity> {
        let own = self.env.scope().bound_since(word.name, 0).map(|(_, found)| found.clone());
        let found = own.or_else(|| {
            let db = self.inputs.db()?;
            let mut items = self.inputs.prelude().grammar.parts.iter().filter_map(|it| it.item);
            let entry = items.find_map(|it| {
                self.inputs.lookup().exports(db, it).members.get(&self.body.names[word.name])
            })?;
            Some(Found { entity: entry.entity.clone(), origin: entry.origin })
        })?;
        self.note_use(word, &found);
        Some(found.entity)
    }

    /// A rule with parameters has the type of a function.
    pub(super) fn own_symbol_type(&mut self, general: Term, arity: usize) -> Option<SymbolType> {
        let mut rest = self.table.instantiate(general);
        let mut parts = SymbolType::new();
        for _ in 0..arity {
            let View::Apply(Head::Arrow(_), &[parameter, result]) = self.table.view(rest) else {
                return None;
            };
            parts.push(parameter);
            rest = result;
        }
        parts.push(rest);
        Some(parts)
    }

    fn library_type(&mut self, rule: LibraryRule, arity: usize) -> SymbolType {
        let table = &mut self.table;
        let mut parts: SymbolType = (0..arity).map(|_| table.variable()).collect();
        let result = match rule {
            LibraryRule::Unit => table.named(UNIT, &[]),
            LibraryRule::Bool => table.named(BOOL, &[]),
            LibraryRule::Argument(index) => parts[index],
            LibraryRule::List(index) => table.named(LIST, &[parts[index]]),
            LibraryRule::Option => table.named(OPTION, &parts),
            LibraryRule::Pair => table.tuple(&[parts[0], parts[arity - 1]]),
            LibraryRule::SameList | LibraryRule::Flattened => {
                let list = table.named(LIST, &parts[..1]);
                let argument =
                    if rule == LibraryRule::Flattened { table.named(LIST, &[list]) } else { list };
                parts.fill(argument);
                list
            }
        };
        parts.push(result);
        parts
    }
}
