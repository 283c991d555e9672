//! What happens while a program is typed or damaged.

use std::collections::BTreeSet;
use std::sync::Arc;

use surmise_ide::{Analysis, Declaration, Language, Text, TextRange, TextSize};

use crate::programs::Program;
use crate::{errors, requests};

/// The results of deleting each token in turn.
#[derive(Default)]
pub struct Deletions {
    pub total: usize,
    /// Each is the damaged line and what went wrong.
    pub with_over_two_errors: Vec<String>,
    pub with_types_lost_elsewhere: Vec<String>,
}

/// The results of typing lines again, a key at a time.
#[derive(Default)]
pub struct Retypings {
    pub lines: usize,
    pub moments: usize,
    /// The moments at which another line has an error: what has been typed, and that error.
    pub disturbing: Vec<String>,
}

impl Retypings {
    /// The percentage of moments that are disturbing.
    pub fn share(&self) -> f64 {
        100.0 * self.disturbing.len() as f64 / self.moments.max(1) as f64
    }
}

/// The highest [`Retypings::share`] that will do. OCaml has no terminators, so a half-typed line more
/// often joins the next.
pub fn allowed_disturbance(language: Language) -> f64 {
    if language.id() == "ocaml" { 5.0 } else { 2.0 }
}

/// Types the program a character at a time, making every request after each.
pub fn type_out(program: &Program) {
    let mut analysis = program.analyse_text("");
    for (end, _) in program.text.char_indices() {
        analysis.set_text(Arc::new(Text::new(&program.text[..end])));
        requests::whole_file(&analysis);
        requests::at(&analysis, analysis.text().end());
    }
}

pub fn delete_each_token(program: &Program, deletions: &mut Deletions) {
    let original = program.analyse();
    let declarations = original.declarations();
    let items = original.item_ranges();
    let uses = uses_between(&original, &declarations, &items);
    let mut analysis = program.analyse();
    for token in original.tokens() {
        let mut text = (**original.text()).clone();
        text.replace(token, &" ".repeat(token.len().into()));
        analysis.set_text(Arc::new(text));
        requests::whole_file(&analysis);
        requests::at(&analysis, token.start());

        let line = original.text().line_of(token.start()) + 1;
        let place = format!("{}:{line} without `{}`", program.origin, &program.text[token]);
        deletions.total += 1;
        let errors: Vec<_> = errors(&analysis).into_iter().map(|it| it.message).collect();
        if errors.len() > 2 {
            deletions.with_over_two_errors.push(format!("{place}: {errors:?}"));
        }
        let touched = affected_items(item_of(&items, token.start()), &uses);
        let now = analysis.declarations();
        let lost = declarations.iter().find(|old| {
            !touched.contains(&item_of(&items, old.range.start()))
                && !now.iter().any(|new| new.range == old.range && new.ty == old.ty)
        });
        deletions
            .with_types_lost_elsewhere
            .extend(lost.map(|it| format!("{place}: `{}`", it.name)));
    }
}

/// Empties a line of a valid program and types it again, as in an editor that closes brackets and
/// quotes. It takes up to `max_lines`, evenly spread, of those that the program is valid without.
pub fn retype_lines(program: &Program, max_lines: usize, retypings: &mut Retypings) {
    let mut analysis = program.analyse();
    if !errors(&analysis).is_empty() {
        return;
    }
    let original = Arc::clone(analysis.text());
    let tokens = analysis.tokens();
    // The first error on another line, once the code of a line has been replaced.
    let mut disturbance = |line: &[TextRange], typed: &str| {
        let code = cover(line);
        let mut text = (*original).clone();
        text.replace(code, typed);
        analysis.set_text(Arc::new(text));
        errors(&analysis).into_iter().find_map(|error| {
            let at = analysis.text().line_of(error.place.start());
            (at != original.line_of(code.start()))
                .then(|| format!("line {}: {}", at + 1, error.message))
        })
    };

    let mut lines: Vec<&[TextRange]> = tokens
        .chunk_by(|a, b| original.line_of(a.start()) == original.line_of(b.start()))
        .collect();
    lines.retain(|line| {
        let code = cover(line);
        original.line_of(code.start()) == original.line_of(code.end())
            && closers(&original, line).is_some_and(|it| it.is_empty())
            && disturbance(line, "").is_none()
    });
    for line in lines.iter().step_by(lines.len().div_ceil(max_lines).max(1)) {
        retypings.lines += 1;
        let code = cover(line);
        for (at, key) in original[code].char_indices() {
            let length = at + key.len_utf8();
            let done = line.partition_point(|it| usize::from(it.end() - code.start()) <= length);
            let is_in_string = line.get(done).is_some_and(|&it| {
                usize::from(it.start() - code.start()) < length && original[it].starts_with('"')
            });
            let quote = if is_in_string { "\"" } else { "" };
            let brackets = closers(&original, &line[..done]).unwrap_or_default();
            let typed = format!("{}{quote}{brackets}", &original[code][..length]);
            retypings.moments += 1;
            if let Some(error) = disturbance(line, &typed) {
                let number = original.line_of(code.start()) + 1;
                retypings
                    .disturbing
                    .push(format!("{}:{number} as `{typed}`, {error}", program.origin));
            }
        }
    }
}

fn cover(tokens: &[TextRange]) -> TextRange {
    tokens.iter().copied().reduce(TextRange::cover).unwrap_or_default()
}

/// What closes the brackets that these tokens leave open. `None` if they close one from before.
fn closers(text: &str, tokens: &[TextRange]) -> Option<String> {
    let mut open = Vec::new();
    for &token in tokens {
        match &text[token] {
            "(" => open.push(')'),
            "[" | "[|" => open.push(']'),
            "{" => open.push('}'),
            ")" | "]" | "|]" | "}" => drop(open.pop()?),
            _ => {}
        }
    }
    Some(open.into_iter().rev().collect())
}

fn item_of(items: &[TextRange], offset: TextSize) -> usize {
    items.partition_point(|item| item.end() <= offset)
}

/// Pairs of an item and one whose name it uses.
fn uses_between(
    analysis: &Analysis,
    declarations: &[Declaration],
    items: &[TextRange],
) -> Vec<(usize, usize)> {
    let users = |declared: TextSize| {
        let occurrences = analysis.occurrences(declared).into_iter();
        occurrences.map(move |it| (item_of(items, it.range.start()), item_of(items, declared)))
    };
    declarations.iter().flat_map(|it| users(it.range.start())).collect()
}

/// The damaged item, those it uses (a call can settle a type), and all that depend on either.
fn affected_items(damaged: usize, uses: &[(usize, usize)]) -> BTreeSet<usize> {
    let used = uses.iter().filter(|(user, _)| *user == damaged).map(|&(_, used)| used);
    let mut pending: Vec<usize> = used.chain([damaged]).collect();
    let mut affected = BTreeSet::new();
    while let Some(item) = pending.pop() {
        if affected.insert(item) {
            pending.extend(uses.iter().filter(|(_, used)| *used == item).map(|&(user, _)| user));
        }
    }
    affected
}
