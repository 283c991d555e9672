//! What we tell the client that we can do.

use tower_lsp::lsp_types::*;

use crate::abilities::{Abilities, encoding_kind};
use crate::handlers::{
    ACTION_KINDS, APPLY_COMMAND, COUNTERPART_COMMAND, ENCLOSING_TYPES_COMMAND, EXPLAIN_COMMAND,
    SEARCH_COMMAND, legend,
};

pub(crate) fn server_capabilities(abilities: Abilities) -> ServerCapabilities {
    let characters = |all: &str| Some(all.chars().map(String::from).collect());
    let sync = TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(TextDocumentSyncKind::INCREMENTAL),
        save: Some(true.into()),
        ..Default::default()
    };
    let diagnostics = DiagnosticOptions {
        identifier: Some("surmise".into()),
        inter_file_dependencies: true,
        ..Default::default()
    };
    let tokens = SemanticTokensOptions {
        legend: legend(),
        range: Some(true),
        full: Some(SemanticTokensFullOptions::Bool(true)),
        ..Default::default()
    };
    let folders = WorkspaceFoldersServerCapabilities {
        supported: Some(true),
        change_notifications: Some(OneOf::Left(true)),
    };
    // The protocol allows these two options only for a client that has asked for them.
    let rename = RenameOptions {
        prepare_provider: Some(true),
        work_done_progress_options: Default::default(),
    };
    let actions = CodeActionOptions {
        code_action_kinds: Some(ACTION_KINDS.into()),
        resolve_provider: Some(true),
        ..Default::default()
    };
    let hints = InlayHintOptions { resolve_provider: Some(true), ..Default::default() };
    ServerCapabilities {
        position_encoding: Some(encoding_kind(abilities.encoding)),
        text_document_sync: Some(sync.into()),
        diagnostic_provider: abilities
            .pulls_diagnostics
            .then_some(DiagnosticServerCapabilities::Options(diagnostics)),
        hover_provider: Some(true.into()),
        inlay_hint_provider: Some(match abilities.resolves_hint_edits {
            true => OneOf::Right(InlayHintServerCapabilities::Options(hints)),
            false => OneOf::Left(true),
        }),
        definition_provider: Some(OneOf::Left(true)),
        declaration_provider: Some(DeclarationCapability::Simple(true)),
        implementation_provider: Some(true.into()),
        type_definition_provider: Some(true.into()),
        references_provider: Some(OneOf::Left(true)),
        document_highlight_provider: Some(OneOf::Left(true)),
        rename_provider: Some(match abilities.prepares_renames {
            true => OneOf::Right(rename),
            false => OneOf::Left(true),
        }),
        completion_provider: Some(CompletionOptions {
            trigger_characters: characters(".$#`~"),
            ..Default::default()
        }),
        signature_help_provider: Some(SignatureHelpOptions {
            trigger_characters: characters("(,"),
            retrigger_characters: characters(" )"),
            ..Default::default()
        }),
        document_symbol_provider: Some(OneOf::Left(true)),
        workspace_symbol_provider: Some(OneOf::Left(true)),
        semantic_tokens_provider: Some(tokens.into()),
        folding_range_provider: Some(true.into()),
        selection_range_provider: Some(true.into()),
        code_action_provider: Some(match abilities.takes_action_literals {
            true => actions.into(),
            false => true.into(),
        }),
        execute_command_provider: Some(ExecuteCommandOptions {
            commands: [
                EXPLAIN_COMMAND,
                COUNTERPART_COMMAND,
                APPLY_COMMAND,
                SEARCH_COMMAND,
                ENCLOSING_TYPES_COMMAND,
            ]
            .map(String::from)
            .into(),
            ..Default::default()
        }),
        workspace: Some(WorkspaceServerCapabilities {
            workspace_folders: Some(folders),
            file_operations: None,
        }),
        ..Default::default()
    }
}
