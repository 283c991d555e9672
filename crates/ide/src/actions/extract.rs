//! Giving the selected expression a name, as a variable or as a function.

use surmise_base::assist::anatomy::{Draft, Room, Timing};
use surmise_base::assist::{Assist, AssistKind};
use surmise_base::{Edit, Scope, Symbol, SymbolKind};
use surmise_syntax::{RawKind, TextRange, TextSize, TokenClass, indent_at};

use super::dissection::Dissection;

/// Stands for the body in a draft of a function.
const BODY: &str = "\0";

impl Dissection<'_> {
    pub(super) fn extractions(&self, selection: TextRange) -> Vec<Assist> {
        let mut pieces = self.anatomy.pieces.iter();
        let selected =
            pieces.position(|it| it.is_movable && [it.range, it.outer].contains(&selection));
        let Some(index) = selected.filter(|_| !selection.is_empty()) else { return Vec::new() };
        [self.as_variable(index), self.as_function(index)].into_iter().flatten().collect()
    }

    /// A name that the file has nowhere, so that it can capture nothing.
    fn fresh_name(&self, stem: &str) -> String {
        let tokens = self.analysis.tree().tokens_from(0.into());
        let alike: Vec<_> = tokens.map(|it| it.text()).filter(|it| it.starts_with(stem)).collect();
        let mut names = [stem.to_owned()].into_iter().chain((2..).map(|it| format!("{stem}{it}")));
        names.find(|it| !alike.contains(&it.as_str())).unwrap_or_default()
    }

    fn as_variable(&self, index: usize) -> Option<Assist> {
        let refactoring = self.analysis.inferred().refactoring()?;
        let piece = self.piece(index);
        let (anchor, room) = self.outwards(index).find_map(|it| match self.piece(it).timing {
            Timing::Apart(room) => Some((it, room)),
            Timing::Eager => None,
        })?;
        if room == Room::None || !self.can_cross(index, anchor, self.impact(index)) {
            return None;
        }
        let whole = self.piece(anchor).range;
        let replaced = if anchor == index { piece.range } else { self.without_comments(index) };
        let name = self.fresh_name("value");
        let indent = self.indent(whole.start());
        let [binding, closer] = refactoring.binding(&name, &self.indented(piece.range, indent));
        let [open, close] = if room == Room::Tight { refactoring.enclosure() } else { ["", ""] };
        let starts_line = self.line_before(whole.start()) == indent;
        let gap = if starts_line {
            format!("\n{indent}{}", " ".repeat(open.len()))
        } else {
            " ".to_owned()
        };
        let before = self.text(TextRange::new(whole.start(), replaced.start().max(whole.start())));
        let after = self.text(TextRange::new(replaced.end().min(whole.end()), whole.end()));
        let text = format!(
            "{open}{binding}{gap}{before}{}{after}{closer}{close}",
            self.apart(replaced, &name)
        );
        let edits = vec![self.edit(whole, self.apart(whole, &text.replace("\r\n", "\n")))];
        Some(Assist {
            kind: AssistKind::Extract,
            title: "Extract into a variable".to_owned(),
            edits,
        })
    }

    /// A piece with its parentheses, unless a comment stands between it and them.
    fn without_comments(&self, index: usize) -> TextRange {
        let piece = self.piece(index);
        let is_outside = |it| !piece.range.contains_range(it);
        if self.has_token(piece.outer, TokenClass::Comment, is_outside) {
            piece.range
        } else {
            piece.outer
        }
    }

    fn as_function(&self, index: usize) -> Option<Assist> {
        let analysis = self.analysis;
        let piece = self.piece(index);
        // A lone name or literal is no use as a function.
        if self.within(index).len() == 1
            || self.outwards(index).skip(1).any(|it| self.piece(it).changes_scope)
        {
            return None;
        }
        let parameters = self.free_variables(index)?;
        let types = analysis.inferred().expression_types(&analysis.db, self.item);
        let result =
            types.iter().find(|it| it.range == piece.range).and_then(|it| it.ty.as_deref());
        let place = self.start_with_comments();
        let indent = self.indent(0.into());
        let draft = Draft {
            name: &self.fresh_name("extracted"),
            parameters: parameters
                .iter()
                .map(|it| (it.name.as_str(), it.ty.as_ref().map(|it| it.text.as_str())))
                .collect(),
            result,
            body: BODY,
        };
        let routine = analysis.inferred().refactoring()?.function(&draft)?;
        // The body goes in last, so that the lines of a string in it stay as they are.
        let definition = routine.definition.replace('\n', &format!("\n{indent}"));
        let definition =
            definition.replace(BODY, &self.indented(piece.range, &format!("{indent}  ")));
        let replaced =
            if routine.level >= piece.needs { self.without_comments(index) } else { piece.range };
        let call = match routine.level < piece.needs && piece.outer == piece.range {
            true => format!("({})", routine.call),
            false => self.apart(replaced, &routine.call),
        };
        let before =
            Edit { place: TextRange::empty(place), text: format!("{definition}\n\n{indent}") };
        let edits = vec![before, self.edit(replaced, call)];
        Some(Assist {
            kind: AssistKind::Extract,
            title: "Extract into a function".to_owned(),
            edits,
        })
    }

    /// The item's variables that a piece uses and does not declare. It is `None` if the piece cannot
    /// be given their values instead.
    fn free_variables(&self, index: usize) -> Option<Vec<&Symbol>> {
        use SymbolKind::{Constant, Function, Parameter, Variable};
        let range = self.piece(index).range;
        let has_closure =
            self.within(index).any(|it| self.piece(it).is_inert && self.within(it).len() > 1);
        let mut free: Vec<&Symbol> = Vec::new();
        for reference in self.references(range) {
            let target = reference
                .target
                .filter(|it| it.item == Some(self.item) && !range.contains_range(it.range));
            let Some((_, symbol)) = target.and_then(|it| self.analysis.symbol_at(it)) else {
                continue;
            };
            if matches!(symbol.scope, Scope::File | Scope::Member) {
                continue;
            }
            let mut uses = self.analysis.facts(self.item).references.iter();
            let is_assigned = uses.any(|it| it.is_write && it.target == target);
            let is_value = matches!(symbol.kind, Variable | Constant | Parameter | Function);
            if !is_value
                || reference.is_write
                || is_assigned && has_closure
                || !self.text(reference.range).contains(char::is_alphabetic)
            {
                return None;
            }
            if free.iter().all(|it| it.range != symbol.range) {
                free.push(symbol);
            }
        }
        Some(free)
    }

    /// Where the item starts in the file, with the comments on the lines directly above it.
    fn start_with_comments(&self) -> TextSize {
        let mut start = self.start;
        let blank_before =
            |offset| self.analysis.token_before(offset).filter(|it| it.text().trim().is_empty());
        while let Some(gap) = blank_before(start).filter(|it| it.text().matches('\n').count() <= 1)
            && let Some(comment) = self.analysis.token_before(gap.range().start())
            && comment.kind() == RawKind::COMMENT
            && indent_at(self.analysis.text(), comment.range().start()).is_some()
        {
            start = comment.range().start();
        }
        start
    }
}
