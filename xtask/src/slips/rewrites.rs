//! Larger mistakes that can be planted in an OCaml program. They lose code that no rule can bring
//! back, so they teach the ranker when none of its fixes is the one that was meant.

use fastrand::Rng;
use surmise_syntax::{Node, TextRange};

use super::{Slip, ocaml, parse_ocaml};

/// Code that is longer than this is not what a slip loses or moves.
const MAX_BYTES: u32 = 40;

pub(super) fn slips(text: &str, random: &mut Rng) -> Vec<Slip> {
    let tree = parse_ocaml(text);
    let call = ocaml::call_kind();
    let mut slips = Vec::new();
    for item in ocaml::code_items(&tree) {
        let mut add = |kind, range: TextRange, text: String| {
            slips.extend((range.len() <= MAX_BYTES.into()).then_some(Slip { kind, range, text }))
        };
        let nodes = descendants(item);
        let is_short_call =
            |it: &&Node<'_>| it.kind() == call && it.range().len() <= MAX_BYTES.into();
        let calls: Vec<_> = nodes.iter().filter(is_short_call).collect();
        for node in &nodes {
            let parts: Vec<_> = node.children().collect();
            let own: Vec<_> = node.tokens().map(|it| it.text()).collect();
            // From the end of the part before the last to the end of the node.
            let last = |before: &Node<'_>| TextRange::new(before.range().end(), node.range().end());
            match (&own[..], &parts[..]) {
                (_, [_, arguments @ ..]) if node.kind() == call => {
                    let index = random.usize(..arguments.len());
                    add("lost call", node.range(), arguments[index].text());
                    if arguments[index].all_tokens().count() > 1 {
                        let range = TextRange::new(
                            parts[index].range().end(),
                            arguments[index].range().end(),
                        );
                        add("lost argument", range, String::new());
                    }
                    if let Some(other) = random.choice(&calls) {
                        add("other call", node.range(), other.text());
                    }
                }
                (["if", "then", "else"], [_, then, _]) => {
                    add("lost branch", last(then), String::new())
                }
                ([",", ..], [.., before, _]) => add("lost part", last(before), String::new()),
                (["::" | "@" | "^" | "=" | "<" | ">"], [left, right])
                    if own.len() + 2 == node.elements().count() =>
                {
                    add(
                        "lost operand",
                        node.range(),
                        if random.bool() { left } else { right }.text(),
                    )
                }
                _ => {}
            }
        }
    }
    slips
}

fn descendants(root: Node<'_>) -> Vec<Node<'_>> {
    let mut nodes = vec![root];
    let mut next = 0;
    while let Some(&node) = nodes.get(next) {
        nodes.extend(node.children());
        next += 1;
    }
    nodes
}
