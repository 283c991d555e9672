//! The archive: the binary, shell completions, the Neovim plugin and the manual.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;
use surmise_tests::project_root;

use super::command::Run;
use super::files::{Entry, copy, write_zip};
use super::target::Binary;
use super::{LICENCES, VERSION, notices};

/// Each under the name that its shell looks for.
const COMPLETIONS: [(&str, &str); 5] = [
    ("bash", "surmise.bash"),
    ("elvish", "surmise.elv"),
    ("fish", "surmise.fish"),
    ("powershell", "_surmise.ps1"),
    ("zsh", "_surmise"),
];

/// `runnable` is a build for this machine, which prints the completions.
pub(crate) fn package(binary: Binary<'_>, runnable: &Path, folder: &Path) -> Result<PathBuf> {
    let name = format!("surmise-{VERSION}-{}", binary.triple);
    let staging = tempfile::tempdir()?;
    let contents = staging.path().join(&name);
    fs::create_dir_all(contents.join("completions"))?;
    copy(binary.path, &contents.join(binary.file_name()))?;
    for file in LICENCES.into_iter().chain(["README.md", "docs"]) {
        copy(&project_root().join(file), &contents.join(file))?;
    }
    for part in fs::read_dir(project_root().join("editors/nvim"))? {
        let part = part?;
        if part.file_name() != "test" {
            copy(&part.path(), &contents.join("editors/nvim").join(part.file_name()))?;
        }
    }
    fs::write(
        contents.join(notices::FILE),
        notices::of(notices::crates("surmise", binary.triple)?)?,
    )?;
    for (shell, file) in COMPLETIONS {
        let script = Command::new(runnable).args(["completions", shell]).read()?;
        fs::write(contents.join("completions").join(file), script)?;
    }
    if binary.is_for_windows() {
        let archive = folder.join(format!("{name}.zip"));
        return write_zip(&archive, &Entry::all_in(staging.path())?).map(|()| archive);
    }
    let archive = folder.join(format!("{name}.tar.gz"));
    Command::new("tar").arg("-czf").arg(&archive).arg(name).current_dir(&staging).run()?;
    Ok(archive)
}
