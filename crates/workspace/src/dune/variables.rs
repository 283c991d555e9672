//! Dune's variables and conditions, as far as they are known without a build.
//!
//! A word that only a build can work out stays as it was written, so it still holds `%{`.

use std::path::Path;

use super::context::Context;
use super::project_file::ProjectFile;
use crate::disk::Disk;
use crate::paths::normalise;
use crate::sexp::{self, Sexp};

const OPENING: &str = "%{";

/// What `%{dune-warnings}` stands for.
const FORMER_WARNINGS: [&str; 4] = [
    "-w",
    "@1..3@5..28@31..39@43@46..47@49..57@61..62@67@69-40",
    "-strict-sequence",
    "-strict-formats",
];

/// The largest file that a variable or an `(:include ...)` reads. One stanza may name it many times.
const MAX_READ_BYTES: usize = 64 << 10;

pub(super) fn is_unknown(word: &str) -> bool {
    word.contains(OPENING)
}

/// What the variables of one folder's stanzas stand for.
pub(super) struct Variables<'a> {
    pub(super) disk: &'a mut Disk,
    pub(super) context: &'a Context,
    pub(super) project: &'a ProjectFile,
    pub(super) folder: &'a Path,
}

impl Variables<'_> {
    /// The words that one word stands for. A variable that stands alone may be a list.
    pub(super) fn words(&mut self, word: &str) -> Vec<String> {
        let variable = word.strip_prefix(OPENING).and_then(|it| it.strip_suffix('}'));
        let list = match variable.map(|it| it.split_once(':').unwrap_or((it, ""))) {
            Some(("dune-warnings", _)) => Some(FORMER_WARNINGS.map(str::to_owned).into()),
            Some(("read-lines" | "read-strings", path)) => {
                self.read(path).map(|text| text.lines().map(str::to_owned).collect())
            }
            _ => None,
        };
        list.unwrap_or_else(|| vec![self.word(word)])
    }

    pub(super) fn word(&mut self, word: &str) -> String {
        let mut expanded = String::new();
        let mut rest = word;
        while let Some((before, after)) = rest.split_once(OPENING) {
            let value = after.split_once('}').and_then(|(name, after)| {
                rest = after;
                self.value(name)
            });
            let Some(value) = value.filter(|_| expanded.len() < MAX_READ_BYTES) else {
                return word.to_owned();
            };
            expanded.extend([before, &value]);
        }
        expanded + rest
    }

    fn value(&mut self, variable: &str) -> Option<String> {
        if let Some(path) = variable.strip_prefix("read:") {
            return self.read(path);
        }
        let value = match variable.strip_prefix("ocaml-config:").unwrap_or(variable) {
            "profile" => &self.context.profile,
            "context_name" => &self.context.name,
            "project_root" => self.project.folder.to_str()?,
            "workspace_root" => self.context.root.to_str()?,
            "ignoring_promoted_rules" => "false",
            // On Windows it depends on the port of OCaml that is installed.
            "os_type" if cfg!(unix) => "Unix",
            "system" if cfg!(target_os = "macos") => "macosx",
            "system" if cfg!(target_os = "linux") => "linux",
            _ => return None,
        };
        Some(value.to_owned())
    }

    /// The text of a source file. One that a rule makes is not there to be read.
    fn read(&mut self, path: &str) -> Option<String> {
        let text = self.disk.description(&normalise(&self.folder.join(path))).ok()?;
        (text.len() <= MAX_READ_BYTES).then(|| text.to_string())
    }

    /// What an `(:include file)` stands for, if the file is among the sources.
    pub(super) fn included(&mut self, form: &Sexp) -> Option<Vec<Sexp>> {
        let path = self.word(form.words().next()?);
        let parsed = sexp::parse(&self.read(&path)?);
        parsed.mistake.is_none().then_some(parsed.expressions)
    }

    /// Whether a stanza's `enabled_if` holds; `None` if only a build can tell.
    pub(super) fn enables(&mut self, stanza: &Sexp) -> Option<bool> {
        // A test's `enabled_if` is about running it.
        let is_test = matches!(stanza.head(), Some("test" | "tests"));
        match stanza.field(if is_test { "build_if" } else { "enabled_if" }) {
            Some(field) => self.holds(field.arguments().first()?),
            None => Some(true),
        }
    }

    fn holds(&mut self, condition: &Sexp) -> Option<bool> {
        if let Some(word) = condition.atom() {
            return self.word(word).parse().ok();
        }
        match (condition.head()?, condition.arguments()) {
            ("not", [inner]) => self.holds(inner).map(|it| !it),
            (connective @ ("and" | "or"), parts) => {
                let decisive = connective == "or";
                let values: Vec<_> = parts.iter().map(|it| self.holds(it)).collect();
                match values.contains(&Some(decisive)) {
                    true => Some(decisive),
                    false => (!values.contains(&None)).then_some(!decisive),
                }
            }
            (comparison, [left, right]) => {
                let [left, right] = [self.word(left.atom()?), self.word(right.atom()?)];
                if is_unknown(&left) || is_unknown(&right) {
                    return None;
                }
                match comparison {
                    "=" => Some(left == right),
                    "<>" => Some(left != right),
                    "<" => Some(left < right),
                    "<=" => Some(left <= right),
                    ">" => Some(left > right),
                    ">=" => Some(left >= right),
                    _ => None,
                }
            }
            _ => None,
        }
    }
}
