//! Looking for a name in a text that is not parsed.

/// Whether a name or an operator occurs in a text, other than within a longer name.
pub fn has_word(text: &str, word: &str) -> bool {
    let is_in_word = |it: char| it.is_alphanumeric() || matches!(it, '_' | '\'');
    text.match_indices(word).any(|(start, _)| {
        let is_joined = text[..start].ends_with(is_in_word)
            || text[start + word.len()..].starts_with(is_in_word);
        !is_joined || !word.starts_with(is_in_word)
    })
}
