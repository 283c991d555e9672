//! Reading a `dune` file, with what it includes.

use std::ops::Deref;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use surmise_ide::TextRange;
use surmise_ide::words::code;
use surmise_syntax::brake;

use super::finding::{BuildProblem, BuildText, Finding, refusal, unknown};
use super::grammar::{self, BUILDABLES};
use crate::disk::Disk;
use crate::paths::{folder_of, normalise, shown_from};
use crate::sexp::{self, Sexp};

/// The files that one `dune` file may include, directly or not.
const MAX_INCLUDES: usize = 100;

/// The stanzas of one `dune` file, with those that it includes.
const MAX_STANZAS: usize = 20_000;

/// The longest path that is read. No system has longer ones.
const MAX_PATH_BYTES: usize = 4_096;

/// The stanzas that choose subfolders, each of which is matched against each of their patterns.
pub(super) const FOLDER_SETS: [&str; 4] =
    ["dirs", "data_only_dirs", "ignored_subdirs", "vendored_dirs"];
pub(super) const MAX_PATTERNS: usize = 1_000;

pub(super) struct Stanza {
    pub(super) body: Sexp,
    /// The folder that it speaks of, which `subdir` makes another than its file's.
    pub(super) folder: PathBuf,
    pub(super) file: Arc<BuildText>,
}

impl Deref for Stanza {
    type Target = Sexp;

    fn deref(&self) -> &Sexp {
        &self.body
    }
}

impl Stanza {
    /// Where it is, for a message.
    pub(super) fn line(&self, root: &Path) -> String {
        let line = self.file.line_of(self.range);
        format!("line {line} of {}", code(shown_from(root, &self.file.path)))
    }
}

#[derive(Default)]
pub(super) struct BuildFile {
    pub(super) stanzas: Vec<Arc<Stanza>>,
    /// The first reason why it was not read in full, as a whole message.
    pub(super) problem: Option<String>,
    pub(super) findings: Vec<Finding>,
}

pub(super) fn read(disk: &mut Disk, root: &Path, path: &Path) -> BuildFile {
    let mut reader = Reader {
        disk,
        root,
        home: folder_of(path),
        included: Vec::new(),
        stanzas_seen: 0,
        read: BuildFile::default(),
    };
    reader.file(path, folder_of(path));
    reader.read
}

struct Reader<'a> {
    disk: &'a mut Disk,
    root: &'a Path,
    /// The folder of the file that includes the others.
    home: &'a Path,
    /// Each file that has been included, with the folder that it was included for.
    included: Vec<[PathBuf; 2]>,
    stanzas_seen: usize,
    read: BuildFile,
}

impl Reader<'_> {
    fn file(&mut self, path: &Path, folder: &Path) {
        let file = match self.disk.description(path) {
            Ok(text) => Arc::new(BuildText { path: path.to_owned(), text }),
            Err(cause) => {
                let message = format!("{}: {cause}", shown_from(self.root, path));
                self.read.problem.get_or_insert(message);
                return;
            }
        };
        if file.text.starts_with("(* -*- tuareg -*- *)") {
            let cause = "this file is an OCaml program, which is not run";
            return self.fail(&file, unknown(TextRange::default(), cause));
        }
        let parsed = sexp::parse(&file.text);
        if let Some(mistake) = parsed.mistake {
            self.fail(&file, refusal(mistake.range, mistake.cause));
        }
        parsed.expressions.into_iter().for_each(|body| self.stanza(body, &file, folder));
    }

    fn stanza(&mut self, body: Sexp, file: &Arc<BuildText>, folder: &Path) {
        brake::checkpoint();
        let place = body.name_range();
        self.stanzas_seen += 1;
        if self.stanzas_seen > MAX_STANZAS {
            return self
                .fail(file, unknown(place, format!("there are over {MAX_STANZAS} stanzas")));
        }
        match gap_in(&body) {
            Some(gap) if folder == self.home => self.fail(file, gap),
            // What is missed in a `subdir` takes nothing from the file's own folder.
            Some(gap) => self.read.findings.push(file.finding(gap)),
            None => {}
        }
        let argument = body.words().next();
        match (body.head(), argument) {
            (Some("include" | "subdir"), Some(name))
                if folder.as_os_str().len() + name.len() > MAX_PATH_BYTES =>
            {
                let cause = format!("this path is over {MAX_PATH_BYTES} bytes long");
                self.fail(file, unknown(place, cause));
            }
            (Some("include"), Some(name)) => {
                let included = normalise(&folder_of(&file.path).join(name));
                // In a `subdir`, dune looks in that folder.
                let nearer = normalise(&folder.join(name));
                let included = if nearer.exists() { nearer } else { included };
                self.include(included, file, body.arguments()[0].range, folder);
            }
            (Some("subdir"), Some(name)) => {
                let inner = normalise(&folder.join(name));
                for stanza in body.into_items().into_iter().skip(2) {
                    self.stanza(stanza, file, &inner);
                }
            }
            _ => {
                let stanza = Stanza { body, folder: folder.to_owned(), file: Arc::clone(file) };
                self.read.stanzas.push(Arc::new(stanza));
            }
        }
    }

    fn include(&mut self, path: PathBuf, file: &Arc<BuildText>, place: TextRange, folder: &Path) {
        let shown = code(shown_from(self.root, &path));
        let inclusion = [path.clone(), folder.to_owned()];
        if path == file.path || self.included.contains(&inclusion) {
            let cause = format!("{shown} is included twice");
            let verdict = if path == file.path { refusal } else { unknown };
            return self.fail(file, verdict(place, cause));
        }
        if self.included.len() == MAX_INCLUDES {
            return self
                .fail(file, unknown(place, format!("over {MAX_INCLUDES} files are included")));
        }
        if !path.exists() {
            self.read
                .findings
                .push(file.finding(refusal(place, format!("{shown} does not exist"))));
        }
        self.included.push(inclusion);
        self.file(&path, folder);
    }

    /// Only the first gap is told, since the others often follow from it.
    fn fail(&mut self, file: &Arc<BuildText>, gap: BuildProblem) {
        if self.read.problem.is_some() {
            return;
        }
        let line = file.line_of(gap.place);
        let hint = gap.hint().map(|it| format!("; {it}")).unwrap_or_default();
        let shown = shown_from(self.root, &file.path);
        self.read.problem = Some(format!("{shown}, line {line}: {}{hint}", gap.message));
        self.read.findings.push(file.finding(gap));
    }
}

/// What keeps us from knowing all that a stanza declares.
fn gap_in(stanza: &Sexp) -> Option<BuildProblem> {
    let place = stanza.name_range();
    match stanza.head() {
        Some("dynamic_include") => {
            Some(unknown(place, "only a build can tell what `dynamic_include` adds"))
        }
        Some(kind) if FOLDER_SETS.contains(&kind) && stanza.count_parts() > MAX_PATTERNS => {
            Some(unknown(place, format!("{} has over {MAX_PATTERNS} patterns", code(kind))))
        }
        Some(kind) if BUILDABLES.contains(&kind) => grammar::mistake_in_fields(stanza),
        _ => grammar::mistake_in_kind(stanza),
    }
}
