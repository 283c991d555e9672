//! What the compiler says of a project. It is kept in `target/`, under a hash of all that it rests on.

use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::process::Command;

use serde::{Deserialize, Serialize};
use surmise_tests::project_root;

use super::build::Build;
use super::slips::{self, Slip, Sowing};
use super::sources::Sources;
use crate::ocaml::compiler::ask;

/// A change to how the answers are found outdates them.
const METHOD: [&str; 2] = [include_str!("build.rs"), include_str!("slips.rs")];

#[derive(Deserialize, Serialize)]
pub(super) struct AcceptedFile {
    pub(super) path: String,
    /// What `ocamlc -i` prints for an implementation.
    pub(super) interface: String,
    pub(super) wrapper: Option<String>,
}

pub(super) struct Answers {
    pub(super) files: Vec<AcceptedFile>,
    pub(super) slips: Vec<Slip>,
}

impl Answers {
    pub(super) fn of(sources: &Sources, sowing: Sowing) -> anyhow::Result<Answers> {
        let mut hasher = DefaultHasher::new();
        (sources, METHOD, ask(Command::new("ocamlc").arg("-version"))?).hash(&mut hasher);
        let folder = project_root().join(format!("target/ocaml-projects/{:016x}", hasher.finish()));
        let files_path = folder.join("files.json");
        let slips_path =
            folder.join(format!("slips-{}-{}-{}.json", sowing.seed, sowing.slips, sowing.actions));

        let files = fs::read(&files_path).ok().and_then(|it| serde_json::from_slice(&it).ok());
        let slips = fs::read(&slips_path).ok().and_then(|it| serde_json::from_slice(&it).ok());
        let files = match (files, slips.or((sowing.slips + sowing.actions == 0).then(Vec::new))) {
            (Some(files), Some(slips)) => return Ok(Answers { files, slips }),
            (files, _) => files,
        };
        let build = Build::new(sources)?;
        let files = files.map_or_else(|| accepted_files(&build), Ok)?;
        let slips = slips::plant(sources, &build, sowing)?;
        fs::create_dir_all(&folder)?;
        fs::write(files_path, serde_json::to_vec(&files)?)?;
        fs::write(slips_path, serde_json::to_vec(&slips)?)?;
        Ok(Answers { files, slips })
    }
}

fn accepted_files(build: &Build) -> anyhow::Result<Vec<AcceptedFile>> {
    let mut files = Vec::new();
    for (path, unit) in &build.units {
        let interface = match path.ends_with(".ml") {
            true => build.interface(unit)?.map_err(anyhow::Error::msg)?,
            false => String::new(),
        };
        files.push(AcceptedFile { path: path.clone(), interface, wrapper: unit.wrapper() });
    }
    let generator = |path: &String| AcceptedFile {
        path: path.clone(),
        interface: String::new(),
        wrapper: None,
    };
    files.extend(build.generators.keys().map(generator));
    Ok(files)
}
