//! The labels in tuples, which OCaml has from 5.4.
//!
//! A labelled component is written as a labelled argument or parameter is, and has that kind of node.

use surmise_syntax::{Kind as _, TokenClass};

use super::{Done, Grammar, MAX_LOOKAHEAD};
use crate::syntax::Kind::*;

impl Grammar<'_, '_> {
    pub(super) fn at_component_label(&self) -> bool {
        self.at_any(&[Label, Tilde])
    }

    /// Whether a tuple starts here with a label. Without a `,` after its first component, the label
    /// is more likely an argument that is out of place.
    pub(super) fn at_labelled_tuple(&mut self) -> bool {
        self.at_component_label() && self.comma_follows_component()
    }

    #[cold]
    fn comma_follows_component(&mut self) -> bool {
        let mut depth = 0_usize;
        for ahead in 1..MAX_LOOKAHEAD {
            let kind = self.nth(ahead);
            match (kind, kind.class()) {
                (Eof | Separator, _) => return false,
                (Begin | Object | Struct | Sig, _) | (_, TokenClass::Open(_)) => depth += 1,
                (End, _) | (_, TokenClass::Close(_)) if depth > 0 => depth -= 1,
                _ if depth > 0 => {}
                (Comma, _) => return true,
                (_, TokenClass::Name | TokenClass::Number | TokenClass::String) => {}
                (Dot | DotDot | DotOperator | Hash | HashOperator | Bang | PrefixOperator, _) => {}
                (True | False | Tag | Underscore | Extension | Minus | Plus | New, _) => {}
                _ => return false,
            }
        }
        true
    }

    /// Parses a type that is no function's, and whose components after the first may have labels.
    pub(super) fn tuple_type(&mut self) -> Done {
        let first = self.applied_type();
        if !self.at(Star) {
            return first;
        }
        self.extend(first, Tuple, |p| {
            while p.eat(Star) {
                if p.at(Ident) && p.nth(1) == Colon {
                    p.bump();
                    p.bump();
                }
                p.applied_type();
            }
        })
    }
}
