//! The library of one release of OCaml, as its compiler and its documentation give it.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, anyhow};

use super::signature::{self, Member, Namespace, declared};
use super::version::Version;
use crate::ocaml::compiler::Compiler;

/// What comes with the compiler but is not, or was not always, part of `Stdlib`. A module stands
/// after those that it uses.
const OTHER_MODULES: [&str; 9] = [
    "Str",
    "Unix",
    "UnixLabels",
    "Mutex",
    "Condition",
    "Semaphore",
    "Thread",
    "ThreadUnix",
    "Event",
];

pub(super) struct Release {
    pub(super) version: Version,
    pub(super) compiler: Compiler,
    pub(super) modules: BTreeMap<String, Module>,
}

pub(super) struct Module {
    pub(super) members: Vec<Member>,
    pub(super) tags: Vec<SinceTag>,
}

/// An `@since` in a documentation comment.
pub(super) struct SinceTag {
    /// The name that was last declared above it, at any depth.
    pub(super) member: Option<String>,
    pub(super) version: Version,
}

impl Release {
    pub(super) fn installed() -> anyhow::Result<Release> {
        let compiler = Compiler::new()?;
        let library = PathBuf::from(compiler.run(&["-where"])?.map_err(anyhow::Error::msg)?.trim());
        let documented = ["", "str", "unix", "threads"].map(|it| library.join(it));
        Release::read(compiler, &library, &documented)
    }

    pub(super) fn built_in(folder: &Path) -> anyhow::Result<Release> {
        let folder =
            folder.canonicalize().with_context(|| format!("cannot open {}", folder.display()))?;
        let boot = folder.join("boot");
        let documented = ["stdlib", "otherlibs/str", "otherlibs/unix", "otherlibs/systhreads"];
        Release::read(Compiler::bootstrapped(&boot)?, &boot, &documented.map(|it| folder.join(it)))
    }

    /// `compiled` holds the `.cmi` files of `Stdlib`, and `documented` every `.mli`.
    fn read(
        compiler: Compiler,
        compiled: &Path,
        documented: &[PathBuf],
    ) -> anyhow::Result<Release> {
        let printed = compiler.run(&["-version"])?.map_err(anyhow::Error::msg)?;
        let version = Version::parse(&printed).context("the compiler gives no version")?;
        let documentation = |name: &str| {
            let file = format!("{}{}.mli", name[..1].to_lowercase(), &name[1..]);
            documented.iter().find_map(|folder| fs::read_to_string(folder.join(&file)).ok())
        };
        let mut units = standard_units(compiled)?;
        for name in OTHER_MODULES {
            if let Some(text) = documentation(name).filter(|_| !units.contains_key(name)) {
                compiler.add_module(name, &text)?.map_err(|error| anyhow!("{name}: {error}"))?;
                units.insert(name.to_owned(), name.to_owned());
            }
        }
        let mut modules = BTreeMap::new();
        for (name, unit) in units {
            let printed = compiler.interface(&format!("module type S = module type of {unit}"))?;
            let mut members =
                signature::parse(&printed.map_err(|error| anyhow!("{name}: {error}"))?);
            if name == "Stdlib" {
                members.retain(|it| !is_alias(it));
            }
            let tags = since_tags(&documentation(&name).unwrap_or_default());
            modules.insert(name, Module { members, tags });
        }
        Ok(Release { version, compiler, modules })
    }
}

fn is_alias(member: &Member) -> bool {
    matches!(declared(&member.line), Some((Namespace::Module, _))) && member.line.contains(" = ")
}

/// The compilation unit of each module. Through the alias `Stdlib.List`, each abstract type would
/// be shown as equal to itself.
fn standard_units(compiled: &Path) -> anyhow::Result<BTreeMap<String, String>> {
    let mut units = BTreeMap::new();
    for entry in compiled.read_dir()? {
        let file = entry?.file_name().to_string_lossy().into_owned();
        let stem = file.strip_suffix(".cmi").unwrap_or_default();
        if stem.starts_with("stdlib") || stem.starts_with("camlinternal") {
            let unit = stem[..1].to_uppercase() + &stem[1..];
            units.insert(unit.trim_start_matches("Stdlib__").to_owned(), unit);
        }
    }
    Ok(units)
}

fn since_tags(documentation: &str) -> Vec<SinceTag> {
    let mut tags = Vec::new();
    let mut member = None;
    let mut open_comments = 0;
    for line in documentation.lines() {
        if let Some((_, name)) = declared(line).filter(|_| open_comments == 0) {
            member = Some(name.to_owned());
        }
        open_comments =
            (open_comments + line.matches("(*").count()).saturating_sub(line.matches("*)").count());
        let version = line.split_once("@since").and_then(|(_, after)| Version::parse(after));
        tags.extend(version.map(|version| SinceTag { member: member.clone(), version }));
    }
    tags
}
