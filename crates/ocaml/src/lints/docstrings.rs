//! Documentation comments that belong to no declaration, or to two.
//!
//! A `(** ... *)` documents the declaration that it touches, with no blank line between them.
//! Between declarations, one with blank lines on both sides is free text. The OCaml manual has the
//! rules under "Documentation comments".

use surmise_base::{Db, Diagnostic, File, Item, Span};
use surmise_syntax::{Element, TextRange, TextSize};

use super::warning::Warning;
use crate::syntax::Kind::{self, *};
use crate::syntax::Node;

pub(super) fn is_docstring(comment: &str) -> bool {
    comment.starts_with("(**") && !comment.starts_with("(***") && comment != "(**)"
}

/// What stands on one side of the white space and comments between two tokens.
#[derive(Clone, Copy, PartialEq)]
enum Neighbour {
    /// A definition, or a member of a signature or a class.
    Declaration,
    /// A constructor, a field or a tag, which takes only the comment after it.
    Part,
    /// The constructor that ends a type. It takes one comment, and its type takes the next.
    LastPart,
    /// The start or the end of a structure.
    Edge,
    /// Code that takes no comment, where free text may still stand.
    Phrase,
    Code,
}

/// A documentation comment, and how many blank lines come before it in its gap.
struct Docstring {
    start: TextSize,
    paragraph: usize,
}

/// The white space and comments between two tokens.
#[derive(Default)]
struct Gap {
    docstrings: Vec<Docstring>,
    blank_lines: usize,
    /// Whether it holds an attribute or a `(**/**)`, around which the rules are others.
    is_special: bool,
}

impl Gap {
    fn add(&mut self, trivia: &str, start: TextSize) {
        if trivia.starts_with('[') || trivia == "(**/**)" {
            self.is_special = true;
        } else if is_docstring(trivia) {
            self.docstrings.push(Docstring { start, paragraph: self.blank_lines });
        } else if !trivia.starts_with('(') && trivia.bytes().filter(|&it| it == b'\n').count() > 1 {
            self.blank_lines += 1;
        }
    }

    /// Whether it needs a look at its neighbours.
    fn may_be_faulty(&self) -> bool {
        !self.is_special && !self.docstrings.is_empty()
    }

    fn judge(&self, [before, after]: [Neighbour; 2], item: Option<Item>) -> Vec<Diagnostic> {
        use Neighbour::*;
        let allows_text = before != Code && after != Code && (before, after) != (Part, Code);
        let judge = |(index, docstring): (usize, &Docstring)| {
            let is_first_paragraph = docstring.paragraph == 0;
            let is_last_paragraph = docstring.paragraph == self.blank_lines;
            let (before, first) = match before {
                LastPart if index == 0 => (Part, 0),
                LastPart => (Declaration, 1),
                other => (other, 0),
            };
            let ends = is_first_paragraph && index == first;
            let starts = is_last_paragraph && index + 1 == self.docstrings.len();
            let place = Span { item, range: TextRange::at(docstring.start, TextSize::of("(**")) };
            if ends && before == Declaration && starts && after == Declaration {
                let fact = "this comment touches the declarations above and below it";
                let warning = Warning::UnexpectedDocstring.at(place, fact);
                return Some(warning.with_rule("a blank line sets a `(**` comment apart from the one that it does not document"));
            }
            let is_attached =
                ends && matches!(before, Declaration | Part) || starts && after == Declaration;
            let is_text = allows_text
                && (!is_first_paragraph || before == Edge)
                && (!is_last_paragraph || after == Edge);
            (!is_attached && !is_text).then(|| {
                let fact = "this comment documents nothing";
                let warning = Warning::UnexpectedDocstring.at(place, fact);
                let rule = "only a declaration takes a `(**` comment, and only one on each side";
                warning
                    .with_rule(rule)
                    .with_possible_fix("Make it a plain comment", [(place, "(*".to_owned())])
            })
        };
        self.docstrings.iter().enumerate().filter_map(judge).collect()
    }
}

/// The faulty comments between the children of a node.
pub(super) fn within(item: Item, node: Node<'_>) -> Vec<Diagnostic> {
    let mut found = Vec::new();
    let mut gap = Gap::default();
    let mut previous = None;
    for element in node.elements_and_trivia() {
        match element {
            Element::Token(token) if token.is_trivia() => {
                gap.add(token.text(), token.range().start())
            }
            _ => {
                if let Some(previous) = previous.filter(|_| gap.may_be_faulty())
                    && let Some(neighbours) = neighbours(node.kind(), previous, element)
                {
                    found.extend(gap.judge(neighbours, Some(item)));
                }
                gap = Gap::default();
                previous = Some(element);
            }
        }
    }
    found
}

/// The faulty comments between the items of a file. Their places count from its start.
pub(super) fn between_items(db: &dyn Db, file: File) -> Vec<Diagnostic> {
    let mut found = Vec::new();
    let items = file.items(db);
    let sound = |index: usize| {
        items.get(index).map(|it| (!it.is_broken(db)).then(|| it.syntax::<Kind>(db)))
    };
    for (index, chunk) in file.tree(db).chunks().iter().enumerate() {
        if !chunk.trivia().any(|it| is_docstring(it.text())) {
            continue;
        }
        let mut gap = Gap::default();
        chunk.trivia().for_each(|it| gap.add(it.text(), it.range().start()));
        let before = match index.checked_sub(1).and_then(sound) {
            None => Some(Neighbour::Edge),
            Some(item) => item.and_then(|it| ending(it.elements().last()?)),
        };
        let after = match sound(index) {
            None => Some(Neighbour::Edge),
            Some(item) => item.and_then(|it| it.elements().next()).map(starting),
        };
        if let Some(neighbours) = before.zip(after).filter(|_| gap.may_be_faulty()) {
            found.extend(gap.judge(neighbours.into(), None));
        }
    }
    found
}

/// What two children of a node are to a comment between them. It is `None` if that is not certain.
fn neighbours(
    parent: Kind,
    before: Element<'_, Kind>,
    after: Element<'_, Kind>,
) -> Option<[Neighbour; 2]> {
    let plain = |it: Neighbour| match it {
        Neighbour::Part | Neighbour::LastPart => Neighbour::Part,
        _ => Neighbour::Code,
    };
    Some(match (parent, before.kind(), after.kind()) {
        (ArrowType | Unsupported, ..)
        | (_, Deriving | LayoutMark, _)
        | (_, _, Deriving | LayoutMark) => return None,
        (Structure | Signature | Phrase | Specification, ..) => [ending(before)?, starting(after)],
        (ClassBody | ClassSignature | ObjectExpr, ..) => return None,
        (LetItem | TypeItem | ModuleItem | ClassItem, _, And) => {
            [ending(before)?, Neighbour::Declaration]
        }
        (Fields | ObjectType, Semicolon, _) => [Neighbour::Part, Neighbour::Code],
        _ => [plain(ending(before)?), Neighbour::Code],
    })
}

fn is_declaration(kind: Kind) -> bool {
    matches!(kind, LetItem | TypeItem | ExceptionItem | ValueItem | ModuleItem | ModuleTypeItem)
        || matches!(kind, OpenItem | IncludeItem | ClassItem | ExtensionItem)
}

/// What a part of a structure is to a comment before it.
fn starting(element: Element<'_, Kind>) -> Neighbour {
    match element.kind() {
        End | Closing => Neighbour::Edge,
        kind if is_declaration(kind) => Neighbour::Declaration,
        _ => Neighbour::Phrase,
    }
}

/// What a part of a structure is to a comment after it.
fn ending(element: Element<'_, Kind>) -> Option<Neighbour> {
    let last_parts = std::iter::successors(Some(element), |it| match it {
        Element::Node(node) => node.elements().last(),
        Element::Token(_) => None,
    });
    for part in last_parts {
        match part.kind() {
            ConstructorDeclaration if matches!(element.kind(), TypeItem | TypeDeclaration) => {
                return Some(Neighbour::LastPart);
            }
            ConstructorDeclaration | FieldDeclaration | TagDeclaration | MethodDeclaration => {
                return Some(Neighbour::Part);
            }
            Struct | Sig => return Some(Neighbour::Edge),
            Directive => return None,
            _ => {}
        }
    }
    let kind = element.kind();
    let is_joined = matches!(kind, Binding | TypeDeclaration | ModuleBinding | ClassBinding);
    Some(
        match is_declaration(kind) || is_joined || matches!(kind, Closing | Deriving | LayoutMark) {
            true => Neighbour::Declaration,
            false => Neighbour::Phrase,
        },
    )
}
