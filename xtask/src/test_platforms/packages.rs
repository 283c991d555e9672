//! Installs the wheel and the archive outside the checkout, as a user would.

use std::fs;
use std::process::Command;

use anyhow::{Result, ensure};
use surmise_tests::build_binary;

use crate::dist::command::Run;
use crate::dist::install::python_packages;
use crate::dist::target::{self, Binary};
use crate::dist::{archive, wheel};

pub(super) fn install_and_run(profile: &str) -> Result<()> {
    let scratch = tempfile::tempdir()?;
    let folder = scratch.path();
    let path = build_binary(profile);
    let binary = Binary { path: &path, triple: &target::host()? };

    let wheel = wheel::package(binary, &["linux_x86_64"], folder)?;
    let scripts = python_packages(&folder.join("python"), &[&wheel.to_string_lossy()])?;
    let archive = archive::package(binary, &path, folder)?;
    let mut unpack = Command::new("tar");
    unpack.args(["--strip-components=1", "-xzf"]).arg(archive).current_dir(folder).run()?;

    fs::write(folder.join("a.ml"), "let next n = n + 1\n")?;
    for installed in [scripts.join("surmise"), folder.join("surmise")] {
        let typed = Command::new(&installed).args(["types", "a.ml"]).current_dir(folder).read()?;
        ensure!(typed.contains("(n : int)"), "{} printed {typed}", installed.display());
    }
    println!("the wheel and the archive install and run");
    Ok(())
}
