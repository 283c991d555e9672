//! Visiting the folders that dune would read.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::Tree;
use super::folder::Folder;
use crate::disk::Disk;
use crate::paths::resolve_links;

/// A walk ends after this many folders, the nearest first.
const MAX_FOLDERS: usize = 5_000;

/// The folders at and below one.
pub(super) struct Walk {
    pub(super) folders: Vec<Arc<Folder>>,
    /// Why there may be more, as a whole message.
    pub(super) gap: Option<String>,
}

impl Tree {
    /// A folder that is not wanted is left out with all that is in it.
    pub(super) fn walk(
        &mut self,
        disk: &mut Disk,
        start: &Arc<Folder>,
        is_wanted: impl Fn(&Folder) -> bool,
    ) -> Walk {
        let mut walk = Walk { folders: Vec::new(), gap: None };
        let mut links = Symlinks::within(&start.path);
        let mut waiting = VecDeque::from([start.path.clone()]);
        let mut visited = 0;
        while let Some(path) = waiting.pop_front() {
            visited += 1;
            if visited > MAX_FOLDERS {
                let start = start.path.display();
                walk.gap = Some(format!("{start} has more than {MAX_FOLDERS} folders"));
                break;
            }
            let folder = self.folder(disk, &path);
            if path != start.path && !is_wanted(&folder) {
                continue;
            }
            if let Some(cause) = &folder.listing.problem {
                walk.gap.get_or_insert(format!("{}: {cause}", path.display()));
            }
            let mut described = folder.described_subfolders();
            described.retain(|it| !folder.listing.folders.contains(*it));
            let names = folder.listing.folders.iter().map(String::as_str).chain(described);
            let names = names.take(MAX_FOLDERS.saturating_sub(waiting.len()) + 1);
            for name in names.filter(|it| folder.admits(it)) {
                let inner = path.join(name);
                if !folder.listing.symlinks.contains(name) || links.leads_somewhere_new(&inner) {
                    waiting.push_back(inner);
                }
            }
            walk.folders.push(folder);
        }
        walk
    }
}

/// Keeps a walk from following symbolic links in circles, or reaching one folder by two names.
struct Symlinks {
    start: PathBuf,
    /// The real paths of the start and of the links that were followed; empty before the first.
    reached: FxHashSet<PathBuf>,
}

impl Symlinks {
    fn within(start: &Path) -> Symlinks {
        Symlinks { start: start.to_owned(), reached: FxHashSet::default() }
    }

    fn leads_somewhere_new(&mut self, link: &Path) -> bool {
        if self.reached.is_empty() {
            self.reached.insert(resolve_links(&self.start));
        }
        let target = resolve_links(link);
        let overlaps = |it: &PathBuf| it.starts_with(&target) || target.starts_with(it);
        !self.reached.iter().any(overlaps) && self.reached.insert(target)
    }
}
