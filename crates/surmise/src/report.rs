//! The output formats, and what they share: naming files, and counting lines and columns.

pub(crate) mod github;
pub(crate) mod json;
pub(crate) mod sarif;
pub(crate) mod text;

use std::path::PathBuf;

use surmise_ide::words::printable;
use surmise_ide::{Encoding, OtherFile, Place, Text, TextRange, TextSize};

use crate::inputs::Input;

/// What `types` gives the types of.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Detail {
    Declarations,
    /// The declarations, and every expression too.
    Expressions,
}

/// Long output is made in pieces of about this size.
const PIECE_BYTES: usize = 256 << 10;

/// The file that is reported on, from which other files are named.
#[derive(Clone, Copy)]
pub(crate) struct Subject<'a> {
    pub(crate) input: &'a Input,
    pub(crate) text: &'a Text,
}

/// A range, with the file that it counts in.
struct Site<'a> {
    path: PathBuf,
    text: &'a Text,
    range: TextRange,
    is_elsewhere: bool,
}

impl Site<'_> {
    fn name(&self) -> String {
        self.path.display().to_string()
    }
}

impl<'a> Subject<'a> {
    fn site(self, place: &'a Place) -> Site<'a> {
        self.site_in(place.file.as_ref(), place.range)
    }

    fn site_in(self, file: Option<&'a OtherFile>, range: TextRange) -> Site<'a> {
        Site {
            path: file.map_or_else(|| self.input.path.clone(), |it| self.input.path_of(&it.path)),
            text: file.map_or(self.text, |it| &it.text),
            range,
            is_elsewhere: file.is_some(),
        }
    }
}

/// The line and the column, both from 1, with columns in Unicode characters.
fn line_and_column(text: &Text, offset: TextSize) -> (u32, u32) {
    let position = text.position(offset, Encoding::Utf32);
    (position.line + 1, position.column + 1)
}

/// Text such as a file's name, which must not pass for a line of our own.
pub(crate) fn one_line(text: &str) -> String {
    printable(text).replace('\n', "␊")
}
