//! Slips that no rule can undo, since what they take away cannot be told from what is left. A
//! preferred fix for one of them is nearly always wrong.

use fastrand::Rng;
use surmise_ide::{Analysis, TextRange};

use super::Slip;

/// An expression of more bytes than this is not moved.
const MAX_BYTES: u32 = 30;

pub(super) fn slips(analysis: &Analysis, random: &mut Rng) -> Vec<Slip> {
    let text = analysis.text();
    let mut expressions: Vec<_> = analysis.each_expression().collect();
    expressions.retain(|it| it.range.len() <= MAX_BYTES.into());
    let mut slips = Vec::new();
    let mut add = |kind, range, text: &str| slips.push(Slip { kind, range, text: text.to_owned() });
    for expression in &expressions {
        let other = &expressions[random.usize(..expressions.len())];
        if other.ty != expression.ty {
            add("another expression", expression.range, &text[other.range]);
        }
        if text[expression.range].chars().all(char::is_alphabetic) {
            add("another name", expression.range, ["answer", "tmp", "item"][random.usize(..3)]);
        }
        add("a lost expression", expression.range, "");
    }
    let lines = (0..).map_while(|index| text.line_range(index));
    lines.filter(|it| text[*it].trim().len() > 1).for_each(|it| add("a lost line", it, ""));
    for run in analysis.tokens().windows(3) {
        add("three lost tokens", TextRange::cover(run[0], run[2]), " ");
    }
    slips
}
