//! What the `dune` files at and above a folder say of it.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::context::Context;
use super::finding::Finding;
use super::flags::Flags;
use super::grammar::BUILDABLES;
use super::project_file::ProjectFile;
use super::sets::Patterns;
use super::stanzas::{self, FOLDER_SETS, MAX_PATTERNS, Stanza};
use super::variables::Variables;
use super::{BUILD_FILES, PROJECT_FILE, is_skipped_by_default};
use crate::disk::{Disk, Listing};
use crate::paths::name_of;

pub(super) struct Folder {
    pub(super) path: PathBuf,
    pub(super) listing: Arc<Listing>,
    /// The stanzas for this folder, and for the folders below it.
    stanzas: Vec<Arc<Stanza>>,
    /// The first reason why its `dune` file was not read in full, as a whole message.
    pub(super) problem: Option<String>,
    /// What was found wrong while its `dune` file was read.
    pub(super) findings: Vec<Finding>,
    /// What `:standard` stands for in a stanza's flags.
    pub(super) flags: Flags,
    /// The nearest `dune-project`.
    pub(super) project: Arc<ProjectFile>,
    pub(super) context: Arc<Context>,
    pub(super) group: Option<Group>,
    /// Whether dune reads it at all.
    pub(super) is_built: bool,
    /// Whether it holds other people's code, which dune compiles with no warnings.
    pub(super) is_vendored: bool,
    /// The patterns of the folder's `dirs` stanza, if it has one.
    read_subfolders: Option<Patterns>,
    data_subfolders: Vec<Patterns>,
    vendored_subfolders: Vec<Patterns>,
}

/// Folders that `include_subdirs` makes into one.
#[derive(Clone)]
pub(super) struct Group {
    pub(super) top: PathBuf,
    /// Whether each subfolder is a module.
    pub(super) is_qualified: bool,
}

impl Folder {
    pub(super) fn read(
        disk: &mut Disk,
        root: &Path,
        path: &Path,
        parent: Option<&Folder>,
    ) -> Folder {
        let listing = disk.list(path);
        let is_built = parent.is_none_or(|it| it.builds(name_of(path)));
        let inherited = parent.into_iter().flat_map(|it| &it.stanzas);
        let mut stanzas: Vec<_> =
            inherited.filter(|it| it.folder.starts_with(path)).cloned().collect();
        let mut problem = None;
        let mut findings = Vec::new();
        if let Some(name) = BUILD_FILES.iter().find(|it| listing.files.contains(**it)) {
            let file = stanzas::read(disk, root, &path.join(name));
            stanzas.extend(file.stanzas);
            problem = file.problem;
            findings = file.findings;
        }
        let outer = parent.filter(|_| !listing.files.contains(PROJECT_FILE));
        let context = parent
            .map_or_else(|| Arc::new(Context::read(disk, root)), |it| Arc::clone(&it.context));
        let project = outer
            .map_or_else(|| Arc::new(ProjectFile::read(disk, path)), |it| Arc::clone(&it.project));
        let flags =
            outer.map_or_else(|| base_flags(disk, &context, &project), |it| it.flags.clone());
        let mut folder = Folder {
            path: path.to_owned(),
            listing,
            stanzas,
            problem,
            findings,
            flags,
            project,
            context,
            group: None,
            is_built,
            is_vendored: parent.is_some_and(|it| it.vendors(name_of(path))),
            read_subfolders: None,
            data_subfolders: Vec::new(),
            vendored_subfolders: Vec::new(),
        };
        folder.choose_subfolders();
        let environment = folder.stanzas_named("env").next().map(|it| &it.body);
        if let Some(environment) = environment {
            folder.flags = folder.flags.clone().within(environment, &mut folder.variables(disk));
        }
        let outer = outer.filter(|it| it.admits(name_of(path)));
        folder.group = folder.group_within(outer.and_then(|it| it.group.as_ref()));
        folder
    }

    fn group_within(&self, outer: Option<&Group>) -> Option<Group> {
        match self.stanzas_named("include_subdirs").flat_map(|it| it.words()).next() {
            Some("no") => None,
            Some(mode) => Some(Group { top: self.path.clone(), is_qualified: mode == "qualified" }),
            None => outer.filter(|_| self.buildables().next().is_none()).cloned(),
        }
    }

    pub(super) fn variables<'a>(&'a self, disk: &'a mut Disk) -> Variables<'a> {
        Variables { disk, context: &self.context, project: &self.project, folder: &self.path }
    }

    pub(super) fn stanzas(&self) -> impl Iterator<Item = &Arc<Stanza>> {
        self.stanzas.iter().filter(|it| it.folder == self.path)
    }

    pub(super) fn stanzas_named(&self, name: &str) -> impl Iterator<Item = &Arc<Stanza>> {
        self.stanzas().filter(move |it| it.head() == Some(name))
    }

    pub(super) fn buildables(&self) -> impl Iterator<Item = &Arc<Stanza>> {
        self.stanzas().filter(|it| it.head().is_some_and(|kind| BUILDABLES.contains(&kind)))
    }

    /// The subfolders that a `subdir` speaks of. They need not exist.
    pub(super) fn described_subfolders(&self) -> BTreeSet<&str> {
        let below = self.stanzas.iter().filter_map(|it| it.folder.strip_prefix(&self.path).ok());
        below.filter_map(|it| it.iter().next()?.to_str()).collect()
    }

    /// Patterns past the limit are passed over.
    fn choose_subfolders(&mut self) {
        let mut read = None;
        let mut data = Vec::new();
        let mut vendored = Vec::new();
        let mut patterns = 0;
        for stanza in
            self.stanzas().filter(|it| it.head().is_some_and(|it| FOLDER_SETS.contains(&it)))
        {
            patterns += stanza.count_parts();
            match stanza.head() {
                _ if patterns > MAX_PATTERNS => break,
                Some("dirs") => _ = read.get_or_insert_with(|| Patterns::of(stanza.arguments())),
                Some("vendored_dirs") => vendored.push(Patterns::of(stanza.arguments())),
                _ => data.push(Patterns::of(stanza.arguments())),
            }
        }
        self.read_subfolders = read;
        self.data_subfolders = data;
        self.vendored_subfolders = vendored;
    }

    fn vendors(&self, subfolder: &str) -> bool {
        self.is_vendored || self.vendored_subfolders.iter().any(|it| it.hold(subfolder, false))
    }

    /// Whether dune reads the `dune` files of a subfolder.
    pub(super) fn builds(&self, subfolder: &str) -> bool {
        self.is_built && self.admits(subfolder)
    }

    /// Whether it would, if it built this folder. A sample project is built on its own.
    pub(super) fn admits(&self, subfolder: &str) -> bool {
        let is_standard = !is_skipped_by_default(subfolder);
        let is_in = |patterns: &Patterns| patterns.hold(subfolder, is_standard);
        let is_read = self.read_subfolders.as_ref().map_or(is_standard, is_in);
        let is_test_data = subfolder.ends_with(".t") && self.project.has_cram_tests();
        is_read && !is_test_data && !self.data_subfolders.iter().any(is_in)
    }
}

/// The flags at the top of a project. An `env` in a folder above does not reach them.
fn base_flags(disk: &mut Disk, context: &Context, project: &ProjectFile) -> Flags {
    let standard = Flags::standard(project.version, &context.profile);
    let mut variables = Variables { disk, context, project, folder: &context.root };
    context.environments.iter().fold(standard, |flags, it| flags.within(it, &mut variables))
}
