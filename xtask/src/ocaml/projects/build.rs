//! Compiling a copy of a project, and then single modules of it again.

use std::collections::BTreeMap;
use std::fs;
use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, anyhow};
use tempfile::TempDir;

use super::sources::{Sources, file_name, module_name};
use crate::ocaml::compiler::{Answer, QUIET, ask};

/// Where a plain folder's compiled files go. The compiler looks in the current folder before any
/// other, so they would hide a changed interface there.
const OBJECTS: &str = "_objects";

/// Where a changed module is compiled.
const SCRATCH: &str = "_scratch";

/// How one file was compiled.
pub(super) struct Unit {
    /// The file that the compiler read, which a preprocessor may have written.
    input: String,
    output: String,
    flags: Vec<String>,
}

impl Unit {
    /// Dune calls the module `Card` of the library `game` `game__Card`.
    pub(super) fn wrapper(&self) -> Option<String> {
        let opened = self.flags.iter().skip_while(|it| *it != "-open").nth(1)?;
        let library = opened.trim_end_matches("__");
        let own = module_name(&self.output);
        (own == library || own.starts_with(&format!("{library}__"))).then(|| library.to_owned())
    }
}

pub(super) struct Build<'a> {
    sources: &'a Sources,
    copy: TempDir,
    /// The folder that the compiler runs in.
    context: PathBuf,
    /// The files that the compiler accepts.
    pub(super) units: BTreeMap<String, Unit>,
    /// The lexers and grammars whose code it accepts, each with the file that it compiles that to.
    pub(super) generators: BTreeMap<String, String>,
}

impl<'a> Build<'a> {
    pub(super) fn new(sources: &'a Sources) -> anyhow::Result<Build<'a>> {
        let copy = sources.temporary_copy()?;
        let context = copy.path().to_owned();
        let mut build =
            Build { sources, copy, context, units: BTreeMap::new(), generators: BTreeMap::new() };
        if sources.paths().any(|it| file_name(it) == "dune") {
            build.with_dune()?;
        } else {
            build.in_dependency_order()?;
        }
        Ok(build)
    }

    fn in_dependency_order(&mut self) -> anyhow::Result<()> {
        let is_source =
            |it: &&str| !it.contains('/') && (it.ends_with(".ml") || it.ends_with(".mli"));
        let mut pending: Vec<_> =
            self.sources.paths().filter(is_source).map(str::to_owned).collect();
        let mut ocamldep = Command::new("ocamldep");
        if let Ok(sorted) = ask(ocamldep.arg("-sort").args(&pending).current_dir(&self.context))? {
            pending = sorted.split_whitespace().map(str::to_owned).collect();
        }
        fs::create_dir(self.context.join(OBJECTS))?;
        // `ocamldep` gives no order if one file has a syntax error, so the refused are tried again.
        loop {
            let accepted = self.units.len();
            for path in &pending {
                let extension = if path.ends_with(".mli") { "cmi" } else { "cmo" };
                let unit = Unit {
                    input: path.clone(),
                    output: format!("{OBJECTS}/{}.{extension}", module_name(path)),
                    flags: ["-I", OBJECTS, "-I", "+threads"].map(str::to_owned).to_vec(),
                };
                let mut command = self.compiler(&unit.flags);
                if ask(command.args(["-stop-after", "typing", "-o", &unit.output, "-c", path]))?
                    .is_ok()
                {
                    self.units.insert(path.clone(), unit);
                }
            }
            pending.retain(|it| !self.units.contains_key(it));
            if self.units.len() == accepted {
                return Ok(());
            }
        }
    }

    fn with_dune(&mut self) -> anyhow::Result<()> {
        self.lower_dune_language()?;
        // A project may be accepted in part, so a failure matters only if nothing was compiled.
        let outcome = self.dune("@check")?;
        self.context = self.copy.path().join("_build/default");
        let log = fs::read_to_string(self.copy.path().join("_build/log")).unwrap_or_default();
        for unit in log.lines().filter_map(logged_unit) {
            let path = unit.input.replace(".pp.", ".");
            let generator = ["l", "y"]
                .map(|it| format!("{path}{it}"))
                .into_iter()
                .find(|it| self.sources.contains(it));
            if !self.context.join(&unit.output).is_file() {
                continue;
            }
            match generator {
                Some(generator) => _ = self.generators.insert(generator, unit.output),
                None if self.sources.contains(&path) => _ = self.units.insert(path, unit),
                None => {}
            }
        }
        match outcome {
            Err(error) if self.units.is_empty() => Err(anyhow!("dune says: {error}")),
            _ => Ok(()),
        }
    }

    fn dune(&self, target: &str) -> anyhow::Result<Answer> {
        let mut dune = Command::new("dune");
        dune.args(["build", target, "--root", ".", "--profile", "release"]);
        ask(dune.env("OCAMLPARAM", "_,w=-a").current_dir(&self.copy))
    }

    /// Dune refuses a project that names a later version, though few use what that adds.
    fn lower_dune_language(&self) -> anyhow::Result<()> {
        let numbers = |version: &str| -> Vec<u32> {
            version.trim().split('.').take(2).map_while(|it| it.parse().ok()).collect()
        };
        let installed = numbers(&ask(Command::new("dune").arg("--version"))?.unwrap_or_default());
        let [major, minor] = installed[..] else { return Ok(()) };
        for path in self.sources.paths().filter(|it| file_name(it) == "dune-project") {
            let text = self.sources.text(path);
            let declared = text.strip_prefix("(lang dune ").and_then(|it| it.split_once(')'));
            if let Some((_, rest)) = declared.filter(|(version, _)| numbers(version) > installed) {
                fs::write(
                    self.copy.path().join(path),
                    format!("(lang dune {major}.{minor}){rest}"),
                )?;
            }
        }
        Ok(())
    }

    fn compiler(&self, flags: &[String]) -> Command {
        let mut command = Command::new("ocamlc");
        command.args(flags).args(QUIET).current_dir(&self.context);
        command
    }

    pub(super) fn interface(&self, unit: &Unit) -> anyhow::Result<Answer> {
        ask(self.compiler(&unit.flags).args(["-o", &unit.output, "-i", &unit.input]))
    }

    /// Whether the compiler accepts all of the file's module, and reads it as it was written.
    pub(super) fn can_recompile(&self, path: &str) -> bool {
        let files = self.sources.module_files(path);
        files.iter().all(|it| self.units.get(it).is_some_and(|unit| unit.input == *it))
    }

    /// Compiles the file's module again, with this text for the file.
    pub(super) fn recompile(&self, path: &str, text: &str) -> anyhow::Result<Answer> {
        if let Some(output) = self.generators.get(path) {
            let build_with = |text| {
                fs::write(self.copy.path().join(path), text)?;
                self.dune(&format!("_build/default/{output}"))
            };
            let answer = build_with(text.as_bytes())?;
            // The files that need this module are compiled again against what it was.
            build_with(self.sources.bytes(path))?.map_err(anyhow::Error::msg)?;
            return Ok(answer);
        }
        let scratch = tempfile::Builder::new().prefix(SCRATCH).tempdir_in(&self.context)?;
        for file in self.sources.module_files(path) {
            let unit = self.units.get(&file).with_context(|| format!("{file} was not compiled"))?;
            let input = scratch.path().join(file_name(&file));
            fs::write(
                &input,
                if file == path { text.as_bytes() } else { self.sources.bytes(&file) },
            )?;
            let first = ["-I".to_owned(), scratch.path().display().to_string()];
            let mut command = self.compiler(&[&first, &unit.flags[..]].concat());
            command.args(["-stop-after", "typing", "-o"]);
            command.arg(scratch.path().join(file_name(&unit.output))).arg("-c").arg(input);
            if let Err(error) = ask(&mut command)? {
                return Ok(Err(error));
            }
        }
        Ok(Ok(String::new()))
    }
}

/// Reads `$ (cd _build/default && ocamlc FLAGS -o OUTPUT -c -impl INPUT)` from dune's log.
fn logged_unit(line: &str) -> Option<Unit> {
    let command = line.strip_prefix("$ (cd _build/default && ")?.strip_suffix(')')?;
    let words: Vec<_> = command.split(' ').map(|it| it.trim_matches('\'')).collect();
    let [program, flags @ .., "-o", output, "-c", "-impl" | "-intf", input] = &words[..] else {
        return None;
    };
    // These would write files that nothing reads, and mistake a changed `.ml` for an interface.
    let flags = flags.join(" ").replace("-bin-annot", "").replace("-intf-suffix .ml", "");
    file_name(program).starts_with("ocamlc").then(|| Unit {
        input: (*input).to_owned(),
        output: (*output).to_owned(),
        flags: flags.split_whitespace().map(str::to_owned).collect(),
    })
}

#[test]
fn a_unit_is_read_from_the_log() {
    let line = "$ (cd _build/default && /bin/ocamlc.opt -bin-annot -I objs -intf-suffix .ml \
        -open Game__ -o objs/game__Card.cmo -c -impl lib/card.ml)";
    let unit = logged_unit(line).unwrap();
    assert_eq!(unit.input, "lib/card.ml");
    assert_eq!(unit.flags, ["-I", "objs", "-open", "Game__"]);
    assert_eq!(unit.wrapper().as_deref(), Some("Game"));
}
