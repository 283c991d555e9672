//! Hover: the type, the comment above the declaration, and why.

use surmise_base::words::code;
use surmise_base::{Description, Item, Symbol};
use surmise_syntax::{TextRange, TextSize};

use crate::markup::Writer;
use crate::{Analysis, Markup, Step};

/// More than this is for `explain`.
const MAX_REASONS: usize = 4;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hover {
    pub range: TextRange,
    language: &'static str,
    heading: String,
    notes: Vec<String>,
    documentation: Option<String>,
    /// One more than is shown if the chain goes on.
    reasons: Vec<Step>,
}

impl Hover {
    pub fn render(&self, markup: Markup) -> String {
        let mut out = Writer::new(markup);
        out.code_block(self.language, &self.heading);
        self.notes.iter().for_each(|note| out.paragraph(note));
        let shown = self.reasons.iter().take(MAX_REASONS).map(Step::to_string);
        let more = (self.reasons.len() > MAX_REASONS).then(|| "… Explain Type has the rest".into());
        out.bullets(shown.chain(more));
        if let Some(documentation) = &self.documentation {
            out.rule();
            out.user_text(documentation);
        }
        out.finish()
    }
}

impl Analysis {
    pub fn hover(&self, offset: TextSize) -> Option<Hover> {
        let pointed = self.pointed(offset)?;
        let type_text = |it: &Description| it.ty.as_ref().map(|ty| ty.text.clone());
        let mut notes = Vec::new();
        let mut documentation = None;
        let heading = if let Some((item, symbol, general)) = &pointed.symbol {
            documentation = self.documentation(*item, symbol);
            notes.extend_from_slice(&general.notes);
            if let Some(used) = &pointed.expression {
                let here = type_text(used).filter(|here| type_text(general).as_ref() != Some(here));
                notes.extend(here.map(|here| format!("At this use: {}", code(here))));
                notes.extend(used.notes.iter().filter(|it| !general.notes.contains(it)).cloned());
            }
            general.heading.clone().unwrap_or_else(|| match &general.ty {
                Some(ty) => format!("{}: {}", symbol.name, ty.text),
                None => symbol.name.to_string(),
            })
        } else {
            let expression = pointed.expression.as_ref()?;
            notes.extend_from_slice(&expression.notes);
            expression.heading.clone().or_else(|| type_text(expression))?
        };
        let reasons = self.chain(pointed.reasoned()?, MAX_REASONS + 1);
        let language = self.language().id();
        Some(Hover { range: pointed.range, language, heading, notes, documentation, reasons })
    }

    /// A comment above a line belongs to the first thing that the line declares.
    fn documentation(&self, item: Item, symbol: &Symbol) -> Option<String> {
        let start = item.start(&self.db);
        let line = self.text().line_range(self.text().line_of(start + symbol.extent.start()))?;
        let symbols = &self.facts(item).symbols;
        let first = symbols.partition_point(|it| start + it.range.start() < line.start());
        let leads = symbols.get(first)?.range == symbol.range
            && self.items_in(line).next().is_some_and(|(first, _)| first == item);
        leads.then(|| self.comment_above(line.start())).flatten()
    }
}
