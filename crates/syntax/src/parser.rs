//! What a language's `item` function works with: a token cursor that records events.

mod recovery;

use std::cell::Cell;

pub use self::recovery::Block;
use self::recovery::Recovery;
use crate::build::{Builder, Event, Lexeme};
use crate::limits::{Footprint, Limit, MAX_BRACKETS, MAX_DEPTH};
use crate::{
    Chunk, Complaint, Expectation, Lexer, Missing, RawKind, Side, Syntax, SyntaxError,
    SyntaxErrorOrigin, TextRange, TextSize, TokenClass, indent_at, size,
};

/// After an error, this many tokens must parse before another is believed to be a new mistake.
const QUIET_TOKENS: u8 = 3;

/// Looks at one token after which a grammar is taken to be stuck in a loop.
const PATIENCE: u32 = 8_000_000;

/// Tokens of lookahead that are kept for the next item.
const MAX_CARRIED: usize = 64;

/// The brake is checked after so many tokens, since one item can be the whole file.
const TOKENS_BETWEEN_CHECKPOINTS: usize = 1 << 14;

/// An open node. Close it with [`Parser::finish`] or [`Parser::abandon`].
#[must_use]
pub struct Marker {
    event: usize,
}

/// A finished node, which [`Parser::precede`] can wrap in another.
#[derive(Clone, Copy)]
pub struct Done<K> {
    event: usize,
    pub kind: K,
}

/// A token that is not trivia.
#[derive(Clone, Copy)]
struct Significant<K> {
    /// The token's index in [`Parser::lexemes`].
    lexeme: usize,
    kind: K,
}

struct LexerError {
    /// The index in [`Parser::lexemes`] of the token that is malformed.
    lexeme: usize,
    error: SyntaxError,
}

/// A cursor over the tokens, which records the nodes and errors that a grammar finds.
///
/// Past a limit the parser pretends that the file has ended, so a grammar needs no checks of its
/// own beyond stopping every loop at [`Parser::at_end`].
pub struct Parser<'t, K> {
    text: &'t str,
    lexer: Lexer<'t>,
    /// Every token from the start of the chunk to the furthest lookahead.
    lexemes: Vec<Lexeme>,
    significant: Vec<Significant<K>>,
    /// Index into `significant` of the current token.
    position: usize,
    current: K,
    lexer_errors: Vec<LexerError>,
    errors: Vec<SyntaxError>,
    events: Vec<Event>,
    builder: Builder,
    open_nodes: usize,
    open_brackets: [u32; 3],
    /// The error for the first limit that this item has passed.
    exceeded: Option<SyntaxError>,
    quiet: u8,
    looks: Cell<u32>,
    recovery: Recovery,
}

impl<'t, K: Syntax> Parser<'t, K> {
    /// The kind of the current token.
    #[inline]
    pub fn current(&self) -> K {
        self.looks.set(self.looks.get().saturating_add(1));
        debug_assert!(self.looks.get() < PATIENCE, "the parser is stuck at {:?}", self.range());
        if self.looks.get() < PATIENCE { self.current } else { RawKind::EOF.into() }
    }

    /// The kind of the token `n` places ahead.
    #[inline]
    pub fn nth(&mut self, n: usize) -> K {
        let is_hidden = self.exceeded.is_some() || self.recovery.hides(self.position + n);
        if is_hidden { RawKind::EOF.into() } else { self.look(n).kind }
    }

    /// The kind of the last token consumed in this item.
    pub fn previous(&self) -> Option<K> {
        Some(self.significant[self.position.checked_sub(1)?].kind)
    }

    #[inline]
    pub fn at(&self, kind: K) -> bool {
        self.current() == kind
    }

    #[inline]
    pub fn at_any(&self, kinds: &[K]) -> bool {
        kinds.contains(&self.current())
    }

    #[inline]
    pub fn at_end(&self) -> bool {
        self.current().raw() == RawKind::EOF
    }

    /// The range of the current token in the file.
    #[inline]
    pub fn range(&self) -> TextRange {
        self.lexemes[self.significant[self.position].lexeme].range
    }

    pub fn text(&self) -> &'t str {
        &self.text[self.range()]
    }

    pub fn nth_text(&mut self, n: usize) -> &'t str {
        let index = self.look(n).lexeme;
        &self.text[self.lexemes[index].range]
    }

    /// Whether the token `n` places ahead is followed by the next with nothing in between.
    pub fn is_joined(&mut self, n: usize) -> bool {
        self.look(n).lexeme + 1 == self.look(n + 1).lexeme
    }

    /// The indentation of the token `n` places ahead, if it is the first on its line.
    pub fn nth_indent(&mut self, n: usize) -> Option<usize> {
        let index = self.look(n).lexeme;
        indent_at(self.text, self.lexemes[index].range.start())
    }

    /// The indentation of the current token, if it is the first on its line.
    pub fn indent(&self) -> Option<usize> {
        indent_at(self.text, self.range().start())
    }

    /// Whether the current token is in the first column, where a new item most likely starts.
    pub fn at_margin(&self) -> bool {
        self.indent() == Some(0)
    }

    /// The [`Lexer::mode`] in which the current token was read.
    #[inline]
    pub fn mode(&self) -> u32 {
        self.lexemes[self.significant[self.position].lexeme].mode
    }

    /// Whether an empty line lies between the current token and the one consumed before it.
    pub fn follows_blank_line(&self) -> bool {
        let Some(last) = self.position.checked_sub(1) else { return false };
        let between = &self.lexemes
            [self.significant[last].lexeme + 1..self.significant[self.position].lexeme];
        between.iter().filter(|it| it.tree_kind == RawKind::WHITESPACE).any(|it| {
            let count = |end: u8| self.text[it.range].bytes().filter(|&byte| byte == end).count();
            it.range.len() > 1.into() && count(b'\n').max(count(b'\r')) > 1
        })
    }

    /// How many tokens of this item have been consumed. Compare two readings to see progress.
    pub fn consumed(&self) -> usize {
        self.position
    }

    /// Whether this item has had an error so far.
    pub fn has_errors(&self) -> bool {
        !self.errors.is_empty()
    }

    /// Adds the current token to the open node.
    #[inline]
    pub fn bump(&mut self) {
        if self.current.raw() == RawKind::EOF {
            return;
        }
        self.quiet = self.quiet.saturating_sub(1);
        self.events.push(Event::Token);
        if self.advance() > MAX_BRACKETS {
            self.exceed(Limit::Nesting);
        }
    }

    /// Like [`Self::bump`], for a word that is a keyword or a name depending on its place.
    pub fn bump_as(&mut self, kind: K) {
        if self.current.raw() != RawKind::EOF {
            self.lexemes[self.significant[self.position].lexeme].tree_kind = kind.raw();
            self.bump();
        }
    }

    #[inline]
    pub fn eat(&mut self, kind: K) -> bool {
        let found = self.at(kind);
        if found {
            self.bump();
        }
        found
    }

    /// Consumes a token of this kind, or reports that it is missing.
    #[inline]
    pub fn expect(&mut self, kind: K) -> bool {
        let found = self.eat(kind);
        if !found {
            self.expected(Expectation::kind(kind));
        }
        found
    }

    /// Reports that `what` should come next. When the line just ends, the error points at its
    /// last token, since that is where the missing text belongs.
    #[cold]
    pub fn expected<'a>(&mut self, what: impl Into<Expectation<'a>>) {
        let line_ended = self.at_end() || self.indent().is_some();
        if line_ended && self.position > 0 {
            return self.expected_after(self.position, what);
        }
        let what = what.into();
        let found = self.name(self.current, self.range());
        self.error_missing(format!("expected {what}, found {found}"), what.missing(Side::Before));
    }

    /// Reports that `what` should have followed the first `consumed` tokens of this item.
    #[cold]
    pub fn expected_after<'a>(&mut self, consumed: usize, what: impl Into<Expectation<'a>>) {
        let what = what.into();
        let Significant { lexeme: index, kind } =
            self.significant[consumed.saturating_sub(1).min(self.position)];
        let range = self.lexemes[index].range;
        let message = format!("expected {what} after {}", self.name(kind, range));
        self.report(range, message.into(), Some(what.missing(Side::After)));
    }

    /// Reports an error at the current token, or at the last one if the statement has been cut short.
    pub fn error(&mut self, message: impl Into<Complaint>) {
        self.report(self.range_for_error(), message.into(), None);
    }

    /// Reports, in the grammar's own words, that something is missing beside the current token.
    pub fn error_missing(&mut self, message: impl Into<Complaint>, missing: Missing) {
        self.report(self.range_for_error(), message.into(), Some(missing));
    }

    /// Reports an error at a range of the file.
    pub fn error_at(&mut self, range: TextRange, message: impl Into<Complaint>) {
        self.report(range, message.into(), None);
    }

    fn range_for_error(&self) -> TextRange {
        let position = self.position - usize::from(self.recovery.hides(self.position));
        self.lexemes[self.significant[position].lexeme].range
    }

    /// Records an error, unless it follows so closely on another that it has the same cause.
    #[cold]
    fn report(&mut self, range: TextRange, message: Complaint, missing: Option<Missing>) {
        self.recovery.stumble(self.position);
        if self.quiet == 0 && self.exceeded.is_none() {
            let origin = SyntaxErrorOrigin::Parser;
            self.errors.push(SyntaxError { missing, ..SyntaxError::new(origin, range, message) });
        }
        self.quiet = QUIET_TOKENS;
    }

    /// Puts the current token in an error node. Report the error first.
    pub fn skip(&mut self) {
        let start = self.position;
        self.skip_until(|p| p.position > start);
    }

    /// Puts tokens in an error node until `stop` holds or the file ends. Report the error first.
    pub fn skip_until(&mut self, mut stop: impl FnMut(&mut Self) -> bool) {
        if self.at_end() || stop(self) {
            return;
        }
        self.node(RawKind::ERROR.into(), |p| {
            p.bump();
            while !p.at_end() && !stop(p) {
                p.bump();
            }
        });
        self.quiet = QUIET_TOKENS;
    }

    #[inline]
    pub fn start(&mut self) -> Marker {
        self.open_nodes += 1;
        if self.open_nodes > MAX_DEPTH {
            self.exceed(Limit::Depth);
        }
        self.events.push(Event::Start { kind: None, parent: None });
        Marker { event: self.events.len() - 1 }
    }

    #[inline]
    pub fn finish(&mut self, marker: Marker, kind: K) -> Done<K> {
        self.open_nodes -= 1;
        if let Event::Start { kind: slot, .. } = &mut self.events[marker.event] {
            *slot = Some(kind.raw());
        }
        self.events.push(Event::Finish);
        Done { event: marker.event, kind }
    }

    /// Drops an open node, leaving its contents to its parent.
    pub fn abandon(&mut self, _: Marker) {
        self.open_nodes -= 1;
    }

    /// Opens a node that starts with one already finished, as an operator does with its left side.
    #[inline]
    pub fn precede(&mut self, child: Done<K>) -> Marker {
        let marker = self.start();
        if let Event::Start { parent, .. } = &mut self.events[child.event] {
            *parent = u32::try_from(marker.event).ok();
        }
        marker
    }

    /// Makes a node of whatever `contents` consumes.
    #[inline]
    pub fn node(&mut self, kind: K, contents: impl FnOnce(&mut Self)) -> Done<K> {
        let marker = self.start();
        contents(self);
        self.finish(marker, kind)
    }

    /// Makes a node of the current token.
    #[inline]
    pub fn leaf(&mut self, kind: K) -> Done<K> {
        self.node(kind, Self::bump)
    }

    fn name(&self, kind: K, range: TextRange) -> String {
        let text = &self.text[range];
        let quotable = matches!(kind.class(), TokenClass::Name | TokenClass::Number)
            || kind.class() == TokenClass::Operator;
        if quotable && text.len() <= 30 && !text.contains(|c: char| c == '`' || c.is_control()) {
            format!("`{text}`")
        } else {
            kind.describe().to_owned()
        }
    }

    #[inline]
    fn look(&mut self, n: usize) -> Significant<K> {
        match self.significant.get(self.position + n) {
            Some(&token) => token,
            None => self.lex_up_to(self.position + n),
        }
    }

    /// Returns the token at this position, or the end of the file if that comes first.
    #[inline(never)]
    fn lex_up_to(&mut self, position: usize) -> Significant<K> {
        if let Some(&last) = self.significant.last().filter(|it| it.kind.raw() == RawKind::EOF) {
            return last;
        }
        loop {
            let index = self.lexemes.len();
            let mode = self.lexer.mode;
            let kind = self.lexer.next::<K>();
            let range = TextRange::new(size(self.lexer.start()), size(self.lexer.cursor()));
            self.lexemes.push(Lexeme { tree_kind: kind.raw(), range, mode });
            if self.lexer.error.is_some() {
                self.lexer_errors.extend(
                    self.lexer.error.take().map(|error| LexerError { lexeme: index, error }),
                );
            }
            if index % TOKENS_BETWEEN_CHECKPOINTS == TOKENS_BETWEEN_CHECKPOINTS - 1 {
                crate::brake::checkpoint();
            }
            if !kind.raw().is_trivia() {
                let token = Significant { lexeme: index, kind };
                self.significant.push(token);
                if self.significant.len() > position || kind.raw() == RawKind::EOF {
                    return token;
                }
            }
        }
    }

    /// Moves to the next token and returns how deeply the one left behind is bracketed.
    #[inline]
    fn advance(&mut self) -> u32 {
        let mut depth = 0;
        match self.significant[self.position].kind.class() {
            TokenClass::Open(shape) => {
                self.open_brackets[shape as usize] += 1;
                depth = self.open_brackets[shape as usize];
            }
            TokenClass::Close(shape) => {
                let open = &mut self.open_brackets[shape as usize];
                *open = open.saturating_sub(1);
            }
            _ => {}
        }
        let left = self.significant[self.position].lexeme;
        self.position += 1;
        self.arrive(left);
        depth
    }

    /// Makes the token at `position` current. A lexer error since `left` explains what follows.
    #[inline]
    fn arrive(&mut self, left: usize) {
        self.move_to(self.position);
        if self.lexer_errors.is_empty() {
            return;
        }
        let index = self.significant[self.position].lexeme;
        let next_error = self.lexer_errors.partition_point(|it| it.lexeme < left);
        if self.lexer_errors.get(next_error).is_some_and(|it| it.lexeme <= index) {
            self.quiet = QUIET_TOKENS;
        }
    }

    #[inline]
    fn move_to(&mut self, position: usize) {
        self.position = position;
        let kind = self.look(0).kind;
        self.current = if self.recovery.hides(position) { RawKind::EOF.into() } else { kind };
        self.looks.set(0);
    }

    #[cold]
    fn exceed(&mut self, limit: Limit) {
        let last = self.significant[self.position.saturating_sub(1)].lexeme;
        self.exceeded.get_or_insert_with(|| SyntaxError::limit(self.lexemes[last].range, limit));
        self.current = RawKind::EOF.into();
    }
}

/// Driving the grammar, one chunk at a time.
impl<'t, K: Syntax> Parser<'t, K> {
    pub(crate) fn new(text: &'t str, offset: TextSize, mode: u32) -> Self {
        Parser {
            text,
            lexer: Lexer::new(text, offset.into(), mode),
            lexemes: Vec::new(),
            significant: Vec::new(),
            position: 0,
            current: RawKind::EOF.into(),
            lexer_errors: Vec::new(),
            errors: Vec::new(),
            events: Vec::new(),
            builder: Builder::default(),
            open_nodes: 0,
            open_brackets: [0; 3],
            exceeded: None,
            quiet: 0,
            looks: Cell::new(0),
            recovery: Recovery::default(),
        }
    }

    /// Parses the next item with the trivia before it, or the trivia that ends the file.
    pub(crate) fn chunk(&mut self) -> Chunk {
        self.open_nodes = 0;
        self.open_brackets = [0; 3];
        self.quiet = 0;
        self.recovery.reset();
        self.arrive(0);
        let first = self.significant[0].lexeme;
        let item = (!self.at_end()).then(|| self.item(first));
        let end =
            self.position.checked_sub(1).map_or(first, |last| self.significant[last].lexeme + 1);

        let start = self.lexemes[0].range.start();
        let mut errors = std::mem::take(&mut self.errors);
        let looked_far = !self.lexer_errors.is_empty();
        let own_errors = self.lexer_errors.partition_point(|it| it.lexeme < end);
        errors.extend(self.lexer_errors.drain(..own_errors).map(|it| it.error));
        if let Some(error) = self.exceeded.take() {
            errors = vec![error];
        }
        errors.sort_by_key(|error| error.range.start());
        for error in &mut errors {
            error.range = error.range.checked_sub(start).unwrap_or_default();
        }
        let branches = std::mem::take(&mut self.builder.branches);
        let Footprint { item: per_item, branch, token } = K::FOOTPRINT;
        let chunk = Chunk {
            footprint: per_item + branch * branches + token * end,
            start,
            trivia: self.builder.tokens(self.text, &self.lexemes[..first]),
            trivia_len: self.lexemes[first].range.start() - start,
            item,
            errors: errors.into(),
            examined: (!looked_far).then(|| size(self.lexer.cursor()) - start),
            mode: self.lexemes[0].mode,
        };

        // Carrying a long lookahead from chunk to chunk would be quadratic; lexing again is not.
        if let Some(next) = self.lexemes.get(end).filter(|_| self.lexemes.len() - end > MAX_CARRIED)
        {
            self.lexer = Lexer::new(self.text, next.range.start().into(), next.mode);
            self.lexemes.truncate(end);
            self.significant.truncate(self.position);
            self.lexer_errors.clear();
        }
        self.lexemes.drain(..end);
        self.significant.drain(..self.position);
        self.position = 0;
        self.significant.iter_mut().for_each(|it| it.lexeme -= end);
        self.lexer_errors.iter_mut().for_each(|it| it.lexeme -= end);
        chunk
    }

    fn item(&mut self, first: usize) -> rowan::GreenNode {
        let marker = self.start();
        let kind = self.read_item();
        if self.position == 0 {
            self.looks.set(0);
            self.expected("a definition");
            self.skip();
        }
        self.finish(marker, kind);
        if self.exceeded.is_none() {
            match self.builder.item(self.text, &self.lexemes[first..], &mut self.events) {
                Ok(node) => return node,
                Err(limit) => {
                    self.exceeded = Some(SyntaxError::limit(self.lexemes[first].range, limit))
                }
            }
        } else {
            self.events.clear();
            self.arrive(0);
            while !self.at_end() && (self.open_brackets != [0; 3] || !self.at_margin()) {
                self.advance();
            }
        }
        let last = self.significant[self.position.saturating_sub(1)].lexeme;
        self.builder.flat(RawKind::ERROR, self.text, &self.lexemes[first..=last])
    }
}
