//! Scoring a completion by its type, its nearness, and how the code around uses its name.
//!
//! A score is a sum of weights. They were chosen with `cargo xtask completion`.

use rustc_hash::FxHashMap;
use surmise_base::prospect::{Fit, Prospect};
use surmise_syntax::{TextRange, TextSize, Token, TokenClass};

use crate::Analysis;

/// Uses of a name are counted this many bytes to either side of the cursor.
const REACH: u32 = 8_000;

/// Where a completion comes from.
#[derive(Clone, Copy)]
pub(super) enum Source {
    /// The position itself calls for it.
    CalledFor,
    /// It is declared inside the current item, with so many such names nearer.
    Local {
        rank: usize,
        is_unused: bool,
    },
    /// It is declared elsewhere in the file, with so many such names nearer.
    File {
        rank: usize,
    },
    Library,
    Keyword,
}

/// How the code near the cursor uses one name.
#[derive(Default)]
struct Habit {
    uses: u32,
    /// How many tokens before the cursor it last stood.
    last_seen: Option<usize>,
    /// The uses that follow the same token as the cursor does, and the same two tokens.
    after_same: [u32; 2],
    /// The uses that have the same token after them as the cursor has.
    before_same: u32,
    /// Whether a `(`, `[` or `.` touches the word at the cursor, and touches some use too.
    has_same_suffix: bool,
}

pub(super) struct Ranker<'a> {
    prospect: &'a Prospect,
    typed: &'a str,
    habits: FxHashMap<&'a str, Habit>,
}

impl<'a> Ranker<'a> {
    /// `word` is all of the word that is being written, of which `typed` is before the cursor.
    pub(super) fn new(
        analysis: &'a Analysis,
        prospect: &'a Prospect,
        word: TextRange,
        typed: &'a str,
    ) -> Ranker<'a> {
        let from = word.start().checked_sub(REACH.into()).unwrap_or_default();
        let tokens = analysis.tree().tokens_from(from).filter(|it| !it.is_trivia());
        let is_near = |it: &Token<'_>| it.range().start() < word.end() + TextSize::new(REACH);
        let tokens: Vec<_> = tokens.take_while(is_near).collect();
        let before = tokens.partition_point(|it| it.range().end() <= word.start());
        let after = tokens.partition_point(|it| it.range().start() < word.end()).max(before);
        let text = |index: Option<usize>| Some(tokens.get(index?)?.text());
        let same = |a: Option<usize>, b: Option<usize>| text(a).is_some() && text(a) == text(b);
        let suffix = |index: usize| {
            let touches = |it: &&Token<'_>| {
                index > 0 && it.range().start() == tokens[index - 1].range().end()
            };
            tokens
                .get(index)
                .filter(touches)
                .map(|it| it.text())
                .filter(|it| ["(", ".", "["].contains(it))
        };
        let mut habits = FxHashMap::<&str, Habit>::default();
        for (index, token) in
            tokens.iter().enumerate().filter(|(it, _)| !(before..after).contains(it))
        {
            if !matches!(analysis.class(token.kind()), TokenClass::Name | TokenClass::Keyword) {
                continue;
            }
            let habit = habits.entry(token.text()).or_default();
            habit.uses += 1;
            habit.last_seen = before.checked_sub(index).or(habit.last_seen);
            if same(index.checked_sub(1), before.checked_sub(1)) {
                habit.after_same[0] += 1;
                habit.after_same[1] += u32::from(same(index.checked_sub(2), before.checked_sub(2)));
            }
            habit.before_same += u32::from(same(Some(index + 1), Some(after)));
            habit.has_same_suffix |= suffix(after).is_some() && suffix(index + 1) == suffix(after);
        }
        Ranker { prospect, typed, habits }
    }

    /// The higher the score, the likelier it is that the name is meant.
    pub(super) fn score(&self, name: &str, source: Source) -> f32 {
        let fit = match self.prospect.fits.get(name).copied().unwrap_or(Fit::Unknown) {
            Fit::Exact => 2.5,
            Fit::Partial => 1.5,
            Fit::Unknown => 0.,
            Fit::Wrong => -4.,
        };
        let nearness = match source {
            Source::CalledFor => 5.,
            Source::Local { rank, is_unused } => {
                4. - 0.6 * fading(rank) + if is_unused { 2. } else { 0. }
            }
            Source::File { rank } => 2. - 0.4 * fading(rank),
            Source::Library => {
                let rank = self.prospect.common.iter().position(|it| *it == name);
                rank.map_or(0., |it| 3. - 0.4 * fading(it))
            }
            // Otherwise the key that ends `in` could turn it into `init`.
            Source::Keyword if name == self.typed => 20.,
            Source::Keyword => -1.5,
        };
        self.spelling(name) + fit + nearness + self.habits.get(name).map_or(0., Habit::score)
    }

    fn spelling(&self, name: &str) -> f32 {
        let start = name.get(..self.typed.len());
        match start {
            Some(start) if start == self.typed => 0.,
            Some(start) if start.eq_ignore_ascii_case(self.typed) => -20.,
            _ => -40.,
        }
    }
}

impl Habit {
    fn score(&self) -> f32 {
        let [after_one, after_two] = self.after_same.map(|it| fading(it as usize));
        let recency = self.last_seen.map_or(0., |it| (2. - 0.35 * fading(it)).max(0.));
        0.3 * fading(self.uses as usize)
            + recency
            + 0.7 * after_one
            + 1.2 * after_two
            + 0.7 * fading(self.before_same as usize)
            + if self.has_same_suffix { 2. } else { 0. }
    }
}

/// Grows with a count, but ever more slowly.
fn fading(count: usize) -> f32 {
    (count as f32).ln_1p()
}
