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
    /// How an awaited reply ends, and whom to tell when it is out.
    awaited: Mutex<Option<(String, mpsc::Sender<()>)>>,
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
            Some((format!("\"id\":{id}}}"), sender));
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
        self.write(self.with_original_uris(frames).as_deref().unwrap_or(frames));
        let mut awaited = self.0.awaited.lock().unwrap_or_else(PoisonError::into_inner);
        // Dropping the sender is the signal.
        awaited.take_if(|(ending, _)| memchr::memmem::find(frames, ending.as_bytes()).is_some());
        Poll::Ready(Ok(frames.len()))
    }

    fn poll_flush(self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<std::io::Result<()>> {
        Poll::Ready(Ok(()))
    }

    fn poll_shutdown(self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<std::io::Result<()>> {
        Poll::Ready(Ok(()))
    }
}
