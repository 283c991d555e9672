//! `cargo xtask ocaml-projects DIR...`: scores real folders and dune projects beside `ocamlc`.

mod answers;
mod binary;
mod build;
mod score;
mod slips;
mod sources;

use std::path::{Path, PathBuf};

use anyhow::Context;

use self::answers::{AcceptedFile, Answers};
use self::binary::Binary;
use self::score::Score;
use self::slips::{Slip, Sowing};
use self::sources::Sources;
use super::interface::{Agreement, Compiled};

#[derive(clap::Args)]
pub(crate) struct Options {
    /// Folders of `.ml` and `.mli` files, or dune projects
    #[arg(required = true, value_name = "DIR")]
    projects: Vec<PathBuf>,
    /// Score this `surmise` rather than a debug build of the working tree
    #[arg(long, value_name = "PATH")]
    binary: Option<PathBuf>,
    #[command(flatten)]
    sowing: Sowing,
}

pub(crate) fn run(options: &Options) -> anyhow::Result<()> {
    let executable = match &options.binary {
        Some(path) => {
            path.canonicalize().with_context(|| format!("cannot open {}", path.display()))?
        }
        None => surmise_tests::build_binary("test"),
    };
    let mut total = Score::default();
    let mut rows = Vec::new();
    for folder in &options.projects {
        let sources = Sources::read(folder)?;
        let answers = Answers::of(&sources, options.sowing)
            .with_context(|| format!("cannot compile {}", folder.display()))?;
        let binary = Binary::new(&executable, &sources)?;
        let mut scorer = Scorer { folder, sources: &sources, binary, score: Score::default() };
        scorer.files(&answers.files)?;
        scorer.types(&answers.files)?;
        for slip in &answers.slips {
            scorer.slip(slip)?;
        }
        total.add(&scorer.score);
        rows.push(format!("{} {}", scorer.score.row(), folder.display()));
    }
    println!("\n{}\n{}\n", Score::HEADING, rows.join("\n"));
    total.conclude()
}

/// Scores one project, and prints each disagreement.
struct Scorer<'a> {
    folder: &'a Path,
    sources: &'a Sources,
    binary: Binary<'a>,
    score: Score,
}

impl Scorer<'_> {
    fn files(&mut self, files: &[AcceptedFile]) -> anyhow::Result<()> {
        let paths: Vec<_> = files.iter().map(|it| it.path.as_str()).collect();
        self.binary.check_originals(&paths)?;
        for path in paths {
            let shown = self.folder.join(path);
            let Some(diagnostics) = self.binary.original_diagnostics(path) else {
                println!("no answer: {}", shown.display());
                self.score.clean.count(false);
                self.score.with_false_error += 1;
                continue;
            };
            let faults: Vec<_> =
                diagnostics.iter().filter(|it| it.is_error() || it.is_unsupported()).collect();
            for fault in &faults {
                let label = if fault.is_error() { "false error" } else { "note" };
                println!("{label}: {}:{fault}", shown.display());
            }
            self.score.clean.count(faults.is_empty());
            self.score.with_false_error += usize::from(faults.iter().any(|it| it.is_error()));
        }
        Ok(())
    }

    fn types(&mut self, files: &[AcceptedFile]) -> anyhow::Result<()> {
        let implementations = || files.iter().filter(|it| it.path.ends_with(".ml"));
        let paths: Vec<_> = implementations().map(|it| it.path.as_str()).collect();
        let mut own = self.binary.types(&paths)?;
        for file in implementations() {
            let compiled = Compiled {
                source: &self.sources.text(&file.path),
                interface: &file.interface,
                wrapper: file.wrapper.as_deref(),
            };
            for comparison in compiled.compare(&own.remove(&file.path).unwrap_or_default()) {
                self.score.types.count(comparison.agreement == Agreement::Equal);
                self.score.wrong_types += usize::from(comparison.agreement == Agreement::Wrong);
                let label = match comparison.agreement {
                    Agreement::Equal => continue,
                    Agreement::Unknown => "unknown type",
                    Agreement::Wrong => "wrong type",
                };
                println!("{label}: {}: {comparison}", self.folder.join(&file.path).display());
            }
        }
        Ok(())
    }

    fn slip(&mut self, slip: &Slip) -> anyhow::Result<()> {
        let is_caught = self.binary.finds(slip)?;
        self.score.slips.entry(slip.kind).or_default().count(is_caught);
        if !is_caught {
            let change = slip.describe(&self.sources.text(&slip.path));
            println!("missed slip: {}:{change}", self.folder.join(&slip.path).display());
        }
        Ok(())
    }
}
