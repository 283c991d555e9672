//! Functions, macros, types, protocols and the program's own expression.

use surmise_syntax::Expectation;

use super::expressions::{self, arguments, block, expression};
use super::lookahead::{at_bare_function, at_declaration, at_macro, starts_expression};
use super::types::{annotation, parameters, type_name};
use super::{Kind, Parser, missing};

pub(super) fn is_item_start(kind: Kind) -> bool {
    matches!(kind, Kind::Type | Kind::Protocol) || expressions::is_statement_start(kind)
}

pub(super) fn item(p: &mut Parser<'_>) -> Kind {
    let indent = p.indent().unwrap_or(0);
    let kind = match p.current() {
        Kind::Function if !p.at_margin() && p.nth(1) == Kind::LParen => statement(p),
        Kind::Function => {
            p.bump();
            function(p, Kind::FunctionItem)
        }
        Kind::Ident if at_macro(p) => {
            p.bump_as(Kind::ContextKeyword);
            function(p, Kind::MacroItem)
        }
        Kind::Ident if at_bare_function(p) => function(p, Kind::FunctionItem),
        Kind::Type => type_declaration(p, Kind::TypeItem),
        Kind::Protocol => type_declaration(p, Kind::ProtocolItem),
        kind if starts_expression(kind) => statement(p),
        _ => {
            p.expected("a declaration or an expression");
            p.skip();
            Kind::Error
        }
    };
    skip_unopened_block(p, indent);
    if p.has_errors() {
        p.skip_until(|p| at_declaration(p) || p.indent() <= Some(indent) && at_line_of_code(p));
    }
    kind
}

fn at_line_of_code(p: &mut Parser<'_>) -> bool {
    p.indent().is_some() && starts_expression(p.current())
}

/// Indented lines that end in an unmatched `}` are the rest of this item, whose `{` is missing.
fn skip_unopened_block(p: &mut Parser<'_>, indent: usize) {
    if p.has_errors() || p.indent().is_none_or(|next| next <= indent) {
        return;
    }
    let mut ahead = 0;
    let mut depth = 0;
    while !matches!(p.nth(ahead), Kind::Eof | Kind::Type) && depth >= 0 {
        match p.nth(ahead) {
            Kind::RBrace => depth -= 1,
            _ if p.nth_indent(ahead).is_some_and(|it| it <= indent) => return,
            Kind::LBrace => depth += 1,
            _ => {}
        }
        ahead += 1;
    }
    if depth < 0 {
        p.error("this is outside any block, though a `}` follows it");
    }
}

fn statement(p: &mut Parser<'_>) -> Kind {
    expression(p);
    terminator(p);
    Kind::ExpressionItem
}

/// The `;` may be left out after a `}` and at the end of the file. A `let` without `in` has taken it.
fn terminator(p: &mut Parser<'_>) {
    let is_ended = p.at_end() || matches!(p.previous(), Some(Kind::RBrace | Kind::Semicolon));
    if !p.eat(Kind::Semicolon) && !is_ended {
        p.expected(Expectation::tokens(&[";"]));
    }
}

fn function(p: &mut Parser<'_>, kind: Kind) -> Kind {
    if !p.eat(Kind::Ident) {
        p.expected("the name of the function");
    }
    parameters(p, kind == Kind::MacroItem);
    annotation(p);
    body(p, kind == Kind::MacroItem);
    kind
}

fn body(p: &mut Parser<'_>, allows_thin_arrow: bool) {
    if p.at(Kind::LBrace) {
        block(p);
        p.eat(Kind::Semicolon);
        return;
    }
    if !(p.eat(Kind::FatArrow) || allows_thin_arrow && p.eat(Kind::Arrow)) {
        p.expected(Expectation::tokens(&["=>", "{"]));
        if p.at_any(&[Kind::Arrow, Kind::Equals]) {
            p.skip();
        } else if p.at_margin() || !starts_expression(p.current()) {
            missing(p, "a body");
            return;
        }
    }
    expression(p);
    terminator(p);
}

fn type_declaration(p: &mut Parser<'_>, kind: Kind) -> Kind {
    let is_type = kind == Kind::TypeItem;
    p.bump();
    if !p.eat(Kind::Ident) {
        p.expected(if is_type { "the name of the type" } else { "the name of the protocol" });
    }
    let lacks_bracket =
        p.at(Kind::Ident) && matches!(p.nth(1), Kind::Comma | Kind::Colon | Kind::RParen);
    if is_type && (p.at(Kind::LParen) || lacks_bracket && p.indent().is_none()) {
        parameters(p, false);
    }
    if p.at_any(&[Kind::Inherits, Kind::Extends]) || p.at(Kind::Ident) && p.indent().is_none() {
        p.node(Kind::Parent, |p| {
            if !p.expect(if is_type { Kind::Inherits } else { Kind::Extends }) && !p.at(Kind::Ident)
            {
                p.bump();
            }
            type_name(p);
            if is_type && p.at(Kind::LParen) {
                arguments(p);
            }
        });
    }
    if !p.expect(Kind::LBrace) {
        p.skip_until(|p| p.at(Kind::LBrace) || p.indent().is_some());
        if !p.eat(Kind::LBrace) && p.at_margin() && !p.at(Kind::RBrace) {
            return kind;
        }
    }
    let body = p.open_block();
    while !(p.at_end() || p.at(Kind::RBrace) || at_unindented_item(p) || p.is_past(body)) {
        p.statement(|it| it == Kind::Ident, |p| member(p, is_type));
    }
    p.close_block(body, Kind::RBrace, Expectation::tokens(&["}"]));
    p.eat(Kind::Semicolon);
    kind
}

fn member(p: &mut Parser<'_>, is_type: bool) {
    if p.at(Kind::Function) && p.nth(1) == Kind::Ident {
        p.error("a method is written without `function`");
        p.skip();
    }
    if !p.at(Kind::Ident) {
        p.expected(if is_type { "an attribute or a method" } else { "a method" });
        skip_member(p);
    } else if p.nth(1) == Kind::LParen || !is_type || lacks_bracket(p) {
        p.node(Kind::Method, |p| method(p, is_type));
    } else {
        p.node(Kind::Attribute, attribute);
    }
}

fn lacks_bracket(p: &mut Parser<'_>) -> bool {
    p.nth(1) == Kind::RParen || p.nth(1) == Kind::Ident && p.nth(2) != Kind::Equals
}

/// In the margin, what is no member starts the next item: the `}` before it was forgotten.
pub(super) fn at_unindented_item(p: &mut Parser<'_>) -> bool {
    p.at_margin() && (at_declaration(p) || p.at_any(&[Kind::Let, Kind::LBrace]))
}

fn skip_member(p: &mut Parser<'_>) {
    let start = p.consumed();
    let mut depth = 0_usize;
    p.skip_until(|p| {
        let starts_member = p.at(Kind::RBrace) || p.at(Kind::Ident) && p.indent().is_some();
        let stop = p.consumed() > start && (depth == 0 && starts_member || at_unindented_item(p));
        depth = (depth + usize::from(p.at(Kind::LBrace))).saturating_sub(p.at(Kind::RBrace).into());
        stop
    });
}

fn method(p: &mut Parser<'_>, has_body: bool) {
    p.bump();
    parameters(p, false);
    annotation(p);
    if has_body {
        body(p, false);
    } else if p.at_any(&[Kind::FatArrow, Kind::LBrace]) {
        p.error("a protocol's method has no body");
        p.node(Kind::Error, |p| body(p, false));
    } else {
        p.expect(Kind::Semicolon);
    }
}

fn attribute(p: &mut Parser<'_>) {
    p.bump();
    annotation(p);
    expressions::initialiser(
        p,
        Expectation::tokens(&["="]).followed_by(" and the attribute's initial value"),
    );
    terminator(p);
}
