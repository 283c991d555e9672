//! Packages the release build for this platform: an archive and a VS Code extension.

pub(crate) mod command;
pub(crate) mod extension;
mod notices;

use std::env::consts::EXE_SUFFIX;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};
use surmise_tests::{build_binary, project_root};

use self::command::Run;

const VERSION: &str = env!("CARGO_PKG_VERSION");
const LICENCES: [&str; 2] = ["LICENSE-MIT", "LICENSE-APACHE"];

/// Each under the name that its shell looks for.
const COMPLETIONS: [(&str, &str); 5] = [
    ("bash", "surmise.bash"),
    ("elvish", "surmise.elv"),
    ("fish", "surmise.fish"),
    ("powershell", "_surmise.ps1"),
    ("zsh", "_surmise"),
];

pub(crate) fn run() -> Result<()> {
    let folder = project_root().join("dist");
    fs::create_dir_all(&folder)?;
    let binary = build_binary("release");
    println!("{}", archive(&binary, &folder)?.display());
    println!("{}", extension::package(&binary, &folder)?.display());
    Ok(())
}

fn archive(binary: &Path, folder: &Path) -> Result<PathBuf> {
    let name = format!("surmise-{VERSION}-{}", host()?);
    let staging = tempfile::tempdir()?;
    let contents = staging.path().join(&name);
    fs::create_dir_all(contents.join("completions"))?;
    copy(binary, &contents.join(format!("surmise{EXE_SUFFIX}")))?;
    for file in LICENCES.into_iter().chain(["README.md", "docs"]) {
        copy(&project_root().join(file), &contents.join(file))?;
    }
    for part in fs::read_dir(project_root().join("editors/nvim"))? {
        let part = part?;
        if part.file_name() != "test" {
            copy(&part.path(), &contents.join("editors/nvim").join(part.file_name()))?;
        }
    }
    fs::write(contents.join(notices::FILE), notices::of(notices::crates()?)?)?;
    for (shell, file) in COMPLETIONS {
        let script = Command::new(binary).args(["completions", shell]).read()?;
        fs::write(contents.join("completions").join(file), script)?;
    }
    let archive = folder.join(format!("{name}.{}", if cfg!(windows) { "zip" } else { "tar.gz" }));
    Command::new("tar").arg("-caf").arg(&archive).arg(name).current_dir(&staging).run()?;
    Ok(archive)
}

/// The target that the binary is built for, such as `x86_64-unknown-linux-gnu`.
fn host() -> Result<String> {
    Ok(Command::new("rustc").args(["--print", "host-tuple"]).read()?.trim().to_owned())
}

/// Copies a file with its permissions, or a folder with all that is in it.
fn copy(from: &Path, to: &Path) -> Result<()> {
    if from.is_dir() {
        return fs::read_dir(from)?.try_for_each(|entry| {
            let name = entry?.file_name();
            copy(&from.join(&name), &to.join(&name))
        });
    }
    to.parent().map(fs::create_dir_all).transpose()?;
    fs::copy(from, to).map(drop).with_context(|| format!("cannot copy {}", from.display()))
}
