//! Programs of several files in a real folder, and an editor that changes them at random.

use std::collections::BTreeSet;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::mutation::random_edit;
use crate::programs::ProjectFile;
use crate::requests;
use fastrand::Rng;
use surmise_ide::Severity;
use surmise_ide::{Analysis, Language, Project, Settings, Text};
use surmise_workspace::{DiskSources, normalise, read_source};

/// The subfolder that is searched for installed libraries.
pub const LIBRARY_FOLDER: &str = "site";

pub struct Folder {
    _kept: tempfile::TempDir,
    root: PathBuf,
    files: Vec<PathBuf>,
}

fn ocaml() -> Language {
    Language::from_id("ocaml").unwrap()
}

impl Folder {
    pub fn with(files: &[ProjectFile]) -> Folder {
        let kept = tempfile::tempdir().unwrap();
        let root = normalise(kept.path());
        let folder = Folder {
            files: files.iter().map(|it| root.join(&it.path)).collect(),
            root,
            _kept: kept,
        };
        files.iter().for_each(|it| folder.write(&it.path, &it.program.text));
        folder
    }

    fn write(&self, path: &Path, text: &str) {
        let path = self.root.join(path);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }

    /// The files that get diagnostics.
    pub fn sources<'f>(&self, files: &'f [ProjectFile]) -> Vec<&'f ProjectFile> {
        files.iter().filter(|it| Language::from_path(&it.path).is_some()).collect()
    }

    fn disk(&self) -> DiskSources {
        let mut disk = DiskSources::new(self.root.clone()).without_documentation();
        disk.set_library_folders(&[LIBRARY_FOLDER.into()]);
        disk
    }

    /// With every other file loaded, as for a rename.
    pub fn open(&self, path: &Path, settings: &Settings) -> Project {
        let path = self.root.join(path);
        let mut disk = self.disk();
        let mut project = Project::new(ocaml());
        let text = Arc::new(Text::new(read_source(&path).unwrap()));
        project.open(&path, text, settings.clone(), &mut disk);
        let mut others = self.files.clone();
        others.retain(|it| Language::from_path(it).is_some());
        assert_eq!(project.load(&others, &mut disk), [""; 0]);
        project
    }

    pub fn analysis(&self, project: &Project, path: &Path) -> Analysis {
        project.analysis(&self.root.join(path)).unwrap()
    }
}

/// What happens to one file.
#[derive(Debug)]
pub enum Step {
    Edit(String),
    Close,
    Delete,
    Write(String),
}

impl Step {
    /// The file's text, or else one that is mutated from it.
    pub fn random(random: &mut Rng, file: &ProjectFile, text: &str, donor: &ProjectFile) -> Step {
        let (range, with) =
            random_edit(random, &file.program.analyse_text(text), &donor.program.analyse());
        let mut edited = Text::new(text);
        edited.replace(range, &with);
        let is_source = Language::from_path(&file.path).is_some();
        match random.usize(if is_source { 0..8 } else { 5..8 }) {
            0 | 1 => Step::Edit(edited.to_string()),
            2 | 3 => Step::Edit(file.program.text.clone()),
            4 => Step::Close,
            5 => Step::Delete,
            6 => Step::Write(edited.to_string()),
            _ => Step::Write(file.program.text.clone()),
        }
    }
}

/// An editor on a folder.
pub struct Session<'a> {
    folder: &'a Folder,
    disk: DiskSources,
    project: Project,
    open: BTreeSet<PathBuf>,
}

impl<'a> Session<'a> {
    pub fn new(folder: &'a Folder) -> Session<'a> {
        Session {
            folder,
            disk: folder.disk(),
            project: Project::new(ocaml()),
            open: BTreeSet::new(),
        }
    }

    /// The path counts from the folder.
    pub fn take(&mut self, path: &Path, step: &Step) {
        let path = self.folder.root.join(path);
        match step {
            Step::Edit(text) => self.edit(&path, Arc::new(Text::new(text.as_str()))),
            Step::Close => self.close(&path),
            Step::Delete => self.change_on_disk(&path, None),
            Step::Write(text) => self.change_on_disk(&path, Some(text)),
        }
        for report in self.disk.check_build_files() {
            for problem in &report.problems {
                assert!(report.text.get(Range::from(problem.place)).is_some(), "{problem:?}");
            }
        }
    }

    /// Makes every request of each open file, at a place that the seed chooses.
    pub fn assert_equals_a_fresh_one(&self, seed: u64) {
        let mut fresh = Session::new(self.folder);
        self.open.iter().for_each(|path| fresh.edit(path, self.text(path)));
        let [changed, fresh] = [self, &fresh].map(|it| it.answers(seed));
        changed.lines().zip(fresh.lines()).for_each(|(a, b)| assert_eq!(a, b));
        assert_eq!(changed.len(), fresh.len());
    }

    /// The open files that have an error, each with its first message.
    pub fn faulty_files(&self) -> Vec<(PathBuf, String)> {
        let first_error = |path: &PathBuf| {
            let diagnostics = self.project.analysis(path)?.diagnostics();
            let error = diagnostics.into_iter().find(|it| it.severity == Severity::Error)?;
            Some((path.file_name()?.into(), error.message))
        };
        self.open.iter().filter_map(first_error).collect()
    }

    pub fn analyses(&self) -> impl Iterator<Item = Analysis> {
        self.open.iter().filter_map(|path| self.project.analysis(path))
    }

    fn edit(&mut self, path: &Path, text: Arc<Text>) {
        self.open.insert(path.to_owned());
        let is_new = self.disk.note_open(path);
        self.project.open(path, text, Settings::default(), &mut self.disk);
        if is_new {
            self.project.refresh(&mut self.disk);
        }
    }

    fn close(&mut self, path: &Path) {
        self.open.remove(path);
        self.disk.note_closed(path);
        self.project.close(path, &mut self.disk);
    }

    /// `None` deletes the file.
    fn change_on_disk(&mut self, path: &Path, text: Option<&str>) {
        match text {
            Some(text) => self.folder.write(path, text),
            None => _ = std::fs::remove_file(path),
        }
        self.disk.distrust(path);
        if self.disk.update() {
            self.project.refresh(&mut self.disk);
        }
    }

    fn text(&self, path: &Path) -> Arc<Text> {
        Arc::clone(self.project.analysis(path).unwrap().text())
    }

    fn answers(&self, seed: u64) -> String {
        let answers = |path: &PathBuf| {
            let analysis = self.project.analysis(path).unwrap();
            let offset = Rng::with_seed(seed).choice(analysis.tokens()).unwrap_or_default().start();
            let related = analysis.diagnostics_in_project();
            let definition = analysis.definition_in_project(offset);
            requests::whole_file(&analysis)
                + &requests::at(&analysis, offset)
                + &format!("{related:?}\n{definition:?}\n")
        };
        self.open.iter().map(answers).collect()
    }
}
