//! The grammar of expressions, by precedence climbing.

use surmise_syntax::{Complaint, Expectation};

use super::Kind::{self, *};
use super::{Done, Grammar, LetForm, closer_of};

const ASSIGNMENT: u8 = 1;
const TUPLE: u8 = 2;

/// How an infix operator binds.
struct Precedence {
    /// A higher power binds more tightly.
    power: u8,
    /// The weakest power in its right operand. That is its own if it groups to the right.
    right_operand: u8,
}

/// The precedence of a token, if it is an infix operator.
fn precedence(operator: Kind) -> Option<Precedence> {
    let to_left = |power| Precedence { power, right_operand: power + 1 };
    let to_right = |power| Precedence { power, right_operand: power };
    Some(match operator {
        Assign | Store => to_right(ASSIGNMENT),
        Comma => to_left(TUPLE),
        Or | OrElse => to_right(3),
        Ampersand | AndAlso => to_right(4),
        Equals | Comparison => to_left(5),
        Concatenation => to_right(6),
        Cons => to_right(7),
        Plus | PlusDot | Minus | MinusDot | Addition => to_left(8),
        Star | Multiplication | Mod | Land | Lor | Lxor => to_left(9),
        Power | Lsl | Lsr | Asr => to_right(10),
        _ => return None,
    })
}

/// Whether the token starts an expression that can be an argument.
fn starts_simple(kind: Kind) -> bool {
    matches!(kind, Ident | Capitalized | Int | Float | Char | Str | True | False | Tag | Extension)
        || matches!(kind, LParen | LBracket | LArray | LBrace | Begin | Bang | PrefixOperator | New)
        || matches!(kind, Object | AtomicLocation | ExtensionOpener | Underscore)
}

impl Grammar<'_, '_> {
    pub(super) fn at_expression(&mut self) -> bool {
        let kind = self.current();
        starts_simple(kind)
            || matches!(kind, Let | LetOperator | Fun | Function | Match | Try | If | While | For)
            || matches!(kind, Assert | Lazy | Minus | MinusDot | Plus | PlusDot)
            || self.at_labelled_tuple()
            || self.at_quoted_word()
    }

    /// Parses expressions with `;` between them, and perhaps after them.
    pub(super) fn sequence(&mut self) -> Done {
        let start = self.consumed();
        let first = self.expression();
        if !self.at(Semicolon) && !self.at_unseparated_step(start) {
            return first;
        }
        self.extend(first, Sequence, |p| {
            loop {
                if p.at(Semicolon) {
                    p.keyword();
                } else if p.at_unseparated_step(start) {
                    p.missing(Expectation::tokens(&[";"]));
                } else {
                    break;
                }
                if !p.at_expression() {
                    break;
                }
                p.expression();
            }
        })
    }

    /// Parses an expression that has no `;` at its top.
    pub(super) fn expression(&mut self) -> Done {
        self.operators(ASSIGNMENT)
    }

    /// Parses operands and the operators between them that have at least the power `weakest`.
    fn operators(&mut self, weakest: u8) -> Done {
        let is_labelled = weakest <= TUPLE && self.at_labelled_tuple();
        let mut left = if is_labelled { self.argument() } else { self.operand() };
        while let Some(Precedence { power, right_operand }) =
            precedence(self.current()).filter(|it| it.power >= weakest)
        {
            if self.at_override_end() {
                break;
            }
            left = match power {
                TUPLE => self.extend(left, Tuple, |p| {
                    while p.eat(Comma) {
                        if p.at_component_label() {
                            p.argument()
                        } else {
                            p.operators(TUPLE + 1)
                        };
                    }
                }),
                _ => self.extend(left, Infix, |p| {
                    p.bump();
                    p.operators(right_operand);
                }),
            };
        }
        left
    }

    /// Parses an expression with no infix operator at its top.
    fn operand(&mut self) -> Done {
        match self.current() {
            Let if self.at_let_definition() => self.missing("an expression"),
            Let | LetOperator => self.let_form(LetForm::Expression, Self::sequence),
            Fun => self.node(Lambda, Self::lambda),
            Function => self.node(Cases, |p| {
                p.keyword();
                p.arms();
            }),
            Match => self.node(MatchExpr, Self::match_or_try),
            Try => self.node(TryExpr, Self::match_or_try),
            If => self.node(IfExpr, Self::conditional),
            While => self.node(WhileExpr, |p| {
                let start = p.consumed();
                p.keyword();
                p.sequence();
                p.loop_body(start);
            }),
            For => self.node(ForExpr, Self::for_loop),
            Minus | MinusDot | Plus | PlusDot => self.node(Prefix, |p| {
                p.bump();
                p.operand();
            }),
            Assert | Lazy => self.node(if self.at(Lazy) { LazyValue } else { AssertExpr }, |p| {
                p.keyword();
                p.simple();
            }),

            _ => self.application(),
        }
    }

    fn lambda(&mut self) {
        let start = self.consumed();
        self.keyword();
        if !self.parameters() {
            self.missing("a parameter");
        }
        if self.at(Colon) {
            self.node(Annotation, |p| {
                p.bump();
                p.applied_type();
            });
        }
        self.want_after_head(start, Arrow);
        self.sequence();
    }

    fn match_or_try(&mut self) {
        self.keyword();
        self.sequence();
        if self.want(With) || self.at(Bar) {
            self.arms();
        }
    }

    fn arms(&mut self) {
        self.eat(Bar);
        loop {
            self.node(Arm, |p| {
                p.pattern();
                if p.at(When) {
                    p.node(Guard, |p| {
                        p.bump();
                        p.sequence();
                    });
                }
                p.want(Arrow);
                if p.at(Dot) {
                    p.leaf(Refutation)
                } else {
                    p.sequence()
                };
            });
            if !self.eat(Bar) {
                return;
            }
        }
    }

    fn conditional(&mut self) {
        let start = self.consumed();
        self.keyword();
        self.sequence();
        self.want_after_head(start, Then);
        self.expression();
        if self.eat(Else) {
            self.expression();
        }
    }

    fn for_loop(&mut self) {
        let start = self.consumed();
        self.keyword();
        match self.current() {
            Underscore => self.leaf(Wildcard),
            _ => self.node(Variable, |p| _ = p.want(Ident)),
        };
        self.want(Equals);
        self.sequence();
        if !self.eat(Downto) {
            self.want(To);
        }
        self.sequence();
        self.loop_body(start);
    }

    fn loop_body(&mut self, start: usize) {
        self.want_after_head(start, Do);
        self.sequence();
        self.want(Done);
    }

    fn application(&mut self) -> Done {
        let start = self.consumed();
        let callee = self.simple();
        // `<-` takes just the target on its left, whatever operator stands before that.
        if self.at(Store) && matches!(callee.kind, Index | FieldAccess | Variable) {
            return self.extend(callee, Infix, |p| {
                p.bump();
                p.expression();
            });
        }
        self.applied_to_arguments(callee, start)
    }

    /// Parses what follows a function or a constructor, which came after `start` tokens.
    #[inline]
    fn applied_to_arguments(&mut self, mut callee: Done, start: usize) -> Done {
        if matches!(callee.kind, Construct | Tagged)
            && self.at_argument()
            && (starts_simple(self.current()) || self.at_quoted_word())
        {
            self.watch_for_run_on(start);
            callee = self.extend(callee, callee.kind, |p| _ = p.simple());
        }
        if callee.kind == Error { callee } else { self.arguments(callee, start) }
    }

    /// Parses the arguments of `callee`, if any follow. `start` tokens came before the callee.
    #[inline]
    pub(super) fn arguments(&mut self, callee: Done, start: usize) -> Done {
        if !self.at_argument() {
            return callee;
        }
        self.extend(callee, Apply, |p| {
            while p.at_argument() {
                p.watch_for_run_on(start);
                p.argument();
            }
        })
    }

    fn at_argument(&mut self) -> bool {
        let kind = self.current();
        (starts_simple(kind)
            || matches!(kind, Label | OptionalLabel | Tilde | Question)
            || self.at_quoted_word())
            && !self.at_item_extension()
            && !self.at_keywordless_definition()
            && !self.at_barless_arm()
    }

    /// Whether `_ ->` starts a line, which is an arm that lacks its `|` rather than a hole.
    fn at_barless_arm(&mut self) -> bool {
        self.at(Underscore) && self.indent().is_some() && self.nth(1) == Arrow
    }

    fn argument(&mut self) -> Done {
        match self.current() {
            Label | OptionalLabel => self.node(Argument, |p| {
                p.bump();
                p.simple();
            }),
            Tilde | Question => self.node(Argument, |p| {
                p.bump();
                let is_enclosed = p.eat(LParen);
                p.node(Variable, |p| _ = p.want(Ident));
                if is_enclosed {
                    p.annotation();
                    p.want(RParen);
                }
            }),
            _ => self.simple(),
        }
    }

    /// Parses an expression that can be an argument, with any fields, indices and methods after it.
    fn simple(&mut self) -> Done {
        let mut left = self.prefixed();
        loop {
            left = match self.current() {
                Dot | DotOperator if self.at_index() => self.extend(left, Index, Self::index),
                Dot => self.extend(left, FieldAccess, |p| {
                    p.bump();
                    p.qualifiers();
                    p.want(Ident);
                }),
                Hash if !self.at_own_margin() => self.extend(left, MethodCall, |p| {
                    p.bump();
                    p.want(Ident);
                }),
                HashOperator => self.extend(left, Infix, |p| {
                    p.bump();
                    p.prefixed();
                }),
                _ => return left,
            };
        }
    }

    /// Whether `.(`, `.%[`, `.M.%{` or the like starts here.
    fn at_index(&mut self) -> bool {
        let mut ahead = 0;
        while self.nth(ahead) == Dot && self.nth(ahead + 1) == Capitalized {
            ahead += 2;
        }
        self.nth(ahead) == DotOperator
            || ahead == 0 && matches!(self.nth(1), LParen | LBracket | LBrace)
    }

    fn index(&mut self) {
        while self.at(Dot) && self.nth(1) == Capitalized {
            self.bump();
            self.bump();
        }
        self.bump();
        if !self.at_any(&[LParen, LBracket, LBrace]) {
            self.missing("an index in brackets");
            return;
        }
        let closer = closer_of(self.current());
        self.bump();
        self.sequence();
        self.want(closer);
    }

    /// Parses an atom, with any prefix operators such as `!` before it.
    fn prefixed(&mut self) -> Done {
        match self.current() {
            Bang | PrefixOperator => self.node(Prefix, |p| {
                p.bump();
                p.prefixed();
            }),
            Ident => self.leaf(Variable),
            Underscore => self.leaf(Wildcard),
            // A string of several lines may be unclosed, and end at the quote that opens a later one.
            Str if self.text().contains('\n') => {
                self.run_on = Some(self.consumed() + 1);
                self.leaf(Literal)
            }
            Int | Float | Char | Str | True | False => self.leaf(Literal),
            Capitalized => self.qualified(),
            LParen if self.at_operator_name() => self.node(Variable, Self::value_name),
            LParen if self.nth(1) == Cons => self.node(Construct, Self::constructor_name),
            LParen if self.nth(1) == Module => self.node(Pack, Self::pack),
            LParen => self.node(Parenthesized, |p| p.enclosed(RParen)),
            Begin => self.node(Parenthesized, |p| p.enclosed(End)),
            LBracket | LArray => self.collection(Self::expression),
            LBrace if matches!(self.nth_text(1), "<" | "<>") => {
                self.node(Override, Self::overriding)
            }
            Object => self.node(ObjectExpr, Self::object),
            LBrace => self.node(Record, Self::record),
            Tag => self.leaf(Tagged),
            AtomicLocation => self.node(LocationExpr, |p| {
                p.bump();
                p.simple();
                p.want(RBracket);
            }),
            Extension => self.leaf(Unsupported),
            ExtensionOpener => self.known_extension(),
            New => self.node(NewExpr, |p| {
                p.keyword();
                p.qualifiers();
                p.want(Ident);
            }),
            TypeVariable if self.at_quoted_word() => self.quoted_word(),
            TypeVariable => self.node(Error, |p| {
                p.error(Complaint::new(
                    "single quotes hold one character",
                    "write a string in double quotes",
                ));
            }),
            _ => self.missing("an expression"),
        }
    }

    /// Parses what starts with a capital: a constructor, a qualified name, or `M.(e)`.
    fn qualified(&mut self) -> Done {
        let marker = self.start();
        self.qualifiers();
        let kind = match self.current() {
            Capitalized => Construct,
            LParen if self.nth(1) == Cons => Construct,
            LParen if self.at_operator_name() => Variable,
            LParen | LBracket | LArray | LBrace => LocalOpen,
            _ => Variable,
        };
        match kind {
            Construct => self.constructor_name(),
            LocalOpen => _ = self.prefixed(),
            _ => self.value_name(),
        }
        self.finish(marker, kind)
    }

    /// Parses a capitalised name or `(::)`.
    pub(super) fn constructor_name(&mut self) {
        if self.eat(LParen) {
            self.bump_as(Capitalized);
            self.want(RParen);
        } else {
            self.want(Capitalized);
        }
    }

    /// Parses `( ... )` or `begin ... end`.
    fn enclosed(&mut self, closer: Kind) {
        if closer == End {
            self.keyword();
        } else {
            self.bump();
        }
        if !self.at(closer) {
            self.sequence();
            self.annotation();
        }
        self.want(closer);
    }

    /// Parses a list or an array.
    pub(super) fn collection(&mut self, element: fn(&mut Self) -> Done) -> Done {
        let (kind, closer) = if self.at(LBracket) { (List, RBracket) } else { (Array, RArray) };
        self.node(kind, |p| {
            p.bump();
            p.delimited(closer, |p| _ = element(p));
        })
    }

    fn record(&mut self) {
        self.bump();
        let ahead = self.qualifier_length();
        let at_field = self.nth(ahead) == Ident
            && matches!(self.nth(ahead + 1), Equals | Semicolon | Colon | Coerce | RBrace | Eof);
        if !at_field {
            let start = self.consumed();
            let base = self.simple();
            // From OCaml 5.6, a call needs no parentheses here.
            if self.with_follows_arguments() {
                self.applied_to_arguments(base, start);
            }
            self.want(With);
        }
        if self.at(RBrace) {
            self.missing("a field");
        }
        self.delimited(RBrace, |p| p.record_field(Self::expression));
    }

    /// Whether arguments start here, and a `with` comes before the end of the record's first field.
    fn with_follows_arguments(&mut self) -> bool {
        let mut depth = 0_usize;
        for ahead in 0..super::MAX_LOOKAHEAD {
            match self.nth(ahead) {
                With if depth == 0 => return ahead > 0,
                LParen | LBracket | LArray | LBrace => depth += 1,
                RParen | RBracket | RArray | RBrace if depth > 0 => depth -= 1,
                Equals | Semicolon | RBrace if depth == 0 => break,
                Eof | Separator => break,
                _ => {}
            }
        }
        false
    }

    pub(super) fn record_field(&mut self, value: fn(&mut Self) -> Done) {
        self.node(RecordField, |p| {
            p.qualifiers();
            p.want(Ident);
            p.annotation();
            if p.eat(Equals) {
                value(p);
            }
        });
    }
}
