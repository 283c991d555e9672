//! Choosing the files of a real project to edit, and the place in each. No name has a part in it.
//!
//! Files are tried from the largest down, in bytes. One is taken if it has no error, and if one of
//! the whole numbers nearest its middle will do: another digit after the number must make no
//! error, and a string in its place must make an error that has a fix. Every binary must agree.

use std::cmp::Reverse;
use std::ops::Range;
use std::path::{Path, PathBuf};

use surmise_ide::{Language, Settings};
use surmise_workspace::{read_source, source_files};

use crate::bench::check;
use crate::bench::edits::Edit;
use crate::bench::session::Session;
use crate::bench::subject::Subject;

/// The numbers that are tried in one file.
const MAX_NUMBERS: usize = 12;

pub(super) struct EditedFile {
    /// Its path in the project, its length and the line that is edited.
    pub(super) title: String,
    /// The file as each binary is to see it, with the string as its mistake.
    pub(super) subjects: Vec<Subject>,
    pub(super) harmless_edit: Edit,
}

pub(super) fn largest_editable(
    folder: &Path,
    binaries: &[PathBuf],
    count: usize,
) -> anyhow::Result<Vec<EditedFile>> {
    let mut files: Vec<_> = source_files(folder).flatten().collect();
    anyhow::ensure!(!files.is_empty(), "{} has no source files", folder.display());
    files.sort_by_cached_key(|(path, _)| Reverse(path.metadata().map_or(0, |it| it.len())));
    let editable =
        files.iter().filter_map(|(path, language)| editable(folder, path, *language, binaries));
    Ok(editable.take(count).collect())
}

fn editable(
    folder: &Path,
    path: &Path,
    language: Language,
    binaries: &[PathBuf],
) -> Option<EditedFile> {
    let text = read_source(path).ok()?;
    let numbers = numbers_near_middle(language, &text);
    let passes =
        |binary: &PathBuf| check(binary, path).output().is_ok_and(|it| it.status.success());
    if numbers.is_empty() || !binaries.iter().all(passes) {
        return None;
    }
    numbers.into_iter().find_map(|number| {
        let harmless_edit = Edit { site: number.end..number.end, text: "1", is_faulty: false };
        let subject = |binary: &PathBuf| Subject {
            program: binary.clone(),
            serve: "lsp",
            language: language.id(),
            path: path.to_owned(),
            text: text.clone(),
            mistake: Edit::faulty(number.clone(), "\"1\""),
        };
        let subjects: Vec<_> = binaries.iter().map(subject).collect();
        let name = path.strip_prefix(folder).unwrap_or(path).display();
        let line = text[..number.end].lines().count();
        let title = format!("`{name}`, line {line} of {}", text.lines().count());
        let will_do = subjects.iter().all(|it| behaves(it, &harmless_edit));
        will_do.then_some(EditedFile { title, subjects, harmless_edit })
    })
}

fn behaves(subject: &Subject, harmless_edit: &Edit) -> bool {
    let mut session = Session::start(subject);
    let [doing, undoing] = session.changes(harmless_edit);
    let [mistake, _] = session.changes(&subject.mistake);
    [doing, undoing, mistake].iter().all(|it| session.try_applying(it)) && session.has_fixes()
}

/// The bytes of the tokens that are all digits, the nearest to the middle first.
pub(super) fn numbers_near_middle(language: Language, text: &str) -> Vec<Range<usize>> {
    let tokens = surmise_tests::analyse(language, text, &Settings::default()).tokens();
    let mut numbers: Vec<Range<usize>> = tokens.into_iter().map(Range::from).collect();
    numbers.retain(|token| text[token.clone()].bytes().all(|it| it.is_ascii_digit()));
    numbers.sort_by_key(|token| token.start.abs_diff(text.len() / 2));
    numbers.truncate(MAX_NUMBERS);
    numbers
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_whole_numbers_in_code_are_edited() {
        let text = "let a = 1 (* 2 *)\nlet b3 = 44 + f \"5\" 6.5\nlet c = [ (); () ], 7";
        let numbers = numbers_near_middle(Language::from_id("ocaml").unwrap(), text);
        assert_eq!(Vec::from_iter(numbers.into_iter().map(|it| &text[it])), ["44", "1", "7"]);
    }
}
