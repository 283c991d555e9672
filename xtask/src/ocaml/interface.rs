//! Comparing our types for top-level values with what `ocamlc -i` prints.

use std::collections::BTreeMap;
use std::fmt;

use surmise_ide::{Analysis, SymbolKind};

use crate::conformance::types;

/// Our type for the last top-level value of each name, if we found one.
pub(super) type OwnTypes = BTreeMap<String, Option<String>>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Agreement {
    Equal,
    /// We gave no type, or one with an unknown part.
    Unknown,
    Wrong,
}

pub(super) struct Comparison {
    name: String,
    ours: Option<String>,
    theirs: String,
    pub(super) agreement: Agreement,
}

impl fmt::Display for Comparison {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let ours = self.ours.as_deref().unwrap_or("unknown");
        write!(f, "{} is {ours}, but ocamlc says {}", self.name, self.theirs)
    }
}

/// A file as the compiler saw it.
pub(super) struct Compiled<'a> {
    pub(super) source: &'a str,
    pub(super) interface: &'a str,
    /// The module that dune wraps the file's library or executable in.
    pub(super) wrapper: Option<&'a str>,
}

impl Compiled<'_> {
    /// One comparison for each value of the interface.
    pub(super) fn compare(&self, own: &OwnTypes) -> Vec<Comparison> {
        // What an `include` brings has no symbol.
        let includes = self.source.lines().any(|line| line.starts_with("include"));
        let mut values = values(self.interface);
        values.retain(|name, _| !includes || own.contains_key(name));
        let compare = |(name, theirs): (String, String)| {
            let ours = own.get(&name).cloned().flatten();
            let agreement = match &ours {
                Some(ours) if types::same(&self.plain(ours), &self.plain(&theirs)) => {
                    Agreement::Equal
                }
                Some(ours) if !has_unknown_part(ours) => Agreement::Wrong,
                _ => Agreement::Unknown,
            };
            Comparison { name, ours, theirs, agreement }
        };
        values.into_iter().map(compare).collect()
    }

    /// The type without what the compiler adds to its names: the modules that are opened for every
    /// file, dune's `Library__Module`, and the mark of a hidden name, as in `t/2`.
    fn plain(&self, ty: &str) -> String {
        let is_in_path = |c: char| c.is_alphanumeric() || matches!(c, '_' | '\'' | '.' | '/');
        let plain_path = |piece: &str| {
            let mut path = piece.to_owned();
            while let Some((before, mark)) = path.split_once('/') {
                path = format!("{before}{}", mark.trim_start_matches(|c: char| c.is_ascii_digit()));
            }
            if path.starts_with(char::is_uppercase) {
                path = path.replace("__.", ".").replacen("__", ".", 1);
            }
            let mut opened = ["Stdlib", "Dune.exe"].into_iter().chain(self.wrapper);
            let inner = opened.find_map(|module| path.strip_prefix(module)?.strip_prefix('.'));
            inner.unwrap_or(&path).to_owned()
        };
        ty.replace("Dune__exe__", "").split_inclusive(|c| !is_in_path(c)).map(plain_path).collect()
    }
}

/// How our types for a program of one file differ from those in the compiler's interface.
pub(super) fn type_differences(analysis: &Analysis, interface: &str) -> Vec<String> {
    // A bare expression is named `-`, like the operator.
    let declarations = analysis.declarations().into_iter();
    let values = declarations
        .filter(|it| it.top_level && it.ty.is_some() && it.kind != SymbolKind::Expression);
    let own = values.map(|it| (it.name.to_string(), it.ty)).collect();
    let comparisons = Compiled { source: analysis.text(), interface, wrapper: None }.compare(&own);
    let differing = comparisons.iter().filter(|it| it.agreement != Agreement::Equal);
    differing.map(Comparison::to_string).collect()
}

/// The type of each top-level value of an interface.
fn values(interface: &str) -> BTreeMap<String, String> {
    let joined = interface.replace("\n ", " ");
    let value = |line: &str| {
        let line = line.split_whitespace().collect::<Vec<_>>().join(" ");
        let declared = match line.strip_prefix("external ") {
            Some(external) => external.split(" = \"").next()?,
            None => line.strip_prefix("val ")?,
        };
        let (name, ty) = declared.split_once(" : ")?;
        let operator = name.strip_prefix("( ").and_then(|it| it.strip_suffix(" )"));
        Some((operator.unwrap_or(name).to_owned(), ty.to_owned()))
    };
    joined.lines().filter_map(value).collect()
}

fn has_unknown_part(ty: &str) -> bool {
    let is_in_word = |c: char| c.is_alphanumeric() || matches!(c, '_' | '\'' | '?');
    ty.split(|c| !is_in_word(c)).any(|word| matches!(word, "_" | "?"))
}

#[test]
fn wrong_types_are_told_from_unknown_ones() {
    let interface = "val a : Game__.Card.t/2 -> Dune__exe.Deck.t\nval b :\n  Other__Card.t list\n\
        val c : ?n:int -> int\nexternal d : int list = \"d\"\nval e : int\nmodule M : sig val f : int end\n";
    let own = [
        ("a", "Card.t -> Deck.t"),
        ("b", "Other.Card.t list"),
        ("c", "?n:int -> 'a"),
        ("d", "_ list"),
    ];
    let own = own.into_iter().map(|(name, ty)| (name.to_owned(), Some(ty.to_owned()))).collect();
    let comparisons = Compiled { source: "", interface, wrapper: Some("Game") }.compare(&own);
    let agreements: Vec<_> = comparisons.iter().map(|it| it.agreement).collect();
    use Agreement::{Equal, Unknown, Wrong};
    assert_eq!(agreements, [Equal, Equal, Wrong, Unknown, Unknown]);
}
