//! What Surmise says of a case, in the shape of the command line's JSON.

use std::path::Path;
use std::process::Command;

use anyhow::Context;
use surmise_ide::{Analysis, Encoding, TextRange};

use super::case::Case;
use crate::printed::{Finding, Position, Related, Report, Symbol};

pub(super) struct Outcome {
    pub(super) diagnostics: Vec<Finding>,
    pub(super) symbols: Vec<Symbol>,
}

impl Outcome {
    pub(super) fn of_analysis(analysis: &Analysis) -> Outcome {
        let start = |range: TextRange| {
            let place = analysis.text().position(range.start(), Encoding::Utf32);
            Position { line: place.line + 1, column: place.column + 1 }
        };
        let diagnostics = analysis.diagnostics().into_iter().map(|it| Finding {
            compiler_warning: None,
            severity: it.severity.name().to_owned(),
            code: it.code.to_owned(),
            message: it.message,
            start: start(it.place),
            end: start(TextRange::empty(it.place.end())),
            related: it.related.iter().map(|it| Related { start: start(it.place) }).collect(),
        });
        let symbols = analysis.declarations().into_iter().map(|it| Symbol {
            name: it.name.to_string(),
            kind: it.kind.name().to_owned(),
            ty: it.ty,
            top_level: it.top_level,
            start: start(it.range),
        });
        Outcome { diagnostics: diagnostics.collect(), symbols: symbols.collect() }
    }

    /// Writes the case's files into a folder, and runs the binary on that.
    pub(super) fn of_folder(binary: &Path, case: &Case) -> anyhow::Result<Outcome> {
        let folder = tempfile::tempdir()?;
        case.write_into(folder.path())?;
        let run = |command: &str| -> anyhow::Result<Vec<Report>> {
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
