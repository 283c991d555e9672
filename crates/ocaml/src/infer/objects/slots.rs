//! Declaring the slots of an object or a class type: its methods and its instance variables.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use surmise_syntax::TextRange;
use surmise_unify::{Term, View};

use crate::hir::{ExprId, NameId, RowKind, SlotDeclaration, SlotKind, TypeExprId};
use crate::infer::inferrer::Inferrer;
use crate::infer::state::{Expansiveness, Remark, Requirement, Violation, WantedKind};
use crate::types::{ClassType, Member, Presence, Role, Row, RowMember, Site, Slot, TypedSlot};

impl<'a> Inferrer<'a> {
    /// Adds the slots of a parent class to an object. Returns the parent, if it is known.
    pub(super) fn inherit(
        &mut self,
        own: &mut ClassType,
        class: Term,
        site: Site,
    ) -> Option<ClassType> {
        let Some(parent) = ClassType::of(&self.table, class) else {
            if let (View::Apply(..), Some(range)) = (self.table.view(class), site.range(self.body))
            {
                self.output.report(
                    range,
                    Requirement::WrongKind { wanted: WantedKind::Class, found: class },
                );
            } else {
                self.definition.doubt();
            }
            own.is_partial = true;
            return None;
        };
        self.require(site, parent.self_type, Role::Free.of(own.self_type));
        for inherited in &parent.slots {
            self.add_slot(own, inherited.clone(), site, Role::Free);
        }
        Some(parent)
    }

    /// Records the slots of a `parent` that replace those which the object has already.
    pub(super) fn note_overrides(&mut self, own: &ClassType, class: Term, parent: ExprId) {
        let inherited = ClassType::of(&self.table, class).filter(|_| !own.slots.is_empty());
        for TypedSlot { slot, .. } in inherited.iter().flat_map(|it| &it.slots) {
            self.table.spend(own.slots.len() / 16);
            let earlier = own.namesake(&slot.member.name, slot.kind);
            if !slot.is_virtual && earlier.is_some_and(|it| !it.slot.is_virtual) {
                let range = self.body.exprs[parent].range;
                let name = slot.member.name.clone();
                self.output.remark(Remark::Override { name, kind: slot.kind, range });
            }
        }
    }

    /// Reports a slot that the object has `defined` already, and a `!` that overrides nothing.
    pub(super) fn check_redefinition(
        &mut self,
        own: &ClassType,
        slot: &SlotDeclaration,
        defined: &mut FxHashMap<NameId, TextRange>,
    ) {
        let word = self.body.defs[slot.def].word;
        let name = self.body.text(word);
        let inherited = own.namesake(name, slot.kind).filter(|_| !defined.contains_key(&word.name));
        if !slot.kind.is_method() && inherited.is_some_and(|it| it.slot.kind != slot.kind) {
            self.output.report(word.range, Violation::OtherMutability);
        }
        if slot.is_virtual {
            return;
        }
        if let Some(first) = defined.insert(word.name, word.range) {
            self.report_duplicate(word, first);
        } else if slot.is_override
            && !own.is_partial
            && own.namesake(name, slot.kind).is_none_or(|it| it.slot.is_virtual)
        {
            self.output.report(word.range, Requirement::NothingToOverride(name.clone()));
        } else if !slot.is_override && inherited.is_some_and(|it| !it.slot.is_virtual) {
            let (name, kind) = (name.clone(), slot.kind);
            self.output.remark(Remark::Override { name, kind, range: word.range });
        }
    }

    /// Declares a method or an instance variable, and checks the latter's value. The written type
    /// of a public method is `read` by that function.
    pub(super) fn declare_slot(
        &mut self,
        own: &mut ClassType,
        declared: &'a SlotDeclaration,
        read: fn(&mut Self, Arc<Member>, TypeExprId) -> RowMember,
    ) -> Expansiveness {
        let &SlotDeclaration { def, kind, is_virtual, annotation, ref binding, .. } = declared;
        let member = self.declared_member(def, RowKind::Object);
        let word = self.body.defs[def].word;
        let earlier = own.namesake(&member.name, kind).map(|it| it.member.clone());
        let stated =
            Row::of(&self.table, own.self_type).and_then(|it| it.get(&member.name).cloned());
        let typed = match (annotation, earlier.or(stated.filter(|_| kind.is_method()))) {
            (Some(annotation), _) if kind == SlotKind::Method => {
                read(self, Arc::clone(&member), annotation)
            }
            (Some(annotation), _) => self.written_method(Arc::clone(&member), annotation),
            (None, Some(earlier)) => RowMember::new(
                &mut self.table,
                Arc::clone(&member),
                Presence::Method,
                &earlier.types,
            ),
            (None, None) => {
                let outline = binding
                    .as_ref()
                    .filter(|_| kind.is_method())
                    .and_then(|it| self.outline(it.value));
                let ty = outline.unwrap_or_else(|| self.table.variable());
                RowMember::new(&mut self.table, Arc::clone(&member), Presence::Method, &[ty])
            }
        };
        let ty = typed.types[0];
        self.output.note_variable(def, ty);
        self.add_slot(
            own,
            TypedSlot { slot: Slot { member, kind, is_virtual }, member: typed },
            Site::Def(def),
            Role::Slot(word),
        );
        match binding {
            Some(binding) if !kind.is_method() => {
                self.check(binding.value, Role::Slot(word).of(ty))
                    | Expansiveness::expansive_if(kind != SlotKind::Variable)
            }
            _ => Expansiveness::Nonexpansive,
        }
    }

    /// Adds a slot to an object. Its type must be that of the slot which it overrides, if any.
    fn add_slot(
        &mut self,
        own: &mut ClassType,
        TypedSlot { mut slot, member }: TypedSlot,
        site: Site,
        role: Role,
    ) {
        self.table.spend(own.slots.len() / 16);
        let earlier =
            own.slots.iter().position(|it| it.slot.is_like(&slot)).map(|it| own.slots.remove(it));
        let mut agrees = true;
        if let Some(TypedSlot { slot: old, member: old_member }) = earlier {
            agrees = self.require(site, member.term, role.of(old_member.term)).is_unified();
            slot.is_virtual &= old.is_virtual;
            slot.kind = if old.kind == SlotKind::Method { old.kind } else { slot.kind };
        }
        if slot.kind == SlotKind::Method && agrees {
            self.add_method(own.self_type, member.clone(), site, role);
        }
        own.slots.push(TypedSlot { slot, member });
    }

    /// Requires the type of `self` to have a method. The row is met only through that method or
    /// through its rest, so that adding many takes linear time.
    fn add_method(&mut self, self_type: Term, method: RowMember, site: Site, role: Role) {
        let Some(row) = Row::of(&self.table, self_type) else { return };
        self.table.spend(row.members.len() / 16);
        let (found, expected) = match row.get(method.name()) {
            Some(known) => (method.term, known.term),
            None if row.is_closed => (self.object_with(vec![method]), self_type),
            None => (self.object_with(vec![method]), row.rest),
        };
        self.require(site, found, role.of(expected));
    }

    /// Makes public each method that the type of `self` has gained, and virtual if nothing defines
    /// it.
    pub(super) fn reconcile_methods(&mut self, own: &mut ClassType) {
        for method in Row::of(&self.table, own.self_type).into_iter().flat_map(|it| it.members) {
            self.table.spend(own.slots.len() / 16);
            match own
                .slots
                .iter_mut()
                .find(|it| it.slot.kind.is_method() && it.slot.member.name == *method.name())
            {
                Some(TypedSlot { slot, member }) if slot.kind == SlotKind::PrivateMethod => {
                    slot.kind = SlotKind::Method;
                    self.table.equate(member.term, method.term);
                }
                Some(_) => {}
                None => {
                    let slot = Slot {
                        member: Arc::clone(&method.member),
                        kind: SlotKind::Method,
                        is_virtual: true,
                    };
                    own.slots.push(TypedSlot { slot, member: method });
                }
            }
        }
    }
}
