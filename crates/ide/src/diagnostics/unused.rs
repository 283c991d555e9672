//! The unused local names of a language whose compiler says nothing of them.

use rustc_hash::FxHashSet;
use surmise_base::codes;
use surmise_base::words::code;

use crate::{Analysis, Place, Problem, Severity};

/// The most that are greyed out in one file, since all are sent again after each edit.
const MAX_GREYED: usize = 200;

impl Analysis {
    /// A note for each local name that is never used, for an editor to grey out. A definition that
    /// has an error among the file's `problems` gets none.
    pub fn unused_locals(&self, problems: &[Problem]) -> Vec<Problem> {
        let language = self.language().implementation;
        let errors = problems.iter().filter(|it| it.severity == Severity::Error);
        let faulty: FxHashSet<_> =
            errors.map(|it| self.tree().chunk_at(it.place.range.start())).collect();
        let items = self.file.items(&self.db).iter().enumerate();
        let sound =
            items.filter(|(index, item)| !faulty.contains(index) && !item.is_broken(&self.db));
        let ranges = sound.flat_map(|(_, &item)| {
            let unused = language.unused_locals(&self.db, item);
            unused.iter().map(move |&range| self.in_file(item.span(range)))
        });
        let note = |range| {
            let fact = format!("{} is never used", code(self.source(range)));
            Problem::note(codes::UNUSED_NAME, Place { file: None, range }, fact).on_unused_code()
        };
        let named = ranges.filter(|&it| !it.is_empty() && !self.source(it).starts_with('_'));
        named.take(MAX_GREYED).map(note).collect()
    }
}
