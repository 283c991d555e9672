//! What indentation says about broken code.
//!
//! It never changes how valid code is read, with one exception: a line that looks like a definition
//! without its keyword.

use surmise_syntax::{Expectation, Kind as _, TokenClass};

use super::Kind::{self, *};
use super::{Grammar, MAX_LOOKAHEAD, starts_definition};

/// An error further than this many tokens from a run-on line is taken to have another cause.
const MAX_RUN_ON: usize = 80;

/// How a `let` seems to end.
#[derive(Clone, Copy, PartialEq)]
enum LetEnding {
    In,
    /// The next definition comes first, or the end of the structure.
    WithoutIn,
    /// It is too long to tell, so it must be read in the way that can be valid.
    OutOfSight,
}

impl Grammar<'_, '_> {
    /// Whether a line starts here that is indented no deeper than the current definition.
    pub(super) fn at_own_margin(&self) -> bool {
        self.indent().is_some_and(|it| it <= self.margin)
    }

    /// Whether the `let` here has no `in`, and so starts the next definition.
    pub(super) fn at_let_definition(&mut self) -> bool {
        self.at_own_margin() && self.let_ending() == LetEnding::WithoutIn
    }

    /// Looks ahead for the `in` of the `let` here.
    fn let_ending(&mut self) -> LetEnding {
        let mut open_lets = 1_usize;
        // For each `end` that is to come, whether definitions stand before it.
        let mut blocks = Vec::new();
        let mut square_brackets = 0_usize;
        let mut previous = Let;
        for ahead in 1..MAX_LOOKAHEAD {
            let kind = self.nth(ahead);
            let follows_value = matches!(previous, End | Done | True | False | Tag)
                || matches!(
                    previous.class(),
                    TokenClass::Name
                        | TokenClass::Number
                        | TokenClass::String
                        | TokenClass::Close(_)
                );
            match kind {
                Struct | Object | Sig | Begin => blocks.push(kind != Begin),
                End if blocks.pop().is_none() => return LetEnding::WithoutIn,
                Eof | CodeEnd | CodeCut => return LetEnding::WithoutIn,
                _ if blocks.contains(&true) => {}

                // The payload of an extension ends at its `]`.
                LBracket | LArray => square_brackets += 1,
                RBracket | RArray if square_brackets == 0 => return LetEnding::WithoutIn,
                RBracket | RArray => square_brackets -= 1,

                Separator | Include => return LetEnding::WithoutIn,
                External if !matches!(previous, Let | Equals) => return LetEnding::WithoutIn,
                Let | Type | Module | Open | Exception | Class if follows_value => {
                    return LetEnding::WithoutIn;
                }
                Let | LetOperator => open_lets += 1,
                In if open_lets == 1 => return LetEnding::In,
                In => open_lets -= 1,
                _ => {}
            }
            previous = kind;
        }
        LetEnding::OutOfSight
    }

    /// Whether a line starts here that reads `name parameters =`: a definition without its keyword,
    /// rather than more arguments for the line above.
    pub(super) fn at_keywordless_definition(&mut self) -> bool {
        const MAX_HEAD: usize = 40;
        let is_apart = self.follows_blank_line();
        if !is_apart && !self.at_margin() {
            return false;
        }
        for ahead in 1..MAX_HEAD {
            match self.nth(ahead) {
                _ if self.nth_indent(ahead).is_some() => break,
                Equals => return (is_apart || ahead > 1) && !self.closes_something_above(),
                Ident | Capitalized | TypeVariable | LParen | RParen | Comma | Colon | Tilde
                | Question | Underscore | Dot | Star | Arrow => {}
                _ => break,
            }
        }
        false
    }

    /// Whether, before another definition could start, a token belongs to an opener above this one.
    fn closes_something_above(&mut self) -> bool {
        let mut brackets = 0_usize;
        let mut expected = Vec::new();
        for ahead in 0..MAX_LOOKAHEAD {
            let kind = self.nth(ahead);
            let is_shallow = self.nth_indent(ahead).is_some_and(|it| it <= self.margin);
            match (kind, kind.class()) {
                (Eof | Separator | CodeEnd, _) => break,
                _ if ahead > 0 && is_shallow && (kind == Ident || starts_definition(kind)) => break,
                (_, TokenClass::Open(_)) => brackets += 1,
                (_, TokenClass::Close(_)) if brackets == 0 => return true,
                (_, TokenClass::Close(_)) => brackets -= 1,
                _ if brackets > 0 => {}
                (If, _) => expected.extend([Then, Else]),
                (Let | LetOperator, _) => expected.push(In),
                (Match | Try, _) => expected.extend([With, Arrow]),
                (Fun | Function | Colon, _) => expected.push(Arrow),
                (While | For, _) => expected.extend([Do, Done]),
                (Then | Else | In | With | Arrow | Do | Done, _) if !expected.contains(&kind) => {
                    return true;
                }
                _ => {}
            }
        }
        false
    }

    /// Notes a line that may have run on. It is called before each argument of a call that began
    /// after `start` tokens. If the argument starts a line that is no deeper than the call, the
    /// line above is probably unfinished.
    #[inline]
    pub(super) fn watch_for_run_on(&mut self, start: usize) {
        if self.indent().is_some_and(|own| own <= self.line_indent(start)) {
            self.run_on = Some(self.consumed());
        }
    }

    /// Reports that `what` should come, at the end of the line that ran on if there is one. The
    /// item's later errors most likely have the same cause, so only its first is reported.
    #[cold]
    pub(super) fn report_missing(&mut self, what: Expectation<'_>) {
        match self.recent_run_on() {
            _ if self.has_errors() => {}
            Some(consumed) => self.expected_after(consumed, what),
            None => self.expected(what),
        }
    }

    /// Wants the token that ends a head, such as the `then` of an `if`, which began after `start`
    /// tokens. Without it, the lines after the first were more likely meant as the body.
    pub(super) fn want_after_head(&mut self, start: usize, kind: Kind) {
        if !self.at(kind) && self.consumed() - start <= MAX_RUN_ON {
            self.run_on =
                (start + 1..self.consumed()).find(|&it| self.starts_line(it)).or(self.run_on);
        }
        self.want(kind);
    }

    /// How many tokens came before a line that ran on, if that is near enough to explain an error
    /// here.
    pub(super) fn recent_run_on(&self) -> Option<usize> {
        self.run_on.filter(|&it| self.consumed().saturating_sub(it) <= MAX_RUN_ON)
    }

    /// Whether a line starts here that can only be the next step of the sequence which began after
    /// `start` tokens, although no `;` comes before it.
    pub(super) fn at_unseparated_step(&mut self, start: usize) -> bool {
        let is_step = match self.current() {
            If | Match | Try | For | While | Assert | Fun | Function | LetOperator => true,
            Let => self.indent().is_some(),
            _ => false,
        };
        let is_aligned = |own: usize| own > self.margin && own >= self.line_indent(start);
        is_step
            && self.indent().is_some_and(is_aligned)
            && (self.starts_line(start) || self.indent() > Some(self.line_indent(start)))
            && (!self.at(Let) || self.let_ending() == LetEnding::In)
    }
}
