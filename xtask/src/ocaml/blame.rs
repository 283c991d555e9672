//! `cargo xtask ocaml-blame DIR`: trains the three models of OCaml's ranker, and cross-validates them.
//!
//! `examples` turns faulty programs into choices with the right answers marked, `models` fits the
//! weights with the optimiser in `learn`, and `validation` prints the held-out figures.

mod distance;
mod examples;
mod learn;
mod models;
mod validation;

use std::collections::BTreeMap;
use std::path::PathBuf;

use surmise_tests::project_root;

use self::examples::Source;
use self::models::Models;
use crate::slips;

const SLIPS_PER_PROGRAM: usize = 12;
const REWRITES_PER_PROGRAM: usize = 4;

/// Weights may differ by this much from one machine's arithmetic to another's.
const TOLERANCE: f64 = 0.015;

#[derive(clap::Args)]
pub(crate) struct Options {
    /// A corpus, in whose valid programs slips are planted
    corpus: PathBuf,
    /// The students' programs, each with its fix [default: DIR/../repairs/students.jsonl]
    #[arg(long, value_name = "FILE")]
    students: Option<PathBuf>,
    /// Rewrite the weights instead of checking them
    #[arg(long)]
    write: bool,
    /// Leave out the cross-validation, which needs `ocamlc`
    #[arg(long)]
    weights_only: bool,
}

pub(crate) fn run(options: &Options) -> anyhow::Result<()> {
    let students = options
        .students
        .clone()
        .unwrap_or_else(|| options.corpus.join("../repairs/students.jsonl"));
    let students = slips::read(&students)?;
    let ocaml = super::analyse("").language();
    let planted = slips::plant(&options.corpus, ocaml, SLIPS_PER_PROGRAM, 0)?;
    let rewrites = slips::plant_rewrites(&options.corpus, REWRITES_PER_PROGRAM, 0)?;
    let sources =
        [(&students, Source::Student), (&planted, Source::Slip), (&rewrites, Source::Rewrite)];
    let mistakes: Vec<_> =
        sources.iter().flat_map(|&(all, source)| all.iter().map(move |it| (it, source))).collect();
    let (mut examples, words) = examples::of_all(&mistakes)?;
    examples.retain(|it| !it.is_syntax_error);

    let models = Models::train(&examples.iter().collect::<Vec<_>>(), &words);
    if !options.weights_only {
        validation::report(&examples, &words, &models)?;
    }
    let folder = project_root().join("crates/ocaml/src/blame");
    for (name, text) in [
        ("repairs.txt", &models.fixes),
        ("places.txt", &models.suspects),
        ("confidence.txt", &models.confidence),
    ] {
        let path = folder.join(name);
        match options.write {
            true => std::fs::write(path, text)?,
            false => anyhow::ensure!(
                agree(&std::fs::read_to_string(path)?, text),
                "the weights in {name} differ; `--write` replaces them"
            ),
        }
    }
    Ok(())
}

/// Whether two weight files give each feature the same weight, within the [`TOLERANCE`].
fn agree(committed: &str, trained: &str) -> bool {
    let mut differences = BTreeMap::<&str, f64>::new();
    for (text, sign) in [(committed, 1.0), (trained, -1.0)] {
        for (weight, name) in text.lines().filter_map(|it| it.split_once(' ')) {
            *differences.entry(name).or_default() += sign * weight.parse().unwrap_or(f64::NAN);
        }
    }
    differences.values().all(|it| it.abs() <= TOLERANCE)
}
