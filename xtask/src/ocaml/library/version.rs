//! OCaml's versions, as far as their libraries differ.

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Version {
    major: u32,
    minor: u32,
}

const LAST_OF_FOUR: Version = Version::new(4, 14);

impl Version {
    pub(super) const fn new(major: u32, minor: u32) -> Version {
        Version { major, minor }
    }

    /// Reads `5.1` from the start of `5.1.0` or of `5.1 *)`.
    pub(super) fn parse(text: &str) -> Option<Version> {
        let (major, rest) = text.trim_start().split_once('.')?;
        let minor = rest.split(|c: char| !c.is_ascii_digit()).next()?;
        Some(Version::new(major.parse().ok()?, minor.parse().ok()?))
    }

    pub(super) fn next(self) -> Version {
        match self {
            LAST_OF_FOUR => Version::new(5, 0),
            _ => Version::new(self.major, self.minor + 1),
        }
    }

    pub(super) fn is_major(self) -> bool {
        self.minor == 0
    }
}

impl fmt::Display for Version {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}.{}", self.major, self.minor)
    }
}
