//! The syntax of Menhir, which takes in that of `ocamlyacc`.
//!
//! The whole file is one item, since its tokens are declared before its header wherever they stand.
//! Menhir's two syntaxes for rules give the same kinds of node.

use surmise_syntax::Expectation;

use crate::syntax::Kind::{self, *};
use crate::syntax::ends_code;
use crate::syntax::grammar::{Block, Done, Grammar, Lead, MAX_LOOKAHEAD};

const DECLARATIONS: [&str; 9] = [
    "%token",
    "%start",
    "%type",
    "%left",
    "%right",
    "%nonassoc",
    "%parameter",
    "%attribute",
    "%on_error_reduce",
];

/// The two ways to write a rule.
#[derive(Clone, Copy, PartialEq, Eq)]
enum RuleSyntax {
    /// `name: A b { ... }`
    Colon,
    /// `let name := A; b; { ... }`
    Let,
}

/// What a choice among productions stands in.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Setting {
    Rule,
    /// An argument of a rule, which may be one symbol with no action.
    Argument,
}

fn is_name(kind: Kind) -> bool {
    matches!(kind, Ident | Capitalized)
}

impl Grammar<'_, '_> {
    pub(in crate::syntax::grammar) fn grammar_file(&mut self) {
        while !self.at_end() && !self.at(SectionMark) && !self.at_rule() {
            match self.current() {
                DefinitionsStart => _ = self.node(Header, Self::header),
                GrammarKeyword if DECLARATIONS.contains(&self.text()) => {
                    self.node(GrammarDeclaration, Self::grammar_declaration);
                }
                Semicolon => self.bump(),
                _ => self.host_junk(Expectation::tokens(&["%token", "%start", "%%"]), |p| {
                    p.at_any(&[GrammarKeyword, SectionMark, DefinitionsStart])
                }),
            }
        }
        self.want_host(SectionMark, &["%%"]);
        while !self.at_end() && !self.at(SectionMark) {
            match self.current() {
                Semicolon => self.bump(),
                _ if self.at_rule() => _ = self.node(GrammarRule, Self::grammar_rule),
                _ => self.host_junk("a rule", |p| p.at(SectionMark) || p.at_rule()),
            }
        }
        if self.eat(SectionMark) {
            self.node(Trailer, |p| {
                while !p.at_end() {
                    p.host_definitions();
                    p.skip();
                }
            });
        }
    }

    fn header(&mut self) {
        self.bump();
        self.host_definitions();
        // The lexer reports a header that runs into a declaration.
        if !self.at_any(&[GrammarKeyword, SectionMark]) {
            self.want_host(CodeEnd, &["%}"]);
        }
    }

    /// Parses OCaml's definitions, as a structure with no `struct` or `end`.
    fn host_definitions(&mut self) {
        self.node(Structure, |p| {
            let mut lead = Lead::Separated;
            while !p.at_end() && !p.at_code_end() {
                if p.eat(Separator) {
                    lead = Lead::Separated;
                } else {
                    p.definition(Block::Structure, lead);
                    lead = Lead::Unseparated;
                }
            }
        });
        self.margin = 0;
        self.run_on = None;
    }

    /// Parses a declaration, such as `%token <int> INT`.
    fn grammar_declaration(&mut self) {
        let keyword = self.text();
        self.bump();
        match keyword {
            "%parameter" => {
                return self.angled(ModuleParameter, |p| {
                    p.want(Capitalized);
                    p.want(Colon);
                    p.module_type();
                });
            }
            "%type" => self.angled(Annotation, |p| _ = p.type_expression()),
            "%token" | "%start" if self.at(AngleStart) => {
                self.angled(Annotation, |p| _ = p.type_expression());
            }
            _ => {}
        }
        while !self.at_rule() {
            match self.current() {
                Comma => self.bump(),
                Capitalized | Str if keyword == "%token" => self.bump(),
                Ident if keyword == "%token" => {
                    self.node(Error, |p| {
                        p.error("the name of a token starts with a capital");
                        p.bump();
                    });
                }
                Ident | Capitalized | Str => _ = self.symbol(RuleSyntax::Colon),
                _ => break,
            }
        }
    }

    /// Makes a node of `<`, whatever `contents` consumes, and `>`.
    fn angled(&mut self, kind: Kind, contents: impl FnOnce(&mut Self)) {
        self.node(kind, |p| {
            if !p.want_host(AngleStart, &["<"]) {
                return;
            }
            contents(p);
            if !p.want_host(AngleEnd, &[">"]) {
                p.skip_until(|p| ends_code(p.current()) || p.at(ActionStart) || p.at_margin());
                p.eat(AngleEnd);
            }
        });
    }

    /// Whether the head of a rule starts here.
    fn at_rule(&mut self) -> bool {
        match self.current() {
            GrammarKeyword => matches!(self.text(), "%public" | "%inline"),
            Ident if self.at_let_rule() => true,
            kind => is_name(kind) && self.after_rule_parameters(1) == Colon,
        }
    }

    /// Whether `let name :=` starts here. To `ocamlyacc`, `let` is a name like any other.
    fn at_let_rule(&mut self) -> bool {
        if self.text() != "let" || !is_name(self.nth(1)) {
            return false;
        }
        match self.after_rule_parameters(2) {
            Assign | Comparison => true,
            Colon => false,
            _ => self.at_margin(),
        }
    }

    /// The token that is so far `ahead`, or the one after the `(X, Y)` that starts there.
    fn after_rule_parameters(&mut self, ahead: usize) -> Kind {
        if self.nth(ahead) != LParen {
            return self.nth(ahead);
        }
        let mut inside = ahead + 1..MAX_LOOKAHEAD;
        match inside.find(|&it| !matches!(self.nth(it), Ident | Capitalized | Comma)) {
            Some(end) if self.nth(end) == RParen => self.nth(end + 1),
            _ => Eof,
        }
    }

    fn grammar_rule(&mut self) {
        while self.at(GrammarKeyword) && self.at_rule() {
            self.bump();
        }
        let syntax = if self.at_let_rule() { RuleSyntax::Let } else { RuleSyntax::Colon };
        if syntax == RuleSyntax::Let {
            self.bump_as(Let);
        }
        if !self.eat(Capitalized) {
            self.want(Ident);
        }
        if self.at(LParen) {
            self.node(RuleParameters, |p| {
                p.bump();
                while is_name(p.current()) && !p.at_rule() || p.at(Comma) {
                    p.bump();
                }
                p.want(RParen);
            });
        }
        match syntax {
            RuleSyntax::Colon => _ = self.want(Colon),
            RuleSyntax::Let => _ = self.eat(Comparison) || self.want(Assign),
        }
        self.choice(syntax, Setting::Rule);
    }

    fn at_rule_end(&mut self) -> bool {
        self.at_end() || self.at_any(&[SectionMark, Semicolon]) || self.at_rule()
    }

    /// Parses productions with `|` between them.
    fn choice(&mut self, syntax: RuleSyntax, setting: Setting) {
        self.node(Choice, |p| {
            p.eat(Bar);
            loop {
                p.node(Production, |p| p.production(syntax, setting));
                if p.eat(Bar) {
                    continue;
                }
                if setting == Setting::Argument || p.at_rule_end() {
                    return;
                }
                // What is under a production is more likely the next one than a rule's broken head.
                if p.at_margin() {
                    return;
                }
                let before = p.consumed();
                p.want(Bar);
                if !p.at_producer() && !p.at(ActionStart) && p.consumed() == before {
                    p.host_junk("a symbol", |p| p.at(Bar) || p.at_rule_end());
                    if !p.eat(Bar) {
                        return;
                    }
                }
            }
        });
    }

    /// Parses an action, with the sequences of symbols that share it.
    fn production(&mut self, syntax: RuleSyntax, setting: Setting) {
        let mut may_lack_action = true;
        let mut is_first = true;
        while is_first || syntax == RuleSyntax::Colon && self.eat(Bar) {
            self.node(SymbolSequence, |p| {
                let mut producers = 0;
                while p.at_producer() {
                    p.node(Producer, |p| p.producer(syntax));
                    producers += 1;
                    if syntax == RuleSyntax::Colon {
                        while p.eat(Semicolon) {}
                    } else if p.at_producer() || p.at_any(&[Semicolon, ActionStart, AngleStart]) {
                        p.want(Semicolon);
                    }
                }
                may_lack_action = match syntax {
                    RuleSyntax::Colon => setting == Setting::Argument && is_first && producers == 1,
                    RuleSyntax::Let => producers > 0 && p.previous() != Some(Semicolon),
                };
                p.precedence();
            });
            is_first = false;
        }
        match self.current() {
            AngleStart if syntax == RuleSyntax::Let => self.angled(PointFree, |p| {
                if !p.at(AngleEnd) {
                    p.expression();
                }
            }),
            ActionStart => self.action(),
            _ if may_lack_action => {}
            _ if setting == Setting::Argument || self.at(Bar) || self.at_rule_end() => {
                self.action()
            }
            _ => {
                self.host_junk("a symbol or an action", |p| {
                    p.at_any(&[ActionStart, Bar]) || p.at_rule_end()
                });
                self.action();
            }
        }
        self.precedence();
    }

    /// Parses `%prec NAME`, if that is here.
    fn precedence(&mut self) {
        if self.at(GrammarKeyword) && self.text() == "%prec" {
            self.node(Precedence, |p| {
                p.bump();
                p.symbol(RuleSyntax::Colon);
            });
        }
    }

    fn at_producer(&mut self) -> bool {
        self.at_any(&[Ident, Capitalized, Str, Underscore, Tilde, LParen]) && !self.at_rule()
    }

    /// Parses a symbol, with the pattern that names its value.
    fn producer(&mut self, syntax: RuleSyntax) {
        if self.at_any(&[Underscore, Tilde, LParen]) || self.at(Ident) && self.nth(1) == Equals {
            if syntax == RuleSyntax::Colon && self.at_any(&[Tilde, LParen]) {
                self.missing("a symbol");
            }
            self.producer_pattern();
            self.want(Equals);
        }
        self.symbol(syntax);
    }

    fn producer_pattern(&mut self) -> Done {
        match self.current() {
            Ident if !self.at_rule() => self.leaf(Variable),
            Underscore => self.leaf(Wildcard),
            Tilde => self.leaf(Punned),
            LParen => self.node(Tuple, |p| {
                p.bump();
                while !p.at(RParen) {
                    p.producer_pattern();
                    if !p.eat(Comma) {
                        break;
                    }
                }
                p.want(RParen);
            }),
            _ => self.missing("a name"),
        }
    }

    /// Parses a token or a nonterminal, with its arguments and any `?`, `*` or `+`.
    fn symbol(&mut self, syntax: RuleSyntax) -> Done {
        if !self.at_any(&[Ident, Capitalized, Str]) || self.at_rule() {
            return self.missing("a symbol");
        }
        let mut symbol = self.node(SymbolUse, |p| {
            p.bump();
            if p.eat(LParen) {
                while !p.at(RParen) {
                    p.choice(syntax, Setting::Argument);
                    if !p.eat(Comma) {
                        break;
                    }
                }
                p.want(RParen);
            }
        });
        while self.at_any(&[Question, Star, Plus]) {
            symbol = self.extend(symbol, SymbolRepeat, |p| p.bump());
        }
        symbol
    }
}
