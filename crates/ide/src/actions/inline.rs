//! Putting a variable's value in the place of each of its uses.

use surmise_base::assist::anatomy::{Impact, Variable};
use surmise_base::assist::{Assist, AssistKind};
use surmise_base::words::code;
use surmise_base::{Reference, Scope, Shorthand};
use surmise_syntax::{TextRange, TokenClass};

use super::dissection::Dissection;

impl Dissection<'_> {
    /// For the variable whose declaration or use is selected.
    pub(super) fn inlining(&self, selection: TextRange) -> Option<Assist> {
        let named = self.analysis.name_at(selection.start() + self.start)?;
        let (item, symbol) = named.symbol.filter(|_| named.range.contains_range(selection))?;
        let variable = self
            .anatomy
            .variables
            .iter()
            .find(|it| item == self.item && it.name == symbol.range)?;
        let value = self.find(variable.value)?;
        let references = self.analysis.facts(item).references.iter();
        let uses = references.filter(|it| it.target == Some(item.span(symbol.range)));
        let uses = uses.map(|it| {
            Some((
                it,
                self.anatomy
                    .pieces
                    .iter()
                    .rposition(|piece| piece.range == it.range && !it.is_write)?,
            ))
        });
        let uses: Vec<(&Reference, usize)> = uses.collect::<Option<_>>()?;
        let places: Vec<_> = uses.iter().map(|&(_, place)| place).collect();
        let loses_comment = variable.removal.iter().any(|(range, _)| {
            self.has_token(*range, TokenClass::Comment, |it| !variable.value.contains_range(it))
        });
        if uses.is_empty()
            || loses_comment
            || !self.keeps_its_effect(variable, value, &places)
            || places.iter().any(|&it| self.captures(variable, it))
        {
            return None;
        }
        let removal = variable.removal.iter().map(|(range, text)| self.edit(*range, text.clone()));
        let replacement = |&(reference, place): &(&Reference, usize)| {
            let place = self.piece(place);
            let text = self.indented(variable.value, self.indent(place.range.start()));
            let is_loose = self.piece(value).level < place.needs && place.outer == place.range;
            let text = if is_loose { format!("({text})") } else { text };
            match &reference.shorthand {
                Some(Shorthand { before, after, range }) => {
                    self.edit(*range, format!("{before}{text}{after}"))
                }
                None => self.edit(place.range, self.apart(place.range, &text)),
            }
        };
        let mut edits: Vec<_> = removal.chain(uses.iter().map(replacement)).collect();
        edits.sort_by_key(|it| (it.place.start(), it.place.end()));
        Some(Assist {
            kind: AssistKind::Inline,
            title: format!("Inline {}", code(&symbol.name)),
            edits,
        })
    }

    /// Whether the value does the same at these places as where it is bound.
    fn keeps_its_effect(&self, variable: &Variable, value: usize, places: &[usize]) -> bool {
        let impact = self.impact(value);
        let Some(body) = variable.body.and_then(|it| self.find(it)) else {
            return impact == Impact::None;
        };
        let is_delayed = |&place: &usize| {
            let around = self.outwards(place).skip(1).take_while(|&it| it >= body);
            { around }.any(|it| self.piece(it).is_inert)
        };
        match (impact, places) {
            (Impact::None, _) => true,
            (_, &[only]) if self.can_cross(only, body, impact) => true,
            (Impact::Reads, _) => {
                self.impact(body) < Impact::Acts && !places.iter().any(is_delayed)
            }
            (Impact::Acts, _) => false,
        }
    }

    /// Whether a name in the value would mean something else at a place.
    fn captures(&self, variable: &Variable, place: usize) -> bool {
        let (bound, used) = (variable.value.start(), self.piece(place).range.start());
        let symbols =
            self.analysis.facts(self.item).symbols.iter().filter(|it| it.range != variable.name);
        let mut later = symbols.filter(|it| match it.scope {
            Scope::Local(range) => {
                range.contains_inclusive(used) && !range.contains_inclusive(bound)
            }
            Scope::From(start) | Scope::Through(start, _) => bound < start && start <= used,
            Scope::File | Scope::Member => false,
        });
        let names: Vec<_> = self.references(variable.value).map(|it| self.text(it.range)).collect();
        let mut around = self
            .outwards(place)
            .map(|it| self.piece(it))
            .take_while(|it| !it.range.contains(bound));
        later.any(|it| names.contains(&it.name.as_str()))
            || !names.is_empty() && around.any(|it| it.changes_scope)
    }
}
