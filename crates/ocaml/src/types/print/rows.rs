//! Spelling polymorphic variants, objects and classes.

use surmise_unify::{Term, View};

use super::{Printer, Room};
use crate::hir::{RowKind, SlotKind};
use crate::types::{Head, Presence, Row, RowMember, Slot, TypeId, reach};

impl<'a> Printer<'a> {
    /// The declared type that the row is printed by, with its arguments.
    pub(super) fn name_of(&self, row: &Row) -> Option<(TypeId, &'a [Term])> {
        let is_plain = |it: &RowMember| {
            it.presence == Presence::Method
                || self.distinct_types(it).len() + usize::from(it.is_constant()) == 1
        };
        match self.view(row.name?) {
            View::Apply(Head::Named(id), arguments) if row.members.iter().all(is_plain) => {
                Some((*id, arguments))
            }
            _ => None,
        }
    }

    /// The types of a tag's argument, or a method's one type.
    pub(super) fn distinct_types(&self, member: &RowMember) -> Vec<Term> {
        let mut types: Vec<Term> = Vec::new();
        let count = if member.presence == Presence::Method { 1 } else { super::USUAL_PARTS };
        for &ty in member.types.iter().take(count) {
            if !types.iter().any(|&it| reach::are_alike(|it| self.view(it), it, ty)) {
                types.push(ty);
            }
        }
        types
    }

    pub(super) fn write_row(&mut self, term: Term) {
        let Some(row) = self.row(term) else { return };
        let rest = Some(self.view(row.rest)).filter(|_| !row.is_exact());
        if let (None | Some(View::Apply(Head::Named(_), _)), Some((id, arguments))) =
            (&rest, self.name_of(&row))
        {
            return self.write_named(id, arguments, "");
        }
        let mut mark = "";
        match rest {
            Some(View::Variable(variable)) if self.weak.contains_key(&variable) => {
                self.met.variables.push(variable);
                self.met.rows.is_weak = true;
                mark = "_";
            }
            Some(View::Unknown) => self.met.unknown = true,
            _ => {}
        }
        match row.kind {
            RowKind::Variant => self.write_variant(&row, mark),
            RowKind::Object => self.write_object(&row, mark),
        }
    }

    fn write_variant(&mut self, row: &Row, weak_mark: &str) {
        let has_possible = row.members.iter().any(|it| it.variable.is_some());
        self.met.rows.has_upper_bound |= row.is_closed && has_possible;
        self.met.rows.has_lower_bound |= !row.is_closed && !has_possible;
        self.out.push(weak_mark);
        self.out.push(match (row.is_closed, has_possible) {
            (true, false) => "[ ",
            (true, true) => "[< ",
            (false, false) => "[> ",
            (false, true) => "[? ",
        });
        match self.name_of(row) {
            Some((id, arguments)) => self.write_named(id, arguments, ""),
            None => self.write_members(&row.members, " | "),
        }
        let present = row.members.iter().filter(|it| has_possible && it.variable.is_none());
        for (index, tag) in present.enumerate() {
            self.met.rows.has_required_tags = true;
            self.out.push(&format!(
                "{} {}",
                if index == 0 { " >" } else { "" },
                tag.member.spelt()
            ));
        }
        self.out.push(" ]");
    }

    fn write_object(&mut self, row: &Row, weak_mark: &str) {
        if let Some((id, arguments)) = self.name_of(row) {
            return self.write_named(id, arguments, &format!("{weak_mark}#"));
        }
        self.out.push("< ");
        self.write_members(&row.members, "; ");
        if !row.is_closed {
            self.met.rows.has_more_methods = true;
            self.out
                .push(&format!("{}{weak_mark}..", if row.members.is_empty() { "" } else { "; " }));
        }
        self.out.push(" >");
    }

    fn write_members(&mut self, members: &[RowMember], separator: &str) {
        for (index, member) in members.iter().enumerate() {
            self.out.push(if index == 0 { "" } else { separator });
            self.met.parts += 1;
            if self.met.parts > self.max_parts {
                return self.out.push("…");
            }
            self.write_member(member);
        }
    }

    pub(super) fn write_lone_member(&mut self, term: Term) {
        match RowMember::seen(|it| self.view(it), term) {
            Some(absent) if absent.presence == Presence::Absent => {
                self.out.push(&format!("no {}", absent.member.spelt()))
            }
            Some(member) => self.write_member(&member),
            None => {}
        }
    }

    fn write_member(&mut self, member: &RowMember) {
        self.out.push(&member.member.spelt());
        let types = self.distinct_types(member);
        if member.presence == Presence::Method {
            self.out.push(" : ");
            self.write_quantifier(member.types.get(1..).unwrap_or_default());
        } else if !types.is_empty() {
            self.out.push(if member.is_constant() { " of & " } else { " of " });
        }
        let variables = self.met.variables.len();
        self.write_all(&types, " & ", Room::Alias);
        // A written type for a tag that is only possible is set beside the inferred one with `&`.
        let is_settled = self.met.variables.len() == variables
            && types.len() + usize::from(member.is_constant()) <= 1;
        self.met.unwritable |= member.variable.is_some() && !is_settled;
    }

    pub(super) fn write_quantifier(&mut self, bound: &[Term]) {
        let mut names: Vec<&str> = bound
            .iter()
            .filter_map(|&it| match self.view(it) {
                View::Apply(Head::Skolem(skolem), _) => Some(skolem.name.as_str()),
                _ => None,
            })
            .collect();
        // The loose ends of one row share its name.
        names.dedup();
        if !names.is_empty() {
            self.out.push(&format!("{}. ", names.join(" ")));
        }
    }

    pub(super) fn write_class(&mut self, slots: &[Slot], arguments: &[Term]) {
        self.met.unwritable = true;
        self.out.push("object");
        if let Some(name) = arguments.first().and_then(|&own| self.name_self(own)) {
            self.out.push(&format!(" ({name})"));
        }
        for (slot, &term) in slots.iter().zip(arguments.iter().skip(1)) {
            self.out.push(match slot.kind {
                SlotKind::Variable => " val ",
                SlotKind::MutableVariable => " val mutable ",
                SlotKind::Method => " method ",
                SlotKind::PrivateMethod => " method private ",
            });
            self.out.push(if slot.is_virtual { "virtual " } else { "" });
            self.write_lone_member(term);
        }
        self.out.push(" end");
    }
}
