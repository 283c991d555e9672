//! Builds for other platforms, installing the standard library and the linker that each needs.

use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde_json::Value;
use surmise_tests::{cargo, project_root};

use super::command::Run;
use super::install::{self, path_with, python_packages, shared_cache, system_packages};
use super::target::{Linker, Target};

pub(super) const WASM: &str = "wasm32-wasip1";
const ZIG: [&str; 2] = ["ziglang==0.14.1", "cargo-zigbuild==0.24.1"];

/// A `cargo build` for a target, to which the caller adds what to build.
pub(crate) struct Build(Command);

/// What a build made.
pub(crate) struct Executables(Vec<Value>);

impl Build {
    pub(crate) fn of(target: Target, profile: &str) -> Result<Build> {
        let mut cargo = cargo();
        match target.linker {
            Linker::MinGw => {
                system_packages(&["gcc-mingw-w64-x86-64-win32"])?;
                cargo.args(["build", "--target", target.triple]);
            }
            Linker::Zig(glibc) => {
                cargo.env("PATH", path_with(python_packages(&shared_cache()?.join("zig"), &ZIG)?)?);
                cargo.args(["zigbuild", "--target", &format!("{}{glibc}", target.triple)]);
            }
        }
        Build::with_standard_library(cargo, target.triple, profile)
    }

    pub(super) fn of_wasm(profile: &str) -> Result<Build> {
        let mut cargo = cargo();
        cargo.args(["build", "--target", WASM]);
        Build::with_standard_library(cargo, WASM, profile)
    }

    fn with_standard_library(mut cargo: Command, triple: &str, profile: &str) -> Result<Build> {
        eprintln!("building for {triple}");
        cargo.args(["--locked", "--profile", profile]);
        // Someone who asks for the playground is waiting for it, and sees each crate go by.
        cargo.args((triple != WASM).then_some("--quiet"));
        let folder =
            Command::new("rustc").args(["--print", "target-libdir", "--target", triple]).read()?;
        if !PathBuf::from(folder.trim()).is_dir()
            && let Err(refusal) = Command::new("rustup").args(["target", "add", triple]).run()
        {
            build_standard_library(&mut cargo, triple).with_context(|| {
                format!(
                    "Rust's library for {triple} needs rustup, or else micromamba.\n{refusal:#}"
                )
            })?;
        }
        Ok(Build(cargo))
    }

    pub(crate) fn run(mut self, arguments: &[&str]) -> Result<Executables> {
        let output =
            self.0.args(arguments).arg("--message-format=json-render-diagnostics").read()?;
        Ok(Executables(output.lines().filter_map(|it| serde_json::from_str(it).ok()).collect()))
    }
}

impl Executables {
    pub(crate) fn named(&self, name: &str) -> Result<PathBuf> {
        let mut own = self.0.iter().filter(|it| it["target"]["name"] == name);
        let path = own.find_map(|it| it["executable"].as_str());
        path.map(PathBuf::from).with_context(|| format!("cargo did not build `{name}`"))
    }
}

/// Where rustup cannot add a target, cargo compiles the library from conda-forge's copy of its source.
fn build_standard_library(cargo: &mut Command, triple: &str) -> Result<()> {
    let version = Command::new("rustc").arg("--version").read()?;
    let package =
        format!("rust-src={}", version.split(' ').nth(1).context("rustc has no version")?);
    let folder = shared_cache()?.join("rust-src");
    install::once(&folder, &package, || {
        let mut create = Command::new("micromamba");
        create.args(["create", "--yes", "--no-deps", "--channel", "conda-forge", &package]);
        create.arg("--prefix").arg(folder.join("env")).run()
    })?;
    let source = folder.join("env/lib/rustlib/src/rust/library");
    ensure!(source.is_dir(), "{package} has no {}", source.display());
    // The alternative to this variable is to write into the toolchain.
    cargo.env("RUSTC_BOOTSTRAP", "1").env("__CARGO_TESTS_ONLY_SRC_ROOT", source);
    // The first has cargo build the macros again, which must not undo this machine's own builds.
    cargo.arg("--target-dir").arg(project_root().join("target/cross"));
    if triple == WASM {
        system_packages(&["wasi-libc"])?;
        let flags = format!(r#"target.{WASM}.rustflags=["-Lnative=/usr/lib/wasm32-wasi"]"#);
        cargo.args(["-Zbuild-std=std,panic_abort", "--config", &flags]);
    } else {
        cargo.arg("-Zbuild-std");
    }
    Ok(())
}
