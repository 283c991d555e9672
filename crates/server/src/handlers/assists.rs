//! The code actions that mend no mistake, such as filling a hole.

use surmise_ide::{AssistKind, InterfaceChange, Offer, OfferKind, TextRange};
use tower_lsp::lsp_types::*;

use crate::snapshot::Snapshot;

const FILL: CodeActionKind = CodeActionKind::new("refactor.rewrite.fill");
const SPLIT: CodeActionKind = CodeActionKind::new("refactor.rewrite.split");

/// Every kind of code action that the server gives.
pub(crate) const ACTION_KINDS: [CodeActionKind; 6] = [
    CodeActionKind::QUICKFIX,
    CodeActionKind::REFACTOR_REWRITE,
    FILL,
    SPLIT,
    CodeActionKind::REFACTOR_EXTRACT,
    CodeActionKind::REFACTOR_INLINE,
];

pub(super) fn action_kind(kind: &OfferKind) -> CodeActionKind {
    match kind {
        OfferKind::Fix(_) => CodeActionKind::QUICKFIX,
        OfferKind::Assist(AssistKind::Fill) => FILL,
        OfferKind::Assist(AssistKind::Split) => SPLIT,
        OfferKind::Assist(AssistKind::Extract) => CodeActionKind::REFACTOR_EXTRACT,
        OfferKind::Assist(AssistKind::Inline) => CodeActionKind::REFACTOR_INLINE,
        _ => CodeActionKind::REFACTOR_REWRITE,
    }
}

/// Whether the request's filter lets a kind of action through.
pub(super) fn is_wanted(context: &CodeActionContext, kind: &CodeActionKind) -> bool {
    let is_within = |outer: &CodeActionKind| {
        let rest = kind.as_str().strip_prefix(outer.as_str());
        *outer == CodeActionKind::EMPTY
            || rest.is_some_and(|it| it.is_empty() || it.starts_with('.'))
    };
    context.only.as_ref().is_none_or(|only| only.iter().any(is_within))
}

pub(super) fn assists(
    snapshot: &Snapshot,
    range: TextRange,
    context: &CodeActionContext,
) -> Vec<Offer> {
    snapshot.analysis.assists(range, |kind| {
        (kind == AssistKind::Fill || !is_in_passing(context, range))
            && !snapshot.context.is_installed
            && is_wanted(context, &action_kind(&OfferKind::Assist(kind)))
    })
}

/// Some editors ask whenever the cursor moves, and checking an assist takes a copy of the project.
fn is_in_passing(context: &CodeActionContext, range: TextRange) -> bool {
    context.trigger_kind == Some(CodeActionTriggerKind::AUTOMATIC) && range.is_empty()
}

/// The action that creates the document's interface, or adds a value to it.
pub(super) fn interface_action(
    snapshot: &Snapshot,
    range: TextRange,
    context: &CodeActionContext,
) -> Option<CodeAction> {
    let kind = CodeActionKind::REFACTOR_EXTRACT;
    if is_in_passing(context, range) || snapshot.context.is_installed || !is_wanted(context, &kind)
    {
        return None;
    }
    let offer = snapshot.analysis.interface_offer(range.start())?;
    let edit = match offer.change {
        InterfaceChange::Edit(edit) => snapshot.project_edit(vec![edit])?,
        // A file that could not be read is still the user's.
        InterfaceChange::Create { path, text }
            if snapshot.abilities.creates_files && !path.exists() =>
        {
            creation(snapshot.uri_of(&path)?, text)
        }
        InterfaceChange::Create { .. } => return None,
    };
    Some(CodeAction {
        title: offer.title,
        kind: Some(kind),
        edit: Some(edit),
        ..Default::default()
    })
}

fn creation(uri: Url, text: String) -> WorkspaceEdit {
    let create =
        ResourceOp::Create(CreateFile { uri: uri.clone(), options: None, annotation_id: None });
    let fill = TextDocumentEdit {
        text_document: OptionalVersionedTextDocumentIdentifier { uri, version: None },
        edits: vec![OneOf::Left(TextEdit::new(Range::default(), text))],
    };
    let steps = vec![DocumentChangeOperation::Op(create), DocumentChangeOperation::Edit(fill)];
    WorkspaceEdit {
        document_changes: Some(DocumentChanges::Operations(steps)),
        ..Default::default()
    }
}
