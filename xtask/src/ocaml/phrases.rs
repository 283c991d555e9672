//! `cargo xtask ocaml-phrases LIST DIR`: scores our verdicts on the compiler's own expect tests.
//!
//! Such a test is a series of blocks, each followed by what the toplevel should answer. A block's
//! program is the accepted blocks before it, and then itself.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, ensure};
use serde::Deserialize;

use crate::printed::{Finding, Report};
use crate::{existing, percent};

/// The most that may be refused of the valid programs, in percent.
const MAX_REFUSED: f64 = 1.0;
/// The least that must be caught of the invalid programs, in percent.
const MIN_CAUGHT: f64 = 92.0;

#[derive(clap::Args)]
pub(crate) struct Options {
    /// A file of JSON lines, each with the `path` of a test and the `verdicts` on its blocks
    #[arg(value_name = "LIST")]
    list: PathBuf,
    /// The compiler's source folder, where those paths start
    #[arg(value_name = "DIR")]
    source: PathBuf,
    /// Score this `surmise` rather than a debug build of the working tree
    #[arg(long, value_name = "PATH")]
    binary: Option<PathBuf>,
    /// Leave the programs in this folder
    #[arg(long, value_name = "DIR")]
    keep: Option<PathBuf>,
}

/// One line of the list.
#[derive(Deserialize)]
struct Test {
    path: PathBuf,
    /// A character for each block: `+` if it is accepted, `-` if refused, and `.` to leave it out.
    verdicts: String,
}

/// A block, after the accepted ones before it.
struct Program {
    /// The name of its file, which says what test and block it is from.
    name: String,
    text: String,
    /// The line on which the block starts.
    first_line: u32,
    is_valid: bool,
}

pub(crate) fn run(options: &Options) -> anyhow::Result<()> {
    let executable = match &options.binary {
        Some(path) => existing(path)?,
        None => surmise_tests::build_binary("test"),
    };
    let mut programs = Vec::new();
    for line in fs::read_to_string(existing(&options.list)?)?.lines() {
        let test: Test = serde_json::from_str(line).context("cannot read the list")?;
        let bytes = fs::read(existing(&options.source.join(&test.path))?)?;
        programs.extend(programs_of(&test, &String::from_utf8_lossy(&bytes))?);
    }
    let scratch = tempfile::tempdir()?;
    let reports = check(&executable, &programs, options.keep.as_deref().unwrap_or(scratch.path()))?;

    let mut refused = 0;
    let mut caught = 0;
    for program in &programs {
        let report = reports.iter().find(|it| it.file == program.name);
        let report = report.with_context(|| format!("no answer for {}", program.name))?;
        let is_in_block = |it: &&Finding| it.is_error() && it.end.line >= program.first_line;
        match (report.diagnostics.iter().find(is_in_block), program.is_valid) {
            (Some(error), true) => {
                println!("false error: {}:{error}", program.name);
                refused += 1;
            }
            (None, false) => println!("missed: {}:{}", program.name, program.first_line),
            (Some(_), false) => caught += 1,
            (None, true) => {}
        }
    }
    let valid = programs.iter().filter(|it| it.is_valid).count();
    let invalid = programs.len() - valid;
    let refused_share = percent(refused, valid);
    let caught_share = percent(caught, invalid);
    println!("valid programs refused: {refused} of {valid} ({refused_share:.1}%)");
    println!("invalid programs caught: {caught} of {invalid} ({caught_share:.1}%)");
    ensure!(refused_share <= MAX_REFUSED, "at most {MAX_REFUSED}% may be refused");
    ensure!(caught_share >= MIN_CAUGHT, "at least {MIN_CAUGHT}% must be caught");
    Ok(())
}

/// Writes the programs into a folder, and checks them there.
fn check(executable: &Path, programs: &[Program], folder: &Path) -> anyhow::Result<Vec<Report>> {
    fs::create_dir_all(folder)?;
    for program in programs {
        fs::write(folder.join(&program.name), &program.text)?;
    }
    let output = Command::new(executable)
        .args(["check", "--format", "json"])
        .args(programs.iter().map(|it| &it.name))
        .current_dir(folder)
        .output()
        .with_context(|| format!("cannot run {}", executable.display()))?;
    let lines = serde_json::Deserializer::from_slice(&output.stdout).into_iter();
    Ok(lines.map_while(Result::ok).collect())
}

fn programs_of(test: &Test, text: &str) -> anyhow::Result<Vec<Program>> {
    let blocks = blocks(text);
    let path = test.path.display();
    ensure!(blocks.len() == test.verdicts.len(), "{path} has {} blocks", blocks.len());
    let folder = test.path.parent().and_then(Path::file_name).unwrap_or_default().display();
    let stem = format!("{folder}_{}", test.path.file_stem().unwrap_or_default().display());
    let stem = stem.replace(|it: char| !it.is_ascii_alphanumeric(), "_");

    let mut programs = Vec::new();
    let mut accepted = String::new();
    for (index, (block, verdict)) in blocks.into_iter().zip(test.verdicts.chars()).enumerate() {
        if verdict == '.' {
            continue;
        }
        let program = Program {
            name: format!("{stem}_{index}.ml"),
            text: format!("{accepted}{block}\n;;\n"),
            first_line: accepted.lines().count() as u32 + 1,
            is_valid: verdict == '+',
        };
        if program.is_valid {
            accepted.clone_from(&program.text);
        }
        programs.push(program);
    }
    Ok(programs)
}

/// The code before each `[%%expect ...]`.
fn blocks(mut text: &str) -> Vec<&str> {
    let mut blocks = Vec::new();
    while let Some((block, expectation)) = text.split_once("[%%expect") {
        blocks.push(block);
        text = after_expectation(expectation).unwrap_or_default();
    }
    blocks
}

/// The text after the `]` that ends an expectation. The answers in it are quoted strings.
fn after_expectation(mut text: &str) -> Option<&str> {
    loop {
        let (delimiter, rest) = text.split_at(text.find([']', '{'])?).1.split_at(1);
        if delimiter == "]" {
            return Some(rest);
        }
        let (name, quoted) = rest.split_once('|')?;
        (_, text) = quoted.split_once(&format!("|{name}}}"))?;
    }
}

#[test]
fn a_program_holds_the_accepted_blocks_before_it() {
    let text =
        "let a = 1\n[%%expect{|[x]|}]b[%%expect {q|]|q}, Principal{||}]c[%%expect]d[%%expect]";
    let test = Test { path: "tests/some-kind/one.ml".into(), verdicts: "+-.+".into() };
    let programs = programs_of(&test, text).unwrap();
    let texts: Vec<_> = programs.iter().map(|it| it.text.as_str()).collect();
    assert_eq!(
        texts,
        ["let a = 1\n\n;;\n", "let a = 1\n\n;;\nb\n;;\n", "let a = 1\n\n;;\nd\n;;\n"]
    );
    assert_eq!((programs[2].name.as_str(), programs[2].first_line), ("some_kind_one_3.ml", 4));
}
