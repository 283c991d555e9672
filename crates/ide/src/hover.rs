//! Hover: the type, the comment on the declaration, and why.

mod documentation;
mod markup;

use surmise_base::words::{capitalised, code};
use surmise_base::{Description, Passage};
use surmise_syntax::{TextRange, TextSize};

use self::documentation::Documentation;
pub use self::markup::Markup;
use self::markup::Writer;
use crate::explain::DescribedSymbol;
use crate::{Analysis, InFile, Step};

/// More than this is for `explain`.
const MAX_REASONS: usize = 4;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hover {
    pub range: TextRange,
    language: &'static str,
    heading: String,
    notes: Vec<String>,
    documentation: Option<String>,
    /// The documentation with its markup read, if the language has any.
    passages: Option<Vec<Passage>>,
    /// The chain of reasons. It holds one more than is shown if the chain goes on.
    reasons: Vec<InFile<Step>>,
}

impl Hover {
    pub fn render(&self, markup: Markup) -> String {
        let mut out = Writer::new(markup);
        out.code_block(self.language, &self.heading);
        self.notes.iter().for_each(|note| out.paragraph(note));
        let shown = self.reasons.iter().take(MAX_REASONS).map(InFile::to_string);
        let more = (self.reasons.len() > MAX_REASONS).then(|| "… Explain Type has the rest".into());
        out.bullets(shown.chain(more));
        if let Some(documentation) = &self.documentation {
            out.rule();
            match self.passages.as_ref().filter(|_| markup == Markup::Markdown) {
                Some(passages) => passages.iter().for_each(|it| out.passage(self.language, it)),
                None => out.user_text(documentation),
            }
        }
        out.finish()
    }
}

impl Analysis {
    pub fn hover(&self, offset: TextSize) -> Option<Hover> {
        let described_at = self.name_at(offset).and_then(|name| name.described_at);
        let mut documentation = described_at.and_then(|span| self.documentation_at(span));
        let pointed = match (self.pointed(offset), documentation.clone()) {
            (Some(pointed), _) if pointed.is_name => pointed,
            (_, documentation)
                if let Some(hover) = self.hover_of_name(offset, documentation.clone()) =>
            {
                return Some(hover);
            }
            (pointed, _) => pointed?,
        };
        let type_text = |it: &Description| it.ty.as_ref().map(|ty| ty.text.clone());
        let mut notes = Vec::new();
        if let Some(DescribedSymbol { item, symbol, .. }) = &pointed.symbol {
            documentation = self.documentation(*item, symbol);
        }
        // Another file spells its types as they are known there, so the use has the better heading.
        let has_own_heading = pointed.expression.as_ref().is_some_and(|it| it.heading.is_some());
        let declared = pointed
            .symbol
            .as_ref()
            .filter(|it| !has_own_heading || it.item.file(&self.db) == self.file);
        let heading = if let Some(DescribedSymbol { symbol, description: general, .. }) = declared {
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
        notes.extend(pointed.nearest()?.legend.iter().map(|it| capitalised(it) + "."));
        let reasons = self.chain(pointed.reasoned()?, MAX_REASONS + 1);
        let language = self.language().id();
        let passages = self.passages(documentation.as_ref());
        Some(Hover {
            range: pointed.range,
            language,
            heading,
            notes,
            documentation: documentation.map(|it| it.text),
            passages,
            reasons,
        })
    }

    /// The hover on a name that has neither a symbol nor a type, such as a library's module.
    fn hover_of_name(
        &self,
        offset: TextSize,
        documentation: Option<Documentation>,
    ) -> Option<Hover> {
        let name = self.name_at(offset)?;
        let range = self.in_file(name.item.span(name.range));
        let modules = self.inferred().modules();
        let heading = modules.and_then(|it| it.module_heading(&self.db, name.item, name.range));
        let heading = heading.or(documentation.as_ref().map(|_| self.source(range).to_owned()))?;
        Some(Hover {
            range,
            language: self.language().id(),
            heading,
            notes: Vec::new(),
            passages: self.passages(documentation.as_ref()),
            documentation: documentation.map(|it| it.text),
            reasons: Vec::new(),
        })
    }

    fn passages(&self, documentation: Option<&Documentation>) -> Option<Vec<Passage>> {
        Some(
            self.language()
                .implementation
                .modules()?
                .documentation_as_prose(&documentation.filter(|it| it.has_markup)?.text),
        )
    }
}
