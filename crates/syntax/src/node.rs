//! Views of a green tree that know their offsets.
//!
//! Unlike rowan's red nodes they allocate nothing and have no parent, which suits a pass that
//! walks down from an item.

use std::marker::PhantomData;

use rowan::{GreenNodeData, GreenTokenData, NodeOrToken};

use crate::{RawKind, TextRange, TextSize};

/// A node. Its range holds no leading or trailing trivia.
#[derive(Clone, Copy)]
pub struct Node<'a, K = RawKind> {
    green: &'a GreenNodeData,
    start: TextSize,
    kind: PhantomData<K>,
}

#[derive(Clone, Copy)]
pub struct Token<'a, K = RawKind> {
    green: &'a GreenTokenData,
    start: TextSize,
    kind: PhantomData<K>,
}

#[derive(Clone, Copy)]
pub enum Element<'a, K = RawKind> {
    Node(Node<'a, K>),
    Token(Token<'a, K>),
}

impl<'a, K: From<RawKind> + Copy + Eq + 'a> Node<'a, K> {
    pub fn new(green: &'a GreenNodeData, start: TextSize) -> Self {
        Node { green, start, kind: PhantomData }
    }

    /// This node, as if it started at another offset.
    #[must_use]
    pub fn moved_to(self, start: TextSize) -> Self {
        Node { start, ..self }
    }

    #[inline]
    pub fn kind(self) -> K {
        RawKind(self.green.kind().0).into()
    }

    #[inline]
    pub fn range(self) -> TextRange {
        TextRange::at(self.start, self.green.text_len())
    }

    /// Child nodes and tokens, without trivia.
    #[inline]
    pub fn elements(self) -> impl Iterator<Item = Element<'a, K>> {
        self.elements_and_trivia().filter(|element| match element {
            Element::Node(_) => true,
            Element::Token(token) => !token.is_trivia(),
        })
    }

    /// Child nodes.
    #[inline]
    pub fn children(self) -> impl Iterator<Item = Node<'a, K>> {
        self.elements_and_trivia().filter_map(|element| match element {
            Element::Node(node) => Some(node),
            Element::Token(_) => None,
        })
    }

    /// The node's own tokens, without trivia.
    #[inline]
    pub fn tokens(self) -> impl Iterator<Item = Token<'a, K>> {
        self.elements().filter_map(|element| match element {
            Element::Node(_) => None,
            Element::Token(token) => Some(token),
        })
    }

    /// The token that is all of the node, if there is one.
    #[inline]
    pub fn only_token(self) -> Option<Token<'a, K>> {
        let mut children = self.green.children();
        let token = children.next()?.into_token().filter(|_| children.len() == 0)?;
        Some(Token::new(token, self.start))
    }

    /// The first child node of this kind.
    #[inline]
    pub fn child(self, kind: K) -> Option<Node<'a, K>> {
        self.children().find(|node| node.kind() == kind)
    }

    /// The child nodes of this kind.
    #[inline]
    pub fn children_of(self, kind: K) -> impl Iterator<Item = Node<'a, K>> {
        self.children().filter(move |node| node.kind() == kind)
    }

    /// The node's first own token of this kind.
    #[inline]
    pub fn token(self, kind: K) -> Option<Token<'a, K>> {
        self.tokens().find(|token| token.kind() == kind)
    }

    /// This node and everything under it, trivia included, in source order.
    pub fn descendants(self) -> impl Iterator<Item = Element<'a, K>> {
        let mut pending = vec![self.elements_and_trivia()];
        std::iter::once(Element::Node(self)).chain(std::iter::from_fn(move || {
            loop {
                match pending.last_mut()?.next() {
                    Some(Element::Node(node)) => {
                        pending.push(node.elements_and_trivia());
                        return Some(Element::Node(node));
                    }
                    Some(token) => return Some(token),
                    None => drop(pending.pop()),
                }
            }
        }))
    }

    /// Every token under this node, trivia included.
    pub fn all_tokens(self) -> impl Iterator<Item = Token<'a, K>> {
        self.descendants().filter_map(|element| match element {
            Element::Node(_) => None,
            Element::Token(token) => Some(token),
        })
    }

    /// The child that holds the byte at `offset`.
    pub fn element_at(self, offset: TextSize) -> Option<Element<'a, K>> {
        self.elements_and_trivia().find(|element| element.range().contains(offset))
    }

    /// The innermost node that holds all of a range.
    pub fn covering(self, range: TextRange) -> Option<Node<'a, K>> {
        self.around(range).last()
    }

    /// This node and those inside it that hold a range, from the outermost in.
    pub fn around(self, range: TextRange) -> impl Iterator<Item = Node<'a, K>> {
        let holds = move |it: &Self| it.range().contains_range(range);
        std::iter::successors(Some(self).filter(holds), move |it| it.children().find(holds))
    }

    /// The source text of a range under this node.
    pub fn text_in(self, range: TextRange) -> String {
        let mut text = String::new();
        let mut pending = vec![Element::Node(self)];
        while let Some(element) = pending.pop() {
            match (element, element.range().intersect(range).filter(|part| !part.is_empty())) {
                (_, None) => {}
                (Element::Token(token), Some(part)) => {
                    let part = std::ops::Range::<usize>::from(part - token.start);
                    // A range that was cut to a length may end inside a character.
                    let end = token.text().floor_char_boundary(part.end);
                    text.push_str(token.text().get(part.start..end).unwrap_or_default());
                }
                (Element::Node(node), Some(_)) => {
                    let first = pending.len();
                    let children = node.elements_and_trivia();
                    pending.extend(children.take_while(|it| it.range().start() < range.end()));
                    pending[first..].reverse();
                }
            }
        }
        text
    }

    pub fn text(self) -> String {
        self.text_in(self.range())
    }

    /// Child nodes and tokens.
    #[inline]
    pub fn elements_and_trivia(self) -> impl Iterator<Item = Element<'a, K>> {
        let mut next = self.start;
        self.green.children().map(move |child| {
            let start = next;
            next += child.text_len();
            match child {
                NodeOrToken::Node(green) => Element::Node(Node::new(green, start)),
                NodeOrToken::Token(green) => Element::Token(Token::new(green, start)),
            }
        })
    }
}

impl<'a, K: From<RawKind> + Copy> Token<'a, K> {
    pub(crate) fn new(green: &'a GreenTokenData, start: TextSize) -> Self {
        Token { green, start, kind: PhantomData }
    }

    #[inline]
    pub fn kind(self) -> K {
        RawKind(self.green.kind().0).into()
    }

    #[inline]
    pub fn is_trivia(self) -> bool {
        RawKind(self.green.kind().0).is_trivia()
    }

    #[inline]
    pub fn range(self) -> TextRange {
        TextRange::at(self.start, self.green.text_len())
    }

    #[inline]
    pub fn text(self) -> &'a str {
        self.green.text()
    }
}

impl<'a, K: From<RawKind> + Copy + Eq + 'a> Element<'a, K> {
    #[inline]
    pub fn kind(self) -> K {
        match self {
            Element::Node(node) => node.kind(),
            Element::Token(token) => token.kind(),
        }
    }

    #[inline]
    pub fn range(self) -> TextRange {
        match self {
            Element::Node(node) => node.range(),
            Element::Token(token) => token.range(),
        }
    }
}
