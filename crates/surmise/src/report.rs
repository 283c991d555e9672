//! Output formats. Each returns whole lines.

pub(crate) mod github;
pub(crate) mod json;
pub(crate) mod sarif;
pub(crate) mod text;

use surmise_ide::{Encoding, Text, TextSize};

/// The line and the column, both from 1, with columns in Unicode characters.
fn line_and_column(text: &Text, offset: TextSize) -> (u32, u32) {
    let position = text.position(offset, Encoding::Utf32);
    (position.line + 1, position.column + 1)
}
