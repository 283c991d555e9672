//! Asking `ocamlc`.

use std::process::Command;

use anyhow::Context;

/// What the compiler printed for a program that it accepts, or the error that it refused it with.
pub(super) type Answer = Result<String, String>;

/// Warnings and alerts are never a reason to refuse a program here.
pub(super) const QUIET: [&str; 4] = ["-w", "-a", "-alert", "-all"];

pub(super) fn ask(command: &mut Command) -> anyhow::Result<Answer> {
    let output = command.output().with_context(|| {
        format!("cannot run `{}`; is OCaml installed?", command.get_program().display())
    })?;
    let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
    Ok(if output.status.success() { Ok(text(&output.stdout)) } else { Err(text(&output.stderr)) })
}

/// Compiles programs of one file.
pub(super) struct Compiler {
    scratch: tempfile::TempDir,
}

impl Compiler {
    pub(super) fn new() -> anyhow::Result<Compiler> {
        Ok(Compiler { scratch: tempfile::tempdir()? })
    }

    pub(super) fn interface(&self, program: &str) -> anyhow::Result<Answer> {
        std::fs::write(self.scratch.path().join("program.ml"), program)?;
        ask(Command::new("ocamlc")
            .args(QUIET)
            .args(["-i", "program.ml"])
            .current_dir(&self.scratch))
    }
}
