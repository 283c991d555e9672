//! The `surmise` command.

mod arguments;
mod batch;
mod build_files;
mod check;
mod commands;
mod course;
mod findings;
mod inputs;
mod memory;
mod output;
mod progress;
mod report;
mod search;
mod test;

use std::process::ExitCode;

use clap::{CommandFactory, Parser};
use surmise_ide::Settings;
use tracing_subscriber::filter::{LevelFilter, Targets};
use tracing_subscriber::prelude::*;

use crate::arguments::{Arguments, Command, Format};
use crate::report::Detail;

/// The exit status. The worst of all files is returned.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Clean = 0,
    HasErrors = 1,
    Failed = 2,
}

fn main() -> ExitCode {
    memory::start_small();
    let Arguments { command, stdio, options, .. } = Arguments::parse();
    if let Err(message) = surmise_workspace::budget::check_limit() {
        return ExitCode::from(fail(&message) as u8);
    }
    let status = match command {
        Some(Command::Lsp) => return serve(options.settings()),
        None if stdio => return serve(options.settings()),
        Some(Command::Check { paths, .. }) if options.format == Format::Course => {
            return course::check(&paths, &options);
        }
        Some(Command::Check { paths, fail_on }) => check::check(&paths, fail_on, &options),
        Some(Command::Types { paths, expressions }) => {
            let detail = if expressions { Detail::Expressions } else { Detail::Declarations };
            commands::types(&paths, &options, detail)
        }
        Some(Command::Test { paths }) => test::test(&paths, &options),
        Some(Command::Explain { place, brief }) => {
            let depth = if brief { commands::Depth::Reasons } else { commands::Depth::Steps };
            commands::explain(&place, depth, &options)
        }
        Some(Command::Interface { path }) => commands::interface(&path, &options),
        Some(Command::Search { query, paths }) => search::search(&query, paths, &options),
        Some(Command::Completions { shell }) => commands::completions(shell),
        None => {
            anstream::eprint!("{}", Arguments::command().render_help().ansi());
            Status::Failed
        }
    };
    ExitCode::from(status as u8)
}

/// `SURMISE_LOG` names the least severe level that is logged, to standard error.
fn serve(settings: Settings) -> ExitCode {
    let level = std::env::var("SURMISE_LOG").ok().and_then(|it| it.parse().ok());
    let level = level.unwrap_or(LevelFilter::INFO);
    // Libraries log routine work as information: salsa each query, tower-lsp each cancellation.
    let quiet_until = |verbose| if level >= verbose { level } else { level.min(LevelFilter::WARN) };
    let targets = Targets::new()
        .with_default(level)
        .with_target("tower_lsp", quiet_until(LevelFilter::DEBUG))
        .with_target("salsa", quiet_until(LevelFilter::TRACE));
    tracing_subscriber::fmt()
        .with_max_level(level)
        .with_writer(std::io::stderr)
        .log_internal_errors(false)
        .finish()
        .with(targets)
        .init();
    match surmise_server::serve(settings) {
        Ok(status) => status,
        Err(error) => ExitCode::from(fail(&format!("cannot start the server: {error}")) as u8),
    }
}

/// Says on standard error why the call or a file failed.
fn fail(message: &str) -> Status {
    warn(message);
    Status::Failed
}

fn warn(message: &str) {
    use std::io::Write;
    // With standard error closed too there is nobody left to tell.
    let _ = writeln!(std::io::stderr(), "surmise: {}", report::one_line(message));
}
