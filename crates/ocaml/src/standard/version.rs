//! The versions of OCaml, and which of them have a member of the standard library.

use surmise_base::{Db, File, Setting, SettingValues};

/// The latest version whose library is built in.
pub(crate) const LATEST_VERSION: &str = "5.6";

pub(crate) static VERSION_SETTING: Setting = Setting {
    key: "ocaml.version",
    values: SettingValues::OneOf(&[
        "auto",
        "4.13",
        "4.14",
        "5.0",
        "5.1",
        "5.2",
        "5.3",
        "5.4",
        "5.5",
        LATEST_VERSION,
    ]),
    description: "The version of OCaml's standard library; `auto` accepts what any of them does.",
};

/// A release of OCaml, such as 4.14.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Version {
    major: u8,
    minor: u8,
}

impl Version {
    pub(crate) const OLDEST: Version = Version { major: 4, minor: 13 };
    /// From this one on, a functor that takes `()` should not be given `struct end`.
    pub(crate) const UNIT_ARGUMENTS: Version = Version { major: 5, minor: 1 };
    /// From this one on, `while true` has any type.
    pub(crate) const ENDLESS_LOOPS: Version = Version { major: 5, minor: 2 };
    /// The first version that many users do not have yet.
    pub(crate) const RECENT: Version = Version { major: 5, minor: 4 };
    /// From this one on, a module's own abstract types are not known to differ from others.
    pub(crate) const EXTERNAL_TYPES: Version = Version { major: 5, minor: 5 };

    /// The version that the file's setting asks for; `None` for `auto`.
    pub(crate) fn of(db: &dyn Db, file: File) -> Option<Version> {
        Version::parse(VERSION_SETTING.value_in(db, file))
    }

    pub(super) fn parse(text: &str) -> Option<Version> {
        let (major, minor) = text.split_once('.')?;
        Some(Version { major: major.parse().ok()?, minor: minor.parse().ok()? })
    }
}

impl std::fmt::Display for Version {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}.{}", self.major, self.minor)
    }
}

/// The versions that have a member of the library: from `since`, and not from `before` on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Availability {
    pub(crate) since: Option<Version>,
    pub(crate) before: Option<Version>,
}

impl Availability {
    /// Reads a comment such as `(* since 4.14 before 5.2 *)`, if the text starts with `opener`.
    pub(crate) fn in_comment(text: &str, opener: &str) -> Availability {
        let comment = text.strip_prefix(opener).and_then(|it| it.split("*)").next());
        let after = |word| {
            let mut words = comment?.split(' ').skip_while(|&it| it != word);
            Version::parse(words.nth(1)?)
        };
        Availability { since: after("since"), before: after("before") }
    }

    pub(crate) fn includes(self, version: Version) -> bool {
        self.since.is_none_or(|it| it <= version) && self.before.is_none_or(|it| version < it)
    }

    /// Whether every version has it.
    pub(crate) fn is_universal(self) -> bool {
        self == Availability::default()
    }
}
