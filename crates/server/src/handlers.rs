//! Each feature's answer, in the protocol's types.

mod editing;
mod hints;
mod navigation;
mod structure;
mod tokens;
mod types;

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
