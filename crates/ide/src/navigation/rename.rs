//! Rename. No language knows its rules for this: the renamed files are analysed, and the rename is
//! refused unless every name in them means what it meant before.

use rustc_hash::{FxHashMap, FxHashSet};
use surmise_base::words::code;
use surmise_base::{File, Item, Scope, Severity, Span, Symbol, SymbolKind, Text};
use surmise_syntax::{TextRange, TextSize, size};

use super::Family;
use super::Spelt;
use crate::{Analysis, Edit, InFile, Settings, apply_edits};

/// A place that means the same in two databases with the same files.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Spot {
    /// An index into the database's files.
    file: usize,
    offset: TextSize,
}

/// A use with the declaration that it names, or two declarations that are tied.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Binding {
    from: Spot,
    to: Option<Spot>,
}

impl Analysis {
    /// The name that a rename at `offset` would change, or why there is none.
    pub fn prepare_rename(&self, offset: TextSize) -> Result<TextRange, String> {
        self.renamed_at(offset).map(|(range, ..)| range)
    }

    fn renamed_at(&self, offset: TextSize) -> Result<(TextRange, Item, &Symbol), String> {
        let name = self.name_at(offset).ok_or("there is no name here to rename")?;
        let range = self.in_file(name.item.span(name.range));
        let written = self.source(range);
        let is_own = |span: Span| !self.file_of(span).standing(&self.db).is_installed;
        let scope = if self.db.files().len() > 1 { "project" } else { "file" };
        match name.symbol.map(|(item, symbol)| (item, symbol, item.span(symbol.range))) {
            Some((item, symbol, span)) if is_own(span) && self.spelt(span) == written => {
                Ok((range, item, symbol))
            }
            None if name.described_at.is_some_and(is_own) => {
                Err(format!("{} takes its name from its file; rename that", code(written)))
            }
            _ => Err(format!("{} is not declared in this {scope}", code(written))),
        }
    }

    /// The edits that rename the symbol at `offset`. It is refused if another file would have to
    /// change too.
    pub fn rename(&self, offset: TextSize, new_name: &str) -> Result<Vec<Edit>, String> {
        let edits = self.rename_in_project(offset, new_name)?.into_iter().map(InFile::here);
        edits.collect::<Option<_>>().ok_or_else(|| "this name is also in other files".to_owned())
    }

    /// The edits that rename the symbol at `offset` in every file. Each file that might use the
    /// name must have been loaded.
    pub fn rename_in_project(
        &self,
        offset: TextSize,
        new_name: &str,
    ) -> Result<Vec<InFile<Edit>>, String> {
        let (range, item, symbol) = self.renamed_at(offset)?;
        let old_name = self.source(range);
        let family = self.family(item, symbol);
        self.refuse_if_uses_may_be_missed(item, symbol, old_name, &family)?;

        let mut changes = FxHashMap::default();
        for &file in &family.files {
            let mut occurrences = self.occurrences_in(file, &family.members);
            occurrences.retain(|it| self.source_of(file, it.range) == old_name);
            if !occurrences.is_empty() {
                changes.insert(file, Change::new(occurrences, new_name));
            }
        }
        let new_text = |file: File| {
            Some(Text::new(apply_edits(file.text(&self.db), &changes.get(&file)?.edits)))
        };
        let fork = self.db.fork(new_text);
        let first = fork.file();
        let trial = Trial {
            before: self,
            after: Analysis::of_file(fork, first, Settings::default()),
            positions: self.db.files().iter().copied().zip(0..).collect(),
            changes: &changes,
            new_name,
        };
        let affected = self.users_of(changes.keys().copied().collect());
        affected.iter().try_for_each(|&file| trial.check_names(file))?;
        affected.iter().try_for_each(|&file| trial.check_errors(file))?;

        let mut edits = Vec::new();
        for &file in &family.files {
            let own = changes.remove(&file).into_iter().flat_map(|it| it.edits);
            edits.extend(own.map(|value| InFile { file: self.other_file(file), value }));
        }
        Ok(edits)
    }

    fn refuse_if_uses_may_be_missed(
        &self,
        declarer: Item,
        symbol: &Symbol,
        name: &str,
        family: &Family,
    ) -> Result<(), String> {
        let Some(modules) = self.language().implementation.modules() else { return Ok(()) };
        let is_local = matches!(symbol.scope, Scope::Local(_))
            && matches!(symbol.kind, SymbolKind::Parameter | SymbolKind::Variable)
            && family.members.len() == 1;
        for &file in &family.files {
            let standing = file.standing(&self.db);
            if standing.is_installed && file != self.file {
                let library = code(&standing.package);
                return Err(format!("{} must keep its name for the library {library}", code(name)));
            }
            let items = file.items(&self.db).iter().filter(|&&it| !is_local || it == declarer);
            let unread = items.flat_map(|&item| {
                modules.unread_ranges(&self.db, item).into_iter().map(move |it| item.span(it))
            });
            if let Some(span) = { unread }.find(|&it| holds_word(self.spelt(it), name)) {
                let place = self.line_of(file, self.in_file(span).start());
                return Err(format!(
                    "{} may also be used on {place}, in code that could not be checked",
                    code(name)
                ));
            }
        }
        let declarations: Vec<Span> = family.members.iter().copied().collect();
        let users = self.users_of(declarations.iter().map(|&it| self.file_of(it)).collect());
        for file in users.into_iter().filter(|it| !it.standing(&self.db).is_installed) {
            for &item in file.items(&self.db).iter().filter(|&&it| !is_local || it == declarer) {
                if let Some(range) = modules.generated_use(&self.db, item, name, &declarations) {
                    let place = self.line_of(file, self.in_file(item.span(range)).start());
                    return Err(format!(
                        "{} must keep its name for the code that is generated on {place}",
                        code(name)
                    ));
                }
            }
        }
        Ok(())
    }

    fn spelt(&self, span: Span) -> &str {
        self.source_of(self.file_of(span), self.in_file(span))
    }

    fn line_of(&self, file: File, offset: TextSize) -> String {
        let line = file.text(&self.db).line_of(offset) + 1;
        match file == self.file {
            true => format!("line {line}"),
            false => format!("line {line} of {}", code(file.name(&self.db))),
        }
    }

    /// The bindings in a file, each with the span of the name that it starts from.
    fn bindings(&self, file: File) -> Vec<(Binding, Span)> {
        let positions: FxHashMap<File, usize> = self.db.files().iter().copied().zip(0..).collect();
        let spot = |span: Span| Spot {
            file: positions[&self.file_of(span)],
            offset: self.in_file(span).start(),
        };
        let binding =
            |from: Span, to: Option<Span>| (Binding { from: spot(from), to: to.map(spot) }, from);
        let ties = self.ties_of(file);
        let tied: FxHashSet<Span> = ties.iter().map(|&[from, _]| from).collect();
        let mut bindings: Vec<_> = ties.iter().map(|&[from, to]| binding(from, Some(to))).collect();
        for (item, _) in self.all_items_of(file) {
            let facts = self.facts(item);
            bindings
                .extend(facts.references.iter().map(|it| binding(item.span(it.range), it.target)));
            // A declaration that is tied to none must stay so.
            let declarations = facts.symbols.iter().map(|it| item.span(it.range));
            bindings
                .extend(declarations.filter(|it| !tied.contains(it)).map(|it| binding(it, None)));
        }
        bindings
    }
}

fn holds_word(text: &str, word: &str) -> bool {
    let is_in_word = |c: char| c.is_alphanumeric() || matches!(c, '_' | '\'');
    text == word || text.split(|c| !is_in_word(c)).any(|it| it == word)
}

/// The project before and after a rename.
struct Trial<'a> {
    before: &'a Analysis,
    after: Analysis,
    positions: FxHashMap<File, usize>,
    changes: &'a FxHashMap<File, Change>,
    new_name: &'a str,
}

impl Trial<'_> {
    fn renamed(&self, file: File) -> Analysis {
        let file = self.after.db.files()[self.positions[&file]];
        Analysis::of_file(self.after.db.clone(), file, Settings::default())
    }

    /// Where a name is after the rename. A shorthand becomes two names, and so cannot be followed.
    fn moved(&self, spot: Spot) -> Option<Spot> {
        let Some(change) = self.changes.get(&self.before.db.files()[spot.file]) else {
            return Some(spot);
        };
        let is_followed = !change.spelt_out.contains(&spot.offset);
        is_followed.then(|| Spot { offset: change.moved(spot.offset), ..spot })
    }

    fn check_names(&self, file: File) -> Result<(), String> {
        let renamed = self.renamed(file);
        let new_name = code(self.new_name);
        if let Some(change) = self.changes.get(&file) {
            let declares_new_name = |it: &Spelt| {
                let before = it.shorthand.as_ref().map_or(0, |it| it.before.len());
                let start = change.moved(it.replaced().start()) + size(before);
                renamed.definition(start) == Some(TextRange::at(start, size(self.new_name.len())))
            };
            if renamed.tree().errors().count() > file.tree(&self.before.db).errors().count()
                || !change.occurrences.iter().filter(|it| it.is_declaration).all(declares_new_name)
            {
                return Err(format!("{new_name} is not a valid name here"));
            }
        }

        let bindings = renamed.bindings(renamed.file);
        let after: FxHashSet<Binding> = bindings.into_iter().map(|(binding, _)| binding).collect();
        let is_kept = |binding: &Binding| {
            let Some(from) = self.moved(binding.from) else { return true };
            match binding.to.map(|it| self.moved(it)) {
                Some(None) => true,
                to => after.contains(&Binding { from, to: to.flatten() }),
            }
        };
        match self.before.bindings(file).into_iter().find(|(binding, _)| !is_kept(binding)) {
            Some((binding, span)) => Err(format!(
                "renaming to {new_name} would change what {} on {} refers to",
                code(self.before.spelt(span)),
                self.before.line_of(self.before.file_of(span), binding.from.offset)
            )),
            None => Ok(()),
        }
    }

    fn check_errors(&self, file: File) -> Result<(), String> {
        let errors = |analysis: &Analysis| -> Vec<_> {
            let all = analysis.all_diagnostics();
            all.filter(|it| it.severity == Severity::Error || it.stops_build).collect()
        };
        let before = errors(&Analysis::of_file(self.before.db.clone(), file, Settings::default()));
        let after = errors(&self.renamed(file));
        let moved = |offset| self.changes.get(&file).map_or(offset, |it| it.moved(offset));
        let old: FxHashSet<_> = before.iter().map(|it| moved(it.place.range.start())).collect();
        let new = after.iter().find(|it| !old.contains(&it.place.range.start()));
        match new.filter(|_| after.len() > before.len()) {
            Some(new) => Err(format!(
                "renaming to {} would break the program: {}",
                code(self.new_name),
                new.message
            )),
            None => Ok(()),
        }
    }
}

/// The edits in one file, and where they move its offsets.
struct Change {
    occurrences: Vec<Spelt>,
    edits: Vec<Edit>,
    ends: Vec<EditEnd>,
    /// The starts of shorthands.
    spelt_out: Vec<TextSize>,
}

/// The offset at which an edit ends, before the rename and after it.
struct EditEnd {
    old: TextSize,
    new: TextSize,
}

impl Change {
    fn new(occurrences: Vec<Spelt>, new_name: &str) -> Change {
        let shorthands = occurrences.iter().filter(|it| it.shorthand.is_some());
        let spelt_out = shorthands.map(|it| it.range.start()).collect();
        let mut change =
            Change { occurrences: Vec::new(), edits: Vec::new(), ends: Vec::new(), spelt_out };
        for occurrence in &occurrences {
            let text = match &occurrence.shorthand {
                Some(shorthand) => format!("{}{new_name}{}", shorthand.before, shorthand.after),
                None => new_name.to_owned(),
            };
            let end = change.moved(occurrence.replaced().start()) + size(text.len());
            change.ends.push(EditEnd { old: occurrence.replaced().end(), new: end });
            change.edits.push(Edit { place: occurrence.replaced(), text });
        }
        Change { occurrences, ..change }
    }

    fn moved(&self, offset: TextSize) -> TextSize {
        let passed = self.ends.partition_point(|end| end.old <= offset);
        self.ends[..passed].last().map_or(offset, |end| offset - end.old + end.new)
    }
}
