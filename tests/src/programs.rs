//! The test programs: code blocks in Markdown, and the samples in `docs/examples`.
//! `docs/contributing/development.md` describes the expectations that a block can carry.

use std::path::{Path, PathBuf};

use surmise_expectations::{Annotated, Expectation, Gap, comment_text, extract};
use surmise_ide::{Analysis, Language, Settings, Text};

use crate::project_root;

pub struct Program {
    /// The file and line that it comes from.
    pub origin: String,
    pub language: Language,
    pub settings: Settings,
    /// Without the expectation lines.
    pub text: String,
    pub expectations: Vec<Expectation>,
    /// The name of its file, if it is a lexer or a grammar and so needs one.
    pub name: Option<PathBuf>,
}

/// A file of a block that holds several, each after a line `file PATH`.
pub struct ProjectFile {
    pub path: PathBuf,
    pub program: Program,
}

impl Program {
    pub fn analyse(&self) -> Analysis {
        self.analyse_text(&self.text)
    }

    /// A program like this one, with another text and no expectations.
    pub fn with_text(&self, text: &str) -> Program {
        Program {
            origin: self.origin.clone(),
            language: self.language,
            settings: self.settings.clone(),
            text: text.to_owned(),
            expectations: Vec::new(),
            name: self.name.clone(),
        }
    }

    /// Another text in this program's language, with its settings.
    pub fn analyse_text(&self, text: &str) -> Analysis {
        let Some(name) = &self.name else {
            return crate::analyse(self.language, text, &self.settings);
        };
        Analysis::named(self.language, name, Text::new(text).into(), self.settings.clone())
    }
}

/// Every Markdown file that may hold programs.
pub fn pages() -> Vec<PathBuf> {
    let mut pages = files_under(&project_root().join("docs"));
    pages.extend(files_under(&project_root().join("tests/programs")));
    pages.extend(Some(project_root().join("README.md")).filter(|it| it.exists()));
    pages.retain(|path| path.extension().is_some_and(|it| it == "md"));
    pages
}

/// The samples in `docs/examples`.
pub fn samples(language: Language) -> Vec<Program> {
    let mut paths = files_under(&project_root().join("docs/examples"));
    paths.retain(|path| Language::from_path(path) == Some(language));
    let sample = |path: &PathBuf| Program {
        origin: relative(path),
        language,
        settings: Settings::default(),
        text: read(path),
        expectations: Vec::new(),
        name: None,
    };
    paths.iter().map(sample).collect()
}

/// Every test program of a language.
pub fn all(language: Language) -> Vec<Program> {
    let blocks = pages().into_iter().flat_map(|page| in_page(&page));
    blocks.filter(|it| it.language == language).chain(samples(language)).collect()
}

/// The lexers and grammars of the test projects, each on its own.
pub fn generators() -> Vec<Program> {
    let files = pages().into_iter().flat_map(|page| projects_in_page(&page)).flatten();
    files.map(|it| it.program).filter(|it| it.name.is_some()).collect()
}

/// Every test program of a language, with its lexers and grammars.
pub fn with_generators(language: Language) -> Vec<Program> {
    let generators = generators().into_iter().filter(|it| it.language == language);
    all(language).into_iter().chain(generators).collect()
}

/// The blocks that are one file.
pub fn in_page(path: &Path) -> Vec<Program> {
    let files = blocks(path).into_iter().flatten();
    files.filter(|it| it.path.as_os_str().is_empty()).map(|it| it.program).collect()
}

pub fn projects_in_page(path: &Path) -> Vec<Vec<ProjectFile>> {
    let mut blocks = blocks(path);
    blocks.iter_mut().for_each(|files| files.retain(|it| !it.path.as_os_str().is_empty()));
    blocks.retain(|files| !files.is_empty());
    blocks
}

fn blocks(path: &Path) -> Vec<Vec<ProjectFile>> {
    let page = read(path);
    let name = relative(path);
    let mut blocks = Vec::new();
    let mut lines = (1..).zip(page.lines());
    while let Some((number, line)) = lines.next() {
        let Some(info) = line.strip_prefix("```") else { continue };
        let block: Vec<_> = lines.by_ref().take_while(|(_, line)| *line != "```").collect();
        let mut words = info.split_whitespace();
        let Some(language) = words.next().and_then(Language::from_id) else { continue };
        let origin = format!("{name}:{number}");
        let mut settings = Settings::default();
        words
            .for_each(|it| settings.assign(it).unwrap_or_else(|error| panic!("{origin}: {error}")));

        let file_path = |line| comment_text(line)?.strip_prefix("file ");
        let file = |lines: &[(usize, &str)]| {
            let path =
                lines.first().and_then(|&(_, line)| comment_text(line)?.strip_prefix("file "));
            let origin = format!("{origin} {}", path.unwrap_or_default()).trim_end().to_owned();
            let lines = lines[usize::from(path.is_some())..].iter();
            let written: String = lines.flat_map(|&(_, line)| [line, "\n"]).collect();
            let Annotated { program: text, expectations, damaged } =
                extract(&Text::new(written), Gap::Nothing);
            if let Some(damage) = damaged.first() {
                panic!("{origin} +{}: {}", damage.line, damage.message);
            }
            let name =
                path.filter(|it| it.ends_with(".mll") || it.ends_with(".mly")).map(PathBuf::from);
            let program =
                Program { origin, language, settings: settings.clone(), text, expectations, name };
            ProjectFile { path: path.unwrap_or_default().into(), program }
        };
        blocks.push(block.chunk_by(|_, &(_, next)| file_path(next).is_none()).map(file).collect());
    }
    blocks
}

pub fn relative(path: &Path) -> String {
    path.strip_prefix(project_root()).unwrap_or(path).display().to_string()
}

fn read(path: &Path) -> String {
    std::fs::read_to_string(path).unwrap_or_else(|error| panic!("{}: {error}", path.display()))
}

pub fn files_under(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<_> =
        folder.read_dir().into_iter().flatten().flatten().map(|it| it.path()).collect();
    paths.sort();
    paths.into_iter().flat_map(|it| if it.is_dir() { files_under(&it) } else { vec![it] }).collect()
}
