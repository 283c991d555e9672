//! What a `dune-project` file settles for the folders of its project.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::PROJECT_FILE;
use crate::disk::Disk;
use crate::sexp::{self, Sexp};

/// A version of dune's language, as in `(lang dune 3.17)`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Version(pub(super) u32, pub(super) u32);

impl Version {
    /// What a project is taken to have if it does not say, since dune then takes its own.
    pub(super) const LATEST: Version = Version(3, 22);

    /// Whether dune has had this version, or may have it later.
    pub(super) fn may_exist(self) -> bool {
        matches!(self, Version(1, ..=12) | Version(2, ..=9) | Version(3.., _))
    }

    pub(super) fn parse(text: &str) -> Option<Version> {
        let mut numbers = text.split('.').map(|it| it.parse().ok());
        Some(Version(numbers.next()??, numbers.next()??))
    }
}

impl std::fmt::Display for Version {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}.{}", self.0, self.1)
    }
}

pub(super) struct ProjectFile {
    /// The project's top folder. The private names of its libraries hold only below it.
    pub(super) folder: PathBuf,
    pub(super) version: Version,
    pub(super) stanzas: Vec<Sexp>,
}

impl ProjectFile {
    pub(super) fn read(disk: &mut Disk, folder: &Path) -> ProjectFile {
        let text = disk.description(&folder.join(PROJECT_FILE));
        let stanzas = text.map(|it| sexp::parse(&it).expressions).unwrap_or_default();
        let language = stanzas.iter().find(|it| it.head() == Some("lang"));
        let version = language.and_then(|it| Version::parse(it.words().nth(1)?));
        ProjectFile {
            folder: folder.to_owned(),
            version: version.unwrap_or(Version::LATEST),
            stanzas,
        }
    }

    pub(super) fn stanzas_named(&self, name: &str) -> impl Iterator<Item = &Sexp> {
        self.stanzas.iter().filter(move |it| it.head() == Some(name))
    }

    /// Whether it switches on an extension of the language, such as `menhir`.
    pub(super) fn uses(&self, extension: &str) -> bool {
        self.stanzas_named("using").any(|it| it.words().next() == Some(extension))
    }

    /// Whether a stanza sees the libraries that its own libraries name.
    pub(super) fn has_transitive_libraries(&self) -> bool {
        self.switch("implicit_transitive_deps").unwrap_or(true)
    }

    /// Whether a folder named `NAME.t` is a test's data.
    pub(super) fn has_cram_tests(&self) -> bool {
        let setting = self.stanzas_named("cram").flat_map(Sexp::words).next();
        setting.map_or(self.version >= Version(3, 0), |it| it == "enable")
    }

    /// The extensions of the project's own dialects, for the `interface` or the `implementation`.
    pub(super) fn dialect_extensions(&self, part: &str) -> impl Iterator<Item = &str> {
        self.stanzas_named("dialect").filter_map(move |it| it.field(part)?.word_of("extension"))
    }

    /// The packages in which things can be installed.
    pub(super) fn packages(&self, disk: &mut Disk) -> BTreeSet<String> {
        let declared = self.stanzas_named("package").filter_map(|it| it.word_of("name"));
        let mut packages: BTreeSet<_> = declared.map(str::to_owned).collect();
        for folder in [self.folder.clone(), self.folder.join("opam")] {
            let listing = disk.list(&folder);
            let names = listing.files.iter().filter_map(|it| it.strip_suffix(".opam"));
            packages.extend(names.map(str::to_owned));
        }
        packages
    }

    /// Whether one of its packages says that it needs this one.
    pub(super) fn depends_on(&self, package: &str) -> bool {
        let packages = self.stanzas_named("package");
        let mut needs = packages.flat_map(|it| ["depends", "depopts"].map(|f| it.arguments_of(f)));
        needs.any(|all| all.iter().any(|it| it.atom().or(it.head()) == Some(package)))
    }

    /// A switch that is written `(name)`, `(name true)` or `(name false)`.
    fn switch(&self, name: &str) -> Option<bool> {
        self.stanzas_named(name).next().map(|it| it.words().next() != Some("false"))
    }

    /// Whether the main module of a program has an empty interface, unless it has its own.
    pub(super) fn seals_programs(&self) -> bool {
        self.switch("executables_implicit_empty_intf").unwrap_or(self.version >= Version(3, 0))
    }
}
