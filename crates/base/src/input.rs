//! The salsa inputs, and places in them.

use std::path::Path;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use surmise_syntax::{GreenNode, Node, RawKind, TextRange, TextSize, Tree, size};

use crate::{Db, Language, Name, Standing, Surroundings, Text, words};

#[salsa::input(debug)]
pub struct File {
    #[returns(copy)]
    pub language: &'static dyn Language,
    /// The file's path. A text that is analysed on its own has none.
    pub path: Option<Arc<Path>>,
    /// Changes with every edit, as does `tree`: inference must read neither.
    pub text: Arc<Text>,
    pub tree: Tree,
    /// The file's items, in source order. The list changes only when an item is added or removed.
    #[returns(deref)]
    pub items: Vec<Item>,
    /// The values of the language's own settings, where they were set.
    #[returns(deref)]
    pub(crate) settings: Vec<(&'static str, Name)>,
    pub standing: Standing,
    pub surroundings: Surroundings,
    /// Whether its surroundings have ever led back to it. No other file can be in a cycle.
    #[returns(copy)]
    pub may_be_in_cycle: bool,
}

#[salsa::input(singleton)]
pub(crate) struct FirstFile {
    #[returns(copy)]
    file: File,
}

impl File {
    /// The one file of the database, for a language whose programs are single files.
    pub fn only(db: &dyn Db) -> File {
        FirstFile::get(db).file(db)
    }

    /// The last part of its path, for messages.
    pub fn name(self, db: &dyn Db) -> String {
        let name = self.path(db).as_deref().and_then(Path::file_name);
        name.unwrap_or_default().to_string_lossy().into_owned()
    }
}

/// A definition or expression that is parsed and inferred on its own. It keeps its identity while it
/// is edited, or moved within its file.
#[salsa::input(debug)]
pub struct Item {
    #[returns(copy)]
    pub file: File,
    pub(crate) green: GreenNode,
    /// Whether it has a syntax error. Errors that missing code could explain should be held back.
    #[returns(copy)]
    pub is_broken: bool,
    /// The blanks before it, if it starts a line.
    #[returns(copy)]
    pub indent: Option<u32>,
}

impl Item {
    /// The item's node, starting at offset zero.
    pub fn syntax<'db, K>(self, db: &'db dyn Db) -> Node<'db, K>
    where
        K: From<RawKind> + Copy + Eq + 'db,
    {
        Node::new(self.green(db), 0.into())
    }

    /// The source text of a range in this item.
    pub fn source(self, db: &dyn Db, range: TextRange) -> String {
        self.syntax::<RawKind>(db).text_in(range)
    }

    /// The start of a range's source, quoted for a message. A long range costs no more than a short.
    pub fn excerpt(self, db: &dyn Db, range: TextRange) -> String {
        // The extra character shows that there is more.
        let length = range.len().min(size(words::MAX_BYTES_READ + char::MAX_LEN_UTF8));
        words::excerpt(self.source(db, TextRange::at(range.start(), length)))
    }

    pub fn span(self, range: TextRange) -> Span {
        Span { item: Some(self), range }
    }

    /// The item's index in [`File::items`]. A query that reads it reruns when any item is added.
    pub fn position(self, db: &dyn Db) -> Option<usize> {
        positions(db, self.file(db)).get(&self).map(|&position| position as usize)
    }

    /// Where the item starts in the file. A query that reads it reruns after every edit.
    pub fn start(self, db: &dyn Db) -> TextSize {
        let chunk = self.position(db).and_then(|it| self.file(db).tree(db).chunks().get(it));
        chunk.map(|chunk| chunk.item_range().start()).unwrap_or_default()
    }
}

#[salsa::tracked]
pub(crate) fn positions(db: &dyn Db, file: File) -> FxHashMap<Item, u32> {
    file.items(db).iter().copied().zip(0..).collect()
}

/// A range that stays right while other items are edited.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Span {
    /// The item that the range counts from. With none, it counts from the start of the file that is
    /// asked about, and so must be made anew after each edit.
    pub item: Option<Item>,
    pub range: TextRange,
}

impl Span {
    /// The empty range before everything else in the file that is asked about, even an empty one.
    pub const FILE_START: Span = Span { item: None, range: TextRange::empty(TextSize::new(0)) };

    pub fn in_file(self, db: &dyn Db) -> TextRange {
        self.range + self.item.map(|item| item.start(db)).unwrap_or_default()
    }
}
