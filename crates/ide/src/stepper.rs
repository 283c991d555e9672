//! The steps of inference for one definition: as JSON for the stepper, and as lines for `explain`.
//!
//! `editors/web/src/stepper/trace.ts` describes the JSON.

mod definitions;
mod failure;
mod listing;

use serde_json::Value;
use surmise_base::trace::{Purpose, Trace};
use surmise_base::words::{code, list, printable};
use surmise_base::{Item, Span, SymbolKind};
use surmise_syntax::{TextRange, TextSize};

pub use self::definitions::Definition;
use self::listing::Listing;
use crate::Analysis;

/// The most cells that are drawn, since a larger picture cannot be read.
const MAX_CELLS: usize = 3_000;

impl Analysis {
    /// The steps that the solver took for the definition at `offset`; `None` if it took none.
    pub fn trace(&self, offset: TextSize) -> Option<Value> {
        let (item, start) = self.item_at(offset)?;
        let extent = self.item_ranges().into_iter().find(|it| it.start() == start)?;
        let mut trace = self.inferred().trace(&self.db, item, Purpose::Draw);
        if trace.cells.len() > MAX_CELLS {
            trace = Trace::new(Purpose::Draw);
            trace.enter("Too large", &[]);
            trace.tell("this definition is too large to draw".to_owned(), []);
        }
        let report = self.agree_with_editor(item, extent, &mut trace);
        if trace.steps.is_empty() {
            return None;
        }
        trace.vocabulary.abbreviations.extend(self.named_types());
        let spans = trace.steps.iter().flat_map(|it| &it.spans);
        let listing =
            Listing::new(self.text(), extent, spans.filter_map(|&it| self.place(it).here()));
        let marks = |span: Span| {
            self.place(span).here().into_iter().flat_map(|it| listing.marks(it)).collect()
        };
        let mut json = surmise_trace_json::to_json(&trace, marks);
        json["lines"] = listing.lines();
        json["report"] = report.as_deref().map(printable).into();
        Some(json)
    }

    /// The declared types whose symbols give another type as their meaning.
    fn named_types(&self) -> impl Iterator<Item = [String; 2]> {
        let types = self.each_declaration().filter(|it| it.kind == SymbolKind::Type);
        types.filter_map(|it| Some([it.name.to_string(), it.ty.filter(|ty| *ty != it.name)?]))
    }

    /// The steps of a whole item, a line each. They are the stepper's, with the same numbers.
    pub(crate) fn steps_of_item(&self, item: Item) -> Vec<String> {
        let mut trace = self.inferred().trace(&self.db, item, Purpose::Tell);
        let start = item.start(&self.db);
        let extent = self.item_ranges().into_iter().find(|it| it.start() == start);
        let report = self.agree_with_editor(item, extent.unwrap_or_default(), &mut trace);
        let mut lines = numbered(&trace);
        if let Some(clash @ [_, _, ..]) = trace.clash.as_deref() {
            let numbers = list(clash.iter().map(|it| it.index() + 1), "and");
            lines.push(format!("the two sides come from steps {numbers}"));
        }
        lines.extend(report.map(|it| format!("the error that is reported: {it}")));
        lines
    }

    /// The steps that come from one expression of an item, after what their variables stand for.
    pub(crate) fn steps_of_expression(&self, item: Item, range: TextRange) -> Vec<String> {
        let span = item.span(range - item.start(&self.db));
        let trace = self.inferred().trace(&self.db, item, Purpose::TellPart(span));
        let mut earlier: Vec<usize> =
            trace.steps.iter().flat_map(|it| &it.mentions).copied().collect();
        earlier.retain(|index| trace.steps.iter().all(|it| !it.introduces.contains(index)));
        earlier.sort_unstable();
        earlier.dedup();
        let variables = earlier.into_iter().map(|index| &trace.variables[index]);
        let legend = variables.map(|it| format!("{} stands for {}", code(&it.name), it.meaning));
        legend.chain(numbered(&trace)).collect()
    }
}

fn numbered(trace: &Trace) -> Vec<String> {
    let lines = (1..).zip(&trace.steps).map(|(number, it)| format!("{number}. {}", it.message));
    let is_unfinished = trace.is_cut_short && trace.clash.is_none() && !trace.steps.is_empty();
    lines.chain(is_unfinished.then(|| "…".to_owned())).collect()
}
