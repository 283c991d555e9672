//! What the rules look at, and what they have found.

use crate::disk::Disk;
use crate::dune::Tree;
use crate::dune::finding::{BuildProblem, Finding, refusal, risk};
use crate::dune::folder::Folder;
use crate::dune::libraries::Index;
use crate::dune::project_file::Version;
use crate::dune::stanzas::Stanza;
use crate::installed::Installed;

use surmise_ide::TextRange;

/// The rules stop after so many findings in a project.
const MAX_FINDINGS: usize = 1_000;

pub(super) struct Inspection<'a> {
    pub(super) tree: &'a mut Tree,
    pub(super) disk: &'a mut Disk,
    pub(super) index: &'a Index,
    /// Whether every `dune` file was read in full, so that the index has all the libraries.
    pub(super) is_index_complete: bool,
    pub(super) installed: &'a mut Installed,
    pub(super) library_disk: &'a mut Disk,
    pub(super) findings: Vec<Finding>,
}

impl<'a> Inspection<'a> {
    pub(super) fn new(
        tree: &'a mut Tree,
        disk: &'a mut Disk,
        index: &'a Index,
        installed: &'a mut Installed,
        library_disk: &'a mut Disk,
    ) -> Inspection<'a> {
        let is_index_complete = index.gap().is_none();
        let findings = Vec::new();
        Inspection { tree, disk, index, is_index_complete, installed, library_disk, findings }
    }

    pub(super) fn is_full(&self) -> bool {
        surmise_syntax::brake::checkpoint();
        self.findings.len() >= MAX_FINDINGS
    }

    pub(super) fn report(&mut self, stanza: &Stanza, problem: BuildProblem) {
        if !self.is_full() {
            self.findings.push(stanza.file.finding(problem));
        }
    }

    pub(super) fn refuse(&mut self, stanza: &Stanza, place: TextRange, message: impl Into<String>) {
        self.report(stanza, refusal(place, message));
    }
}

/// Something that dune's manual forbids and dune 2 refuses, but that some later releases let pass.
pub(super) fn refusal_of_dune_2(
    folder: &Folder,
    place: TextRange,
    message: String,
) -> BuildProblem {
    let verdict = if folder.project.version < Version(3, 0) { refusal } else { risk };
    verdict(place, message)
}
