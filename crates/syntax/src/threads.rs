//! Threads whose stack fits the deepest tree that the parser lets through.

use std::panic::resume_unwind;
use std::thread::{Builder, available_parallelism, scope};

/// It is address space only: pages are touched as deep as the input goes.
const STACK_BYTES: usize = if cfg!(debug_assertions) { 1024 << 20 } else { 192 << 20 };

/// In a shorter text a second thread costs more than it saves. A longer one may need the address
/// space that the thread would take.
const SHARED_BYTES: std::ops::Range<usize> = 64 << 10..4 << 20;

/// The most that a second thread, which no brake stops, makes of each byte of text.
const TREE_BYTES_PER_BYTE: usize = 50;

/// A builder for threads that parse, analyse or drop trees.
pub fn deep_stack_thread() -> Builder {
    Builder::new().name("analysis".to_owned()).stack_size(STACK_BYTES)
}

pub fn with_deep_stack<T: Send>(job: impl FnOnce() -> T + Send) -> std::io::Result<T> {
    scope(|scope| {
        Ok(deep_stack_thread()
            .spawn_scoped(scope, job)?
            .join()
            .unwrap_or_else(|it| resume_unwind(it)))
    })
}

/// Runs `main` while a second core does `ahead`, which is some of its work done early. `main` gets
/// a function that waits for the result. That is `None` if `ahead` was not run, because of the
/// text's size or because no thread could be had.
pub fn with_help<A: Send, T>(
    text_bytes: usize,
    ahead: impl FnOnce() -> A + Send,
    main: impl FnOnce(&mut dyn FnMut() -> Option<A>) -> T,
) -> T {
    let is_worthwhile = SHARED_BYTES.contains(&text_bytes)
        && available_parallelism().is_ok_and(|it| it.get() > 1)
        && crate::brake::has_room_for(STACK_BYTES + text_bytes * TREE_BYTES_PER_BYTE);
    scope(|scope| {
        let mut thread =
            is_worthwhile.then(|| deep_stack_thread().spawn_scoped(scope, ahead).ok()).flatten();
        main(&mut || Some(thread.take()?.join().unwrap_or_else(|it| resume_unwind(it))))
    })
}
