//! `cargo xtask repairs`: how often the first error has a preferred fix, and how often that is right.

use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use surmise_ide::{OfferKind, Problem, Severity, TextRange, apply_edits};

use crate::nearness::{self, Attempts, Direction};
use crate::slips::{self, Mistake};
use crate::{Languages, percent};

#[derive(clap::Args)]
pub(crate) struct Options {
    /// Files that hold a faulty `text` and the `fixed` one on each line
    files: Vec<PathBuf>,
    /// Also plant slips in the valid programs of this corpus
    #[arg(long, value_name = "DIR")]
    plant: Option<PathBuf>,
    /// Plant slips that no rule can undo, in place of the usual ones
    #[arg(long, requires = "plant")]
    beyond: bool,
    /// How many slips each program gets
    #[arg(long, default_value_t = 3)]
    slips: usize,
    /// Chooses the slips. The rankers are trained on those of seed 0
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Print each case that is not fixed as its author meant, with its error and fixes
    #[arg(long)]
    misses: bool,
    /// Print each case whose preferred fix is not the one that was meant
    #[arg(long)]
    wrong: bool,
    /// Print every case
    #[arg(long)]
    all: bool,
    /// Score only every Nth case
    #[arg(long, value_name = "N", default_value = "1")]
    every: NonZeroUsize,
    #[command(flatten)]
    languages: Languages,
}

/// An error is placed if it touches the mistake and is at most so many bytes longer.
const MAX_EXTRA_BYTES: u32 = 30;

/// A mistake, and the rows of the table that it counts in.
struct Case {
    mistake: Mistake,
    rows: Vec<String>,
}

/// What the first error of a mistake gets.
struct Outcome {
    /// The error, with its checked fixes.
    error: Option<Problem<TextRange>>,
    /// The index of the fix that was meant.
    meant: Option<usize>,
    time: Duration,
}

#[derive(Default)]
struct Tally {
    cases: usize,
    with_fix: usize,
    among_three: usize,
    preferred: usize,
    preferred_is_meant: usize,
    nearer: usize,
    away: usize,
    with_spans: usize,
    placed: usize,
    time: Duration,
}

pub(crate) fn run(options: &Options) -> anyhow::Result<()> {
    let cases = cases(options)?;
    anyhow::ensure!(!cases.is_empty(), "there is nothing to score; give a file or `--plant`");
    let outcomes: Vec<_> = cases.iter().map(|it| Outcome::of(&it.mistake)).collect();
    let attempts = cases.iter().zip(&outcomes).map(|(Case { mistake, .. }, outcome)| {
        let preferred = outcome.preferred().filter(|_| !mistake.fixed.is_empty());
        let patched = preferred.map(|it| apply_edits(&mistake.text, &it.edits));
        Attempts { mistake, patched: patched.into_iter().collect() }
    });
    let directions = nearness::directions(&attempts.collect::<Vec<_>>())?;

    let mut rows = BTreeMap::<&str, Tally>::new();
    for ((case, outcome), directions) in cases.iter().zip(&outcomes).zip(directions) {
        let direction = directions.first().copied();
        for row in &case.rows {
            rows.entry(row).or_default().add(&case.mistake, outcome, direction);
        }
        let is_wrong = outcome.preferred().is_some() && outcome.meant != Some(0);
        if options.all || options.misses && outcome.meant.is_none() || options.wrong && is_wrong {
            outcome.print(&case.mistake, direction);
        }
    }
    println!("{:<42}{:>36}{:>27}", "", "of the cases", "of the preferred fixes");
    print!("{:<36}{:>6}", "", "cases");
    let columns = ["a fix", "in three", "placed", "prefer", "meant", "nearer", "away", "mean ms"];
    println!("{}", columns.map(|it| format!("{it:>9}")).concat());
    rows.iter().for_each(|(name, tally)| tally.print(name));
    Ok(())
}

fn cases(options: &Options) -> anyhow::Result<Vec<Case>> {
    let mut cases = Vec::new();
    for path in &options.files {
        let name = path.file_name().unwrap_or_default().display().to_string();
        let mut mistakes = slips::read(path)?;
        mistakes.retain(|it| options.languages.iter().any(|own| own == it.language()));
        let is_mixed = mistakes.iter().any(|it| it.language() != mistakes[0].language());
        for mistake in mistakes.into_iter().step_by(options.every.get()) {
            let mut rows = vec![name.clone()];
            rows.extend((mistake.small == Some(true)).then(|| format!("{name}: small")));
            rows.extend(is_mixed.then(|| format!("{name}: {}", mistake.language().id())));
            cases.push(Case { mistake, rows });
        }
    }
    let Some(corpus) = &options.plant else { return Ok(cases) };
    for language in options.languages.iter() {
        let plant = if options.beyond { slips::plant_beyond_repair } else { slips::plant };
        let mistakes = plant(corpus, language, options.slips, options.seed)?;
        for mistake in mistakes.into_iter().step_by(options.every.get()) {
            let all = format!("planted in {}", language.id());
            let kind = format!("{all}: {}", mistake.kind);
            cases.push(Case { mistake, rows: vec![all, kind] });
        }
    }
    Ok(cases)
}

impl Outcome {
    fn of(mistake: &Mistake) -> Outcome {
        let analysis = mistake.analyse(&mistake.text);
        let first = analysis.problems().into_iter().find(|it| it.severity == Severity::Error);
        let started = Instant::now();
        let error = first.map(|mut first| {
            let mut offers = analysis.offers(first.place.range).into_iter();
            let checked = offers.find_map(|offer| match offer.kind {
                OfferKind::Fix(it) if it.place == first.place && it.code == first.code => Some(*it),
                _ => None,
            });
            first.fixes.clear();
            checked.unwrap_or(first).map_places(|it| it.range)
        });
        let time = started.elapsed();
        let wanted = mistake.essence(&mistake.fixed);
        let mut fixes = error.iter().flat_map(|it| &it.fixes);
        let meant =
            fixes.position(|it| mistake.essence(&apply_edits(&mistake.text, &it.edits)) == wanted);
        Outcome { error, meant, time }
    }

    fn preferred(&self) -> Option<&surmise_ide::Fix<TextRange>> {
        self.error.as_ref()?.preferred_fix()
    }

    fn is_placed(&self, mistake: &Mistake) -> bool {
        let is_at = |error: TextRange, &[start, end]: &[u32; 2]| {
            u32::from(error.start()) <= end
                && start <= error.end().into()
                && u32::from(error.len()) <= end.saturating_sub(start) + MAX_EXTRA_BYTES
        };
        self.error
            .as_ref()
            .is_some_and(|error| mistake.spans.iter().any(|it| is_at(error.place, it)))
    }

    fn print(&self, mistake: &Mistake, direction: Option<Direction>) {
        println!("{} {}", mistake.id, mistake.kind);
        let mut lines = mistake.text.lines().zip(mistake.fixed.lines());
        if let Some((written, meant)) = lines.find(|(written, meant)| written != meant) {
            println!("  - {}\n  + {}", written.trim(), meant.trim());
        }
        let Some(error) = &self.error else { return println!("  no error") };
        let quoted = surmise_ide::words::excerpt(&mistake.text[error.place]);
        let is_misplaced = !mistake.spans.is_empty() && !self.is_placed(mistake);
        let remark = if is_misplaced { " (misplaced)" } else { "" };
        println!("  {quoted}{remark}: {}", error.full_message());
        for (index, fix) in error.fixes.iter().enumerate() {
            let remark = match direction.filter(|_| index == 0) {
                _ if self.meant == Some(index) => " (meant)",
                Some(Direction::Nearer) => " (nearer)",
                Some(Direction::Away) => " (away)",
                _ => "",
            };
            println!("    {}{remark}", fix.label());
        }
    }
}

impl Tally {
    /// `direction` is where the preferred fix leads.
    fn add(&mut self, mistake: &Mistake, outcome: &Outcome, direction: Option<Direction>) {
        let is_preferred = outcome.preferred().is_some();
        self.cases += 1;
        self.with_fix += usize::from(outcome.error.as_ref().is_some_and(|it| !it.fixes.is_empty()));
        self.among_three += usize::from(outcome.meant.is_some());
        self.preferred += usize::from(is_preferred);
        self.preferred_is_meant += usize::from(is_preferred && outcome.meant == Some(0));
        self.nearer += usize::from(direction == Some(Direction::Nearer));
        self.away += usize::from(direction == Some(Direction::Away));
        self.with_spans += usize::from(!mistake.spans.is_empty());
        self.placed += usize::from(outcome.is_placed(mistake));
        self.time += outcome.time;
    }

    fn print(&self, name: &str) {
        let share = |part, whole| match whole {
            0 => format!("{:>9}", "-"),
            _ => format!("{:>8.1}%", percent(part, whole)),
        };
        let shares = [
            share(self.with_fix, self.cases),
            share(self.among_three, self.cases),
            share(self.placed, self.with_spans),
            share(self.preferred, self.cases),
            share(self.preferred_is_meant, self.preferred),
            share(self.nearer, self.preferred),
            share(self.away, self.preferred),
        ];
        let time = self.time.as_secs_f64() * 1e3 / self.cases as f64;
        println!("{name:<36}{:>6}{}{time:>9.1}", self.cases, shares.concat());
    }
}
