//! An item's [`Anatomy`] as a tree, and what evaluating each of its pieces may do.

use rustc_hash::FxHashSet;
use surmise_base::assist::anatomy::{Anatomy, Effect, Impact, Piece, Timing};
use surmise_base::{Edit, Item, Reference, Span};
use surmise_syntax::{TextRange, TextSize, TokenClass};

use crate::Analysis;

/// A piece that reaches more functions than this is taken to act.
const MAX_FUNCTIONS: usize = 100;

/// Its ranges count from the start of the item, and a piece goes by its index.
pub(super) struct Dissection<'a> {
    pub(super) analysis: &'a Analysis,
    pub(super) item: Item,
    pub(super) start: TextSize,
    /// Each piece is followed by those inside it.
    pub(super) anatomy: Anatomy,
    parents: Vec<Option<usize>>,
}

impl<'a> Dissection<'a> {
    pub(super) fn new(analysis: &'a Analysis, item: Item) -> Option<Dissection<'a>> {
        let db = &analysis.db;
        analysis.infer(item.file(db));
        let refactoring = analysis.inferred().refactoring().filter(|_| !item.is_broken(db))?;
        let mut anatomy = refactoring.anatomy(db, item);
        anatomy.pieces.reverse();
        anatomy.pieces.sort_by_key(|it| (it.range.start(), std::cmp::Reverse(it.range.end())));
        let mut open: Vec<usize> = Vec::new();
        let mut parents = Vec::new();
        for (index, piece) in anatomy.pieces.iter().enumerate() {
            while open.pop_if(|it| !anatomy.pieces[*it].range.contains_range(piece.range)).is_some()
            {
            }
            parents.push(open.last().copied());
            open.push(index);
        }
        Some(Dissection { analysis, item, start: item.start(db), anatomy, parents })
    }

    pub(super) fn piece(&self, index: usize) -> &Piece {
        &self.anatomy.pieces[index]
    }

    /// The outermost piece that has this range.
    pub(super) fn find(&self, range: TextRange) -> Option<usize> {
        self.anatomy.pieces.iter().position(|it| it.range == range)
    }

    /// A piece and those around it, innermost first.
    pub(super) fn outwards(&self, index: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(index), |&it| self.parents[it])
    }

    /// A piece and those inside it.
    pub(super) fn within(&self, index: usize) -> std::ops::Range<usize> {
        let inside =
            self.parents[index + 1..].iter().take_while(|it| it.is_some_and(|it| it >= index));
        index..index + 1 + inside.count()
    }

    pub(super) fn text(&self, range: TextRange) -> &'a str {
        self.analysis.source(range + self.start)
    }

    pub(super) fn edit(&self, range: TextRange, text: impl Into<String>) -> Edit<TextRange> {
        Edit { place: range + self.start, text: text.into() }
    }

    /// The text to put in the place of a range, set apart from any word that it would touch.
    pub(super) fn apart(&self, range: TextRange, text: &str) -> String {
        let is_wordy = |it: char| it.is_alphanumeric() || it == '_' || it == '\'';
        let file = self.analysis.text();
        let (before, after) = (
            &file[TextRange::up_to(range.start() + self.start)],
            &file[TextRange::new(range.end() + self.start, file.end())],
        );
        let space = |touches| if touches { " " } else { "" };
        format!(
            "{}{text}{}",
            space(before.ends_with(is_wordy) && text.starts_with(is_wordy)),
            space(after.starts_with(is_wordy) && text.ends_with(is_wordy))
        )
    }

    /// The uses of names in a range.
    pub(super) fn references(
        &self,
        range: TextRange,
    ) -> impl Iterator<Item = &'a Reference> + use<'a> {
        let all = self.analysis.facts(self.item).references.iter();
        all.filter(move |it| range.contains_range(it.range) && !it.range.is_empty())
    }

    /// The text of the line up to an offset.
    pub(super) fn line_before(&self, offset: TextSize) -> &'a str {
        let (text, offset) = (self.analysis.text(), offset + self.start);
        let line = text.line_range(text.line_of(offset)).unwrap_or_default();
        self.analysis.source(TextRange::new(line.start().min(offset), offset))
    }

    /// The blanks at the start of the line that holds an offset.
    pub(super) fn indent(&self, offset: TextSize) -> &'a str {
        let line = self.line_before(offset);
        &line[..line.len() - line.trim_start().len()]
    }

    /// Whether the range holds a token of this class for which the test holds.
    pub(super) fn has_token(
        &self,
        range: TextRange,
        class: TokenClass,
        test: impl Fn(TextRange) -> bool,
    ) -> bool {
        let tokens = self.analysis.tree().tokens_from(range.start() + self.start);
        let mut inside = tokens.take_while(|it| it.range().end() <= range.end() + self.start);
        inside.any(|it| {
            self.analysis.class(it.kind()) == class
                && it.range().checked_sub(self.start).is_some_and(&test)
        })
    }

    /// The text of a range, with its later lines moved as if its first had this indentation.
    pub(super) fn indented(&self, range: TextRange, indent: &str) -> String {
        let text = self.text(range).replace("\r\n", "\n");
        // The blanks in a string are part of its value.
        if self.has_token(range, TokenClass::String, |it| self.text(it).contains('\n')) {
            return text;
        }
        text.replace(&format!("\n{}", self.indent(range.start())), &format!("\n{indent}"))
    }

    /// What evaluating a piece may do.
    pub(super) fn impact(&self, index: usize) -> Impact {
        match self.piece(index).is_inert {
            true => Impact::None,
            false => self.latent(index, &mut FxHashSet::default()),
        }
    }

    /// What a piece may do if every function in it is called. Those that are `seen` count elsewhere.
    fn latent(&self, index: usize, seen: &mut FxHashSet<Span>) -> Impact {
        let mut worst = Impact::None;
        for inner in self.within(index) {
            worst = worst.max(match self.piece(inner).effect {
                Effect::Own(impact) => impact,
                Effect::Of(function) if !seen.insert(function) => Impact::None,
                Effect::Of(_) if seen.len() > MAX_FUNCTIONS => Impact::Acts,
                Effect::Of(function) => self.of_function(function, seen).unwrap_or(Impact::Acts),
            });
            if worst == Impact::Acts {
                break;
            }
        }
        worst
    }

    fn of_function(&self, name: Span, seen: &mut FxHashSet<Span>) -> Option<Impact> {
        let other;
        let home = match name.item? {
            item if item == self.item => self,
            item => {
                other = Dissection::new(self.analysis, item)?;
                &other
            }
        };
        let &[_, body] = home.anatomy.functions.iter().find(|[own, _]| *own == name.range)?;
        Some(home.latent(home.find(body)?, seen))
    }

    /// Whether code with this impact does the same in the place of a piece as just before `outer`.
    pub(super) fn can_cross(&self, index: usize, outer: usize, impact: Impact) -> bool {
        self.outwards(index).take_while(|&it| it != outer).all(|step| {
            let is_rival = |&other: &usize| {
                other != step
                    && self.parents[other] == self.parents[step]
                    && self.piece(other).timing == Timing::Eager
                    && (other < step || !self.anatomy.is_ordered)
            };
            let mut rivals = self.within(outer).filter(is_rival);
            self.piece(step).timing == Timing::Eager
                && (impact == Impact::None
                    || rivals.all(|it| !impact.clashes_with(self.impact(it))))
        })
    }
}
