//! Runs other programs, with errors that name them.

use std::path::Path;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};

pub(crate) trait Run {
    /// Returns the standard output. Standard error goes to ours.
    fn read(&mut self) -> Result<String>;

    /// Says nothing unless the program fails.
    fn run(&mut self) -> Result<()>;
}

impl Run for Command {
    fn read(&mut self) -> Result<String> {
        let output = self.stderr(Stdio::inherit()).output().with_context(|| cannot_start(self))?;
        ensure!(output.status.success(), "{self:?} failed");
        Ok(String::from_utf8(output.stdout)?)
    }

    fn run(&mut self) -> Result<()> {
        let output = self.output().with_context(|| cannot_start(self))?;
        let said = [output.stdout, output.stderr].concat();
        ensure!(output.status.success(), "{self:?} failed:\n{}", String::from_utf8_lossy(&said));
        Ok(())
    }
}

pub(crate) fn cannot_start(command: &Command) -> String {
    format!("cannot start `{}`; is it installed?", command.get_program().display())
}

pub(crate) fn npm(folder: &Path) -> Command {
    let mut npm = Command::new(if cfg!(windows) { "npm.cmd" } else { "npm" });
    npm.current_dir(folder).args(["--no-audit", "--no-fund"]);
    npm
}
