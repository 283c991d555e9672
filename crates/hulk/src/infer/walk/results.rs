//! A body's result, which its callers use and its overrides share.

use super::uses::{Origin, Source};
use super::{Value, Walker};
use crate::hir::{ExprId, Unit, declaration, overridden};
use crate::infer::flow::Sink;
use crate::infer::groups::are_in_one_group;
use crate::infer::{Need, Why};
use crate::ty::Ty;

impl Walker<'_> {
    pub(super) fn body(&mut self, root: ExprId) {
        let value = self.expr(root);
        let written = &self.owner.member(self.unit).written.result;
        if let Some(result) = self.code.result {
            self.require(root, &value, written.clone(), root, Why::Result(result));
        } else if *written == Ty::Pending {
            let result = Need::Becomes(Sink::Result(self.unit).into());
            self.bound(root, &value, result, root, Why::Used);
        }
        if self.unit.is_method()
            && let Some(above) = overridden(self.world.db, self.unit)
        {
            self.share_result(root, value, written, above);
        }
    }

    /// An override has the very result of the method above it.
    fn share_result(&mut self, root: ExprId, value: Value, written: &Ty, above: Unit) {
        let why = Why::Overrides(above);
        let inherited = self.world.signature(above).result.clone();
        let shared = Value { ty: inherited.clone(), origin: self.result_of(above) };
        if *written != Ty::Pending {
            self.bound(root, &shared, Need::Type(written.clone()), root, why);
            self.bound(root, &shared, Need::AtLeast(written.clone()), root, why);
        } else if shared.origin.is_none() {
            self.require_of_origin(root, &value, inherited, root, why);
        } else {
            // The method above may have its result from something that cannot widen.
            if !inherited.is_unknown() {
                self.bound(root, &value, Need::Follows(inherited.clone(), None), root, why);
            }
            let own = Value { ty: inherited, origin: self.result_of(self.unit) };
            self.follow(root, &own, &shared, root, why);
            self.bound(root, &shared, Need::Becomes(Sink::Result(self.unit).into()), root, why);
            self.bound(root, &shared, Need::AtLeast(value.ty.widened()), root, why);
        }
    }

    /// What stands for the result of a call, if its uses can bound anything.
    pub(super) fn result_of(&mut self, callee: Unit) -> Origin {
        let before = self.world.before_call_sites(callee);
        let is_open = before.is_some_and(|it| it.result == Ty::Deferred);
        (is_open || self.may_return_a_parameter_to_itself(callee))
            .then(|| self.sources.add(Source::Held(Sink::Result(callee)), is_open))
    }

    /// A recursion uses the join of its branches, which a free choice for one of them could widen to
    /// `Object`. So the `open` branches had better fit the type of the others.
    pub(super) fn follow_settled_branches(
        &mut self,
        branches: &[ExprId],
        open: &[(ExprId, Value)],
    ) {
        let is_settled =
            |branch: &&ExprId| open.binary_search_by_key(*branch, |&(it, _)| it).is_err();
        let types = branches.iter().filter(is_settled).map(|&it| self.typing.expr(it));
        let settled = types.fold(Ty::Pending, |joined, ty| self.world.join(&joined, ty)).widened();
        for (branch, value) in open.iter().filter(|_| !settled.is_unknown()) {
            self.bound(*branch, value, Need::Follows(settled.clone(), None), *branch, Why::Joined);
        }
    }

    /// Whether the call is recursive, and its result could be an unannotated parameter. What this
    /// body does with the result may then be all that bounds that parameter.
    fn may_return_a_parameter_to_itself(&self, callee: Unit) -> bool {
        let db = self.world.db;
        let written = &declaration(db, callee.item).member(callee).written;
        written.result == Ty::Pending
            && written.lacks_a_parameter_type()
            && are_in_one_group(db, self.unit, callee)
    }
}
