//! Symbols, folds and selection ranges.

// The protocol's symbols have a deprecated field that must still be given.
#![allow(deprecated)]

use surmise_ide::{Declaration, OutlineNode};
use tower_lsp::lsp_types::*;

use crate::snapshot::Snapshot;

pub(crate) fn document_symbols(snapshot: &Snapshot) -> DocumentSymbolResponse {
    fn nested(
        snapshot: &Snapshot,
        OutlineNode { declaration, children }: OutlineNode,
    ) -> DocumentSymbol {
        DocumentSymbol {
            name: declaration.name,
            detail: declaration.ty,
            kind: symbol_kind(declaration.kind),
            tags: None,
            deprecated: None,
            range: snapshot.range(declaration.extent),
            selection_range: snapshot.range(declaration.range),
            children: Some(children.into_iter().map(|child| nested(snapshot, child)).collect()),
        }
    }
    match snapshot.abilities.nests_symbols {
        true => DocumentSymbolResponse::Nested(
            snapshot.analysis.outline().into_iter().map(|it| nested(snapshot, it)).collect(),
        ),
        false => DocumentSymbolResponse::Flat(matching_symbols(snapshot, "")),
    }
}

pub(crate) fn matching_symbols(snapshot: &Snapshot, query: &str) -> Vec<SymbolInformation> {
    let symbol = |it: Declaration| SymbolInformation {
        name: it.name,
        kind: symbol_kind(it.kind),
        tags: None,
        deprecated: None,
        location: snapshot.location(it.range),
        container_name: None,
    };
    snapshot.analysis.search_declarations(query).into_iter().map(symbol).collect()
}

fn symbol_kind(kind: surmise_ide::SymbolKind) -> SymbolKind {
    use surmise_ide::SymbolKind::*;
    match kind {
        Variable | Parameter | Capture | Expression => SymbolKind::VARIABLE,
        Constant => SymbolKind::CONSTANT,
        Function | Procedure | Macro => SymbolKind::FUNCTION,
        Method => SymbolKind::METHOD,
        Attribute | Field => SymbolKind::FIELD,
        Constructor | Exception => SymbolKind::CONSTRUCTOR,
        Type => SymbolKind::CLASS,
        Protocol => SymbolKind::INTERFACE,
        Module | Colony => SymbolKind::MODULE,
    }
}

pub(crate) fn folds(snapshot: &Snapshot) -> Vec<FoldingRange> {
    let fold = |it: surmise_ide::Fold| FoldingRange {
        start_line: it.first_line,
        end_line: it.last_line,
        kind: it.is_comment.then_some(FoldingRangeKind::Comment),
        ..Default::default()
    };
    let mut folds = snapshot.analysis.folds();
    if folds.len() > snapshot.abilities.max_folds {
        folds.sort_by_key(|it| std::cmp::Reverse(it.last_line - it.first_line));
        folds.truncate(snapshot.abilities.max_folds);
        folds.sort_by_key(|it| it.first_line);
    }
    folds.into_iter().map(fold).collect()
}

pub(crate) fn selection(snapshot: &Snapshot, position: Position) -> SelectionRange {
    let outermost_first =
        snapshot.analysis.selection_ranges(snapshot.offset(position)).into_iter().rev();
    let innermost = outermost_first.fold(None, |parent: Option<SelectionRange>, range| {
        Some(SelectionRange { range: snapshot.range(range), parent: parent.map(Box::new) })
    });
    innermost.unwrap_or(SelectionRange { range: Range::new(position, position), parent: None })
}
