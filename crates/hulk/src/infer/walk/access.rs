//! Elements and attributes, and assignment.

use super::{Value, Walker};
use crate::built_in;
use crate::hir::{BindingKind, Expr, ExprId, Mention, Unit, declaration};
use crate::infer::{Fault, Need, Target, Why};
use crate::ty::Ty;

impl Walker<'_> {
    pub(super) fn index(&mut self, id: ExprId, vector: ExprId, index: ExprId) -> Value {
        let value = self.expr(vector);
        let origin = self.part(vector, &value, || Need::Index(Vec::new()), id);
        self.expect(index, Ty::Number, id, Why::Index);
        let ty = match value.ty {
            Ty::Vector(parts) => parts.last().clone(),
            unknown if unknown.is_unknown() => unknown,
            _ => self.fault(vector, Fault::NotIndexable),
        };
        Value { ty, origin }
    }

    /// An attribute is visible only inside its own type, so using one names the receiver's type.
    pub(super) fn attribute(
        &mut self,
        id: ExprId,
        receiver: ExprId,
        value: &Value,
        name: Mention,
    ) -> Option<Value> {
        let (own_type, name) = (Ty::Declared(self.unit.item), self.code.mentioned(name));
        let Some(&attribute) = declaration(self.world.db, self.unit.item).attributes.get(name)
        else {
            self.bound(receiver, value, Need::Type(Ty::Error), id, Why::Used);
            let is_excused = name.is_empty() || value.ty.is_unknown() && value.origin.is_none();
            return is_excused.then(|| Ty::Error.into());
        };
        self.bound(receiver, value, Need::Type(own_type.clone()), id, Why::Used);
        if !self.world.conforms(&value.ty, &own_type) {
            return None;
        }
        self.typing.targets.push((id, Target::Attribute(attribute.index)));
        let written = &declaration(self.world.db, self.unit.item).members[0].written;
        let ty = match written.attributes[attribute.index].clone() {
            Ty::Pending => {
                self.world.signature(Unit::of(self.unit.item)).attributes[attribute.index].clone()
            }
            written => written,
        };
        Some(Value { ty, origin: attribute.stores.map(|parameter| self.sources.stored(parameter)) })
    }

    pub(super) fn assign(&mut self, id: ExprId, target: ExprId, value: ExprId) -> Value {
        let (old, new) = (self.expr(target), self.expr(value));
        if !self.is_assignable(target) {
            self.fault(target, Fault::NotAssignable);
            self.bound(value, &new, Need::Type(Ty::Error), id, Why::Assigned);
        } else if let Some(parameter) = self.sources.stored_parameter(old.origin) {
            let constructor = Unit::of(self.unit.item);
            let slot = self.world.signature(constructor).parameters[parameter].clone();
            self.pass(value, &new, &slot, Some((constructor, parameter)), id, Why::Assigned);
        } else {
            self.bound(target, &old, Need::Alike(new.ty.clone()), id, Why::Overwritten);
            self.require(value, &new, old.ty, id, Why::Assigned);
        }
        new
    }

    /// What failed to resolve counts as assignable, since it has been reported.
    pub(super) fn is_assignable(&self, target: ExprId) -> bool {
        match self.code.exprs[target] {
            _ if self.placeholder_named_by(target).is_some() => true,
            Expr::Local(binding) => self.code.bindings[binding].kind != BindingKind::Receiver,
            Expr::Global(name) => {
                self.resolver.target(name).is_none()
                    && built_in::value(self.code.mentioned(name)).is_none()
            }
            Expr::Member { .. } | Expr::Index { .. } | Expr::Missing => true,
            _ => false,
        }
    }
}
