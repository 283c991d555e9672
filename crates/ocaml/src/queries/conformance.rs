//! Comparing an implementation with its interface.

use surmise_base::{Db, Diagnostic, File};

use super::Queries;
use crate::infer::{Tie, infer_conformance};
use crate::lints::unused::Exported;
use crate::messages::signatures::word_conformance;
use crate::syntax::Dialect;

#[derive(PartialEq)]
pub(super) struct Conformance {
    pub(super) diagnostics: Vec<Diagnostic>,
    pub(super) ties: Vec<Tie>,
    pub(super) exported: Exported,
}

/// How an implementation compares with its interface, if it has one.
#[salsa::tracked]
pub(super) fn conformance(db: &dyn Db, file: File) -> Option<Conformance> {
    let dialect = Dialect::of_file(db, file)?;
    let interface =
        file.surroundings(db).counterpart.filter(|_| dialect.exports_its_definitions())?;
    let inference = infer_conformance(db, &Queries, file, interface);
    let diagnostics = word_conformance(db, &inference, file, interface);
    let exported = Exported {
        demands: inference.record.demands,
        is_incomplete: inference.record.is_incomplete,
    };
    Some(Conformance { diagnostics, ties: inference.ties, exported })
}
