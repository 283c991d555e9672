//! Code that type-checks, and that nobody means to write. No fix may bring more of it.
//!
//! `ide` refuses the plainest of this in every language, but by tokens and only after ranking.

use surmise_base::Scope;
use surmise_base::repair::COMPARISONS;

use crate::edit::source::Source;
use crate::hir::{Binding, Def, DefId, ExprId, ExprKind, Parameter, PatternId, PatternKind};

/// How many places of each harmful kind some code has.
#[derive(Clone, Copy)]
pub(super) struct Harm {
    /// Comparisons such as `n = n`.
    self_comparisons: usize,
    /// Functions that can never return from a call to themselves.
    endless_functions: usize,
    /// Arms that match every value, and so hide the arms below them.
    catch_alls: usize,
}

impl Harm {
    pub(super) fn of(source: &Source<'_>) -> Harm {
        let body = source.body;
        let compares_itself = |&expr: &ExprId| {
            source.infix(expr).is_some_and(|it| {
                COMPARISONS.contains(&it.operator)
                    && source.written(it.left) == source.written(it.right)
            })
        };
        let groups = body.binding_groups().into_iter().filter(|it| it.is_recursive);
        let recursive = groups.flat_map(|it| &it.list).filter_map(|it| Recursive::of(source, it));
        let arms = body.exprs.values().filter_map(|it| it.kind.arms());
        let early_arms = arms.flat_map(|it| it.split_last().map_or(it, |(_, others)| others));
        Harm {
            self_comparisons: body.exprs.iter().map(|(id, _)| id).filter(compares_itself).count(),
            endless_functions: recursive.filter(Recursive::is_endless).count(),
            catch_alls: early_arms
                .filter(|it| it.guard.is_none() && matches_all(source, it.pattern))
                .count(),
        }
    }

    pub(super) fn exceeds(self, other: Harm) -> bool {
        self.self_comparisons > other.self_comparisons
            || self.endless_functions > other.endless_functions
            || self.catch_alls > other.catch_alls
    }
}

/// Whether a pattern is made only of names and tuples.
fn matches_all(source: &Source<'_>, pattern: PatternId) -> bool {
    use PatternKind::{Alias, Annotated, Tuple, Variable, Wildcard};
    let body = source.body;
    matches!(
        body.patterns[pattern].kind,
        Wildcard | Variable(_) | Tuple(_) | Alias(..) | Annotated(..)
    ) && body.subpatterns(pattern).into_iter().all(|it| matches_all(source, it))
}

/// A function that a `let rec` defines.
struct Recursive<'s, 'a> {
    source: &'s Source<'a>,
    def: DefId,
    /// Its parameters that have names, before any that `function` adds.
    parameters: &'a [Parameter],
    /// What it evaluates once it has those.
    result: ExprId,
}

impl<'s, 'a> Recursive<'s, 'a> {
    fn of(source: &'s Source<'a>, binding: &Binding) -> Option<Recursive<'s, 'a>> {
        let def = source.body.variable(binding.pattern)?;
        let (parameters, result) = match source.kind(binding.value) {
            ExprKind::Lambda { parameters, body } => (&**parameters, *body),
            ExprKind::Cases(_) => (&[][..], binding.value),
            _ => return None,
        };
        Some(Recursive { source, def, parameters, result })
    }

    fn is_endless(&self) -> bool {
        let always_recurses = match self.source.kind(self.result) {
            ExprKind::Cases(arms) => arms.iter().all(|it| self.always_recurses(it.body)),
            _ => self.always_recurses(self.result),
        };
        let whole = self.source.range(self.result);
        let mut inside =
            self.source.body.exprs.iter().filter(|(_, it)| whole.contains_range(it.range));
        always_recurses || inside.any(|(expr, _)| self.repeats_its_call(expr))
    }

    /// The arguments, if the expression calls the function with all that it takes.
    fn arguments_of(&self, expr: ExprId) -> Option<Vec<ExprId>> {
        let ExprKind::Apply { callee, arguments, .. } = self.source.kind(expr) else { return None };
        let has_cases = matches!(self.source.kind(self.result), ExprKind::Cases(_));
        (self.means(*callee, self.def)
            && arguments.len() >= self.parameters.len() + usize::from(has_cases))
        .then(|| arguments.iter().map(|it| it.value).collect())
    }

    /// Whether the expression is the name that `def` declares, with no other declared in between.
    fn means(&self, expr: ExprId, def: DefId) -> bool {
        let body = self.source.body;
        let own = body.defs[def].word;
        let hides = |other: &Def| {
            other.word.name == own.name
                && other.word.range.start() > own.range.start()
                && matches!(other.scope, Scope::Local(it) if it.contains_range(self.source.range(expr)))
        };
        self.source.name(expr) == Some(body.text(own).as_str()) && !body.defs.values().any(hides)
    }

    /// Whether the expression calls the function with its own parameters, unchanged.
    fn repeats_its_call(&self, expr: ExprId) -> bool {
        let is_given = |(parameter, &argument): (&Parameter, &ExprId)| matches!(parameter, Parameter::Value { pattern, .. } if self.rebuilds(argument, *pattern));
        self.arguments_of(expr).is_some_and(|arguments| {
            arguments.len() == self.parameters.len()
                && self.parameters.iter().zip(&arguments).all(is_given)
        })
    }

    /// Whether the expression is the very value that the pattern took apart.
    fn rebuilds(&self, expr: ExprId, pattern: PatternId) -> bool {
        let body = self.source.body;
        match (self.source.kind(expr), &body.patterns[pattern].kind) {
            (ExprKind::Tuple(parts), PatternKind::Tuple(patterns)) => {
                parts.iter().zip(patterns).all(|(&part, &it)| self.rebuilds(part, it))
            }
            _ => body.variable(pattern).is_some_and(|def| self.means(expr, def)),
        }
    }

    /// Whether every way through the expression calls the function.
    fn always_recurses(&self, expr: ExprId) -> bool {
        let always = |it: &ExprId| self.always_recurses(*it);
        if let Some(infix) =
            self.source.infix(expr).filter(|it| ["&&", "||"].contains(&it.operator))
        {
            return always(&infix.left);
        }
        match self.source.kind(expr) {
            ExprKind::If(condition, then, otherwise) => {
                always(condition) || always(then) && otherwise.as_ref().is_some_and(always)
            }
            ExprKind::Match(value, arms) => always(value) || arms.iter().all(|it| always(&it.body)),
            ExprKind::Lambda { .. }
            | ExprKind::Cases(_)
            | ExprKind::Lazy(_)
            | ExprKind::Try(..)
            | ExprKind::While(..)
            | ExprKind::For { .. }
            | ExprKind::LetOperator(..)
            | ExprKind::Object(_) => false,
            _ => {
                self.arguments_of(expr).is_some() || self.source.body.parts(expr).iter().any(always)
            }
        }
    }
}
