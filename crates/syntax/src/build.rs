//! Turns the parser's events into a green tree.
//!
//! rowan's own builder rehashes whole subtrees as its cache grows, which is quadratic on a long
//! chain, and it cannot tell us how deep a tree is.

use std::hash::BuildHasher;

use rowan::{GreenNode, GreenToken, GreenTokenData, NodeOrToken};
use rustc_hash::FxBuildHasher;

use crate::limits::{Limit, MAX_DEPTH, MAX_RUN};
use crate::{RawKind, TextRange};

const CACHE_SLOTS: usize = 1024;

pub(crate) struct Lexeme {
    pub(crate) tree_kind: RawKind,
    pub(crate) range: TextRange,
    /// The lexer's mode before this token.
    pub(crate) mode: u8,
}

#[derive(Clone, Copy)]
pub(crate) enum Event {
    /// `kind` is `None` for an abandoned node. `parent` is the later event that wraps this node.
    Start {
        kind: Option<RawKind>,
        parent: Option<u32>,
    },
    Token,
    Finish,
}

struct OpenNode {
    kind: RawKind,
    /// Index into `children`, fixed at the node's first token so that trivia stays outside.
    first_child: usize,
    child_nodes: usize,
    depth: usize,
    chain: usize,
}

#[derive(Default)]
pub(crate) struct Builder {
    recent_tokens: Vec<Option<GreenToken>>,
    /// Nodes of one token, which are half of all nodes.
    recent_leaves: Vec<Option<GreenNode>>,
    children: Vec<NodeOrToken<GreenNode, GreenToken>>,
    open: Vec<OpenNode>,
    /// Counts the nodes that are not shared.
    pub(crate) branches: usize,
}

impl Builder {
    /// Builds an item from its events, which it clears. `lexemes` starts at its first token.
    pub(crate) fn item(
        &mut self,
        text: &str,
        lexemes: &[Lexeme],
        events: &mut Vec<Event>,
    ) -> Result<GreenNode, Limit> {
        self.children.clear();
        self.open.clear();
        let built = self.replay(text, lexemes, events);
        events.clear();
        built?;
        match self.children.pop() {
            Some(NodeOrToken::Node(node)) => Ok(node),
            _ => Ok(self.flat(RawKind::ERROR, text, &[])),
        }
    }

    /// A node with no structure.
    pub(crate) fn flat(&mut self, kind: RawKind, text: &str, lexemes: &[Lexeme]) -> GreenNode {
        GreenNode::new(kind.into(), lexemes.iter().map(|lexeme| self.token(text, lexeme).into()))
    }

    pub(crate) fn tokens(&mut self, text: &str, lexemes: &[Lexeme]) -> Box<[GreenToken]> {
        lexemes.iter().map(|lexeme| self.token(text, lexeme)).collect()
    }

    fn replay(
        &mut self,
        text: &str,
        lexemes: &[Lexeme],
        events: &mut [Event],
    ) -> Result<(), Limit> {
        let mut lexemes = lexemes.iter();
        // The nodes from this index of `open` up hold no token yet.
        let mut first_empty = 0;
        for index in 0..events.len() {
            match events[index] {
                Event::Start { .. } => self.open_with_parents(events, index),
                Event::Token => {
                    for lexeme in lexemes.by_ref() {
                        let token = self.token(text, lexeme);
                        self.children.push(token.into());
                        if !lexeme.tree_kind.is_trivia() {
                            break;
                        }
                    }
                    self.pin_open_nodes(first_empty, self.children.len().saturating_sub(1));
                    first_empty = self.open.len();
                }
                Event::Finish => {
                    self.pin_open_nodes(first_empty, self.children.len());
                    self.close()?;
                    first_empty = self.open.len();
                }
            }
        }
        Ok(())
    }

    fn open_with_parents(&mut self, events: &mut [Event], index: usize) {
        let outermost = self.open.len();
        let mut next = Some(index);
        while let Some(index) = next {
            let spent = Event::Start { kind: None, parent: None };
            let Event::Start { kind, parent } = std::mem::replace(&mut events[index], spent) else {
                break;
            };
            let node = |kind| OpenNode { kind, first_child: 0, child_nodes: 0, depth: 1, chain: 1 };
            self.open.extend(kind.map(node));
            next = parent.map(|parent| parent as usize);
        }
        self.open[outermost..].reverse();
    }

    fn pin_open_nodes(&mut self, from: usize, first_child: usize) {
        self.open[from..].iter_mut().for_each(|node| node.first_child = first_child);
    }

    fn close(&mut self) -> Result<(), Limit> {
        let Some(node) = self.open.pop() else { return Ok(()) };
        if node.child_nodes > MAX_RUN || node.chain > MAX_RUN {
            return Err(Limit::Run);
        }
        if node.depth > MAX_DEPTH {
            return Err(Limit::Depth);
        }
        let green = self.node(node.kind, node.first_child);
        self.children.push(green.into());
        if let Some(parent) = self.open.last_mut() {
            parent.child_nodes += 1;
            parent.depth = parent.depth.max(node.depth + 1);
            if parent.kind == node.kind {
                parent.chain = parent.chain.max(node.chain + 1);
            }
        }
        Ok(())
    }

    /// Takes the children from `first` on.
    fn node(&mut self, kind: RawKind, first: usize) -> GreenNode {
        let kind = kind.into();
        let [NodeOrToken::Token(token)] = &self.children[first..] else {
            self.branches += 1;
            return GreenNode::new(kind, self.children.drain(first..));
        };
        if self.recent_leaves.is_empty() {
            self.recent_leaves.resize(CACHE_SLOTS, None);
        }
        // Tokens are shared, so the address tells them apart. The leaf keeps its token alive.
        let address = std::ptr::from_ref::<GreenTokenData>(token);
        let holds_it = |leaf: &GreenNode| matches!(leaf.children().next(), Some(NodeOrToken::Token(it)) if std::ptr::eq(it, address));
        let slot = FxBuildHasher.hash_one((kind, address)) as usize % CACHE_SLOTS;
        match &mut self.recent_leaves[slot] {
            Some(leaf) if leaf.kind() == kind && holds_it(leaf) => {
                self.children.pop();
                leaf.clone()
            }
            slot => slot.insert(GreenNode::new(kind, self.children.pop())).clone(),
        }
    }

    /// Shares tokens that recur, which is nearly all of them.
    fn token(&mut self, text: &str, lexeme: &Lexeme) -> GreenToken {
        let (kind, text) = (lexeme.tree_kind.into(), &text[lexeme.range]);
        if self.recent_tokens.is_empty() {
            self.recent_tokens.resize(CACHE_SLOTS, None);
        }
        let slot = FxBuildHasher.hash_one(text.as_bytes()) as usize % CACHE_SLOTS;
        match &mut self.recent_tokens[slot] {
            Some(token) if token.kind() == kind && token.text() == text => token.clone(),
            slot => slot.insert(GreenToken::new(kind, text)).clone(),
        }
    }
}
