//! Equations between rows, between their members, and between classes.

use surmise_unify::{Relation, Side, Term, View};

use super::Laws;
use crate::hir::{RowKind, SlotKind};
use crate::types::{ClassType, Head, Presence, Row, RowMember, Slot, Solver, TypedSlot, reach};

/// Which side of the equation a term is on. Messages rely on the sides staying in order.
#[derive(Clone, Copy)]
enum Hand {
    Left,
    Right,
}

impl Hand {
    /// The two terms in the order of the equation, where `own` is on this side.
    fn pair(self, own: Term, other: Term) -> [Term; 2] {
        match self {
            Hand::Left => [own, other],
            Hand::Right => [other, own],
        }
    }
}

/// The members of `row` that `other` lacks.
fn beyond(row: &Row, other: &Row) -> Vec<RowMember> {
    row.members.iter().filter(|it| other.get(it.name()).is_none()).cloned().collect()
}

impl Laws<'_> {
    /// What it takes for two rows to be equal. Each gains what only the other has, if it can, and
    /// the members that they share must be equal.
    #[inline(never)]
    pub(super) fn relate_rows(&mut self, solver: &mut Solver, sides: [Side; 2]) -> Relation {
        if !self.cycles.get_or_insert_default().met.insert(sides.map(|it| it.expanded)) {
            return Relation::Compatible(Vec::new());
        }
        let [Some(left), Some(right)] = sides.map(|it| self.row_of(solver, it)) else {
            return Relation::Clash;
        };
        solver.spend((left.members.len() + right.members.len()) / 4);
        let is_closed = left.is_closed || right.is_closed;
        let is_disjoint = left.is_closed
            && right.is_closed
            && left.kind == RowKind::Variant
            && left
                .members
                .iter()
                .all(|it| it.variable.is_some() && right.get(it.name()).is_none())
            && right.members.iter().all(|it| it.variable.is_some());
        if left.kind != right.kind || is_disjoint && !left.members.is_empty() {
            return Relation::Clash;
        }

        let mut pairs = Vec::new();
        let mut growth = Vec::new();
        let rest = [left.rest, right.rest].into_iter().find(|&it| !self.is_loose(solver, it));
        // A pattern that gives a fixed row nothing new says nothing about it.
        let is_kept = |own: &Row, other: &Row| {
            own.is_fixed(solver) && own.is_closed == is_closed && beyond(other, own).is_empty()
        };
        let rest = rest.or_else(|| {
            [(&right, &left), (&left, &right)]
                .into_iter()
                .find_map(|(own, other)| is_kept(own, other).then_some(own.rest))
        });
        let rest = rest.unwrap_or_else(|| solver.variable());
        let name = shared_name(&left, &right);
        let is_one_row = solver.find(left.rest) == solver.find(right.rest);
        for (hand, own, other) in [(Hand::Left, &left, &right), (Hand::Right, &right, &left)] {
            let mut gained = beyond(other, own);
            let can_change = self.is_loose(solver, own.rest) && !is_one_row && own.rest != rest;
            if own.is_closed || !can_change {
                for member in gained.drain(..) {
                    pairs.push(hand.pair(member.absent(solver), member.term));
                }
            }
            if can_change {
                let extension = Row { kind: own.kind, members: gained, rest, is_closed, name };
                growth.push(hand.pair(own.rest, extension.build(solver)));
            } else if own.is_fixed(solver) && (own.is_closed != is_closed || own.rest != rest) {
                // Another fixed row must be the same one, and an open one cannot be closed.
                let end =
                    if own.is_closed == is_closed { rest } else { solver.apply(Head::End, &[]) };
                growth.push(hand.pair(own.rest, end));
            } else if own.is_exact() && other.is_fixed(solver) && !self.is_loose(solver, other.rest)
            {
                growth.push(hand.pair(solver.apply(Head::End, &[]), other.rest));
            }
        }
        pairs.append(&mut growth);
        pairs.extend(
            left.members.iter().filter_map(|it| Some([it.term, right.get(it.name())?.term])),
        );
        Relation::Equal(pairs)
    }

    /// The term under the assumptions, which can settle a row's rest or a tag's variable.
    fn view<'s>(&self, solver: &'s Solver, term: Term) -> View<'s, Head> {
        let mut view = solver.view(term);
        while let View::Apply(head @ Head::Skolem(_), _) = view
            && let Some(equal) = self.assumed(head)
        {
            self.has_assumed.set(true);
            view = solver.view(equal);
        }
        view
    }

    /// Whether an equation can still say what the term is.
    fn is_loose(&self, solver: &Solver, term: Term) -> bool {
        match self.view(solver, term) {
            View::Apply(head, _) => self.refinement.is_some() && self.subject(head).is_some(),
            _ => true,
        }
    }

    /// The row on one side. One that an abbreviation stands for is named after that, unless it is
    /// its own argument.
    fn row_of(&self, solver: &Solver, side: Side) -> Option<Row> {
        let row = Row::seen(|it| self.view(solver, it), side.expanded)?;
        let is_abbreviated = matches!(solver.view(side.written), View::Apply(Head::Named(id), _)
            if id.is_abbreviation && self.catalog.get(self.catalog.original(*id)).constraints.is_none());
        Some(match is_abbreviated && (row.is_exact() || row.is_fixed(solver)) {
            true => row.named(Some(side.written)),
            false => row,
        })
    }

    /// What it takes for two uses of one tag or method to be equal.
    #[inline(never)]
    pub(super) fn relate_members(&self, solver: &mut Solver, terms: [Term; 2]) -> Relation {
        let [Some(left), Some(right)] =
            terms.map(|it| RowMember::seen(|it| self.view(solver, it), it))
        else {
            return Relation::Clash;
        };
        let is_open = |it: &RowMember| it.variable.is_some_and(|it| self.is_loose(solver, it));
        let pairs = match (is_open(&left), is_open(&right)) {
            _ if solver.find(left.term) == solver.find(right.term) => Some(Vec::new()),
            (true, true) => join_possible(solver, &left, &right),
            (true, false) => settle_possible(Hand::Left, &left, &right),
            (false, true) => settle_possible(Hand::Right, &right, &left),
            (false, false) => compare_settled(solver, &left, &right),
        };
        pairs.map_or(Relation::Clash, Relation::Compatible)
    }
}

/// The name of the row that has just the members which the two leave together.
fn shared_name(left: &Row, right: &Row) -> Option<Term> {
    let includes =
        |row: &Row, other: &Row| other.members.iter().all(|it| row.get(it.name()).is_some());
    let name = |own: &Row, other: &Row| {
        let gains_nothing = own.is_closed || includes(own, other);
        let loses_nothing = !other.is_closed || includes(other, own);
        own.name.filter(|_| gains_nothing && loses_nothing)
    };
    match right.is_exact() && !left.is_exact() {
        true => name(right, left).or_else(|| name(left, right)),
        false => name(left, right).or_else(|| name(right, left)),
    }
}

fn is_matched(member: &RowMember) -> bool {
    matches!(member.presence, Presence::Possible { is_matched: true, .. })
}

/// Joins two uses of a tag that may never occur. Their types need to agree only if it does.
fn join_possible(
    solver: &mut Solver,
    left: &RowMember,
    right: &RowMember,
) -> Option<Vec<[Term; 2]>> {
    let variables = [left.variable?, right.variable?];
    if solver.find(variables[0]) == solver.find(variables[1]) {
        return Some(Vec::new());
    }
    let is_constant = left.is_constant() || right.is_constant();
    let is_matched = is_matched(left) || is_matched(right);
    let mut types = right.types.to_vec();
    let mut pairs = Vec::new();
    for &ty in &left.types {
        solver.spend(types.len());
        match types.first() {
            Some(&first) if is_matched => pairs.push([ty, first]),
            _ if types.iter().any(|&it| reach::are_alike(|it| solver.view(it), it, ty)) => {}
            _ => types.push(ty),
        }
    }
    if is_matched && is_constant && !types.is_empty() {
        return None;
    }
    let declared = if left.member.origin.is_some() { left } else { right };
    let joined = declared.with(solver, Presence::Possible { is_constant, is_matched }, &types).term;
    Some([[variables[0], joined], [joined, variables[1]]].into_iter().chain(pairs).collect())
}

/// Makes a possible tag what the other side has decided.
fn settle_possible(
    hand: Hand,
    possible: &RowMember,
    settled: &RowMember,
) -> Option<Vec<[Term; 2]>> {
    let mut pairs = vec![hand.pair(possible.variable?, settled.term)];
    match (settled.presence, settled.types.first()) {
        (Presence::Absent, _) => (!is_matched(possible)).then_some(pairs),
        (_, None) => possible.types.is_empty().then_some(pairs),
        (_, Some(&ty)) => {
            pairs.extend(possible.types.iter().map(|&it| hand.pair(it, ty)));
            (!possible.is_constant() || settled.is_constant()).then_some(pairs)
        }
    }
}

/// Compares two members of which neither can still change.
fn compare_settled(
    solver: &mut Solver,
    left: &RowMember,
    right: &RowMember,
) -> Option<Vec<[Term; 2]>> {
    if left.presence != right.presence {
        return None;
    }
    if left.types.len() != right.types.len() {
        if left.presence != Presence::Method {
            return None;
        }
        // An unknown part of a method may use a variable that the other side is polymorphic in.
        let parts = reach::parts(solver, &[&left.types[..], &right.types].concat());
        return parts.into_iter().any(|it| solver.view(it) == View::Unknown).then(Vec::new);
    }
    if left.presence == Presence::Method && left.types.len() > 1 {
        return Some(vec![reach::paired_instances(solver, &left.types, &right.types)]);
    }
    let terms = |it: &RowMember| [it.variable.as_slice(), &it.types].concat();
    Some(terms(left).into_iter().zip(terms(right)).map(<[Term; 2]>::from).collect())
}

/// What it takes for the class on the left to have the type on the right. That type may hide
/// instance variables and private methods.
#[inline(never)]
pub(super) fn relate_classes(solver: &mut Solver, terms: [Term; 2]) -> Relation {
    let [Some(actual), Some(wanted)] = terms.map(|it| ClassType::of(solver, it)) else {
        return Relation::Clash;
    };
    solver.spend(actual.slots.len() * wanted.slots.len() / 16);
    let mut pairs = Vec::new();
    for TypedSlot { slot, member } in &wanted.slots {
        let fits = |own: &Slot| {
            own.is_like(slot)
                && (slot.is_virtual || !own.is_virtual)
                && (slot.kind != SlotKind::MutableVariable || own.kind == slot.kind)
        };
        let own = actual.slots.iter().find(|it| fits(&it.slot)).map(|it| it.member.term);
        pairs.push([own.unwrap_or_else(|| member.absent(solver)), member.term]);
    }
    for TypedSlot { slot, member } in &actual.slots {
        let is_shown =
            |it: &Slot| it.is_like(slot) && (slot.kind != SlotKind::Method || it.kind == slot.kind);
        if (slot.kind == SlotKind::Method || slot.is_virtual)
            && !wanted.slots.iter().any(|it| is_shown(&it.slot))
        {
            pairs.push([member.term, member.absent(solver)]);
        }
    }
    pairs.push([actual.self_type, wanted.self_type]);
    Relation::Compatible(pairs)
}
