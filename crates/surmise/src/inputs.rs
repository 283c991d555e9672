//! From the paths on the command line to files that are ready to analyse.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use surmise_ide::words::list;
use surmise_ide::{Analysis, Language, Settings, Text};
use surmise_workspace::{Config, decode, read_source, source_files};

use crate::arguments::Options;

const STANDARD_INPUT: &str = "-";

pub(crate) struct Input {
    path: PathBuf,
    language: Language,
    settings: Settings,
}

impl Input {
    /// The path as it was given.
    pub(crate) fn name(&self) -> String {
        self.path.display().to_string()
    }

    pub(crate) fn analyse(&self) -> Result<Analysis, String> {
        let text = match self.path == Path::new(STANDARD_INPUT) {
            true => decode(std::io::stdin().lock()),
            false => read_source(&self.path),
        };
        let text = text.map_err(|cause| format!("{}: {cause}", self.name()))?;
        crate::memory::prepare_for(text.len());
        Ok(Analysis::new(self.language, Arc::new(Text::new(text)), self.settings.clone()))
    }
}

/// The files to work on and, in their places, what went wrong on the way to them.
pub(crate) fn gather(paths: &[PathBuf], options: &Options) -> Vec<Result<Input, String>> {
    let mut configs = Configs::default();
    let mut inputs = Vec::new();
    for path in paths {
        let files: Vec<_> = match path.is_dir() {
            true => source_files(path)
                .filter(|file| {
                    let wanted =
                        |(_, found): &(_, Language)| options.language.is_none_or(|it| it == *found);
                    file.as_ref().map_or(true, wanted)
                })
                .collect(),
            false => vec![language_of(path, options).map(|language| (path.clone(), language))],
        };
        for file in files {
            let input = file.map(|(path, language)| {
                let settings = configs.nearest(&path).overridden_by(&options.settings());
                Input { path, language, settings }
            });
            inputs.extend(configs.unreported_errors.drain(..).map(Err));
            inputs.push(input);
        }
    }
    inputs
}

fn language_of(path: &Path, options: &Options) -> Result<Language, String> {
    options.language.or_else(|| Language::from_path(path)).ok_or_else(|| {
        let ids = list(Language::all().map(Language::id), "or");
        if path == Path::new(STANDARD_INPUT) {
            format!("standard input needs --language: {ids}")
        } else if !path.exists() {
            format!("{}: cannot be read: no such file or directory", path.display())
        } else {
            format!(
                "{}: the extension names no language; pass --language with {ids}",
                path.display()
            )
        }
    })
}

/// Each `surmise.toml` is read, and its errors reported, once.
#[derive(Default)]
struct Configs {
    by_folder: HashMap<PathBuf, Option<PathBuf>>,
    by_path: HashMap<PathBuf, Settings>,
    unreported_errors: Vec<String>,
}

impl Configs {
    fn nearest(&mut self, file: &Path) -> Settings {
        let folder = file.parent().unwrap_or(Path::new(""));
        let found = self.by_folder.entry(folder.to_owned()).or_insert_with(|| Config::find(folder));
        let Some(path) = found else { return Settings::default() };
        let settings = self.by_path.entry(path.clone()).or_insert_with(|| {
            let config = Config::read(path);
            self.unreported_errors.extend(config.errors);
            config.settings
        });
        settings.clone()
    }
}
