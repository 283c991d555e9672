//! One project's database, and how an edit becomes changes to its inputs.

mod adding;
mod copies;

use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

use rustc_hash::{FxHashMap, FxHashSet};
use salsa::{Durability, Setter};
use surmise_syntax::{Chunk, Grammar, GreenNode, Splice, Tree, brake};

pub use self::adding::UnparsedFile;
pub use self::copies::Loan;
use self::copies::Twins;
use crate::{Db, File, Item, Language, Name, Standing, Surroundings, Text, dependency_order_from};

/// A clone is a snapshot: a write cancels the queries running on it, then waits until it is dropped.
#[salsa::db]
#[derive(Clone, Default)]
pub struct Database {
    storage: salsa::Storage<Self>,
    files: Arc<Vec<File>>,
    /// Salsa never frees an input, so those of deleted items wait here to be used again.
    spare_items: Arc<Mutex<FxHashMap<File, Vec<Item>>>>,
    item_count: usize,
    /// How often the surroundings of a file have changed.
    rearrangements: usize,
    twins: Twins,
    log: Option<QueryLog>,
}

/// How likely a text is to change. What rests on closed files alone is not looked at after an edit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Volatility {
    Open,
    Closed,
}

impl Volatility {
    /// Above the lowest, so that filling in a new file's inputs leaves what is known of the others.
    fn durability(self) -> Durability {
        match self {
            Volatility::Open => Durability::MEDIUM,
            Volatility::Closed => Durability::HIGH,
        }
    }
}

#[salsa::db]
impl salsa::Database for Database {}

/// The queries that a database ran, for tests of incrementality.
#[derive(Clone, Default)]
pub struct QueryLog(Arc<Mutex<Vec<salsa::IngredientIndex>>>);

impl QueryLog {
    /// The name of each query executed since the last call, once for each time it ran.
    pub fn take(&self, db: &dyn Db) -> Vec<String> {
        let mut executed = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        executed.drain(..).map(|query| db.ingredient_debug_name(query).into_owned()).collect()
    }
}

impl Database {
    /// A project of one file, which has no path.
    pub fn new(language: &'static dyn Language, text: Arc<Text>) -> Database {
        let mut db = Database::default();
        db.add_file(language, None, text, Volatility::Open);
        db
    }

    /// A database of one file that is past a limit and so is not parsed. The message names the
    /// limit.
    pub fn unparsed(language: &'static dyn Language, text: Arc<Text>, message: String) -> Database {
        let mut db = Database::default();
        let tree = Tree::unparsed(&text, message);
        db.add_parsed(language, None, text, tree, Volatility::Open);
        db
    }

    /// Lets this thread's [`brake`] stop the queries that run on this snapshot.
    pub fn connect_brake(&self) {
        let token = self.cancellation_token();
        brake::connect(move || token.cancel());
    }

    /// An empty database that records which queries it and its twins run.
    pub fn logged() -> (Database, QueryLog) {
        let log = QueryLog::default();
        (Database::writing_to(&log), log)
    }

    fn writing_to(log: &QueryLog) -> Database {
        let executed = Arc::clone(&log.0);
        let storage = salsa::Storage::new(Some(Box::new(move |event| {
            if let salsa::EventKind::WillExecute { database_key } = event.kind {
                let mut executed = executed.lock().unwrap_or_else(PoisonError::into_inner);
                executed.push(database_key.ingredient_index());
            }
        })));
        Database { storage, log: Some(log.clone()), ..Database::default() }
    }

    /// The first file.
    pub fn file(&self) -> File {
        File::only(self)
    }

    /// The files, in the order in which they were added.
    pub fn files(&self) -> &[File] {
        &self.files
    }

    /// How many items all the files have together.
    pub fn item_count(&self) -> usize {
        self.item_count
    }

    /// Sets the values of the language's own settings.
    pub fn set_settings(&mut self, file: File, settings: Vec<(&'static str, Name)>) {
        if file.settings(self) != settings {
            file.set_settings(self).to(settings);
        }
    }

    pub fn set_standing(&mut self, file: File, standing: Standing) {
        if *file.standing(self) != standing {
            file.set_standing(self).with_durability(Durability::HIGH).to(standing);
        }
    }

    /// Call [`Self::mark_cycles`] before the next query about the file.
    pub fn set_surroundings(&mut self, file: File, new: Surroundings, volatility: Volatility) {
        if *file.surroundings(self) != new {
            self.rearrangements += 1;
            file.set_surroundings(self).with_durability(volatility.durability()).to(new);
        }
    }

    /// Sets [`File::may_be_in_cycle`] for what new surroundings of the `changed` files have joined.
    /// One pass serves them all, where a query for each file would take quadratic time.
    pub fn mark_cycles(&mut self, changed: &[File]) {
        let named = |file: File| file.surroundings(self).named_files();
        let mut joined = Vec::new();
        dependency_order_from(changed, named, |group| {
            if group.len() > 1 {
                joined.extend(group.iter().filter(|it| !it.may_be_in_cycle(self)));
            }
        });
        joined.into_iter().for_each(|file| self.mark_as_in_cycle(file));
    }

    fn mark_as_in_cycle(&mut self, file: File) {
        file.set_may_be_in_cycle(self).with_durability(Durability::HIGH).to(true);
    }

    /// Replaces the text. Only the inputs of the items that differ are touched.
    pub fn set_text(&mut self, file: File, text: Arc<Text>, volatility: Volatility) {
        self.connect_brake();
        let durability = volatility.durability();
        let old_text = file.set_text(self).with_durability(durability).to(Arc::clone(&text));
        let mut tree = file.set_tree(self).with_durability(durability).to(Tree::default());
        let grammar = grammar_of(file.language(self), file.path(self).as_deref());
        let Splice { inserted, removed_items } = tree.reparse(&grammar, &old_text, &text);

        let replaced = inserted.start..inserted.start + removed_items;
        let old_items = file.items(self)[replaced.clone()].to_vec();
        let parsed: Vec<_> = parsed_items(&tree.chunks()[inserted], &text).collect();
        let new_items = self.assign_items(file, &old_items, &parsed, volatility);
        self.item_count = self.item_count + new_items.len() - old_items.len();
        if new_items != old_items {
            let mut items = file.set_items(self).with_durability(durability).to(Vec::new());
            items.splice(replaced, new_items);
            file.set_items(self).to(items);
        }
        file.set_tree(self).to(tree);
    }

    /// Finds an input for each reparsed item: an old one with the same text, else an old one that
    /// is left over (so an edited item stays itself), else a spare or a new one.
    fn assign_items(
        &mut self,
        file: File,
        old_items: &[Item],
        parsed: &[ParsedItem<'_>],
        volatility: Volatility,
    ) -> Vec<Item> {
        // Opening or closing a comment changes half the items, and lengths spare printing them.
        let new_lengths: FxHashSet<_> = parsed.iter().map(|it| it.green.text_len()).collect();
        let mut shared_lengths = FxHashSet::default();
        let mut by_text = FxHashMap::<String, Vec<usize>>::default();
        for (index, item) in old_items.iter().enumerate().rev() {
            let green = item.green(self);
            if new_lengths.contains(&green.text_len()) {
                shared_lengths.insert(green.text_len());
                by_text.entry(green.to_string()).or_default().push(index);
            }
        }
        let mut unmatched: Vec<_> = old_items.iter().copied().map(Some).collect();
        let same_text: Vec<Option<Item>> = parsed
            .iter()
            .map(|it| Some(it.green).filter(|it| shared_lengths.contains(&it.text_len())))
            .map(|green| unmatched[by_text.get_mut(&green?.to_string())?.pop()?].take())
            .collect();

        let spare_items = Arc::clone(&self.spare_items);
        let mut spare_items = spare_items.lock().unwrap_or_else(PoisonError::into_inner);
        let spare_items = spare_items.entry(file).or_default();
        spare_items.extend(unmatched.into_iter().flatten().rev());
        let durability = volatility.durability();
        let assign = |(item, parsed): (Option<Item>, &ParsedItem<'_>)| {
            let Some(item) = item.or_else(|| spare_items.pop()) else {
                return self.new_item(file, parsed, volatility);
            };
            if item.green(self) != parsed.green {
                item.set_green(self).with_durability(durability).to(parsed.green.clone());
            }
            if item.is_broken(self) != parsed.is_broken {
                item.set_is_broken(self).with_durability(durability).to(parsed.is_broken);
            }
            if item.indent(self) != parsed.indent {
                item.set_indent(self).with_durability(durability).to(parsed.indent);
            }
            item
        };
        same_text.into_iter().zip(parsed).map(assign).collect()
    }
}

fn grammar_of(language: &dyn Language, path: Option<&Path>) -> Grammar {
    let own = language.modules().zip(path).map(|(modules, path)| modules.grammar_of(path));
    own.unwrap_or(language.info().grammar)
}

/// What an [`Item`] is to hold.
struct ParsedItem<'a> {
    green: &'a GreenNode,
    is_broken: bool,
    indent: Option<u32>,
}

fn parsed_items<'a>(chunks: &'a [Chunk], text: &'a str) -> impl Iterator<Item = ParsedItem<'a>> {
    chunks.iter().filter_map(|chunk| {
        let indent = surmise_syntax::indent_at(text, chunk.item_range().start());
        let indent = indent.map(|it| it as u32);
        Some(ParsedItem { green: chunk.green()?, is_broken: chunk.is_broken(), indent })
    })
}
