//! The grammar, by recursive descent.
//!
//! This file has definitions and the helpers that every rule uses, and each submodule has one
//! family of constructs. Expressions, patterns and types share the node kinds of the shapes that
//! they have in common. After an error, parsing goes on at the next definition that is indented no
//! deeper than the last one.

mod classes;
mod expressions;
mod generators;
mod layout;
mod modules;
mod patterns;
mod rows;
mod tuples;
mod types;

use std::ops::{Deref, DerefMut};

use surmise_syntax::{Expectation, Kind as _, Parser, Side, TokenClass};

use super::Kind::{self, *};
use super::{Dialect, EXPRESSION_SEPARATORS, UNSEPARATED_EXPRESSION, UNSEPARATED_LET, ends_code};

/// A node that is finished, and can still become the first child of another.
type Done = surmise_syntax::Done<Kind>;

/// How many tokens ahead a guess about broken or badly indented code may look.
const MAX_LOOKAHEAD: usize = 2_000;

/// The parser, with what the rules remember while they read one item.
struct Grammar<'p, 't> {
    parser: &'p mut Parser<'t, Kind>,
    /// The indentation of the definition being parsed.
    margin: usize,
    /// Whether the item has ended at a `struct`, whose members are the items that follow.
    has_opened: bool,
    /// How many tokens came before the last line that seems to have been joined to the one above.
    run_on: Option<usize>,
    /// The token that the item starts with.
    first: Kind,
}

/// Which definitions a block holds.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Block {
    /// An implementation, with the members of the modules that it defines by name.
    File,
    Interface,
    Structure,
    Signature,
}

impl Block {
    fn is_signature(self) -> bool {
        matches!(self, Block::Interface | Block::Signature)
    }
}

/// What comes before a definition, which decides whether it may be a bare expression.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Lead {
    /// A `;;`, or the start of the block.
    Separated,
    /// Another definition.
    Unseparated,
}

/// What a `let` without `in` is taken for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum LetForm {
    /// A definition.
    MayDefine,
    /// An expression that lacks its `in`.
    Expression,
}

/// Parses one item, and returns its kind.
pub(super) fn item(parser: &mut Parser<'_, Kind>) -> Kind {
    let dialect = Dialect::of(parser.mode());
    let first = parser.current();
    let mut p = Grammar { parser, margin: 0, has_opened: false, run_on: None, first };
    let kind = match dialect {
        Dialect::Implementation => {
            // An item cannot see the one before it, so the `;;` between them is checked later.
            p.definition(Block::File, Lead::Separated);
            Phrase
        }
        Dialect::Interface => {
            p.definition(Block::Interface, Lead::Separated);
            Specification
        }
        Dialect::Lexer => p.lexer_item(),
        Dialect::Grammar => {
            p.grammar_file();
            GrammarFile
        }
    };
    while p.eat(Separator) {}
    kind
}

impl<'t> Deref for Grammar<'_, 't> {
    type Target = Parser<'t, Kind>;

    #[inline]
    fn deref(&self) -> &Parser<'t, Kind> {
        self.parser
    }
}

impl DerefMut for Grammar<'_, '_> {
    #[inline]
    fn deref_mut(&mut self) -> &mut Self::Target {
        self.parser
    }
}

/// The bracket that closes `(`, `[` or `{`.
fn closer_of(opener: Kind) -> Kind {
    match opener {
        LParen => RParen,
        LBracket => RBracket,
        _ => RBrace,
    }
}

pub(crate) fn starts_definition(kind: Kind) -> bool {
    matches!(kind, Let | Type | Exception | External | Val | Module | Open | Include | Class | Hash)
}

impl Grammar<'_, '_> {
    /// Parses one definition or expression, with whatever junk follows it.
    fn definition(&mut self, block: Block, lead: Lead) {
        if let Some(indent) =
            self.indent().filter(|_| block == Block::File || starts_definition(self.current()))
        {
            self.margin = indent;
        }
        self.run_on = None;
        match (self.current(), block) {
            (Separator, _) => return,
            (Let, Block::File | Block::Structure) => {
                let keyword = self.range();
                if self.let_form(LetForm::MayDefine, Self::sequence).kind != LetItem
                    && lead == Lead::Unseparated
                {
                    self.node(Error, |p| p.error_at(keyword, UNSEPARATED_LET));
                }
            }
            (Type, _) => self.type_item(),
            (Exception, _) => self.exception_item(),
            (External, _) | (Val, Block::Signature | Block::Interface) => self.value_item(),
            (Module, _) => self.module_item(block),
            (Open, _) => self.open_item(),
            (Include, _) => self.include_item(block),
            (Class, _) => self.class_item(block),
            (Hash, Block::File) => return self.directive(),
            (End, Block::File) => self.closing(),
            (Extension, _) if self.at_item_extension() || block.is_signature() => {
                _ = self.leaf(ExtensionItem)
            }
            (_, Block::File | Block::Structure) if self.at_expression() => {
                if lead == Lead::Unseparated {
                    self.node(Error, |p| {
                        p.error_missing(
                            UNSEPARATED_EXPRESSION,
                            EXPRESSION_SEPARATORS.missing(Side::Before),
                        )
                    });
                }
                self.sequence();
            }
            (_, Block::Signature) => self.junk(Expectation::tokens(&["val", "type", "end"]), block),
            (_, Block::Interface) => self.junk(
                Expectation::tokens(&["val", "type"]).followed_by(", since this is an interface"),
                block,
            ),
            _ => self.junk("a definition", block),
        }
        while self.eat(Deriving) || self.eat(LayoutMark) {}
        let is_over = self.has_opened
            || self.at_end()
            || self.at(Separator)
            || ends_code(self.current())
            || self.at_implementation(block)
            || self.at(Extension)
            || self.at(End) && block != Block::Interface
            || starts_definition(self.current())
            || self.at_own_margin() && self.at_expression()
            || self.at_keywordless_definition();
        if !is_over {
            self.junk("the end of this definition", block);
        }
    }

    /// Reports the current token, and skips to where a definition could start.
    fn junk<'a>(&mut self, wanted: impl Into<Expectation<'a>>, block: Block) {
        let wanted = wanted.into();
        let found = self.current().describe();
        // What starts a line of its own is out of place because the line above is unfinished.
        let is_under = self.consumed() > 0
            && self.indent().is_some_and(|it| it > self.margin)
            && block == Block::File;
        match self.recent_run_on().or(is_under.then(|| self.consumed())) {
            _ if self.has_errors() && block == Block::File => {}
            Some(consumed) => self.expected_after(consumed, "the rest of this line"),
            None => self.error_missing(
                format!("expected {wanted}, found {found}"),
                wanted.missing(Side::Before),
            ),
        }
        let start = self.consumed();
        let margin = self.margin;
        let mut open_blocks = 0_usize;
        // After a broken header the members are still worth reading, as items of their own.
        let may_be_header = block == Block::File && self.first != Let;
        self.skip_until(|p| {
            let is_shallow = p.indent().is_some_and(|it| it <= margin);
            match p.current() {
                _ if p.consumed() == start => {}
                kind if ends_code(kind) => return true,
                Separator => return open_blocks == 0,
                End if block != Block::Interface && open_blocks == 0 => {
                    return p.indent().is_some();
                }
                kind if starts_definition(kind) && is_shallow => return true,
                kind if starts_definition(kind)
                    && may_be_header
                    && p.previous() == Some(Struct) =>
                {
                    return true;
                }
                End => open_blocks = open_blocks.saturating_sub(1),
                Begin | Struct | Sig | Object => open_blocks += 1,
                _ => {}
            }
            false
        });
    }

    /// Parses `#use "file"` and the like, which are for the interactive toplevel.
    fn directive(&mut self) {
        self.node(Directive, |p| {
            p.bump();
            while !p.at_end() && !p.at(Separator) && p.indent().is_none() {
                p.bump();
            }
        });
    }

    /// Parses `[%name e]` or `[%name: t]`, for an extension that holds ordinary code.
    fn known_extension(&mut self) -> Done {
        self.node(KnownExtension, |p| {
            p.bump();
            if p.eat(Colon) {
                p.type_expression();
            } else if p.eat(Question) {
                p.pattern();
            } else if !p.at(RBracket) {
                p.sequence();
            }
            p.want(RBracket);
        })
    }

    /// Parses `val` or `external`.
    fn value_item(&mut self) {
        self.node(ValueItem, |p| {
            let is_external = p.at(External);
            p.bump();
            p.value_name();
            if !(is_external && p.at(Equals) && p.nth(1) != Str) {
                p.want(Colon);
                p.polymorphic_type();
            }
            if !is_external || !p.want(Equals) {
                return;
            }
            if p.at_any(&[Ident, Capitalized, LParen]) {
                // From OCaml 5.6, it may name another primitive.
                p.node(Path, |p| {
                    p.qualifiers();
                    p.value_name();
                });
            } else if p.want(Str) {
                while p.eat(Str) {}
            }
            while p.eat(LayoutMark) {}
        });
    }

    /// Parses anything that starts with `let`. `body` parses what follows its `in`.
    fn let_form(&mut self, form: LetForm, body: fn(&mut Self) -> Done) -> Done {
        let marker = self.start();
        let is_operator = self.at(LetOperator);
        // Under a binding operator or an extension, `x` alone is short for `x = x`.
        let may_pun = self.keyword() || is_operator;
        let binding = if may_pun { Self::binding_or_pun } else { Self::binding };
        let kind = match self.current() {
            // `let [@@@name] in e` is only `e`.
            LayoutMark => Parenthesized,
            _ if self.at_local_definition() => ScopedExpr,
            _ => LetExpr,
        };
        match self.current() {
            LayoutMark => self.bump(),
            Open => self.open_item(),
            Module => self.module_item(Block::Structure),
            Exception => self.exception_item(),
            Type if kind == ScopedExpr => self.type_item(),
            External if kind == ScopedExpr => self.value_item(),
            Class if kind == ScopedExpr => self.class_item(Block::Structure),
            Extension if kind == ScopedExpr => _ = self.leaf(ExtensionItem),
            _ => {
                self.eat(Rec);
                binding(self);
                while self.eat(if is_operator { AndOperator } else { And }) {
                    binding(self);
                }
            }
        }
        if form == LetForm::MayDefine && kind == LetExpr && !self.at(In) {
            return self.finish(marker, LetItem);
        }
        self.want(In);
        body(self);
        self.finish(marker, kind)
    }

    /// Whether what follows a `let` is a definition of another kind than a value's. In
    /// `let type = 1`, the keyword was meant as a name.
    fn at_local_definition(&mut self) -> bool {
        match self.current() {
            Open | Module | Exception => true,
            Type | External | Class => self.nth(1) != Equals && !self.at_own_margin(),
            _ => self.at_item_extension(),
        }
    }

    /// Parses a binding, which may be a name alone.
    fn binding_or_pun(&mut self) {
        match self.at(Ident) && matches!(self.nth(1), In | And | AndOperator) {
            true => _ = self.node(Binding, |p| _ = p.leaf(Variable)),
            false => self.binding(),
        }
    }

    /// Parses `pattern = e` or `name parameters = e`.
    fn binding(&mut self) {
        let start = self.consumed();
        self.node(Binding, |p| {
            let name_length = if p.at_operator_name() { 3 } else { usize::from(p.at(Ident)) };
            if name_length > 0 && !matches!(p.nth(name_length), Comma | Cons | Bar | As) {
                p.node(Variable, Self::value_name);
                p.parameters();
            } else {
                p.pattern();
            }
            p.annotation();
            p.want_after_head(start, Equals);
            p.sequence();
        });
    }

    /// Parses `: type`, `:> type` or both, if there is one.
    fn annotation(&mut self) {
        if self.at(Colon) {
            self.node(Annotation, |p| {
                p.bump();
                p.polymorphic_type();
            });
        }
        if self.at(Coerce) {
            self.node(Annotation, |p| {
                p.bump();
                p.type_expression();
            });
        }
    }

    /// Whether an operator in parentheses starts here, such as `( + )`.
    fn at_operator_name(&mut self) -> bool {
        self.at(LParen) && {
            let inner = self.nth(1);
            let is_word = matches!(inner, Asr | Land | Lor | Lsl | Lsr | Lxor | Mod | Or);
            let is_symbol = inner.class() == TokenClass::Operator && !matches!(inner, Cons | Store);
            let is_plain = is_word || is_symbol || matches!(inner, LetOperator | AndOperator);
            is_plain && self.nth(2) == RParen || inner == DotOperator
        }
    }

    /// Parses a name, or an operator in parentheses, which becomes a name too.
    fn value_name(&mut self) {
        if self.at_operator_name() {
            self.bump();
            let is_index = self.at(DotOperator);
            self.bump_as(Ident);
            if is_index && self.at_any(&[LParen, LBracket, LBrace]) {
                let closer = closer_of(self.current());
                self.bump();
                if self.eat(Semicolon) {
                    self.want(DotDot);
                }
                self.want(closer);
                self.eat(Store);
            } else if is_index {
                self.missing("the brackets of an index operator");
            }
            self.want(RParen);
        } else {
            self.want(Ident);
        }
    }

    /// Whether a word in single quotes is here, such as `'text'`. That is a type variable's name in a
    /// type, and was meant as a string anywhere else.
    fn at_quoted_word(&self) -> bool {
        self.at(TypeVariable) && self.text().len() > 4 && self.text().ends_with('\'')
    }

    #[cold]
    fn quoted_word(&mut self) -> Done {
        self.node(Literal, |p| {
            let range = p.range();
            p.error_at(range, super::long_character());
            p.bump_as(Char);
        })
    }

    /// Consumes the `A.B.` before a name.
    fn qualifiers(&mut self) {
        while self.at(Capitalized) && self.nth(1) == Dot {
            self.bump();
            self.bump();
        }
    }

    /// How many tokens the [`Self::qualifiers`] here have.
    fn qualifier_length(&mut self) -> usize {
        let mut ahead = 0;
        while self.nth(ahead) == Capitalized && self.nth(ahead + 1) == Dot {
            ahead += 2;
        }
        ahead
    }

    /// Consumes a keyword. Tells whether the `%name` of a syntax extension came after it.
    fn keyword(&mut self) -> bool {
        self.bump();
        let has_suffix = self.at(Multiplication) && self.text() == "%";
        if has_suffix {
            self.node(Suffix, |p| {
                p.bump();
                p.bump();
                while p.eat(Dot) {
                    p.bump();
                }
            });
        }
        has_suffix
    }

    /// Whether `[%%name ...]` is here, which stands for a whole definition.
    fn at_item_extension(&self) -> bool {
        self.at(Extension) && self.text()[1..].starts_with("%%")
    }

    /// Consumes a token of this kind and returns true. If another is here, it reports that and
    /// leaves an error node, which marks the definition as broken.
    fn want(&mut self, kind: Kind) -> bool {
        let found = self.eat(kind);
        if !found {
            self.missing(Expectation::kind(kind));
        }
        found
    }

    #[cold]
    fn missing<'a>(&mut self, what: impl Into<Expectation<'a>>) -> Done {
        self.node(Error, |p| p.report_missing(what.into()))
    }

    /// Makes a node of whatever `contents` consumes.
    #[inline]
    fn node(&mut self, kind: Kind, contents: impl FnOnce(&mut Self)) -> Done {
        let marker = self.start();
        contents(self);
        self.finish(marker, kind)
    }

    /// Makes a node of a finished one and whatever `rest` consumes.
    #[inline]
    fn extend(&mut self, first: Done, kind: Kind, rest: impl FnOnce(&mut Self)) -> Done {
        let marker = self.precede(first);
        rest(self);
        self.finish(marker, kind)
    }

    /// Parses elements that `;` separates or ends, and the bracket that closes them.
    fn delimited(&mut self, closer: Kind, mut element: impl FnMut(&mut Self)) {
        while !self.at(closer) && !self.at_end() {
            element(self);
            if !self.eat(Semicolon) {
                break;
            }
        }
        self.want(closer);
    }
}
