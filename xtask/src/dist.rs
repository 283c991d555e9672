//! Packages releases: for this platform as it is, or for each platform that users are on.

pub(crate) mod archive;
pub(crate) mod command;
pub(crate) mod cross;
pub(crate) mod extension;
mod files;
pub(crate) mod install;
mod notices;
pub(crate) mod playground;
pub(crate) mod target;
pub(crate) mod wheel;

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Result;
use surmise_tests::{build_binary, project_root};

use self::cross::Build;
use self::target::{Binary, Target};

const VERSION: &str = env!("CARGO_PKG_VERSION");
const LICENCES: [&str; 2] = ["LICENSE-MIT", "LICENSE-APACHE"];

#[derive(clap::Args)]
pub(crate) struct Options {
    /// Build an archive, an extension and a wheel for every platform, the playground and checksums
    #[arg(long)]
    all: bool,
    /// Build those of one platform, such as x86_64-pc-windows-gnu; it may be repeated
    #[arg(long, value_name = "TRIPLE", value_parser = target::named, conflicts_with = "all")]
    target: Vec<Target>,
    /// The cargo profile of the binaries; `dev` tries the packaging quickly
    #[arg(long, default_value = "release")]
    profile: String,
}

pub(crate) fn run(options: &Options) -> Result<()> {
    let folder = project_root().join("dist");
    fs::create_dir_all(&folder)?;
    let targets = if options.all { &target::ALL[..] } else { &options.target };
    if targets.is_empty() {
        let path = build_binary(&options.profile);
        let binary = Binary { path: &path, triple: &target::host()? };
        announce(archive::package(binary, &path, &folder)?);
        announce(extension::package(binary, &extension::platform()?, &folder)?);
        return Ok(());
    }
    let runnable = build_binary("test");
    for &target in targets {
        package(target, &options.profile, &runnable, &folder)?;
    }
    if options.all {
        announce(playground::package(&folder)?);
    }
    let sums = folder.join("SHA256SUMS");
    fs::write(&sums, files::checksums(&folder)?)?;
    announce(sums);
    Ok(())
}

fn package(target: Target, profile: &str, runnable: &Path, folder: &Path) -> Result<()> {
    let path = Build::of(target, profile)?.run(&["--package", "surmise"])?.named("surmise")?;
    let binary = Binary { path: &path, triple: target.triple };
    announce(archive::package(binary, runnable, folder)?);
    announce(extension::package(binary, target.platform, folder)?);
    announce(wheel::package(binary, target.wheel_tags, folder)?);
    Ok(())
}

fn announce(file: PathBuf) {
    println!("{}", file.display());
}
