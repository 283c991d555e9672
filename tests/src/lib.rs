//! What the tests and the `xtask` commands share.

pub mod assists;
pub mod client;
pub mod folders;
pub mod generated;
pub mod mutation;
pub mod programs;
pub mod requests;
pub mod typing;

use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::Arc;

use surmise_ide::{Analysis, Diagnostic, Language, Settings, Severity, Text};

pub fn project_root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("tests/ is inside the project")
}

/// Names a binary for the end-to-end tests to run, in place of the one that they would build.
pub const BINARY_VARIABLE: &str = "SURMISE_TEST_BINARY";

/// Cargo, in the project's root.
pub fn cargo() -> Command {
    let mut cargo = Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()));
    cargo.current_dir(project_root());
    // `cargo run` sets these for its own package, and build scripts that watch them would rerun.
    let inherited = std::env::vars().map(|(name, _)| name);
    for name in
        inherited.filter(|it| it.starts_with("CARGO_PKG_") || it.starts_with("CARGO_MANIFEST_"))
    {
        cargo.env_remove(name);
    }
    cargo
}

/// Builds the `surmise` binary in a cargo profile, and returns where it is.
pub fn build_binary(profile: &str) -> PathBuf {
    let mut cargo = cargo();
    cargo.args(["build", "--quiet", "--locked", "--package", "surmise", "--profile", profile]);
    cargo.arg("--message-format=json-render-diagnostics");
    let output = cargo.stderr(Stdio::inherit()).output().expect("cargo runs");
    assert!(output.status.success(), "the binary does not build");
    let messages =
        serde_json::Deserializer::from_slice(&output.stdout).into_iter::<serde_json::Value>();
    let mut executables =
        messages.flatten().filter_map(|it| it["executable"].as_str().map(PathBuf::from));
    executables.next().expect("cargo names the binary")
}

/// Starts a process, or panics.
///
/// Now and then Wine fails to set a process up, and reports Windows's "internal error". None of the
/// program has run by then, so that start is made again.
pub fn spawn(command: &mut Command) -> Child {
    const ERROR_INTERNAL_ERROR: i32 = 1359;
    const MAX_STARTS: usize = 5;
    let mut starts = 1;
    loop {
        match command.spawn() {
            Ok(child) => return child,
            Err(error)
                if error.raw_os_error() == Some(ERROR_INTERNAL_ERROR) && starts < MAX_STARTS =>
            {
                starts += 1
            }
            Err(error) => panic!("cannot run {command:?}: {error}"),
        }
    }
}

pub fn analyse(language: Language, text: &str, settings: &Settings) -> Analysis {
    Analysis::new(language, Arc::new(Text::new(text)), settings.clone())
}

pub fn errors(analysis: &Analysis) -> Vec<Diagnostic> {
    analysis.diagnostics().into_iter().filter(|it| it.severity == Severity::Error).collect()
}
