//! Assists: the edits that are offered for a selection and that mend no mistake.

use surmise_base::assist::{Assist, AssistKind};
use surmise_syntax::TextRange;

use super::dissection::Dissection;
use crate::repairs::Workshop;
use crate::{Analysis, Offer, OfferKind};

impl Analysis {
    /// The assists of the wanted kinds for a selection, best first. Each has been tried on a copy
    /// of the project, and brings no error but those of its holes.
    pub fn assists(&self, range: TextRange, is_wanted: impl Fn(AssistKind) -> bool) -> Vec<Offer> {
        let Some((item, selection)) = self.selection(range).filter(|_| Workshop::fits(self)) else {
            return Vec::new();
        };
        let mut proposed = self.inferred().assists(&self.db, item, selection);
        let moves_code = [AssistKind::Extract, AssistKind::Inline].into_iter().any(&is_wanted);
        if let Some(dissection) = moves_code.then(|| Dissection::new(self, item)).flatten() {
            proposed.extend(dissection.inlining(selection));
            proposed.extend(dissection.extractions(selection));
        }
        proposed.retain(|it| is_wanted(it.kind));
        let mut workshop = None;
        let checked = |Assist { kind, title, mut edits }| {
            edits.iter_mut().for_each(|it| self.suit_to_file(&mut it.place, &mut it.text));
            let is_sound = workshop.get_or_insert_with(|| Workshop::new(self)).admits(&edits);
            is_sound.then_some(Offer {
                title,
                kind: OfferKind::Assist(kind),
                edits,
                is_preferred: false,
            })
        };
        proposed.into_iter().filter_map(checked).collect()
    }
}
