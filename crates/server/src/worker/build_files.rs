//! Showing what is wrong in the build files of the open projects, whether or not they are open.
//!
//! These diagnostics are always pushed, since a client pulls only those of its open documents.

use std::collections::BTreeMap;

use serde_json::Value;
use surmise_workspace::{BuildFileReport, budget};
use tower_lsp::lsp_types::{CodeActionParams, Url};

use super::Worker;
use crate::handlers;
use crate::outbox::Outgoing;

/// What the client has been told, by file.
pub(super) type BuildReports = BTreeMap<Url, BuildFileReport>;

impl Worker {
    pub(super) fn check_build_files(&mut self) {
        let Ok(reports) = budget::within(|| self.documents.build_reports()) else {
            return self.documents.forget_all_analyses();
        };
        let shown = std::mem::replace(&mut self.build_reports, reports);
        for uri in shown.keys().filter(|it| !self.build_reports.contains_key(it)) {
            self.outbox.post(Outgoing::Diagnostics(uri.clone(), Vec::new(), None));
        }
        for (uri, report) in &self.build_reports {
            let diagnostics = |it| handlers::build_diagnostics(it, self.abilities);
            let list = diagnostics(report);
            if shown.get(uri).map(diagnostics).as_ref() != Some(&list) {
                let version = self.documents.get(uri).map(|it| it.version);
                self.outbox.post(Outgoing::Diagnostics(uri.clone(), list, version));
            }
        }
    }

    /// The fixes in a build file, as it is now.
    pub(crate) fn build_actions(&mut self, asked: &CodeActionParams) -> Vec<Value> {
        self.check_build_files();
        let report = self.build_reports.get(&asked.text_document.uri);
        report.map(|it| handlers::build_actions(it, asked, self.abilities)).unwrap_or_default()
    }
}
