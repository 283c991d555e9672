//! Showing types and their reasons: hover, hints and the explain command.

use serde_json::{Value, json};
use surmise_ide::{LabelPart, Markup, TextSize};
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::*;

use crate::document::Snapshot;

pub(crate) const EXPLAIN_COMMAND: &str = "surmise.explain";

pub(crate) fn hover(snapshot: &Snapshot, offset: TextSize) -> Option<Hover> {
    let (hover, markup) = (snapshot.analysis.hover(offset)?, snapshot.abilities.markup);
    let kind =
        if markup == Markup::Markdown { MarkupKind::Markdown } else { MarkupKind::PlainText };
    let contents = HoverContents::Markup(MarkupContent { kind, value: hover.render(markup) });
    Some(Hover { contents, range: Some(snapshot.range(hover.range)) })
}

pub(crate) fn inlay_hints(snapshot: &Snapshot, range: Range) -> Vec<InlayHint> {
    let part = |part: LabelPart| InlayHintLabelPart {
        value: part.text,
        location: part.target.map(|target| snapshot.location(target)),
        ..Default::default()
    };
    let hint = |mut hint: surmise_ide::InlayHint| {
        // Editors draw padding outside the hint's own background.
        let whole = hint.text();
        let (padding_left, padding_right) = (whole.starts_with(' '), whole.ends_with(' '));
        hint.label.first_mut().into_iter().for_each(|it| it.text = it.text.trim_start().to_owned());
        hint.label.last_mut().into_iter().for_each(|it| it.text = it.text.trim_end().to_owned());
        hint.label.retain(|it| !it.text.is_empty());
        InlayHint {
            position: snapshot.position(hint.offset),
            label: match hint.label.iter().any(|it| it.target.is_some()) {
                true => InlayHintLabel::LabelParts(hint.label.into_iter().map(part).collect()),
                false => InlayHintLabel::String(whole.trim().to_owned()),
            },
            kind: Some(InlayHintKind::TYPE),
            text_edits: Some(snapshot.text_edits(hint.edits)).filter(|edits| !edits.is_empty()),
            tooltip: hint.tooltip.map(InlayHintTooltip::String),
            padding_left: padding_left.then_some(true),
            padding_right: padding_right.then_some(true),
            data: None,
        }
    };
    snapshot.analysis.inlay_hints(snapshot.text_range(range)).into_iter().map(hint).collect()
}

pub(crate) fn explained_place(arguments: Vec<Value>) -> Result<TextDocumentPositionParams> {
    let place = arguments.into_iter().next().and_then(|it| serde_json::from_value(it).ok());
    place.ok_or_else(|| {
        Error::invalid_params(format!(
            "`{EXPLAIN_COMMAND}` takes one argument: {{ textDocument: {{ uri }}, position }}"
        ))
    })
}

pub(crate) fn explain(snapshot: &Snapshot, offset: TextSize) -> Option<Value> {
    let explanation = snapshot.analysis.explain(offset)?;
    let reasons = explanation
        .reasons
        .iter()
        .map(|it| json!({ "message": it.message, "range": snapshot.range(it.range) }));
    Some(json!({
        "type": explanation.ty,
        "range": snapshot.range(explanation.range),
        "reasons": reasons.collect::<Value>(),
        "steps": explanation.steps,
        "text": explanation.to_string(),
    }))
}
