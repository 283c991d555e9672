//! The trace of a line, for the stepper and for `explain`: sets of types that shrink on the graph of a line.

use surmise_base::trace::{
    Answer, BoardId, CellId, Layout, Look, Member, Purpose, StepId, Tone, Trace,
};
use surmise_base::words::{code, list};
use surmise_base::{Db, Item, index_of};

use crate::check::Typed;
use crate::hir::{Condition, ConditionKind, ExprId, ExprKind, lower};
use crate::infer::{Dependency, Fault, Narrowing, infer};
use crate::operators::Sets;
use crate::types::{Type, TypeSet};

const CONDITIONS: &str = "1. Conditions";
const OUTPUTS: &str = "2. Outputs";
const INDEPENDENCE: &str = "3. Independence";

pub(crate) fn trace(db: &dyn Db, item: Item, purpose: Purpose) -> Trace {
    let line = lower(db, item);
    let inference = infer(&line);
    let typed = Typed::new(db, item, &inference);
    let mut teller = Teller::new(&typed, item, purpose);
    line.conditions.iter().for_each(|it| teller.condition(it));
    teller.outputs();
    teller.independence();
    teller.literals();
    teller.trace
}

/// A capture, however often it is written, or any other expression.
struct Node {
    cells: Vec<CellId>,
    set: TypeSet,
    /// The step that last narrowed it.
    narrowed_by: Option<StepId>,
}

struct Teller<'a> {
    typed: &'a Typed<'a>,
    item: Item,
    trace: Trace,
    captures: BoardId,
    conditions: BoardId,
    outputs: BoardId,
    /// The captures, then the expressions.
    nodes: Vec<Node>,
    /// By expression.
    cells: Vec<CellId>,
    /// How many of the narrowings have been told.
    told: usize,
}

fn look(set: TypeSet) -> Look {
    let members = Type::ALL.map(|ty| Member { name: ty.name(), is_left: set.contains(ty) });
    Look { members: members.into(), ..Look::default() }
}

impl<'a> Teller<'a> {
    fn new(typed: &'a Typed<'a>, item: Item, purpose: Purpose) -> Teller<'a> {
        let line = typed.line;
        let mut trace = Trace::new(purpose);
        let conditions = trace.board("Conditions", Layout::Graph);
        let outputs = trace.board("Outputs", Layout::Graph);
        let captures = trace.board("Captures", Layout::List);
        let node = |cells| Node { cells, set: TypeSet::ANY, narrowed_by: None };
        let rows = line.captures.values().map(|it| node(vec![trace.cell(captures, &it.name)]));
        let nodes = rows.chain(line.exprs.values().map(|_| node(Vec::new()))).collect();
        let mut teller = Teller {
            typed,
            item,
            trace,
            captures,
            conditions,
            outputs,
            nodes,
            cells: Vec::new(),
            told: 0,
        };
        line.exprs.iter().for_each(|(id, _)| teller.draw(id));
        teller
    }

    fn draw(&mut self, id: ExprId) {
        let line = self.typed.line;
        let expr = &line.exprs[id];
        let board = self.board_of(id);
        let node = self.node(id);
        let drawn =
            self.nodes[node].cells.iter().find(|it| self.trace.cells[it.index()].board == board);
        if let Some(&cell) = drawn {
            return self.cells.push(cell);
        }
        let label = line.operation(id).map_or(expr.range, |it| it.mark);
        let cell = self.trace.cell(board, self.typed.source(label));
        self.cells.push(cell);
        self.nodes[node].cells.push(cell);
        for &operand in line.operation(id).iter().flat_map(|it| &it.operands) {
            self.trace.join(cell, self.cells[index_of(operand)]);
        }
        if let ExprKind::Literal(ty) = expr.kind {
            self.nodes[node].set = ty.into();
            return self.trace.set(cell, Look::new(Tone::Open, ty.name()));
        }
        self.nodes[node].cells.iter().for_each(|&it| self.trace.set(it, look(TypeSet::ANY)));
    }

    fn board_of(&self, expr: ExprId) -> BoardId {
        let outputs = &self.typed.line.outputs;
        if !outputs.is_empty() && expr >= outputs.start() { self.outputs } else { self.conditions }
    }

    fn node(&self, expr: ExprId) -> usize {
        let line = self.typed.line;
        line.capture(expr).map_or(line.captures.len() + index_of(expr), index_of)
    }

    fn enter(&mut self, phase: &'static str, graph: BoardId) {
        self.trace.enter(phase, &[graph, self.captures]);
    }

    /// Makes a step in which each of these expressions keeps only the types of its set.
    fn narrow(&mut self, sets: &[(ExprId, TypeSet)], message: String, place: ExprId) -> StepId {
        let mut narrowed = Vec::new();
        for &(expr, set) in sets {
            let node = self.node(expr);
            let Node { cells, set: current, .. } = &mut self.nodes[node];
            if *current & set != *current {
                *current = *current & set;
                cells.iter().for_each(|&cell| self.trace.spotlight(cell, look(*current)));
                narrowed.push(node);
            }
        }
        self.trace.focus(self.cells[index_of(place)]);
        let step = self.trace.tell(message, [self.typed.span(place)]);
        narrowed.into_iter().for_each(|node| self.nodes[node].narrowed_by = Some(step));
        step
    }

    /// Tells the next narrowings while they are wanted, and the first fault if it is among them.
    fn narrowings(&mut self, phase: &'static str, is_wanted: impl Fn(ExprId) -> bool) {
        let inference = self.typed.inference;
        while !self.trace.is_over() {
            if let Some(&Fault::Mismatch { operation, found, earlier_narrowings }) =
                inference.faults.first()
                && earlier_narrowings == self.told
                && is_wanted(operation)
            {
                self.enter(phase, self.board_of(operation));
                return self.mismatch(operation, found);
            }
            let next = inference.narrowings.get(self.told).filter(|it| is_wanted(it.operation));
            let Some(next @ &Narrowing { operation, after, .. }) = next else { return };
            self.told += 1;
            self.enter(phase, self.board_of(operation));
            let operands = self.operands(operation).iter().copied().zip(after.operands);
            let sets: Vec<_> = operands.chain([(operation, after.result)]).collect();
            self.ask_about(&sets, operation);
            self.narrow(&sets, self.in_words(next), operation);
        }
    }

    /// Asks for the first of these sets that the next step, at `place`, makes smaller.
    fn ask_about(&mut self, sets: &[(ExprId, TypeSet)], place: ExprId) {
        let before = |expr| self.nodes[self.node(expr)].set;
        let narrowed = sets.iter().find(|&&(expr, set)| before(expr) & set != before(expr));
        let Some(&(expr, set)) = narrowed else { return };
        let left = (before(expr) & set).iter().map(Type::name).collect();
        let quoted = self.typed.quote(place);
        let prompt = match expr == place {
            true => format!("which types can the result of {quoted} have?"),
            false => format!("in {quoted}, which types are left for {}?", self.typed.quote(expr)),
        };
        let hint = format!(
            "it could be {} so far. Try each, and keep those that some signature allows",
            before(expr).in_words("or")
        );
        self.trace.ask(prompt, hint, Answer::Set { left, all: Type::ALL.map(Type::name).into() });
    }

    fn in_words(&self, narrowing: &Narrowing) -> String {
        let Narrowing { operation, before, after } = *narrowing;
        let sets = before.operands.into_iter().zip(after.operands);
        let narrowed =
            self.operands(operation).iter().zip(sets).filter(|(_, sets)| sets.0 != sets.1);
        let mut clauses: Vec<_> = narrowed
            .map(|(&it, (_, left))| {
                format!("{} can only be {}", self.typed.quote(it), left.in_words("or"))
            })
            .collect();
        clauses.dedup();
        if before.result != after.result {
            clauses.push(format!("the result is {}", after.result.in_words("or")));
        }
        format!("in {}, {}", self.typed.quote(operation), clauses.join(", and "))
    }

    fn operands(&self, expr: ExprId) -> &'a [ExprId] {
        self.typed.line.operation(expr).map_or(&[], |it| &it.operands)
    }

    fn condition(&mut self, condition: &Condition) {
        let (ConditionKind::Lone(id) | ConditionKind::Test(id)) = condition.kind else { return };
        let Typed { line, inference, .. } = *self.typed;
        let name = code(&line.captures[id].name);
        let quoted = self.typed.quote(condition.root);
        let Some(capture) = condition.parts.clone().find(|&it| line.capture(it) == Some(id)) else {
            return;
        };
        self.enter(CONDITIONS, self.conditions);
        let start = self.narrow(&[], format!("{name} starts with all five types"), capture);
        self.nodes[index_of(id)].narrowed_by = Some(start);
        if capture == condition.root {
            return;
        }
        let parts = condition.parts.start()..=condition.root;
        self.narrowings(CONDITIONS, |it| parts.contains(&it));
        if let Some(&Fault::NotBool { condition: root, found }) = inference.faults.first()
            && root == condition.root
        {
            let gives = self.narrow(
                &[(root, found)],
                format!("{quoted} gives {}", found.in_words("or")),
                root,
            );
            let needs =
                self.narrow(&[], format!("a condition that tests {name} must be `bool`"), root);
            self.trace.spotlight(
                self.cells[index_of(root)],
                Look { tone: Tone::Failed, ..look(TypeSet::EMPTY) },
            );
            return self
                .trace
                .fail(format!("no type of {name} makes {quoted} `bool`"), [gives, needs]);
        }
        let Some(allowed) = inference.capture(id).map(|it| it.allowed) else { return };
        let mut sets = vec![(capture, allowed)];
        sets.extend(self.results_under(condition, allowed));
        let message = format!("{quoted} checks when {name} is {}", allowed.in_words("or"));
        self.ask_about(&sets[..1], condition.root);
        self.narrow(&sets, message, condition.root);
    }

    /// The types that the operators of a condition have for these types of its capture.
    fn results_under(&self, condition: &Condition, allowed: TypeSet) -> Vec<(ExprId, TypeSet)> {
        let line = self.typed.line;
        let first = index_of(condition.parts.start());
        let mut sets: Vec<(ExprId, TypeSet)> = Vec::new();
        for part in condition.parts.clone() {
            let set = match line.known_operation(part) {
                Some((operation, operator)) => {
                    let mut around = Sets::ANY;
                    for (set, &operand) in around.operands.iter_mut().zip(&operation.operands) {
                        *set = sets[index_of(operand) - first].1;
                    }
                    operator.narrow(around).result
                }
                None if line.capture(part).is_some() => allowed,
                None => self.nodes[self.node(part)].set,
            };
            sets.push((part, set));
        }
        sets
    }

    fn outputs(&mut self) {
        let line = self.typed.line;
        if line.outputs.clone().any(|it| line.operation(it).is_some()) {
            self.enter(OUTPUTS, self.outputs);
            let range =
                line.outputs.clone().map(|it| line.exprs[it].range).reduce(|a, b| a.cover(b));
            let message = "each operator starts with all five types, and removes from the sets around it what no signature allows";
            self.trace.tell(message.to_owned(), range.map(|it| self.item.span(it)));
        }
        self.narrowings(OUTPUTS, |_| true);
    }

    fn mismatch(&mut self, expr: ExprId, found: Sets) {
        let Some((operation, operator)) = self.typed.line.known_operation(expr) else { return };
        let mark = code(self.typed.source(operation.mark));
        let fits_alone = |at: usize| {
            let mut sets = Sets::ANY;
            sets.operands[at] = found.operands[at];
            !operator.narrow(sets).result.is_empty()
        };
        let positions = 0..operation.operands.len();
        let clash = match positions.clone().find(|&at| !fits_alone(at)) {
            Some(at) => {
                let has = self.source_of(operation.operands[at], found.operands[at]);
                let taken = operator.narrow(Sets::ANY).operands[at].in_words("or");
                vec![
                    has,
                    self.narrow(&[], format!("in that place, {mark} takes only {taken}"), expr),
                ]
            }
            None => positions
                .take(2)
                .map(|at| self.source_of(operation.operands[at], found.operands[at]))
                .collect(),
        };
        let failed = Look { tone: Tone::Failed, ..look(TypeSet::EMPTY) };
        self.trace.spotlight(self.cells[index_of(expr)], failed);
        self.trace.fail(format!("no signature of {mark} fits, so no type is left"), clash);
    }

    /// The step that left an operand with its set.
    fn source_of(&mut self, operand: ExprId, set: TypeSet) -> StepId {
        let node = &self.nodes[self.node(operand)];
        node.narrowed_by.filter(|_| node.set == set).unwrap_or_else(|| {
            let message = format!("{} is {}", self.typed.quote(operand), set.in_words("or"));
            self.narrow(&[(operand, set)], message, operand)
        })
    }

    fn independence(&mut self) {
        let Typed { line, inference, .. } = *self.typed;
        if !inference.is_independence_checked || line.captures.is_empty() {
            return;
        }
        self.enter(INDEPENDENCE, self.outputs);
        if let Some(Fault::Dependency(dependency)) = inference.faults.first() {
            return self.dependency(dependency);
        }
        let mut typed = Vec::new();
        if let Some((last, node)) = line.captures.values().zip(&self.nodes).next_back() {
            self.trace.conclude(self.item.span(last.range), node.set.to_string());
        }
        for (capture, node) in line.captures.values().zip(&self.nodes) {
            typed.push(code(format!("{}: {}", capture.name, node.set)));
            let settled = Look { tone: Tone::Settled, ..look(node.set) };
            node.cells.iter().for_each(|&cell| self.trace.set(cell, settled.clone()));
        }
        let message = format!(
            "every output checks for every combination, which leaves {}",
            list(typed, "and")
        );
        self.trace.tell(message, line.captures.values().map(|it| self.item.span(it.range)));
    }

    /// For a line that has given the solver nothing to do.
    fn literals(&mut self) {
        let last = self.typed.line.exprs.iter().next_back().filter(|_| self.trace.steps.is_empty());
        if let Some((id, _)) = last.filter(|(_, expr)| matches!(expr.kind, ExprKind::Literal(_))) {
            self.trace.enter(OUTPUTS, &[self.board_of(id)]);
            self.narrow(
                &[],
                "a literal has one type, so there is nothing to narrow".to_owned(),
                id,
            );
        }
    }

    fn dependency(&mut self, dependency: &Dependency) {
        let line = self.typed.line;
        let mut choices = Vec::new();
        for &(id, ty) in &dependency.combination {
            let Some(used) =
                line.parts(dependency.operation).find(|&it| line.capture(it) == Some(id))
            else {
                continue;
            };
            let name = code(&line.captures[id].name);
            let message = format!("{name} can still be {}; suppose that it is", code(ty.name()));
            choices.push(self.narrow(&[(used, ty.into())], message, used));
        }
        let failed = Look { tone: Tone::Failed, ..look(TypeSet::EMPTY) };
        self.trace.spotlight(self.cells[index_of(dependency.operation)], failed);
        let quoted = self.typed.quote(dependency.operation);
        let message =
            format!("{quoted} fails for this combination, so the captures are not independent");
        let ends = choices.first().into_iter().chain(choices.last()).copied();
        self.trace.fail(message, ends);
    }
}
