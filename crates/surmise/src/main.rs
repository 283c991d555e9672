//! The `surmise` command.

mod arguments;
mod batch;
mod commands;
mod inputs;
mod progress;
mod report;

use std::process::ExitCode;

use clap::{CommandFactory, Parser};
use surmise_ide::words::printable;

use crate::arguments::{Arguments, Command};

// Analysis makes many small allocations, and this halves their cost.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// The exit status. The worst of all files is returned.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Clean = 0,
    HasErrors = 1,
    Failed = 2,
}

fn main() -> ExitCode {
    let Arguments { command, stdio, options } = Arguments::parse();
    let status = match command {
        Some(Command::Lsp) => return serve(),
        None if stdio => return serve(),
        Some(Command::Check { paths }) => commands::check(&paths, &options),
        Some(Command::Types { paths }) => commands::types(&paths, &options),
        Some(Command::Explain { place }) => commands::explain(&place, &options),
        Some(Command::Completions { shell }) => commands::completions(shell),
        None => {
            anstream::eprint!("{}", Arguments::command().render_help().ansi());
            Status::Failed
        }
    };
    ExitCode::from(status as u8)
}

fn serve() -> ExitCode {
    ExitCode::FAILURE
}

/// Says on standard error why the call or a file failed.
fn fail(message: &str) -> Status {
    use std::io::Write;
    // With standard error closed too there is nobody left to tell.
    let _ = writeln!(std::io::stderr(), "surmise: {}", printable(message));
    Status::Failed
}
