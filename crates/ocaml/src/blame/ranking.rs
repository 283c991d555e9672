//! The ranker: three linear models, which pick the likeliest fix and the culprit, and say how sure
//! that fix is.
//!
//! The first model scores each fix against the others, and against "none of these". The second
//! scores each suspect, from its own features and from how it stands to each fix, weighted by that
//! fix's chance. The third gives the chance that the leading fix takes the author where they meant to
//! go. Their weights are in `repairs.txt`, `places.txt` and `confidence.txt`, which
//! `cargo xtask ocaml-blame` writes. A fix whose rule states a cause goes before all three.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;
use surmise_base::{Confidence, Span};
use surmise_syntax::gap;

use super::choices::{Choices, SuspectChoice};
use super::features;
use super::fixes::{Fidelity, FixChoice};
use crate::repairs::Effort;

/// What a suspect pays for each byte of its length. A long one is more often right and less often useful.
const PRICE_PER_BYTE: f32 = 0.025;

/// The leading fix is likely if the third model gives it this chance. The model's measure is strict:
/// a right fix can fail it if the student went on to rewrite the code. Held out, three in four of the
/// fixes that pass lead nearer to the student's next version.
const LIKELY_CHANCE: f32 = 0.58;

/// A fix that deletes code, changes what the author chose on purpose or makes two edits needs this chance.
const BOLD_CHANCE: f32 = 0.78;

/// The model is trained on quick searches, so a fix of a thorough one needs this much more.
const THOROUGH_MARGIN: f32 = 0.15;

/// A fix further than this from the culprit is never likely: the error would speak of something else.
const NEAR_BYTES: usize = 12;

/// An edit that scores less than this passed its trial only by luck, and is not offered.
const MIN_SCORE: f32 = -4.5;

/// A pair of edits that scores less than this is not offered.
const MIN_PAIR_SCORE: f32 = -3.5;

/// Where a rule has stated the cause, another edit is offered only if it scores this much.
const MIN_RIVAL_SCORE: f32 = -1.0;

/// A fix that is credible enough to offer.
#[derive(Clone, Copy)]
pub struct RankedFix {
    /// Its index in [`Choices::fixes`].
    pub index: usize,
    pub confidence: Confidence,
}

/// The fix that the first model likes best, as the third model sees it.
pub struct Leader {
    /// Its index in [`Choices::fixes`].
    pub index: usize,
    pub features: Vec<String>,
}

/// What the ranker decided for one conflict.
pub(super) struct Verdict {
    /// The place of the culprit.
    pub(super) place: Span,
    /// The fix whose rule states the cause, if one does.
    pub(super) cause: Option<RankedFix>,
    /// The fixes that are credible, best first. Only the first can be likely.
    pub(super) fixes: Vec<RankedFix>,
}

/// The weight of each feature. A feature that is not listed weighs nothing.
#[derive(Clone)]
struct Model<'w> {
    weights: FxHashMap<&'w str, f32>,
}

impl<'w> Model<'w> {
    fn read(text: &'w str) -> Model<'w> {
        let entry = |line: &'w str| {
            line.split_once(' ').and_then(|(weight, name)| Some((name, weight.parse().ok()?)))
        };
        Model { weights: text.lines().filter_map(entry).collect() }
    }

    fn score(&self, features: &[String]) -> f32 {
        features.iter().filter_map(|it| self.weights.get(it.as_str())).sum()
    }
}

/// The weights of the three models. Each text has a weight, a space and a feature on each line.
#[derive(Clone, Copy, Default)]
pub struct WeightFiles<'w> {
    pub fixes: &'w str,
    pub suspects: &'w str,
    pub confidence: &'w str,
}

/// Chooses among [`Choices`]. Cross-validation makes one from the weights of each fold, so that it
/// scores the very code that ships.
#[derive(Clone)]
pub struct Ranker<'w> {
    fixes: Model<'w>,
    suspects: Model<'w>,
    confidence: Model<'w>,
    price_per_byte: f32,
    /// What is added to the chance that a likely fix needs.
    caution: f32,
}

/// The surest of the fixes whose rule states a cause. It is not likely if another is as good.
pub(super) fn stated_cause(fixes: &[FixChoice]) -> Option<RankedFix> {
    let stated = fixes.iter().enumerate().filter(|(_, it)| it.cause.is_some());
    let rank = |it: &FixChoice| (std::cmp::Reverse(it.fix.confidence), it.cost);
    let (index, best) = stated.clone().min_by_key(|(_, it)| rank(it))?;
    let has_rival = stated.filter(|(_, it)| rank(it) == rank(best)).count() > 1;
    let most = if has_rival { Confidence::Plausible } else { Confidence::Likely };
    Some(RankedFix { index, confidence: best.fix.confidence.min(most) })
}

/// The fixes whose rules state a cause, with `first` before the others.
pub(super) fn stated_fixes(fixes: &[FixChoice], first: RankedFix) -> Vec<RankedFix> {
    let others =
        fixes.iter().enumerate().filter(|(index, it)| it.cause.is_some() && *index != first.index);
    let others = others.map(|(index, it)| RankedFix {
        index,
        confidence: it.fix.confidence.min(Confidence::Plausible),
    });
    [first].into_iter().chain(others).filter(|it| it.confidence > Confidence::Unlikely).collect()
}

impl<'w> Ranker<'w> {
    /// The ranker with the weights that are built in.
    pub(super) fn shipped() -> &'static Ranker<'static> {
        static SHIPPED: LazyLock<Ranker<'static>> = LazyLock::new(|| {
            Ranker::read(WeightFiles {
                fixes: include_str!("repairs.txt"),
                suspects: include_str!("places.txt"),
                confidence: include_str!("confidence.txt"),
            })
        });
        &SHIPPED
    }

    pub fn read(files: WeightFiles<'w>) -> Ranker<'w> {
        Ranker {
            fixes: Model::read(files.fixes),
            suspects: Model::read(files.suspects),
            confidence: Model::read(files.confidence),
            price_per_byte: PRICE_PER_BYTE,
            caution: 0.0,
        }
    }

    /// A copy of this ranker with the price of a suspect's length multiplied, to show what that price buys.
    #[must_use]
    pub fn with_price_times(&self, factor: f32) -> Ranker<'w> {
        Ranker { price_per_byte: self.price_per_byte * factor, ..self.clone() }
    }

    /// A copy of this ranker that asks for a higher chance before it prefers a fix, to show what that buys.
    #[must_use]
    pub fn with_caution(&self, caution: f32) -> Ranker<'w> {
        Ranker { caution, ..self.clone() }
    }

    /// For each fix, the chance that it is just what the author meant. The chances add up to less
    /// than one, since "none of these" competes with the score zero.
    pub fn chances(&self, choices: &Choices) -> Vec<f32> {
        let scores = self.fix_scores(choices);
        let top = scores.iter().copied().fold(0.0, f32::max);
        let total: f32 = scores.iter().chain(&[0.0]).map(|it| (it - top).exp()).sum();
        scores.iter().map(|it| (it - top).exp() / total).collect()
    }

    /// The weighed fix that has the highest chance, if there is any.
    pub fn leader(&self, choices: &Choices) -> Option<Leader> {
        let chances = self.chances(choices);
        let weighed = (0..chances.len()).filter(|&it| choices.fixes[it].is_weighed());
        // Among equals the first is taken, which is the cheapest.
        let index = weighed.rev().max_by(|&a, &b| chances[a].total_cmp(&chances[b]))?;
        Some(Leader {
            index,
            features: features::fix::of_leader(
                &choices.fixes[index].features,
                chances[index],
                &chances,
            ),
        })
    }

    /// The fixes that are credible for an error at this place, best first.
    pub fn rank_fixes(&self, choices: &Choices, place: Span, effort: Effort) -> Vec<RankedFix> {
        let cause = stated_cause(&choices.fixes);
        let scores = self.fix_scores(choices);
        let least = |fix: &FixChoice| match (cause, fix.is_pair) {
            (Some(_), _) => MIN_RIVAL_SCORE,
            (None, true) => MIN_PAIR_SCORE,
            (None, false) => MIN_SCORE,
        };
        let mut weighed: Vec<_> =
            (0..scores.len()).filter(|&it| scores[it] >= least(&choices.fixes[it])).collect();
        weighed.sort_by(|&a, &b| scores[b].total_cmp(&scores[a]));
        let is_open = cause.is_none() && !choices.has_declared_cause;
        let likely =
            self.leader(choices).filter(|it| is_open && self.is_likely(it, choices, place, effort));
        let ranked = weighed.into_iter().map(|index| match &likely {
            Some(leader) if leader.index == index => {
                RankedFix { index, confidence: Confidence::Likely }
            }
            _ => RankedFix { index, confidence: Confidence::Plausible },
        });
        let last =
            (0..scores.len()).filter(|&it| cause.is_none() && choices.fixes[it].is_last_resort);
        let last = last.map(|index| RankedFix { index, confidence: Confidence::Plausible });
        cause
            .iter()
            .flat_map(|&it| stated_fixes(&choices.fixes, it))
            .chain(ranked)
            .chain(last)
            .collect()
    }

    fn is_likely(&self, leader: &Leader, choices: &Choices, place: Span, effort: Effort) -> bool {
        let fix = &choices.fixes[leader.index];
        let chance = 1.0 / (1.0 + (-self.confidence.score(&leader.features)).exp());
        let margin = if effort == Effort::Thorough { THOROUGH_MARGIN } else { 0.0 };
        chance - margin - self.caution >= if fix.is_bold { BOLD_CHANCE } else { LIKELY_CHANCE }
            && !fix.loses_name
            && fix.extent.item == place.item
            && gap(fix.extent.range, place.range) <= NEAR_BYTES
    }

    /// The place that is blamed, if the conflict is the first of its item.
    pub fn first_culprit(&self, choices: &Choices) -> Span {
        self.decide(choices, |_| true).place
    }

    /// Picks the culprit, and ranks the fixes. A suspect for which `is_in_order` fails is blamed only
    /// if it fails for all of them.
    pub(super) fn decide(&self, choices: &Choices, is_in_order: impl Fn(Span) -> bool) -> Verdict {
        let cause = stated_cause(&choices.fixes);
        let chances = self.chances(choices);
        let scored = choices.suspects.iter().map(|it| (it.place, self.suspect_score(it, &chances)));
        let culprit = scored.max_by(|&(a, a_score), &(b, b_score)| {
            is_in_order(a).cmp(&is_in_order(b)).then(a_score.total_cmp(&b_score))
        });
        let stated = cause.map(|it| choices.fixes[it.index].anchor);
        let place = stated.or(culprit.map(|(place, _)| place)).unwrap_or(Span::FILE_START);
        Verdict { place, cause, fixes: self.rank_fixes(choices, place, Effort::Quick) }
    }

    fn suspect_score(&self, suspect: &SuspectChoice, chances: &[f32]) -> f32 {
        let relations = suspect.relations.iter().zip(chances);
        let related: f32 = relations.map(|(it, chance)| chance * self.suspects.score(it)).sum();
        let price = self.price_per_byte * u32::from(suspect.place.range.len()) as f32;
        self.suspects.score(&suspect.features) + related - price
    }

    /// The score of each fix. Those that widen numbers are lifted above those that truncate them,
    /// whichever is likelier, since they keep the program's meaning.
    fn fix_scores(&self, choices: &Choices) -> Vec<f32> {
        let score = |it: &FixChoice| match it.is_weighed() {
            true => self.fixes.score(&it.features),
            false => f32::NEG_INFINITY,
        };
        let scores: Vec<_> = choices.fixes.iter().map(score).collect();
        let scored = || choices.fixes.iter().map(|it| it.fidelity).zip(scores.iter().copied());
        let best = |wanted| {
            let alike =
                scored().filter(|&(fidelity, score)| fidelity == wanted && score.is_finite());
            alike.map(|(_, score)| score).reduce(f32::max)
        };
        let lift = match (best(Fidelity::Truncates), best(Fidelity::Widens)) {
            (Some(lossy), Some(exact)) => (lossy - exact + 1.0).max(0.0),
            _ => 0.0,
        };
        scored()
            .map(
                |(fidelity, score)| if fidelity == Fidelity::Widens { score + lift } else { score },
            )
            .collect()
    }
}
