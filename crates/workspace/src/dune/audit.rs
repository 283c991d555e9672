//! What dune would refuse in a project's build files, and what in them only a build can work out.
//!
//! Each rule stays silent unless all that it rests on is known.

mod dependencies;
mod fields;
mod inspection;
mod membership;
mod packaging;
mod preambles;

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use rustc_hash::FxHashSet;
use surmise_ide::Text;

use self::inspection::Inspection;
use super::Tree;
use super::finding::{BuildProblem, Finding};
use crate::disk::Disk;
use crate::installed::Installed;

/// What is said of one build file.
pub struct BuildFileReport {
    pub path: PathBuf,
    /// The text that the ranges count in.
    pub text: Arc<Text>,
    /// In the order of the text.
    pub problems: Vec<BuildProblem>,
}

impl Tree {
    /// A report for each file of which there is something to say, in the order of their paths.
    pub(crate) fn audit(
        &mut self,
        disk: &mut Disk,
        installed: &mut Installed,
        library_disk: &mut Disk,
    ) -> Vec<BuildFileReport> {
        let index = self.index(disk);
        let mut inspection = Inspection::new(self, disk, &index, installed, library_disk);
        inspection.workspace_file();
        let mut projects = FxHashSet::default();
        for folder in &index.walk.folders {
            if projects.insert(&folder.project.folder) {
                inspection.project_file(folder);
                inspection.undeclared_package(folder);
                inspection.empty_packages(folder);
            }
            inspection.findings.extend(folder.findings.iter().cloned());
            // All else might follow from what could not be read.
            if folder.problem.is_some() {
                continue;
            }
            let found_before = inspection.findings.len();
            inspection.forms(folder);
            // Dune builds in a vendored folder only what others need.
            if inspection.findings.len() > found_before || folder.is_vendored {
                continue;
            }
            let outputs = inspection.tree.outputs(inspection.disk, folder);
            inspection.findings.extend(outputs.findings.iter().cloned());
            let declared = inspection.tree.declared_in(inspection.disk, folder);
            inspection.shared_modules(folder, &declared);
            for buildable in &declared.buildables {
                if inspection.is_full() {
                    break;
                }
                inspection.unknowns(folder, buildable);
                if buildable.is_enabled == Some(true) {
                    inspection.modules(folder, buildable, &declared.available);
                    inspection.libraries(folder, buildable);
                    inspection.package(folder, &buildable.stanza);
                }
            }
        }
        reports(inspection.findings)
    }
}

fn reports(findings: Vec<Finding>) -> Vec<BuildFileReport> {
    let mut reports = BTreeMap::new();
    for Finding { file, problem } in findings {
        let path = file.path.clone();
        let empty = BuildFileReport { path, text: Arc::clone(&file.text), problems: Vec::new() };
        reports.entry(file.path.clone()).or_insert(empty).problems.push(problem);
    }
    for BuildFileReport { problems, .. } in reports.values_mut() {
        // A file that several folders include is looked at once for each.
        problems.sort_by(|a, b| (a.place.start(), &a.message).cmp(&(b.place.start(), &b.message)));
        problems.dedup();
    }
    reports.into_values().collect()
}
