//! Showing types and their reasons: hover, hints and the explain command.

use serde_json::{Value, json};
use surmise_ide::{LabelPart, Markup, Place, TextSize};
use tower_lsp::lsp_types::*;

use crate::snapshot::Snapshot;

pub(crate) const EXPLAIN_COMMAND: &str = "surmise.explain";

pub(crate) fn hover(snapshot: &Snapshot, offset: TextSize) -> Option<Hover> {
    let (hover, markup) = (snapshot.analysis.hover(offset)?, snapshot.abilities.markup);
    let kind =
        if markup == Markup::Markdown { MarkupKind::Markdown } else { MarkupKind::PlainText };
    let contents = HoverContents::Markup(MarkupContent { kind, value: hover.render(markup) });
    Some(Hover { contents, range: Some(snapshot.range(hover.range)) })
}

pub(crate) fn inlay_hints(snapshot: &Snapshot, range: Range) -> Vec<InlayHint> {
    let part = |part: LabelPart<Place>| InlayHintLabelPart {
        value: part.text,
        location: part.target.and_then(|target| snapshot.locate(&target)),
        ..Default::default()
    };
    let hint = |mut hint: surmise_ide::InlayHint<Place>| {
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
    snapshot
        .analysis
        .inlay_hints_in_project(snapshot.text_range(range))
        .into_iter()
        .map(hint)
        .collect()
}

pub(crate) fn explain(snapshot: &Snapshot, offset: TextSize) -> Option<Value> {
    let explanation = snapshot.analysis.explain_in_project(offset)?;
    let reasons = explanation.reasons.iter().filter_map(|it| {
        let Location { uri, range } = snapshot.location_in(it.file.as_ref(), it.value.range)?;
        Some(json!({ "message": it.value.message, "uri": uri, "range": range }))
    });
    Some(json!({
        "type": explanation.ty,
        "range": snapshot.range(explanation.range),
        "reasons": reasons.collect::<Value>(),
        "steps": explanation.steps,
        "text": explanation.to_string(),
        "trace": snapshot.analysis.trace(explanation.range.start()),
    }))
}
