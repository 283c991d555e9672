//! The Language Server Protocol.
//!
//! [`transport`] hands tower-lsp only messages that it survives. [`backend`] turns each into a job
//! before its first `.await`, which keeps them in order, and a [`worker`] thread does the job.

mod abilities;
mod backend;
mod capabilities;
mod configurator;
mod document;
mod editor_settings;
mod handlers;
mod open_files;
mod outbox;
mod progress;
mod snapshot;
mod symbols;
mod transport;
mod worker;

use std::process::ExitCode;

use surmise_ide::Settings;
use tower_lsp::{LspService, Server};

use crate::backend::Backend;

/// tower-lsp stops reading edits while this many requests are unanswered.
const MAX_OPEN_REQUESTS: usize = 4_096;

/// Serves on standard input and output until the client leaves. `settings` override the editor's
/// and those of `surmise.toml`.
pub fn serve(settings: Settings) -> std::io::Result<ExitCode> {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_time().build()?;
    let (outbox, outgoing) = outbox::channel();
    let workers = worker::Workers::start(&outbox, &settings)?;
    let (input, output, session) = transport::start()?;
    let (service, socket) = LspService::build(|client| {
        runtime.spawn(outgoing.deliver(client.clone()));
        Backend::new(client, workers, outbox)
    })
    .custom_method(transport::CODE_ACTIONS, Backend::code_actions)
    .finish();
    runtime.block_on(
        Server::new(input, output, socket).concurrency_level(MAX_OPEN_REQUESTS).serve(service),
    );
    Ok(ExitCode::from(session.exit_status()))
}
