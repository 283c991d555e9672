//! Standard output. Writing directly spares each reply a trip through tokio's blocking pool; the
//! input is read on its own thread, so a client that is slow to read cannot cause a deadlock.

use std::io::Write;
use std::pin::Pin;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, mpsc};
use std::task::{Context, Poll};

use serde_json::Value;
use tokio::io::AsyncWrite;

use super::spellings::Spellings;
use super::{Session, frames};

#[derive(Clone)]
pub(crate) struct Output(Arc<Shared>);

struct Shared {
    session: Session,
    spellings: Mutex<Spellings>,
    awaited: Mutex<Option<AwaitedReply>>,
}

/// A reply that the input thread waits for before it passes on the next message.
struct AwaitedReply {
    request_id: Value,
    /// Dropping this tells the input thread that the reply has been written.
    _signal: mpsc::Sender<()>,
}

/// Whether one of the frames is the reply to the request with this id.
fn holds_reply(mut written: &[u8], request_id: &Value) -> bool {
    let bodies = std::iter::from_fn(|| frames::read(&mut written));
    let mut messages = bodies.filter_map(|body| frames::parse(&body).ok());
    // The server's own requests have ids too, and a method.
    messages.any(|message| message.get("id") == Some(request_id) && message.get("method").is_none())
}

/// The frames, with the capabilities that tower-lsp's types have no field for added to any reply to
/// `initialize`. That is among the replies that are awaited.
fn with_later_capabilities(mut written: &[u8]) -> Option<Vec<u8>> {
    let mut completed = Vec::new();
    let mut is_changed = false;
    while let Some(body) = frames::read(&mut written) {
        let mut message = frames::parse(&body).ok()?;
        if let Some(Value::Object(capabilities)) = message.pointer_mut("/result/capabilities") {
            capabilities.insert("typeHierarchyProvider".to_owned(), true.into());
            is_changed = true;
        }
        completed.extend(frames::frame(&message));
    }
    is_changed.then_some(completed)
}

impl Output {
    pub(super) fn new(session: Session) -> Output {
        Output(Arc::new(Shared { session, spellings: Mutex::default(), awaited: Mutex::default() }))
    }

    pub(super) fn spellings(&self) -> MutexGuard<'_, Spellings> {
        self.0.spellings.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn watch_for_reply(&self, id: &Value) -> mpsc::Receiver<()> {
        let (sender, receiver) = mpsc::channel();
        *self.0.awaited.lock().unwrap_or_else(PoisonError::into_inner) =
            Some(AwaitedReply { request_id: id.clone(), _signal: sender });
        receiver
    }

    /// Writes whole frames. If nobody is reading them, the client has gone.
    pub(super) fn write(&self, frames: &[u8]) {
        let mut stdout = std::io::stdout().lock();
        if stdout.write_all(frames).and_then(|()| stdout.flush()).is_err() {
            self.0.session.exit();
        }
    }

    fn with_original_uris(&self, mut written: &[u8]) -> Option<Vec<u8>> {
        let spellings = self.spellings();
        if spellings.is_empty() {
            return None;
        }
        let mut restored = Vec::new();
        while let Some(body) = frames::read(&mut written) {
            let mut message = frames::parse(&body).ok()?;
            spellings.restore_uris_in(&mut message);
            restored.extend(frames::frame(&message));
        }
        Some(restored)
    }
}

/// tower-lsp offers its whole buffer of frames, and all of it is taken each time.
impl AsyncWrite for Output {
    fn poll_write(
        self: Pin<&mut Self>,
        _: &mut Context<'_>,
        frames: &[u8],
    ) -> Poll<std::io::Result<usize>> {
        let mut awaited = self.0.awaited.lock().unwrap_or_else(PoisonError::into_inner);
        let completed = awaited.as_ref().and_then(|_| with_later_capabilities(frames));
        let written = completed.as_deref().unwrap_or(frames);
        self.write(self.with_original_uris(written).as_deref().unwrap_or(written));
        awaited.take_if(|reply| holds_reply(frames, &reply.request_id));
        Poll::Ready(Ok(frames.len()))
    }

    fn poll_flush(self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<std::io::Result<()>> {
        Poll::Ready(Ok(()))
    }

    fn poll_shutdown(self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<std::io::Result<()>> {
        Poll::Ready(Ok(()))
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn only_a_reply_with_the_id_is_the_awaited_one() {
        let others =
            [json!({ "id": 1, "method": "ask" }), json!({ "id": 2, "result": { "id": 1 } })];
        let mut written: Vec<u8> = others.iter().flat_map(frames::frame).collect();
        assert!(!holds_reply(&written, &json!(1)));
        written.extend(frames::frame(&json!({ "id": 1, "result": null })));
        assert!(holds_reply(&written, &json!(1)));
    }
}
