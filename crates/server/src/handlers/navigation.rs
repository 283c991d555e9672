//! Definitions, references and rename.

use surmise_ide::TextSize;
use tower_lsp::jsonrpc::{Error, ErrorCode, Result};
use tower_lsp::lsp_types::*;

use crate::document::Snapshot;

/// LSP's `RequestFailed`: the request was well formed, and the message says why it is refused.
const REQUEST_FAILED: i64 = -32803;

pub(crate) fn definition(snapshot: &Snapshot, offset: TextSize) -> Option<GotoDefinitionResponse> {
    Some(vec![snapshot.location(snapshot.analysis.definition(offset)?)].into())
}

pub(crate) fn type_definitions(
    snapshot: &Snapshot,
    offset: TextSize,
) -> Option<GotoDefinitionResponse> {
    let locations: Vec<_> = snapshot
        .analysis
        .type_definitions(offset)
        .into_iter()
        .map(|it| snapshot.location(it))
        .collect();
    (!locations.is_empty()).then(|| locations.into())
}

pub(crate) fn references(
    snapshot: &Snapshot,
    offset: TextSize,
    context: ReferenceContext,
) -> Vec<Location> {
    let occurrences = snapshot.analysis.occurrences(offset).into_iter();
    occurrences
        .filter(|it| context.include_declaration || !it.is_declaration)
        .map(|it| snapshot.location(it.range))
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
    Ok(snapshot.workspace_edit(snapshot.analysis.rename(offset, new_name).map_err(refusal)?))
}

fn refusal(why: String) -> Error {
    Error { code: ErrorCode::ServerError(REQUEST_FAILED), message: why.into(), data: None }
}
