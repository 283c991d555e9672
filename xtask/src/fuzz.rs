//! `cargo xtask fuzz`: mutation fuzzing of a parser, its checker and every request, on stable Rust.
//!
//! An input joins the pool when it draws a kind of message that has not been seen, which stands in
//! for coverage.

mod descriptions;
mod projects;

use std::collections::HashSet;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::time::{Duration, Instant};

use fastrand::Rng;
use surmise_ide::Analysis;
use surmise_tests::mutation::random_edit;
use surmise_tests::programs::{self, Program};
use surmise_tests::{project_root, requests};

use crate::Languages;

const EDITS_PER_INPUT: usize = 12;
const MAX_INPUT_BYTES: usize = 8_000;
/// A build with debug assertions takes seconds just to use up a solver's budget.
const STALL: Duration = Duration::from_secs(if cfg!(debug_assertions) { 20 } else { 2 });
const MAX_FINDINGS: usize = 10;

#[derive(clap::Args)]
pub(crate) struct Options {
    #[command(flatten)]
    languages: Languages,
    /// Only this kind of input
    #[arg(long, value_enum)]
    target: Option<Target>,
    /// How long to run for each language and each other target
    #[arg(long, default_value_t = 600)]
    seconds: u64,
    #[arg(long, default_value_t = 1)]
    seed: u64,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Target {
    /// Programs of one file
    Languages,
    /// OCaml's lexers and grammars
    Generators,
    /// Edits across the files of a project
    Projects,
    /// `dune` files
    Dune,
    /// Installed libraries: `META`, `dune-package` and interfaces
    Libraries,
}

pub(crate) fn run(options: &Options) -> anyhow::Result<()> {
    let only = options.target.or(options.languages.language.map(|_| Target::Languages));
    let is_wanted = |target| only.is_none_or(|it| it == target);
    let mut findings = 0;
    for language in options.languages.iter().filter(|_| is_wanted(Target::Languages)) {
        findings += fuzz(language.id(), programs::all(language), options)?;
    }
    if is_wanted(Target::Generators) {
        findings += fuzz("generators", programs::generators(), options)?;
    }
    for target in [Target::Projects, Target::Dune, Target::Libraries] {
        if is_wanted(target) {
            findings += projects::fuzz(target, options)?;
        }
    }
    anyhow::ensure!(findings == 0, "{findings} findings; make each a test");
    Ok(())
}

/// Mutates the programs of a `pool`, and returns how many findings that gave.
fn fuzz(title: &str, mut pool: Vec<Program>, options: &Options) -> anyhow::Result<usize> {
    let folder = project_root().join("target/fuzz");
    std::fs::create_dir_all(&folder)?;
    let mut random = Rng::with_seed(options.seed);
    let mut seen_messages = HashSet::new();
    let mut inputs = 0;
    let mut findings = 0;
    let deadline = Instant::now() + Duration::from_secs(options.seconds);

    while Instant::now() < deadline && findings < MAX_FINDINGS {
        let chosen = &pool[random.usize(..pool.len())];
        let program = chosen.with_text(&chosen.text);
        let extension = program.name.as_ref().and_then(|it| it.extension()?.to_str());
        let extension = extension.unwrap_or(program.language.extensions()[0]);
        let path = |name: &str| folder.join(format!("{name}.{extension}"));
        let donor = pool[random.usize(..pool.len())].analyse();
        let mut analysis = program.analyse();
        for _ in 0..random.usize(1..=EDITS_PER_INPUT) {
            let before = Arc::clone(analysis.text());
            let (range, with) = random_edit(&mut random, &analysis, &donor);
            let mut text = (*before).clone();
            text.replace(range, &with);
            if text.len() > MAX_INPUT_BYTES {
                break;
            }
            // A hang or a stack overflow never returns here, so the input is saved first.
            std::fs::write(path("current"), &*text)?;
            let text = Arc::new(text);
            let started = Instant::now();
            inputs += 1;
            let outcome = catch_unwind(AssertUnwindSafe(|| {
                analysis.set_text(Arc::clone(&text));
                exercise(&analysis, &program.analyse_text(&text), &mut random);
            }));
            if outcome.is_err() || started.elapsed() > STALL {
                findings += 1;
                let name = format!("finding-{}-{findings}", options.seed);
                std::fs::write(path(&format!("{name}-before")), &**before)?;
                std::fs::write(path(&name), &**text)?;
                let fault = if outcome.is_err() { "panic" } else { "stall" };
                println!("{fault} with {:?}: {}", program.settings, path(&name).display());
                break;
            }
            let messages = analysis.diagnostics().into_iter().map(|it| kind_of(&it.message));
            if messages.filter(|message| seen_messages.insert(message.clone())).count() > 0 {
                pool.push(program.with_text(&text));
            }
        }
    }
    let kinds = seen_messages.len();
    println!("{title}: {inputs} inputs, {kinds} kinds of message, {findings} findings");
    Ok(findings)
}

/// A message without the code that it quotes.
fn kind_of(message: &str) -> String {
    message.split('`').step_by(2).collect()
}

fn exercise(edited: &Analysis, fresh: &Analysis, random: &mut Rng) {
    let token = random.choice(edited.tokens()).unwrap_or_default();
    let offset = if random.bool() { token.start() } else { token.end() };
    let answers = |it: &Analysis| requests::whole_file(it) + &requests::at(it, offset);
    let edited_answers = answers(edited);
    let fresh_answers = answers(fresh);
    let difference = edited_answers.lines().zip(fresh_answers.lines()).find(|(a, b)| a != b);
    assert!(edited_answers == fresh_answers, "an edit left a stale result: {difference:#?}");
    if random.u8(..8) == 0 {
        let _ = edited.rename(offset, "renamed");
    }
}
