//! Candidates for an error in code that parses: a wrong operator, literal or name, something missing
//! around an expression, and arguments that are out of order, missing or spare.

use surmise_base::Confidence;
use surmise_base::repair::{Candidate, cost};
use surmise_base::words::code;
use surmise_syntax::{Element, Node, TextRange, TokenClass};

use super::neighbourhood::Neighbourhood;
use super::tokens::parenthesised;

/// Of the names that stand near the error, so many are tried.
const MAX_NAMES: usize = 8;

/// What it costs to write a name that nothing but its type speaks for.
pub(super) const GUESSED_NAME: u32 = cost::GUESS - 4;

/// A list of more expressions than this is data, whose order no type shows.
const MAX_ARGUMENTS: usize = 6;

pub(super) fn candidates(near: &Neighbourhood<'_>) -> Vec<Candidate> {
    let mut collector = Collector { near, unsound: unsound_names(near), candidates: Vec::new() };
    let path = near.analysis.tree().path_to(near.place.start()).filter_map(|it| match it {
        Element::Node(node) => Some(node).filter(|it| it.range().contains_range(near.place)),
        Element::Token(_) => None,
    });
    let path: Vec<_> = path.collect();
    if !path.iter().flat_map(|it| it.children().chain([*it])).any(|it| collector.is_expression(it))
    {
        return Vec::new();
    }
    collector.words();
    collector.candidates.extend(literals(near));
    // The error's own node first, then what is around it and what is in it.
    let around = path.iter().rev().take(3).copied().zip(0..);
    let inside = path.last().into_iter().flat_map(|it| it.children()).take(MAX_ARGUMENTS);
    for (node, away) in around.chain(inside.map(|it| (it, 1))) {
        collector.node(node, away);
    }
    collector.candidates
}

/// The literals on the error's line, as literals of other types.
pub(super) fn literals(near: &Neighbourhood<'_>) -> Vec<Candidate> {
    let mut candidates = Vec::new();
    for index in near.nearby(0) {
        let word = near.words[index];
        // A language without strings reads one as a name.
        if matches!(word.class, TokenClass::Number | TokenClass::String)
            || word.text.starts_with('"')
            || ["true", "false"].contains(&word.text)
        {
            for (other, rank) in other_literals(word.text).iter().zip(0..) {
                let title = format!("Change {} to {}", near.quote(word.range), code(other));
                let cost = cost::LIKELY + 1 + rank + near.distance(index).min(8);
                let candidate = Candidate::new(cost, title, [near.replacement(index, other)]);
                candidates.push(candidate.with_confidence(respelt_literal(word.text, other)));
            }
        }
    }
    candidates
}

/// A number that loses its quotes, or gains or loses its `.0`, is still what the author wrote. So is
/// text in the other quotes. A number that becomes text or a boolean is another value.
fn respelt_literal(written: &str, other: &str) -> Confidence {
    let is_number = |it: &str| it.parse::<f64>().is_ok();
    match written.starts_with(['"', '\'']) || is_number(written) && is_number(other) {
        true => Confidence::Likely,
        false => Confidence::Plausible,
    }
}

struct Collector<'n, 'a> {
    near: &'n Neighbourhood<'a>,
    unsound: Vec<&'a str>,
    candidates: Vec<Candidate>,
}

/// The names that an error underlines or points to. What is wrong with one is often reported only
/// once, so a further use of it would pass.
pub(super) fn unsound_names<'a>(near: &Neighbourhood<'a>) -> Vec<&'a str> {
    let diagnostics = near.analysis.problems_in_file();
    let others = diagnostics.iter().filter(|it| it.place != near.place);
    let places = others.flat_map(|it| it.related.iter().map(|it| it.place).chain([it.place]));
    places.map(|it| near.source(it)).collect()
}

/// The literals of other types that stand for this literal's value.
fn other_literals(literal: &str) -> Vec<String> {
    let quoted = |quote| literal.strip_prefix(quote)?.strip_suffix(quote);
    let is_bare = |it: &str| it.parse::<f64>().is_ok() || ["true", "false"].contains(&it);
    match (quoted('"'), quoted('\'')) {
        (Some(inner), _) if is_bare(inner) => vec![inner.to_owned(), format!("'{inner}'")],
        (Some(inner), _) => vec![format!("'{inner}'")],
        (_, Some(inner)) if is_bare(inner) => vec![format!("\"{inner}\""), inner.to_owned()],
        (_, Some(inner)) => vec![format!("\"{inner}\"")],
        _ => {
            let twin = [("0", "false"), ("1", "true"), ("false", "0"), ("true", "1")];
            let twin = twin
                .iter()
                .find(|(written, _)| *written == literal)
                .map(|&(_, twin)| twin.to_owned());
            let other_number = match literal.strip_suffix(".0") {
                Some(whole) => Some(whole.to_owned()),
                None => literal.parse::<u64>().ok().map(|_| format!("{literal}.0")),
            };
            other_number.into_iter().chain(twin).chain([format!("\"{literal}\"")]).collect()
        }
    }
}

impl<'a> Collector<'_, 'a> {
    fn is_expression(&self, node: Node<'_>) -> bool {
        self.near.phrasebook.is_expression.is_some_and(|it| it(node.kind()))
            && !node.range().is_empty()
    }

    /// Whether the word is what a call calls, as in `f(x)` or `(f x)`.
    fn is_called(&self, index: usize) -> bool {
        let words = &self.near.words;
        let Some(next) = words.get(index + 1) else { return false };
        let opens_list = index > 0
            && words[index - 1].text == "("
            && !matches!(
                next.class,
                TokenClass::Operator
                    | TokenClass::Punctuation
                    | TokenClass::Close(_)
                    | TokenClass::Keyword
            );
        let touches = next.range.start() == words[index].range.end();
        if touches { next.text == "(" } else { opens_list }
    }

    /// The names around the error, the nearest first. Checking tells which are in scope.
    fn names(&self) -> Vec<&'a str> {
        let words = &self.near.words;
        let is_variable = |&index: &usize| {
            words[index].is_name()
                && !self.is_called(index)
                && (index == 0 || words[index - 1].text != ".")
        };
        let mut names = Vec::new();
        for name in (0..self.near.faulty.end).rev().filter(is_variable).map(|it| words[it].text) {
            if names.len() < MAX_NAMES && !names.contains(&name) && !self.unsound.contains(&name) {
                names.push(name);
            }
        }
        names
    }

    fn words(&mut self) {
        let near = self.near;
        for index in near.nearby(0) {
            let word = near.words[index];
            let away = near.distance(index);
            let mut change = |text: &str, cost| {
                let title = format!("Change {} to {}", near.quote(word.range), code(text));
                self.candidates.push(Candidate::new(cost, title, [near.replacement(index, text)]));
            };
            // An assignment or a comparison that parses is what the author meant to write.
            let others = near.confused_with(word.text).filter(|_| !word.text.ends_with('='));
            for (other, rank) in others.zip(0..) {
                change(other, cost::LIKELY + 3 + rank / 2 + away / 2);
            }
        }
        let is_use = |&index: &usize| {
            let word = near.words[index];
            word.is_name() && near.analysis.definition(word.range.start()) != Some(word.range)
        };
        let uses = near.faulty.clone().filter(is_use).filter(|&it| !self.is_called(it));
        for index in uses.take(3).collect::<Vec<_>>() {
            // A name that stands next to it would be combined with itself.
            let beside = &near.words[index.saturating_sub(2)..near.words.len().min(index + 3)];
            let names =
                self.names().into_iter().filter(|name| beside.iter().all(|it| it.text != *name));
            for (name, rank) in names.zip(0..) {
                let title = format!("Change {} to {}", code(near.words[index].text), code(name));
                let edit = near.replacement(index, name);
                self.candidates.push(Candidate::new(GUESSED_NAME + rank, title, [edit]));
            }
        }
    }

    fn node(&mut self, node: Node<'_>, away: u32) {
        let parts: Vec<_> = node.children().filter(|&it| self.is_expression(it)).collect();
        if self.is_expression(node) {
            self.wrap(node, away);
            self.regroup(node, away);
        }
        if parts.len() > MAX_ARGUMENTS {
            return;
        }
        let is_list = node.tokens().next().is_some_and(|it| it.text() == "(")
            && !node.tokens().any(|it| it.text() == ";")
            // A condition and its branches are no arguments.
            && node.all_tokens().nth(1).is_none_or(|it| it.text() != "if");
        for (index, &first) in parts.iter().enumerate() {
            self.wrap(first, away + 1);
            for second in parts[index + 1..].iter().filter(|_| is_list) {
                let a = first.range();
                let b = second.range();
                let title = format!("Swap {} and {}", self.near.quote(a), self.near.quote(b));
                let edits = [(a, second.text()), (b, first.text())];
                // Nothing is lost by it, so it comes before a cast that would pass too.
                self.candidates.push(Candidate::new(cost::EVIDENT + away.min(1), title, edits));
            }
        }
        if is_list {
            self.arguments(node, &parts, away);
        }
    }

    fn is_operation(&self, node: Node<'_>) -> bool {
        let class = |it: surmise_syntax::Token<'_>| self.near.analysis.class(it.kind());
        node.children().next().is_some()
            && node.tokens().any(|it| class(it) == TokenClass::Operator)
    }

    fn wrap(&mut self, node: Node<'_>, away: u32) {
        let range = node.range();
        let phrasebook = self.near.phrasebook;
        let forgotten = phrasebook.wrappers.iter().map(|it| (it, Confidence::Likely));
        // Text that is written out is no number in disguise.
        let is_text = node.only_token().is_some_and(|it| it.text().starts_with('"'));
        let conversions = phrasebook
            .conversions
            .iter()
            .filter(|_| !is_text)
            .map(|it| (it, Confidence::Plausible));
        for ((wrapper, confidence), rank) in forgotten.chain(conversions).zip(0..) {
            let Some((before, after)) = wrapper.split_once("$e") else { continue };
            let is_enclosed = after.starts_with([')', ']']);
            let (open, close) =
                if self.is_operation(node) && !is_enclosed { ("(", ")") } else { ("", "") };
            let before = format!("{before}{open}");
            let after = format!("{close}{after}");
            let whole = format!("{before}{}{after}", self.near.source(range));
            let title = format!("Change {} to {}", self.near.quote(range), code(whole));
            let edits = [(range.start(), before), (range.end(), after)];
            let edits = edits.into_iter().filter(|(_, text)| !text.is_empty());
            let edits = edits.map(|(offset, text)| (TextRange::empty(offset), text));
            self.candidates.push(
                Candidate::new(cost::PLAUSIBLE - 3 + rank / 2 + 2 * away, title, edits)
                    .with_confidence(confidence),
            );
        }
    }

    /// `a @ b == c` as `a @ (b == c)`, and `a == b + c` as `(a == b) + c`.
    fn regroup(&mut self, node: Node<'_>, away: u32) {
        let operands: Vec<_> = node.children().collect();
        let (&[left, right], true) = (&operands[..], self.is_operation(node)) else { return };
        // What is assigned is all that follows, and nobody means less.
        if node.tokens().any(|it| it.text() == ":=") {
            return;
        }
        let inner_right = left.children().last().filter(|_| self.is_operation(left));
        let inner_left = right.children().next().filter(|_| self.is_operation(right));
        let groups = [inner_right.map(|it| (it, right)), inner_left.map(|it| (left, it))];
        for (first, last) in groups.into_iter().flatten() {
            let range = first.range().cover(last.range());
            self.candidates.push(parenthesised(self.near, range, cost::LIKELY + 2 + away));
        }
    }

    /// Adds the candidates that give a call one more argument, or one fewer.
    fn arguments(&mut self, list: Node<'_>, parts: &[Node<'_>], away: u32) {
        let Some(close) = list.tokens().last().filter(|it| it.text() == ")") else { return };
        // A list that starts with its function has no commas.
        let is_prefix = self.is_expression(list);
        let separator = if is_prefix { " " } else { ", " };
        for (index, part) in
            parts.iter().enumerate().filter(|(_, part)| part.all_tokens().count() == 1)
        {
            let range = match (index.checked_sub(1), parts.get(index + 1)) {
                (Some(last), _) => TextRange::new(parts[last].range().end(), part.range().end()),
                (None, _) if is_prefix => continue,
                (None, Some(next)) => TextRange::new(part.range().start(), next.range().start()),
                (None, None) => part.range(),
            };
            if self
                .near
                .source(range)
                .replacen(&part.text(), "", 1)
                .trim_matches([' ', ','])
                .is_empty()
            {
                let title = format!("Remove the argument {}", self.near.quote(part.range()));
                let cost = cost::PLAUSIBLE + 2 + away + (parts.len() - index) as u32;
                self.candidates.push(Candidate::new(cost, title, [(range, String::new())]));
            }
        }
        let given: Vec<_> = parts.iter().map(|it| it.text()).collect();
        let spare = self.names().into_iter().filter(|name| !given.iter().any(|it| it == name));
        for (name, rank) in spare.zip(0..) {
            let last = if parts.is_empty() && !is_prefix {
                name.to_owned()
            } else {
                format!("{separator}{name}")
            };
            let title = format!("Pass {} as the last argument", code(name));
            let edit = (TextRange::empty(close.range().start()), last);
            self.candidates.push(Candidate::new(GUESSED_NAME + away + rank, title, [edit]));
            for part in parts.iter().skip(usize::from(is_prefix)) {
                let title = format!("Pass {} before {}", code(name), self.near.quote(part.range()));
                let edit = (TextRange::empty(part.range().start()), format!("{name}{separator}"));
                self.candidates.push(Candidate::new(GUESSED_NAME + 1 + away + rank, title, [edit]));
            }
        }
    }
}
