//! The list of what the stepper can go through.

use surmise_base::trace::Purpose;
use surmise_base::words::{code, one_line};
use surmise_base::{Facts, SymbolKind};
use surmise_syntax::{TextRange, TextSize};

use crate::{Analysis, Diagnostic, OutlineNode, Severity};

const MAX_LINE_CHARS: usize = 40;

/// A part of the file that the stepper can go through.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Definition {
    /// In backticks: the start of its first line, then the other names that it defines and the
    /// modules that it is in.
    pub excerpt: String,
    pub range: TextRange,
}

impl Analysis {
    /// The definitions that have steps, in source order.
    pub fn traceable_definitions(&self) -> Vec<Definition> {
        let is_two_sided =
            |it: &Diagnostic| it.severity == Severity::Error && !it.related.is_empty();
        let clashes: Vec<_> = self.diagnostics().into_iter().filter(is_two_sided).collect();
        let outline = self.outline();
        let items = self.item_ranges().into_iter().zip(self.all_items());
        let with_steps = items.filter(|&(range, (item, _))| {
            // An error may give steps to a definition that has none of its own.
            !self.inferred().trace(&self.db, item, Purpose::Probe).steps.is_empty()
                || clashes.iter().any(|it| range.contains_range(it.place))
                    && self.trace(range.start()).is_some()
        });
        let definition = |(range, (item, _))| {
            let label = self.label(range, &self.facts_for_a_pass(item), &outline);
            Definition { excerpt: code(label), range }
        };
        with_steps.map(definition).collect()
    }

    fn label(&self, range: TextRange, facts: &Facts, outline: &[OutlineNode]) -> String {
        let first_line = self.source(range).lines().next().unwrap_or_default();
        let mut label = one_line(first_line, MAX_LINE_CHARS);
        let shown =
            first_line.char_indices().nth(MAX_LINE_CHARS).map_or(first_line.len(), |(at, _)| at);
        let is_hidden = |name: TextRange| usize::from(name.end()) > shown;
        let first = facts.symbols.iter().min_by_key(|it| it.range.start());
        for symbol in &facts.symbols {
            let is_peer = first.is_some_and(|it| it.id != symbol.id && it.kind == symbol.kind);
            if is_peer
                && is_hidden(symbol.range)
                && self.is_outlined(symbol.range + range.start(), outline)
            {
                label += &format!(" … and {}", symbol.name);
            }
        }
        let modules = modules_around(outline, range.start());
        if !modules.is_empty() {
            label += &format!(" (in {})", modules.join("."));
        }
        label
    }

    /// Whether the outline has this name at its top, or directly in a module.
    fn is_outlined(&self, name: TextRange, outline: &[OutlineNode]) -> bool {
        let mut around = outline.iter().filter(|it| it.declaration.extent.contains_range(name));
        around.any(|it| {
            it.declaration.range == name
                || it.declaration.kind == SymbolKind::Module && self.is_outlined(name, &it.children)
        })
    }
}

/// The names of the modules whose bodies hold the definition that starts at `start`.
fn modules_around(mut outline: &[OutlineNode], start: TextSize) -> Vec<&str> {
    let holds = |node: &&OutlineNode| {
        let it = &node.declaration;
        it.kind == SymbolKind::Module && it.range.end() <= start && it.extent.contains(start)
    };
    let mut names = Vec::new();
    while let Some(module) = outline.iter().find(holds) {
        names.push(module.declaration.name.as_str());
        outline = &module.children;
    }
    names
}
