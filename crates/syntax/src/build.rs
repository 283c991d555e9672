//! Turns the parser's events into a green tree.
//!
//! rowan's own builder rehashes whole subtrees as its cache grows, which is quadratic on a long
//! chain, and it cannot tell us how deep a tree is.

mod recent;

use rowan::{GreenNode, GreenToken, NodeOrToken};

use self::recent::RecentTokens;
use crate::limits::{Limit, MAX_DEPTH, MAX_RUN};
use crate::{RawKind, TextRange};

pub(crate) struct Lexeme {
    pub(crate) tree_kind: RawKind,
    pub(crate) range: TextRange,
    /// The lexer's mode before this token.
    pub(crate) mode: u32,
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
    child_nodes: u32,
    depth: u32,
    chain: u32,
}

#[derive(Default)]
pub(crate) struct Builder {
    recent: RecentTokens,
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
        GreenNode::new(kind.into(), lexemes.iter().map(|it| self.recent.token(text, it).into()))
    }

    pub(crate) fn tokens(&mut self, text: &str, lexemes: &[Lexeme]) -> Box<[GreenToken]> {
        lexemes.iter().map(|it| self.recent.token(text, it)).collect()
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
        let mut index = 0;
        while let Some(&event) = events.get(index) {
            index += 1;
            match event {
                Event::Start { kind, parent: None } => self.open_node(kind),
                Event::Start { .. } => self.open_with_parents(events, index - 1),
                Event::Token => {
                    let Some(lexeme) = self.add_trivia(text, &mut lexemes) else { continue };
                    self.pin_open_nodes(first_empty);
                    let is_alone = first_empty < self.open.len()
                        && matches!(events.get(index), Some(Event::Finish));
                    if let Some(node) = self.open.pop_if(|_| is_alone) {
                        let leaf = self.recent.leaf(node.kind, text, lexeme);
                        self.add_node(&node, leaf);
                        index += 1;
                    } else {
                        self.children.push(self.recent.token(text, lexeme).into());
                    }
                    first_empty = self.open.len();
                }
                Event::Finish => {
                    self.pin_open_nodes(first_empty);
                    self.close()?;
                    first_empty = self.open.len();
                }
            }
        }
        Ok(())
    }

    /// Returns the lexeme that follows it.
    #[inline]
    fn add_trivia<'l>(
        &mut self,
        text: &str,
        lexemes: &mut impl Iterator<Item = &'l Lexeme>,
    ) -> Option<&'l Lexeme> {
        loop {
            let lexeme = lexemes.next()?;
            if !lexeme.tree_kind.is_trivia() {
                return Some(lexeme);
            }
            self.children.push(self.recent.token(text, lexeme).into());
        }
    }

    #[inline]
    fn open_node(&mut self, kind: Option<RawKind>) {
        if let Some(kind) = kind {
            self.open.push(OpenNode { kind, first_child: 0, child_nodes: 0, depth: 1, chain: 1 });
        }
    }

    fn open_with_parents(&mut self, events: &mut [Event], index: usize) {
        let outermost = self.open.len();
        let mut next = Some(index);
        while let Some(index) = next {
            let spent = Event::Start { kind: None, parent: None };
            let Event::Start { kind, parent } = std::mem::replace(&mut events[index], spent) else {
                break;
            };
            self.open_node(kind);
            next = parent.map(|parent| parent as usize);
        }
        self.open[outermost..].reverse();
    }

    /// The open nodes from this one up start with the next child.
    #[inline]
    fn pin_open_nodes(&mut self, from: usize) {
        self.open[from..].iter_mut().for_each(|node| node.first_child = self.children.len());
    }

    fn close(&mut self) -> Result<(), Limit> {
        let Some(node) = self.open.pop() else { return Ok(()) };
        if node.child_nodes as usize > MAX_RUN || node.chain as usize > MAX_RUN {
            return Err(Limit::Run);
        }
        if node.depth as usize > MAX_DEPTH {
            return Err(Limit::Depth);
        }
        self.branches += 1;
        let green = GreenNode::new(node.kind.into(), self.children.drain(node.first_child..));
        self.add_node(&node, green);
        Ok(())
    }

    #[inline]
    fn add_node(&mut self, node: &OpenNode, green: GreenNode) {
        self.children.push(green.into());
        if let Some(parent) = self.open.last_mut() {
            parent.child_nodes += 1;
            parent.depth = parent.depth.max(node.depth + 1);
            if parent.kind == node.kind {
                parent.chain = parent.chain.max(node.chain + 1);
            }
        }
    }
}
