//! A file's tree, kept as one green node an item so that an edit rebuilds only those it touches.

use std::ops::Range;

use rowan::{GreenNode, GreenToken};

use crate::limits::{Limit, MAX_FILE_BYTES, MAX_MEMORY_BYTES};
use crate::{
    Element, Node, Parser, RawKind, Syntax, SyntaxError, SyntaxErrorOrigin, TextRange, TextSize,
    Token, TokenClass, size, with_help,
};

/// Parses chunks from an offset and a lexer mode for as long as the callback wants more.
type ParseChunks = fn(&str, TextSize, u32, &mut dyn FnMut(Chunk) -> bool);

/// A [`Syntax`] with its type erased.
#[derive(Clone, Copy)]
pub struct Grammar {
    pub keywords: &'static [&'static str],
    pub class: fn(RawKind) -> TokenClass,
    parse: ParseChunks,
    first_mode: u32,
}

impl Grammar {
    pub const fn of<K: Syntax>() -> Grammar {
        Grammar {
            keywords: K::KEYWORDS,
            class: |kind| K::from(kind).class(),
            parse: |text, offset, mode, accept| {
                let mut parser = Parser::<K>::new(text, offset, mode);
                while accept(parser.chunk()) {}
            },
            first_mode: 0,
        }
    }

    /// This grammar, for a kind of file that starts in another [`Lexer::mode`](crate::Lexer::mode)
    /// than zero.
    #[must_use]
    pub const fn starting_in(self, first_mode: u32) -> Grammar {
        Grammar { first_mode, ..self }
    }

    /// The chunks from an offset up to the first that `is_known`, or until they take too much memory.
    fn chunks(
        &self,
        text: &str,
        offset: TextSize,
        mode: u32,
        mut is_known: impl FnMut(&Chunk) -> bool,
    ) -> Vec<Chunk> {
        let mut chunks = Vec::new();
        let mut footprint = 0;
        (self.parse)(text, offset, mode, &mut |chunk| {
            if is_known(&chunk) {
                return false;
            }
            crate::brake::checkpoint();
            let has_item = chunk.item.is_some();
            footprint += chunk.footprint;
            chunks.push(chunk);
            has_item && footprint <= MAX_MEMORY_BYTES
        });
        chunks
    }
}

fn exceeds_memory<'a>(chunks: impl IntoIterator<Item = &'a Chunk>) -> bool {
    chunks.into_iter().map(|chunk| chunk.footprint).sum::<usize>() > MAX_MEMORY_BYTES
}

/// The index of the chunk that a parse in this state would go on with.
fn resumes_at(chunks: &[Chunk], start: TextSize, mode: u32) -> Option<usize> {
    chunks
        .binary_search_by_key(&start, |it| it.start)
        .ok()
        .filter(|&index| chunks[index].mode == mode)
}

/// An item with the trivia before it. A file's last chunk, and only that one, has no item.
#[derive(Clone, Debug)]
pub struct Chunk {
    pub(crate) start: TextSize,
    pub(crate) trivia: Box<[GreenToken]>,
    pub(crate) trivia_len: TextSize,
    pub(crate) item: Option<GreenNode>,
    /// The chunk's errors, whose ranges count from `start`.
    pub(crate) errors: Box<[SyntaxError]>,
    /// How many bytes from `start` decided this parse; `None` if it may be all the rest.
    pub(crate) examined: Option<TextSize>,
    /// The lexer's mode at `start`.
    pub(crate) mode: u32,
    /// An estimate of the bytes that analysing it takes.
    pub(crate) footprint: usize,
}

impl Chunk {
    pub fn green(&self) -> Option<&GreenNode> {
        self.item.as_ref()
    }

    /// The item, with ranges in the file.
    pub fn node(&self) -> Option<Node<'_>> {
        Some(Node::new(self.item.as_ref()?, self.item_range().start()))
    }

    pub fn item_range(&self) -> TextRange {
        let len = self.item.as_ref().map(|item| item.text_len()).unwrap_or_default();
        TextRange::at(self.start + self.trivia_len, len)
    }

    pub fn has_errors(&self) -> bool {
        !self.errors.is_empty()
    }

    /// Whether the item itself, rather than the trivia before it, has a syntax error.
    pub fn is_broken(&self) -> bool {
        self.errors.iter().any(|error| error.range.start() >= self.trivia_len)
    }

    /// The blanks and comments before the item, with ranges in the file.
    pub fn trivia(&self) -> impl Iterator<Item = Token<'_>> {
        self.trivia.iter().scan(self.start, |next, green| {
            let token = Token::new(green, *next);
            *next = token.range().end();
            Some(token)
        })
    }
}

/// Which chunks a reparse replaced.
pub struct Splice {
    /// The new chunks' indices. The old ones started at the same index.
    pub inserted: Range<usize>,
    /// How many of the old ones had an item.
    pub removed_items: usize,
}

/// Fewer chunks than this are parsed again rather than set aside.
const MIN_SET_ASIDE: usize = 4;

/// The end of a file as it was before an unclosed comment or string swallowed it. The edit that closes
/// that gets it back.
#[derive(Clone, Debug, Default)]
struct SetAside {
    chunks: Vec<Chunk>,
    /// The length of the text that they were in.
    text_len: usize,
    /// How many bytes at its end no edit has touched since.
    unchanged_len: usize,
}

impl SetAside {
    /// The index of the chunk that a parse of `text` would go on with, in the place of this one.
    fn resumes_at(&self, chunk: &Chunk, text: &str) -> Option<usize> {
        let rest =
            Some(text.len() - usize::from(chunk.start)).filter(|&it| it <= self.unchanged_len)?;
        resumes_at(&self.chunks, size(self.text_len - rest), chunk.mode)
    }

    /// The chunks from `first` on, placed at the end of `text`.
    fn restore(mut self, first: usize, text: &str) -> Vec<Chunk> {
        let mut chunks = self.chunks.split_off(first);
        shift(&mut chunks, self.text_len, text.len());
        chunks
    }
}

/// Keeps chunks at the end of a text whose length changes.
fn shift(chunks: &mut [Chunk], old_len: usize, new_len: usize) {
    chunks.iter_mut().for_each(|it| it.start = it.start + size(new_len) - size(old_len));
}

#[derive(Clone, Debug, Default)]
pub struct Tree {
    chunks: Vec<Chunk>,
    is_unparsed: bool,
    set_aside: SetAside,
}

impl Tree {
    /// The second half of a long text is parsed at the same time, from a guessed start. That work is
    /// kept from the first boundary that the first half arrives at too, as in a reparse.
    pub fn parse(grammar: &Grammar, text: &str) -> Tree {
        let mut tree = Tree::default();
        if text.len() > MAX_FILE_BYTES {
            tree.give_up(text, Limit::FileSize);
            return tree;
        }
        let middle = text.len() / 2;
        let line_end = memchr::memchr2(b'\n', b'\r', &text.as_bytes()[middle..]);
        let guess = size(line_end.map_or(text.len(), |it| middle + it));
        let second_half = || grammar.chunks(text, guess, grammar.first_mode, |_| false);
        tree.chunks = with_help(text.len(), second_half, |wait| {
            let mut ahead = None;
            let mut kept_from = None;
            let mut chunks = grammar.chunks(text, 0.into(), grammar.first_mode, |chunk| {
                if chunk.start >= guess {
                    let ahead = ahead.get_or_insert_with(|| wait().unwrap_or_default());
                    kept_from = resumes_at(ahead, chunk.start, chunk.mode);
                }
                kept_from.is_some()
            });
            chunks.extend(ahead.into_iter().flatten().skip(kept_from.unwrap_or(usize::MAX)));
            chunks
        });
        if exceeds_memory(&tree.chunks) || tree.chunks.last().is_some_and(|it| it.item.is_some()) {
            tree.give_up(text, Limit::Memory);
        }
        tree
    }

    /// Turns the tree of `old` into the tree of `new`.
    ///
    /// Parsing restarts at the first item that looked at a changed line, and stops at the first
    /// boundary after the last changed line that the old tree shares.
    pub fn reparse(&mut self, grammar: &Grammar, old: &str, new: &str) -> Splice {
        if new.len() > MAX_FILE_BYTES {
            return self.give_up(new, Limit::FileSize);
        }
        let Range { start: changed_from, end: unchanged_from } =
            if std::mem::take(&mut self.is_unparsed) {
                0..usize::MAX
            } else {
                changed_lines(old, new)
            };
        let first = self.chunks.iter().position(|chunk| {
            chunk.examined.is_none_or(|len| usize::from(chunk.start + len) >= changed_from)
        });
        let first = first.unwrap_or(0);
        let (offset, mode) = match self.chunks.get(first).filter(|_| first > 0) {
            Some(chunk) => (chunk.start, chunk.mode),
            None => (0.into(), grammar.first_mode),
        };

        let unchanged_len = new.len().saturating_sub(unchanged_from);
        self.set_aside.unchanged_len = self.set_aside.unchanged_len.min(unchanged_len);
        let mut resumed = None;
        let mut restored = None;
        let mut fresh = grammar.chunks(new, offset, mode, |chunk| {
            if usize::from(chunk.start) >= unchanged_from {
                resumed = resumes_at(
                    &self.chunks,
                    chunk.start + size(old.len()) - size(new.len()),
                    chunk.mode,
                );
                restored = self.set_aside.resumes_at(chunk, new).filter(|_| resumed.is_none());
            }
            resumed.or(restored).is_some()
        });
        if let Some(first) = restored {
            fresh.extend(std::mem::take(&mut self.set_aside).restore(first, new));
        }
        let kept_from = resumed.unwrap_or(self.chunks.len());
        if exceeds_memory(
            self.chunks[..first].iter().chain(&fresh).chain(&self.chunks[kept_from..]),
        ) {
            return self.give_up(new, Limit::Memory);
        }
        shift(&mut self.chunks[kept_from..], old.len(), new.len());
        let (splice, removed) = self.splice(first..kept_from, fresh);
        if resumed.is_none() && removed.len() >= splice.inserted.len() + MIN_SET_ASIDE {
            self.set_aside = SetAside { chunks: removed, text_len: old.len(), unchanged_len };
        }
        splice
    }

    /// The tree of a text that is past a limit, which the message names.
    pub fn unparsed(text: &str, message: String) -> Tree {
        let mut tree = Tree::default();
        tree.keep_unparsed(
            text,
            SyntaxError::new(SyntaxErrorOrigin::Limit, TextRange::default(), message),
        );
        tree
    }

    fn give_up(&mut self, text: &str, limit: Limit) -> Splice {
        self.keep_unparsed(text, SyntaxError::limit(TextRange::default(), limit))
    }

    /// Keeps the whole text as one token.
    fn keep_unparsed(&mut self, text: &str, error: SyntaxError) -> Splice {
        self.is_unparsed = true;
        self.set_aside = SetAside::default();
        let chunk = Chunk {
            start: 0.into(),
            trivia: Box::new([GreenToken::new(RawKind::STRAY.into(), text)]),
            trivia_len: size(text.len()),
            item: None,
            errors: Box::new([error]),
            examined: None,
            mode: 0,
            footprint: 0,
        };
        let (splice, _removed) = self.splice(0..self.chunks.len(), vec![chunk]);
        splice
    }

    /// Replaces some chunks, and also returns the old ones.
    fn splice(&mut self, old: Range<usize>, fresh: Vec<Chunk>) -> (Splice, Vec<Chunk>) {
        let inserted = old.start..old.start + fresh.len();
        let removed: Vec<_> = self.chunks.splice(old, fresh).collect();
        let removed_items = removed.iter().filter_map(Chunk::green).count();
        (Splice { inserted, removed_items }, removed)
    }

    pub fn chunks(&self) -> &[Chunk] {
        &self.chunks
    }

    /// The index of the chunk that holds the byte at `offset`, or of the last one.
    pub fn chunk_at(&self, offset: TextSize) -> usize {
        self.chunks.partition_point(|chunk| chunk.start <= offset).saturating_sub(1)
    }

    /// Syntax errors in source order, with ranges in the file.
    pub fn errors(&self) -> impl Iterator<Item = SyntaxError> {
        self.chunks.iter().flat_map(|chunk| {
            chunk
                .errors
                .iter()
                .map(|it| SyntaxError { range: it.range + chunk.start, ..it.clone() })
        })
    }

    /// The first syntax error that points at exactly this range of the file.
    pub fn error_at(&self, range: TextRange) -> Option<SyntaxError> {
        let error = self.chunks.iter().find_map(|chunk| {
            chunk.errors.iter().find(|error| error.range + chunk.start == range)
        })?;
        Some(SyntaxError { range, ..error.clone() })
    }

    /// Every token from the one that holds the byte at `offset`, trivia included.
    pub fn tokens_from(&self, offset: TextSize) -> impl Iterator<Item = Token<'_>> {
        self.chunks[self.chunk_at(offset)..]
            .iter()
            .flat_map(|it| it.trivia().chain(it.node().into_iter().flat_map(Node::all_tokens)))
            .skip_while(move |token| token.range().end() <= offset)
    }

    /// The item, the nodes and the token that hold the byte at `offset`, outermost first.
    pub fn path_to(&self, offset: TextSize) -> impl Iterator<Item = Element<'_>> {
        let outermost = self.chunks.get(self.chunk_at(offset)).and_then(|chunk| {
            let elements =
                chunk.trivia().map(Element::Token).chain(chunk.node().map(Element::Node));
            { elements }.find(|element| element.range().contains(offset))
        });
        std::iter::successors(outermost, move |element| match element {
            Element::Node(node) => node.element_at(offset),
            Element::Token(_) => None,
        })
    }

    /// The token that holds the byte at `offset`.
    pub fn token_at(&self, offset: TextSize) -> Option<Token<'_>> {
        match self.path_to(offset).last()? {
            Element::Token(token) => Some(token),
            Element::Node(_) => None,
        }
    }

    /// The whole file as one node, which prints back to its text.
    pub fn root(&self) -> GreenNode {
        let children = self.chunks.iter().flat_map(|chunk| {
            chunk.trivia.iter().cloned().map(Into::into).chain(chunk.item.clone().map(Into::into))
        });
        GreenNode::new(RawKind::ROOT.into(), children.collect::<Vec<_>>())
    }
}

/// The bytes of `new` from the first changed line to the last. They have no end if that line has none.
fn changed_lines(old: &str, new: &str) -> Range<usize> {
    const BLOCK: usize = 256;
    let old = old.as_bytes();
    let new = new.as_bytes();
    let equal_blocks = old.chunks_exact(BLOCK).zip(new.chunks_exact(BLOCK));
    let mut prefix = equal_blocks.take_while(|(a, b)| a == b).count() * BLOCK;
    prefix += old[prefix..].iter().zip(&new[prefix..]).take_while(|(a, b)| a == b).count();

    let old_rest = &old[prefix..];
    let new_rest = &new[prefix..];
    let equal_blocks = old_rest.rchunks_exact(BLOCK).zip(new_rest.rchunks_exact(BLOCK));
    let mut suffix = equal_blocks.take_while(|(a, b)| a == b).count() * BLOCK;
    let pairs = old_rest.iter().rev().zip(new_rest.iter().rev()).skip(suffix);
    suffix += pairs.take_while(|(a, b)| a == b).count();

    // One byte early, so that a line break that the edit splits or joins counts as changed.
    let start = memchr::memrchr2(b'\n', b'\r', &new[..prefix]).unwrap_or(0);
    let end = new.len() - suffix;
    start..memchr::memchr2(b'\n', b'\r', &new[end..]).map_or(usize::MAX, |it| end + it + 1)
}
