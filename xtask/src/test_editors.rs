//! Tests the packaged extension in VS Code, the plugin in Neovim and the playground in Chromium and
//! Firefox.
//!
//! A suite prints a line for each test, which starts with `ok` or `not ok`.

mod answers;
#[cfg(test)]
mod manifests;
#[cfg(test)]
mod snippets;
mod tools;

use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use surmise_tests::{build_binary, project_root};

use crate::dist::command::{Run, cannot_start};
use crate::dist::install::system_packages;
use crate::dist::target::{self, Binary};
use crate::dist::{extension, playground};

/// Each wait has a limit of its own. This one ends a suite whose editor has hung.
const SUITE_TIME_LIMIT: &str = "20m";

/// The tests of what differs between browsers: keys, storage, the engine and layout.
const FIREFOX_SCRIPTS: &str = "test/*.both.test.mjs";

#[derive(clap::Args)]
pub(crate) struct Options {
    /// Only this editor
    editor: Option<Editor>,
    /// Test the release build, as `dist` packages it
    #[arg(long)]
    release: bool,
    /// Test the playground on an unoptimised engine, which leaves its size unchecked
    #[arg(long, conflicts_with = "release")]
    quick: bool,
    /// Retake the manual's pictures instead
    #[arg(long)]
    screenshot: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Editor {
    Nvim,
    Vscode,
    Playground,
}

pub(crate) fn run(options: &Options) -> Result<()> {
    ensure!(cfg!(target_os = "linux"), "the editor tests run only on Linux");
    let binary = || build_binary(if options.release { "release" } else { "test" });
    let wants = |editor| options.editor.is_none_or(|only| only == editor);
    let scripts = if options.screenshot { "test/screenshot.mjs" } else { "test/*.test.mjs" };
    let mut tally = Tally::default();
    if wants(Editor::Nvim) && !options.screenshot {
        tally.add(neovim(&binary())?)?;
    }
    if wants(Editor::Vscode) {
        tally.add(vs_code(&binary(), scripts)?)?;
    }
    if wants(Editor::Playground) {
        let engine = playground::Engine::quick_if(options.quick);
        let page = playground::build(&cache().join("playground"), engine)?;
        std::fs::write(native_answers(), answers::native_answers().to_string())?;
        tally.add(browser(&page, engine, scripts)?)?;
        if !options.screenshot {
            let mut suite = browser(&page, engine, FIREFOX_SCRIPTS)?;
            suite.env("FIREFOX", tools::firefox()?).env("SUITE", "playground in Firefox");
            tally.add(suite)?;
        }
    }
    println!("{} passed, {} failed", tally.passed, tally.failed);
    ensure!(
        tally.failed == 0,
        "tests failed; those in a browser leave pictures in target/editors/results"
    );
    Ok(())
}

fn cache() -> PathBuf {
    project_root().join("target/editors")
}

fn neovim(binary: &Path) -> Result<Command> {
    let mut suite = isolated(r#""$NVIM_BINARY" --clean -n --headless -l test/run.lua"#)?;
    suite.env("NVIM_BINARY", tools::neovim()?).env("SURMISE_BINARY", binary);
    suite.current_dir(project_root().join("editors/nvim"));
    Ok(suite)
}

fn vs_code(binary: &Path, scripts: &str) -> Result<Command> {
    let mut suite = node_suite("vscode", scripts)?;
    let code_server = tools::code_server()?;
    suite.env("CODE_SERVER_NODE", code_server.node).env("CODE_SERVER", code_server.script);
    let server = Binary { path: binary, triple: &target::host()? };
    let vsix = extension::package(server, &extension::platform()?, &cache())?;
    suite.env("SURMISE_VSIX", vsix).env("SURMISE_BINARY", binary).current_dir(extension::sources());
    Ok(suite)
}

fn native_answers() -> PathBuf {
    cache().join("native-answers.json")
}

/// The suite runs in Chromium, unless `FIREFOX` is set.
fn browser(page: &Path, engine: playground::Engine, scripts: &str) -> Result<Command> {
    let mut suite = node_suite("playground", scripts)?;
    suite.env("PLAYGROUND", page).env("NATIVE_ANSWERS", native_answers());
    suite.envs((engine == playground::Engine::Quick).then_some(("IS_QUICK", "1")));
    suite.current_dir(playground::sources());
    Ok(suite)
}

fn node_suite(name: &str, scripts: &str) -> Result<Command> {
    let node =
        "node --test --test-concurrency=1 --test-reporter=../vscode/test/support/reporter.mjs";
    let mut suite = isolated(&format!("{node} {scripts}"))?;
    let results = cache().join("results");
    std::fs::create_dir_all(&results)?;
    suite.env("SUITE", name).env("CHROMIUM", tools::chromium()?).env("RESULTS", results);
    Ok(suite)
}

/// A shell command in namespaces of its own. Its network is a private loopback, so the editor needs
/// no password and reaches nothing, and the kernel ends every process in it when it ends.
fn isolated(script: &str) -> Result<Command> {
    system_packages(&["iproute2", "util-linux"])?;
    let unshare = |script: &str| {
        let mut unshare = Command::new("unshare");
        unshare.args(["--map-root-user", "--net", "--pid", "--mount-proc", "--kill-child"]);
        let limited = format!("exec timeout --foreground {SUITE_TIME_LIMIT} {script}");
        unshare.args(["sh", "-ec", &format!("PATH=$PATH:/usr/sbin ip link set lo up; {limited}")]);
        unshare
    };
    unshare("true").run().context("the editor tests need permission to make user namespaces")?;
    Ok(unshare(script))
}

#[derive(Default)]
struct Tally {
    passed: usize,
    failed: usize,
}

impl Tally {
    fn add(&mut self, mut suite: Command) -> Result<()> {
        let home = tempfile::tempdir()?;
        for folder in ["CONFIG", "DATA", "STATE", "CACHE"] {
            suite.env(format!("XDG_{folder}_HOME"), home.path().join(folder));
        }
        suite.env("TMPDIR", home.path()).env_remove("SURMISE_LOG");
        suite.stdin(Stdio::null()).stdout(Stdio::piped());
        let mut child = suite.spawn().with_context(|| cannot_start(&suite))?;
        let mut passed = 0;
        let mut failed = 0;
        for line in BufReader::new(child.stdout.take().context("no output")?).lines() {
            let line = line?;
            passed += usize::from(line.starts_with("ok "));
            failed += usize::from(line.starts_with("not ok "));
            println!("{line}");
        }
        let has_finished = child.wait()?.success() && passed > 0;
        self.passed += passed;
        self.failed += failed.max(usize::from(!has_finished));
        Ok(())
    }
}
