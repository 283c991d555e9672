//! What is wrong with the text itself: comments, escapes and the payloads of attributes.

use surmise_base::{Db, Diagnostic, File, Item, Span};
use surmise_syntax::{Element, TextRange, TextSize, Token, size};

use super::attributes::{Meaning, Written, written};
use super::docstrings::{self, is_docstring};
use super::escapes;
use super::levels::Levels;
use super::policy::may_be_on;
use super::warning::Warning;
use crate::syntax::{Kind, Node};

/// What one pass over an item's tokens finds.
#[derive(Default)]
pub(super) struct Scan<'db> {
    pub(super) diagnostics: Vec<Diagnostic>,
    /// The extensions and attributes, which may hold code that only a preprocessor reads.
    pub(super) unread: Vec<Token<'db, Kind>>,
}

/// Checks the tokens inside an item.
pub(super) fn scan(db: &dyn Db, item: Item) -> Scan<'_> {
    let mut scan = Scan::default();
    scan.node(item, item.syntax(db));
    scan
}

impl<'db> Scan<'db> {
    fn node(&mut self, item: Item, node: Node<'db>) {
        let mut has_docstring = false;
        let mut previous: Option<Token<'_, Kind>> = None;
        for element in node.elements_and_trivia() {
            let token = match element {
                Element::Token(token) => token,
                Element::Node(child) => {
                    previous = None;
                    self.node(item, child);
                    continue;
                }
            };
            match token.kind() {
                Kind::Comment => {
                    has_docstring |= is_docstring(token.text());
                    self.diagnostics.extend(comment_start(token.text(), item.span(token.range())));
                }
                Kind::Str | Kind::Char => self.diagnostics.extend(escapes::check(item, token)),
                Kind::RParen => {
                    if let Some(star) = previous.filter(|it| it.kind() == Kind::Star) {
                        let place = item.span(star.range().cover(token.range()));
                        let warning = Warning::CommentNotEnd.at(place, "this `*)` ends no comment");
                        let space = item.span(TextRange::empty(star.range().end()));
                        self.diagnostics
                            .push(warning.with_fix("Write `( * )`", [(space, " ".into())]));
                    }
                }
                Kind::Extension | Kind::ExtensionOpener | Kind::Deriving => self.unread.push(token),
                Kind::Whitespace if token.text().starts_with('[') => self.unread.push(token),
                _ => {}
            }
            previous = Some(token);
        }
        if has_docstring {
            self.diagnostics.extend(docstrings::within(item, node));
        }
    }
}

fn comment_start(comment: &str, place: Span) -> Option<Diagnostic> {
    let place = Span { range: TextRange::at(place.range.start(), TextSize::of("(*)")), ..place };
    comment.starts_with("(*)").then(|| {
        let warning = Warning::CommentStart.at(place, "this `(*)` starts a comment");
        warning.with_rule("the operator is `( * )`")
    })
}

/// The warnings about what lies between the file's items, and about its attributes. Their places
/// count from the start of the file.
pub(crate) fn in_margins(db: &dyn Db, file: File) -> Vec<Diagnostic> {
    let in_file = |range| Span { item: None, range };
    let mut found = Vec::new();
    let tree = file.tree(db);
    for start in memchr::memmem::find_iter(file.text(db).as_bytes(), "(*)").map(size) {
        let mut margin =
            tree.chunks().get(tree.chunk_at(start)).into_iter().flat_map(|it| it.trivia());
        let comment = margin.find(|it| it.range().start() == start);
        found.extend(comment.and_then(|it| comment_start(it.text(), in_file(it.range()))));
    }
    if may_be_on(db, file, &[Warning::UnexpectedDocstring]) {
        found.extend(docstrings::between_items(db, file));
    }
    for Written { range, meaning, .. } in written(db, file) {
        let malformed = |fact| {
            let warning = Warning::AttributePayload.at(in_file(range), fact);
            warning.with_rule("it takes a string, as in `[@warning \"-32\"]`")
        };
        found.extend(match meaning {
            Meaning::Malformed => Some(malformed("this attribute holds no string")),
            Meaning::Setting(switch, text) if Levels::default().set(switch, &text).is_err() => {
                Some(malformed("the compiler cannot read this setting"))
            }
            Meaning::Message(text) => Some(
                Warning::Preprocessor.at(in_file(range), format!("the code is marked \"{text}\"")),
            ),
            _ => None,
        });
    }
    found
}
