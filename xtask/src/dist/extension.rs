//! The `.vsix`, with the server inside.

use std::env::consts::{ARCH, EXE_SUFFIX, OS};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, bail};
use surmise_tests::project_root;

use super::command::{Run, npm};
use super::{LICENCES, VERSION, copy, notices};

pub(crate) fn sources() -> PathBuf {
    project_root().join("editors/vscode")
}

/// Writes the `.vsix` into `folder`, and returns its path.
pub(crate) fn package(binary: &Path, folder: &Path) -> Result<PathBuf> {
    let sources = sources();
    let changed = |file| fs::metadata(sources.join(file)).and_then(|it| it.modified()).ok();
    // npm writes this copy of the lock file when it has finished installing.
    if changed("node_modules/.package-lock.json") < changed("package-lock.json") {
        eprintln!("installing the extension's packages");
        npm(&sources).arg("ci").run()?;
    }
    npm(&sources).args(["run", "build"]).run()?;

    let staging = tempfile::tempdir()?;
    let contents = staging.path();
    for part in ["package.json", "README.md", "dist", "languages", "syntaxes"] {
        copy(&sources.join(part), &contents.join(part))?;
    }
    copy(binary, &contents.join(format!("server/surmise{EXE_SUFFIX}")))?;
    let mut licence = String::from("Surmise is under either of these licences, at your option.\n");
    for file in LICENCES {
        licence += &format!("\n\n{}", fs::read_to_string(project_root().join(file))?);
    }
    fs::write(contents.join("LICENSE.txt"), licence)?;
    let bundled = [notices::crates()?, notices::node_packages(&sources)?].concat();
    fs::write(contents.join(notices::FILE), notices::of(bundled)?)?;

    let platform = platform()?;
    let vsix = folder.join(format!("surmise-{VERSION}-{platform}.vsix"));
    Command::new("node")
        .arg(sources.join("node_modules/@vscode/vsce/vsce"))
        .args(["package", "--no-dependencies", "--allow-missing-repository"])
        .args(["--target", &platform, "--out"])
        .arg(&vsix)
        .current_dir(contents)
        .run()?;
    Ok(vsix)
}

/// This platform, as VS Code and npm name it.
pub(crate) fn platform() -> Result<String> {
    let system = match OS {
        "linux" if cfg!(target_env = "musl") => "alpine",
        "linux" => "linux",
        "macos" => "darwin",
        "windows" => "win32",
        _ => bail!("VS Code does not run on {OS}"),
    };
    let processor = match ARCH {
        "x86_64" => "x64",
        "aarch64" => "arm64",
        _ => bail!("the extension is not packaged for {ARCH}"),
    };
    Ok(format!("{system}-{processor}"))
}
