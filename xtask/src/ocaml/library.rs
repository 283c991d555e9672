//! `cargo xtask ocaml-library`: the embedded standard library, against the compilers'.

mod history;
mod release;
mod signature;
mod values;
mod version;

use std::collections::BTreeSet;
use std::fs;
use std::path::PathBuf;

use anyhow::ensure;
use surmise_tests::project_root;

use self::history::History;
use self::release::Release;
use self::version::Version;

/// The releases that the signatures are written from. Their `@since` tags date what came between.
const SOURCES: [Version; 5] = [
    Version::new(4, 13),
    Version::new(4, 14),
    Version::new(5, 1),
    Version::new(5, 3),
    Version::new(5, 6),
];

#[derive(clap::Args)]
pub(crate) struct Options {
    /// Another release beside the installed one: its source folder, after `make coldstart`
    #[arg(long = "compiler", value_name = "DIR")]
    compilers: Vec<PathBuf>,
    /// Rewrite the signatures instead of checking them. Needs 5.6, and starts afresh if 4.13, 4.14,
    /// 5.1 and 5.3 are given too
    #[arg(long)]
    write: bool,
    /// Where the signatures are, if not in the OCaml crate
    #[arg(long, value_name = "DIR")]
    folder: Option<PathBuf>,
}

pub(crate) fn run(options: &Options) -> anyhow::Result<()> {
    let mut releases = vec![Release::installed()?];
    for folder in &options.compilers {
        releases.push(Release::built_in(folder)?);
    }
    let given = |&version: &Version| releases.iter().find(|it| it.version == version);
    let [.., previous, newest] = SOURCES;
    let mut sources: Vec<_> = SOURCES.iter().filter_map(given).collect();
    // Without all the older releases, the signatures as they are stand for those.
    let starts_afresh = sources.len() == SOURCES.len();
    sources.retain(|it| starts_afresh || it.version == newest);
    ensure!(
        !sources.is_empty() || !options.write,
        "writing needs OCaml {newest}; give it with `--compiler`"
    );
    let folder =
        options.folder.clone().unwrap_or_else(|| project_root().join("crates/ocaml/src/library"));
    let names: BTreeSet<_> = sources.iter().flat_map(|it| it.modules.keys()).collect();
    let mut faults = 0;
    for name in &names {
        let path = folder.join(format!("{name}.mli"));
        let written = fs::read_to_string(&path).ok().filter(|_| !starts_afresh);
        let from = (!starts_afresh).then_some(previous);
        let earlier = written.as_deref().map(History::parse);
        let signature = History::of(name, earlier, from, &sources).to_string();
        if options.write {
            fs::write(path, signature)?;
        } else if fs::read_to_string(path).ok() != Some(signature) {
            println!("{name}.mli differs from the compilers' interfaces");
            faults += 1;
        }
    }
    if options.write {
        println!("wrote {} modules", names.len());
        return Ok(());
    }
    for release in &releases {
        faults += values::check(release)?;
    }
    ensure!(faults == 0, "the library differs from the compilers'");
    Ok(())
}
