//! Diagnostics and fixes in the files that describe a build.

use serde_json::Value;
use surmise_ide::TextRange;
use surmise_workspace::{BuildFileReport, BuildProblem};
use tower_lsp::lsp_types::*;

use super::assists::is_wanted;
use super::editing::{placed_diagnostic, written_action};
use crate::abilities::Abilities;
use crate::snapshot::{range_in, text_range};

pub(crate) fn build_diagnostics(report: &BuildFileReport, abilities: Abilities) -> Vec<Diagnostic> {
    let diagnostic = |it: &BuildProblem| {
        placed_diagnostic(it, range_in(&report.text, it.place, abilities.encoding))
    };
    report.problems.iter().map(diagnostic).collect()
}

pub(crate) fn build_actions(
    report: &BuildFileReport,
    asked: &CodeActionParams,
    abilities: Abilities,
) -> Vec<Value> {
    let range = |it: TextRange| range_in(&report.text, it, abilities.encoding);
    let selected = text_range(&report.text, asked.range, abilities.encoding);
    let wants_fixes = is_wanted(&asked.context, &CodeActionKind::QUICKFIX);
    let mut actions = Vec::new();
    for problem in
        report.problems.iter().filter(|it| wants_fixes && it.place.intersect(selected).is_some())
    {
        for fix in &problem.fixes {
            let edits = fix.edits.iter().map(|it| TextEdit::new(range(it.place), it.text.clone()));
            let changes = [(asked.text_document.uri.clone(), edits.collect())];
            let action = CodeAction {
                title: fix.label(),
                kind: Some(CodeActionKind::QUICKFIX),
                diagnostics: Some(vec![placed_diagnostic(problem, range(problem.place))]),
                edit: Some(WorkspaceEdit::new(changes.into())),
                is_preferred: (problem.preferred_fix() == Some(fix)).then_some(true),
                ..Default::default()
            };
            actions.push(written_action(action, abilities));
        }
    }
    actions
}
