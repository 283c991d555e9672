//! `object ... end`, as an object, as the body of a class and as a signature.
//!
//! Every method is declared before any body is checked, so that each can call the others through
//! `self`.

mod classes;
mod coercions;
mod methods;
mod slots;

use rustc_hash::FxHashMap;
use surmise_base::Name;
use surmise_syntax::{TextRange, TextSize};
use surmise_unify::{Term, View};

use super::inferrer::Inferrer;
use super::pat::{PatternContext, PatternVariables};
use super::state::{Expansiveness, NamedVariable, Remark, Requirement};
use crate::hir::{
    Binding, DefId, ExprId, Namespace, Object, ObjectMember, RowKind, SlotKind, TypeExprId,
    TypeExprKind, Word,
};
use crate::types::predefined::UNIT;
use crate::types::{
    ClassType, Entity, Expected, Head, Role, Row, RowMember, Site, SkolemSource, TypedSlot, reach,
};

impl<'a> Inferrer<'a> {
    /// An object, or the body of a class.
    pub(crate) fn object(
        &mut self,
        expr: ExprId,
        object: &'a Object<ExprId>,
        expected: Expected,
    ) -> Expansiveness {
        let checkpoint = self.checkpoint();
        let mut own = self.empty_object();
        let self_variables = match object.self_pattern {
            Some(pattern) => {
                self.pattern(pattern, Role::Free.of(own.self_type), PatternContext::UNSCOPED)
            }
            None => PatternVariables::new(),
        };

        // The instance variables' values are checked here, before `self` is in scope.
        let mut parents = Vec::new();
        let mut expansiveness = Expansiveness::Nonexpansive;
        let mut defined = FxHashMap::default();
        for member in &object.members {
            match member {
                ObjectMember::Inherit { parent, is_override, .. } => {
                    let class = self.infer(*parent).ty;
                    if !is_override {
                        self.note_overrides(&own, class, *parent);
                    }
                    parents.push(self.inherit(&mut own, class, Site::Expr(*parent)));
                    expansiveness = Expansiveness::Expansive;
                }
                ObjectMember::Slot(slot) => {
                    self.check_redefinition(&own, slot, &mut defined);
                    expansiveness |= self.declare_slot(&mut own, slot, Self::written_method);
                }
                ObjectMember::Constraint(sides) => self.impose(&[*sides]),
                ObjectMember::Initializer(_) => expansiveness = Expansiveness::Expansive,
            }
        }
        // A method that an annotation of `self` lists is public on purpose.
        let listed = Row::of(&self.table, own.self_type);
        let private = own.slots.iter().filter(|it| it.slot.kind == SlotKind::PrivateMethod);
        let private: Vec<_> = private
            .map(|it| it.slot.member.name.clone())
            .filter(|name| listed.as_ref().is_none_or(|it| it.get(name).is_none()))
            .collect();
        self.bind_variables(&self_variables);
        self.env.enter_object(own.clone());
        self.object_bodies(object, &own, parents);
        self.env.leave_object();
        self.return_to(checkpoint);

        self.reconcile_methods(&mut own);
        for name in private {
            if own
                .namesake(&name, SlotKind::Method)
                .is_some_and(|it| it.slot.kind == SlotKind::Method)
            {
                self.output.remark(Remark::MadePublic { object: expr, name });
            }
        }
        let found = match object.is_class {
            _ if own.is_partial => self.table.unknown(),
            true => own.build(&mut self.table),
            false => self.complete_object(expr, &own),
        };
        self.produce(expr, found, expected);
        expansiveness
    }

    /// `object ... end` as a class type.
    pub(crate) fn class_signature(&mut self, signature: &'a Object<TypeExprId>) -> Term {
        let mut own = self.empty_object();
        if let Some(written) = signature.self_type {
            let ty = self.annotation(written);
            self.require(Site::Type(written), ty, Role::Free.of(own.self_type));
        }
        // A constraint says which variables are the class's, so those come first.
        for member in &signature.members {
            if let ObjectMember::Constraint(sides) = member {
                self.impose(&[*sides]);
            }
        }
        for member in &signature.members {
            match member {
                ObjectMember::Inherit { parent, .. } => {
                    let class = self.annotation(*parent);
                    for it in ClassType::of(&self.table, class).iter().flat_map(|it| &it.slots) {
                        own.forget_variable(&it.slot.member.name, it.slot.kind);
                    }
                    self.inherit(&mut own, class, Site::Type(*parent));
                }
                ObjectMember::Slot(slot) => {
                    own.forget_variable(self.body.name_of(slot.def), slot.kind);
                    self.declare_slot(&mut own, slot, Self::specified_method);
                }
                ObjectMember::Constraint(_) | ObjectMember::Initializer(_) => {}
            }
        }
        self.reconcile_methods(&mut own);
        if own.is_partial { self.table.unknown() } else { own.build(&mut self.table) }
    }

    fn empty_object(&mut self) -> ClassType {
        ClassType { self_type: self.object_with(Vec::new()), slots: Vec::new(), is_partial: false }
    }

    /// The type of any object that has these methods.
    pub(super) fn object_with(&mut self, methods: Vec<RowMember>) -> Term {
        Row::open(&mut self.table, RowKind::Object, methods).build(&mut self.table)
    }

    /// Checks the methods and initialisers. The `parents` are those of each `inherit` in turn.
    fn object_bodies(
        &mut self,
        object: &'a Object<ExprId>,
        own: &ClassType,
        parents: Vec<Option<ClassType>>,
    ) {
        let mut parents = parents.into_iter();
        for member in &object.members {
            match member {
                ObjectMember::Inherit { alias, .. } => {
                    self.bind_parent(parents.next().flatten(), *alias)
                }
                ObjectMember::Slot(slot) => {
                    let Some(TypedSlot { member, .. }) =
                        own.namesake(self.body.name_of(slot.def), slot.kind)
                    else {
                        continue;
                    };
                    match &slot.binding {
                        _ if !slot.kind.is_method() => {
                            self.bind(slot.def, Entity::Local(member.types[0]))
                        }
                        Some(binding) => self.method_body(slot.def, binding, member),
                        None => {}
                    }
                }
                ObjectMember::Initializer(body) => {
                    let unit = self.table.named(UNIT, &[]);
                    self.check(*body, Role::Free.of(unit));
                }
                ObjectMember::Constraint(_) => {}
            }
        }
    }

    /// Brings a parent's variables into scope, and the name for its own methods.
    fn bind_parent(&mut self, parent: Option<ClassType>, alias: Option<DefId>) {
        let (methods, variables): (Vec<_>, Vec<_>) =
            parent.iter().flat_map(|it| &it.slots).partition(|it| it.slot.kind.is_method());
        for TypedSlot { slot, member: variable } in variables {
            if let Some(name) = self.mentioned(&Namespace::Value.key(slot.member.name.clone())) {
                let word = Word { name, range: TextRange::default() };
                self.env.scope_mut().bind(
                    word,
                    Entity::Local(variable.types[0]),
                    slot.member.origin,
                );
            }
        }
        let Some(alias) = alias else { return };
        let methods = methods
            .into_iter()
            .filter(|it| !it.slot.is_virtual)
            .map(|it| it.member.clone())
            .collect();
        let ty = match parent {
            Some(_) => {
                Row::closed(&mut self.table, RowKind::Object, methods).build(&mut self.table)
            }
            None => self.table.unknown(),
        };
        self.output.note_variable(alias, ty);
        self.bind(alias, Entity::Local(ty));
    }

    /// Checks a method's body, with a skolem for each variable that it is polymorphic in.
    fn method_body(&mut self, def: DefId, binding: &Binding, method: &RowMember) {
        let words = match binding.annotation.map(|it| &self.body.types[it].kind) {
            Some(TypeExprKind::Polymorphic(words, _)) => &words[..],
            _ => &[],
        };
        self.table.enter();
        let mut names = Vec::new();
        let mut skolems = Vec::new();
        for &bound in &method.types[1..] {
            let name = match self.table.view(bound) {
                View::Apply(Head::Skolem(skolem), _) => skolem.name.clone(),
                _ => Name::default(),
            };
            // Only `type a.` brings its names into the body.
            let word =
                words.iter().find(|&&it| name.strip_prefix('\'') == Some(self.body.text(it)));
            let skolem = match word {
                Some(&word) => self.written_skolem(word),
                None => self.skolem(name, SkolemSource::Declared, self.table.level()),
            };
            names.extend(word.map(|&it| NamedVariable { word: it, term: skolem }));
            skolems.push(skolem);
        }
        let ty = reach::method_type(&mut self.table, method, |_, index| skolems[index]);
        // A variable that the body names may be one of these.
        let outer =
            (!skolems.is_empty()).then(|| self.type_variables.enter_method(self.table.level() - 1));
        let role =
            binding.annotation.map_or(Role::Slot(self.body.defs[def].word), Role::Annotation);
        self.with_variables(&names, |inferrer| inferrer.check(binding.value, role.of(ty)));
        if let Some(outer) = outer {
            self.type_variables.leave_method(outer);
        }
        self.table.leave();
    }

    /// Closes the type of an immediate object, which may have nothing virtual.
    fn complete_object(&mut self, expr: ExprId, own: &ClassType) -> Term {
        let members = own.virtual_members();
        if !members.is_empty() {
            let keyword =
                TextRange::at(self.body.exprs[expr].range.start(), TextSize::of("object"));
            self.output.report(
                keyword,
                Requirement::Virtual { members, class: None, is_instantiated: false },
            );
        }
        if let Some(row) = Row::of(&self.table, own.self_type).filter(|it| !it.is_closed) {
            let end =
                Row::closed(&mut self.table, RowKind::Object, Vec::new()).build(&mut self.table);
            self.table.equate(row.rest, end);
        }
        own.self_type
    }
}
