//! Projects and installed libraries, read from real folders.

mod changes;
mod dune;
mod flags;
mod installed;

use std::fmt::Write;
use std::path::{Path, PathBuf};

use surmise_ide::{Package, Preprocessing, Sources};
use surmise_workspace::{DiskSources, Roots};
use tempfile::TempDir;

struct Folder(TempDir);

impl Folder {
    /// Each line is `PATH...` for empty files, or `PATH: TEXT` with `|` for a line feed.
    fn with(description: &str) -> Folder {
        let folder = Folder(tempfile::tempdir().unwrap());
        for line in description.lines() {
            let (names, text) = line.split_once(": ").unwrap_or((line, ""));
            names.split_whitespace().for_each(|name| folder.write(name, &text.replace('|', "\n")));
        }
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        surmise_workspace::normalise(&self.0.path().join(name))
    }

    fn write(&self, name: &str, text: &str) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), text).unwrap();
    }

    fn shown(&self, path: &Path) -> String {
        path.strip_prefix(self.0.path()).unwrap().display().to_string().replace('\\', "/")
    }

    fn sources_for(&self, file: &str) -> DiskSources {
        let mut sources = DiskSources::new(Roots::default().of(&self.path(file)));
        sources.set_library_folders(&[self.path("site")]);
        sources
    }

    fn package_of(&self, file: &str) -> String {
        self.describe(&self.sources_for(file).package_of(&self.path(file)))
    }

    fn describe(&self, package: &Package) -> String {
        let mut text = format!("{:?} {}", package.kind, package.name);
        package.wrapper.iter().for_each(|it| write!(text, " as {it}").unwrap());
        package.libraries.iter().for_each(|it| write!(text, " +{it}").unwrap());
        package.opened.iter().for_each(|it| write!(text, " open {it}").unwrap());
        if package.preprocessing != Preprocessing::None {
            write!(text, " {:?}", package.preprocessing).unwrap();
        }
        for (name, unit) in &package.units {
            let files = unit.interface.iter().chain(&unit.implementation);
            let files: Vec<_> = files.map(|it| self.shown(it)).collect();
            write!(text, "\n  {name}({})", files.join(" ")).unwrap();
        }
        for group in package.groups.values() {
            write!(text, "\n  {}", self.describe(group).trim_end().replace('\n', "\n  ")).unwrap();
        }
        package.problems.iter().for_each(|it| write!(text, "\n  ! {it}").unwrap());
        text + "\n"
    }
}
