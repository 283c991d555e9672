//! `cargo xtask ocaml-warnings DIR...`: compares our warnings with `ocamlc`'s, by number and line.
//!
//! Each file is taken as a program of its own. Those that `ocamlc` refuses are passed over.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, ensure};

use super::compiler::Compiler;
use crate::printed::Report;
use crate::{existing, percent};

/// The least of the compiler's warnings that must be given, in percent.
const MIN_GIVEN: f64 = 97.0;
/// The most of ours that may be extra, in percent.
const MAX_EXTRA: f64 = 1.0;
/// The warnings of dune's `dev` profile from version 3.3 on.
const DEV_WARNINGS: &str =
    "+1..3+5..28+30..39+43+46..47+49..57+61..62+67+69-40-41-42-44-45-48-58-59-60-66-70";

#[derive(clap::Args)]
pub(crate) struct Options {
    /// Folders that hold `.ml` files, at any depth
    #[arg(required = true, value_name = "DIR")]
    folders: Vec<PathBuf>,
    /// Score this `surmise` rather than a debug build of the working tree
    #[arg(long, value_name = "PATH")]
    binary: Option<PathBuf>,
}

/// How a program is built.
#[derive(Clone, Copy, Debug)]
enum Build {
    /// By `ocamlc` with no flag.
    Plain,
    /// As the main module of an executable, with the warnings of dune's `dev` profile.
    Dune,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Warning {
    line: u32,
    number: u8,
}

#[derive(Default)]
struct Score {
    programs: usize,
    given: usize,
    missed: usize,
    extra: usize,
}

pub(crate) fn run(options: &Options) -> anyhow::Result<()> {
    let executable = match &options.binary {
        Some(path) => existing(path)?,
        None => surmise_tests::build_binary("test"),
    };
    let version = format!("ocaml.version={}", Compiler::new()?.version()?);
    let mut files = Vec::new();
    for folder in &options.folders {
        add_programs(&existing(folder)?, &mut files)?;
    }
    files.sort();
    let mut total = Score::default();
    for build in [Build::Plain, Build::Dune] {
        let mut score = Score::default();
        for file in &files {
            let scratch = tempfile::tempdir()?;
            build.set_up(file, scratch.path())?;
            let Some(expected) = build.ask_compiler(scratch.path())? else { continue };
            let found = ask_surmise(&executable, &version, scratch.path())?;
            let print = |verdict, Warning { line, number }: &Warning| {
                println!("{verdict}: {}:{line}: warning {number} ({build:?})", file.display());
            };
            score.programs += 1;
            score.given += expected.intersection(&found).count();
            score.missed += expected.difference(&found).inspect(|it| print("missed", it)).count();
            score.extra += found.difference(&expected).inspect(|it| print("extra", it)).count();
        }
        let Score { programs, given, missed, extra } = score;
        println!("{build:?}: {programs} programs, {given} given, {missed} missed, {extra} extra");
        total.given += given;
        total.missed += missed;
        total.extra += extra;
    }
    let given = 100.0 - percent(total.missed, total.given + total.missed);
    let extra = percent(total.extra, total.given + total.extra);
    println!("{given:.1}% of the compiler's warnings are given, and {extra:.1}% of ours are extra");
    ensure!(given >= MIN_GIVEN, "at least {MIN_GIVEN}% must be given");
    ensure!(extra <= MAX_EXTRA, "at most {MAX_EXTRA}% may be extra");
    Ok(())
}

fn add_programs(path: &Path, files: &mut Vec<PathBuf>) -> anyhow::Result<()> {
    if path.is_dir() {
        for entry in path.read_dir()? {
            add_programs(&entry?.path(), files)?;
        }
    } else if path.extension().is_some_and(|it| it == "ml") {
        files.push(path.to_owned());
    }
    Ok(())
}

impl Build {
    /// Writes a project whose one module is a copy of the file.
    fn set_up(self, file: &Path, folder: &Path) -> anyhow::Result<()> {
        fs::write(folder.join("program.ml"), fs::read(file)?)?;
        if let Build::Dune = self {
            let stanza = format!("(executable (name program) (flags -w {DEV_WARNINGS}))");
            fs::write(folder.join("dune"), stanza)?;
            fs::write(folder.join("dune-project"), "(lang dune 3.3)")?;
            fs::write(folder.join("program.mli"), "")?;
        }
        Ok(())
    }

    /// The compiler's warnings, or `None` if it refuses the program.
    fn ask_compiler(self, folder: &Path) -> anyhow::Result<Option<BTreeSet<Warning>>> {
        let flags: &[&str] = match self {
            Build::Plain => &[],
            Build::Dune => &["-w", DEV_WARNINGS, "program.mli"],
        };
        let mut command = Command::new("ocamlc");
        command.args(["-c", "-error-style", "short"]).args(flags).arg("program.ml");
        let output = command.current_dir(folder).output().context("cannot run `ocamlc`")?;
        Ok(output
            .status
            .success()
            .then(|| printed_warnings(&String::from_utf8_lossy(&output.stderr))))
    }
}

/// The warnings in what the compiler printed. Each follows the line that gives its place.
fn printed_warnings(printed: &str) -> BTreeSet<Warning> {
    const DEPRECATION: u8 = 3;
    fn leading_number<N: std::str::FromStr>(text: &str) -> Option<N> {
        text.split(|it: char| !it.is_ascii_digit()).find(|it| !it.is_empty())?.parse().ok()
    }
    let lines: Vec<_> = printed.lines().collect();
    let warning = |pair: &[&str]| {
        let line = leading_number(pair[0].strip_prefix("File \"program.ml\", line")?)?;
        let number = match pair[1].starts_with("Alert deprecated") {
            true => DEPRECATION,
            false => leading_number(pair[1].strip_prefix("Warning ")?)?,
        };
        Some(Warning { line, number })
    };
    lines.windows(2).filter_map(warning).collect()
}

fn ask_surmise(
    executable: &Path,
    version: &str,
    folder: &Path,
) -> anyhow::Result<BTreeSet<Warning>> {
    let output = Command::new(executable)
        .args(["check", "--format", "json", "--set", version, "program.ml"])
        .current_dir(folder)
        .output()
        .with_context(|| format!("cannot run {}", executable.display()))?;
    let report: Report = serde_json::from_slice(&output.stdout)?;
    let numbered = report
        .diagnostics
        .iter()
        .filter_map(|it| Some(Warning { line: it.start.line, number: it.compiler_warning? }));
    Ok(numbered.collect())
}

#[test]
fn a_warning_is_read_with_its_first_line() {
    let printed = "File \"program.ml\", lines 2-4, characters 8-9:\nWarning 8 [partial-match]: no\n\
        File \"program.ml\", line 7, characters 0-3:\nAlert deprecated: Stdlib.String.create\n";
    let found: Vec<_> = printed_warnings(printed).iter().map(|it| (it.line, it.number)).collect();
    assert_eq!(found, [(2, 8), (7, 3)]);
}
