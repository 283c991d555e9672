//! An item together with its inference, and the questions that every reader of the two asks.

use surmise_base::words::code;
use surmise_base::{Db, Item, Name, Span};
use surmise_syntax::TextRange;
use surmise_unify::{Equation, Term, View};

use crate::hir::{Body, CallForm, DefId, ExprId, ExprKind, Parameter, PatternKind, Word, body_of};
use crate::infer::{Conflict, Inference, Use, WeakVariable};
use crate::types::{Cause, Origin, Printer, Role, Site, WeakId};

/// An item with its body and one run of inference on that body.
#[derive(Clone, Copy)]
pub(crate) struct Solution<'a> {
    pub(crate) db: &'a dyn Db,
    pub(crate) item: Item,
    pub(crate) body: &'a Body,
    pub(crate) inference: &'a Inference,
}

impl<'a> Solution<'a> {
    /// A printer for the types of this run.
    pub(crate) fn printer(self) -> Printer<'a> {
        Printer::new(&self.inference.solver, self.inference.catalog(self.db))
    }

    /// A printer that spells types as the item's own code would, inside the modules around it.
    pub(crate) fn writer(self) -> Printer<'a> {
        let mut printer = self.printer();
        if let Some(outermost) = self.inference.notes.regions.last() {
            printer.prefix = outermost.prefix.clone();
        }
        printer
    }

    /// A type as an annotation would give it, unless a part of it is unknown or has no syntax.
    pub(crate) fn writable(self, term: Term) -> Option<String> {
        let mut printer = self.writer();
        let text = printer.known(term)?.text;
        (!printer.met.unwritable && printer.met.parts <= printer.max_parts).then_some(text)
    }

    /// The equation that failed in a conflict.
    pub(crate) fn equation_of(self, conflict: &Conflict) -> &'a Equation<Cause> {
        &self.inference.solver.equations()[conflict.equation]
    }

    /// Where a conflict shows: at the site of its equation, or else on its whole definition.
    pub(crate) fn place_of(self, conflict: &Conflict) -> TextRange {
        self.equation_of(conflict).reason.site.range(self.body).unwrap_or(conflict.definition)
    }

    /// The variables that are still weak, each with its name in the file.
    pub(crate) fn weak_variables(self) -> impl Iterator<Item = (Term, WeakId)> {
        let solver = &self.inference.solver;
        self.inference.weak.iter().filter_map(|&WeakVariable { id, term }| {
            match solver.view(term) {
                View::Variable(variable) if solver.level_of(variable) == 0 => Some((variable, id)),
                _ => None,
            }
        })
    }

    /// The code in a range, as a message quotes it: in backticks, and shortened.
    pub(crate) fn quote(self, range: TextRange) -> String {
        self.item.excerpt(self.db, range)
    }

    /// An expression as a message quotes it.
    pub(crate) fn quote_expr(self, expr: ExprId) -> String {
        self.quote(self.body.exprs[expr].range)
    }

    /// The site of an equation as a message quotes it. A function goes by its name.
    pub(crate) fn quote_site(self, site: Site) -> String {
        match site {
            Site::Expr(expr) if matches!(self.body.exprs[expr].kind, ExprKind::Lambda { .. }) => {
                self.function_name(expr)
            }
            _ => self.quote(site.range(self.body).unwrap_or_default()),
        }
    }

    /// What to call an expression that has a condition or branches: its keyword, in backticks.
    pub(crate) fn keyword(self, expr: ExprId) -> &'static str {
        match self.body.exprs[expr].kind {
            ExprKind::If(..) => "`if`",
            ExprKind::Try(..) => "`try`",
            ExprKind::Cases(_) => "`function`",
            ExprKind::While(..) => "`while`",
            ExprKind::Assert(_) => "`assert`",
            ExprKind::Match(..) => "`match`",
            ExprKind::Productions(_) => "rule",
            _ => "expression",
        }
    }

    /// The variable that a `let` or a `method` binds this very expression to.
    pub(crate) fn variable_bound_to(self, value: ExprId) -> Option<DefId> {
        let binding = self.body.bindings().into_iter().find(|it| it.value == value)?;
        self.body.variable(binding.pattern)
    }

    /// The function's name in backticks, or "this function" if it has none.
    pub(crate) fn function_name(self, function: ExprId) -> String {
        let def = self.variable_bound_to(function);
        def.map_or("this function".to_owned(), |def| code(self.body.name_of(def)))
    }

    /// The one name that [`Self::quote_site`] calls the site by, if it is a declaration, an
    /// unqualified variable or a named function.
    pub(crate) fn site_name(self, site: Site) -> Option<&'a Name> {
        let body = self.body;
        match site {
            Site::Def(def) => Some(body.name_of(def)),
            Site::Expr(expr) => match &body.exprs[expr].kind {
                ExprKind::Variable(path, _) if path.modules.is_empty() => {
                    Some(body.text(path.last))
                }
                ExprKind::Lambda { .. } => Some(body.name_of(self.variable_bound_to(expr)?)),
                _ => None,
            },
            Site::Pattern(pattern) => match body.patterns[pattern].kind {
                PatternKind::Variable(def) => Some(body.name_of(def)),
                _ => None,
            },
            Site::Type(_) | Site::Nowhere => None,
        }
    }

    /// The function that receives the argument at `index` of a call, and how the call is written.
    /// For `x |> f` and `f @@ x` that is `f`.
    pub(crate) fn callee(self, call: ExprId, index: u32) -> Option<(ExprId, CallForm)> {
        let (callee, arguments, form) = match &self.body.exprs[call].kind {
            ExprKind::Apply { callee, arguments, form } => (*callee, arguments, *form),
            ExprKind::LetOperator(bindings, _) => {
                let &(operator, _) = bindings.get(index as usize)?;
                return Some((operator, CallForm::Plain));
            }
            _ => return None,
        };
        let name = match &self.body.exprs[callee].kind {
            ExprKind::Variable(path, _) => self.body.text(path.last).as_str(),
            _ => "",
        };
        Some(match (name, &**arguments, index) {
            ("|>", [_, function], 0) | ("@@", [function, _], 1) => {
                (function.value, CallForm::Plain)
            }
            _ => (callee, form),
        })
    }

    /// What the expression refers to, if it is a variable, a constructor or a field access.
    pub(crate) fn use_at(self, expr: ExprId) -> Option<&'a Use> {
        let (ExprKind::Variable(path, _) | ExprKind::Construct(path, _) | ExprKind::Field(_, path)) =
            &self.body.exprs[expr].kind
        else {
            return None;
        };
        self.use_of(path.last)
    }

    /// What a word refers to, if it uses a name.
    pub(crate) fn use_of(self, word: Word) -> Option<&'a Use> {
        self.inference.notes.uses.iter().find(|it| it.word == word)
    }

    /// Where the name in the expression is declared, if that is in the project.
    pub(crate) fn declaration(self, expr: ExprId) -> Option<Span> {
        self.use_at(expr)?.origin?.span(self.db)
    }

    /// Where the name that this word uses is declared, if that is in the project.
    pub(crate) fn declaration_of_word(self, word: Word) -> Option<Span> {
        self.use_of(word)?.origin?.span(self.db)
    }

    /// The parameter that receives an argument, if the function is defined in this file.
    pub(crate) fn parameter(self, call: ExprId, index: u32) -> Option<Span> {
        let (callee, _) = self.callee(call, index)?;
        let ExprKind::Apply { arguments, callee: direct, .. } = &self.body.exprs[call].kind else {
            return None;
        };
        let label = &arguments.get(index as usize)?.label;
        let earlier = arguments[..index as usize]
            .iter()
            .filter(|it| it.label.is_none() && callee == *direct)
            .count();
        let (item, parameters) = parameters_of(self.db, self.use_at(callee)?.origin?)?;
        let mut namesakes = parameters.iter().filter_map(|parameter| match parameter {
            Parameter::Value { label: own, pattern, .. }
                if own.as_ref().map(|it| &it.name) == label.as_ref().map(|it| &it.name) =>
            {
                Some(*pattern)
            }
            _ => None,
        });
        let pattern = namesakes.nth(if label.is_some() { 0 } else { earlier })?;
        let body = body_of(self.db, item);
        let name = body.variable(pattern).map(|def| body.defs[def].word.range);
        Some(item.span(name.unwrap_or(body.patterns[pattern].range)))
    }

    /// The place to show for the cause of an equation.
    pub(crate) fn span_of(self, cause: Cause) -> Option<Span> {
        match cause.role {
            Role::SettledBy(item) => {
                Some(item.span(body_of(self.db, item).definition.as_ref()?.range))
            }
            _ => Some(self.item.span(cause.site.range(self.body)?)),
        }
    }
}

/// The parameters of a function that `let` defines, and the item that holds them.
fn parameters_of(db: &dyn Db, origin: Origin) -> Option<(Item, &[Parameter])> {
    let (item, def) = origin.def(db)?;
    let body = body_of(db, item);
    let binding = body.bindings().into_iter().find(|it| body.variable(it.pattern) == Some(def))?;
    let ExprKind::Lambda { parameters, .. } = &body.exprs[binding.value].kind else { return None };
    Some((item, parameters))
}
