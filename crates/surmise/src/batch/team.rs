//! Several threads at work on the files of one project.

use std::collections::VecDeque;
use std::sync::{Mutex, PoisonError};

use surmise_ide::deep_stack_thread;

/// Does the jobs on this thread and on `helpers` more. A thread stops at the first job that `attempt`
/// hands back. Returns the jobs that are not done, in their order.
///
/// Neighbouring files tend to need each other, so each thread has a run of its own, and then takes
/// from the far end of the longest run that is left.
pub(super) fn share_out<J: Send>(
    jobs: Vec<J>,
    helpers: usize,
    attempt: impl Fn(&J) -> Verdict + Sync,
) -> Vec<J> {
    let mut runs: Vec<VecDeque<(usize, J)>> = (0..=helpers).map(|_| VecDeque::new()).collect();
    let run_length = jobs.len().div_ceil(runs.len());
    for (index, job) in jobs.into_iter().enumerate() {
        runs[index / run_length].push_back((index, job));
    }
    let runs = Mutex::new(runs);
    let next = |own: usize| {
        let mut runs = runs.lock().unwrap_or_else(PoisonError::into_inner);
        runs[own].pop_front().or_else(|| runs.iter_mut().max_by_key(|it| it.len())?.pop_back())
    };
    let work = |own: usize| {
        std::iter::from_fn(|| next(own)).find(|(_, job)| attempt(job) == Verdict::HandedBack)
    };
    let mut left: Vec<_> = std::thread::scope(|scope| {
        let start = |own| deep_stack_thread().spawn_scoped(scope, move || work(own));
        let threads: Vec<_> = (1..=helpers).flat_map(start).collect();
        let own = work(0);
        threads.into_iter().filter_map(|it| it.join().ok()?).chain(own).collect()
    });
    left.extend(runs.into_inner().unwrap_or_else(PoisonError::into_inner).into_iter().flatten());
    left.sort_unstable_by_key(|&(index, _)| index);
    left.into_iter().map(|(_, job)| job).collect()
}

#[derive(PartialEq, Eq)]
pub(super) enum Verdict {
    Done,
    HandedBack,
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_job_is_done_once_or_comes_back_in_order() {
        let done = Mutex::new(Vec::new());
        let left = share_out((0..100).collect(), 2, |&job| {
            if job % 10 == 9 {
                return Verdict::HandedBack;
            }
            done.lock().unwrap().push(job);
            Verdict::Done
        });
        assert!(left.is_sorted() && left.contains(&9));
        let mut all = [done.into_inner().unwrap(), left].concat();
        all.sort_unstable();
        assert_eq!(all, Vec::from_iter(0..100));
    }
}
