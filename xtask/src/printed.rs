//! What `surmise --format json` prints for a file.

use std::fmt;

use serde::Deserialize;
use surmise_ide::{Severity, codes};

#[derive(Default, Deserialize)]
#[serde(default)]
pub(crate) struct Report {
    pub(crate) file: String,
    pub(crate) diagnostics: Vec<Finding>,
    pub(crate) symbols: Vec<Symbol>,
}

#[derive(Deserialize)]
pub(crate) struct Finding {
    pub(crate) severity: String,
    pub(crate) code: String,
    pub(crate) message: String,
    pub(crate) start: Position,
    pub(crate) end: Position,
    pub(crate) related: Vec<Related>,
    pub(crate) compiler_warning: Option<u8>,
}

#[derive(Deserialize)]
pub(crate) struct Related {
    pub(crate) start: Position,
}

#[derive(Deserialize)]
pub(crate) struct Symbol {
    pub(crate) name: String,
    pub(crate) kind: String,
    #[serde(rename = "type")]
    pub(crate) ty: Option<String>,
    pub(crate) top_level: bool,
    pub(crate) start: Position,
}

#[derive(Deserialize)]
pub(crate) struct Position {
    pub(crate) line: u32,
    pub(crate) column: u32,
}

impl Finding {
    pub(crate) fn is_error(&self) -> bool {
        self.severity == Severity::Error.name()
    }

    pub(crate) fn is_unsupported(&self) -> bool {
        self.code == codes::UNSUPPORTED
    }

    /// Whether it, or one of its related places, starts on the line.
    pub(crate) fn shows(&self, line: u32) -> bool {
        self.start.line == line || self.related.iter().any(|it| it.start.line == line)
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Position { line, column } = self.start;
        write!(f, "{line}:{column}: {}: {}", self.code, self.message.replace('\n', " "))
    }
}
