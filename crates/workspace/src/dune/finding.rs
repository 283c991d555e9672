//! What is said of a place in a build file.

use std::path::PathBuf;
use std::sync::Arc;

use surmise_ide::{Problem, Text, TextRange, codes};

/// The code of whatever dune refuses in a build file.
const INVALID_PROJECT: &str = "invalid-project";

/// A diagnostic whose ranges count in a build file.
pub type BuildProblem = Problem<TextRange>;

/// A build file, as it was read.
pub(super) struct BuildText {
    pub(super) path: PathBuf,
    pub(super) text: Arc<Text>,
}

#[derive(Clone)]
pub(super) struct Finding {
    pub(super) file: Arc<BuildText>,
    pub(super) problem: BuildProblem,
}

impl BuildText {
    pub(super) fn finding(self: &Arc<Self>, problem: BuildProblem) -> Finding {
        Finding { file: Arc::clone(self), problem }
    }

    /// Counts from 1.
    pub(super) fn line_of(&self, range: TextRange) -> u32 {
        self.text.line_of(range.start()) + 1
    }
}

/// Something that dune refuses. It is a warning, so that `check` fails for it only when asked to.
pub(super) fn refusal(place: TextRange, message: impl Into<String>) -> BuildProblem {
    let mut warning = Problem::warning(INVALID_PROJECT, place, message);
    warning.stops_build = true;
    warning
}

/// Something that dune may refuse, depending on its release, its command or what is installed.
pub(super) fn risk(place: TextRange, message: impl Into<String>) -> BuildProblem {
    Problem::warning(INVALID_PROJECT, place, message)
}

/// Something that we cannot work out, and that may well build.
pub(super) fn unknown(place: TextRange, message: impl Into<String>) -> BuildProblem {
    Problem::note(codes::UNSUPPORTED, place, message)
}
