//! Where the project of a file starts.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use crate::dune::{BUILD_FILE, PARTS, PROJECT_FILE, Tree, WORKSPACE_FILE, is_skipped_by_default};
use crate::paths::{folder_of, name_of};

/// Finds roots, looking at each folder once.
pub struct Roots {
    home: Option<PathBuf>,
    marks: FxHashMap<PathBuf, Marks>,
}

/// Which of dune's files a folder has.
#[derive(Clone, Copy)]
struct Marks {
    build: bool,
    project: bool,
    workspace: bool,
}

impl Default for Roots {
    fn default() -> Roots {
        Roots { home: std::env::home_dir(), marks: FxHashMap::default() }
    }
}

impl Roots {
    /// The folder of the outermost `dune-workspace`, or else `dune-project`, or else `dune`. With
    /// none of them above it, a file's project is its own folder. The path must be normalised.
    pub fn of(&mut self, file: &Path) -> PathBuf {
        let mut build = None;
        let mut project = None;
        let mut workspace = None;
        for folder in folder_of(file).ancestors() {
            // A file that was left in the home folder would make one project of all that is in it.
            if self.home.as_deref() == Some(folder) && project.or(workspace).is_some() {
                break;
            }
            let marks = self.marks_of(folder);
            build = marks.build.then_some(folder).or(build);
            project = marks.project.then_some(folder).or(project);
            workspace = marks.workspace.then_some(folder).or(workspace);
            if self.is_passed_over(folder) {
                break;
            }
        }
        let root = match (build, workspace.or(project)) {
            (None, Some(marked)) if self.home.as_deref() != Some(marked) => marked,
            (None, _) => folder_of(file),
            (Some(_), Some(marked)) => marked,
            (Some(top), None) if PARTS.contains(&name_of(top)) => folder_of(top),
            (Some(top), None) => top,
        };
        root.to_owned()
    }

    /// Whether dune would not come into a folder from the one above.
    fn is_passed_over(&mut self, folder: &Path) -> bool {
        let name = name_of(folder);
        let above = folder_of(folder);
        is_skipped_by_default(name)
            && !(name != "_build" && self.marks_of(above).build && Tree::takes_in(above, name))
    }

    fn marks_of(&mut self, folder: &Path) -> Marks {
        if let Some(&marks) = self.marks.get(folder) {
            return marks;
        }
        // Dune's own source is often checked out in a folder of that name.
        let has = |name| folder.join(name).metadata().is_ok_and(|it| !it.is_dir());
        let marks = Marks {
            build: has(BUILD_FILE),
            project: has(PROJECT_FILE),
            workspace: has(WORKSPACE_FILE),
        };
        self.marks.insert(folder.to_owned(), marks);
        marks
    }
}
