//! Runs the end-to-end tests on the Windows binary under Wine, and some on arm64 under QEMU.
//! Also tries this platform's packages.

mod packages;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use surmise_tests::{BINARY_VARIABLE, cargo, project_root};

use crate::dist::command::{Run, cannot_start};
use crate::dist::cross::Build;
use crate::dist::install::{self, shared_cache, system_packages};
use crate::dist::target::{LINUX_ARM, WINDOWS};

const RANDOM_SOURCE: &str = include_str!("test_platforms/random.c");

const NOT_UNDER_WINE: &[&str] = &[
    // These measure the process, or race against it.
    "long_work::",
    "memory::",
    "soak::",
    // These read libraries that are installed for Linux.
    "projects::libraries::",
    // These are slow, and have nothing to do with the system.
    "a_file_past_the_size_limit",
    "a_search_for_symbols_is_whole",
    "deep_and_exponential_programs",
    "every_code_that_a_test_program_gets",
];

/// Emulation is slow, and these go through every language, the projects and the server.
const UNDER_QEMU: [&str; 4] =
    ["manual::every_transcript_is_true", "output::", "projects::checking::", "protocol::"];

#[derive(clap::Args)]
pub(crate) struct Options {
    /// Only this platform
    platform: Option<Platform>,
    /// Only the tests whose names hold this
    filter: Option<String>,
    /// The cargo profile of the binary
    #[arg(long, default_value = "dev")]
    profile: String,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Platform {
    Windows,
    Arm64,
    /// This one, from its wheel and its archive
    Packages,
}

pub(crate) fn run(options: &Options) -> Result<()> {
    let is_x86_linux = cfg!(all(target_os = "linux", target_arch = "x86_64"));
    ensure!(is_x86_linux, "the platform tests run only on Linux on x86-64");
    let wants = |platform| options.platform.is_none_or(|only| only == platform);
    if wants(Platform::Packages) {
        packages::install_and_run(&options.profile)?;
    }
    if wants(Platform::Windows) {
        under_wine(options)?;
    }
    if wants(Platform::Arm64) {
        under_qemu(options)?;
    }
    Ok(())
}

/// The tests are a Windows program too, so their paths and URIs are those of Windows.
fn under_wine(options: &Options) -> Result<()> {
    system_packages(&["wine", "wine64"])?;
    let packages = ["--package", "surmise", "--package", "surmise-tests"];
    let targets = ["--bin", "surmise", "--test", "binary"];
    let built = Build::of(WINDOWS, &options.profile)?.run(&[packages, targets].concat())?;
    let prefix = wine_prefix()?;
    let mut tests = wine("wine", &prefix);
    tests.arg(built.named("binary")?).args(&options.filter);
    tests.args(NOT_UNDER_WINE.iter().flat_map(|it| ["--skip", it]));
    tests.env(BINARY_VARIABLE, built.named("surmise")?).current_dir(project_root().join("tests"));
    // To Windows, the paths that were compiled into the tests are relative.
    tests.env("CARGO_WORKSPACE_DIR", project_root());
    let outcome = passes(&mut tests, "Windows");
    stop_wine(&prefix);
    outcome
}

fn wine(program: &str, prefix: &Path) -> Command {
    let mut wine = Command::new(program);
    wine.env("WINEPREFIX", prefix).env("WINEDEBUG", "-all").env("LC_ALL", "C.UTF-8");
    // Otherwise Wine would offer to download Mono and Gecko, and would add to the desktop's menus.
    wine.env("WINEDLLOVERRIDES", "mscoree,mshtml,winemenubuilder.exe=").stdin(Stdio::null());
    wine
}

/// Ends the prefix's own processes, which linger. It fails only if they have ended already.
fn stop_wine(prefix: &Path) {
    let _ = wine("wineserver", prefix).arg("--kill").run();
}

fn wine_prefix() -> Result<PathBuf> {
    let prefix = shared_cache()?.join("wine");
    install::once(&prefix, RANDOM_SOURCE, || {
        wine("wineboot", &prefix).arg("--init").run()?;
        wine("wineserver", &prefix).arg("--wait").run()?;
        let library = prefix.join("drive_c/windows/system32/bcryptprimitives.dll");
        if library.exists() {
            return Ok(());
        }
        fs::write(prefix.join("random.c"), RANDOM_SOURCE)?;
        let mut compiler = Command::new("x86_64-w64-mingw32-gcc");
        compiler.args(["-shared", "random.c", "-ladvapi32", "-o"]).arg(library);
        compiler.current_dir(&prefix).run()
    })?;
    Ok(prefix)
}

fn under_qemu(options: &Options) -> Result<()> {
    system_packages(&["qemu-user", "libc6-arm64-cross"])?;
    let built = Build::of(LINUX_ARM, &options.profile)?.run(&["--package", "surmise"])?;
    let folder = tempfile::tempdir()?;
    let script = folder.path().join("surmise");
    // The script finds the binary beside itself, since some tests clear the environment.
    fs::copy(built.named("surmise")?, script.with_extension("arm64"))?;
    fs::write(
        &script,
        "#!/bin/sh\nexec qemu-aarch64 -L /usr/aarch64-linux-gnu \"$0.arm64\" \"$@\"\n",
    )?;
    Command::new("chmod").arg("+x").arg(&script).run()?;

    // With the whole workspace's features, these are the tests that `cargo test` has built.
    let mut tests = cargo();
    tests.args(["test", "--quiet", "--locked", "--workspace", "--test", "binary", "--"]);
    match &options.filter {
        Some(filter) => tests.arg(filter),
        None => tests.args(UNDER_QEMU),
    };
    passes(tests.env(BINARY_VARIABLE, script), "arm64")
}

fn passes(tests: &mut Command, platform: &str) -> Result<()> {
    let status = tests.status().with_context(|| cannot_start(tests))?;
    ensure!(status.success(), "tests failed on {platform}");
    Ok(())
}
