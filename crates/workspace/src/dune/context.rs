//! The build context that a `dune-workspace` file chooses: its name, its profile and its flags.

use std::path::{Path, PathBuf};

use super::WORKSPACE_FILE;
use crate::disk::Disk;
use crate::sexp::{self, Sexp};

/// The profile that dune builds in, unless it is told another.
pub(super) const DEVELOPMENT: &str = "dev";

pub(super) struct Context {
    pub(super) root: PathBuf,
    pub(super) name: String,
    pub(super) profile: String,
    /// The workspace's `env`, and then the context's own.
    pub(super) environments: Vec<Sexp>,
}

impl Context {
    /// Of several contexts, this takes the one that dune gives to editors.
    pub(super) fn read(disk: &mut Disk, root: &Path) -> Context {
        let text = disk.description(&root.join(WORKSPACE_FILE));
        let stanzas = text.map(|it| sexp::parse(&it).expressions).unwrap_or_default();
        let named = |name| stanzas.iter().filter(move |it| it.head() == Some(name));
        let contexts = || named("context").filter_map(|it| it.arguments().first());
        let is_default = |it: &&Sexp| it.atom().or(it.head()) == Some("default");
        let chosen = contexts()
            .find(|it| it.field("merlin").is_some())
            .or_else(|| contexts().find(is_default))
            .or_else(|| contexts().next());
        let own = |field| chosen.and_then(|it| it.word_of(field));
        let profile = own("profile").or_else(|| named("profile").flat_map(Sexp::words).next());
        let environments = named("env").take(1).chain(chosen.and_then(|it| it.field("env")));
        Context {
            root: root.to_owned(),
            name: own("name").or(own("switch")).unwrap_or("default").to_owned(),
            profile: profile.unwrap_or(DEVELOPMENT).to_owned(),
            environments: environments.cloned().collect(),
        }
    }

    /// What an `env` stanza sets for this context's profile.
    pub(super) fn settings_in<'a>(&self, environment: &'a Sexp) -> Option<&'a Sexp> {
        let holds = |it: &&Sexp| it.head().is_some_and(|it| it == "_" || it == self.profile);
        environment.arguments().iter().find(holds)
    }
}
