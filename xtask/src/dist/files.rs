//! Copying, zipping and summing files.

use std::fs::{self, File};
use std::io::Write;
use std::path::Path;

use anyhow::{Context, Result};
use sha2::{Digest, Sha256};
use surmise_tests::programs::files_under;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

/// Copies a file with its permissions, or a folder with all that is in it.
pub(super) fn copy(from: &Path, to: &Path) -> Result<()> {
    if from.is_dir() {
        return fs::read_dir(from)?.try_for_each(|entry| {
            let name = entry?.file_name();
            copy(&from.join(&name), &to.join(&name))
        });
    }
    to.parent().map(fs::create_dir_all).transpose()?;
    fs::copy(from, to).map(drop).with_context(|| format!("cannot copy {}", from.display()))
}

/// A file in a zip archive.
pub(super) struct Entry {
    /// With `/` between its parts.
    pub(super) name: String,
    pub(super) contents: Vec<u8>,
    pub(super) is_executable: bool,
}

impl Entry {
    pub(super) fn new(name: String, contents: impl Into<Vec<u8>>) -> Entry {
        Entry { name, contents: contents.into(), is_executable: false }
    }

    pub(super) fn all_in(folder: &Path) -> Result<Vec<Entry>> {
        let entry = |file: &Path| {
            let name = file.strip_prefix(folder)?.display().to_string();
            Ok(Entry::new(name.replace(std::path::MAIN_SEPARATOR, "/"), fs::read(file)?))
        };
        files_under(folder).iter().map(|it| entry(it)).collect()
    }
}

pub(super) fn write_zip(archive: &Path, entries: &[Entry]) -> Result<()> {
    let mut zip = ZipWriter::new(File::create(archive)?);
    for Entry { name, contents, is_executable } in entries {
        let mode = if *is_executable { 0o755 } else { 0o644 };
        zip.start_file(name, SimpleFileOptions::default().unix_permissions(mode))?;
        zip.write_all(contents)?;
    }
    Ok(zip.finish().map(drop)?)
}

/// A line for each package in the folder, as `sha256sum --check` reads them.
pub(super) fn checksums(folder: &Path) -> Result<String> {
    let mut lines = String::new();
    for file in files_under(folder).iter().filter(|it| it.parent() == Some(folder)) {
        let name = file.file_name().unwrap_or_default().to_string_lossy();
        if name.starts_with("surmise-") {
            let digest = Sha256::digest(fs::read(file)?);
            let digits: String = digest.iter().map(|byte| format!("{byte:02x}")).collect();
            lines += &format!("{digits}  {name}\n");
        }
    }
    Ok(lines)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_packages_are_summed() {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("surmise-1.zip"), "abc").unwrap();
        fs::write(folder.path().join("SHA256SUMS"), "").unwrap();
        assert_eq!(
            checksums(folder.path()).unwrap(),
            "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad  surmise-1.zip\n"
        );
    }
}
