//! `cargo xtask assists`: whether the results of assists, and the interfaces that are written, check.

use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::process::Command;

use anyhow::Context;
use fastrand::Rng;
use surmise_ide::{Edit, apply_edits, codes};
use surmise_tests::assists::{Application, apply_assists};
use surmise_tests::errors;
use surmise_tests::programs::Program;

use crate::conformance::case;
use crate::{Languages, percent};

#[derive(clap::Args)]
pub(crate) struct Options {
    /// Work on the valid programs of this corpus
    corpus: PathBuf,
    #[command(flatten)]
    languages: Languages,
    /// How many expressions, and how many names, of each program to select
    #[arg(long, value_name = "N", default_value = "3")]
    places: usize,
    /// Take only every Nth program
    #[arg(long, value_name = "N", default_value = "1")]
    every: NonZeroUsize,
    /// Print the lines that each assist changed
    #[arg(long)]
    all: bool,
}

#[derive(Default)]
struct Tally {
    results: usize,
    accepted: usize,
}

pub(crate) fn run(options: &Options) -> anyhow::Result<()> {
    let mut rows = BTreeMap::<String, Tally>::new();
    let mut count = |row: String, origin: &str, fault: Option<String>| {
        fault.iter().for_each(|it| println!("{origin}: {row}: {it}"));
        let tally = rows.entry(row).or_default();
        tally.results += 1;
        tally.accepted += usize::from(fault.is_none());
    };
    for language in options.languages.iter() {
        let mut random = Rng::with_seed(0);
        for program in
            case::valid_programs(&options.corpus, language)?.iter().step_by(options.every.get())
        {
            // Only OCaml has a compiler at hand, and it may be older than the program.
            let interface = program.analyse().interface();
            let is_compiled = interface.is_some() && compile(&program.text, None)?.is_none();
            if let Some(interface) = interface.filter(|_| is_compiled) {
                count(
                    "ocaml: Interface, by ocamlc".to_owned(),
                    &program.origin,
                    compile(&program.text, Some(&interface))?,
                );
            }
            for applied in apply_assists(program, options.places, &mut random) {
                if options.all {
                    print_change(program, &applied);
                }
                let row = format!("{}: {:?}", language.id(), applied.kind);
                if is_compiled {
                    let fault = compile(&without_holes(program, &applied.text), None)?;
                    count(format!("{row}, by ocamlc"), &program.origin, fault);
                }
                count(row, &program.origin, applied.error);
            }
        }
    }
    println!("| Assist | Results | Accepted |\n| --- | --- | --- |");
    for (row, Tally { results, accepted }) in rows {
        println!("| {row} | {results} | {:.1}% |", percent(accepted, results));
    }
    Ok(())
}

/// The text with an expression of any type in each hole.
fn without_holes(program: &Program, text: &str) -> String {
    let holes =
        errors(&program.analyse_text(text)).into_iter().filter(|it| it.code == codes::TYPED_HOLE);
    let edits: Vec<_> =
        holes.map(|it| Edit { place: it.place, text: "(assert false)".to_owned() }).collect();
    apply_edits(text, &edits)
}

/// What `ocamlc` finds wrong with an implementation and its interface.
fn compile(implementation: &str, interface: Option<&str>) -> anyhow::Result<Option<String>> {
    let folder = tempfile::tempdir()?;
    let mut ocamlc = Command::new("ocamlc");
    ocamlc.current_dir(folder.path()).args(["-w", "-a", "-c"]);
    // With an interface, a type that stays weak is no error.
    for (name, text) in
        [("program.mli", interface.unwrap_or_default()), ("program.ml", implementation)]
    {
        std::fs::write(folder.path().join(name), text)?;
        ocamlc.arg(name);
    }
    let output = ocamlc.output().context("cannot run `ocamlc`")?;
    Ok((!output.status.success()).then(|| String::from_utf8_lossy(&output.stderr).into_owned()))
}

fn print_change(program: &Program, applied: &Application) {
    println!("{}", applied.title);
    for (sign, text, other) in
        [('-', &program.text, &applied.text), ('+', &applied.text, &program.text)]
    {
        let changed = text.lines().filter(|line| other.lines().all(|it| it != *line));
        changed.for_each(|line| println!("  {sign} {line}"));
    }
}
