//! Development commands: `cargo xtask --help`.

mod assists;
mod bench;
mod completion;
mod conformance;
mod dist;
mod fuzz;
mod nearness;
mod ocaml;
mod outputs;
mod printed;
mod recovery;
mod repairs;
mod slips;
mod test_editors;
mod test_platforms;

use std::path::{Path, PathBuf};

use anyhow::Context;
use clap::Parser;
use surmise_ide::Language;

#[derive(Parser)]
#[command(name = "cargo xtask")]
enum Task {
    /// Apply assists at random places of valid programs, write their interfaces, and check the results
    Assists(assists::Options),
    /// Time the release binary beside `ocamlc` and `ty`, and on real projects beside another build
    Bench(bench::Options),
    /// Measure how often completion puts the name that was meant first
    Completion(completion::Options),
    /// Score a corpus of labelled programs
    Conformance(conformance::Options),
    /// Build this platform's archive and VS Code extension, or every package, into `dist/`
    Dist(dist::Options),
    /// Mutate the test programs in search of a panic, a stall or a stale result
    Fuzz(fuzz::Options),
    /// Train the rankers of OCaml's repairs and of what to blame, and cross-validate them
    OcamlBlame(ocaml::blame::Options),
    /// Check the embedded OCaml library against ocamlc's
    OcamlLibrary(ocaml::library::Options),
    /// Compare verdicts and types with ocamlc's on mutated programs
    OcamlMutants(ocaml::mutants::Options),
    /// Score our verdicts on the expect tests of OCaml's compiler
    OcamlPhrases(ocaml::phrases::Options),
    /// Score OCaml folders and dune projects beside ocamlc
    OcamlProjects(ocaml::projects::Options),
    /// Compare our warnings with ocamlc's, by number and line
    OcamlWarnings(ocaml::warnings::Options),
    /// Compare our verdict with `dune build @check` on each commit of a Git repository
    OcamlReplay(ocaml::replay::Options),
    /// Record what `check` and `types` print for some folders, or compare a build with the record
    Outputs(outputs::Options),
    /// Build the playground into `dist/playground`, and serve it
    Playground(dist::playground::Options),
    /// Measure the harm that deleting a token, or retyping a line, does to the rest of a program
    Recovery(recovery::Options),
    /// Score the repairs that are offered for faulty programs, and for slips planted in valid ones
    Repairs(repairs::Options),
    /// Test the extension in VS Code, the plugin in Neovim and the playground, installing what that needs
    TestEditors(test_editors::Options),
    /// Try the packages, and run the end-to-end tests on Windows under Wine and on arm64 under QEMU
    TestPlatforms(test_platforms::Options),
}

fn main() -> anyhow::Result<()> {
    surmise_ide::with_deep_stack(|| match Task::parse() {
        Task::Assists(options) => assists::run(&options),
        Task::Bench(options) => bench::run(&options),
        Task::Completion(options) => completion::run(&options),
        Task::Conformance(options) => conformance::run(&options),
        Task::Dist(options) => dist::run(&options),
        Task::Fuzz(options) => fuzz::run(&options),
        Task::OcamlBlame(options) => ocaml::blame::run(&options),
        Task::OcamlLibrary(options) => ocaml::library::run(&options),
        Task::OcamlMutants(options) => ocaml::mutants::run(&options),
        Task::OcamlPhrases(options) => ocaml::phrases::run(&options),
        Task::OcamlProjects(options) => ocaml::projects::run(&options),
        Task::OcamlWarnings(options) => ocaml::warnings::run(&options),
        Task::OcamlReplay(options) => ocaml::replay::run(&options),
        Task::Outputs(options) => outputs::run(&options),
        Task::Playground(options) => dist::playground::run(&options),
        Task::Recovery(options) => recovery::run(&options),
        Task::Repairs(options) => repairs::run(&options),
        Task::TestEditors(options) => test_editors::run(&options),
        Task::TestPlatforms(options) => test_platforms::run(&options),
    })?
}

/// The languages that a command works on.
#[derive(clap::Args)]
struct Languages {
    /// Only this language
    #[arg(long, value_name = "ID", value_parser = |id: &str| Language::from_id(id).ok_or("no such language"))]
    language: Option<Language>,
}

impl Languages {
    fn iter(&self) -> impl Iterator<Item = Language> {
        Language::all().filter(|&it| self.language.is_none_or(|only| only == it))
    }
}

/// The full path of a file or folder that the user named.
fn existing(path: &Path) -> anyhow::Result<PathBuf> {
    path.canonicalize().with_context(|| format!("cannot open {}", path.display()))
}

fn percent(part: usize, whole: usize) -> f64 {
    100.0 * part as f64 / whole.max(1) as f64
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A release's `xtask.txt` has a call a line, without the leading `cargo xtask`.
    #[test]
    fn the_calls_of_earlier_releases_are_still_accepted() {
        let releases =
            surmise_tests::project_root().join("tests/compatibility").read_dir().unwrap();
        let records = releases.map(|it| it.unwrap().path().join("xtask.txt"));
        let calls: String = records.flat_map(std::fs::read_to_string).collect();
        assert!(!calls.is_empty());
        for call in calls.lines() {
            if let Err(error) = Task::try_parse_from(["xtask"].into_iter().chain(call.split(' '))) {
                panic!("{call}: {error}");
            }
        }
    }
}
