//! What Surmise says of a case, in the shape of the command line's JSON.

use std::path::{Component, Path};
use std::process::Command;

use anyhow::Context;
use serde::Deserialize;
use surmise_ide::{Analysis, Severity, TextRange};

use super::case::Case;

#[derive(Default, Deserialize)]
#[serde(default)]
pub(super) struct Outcome {
    pub(super) diagnostics: Vec<Finding>,
    pub(super) symbols: Vec<Symbol>,
}

#[derive(Deserialize)]
pub(super) struct Finding {
    severity: String,
    pub(super) code: String,
    pub(super) message: String,
    pub(super) start: Position,
    related: Vec<Related>,
}

#[derive(Deserialize)]
struct Related {
    start: Position,
}

#[derive(Deserialize)]
pub(super) struct Symbol {
    pub(super) name: String,
    #[serde(rename = "type")]
    pub(super) ty: Option<String>,
    pub(super) top_level: bool,
    pub(super) start: Position,
}

#[derive(Deserialize)]
pub(super) struct Position {
    pub(super) line: u32,
}

impl Finding {
    pub(super) fn is_error(&self) -> bool {
        self.severity == Severity::Error.name()
    }

    /// Whether it, or one of its related places, starts on the line.
    pub(super) fn shows(&self, line: u32) -> bool {
        self.start.line == line || self.related.iter().any(|it| it.start.line == line)
    }
}

impl Outcome {
    pub(super) fn of_analysis(analysis: &Analysis) -> Outcome {
        let start =
            |range: TextRange| Position { line: analysis.text().line_of(range.start()) + 1 };
        let diagnostics = analysis.diagnostics().into_iter().map(|it| Finding {
            severity: it.severity.name().to_owned(),
            code: it.code.to_owned(),
            message: it.message,
            start: start(it.place),
            related: it.related.iter().map(|it| Related { start: start(it.place) }).collect(),
        });
        let symbols = analysis.declarations().into_iter().map(|it| Symbol {
            name: it.name.to_string(),
            ty: it.ty,
            top_level: it.top_level,
            start: start(it.range),
        });
        Outcome { diagnostics: diagnostics.collect(), symbols: symbols.collect() }
    }

    /// Writes the case's files into a folder, and runs the binary on that.
    pub(super) fn of_folder(binary: &Path, case: &Case) -> anyhow::Result<Outcome> {
        let folder = tempfile::tempdir()?;
        for (name, text) in &case.files {
            let is_inside =
                Path::new(name).components().all(|it| matches!(it, Component::Normal(_)));
            anyhow::ensure!(is_inside, "{}: {name} is no path inside the folder", case.name);
            let path = folder.path().join(name);
            std::fs::create_dir_all(path.parent().unwrap_or(folder.path()))?;
            std::fs::write(path, text)?;
        }
        let run = |command: &str| -> anyhow::Result<Vec<Outcome>> {
            let mut surmise = Command::new(binary);
            surmise.args([command, ".", "--format", "json"]).current_dir(folder.path());
            surmise.args(case.settings().map(|(key, value)| format!("--set={key}={value}")));
            let output = surmise.output()?;
            let complaint = String::from_utf8_lossy(&output.stderr);
            anyhow::ensure!(
                matches!(output.status.code(), Some(0 | 1)),
                "{}: {complaint}",
                case.name
            );
            let files = serde_json::Deserializer::from_slice(&output.stdout).into_iter();
            files.collect::<Result<_, _>>().with_context(|| case.name.clone())
        };
        Ok(Outcome {
            diagnostics: run("check")?.into_iter().flat_map(|it| it.diagnostics).collect(),
            symbols: run("types")?.into_iter().flat_map(|it| it.symbols).collect(),
        })
    }
}
