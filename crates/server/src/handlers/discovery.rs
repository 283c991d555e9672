//! Finding things by their types: search, the types around a selection, implementations, and the
//! hierarchy of types.

use serde::Deserialize;
use serde_json::{Value, json};
use surmise_ide::{Relative, SymbolKind, TextSize};
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{self, *};

use super::navigation::refusal;
use crate::snapshot::Snapshot;

pub(crate) const SEARCH_COMMAND: &str = "surmise.search";
pub(crate) const ENCLOSING_TYPES_COMMAND: &str = "surmise.enclosingTypes";

/// A menu has no use for more matches than this.
const MAX_MATCHES: usize = 100;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct SearchParams {
    pub(crate) text_document: TextDocumentIdentifier,
    pub(crate) query: String,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct SelectionParams {
    pub(crate) text_document: TextDocumentIdentifier,
    pub(crate) range: Range,
}

pub(crate) fn search(snapshot: &Snapshot, query: &str) -> Result<Value> {
    let found = snapshot.analysis.search_by_type(query).map_err(refusal)?;
    Ok(found.iter().take(MAX_MATCHES).map(|it| json!({ "name": it.name, "type": it.ty })).collect())
}

pub(crate) fn enclosing_types(snapshot: &Snapshot, range: Range) -> Value {
    let around = snapshot.analysis.enclosing_types(snapshot.text_range(range));
    around.iter().map(|it| json!({ "range": snapshot.range(it.range), "type": it.ty })).collect()
}

pub(crate) fn implementations(snapshot: &Snapshot, offset: TextSize) -> Vec<Location> {
    snapshot.analysis.implementations(offset).iter().filter_map(|it| snapshot.locate(it)).collect()
}

pub(crate) fn hierarchy_items(
    snapshot: &Snapshot,
    relatives: impl IntoIterator<Item = Relative>,
) -> Vec<TypeHierarchyItem> {
    let item = |it: Relative| TypeHierarchyItem {
        name: it.name,
        kind: match it.kind {
            SymbolKind::Protocol => lsp_types::SymbolKind::INTERFACE,
            _ => lsp_types::SymbolKind::CLASS,
        },
        tags: None,
        detail: None,
        uri: snapshot.uri.clone(),
        range: snapshot.range(it.extent),
        selection_range: snapshot.range(it.range),
        data: None,
    };
    relatives.into_iter().map(item).collect()
}

/// The place of the name in a type's declaration.
pub(crate) fn place_of(item: TypeHierarchyItem) -> TextDocumentPositionParams {
    TextDocumentPositionParams::new(
        TextDocumentIdentifier::new(item.uri),
        item.selection_range.start,
    )
}
