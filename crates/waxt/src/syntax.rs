//! The tokens and nodes of WAXT.

mod grammar;
mod lexer;

use surmise_syntax::limits::Footprint;
use surmise_syntax::{Lexer, Parser, Syntax, kinds};

pub(crate) type Node<'a> = surmise_syntax::Node<'a, Kind>;
pub(crate) type Token<'a> = surmise_syntax::Token<'a, Kind>;

kinds! {
    pub(crate) enum Kind {
        keywords { Func = "func", If = "if", Let = "let", Set = "set!" }
        symbols {
            Colon = ":" as Punctuation,
            LParen = "(" as Open(Round),
            RParen = ")" as Close(Round),
            LBracket = "[" as Open(Square),
            RBracket = "]" as Close(Square),
        }
        tokens {
            Word = "a name" as Name,
            Integer = "an integer" as Number,
            Float = "a number" as Number,
        }
        nodes {
            Function, Parameters, Bindings, Binding, TypeName,
            Atom, Form,
        }
    }
}

impl Syntax for Kind {
    const FOOTPRINT: Footprint = Footprint { item: 1_000, branch: 190, token: 75 };

    fn token(lexer: &mut Lexer<'_>) -> Kind {
        lexer::token(lexer)
    }

    fn item(p: &mut Parser<'_, Kind>) -> Kind {
        grammar::item(p)
    }
}
