//! Searching for values by their type.

use crate::File;

/// Some values that are searched together.
#[derive(Clone, Copy, Debug)]
pub enum Shelf {
    /// The built-in library.
    Standard,
    /// A file's values, named as the file that asks would write them.
    File(File),
    /// A file's values, named as code outside its package would write them.
    Exported(File),
}

/// A value that can be used at the type that was searched for.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TypeMatch {
    /// Its name, with the modules before it.
    pub name: String,
    /// Its own type, as its language spells it.
    pub ty: String,
    /// It is 0 for the very type, and more if arguments must be moved or type variables filled in.
    pub distance: u32,
    /// Whether it is unsafe, or some versions of the language lack it.
    pub is_doubtful: bool,
}

impl TypeMatch {
    /// A match that is not doubtful.
    pub fn new(name: String, ty: String, distance: u32) -> TypeMatch {
        TypeMatch { name, ty, distance, is_doubtful: false }
    }

    /// The better of two matches has the lower rank.
    pub fn rank(&self) -> impl Ord + use<> {
        (self.distance, self.is_doubtful)
    }
}
