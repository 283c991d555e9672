//! A file's first analysis, with the help of other cores.

use surmise_syntax::with_help;

use crate::{Analysis, Canceller};

/// Stops a helper's work when it is dropped, so that nothing waits for what is not needed.
struct Dismissal(Canceller);

impl Drop for Dismissal {
    fn drop(&mut self) {
        self.0.cancel();
    }
}

impl Analysis {
    /// Does the work that the first question about a file of a project would, but on several cores.
    pub fn warm_up(&self) {
        let Some(modules) = self.language().implementation.modules() else { return };
        // This thread takes the file from its start, and goes down into what each item needs.
        let from_below = |it: &Analysis| modules.infer_dependencies(&it.db, it.file);
        let from_end = |it: &Analysis| {
            for &item in it.file.items(&it.db).iter().rev() {
                it.stop_if_cancelled();
                modules.infer_item(&it.db, item);
            }
        };
        let own_bytes = self.text().len();
        self.with_helper(self.project_bytes() - own_bytes, from_below, || {
            self.with_helper(own_bytes, from_end, || _ = self.inferred());
        });
    }

    /// Runs `main` while another core does `help`, if that has enough text to be worth a thread.
    fn with_helper(&self, bytes: usize, help: impl FnOnce(&Analysis) + Send, main: impl FnOnce()) {
        let helper = self.clone();
        let dismissal = Dismissal(helper.canceller());
        with_help(
            bytes,
            move || helper.cancellable(help),
            |_| {
                let _dismissal = dismissal;
                main();
            },
        );
    }

    /// The length of all the files that are loaded.
    pub(crate) fn project_bytes(&self) -> usize {
        self.db.files().iter().map(|it| it.text(&self.db).len()).sum()
    }
}
