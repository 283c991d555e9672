//! Random edits that keep enough of a program's shape to reach its type checker.

use fastrand::Rng;
use surmise_ide::{Analysis, TextRange, TextSize};

const ODD_TEXT: [&str; 16] = [
    "\n",
    "\r\n",
    "\r",
    " ",
    "\"",
    "'",
    "\\",
    "(",
    ")",
    "é",
    "😀",
    "\0",
    "“",
    "(*",
    "/*",
    "9999999999999999999999",
];

/// A range of the analysed text and what to put there. New text comes from `donor`.
pub fn random_edit(random: &mut Rng, analysis: &Analysis, donor: &Analysis) -> (TextRange, String) {
    let text = analysis.text();
    let borrowed = |range: TextRange| donor.text()[range].to_owned();
    let offset = text.floor_char_boundary(random.usize(..=text.len()));
    let anywhere = TextRange::empty(TextSize::try_from(offset).unwrap_or_default());
    match random.u8(..12) {
        0 => (anywhere, random.choice(ODD_TEXT).unwrap_or_default().to_owned()),
        1 => (token(random, analysis), String::new()),
        2 => (anywhere, borrowed(token(random, donor))),
        3 => (line(random, analysis), String::new()),
        4 => {
            (TextRange::empty(line(random, analysis).start()), borrowed(line(random, donor)) + "\n")
        }
        5 => {
            (TextRange::empty(item(random, analysis).start()), borrowed(item(random, donor)) + "\n")
        }
        6 => (item(random, analysis), String::new()),
        7 => (node(random, analysis), borrowed(node(random, donor))),
        8 | 9 => (node(random, analysis), text[node(random, analysis)].to_owned()),
        _ => (name(random, analysis), text[name(random, analysis)].to_owned()),
    }
}

fn token(random: &mut Rng, analysis: &Analysis) -> TextRange {
    random.choice(analysis.tokens()).unwrap_or_default()
}

fn name(random: &mut Rng, analysis: &Analysis) -> TextRange {
    let mut tokens = analysis.tokens();
    tokens.retain(|token| analysis.definition(token.start()).is_some());
    random.choice(tokens).unwrap_or_default()
}

fn node(random: &mut Rng, analysis: &Analysis) -> TextRange {
    let around = analysis.selection_ranges(token(random, analysis).start());
    around.get(random.usize(..4)).copied().filter(|it| it.len() < 400.into()).unwrap_or_default()
}

fn item(random: &mut Rng, analysis: &Analysis) -> TextRange {
    random.choice(analysis.item_ranges()).unwrap_or_default()
}

fn line(random: &mut Rng, analysis: &Analysis) -> TextRange {
    let text = analysis.text();
    text.line_range(random.u32(..=text.line_of(text.end()))).unwrap_or_default()
}
