//! The features of a fix, and of how a suspect stands to it.

use surmise_base::Span;
use surmise_syntax::{TextRange, gap};

use super::suspect::Case;
use super::{bucket, clash, kind, role};
use crate::blame::round::Round;
use crate::repairs::Found;

/// The word for where one range stands from another.
fn relation(range: TextRange, other: TextRange) -> &'static str {
    match () {
        () if range == other => "same",
        () if range.contains_range(other) => "around",
        () if other.contains_range(range) => "inside",
        () if gap(range, other) <= 2 => "touching",
        () if range.start() < other.start() => "before",
        () => "after",
    }
}

/// What a suspect's features say of a fix.
pub(in crate::blame) struct Outline {
    pub(in crate::blame) rule: &'static str,
    pub(in crate::blame) anchor: Span,
    pub(in crate::blame) extent: Span,
    pub(in crate::blame) first_edit: Span,
}

/// The features of how the suspect with this place and kind stands to a fix. `suspects` has the
/// places of all the suspects.
pub(in crate::blame) fn relations(
    place: Span,
    kind: &str,
    fix: &Outline,
    suspects: &[Span],
) -> Vec<String> {
    if fix.extent.item != place.item {
        return vec![format!("edit=other-item above={}", kind == "above")];
    }
    let range = place.range;
    let extent = fix.extent.range;
    let rule = fix.rule;
    let is_tighter = |it: &Span| {
        *it != place
            && it.item == place.item
            && range.contains_range(it.range)
            && it.range.contains_range(extent)
    };
    let to_edit = match relation(range, extent) {
        "around" if !suspects.iter().any(is_tighter) => "just-around",
        "inside" if gap(range, fix.first_edit.range) <= 1 => "first-inside",
        "before" | "after" if gap(range, extent) <= 12 => "near",
        other => other,
    };
    let to_anchor = relation(range, fix.anchor.range);
    vec![
        format!("edit={to_edit}"),
        format!("anchor={to_anchor}"),
        format!("edit={to_edit} anchor={to_anchor}"),
        format!("edit={to_edit} rule={rule}"),
        format!("edit={to_edit} kind={kind}"),
        format!("anchor={to_anchor} rule={rule}"),
    ]
}

/// The features of the fix `own`, some of which compare it with `all` the fixes.
pub(in crate::blame) fn of(
    round: &Round<'_>,
    case: &Case<'_>,
    own: &Found<'_>,
    all: &[&Found<'_>],
) -> Vec<String> {
    let solution = round.solution;
    let equation = solution.equation_of(round.conflict);
    let rule = own.tag.rule;
    let evidence = &own.evidence;
    let above_least = |measure: fn(&Found<'_>) -> usize| {
        measure(own) - all.iter().copied().map(measure).min().unwrap_or(0)
    };
    let below_most = |measure: fn(&Found<'_>) -> usize| {
        all.iter().copied().map(measure).max().unwrap_or(0) - measure(own)
    };
    let suspect = round.suspect_at(own.tag.anchor);
    let shapes = suspect.and_then(|it| round.own_clash(it));
    let shapes = shapes.map(|it| format!("{}/{}", it.found.name(), it.expected.name()));
    let rivals = all.iter().filter(|it| it.tag.rule == rule && it.second.is_none()).count();
    // Each trait makes one feature alone, and another together with the rule.
    let traits = [
        ("unused", evidence.unused.clamp(-2, 2).to_string()),
        ("to-site", relation(own.tag.anchor, round.site()).to_owned()),
        ("shown-clash", clash(solution.inference, equation)),
        ("own-clash", shapes.unwrap_or_default()),
        ("kind", suspect.map_or("none", |it| kind(solution, it.expr)).to_owned()),
        ("larger-type", bucket(above_least(|it| it.evidence.types.size))),
        ("less-general", below_most(|it| it.evidence.types.variables).min(2).to_string()),
        ("rivals", bucket(rivals)),
        ("left", evidence.remaining.min(1).to_string()),
        ("role", role(equation.reason.role).to_owned()),
        ("surplus", evidence.types.surplus_parameters.min(1).to_string()),
        ("idle", bucket(evidence.idle)),
    ];
    let mut features = vec![
        "found".to_owned(),
        format!("rule={rule}"),
        format!("cost={}", own.candidate.cost.min(36) / 3),
        format!("dearer={}", bucket(above_least(|it| it.candidate.cost as usize))),
        format!("more-left={}", above_least(|it| it.evidence.remaining).min(2)),
        format!(
            "more-unused={}",
            above_least(|it| (it.evidence.unused + 100).max(0) as usize).min(2)
        ),
        format!("removed={}", evidence.removed.min(3)),
        format!("warnings={}", evidence.warnings.min(2)),
        format!("more-warnings={}", above_least(|it| it.evidence.warnings).min(1)),
        format!("free-result={}", evidence.types.has_free_result),
        format!("odd-lists={}", evidence.types.odd_lists.min(2)),
        format!("suspects={}", bucket(round.suspects.len() / 3)),
        format!("distance={}", bucket(gap(own.candidate.extent(), round.site()) / 4)),
    ];
    for (name, value) in traits.into_iter().chain(case.surroundings(own.tag.anchor)) {
        features.extend([format!("{name}={value}"), format!("rule={rule} {name}={value}")]);
    }
    features.extend(
        own.tag
            .details
            .iter()
            .flat_map(|it| [format!("detail={it}"), format!("rule={rule} detail={it}")]),
    );
    if let Some(second) = &own.second {
        features.extend([
            "pair".to_owned(),
            format!("then={}", second.rule),
            format!("then-same={}", second.rule == rule),
        ]);
        features.extend(second.details.iter().map(|it| format!("then-detail={it}")));
    }
    features
}

/// Turns the features of a fix into those of one in a definition above. How near it is to the site of
/// the conflict says nothing there.
pub(in crate::blame) fn mark_as_above(features: &mut Vec<String>) {
    const KEPT_APART: [&str; 6] = ["found", "rule=", "removed=", "left=", "unused=", "cost="];
    features.retain(|it| !it.contains("to-site=") && !it.starts_with("distance="));
    let own = features
        .iter()
        .filter(|it| !it.contains(' ') && KEPT_APART.iter().any(|name| it.starts_with(name)));
    let marked: Vec<_> = own.map(|it| format!("above {it}")).collect();
    features.extend(marked);
}

/// The features of the leading fix: its `own`, and how its `chance` compares with those of `all`.
pub(in crate::blame) fn of_leader(own: &[String], chance: f32, all: &[f32]) -> Vec<String> {
    const CHANCES: [f32; 10] = [0.03, 0.06, 0.1, 0.2, 0.3, 0.4, 0.5, 0.65, 0.8, 0.9];
    const SHARES: [f32; 6] = [0.4, 0.55, 0.7, 0.8, 0.9, 0.97];
    let share = chance / all.iter().sum::<f32>();
    // Each step that a value reaches is a feature, so that neighbouring values share what is learnt.
    let steps = |name, steps: &[f32], value| {
        steps
            .iter()
            .filter(|&&it| value >= it)
            .map(|it| format!("{name}>={it}"))
            .collect::<Vec<_>>()
    };
    // Traits that mean more together, such as what clashes and what kind of code is changed.
    const PAIRED: [&str; 6] = ["role=", "own-clash=", "kind=", "idle=", "to-site=", "removed="];
    let paired: Vec<_> = own
        .iter()
        .filter(|it| !it.contains(' ') && PAIRED.iter().any(|name| it.starts_with(name)))
        .collect();
    let pairs = paired
        .iter()
        .enumerate()
        .flat_map(|(index, a)| paired[index + 1..].iter().map(move |b| format!("{a} {b}")));
    [
        own.to_vec(),
        pairs.collect(),
        steps("chance", &CHANCES, chance),
        steps("share", &SHARES, share),
    ]
    .concat()
}
