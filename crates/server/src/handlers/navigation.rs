//! Definitions, references, rename, and the way between an interface and its implementation.

use surmise_ide::TextSize;
use tower_lsp::jsonrpc::{Error, ErrorCode, Result};
use tower_lsp::lsp_types::*;

use crate::snapshot::Snapshot;

pub(crate) const COUNTERPART_COMMAND: &str = "surmise.counterpart";

/// LSP's `RequestFailed`: the request was well formed, and the message says why it is refused.
const REQUEST_FAILED: i64 = -32803;

pub(crate) fn definition(snapshot: &Snapshot, offset: TextSize) -> Option<GotoDefinitionResponse> {
    Some(vec![snapshot.locate(&snapshot.analysis.definition_in_project(offset)?)?].into())
}

pub(crate) fn counterpart(snapshot: &Snapshot) -> Option<TextDocumentIdentifier> {
    snapshot.uri_of(snapshot.analysis.counterpart()?).map(TextDocumentIdentifier::new)
}

pub(crate) fn type_definitions(
    snapshot: &Snapshot,
    offset: TextSize,
) -> Option<GotoDefinitionResponse> {
    let locations: Vec<_> = snapshot
        .analysis
        .type_definitions_in_project(offset)
        .iter()
        .filter_map(|it| snapshot.locate(it))
        .collect();
    (!locations.is_empty()).then(|| locations.into())
}

pub(crate) fn references(
    snapshot: &Snapshot,
    offset: TextSize,
    context: ReferenceContext,
) -> Vec<Location> {
    let occurrences = snapshot.analysis.occurrences_in_project(offset).into_iter();
    occurrences
        .filter(|it| context.include_declaration || !it.value.is_declaration)
        .filter_map(|it| snapshot.location_in(it.file.as_ref(), it.value.range))
        .collect()
}

pub(crate) fn highlights(snapshot: &Snapshot, offset: TextSize) -> Vec<DocumentHighlight> {
    let highlight = |it: surmise_ide::Occurrence| DocumentHighlight {
        range: snapshot.range(it.range),
        kind: Some(if it.is_write {
            DocumentHighlightKind::WRITE
        } else {
            DocumentHighlightKind::READ
        }),
    };
    snapshot.analysis.occurrences(offset).into_iter().map(highlight).collect()
}

pub(crate) fn prepare_rename(
    snapshot: &Snapshot,
    offset: TextSize,
) -> Result<PrepareRenameResponse> {
    let range = snapshot.analysis.prepare_rename(offset).map_err(refusal)?;
    Ok(PrepareRenameResponse::Range(snapshot.range(range)))
}

pub(crate) fn rename(
    snapshot: &Snapshot,
    offset: TextSize,
    new_name: &str,
) -> Result<WorkspaceEdit> {
    snapshot.analysis.prepare_rename(offset).map_err(refusal)?;
    if let Some(gap) = &snapshot.context.gap {
        return Err(refusal(format!("a use of this name might be missed: {gap}")));
    }
    let edits = snapshot.analysis.rename_in_project(offset, new_name).map_err(refusal)?;
    snapshot.project_edit(edits).ok_or_else(|| refusal("a file that must change has no URI".into()))
}

pub(crate) fn refusal(why: String) -> Error {
    Error { code: ErrorCode::ServerError(REQUEST_FAILED), message: why.into(), data: None }
}
