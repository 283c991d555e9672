//! Installs the tools that a task needs, each once.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};

use super::command::{Run, npm};

/// Where tools are kept that every checkout on the machine can share.
pub(crate) fn shared_cache() -> Result<PathBuf> {
    let named = std::env::var_os("XDG_CACHE_HOME").filter(|it| !it.is_empty()).map(PathBuf::from);
    let folder = named.or_else(|| Some(std::env::home_dir()?.join(".cache")));
    Ok(folder.context("set XDG_CACHE_HOME to a folder for tools")?.join("surmise"))
}

/// Installs those of Debian's packages that are missing. Other systems must bring their own.
pub(crate) fn system_packages(packages: &[&str]) -> Result<()> {
    let is_missing = |package: &&&str| {
        let query =
            Command::new("dpkg-query").args(["-Wf", "${db:Status-Status}", package]).output();
        query.is_ok_and(|answer| answer.stdout != b"installed")
    };
    let missing: Vec<&str> = packages.iter().filter(is_missing).copied().collect();
    if missing.is_empty() {
        return Ok(());
    }
    eprintln!("installing {}", missing.join(", "));
    let mut install = Command::new("apt-get");
    install.args(["install", "--yes", "--no-install-recommends"]).args(&missing);
    // A new machine may still be installing its own updates.
    install.args(["-o", "DPkg::Lock::Timeout=300"]);
    install.env("DEBIAN_FRONTEND", "noninteractive");
    (Command::new("apt-get").arg("update").run().and_then(|()| install.run()))
        .with_context(|| format!("install these packages as root: {}", missing.join(" ")))
}

/// Makes `folder` a Python environment with these packages, and returns where their commands are.
pub(crate) fn python_packages(folder: &Path, packages: &[&str]) -> Result<PathBuf> {
    let (python, commands) = if cfg!(windows) { ("python", "Scripts") } else { ("python3", "bin") };
    once(folder, &packages.join(" "), || {
        if Command::new(python).args(["-c", "import ensurepip"]).run().is_err() {
            system_packages(&["python3-venv"])?;
        }
        Command::new(python).args(["-m", "venv"]).arg(folder).run()?;
        Command::new(folder.join(commands).join("pip")).arg("install").args(packages).run()
    })?;
    Ok(folder.join(commands))
}

/// Installs what a project's lock file lists, if that has changed.
pub(crate) fn node_packages(project: &Path) -> Result<()> {
    let changed = |file| fs::metadata(project.join(file)).and_then(|it| it.modified()).ok();
    // npm writes this copy of the lock file when it has finished installing.
    if changed("node_modules/.package-lock.json") < changed("package-lock.json") {
        eprintln!("installing the packages of {}", project.display());
        npm(project).arg("ci").run()?;
    }
    Ok(())
}

/// Runs `install` unless it has finished in `folder` before with the same `recipe`.
pub(crate) fn once(
    folder: &Path,
    recipe: &str,
    install: impl FnOnce() -> Result<()>,
) -> Result<()> {
    let stamp = folder.join(".installed");
    if fs::read_to_string(&stamp).is_ok_and(|done| done == recipe) {
        return Ok(());
    }
    eprintln!("installing {}", folder.display());
    if folder.exists() {
        fs::remove_dir_all(folder)?;
    }
    fs::create_dir_all(folder)?;
    install()?;
    Ok(fs::write(stamp, recipe)?)
}

/// `PATH`, with a folder put first.
pub(crate) fn path_with(folder: PathBuf) -> Result<std::ffi::OsString> {
    let path = std::env::var_os("PATH").unwrap_or_default();
    Ok(std::env::join_paths(std::iter::once(folder).chain(std::env::split_paths(&path)))?)
}
