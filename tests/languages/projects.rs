//! Programs of several files, in a real folder.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use surmise_ide::{Analysis, Language, Project, Settings, Text};
use surmise_tests::mutation::random_edit;
use surmise_tests::programs::{ProjectFile, pages, projects_in_page};
use surmise_tests::requests;
use surmise_workspace::{DiskSources, normalise, read_source};

pub(crate) struct Folder {
    _kept: tempfile::TempDir,
    root: PathBuf,
    files: Vec<PathBuf>,
}

fn ocaml() -> Language {
    Language::from_id("ocaml").unwrap()
}

impl Folder {
    pub(crate) fn with(files: &[ProjectFile]) -> Folder {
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
    pub(crate) fn sources<'f>(&self, files: &'f [ProjectFile]) -> Vec<&'f ProjectFile> {
        files.iter().filter(|it| Language::from_path(&it.path).is_some()).collect()
    }

    fn disk(&self) -> DiskSources {
        DiskSources::new(self.root.clone()).without_documentation()
    }

    /// With every other file loaded, as for a rename.
    pub(crate) fn open(&self, path: &Path, settings: &Settings) -> Project {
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

    pub(crate) fn analysis(&self, project: &Project, path: &Path) -> Analysis {
        project.analysis(&self.root.join(path)).unwrap()
    }
}

/// An editor on a folder.
struct Session<'a> {
    folder: &'a Folder,
    disk: DiskSources,
    project: Project,
    open: BTreeSet<PathBuf>,
}

impl<'a> Session<'a> {
    fn new(folder: &'a Folder) -> Session<'a> {
        Session {
            folder,
            disk: folder.disk(),
            project: Project::new(ocaml()),
            open: BTreeSet::new(),
        }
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
            let offset = fastrand::Rng::with_seed(seed)
                .choice(analysis.tokens())
                .unwrap_or_default()
                .start();
            let related = analysis.diagnostics_in_project();
            let definition = analysis.definition_in_project(offset);
            requests::whole_file(&analysis)
                + &requests::at(&analysis, offset)
                + &format!("{related:?}\n{definition:?}\n")
        };
        self.open.iter().map(answers).collect()
    }
}

/// Files are edited, opened, closed, deleted and written again, `dune` files among them.
pub(crate) fn changes_equal_a_fresh_project() {
    let projects: Vec<_> = pages().iter().flat_map(|it| projects_in_page(it)).collect();
    let mut random = fastrand::Rng::with_seed(1);
    for files in projects.iter().cycle().take(2 * projects.len()) {
        let folder = Folder::with(files);
        let mut session = Session::new(&folder);
        let mut history = String::new();
        for _ in 0..12 {
            let ProjectFile { path, program } = &files[random.usize(..files.len())];
            let path = folder.root.join(path);
            let donor = files[random.usize(..files.len())].program.analyse();
            let (range, with) = random_edit(&mut random, &program.analyse(), &donor);
            let mut edited = Text::new(program.text.as_str());
            edited.replace(range, &with);
            let is_source = Language::from_path(&path).is_some();
            let action = random.usize(if is_source { 0..8 } else { 5..8 });
            history += &format!("action {action} on {}, edited:\n{}\n", path.display(), &*edited);
            crate::on_input(&program.origin, &history, || {
                match action {
                    0 | 1 => session.edit(&path, Arc::new(edited)),
                    2 | 3 => session.edit(&path, Arc::new(Text::new(program.text.as_str()))),
                    4 => session.close(&path),
                    5 => session.change_on_disk(&path, None),
                    6 => session.change_on_disk(&path, Some(&edited)),
                    _ => session.change_on_disk(&path, Some(&program.text)),
                }
                let mut fresh = Session::new(&folder);
                session.open.iter().for_each(|path| fresh.edit(path, session.text(path)));
                let seed = random.u64(..);
                let [changed, fresh] = [&session, &fresh].map(|it| it.answers(seed));
                changed.lines().zip(fresh.lines()).for_each(|(a, b)| assert_eq!(a, b));
                assert_eq!(changed.len(), fresh.len());
            });
        }
    }
}
