//! Whether an edit leads nearer to the program that its author meant, or away from it.
//!
//! The measure is the edit distance in tokens. OCaml is first printed by `ocamlc -dsource`, so that
//! layout and spare parentheses do not count. `2.0` counts as `2.`.

use std::cmp::Ordering;
use std::process::Command;

use anyhow::Context;
use surmise_ide::{Language, Settings};

use crate::slips::{Mistake, parse_ocaml};

/// One run of the compiler prints so many programs.
const BATCH: usize = 200;

/// An item that parts the programs of a batch.
const SEPARATOR: &str = "[@@@next_program ]";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Direction {
    Nearer,
    Level,
    Away,
}

/// A mistake, and its text after each of some edits.
pub(crate) struct Attempts<'a> {
    pub(crate) mistake: &'a Mistake,
    pub(crate) patched: Vec<String>,
}

/// Where each edit of each mistake leads. Give many at once, since the compiler is slow to start.
pub(crate) fn directions(all: &[Attempts<'_>]) -> anyhow::Result<Vec<Vec<Direction>>> {
    let mut groups: Vec<Vec<String>> = all.iter().map(Attempts::texts).collect();
    // Texts are compared as they stand unless the faulty one can be printed.
    let printable = groups.iter_mut().zip(all).filter(|(_, it)| {
        it.mistake.language().id() == "ocaml" && !it.patched.is_empty() && parses(&it.mistake.text)
    });
    let texts = printable.flat_map(|(texts, _)| texts).filter(|it| parses(it));
    texts.collect::<Vec<_>>().chunks_mut(BATCH).try_for_each(reprint)?;

    let compare = |(texts, attempts): (&Vec<String>, &Attempts<'_>)| {
        let mut texts = texts.iter().map(|it| tokens(attempts.mistake.language(), it));
        let meant = texts.next().unwrap_or_default();
        let mut distances = texts.map(|it| distance(&it, &meant));
        let before = distances.next().unwrap_or_default();
        let direction = |after: usize| match after.cmp(&before) {
            Ordering::Less => Direction::Nearer,
            Ordering::Equal => Direction::Level,
            Ordering::Greater => Direction::Away,
        };
        distances.map(direction).collect()
    };
    Ok(groups.iter().zip(all).map(compare).collect())
}

impl Attempts<'_> {
    /// The text that was meant, the faulty one, and then the patched ones.
    fn texts(&self) -> Vec<String> {
        let both = [&self.mistake.fixed, &self.mistake.text].into_iter();
        both.filter(|_| !self.patched.is_empty()).chain(&self.patched).cloned().collect()
    }
}

fn parses(text: &str) -> bool {
    parse_ocaml(text).errors().next().is_none()
}

/// Replaces each program with what the compiler prints for it. One that it refuses stays as it is.
fn reprint(programs: &mut [&mut String]) -> anyhow::Result<()> {
    let folder = tempfile::tempdir()?;
    let texts: Vec<_> = programs.iter().map(|it| it.as_str()).collect();
    std::fs::write(folder.path().join("batch.ml"), texts.join(&format!("\n;;{SEPARATOR};;\n")))?;
    let output = Command::new("ocamlc")
        .args(["-w", "-a", "-dsource", "-stop-after", "parsing", "-c", "batch.ml"])
        .current_dir(&folder)
        .output()
        .context("cannot run `ocamlc`; is OCaml installed?")?;
    let printed = String::from_utf8_lossy(&output.stderr);
    if output.status.success() && printed.split(SEPARATOR).count() == programs.len() {
        let pairs = programs.iter_mut().zip(printed.split(SEPARATOR));
        pairs.for_each(|(program, printed)| printed.clone_into(program));
    } else if programs.len() > 1 {
        let (first, second) = programs.split_at_mut(programs.len() / 2);
        reprint(first)?;
        reprint(second)?;
    }
    Ok(())
}

fn tokens(language: Language, text: &str) -> Vec<String> {
    let analysis = surmise_tests::analyse(language, text, &Settings::default());
    analysis.tokens().into_iter().map(|it| plain(&text[it])).collect()
}

/// A token as it is compared, which for a float is without its last zeros.
pub(crate) fn plain(token: &str) -> String {
    match token.contains('.') && token.parse::<f64>().is_ok() {
        true => token.trim_end_matches('0').to_owned(),
        false => token.to_owned(),
    }
}

/// The edit distance between two lists of tokens.
pub(crate) fn distance(a: &[String], b: &[String]) -> usize {
    let start = a.iter().zip(b).take_while(|(a, b)| a == b).count();
    let [a, b] = [a, b].map(|it| &it[start..]);
    let end = a.iter().rev().zip(b.iter().rev()).take_while(|(a, b)| a == b).count();
    let [a, b] = [a, b].map(|it| it[..it.len() - end].to_vec());
    strsim::generic_levenshtein(&a, &b)
}
