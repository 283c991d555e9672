//! Each feature's answer, in the protocol's types.

mod assists;
mod build_files;
mod discovery;
mod editing;
mod hints;
mod navigation;
mod structure;
mod tokens;
mod types;

pub(crate) use assists::ACTION_KINDS;
pub(crate) use build_files::{build_actions, build_diagnostics};
pub(crate) use discovery::{
    ENCLOSING_TYPES_COMMAND, SEARCH_COMMAND, SearchParams, SelectionParams, enclosing_types,
    hierarchy_items, implementations, place_of, search,
};
pub(crate) use editing::{
    APPLY_COMMAND, code_actions, completions, crash_notice, diagnostics, signature_help,
};
pub(crate) use hints::{HintedDocuments, hint_edits, inlay_hints, inlay_hints_to_resolve};
pub(crate) use navigation::{
    COUNTERPART_COMMAND, counterpart, definition, highlights, prepare_rename, references, refusal,
    rename, type_definitions,
};
pub(crate) use structure::{document_symbols, folds, matching_symbols, selection};
pub(crate) use tokens::{legend, semantic_tokens};
pub(crate) use types::{EXPLAIN_COMMAND, explain, hover};
