//! Why something has its type: the chain of reasons, and the solver's steps.

use surmise_base::words::{excerpt, printable};
use surmise_base::{Description, Item, Span, Subject, Symbol, SymbolKind};
use surmise_syntax::{RawKind, TextRange, TextSize};

use crate::{Analysis, InFile};

/// A chain can be as long as the file, and nobody reads that far.
const MAX_EXPLAINED_REASONS: usize = 200;

/// One step in a chain of reasons.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Step {
    pub message: String,
    pub range: TextRange,
    /// The line that the range starts on, counted from 1.
    pub line: u32,
    /// The code of `range`, in backticks, unless the message or the step before has quoted it.
    pub excerpt: Option<String>,
}

impl Step {
    fn write(&self, file_name: &str, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} ({file_name}line {}", self.message, self.line)?;
        if let Some(excerpt) = &self.excerpt {
            write!(f, ": {excerpt}")?;
        }
        write!(f, ")")
    }
}

impl std::fmt::Display for Step {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.write("", f)
    }
}

impl std::fmt::Display for InFile<Step> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let name = self.file.as_ref().and_then(|it| it.path.file_name());
        let name = name.map(|it| format!("{}, ", it.to_string_lossy()));
        self.value.write(&name.unwrap_or_default(), f)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Explanation<S = Step> {
    pub range: TextRange,
    /// The code of `range`, in backticks.
    pub excerpt: String,
    pub ty: Option<String>,
    pub reasons: Vec<S>,
    pub steps: Vec<String>,
}

impl<S: std::fmt::Display> std::fmt::Display for Explanation<S> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match &self.ty {
            Some(ty) => writeln!(f, "{} has type {}", self.excerpt, printable(ty))?,
            None => writeln!(f, "{} has no known type", self.excerpt)?,
        }
        if !self.reasons.is_empty() {
            writeln!(f, "\nWhy")?;
        }
        for (number, reason) in (1..).zip(&self.reasons) {
            writeln!(f, "  {number}. {}", printable(&reason.to_string()))?;
        }
        if !self.steps.is_empty() {
            writeln!(f, "\nSteps")?;
        }
        self.steps.iter().try_for_each(|step| writeln!(f, "  {}", printable(step)))
    }
}

/// What the cursor points at.
pub(crate) struct Pointed<'a> {
    pub(crate) item: Item,
    /// The range, counted from the start of the file.
    pub(crate) range: TextRange,
    /// Whether `range` is a name, rather than an expression around the cursor.
    pub(crate) is_name: bool,
    /// The symbol that is declared or named there.
    pub(crate) symbol: Option<DescribedSymbol<'a>>,
    /// The expression there. For a name it is this one use of the symbol.
    pub(crate) expression: Option<Description>,
}

pub(crate) struct DescribedSymbol<'a> {
    /// The item that declares the symbol.
    pub(crate) item: Item,
    pub(crate) symbol: &'a Symbol,
    pub(crate) description: Description,
}

impl Pointed<'_> {
    /// The description that says the most about this place.
    pub(crate) fn nearest(&self) -> Option<&Description> {
        let symbol = self.symbol.as_ref().map(|it| &it.description);
        self.expression
            .as_ref()
            .filter(|it| it.ty.is_some())
            .or(symbol)
            .or(self.expression.as_ref())
    }

    /// The description whose reasons apply: a use has its own only if it differs from its symbol.
    pub(crate) fn reasoned(&self) -> Option<&Description> {
        match (self.symbol.as_ref().map(|it| &it.description), &self.expression) {
            (Some(general), Some(used)) if used.reasons.is_empty() => Some(general),
            (Some(general), Some(used)) if used.ty == general.ty => Some(general),
            _ => self.nearest(),
        }
    }
}

impl Analysis {
    /// Says why what is at `offset` has its type, without the reasons that are in other files.
    pub fn explain(&self, offset: TextSize) -> Option<Explanation> {
        let Explanation { range, excerpt, ty, reasons, steps } = self.explain_in_project(offset)?;
        let reasons = reasons.into_iter().filter_map(InFile::here).collect();
        Some(Explanation { range, excerpt, ty, reasons, steps })
    }

    pub fn explain_in_project(&self, offset: TextSize) -> Option<Explanation<InFile<Step>>> {
        let pointed = self.pointed(offset)?;
        let mut reasons = self.chain(pointed.reasoned()?, MAX_EXPLAINED_REASONS);
        reasons.extend(pointed.nearest()?.legend.iter().map(|clause| {
            let line = self.text().line_of(pointed.range.start()) + 1;
            let value = Step { message: clause.clone(), range: pointed.range, line, excerpt: None };
            InFile { file: None, value }
        }));
        // A name that the item declares can have its type from anywhere in the item.
        let is_declared_here = pointed.symbol.as_ref().is_some_and(|it| it.item == pointed.item);
        let steps = match is_declared_here || pointed.expression.is_none() {
            true => self.steps_of_item(pointed.item),
            false => self.steps_of_expression(pointed.item, pointed.range),
        };
        Some(Explanation {
            range: pointed.range,
            excerpt: excerpt(self.source(pointed.range)),
            ty: pointed.nearest()?.ty.as_ref().map(|ty| ty.text.clone()),
            reasons,
            steps,
        })
    }

    /// The type of the symbol or expression at exactly `range`; `None` if nothing stands there.
    pub fn type_of(&self, range: TextRange) -> Option<Option<String>> {
        let (item, start) = self.item_at(range.start())?;
        let description = match self.pointed(range.start()).filter(|it| it.range == range) {
            Some(pointed) => pointed.nearest()?.clone(),
            None => {
                let expression = self.expression_covering(item, range - start)?;
                let exact = (expression.range == range - start).then_some(expression.id)?;
                self.describe(item, Subject::Expression(exact))
            }
        };
        Some(description.ty.map(|ty| ty.text))
    }

    pub(crate) fn pointed(&self, offset: TextSize) -> Option<Pointed<'_>> {
        let token = self.tree().token_at(offset);
        let on_trivia = token.is_none_or(|token| token.is_trivia());
        let name = if on_trivia { self.name_at(offset) } else { self.name_holding(offset) };
        if let Some(name) = name {
            // A qualified name or a member ends the expression that it is a use in.
            let used =
                (!name.is_declaration).then(|| self.expression_covering(name.item, name.range));
            let used = used.flatten().filter(|it| it.range.end() == name.range.end());
            let used = used.filter(|it| it.range == name.range || names_a_value(name.kind));
            let symbol = name.symbol.map(|(item, symbol)| {
                let description = self.describe(item, Subject::Symbol(symbol.id));
                DescribedSymbol { item, symbol, description }
            });
            if symbol.is_some() || used.is_some() {
                return Some(Pointed {
                    item: name.item,
                    range: self.in_file(name.item.span(name.range)),
                    is_name: true,
                    symbol,
                    expression: used.map(|it| self.describe(name.item, Subject::Expression(it.id))),
                });
            }
        }
        let token = token.filter(|it| it.kind() != RawKind::COMMENT)?;
        if on_trivia && token.text().contains(['\n', '\r']) {
            return None;
        }
        let (item, start) = self.item_at(offset)?;
        let expression = self.expression_covering(item, token.range().checked_sub(start)?)?;
        let description = self.describe(item, Subject::Expression(expression.id));
        let range = expression.range + start;
        Some(Pointed { item, range, is_name: false, symbol: None, expression: Some(description) })
    }

    fn describe(&self, item: Item, subject: Subject) -> Description {
        self.infer(item.file(&self.db));
        self.language().implementation.describe(&self.db, item, subject)
    }

    /// Follows reasons from one description to the next, across items and files, for up to `limit` steps.
    pub(crate) fn chain(&self, first: &Description, limit: usize) -> Vec<InFile<Step>> {
        let mut reasons = first.reasons.clone();
        let mut visited: Vec<Span> = Vec::new();
        let mut next = first.continues;
        while let Some(span) = next.filter(|it| reasons.len() < limit && !visited.contains(it)) {
            visited.push(span);
            let Some((item, subject)) = self.subject_at(span) else { break };
            let description = self.describe(item, subject);
            let fresh: Vec<_> =
                description.reasons.into_iter().filter(|it| !reasons.contains(it)).collect();
            reasons.extend(fresh);
            next = description.continues.filter(|_| visited.len() < 2 * limit);
        }
        let mut quoted = None;
        let step = |reason: surmise_base::Reason| {
            let file = self.file_of(reason.span);
            let range = self.in_file(reason.span);
            let line = file.text(&self.db).line_of(range.start()) + 1;
            let is_new = quoted.replace(reason.span) != Some(reason.span);
            let excerpt = is_new
                .then(|| excerpt(self.source_of(file, range)))
                .filter(|it| !reason.message.contains(it));
            let value = Step { message: reason.message, range, line, excerpt };
            InFile { file: self.other_file(file), value }
        };
        reasons.into_iter().take(limit).map(step).collect()
    }
}

fn names_a_value(kind: SymbolKind) -> bool {
    use SymbolKind::{Colony, Module, Protocol, Type};
    !matches!(kind, Type | Protocol | Module | Colony)
}
