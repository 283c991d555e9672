//! Written types of polymorphic variants and objects.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use surmise_base::Name;
use surmise_syntax::TextRange;
use surmise_unify::{Term, View};

use crate::hir::{DefId, Namespace, RowBound, RowKind, RowPart, RowType, TypeExprId, TypeExprKind};
use crate::infer::inferrer::Inferrer;
use crate::infer::state::{Members, Problem, Requirement, Violation, WantedKind};
use crate::types::{Member, Presence, Role, Row, RowMember, Site, SkolemSource, reach};

impl<'a> Inferrer<'a> {
    /// The type of `` [ `A | t ] ``, `` [> `A ] ``, `` [< `A ] `` or `< m : t; .. >`.
    pub(super) fn row_type(&mut self, written: &'a RowType, range: TextRange) -> Term {
        let mut members = Vec::new();
        let mut positions = FxHashMap::<Name, usize>::default();
        let mut name = None;
        let mut is_known = true;
        for part in &written.parts {
            let (site, own) = match part {
                RowPart::Member { def, is_constant, types } => {
                    let possible =
                        Presence::Possible { is_constant: *is_constant, is_matched: false };
                    (Site::Def(*def), vec![self.written_member(written, *def, possible, types)])
                }
                RowPart::Included(id)
                    if matches!(self.body.types[*id].kind, TypeExprKind::Variable(_))
                        && written.kind == RowKind::Variant =>
                {
                    let found = self.table.variable();
                    let wanted = WantedKind::ExactVariant;
                    self.output.report(
                        self.body.types[*id].range,
                        Requirement::WrongKind { wanted, found },
                    );
                    is_known = false;
                    continue;
                }
                RowPart::Included(id) => {
                    let ty = self.annotation(*id);
                    let row = self.exact_row(ty, written.kind, self.body.types[*id].range);
                    is_known &= row.is_some();
                    name = Some(ty).filter(|_| {
                        written.parts.len() == 1
                            && written.bound != RowBound::Exact
                            && written.kind == RowKind::Variant
                    });
                    let members = row.into_iter().flat_map(|it| it.members);
                    (Site::Type(*id), members.map(|it| self.bounded(it, &written.bound)).collect())
                }
            };
            for member in own {
                let position = *positions.entry(member.name().clone()).or_insert(members.len());
                match members.get(position) {
                    Some(&RowMember { term, .. }) => {
                        _ = self.require(site, member.term, Role::Free.of(term))
                    }
                    None => members.push(member),
                }
            }
        }
        if !is_known {
            return self.table.unknown();
        }
        let row = match written.bound {
            RowBound::AtLeast => Row::open(&mut self.table, written.kind, members),
            _ => Row::closed(&mut self.table, written.kind, members),
        };
        if !row.is_exact() {
            self.type_variables.add_open_row(range, row.rest);
        }
        let ty = row.named(name).build(&mut self.table);
        let required = if let RowBound::AtMost(tags) = &written.bound { &tags[..] } else { &[] };
        for &word in required {
            let name = self.body.text(word).clone();
            self.output.note_members(word.range, || Members::Row(word, ty));
            if !positions.contains_key(&name) {
                self.output.report(
                    word.range,
                    Problem::Unknown {
                        namespace: Namespace::Tag,
                        name,
                        module: None,
                        suggestion: None,
                    },
                );
            }
        }
        ty
    }

    /// The row that a type stands for, which must be exact and of this kind. `None` if the type is
    /// unknown, or is reported for being something else.
    pub(crate) fn exact_row(&mut self, ty: Term, kind: RowKind, range: TextRange) -> Option<Row> {
        let expanded = self.table.expand_head(ty);
        let row = Row::of(&self.table, expanded).filter(|it| it.kind == kind && it.is_exact());
        self.table.spend(row.as_ref().map_or(0, |it| it.members.len()));
        if row.is_none() && self.table.view(expanded) != View::Unknown {
            let wanted = if kind == RowKind::Variant {
                WantedKind::ExactVariant
            } else {
                WantedKind::ExactObject
            };
            self.output.report(range, Requirement::WrongKind { wanted, found: ty });
        }
        row
    }

    /// One tag or method of a written row. A tag that the row does not require is `if_optional`.
    fn written_member(
        &mut self,
        row: &RowType,
        def: DefId,
        if_optional: Presence,
        types: &[TypeExprId],
    ) -> RowMember {
        let member = self.declared_member(def, row.kind);
        if let (RowKind::Object, &[ty]) = (row.kind, types) {
            let method = self.written_method(member, ty);
            self.output.note_variable(def, method.types[0]);
            return method;
        }
        let types = self.annotations(types);
        let presence = match self.is_required(&member.name, &row.bound) {
            true => Presence::Present,
            false => if_optional,
        };
        if presence == Presence::Present && types.len() > 1 {
            self.report_at(def, Violation::Conjunction);
        }
        // Only a tag that is merely possible can have several types, joined by `&`.
        let count = if presence == Presence::Present { types.len().min(1) } else { types.len() };
        RowMember::new(&mut self.table, member, presence, &types[..count])
    }

    /// Whether a value of the row may have this tag. In `[< ... > ...]`, only those after `>` may.
    fn is_required(&self, tag: &Name, bound: &RowBound) -> bool {
        !matches!(bound, RowBound::AtMost(required) if required.iter().all(|&it| self.body.text(it) != tag))
    }

    /// A tag of an included type, as the row around it has it.
    fn bounded(&mut self, tag: RowMember, bound: &RowBound) -> RowMember {
        if self.is_required(tag.name(), bound) {
            return tag;
        }
        let presence = Presence::Possible { is_constant: tag.is_constant(), is_matched: false };
        tag.with(&mut self.table, presence, &tag.types)
    }

    /// A method with a written type, which may be polymorphic.
    pub(crate) fn written_method(&mut self, member: Arc<Member>, ty: TypeExprId) -> RowMember {
        let types = self.bound_type(ty);
        RowMember::new(&mut self.table, member, Presence::Method, &types)
    }

    /// A method of a class type. It is polymorphic in each variable that is not the class's, and in
    /// what its rows leave open.
    pub(crate) fn specified_method(&mut self, member: Arc<Member>, ty: TypeExprId) -> RowMember {
        if matches!(self.body.types[ty].kind, TypeExprKind::Polymorphic(..)) {
            return self.written_method(member, ty);
        }
        let level = self.table.level();
        let outer = self.type_variables.enter_method(level);
        self.table.enter();
        let mut types = vec![self.annotation(ty)];
        self.table.leave();
        self.type_variables.leave_method(outer);
        let mut own = reach::variables(&mut self.table, &types);
        own.retain(|&it| self.table.level_of(it) > level);
        for (variable, letter) in own.into_iter().zip(('a'..='z').cycle()) {
            let skolem = self.skolem(format!("'{letter}").into(), SkolemSource::Bound, 0);
            self.table.tie(variable, skolem);
            types.push(skolem);
        }
        RowMember::new(&mut self.table, member, Presence::Method, &types)
    }
}
