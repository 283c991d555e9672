//! Declarations of routines, variables and aliases.

use surmise_syntax::{Complaint, Expectation, Kind as _, TokenClass};

use super::{block, end_statement, routine_body};
use crate::syntax::expressions::types::{
    BUILT_IN_TYPES, QUALIFIERS, Then, at_struct, at_type_before_name, binding, contextual_keyword,
    is_type_start, qualifier, sizes, starts_binding, starts_type, type_,
};
use crate::syntax::expressions::{expression, starts_expression};
use crate::syntax::{Kind, Parser, list, past_group};

pub(super) const ROUTINE_KEYWORDS: &[Kind] = &[Kind::Function, Kind::Procedure];

/// Also true of a routine whose keyword is missing or misspelt.
pub(in crate::syntax) fn at_routine(p: &mut Parser<'_>) -> bool {
    if !p.at(Kind::Ident) && !p.at_any(BUILT_IN_TYPES) {
        return p.at_any(ROUTINE_KEYWORDS);
    }
    let open = if p.nth(1) == Kind::Ident { 2 } else { 1 };
    p.nth(open) == Kind::LParen && !at_struct(p) && {
        let after = past_group(p, open);
        matches!(p.nth(after), Kind::Returns | Kind::LBrace)
    }
}

pub(in crate::syntax) fn routine(p: &mut Parser<'_>) {
    let keyword = p.current();
    let indent = p.indent();
    if p.at_any(ROUTINE_KEYWORDS) {
        p.bump();
    } else {
        p.error("a routine starts with `function` or `procedure`");
        p.skip_until(|p| p.nth(1) == Kind::LParen);
    }
    name(p);
    p.node(Kind::Parameters, |p| {
        p.expect(Kind::LParen);
        list(p, Kind::RParen, starts_binding, |p| binding(p, Then::Name));
    });
    if p.at(Kind::Returns) || starts_type(p) && p.indent().is_none() {
        p.node(Kind::ResultType, |p| {
            p.expect(Kind::Returns);
            type_(p, Then::Anything);
        });
    } else if keyword == Kind::Function {
        p.expected(
            Expectation::tokens(&["returns"]).followed_by(" and the function's result type"),
        );
    }

    if p.at(Kind::Equals) {
        if keyword == Kind::Procedure {
            p.error(Complaint::new(
                "only a function can be defined with `=`",
                "a procedure needs a body in braces",
            ));
        }
        p.bump();
        expression(p);
        end_statement(p);
    } else if !p.eat(Kind::Semicolon) {
        if !p.at(Kind::LBrace) {
            p.expected(Expectation::tokens(&["{"]));
            p.skip_until(|p| p.at_any(&[Kind::LBrace, Kind::Semicolon]) || p.indent().is_some());
        }
        if p.at(Kind::LBrace) || !(p.eat(Kind::Semicolon) || p.at_margin() || p.at_end()) {
            routine_body(p, indent);
        }
    }
}

/// Consumes a routine inside another, so that what follows it is read in the right scope.
pub(super) fn nested_routine(p: &mut Parser<'_>) {
    p.error("a routine must be declared at the top level, not inside another");
    p.skip_until(|p| p.at_any(&[Kind::LBrace, Kind::RBrace, Kind::Semicolon]));
    if p.at(Kind::LBrace) {
        block(p);
    } else {
        p.eat(Kind::Semicolon);
    }
}

pub(super) fn at_alias(p: &mut Parser<'_>) -> bool {
    p.at(Kind::Ident) && matches!(p.text(), "typealias" | "typedef") && {
        let next = p.nth(1);
        let is_declared_name = next == Kind::Ident && p.nth(2) == Kind::Equals;
        is_type_start(next) && !is_declared_name
    }
}

pub(super) fn alias(p: &mut Parser<'_>) {
    contextual_keyword(p);
    type_(p, Then::Name);
    name(p);
    sizes(p);
    end_statement(p);
}

pub(super) fn at_declaration(p: &mut Parser<'_>) -> bool {
    p.at_any(QUALIFIERS) || at_type_before_name(p)
}

pub(super) fn declaration(p: &mut Parser<'_>) {
    let is_qualified = qualifier(p);
    let mut needs_name = true;
    if at_type_before_name(p) {
        needs_name = !at_struct(p) || is_qualified;
        type_(p, Then::Name);
        needs_name |= !p.at(Kind::Semicolon) && p.indent().is_none();
    }
    if needs_name || p.at(Kind::Ident) && p.nth(1) == Kind::Equals {
        name(p);
        sizes(p);
        if p.at(Kind::Equals) || starts_expression(p) && p.indent().is_none() {
            p.expect(Kind::Equals);
            expression(p);
        }
        if p.at(Kind::Comma) {
            p.error(Complaint::new(
                "this declaration goes on after its variable",
                "a declaration names one variable",
            ));
        }
    }
    end_statement(p);
}

fn name(p: &mut Parser<'_>) {
    let is_keyword = p.current().class() == TokenClass::Keyword && p.indent().is_none();
    let ends_name = [Kind::Equals, Kind::Semicolon, Kind::LParen, Kind::RParen, Kind::Comma];
    if is_keyword && ends_name.contains(&p.nth(1)) {
        p.error(format!("`{}` is a keyword, so it cannot be a name", p.text()));
        p.skip();
    } else {
        p.expect(Kind::Ident);
    }
}

pub(super) fn is_declaration_start(kind: Kind) -> bool {
    QUALIFIERS.contains(&kind) || is_type_start(kind)
}
