//! What the client can do.

use serde_json::Value;
use surmise_ide::{Encoding, Markup};
use tower_lsp::lsp_types::PositionEncodingKind;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Abilities {
    pub(crate) encoding: Encoding,
    pub(crate) markup: Markup,
    pub(crate) pulls_diagnostics: bool,
    pub(crate) refreshes_diagnostics: bool,
    pub(crate) refreshes_hints: bool,
    pub(crate) refreshes_tokens: bool,
    pub(crate) takes_action_literals: bool,
    pub(crate) takes_label_details: bool,
    pub(crate) resolves_action_edits: bool,
    pub(crate) resolves_hint_edits: bool,
    pub(crate) nests_symbols: bool,
    pub(crate) creates_files: bool,
    pub(crate) takes_label_offsets: bool,
    pub(crate) gives_configuration: bool,
    pub(crate) registers_configuration: bool,
    pub(crate) registers_watchers: bool,
    pub(crate) shows_progress: bool,
    pub(crate) prepares_renames: bool,
    /// Whether the client takes every kind of completion, rather than only those of the protocol's
    /// first version.
    pub(crate) takes_any_completion_kind: bool,
    /// The most folds that it wants of one document.
    pub(crate) max_folds: usize,
}

impl Abilities {
    /// Reads the client's capabilities, as it wrote them.
    pub(crate) fn of(all: &Value) -> Abilities {
        let has = |path: &str| all.pointer(path).is_some_and(|it| !it.is_null() && *it != false);
        let list = |path: &str| {
            let values = all.pointer(path).and_then(|it| it.as_array()).into_iter().flatten();
            values.filter_map(|it| it.as_str())
        };
        let encoding = list("/general/positionEncodings").find_map(|name| {
            [Encoding::Utf8, Encoding::Utf16, Encoding::Utf32]
                .into_iter()
                .find(|&it| encoding_kind(it).as_str() == name)
        });
        let prefers_markdown = list("/textDocument/hover/contentFormat").next() == Some("markdown");
        Abilities {
            encoding: encoding.unwrap_or(Encoding::Utf16),
            markup: if prefers_markdown { Markup::Markdown } else { Markup::PlainText },
            pulls_diagnostics: has("/textDocument/diagnostic"),
            refreshes_diagnostics: has("/workspace/diagnostics/refreshSupport")
                // The name that clients built on lsp-types give it.
                || has("/workspace/diagnostic/refreshSupport"),
            refreshes_hints: has("/workspace/inlayHint/refreshSupport"),
            refreshes_tokens: has("/workspace/semanticTokens/refreshSupport"),
            takes_action_literals: has("/textDocument/codeAction/codeActionLiteralSupport"),
            takes_label_details: has("/textDocument/completion/completionItem/labelDetailsSupport"),
            resolves_action_edits: has("/textDocument/codeAction/dataSupport")
                && list("/textDocument/codeAction/resolveSupport/properties")
                    .any(|it| it == "edit"),
            resolves_hint_edits: list("/textDocument/inlayHint/resolveSupport/properties")
                .any(|it| it == "textEdits"),
            creates_files: list("/workspace/workspaceEdit/resourceOperations")
                .any(|it| it == "create"),
            nests_symbols: has("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport"),
            takes_label_offsets: has(
                "/textDocument/signatureHelp/signatureInformation/parameterInformation/labelOffsetSupport",
            ),
            gives_configuration: has("/workspace/configuration"),
            registers_configuration: has("/workspace/didChangeConfiguration/dynamicRegistration"),
            registers_watchers: has("/workspace/didChangeWatchedFiles/dynamicRegistration"),
            shows_progress: has("/window/workDoneProgress"),
            prepares_renames: has("/textDocument/rename/prepareSupport"),
            takes_any_completion_kind: has("/textDocument/completion/completionItemKind/valueSet"),
            max_folds: all
                .pointer("/textDocument/foldingRange/rangeLimit")
                .and_then(|it| it.as_u64()?.try_into().ok())
                .unwrap_or(usize::MAX),
        }
    }
}

impl Default for Abilities {
    fn default() -> Abilities {
        Abilities::of(&Value::Null)
    }
}

pub(crate) fn encoding_kind(encoding: Encoding) -> PositionEncodingKind {
    match encoding {
        Encoding::Utf8 => PositionEncodingKind::UTF8,
        Encoding::Utf16 => PositionEncodingKind::UTF16,
        Encoding::Utf32 => PositionEncodingKind::UTF32,
    }
}
