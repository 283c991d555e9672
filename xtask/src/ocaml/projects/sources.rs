//! A project's files, held in memory so that no tool ever writes to the original.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use anyhow::Context;
use tempfile::TempDir;

#[derive(Default, Hash)]
pub(super) struct Sources {
    /// By path from the project's root, with `/` between its parts.
    files: BTreeMap<String, Vec<u8>>,
}

impl Sources {
    pub(super) fn read(root: &Path) -> anyhow::Result<Sources> {
        let mut sources = Sources::default();
        sources.add_folder(root, "").with_context(|| format!("cannot read {}", root.display()))?;
        Ok(sources)
    }

    fn add_folder(&mut self, folder: &Path, prefix: &str) -> std::io::Result<()> {
        for entry in folder.read_dir()? {
            let entry = entry?;
            let name = entry.file_name().to_string_lossy().into_owned();
            // Dune leaves out the same folders, which covers `_build` and `.git`.
            if entry.file_type()?.is_dir() && !name.starts_with(['.', '_']) {
                self.add_folder(&entry.path(), &format!("{prefix}{name}/"))?;
            } else if entry.path().is_file() {
                self.files.insert(format!("{prefix}{name}"), fs::read(entry.path())?);
            }
        }
        Ok(())
    }

    pub(super) fn paths(&self) -> impl Iterator<Item = &str> {
        self.files.keys().map(String::as_str)
    }

    pub(super) fn contains(&self, path: &str) -> bool {
        self.files.contains_key(path)
    }

    pub(super) fn bytes(&self, path: &str) -> &[u8] {
        self.files.get(path).map_or(&[], Vec::as_slice)
    }

    pub(super) fn text(&self, path: &str) -> Cow<'_, str> {
        String::from_utf8_lossy(self.bytes(path))
    }

    /// The `.mli` and the implementation of the module that the path belongs to, as far as they exist.
    pub(super) fn module_files(&self, path: &str) -> Vec<String> {
        let stem = path.rsplit_once('.').map_or(path, |(stem, _)| stem);
        let all = ["mli", "ml", "mll", "mly"].map(|it| format!("{stem}.{it}"));
        all.into_iter().filter(|it| self.contains(it)).collect()
    }

    pub(super) fn temporary_copy(&self) -> anyhow::Result<TempDir> {
        let copy = tempfile::Builder::new().prefix("project").tempdir()?;
        for (path, bytes) in &self.files {
            let path = copy.path().join(path);
            fs::create_dir_all(path.parent().unwrap_or(copy.path()))?;
            fs::write(path, bytes)?;
        }
        Ok(copy)
    }
}

pub(super) fn file_name(path: &str) -> &str {
    path.rsplit('/').next().unwrap_or(path)
}

/// `Card` for `lib/card.ml`.
pub(super) fn module_name(path: &str) -> String {
    let mut letters = file_name(path).chars().take_while(|&it| it != '.');
    letters.next().map(|it| it.to_ascii_uppercase()).into_iter().chain(letters).collect()
}
