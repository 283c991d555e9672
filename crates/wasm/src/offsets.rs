//! Between the bytes of Rust's text and the UTF-16 units of JavaScript's.

use surmise_ide::TextSize;

/// The byte at which each UTF-16 unit's character starts, and then the text's length.
pub(crate) struct Offsets(Vec<u32>);

impl Offsets {
    pub(crate) fn new(text: &str) -> Offsets {
        let units =
            text.char_indices().flat_map(|(at, it)| std::iter::repeat_n(at, it.len_utf16()));
        Offsets(units.chain([text.len()]).map(|at| at as u32).collect())
    }

    /// Past the end, it is the end.
    pub(crate) fn in_bytes(&self, units: u32) -> TextSize {
        self.0.get(units as usize).or(self.0.last()).copied().unwrap_or_default().into()
    }

    pub(crate) fn in_units(&self, bytes: TextSize) -> usize {
        self.0.partition_point(|&start| start < bytes.into())
    }
}
