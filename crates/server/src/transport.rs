//! Standard input and output, guarded against the ways that tower-lsp fails.
//!
//! Left alone it stops at the first malformed message, rejects `shutdown` with `params`, drops what
//! arrives while `initialize` is being answered, outlives `exit`, and respells URIs.

mod frames;
mod output;
mod parent;
mod spellings;

use std::io::Cursor;
use std::pin::Pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::task::{Context, Poll, ready};
use std::time::Duration;

use serde_json::{Value, json};
use tokio::io::{AsyncRead, ReadBuf};
use tokio::sync::mpsc;
use tower_lsp::jsonrpc::{ErrorCode, Id, Response};
use tower_lsp::lsp_types::Url;

pub(crate) use self::output::Output;

/// What `textDocument/codeAction` is passed on as, since its own handler cannot be replaced.
pub(crate) const CODE_ACTIONS: &str = "surmise/codeAction";

/// How long work in progress may hold up leaving.
const GRACE: Duration = Duration::from_secs(2);

#[derive(Clone, Default)]
pub(crate) struct Session {
    was_shut_down: Arc<AtomicBool>,
}

impl Session {
    pub(crate) fn exit_status(&self) -> u8 {
        u8::from(!self.was_shut_down.load(Ordering::Relaxed))
    }

    fn exit(&self) -> ! {
        std::process::exit(self.exit_status().into())
    }
}

/// The frames that passed the filter.
pub(crate) struct Input {
    frames: mpsc::UnboundedReceiver<Vec<u8>>,
    unread: Cursor<Vec<u8>>,
}

impl AsyncRead for Input {
    fn poll_read(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
        buffer: &mut ReadBuf<'_>,
    ) -> Poll<std::io::Result<()>> {
        if self.unread.position() == self.unread.get_ref().len() as u64 {
            self.unread = Cursor::new(ready!(self.frames.poll_recv(context)).unwrap_or_default());
        }
        Pin::new(&mut self.unread).poll_read(context, buffer)
    }
}

pub(crate) fn start() -> std::io::Result<(Input, Output, Session)> {
    let (sender, frames) = mpsc::unbounded_channel();
    let session = Session::default();
    let output = Output::new(session.clone());
    let filter = Filter { sender, output: output.clone(), session: session.clone() };
    std::thread::Builder::new().name("input".to_owned()).spawn(|| filter.run())?;
    Ok((Input { frames, unread: Cursor::default() }, output, session))
}

struct Filter {
    sender: mpsc::UnboundedSender<Vec<u8>>,
    output: Output,
    session: Session,
}

impl Filter {
    fn run(self) {
        let mut stdin = std::io::stdin().lock();
        while let Some(body) = frames::read(&mut stdin) {
            match frames::parse(&body) {
                Ok(message) if message["method"] == "exit" => break,
                Ok(message) => self.pass_on(message),
                Err(error) => self.refuse(
                    Value::Null,
                    ErrorCode::ParseError,
                    &format!("this is not JSON: {error}"),
                ),
            }
        }
        // The server answers what it has been asked, and then returns by itself.
        drop(self.sender);
        std::thread::sleep(GRACE);
        self.session.exit();
    }

    fn pass_on(&self, mut message: Value) {
        let Some(fields) = message.as_object_mut() else {
            return self.refuse(
                Value::Null,
                ErrorCode::InvalidRequest,
                "a message must be one JSON object",
            );
        };
        fields.insert("jsonrpc".to_owned(), "2.0".into());
        let id = fields.get("id").cloned();
        let Some(method) = fields.get("method").and_then(Value::as_str).map(str::to_owned) else {
            return match ["result", "error"].iter().any(|it| fields.contains_key(*it)) {
                true => self.pass_on_response(&message),
                false => self.refuse(
                    id.unwrap_or_default(),
                    ErrorCode::InvalidRequest,
                    "a request needs a `method`",
                ),
            };
        };
        if let Some(id) = id.clone().filter(|it| serde_json::from_value::<Id>(it.clone()).is_err())
        {
            return self.refuse(
                id,
                ErrorCode::InvalidRequest,
                "an `id` must be an integer or a string",
            );
        }
        // tower-lsp takes these for notifications, and never answers.
        if let Some(id) = id.clone().filter(|_| method.starts_with("$/")) {
            return self.refuse(id, ErrorCode::MethodNotFound, "there is no such request");
        }
        // tower-lsp would answer a response with these, or the reverse.
        fields.retain(|key, _| key != "result" && key != "error");
        match method.as_str() {
            "shutdown" => drop(fields.remove("params")),
            "initialized" => drop(fields.insert("params".to_owned(), json!({}))),
            "textDocument/codeAction" => {
                drop(fields.insert("method".to_owned(), CODE_ACTIONS.into()))
            }
            "initialize" => self.prepare_initialize(&mut message["params"]),
            _ => {}
        }
        self.output.spellings().note_uris_in(&mut message);

        let awaited = id.filter(|_| method == "initialize" || method == "shutdown");
        let reply = awaited.map(|id| self.output.watch_for_reply(&id));
        self.session.was_shut_down.fetch_or(method == "shutdown", Ordering::Relaxed);
        self.send(&message);
        if let Some(reply) = reply {
            let _ = reply.recv_timeout(GRACE);
        }
    }

    /// Keeps only what we read, so that nothing else can be refused for a value that is newer than
    /// lsp-types. The capabilities go where any JSON may.
    fn prepare_initialize(&self, params: &mut Value) {
        if !params.is_object() {
            return;
        }
        if let Some(process) = params["processId"].as_i64() {
            parent::exit_with(process, self.session.clone());
        }
        let uri = |it: &Value| it.as_str().and_then(|it| Url::parse(it).ok());
        let folders: Option<Value> = params["workspaceFolders"].as_array().map(|folders| {
            let uris = folders.iter().filter_map(|it| uri(&it["uri"]));
            uris.map(|uri| json!({ "uri": uri, "name": "" })).collect()
        });
        let root_path = || Url::from_file_path(params["rootPath"].as_str()?).ok();
        *params = json!({
            "capabilities": { "experimental": params["capabilities"] },
            "initializationOptions": params["initializationOptions"],
            "rootUri": uri(&params["rootUri"]).or_else(root_path),
            "workspaceFolders": folders,
        });
    }

    fn pass_on_response(&self, message: &Value) {
        match serde_json::from_value::<Response>(message.clone()) {
            Ok(_) => self.send(message),
            Err(error) => tracing::warn!("ignored a malformed response: {error}"),
        }
    }

    fn send(&self, message: &Value) {
        // The receiver is gone only when the process is ending.
        let _ = self.sender.send(frames::frame(message));
    }

    fn refuse(&self, id: Value, code: ErrorCode, why: &str) {
        tracing::warn!("refused a message: {why}");
        let reply =
            json!({ "jsonrpc": "2.0", "id": id, "error": { "code": code.code(), "message": why } });
        self.output.write(&frames::frame(&reply));
    }
}
