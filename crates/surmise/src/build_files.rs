//! What is wrong in the build files, such as `dune`, that `check` is given or finds in a folder.

use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};

use surmise_ide::{Language, Place, Problem, with_deep_stack};
use surmise_workspace::{
    BuildFileReport, DiskSources, Roots, budget, is_build_file, library_folders, normalise,
};

use crate::arguments::Options;
use crate::inputs::{Input, nearest_settings};

/// A build file with its diagnostics. The input holds the text that they count in.
pub(crate) struct BuildFile {
    pub(crate) input: Input,
    pub(crate) problems: Vec<Problem>,
}

/// Whether `check` takes the path as a build file, and not as source code.
pub(crate) fn is_named(path: &Path, options: &Options) -> bool {
    options.language.is_none() && is_build_file(path) && path.is_file()
}

/// The build files that are named or are in a folder that is, and of which there is something to
/// say. `sources` are the source files at the same paths.
pub(crate) fn check(
    paths: &[PathBuf],
    sources: &[Result<Input, String>],
    options: &Options,
) -> Vec<Result<BuildFile, String>> {
    let is_wanted =
        |it: &Language| it.has_projects() && options.language.is_none_or(|only| only == *it);
    let Some(language) = Language::all().find(is_wanted) else { return Vec::new() };
    let given = paths.iter().filter(|it| it.is_dir() || is_named(it, options));
    let given: Vec<Given<'_>> = given.map(|path| Given { path, full: normalise(path) }).collect();
    if given.is_empty() {
        return Vec::new();
    }

    // Each project's root, with a file whose settings hold for it.
    let mut projects = BTreeMap::new();
    for membership in sources.iter().flatten().filter_map(|it| it.membership.as_ref()) {
        projects.entry(membership.root.clone()).or_insert_with(|| membership.path.clone());
    }
    let mut roots = Roots::default();
    for Given { full, .. } in &given {
        let file = if full.is_dir() { full.join("dune") } else { full.clone() };
        projects.entry(roots.of(&file)).or_insert(file);
    }

    let mut files = Vec::new();
    let mut seen = HashSet::new();
    for report in reports(&projects, options) {
        let file = report.map(|BuildFileReport { path, text, problems }| {
            let name = given.iter().find_map(|it| it.name_of(&path))?;
            let problems = problems.iter().map(|it| it.map_places(|&it| Place::from(it))).collect();
            let input = Input::of_build_file(name, language, text);
            seen.insert(path).then_some(BuildFile { input, problems })
        });
        files.extend(file.transpose());
    }
    files
}

/// A path from the command line.
struct Given<'a> {
    path: &'a Path,
    full: PathBuf,
}

impl Given<'_> {
    /// How to write a file that is at this path or below it.
    fn name_of(&self, file: &Path) -> Option<PathBuf> {
        let rest = file.strip_prefix(&self.full).ok()?;
        let name = rest.iter().fold(self.path.to_owned(), |outer, it| outer.join(it));
        Some(crate::inputs::spelt_like(self.path, name))
    }
}

fn reports(
    projects: &BTreeMap<PathBuf, PathBuf>,
    options: &Options,
) -> Vec<Result<BuildFileReport, String>> {
    let check_all = || {
        let mut reports = Vec::new();
        let mut kept = None;
        for (root, file) in projects {
            let disk = kept.get_or_insert_with(|| DiskSources::new(root.clone()));
            disk.start_over(root);
            if !disk.has_build_files() {
                continue;
            }
            disk.set_library_folders(&library_folders(&nearest_settings(file, options)));
            match budget::within(|| disk.check_build_files()) {
                Ok(found) => reports.extend(found.into_iter().map(Ok)),
                Err(_) => {
                    kept = None;
                    reports.push(Err(format!("{}: {}", root.display(), budget::message())));
                }
            }
        }
        reports
    };
    with_deep_stack(check_all)
        .unwrap_or_else(|error| vec![Err(format!("cannot start a thread to analyse on: {error}"))])
}
