//! The words that stand for two names, and how a rename of either spells them out.

use rustc_hash::FxHashMap;
use surmise_base::{Shorthand, SymbolKind};
use surmise_syntax::{Element, TextRange};

use crate::hir::{ExprKind, Pun, Word};
use crate::solution::Solution;
use crate::syntax::Kind;

/// Which of a shorthand's two names is renamed.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Half {
    /// The field of `{ x }`.
    Field,
    /// The variable that it declares, if any.
    Declared,
    /// The variable whose value it takes.
    Used,
}

#[derive(Clone, Copy)]
enum Form {
    /// `{ x }` or `{ x : t }`, with the range of all that.
    Field(TextRange),
    Label,
    /// `~(x : t)` or `?(x = e)`, with the range from its `(` to the end of the name.
    EnclosedLabel(TextRange),
    /// `let* x in`
    Binding,
}

/// An item's shorthands, by the ranges of their words.
pub(crate) struct Shorthands<'a> {
    solution: Solution<'a>,
    forms: FxHashMap<TextRange, Form>,
}

impl<'a> Shorthands<'a> {
    pub(crate) fn of(solution: Solution<'a>) -> Shorthands<'a> {
        let Solution { db, item, body, .. } = solution;
        let declared = body.defs.values().filter_map(|it| Some((it.word.range, it.pun?)));
        let mut puns: FxHashMap<_, _> = declared.collect();
        let mut forms = FxHashMap::default();
        for expr in body.exprs.values() {
            match &expr.kind {
                ExprKind::Variable(path, Some(pun)) => _ = puns.insert(path.last.range, *pun),
                ExprKind::LetOperator(bindings, _) => {
                    let ranges = bindings.iter().map(|(_, it)| {
                        [body.patterns[it.pattern].range, body.exprs[it.value].range]
                    });
                    forms.extend(
                        ranges.filter(|[a, b]| a == b).map(|[word, _]| (word, Form::Binding)),
                    );
                }
                // In `{< x >}`, both names are the one instance variable.
                ExprKind::Override(fields) => {
                    let is_own = |word: Word| {
                        solution.use_of(word).and_then(|it| it.origin?.def_in(item, body))
                    };
                    let variables = fields.iter().filter(|(word, _)| {
                        is_own(*word).is_some_and(|it| body.defs[it].kind == SymbolKind::Attribute)
                    });
                    variables.for_each(|(word, _)| _ = puns.remove(&word.range));
                }
                _ => {}
            }
        }
        let form =
            |(word, pun)| (word, if pun == Pun::Field { Form::Field(word) } else { Form::Label });
        forms.extend(puns.iter().map(|(&word, &pun)| form((word, pun))));
        // Only the syntax has the rest of the longer forms.
        let nodes = item.syntax::<Kind>(db).descendants().take_while(|_| !puns.is_empty());
        for node in
            nodes.filter_map(|it| if let Element::Node(node) = it { Some(node) } else { None })
        {
            let word = node
                .token(Kind::Ident)
                .map(|it| it.range())
                .or(node.child(Kind::Variable).map(|it| it.range()));
            let Some((word, &pun)) = word.and_then(|it| Some((it, puns.get(&it)?))) else {
                continue;
            };
            match (pun, node.kind(), node.token(Kind::LParen)) {
                (Pun::Field, Kind::RecordField, _) => {
                    _ = forms.insert(word, Form::Field(word.cover_offset(node.range().end())))
                }
                (Pun::EnclosedLabel, _, Some(opener)) => {
                    _ = forms.insert(word, Form::EnclosedLabel(word.cover(opener.range())))
                }
                _ => {}
            }
        }
        Shorthands { solution, forms }
    }

    /// What a rename must write at a word, so that the shorthand's other name stays as it is.
    pub(crate) fn at(&self, word: TextRange, half: Half) -> Option<Shorthand> {
        let form = *self.forms.get(&word)?;
        let text = |range| self.solution.item.source(self.solution.db, range);
        let name = text(word);
        let (before, after, range) = match (form, half) {
            (Form::Field(whole), Half::Field) => {
                (String::new(), format!("{} = {name}", &text(whole)[name.len()..]), whole)
            }
            (Form::Field(whole), _) => (format!("{} = ", text(whole)), String::new(), whole),
            (Form::Label, _) => (format!("{name}:"), String::new(), word),
            (Form::EnclosedLabel(start), _) => (format!("{name}:("), String::new(), start),
            (Form::Binding, Half::Declared) => (String::new(), format!(" = {name}"), word),
            (Form::Binding, _) => (format!("{name} = "), String::new(), word),
        };
        Some(Shorthand { before, after, range })
    }
}
