//! The tools that Surmise is compared with.

use std::path::Path;
use std::process::Command;

use anyhow::{Context, ensure};
use surmise_tests::generated::each;
use surmise_tests::project_root;

use super::measure::Subject;

const TY_VERSION: &str = "1.5.0";

pub(super) fn ocamlc() -> anyhow::Result<Command> {
    Command::new("ocamlc")
        .arg("-version")
        .output()
        .context("the benchmark needs `ocamlc` (Debian's ocaml-nox)")?;
    Ok(Command::new("ocamlc"))
}

/// ty, installed under `target/` if it is not there yet, with a Python program of the same shape
/// as ours. Also returns its name and version.
pub(super) fn ty(folder: &Path, lines: usize) -> anyhow::Result<(Subject, String)> {
    let home = project_root().join(format!("target/ty-{TY_VERSION}"));
    let program = home.join("bin/ty");
    if !program.exists() {
        let mut pip = Command::new("python3");
        pip.args(["-m", "pip", "install", "--quiet", &format!("ty=={TY_VERSION}"), "--target"])
            .arg(&home);
        ensure!(
            pip.status().context("installing ty needs `python3` with pip")?.success(),
            "cannot install ty"
        );
    }

    let function = |i: usize| {
        format!(
            "def f{i}(a, b):\n    c = a * b + 1\n    return f{}(c, b) if c > {i} else c - a\n\n",
            i - 1
        )
    };
    let text = format!("def f0(a, b):\n    return a - b\n\n{}", each(lines / 4, function));
    let right = "+ 1";
    let start =
        text.len() / 2 + text[text.len() / 2..].find(right).context("the program is too short")?;
    let path = folder.join("chain.py");
    std::fs::create_dir_all(folder)?;
    std::fs::write(&path, &text)?;
    let (site, mistake) = (start..start + right.len(), "+ (1 + \"\")");
    Ok((
        Subject { program, serve: "server", language: "python", path, text, site, mistake },
        format!("ty {TY_VERSION}"),
    ))
}
