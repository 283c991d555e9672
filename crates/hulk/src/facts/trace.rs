//! The trace of an item, for the stepper and for `explain`: bounds that close in on the type
//! hierarchy, and then types that rise through the expressions.

mod hierarchy;
mod wording;

use std::cmp::Reverse;

use surmise_base::trace::{Answer, BoardId, Layout, Look, Purpose, StepId, Tone, Trace};
use surmise_base::words::{code, list};
use surmise_base::{Db, Item, Span};

use self::hierarchy::Hierarchy;
use self::wording::{choice_in_words, need_in_words};
use super::describe::expr_chain;
use crate::hir::{BindingId, BindingKind, Expr, ExprId, Unit};
use crate::infer::{Bound, Choice, Demand, Failure, Need, Parameter, Site, Why, World};
use crate::reasons::View;
use crate::ty::Ty;

pub(crate) fn trace(db: &dyn Db, item: Item, purpose: Purpose) -> Trace {
    let views: Vec<_> = Unit::all(db, item).map(|unit| View::new(db, unit)).collect();
    let mut trace = Trace::new(purpose);
    let hierarchy = Hierarchy::draw(db, &mut trace, views.iter().flat_map(mentioned).collect());
    let symbols = trace.board("Symbols", Layout::List);
    let mut teller = Teller { db, trace, hierarchy, symbols };
    for &view in &views {
        if teller.trace.is_over() {
            break;
        }
        teller.body(view);
    }
    // Checking comes after inference.
    if let Some((view, demand)) = views.iter().find_map(|&it| Some((it, unmet_demand(it)?))) {
        teller.unmet(view, demand);
    }
    teller.trace
}

/// The types that the steps of a body point at.
fn mentioned(view: &View<'_>) -> Vec<Ty> {
    let mut types = Vec::new();
    types.extend(unmet_demand(*view).into_iter().flat_map(|it| [view.ty(it.expr), &it.ty]));
    for parameter in &view.inference.parameters {
        types.push(&parameter.slot.ty);
        types.extend(parameter.bounds.iter().filter_map(|it| limit(&it.need)));
        types.extend(&parameter.candidates);
        types.extend(sites(parameter).iter().map(|it| &it.ty));
    }
    types.extend(view.code.bindings.iter().map(|(id, _)| view.inference.typing.binding(id)));
    types.extend(conditionals(*view).flat_map(|it| view.code.tails(it)).map(|&it| view.ty(it)));
    types.extend(view.code.root.map(|_| &view.inference.signature.result));
    types.into_iter().cloned().collect()
}

fn limit(need: &Need) -> Option<&Ty> {
    match need {
        Need::Type(ty) | Need::AtLeast(ty) | Need::Alike(ty) => Some(ty),
        _ => None,
    }
}

fn sites(parameter: &Parameter) -> &[Site] {
    match &parameter.choice {
        Choice::Sites(sites) => sites,
        Choice::Failed(Failure::Disagreement(sites)) => &sites[..],
        _ => &[],
    }
}

fn conditionals(view: View<'_>) -> impl Iterator<Item = ExprId> {
    view.code.exprs.iter().filter(|(_, expr)| matches!(expr, Expr::If { .. })).map(|(id, _)| id)
}

fn unmet_demand(view: View<'_>) -> Option<&Demand> {
    let world = World::inferred(view.db);
    view.inference.typing.demands.iter().find(|it| {
        let found = view.ty(it.expr);
        it.why != Why::Joined
            && !found.is_unknown()
            && !it.ty.is_unknown()
            && !world.conforms(found, &it.ty)
    })
}

/// What is typed bottom-up and worth a step.
enum Event {
    Binding(BindingId),
    Conditional(ExprId),
    Operation(ExprId),
}

/// The expressions that make a type of their own from those of their parts.
fn operations(view: View<'_>) -> impl Iterator<Item = ExprId> {
    let is_operation = |expr: &Expr| {
        matches!(
            expr,
            Expr::Prefix { .. }
                | Expr::Binary { .. }
                | Expr::Is { .. }
                | Expr::As { .. }
                | Expr::Call { .. }
                | Expr::New { .. }
                | Expr::NewVector { .. }
                | Expr::Vector(_)
                | Expr::Comprehension { .. }
                | Expr::Index { .. }
                | Expr::Lambda { .. }
        )
    };
    view.code.exprs.iter().filter(move |(_, expr)| is_operation(expr)).map(|(id, _)| id)
}

struct Teller<'db> {
    db: &'db dyn Db,
    trace: Trace,
    hierarchy: Hierarchy,
    symbols: BoardId,
}

impl Teller<'_> {
    fn body(&mut self, view: View<'_>) {
        let mut events = Vec::new();
        for (id, binding) in view.code.bindings.iter() {
            match binding.kind {
                BindingKind::Receiver => {}
                BindingKind::Parameter(index, _) if binding.annotation.is_none() => {
                    self.parameter(view, id, &view.inference.parameters[index]);
                }
                BindingKind::Variable(value)
                | BindingKind::Attribute(value)
                | BindingKind::Element(value) => {
                    events.push((view.span(value).range, Event::Binding(id)));
                }
                _ => events.push((view.binding_span(id).range, Event::Binding(id))),
            }
        }
        let joins = conditionals(view).map(|it| (view.span(it).range, Event::Conditional(it)));
        let operations = operations(view).map(|it| (view.span(it).range, Event::Operation(it)));
        events.splice(..0, joins.chain(operations));
        events.sort_by_key(|&(range, _)| (range.end(), Reverse(range.start())));
        self.trace.enter("Bottom-up", &[self.hierarchy.board, self.symbols]);
        for (_, event) in events {
            match event {
                _ if self.trace.is_over() => return,
                Event::Binding(id) => self.binding(view, id),
                Event::Conditional(id) => self.conditional(view, id),
                Event::Operation(id) => self.operation(view, id),
            }
        }
        self.result(view);
    }

    fn parameter(&mut self, view: View<'_>, id: BindingId, parameter: &Parameter) {
        if self.trace.is_over() {
            return;
        }
        let db = self.db;
        let name = view.binding_name(id);
        let span = view.binding_span(id);
        let label = &view.code.bindings[id].name;
        let rows = self.trace.board("Bounds", Layout::List);
        self.trace.enter("Parameters", &[self.hierarchy.board, rows, self.symbols]);
        self.hierarchy.paint(&mut self.trace, |_| Look::default());
        let start = self
            .trace
            .tell(format!("{name} has no annotation, so at first it could be any type"), [span]);

        let mut told = Vec::new();
        for (index, bound) in parameter.bounds.iter().enumerate() {
            if self.trace.is_over() {
                return;
            }
            let so_far = &parameter.bounds[..=index];
            told.push((!bound.need.is_internal()).then(|| self.bound(rows, label, so_far)));
        }
        let given: Vec<_> = sites(parameter).iter().map(|it| self.site(rows, label, it)).collect();

        let choice = choice_in_words(db, parameter);
        let Choice::Failed(failure) = &parameter.choice else {
            let ty = &parameter.slot.ty;
            let hint = match parameter.choice {
                Choice::Sites(_) => {
                    "no use decides it, so find the nearest type that covers what it is given"
                }
                _ => "of the types that are not ruled out, take the most general",
            };
            self.ask(format!("which type does {name} get?"), hint, ty);
            self.conclude(span, ty);
            return self.settle(label, ty, format!("{name} gets {choice}"), span);
        };
        let bounds: Vec<_> = told.iter().flatten().copied().collect();
        let of_bound = |index: usize| told.get(index).copied().flatten();
        let clash = match *failure {
            Failure::Conflict(first, second) => {
                for ty in
                    [first, second].iter().filter_map(|&it| limit(&parameter.bounds.get(it)?.need))
                {
                    self.hierarchy.spotlight(&mut self.trace, ty, Look::new(Tone::Failed, "bound"));
                }
                of_bound(first).into_iter().chain(of_bound(second)).collect()
            }
            Failure::NoSuchMethod(index) => Vec::from_iter(of_bound(index)),
            Failure::Disagreement(_) => given,
            Failure::Ambiguous => self.rivals(&parameter.candidates, &name, span),
            _ => vec![bounds.last().copied().unwrap_or(start)],
        };
        let row = self.trace.cell(self.symbols, label);
        self.trace.spotlight(row, Look::new(Tone::Failed, ": no type"));
        self.trace.fail(format!("{name} gets {choice}"), clash);
    }

    /// Tells the last of these bounds, and rules out the types that do not meet them all.
    fn bound(&mut self, rows: BoardId, label: &str, so_far: &[Bound]) -> StepId {
        let db = self.db;
        let bound = &so_far[so_far.len() - 1];
        let tone = |ty: &Ty| {
            if World::inferred(db).allows(so_far, ty) { Tone::Open } else { Tone::RuledOut }
        };
        self.hierarchy.paint(&mut self.trace, |ty| Look::new(tone(ty), ""));
        let text = match &bound.need {
            Need::Type(ty) => format!("≤ {}", ty.spelt(db)),
            Need::AtLeast(ty) => format!("≥ {}", ty.spelt(db)),
            Need::Method(method, ..) => format!("has a method {method}"),
            need => format!("is {}", need_in_words(db, need).replace('`', "")),
        };
        if let Some(ty) = limit(&bound.need) {
            self.hierarchy.spotlight(&mut self.trace, ty, Look::new(tone(ty), "bound"));
        }
        let row = self.trace.cell(rows, label);
        self.trace.spotlight(row, Look::new(Tone::Open, text));
        if let Need::Type(ty) = &bound.need {
            let user = View::new(db, bound.unit).quote(bound.user);
            let prompt = format!(
                "what is the most general type that {user} allows {} to have?",
                code(label)
            );
            self.ask(prompt, "see what the operator or the function asks for in that place", ty);
        }
        let consequence = match &bound.need {
            Need::Method(..) => "which rules out the types that do not have it".to_owned(),
            need => format!("so it is {}", need_in_words(db, need)),
        };
        let message = format!("{}, {consequence}", bound.sentence(db));
        self.trace.tell(message, [bound.span(db)])
    }

    fn site(&mut self, rows: BoardId, label: &str, site: &Site) -> StepId {
        let caller = View::new(self.db, site.unit);
        let row = self.trace.cell(rows, label);
        self.trace.spotlight(row, Look::new(Tone::Open, format!("≥ {}", site.ty.spelt(self.db))));
        self.hierarchy.spotlight(&mut self.trace, &site.ty, Look::new(Tone::Open, "given"));
        let argument = caller.quote(site.argument);
        let ty = site.ty.code(self.db);
        let message = format!("a call gives it {argument}, so {} is at least {ty}", code(label));
        self.trace.tell(message, [caller.span(site.argument)])
    }

    /// A step for each of the first two types that would do.
    fn rivals(&mut self, candidates: &[Ty], name: &str, span: Span) -> Vec<StepId> {
        let tell = |ty: &Ty| {
            self.hierarchy.spotlight(&mut self.trace, ty, Look::new(Tone::Open, "would do"));
            self.trace.tell(format!("{} meets every bound on {name}", ty.code(self.db)), [span])
        };
        candidates.iter().take(2).map(tell).collect()
    }

    fn ask(&mut self, prompt: String, hint: &str, ty: &Ty) {
        // A protocol that is made up has no name to answer with.
        if !ty.is_unknown() && !ty.contains(&|part| matches!(part, Ty::Shape(_))) {
            self.trace.ask(prompt, hint.to_owned(), Answer::Type(ty.spelt(self.db)));
        }
    }

    /// Has the next step give the name at `span` its final type.
    fn conclude(&mut self, span: Span, ty: &Ty) {
        if let Some(ty) = ty.text(self.db) {
            self.trace.conclude(span, ty.text);
        }
    }

    fn operation(&mut self, view: View<'_>, id: ExprId) {
        let ty = view.ty(id);
        if ty.is_unknown() {
            return;
        }
        self.hierarchy.paint(&mut self.trace, |_| Look::default());
        self.hierarchy.spotlight(&mut self.trace, ty, Look::new(Tone::Settled, ""));
        let quoted = view.quote(id);
        let hint = "types rise from the inside out, so see what its operator or its function gives";
        self.ask(format!("what is the type of {quoted}?"), hint, ty);
        let reason = expr_chain(view, id).and_then(|(reasons, _)| reasons.into_iter().next());
        let since = reason.map(|it| format!(", since {}", it.message)).unwrap_or_default();
        self.trace.tell(format!("{quoted} has type {}{since}", ty.code(self.db)), [view.span(id)]);
    }

    fn settle(&mut self, label: &str, ty: &Ty, message: String, span: Span) {
        let tone = if ty.is_unknown() { Tone::Open } else { Tone::Settled };
        let row = self.trace.cell(self.symbols, label);
        self.trace.spotlight(row, Look::new(tone, format!(": {}", ty.spelt(self.db))));
        self.hierarchy.spotlight(&mut self.trace, ty, Look::new(tone, label));
        self.trace.tell(message, [span]);
    }

    fn binding(&mut self, view: View<'_>, id: BindingId) {
        let binding = &view.code.bindings[id];
        let ty = view.inference.typing.binding(id);
        let name = view.binding_name(id);
        let quoted = ty.code(self.db);
        let (message, span) = match binding.kind {
            _ if ty.is_unknown() => {
                (format!("the type of {name} is not known"), view.binding_span(id))
            }
            _ if binding.annotation.is_some() => {
                (format!("{name} is annotated as {quoted}"), view.binding_span(id))
            }
            BindingKind::Variable(value) | BindingKind::Attribute(value) => (
                format!("{name} takes the type of {}, which is {quoted}", view.quote(value)),
                view.span(value),
            ),
            BindingKind::Element(values) => {
                let message = format!(
                    "{name} takes the element type of {}, which is {quoted}",
                    view.quote(values)
                );
                (message, view.span(values))
            }
            _ => (format!("{name} has type {quoted}"), view.binding_span(id)),
        };
        self.hierarchy.paint(&mut self.trace, |_| Look::default());
        if binding.annotation.is_none() {
            self.ask(
                format!("which type does {name} get?"),
                "it gets the type of the value that it is given",
                ty,
            );
        }
        self.conclude(view.binding_span(id), ty);
        self.settle(&binding.name, ty, message, span);
    }

    fn conditional(&mut self, view: View<'_>, id: ExprId) {
        let ty = view.ty(id);
        let branches = view.code.tails(id);
        if ty.is_unknown() || branches.iter().any(|&it| view.ty(it).is_unknown()) {
            return;
        }
        self.hierarchy.paint(&mut self.trace, |_| Look::default());
        for &branch in branches {
            self.hierarchy.spotlight(
                &mut self.trace,
                view.ty(branch),
                Look::new(Tone::Open, "branch"),
            );
        }
        self.hierarchy.spotlight(&mut self.trace, ty, Look::new(Tone::Settled, "if"));
        let types = list(branches.iter().map(|&it| view.ty(it).code(self.db)), "and");
        let prompt = format!("the branches are {types}. Which type does the `if` take?");
        self.ask(prompt, "go up the hierarchy from each branch, until the paths meet", ty);
        let message = format!(
            "the branches are {types}, and the `if` takes their lowest common ancestor, {}",
            ty.code(self.db)
        );
        self.trace.tell(message, branches.iter().map(|&it| view.span(view.last_tail(it))));
    }

    fn result(&mut self, view: View<'_>) {
        let Some(value) = view.code.root.map(|root| view.last_tail(root)) else { return };
        let (label, ty) = match view.code.name.as_str() {
            "" => ("(program)".to_owned(), view.ty(value)),
            name => (format!("{name}(…)"), &view.inference.signature.result),
        };
        if ty.is_unknown() {
            return;
        }
        let quoted = ty.code(self.db);
        let ending = view.quote(value);
        let message = match view.code.result {
            Some(_) => format!("the result of {} is annotated as {quoted}", view.name()),
            None => format!("the body ends in {ending}, so its result is {quoted}"),
        };
        self.hierarchy.paint(&mut self.trace, |_| Look::default());
        // The step is about the whole body, and not only about the expression that ends it.
        let body = view.code.root.map_or(view.span(value), |it| view.span(it));
        let span = if view.code.name.is_empty() { body } else { view.unit.name_span(self.db) };
        self.settle(&label, ty, message, span);
    }

    fn unmet(&mut self, view: View<'_>, demand: &Demand) {
        let Demand { expr, ty: wanted, user, why } = demand;
        let db = self.db;
        let found = view.ty(*expr);
        self.trace.enter("Check", &[self.hierarchy.board, self.symbols]);
        self.hierarchy.paint(&mut self.trace, |_| Look::default());
        self.hierarchy.spotlight(&mut self.trace, found, Look::new(Tone::Open, "found"));
        let message = format!("{} has type {}", view.quote(*expr), found.code(db));
        let has = self.trace.tell(message, [view.span(*expr)]);

        let tone = |ty: &Ty| {
            if World::inferred(db).conforms(ty, wanted) { Tone::Open } else { Tone::RuledOut }
        };
        self.hierarchy.paint(&mut self.trace, |ty| {
            Look::new(tone(ty), if ty == found { "found" } else { "" })
        });
        self.hierarchy.spotlight(&mut self.trace, wanted, Look::new(Tone::Open, "bound"));
        let bound = Bound {
            need: Need::Type(wanted.clone()),
            why: *why,
            unit: view.unit,
            expr: *expr,
            user: *user,
        };
        let message = format!("{}, so it must be at most {}", bound.sentence(db), wanted.code(db));
        let needs = self.trace.tell(message, [bound.span(db)]);

        self.hierarchy.spotlight(&mut self.trace, found, Look::new(Tone::Failed, "found"));
        self.trace.fail(
            format!("{} does not conform to {}", found.code(db), wanted.code(db)),
            [has, needs],
        );
    }
}
