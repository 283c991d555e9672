//! Program repair: the search that turns small edits into checked fixes.
//!
//! A language offers [`Candidate`]s, and [`search`] tries each on a copy of the text.
//! `docs/contributing/repairs.md` gives the method.

mod patch;
mod phrasebook;
mod search;

use surmise_syntax::TextRange;

pub use self::patch::{apply_edits, shifted};
pub use self::phrasebook::{CURLY_BRACE_HABITS, Habit, Phrasebook, TokenRule};
pub use self::search::{Attempt, Checked, Limits, Tagged, Trials, Verdict, search};
use crate::{Confidence, Edit, Fix};

/// The comparisons of all the languages. No fix may give one the same thing on both sides.
pub const COMPARISONS: [&str; 8] = ["=", "==", "!=", "<>", "<", "<=", ">", ">="];

/// An edit that might become a fix, and has not been checked yet. Its ranges count from the start
/// of the text that is searched.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Candidate {
    /// An imperative that starts with a capital, such as "Swap `a` and `b`".
    pub title: String,
    /// What went wrong if this edit is the right one, as one sentence; see [`Fix::hint`].
    pub hint: Option<String>,
    /// The edits are in order, and no two of them touch.
    pub edits: Vec<Edit<TextRange>>,
    /// How unlikely it is that the author meant this; see [`cost`].
    pub cost: u32,
    /// How sure its rule is, if the edit passes its check. `ide` may lower this, and never raises it.
    pub confidence: Confidence,
    /// Whether a trained model has weighed it against its rivals; see [`Self::ranked`].
    pub is_ranked: bool,
    /// Whether it is two candidates in one, which is as far as a search goes.
    pub is_pair: bool,
}

/// Landmarks on the scale of [`Candidate::cost`].
pub mod cost {
    /// The text all but spells the edit out, and the edit keeps its meaning.
    pub const EVIDENT: u32 = 6;
    /// The edit undoes a common slip.
    pub const LIKELY: u32 = 10;
    /// The edit undoes a slip that people make now and then.
    pub const PLAUSIBLE: u32 = 18;
    /// The edit is one of many that would do as well.
    pub const GUESS: u32 = 28;
}

impl Candidate {
    /// A candidate that replaces each range with its text. The edits may come in any order.
    ///
    /// It is likely if it costs at most [`cost::LIKELY`], and otherwise plausible.
    pub fn new(
        cost: u32,
        title: impl Into<String>,
        edits: impl IntoIterator<Item = (TextRange, String)>,
    ) -> Candidate {
        let mut edits: Vec<_> =
            edits.into_iter().map(|(place, text)| Edit { place, text }).collect();
        edits.sort_by_key(|it| (it.place.start(), it.place.end()));
        // LSP leaves the order of edits that touch to the editor, so they become one.
        edits.dedup_by(|next, kept| {
            let touches = kept.place.end() == next.place.start();
            if touches {
                kept.place = kept.place.cover(next.place);
                kept.text.push_str(&next.text);
            }
            touches
        });
        let confidence =
            if cost <= cost::LIKELY { Confidence::Likely } else { Confidence::Plausible };
        Candidate {
            title: title.into(),
            hint: None,
            edits,
            cost,
            confidence,
            is_ranked: false,
            is_pair: false,
        }
    }

    /// The candidate that checks a fix, which keeps its confidence and its hint.
    pub fn of_fix(cost: u32, fix: &Fix<TextRange>) -> Candidate {
        let edits = fix.edits.iter().map(|it| (it.place, it.text.clone()));
        let candidate = Candidate::new(cost, &fix.title, edits);
        Candidate { confidence: fix.confidence, hint: fix.hint.clone(), ..candidate }
    }

    /// The fix that makes this edit.
    pub fn to_fix(&self) -> Fix<TextRange> {
        let Candidate { title, hint, edits, confidence, .. } = self.clone();
        Fix { title, edits, confidence, hint }
    }

    /// Sets the [`Self::hint`].
    #[must_use]
    pub fn because(self, hint: impl Into<String>) -> Candidate {
        Candidate { hint: Some(hint.into()), ..self }
    }

    /// States how sure the candidate's rule is. A rival that passes too may lower it.
    #[must_use]
    pub fn with_confidence(self, confidence: Confidence) -> Candidate {
        Candidate { confidence, ..self }
    }

    /// Gives the candidate the confidence that a trained model has measured.
    ///
    /// Ranked candidates are offered in the order of their costs, and no rival lowers them. If an
    /// error has any, `ide`'s own candidates for it are at most plausible unless they are evident.
    #[must_use]
    pub fn ranked(self, confidence: Confidence) -> Candidate {
        Candidate { confidence, is_ranked: true, ..self }
    }

    /// Whether the two give the same text, apart from white space and however their edits are cut.
    pub fn has_same_effect(&self, other: &Candidate, text: &str) -> bool {
        let range = self.extent().cover(other.extent());
        let Some(old) = text.get(std::ops::Range::<usize>::from(range)) else { return false };
        let result = |candidate: &Candidate| {
            let within = |it: &Edit<TextRange>| Edit {
                place: it.place - range.start(),
                text: it.text.clone(),
            };
            apply_edits(old, &candidate.edits.iter().map(within).collect::<Vec<_>>())
        };
        let [own, others] = [self, other].map(result);
        own.replace(char::is_whitespace, "") == others.replace(char::is_whitespace, "")
    }

    /// The range from the start of the first edit to the end of the last.
    pub fn extent(&self) -> TextRange {
        self.edits.iter().map(|it| it.place).reduce(TextRange::cover).unwrap_or_default()
    }
}
