//! Which of a language's own queries an edit runs.

mod gazprea;
mod hulk;
mod ocaml;
mod shol;
mod waxt;

use std::sync::Arc;

use surmise_ide::{Analysis, Language, Text};

/// What it took to check a valid program again after an edit.
struct Rerun {
    queries: Vec<String>,
    diagnostics: usize,
}

impl Rerun {
    fn after(language: &str, program: &str, old: &str, new: &str) -> Rerun {
        assert!(program.contains(old));
        let language = Language::from_id(language).unwrap();
        let (mut analysis, log) = Analysis::logged(language, Arc::new(Text::new(program)));
        assert_eq!(analysis.diagnostics(), []);
        analysis.executed_queries(&log);
        analysis.set_text(Arc::new(Text::new(program.replace(old, new))));
        let diagnostics = analysis.diagnostics().len();
        Rerun { queries: analysis.executed_queries(&log), diagnostics }
    }

    fn times(&self, query: &str) -> usize {
        self.queries.iter().filter(|it| *it == query).count()
    }
}
