//! Giving an error the hint of the habit that is behind it, without a search.

use surmise_base::repair::{Candidate, apply_edits};
use surmise_base::{Confidence, Edit, codes};
use surmise_syntax::TextRange;

use super::habits;
use super::neighbourhood::Neighbourhood;
use crate::{Analysis, Place, Problem};

/// Lessons are looked for after every edit, so only for a file's first errors, and in items of a
/// usual size.
pub(super) const MAX_ERRORS: usize = 10;
pub(super) const MAX_ITEM_BYTES: u32 = 20_000;

impl Analysis {
    pub(crate) fn add_lessons(&self, diagnostics: &mut [Problem]) {
        let syntax_error = self.language().info().syntax_error;
        // Any other message has said already what to do.
        let is_bare = |it: &&mut Problem| match it.code {
            codes::UNKNOWN_NAME => it.fixes.is_empty(),
            code => {
                code == syntax_error
                    && it.fixes.is_empty()
                    && self.missing_at(it.place.range).is_some()
            }
        };
        for diagnostic in diagnostics.iter_mut().take(MAX_ERRORS).filter(is_bare) {
            let place = diagnostic.place.range;
            let explains = |it: &&Candidate| match diagnostic.code == syntax_error {
                true => self.parses_with(it, place),
                false => it.extent().contains_range(place),
            };
            let candidates = habits::candidates(&Neighbourhood::of(self, place));
            let telling = candidates
                .iter()
                .filter(|it| it.hint.is_some() && it.confidence == Confidence::Likely)
                .find(explains);
            if let Some(mut fix) = telling.map(Candidate::to_fix) {
                for edit in &mut fix.edits {
                    self.suit_to_file(&mut edit.place, &mut edit.text);
                }
                diagnostic.fixes.push(fix.map_places(|&range| Place { file: None, range }));
            }
        }
    }

    /// The range of the items that a range touches, unless they are too long to parse again.
    pub(super) fn items_around(&self, touched: TextRange) -> Option<TextRange> {
        let chunks = self.tree().chunks();
        let item = |offset| chunks[self.tree().chunk_at(offset)].item_range();
        let range = touched.cover(item(touched.start())).cover(item(touched.end()));
        (range.len() <= MAX_ITEM_BYTES.into()).then_some(range)
    }

    /// Whether the repair leaves no syntax error in the items at it and at the place.
    fn parses_with(&self, candidate: &Candidate, place: TextRange) -> bool {
        let Some(range) = self.items_around(candidate.extent().cover(place)) else { return false };
        let within =
            |it: &Edit<TextRange>| Edit { place: it.place - range.start(), text: it.text.clone() };
        let edits: Vec<_> = candidate.edits.iter().map(within).collect();
        let patched = apply_edits(self.source(range), &edits);
        self.parse(&patched).errors().next().is_none()
    }
}
