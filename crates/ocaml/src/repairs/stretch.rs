//! An item together with the definitions above it that it uses, as one piece of code.
//!
//! A mistake in a declaration often shows only where the declaration is used. To try an edit there,
//! both must be inferred again, and the database has only their present text. So their texts are
//! joined inside `include struct ... end`, which is one item, and that is inferred in the place of
//! the first of them.

use std::ops::RangeInclusive;

use rustc_hash::FxHashSet;
use surmise_base::{Db, Item, Span};
use surmise_syntax::{TextRange, TextSize};

use super::subject::{Subject, with_parsed};
use crate::hir::{Blocks, Body, DefinitionKind, blocks, body_of, links};
use crate::infer::Job;
use crate::syntax::Kind;

/// The failing phrase has at most so many bytes, and so have all the others together.
const MAX_BYTES: usize = 3_000;

/// Only so many phrases above the item are looked at.
const MAX_ABOVE: usize = 60;

/// Only so many phrases below the item are searched for other uses of a suspected definition.
const MAX_BELOW: usize = 12;

/// Some phrases of one structure, joined into the text of one item.
pub(crate) struct Stretch {
    text: String,
    /// In source order.
    pieces: Vec<Piece>,
    /// Where the phrase with the error is in the text.
    failing: TextRange,
}

/// Where an item's text is in a stretch.
struct Piece {
    item: Item,
    range: TextRange,
}

/// How far up a stretch reaches.
#[derive(Clone, Copy)]
pub(crate) enum Reach<'a> {
    /// It starts at the first of these definitions, and takes in their other users too.
    Definitions(&'a [Item]),
    /// It takes all that the item uses, directly or not.
    Everything,
}

/// The positions of one item, or of a whole module from its header to its `end`.
type Phrase = RangeInclusive<usize>;

/// The phrases of the structure that the failing one is in.
struct Siblings<'a> {
    db: &'a dyn Db,
    items: &'a [Item],
    blocks: &'a Blocks,
    /// The header of that structure, unless it is the file's top level.
    header: Option<Item>,
}

impl<'a> Siblings<'a> {
    fn of(db: &'a dyn Db, item: Item) -> Siblings<'a> {
        let blocks = blocks(db, item.file(db));
        // An `end` belongs to the phrase that its header starts.
        let first = links(db, item).closes.unwrap_or(item);
        Siblings {
            db,
            items: item.file(db).items(db),
            blocks,
            header: blocks.context(first).header,
        }
    }

    /// The phrase that holds an item, unless the item is outside the structure.
    fn phrase_of(&self, item: Item) -> Option<Phrase> {
        let mut outward = [item].into_iter().chain(self.blocks.headers_around(item));
        let first = outward.find(|&it| self.blocks.context(it).header == self.header)?;
        let is_own_end = self.header.is_some() && self.blocks.block(self.header).end == Some(first);
        let last = self.blocks.block(Some(first)).end.unwrap_or(first);
        (!is_own_end).then_some(first.position(self.db)?..=last.position(self.db)?)
    }

    fn above(&self, phrase: &Phrase) -> Option<Phrase> {
        self.phrase_of(self.items[phrase.start().checked_sub(1)?])
    }

    fn below(&self, phrase: &Phrase) -> Option<Phrase> {
        self.phrase_of(*self.items.get(phrase.end() + 1)?)
    }

    /// The starts of the phrases that declare the names which this one mentions.
    fn used_by(&self, phrase: &Phrase) -> Vec<usize> {
        let declarers = self.items[phrase.clone()].iter().flat_map(|&item| {
            let links = links(self.db, item);
            body_of(self.db, item).names.iter().flat_map(|(name, _)| links.declarers(name))
        });
        declarers.filter_map(|it| Some(*self.phrase_of(it.item)?.start())).collect()
    }

    fn bytes(&self, phrase: &Phrase) -> usize {
        let length = |it: &Item| usize::from(it.syntax::<Kind>(self.db).range().len());
        self.items[phrase.clone()].iter().take(MAX_BYTES).map(length).sum()
    }

    /// The phrases from `last` up to `top` that the failing one needs, or that use a suspected one,
    /// in source order. It stops short at the limit on bytes, and at a syntax error.
    fn choose(
        &self,
        failing: &Phrase,
        last: Phrase,
        top: usize,
        suspected: &[usize],
    ) -> Vec<Phrase> {
        let mut needed = FxHashSet::default();
        let mut chosen = Vec::new();
        let mut bytes = 0;
        let upward = std::iter::successors(Some(last), |it| self.above(it));
        for phrase in upward.take(MAX_BELOW + MAX_ABOVE).take_while(|it| *it.start() >= top) {
            let is_failing = phrase == *failing;
            let is_small = self.bytes(&phrase) <= MAX_BYTES;
            let is_broken = || self.items[phrase.clone()].iter().any(|it| it.is_broken(self.db));
            let is_needed = is_failing
                || needed.contains(phrase.start())
                || !chosen.is_empty() && opens(body_of(self.db, self.items[*phrase.start()]));
            let is_user = || {
                !suspected.is_empty()
                    && is_small
                    && !is_broken()
                    && self.used_by(&phrase).iter().any(|it| suspected.contains(it))
            };
            if !is_needed && !is_user() {
                continue;
            }
            bytes += if is_failing { 0 } else { self.bytes(&phrase) };
            if bytes > MAX_BYTES || !is_small || is_broken() {
                break;
            }
            needed.extend(self.used_by(&phrase));
            chosen.push(phrase);
        }
        chosen.reverse();
        chosen
    }
}

/// Whether the item brings names into scope that no link leads to.
fn opens(body: &Body) -> bool {
    let kind = body.definition.as_ref().map(|it| &it.kind);
    matches!(kind, Some(DefinitionKind::Open(_) | DefinitionKind::Include(_)))
}

impl Stretch {
    /// The stretch for an item that has an error. It is `None` if that would be too long, or would
    /// hold none of the definitions that are asked for.
    pub(crate) fn around(db: &dyn Db, item: Item, reach: Reach<'_>) -> Option<Stretch> {
        let siblings = Siblings::of(db, item);
        let failing = siblings.phrase_of(item)?;
        let phrases = match reach {
            Reach::Everything => siblings.choose(&failing, failing.clone(), 0, &[]),
            Reach::Definitions(items) => {
                let starts = items.iter().filter_map(|&it| Some(*siblings.phrase_of(it)?.start()));
                let suspected: Vec<_> = starts.filter(|it| it < failing.start()).collect();
                let top = *suspected.iter().min()?;
                let downward =
                    std::iter::successors(Some(failing.clone()), |it| siblings.below(it));
                let last = downward.take(MAX_BELOW + 1).last()?;
                let whole = siblings.choose(&failing, last, top, &suspected);
                // The other users are the first to go when there is no room.
                match whole.first().is_some_and(|it| *it.start() == top) {
                    true => whole,
                    false => siblings.choose(&failing, failing.clone(), top, &[]),
                }
            }
        };
        phrases.contains(&failing).then(|| Stretch::join(&siblings, &phrases, &failing))
    }

    fn join(siblings: &Siblings<'_>, phrases: &[Phrase], failing: &Phrase) -> Stretch {
        let db = siblings.db;
        let mut text = String::from("include struct");
        let mut pieces = Vec::new();
        let mut failing_range = TextRange::default();
        for phrase in phrases {
            let start = TextSize::of(&text);
            for &item in &siblings.items[phrase.clone()] {
                text.push('\n');
                text.push_str(&" ".repeat(item.indent(db).unwrap_or(0).min(80) as usize));
                let own = item.syntax::<Kind>(db).text();
                let range = TextRange::at(TextSize::of(&text), TextSize::of(own.as_str()));
                pieces.push(Piece { item, range });
                text.push_str(&own);
            }
            if phrase == failing {
                failing_range = TextRange::new(start, TextSize::of(&text));
            }
            text.push_str("\n;;");
        }
        text.push_str("\nend");
        Stretch { text, pieces, failing: failing_range }
    }

    /// Where the phrase with the error is.
    pub(crate) fn failing(&self) -> TextRange {
        self.failing
    }

    /// All that comes before the phrase with the error.
    pub(crate) fn above(&self) -> TextRange {
        TextRange::up_to(self.failing.start())
    }

    /// Whether it holds more than the one item.
    pub(crate) fn has_several_items(&self) -> bool {
        self.pieces.len() > 1
    }

    /// Whether it holds a module that is given a signature.
    pub(crate) fn has_sealed_module(&self, db: &dyn Db) -> bool {
        self.pieces.iter().any(|it| body_of(db, it.item).seal().is_some())
    }

    /// The place in the file's own items that a range stands for, unless it crosses from one to another.
    pub(crate) fn span(&self, range: TextRange) -> Option<Span> {
        let piece = self.pieces.iter().find(|it| it.range.contains_range(range))?;
        Some(piece.item.span(range - piece.range.start()))
    }

    /// Where an item's text is, if the stretch holds it.
    pub(crate) fn range_of(&self, item: Item) -> Option<TextRange> {
        self.pieces.iter().find(|it| it.item == item).map(|it| it.range)
    }

    /// Lowers the stretch, and hands it to `read`. `job` is that of any item of the file.
    pub(crate) fn with_subject<T>(
        &self,
        job: Job<'_>,
        read: impl FnOnce(Subject<'_>) -> Option<T>,
    ) -> Option<T> {
        with_parsed(Job { item: self.pieces.first()?.item, ..job }, &self.text, read)?
    }
}
