//! Turning a faulty program into what the ranker chooses among, with the right answers marked.

use std::sync::{Arc, Mutex};

use surmise_base::{Database, Span};
use surmise_ide::{Edit, Text, TextRange, TextSize, apply_edits, codes, deep_stack_thread};
use surmise_ocaml::Ocaml;
use surmise_ocaml::training::{
    Choices, Effort, FirstConflict, FixChoice, SuspectChoice, first_conflict,
};
use surmise_syntax::gap;
use surmise_tests::errors;

use super::distance::Goal;
use super::learn::Vocabulary;
use crate::conformance::blame::{range_of, without_parentheses};
use crate::slips::Mistake;

/// An error hits a planted slip only if it is within so many bytes of it.
const NEAR_BYTES: usize = 12;
/// An error hits a planted slip only if it is at most so many bytes longer than it.
const SPARE_BYTES: u32 = 30;

/// Training asks for more than a hit: its target is within so many bytes of the slip.
const TOUCHING_BYTES: usize = 1;

/// One faulty program.
pub(super) struct Example<'m> {
    pub(super) mistake: &'m Mistake,
    pub(super) source: Source,
    pub(super) is_syntax_error: bool,
    /// One for each suspect of the quick search. If the first error is no conflict, it is the only one.
    pub(super) suspects: Vec<Suspect>,
    /// The search that runs while an edit waits. It is `None` if the first error is no conflict.
    pub(super) quick: Option<Search>,
    /// The search that runs when fixes are asked for. It is made only if the author's edit was small.
    pub(super) thorough: Option<Search>,
}

impl Example<'_> {
    /// The thorough search if the author's edit was small, and otherwise the quick one.
    pub(super) fn search_to_learn_from(&self) -> Option<&Search> {
        self.thorough.as_ref().or(self.quick.as_ref())
    }
}

/// Where a faulty program comes from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Source {
    Student,
    /// A slip was planted in a valid program.
    Slip,
    /// A larger mistake was planted in one.
    Rewrite,
}

/// What one search found for the first conflict.
pub(super) struct Search {
    /// The choices as the product's ranker reads them.
    pub(super) choices: Choices,
    /// The fixes of those choices as training reads them.
    pub(super) fixes: Vec<Fix>,
    /// What blaming each place comes to.
    pub(super) outcomes: Vec<(Span, Outcome)>,
}

impl Search {
    /// The fixes that the models score.
    pub(super) fn weighed(&self) -> impl Iterator<Item = &Fix> {
        self.fixes
            .iter()
            .zip(&self.choices.fixes)
            .filter(|(_, it)| it.is_weighed())
            .map(|(fix, _)| fix)
    }
}

/// A suspect, with its features numbered.
pub(super) struct Suspect {
    pub(super) features: Vec<usize>,
    /// How it stands to each fix of the quick search.
    pub(super) relations: Vec<Vec<usize>>,
    pub(super) outcome: Outcome,
    /// Whether training counts it as a right answer.
    pub(super) is_target: bool,
}

/// What blaming a range comes to.
#[derive(Clone, Copy)]
pub(super) struct Outcome {
    pub(super) is_hit: bool,
    /// The length of the range in bytes.
    pub(super) length: u32,
}

/// A fix, with its features numbered.
pub(super) struct Fix {
    pub(super) features: Vec<usize>,
    /// Whether it is the edit that the author made.
    pub(super) is_own: bool,
    /// Whether it is that edit, or takes a student's program nearer to their next version.
    pub(super) helps: bool,
    /// Its edits, in the file.
    pub(super) edits: Vec<Edit>,
}

/// The features of the two models.
#[derive(Default)]
pub(super) struct Vocabularies {
    pub(super) suspects: Vocabulary,
    pub(super) fixes: Vocabulary,
}

/// What blaming a range comes to. In a student's program it is a hit if it is exactly an expression
/// that the student changed.
pub(super) fn outcome(mistake: &Mistake, text: &Text, blamed: TextRange) -> Outcome {
    let range = without_parentheses(text, blamed);
    let is_hit = match &mistake.planted {
        Some(slip) => {
            gap(range, slip.range) <= NEAR_BYTES
                && range.len() <= slip.range.len() + TextSize::new(SPARE_BYTES)
        }
        None => {
            mistake.blame.iter().any(|&it| without_parentheses(text, range_of(text, it)) == range)
        }
    };
    Outcome { is_hit, length: range.len().into() }
}

/// An example for each mistake, in their order, made on every core. The numbers of the features
/// vary from run to run, and their weights do not.
pub(super) fn of_all<'m>(
    mistakes: &[(&'m Mistake, Source)],
) -> anyhow::Result<(Vec<Example<'m>>, Vocabularies)> {
    let words = Mutex::default();
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let mut shares = Vec::new();
    std::thread::scope(|scope| -> anyhow::Result<()> {
        let start = |first: usize| {
            let share = mistakes.iter().skip(first).step_by(cores);
            let words = &words;
            let work =
                move || share.map(|&(it, source)| example(it, source, words)).collect::<Vec<_>>();
            deep_stack_thread().spawn_scoped(scope, work)
        };
        for thread in (0..cores).map(start).collect::<Vec<_>>() {
            shares.push(thread?.join().expect("no analysis panics").into_iter());
        }
        Ok(())
    })?;
    let examples = (0..mistakes.len()).filter_map(|it| shares[it % cores].next()).collect();
    Ok((examples, words.into_inner().expect("no analysis panics")))
}

fn example<'m>(mistake: &'m Mistake, source: Source, words: &Mutex<Vocabularies>) -> Example<'m> {
    let words = || words.lock().expect("no analysis panics");
    let text = Arc::new(Text::new(mistake.text.as_str()));
    let db = Database::new(&Ocaml, Arc::clone(&text));
    let errors = errors(&mistake.analyse(&text));
    let first = errors.first();
    let is_syntax_error = first.is_some_and(|it| it.code == codes::SYNTAX_ERROR);
    // This must not turn on where the present weights put the error, or training would not settle.
    let is_ranked =
        first.is_some_and(|it| [codes::TYPE_MISMATCH, codes::INFINITE_TYPE].contains(&it.code));
    let Some(quick) = is_ranked.then(|| first_conflict(&db, Effort::Quick)).flatten() else {
        let outcome = outcome(mistake, &text, first.map(|it| it.place).unwrap_or_default());
        let only =
            Suspect { features: Vec::new(), relations: Vec::new(), outcome, is_target: false };
        return Example {
            mistake,
            source,
            is_syntax_error,
            suspects: vec![only],
            quick: None,
            thorough: None,
        };
    };
    let ranges: Vec<_> =
        quick.shown.iter().take(quick.choices.suspects.len()).map(|&(_, range)| range).collect();
    let suspect = |(choice, &shown): (&SuspectChoice, &TextRange)| {
        let outcome = outcome(mistake, &text, shown);
        let vocabulary = &mut words().suspects;
        Suspect {
            features: vocabulary.number(&choice.features),
            relations: choice.relations.iter().map(|it| vocabulary.number(it)).collect(),
            is_target: outcome.is_hit && is_tight(mistake, shown, &ranges),
            outcome,
        }
    };
    let suspects = quick.choices.suspects.iter().zip(&ranges).map(suspect).collect();

    let wanted = mistake.essence(&mistake.fixed);
    let goal = (source == Source::Student).then(|| Goal::new(&mistake.fixed));
    let before = goal.as_ref().map(|it| it.distance_from(&text));
    let search = |FirstConflict { choices, shown, edits }| {
        let fix = |(choice, edits): (&FixChoice, Vec<Edit>)| {
            let patched = apply_edits(&text, &edits);
            let is_own = mistake.essence(&patched) == wanted;
            let helps = is_own || goal.as_ref().map(|it| it.distance_from(&patched)) < before;
            Fix { features: words().fixes.number(&choice.features), is_own, helps, edits }
        };
        let outcomes =
            shown.into_iter().map(|(place, range)| (place, outcome(mistake, &text, range)));
        Search {
            fixes: choices.fixes.iter().zip(edits).map(fix).collect(),
            outcomes: outcomes.collect(),
            choices,
        }
    };
    let is_small = mistake.small != Some(false);
    let mut thorough = is_small.then(|| first_conflict(&db, Effort::Thorough)).flatten();
    // Only the fixes of this search are read, and the features of its suspects are large.
    thorough.iter_mut().for_each(|it| it.choices.suspects = Vec::new());
    Example {
        mistake,
        source,
        is_syntax_error,
        suspects,
        quick: Some(search(quick)),
        thorough: thorough.map(search),
    }
}

/// Whether the range all but touches the planted slip, and none of the `others` is tighter around
/// it. For a student's program, any range will do.
fn is_tight(mistake: &Mistake, range: TextRange, others: &[TextRange]) -> bool {
    mistake.planted.as_ref().is_none_or(|slip| {
        let is_tighter = |it: &TextRange| {
            *it != range && range.contains_range(*it) && it.contains_range(slip.range)
        };
        gap(range, slip.range) <= TOUCHING_BYTES && !others.iter().any(is_tighter)
    })
}
