//! One file's database, and how an edit becomes changes to its inputs.

use std::sync::{Arc, Mutex, PoisonError};

use rustc_hash::FxHashMap;
use salsa::Setter;
use surmise_syntax::{Chunk, GreenNode, Splice, Tree, with_help};

use crate::{Db, File, Item, Language, Name, Text};

/// A clone is a snapshot: a write cancels the queries running on it, then waits until it is dropped.
#[salsa::db]
#[derive(Clone)]
pub struct Database {
    storage: salsa::Storage<Self>,
    /// Salsa never frees an input, so those of deleted items wait here to be used again.
    spare_items: Arc<Mutex<Vec<Item>>>,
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
    pub fn new(language: &'static dyn Language, text: Arc<Text>) -> Database {
        Database::with_storage(salsa::Storage::default(), language, text)
    }

    /// A database that records which queries it runs.
    pub fn logged(language: &'static dyn Language, text: Arc<Text>) -> (Database, QueryLog) {
        let log = QueryLog::default();
        let executed = Arc::clone(&log.0);
        let storage = salsa::Storage::new(Some(Box::new(move |event| {
            if let salsa::EventKind::WillExecute { database_key } = event.kind {
                let mut executed = executed.lock().unwrap_or_else(PoisonError::into_inner);
                executed.push(database_key.ingredient_index());
            }
        })));
        (Database::with_storage(storage, language, text), log)
    }

    fn with_storage(
        storage: salsa::Storage<Self>,
        language: &'static dyn Language,
        text: Arc<Text>,
    ) -> Database {
        let db = Database { storage, spare_items: Arc::default() };
        let tree = Tree::parse(&language.info().grammar, &text);
        let items = with_items(tree.chunks())
            .map(|(green, is_broken)| Item::new(&db, green.clone(), is_broken))
            .collect();
        File::new(&db, language, text, tree, items, Vec::new());
        db.lower_items();
        db
    }

    /// Every analysis starts by lowering each item for its names, and two cores can share that.
    fn lower_items(&self) {
        let file = self.file();
        let (first, second) = file.items(self).split_at(file.items(self).len() / 2);
        let lower = |db: &Database, items: &[Item]| {
            items.iter().for_each(|&item| _ = file.language(db).declared_names(db, item));
        };
        let snapshot = self.clone();
        with_help(file.text(self).len(), move || lower(&snapshot, second), |_| lower(self, first));
    }

    pub fn file(&self) -> File {
        File::get(self)
    }

    /// Sets the values of the language's own settings.
    pub fn set_settings(&mut self, settings: Vec<(&'static str, Name)>) {
        if self.file().settings(self) != settings {
            self.file().set_settings(self).to(settings);
        }
    }

    /// Replaces the text. Only the inputs of the items that differ are touched.
    pub fn set_text(&mut self, text: Arc<Text>) {
        let file = self.file();
        let old_text = file.set_text(self).to(Arc::clone(&text));
        let mut tree = file.set_tree(self).to(Tree::default());
        let grammar = &file.language(self).info().grammar;
        let Splice { inserted, removed } = tree.reparse(grammar, &old_text, &text);

        let replaced = inserted.start..inserted.start + with_items(&removed).count();
        let old_items = file.items(self)[replaced.clone()].to_vec();
        let new_items = self.assign_items(&old_items, &tree.chunks()[inserted]);
        if new_items != old_items {
            let mut items = file.set_items(self).to(Vec::new());
            items.splice(replaced, new_items);
            file.set_items(self).to(items);
        }
        file.set_tree(self).to(tree);
    }

    /// Finds an input for each reparsed item: an old one with the same text, else an old one that
    /// is left over (so an edited item stays itself), else a spare or a new one.
    fn assign_items(&mut self, old_items: &[Item], chunks: &[Chunk]) -> Vec<Item> {
        let mut by_text = FxHashMap::<String, Vec<usize>>::default();
        for (index, item) in old_items.iter().enumerate().rev() {
            by_text.entry(item.green(self).to_string()).or_default().push(index);
        }
        let mut unmatched: Vec<_> = old_items.iter().copied().map(Some).collect();
        let same_text: Vec<Option<Item>> = with_items(chunks)
            .map(|(green, _)| unmatched[by_text.get_mut(&green.to_string())?.pop()?].take())
            .collect();

        let spare_items = Arc::clone(&self.spare_items);
        let mut spare_items = spare_items.lock().unwrap_or_else(PoisonError::into_inner);
        spare_items.extend(unmatched.into_iter().flatten().rev());
        let assign = |(item, (green, is_broken)): (Option<Item>, (&GreenNode, bool))| {
            let Some(item) = item.or_else(|| spare_items.pop()) else {
                return Item::new(self, green.clone(), is_broken);
            };
            if item.green(self) != green {
                item.set_green(self).to(green.clone());
            }
            if item.is_broken(self) != is_broken {
                item.set_is_broken(self).to(is_broken);
            }
            item
        };
        same_text.into_iter().zip(with_items(chunks)).map(assign).collect()
    }
}

fn with_items(chunks: &[Chunk]) -> impl Iterator<Item = (&GreenNode, bool)> {
    chunks.iter().filter_map(|chunk| Some((chunk.green()?, chunk.is_broken())))
}
