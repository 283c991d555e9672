//! The grammars of lexers and of grammars, and the OCaml that both hold in braces.

mod grammars;
mod lexers;

use surmise_syntax::Expectation;

use super::Grammar;
use super::Kind::{self, *};
use crate::syntax::ends_code;

impl Grammar<'_, '_> {
    pub(super) fn at_code_end(&self) -> bool {
        ends_code(self.current())
    }

    /// Parses `{ expression }`, which may be empty.
    fn action(&mut self) {
        if !self.at(ActionStart) {
            self.missing("an action in braces");
            return;
        }
        self.node(Action, |p| {
            p.bump();
            p.run_on = None;
            if !p.at_code_end() {
                p.sequence();
                p.annotation();
            }
            // The lexer has reported an action that is cut short.
            if !p.at_any(&[CodeEnd, CodeCut]) && !p.at_end() {
                p.missing(Expectation::tokens(&["}"]));
                p.skip_until(|p| matches!(p.current(), CodeEnd | CodeCut));
            }
            p.run_on = None;
            p.bump();
        });
    }

    /// Reports that something else should be here, and skips at least one token, up to where `stop`
    /// holds. It never stops inside an action.
    fn host_junk<'a>(&mut self, wanted: impl Into<Expectation<'a>>, stop: fn(&mut Self) -> bool) {
        self.node(Error, |p| {
            p.report_missing(wanted.into());
            loop {
                match p.current() {
                    ActionStart => p.action(),
                    _ => p.bump(),
                }
                if p.at_end() || stop(p) {
                    break;
                }
            }
        });
    }

    /// Wants a token that has no one spelling.
    fn want_host(&mut self, kind: Kind, spelling: &'static [&'static str]) -> bool {
        let found = self.eat(kind);
        if !found {
            self.missing(Expectation::tokens(spelling));
        }
        found
    }
}
