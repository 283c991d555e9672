//! From the paths on the command line to files that are ready to analyse.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use surmise_ide::words::list;
use surmise_ide::{Language, Settings, Text};
use surmise_workspace::{
    Config, Roots, decode, expand_wildcards, files_with_languages, library_folders, normalise,
    read_source, resolve_links,
};

use crate::arguments::Options;
use crate::progress::Progress;

const STANDARD_INPUT: &str = "-";

pub(crate) struct Input {
    /// The path as it was given.
    pub(crate) path: PathBuf,
    pub(crate) language: Language,
    pub(crate) settings: Settings,
    /// Where the file is in its project. A file that stands alone has none.
    pub(crate) membership: Option<Membership>,
    /// The text to analyse, if it is not the one in the file.
    pub(crate) replacement: Option<Arc<Text>>,
}

/// Where a file is in its project. Both paths are normalised.
pub(crate) struct Membership {
    pub(crate) root: PathBuf,
    pub(crate) path: PathBuf,
}

/// Files with the same key can share a database.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct ProjectKey<'a> {
    language: &'static str,
    pub(crate) root: &'a Path,
    pub(crate) library_folders: Vec<PathBuf>,
}

impl Input {
    /// A file that describes the build of programs in a language, and has been read.
    pub(crate) fn of_build_file(path: PathBuf, language: Language, text: Arc<Text>) -> Input {
        let settings = Settings::default();
        Input { path, language, settings, membership: None, replacement: Some(text) }
    }

    pub(crate) fn project(&self) -> Option<ProjectKey<'_>> {
        Some(ProjectKey {
            language: self.language.id(),
            root: &self.membership.as_ref()?.root,
            library_folders: library_folders(&self.settings),
        })
    }

    /// The path as it was given.
    pub(crate) fn name(&self) -> String {
        self.path.display().to_string()
    }

    /// The path of another file, written from the same folder as this one's where that can be.
    pub(crate) fn path_of(&self, other: &Path) -> PathBuf {
        let full = self.membership.as_ref().map_or(&self.path, |it| &it.path);
        for (given, full) in self.path.ancestors().zip(full.ancestors()) {
            if let Ok(rest) = other.strip_prefix(full) {
                return spelt_like(&self.path, given.join(rest));
            }
            if given.file_name() != full.file_name() {
                break;
            }
        }
        other.to_owned()
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    pub(crate) fn is_standard_input(&self) -> bool {
        self.path == Path::new(STANDARD_INPUT)
    }

    /// The file's size in bytes, or 0 if that cannot be told before it is read.
    pub(crate) fn size(&self) -> usize {
        self.path.metadata().map_or(0, |it| it.len().try_into().unwrap_or(usize::MAX))
    }

    pub(crate) fn read(&self) -> Result<Arc<Text>, String> {
        if let Some(text) = &self.replacement {
            return Ok(Arc::clone(text));
        }
        let text = match self.is_standard_input() {
            true => decode(std::io::stdin().lock()),
            false => read_source(&self.path),
        };
        let text = text.map_err(|cause| format!("{}: {cause}", self.name()))?;
        crate::memory::note_text_read(text.len());
        Ok(Arc::new(Text::new(text)))
    }
}

/// The files to work on, each once, and in their places what went wrong on the way to them.
pub(crate) fn gather(paths: &[PathBuf], options: &Options) -> Vec<Result<Input, String>> {
    gather_also(paths, options, None)
}

/// Gathers files as [`gather`] does. If the options name a language, it also takes a folder's files
/// with the `extension` to be in that language.
pub(crate) fn gather_also(
    paths: &[PathBuf],
    options: &Options,
    extension: Option<&'static str>,
) -> Vec<Result<Input, String>> {
    let overrides = options.settings();
    let mut configs = Configs::default();
    let mut roots = Roots::default();
    let mut seen = Seen::default();
    let mut inputs = Vec::new();
    for path in paths {
        for file in files_at(path, options, extension) {
            let file = file.map(|(found, language)| (spelt_like(path, found), language));
            // One folder cannot list a file twice.
            if paths.len() > 1 && file.as_ref().is_ok_and(|(path, _)| !seen.insert(path)) {
                continue;
            }
            let input = file.map(|(path, language)| {
                let settings = configs.nearest(&path).overridden_by(&overrides);
                let is_member = language.has_projects() && path != Path::new(STANDARD_INPUT);
                let full = is_member.then(|| normalise(&path));
                let membership = full.map(|path| Membership { root: roots.of(&path), path });
                Input { path, language, settings, membership, replacement: None }
            });
            inputs.extend(configs.unreported_errors.drain(..).map(Err));
            inputs.push(input);
        }
    }
    inputs
}

/// The settings for a file. What is wrong with them is left for [`gather`] to report.
pub(crate) fn nearest_settings(file: &Path, options: &Options) -> Settings {
    Configs::default().nearest(file).overridden_by(&options.settings())
}

/// Windows takes both separators. A path that is made from one that was given gets `\` only if that
/// has it, so that no name mixes the two, and `check .` prints the same on every system.
pub(crate) fn spelt_like(given: &Path, made: PathBuf) -> PathBuf {
    match made.to_str().filter(|_| cfg!(windows)) {
        Some(name) if given.to_string_lossy().contains('\\') => name.replace('/', "\\").into(),
        Some(name) => name.replace('\\', "/").into(),
        None => made,
    }
}

fn files_at(
    path: &Path,
    options: &Options,
    extension: Option<&'static str>,
) -> Vec<Result<(PathBuf, Language), String>> {
    // No name on Windows holds a wildcard, and its shells expand none.
    match cfg!(windows).then(|| expand_wildcards(path)).flatten().as_deref() {
        Some([]) => return vec![Err(format!("{}: no file matches", path.display()))],
        Some(paths) => {
            return paths.iter().flat_map(|it| files_at(it, options, extension)).collect();
        }
        None => {}
    }
    if !path.is_dir() {
        return vec![language_of(path, options).map(|language| (path.to_owned(), language))];
    }
    let is_wanted = |(_, found): &(_, Language)| options.language.is_none_or(|it| it == *found);
    let mut files = Vec::new();
    let mut progress = Progress::new();
    let named = options.language;
    let language_by_extension = move |file: &Path| {
        let is_also_taken = extension
            .is_some_and(|it| file.extension().is_some_and(|own| own.eq_ignore_ascii_case(it)));
        Language::from_path(file).or(named.filter(|_| is_also_taken))
    };
    for file in files_with_languages(path, language_by_extension)
        .flatten()
        .filter(|it| it.as_ref().map_or(true, is_wanted))
    {
        files.push(file);
        progress.show(|| format!("Looking for files: {}", files.len()));
    }
    progress.clear();
    if files.is_empty() {
        let kind = options.language.map_or("source", Language::id);
        let folder = path.display();
        crate::warn(&format!("{folder}: no {kind} files here, other than hidden or ignored ones"));
    }
    files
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

/// The `surmise.toml` files found so far. Each is read, and its errors are reported, once.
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

/// The files that have been named, under any spelling of their folders.
#[derive(Default)]
struct Seen {
    real_folders: HashMap<PathBuf, PathBuf>,
    files: HashSet<PathBuf>,
}

impl Seen {
    /// Says whether the file is new.
    fn insert(&mut self, file: &Path) -> bool {
        let folder = file.parent().unwrap_or(file);
        let real = self.real_folders.entry(folder.to_owned());
        let real = real.or_insert_with(|| resolve_links(&Path::new(".").join(folder)));
        self.files.insert(real.join(file.file_name().unwrap_or_default()))
    }
}
