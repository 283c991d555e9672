//! The protocol's methods. Each queues its job before its first `.await`: tower-lsp starts handlers
//! in order, but after an `.await` a later one can overtake.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use tokio::sync::oneshot;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::request::{GotoTypeDefinitionParams, GotoTypeDefinitionResponse};
use tower_lsp::lsp_types::*;
use tower_lsp::{Client, LanguageServer};

use crate::abilities::Abilities;
use crate::capabilities::server_capabilities;
use crate::configurator::Configurator;
use crate::document::path_of;
use crate::handlers::{self, HintedDocuments};
use crate::outbox::{Outbox, Outgoing, Standing};
use crate::snapshot::Snapshot;
use crate::symbols::{self, Search};
use crate::worker::{Job, Reach, Workers};

pub(crate) struct Backend {
    client: Client,
    workers: Arc<Workers>,
    outbox: Outbox,
    /// Set by `initialize`, before which tower-lsp lets nothing else through.
    configurator: OnceLock<Arc<Configurator>>,
    folders: Mutex<Vec<PathBuf>>,
    hinted: Mutex<HintedDocuments>,
    /// Why the last search that was cut short was, which is not said twice running.
    search_warning: Mutex<Option<Standing>>,
}

impl Backend {
    pub(crate) fn new(client: Client, workers: Workers, outbox: Outbox) -> Backend {
        Backend {
            client,
            workers: Arc::new(workers),
            outbox,
            configurator: OnceLock::new(),
            folders: Mutex::default(),
            hinted: Mutex::default(),
            search_warning: Mutex::default(),
        }
    }

    fn folders(&self) -> MutexGuard<'_, Vec<PathBuf>> {
        self.folders.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn hinted(&self) -> MutexGuard<'_, HintedDocuments> {
        self.hinted.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn warn_of_search(&self, message: String) {
        let warning = self.outbox.warn(message);
        *self.search_warning.lock().unwrap_or_else(PoisonError::into_inner) = Some(warning);
    }

    async fn ask<T: Serialize + Send + 'static>(
        &self,
        document: TextDocumentIdentifier,
        answer: impl Fn(&Snapshot) -> T + Send + 'static,
    ) -> Result<Option<T>> {
        self.workers.ask(document.uri, Reach::Document, answer).await
    }

    async fn ask_at<T: Serialize + Send + 'static>(
        &self,
        place: TextDocumentPositionParams,
        answer: impl Fn(&Snapshot, surmise_ide::TextSize) -> Option<T> + Send + 'static,
    ) -> Result<Option<T>> {
        let answer = self.ask(place.text_document, move |it| answer(it, it.offset(place.position)));
        Ok(answer.await?.flatten())
    }

    /// Asks about a position, once the files that may use the name there have been loaded.
    async fn ask_of_uses<T: Serialize + Send + 'static>(
        &self,
        place: TextDocumentPositionParams,
        answer: impl Fn(&Snapshot, surmise_ide::TextSize) -> T + Send + 'static,
    ) -> Result<Option<T>> {
        let answer = move |it: &Snapshot| answer(it, it.offset(place.position));
        self.workers.ask(place.text_document.uri, Reach::UsersOf(place.position), answer).await
    }

    /// Outside the trait, whose types cannot say that one answer is both an action and a command.
    pub(crate) async fn code_actions(
        &self,
        params: CodeActionParams,
    ) -> Result<Option<Vec<Value>>> {
        if surmise_workspace::is_build_file(params.text_document.uri.path().as_ref()) {
            let uri = params.text_document.uri.clone();
            let actions = self.workers.ask_keeper(&uri, move |it, _| it.build_actions(&params));
            return actions.await.map(Some);
        }
        let actions =
            move |it: &Snapshot| handlers::code_actions(it, params.range, &params.context);
        self.workers.ask(params.text_document.uri, Reach::Trials, actions).await
    }
}

const PLACE: &str = "{ textDocument: { uri }, position }";

/// The one argument of a command, which has this `shape`.
fn argument_of<T: DeserializeOwned>(params: &ExecuteCommandParams, shape: &str) -> Result<T> {
    let argument = params.arguments.first().and_then(|it| T::deserialize(it).ok());
    let wrong =
        || Error::invalid_params(format!("`{}` takes one argument: {shape}", params.command));
    argument.ok_or_else(wrong)
}

fn paths_of(folders: Vec<WorkspaceFolder>) -> impl Iterator<Item = PathBuf> {
    folders.into_iter().filter_map(|folder| path_of(&folder.uri))
}

#[tower_lsp::async_trait]
impl LanguageServer for Backend {
    async fn initialize(&self, params: InitializeParams) -> Result<InitializeResult> {
        // The input filter puts them all there.
        let abilities = Abilities::of(&params.capabilities.experimental.unwrap_or_default());
        self.configurator.get_or_init(|| {
            let client = self.client.clone();
            let workers = Arc::clone(&self.workers);
            Configurator::start(
                client,
                workers,
                self.outbox.clone(),
                abilities,
                params.initialization_options,
            )
        });
        *self.folders() = match params.workspace_folders {
            Some(folders) => paths_of(folders).collect(),
            None => params.root_uri.and_then(|uri| path_of(&uri)).into_iter().collect(),
        };
        let version = env!("CARGO_PKG_VERSION");
        tracing::info!("Surmise {version} is serving, with positions in {:?}", abilities.encoding);
        Ok(InitializeResult {
            capabilities: server_capabilities(abilities),
            server_info: Some(ServerInfo {
                name: "surmise".to_owned(),
                version: Some(version.to_owned()),
            }),
        })
    }

    async fn initialized(&self, _: InitializedParams) {
        self.configurator.get().into_iter().for_each(Configurator::subscribe);
    }

    /// What is still owed goes out first, for a script that sends a whole session at once.
    async fn shutdown(&self) -> Result<()> {
        self.workers.ask_all(|worker, _| worker.check_all()).await?;
        self.workers.finish_searches().await;
        let (signal, flushed) = oneshot::channel();
        self.outbox.post(Outgoing::Flushed(signal));
        let _ = flushed.await;
        Ok(())
    }

    async fn did_change_configuration(&self, params: DidChangeConfigurationParams) {
        self.configurator.get().into_iter().for_each(|it| it.changed(&params.settings));
    }

    async fn did_change_watched_files(&self, params: DidChangeWatchedFilesParams) {
        // A build copies every source file.
        let changes = params.changes.iter().filter(|it| !it.uri.path().contains("/_build/"));
        let paths: Vec<PathBuf> = changes.filter_map(|it| path_of(&it.uri)).collect();
        if !paths.is_empty() || params.changes.is_empty() {
            self.workers.send_to_all(|| Job::FilesChanged(paths.clone()));
        }
    }

    async fn did_change_workspace_folders(&self, params: DidChangeWorkspaceFoldersParams) {
        let mut folders = self.folders();
        paths_of(params.event.removed).for_each(|removed| folders.retain(|it| *it != removed));
        folders.extend(paths_of(params.event.added));
    }

    async fn did_open(&self, params: DidOpenTextDocumentParams) {
        self.workers.send(&params.text_document.uri.clone(), Job::Open(params.text_document));
    }

    async fn did_change(&self, params: DidChangeTextDocumentParams) {
        self.workers.send(&params.text_document.uri.clone(), Job::Change(params));
    }

    async fn did_save(&self, params: DidSaveTextDocumentParams) {
        let uri = params.text_document.uri;
        self.workers.send(&uri, Job::FilesChanged(path_of(&uri).into_iter().collect()));
    }

    async fn did_close(&self, params: DidCloseTextDocumentParams) {
        self.hinted().forget(&params.text_document.uri);
        self.workers.close(params.text_document.uri);
    }

    async fn diagnostic(
        &self,
        params: DocumentDiagnosticParams,
    ) -> Result<DocumentDiagnosticReportResult> {
        let items =
            self.ask(params.text_document, handlers::diagnostics).await?.unwrap_or_default();
        let full_document_diagnostic_report =
            FullDocumentDiagnosticReport { result_id: None, items };
        let report = RelatedFullDocumentDiagnosticReport {
            related_documents: None,
            full_document_diagnostic_report,
        };
        Ok(DocumentDiagnosticReport::Full(report).into())
    }

    async fn hover(&self, params: HoverParams) -> Result<Option<Hover>> {
        self.ask_at(params.text_document_position_params, handlers::hover).await
    }

    async fn inlay_hint(&self, params: InlayHintParams) -> Result<Option<Vec<InlayHint>>> {
        let number = self.hinted().number_of(&params.text_document.uri);
        self.ask(params.text_document, move |it| {
            handlers::inlay_hints_to_resolve(it, params.range, number)
        })
        .await
    }

    async fn inlay_hint_resolve(&self, mut hint: InlayHint) -> Result<InlayHint> {
        let Some(uri) = self.hinted().document_of(&hint) else { return Ok(hint) };
        let shown = hint.clone();
        let edits =
            self.ask(TextDocumentIdentifier { uri }, move |it| handlers::hint_edits(it, &shown));
        hint.text_edits = edits.await?.flatten();
        Ok(hint)
    }

    async fn execute_command(&self, params: ExecuteCommandParams) -> Result<Option<Value>> {
        match params.command.as_str() {
            handlers::EXPLAIN_COMMAND => {
                self.ask_at(argument_of(&params, PLACE)?, handlers::explain).await
            }
            handlers::COUNTERPART_COMMAND => {
                let asked: DocumentSymbolParams =
                    argument_of(&params, "{ textDocument: { uri } }")?;
                Ok(self
                    .ask(asked.text_document, handlers::counterpart)
                    .await?
                    .flatten()
                    .map(|it| json!(it)))
            }
            handlers::SEARCH_COMMAND => {
                let asked: handlers::SearchParams =
                    argument_of(&params, "{ textDocument: { uri }, query }")?;
                self.ask(asked.text_document, move |it| handlers::search(it, &asked.query))
                    .await?
                    .transpose()
            }
            handlers::ENCLOSING_TYPES_COMMAND => {
                let asked: handlers::SelectionParams =
                    argument_of(&params, "{ textDocument: { uri }, range }")?;
                self.ask(asked.text_document, move |it| handlers::enclosing_types(it, asked.range))
                    .await
            }
            handlers::APPLY_COMMAND => {
                let edit = argument_of(&params, "a WorkspaceEdit")?;
                let client = self.client.clone();
                let outbox = self.outbox.clone();
                // In a task of its own, since the client need never answer.
                tokio::spawn(async move {
                    let refusal = match client.apply_edit(edit).await {
                        Ok(answer) if answer.applied => return,
                        Ok(answer) => answer.failure_reason,
                        Err(error) => Some(error.message.into_owned()),
                    };
                    let reason = refusal.map(|it| format!(": {it}")).unwrap_or_default();
                    outbox.warn(format!("The editor did not make the change{reason}"));
                });
                Ok(None)
            }
            // No input is known to cause a panic, so the guard against one is tested with this.
            #[cfg(debug_assertions)]
            "surmise.panic" => {
                self.ask_at(argument_of(&params, PLACE)?, |_, _| panic!("on request")).await
            }
            other => Err(Error::invalid_params(format!("there is no command `{other}`"))),
        }
    }

    async fn code_action_resolve(&self, mut action: CodeAction) -> Result<CodeAction> {
        if let Some(Ok(document)) = action.data.clone().map(serde_json::from_value) {
            action.edit =
                self.ask(document, |it| it.workspace_edit(it.analysis.annotate_all())).await?;
        }
        Ok(action)
    }

    async fn goto_definition(
        &self,
        params: GotoDefinitionParams,
    ) -> Result<Option<GotoDefinitionResponse>> {
        let place = params.text_document_position_params;
        let found = self.ask_at(place.clone(), |it, offset| {
            Some((handlers::definition(it, offset), it.analysis.is_declared_apart(offset)))
        });
        let Some((declared, is_apart)) = found.await? else { return Ok(None) };
        if !is_apart {
            return Ok(declared);
        }
        // Only a search loads the implementation behind another module's interface.
        let defined = self.ask_of_uses(place, handlers::implementations).await?;
        Ok(defined.filter(|it| it.len() == 1).map(Into::into).or(declared))
    }

    async fn goto_declaration(
        &self,
        params: GotoDefinitionParams,
    ) -> Result<Option<GotoDefinitionResponse>> {
        self.ask_at(params.text_document_position_params, handlers::definition).await
    }

    async fn goto_implementation(
        &self,
        params: GotoDefinitionParams,
    ) -> Result<Option<GotoDefinitionResponse>> {
        let found =
            self.ask_of_uses(params.text_document_position_params, handlers::implementations);
        Ok(found.await?.filter(|it| !it.is_empty()).map(Into::into))
    }

    async fn prepare_type_hierarchy(
        &self,
        params: TypeHierarchyPrepareParams,
    ) -> Result<Option<Vec<TypeHierarchyItem>>> {
        self.ask_at(params.text_document_position_params, |it, offset| {
            Some(handlers::hierarchy_items(it, [it.analysis.relative_at(offset)?]))
        })
        .await
    }

    async fn supertypes(
        &self,
        params: TypeHierarchySupertypesParams,
    ) -> Result<Option<Vec<TypeHierarchyItem>>> {
        self.ask_at(handlers::place_of(params.item), |it, offset| {
            Some(handlers::hierarchy_items(it, it.analysis.supertypes(offset)))
        })
        .await
    }

    async fn subtypes(
        &self,
        params: TypeHierarchySubtypesParams,
    ) -> Result<Option<Vec<TypeHierarchyItem>>> {
        self.ask_at(handlers::place_of(params.item), |it, offset| {
            Some(handlers::hierarchy_items(it, it.analysis.subtypes(offset)))
        })
        .await
    }

    async fn goto_type_definition(
        &self,
        params: GotoTypeDefinitionParams,
    ) -> Result<Option<GotoTypeDefinitionResponse>> {
        self.ask_at(params.text_document_position_params, handlers::type_definitions).await
    }

    async fn references(&self, params: ReferenceParams) -> Result<Option<Vec<Location>>> {
        let found = self.ask_of_uses(params.text_document_position, move |it, offset| {
            (handlers::references(it, offset, params.context), it.context.gap.clone())
        });
        let Some((locations, gap)) = found.await? else { return Ok(None) };
        if let Some(gap) = gap {
            self.warn_of_search(format!("Some references may be missing: {gap}"));
        }
        Ok(Some(locations))
    }

    async fn document_highlight(
        &self,
        params: DocumentHighlightParams,
    ) -> Result<Option<Vec<DocumentHighlight>>> {
        self.ask_at(params.text_document_position_params, |it, offset| {
            Some(handlers::highlights(it, offset))
        })
        .await
    }

    async fn prepare_rename(
        &self,
        params: TextDocumentPositionParams,
    ) -> Result<Option<PrepareRenameResponse>> {
        self.ask_at(params, |it, offset| Some(handlers::prepare_rename(it, offset)))
            .await?
            .transpose()
    }

    async fn rename(&self, params: RenameParams) -> Result<Option<WorkspaceEdit>> {
        let rename = move |it: &Snapshot, offset| handlers::rename(it, offset, &params.new_name);
        self.ask_of_uses(params.text_document_position, rename).await?.transpose()
    }

    async fn completion(&self, params: CompletionParams) -> Result<Option<CompletionResponse>> {
        let trigger = params.context.and_then(|it| it.trigger_character);
        self.ask_at(params.text_document_position, move |it, offset| {
            handlers::completions(it, offset, trigger.is_some())
        })
        .await
    }

    async fn signature_help(&self, params: SignatureHelpParams) -> Result<Option<SignatureHelp>> {
        self.ask_at(params.text_document_position_params, handlers::signature_help).await
    }

    async fn document_symbol(
        &self,
        params: DocumentSymbolParams,
    ) -> Result<Option<DocumentSymbolResponse>> {
        self.ask(params.text_document, handlers::document_symbols).await
    }

    async fn symbol(
        &self,
        params: WorkspaceSymbolParams,
    ) -> Result<Option<Vec<SymbolInformation>>> {
        let query = params.query.clone();
        let answers = self.workers.ask_all(move |worker, interest| {
            let symbols = worker.ask_each(interest, |it| handlers::matching_symbols(it, &query));
            (symbols, worker.project_roots())
        });
        let mut folders = self.folders().clone();
        let mut open = Vec::new();
        for (documents, roots) in answers.await? {
            open.extend(documents);
            folders.extend(roots);
        }
        open.sort_by(|(one, _), (other, _)| one.cmp(other));
        let search = Search {
            query: params.query,
            folders,
            open: open.iter().filter_map(|(uri, _)| path_of(uri)).collect(),
            abilities: self.configurator.get().map(|it| it.abilities).unwrap_or_default(),
        };
        let abilities = search.abilities;
        let closed = self.workers.search(move |worker, interest| {
            let (_working, files) = worker.announce("Searching for symbols".into(), abilities);
            search.run(&files, || {
                worker.make_way();
                interest.is_lost()
            })
        });
        let closed = closed.await?;
        if !closed.is_complete {
            self.warn_of_search(symbols::cut_short());
        }
        let open = open.into_iter().filter_map(|(_, symbols)| symbols).flatten();
        Ok(Some(open.chain(closed.symbols).collect()))
    }

    async fn semantic_tokens_full(
        &self,
        params: SemanticTokensParams,
    ) -> Result<Option<SemanticTokensResult>> {
        self.ask(params.text_document, |it| {
            handlers::semantic_tokens(it, it.analysis.whole_file()).into()
        })
        .await
    }

    async fn semantic_tokens_range(
        &self,
        params: SemanticTokensRangeParams,
    ) -> Result<Option<SemanticTokensRangeResult>> {
        self.ask(params.text_document, move |it| {
            handlers::semantic_tokens(it, it.text_range(params.range)).into()
        })
        .await
    }

    async fn folding_range(&self, params: FoldingRangeParams) -> Result<Option<Vec<FoldingRange>>> {
        self.ask(params.text_document, handlers::folds).await
    }

    async fn selection_range(
        &self,
        params: SelectionRangeParams,
    ) -> Result<Option<Vec<SelectionRange>>> {
        self.ask(params.text_document, move |it| {
            params.positions.iter().map(|&at| handlers::selection(it, at)).collect()
        })
        .await
    }
}
