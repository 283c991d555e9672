//! How a setting is declared and read.

use crate::{Db, File};

#[derive(Debug)]
pub struct Setting {
    pub key: &'static str,
    pub values: SettingValues,
    pub description: &'static str,
}

#[derive(Debug)]
pub enum SettingValues {
    /// The first is the default.
    OneOf(&'static [&'static str]),
    WholeNumber {
        default: &'static str,
    },
}

impl Setting {
    pub fn default_value(&self) -> &'static str {
        match self.values {
            SettingValues::OneOf(values) => values.first().copied().unwrap_or_default(),
            SettingValues::WholeNumber { default } => default,
        }
    }

    /// The value in force for the file. The setting must be listed in its language's info.
    pub fn value<'db>(&self, db: &'db dyn Db) -> &'db str {
        let set = File::get(db).settings(db).iter().find(|(key, _)| *key == self.key);
        set.map_or(self.default_value(), |(_, value)| value)
    }
}
