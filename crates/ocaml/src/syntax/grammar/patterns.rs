//! The grammar of patterns and parameters.

use super::Kind::{self, *};
use super::{Done, Grammar};

const ALIAS: u8 = 0;
const ALTERNATIVES: u8 = 1;
const TUPLE: u8 = 2;
const CONS: u8 = 3;

/// Whether the token starts a pattern that can be a parameter.
fn starts_simple(kind: Kind) -> bool {
    matches!(kind, Ident | Capitalized | Underscore | Int | Float | Char | Str | True | False)
        || matches!(kind, LParen | LBracket | LArray | LBrace | Minus | Plus | Tag | Extension)
        || kind == Hash
}

impl Grammar<'_, '_> {
    pub(super) fn pattern(&mut self) -> Done {
        self.pattern_from(ALIAS)
    }

    /// Parses a function's parameters, and tells whether there were any.
    pub(super) fn parameters(&mut self) -> bool {
        let start = self.consumed();
        loop {
            match self.current() {
                LParen if self.nth(1) == Type => self.abstract_parameter(),
                Label | OptionalLabel | Tilde | Question => self.node(Parameter, Self::labelled),
                Hash if self.at_own_margin() => return self.consumed() > start,
                kind if starts_simple(kind) => self.simple_pattern(),
                _ => return self.consumed() > start,
            };
        }
    }

    /// Parses `(type a b)`.
    fn abstract_parameter(&mut self) -> Done {
        self.node(AbstractParameter, |p| {
            p.bump();
            p.bump();
            p.want(Ident);
            while p.eat(Ident) {}
            p.want(RParen);
        })
    }

    /// Parses a parameter that has a label.
    fn labelled(&mut self) {
        let is_pun = self.at_any(&[Tilde, Question]);
        let is_optional = !self.at_any(&[Tilde, Label]);
        self.bump();
        let name = |p: &mut Self| p.node(Variable, |p| _ = p.want(Ident));
        if (is_pun || is_optional) && self.eat(LParen) {
            if is_pun {
                name(self)
            } else {
                self.pattern()
            };
            self.annotation();
            if is_optional && self.eat(Equals) {
                self.sequence();
            }
            self.want(RParen);
        } else if is_pun {
            name(self);
        } else {
            self.simple_pattern();
        }
    }

    /// Parses a pattern whose operators have at least the power `weakest`.
    fn pattern_from(&mut self, weakest: u8) -> Done {
        let mut left = match weakest <= TUPLE && self.at_labelled_tuple() {
            true => self.node(Parameter, Self::labelled),
            false => self.applied_pattern(),
        };
        loop {
            let next = self.current();
            left = match next {
                Bar if weakest <= ALTERNATIVES => self.extend(left, Alternatives, |p| {
                    while p.eat(Bar) {
                        p.pattern_from(ALTERNATIVES + 1);
                    }
                }),
                Comma if weakest <= TUPLE => self.extend(left, Tuple, Self::later_components),
                Cons if weakest <= CONS => self.extend(left, Infix, |p| {
                    p.bump();
                    p.pattern_from(CONS);
                }),
                As if weakest == ALIAS => self.extend(left, Alias, |p| {
                    p.bump();
                    p.node(Variable, Self::value_name);
                }),
                _ => return left,
            };
        }
    }

    /// Parses the components of a tuple after its first, and the `..` that may stand for the rest.
    fn later_components(&mut self) {
        while self.eat(Comma) && !self.eat(DotDot) {
            match self.at_component_label() {
                true => self.node(Parameter, Self::labelled),
                false => self.pattern_from(TUPLE + 1),
            };
        }
    }

    /// Parses a pattern with no infix operator at its top.
    fn applied_pattern(&mut self) -> Done {
        let prefixed = |p: &mut Self| {
            p.bump();
            p.applied_pattern();
        };
        match self.current() {
            Exception if self.previous() != Some(Let) => self.node(ExceptionPattern, prefixed),
            Lazy => self.node(LazyValue, prefixed),
            // `effect` is a keyword from OCaml 5.3. As a name, no pattern could follow it.
            Ident if self.text() == "effect" && starts_simple(self.nth(1)) => {
                self.node(EffectPattern, |p| {
                    p.bump();
                    p.pattern_from(CONS);
                    p.want(Comma);
                    p.simple_pattern();
                })
            }
            _ => {
                let head = self.simple_pattern();
                // `Pack (type a) x` names what a GADT's constructor hides.
                if head.kind == Construct && self.at(LParen) && self.nth(1) == Type {
                    return self.extend(head, Construct, |p| {
                        p.abstract_parameter();
                        p.simple_pattern();
                    });
                }
                match matches!(head.kind, Construct | Tagged)
                    && (starts_simple(self.current()) || self.at(Lazy) || self.at_quoted_word())
                {
                    true => self.extend(head, head.kind, |p| _ = p.applied_pattern()),
                    false => head,
                }
            }
        }
    }

    fn simple_pattern(&mut self) -> Done {
        match self.current() {
            Ident => self.leaf(Variable),
            Underscore => self.leaf(Wildcard),
            TypeVariable if self.at_quoted_word() => self.quoted_word(),
            Char if self.nth(1) == DotDot => self.node(CharRange, |p| {
                p.bump();
                p.bump();
                p.want(Char);
            }),
            Int | Float | Char | Str | True | False => self.leaf(Literal),
            Minus | Plus => self.node(Literal, |p| {
                p.bump();
                if !p.eat(Float) {
                    p.want(Int);
                }
            }),
            Capitalized => {
                let marker = self.start();
                self.qualifiers();
                if self.at_any(&[LParen, LBracket, LArray, LBrace])
                    && self.nth(1) != Cons
                    && !self.at_operator_name()
                {
                    self.simple_pattern();
                    return self.finish(marker, LocalOpen);
                }
                self.constructor_name();
                self.finish(marker, Construct)
            }
            LParen if self.at_operator_name() => self.node(Variable, Self::value_name),
            LParen if self.nth(1) == Cons => self.node(Construct, Self::constructor_name),
            LParen if self.nth(1) == Module => self.node(Pack, Self::module_pattern),
            LParen => self.node(Parenthesized, |p| {
                p.bump();
                if !p.at(RParen) {
                    p.pattern();
                    p.annotation();
                }
                p.want(RParen);
            }),
            LBracket | LArray => self.collection(Self::pattern),
            LBrace => self.node(Record, |p| {
                p.bump();
                if p.at_any(&[RBrace, Underscore]) {
                    p.missing("a field");
                }
                p.delimited(RBrace, |p| {
                    if !p.eat(Underscore) {
                        p.record_field(Self::pattern);
                    }
                });
            }),
            Tag => self.leaf(Tagged),
            Extension => self.leaf(Unsupported),
            Hash if !self.at_own_margin() => self.node(TagsPattern, |p| {
                p.bump();
                p.qualifiers();
                p.want(Ident);
            }),
            _ => self.missing("a pattern"),
        }
    }
}
