//! The shape that the reference gives a program: its declarations, and then one expression.
//!
//! Many compilers allow more, so another shape is an error only under strict checking.

use surmise_base::{Db, Diagnostic, Item, Span, codes, is_strict, severity_of_forbidden};

use crate::hir::ItemKind;
use crate::syntax::Kind;

/// The first item of each sort that matters, gathered in source order.
#[derive(Default)]
pub(super) struct Shape {
    expression: Option<Item>,
    second_expression: Option<Item>,
    late_declaration: Option<Item>,
    last_declaration: Option<Item>,
    has_broken_item: bool,
}

impl Shape {
    /// An item with a syntax error has no `kind`.
    pub(super) fn add(&mut self, item: Item, kind: Option<ItemKind>) {
        match (kind, self.expression) {
            (None | Some(ItemKind::Junk), _) => self.has_broken_item = true,
            (Some(ItemKind::Expression), None) => self.expression = Some(item),
            (Some(ItemKind::Expression), Some(_)) => _ = self.second_expression.get_or_insert(item),
            (Some(_), None) => self.last_declaration = Some(item),
            (Some(_), Some(_)) => _ = self.late_declaration.get_or_insert(item),
        }
    }

    pub(super) fn diagnostics(&self, db: &dyn Db) -> Option<Diagnostic> {
        let at = |place: Span, message: &str| {
            Diagnostic::new(severity_of_forbidden(db), codes::PROGRAM_SHAPE, place, message.into())
        };
        let Some(expression) = self.expression else {
            // A program that is still being written has no expression yet, and needs no warning.
            let place = self.last_declaration.map_or(Span::FILE_START, |it| first_token(db, it));
            let message = "a program must end in an expression, but this one has none";
            return (is_strict(db) && !self.has_broken_item).then(|| at(place, message));
        };
        let (item, message, rule, remark) = match (self.second_expression, self.late_declaration) {
            (Some(second), _) => (
                second,
                "this is a second expression at the top level",
                "a program ends in one expression, so put these in one block, between `{` and `}`",
                "the first expression is here",
            ),
            // What passes for the expression may be the rest of a broken declaration.
            (None, Some(late)) if !self.has_broken_item => (
                late,
                "this declaration comes after the program's expression",
                "declarations come before the program's expression",
                "the program's expression is here",
            ),
            _ => return None,
        };
        Some(
            at(first_token(db, item), message)
                .with_rule(rule)
                .with_related(first_token(db, expression), remark),
        )
    }
}

fn first_token(db: &dyn Db, item: Item) -> Span {
    let first = item.syntax::<Kind>(db).all_tokens().next();
    item.span(first.map(|it| it.range()).unwrap_or_default())
}
