//! The type of what a class builds: its `self`, its methods and its instance variables.

use surmise_base::Name;
use surmise_unify::{Term, View};

use super::{Head, RowMember, Slot, Solver};
use crate::hir::SlotKind;

/// A [`Head::Class`] and its arguments, taken apart. An `object ... end` has one too.
#[derive(Clone)]
pub(crate) struct ClassType {
    /// It has the public methods, and is open until the object is complete.
    pub(crate) self_type: Term,
    /// Its own slots, and those that it inherits.
    pub(crate) slots: Vec<TypedSlot>,
    /// Whether a parent is unknown, so that it may have more.
    pub(crate) is_partial: bool,
}

/// A method or an instance variable, with its type.
#[derive(Clone)]
pub(crate) struct TypedSlot {
    pub(crate) slot: Slot,
    pub(crate) member: RowMember,
}

impl ClassType {
    /// Reads a term; `None` unless it is the type of a class which needs no more arguments.
    pub(crate) fn of(solver: &Solver, term: Term) -> Option<ClassType> {
        let View::Apply(Head::Class(slots), &[self_type, ref members @ ..]) = solver.view(term)
        else {
            return None;
        };
        let members = members.iter().filter_map(|&it| RowMember::of(solver, it));
        let slots =
            slots.iter().cloned().zip(members).map(|(slot, member)| TypedSlot { slot, member });
        Some(ClassType { self_type, slots: slots.collect(), is_partial: false })
    }

    pub(crate) fn build(&self, solver: &mut Solver) -> Term {
        let members = self.slots.iter().map(|it| it.member.term);
        let arguments: Vec<Term> = [self.self_type].into_iter().chain(members).collect();
        solver.apply(Head::Class(self.slots.iter().map(|it| it.slot.clone()).collect()), &arguments)
    }

    /// The slot that a declaration of this name and kind would override.
    pub(crate) fn namesake(&self, name: &str, kind: SlotKind) -> Option<&TypedSlot> {
        let is_it =
            |slot: &Slot| slot.member.name == name && slot.kind.is_method() == kind.is_method();
        self.slots.iter().find(|it| is_it(&it.slot))
    }

    /// Makes way for a declaration in a class type. There an instance variable replaces an earlier
    /// one, whatever its type.
    pub(crate) fn forget_variable(&mut self, name: &str, kind: SlotKind) {
        if !kind.is_method() {
            self.slots.retain(|it| it.slot.kind.is_method() || it.slot.member.name != name);
        }
    }

    /// The names of the slots that have no definition.
    pub(crate) fn virtual_members(&self) -> Vec<Name> {
        let slots = self.slots.iter().map(|it| &it.slot);
        slots.filter(|it| it.is_virtual).map(|it| it.member.name.clone()).collect()
    }
}
