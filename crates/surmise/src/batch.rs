//! Analysing many files on all cores, with results in the order given.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;

use surmise_ide::{Analysis, deep_stack_thread};

use crate::inputs::Input;
use crate::progress::Progress;

/// Each thread reserves a deep stack, and address space can be capped.
const MAX_THREADS: usize = 4;

pub(crate) fn for_each<T: Send>(
    inputs: &[Result<Input, String>],
    work: impl Fn(&Input, &Analysis) -> Result<T, String> + Sync,
    mut deliver: impl FnMut(Result<T, String>),
) {
    let next = AtomicUsize::new(0);
    let (sender, results) = mpsc::channel();
    let worker = |sender: mpsc::Sender<_>| {
        loop {
            let index = next.fetch_add(1, Ordering::Relaxed);
            let Some(input) = inputs.get(index) else { break };
            let is_last = index + 1 == inputs.len();
            let result =
                input.as_ref().map_err(String::clone).and_then(|it| run(it, is_last, &work));
            if sender.send((index, result)).is_err() {
                break;
            }
        }
    };
    let threads = match inputs.len() {
        count @ (0 | 1) => count,
        count => {
            std::thread::available_parallelism().map_or(1, usize::from).min(MAX_THREADS).min(count)
        }
    };
    std::thread::scope(|scope| {
        for started in 0..threads {
            let sender = sender.clone();
            let spawned = deep_stack_thread().spawn_scoped(scope, || worker(sender));
            if let (Err(error), 0) = (spawned, started) {
                return deliver(Err(format!("cannot start a thread to analyse on: {error}")));
            }
        }
        drop(sender);

        let mut progress = Progress::new(inputs.len());
        let (mut waiting, mut delivered) = (BTreeMap::new(), 0);
        for (index, result) in results {
            waiting.insert(index, result);
            while let Some(result) = waiting.remove(&delivered) {
                progress.clear();
                deliver(result);
                delivered += 1;
            }
            progress.show(delivered + waiting.len());
        }
        progress.clear();
    });
}

fn run<T>(
    input: &Input,
    is_last: bool,
    work: impl Fn(&Input, &Analysis) -> Result<T, String>,
) -> Result<T, String> {
    let guarded = catch_unwind(AssertUnwindSafe(|| {
        let analysis = input.analyse()?;
        let result = work(input, &analysis);
        if is_last {
            // The process is about to end, which frees it at no cost.
            std::mem::forget(analysis);
        }
        result
    }));
    guarded.unwrap_or_else(|_| {
        Err(format!("{}: internal error; this is a bug in Surmise", input.name()))
    })
}
