//! Candidates that are read from the tokens and their layout, for code that may not parse.
//!
//! Ranges here count from the start of the file.

use surmise_base::repair::{Candidate, cost};
use surmise_base::words::{code, excerpt};
use surmise_base::{Db, File, Text};
use surmise_syntax::{Kind as _, TextRange, TextSize, Token, TokenClass, size};

use crate::edit::changes::insert;
use crate::syntax::Kind;

/// How far before and after an error tokens are read, in bytes.
const REACH: u32 = 1_000;

/// The tokens around an error, without white space and comments.
struct Tokens<'a> {
    text: &'a Text,
    all: Vec<Token<'a>>,
    /// The index of the token at the error.
    at: usize,
}

fn kind(token: Token<'_>) -> Kind {
    token.kind().into()
}

/// The candidates for a syntax error at this place.
pub(crate) fn for_syntax_error(db: &dyn Db, file: File, place: TextRange) -> Vec<Candidate> {
    let tokens = Tokens::around(db, file, place);
    let names = tokens
        .payloads()
        .into_iter()
        .chain(tokens.lower_case_constructors())
        .chain(tokens.hyphens());
    [tokens.joins(), tokens.branches(), names.collect()].concat()
}

/// The candidates for a line near this place that may lack its ending, and so takes the next line
/// as arguments.
pub(crate) fn joined_lines(db: &dyn Db, file: File, place: TextRange) -> Vec<Candidate> {
    Tokens::around(db, file, place).joins()
}

impl<'a> Tokens<'a> {
    fn around(db: &'a dyn Db, file: File, place: TextRange) -> Tokens<'a> {
        let from = place.start().checked_sub(REACH.into()).unwrap_or_default();
        let tokens = file.tree(db).tokens_from(from).filter(|it| !it.is_trivia());
        let all: Vec<_> = tokens
            .take_while(|it| it.range().start() < place.start() + TextSize::new(REACH))
            .collect();
        let at = all.partition_point(|it| it.range().end() <= place.start());
        Tokens { text: file.text(db), all, at }
    }

    fn line(&self, token: Token<'_>) -> u32 {
        self.text.line_of(token.range().start())
    }

    /// Ends each line near the error with `;`, `;;` or `in`, or starts the next with `let () =`.
    fn joins(&self) -> Vec<Candidate> {
        let Some(&faulty) = self.all.get(self.at) else { return Vec::new() };
        let is_word = |it| {
            matches!(kind(it).class(), TokenClass::Name | TokenClass::Number | TokenClass::String)
                || matches!(kind(it), Kind::True | Kind::False)
        };
        let mut candidates = Vec::new();
        for pair in self.all.windows(2) {
            let &[last, next] = pair else { continue };
            let ends = is_word(last)
                || matches!(kind(last).class(), TokenClass::Close(_))
                || matches!(kind(last), Kind::Done | Kind::End);
            let starts = is_word(next)
                || matches!(kind(next).class(), TokenClass::Open(_))
                || matches!(
                    kind(next),
                    Kind::Bang | Kind::If | Kind::Match | Kind::For | Kind::While | Kind::Let
                );
            let away = self.line(last).abs_diff(self.line(faulty));
            if !(ends && starts && self.line(next) > self.line(last) && away <= 2) {
                continue;
            }
            let is_in_margin =
                surmise_syntax::indent_at(self.text, next.range().start()) == Some(0);
            let after = excerpt(last.text());
            let endings: &[&str] = if is_in_margin { &[";;", " in"] } else { &[";", " in"] };
            if is_in_margin && kind(next) != Kind::Let {
                let title = format!("Insert `let () =` before {}", excerpt(next.text()));
                candidates.push(Candidate::new(
                    cost::EVIDENT + away,
                    title,
                    [insert(next.range().start(), "let () = ")],
                ));
            }
            for ending in endings {
                let title = format!("Insert {} after {after}", code(ending));
                candidates.push(Candidate::new(
                    cost::EVIDENT + 2 * away,
                    title,
                    [insert(last.range().end(), *ending)],
                ));
            }
        }
        candidates
    }

    /// Encloses the first branch of `if c then a; b else d`.
    fn branches(&self) -> Vec<Candidate> {
        let mut nearby = self.at.saturating_sub(1)..self.all.len().min(self.at + 2);
        let Some(otherwise) = nearby.find(|&it| kind(self.all[it]) == Kind::Else) else {
            return Vec::new();
        };
        let thens = (0..otherwise).rev().filter(|&it| kind(self.all[it]) == Kind::Then);
        let holds_steps = |&then: &usize| {
            self.all[then..otherwise - 1].iter().any(|&it| kind(it) == Kind::Semicolon)
        };
        let enclose = |(then, cost): (usize, u32)| {
            let keyword = self.all[then];
            let last = self.all[otherwise - 1];
            let candidate = match self.line(keyword) == self.line(last) {
                true => {
                    let edits = [
                        insert(self.all[then + 1].range().start(), "("),
                        insert(last.range().end(), ")"),
                    ];
                    Candidate::new(cost, "Put the steps after `then` in parentheses", edits)
                }
                false => {
                    let edits = [
                        insert(keyword.range().end(), " begin"),
                        insert(self.all[otherwise].range().start(), "end "),
                    ];
                    Candidate::new(
                        cost,
                        "Put the steps after `then` between `begin` and `end`",
                        edits,
                    )
                }
            };
            candidate.because("a `;` ends the whole `if`")
        };
        thens.filter(holds_steps).zip(cost::EVIDENT..cost::EVIDENT + 3).map(enclose).collect()
    }

    /// Changes `type t = red | green` to `type t = Red | Green`.
    fn lower_case_constructors(&self) -> Option<Candidate> {
        let is_opener =
            |it: &Token<'_>| ["type", "let", "module", "exception"].contains(&it.text());
        let start = self.all[..self.at].iter().rposition(is_opener)?;
        let (keyword, rest) = self.all[start..].split_first()?;
        let rest = &rest[..rest.iter().position(is_opener).unwrap_or(rest.len())];
        let names = rest.windows(2).filter(|it| {
            keyword.text() == "type"
                && ["=", "|"].contains(&it[0].text())
                && kind(it[1]) == Kind::Ident
        });
        let capitals = names.filter_map(|it| {
            let initial = it[1].text().get(..1)?;
            Some((TextRange::at(it[1].range().start(), 1.into()), initial.to_uppercase()))
        });
        Some(Candidate::new(cost::EVIDENT, "Start each constructor with a capital", capitals))
            .filter(|it| !it.edits.is_empty())
    }

    /// Changes the name in `let top-score` to `top_score`, there and wherever it is used.
    fn hyphens(&self) -> Option<Candidate> {
        let keyword = self
            .all
            .get(..self.at)?
            .iter()
            .rposition(|it| matches!(kind(*it), Kind::Let | Kind::Rec))?;
        let start = self.all.get(keyword + 1)?.range().start();
        let is_in_name = |c: char| c.is_ascii_alphanumeric() || c == '_' || c == '-';
        let name = self.text.get(usize::from(start)..)?.split(|c| !is_in_name(c)).next()?;
        let renamed = name.replace('-', "_");
        let uses = self.text.match_indices(name).filter(|_| name.trim_matches('-').contains('-'));
        let edits: Vec<_> = uses
            .map(|(it, _)| (TextRange::at(size(it), TextSize::of(name)), renamed.clone()))
            .collect();
        let title = format!("Rename {} to {}", code(name), code(&renamed));
        (!edits.is_empty()).then(|| {
            Candidate::new(cost::EVIDENT, title, edits)
                .because("a name cannot hold `-`, which subtracts")
        })
    }

    /// Changes the pattern `Node l v r` to `Node (l, v, r)`.
    fn payloads(&self) -> Option<Candidate> {
        let is_part =
            |it: &Token<'_>| matches!(kind(*it), Kind::Ident | Kind::Underscore | Kind::Int);
        let first = self.at - self.all[..self.at].iter().rev().take_while(|it| is_part(it)).count();
        let constructor =
            *self.all.get(first.checked_sub(1)?).filter(|it| kind(**it) == Kind::Capitalized)?;
        let parts: Vec<_> =
            self.all[first..].iter().take_while(|it| is_part(it)).map(|it| it.range()).collect();
        let (last, others) = parts.split_last().filter(|(_, others)| !others.is_empty())?;
        let commas = others.iter().map(|it| insert(it.end(), ","));
        let edits = commas.chain([insert(parts[0].start(), "("), insert(last.end(), ")")]);
        let title = format!("Give {} its arguments as one tuple", code(constructor.text()));
        Some(
            Candidate::new(cost::EVIDENT, title, edits)
                .because("a constructor's arguments go in one tuple"),
        )
    }
}
