//! Rename. No language knows its rules for this: the renamed file is analysed, and the rename is
//! refused unless every name in it means what it meant before.

use rustc_hash::FxHashMap;
use surmise_base::Severity;
use surmise_base::words::code;
use surmise_syntax::{TextRange, TextSize, size};

use crate::{Analysis, Edit, Occurrence, apply_edits};

impl Analysis {
    /// The name that a rename at `offset` would change, or why there is none.
    pub fn prepare_rename(&self, offset: TextSize) -> Result<TextRange, String> {
        let name = self.name_at(offset).ok_or("there is no name here to rename")?;
        let range = self.in_file(name.item.span(name.range));
        let declared = name.symbol.map(|(item, symbol)| self.in_file(item.span(symbol.range)));
        match declared {
            Some(declared) if self.source(declared) == self.source(range) => Ok(range),
            _ => Err(format!("{} is not declared in this file", code(self.source(range)))),
        }
    }

    pub fn rename(&self, offset: TextSize, new_name: &str) -> Result<Vec<Edit>, String> {
        let old_name = self.source(self.prepare_rename(offset)?);
        let mut occurrences = self.occurrences(offset);
        occurrences.retain(|it| self.source(it.range) == old_name);
        let edit = |it: &Occurrence| {
            let (before, after) =
                it.shorthand.as_ref().map_or(("", ""), |it| (&it.before, &it.after));
            Edit { place: it.range, text: format!("{before}{new_name}{after}") }
        };
        let edits: Vec<Edit> = occurrences.iter().map(edit).collect();
        let renamed = self.with_text(apply_edits(self.text(), &edits));
        let moves = Moves::new(&occurrences, &edits);

        let declares_new_name = |it: &Occurrence| {
            let before = it.shorthand.as_ref().map_or(0, |it| it.before.len());
            let start = moves.apply(it.range.start()) + size(before);
            renamed.definition(start) == Some(TextRange::at(start, size(new_name.len())))
        };
        if renamed.tree().errors().count() > self.tree().errors().count()
            || !occurrences.iter().filter(|it| it.is_declaration).all(declares_new_name)
        {
            return Err(format!("{} is not a valid name here", code(new_name)));
        }
        if let Some(changed) = self.first_rebound_name(&renamed, &moves) {
            return Err(format!(
                "renaming to {} would change what {} on line {} refers to",
                code(new_name),
                code(self.source(changed)),
                self.text().line_of(changed.start()) + 1
            ));
        }
        let errors = |it: &Analysis| {
            it.all_diagnostics().filter(|it| it.severity == Severity::Error).collect()
        };
        let (before, after): (Vec<_>, Vec<_>) = (errors(self), errors(&renamed));
        let is_old = |new: &&crate::Diagnostic| {
            before.iter().any(|old| moves.apply(old.place.start()) == new.place.start())
        };
        match after.iter().find(|it| !is_old(it)).filter(|_| after.len() > before.len()) {
            Some(new) => Err(format!(
                "renaming to {} would break the program: {}",
                code(new_name),
                new.message
            )),
            None => Ok(edits),
        }
    }

    fn first_rebound_name(&self, renamed: &Analysis, moves: &Moves) -> Option<TextRange> {
        let mut after = FxHashMap::<TextSize, Vec<Vec<TextSize>>>::default();
        for (range, targets) in renamed.bindings() {
            after.entry(range.start()).or_default().push(targets);
        }
        let is_rebound = |(range, targets): &(TextRange, Vec<TextSize>)| {
            if targets.iter().chain([&range.start()]).any(|it| moves.spelt_out.contains(it)) {
                return false;
            }
            let targets: Vec<_> = targets.iter().map(|&it| moves.apply(it)).collect();
            after.get(&moves.apply(range.start())).is_none_or(|now| !now.contains(&targets))
        };
        self.bindings().find(is_rebound).map(|(range, _)| range)
    }

    /// Each use with the declaration that it names, and each declaration with those it is tied to.
    fn bindings(&self) -> impl Iterator<Item = (TextRange, Vec<TextSize>)> {
        let starts = |spans: &[_]| spans.iter().map(|&span| self.in_file(span).start()).collect();
        self.all_items().flat_map(move |(item, start)| {
            let facts = self.facts(item);
            let uses = facts
                .references
                .iter()
                .map(move |it| (it.range + start, starts(it.target.as_slice())));
            uses.chain(facts.symbols.iter().map(move |it| (it.range + start, starts(&it.tied_to))))
        })
    }
}

/// Where offsets go when the edits are made.
struct Moves {
    /// The end of each edit, before and after.
    ends: Vec<(TextSize, TextSize)>,
    /// The starts of shorthands, which become two names and so cannot be followed.
    spelt_out: Vec<TextSize>,
}

impl Moves {
    fn new(occurrences: &[Occurrence], edits: &[Edit]) -> Moves {
        let shorthands = occurrences.iter().filter(|it| it.shorthand.is_some());
        let mut moves =
            Moves { ends: Vec::new(), spelt_out: shorthands.map(|it| it.range.start()).collect() };
        for edit in edits {
            let end = moves.apply(edit.place.start()) + size(edit.text.len());
            moves.ends.push((edit.place.end(), end));
        }
        moves
    }

    fn apply(&self, offset: TextSize) -> TextSize {
        let passed = self.ends.partition_point(|&(old_end, _)| old_end <= offset);
        self.ends[..passed].last().map_or(offset, |&(old_end, new_end)| offset - old_end + new_end)
    }
}
