//! How far a program is from the one that was meant, for labelling the fixes that training sees.
//!
//! This is close to [`crate::nearness`], which the published figures use. It needs no compiler, so
//! the weights do not depend on which one is installed.

use surmise_syntax::{Element, Node};

use crate::nearness;
use crate::slips::parse_ocaml;

/// The program that was meant.
pub(super) struct Goal {
    words: Vec<String>,
}

impl Goal {
    pub(super) fn new(meant: &str) -> Goal {
        Goal { words: words(meant) }
    }

    /// The number of words that must change to turn a program into this one.
    pub(super) fn distance_from(&self, text: &str) -> usize {
        nearness::distance(&words(text), &self.words)
    }
}

/// A program's tokens, with one pair of parentheses around each compound part and no others.
fn words(text: &str) -> Vec<String> {
    let mut words = Vec::new();
    parse_ocaml(text)
        .chunks()
        .iter()
        .filter_map(|it| it.node())
        .for_each(|it| add_words(it, &mut words));
    words
}

fn add_words(node: Node<'_>, words: &mut Vec<String>) {
    let elements: Vec<_> = node.elements().collect();
    let opening = node.tokens().next().filter(|it| it.range().start() == node.range().start());
    let opening = opening.map_or("", |it| it.text());
    if let ("(" | "begin", [_, Element::Node(inner), _]) = (opening, &elements[..]) {
        return add_words(*inner, words);
    }
    let is_compound = elements.len() > 1 && !["[", "{", "|"].contains(&opening);
    words.extend(is_compound.then(|| "(".to_owned()));
    for element in elements {
        match element {
            Element::Node(node) => add_words(node, words),
            Element::Token(token) => words.push(nearness::plain(token.text())),
        }
    }
    words.extend(is_compound.then(|| ")".to_owned()));
}
