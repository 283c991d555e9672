//! What `surmise-ide` says, as JSON.

use serde_json::{Value, json};
use surmise_ide::{
    Analysis, Edit, HighlightKind, InlayHint, Language, Markup, Problem, SettingValues, Settings,
    TextRange,
};

use crate::offsets::Offsets;

pub(crate) fn catalogue() -> Value {
    let setting = |it: &surmise_ide::Setting| {
        let values = match it.values {
            SettingValues::OneOf(values) => Some(values),
            SettingValues::WholeNumber { .. } => None,
        };
        json!({ "key": it.key, "description": it.description, "default": it.default_value(), "values": values })
    };
    let language = |it: Language| json!({ "id": it.id(), "comment": it.comment() });
    json!({
        "languages": Language::all().map(language).collect::<Value>(),
        "settings": Settings::known().map(setting).collect::<Value>(),
    })
}

pub(crate) struct Document {
    analysis: Analysis,
    offsets: Offsets,
}

impl Document {
    pub(crate) fn new(analysis: Analysis) -> Document {
        Document { offsets: Offsets::new(analysis.text()), analysis }
    }

    /// All that the page shows without being asked.
    pub(crate) fn overview(&self) -> Value {
        self.overview_with(&self.analysis.problems_with_fixes())
    }

    /// The overview without any fix, since the search for those takes most of its time.
    pub(crate) fn sketch(&self) -> Value {
        let mut problems = self.analysis.problems();
        problems.iter_mut().for_each(|it| it.fixes.clear());
        self.overview_with(&problems)
    }

    fn overview_with(&self, problems: &[Problem]) -> Value {
        let analysis = &self.analysis;
        let whole = self.analysis.whole_file();
        let colours = analysis.highlights(whole).into_iter();
        let colours = colours.map(|it| self.at(it.range, json!({ "kind": colour(it.kind) })));
        let definitions = analysis.traceable_definitions().into_iter();
        let definitions = definitions.map(|it| self.at(it.range, json!({ "excerpt": it.excerpt })));
        json!({
            "problems": problems.iter().map(|it| self.problem(it)).collect::<Value>(),
            "hints": analysis.inlay_hints(whole).iter().map(|it| self.hint(it)).collect::<Value>(),
            "colours": colours.collect::<Value>(),
            "definitions": definitions.collect::<Value>(),
            "annotations": self.edits(&analysis.annotate_all()),
        })
    }

    pub(crate) fn hover(&self, offset: u32) -> Option<Value> {
        let hover = self.analysis.hover(self.offsets.in_bytes(offset))?;
        Some(self.at(hover.range, json!({ "text": hover.render(Markup::PlainText) })))
    }

    pub(crate) fn completion(&self, offset: u32) -> Value {
        let list = self.analysis.completions(self.offsets.in_bytes(offset));
        let candidates = list.candidates.iter().map(|it| {
            json!({ "name": it.name, "kind": it.kind.map_or("keyword", |it| it.name()), "type": it.ty })
        });
        self.at(list.replaces, json!({ "candidates": candidates.collect::<Value>() }))
    }

    pub(crate) fn signature(&self, offset: u32) -> Option<Value> {
        let help = self.analysis.signature_help(self.offsets.in_bytes(offset))?;
        let label = &help.label;
        let active = help.parameters.get(help.active).cloned().unwrap_or(label.len()..label.len());
        let before = label.get(..active.start)?;
        let after = label.get(active.end..)?;
        Some(json!({ "before": before, "active": label.get(active)?, "after": after }))
    }

    pub(crate) fn trace(&self, offset: u32) -> Option<Value> {
        self.analysis.trace(self.offsets.in_bytes(offset))
    }

    fn problem(&self, it: &Problem) -> Value {
        // A program of the playground is one file.
        let it = it.map_places(|place| place.range);
        let related =
            it.related.iter().map(|it| self.at(it.place, json!({ "message": it.message })));
        let fixes = it.fixes.iter().map(|fix| {
            let preferred = it.preferred_fix() == Some(fix);
            json!({ "title": fix.label(), "preferred": preferred, "edits": self.edits(&fix.edits) })
        });
        let fields = json!({
            "severity": it.severity.name(),
            "code": it.code,
            "message": it.full_message(),
            "fact": it.message,
            "rule": it.rule,
            "hint": it.hint(),
            "related": related.collect::<Value>(),
            "fixes": fixes.collect::<Value>(),
        });
        self.at(it.place, fields)
    }

    fn hint(&self, it: &InlayHint) -> Value {
        let offset = self.offsets.in_units(it.offset);
        json!({ "offset": offset, "text": it.text(), "whole": it.tooltip, "edits": self.edits(&it.edits) })
    }

    fn edits(&self, edits: &[Edit]) -> Value {
        edits.iter().map(|it| self.at(it.place, json!({ "insert": it.text }))).collect()
    }

    /// Adds a place to an object.
    fn at(&self, range: TextRange, mut fields: Value) -> Value {
        fields["from"] = self.offsets.in_units(range.start()).into();
        fields["to"] = self.offsets.in_units(range.end()).into();
        fields
    }
}

fn colour(kind: HighlightKind) -> &'static str {
    match kind {
        HighlightKind::Keyword => "keyword",
        HighlightKind::Number => "number",
        HighlightKind::String => "string",
        HighlightKind::Operator => "operator",
        HighlightKind::Comment => "comment",
        HighlightKind::Declaration(it) | HighlightKind::Use(it) | HighlightKind::BuiltIn(it) => {
            it.name()
        }
    }
}
