//! The trace of an item, for the stepper and for `explain`: types rise through the tree of each expression.

use la_arena::ArenaMap;
use surmise_base::trace::{Answer, BoardId, CellId, Layout, Look, Purpose, StepId, Tone, Trace};
use surmise_base::words::{code, excerpt, list};
use surmise_base::{Reason, Severity};
use surmise_syntax::Kind as _;

use super::View;
use crate::check;
use crate::hir::{Body, DeclId, DeclKind, ExprId, ExprKind};
use crate::infer::Ty;
use crate::infer::fault::{Cause, DeclarationFault, Demand, ValueFault};
use crate::syntax::Kind;

impl View<'_> {
    pub(crate) fn trace(&self, purpose: Purpose) -> Trace {
        let mut trace = Trace::new(purpose);
        let mut teller = Teller {
            view: self,
            text: self.item.syntax::<Kind>(self.db).text(),
            variables: trace.board("Variables", Layout::List),
            trace,
            nodes: ArenaMap::default(),
            declared: ArenaMap::default(),
            promotions: (self.inference.promotions.iter())
                .map(|(id, to)| (self.body.without_parentheses(id), to))
                .collect(),
            faults: self.faults_by_expression(),
        };
        let mut valueless = Vec::new();
        for (id, declaration) in self.body.declarations.iter() {
            match declaration.value {
                Some(value) => _ = teller.declared.insert(self.body.without_parentheses(value), id),
                None if is_variable(declaration.kind) => valueless.push(id),
                None => {}
            }
        }
        let mut valueless = valueless.into_iter().peekable();
        for root in roots(self.body) {
            let start = self.body.exprs[root].range.start();
            while let Some(id) =
                valueless.next_if(|&it| self.body.declarations[it].range.end() <= start)
            {
                teller.trace.enter("Declaration", &[teller.variables]);
                teller.declare(id, None);
            }
            if teller.trace.is_over() {
                break;
            }
            teller.tree(root);
        }
        teller.trace
    }

    /// The errors that stop a type from rising, each by the expression that it stops at.
    fn faults_by_expression(&self) -> ArenaMap<ExprId, &Cause> {
        let errors = self.inference.faults.iter().filter(|it| it.severity == Severity::Error);
        let placed = errors.filter_map(|fault| {
            let expr = match fault.cause {
                Cause::Value(
                    ValueFault::Mismatch { value, .. } | ValueFault::Unexpected { value, .. },
                ) => value,
                Cause::Declaration(DeclarationFault::Ambiguous { value, operator, .. }) => {
                    operator.unwrap_or(value)
                }
                _ => return None,
            };
            Some((self.body.without_parentheses(expr), &fault.cause))
        });
        placed.collect()
    }
}

/// What a place asks of its value, as a clause.
fn in_words(demand: Demand) -> String {
    match demand {
        Demand::Size => "a size must be `integer`",
        Demand::RangeStart | Demand::RangeEnd => "each end of a range must be `integer`",
        Demand::Stride => "a stride must be `integer`",
        Demand::Strided => "only an array or an interval can have a stride",
        Demand::Condition => "a condition must be `boolean`",
        Demand::Predicate => "a predicate must be `boolean`",
        Demand::Domain => "a domain must have elements to go through",
        Demand::Indexed => "what is indexed must have elements",
        Demand::Index => "an index must be made of integers",
        Demand::Fields => "what stands before a field must have fields",
        Demand::Methods => "what stands before a method must have methods",
        Demand::Operand(operator) => return format!("{} has no rule for it", operator.describe()),
        Demand::Argument(built_in) => return format!("`{}` {}", built_in.name, built_in.summary),
        Demand::Printed => "what is sent to a stream must be printable",
        Demand::Read => "what is read from a stream must be a scalar",
        Demand::OutputStream => "`->` needs an output stream",
        Demand::InputStream => "`<-` needs an input stream",
        Demand::Unpacked => "only a tuple can be unpacked",
    }
    .to_owned()
}

fn is_variable(kind: DeclKind) -> bool {
    matches!(kind, DeclKind::Variable | DeclKind::Parameter | DeclKind::Iterator)
}

/// An expression's operands, without their parentheses.
fn operands(body: &Body, id: ExprId) -> Vec<ExprId> {
    let written: Vec<ExprId> = match &body.exprs[id].kind {
        ExprKind::Unary(_, it) | ExprKind::Cast(_, it) | ExprKind::Field { base: it, .. } => {
            vec![*it]
        }
        ExprKind::Binary(_, left, right) => vec![*left, *right],
        ExprKind::Tuple(parts) | ExprKind::Array(parts) => parts.to_vec(),
        ExprKind::Range(from, to) => from.iter().chain(to).copied().collect(),
        ExprKind::Index(base, indices) => {
            [*base].into_iter().chain(indices.iter().copied()).collect()
        }
        ExprKind::Generator(domains, value) => {
            domains.iter().map(|it| it.values).chain([*value]).collect()
        }
        ExprKind::Filter(filter) => filter
            .domains
            .iter()
            .map(|it| it.values)
            .chain(filter.predicates.iter().copied())
            .collect(),
        ExprKind::Call(call) => {
            call.receiver.into_iter().chain(call.arguments.iter().map(|it| it.value)).collect()
        }
        _ => Vec::new(),
    };
    let bare = written.into_iter().map(|it| body.without_parentheses(it));
    bare.filter(|&it| !matches!(body.exprs[it].kind, ExprKind::Missing)).collect()
}

/// The expressions that are part of no other, in source order, less streams and the sizes in types.
fn roots(body: &Body) -> Vec<ExprId> {
    let mut is_operand = ArenaMap::default();
    for (id, _) in body.exprs.iter() {
        is_operand.extend(operands(body, id).into_iter().map(|it| (it, ())));
    }
    let mut annotations: Vec<_> =
        body.declarations.values().filter_map(|it| it.annotation).collect();
    annotations.sort_by_key(|it| it.start());
    let roots = body.exprs.iter().filter(|&(id, expr)| {
        let before =
            &annotations[..annotations.partition_point(|it| it.start() <= expr.range.start())];
        !is_operand.contains_idx(id)
            && !matches!(
                expr.kind,
                ExprKind::Missing | ExprKind::Paren(_) | ExprKind::Stream { .. }
            )
            && before.last().is_none_or(|it| !it.contains_range(expr.range))
    });
    let mut roots: Vec<_> = roots.map(|(id, _)| id).collect();
    roots.sort_by_key(|&it| body.exprs[it].range.start());
    roots
}

#[derive(Clone, Copy)]
struct Node {
    cell: CellId,
    /// The step that gave it its type.
    typed_by: StepId,
}

struct Teller<'a> {
    view: &'a View<'a>,
    text: String,
    trace: Trace,
    variables: BoardId,
    nodes: ArenaMap<ExprId, Node>,
    /// By its value.
    declared: ArenaMap<ExprId, DeclId>,
    /// By the expression inside any parentheses.
    promotions: ArenaMap<ExprId, &'a Ty>,
    faults: ArenaMap<ExprId, &'a Cause>,
}

impl Teller<'_> {
    fn tree(&mut self, root: ExprId) {
        let body = self.view.body;
        let board = self.trace.board("Expression", Layout::Graph);
        self.trace.enter("Bottom-up", &[board, self.variables]);
        let mut order = Vec::new();
        let mut pending = vec![root];
        while let Some(id) = pending.pop() {
            order.push(id);
            pending.extend(operands(body, id));
        }
        order.reverse();
        // The whole tree is drawn before any of it has a type.
        for &id in &order {
            let cell = self.trace.cell(board, &self.label(id));
            operands(body, id)
                .into_iter()
                .for_each(|it| self.trace.join(cell, self.nodes[it].cell));
            self.nodes.insert(id, Node { cell, typed_by: StepId(0) });
        }
        let top = self.declared.get(root).map(|&id| {
            let cell = self.trace.cell(board, &body.declarations[id].name);
            self.trace.join(cell, self.nodes[root].cell);
            cell
        });
        for id in order {
            if self.trace.is_over() {
                return;
            }
            operands(body, id).into_iter().for_each(|it| self.promote(it));
            self.rise(id);
            self.check(id);
            if id == root {
                self.promote(id);
            }
            if let Some(&declaration) = self.declared.get(id) {
                self.declare(declaration, top.filter(|_| id == root));
            }
        }
    }

    fn label(&self, id: ExprId) -> String {
        let body = self.view.body;
        let expr = &body.exprs[id];
        match &expr.kind {
            ExprKind::Unary(operator, _) | ExprKind::Binary(operator, ..) => {
                operator.describe().trim_matches('`')
            }
            ExprKind::Call(call) => return format!("{}(…)", body.uses[call.callee].name),
            ExprKind::Cast(ty, _) => return format!("as<{}>", &self.text[ty.range]),
            ExprKind::Field { member: Some(it), .. } => return format!(".{}", body.uses[*it].name),
            ExprKind::Tuple(_) => "(…, …)",
            ExprKind::Array(parts) if !parts.is_empty() => "[…]",
            ExprKind::Index(..) => "…[…]",
            ExprKind::Range(..) => "..",
            ExprKind::Generator(..) => "[… | …]",
            ExprKind::Filter(_) => "[… & …]",
            _ => &self.text[expr.range],
        }
        .to_owned()
    }

    fn quote(&self, id: ExprId) -> String {
        excerpt(&self.text[self.view.body.exprs[id].range])
    }

    fn rise(&mut self, id: ExprId) {
        let View { item, body, inference, rules, .. } = *self.view;
        let expr = &body.exprs[id];
        let ty = inference.ty(id);
        let quoted = self.quote(id);
        let operands = operands(body, id);
        let cell = self.nodes[id].cell;
        let (look, message) = match (&expr.kind, ty) {
            (ExprKind::Binary(..), Ty::Error)
                if operands.iter().all(|&it| *inference.ty(it) != Ty::Error) =>
            {
                let types = list(operands.iter().map(|&it| inference.ty(it).quoted(rules)), "and");
                self.trace.spotlight(cell, Look::new(Tone::Failed, "no type"));
                let message = format!("{} has no rule for {types}", code(self.label(id)));
                return self
                    .trace
                    .fail(message, operands.iter().map(|&it| self.nodes[it].typed_by));
            }
            (ExprKind::Binary(..), _) if self.is_ambiguous_operator(id) => {
                self.trace.spotlight(cell, Look::new(Tone::Failed, "no type"));
                let message = format!(
                    "neither side of {quoted} has a type. Types only rise, so nothing around it can give it one"
                );
                let sides = operands.iter().map(|&it| self.nodes[it].typed_by);
                return self.trace.fail_at(message, item.span(expr.range), sides);
            }
            (ExprKind::Binary(..), Ty::Null) => (
                Look::new(Tone::Open, "no type yet"),
                format!("neither side of {quoted} has a type yet"),
            ),
            (_, Ty::Error) => (
                Look::new(Tone::Failed, "no type"),
                format!("{quoted} has no type, because of an error"),
            ),
            (_, Ty::Void) => {
                (Look::new(Tone::Settled, "no value"), format!("{quoted} gives no value"))
            }
            (ExprKind::Name(_), Ty::Null) => {
                (Look::new(Tone::Open, "no type yet"), format!("{quoted} has no type of its own"))
            }
            (kind, _) => {
                let message = match (kind, self.view.reason(id).clause) {
                    (ExprKind::Name(_), _) => {
                        format!("{quoted} is {}, from its declaration", ty.quoted(rules))
                    }
                    (_, Some(clause)) if !kind.is_literal() => clause,
                    _ => format!("{quoted} is {}", ty.quoted(rules)),
                };
                if !operands.is_empty() && !ty.is_vague() {
                    let types = operands.iter().map(|&it| inference.ty(it).quoted(rules));
                    let hint =
                        format!("it follows from the types below it: {}", list(types, "and"));
                    self.ask(format!("what is the type of {quoted}?"), hint, ty);
                }
                (Look::new(Tone::Settled, ty.source(rules).to_string()), message)
            }
        };
        self.trace.spotlight(cell, look);
        self.nodes[id].typed_by = self.trace.tell(message, [item.span(expr.range)]);
    }

    fn ask(&mut self, prompt: String, hint: String, ty: &Ty) {
        self.trace.ask(prompt, hint, Answer::Type(ty.source(self.view.rules).to_string()));
    }

    fn is_ambiguous_operator(&self, id: ExprId) -> bool {
        matches!(
            self.faults.get(id),
            Some(Cause::Declaration(DeclarationFault::Ambiguous { operator: Some(_), .. }))
        )
    }

    /// Ends the trace if the expression's place asks for another type than the one that has risen.
    fn check(&mut self, id: ExprId) {
        let View { db, item, body, inference, edition, rules } = *self.view;
        let own = item.span(body.exprs[id].range);
        let quoted = self.quote(id);
        let found = inference.ty(id).quoted(rules);
        let (demand, verdict) = match self.faults.get(id) {
            Some(Cause::Value(ValueFault::Mismatch { expected, .. })) => (
                check::demand(db, item, edition, expected),
                format!("{found} cannot be promoted to {}", expected.ty.quoted(rules)),
            ),
            Some(Cause::Value(ValueFault::Unexpected { demand, .. })) => (
                Reason { message: in_words(*demand), span: own },
                format!("{quoted} is {found}, which does not fit its place"),
            ),
            Some(Cause::Declaration(DeclarationFault::Ambiguous { variable, .. })) => {
                let declaration = &body.declarations[*variable];
                let name = code(&declaration.name);
                let message =
                    format!("{name} has no written type, so it needs that of its initial value");
                let verdict = format!(
                    "{quoted} has no whole type to give {name}, and later uses do not count"
                );
                (Reason { message, span: item.span(declaration.range) }, verdict)
            }
            _ => return,
        };
        let Node { cell, typed_by } = self.nodes[id];
        self.trace.focus(cell);
        let place = if demand.span.range.is_empty() { own } else { demand.span };
        let demanded = self.trace.tell(demand.message, [place]);
        self.trace
            .spotlight(cell, Look::new(Tone::Failed, inference.ty(id).source(rules).to_string()));
        self.trace.fail_at(verdict, own, [typed_by, demanded]);
    }

    fn promote(&mut self, id: ExprId) {
        let View { item, body, inference, rules, .. } = *self.view;
        let Some(&to) = self.promotions.get(id) else { return };
        let from = inference.ty(id);
        let quoted = self.quote(id);
        let (text, verb) = match from.is_vague() {
            true => (to.source(rules).to_string(), "takes from its place the type"),
            false => (format!("{} → {}", from.source(rules), to.source(rules)), "is promoted to"),
        };
        self.trace.spotlight(self.nodes[id].cell, Look::new(Tone::Settled, text));
        let hint = "look at the other operand, or at what its place asks for".to_owned();
        self.ask(
            format!("{quoted} has to change to fit its place. Which type does it take?"),
            hint,
            to,
        );
        self.trace.tell(
            format!("{quoted} {verb} {}", to.quoted(rules)),
            [item.span(body.exprs[id].range)],
        );
    }

    /// `top` is the variable's cell above the tree of its value.
    fn declare(&mut self, id: DeclId, top: Option<CellId>) {
        let View { item, body, rules, .. } = *self.view;
        let declaration = &body.declarations[id];
        let Some(ty) = self.view.type_of(id) else { return };
        let name = code(&declaration.name);
        let quoted = ty.quoted(rules);
        let message = match declaration.kind {
            _ if *ty == Ty::Error => format!("{name} is left without a type"),
            _ if declaration.annotation.is_some() => format!("{name} is declared as {quoted}"),
            DeclKind::Iterator => {
                format!("{name} takes the type of its domain's elements, {quoted}")
            }
            _ => format!("{name} takes the type of its initial value, {quoted}"),
        };
        let (tone, text) = match ty {
            Ty::Error => (Tone::Failed, "no type".to_owned()),
            _ => (Tone::Settled, ty.source(rules).to_string()),
        };
        let places = [declaration.range].into_iter().chain(declaration.annotation);
        if let Some(shown) = self.view.text(ty) {
            self.trace.conclude(item.span(declaration.range), shown.text);
            if declaration.annotation.is_none() {
                let hint =
                    "a variable with no written type gets it from the value that it is given";
                self.ask(format!("which type does {name} get?"), hint.to_owned(), ty);
            }
        }
        let row = self.trace.cell(self.variables, &declaration.name);
        self.trace.spotlight(row, Look::new(tone, format!(": {text}")));
        top.into_iter().for_each(|cell| self.trace.spotlight(cell, Look::new(tone, &text)));
        self.trace.tell(message, places.map(|it| item.span(it)));
    }
}
