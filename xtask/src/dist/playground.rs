//! The playground: one HTML file that holds its scripts and its engine.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use surmise_tests::project_root;

use super::command::{Run, cannot_start};
use super::cross::{Build, WASM};
use super::files::{Entry, copy, write_zip};
use super::{LICENCES, VERSION, install, notices};

#[derive(clap::Args)]
pub(crate) struct Options {
    /// The port to serve on
    #[arg(long, default_value_t = 8000)]
    port: u16,
    /// Only build it
    #[arg(long, conflicts_with = "port")]
    no_serve: bool,
    /// Leave the engine unoptimised, which builds far sooner and makes a larger page
    #[arg(long)]
    quick: bool,
}

/// How the engine is built.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Engine {
    /// Small and fast, as it is released.
    Optimised,
    /// Soon built, for work on the page.
    Quick,
}

impl Engine {
    pub(crate) fn quick_if(is_quick: bool) -> Engine {
        if is_quick { Engine::Quick } else { Engine::Optimised }
    }
}

pub(crate) fn sources() -> PathBuf {
    project_root().join("editors/web")
}

pub(crate) fn run(options: &Options) -> Result<()> {
    let page = build(&project_root().join("dist/playground"), Engine::quick_if(options.quick))?;
    println!("{}", page.display());
    if !options.no_serve {
        let mut node = Command::new("node");
        node.arg(sources().join("serve.mjs")).arg(page).arg(options.port.to_string());
        ensure!(
            node.status().with_context(|| cannot_start(&node))?.success(),
            "the server stopped"
        );
    }
    Ok(())
}

/// Writes the page and its licences into `folder`, and returns the page.
pub(crate) fn build(folder: &Path, engine: Engine) -> Result<PathBuf> {
    let sources = sources();
    install::node_packages(&sources)?;
    let (profile, remark) = match engine {
        Engine::Optimised => ("web", "; its last crate takes some minutes, and `--quick` does not"),
        Engine::Quick => ("dev", ""),
    };
    eprintln!("1/3 compiling the engine{remark}");
    let engine =
        Build::of_wasm(profile)?.run(&["--package", "surmise-wasm"])?.named("surmise-wasm")?;
    eprintln!("2/3 gathering the licences");
    for file in LICENCES {
        copy(&project_root().join(file), &folder.join(file))?;
    }
    let bundled = [notices::crates("surmise-wasm", WASM)?, notices::node_packages(&sources)?];
    fs::write(folder.join(notices::FILE), notices::of(bundled.concat())?)?;
    eprintln!("3/3 bundling the page");
    let page = folder.join("index.html");
    Command::new("node").arg(sources.join("build.mjs")).arg(engine).arg(&page).run()?;
    Ok(page)
}

pub(super) fn package(folder: &Path) -> Result<PathBuf> {
    let name = format!("surmise-{VERSION}-playground");
    let staging = tempfile::tempdir()?;
    build(&staging.path().join(&name), Engine::Optimised)?;
    let archive = folder.join(format!("{name}.zip"));
    write_zip(&archive, &Entry::all_in(staging.path())?).map(|()| archive)
}
