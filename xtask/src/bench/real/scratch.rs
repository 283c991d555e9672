//! A copy of a real project, which can be built afresh and then given mistakes.

use std::path::Path;
use std::process::Stdio;

use surmise_workspace::{read_source, source_files};
use tempfile::TempDir;

use super::choice::numbers_near_middle;
use crate::bench::peers;
use crate::bench::timing::run_ms;

/// One in so many of the files that have a whole number gets a mistake.
const FILES_PER_MISTAKE: usize = 3;

pub(super) struct Scratch {
    folder: TempDir,
}

impl Scratch {
    pub(super) fn of(project: &Path) -> anyhow::Result<Scratch> {
        let folder = tempfile::Builder::new().prefix("project").tempdir()?;
        copy_sources(project, folder.path())?;
        Ok(Scratch { folder })
    }

    pub(super) fn path(&self) -> &Path {
        self.folder.path()
    }

    /// The time of a first `dune build @check`, if that succeeds.
    pub(super) fn build_ms(&self) -> Option<f64> {
        run_ms(peers::dune_check(self.path()).ok()?.stderr(Stdio::null()), 0).ok()
    }

    /// Puts a string in the place of a number in some files, and returns how many.
    pub(super) fn plant_mistakes(&self) -> anyhow::Result<usize> {
        let with_number = source_files(self.path()).flatten().filter_map(|(path, language)| {
            let text = read_source(&path).ok()?;
            let number = numbers_near_middle(language, &text).into_iter().next()?;
            Some((path, text, number))
        });
        let chosen: Vec<_> = with_number.step_by(FILES_PER_MISTAKE).collect();
        let count = chosen.len();
        for (path, mut text, number) in chosen {
            text.replace_range(number, "\"1\"");
            std::fs::write(path, text)?;
        }
        Ok(count)
    }
}

/// Leaves out what a build or Git has made, and links, through which the original could be changed.
fn copy_sources(from: &Path, to: &Path) -> std::io::Result<()> {
    std::fs::create_dir_all(to)?;
    for entry in from.read_dir()? {
        let entry = entry?;
        let (kind, name) = (entry.file_type()?, entry.file_name());
        if kind.is_file() {
            std::fs::copy(entry.path(), to.join(name))?;
        } else if kind.is_dir() && name != "_build" && name != ".git" {
            copy_sources(&entry.path(), &to.join(name))?;
        }
    }
    Ok(())
}
