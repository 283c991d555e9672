//! The slips that can be planted in an OCaml program.

use fastrand::Rng;
use surmise_base::Language as _;
use surmise_ocaml::Ocaml;
use surmise_syntax::{Element, Node, RawKind, TextRange, Token, TokenClass, Tree};

use super::{Slip, parse_ocaml};

/// What was meant, and what may be written for it.
const OPERATORS: [(&str, &str); 14] = [
    ("+", "+. ^"),
    ("-", "-."),
    ("*", "*."),
    ("/", "/."),
    ("+.", "+"),
    ("-.", "-"),
    ("*.", "*"),
    ("/.", "/"),
    ("^", "+ @"),
    ("@", ":: ^"),
    ("::", "@"),
    (":=", "= <-"),
    ("<-", ":= ="),
    ("&&", "+ and"),
];

const LIBRARY: [(&str, &str); 12] = [
    ("print_int", "print_string"),
    ("print_string", "print_int"),
    ("print_endline", "print_int"),
    ("string_of_int", "int_of_string"),
    ("float_of_int", "int_of_float"),
    ("fst", "snd"),
    ("snd", "fst"),
    ("List.map", "List.iter"),
    ("List.iter", "List.map"),
    ("List.fold_left", "List.fold_right"),
    ("List.length", "String.length"),
    ("String.length", "List.length"),
];

const WRAPPERS: &str =
    "Some ref float_of_int int_of_float string_of_int int_of_string float string_of_float";
const SEPARATORS: &str = "in then -> ) ] ; with done =";

/// A wrong name is one of so many that stand before it.
const NEARBY_NAMES: usize = 12;

struct Planter<'a> {
    text: &'a str,
    random: &'a mut Rng,
    call: RawKind,
    names: Vec<&'a str>,
    slips: Vec<Slip>,
}

pub(super) fn slips(text: &str, random: &mut Rng) -> Vec<Slip> {
    let tree = parse_ocaml(text);
    let mut planter =
        Planter { text, random, call: call_kind(), names: Vec::new(), slips: Vec::new() };
    for item in code_items(&tree) {
        planter.names.clear();
        planter.node(item);
    }
    planter.slips
}

/// The kind of the node for a call, which the OCaml crate does not export.
pub(super) fn call_kind() -> RawKind {
    let probe = parse_ocaml("f x");
    let nodes = probe.path_to(1.into()).filter(|it| matches!(it, Element::Node(_)));
    nodes.last().expect("a call parses").kind()
}

/// The items that slips are planted in. Types and signatures are left alone.
pub(super) fn code_items(tree: &Tree) -> impl Iterator<Item = Node<'_>> {
    tree.chunks().iter().filter_map(|it| it.node()).filter(|item| {
        let keyword = item.all_tokens().next();
        keyword.is_some_and(|it| !["type", "module", "exception", "open"].contains(&it.text()))
    })
}

impl<'a> Planter<'a> {
    fn add(&mut self, kind: &'static str, range: TextRange, text: impl Into<String>) {
        self.slips.push(Slip { kind, range, text: text.into() });
    }

    fn nearby_name(&mut self, other_than: &str) -> Option<&'a str> {
        let nearby = self.names.iter().rev().take(NEARBY_NAMES).filter(|it| **it != other_than);
        self.random.choice(nearby.copied().collect::<Vec<_>>())
    }

    fn node(&mut self, node: Node<'_>) {
        let range = node.range();
        let parts = node.children().collect::<Vec<_>>();
        let written = &self.text[range];
        let own: Vec<_> = node.tokens().map(|it| it.text()).collect();
        if node.kind() == self.call {
            self.call(&parts);
        }
        match (&own[..], &parts[..]) {
            (["(", ")"], [inner]) => self.add("parentheses", range, format!(" {}", inner.text())),
            (["[", "]"], [inner]) => self.add("wrapper", range, format!("({})", inner.text())),
            (["!"], [inner]) => self.add("dereference", range, inner.text()),
            (["::"], [head, tail]) => {
                self.add("operands", range, format!("{} :: {}", tail.text(), head.text()))
            }
            ([","], [first, second]) => {
                self.add("operands", range, format!("{}, {}", second.text(), first.text()))
            }
            (["[", ";", ..], _) if !written.contains(['\n', '"']) => {
                self.add("commas", range, written.replace(';', ","))
            }
            ([], [function, argument]) if WRAPPERS.split(' ').any(|it| it == function.text()) => {
                self.add("wrapper", range, argument.text())
            }
            _ => {}
        }
        if let Some((_, other)) = LIBRARY.iter().find(|(right, _)| *right == written) {
            self.add("library", range, *other);
        }
        for element in node.elements() {
            match element {
                Element::Node(part) => self.node(part),
                Element::Token(token) => self.token(token, own.len() == 1),
            }
        }
    }

    fn call(&mut self, parts: &[Node<'_>]) {
        let arguments = &parts[1..];
        let index = self.random.usize(..arguments.len());
        let chosen = arguments[index];
        let before = parts[index].range().end();
        let kind = if chosen.text() == "()" { "unit" } else { "missing argument" };
        if chosen.all_tokens().count() == 1 || kind == "unit" {
            self.add(kind, TextRange::new(before, chosen.range().end()), "");
        }
        if let Some(name) = self.nearby_name("") {
            self.add("spare argument", TextRange::empty(chosen.range().end()), format!(" {name}"));
        }
        if let Some(next) = arguments.get(index + 1) {
            let gap = &self.text[TextRange::new(chosen.range().end(), next.range().start())];
            self.add(
                "swapped arguments",
                chosen.range().cover(next.range()),
                format!("{}{gap}{}", next.text(), chosen.text()),
            );
        }
        if let [first, .., last] = arguments {
            let each: Vec<_> = arguments.iter().map(|it| it.text()).collect();
            self.add("tupled", first.range().cover(last.range()), format!("({})", each.join(", ")));
        }
        let inner = chosen.children().next().filter(|it| it.tokens().any(|it| it.text() == ","));
        if let Some(tuple) = inner.filter(|_| chosen.text().starts_with('(')) {
            let each: Vec<_> = tuple
                .children()
                .map(|it| {
                    if it.all_tokens().count() > 1 {
                        format!(" ({})", it.text())
                    } else {
                        format!(" {}", it.text())
                    }
                })
                .collect();
            self.add("curried", chosen.range(), each.concat());
        }
    }

    fn token(&mut self, token: Token<'_>, is_alone: bool) {
        let range = token.range();
        let written = &self.text[token.range()];
        if let Some((_, others)) = OPERATORS.iter().find(|(right, _)| *right == written) {
            let other = self.random.choice(others.split(' ').collect::<Vec<_>>());
            self.add("operator", range, other.unwrap_or_default());
        }
        if SEPARATORS.split(' ').any(|it| it == written) {
            self.add("token", range, "");
        }
        match (Ocaml.info().grammar.class)(token.kind()) {
            _ if written == "rec" => self.add("rec", range, ""),
            _ if written == "true" || written == "false" => {
                self.add("literal", range, u8::from(written == "true").to_string())
            }
            TokenClass::Number if written.contains('.') => {
                self.add("literal", range, written.split('.').next().unwrap_or_default())
            }
            // What it said is lost, so nothing can restore it.
            TokenClass::Number | TokenClass::String if self.random.u8(..4) == 0 => {
                let other = self.random.choice(["\"none\"", "'x'", "7", "true", "2.5", "()"]);
                self.add("other value", range, other.unwrap_or_default());
            }
            TokenClass::Number => {
                let other = if self.random.bool() {
                    format!("{written}.")
                } else {
                    format!("\"{written}\"")
                };
                self.add("literal", range, other);
            }
            TokenClass::String if written.contains("%d") => {
                self.add("format", range, written.replacen("%d", "%s", 1))
            }
            TokenClass::String if written.contains("%s") => {
                self.add("format", range, written.replacen("%s", "%d", 1))
            }
            TokenClass::String if written.starts_with('\'') => {
                self.add("literal", range, written.replace('\'', "\""))
            }
            TokenClass::String if written.len() == 3 => {
                self.add("literal", range, written.replace('"', "'"))
            }

            TokenClass::Name if is_alone && written.starts_with(char::is_lowercase) => {
                if let Some(other) = self.nearby_name(written) {
                    self.add("name", range, other);
                }
                self.names.push(written);
            }
            _ => {}
        }
    }
}
