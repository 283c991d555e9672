//! Settings that list folders, such as `ocaml.libraries`.

use std::path::{Path, PathBuf};

use surmise_ide::Settings;

use crate::normalise;

/// The folders in which the settings say to look for installed libraries.
pub fn library_folders(settings: &Settings) -> Vec<PathBuf> {
    Settings::known_folder_lists().flat_map(|it| folders(settings, it.key)).collect()
}

/// The settings with each relative folder taken from `base`, the place where it was written.
pub fn anchor_folders(mut settings: Settings, base: &Path) -> Settings {
    for key in Settings::known_folder_lists().map(|it| it.key) {
        let full: Vec<_> =
            folders(&settings, key).iter().map(|it| normalise(&base.join(it))).collect();
        if !full.is_empty() {
            // If `base` holds the separator they stay as they were written.
            let _ = set_folders(&mut settings, key, &full);
        }
    }
    settings
}

/// Gives a setting a list as its value. The error says why it takes none.
pub fn set_folders(settings: &mut Settings, key: &str, folders: &[PathBuf]) -> Result<(), String> {
    if Settings::known_folder_lists().all(|it| it.key != key) {
        return settings.set(key, "(array)");
    }
    let joined = std::env::join_paths(folders).map_err(|cause| format!("`{key}`: {cause}"))?;
    settings.set(key, &joined.to_string_lossy())
}

fn folders(settings: &Settings, key: &str) -> Vec<PathBuf> {
    let from_home =
        |folder: &Path| Some(std::env::home_dir()?.join(folder.strip_prefix("~").ok()?));
    settings.folders(key).map(|it| from_home(&it).unwrap_or(it)).collect()
}
