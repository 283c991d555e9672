//! The editor's settings, in any of the shapes that editors send them.

use std::path::PathBuf;

use serde_json::Value;
use surmise_ide::Settings;
use surmise_workspace::set_folders;

pub(crate) const SECTION: &str = "surmise";

/// Settings in our section that are for the editor's plugin alone.
const CLIENT_GROUPS: [&str; 3] = ["server", "trace", "enable"];

/// The settings that are valid, and a message for each that is not.
#[derive(Default)]
pub(crate) struct EditorSettings {
    pub(crate) settings: Settings,
    pub(crate) errors: Vec<String>,
}

impl EditorSettings {
    /// Reads our section, with or without its name around it, in nested or dotted keys.
    pub(crate) fn from_section(section: &Value) -> Option<EditorSettings> {
        let mut read = EditorSettings::default();
        section.as_object()?.iter().for_each(|(key, value)| read.apply(key, value));
        Some(read)
    }

    /// Reads what may be all of the editor's settings; `None` if ours are not among them.
    pub(crate) fn from_everything(all: &Value) -> Option<EditorSettings> {
        let group = |key: &str| key.split('.').next().unwrap_or_default().to_owned();
        let keys = || all.as_object().into_iter().flatten();
        let has_section = keys().any(|(key, _)| group(key) == SECTION);
        let ours = keys().filter(|(key, _)| match has_section {
            true => group(key) == SECTION,
            false => {
                let folder_lists = Settings::known_folder_lists().map(|it| it.key);
                Settings::known()
                    .map(|it| it.key)
                    .chain(folder_lists)
                    .any(|it| group(it) == group(key))
            }
        });
        let ours: serde_json::Map<_, _> =
            ours.map(|(key, value)| (key.clone(), value.clone())).collect();
        EditorSettings::from_section(&Some(ours).filter(|it| !it.is_empty())?.into())
    }

    fn apply(&mut self, path: &str, value: &Value) {
        let key = path.strip_prefix(SECTION).and_then(|it| it.strip_prefix('.')).unwrap_or(path);
        match value {
            _ if key.split('.').next().is_some_and(|group| CLIENT_GROUPS.contains(&group)) => {}
            Value::Object(fields) => fields
                .iter()
                .for_each(|(inner, value)| self.apply(&format!("{path}.{inner}"), value)),
            Value::Array(values) => {
                let folders: Vec<PathBuf> =
                    values.iter().filter_map(Value::as_str).map(PathBuf::from).collect();
                // Lua cannot tell an empty table from an empty list.
                let error = set_folders(&mut self.settings, key, &folders).err();
                self.errors.extend(error.filter(|_| !values.is_empty()));
            }
            Value::Null => {}
            Value::String(text) => self.errors.extend(self.settings.set(key, text).err()),
            other => self.errors.extend(self.settings.set(key, &other.to_string()).err()),
        }
    }
}
