//! The syntax of `ocamllex`.
//!
//! The definitions of the header and the trailer are items like any others. All that lies between
//! those two is one item.

use surmise_syntax::Expectation;

use crate::syntax::Kind::{self, *};
use crate::syntax::grammar::{Block, Done, Grammar, Lead};
use crate::syntax::mode::Region;

fn starts_regexp(kind: Kind) -> bool {
    matches!(kind, Char | Str | Underscore | EofKeyword | Ident | LBracket | LParen)
}

fn starts_part(kind: Kind) -> bool {
    matches!(kind, Let | RefillKeyword | RuleKeyword | And | DefinitionsStart)
}

impl Grammar<'_, '_> {
    /// Parses one item of a lexer, and returns its kind.
    pub(in crate::syntax::grammar) fn lexer_item(&mut self) -> Kind {
        let is_in_definitions = |p: &Self| Region::of(p.mode()) == Region::Definitions;
        let kind = match self.current() {
            DefinitionsStart | CodeEnd => {
                self.bump();
                Delimiter
            }
            kind if kind != RuleKeyword && is_in_definitions(self) => {
                self.definition(Block::File, Lead::Separated);
                while self.eat(Separator) {}
                Phrase
            }
            _ => {
                self.lexer_rules();
                LexerRules
            }
        };
        if self.at_end() && is_in_definitions(self) {
            self.report_missing(Expectation::tokens(&["}"]));
        }
        kind
    }

    fn lexer_rules(&mut self) {
        let mut has_rule = false;
        while !self.at_end() && !self.at(DefinitionsStart) {
            match self.current() {
                Let => {
                    if has_rule {
                        self.error("a regular expression must be named before the first rule");
                    }
                    self.node(NamedRegexp, |p| {
                        p.bump();
                        p.want(Ident);
                        p.want(Equals);
                        p.regexp();
                    });
                }
                RefillKeyword => {
                    self.node(Refill, |p| {
                        p.bump();
                        p.action();
                    });
                }
                keyword @ (RuleKeyword | And) => {
                    if has_rule != (keyword == And) {
                        self.error("the first rule starts with `rule`, and each other with `and`");
                    }
                    self.node(LexerRule, Self::lexer_rule);
                    has_rule = true;
                }
                _ => self
                    .host_junk(Expectation::tokens(&["let", "rule"]), |p| starts_part(p.current())),
            }
        }
        if !has_rule {
            self.missing(Expectation::tokens(&["rule"]));
        }
    }

    /// Parses `rule name parameters = parse` and its clauses.
    fn lexer_rule(&mut self) {
        self.bump();
        self.want(Ident);
        while self.at(Ident) {
            self.leaf(Variable);
        }
        self.want(Equals);
        self.want_host(ParseKeyword, &["parse"]);
        self.eat(Bar);
        loop {
            self.node(Clause, |p| {
                p.regexp();
                if !p.at(ActionStart) && !p.at_end() && !starts_part(p.current()) {
                    p.host_junk("an action in braces", |p| {
                        p.at(ActionStart)
                            || p.at(Bar) && p.indent().is_some()
                            || starts_part(p.current())
                    });
                }
                p.action();
            });
            if self.at_end() || starts_part(self.current()) {
                return;
            }
            self.want(Bar);
        }
    }

    /// Parses a regular expression. An `as` takes all that is on its left, and more may follow it.
    fn regexp(&mut self) {
        let mut left = self.regexp_choice(None);
        while self.at(As) {
            let named = self.extend(left, RegexpAlias, |p| {
                p.bump();
                p.want(Ident);
            });
            left = self.regexp_choice(Some(named));
        }
    }

    /// Parses `r | r`. The `first` operand of each of these may have been parsed already.
    fn regexp_choice(&mut self, first: Option<Done>) -> Done {
        let left = self.regexp_sequence(first);
        if !self.at(Bar) {
            return left;
        }
        self.extend(left, RegexpChoice, |p| {
            while p.eat(Bar) {
                p.regexp_sequence(None);
            }
        })
    }

    fn regexp_sequence(&mut self, first: Option<Done>) -> Done {
        let left = self.repeated_regexp(first);
        if !starts_regexp(self.current()) {
            return left;
        }
        self.extend(left, RegexpSequence, |p| {
            while starts_regexp(p.current()) {
                p.repeated_regexp(None);
            }
        })
    }

    fn repeated_regexp(&mut self, first: Option<Done>) -> Done {
        let mut left = first.unwrap_or_else(|| self.simple_regexp());
        loop {
            left = match self.current() {
                Star | Plus | Question => self.extend(left, RegexpRepeat, |p| p.bump()),
                Hash => self.extend(left, RegexpDifference, |p| {
                    p.bump();
                    p.simple_regexp();
                }),
                _ => return left,
            };
        }
    }

    fn simple_regexp(&mut self) -> Done {
        match self.current() {
            Char | Str | Underscore | EofKeyword => self.leaf(RegexpLiteral),
            Ident => self.leaf(RegexpName),
            LParen => self.node(RegexpGroup, |p| {
                p.bump();
                p.regexp();
                p.want(RParen);
            }),
            LBracket => self.node(CharacterSet, |p| {
                p.bump();
                p.eat(Concatenation);
                loop {
                    if !p.eat(Str) && p.want(Char) && p.eat(Minus) {
                        p.want(Char);
                    }
                    if !p.at_any(&[Char, Str]) {
                        break;
                    }
                }
                p.want(RBracket);
            }),
            _ => self.missing("a regular expression"),
        }
    }
}
