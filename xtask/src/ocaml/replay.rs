//! `cargo xtask ocaml-replay REPOSITORY...`: compares our verdict on each commit with dune's.
//!
//! Dune runs a project's own rules, so this is only for repositories that are trusted.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, anyhow, ensure};
use tempfile::TempDir;

use super::compiler::{Answer, ask};
use crate::existing;

/// How many lines of a refusal are shown.
const SHOWN_LINES: usize = 8;

#[derive(clap::Args)]
pub(crate) struct Options {
    /// Git repositories with a dune project at the top. They are cloned, and never changed
    #[arg(required = true, value_name = "REPOSITORY")]
    repositories: Vec<PathBuf>,
    /// Replay with this `surmise` rather than a debug build of the working tree
    #[arg(long, value_name = "PATH")]
    binary: Option<PathBuf>,
    /// Take only the commits that Git lists for this range, such as `v1..v2` or `abc123^!`
    #[arg(long, default_value = "HEAD", value_name = "RANGE")]
    commits: String,
}

pub(crate) fn run(options: &Options) -> anyhow::Result<()> {
    let binary = match &options.binary {
        Some(path) => existing(path)?,
        None => surmise_tests::build_binary("test"),
    };
    let mut rows = Vec::new();
    let mut disagreements = 0;
    for repository in &options.repositories {
        let tally = replay(&Checkout::of(repository)?, &binary, &options.commits)?;
        let Tally { both_accept, both_refuse, missed, false_alarms, skipped } = tally;
        disagreements += missed + false_alarms;
        let name = repository.display();
        rows.push(format!(
            "{both_accept:6} {both_refuse:6} {missed:6} {false_alarms:6} {skipped:7}  {name}"
        ));
    }
    println!("\naccept refuse missed  false skipped\n{}", rows.join("\n"));
    ensure!(disagreements == 0, "the verdicts differ on {disagreements} commits");
    Ok(())
}

/// Numbers of commits.
#[derive(Default)]
struct Tally {
    both_accept: usize,
    both_refuse: usize,
    /// Only dune refuses them.
    missed: usize,
    /// Only we refuse them.
    false_alarms: usize,
    /// They have no dune project, or the same sources and build files as an earlier commit.
    skipped: usize,
}

fn replay(checkout: &Checkout, binary: &Path, range: &str) -> anyhow::Result<Tally> {
    let mut tally = Tally::default();
    let mut seen = HashSet::new();
    // It is outside the clone, since some repositories have committed their `_build`.
    let built = tempfile::Builder::new().prefix("replay-build").tempdir()?;
    for commit in checkout.git(&["rev-list", "--reverse", "--abbrev-commit", range, "--"])?.lines()
    {
        checkout.turn_to(commit)?;
        if !checkout.path().join("dune-project").is_file() || !seen.insert(checkout.fingerprint()?)
        {
            tally.skipped += 1;
            continue;
        }
        // Ours comes first, since a build can add files.
        let ours = check(binary, checkout.path())?;
        let mut dune = Command::new("dune");
        dune.args(["build", "@check", "--root", ".", "--build-dir"]).arg(built.path());
        let theirs = ask(dune.current_dir(checkout.path()))?;
        match (ours, theirs) {
            (Ok(_), Ok(_)) => tally.both_accept += 1,
            (Err(_), Err(_)) => tally.both_refuse += 1,
            (Ok(_), Err(refusal)) => {
                tally.missed += 1;
                show(commit, "only dune refuses it", &refusal);
            }
            (Err(refusal), Ok(_)) => {
                tally.false_alarms += 1;
                show(commit, "only Surmise refuses it", &refusal);
            }
        }
    }
    Ok(tally)
}

fn show(commit: &str, verdict: &str, refusal: &str) {
    println!("{commit}: {verdict}");
    // Dune prints the warnings that it lets pass too, each with some lines above it.
    let lines: Vec<&str> = refusal.lines().collect();
    let error = lines.iter().position(|it| it.starts_with("Error")).unwrap_or(0);
    let start = lines[..error].iter().rposition(|it| it.starts_with("File ")).unwrap_or(error);
    let shown = lines[start..error].iter().take(2).chain(lines[error..].iter().take(SHOWN_LINES));
    shown.for_each(|line| println!("    {line}"));
}

/// Our verdict, in the one format that spends no time on fixes.
fn check(binary: &Path, folder: &Path) -> anyhow::Result<Answer> {
    let mut command = Command::new(binary);
    command.args(["check", "--fail-on", "build", "--format", "github", "."]).current_dir(folder);
    let output = command.output().with_context(|| format!("cannot run {}", binary.display()))?;
    let mut refusal = String::from_utf8_lossy(&output.stderr).into_owned();
    let printed = String::from_utf8_lossy(&output.stdout);
    let faults =
        printed.lines().filter(|it| it.starts_with("::error") || it.contains("stops the build"));
    refusal.extend(faults.filter_map(|it| Some(format!("{}\n", it.splitn(3, "::").nth(2)?))));
    Ok(if output.status.success() { Ok(String::new()) } else { Err(refusal) })
}

/// A temporary clone.
struct Checkout(TempDir);

impl Checkout {
    fn of(repository: &Path) -> anyhow::Result<Checkout> {
        let checkout = Checkout(tempfile::Builder::new().prefix("replay").tempdir()?);
        let source = existing(repository)?;
        checkout.git(&["clone", "--quiet", "--", &source.to_string_lossy(), "."])?;
        Ok(checkout)
    }

    fn path(&self) -> &Path {
        self.0.path()
    }

    fn git(&self, arguments: &[&str]) -> anyhow::Result<String> {
        let answer = ask(Command::new("git").args(arguments).current_dir(self.path()))?;
        answer.map_err(|cause| anyhow!("git {}: {cause}", arguments.join(" ")))
    }

    fn turn_to(&self, commit: &str) -> anyhow::Result<()> {
        self.git(&["checkout", "--quiet", "--force", commit])?;
        self.git(&["clean", "--quiet", "--force", "-dx"]).map(drop)
    }

    /// A text that two commits share if their sources and build files are equal.
    fn fingerprint(&self) -> anyhow::Result<String> {
        self.git(&[
            "ls-files",
            "--stage",
            "--",
            "*.ml",
            "*.ml?",
            "*dune*",
            "*.opam",
            ":(exclude)_build",
        ])
    }
}
