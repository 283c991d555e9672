//! The fixes that the ranker chooses among, each with its features and its place in the file.

use std::cell::LazyCell;

use surmise_base::{Edit, Fix, Related, Span};
use surmise_syntax::TextRange;

use super::features;
use super::features::fix::Outline;
use super::features::suspect::Case;
use super::round::Round;
use crate::repairs::{Explanation, Found};

/// An edit that has passed its trial.
pub struct FixChoice {
    /// Its confidence is the rule's own, which counts only if it is not weighed.
    pub fix: Fix,
    pub features: Vec<String>,
    /// The name of the rule that made it.
    pub rule: &'static str,
    /// The code that the rule was applied to.
    pub(crate) anchor: Span,
    /// From its first edit to the last one in the same item.
    pub(super) extent: Span,
    pub(super) cost: u32,
    /// The cause that it shows, if its rule is one that states a cause.
    pub(super) cause: Option<Cause>,
    /// Whether it is offered only after all the others.
    pub(super) is_last_resort: bool,
    /// Whether it is two edits in one.
    pub(super) is_pair: bool,
    /// Whether it needs strong evidence to be preferred.
    pub(super) is_bold: bool,
    /// Whether it only deletes, and takes the last use of one of the author's names.
    pub(super) loses_name: bool,
    /// Whether it leaves no error.
    pub(super) is_whole: bool,
    pub(super) fidelity: Fidelity,
}

/// A rule's [`Explanation`], with its related place in the file.
pub(super) struct Cause {
    pub(super) rule: String,
    pub(super) related: Option<Related>,
}

/// What a fix does to the numbers that the program computes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Fidelity {
    /// It makes them floats, and leaves the item without an error.
    Widens,
    /// It makes them whole numbers.
    Truncates,
    Neither,
}

/// Gives the place in the file for a range of the code that was searched.
pub(super) type Locate<'a> = &'a dyn Fn(TextRange) -> Option<Span>;

impl FixChoice {
    /// The choice for a fix, with no features yet. It is `None` if an edit has no place in the file.
    pub(super) fn new(found: &Found<'_>, locate: Locate<'_>) -> Option<FixChoice> {
        let Found { candidate, tag, second, evidence } = found;
        let edit = |it: &Edit<TextRange>| Some((locate(it.place)?, it.text.clone()));
        let edits = candidate.edits.iter().map(edit).collect::<Option<Vec<_>>>()?;
        let first = edits.first()?.0;
        let in_item = edits.iter().map(|(it, _)| it).filter(|it| it.item == first.item);
        let extent =
            Span { range: in_item.fold(first.range, |all, it| all.cover(it.range)), ..first };
        let mut fix = Fix::new(candidate.confidence, &candidate.title, edits);
        fix.hint = candidate.hint.clone();
        let cause = |Explanation { rule, related }: &Explanation| Cause {
            rule: rule.clone(),
            related: related.as_ref().and_then(|it| {
                Some(Related { place: locate(it.place)?, message: it.message.clone() })
            }),
        };
        Some(FixChoice {
            fix,
            features: Vec::new(),
            rule: tag.rule,
            anchor: locate(tag.anchor).unwrap_or(extent),
            extent,
            cost: candidate.cost,
            cause: tag.explanation.as_ref().map(cause),
            is_last_resort: is_last_resort(found),
            is_pair: candidate.is_pair,
            is_bold: tag.is_bold || second.is_some(),
            loses_name: evidence.unused > 0 && candidate.edits.iter().all(|it| it.text.is_empty()),
            is_whole: evidence.remaining == 0 && second.is_none(),
            fidelity: fidelity(found),
        })
    }

    pub(super) fn outline(&self) -> Outline {
        let first_edit = self.fix.edits.first().map_or(self.extent, |it| it.place);
        Outline { rule: self.rule, anchor: self.anchor, extent: self.extent, first_edit }
    }

    /// Whether the models score it. Otherwise its rule states how sure it is.
    pub fn is_weighed(&self) -> bool {
        self.cause.is_none() && !self.is_last_resort
    }
}

/// The choices for the fixes that were `found` in a round.
pub(super) fn describe(
    round: &Round<'_>,
    found: &[Found<'_>],
    locate: Locate<'_>,
) -> Vec<FixChoice> {
    let weighed: Vec<_> =
        found.iter().filter(|it| it.tag.explanation.is_none() && !is_last_resort(it)).collect();
    let case = LazyCell::new(|| Case::of(round));
    let choice = |own: &Found<'_>| {
        let mut choice = FixChoice::new(own, locate)?;
        if choice.is_weighed() {
            choice.features = features::fix::of(round, &case, own, &weighed);
        }
        Some(choice)
    };
    found.iter().filter_map(choice).collect()
}

fn is_last_resort(found: &Found<'_>) -> bool {
    found.tag.is_last_resort && found.second.is_none()
}

/// What the fix does to numbers, which follows from the rules that made it.
fn fidelity(found: &Found<'_>) -> Fidelity {
    let steps = || [&found.tag].into_iter().chain(&found.second).map(|it| (it.rule, &it.details));
    let truncates = steps().any(|(rule, details)| {
        rule == "to-int"
            || details.contains(&"int_of_float")
            || rule == "number" && details.contains(&"int")
    });
    let widens = steps()
        .all(|(rule, details)| ["widen", "to-float"].contains(&rule) || details.contains(&"float"));
    match () {
        () if truncates => Fidelity::Truncates,
        () if widens && found.evidence.remaining == 0 => Fidelity::Widens,
        () => Fidelity::Neither,
    }
}
