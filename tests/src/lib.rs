//! What the tests and the `xtask` commands share.

pub mod generated;
pub mod mutation;
pub mod programs;
pub mod requests;
pub mod typing;

use std::path::Path;
use std::sync::Arc;

use surmise_ide::{Analysis, Diagnostic, Language, Settings, Severity, Text};

pub fn project_root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("tests/ is inside the project")
}

pub fn analyse(language: Language, text: &str, settings: &Settings) -> Analysis {
    Analysis::new(language, Arc::new(Text::new(text)), settings.clone())
}

pub fn errors(analysis: &Analysis) -> Vec<Diagnostic> {
    analysis.diagnostics().into_iter().filter(|it| it.severity == Severity::Error).collect()
}
