//! Adding files to a database, on as many cores as their length is worth.

use std::path::Path;
use std::slice::Chunks;
use std::sync::{Arc, Mutex, PoisonError};

use salsa::{Durability, Setter};
use surmise_syntax::{Tree, brake, map_with_help, with_help};

use super::{Database, ParsedItem, Volatility, grammar_of, parsed_items};
use crate::input::FirstFile;
use crate::{File, Item, Language, Text};

/// How many items a core lowers before it asks for more.
const ITEMS_PER_TURN: usize = 32;

/// A file that is waiting for [`Database::parse_files`].
#[derive(Clone, Copy)]
pub struct UnparsedFile {
    pub file: File,
    volatility: Volatility,
}

struct ParsedFile {
    tree: Tree,
    items: Vec<Item>,
}

impl Database {
    pub fn add_file(
        &mut self,
        language: &'static dyn Language,
        path: Option<Arc<Path>>,
        text: Arc<Text>,
        volatility: Volatility,
    ) -> File {
        let tree = Tree::parse(&grammar_of(language, path.as_deref()), &text);
        let file = self.add_parsed(language, path, text, tree, volatility);
        self.lower_items(file);
        file
    }

    /// Adds a file that has no tree or items until it is given to [`Self::parse_files`].
    pub fn add_unparsed(
        &mut self,
        language: &'static dyn Language,
        path: Arc<Path>,
        text: Arc<Text>,
        volatility: Volatility,
    ) -> UnparsedFile {
        let file = self.new_file(language, Some(path), text, volatility);
        UnparsedFile { file, volatility }
    }

    /// Parses each file on whichever core is free. Those that are `to_be_inferred` are lowered too.
    pub fn parse_files(
        &mut self,
        files: &[UnparsedFile],
        to_be_inferred: impl Fn(File) -> bool + Sync,
    ) {
        let bytes = files.iter().map(|it| it.file.text(self).len()).sum();
        let jobs = |db: &Database| files.iter().map(|&it| (db.clone(), it)).collect();
        let is_alone = files.len() == 1;
        let parse = |(db, UnparsedFile { file, volatility }): (Database, UnparsedFile)| {
            let grammar = grammar_of(file.language(&db), file.path(&db).as_deref());
            let parsed = db.with_items(file, Tree::parse(&grammar, file.text(&db)), volatility);
            // A tree is lowered at once, while it is still in its core's cache.
            if !is_alone && to_be_inferred(file) {
                db.lower(file, &parsed.items);
            }
            parsed
        };
        for (unparsed, parsed) in files.iter().zip(map_with_help(bytes, jobs(self), parse)) {
            self.fill(unparsed.file, parsed, unparsed.volatility);
        }
        map_with_help(
            bytes,
            jobs(self),
            |(db, UnparsedFile { file, .. }): (Database, _)| match file.language(&db).modules() {
                _ if !to_be_inferred(file) => {}
                Some(modules) if !is_alone => _ = modules.imports(&db, file),
                _ => db.lower_items(file),
            },
        );
    }

    pub(super) fn add_parsed(
        &mut self,
        language: &'static dyn Language,
        path: Option<Arc<Path>>,
        text: Arc<Text>,
        tree: Tree,
        volatility: Volatility,
    ) -> File {
        let file = self.new_file(language, path, text, volatility);
        self.fill(file, self.with_items(file, tree, volatility), volatility);
        file
    }

    /// Makes a file's input, and leaves its tree and its items for [`Self::fill`].
    fn new_file(
        &mut self,
        language: &'static dyn Language,
        path: Option<Arc<Path>>,
        text: Arc<Text>,
        volatility: Volatility,
    ) -> File {
        self.connect_brake();
        let (tree, items, settings, standing, surroundings) = Default::default();
        let file = File::builder(
            language,
            path,
            text,
            tree,
            items,
            settings,
            standing,
            surroundings,
            false,
        )
        .durability(volatility.durability())
        .may_be_in_cycle_durability(Durability::HIGH)
        .language_durability(Durability::NEVER_CHANGE)
        .path_durability(Durability::NEVER_CHANGE)
        // These are written once before anything reads them, which must disturb nothing that is known.
        .tree_durability(Durability::LOW)
        .items_durability(Durability::LOW)
        .standing_durability(Durability::LOW)
        .surroundings_durability(Durability::LOW)
        .new(self);
        if self.files.is_empty() {
            let _ = FirstFile::builder(file).durability(Durability::NEVER_CHANGE).new(self);
        }
        Arc::make_mut(&mut self.files).push(file);
        file
    }

    fn with_items(&self, file: File, tree: Tree, volatility: Volatility) -> ParsedFile {
        let parsed = parsed_items(tree.chunks(), file.text(self));
        let items = parsed.map(|it| self.new_item(file, &it, volatility)).collect();
        ParsedFile { tree, items }
    }

    fn fill(&mut self, file: File, ParsedFile { tree, items }: ParsedFile, volatility: Volatility) {
        self.item_count += items.len();
        file.set_tree(self).with_durability(volatility.durability()).to(tree);
        file.set_items(self).with_durability(volatility.durability()).to(items);
    }

    pub(super) fn new_item(
        &self,
        file: File,
        parsed: &ParsedItem<'_>,
        volatility: Volatility,
    ) -> Item {
        Item::builder(file, parsed.green.clone(), parsed.is_broken, parsed.indent)
            .durability(volatility.durability())
            .file_durability(Durability::NEVER_CHANGE)
            .new(self)
    }

    /// Every analysis starts by lowering each item and linking its names, and two cores can share that.
    pub fn lower_items(&self, file: File) {
        let items = file.items(self);
        let [to_lower, to_link] = [(); 2].map(|()| Mutex::new(items.chunks(ITEMS_PER_TURN)));
        // One core starts from each end, and they go on until they meet.
        let work =
            |db: &Database, take: for<'i> fn(&mut Chunks<'i, Item>) -> Option<&'i [Item]>| {
                let turn = |left: &Mutex<_>| {
                    take(&mut left.lock().unwrap_or_else(PoisonError::into_inner))
                };
                std::iter::from_fn(|| turn(&to_lower)).for_each(|items| db.lower(file, items));
                std::iter::from_fn(|| turn(&to_link)).for_each(|items| db.link(file, items));
            };
        let snapshot = self.clone();
        let from_end = move || work(&snapshot, |left| left.next_back());
        with_help(file.text(self).len(), from_end, |_| work(self, |left| left.next()));
    }

    fn lower(&self, file: File, items: &[Item]) {
        for &item in items {
            brake::checkpoint();
            file.language(self).declared_names(self, item);
        }
    }

    fn link(&self, file: File, items: &[Item]) {
        items.iter().for_each(|&item| file.language(self).link(self, item));
    }
}
