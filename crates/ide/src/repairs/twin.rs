//! A file's analysis in a twin of its database, where its text can be changed.

use std::ops::Deref;
use std::sync::Arc;

use surmise_base::{Loan, Text};

use crate::{Analysis, Canceller};

/// Dropping it gives the twin back, with all that it has worked out.
pub(super) struct Twin {
    analysis: Analysis,
    /// It is `None` during a change, so that one which is cut short is not kept.
    loan: Option<Loan>,
}

impl Twin {
    /// The `canceller` stops the twin's work too.
    pub(super) fn of(original: &Analysis, canceller: &Canceller) -> Twin {
        let (db, loan) = original.db.borrow_twin(original.file);
        let file = db.copy_of(&original.db, original.file);
        db.lower_items(file);
        let mut analysis = Analysis::with_settings(db, file, Arc::clone(&original.settings));
        analysis.stop_with(canceller);
        Twin { analysis, loan: Some(loan) }
    }

    pub(super) fn set_text(&mut self, text: impl Into<String>) {
        self.analysis.stop_if_cancelled();
        let loan = self.loan.take();
        self.analysis.set_text(Arc::new(Text::new(text.into())));
        self.loan = loan;
    }
}

impl Deref for Twin {
    type Target = Analysis;

    fn deref(&self) -> &Analysis {
        &self.analysis
    }
}

impl Drop for Twin {
    fn drop(&mut self) {
        if let Some(loan) = self.loan.take() {
            loan.give_back(self.analysis.db.clone());
        }
    }
}
