//! Patterns for the constructors of a GADT: the types that they hide, what they reveal, and which
//! of them cannot occur.

use std::sync::Arc;

use smallvec::SmallVec;
use surmise_unify::{Term, View};

use super::matching::{Exploration, Impossible, Matching};
use crate::hir::{Arm, ExprKind, PatternId, PatternKind};
use crate::infer::inferrer::{Inferrer, Locality};
use crate::infer::state::{Deconstructed, OpenMatch, Violation, open_variables};
use crate::infer::table::{BASE_BUDGET, Owner};
use crate::standard::Version;
use crate::types::{
    Assumption, Cause, Constructor, Expected, Head, Shape, Site, SkolemSource, reach,
};

/// How far into a constructor's arguments we look for a type that has no values.
const EMPTINESS_DEPTH: usize = 3;
/// Once the solver has spent this much on an item, no more constructors are tried for it.
const MAX_SPENT: usize = BASE_BUDGET / 2;

impl Inferrer<'_> {
    /// A type that the pattern reveals to exist. It cannot leave the arm.
    pub(super) fn existential(&mut self, name: String) -> Term {
        self.skolem(name.into(), SkolemSource::Existential, self.table.arm_level())
    }

    /// Makes a skolem of each variable of the arguments that the result does not have. The `types`
    /// are the result and then the arguments. Returns how many there were.
    pub(super) fn hide_existentials(&mut self, constructor: &Constructor, types: &[Term]) -> usize {
        let shown = reach::variables(&mut self.table, &types[..1]).len();
        let hidden = reach::variables(&mut self.table, types).into_iter().skip(shown);
        let mut count = 0;
        for variable in hidden {
            let number = if count == 0 { String::new() } else { count.to_string() };
            let skolem = self.existential(format!("${}{number}", constructor.name));
            self.table.tie(variable, skolem);
            count += 1;
        }
        count
    }

    /// Requires a pattern to have the expected type, and returns what that says about abstract
    /// types, for the arm to assume.
    pub(super) fn require_refining(
        &mut self,
        pattern: PatternId,
        found: Term,
        expected: Expected,
    ) -> Vec<Assumption> {
        // What we cannot see of either type may be just what this arm learns.
        let parts = reach::parts(&mut self.table, &[found, expected.ty]);
        let is_unknown =
            |it: Term| self.table.is_tainted(it) || self.table.expanded(it) == View::Unknown;
        let is_partly_unknown = parts.into_iter().any(is_unknown);
        self.definition.doubt_if(is_partly_unknown);
        let moment = self.table.steps().len();
        let cause = Cause { site: Site::Pattern(pattern), role: expected.role };
        // With no version set, a pattern is accepted if any version accepts it.
        let is_old = self.inputs.prelude().version.is_some_and(|it| it < Version::EXTERNAL_TYPES);
        let prefix = is_old.then(|| self.env.prefix());
        let Ok(learnt) = self.table.equate_refining([found, expected.ty], cause, prefix) else {
            self.record_conflict(moment, Locality::Local);
            return Vec::new();
        };

        learnt
    }

    /// The tags of the constructors beside this one that no value of the type can have.
    pub(super) fn impossible_siblings(
        &mut self,
        constructor: &Constructor,
        ty: Term,
        matching: &mut Matching,
    ) -> Option<Arc<[u32]>> {
        let declaration = self.table.declaration(constructor.owner);
        let Shape::Variant(all) = &declaration.shape else { return None };
        if self.inputs.mode().trial().is_some() {
            return None;
        }
        let depth =
            if matching.exploration == Exploration::Arguments { EMPTINESS_DEPTH } else { 0 };
        if depth == 0 && !all.iter().any(|it| it.is_generalized) {
            return None;
        }
        let key = Some(self.table.find(ty)).filter(|_| !self.table.has_assumptions());
        let open_variables = open_variables(&self.table, ty).len();
        let is_current =
            |it: &&Impossible| Some(it.ty) == key && it.open_variables == open_variables;
        if let Some(known) = matching.impossible.as_ref().filter(is_current) {
            return Some(Arc::clone(&known.tags));
        }
        let tags =
            all.iter().filter(|it| !self.can_construct(it, ty, depth)).filter_map(|it| it.tag);
        let tags: Arc<[u32]> = tags.collect();
        matching.impossible =
            key.map(|ty| Impossible { ty, open_variables, tags: Arc::clone(&tags) });
        Some(tags)
    }

    /// Rules out the constructors that the rest of the definition has made impossible, as a
    /// recursive call can. The compiler too looks for missing cases only after the arms.
    pub(crate) fn settle_open_matches(&mut self) {
        let mut matching = Matching::new(Exploration::Constructors, None);
        for OpenMatch { pattern, ty } in self.definition.take_open_matches() {
            let Some(Deconstructed::Constructor { constructor, impossible: Some(earlier) }) =
                self.output.deconstructed().get(pattern)
            else {
                continue;
            };
            let (constructor, earlier) = (Arc::clone(constructor), Arc::clone(earlier));
            let Some(later) = self.impossible_siblings(&constructor, ty, &mut matching) else {
                continue;
            };
            let added =
                later.iter().filter(|&&it| !earlier.contains(&it) && Some(it) != constructor.tag);
            let impossible = Some(earlier.iter().chain(added).copied().collect());
            self.output
                .deconstruct(pattern, Deconstructed::Constructor { constructor, impossible });
        }
    }

    /// Whether the constructor can make a value of the type, looking `depth` levels into its
    /// arguments. Past the budget none can, so that no case is said to be missing.
    fn can_construct(&mut self, constructor: &Constructor, ty: Term, depth: usize) -> bool {
        if self.table.spent() > MAX_SPENT {
            return false;
        }
        let types = self.table.instantiate_roots(&constructor.scheme, &[]);
        // With no version set, a case is missing only if every version says so.
        let may_be_old =
            self.inputs.prelude().version.is_none_or(|it| it < Version::EXTERNAL_TYPES);
        let prefix = may_be_old.then(|| self.env.prefix());
        if constructor.is_generalized && !self.table.could_refine([types[0], ty], prefix) {
            return false;
        }
        if depth == 0 {
            return true;
        }
        // The arguments are looked at with the type's own in the place of its parameters.
        let sides = [types[0], ty].map(|it| self.table.expand_head(it));
        let pairs: Vec<[Term; 2]> = match (self.table.view(sides[0]), self.table.view(sides[1])) {
            (View::Apply(_, own), View::Apply(_, given)) => {
                own.iter().zip(given).map(|(&a, &b)| [a, b]).collect()
            }
            _ => Vec::new(),
        };
        // Only the constructor's own variables may change, and one may stand twice.
        let mut fresh = reach::variables(&mut self.table, &types[..1]);
        for [own, given] in pairs {
            if let Some(position) = fresh.iter().position(|&it| it == self.table.find(own)) {
                self.table.tie(fresh.swap_remove(position), given);
            } else if open_variables(&self.table, given).is_empty()
                && reach::variables(&mut self.table, &[own]).iter().all(|it| fresh.contains(it))
            {
                self.table.equate(own, given);
            }
        }
        types[1..].iter().all(|&it| self.is_inhabited(it, depth - 1))
    }

    /// Reports `_ -> .` as the only arm, where the matched type plainly has a value.
    pub(super) fn check_refutation(&mut self, arms: &[Arm], matched: Term) {
        /// The compiler looks no deeper than this for a reason that there is none.
        const DEPTH: usize = 6;
        if let [arm] = arms
            && self.body.exprs[arm.body].kind == ExprKind::Refutation
            && self.body.patterns[arm.pattern].kind == PatternKind::Wildcard
            && self.is_inhabited(matched, DEPTH)
            && !self.table.has_unknown()
        {
            self.output.report(self.body.exprs[arm.body].range, Violation::NotRefuted(matched));
        }
    }

    /// Whether the type has a value, as far as `depth` levels show.
    fn is_inhabited(&mut self, ty: Term, depth: usize) -> bool {
        if let View::Apply(Head::Tuple | Head::LabelledTuple(_), parts) = self.table.expanded(ty) {
            let parts: SmallVec<[Term; 4]> = parts.into();
            return depth == 0 || parts.into_iter().all(|it| self.is_inhabited(it, depth - 1));
        }
        let id = match self.table.owner(ty) {
            Owner::Declared(id) => id,
            owner => return owner != Owner::Unknown,
        };
        match &self.table.declaration(id).shape {
            Shape::Variant(all) => all.iter().any(|it| self.can_construct(it, ty, depth)),
            Shape::Record(fields) if depth > 0 => fields.iter().all(|field| {
                let ty = self.table.field_type(field, ty).ty;
                self.is_inhabited(ty, depth - 1)
            }),
            _ => true,
        }
    }
}
