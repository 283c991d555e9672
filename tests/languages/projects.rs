//! Programs of several files, as they change.

use std::path::{Path, PathBuf};
use surmise_tests::folders::{Folder, LIBRARY_FOLDER, Session, Step};
use surmise_tests::programs::{ProjectFile, pages, projects_in_page};

/// Files are edited, opened, closed, deleted and written again, `dune` files among them.
pub(crate) fn changes_equal_a_fresh_project() {
    let projects: Vec<_> = pages().iter().flat_map(|it| projects_in_page(it)).collect();
    let mut random = fastrand::Rng::with_seed(1);
    for files in projects.iter().cycle().take(2 * projects.len()) {
        let folder = Folder::with(files);
        let mut session = Session::new(&folder);
        let mut history = String::new();
        for _ in 0..12 {
            let [file, donor] = [(); 2].map(|()| &files[random.usize(..files.len())]);
            let step = Step::random(&mut random, file, &file.program.text, donor);
            history += &format!("{}: {step:?}\n", file.path.display());
            crate::on_input(&file.program.origin, &history, || {
                session.take(&file.path, &step);
                session.assert_equals_a_fresh_one(random.u64(..));
            });
        }
    }
}

/// A file of a library may have been loaded for its user before it is opened itself.
pub(crate) fn the_order_of_opening_changes_nothing() {
    let mut pairs = 0;
    for files in pages().iter().flat_map(|it| projects_in_page(it)) {
        let folder = Folder::with(&files);
        let (installed, own): (Vec<_>, Vec<_>) =
            folder.sources(&files).into_iter().partition(|it| it.path.starts_with(LIBRARY_FOLDER));
        for (library_file, user) in installed.into_iter().zip(own.into_iter().cycle()) {
            for order in [[library_file, user], [user, library_file]] {
                let mut session = Session::new(&folder);
                for file in order.into_iter().chain(order) {
                    session.take(&file.path, &Step::Edit(file.program.text.clone()));
                }
                (0..4).for_each(|seed| session.assert_equals_a_fresh_one(seed));
            }
            pairs += 1;
        }
    }
    assert!(pairs > 0);
}

pub(crate) fn an_open_file_follows_its_setting_comment() {
    let folder = Folder::with(&[]);
    let mut session = Session::new(&folder);
    let errors_under = |version: &str| {
        let text = format!("(* surmise: ocaml.version={version} *)\nlet none = List.is_empty []");
        session.take(Path::new("a.ml"), &Step::Edit(text));
        let diagnostics = session.analyses().flat_map(|it| it.diagnostics());
        diagnostics.map(|it| it.code).collect::<Vec<_>>()
    };
    let expected: [&[&str]; 3] = [&["unknown-name"], &[], &["invalid-setting"]];
    assert_eq!(["4.14", "5.1", "none"].map(errors_under), expected);
}

/// What we could not read causes no error. Each module and each installed library of each project
/// is hidden in turn, and no file that had no error may get one.
pub(crate) fn hiding_a_module_causes_no_error() {
    let mut hidden = 0;
    for files in pages().iter().flat_map(|it| projects_in_page(it)) {
        let faulty: Vec<_> = errors_after(&files, &[]).into_iter().map(|(path, _)| path).collect();
        for file in &files {
            let namesakes = files
                .iter()
                .filter(|it| it.path.with_extension("") == file.path.with_extension(""));
            let steps: Vec<_> = match file.path.extension().and_then(|it| it.to_str()) {
                Some("ml" | "mli") => {
                    namesakes.map(|it| (it, Step::Write("include [%hidden]".into()))).collect()
                }
                _ if file.path.starts_with(LIBRARY_FOLDER) && file.path.ends_with("META") => {
                    vec![(file, Step::Delete)]
                }
                _ => continue,
            };
            let mut errors = errors_after(&files, &steps);
            errors.retain(|(path, _)| !faulty.contains(path));
            assert_eq!(errors, [], "{}, without {}", file.program.origin, file.path.display());
            hidden += 1;
        }
    }
    assert!(hidden > 50, "only {hidden} modules were hidden");
}

/// The project's own files that have errors, but for those that the steps change.
fn errors_after(files: &[ProjectFile], steps: &[(&ProjectFile, Step)]) -> Vec<(PathBuf, String)> {
    let folder = Folder::with(files);
    let mut session = Session::new(&folder);
    steps.iter().for_each(|(file, step)| session.take(&file.path, step));
    for file in folder.sources(files) {
        if !file.path.starts_with(LIBRARY_FOLDER)
            && steps.iter().all(|(it, _)| it.path != file.path)
        {
            session.take(&file.path, &Step::Edit(file.program.text.clone()));
        }
    }
    session.faulty_files()
}
