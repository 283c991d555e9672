//! Fuzzing a folder on disk: its files are changed one at a time, as under an editor.

use std::collections::HashSet;
use std::fmt::Write;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::{Duration, Instant};

use clap::ValueEnum;
use fastrand::Rng;
use surmise_ide::Language;
use surmise_tests::folders::{Folder, Session, Step};
use surmise_tests::programs::{ProjectFile, pages, projects_in_page};
use surmise_tests::project_root;

use super::{MAX_FINDINGS, MAX_INPUT_BYTES, Options, STALL, Target, descriptions};

const STEPS_PER_SESSION: usize = 30;

pub(super) fn fuzz(target: Target, options: &Options) -> anyhow::Result<usize> {
    let name = target.to_possible_value().map(|it| it.get_name().to_owned()).unwrap_or_default();
    let saved = project_root().join("target/fuzz");
    std::fs::create_dir_all(&saved)?;
    let projects = seeds(target);
    let donors: Vec<&ProjectFile> = projects.iter().flatten().collect();
    let mut random = Rng::with_seed(options.seed);
    let mut seen_codes = HashSet::new();
    let mut steps = 0;
    let mut findings = 0;
    let deadline = Instant::now() + Duration::from_secs(options.seconds);

    while Instant::now() < deadline && findings < MAX_FINDINGS {
        let files = &projects[random.usize(..projects.len())];
        let folder = Folder::with(files);
        let mut session = Session::new(&folder);
        let mut texts: Vec<String> = files.iter().map(|it| it.program.text.clone()).collect();
        let mut history = format!("From {}\n", files[0].program.origin);
        for count in 0..STEPS_PER_SESSION {
            let (index, step) = match count {
                0 => opening(&mut random, files),
                _ => next_step(&mut random, target, files, &texts, &donors),
            };
            if let Step::Edit(text) | Step::Write(text) = &step {
                if text.len() > MAX_INPUT_BYTES {
                    break;
                }
                texts[index].clone_from(text);
            }
            writeln!(history, "{}: {step:?}", files[index].path.display())?;
            // A hang or a stack overflow never returns here, so the steps are saved first.
            std::fs::write(saved.join(format!("current-{name}.txt")), &history)?;
            steps += 1;
            let started = Instant::now();
            let outcome = catch_unwind(AssertUnwindSafe(|| {
                session.take(&files[index].path, &step);
                session.assert_equals_a_fresh_one(random.u64(..));
                exercise_across_files(&session, &mut random);
                let diagnostics = session.analyses().flat_map(|it| it.diagnostics());
                seen_codes.extend(diagnostics.map(|it| it.code));
            }));
            if outcome.is_err() || started.elapsed() > STALL {
                findings += 1;
                let path = saved.join(format!("finding-{name}-{}-{findings}.txt", options.seed));
                std::fs::write(&path, &history)?;
                println!(
                    "{}: {}",
                    if outcome.is_err() { "panic" } else { "stall" },
                    path.display()
                );
                break;
            }
        }
    }
    println!("{name}: {steps} steps, {} codes, {findings} findings", seen_codes.len());
    Ok(findings)
}

fn seeds(target: Target) -> Vec<Vec<ProjectFile>> {
    let mut projects: Vec<_> = pages().iter().flat_map(|it| projects_in_page(it)).collect();
    projects.retain(|files| files.iter().any(is_own_source));
    projects.retain(|files| files.iter().any(|it| is_mutated(target, it)));
    projects
}

fn is_installed(file: &ProjectFile) -> bool {
    file.path.starts_with(surmise_tests::folders::LIBRARY_FOLDER)
}

fn is_own_source(file: &ProjectFile) -> bool {
    Language::from_path(&file.path).is_some() && !is_installed(file)
}

fn is_mutated(target: Target, file: &ProjectFile) -> bool {
    match target {
        Target::Dune => descriptions::is_description(&file.path) && !is_installed(file),
        Target::Libraries => is_installed(file),
        Target::Languages | Target::Generators | Target::Projects => true,
    }
}

/// The index of a file that is wanted. There is one in each seed.
fn choose(
    random: &mut Rng,
    files: &[ProjectFile],
    is_wanted: impl Fn(&ProjectFile) -> bool,
) -> usize {
    let wanted: Vec<usize> = (0..files.len()).filter(|&it| is_wanted(&files[it])).collect();
    random.choice(wanted).unwrap_or_default()
}

fn opening(random: &mut Rng, files: &[ProjectFile]) -> (usize, Step) {
    let index = choose(random, files, is_own_source);
    (index, Step::Edit(files[index].program.text.clone()))
}

fn next_step(
    random: &mut Rng,
    target: Target,
    files: &[ProjectFile],
    texts: &[String],
    donors: &[&ProjectFile],
) -> (usize, Step) {
    if random.u8(..8) == 0 {
        return opening(random, files);
    }
    let index = choose(random, files, |it| is_mutated(target, it));
    let file = &files[index];
    let is_description = descriptions::is_description(&file.path);
    let alike = donors.iter().filter(|it| descriptions::is_description(&it.path) == is_description);
    let donor = *random.choice(alike.collect::<Vec<_>>()).unwrap_or(&file);
    let step = match is_description && random.u8(..6) > 0 {
        true => Step::Write(descriptions::mutated(random, &texts[index], &donor.program.text)),
        false => Step::random(random, file, &texts[index], donor),
    };
    (index, step)
}

fn exercise_across_files(session: &Session<'_>, random: &mut Rng) {
    for analysis in session.analyses() {
        let offset = random.choice(analysis.tokens()).unwrap_or_default().start();
        let _ = (analysis.occurrences_in_project(offset), analysis.explain_in_project(offset));
        if random.u8(..8) == 0 {
            let _ = analysis.rename_in_project(offset, "renamed");
        }
    }
}
