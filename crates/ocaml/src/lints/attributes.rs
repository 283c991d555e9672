//! The attributes that speak to the compiler about warnings, and the code that each governs.
//!
//! To the grammar they are white space, and one that follows a definition lies outside its item.
//! So they are read from the file's text, and other queries see them through firewalls.

use rustc_hash::FxHashMap;
use surmise_base::{Db, File, Item, Name};
use surmise_syntax::{Element, Kind as _, RawKind, TextRange, TokenClass, Tree, size};

use super::levels::{DEPRECATED_ALERT, Switch};
use crate::syntax::Kind::{self, *};

type Node<'a> = surmise_syntax::Node<'a, RawKind>;

/// More of them than this in one file are not read.
const MAX_ATTRIBUTES: usize = 5_000;

/// What an attribute says.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Meaning {
    /// `[@warning "-32"]` and the like.
    Setting(Switch, Box<str>),
    /// `[@deprecated "advice"]` or `[@alert name "advice"]`
    Alert { name: Name, advice: Box<str> },
    /// `[@ppwarning "text"]`
    Message(Box<str>),
    /// One of the above with something else where it needs a string.
    Malformed,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Attribute {
    pub(super) meaning: Meaning,
    pub(super) reach: Reach,
}

/// The code that an attribute governs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Reach {
    /// A part of its item.
    Part(TextRange),
    /// Its item, and the later ones of the same structure.
    Onward,
}

/// An attribute token that has a [`Meaning`].
pub(super) struct Written {
    /// Where it stands in the file.
    pub(super) range: TextRange,
    pub(super) meaning: Meaning,
    /// How many `@` it starts with.
    marks: usize,
}

/// Every such attribute of the file, in source order. Few files have any.
pub(super) fn written(db: &dyn Db, file: File) -> impl Iterator<Item = Written> {
    let (text, tree) = (file.text(db), file.tree(db));
    let found = memchr::memmem::find_iter(text.as_bytes(), "[@").filter_map(move |start| {
        let inside = text[start + 1..].trim_start_matches('@');
        let marks = text.len() - start - 1 - inside.len();
        let inside = inside.trim_start();
        let inside = inside.strip_prefix("ocaml.").unwrap_or(inside);
        let (name, _) = split_word(inside);
        if !["warning", "warnerror", "alert", "deprecated", "ppwarning"].contains(&name) {
            return None;
        }
        let range = tree.token_at(size(start))?.range();
        let payload_start = text.len() - inside.len() + name.len();
        let payload = text.get(payload_start..range.end().into())?.strip_suffix(']')?;
        let meaning = meaning(name, payload.trim());
        (range.start() == size(start)).then_some(Written { range, meaning, marks })
    });
    found.take(MAX_ATTRIBUTES)
}

fn split_word(text: &str) -> (&str, &str) {
    let is_in_name = |it: char| it.is_ascii_alphanumeric() || matches!(it, '_' | '\'' | '.');
    text.split_at(text.find(|it| !is_in_name(it)).unwrap_or(text.len()))
}

fn meaning(name: &str, payload: &str) -> Meaning {
    let (word, after_word) = split_word(payload);
    let alert = |name: &str, advice: &str| Meaning::Alert {
        name: name.into(),
        advice: string_in(advice.trim()).unwrap_or_default(),
    };
    match (name, string_in(payload)) {
        ("deprecated", _) => alert(DEPRECATED_ALERT, payload),
        ("alert", None) if !word.is_empty() => alert(word, after_word),
        ("alert", Some(text)) => Meaning::Setting(Switch::Alerts, text),
        ("warning", Some(text)) => Meaning::Setting(Switch::Warnings, text),
        ("warnerror", Some(text)) => Meaning::Setting(Switch::Errors, text),
        (_, Some(text)) => Meaning::Message(text),
        (_, None) => Meaning::Malformed,
    }
}

/// The words of the string that a payload is, on one line.
fn string_in(payload: &str) -> Option<Box<str>> {
    let payload = payload
        .strip_prefix("(*")
        .and_then(|it| it.split_once("*)"))
        .map_or(payload, |(_, rest)| rest);
    let payload = payload.trim_start_matches(['(', ' ']).trim_start();
    let inside = match payload.strip_prefix('"') {
        Some(rest) => rest.rsplit_once('"')?.0.replace("\\n", " ").replace("\\\"", "\""),
        None => payload.strip_prefix('{')?.split_once('|')?.1.rsplit_once('|')?.0.to_owned(),
    };
    let words = inside.split_whitespace().map(|it| it.trim_matches('\\'));
    Some(words.filter(|it| !it.is_empty()).collect::<Vec<_>>().join(" ").into())
}

/// The attributes of each item that has any, in source order.
#[salsa::tracked]
pub(super) fn attributes(db: &dyn Db, file: File) -> FxHashMap<Item, Vec<Attribute>> {
    let tree = file.tree(db);
    let mut found = FxHashMap::<_, Vec<_>>::default();
    for written in written(db, file) {
        let is_floating = written.marks > 2;
        let governed =
            if is_floating { floating(tree, written.range) } else { attached(tree, &written) };
        let Some((chunk, reach)) = governed else { continue };
        let Some(&item) = file.items(db).get(chunk) else { continue };
        let reach = match reach {
            Reach::Part(range) => Reach::Part(range - tree.chunks()[chunk].item_range().start()),
            Reach::Onward => Reach::Onward,
        };
        found.entry(item).or_default().push(Attribute { meaning: written.meaning, reach });
    }
    found
}

fn kind_of(node: Node<'_>) -> Kind {
    node.kind().into()
}

/// The nodes around a place, innermost first.
fn nodes_around(tree: &Tree, range: TextRange) -> Vec<Node<'_>> {
    let nodes = tree.path_to(range.start()).filter_map(|it| match it {
        Element::Node(node) => Some(node),
        Element::Token(_) => None,
    });
    let mut nodes: Vec<_> = nodes.collect();
    nodes.reverse();
    nodes
}

/// What a `[@@@name]` governs: the rest of its structure. The index is that of the item.
fn floating(tree: &Tree, attribute: TextRange) -> Option<(usize, Reach)> {
    let chunk = tree.chunk_at(attribute.start());
    let around = nodes_around(tree, attribute);
    Some(match around.first().map(|&it| (kind_of(it), it.range().end())) {
        None => (chunk, Reach::Onward),
        // It stands before the `;;` that ends an item.
        Some((Phrase | Specification, _)) => (chunk + 1, Reach::Onward),
        // A grammar's header stands before all the code that is generated.
        Some(_) if around.iter().take(2).any(|&it| kind_of(it) == Header) => {
            let end = around.last()?.range().end();
            (chunk, Reach::Part(TextRange::new(attribute.start(), end)))
        }
        Some((_, end)) => (chunk, Reach::Part(TextRange::new(attribute.start(), end))),
    })
}

/// What a `[@name]` or a `[@@name]` governs, which the token before it decides.
fn attached(tree: &Tree, written: &Written) -> Option<(usize, Reach)> {
    let Written { range: attribute, marks, .. } = *written;
    let is_skipped =
        |kind: RawKind| kind.is_trivia() || matches!(kind.into(), Deriving | LayoutMark);
    let before = |range: TextRange| tree.token_at(range.start().checked_sub(1.into())?);
    let previous = std::iter::successors(before(attribute), |it| before(it.range()))
        .take(MAX_ATTRIBUTES)
        .find(|it| !is_skipped(it.kind()))?;
    let around = nodes_around(tree, previous.range());
    let innermost = *around.first()?;
    let kind = Kind::from(previous.kind());
    let ending = || around.iter().copied().take_while(|it| it.range().end() <= attribute.start());

    let governed = if marks == 2 {
        around.iter().copied().find(|&it| is_declaration(kind_of(it))).or(ending().last())?
    } else if kind.class() == TokenClass::Keyword && innermost.range().end() > attribute.end() {
        let next = innermost.children().find(|it| it.range().start() >= attribute.end());
        next.filter(|&it| is_declaration(kind_of(it))).unwrap_or(innermost)
    } else if kind == Semicolon && kind_of(innermost) == Fields {
        innermost.children().take_while(|it| it.range().end() <= attribute.start()).last()?
    } else {
        let outer = ending().skip(1).take_while(|&it| takes_attribute(kind_of(it)));
        outer.last().unwrap_or(innermost)
    };
    // The compiler takes a value's alerts from its name, and not from its `let`.
    if kind_of(governed) == Binding && matches!(written.meaning, Meaning::Alert { .. }) {
        return None;
    }
    // The keywords before a first declaration, such as `let rec`, count as a part of it.
    let is_first_in = |it: &&Node<'_>| {
        it.children().next().is_some_and(|first| first.range() == governed.range())
    };
    let parent = around.iter().find(is_first_in).filter(|_| is_declaration(kind_of(governed)));
    let start = parent.map_or(governed.range().start(), |it| it.range().start());
    let range = TextRange::new(start, governed.range().end());
    Some((tree.chunk_at(previous.range().start()), Reach::Part(range)))
}

/// Whether a `[@@name]` can follow a node of this kind.
fn is_declaration(kind: Kind) -> bool {
    matches!(kind, Binding | TypeDeclaration | TypeExtension | ExceptionItem | ValueItem)
        || matches!(kind, ModuleBinding | ModuleTypeItem | OpenItem | IncludeItem | Closing)
        || matches!(kind, ClassBinding | InheritMember | VariableMember | MethodMember)
        || kind == InitializerMember
}

/// Whether a `[@name]` after the last part of such a node belongs to all of it.
fn takes_attribute(kind: Kind) -> bool {
    matches!(kind, Apply | Argument | Infix | Prefix | Construct | Tagged | Tuple | Alias)
        || matches!(kind, Variable | FieldAccess | LocalOpen | Alternatives | Path | ModuleApply)
        || matches!(kind, TypeName | ArrowType | PolymorphicType | ResultType)
        || matches!(kind, ConstructorDeclaration | FieldDeclaration | TagDeclaration)
}
