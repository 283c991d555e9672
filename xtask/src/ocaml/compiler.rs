//! Asking `ocamlc`.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Context;
use surmise_ide::Settings;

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
    /// The `boot` folder of a compiler that is not the installed one.
    boot: Option<PathBuf>,
    scratch: tempfile::TempDir,
}

impl Compiler {
    pub(super) fn new() -> anyhow::Result<Compiler> {
        Ok(Compiler { boot: None, scratch: tempfile::tempdir()? })
    }

    /// The compiler that `make coldstart` leaves in OCaml's source folder.
    pub(super) fn bootstrapped(boot: &Path) -> anyhow::Result<Compiler> {
        Ok(Compiler { boot: Some(boot.to_owned()), ..Compiler::new()? })
    }

    pub(super) fn run(&self, arguments: &[&str]) -> anyhow::Result<Answer> {
        let mut command = Command::new("ocamlc");
        if let Some(boot) = &self.boot {
            command = Command::new(boot.join("ocamlrun"));
            command.arg(boot.join("ocamlc")).args(["-nostdlib", "-I"]).arg(boot);
        }
        ask(command.args(QUIET).args(arguments).current_dir(&self.scratch))
    }

    /// Its version as `ocaml.version` takes it, such as `4.13`.
    pub(super) fn version(&self) -> anyhow::Result<String> {
        let printed = self.run(&["-version"])?.map_err(anyhow::Error::msg)?;
        Ok(printed.trim().split('.').take(2).collect::<Vec<_>>().join("."))
    }

    /// The settings under which our library is this compiler's.
    pub(super) fn settings(&self) -> anyhow::Result<Settings> {
        let mut settings = Settings::default();
        settings.set("ocaml.version", &self.version()?).map_err(anyhow::Error::msg)?;
        Ok(settings)
    }

    pub(super) fn interface(&self, program: &str) -> anyhow::Result<Answer> {
        std::fs::write(self.scratch.path().join("program.ml"), program)?;
        self.run(&["-i", "program.ml"])
    }

    /// Lets later programs use a module with this interface.
    pub(super) fn add_module(&self, name: &str, interface: &str) -> anyhow::Result<Answer> {
        let file = format!("{name}.mli");
        std::fs::write(self.scratch.path().join(&file), interface)?;
        self.run(&["-c", &file])
    }
}
