//! Real projects, taken from folders: a cold `check`, and an editor's work on their largest files.
//!
//! A machine's speed drifts, so a baseline is never timed in a run of its own. Each timing of the
//! binary is paired with one of the baseline, and the two take turns to go first. If Merlin is
//! installed, it and dune are timed too.

mod choice;
mod merlin;
mod samples;
mod scratch;

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::ensure;

use self::choice::EditedFile;
use self::merlin::Merlin;
use self::samples::{Measure, Samples, Timings};
use self::scratch::Scratch;
use super::check;
use super::edits::Edit;
use super::session::Session;
use super::timing::time_ms;
use crate::existing;

/// Timings in a round, of work that starts a process and of work in a running server.
const COLD_RUNS: usize = 4;
const WARM_RUNS: usize = 10;
const MERLIN_RUNS: usize = 3;

#[derive(clap::Args)]
#[group(id = "real_options")]
pub(super) struct Options {
    /// Time these projects too: a cold `check` of each, and editing its largest files
    #[arg(long = "real", value_name = "DIR", num_args = 1..)]
    folders: Vec<PathBuf>,
    /// Time only the projects of `--real`, which needs no peers. If `ocamlmerlin` is on PATH, it
    /// is timed beside them, and dune builds a copy of each
    #[arg(long, requires = "folders")]
    pub(super) real_only: bool,
    /// Time this build on the projects too, in turns with the binary, and print the ratios
    #[arg(long, value_name = "PATH", requires = "folders")]
    baseline: Option<PathBuf>,
    /// Edit this many files of each project: the largest that have no error, and have a whole
    /// number whose quoting makes an error with a fix
    #[arg(long, value_name = "N", default_value_t = 1, requires = "folders")]
    files: usize,
}

/// Measures the projects and returns their tables, or `None` if no project is given.
pub(super) fn run(options: &Options, binary: &Path, rounds: u8) -> anyhow::Result<Option<String>> {
    if options.folders.is_empty() {
        return Ok(None);
    }
    let mut binaries = vec![binary.to_owned()];
    binaries.extend(options.baseline.as_deref().map(existing).transpose()?);
    let has_peers = merlin::is_installed();
    let mut timings = Timings::default();
    for folder in &options.folders {
        let folder = existing(folder)?;
        eprintln!("timing {}", folder.display());
        let files = choice::largest_editable(&folder, &binaries, options.files)?;
        if files.len() < options.files {
            eprintln!("only {} of its files can be edited", files.len());
        }
        let project = folder.file_name().unwrap_or_default().to_string_lossy();
        let runs = usize::from(rounds) * COLD_RUNS;
        let mut clean = time_commands(binaries.iter().map(|it| check(it, &folder)), runs)?;
        let scratch = Scratch::of(&folder)?;
        clean.peer.extend(has_peers.then(|| scratch.build_ms()).flatten());
        timings.add(&project, Measure::ColdCheck, clean);
        let title = format!("{project}, with {} strings for numbers", scratch.plant_mistakes()?);
        timings.add(&title, Measure::FaultyCheck, faulty_check(&scratch, &binaries, runs)?);
        for file in &files {
            let title = format!("{project}: {}", file.title);
            let mut editing = Editing::default();
            let subject = &file.subjects[0];
            let is_compared = has_peers && Merlin::new(subject)?.understands()?;
            for _ in 0..rounds {
                editing.time_binaries(file);
                if is_compared {
                    editing.time_merlin(file)?;
                }
            }
            editing.add_to(&mut timings, &title);
        }
    }
    Ok(Some(timings.tables()))
}

fn time_commands(commands: impl Iterator<Item = Command>, runs: usize) -> anyhow::Result<Samples> {
    let mut commands: Vec<_> = commands.collect();
    // This first run also brings the files into the system's cache. A real project may have errors.
    for command in &mut commands {
        let status = command.stdout(Stdio::null()).stderr(Stdio::null()).status()?;
        ensure!(matches!(status.code(), Some(0..=2)), "{command:?} ended with {status}");
    }
    let mut samples = Samples::default();
    samples.take(runs, &mut commands, |command| time_ms(|| drop(command.status())));
    Ok(samples)
}

/// The peer here is `types`, which reports the same errors and looks for no fixes.
fn faulty_check(scratch: &Scratch, binaries: &[PathBuf], runs: usize) -> anyhow::Result<Samples> {
    let mut samples = time_commands(binaries.iter().map(|it| check(it, scratch.path())), runs)?;
    let mut types = Command::new(&binaries[0]);
    types.arg("types").arg(scratch.path());
    samples.peer = time_commands([types].into_iter(), runs)?.binary;
    Ok(samples)
}

/// The timings of an editor's work on one file.
#[derive(Default)]
struct Editing {
    opening: Samples,
    edit: Samples,
    mistake: Samples,
    hover: Samples,
    completion: Samples,
    first_fixes: Samples,
    fixes: Samples,
}

/// The edit that writes the first letter of a name in the place of the number.
fn first_letter(file: &EditedFile) -> Edit {
    Edit::faulty(file.subjects[0].mistake.site.clone(), "l")
}

impl Editing {
    fn time_binaries(&mut self, file: &EditedFile) {
        self.opening.take(COLD_RUNS, &mut Vec::from_iter(&file.subjects), |subject| {
            let mut session = Session::before_opening(subject);
            time_ms(|| session.open())
        });
        // A process can be lucky in its layout of memory, so each round has new servers.
        let mut sessions: Vec<_> = file.subjects.iter().map(Session::start).collect();
        self.edit.take(WARM_RUNS, &mut sessions, |it| it.doing_ms(&file.harmless_edit));
        self.mistake.take(WARM_RUNS, &mut sessions, |it| it.doing_ms(&it.subject.mistake));
        self.hover.take(WARM_RUNS, &mut sessions, Session::hover_ms);
        self.completion.take(WARM_RUNS, &mut sessions, |it| it.completion_ms(&first_letter(file)));
        self.first_fixes.take(1, &mut sessions, Session::fixes_ms);
        self.fixes.take(WARM_RUNS, &mut sessions, Session::fixes_ms);
    }

    fn time_merlin(&mut self, file: &EditedFile) -> anyhow::Result<()> {
        let subject = &file.subjects[0];
        for _ in 0..MERLIN_RUNS {
            let merlin = Merlin::new(subject)?;
            self.opening.peer.push(merlin.errors_ms()?);
            self.edit.peer.push(merlin.doing_ms(&file.harmless_edit)?);
            self.mistake.peer.push(merlin.doing_ms(&subject.mistake)?);
            self.hover.peer.push(merlin.hover_ms()?);
            self.completion.peer.push(merlin.completion_ms(&first_letter(file))?);
        }
        // Merlin has no fixes, so those are held against its opening of the file.
        self.first_fixes.peer.clone_from(&self.opening.peer);
        self.fixes.peer.clone_from(&self.opening.peer);
        Ok(())
    }

    fn add_to(self, timings: &mut Timings, title: &str) {
        timings.add(title, Measure::Opening, self.opening);
        timings.add(title, Measure::Edit, self.edit);
        timings.add(title, Measure::Mistake, self.mistake);
        timings.add(title, Measure::Hover, self.hover);
        timings.add(title, Measure::Completion, self.completion);
        timings.add(title, Measure::FirstFixes, self.first_fixes);
        timings.add(title, Measure::Fixes, self.fixes);
    }
}
