//! What happens while a program is typed or damaged.

use std::collections::BTreeSet;
use std::sync::Arc;

use surmise_ide::{Analysis, Declaration, Text, TextRange, TextSize};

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
