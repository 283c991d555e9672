//! Expressions.

use surmise_syntax::{Complaint, Expectation, Side};

use super::lookahead::{at_bare_function, at_declaration, past_parameters, starts_expression};
use super::types::{Setting, annotation, parameters, ty, type_name};
use super::{Done, Kind, Parser, comma_list, missing, past_brackets};

const TEST_POWER: u8 = 6;
const PREFIX_POWER: u8 = 10;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Context {
    Plain,
    /// The first element in square brackets, which `| name in` ends.
    Element,
    /// After `case`, where `name: Type` binds a part of the subject.
    Pattern,
}

/// A `{` that starts a line more likely belongs to the line above.
pub(super) fn is_statement_start(kind: Kind) -> bool {
    starts_expression(kind) && kind != Kind::LBrace
}

pub(super) fn expression(p: &mut Parser<'_>) -> Done {
    binary(p, 0, Context::Plain)
}

/// How tightly an operator binds, and whether it groups to the right.
fn power(kind: Kind) -> Option<(u8, bool)> {
    use Kind::*;
    Some(match kind {
        ColonEquals => (1, true),
        Pipe | PipePipe => (2, false),
        Amp | AmpAmp => (3, false),
        EqualsEquals | BangEquals | Equals => (4, false),
        Less | LessEquals | Greater | GreaterEquals => (5, false),
        Is | As => (TEST_POWER, false),
        At | AtAt => (7, false),
        Plus | Minus => (8, false),
        Star | Slash | Percent => (9, false),
        Caret | StarStar => (11, true),
        _ => return None,
    })
}

fn binary(p: &mut Parser<'_>, min_power: u8, context: Context) -> Done {
    let mut left = operand(p, context);
    while let Some((power, groups_right)) =
        power(p.current()).filter(|&(power, _)| power >= min_power)
    {
        let ends_a_block =
            p.previous() == Some(Kind::RBrace) && p.at(Kind::Minus) && p.indent().is_some();
        if ends_a_block || context == Context::Element && at_generator(p) {
            break;
        }
        match p.current() {
            Kind::Equals => p.error(Complaint::new(
                "`=` only declares, so it cannot stand here",
                "write `:=` to assign or `==` to compare",
            )),
            Kind::AmpAmp => p.error("\"and\" is written `&` in HULK"),
            Kind::PipePipe => p.error("\"or\" is written `|` in HULK"),
            _ => {}
        }
        let marker = p.precede(left);
        p.bump();
        left = if power == TEST_POWER {
            ty(p, Setting::Expression);
            p.finish(marker, Kind::TestExpr)
        } else {
            binary(p, power + u8::from(!groups_right), context);
            p.finish(marker, Kind::BinaryExpr)
        };
    }
    left
}

fn at_generator(p: &mut Parser<'_>) -> bool {
    p.at_any(&[Kind::Pipe, Kind::PipePipe]) && p.nth(1) == Kind::Ident && p.nth(2) == Kind::In
}

/// What ends in an expression of its own takes in all that follows, so nothing is applied to it.
fn operand(p: &mut Parser<'_>, context: Context) -> Done {
    let atom = match p.current() {
        Kind::Minus | Kind::Bang => {
            return p.node(Kind::PrefixExpr, |p| {
                p.bump();
                binary(p, PREFIX_POWER, context);
            });
        }
        Kind::Let => return p.node(Kind::LetExpr, |p| let_in(p, context)),
        Kind::If => return p.node(Kind::IfExpr, |p| conditional(p, context)),
        Kind::While => {
            return p.node(Kind::WhileExpr, |p| {
                condition(p);
                binary(p, 0, context);
            });
        }
        Kind::For => return p.node(Kind::ForExpr, |p| for_loop(p, context)),
        _ if at_declaration(p) => {
            return missing(p, "an expression (declarations go at the top level)");
        }
        Kind::Function => return p.node(Kind::LambdaExpr, |p| lambda(p, context)),
        Kind::LParen if context != Context::Pattern && at_lambda(p) => {
            return p.node(Kind::LambdaExpr, |p| lambda(p, context));
        }
        Kind::LParen => p.node(Kind::ParenExpr, |p| {
            p.bump();
            binary(p, 0, if context == Context::Pattern { context } else { Context::Plain });
            p.expect(Kind::RParen);
        }),
        Kind::Ident if context == Context::Pattern && p.nth(1) == Kind::Colon => {
            return p.node(Kind::PatternExpr, |p| {
                p.bump();
                p.node(Kind::Annotation, |p| {
                    p.bump();
                    ty(p, Setting::Expression);
                });
            });
        }
        Kind::Ident if at_match(p) => p.node(Kind::MatchExpr, match_arms),
        Kind::Ident => p.leaf(Kind::NameExpr),
        Kind::NumberLiteral | Kind::StringLiteral | Kind::True | Kind::False => {
            p.leaf(Kind::Literal)
        }
        Kind::LBrace => block(p),
        Kind::LBracket => vector(p),
        Kind::New => new(p),
        _ => return missing(p, "an expression"),
    };
    postfix(p, atom)
}

fn postfix(p: &mut Parser<'_>, mut left: Done) -> Done {
    loop {
        let starts_statement = p.previous() == Some(Kind::RBrace) && left.kind != Kind::VectorExpr;
        let kind = match p.current() {
            Kind::Dot => Kind::MemberExpr,
            Kind::LParen if !starts_statement => Kind::CallExpr,
            Kind::LBracket if !starts_statement => Kind::IndexExpr,
            _ => return left,
        };
        let marker = p.precede(left);
        match kind {
            Kind::MemberExpr => {
                p.bump();
                if !p.eat(Kind::Ident) {
                    p.expected("the name of a method or an attribute");
                }
            }
            Kind::CallExpr => {
                arguments(p);
                if left.kind == Kind::NameExpr
                    && p.at(Kind::LBrace)
                    && p.indent().is_none()
                    && !p.has_errors()
                {
                    block(p);
                }
            }
            _ => bracketed(p),
        }
        left = p.finish(marker, kind);
    }
}

fn bracketed(p: &mut Parser<'_>) {
    p.bump();
    expression(p);
    p.expect(Kind::RBracket);
}

pub(super) fn arguments(p: &mut Parser<'_>) {
    p.node(Kind::Arguments, |p| {
        p.expect(Kind::LParen);
        comma_list(p, Kind::RParen, |kind| starts_expression(kind) || kind == Kind::At, argument);
    });
}

fn argument(p: &mut Parser<'_>) {
    let start = p.consumed();
    if p.at(Kind::At) {
        p.node(Kind::PrefixExpr, |p| {
            p.bump();
            operand(p, Context::Plain);
        });
    } else {
        expression(p);
    }
    skip_if_stuck(p, start);
}

/// A nested declaration starts like a lambda but yields no expression.
fn skip_if_stuck(p: &mut Parser<'_>, start: usize) {
    if p.consumed() == start && starts_expression(p.current()) && !p.at_margin() {
        p.skip();
    }
}

/// `{ a; b }`, or the vector `{ a, b }`.
pub(super) fn block(p: &mut Parser<'_>) -> Done {
    let marker = p.start();
    p.bump();
    let block = p.open_block();
    let first = p.consumed();
    while !ends_statements(p) && !p.is_past(block) {
        let is_vector = p.statement(is_statement_start, |p| {
            let start = p.consumed();
            expression(p);
            let is_vector = start == first && p.eat(Kind::Comma);
            if !is_vector {
                end_statement(p, start);
            }
            is_vector
        });
        if is_vector {
            comma_list(p, Kind::RBrace, starts_expression, argument);
            return p.finish(marker, Kind::VectorExpr);
        }
    }
    p.close_block(block, Kind::RBrace, Expectation::tokens(&["}"]));
    p.finish(marker, Kind::BlockExpr)
}

fn ends_statements(p: &mut Parser<'_>) -> bool {
    p.at_end() || p.at(Kind::RBrace) || p.at_margin() && at_declaration(p)
}

/// What follows a block's expression that began after `start` tokens.
fn end_statement(p: &mut Parser<'_>, start: usize) {
    let is_stuck = p.consumed() == start;
    // A `let` without `in` has taken the `;`.
    let needs_none = !is_stuck && matches!(p.previous(), Some(Kind::RBrace | Kind::Semicolon));
    if p.eat(Kind::Semicolon) || p.at(Kind::RBrace) || needs_none {
        return;
    }
    p.expected(Expectation::tokens(&[";"]));
    if is_stuck {
        p.skip();
    }
    p.skip_until(|p| {
        p.at_any(&[Kind::Semicolon, Kind::RBrace])
            || starts_expression(p.current())
            || ends_statements(p)
    });
    p.eat(Kind::Semicolon);
}

fn let_in(p: &mut Parser<'_>, context: Context) {
    let is_statement = match p.previous() {
        None | Some(Kind::Semicolon | Kind::LBrace | Kind::RBrace) => true,
        Some(Kind::In) => p.indent() == Some(p.statement_indent()),
        _ => false,
    };
    p.bump();
    loop {
        p.node(Kind::Binding, |p| {
            if !p.eat(Kind::Ident) {
                p.expected("the name of a variable");
                let is_misnamed = !p.at(Kind::Equals) && p.indent().is_none();
                if is_misnamed && matches!(p.nth(1), Kind::Equals | Kind::Ident) {
                    p.skip();
                }
            }
            annotation(p);
            initialiser(p, Expectation::tokens(&["="]).followed_by(" and the variable's value"));
        });
        if p.at(Kind::Ident) && matches!(p.nth(1), Kind::Equals | Kind::Colon) {
            p.expected(Expectation::tokens(&[",", "in"]));
        } else if p.eat(Kind::Comma) {
            p.eat(Kind::Let);
        } else {
            break;
        }
    }
    if p.at(Kind::Semicolon) {
        let message = Complaint::new(
            "expected `in`",
            "a `let` declares its variables for the expression after its `in`",
        );
        p.error_missing(message, Expectation::kind(Kind::In).missing(Side::After));
    }
    if !p.expect(Kind::In) && is_statement && (p.eat(Kind::Semicolon) || p.indent().is_some()) {
        rest_of_statements(p);
    } else {
        binary(p, 0, context);
    }
}

/// A `let` that is written as a statement is meant to hold for those after it, so they are its body.
fn rest_of_statements(p: &mut Parser<'_>) {
    let indent = p.statement_indent();
    let has_more = |p: &mut Parser<'_>| {
        starts_expression(p.current())
            && !at_declaration(p)
            && !(p.at_margin() && p.at(Kind::Ident) && at_bare_function(p))
            && p.indent().is_none_or(|it| it >= indent)
    };
    let kind = if has_more(p) { Kind::BlockExpr } else { Kind::Missing };
    p.node(kind, |p| {
        while has_more(p) {
            p.statement(is_statement_start, |p| {
                let start = p.consumed();
                expression(p);
                if !p.at_end() {
                    end_statement(p, start);
                }
            });
        }
    });
}

pub(super) fn initialiser(p: &mut Parser<'_>, what: Expectation<'_>) {
    if !p.eat(Kind::Equals) {
        p.expected(what);
        p.eat(Kind::ColonEquals);
    }
    expression(p);
}

/// A keyword and the parenthesised expression after it.
fn condition(p: &mut Parser<'_>) {
    p.bump();
    if !p.eat(Kind::LParen) {
        p.expected(Expectation::tokens(&["("]).followed_by(" around the condition"));
    }
    expression(p);
    p.expect(Kind::RParen);
}

fn conditional(p: &mut Parser<'_>, context: Context) {
    loop {
        p.node(Kind::Arm, |p| {
            condition(p);
            binary(p, 0, context);
        });
        if p.at(Kind::Semicolon) && matches!(p.nth(1), Kind::Else | Kind::Elif) {
            p.error("no `;` goes between the branches of an `if`");
            p.bump();
        }
        if !p.at(Kind::Elif) {
            break;
        }
    }
    if !p.eat(Kind::Else) {
        p.expected(Expectation::tokens(&["else"]));
    }
    binary(p, 0, context);
}

fn for_loop(p: &mut Parser<'_>, context: Context) {
    p.bump();
    p.expect(Kind::LParen);
    generator(p);
    p.expect(Kind::RParen);
    binary(p, 0, context);
}

/// `name in iterable`.
fn generator(p: &mut Parser<'_>) {
    p.node(Kind::Binding, |p| {
        if !p.eat(Kind::Ident) {
            p.expected("the name of the loop's variable");
        }
        annotation(p);
        p.expect(Kind::In);
        expression(p);
    });
}

fn vector(p: &mut Parser<'_>) -> Done {
    let marker = p.start();
    p.bump();
    if starts_expression(p.current()) {
        binary(p, 0, Context::Element);
        if at_generator(p) {
            p.bump();
            generator(p);
            p.expect(Kind::RBracket);
            return p.finish(marker, Kind::ComprehensionExpr);
        }
        if !p.eat(Kind::Comma) && !p.at(Kind::RBracket) {
            p.expected(Expectation::tokens(&[",", "]"]));
        }
    }
    comma_list(p, Kind::RBracket, starts_expression, argument);
    p.finish(marker, Kind::VectorExpr)
}

/// `new T(...)`, or `new T[size]` with an optional `{ index -> element }`.
fn new(p: &mut Parser<'_>) -> Done {
    let marker = p.start();
    p.bump();
    if p.nth(1) != Kind::LBracket {
        type_name(p);
        if p.at(Kind::LParen) {
            arguments(p);
        } else {
            p.expected(Expectation::tokens(&["("]).followed_by(" and the type's arguments"));
        }
        return p.finish(marker, Kind::NewExpr);
    }
    ty(p, Setting::Expression);
    if p.at(Kind::LBracket) {
        bracketed(p);
    } else {
        missing(p, "a size in square brackets");
    }
    if p.at(Kind::LBrace) && p.nth(1) == Kind::Ident && p.nth(2) == Kind::Arrow {
        p.node(Kind::Binding, |p| {
            (0..3).for_each(|_| p.bump());
            expression(p);
            p.expect(Kind::RBrace);
        });
    }
    p.finish(marker, Kind::NewVectorExpr)
}

fn at_lambda(p: &mut Parser<'_>) -> bool {
    p.nth(1) == Kind::Ident && p.nth(2) == Kind::Colon
        || past_parameters(p, 0)
            .is_some_and(|end| matches!(p.nth(end), Kind::FatArrow | Kind::Colon))
}

fn lambda(p: &mut Parser<'_>, context: Context) {
    p.eat(Kind::Function);
    parameters(p, false);
    annotation(p);
    if !p.eat(Kind::Arrow) {
        p.expect(Kind::FatArrow);
    }
    binary(p, 0, context);
}

fn at_match(p: &mut Parser<'_>) -> bool {
    p.text() == "match"
        && p.nth(1) == Kind::LParen
        && past_brackets(p, 1, [Kind::LParen, Kind::RParen])
            .is_some_and(|end| p.nth(end) == Kind::LBrace)
}

fn match_arms(p: &mut Parser<'_>) {
    p.bump_as(Kind::ContextKeyword);
    p.bump();
    expression(p);
    p.expect(Kind::RParen);
    p.expect(Kind::LBrace);
    while p.at(Kind::Ident) && matches!(p.text(), "case" | "default") {
        p.statement(|it| it == Kind::Ident, match_arm);
    }
    if !p.eat(Kind::RBrace) {
        p.expected(Expectation::tokens(&["case", "default", "}"]));
    }
}

fn match_arm(p: &mut Parser<'_>) {
    p.node(Kind::Arm, |p| {
        let has_pattern = p.text() == "case";
        p.bump_as(Kind::ContextKeyword);
        if has_pattern {
            binary(p, 0, Context::Pattern);
        }
        p.expect(Kind::FatArrow);
        expression(p);
    });
    if !p.at(Kind::RBrace) && !p.eat(Kind::Semicolon) && p.previous() != Some(Kind::RBrace) {
        p.expected(Expectation::tokens(&[";"]));
    }
}
