//! Reading `cases.jsonl`.

use std::collections::BTreeMap;
use std::path::{Component, Path, PathBuf};

use anyhow::{Context, anyhow};
use serde::Deserialize;
use surmise_ide::{Analysis, Language, Settings};
use surmise_tests::programs::Program;

const CASES_FILE: &str = "cases.jsonl";

/// Start line and column, then end line and column. All count from 1, and columns count bytes.
pub(crate) type CaseSpan = [u32; 4];

#[derive(Deserialize)]
pub(crate) struct Case {
    #[serde(skip)]
    pub(crate) name: String,
    #[serde(skip)]
    folder: PathBuf,
    id: Option<String>,
    language: Option<String>,
    pub(crate) file: Option<String>,
    text: Option<String>,
    /// A folder to check as a whole, in place of `file` or `text`.
    #[serde(default)]
    pub(crate) files: BTreeMap<String, String>,
    edition: Option<String>,
    #[serde(default)]
    set: BTreeMap<String, String>,
    pub(crate) expect: Verdict,
    pub(crate) line: Option<u32>,
    pub(crate) shows_line: Option<u32>,
    pub(crate) max_errors: Option<usize>,
    pub(crate) code: Option<String>,
    #[serde(default)]
    pub(crate) types: BTreeMap<String, String>,
    #[serde(default)]
    pub(crate) symbols: Vec<ExpectedSymbol>,
    #[serde(default)]
    pub(crate) blame: Vec<CaseSpan>,
    pub(crate) compiler_span: Option<CaseSpan>,
}

#[derive(Clone, Copy, Deserialize, PartialEq, Eq)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Verdict {
    Ok,
    /// Notes are allowed.
    NoError,
    Error,
}

#[derive(Deserialize)]
pub(crate) struct ExpectedSymbol {
    pub(crate) name: String,
    pub(crate) line: u32,
    #[serde(rename = "type")]
    pub(crate) ty: String,
}

impl Case {
    pub(crate) fn folder_name(&self) -> &str {
        self.folder.file_name().and_then(|name| name.to_str()).unwrap_or_default()
    }

    pub(crate) fn language(&self) -> &str {
        let by_extension = || self.files.keys().find_map(|it| Language::from_path(Path::new(it)));
        self.language
            .as_deref()
            .or_else(|| Some(by_extension()?.id()))
            .unwrap_or(self.folder_name())
    }

    pub(crate) fn settings(&self) -> impl Iterator<Item = (&str, &String)> {
        let edition = self.edition.iter().map(|edition| ("gazprea.edition", edition));
        self.set.iter().map(|(key, value)| (key.as_str(), value)).chain(edition)
    }

    pub(crate) fn source(&self) -> anyhow::Result<String> {
        match (&self.text, &self.file) {
            (Some(text), _) => Ok(text.clone()),
            (_, Some(file)) => surmise_workspace::read_source(&self.folder.join(file))
                .map_err(|cause| anyhow!("{}: {cause}", self.name)),
            _ => Err(anyhow!("{} has neither `text` nor `file`", self.name)),
        }
    }

    /// Writes the case's files into a folder. A lone program becomes `case`, with its extension.
    pub(crate) fn write_into(&self, folder: &Path) -> anyhow::Result<()> {
        let mut files = self.files.clone();
        if files.is_empty() {
            let language = Language::from_id(self.language())
                .with_context(|| format!("{} is in no known language", self.name))?;
            files.insert(format!("case.{}", language.extensions()[0]), self.source()?);
        }
        for (name, text) in &files {
            let is_inside =
                Path::new(name).components().all(|it| matches!(it, Component::Normal(_)));
            anyhow::ensure!(is_inside, "{}: {name} is no path inside the folder", self.name);
            let path = folder.join(name);
            std::fs::create_dir_all(path.parent().unwrap_or(folder))?;
            std::fs::write(path, text)?;
        }
        Ok(())
    }

    pub(crate) fn program(&self, language: Language) -> anyhow::Result<Program> {
        let mut settings = Settings::default();
        for (key, value) in self.settings() {
            settings.set(key, value).map_err(|cause| anyhow!("{}: {cause}", self.name))?;
        }
        let origin = self.name.clone();
        Ok(Program {
            origin,
            language,
            settings,
            text: self.source()?,
            expectations: Vec::new(),
            name: None,
        })
    }

    pub(crate) fn analyse(&self, language: Language) -> anyhow::Result<Analysis> {
        Ok(self.program(language)?.analyse())
    }
}

/// A corpus's valid programs of one file in a language.
pub(crate) fn valid_programs(corpus: &Path, language: Language) -> anyhow::Result<Vec<Program>> {
    let mut cases = load(corpus)?;
    cases.retain(|it| {
        it.language() == language.id() && it.expect == Verdict::Ok && it.files.is_empty()
    });
    cases.iter().map(|it| it.program(language)).collect()
}

/// The cases of a folder, or of the folders in it.
pub(crate) fn load(corpus: &Path) -> anyhow::Result<Vec<Case>> {
    let corpus = crate::existing(corpus)?;
    let mut folders: Vec<PathBuf> =
        corpus.read_dir()?.flatten().map(|entry| entry.path()).collect();
    folders.push(corpus);
    folders.retain(|folder| folder.join(CASES_FILE).is_file());
    folders.sort();

    let mut cases = Vec::new();
    for folder in folders {
        let path = folder.join(CASES_FILE);
        let lines = std::fs::read_to_string(&path)?;
        for (number, line) in (1..).zip(lines.lines()).filter(|(_, line)| !line.trim().is_empty()) {
            let place = format!("{}:{number}", path.display());
            let case: Case = serde_json::from_str(line).with_context(|| place.clone())?;
            let file = case.file.as_ref().map(|file| folder.join(file).display().to_string());
            let name = file.or(case.id.clone()).unwrap_or(place);
            cases.push(Case { name, folder: folder.clone(), ..case });
        }
    }
    Ok(cases)
}
