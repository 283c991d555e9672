//! Help with writing: diagnostics, code actions, completion and signature help.

use serde_json::{Value, json};
use surmise_ide::{AssistKind, Candidate, Offer, OfferKind, Severity, SymbolKind, TextSize};
use tower_lsp::lsp_types::*;

use super::assists::{action_kind, assists, interface_action, is_wanted};
use crate::abilities::Abilities;
use crate::snapshot::Snapshot;

/// Has the client apply its one argument, a `WorkspaceEdit`.
pub(crate) const APPLY_COMMAND: &str = "surmise.applyEdit";

const SOURCE: &str = "surmise";

pub(crate) fn diagnostics(snapshot: &Snapshot) -> Vec<Diagnostic> {
    if snapshot.context.is_installed {
        return Vec::new();
    }
    let mut found = snapshot.analysis.problems();
    let greyed = snapshot.analysis.unused_locals(&found);
    snapshot.analysis.mark_expected_errors(&mut found);
    found.into_iter().chain(greyed).map(|it| diagnostic(snapshot, it)).collect()
}

fn diagnostic(snapshot: &Snapshot, found: surmise_ide::Problem) -> Diagnostic {
    let placed = placed_diagnostic(&found, snapshot.range(found.place.range));
    let related = found.related.into_iter().filter_map(|it| {
        Some(DiagnosticRelatedInformation {
            location: snapshot.locate(&it.place)?,
            message: it.message,
        })
    });
    let related_information = Some(related.collect::<Vec<_>>()).filter(|it| !it.is_empty());
    Diagnostic { related_information, ..placed }
}

/// A diagnostic without its related places.
pub(super) fn placed_diagnostic<P>(found: &surmise_ide::Problem<P>, range: Range) -> Diagnostic {
    Diagnostic {
        range,
        severity: Some(match found.severity {
            Severity::Error => DiagnosticSeverity::ERROR,
            Severity::Warning => DiagnosticSeverity::WARNING,
            Severity::Note if found.is_unused_code => DiagnosticSeverity::HINT,
            Severity::Note => DiagnosticSeverity::INFORMATION,
        }),
        code: Some(NumberOrString::String(found.code.to_owned())),
        source: Some(SOURCE.to_owned()),
        message: found.full_message(),
        tags: found.is_unused_code.then(|| vec![DiagnosticTag::UNNECESSARY]),
        ..Default::default()
    }
}

/// Stands in for the diagnostics of a version whose analysis panicked.
pub(crate) fn crash_notice() -> Diagnostic {
    let message = "this version of the file could not be checked because of a bug in Surmise";
    Diagnostic {
        severity: Some(DiagnosticSeverity::WARNING),
        source: Some(SOURCE.to_owned()),
        ..Diagnostic::new_simple(Range::default(), message.to_owned())
    }
}

pub(crate) fn code_actions(
    snapshot: &Snapshot,
    range: Range,
    context: &CodeActionContext,
) -> Vec<Value> {
    // As they were published, since a search can change the hint.
    let published = std::cell::LazyCell::new(|| snapshot.analysis.problems());
    let action = |found: Offer| {
        let kind = Some(action_kind(&found.kind)).filter(|it| is_wanted(context, it))?;
        let mut action = CodeAction { title: found.title, kind: Some(kind), ..Default::default() };
        match found.kind {
            OfferKind::AnnotateAll if snapshot.abilities.resolves_action_edits => {
                action.data =
                    serde_json::to_value(TextDocumentIdentifier::new(snapshot.uri.clone())).ok();
            }
            OfferKind::AnnotateAll => {
                action.edit = Some(snapshot.workspace_edit(snapshot.analysis.annotate_all()))
            }
            OfferKind::Fix(fixed) => {
                action.is_preferred = found.is_preferred.then_some(true);
                let same = published
                    .iter()
                    .find(|it| it.place.range == fixed.place.range && it.message == fixed.message);
                action.diagnostics = same.map(|it| {
                    let mut shown = [it.clone()];
                    snapshot.analysis.mark_expected_errors(&mut shown);
                    shown.map(|it| diagnostic(snapshot, it)).into()
                });
                action.edit = Some(snapshot.workspace_edit(found.edits));
            }
            _ => action.edit = Some(snapshot.workspace_edit(found.edits)),
        }
        Some(action)
    };
    let range = snapshot.text_range(range);
    let mut offers = snapshot.analysis.offers(range);
    // On a hole, what is wanted is to fill it. Moving code about comes last.
    let is_move =
        |it: &Offer| matches!(it.kind, OfferKind::Assist(AssistKind::Extract | AssistKind::Inline));
    let (moves, fillings): (Vec<_>, Vec<_>) =
        assists(snapshot, range, context).into_iter().partition(is_move);
    let fixes = offers.partition_point(|it| matches!(it.kind, OfferKind::Fix(_)));
    offers.splice(fixes..fixes, fillings);
    offers.extend(moves);
    let actions = offers.into_iter().filter_map(action);
    actions
        .chain(interface_action(snapshot, range, context))
        .map(|it| written_action(it, snapshot.abilities))
        .collect()
}

pub(super) fn written_action(action: CodeAction, abilities: Abilities) -> Value {
    let mut written = json!(action);
    // Such a client reads a command, and passes over the other fields.
    if let Some(edit) = action.edit.filter(|_| !abilities.takes_action_literals) {
        written["command"] = APPLY_COMMAND.into();
        written["arguments"] = json!([edit]);
    }
    written
}

/// The completions at an offset. The trigger characters are those of all the languages, so one that
/// opens nothing here is ignored.
pub(crate) fn completions(
    snapshot: &Snapshot,
    offset: TextSize,
    is_triggered: bool,
) -> Option<CompletionResponse> {
    let (list, comments) = snapshot.analysis.documented_completions(offset);
    if is_triggered
        && list.replaces.is_empty()
        && list.candidates.iter().any(|it| it.kind.is_none())
    {
        return None;
    }
    let range = snapshot.range(list.replaces);
    let item =
        |(rank, (Candidate { name, kind, ty }, comment)): (usize, (_, Option<String>))| {
            CompletionItem {
                kind: Some(kind.map_or(CompletionItemKind::KEYWORD, |it| {
                    completion_kind(it, snapshot.abilities)
                })),
                label_details: ty
                    .clone()
                    .filter(|_| snapshot.abilities.takes_label_details)
                    .map(|ty| CompletionItemLabelDetails { detail: None, description: Some(ty) }),
                detail: ty,
                documentation: comment.map(Documentation::String),
                sort_text: Some(format!("{rank:04}")),
                text_edit: Some(TextEdit::new(range, name.clone()).into()),
                label: name,
                ..Default::default()
            }
        };
    let items = list.candidates.into_iter().zip(comments).enumerate().map(item).collect();
    Some(CompletionList { is_incomplete: list.is_incomplete, items }.into())
}

fn completion_kind(kind: SymbolKind, abilities: Abilities) -> CompletionItemKind {
    match kind {
        SymbolKind::Constant if !abilities.takes_any_completion_kind => CompletionItemKind::VALUE,
        SymbolKind::Constructor | SymbolKind::Exception if !abilities.takes_any_completion_kind => {
            CompletionItemKind::CONSTRUCTOR
        }
        SymbolKind::Variable
        | SymbolKind::Parameter
        | SymbolKind::Capture
        | SymbolKind::Expression => CompletionItemKind::VARIABLE,
        SymbolKind::Constant => CompletionItemKind::CONSTANT,
        SymbolKind::Function | SymbolKind::Procedure | SymbolKind::Macro => {
            CompletionItemKind::FUNCTION
        }
        SymbolKind::Method => CompletionItemKind::METHOD,
        SymbolKind::Attribute | SymbolKind::Field => CompletionItemKind::FIELD,
        SymbolKind::Constructor | SymbolKind::Exception => CompletionItemKind::ENUM_MEMBER,
        SymbolKind::Type => CompletionItemKind::CLASS,
        SymbolKind::Protocol => CompletionItemKind::INTERFACE,
        SymbolKind::Module | SymbolKind::Colony => CompletionItemKind::MODULE,
    }
}

pub(crate) fn signature_help(snapshot: &Snapshot, offset: TextSize) -> Option<SignatureHelp> {
    let help = snapshot.analysis.signature_help(offset)?;
    // Clients count these in UTF-16 whatever was negotiated for positions.
    let width = |end: usize| help.label[..end].encode_utf16().count() as u32;
    let parameter = |bytes: &std::ops::Range<usize>| ParameterInformation {
        label: match snapshot.abilities.takes_label_offsets {
            true => ParameterLabel::LabelOffsets([width(bytes.start), width(bytes.end)]),
            false => ParameterLabel::Simple(help.label[bytes.clone()].to_owned()),
        },
        documentation: None,
    };
    let parameters = Some(help.parameters.iter().map(parameter).collect());
    let active_parameter = u32::try_from(help.active).ok();
    let signature = SignatureInformation {
        label: help.label,
        documentation: None,
        parameters,
        active_parameter,
    };
    Some(SignatureHelp { signatures: vec![signature], active_signature: Some(0), active_parameter })
}
