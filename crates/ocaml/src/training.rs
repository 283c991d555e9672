//! What `cargo xtask ocaml-blame` needs to train and score the ranker. It is no part of the stable API.

use surmise_base::{Db, Edit, File, Span};
use surmise_syntax::TextRange;

pub use crate::blame::{Choices, FixChoice, Leader, RankedFix, Ranker, SuspectChoice, WeightFiles};
use crate::lints::run_on;
pub use crate::repairs::Effort;
use crate::{blame, queries};

/// What there is to choose among for the first conflict of a file.
pub struct FirstConflict {
    pub choices: Choices,
    /// Each place that could be blamed, with where in the file its error would be shown. The
    /// suspects come first, in their order. An error on a line that runs on is moved to the end of that line.
    pub shown: Vec<(Span, TextRange)>,
    /// The edits of each fix, in the file.
    pub edits: Vec<Vec<Edit<TextRange>>>,
}

/// The first conflict of the database's only file, if it has one.
pub fn first_conflict(db: &dyn Db, effort: Effort) -> Option<FirstConflict> {
    File::only(db).items(db).iter().find_map(|&item| {
        let job = queries::job(db, item);
        let choices = blame::first_choices(job, effort)?;
        let joins = run_on::joins(db, item, job.body);
        let shown = |place: Span| {
            let join =
                joins.iter().find(|it| place.item == Some(item) && it.takes_error_at(place.range));
            (place, join.map_or(place, |it| item.span(it.place)).in_file(db))
        };
        let places = choices.suspects.iter().map(|it| it.place);
        let shown = places.chain(choices.fixes.iter().map(|it| it.anchor)).map(shown).collect();
        let edits =
            choices.fixes.iter().map(|it| it.fix.map_places(|it| it.in_file(db)).edits).collect();
        Some(FirstConflict { choices, shown, edits })
    })
}
