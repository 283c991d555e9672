//! Checking a pattern against the type of what it matches.
//!
//! A pattern's variables are not in scope at once, since a `let` must first check its value and an
//! arm must wait for the other arms' patterns. So they are returned, for the caller to generalise
//! and to bind.

mod alternatives;
mod closing;
mod constructors;
mod gadts;
mod matching;
mod records;
mod tags;
mod tuples;

use std::ops::Range;

use smallvec::SmallVec;
use surmise_unify::{Term, View};

use self::matching::{Exploration, Matching};
pub(crate) use self::matching::{PatternContext, PatternVariable, PatternVariables};
use super::inferrer::Inferrer;
use super::state::{EventKind, Leftovers, NamedVariable, Problem, Requirement, open_variables};
use super::table::Owner;
use crate::hir::{Arm, DefId, ExprKind, Namespace, PatternId, PatternKind};
use crate::types::predefined::{CHAR, CONTINUATION, EFFECT, EXN, LAZY};
use crate::types::{Assumption, Entity, Expected, Role, Shape, Site, TypeDecl};

/// The patterns of some arms, once they are all checked.
pub(crate) struct ArmPatterns {
    /// The variables of every arm in turn.
    pub(crate) variables: PatternVariables,
    pub(crate) heads: SmallVec<[ArmHead; 4]>,
}

/// What one arm's pattern leaves for its body.
pub(crate) struct ArmHead {
    /// Which of [`ArmPatterns::variables`] are its own.
    pub(crate) variables: Range<usize>,
    pub(crate) assumptions: Vec<Assumption>,
}

/// Whether a pattern of this kind can bring types or assumptions into scope.
pub(crate) fn may_open_scope(kind: &PatternKind) -> bool {
    matches!(
        kind,
        PatternKind::Construct(..)
            | PatternKind::Cons(..)
            | PatternKind::List(..)
            | PatternKind::Module(_)
    )
}

impl<'a> Inferrer<'a> {
    /// Checks a pattern that has no others beside it, as in a `let` or a parameter.
    pub(crate) fn pattern(
        &mut self,
        pattern: PatternId,
        expected: Expected,
        context: PatternContext,
    ) -> PatternVariables {
        let mut matching = Matching::new(Exploration::Arguments, None);
        self.with_tags_settled([pattern].into_iter(), expected, |inferrer, expected| {
            inferrer.subpattern(pattern, expected, context, &mut matching);
        });
        matching.variables
    }

    /// Checks the patterns of the arms of a `match`, `function` or `try` whose type is `result`.
    pub(crate) fn arm_patterns(
        &mut self,
        arms: &[Arm],
        matched: Expected,
        result: Term,
    ) -> ArmPatterns {
        let is_refuted = |arm: &Arm| self.body.exprs[arm.body].kind == ExprKind::Refutation;
        let exploration = if arms.len() == 1 || arms.iter().any(is_refuted) {
            Exploration::Arguments
        } else {
            Exploration::Constructors
        };
        let mut matching = Matching::new(exploration, Some(result));
        let mut heads = SmallVec::new();
        let assumed = self.table.assumption_count();
        matching.outer_assumptions = assumed;
        if self.definition.has_refinable_types() && !self.table.has_unknown() {
            matching.undecided = open_variables(&self.table, matched.ty);
        }
        self.table.enter();
        self.with_tags_settled(arms.iter().map(|it| it.pattern), matched, |inferrer, matched| {
            for arm in arms {
                let first = matching.variables.len();
                matching.existentials.clear();
                inferrer.subpattern(
                    arm.pattern,
                    matched,
                    PatternContext::of_arm(matched.role),
                    &mut matching,
                );
                let assumptions = inferrer.table.take_assumptions(assumed);
                heads.push(ArmHead { variables: first..matching.variables.len(), assumptions });
            }
        });
        self.table.leave();
        self.check_refutation(arms, matched.ty);
        ArmPatterns { variables: matching.variables, heads }
    }

    /// Generalises the types of pattern variables. Call it after leaving their level.
    pub(crate) fn generalize_variables(&mut self, variables: &[PatternVariable]) {
        self.generalize_restricted(variables, &[]);
    }

    /// Generalises the types of pattern variables, once the value restriction has been applied. The
    /// `candidates` are the type variables that could have been generalised before that.
    pub(crate) fn generalize_restricted(
        &mut self,
        variables: &[PatternVariable],
        candidates: &[Term],
    ) {
        self.spread_unknowns(variables.iter().map(|it| it.ty));
        for &PatternVariable { def, ty } in variables {
            self.table.generalize(ty);
            self.note_event(|table| {
                let (general, mut restricted): (Vec<_>, Vec<_>) =
                    open_variables(table, ty).into_iter().partition(|&it| table.is_generic(it));
                restricted.retain(|it| candidates.contains(it));
                EventKind::Generalise { def, ty, leftovers: Leftovers { general, restricted } }
            });
        }
    }

    /// Brings pattern variables into scope. They must differ in name.
    pub(crate) fn bind_variables(&mut self, variables: &[PatternVariable]) {
        let older = self.env.scope().name_count();
        for &PatternVariable { def, ty } in variables {
            let word = self.body.defs[def].word;
            if let Some((first, _)) = self.env.scope().bound_since(word.name, older) {
                self.report_duplicate(word, first.range);
            }
            match Namespace::of(&self.body.names[word.name]) {
                Namespace::Module => _ = self.bind_unpacked(def, ty),
                _ => self.bind(def, Entity::Local(ty)),
            }
        }
    }

    fn add_variable(&mut self, def: DefId, ty: Term, matching: &mut Matching) {
        self.output.note_variable(def, ty);
        self.note_event(|_| EventKind::Bind { def, ty });
        matching.variables.push(PatternVariable { def, ty });
    }

    /// Gives the pattern its own type, which must be the expected one.
    fn take_apart(&mut self, pattern: PatternId, found: Term, expected: Expected) {
        self.output.note_pattern(pattern, found);
        self.require(Site::Pattern(pattern), found, expected);
    }

    /// Checks a part of a pattern that an alias around it does not look into.
    fn opaque_subpattern(
        &mut self,
        pattern: PatternId,
        expected: Expected,
        matching: &mut Matching,
    ) {
        self.subpattern(pattern, expected, PatternContext::PLAIN, matching);
    }

    /// Checks a pattern or a part of one. Returns the type that an alias of it would have, which is
    /// the most general one that it could be rebuilt at. A new kind of pattern goes here.
    fn subpattern(
        &mut self,
        pattern: PatternId,
        expected: Expected,
        outer: PatternContext,
        matching: &mut Matching,
    ) -> Term {
        self.output.note_pattern(pattern, expected.ty);
        let site = Site::Pattern(pattern);
        let context = outer.below_top();
        match &self.body.patterns[pattern].kind {
            PatternKind::Wildcard => {}
            PatternKind::Variable(def) => self.add_variable(*def, expected.ty, matching),
            PatternKind::Missing => self.unknown_pattern(pattern, &[], expected, matching),
            PatternKind::Unsupported(parts) => {
                self.unknown_pattern(pattern, parts, expected, matching)
            }
            PatternKind::Literal(literal) => {
                let found = self.literal(literal, site, expected.ty);
                self.take_apart(pattern, found, expected);
            }
            PatternKind::Range(..) => {
                let found = self.table.named(CHAR, &[]);
                self.take_apart(pattern, found, expected);
            }
            PatternKind::Tuple(parts) => {
                let mut types: SmallVec<[Term; 4]> =
                    parts.iter().map(|_| self.table.variable()).collect();
                let found = self.table.tuple(&types);
                self.take_apart(pattern, found, expected);
                for (index, (&part, ty)) in (0..).zip(parts.iter().zip(&mut types)) {
                    let role = Role::Component { tuple: site, index };
                    *ty = self.subpattern(part, role.of(*ty), context, matching);
                }
                if context.is_aliased {
                    return self.table.tuple(&types);
                }
            }
            PatternKind::LabelledTuple { .. } => {
                return self.labelled_tuple_pattern(pattern, expected, context, matching);
            }
            PatternKind::Construct(path, argument) => {
                return self
                    .constructor_pattern(pattern, path, *argument, expected, context, matching);
            }
            PatternKind::Cons(..) | PatternKind::List(..) => {
                return self.list_pattern(pattern, expected, context, matching);
            }
            PatternKind::Array(elements) => {
                let types = self.array_types(expected.ty);
                self.take_apart(pattern, types.whole, expected);
                for &element in elements {
                    self.opaque_subpattern(
                        element,
                        Role::Element(site).of(types.element),
                        matching,
                    );
                }
            }
            PatternKind::Lazy(inner) => {
                let ty = self.table.variable();
                let found = self.table.named(LAZY, &[ty]);
                self.take_apart(pattern, found, expected);
                self.opaque_subpattern(
                    *inner,
                    Role::Component { tuple: site, index: 0 }.of(ty),
                    matching,
                );
            }
            PatternKind::Record(fields) => {
                return self.record_pattern(pattern, fields, expected, context, matching);
            }
            PatternKind::Alias(inner, def) => {
                let aliased = PatternContext { is_aliased: true, ..context };
                let ty = self.subpattern(*inner, expected, aliased, matching);
                self.add_variable(*def, ty, matching);
                return ty;
            }
            PatternKind::Alternatives(alternatives) => {
                return self.alternatives(alternatives, expected, outer, matching);
            }
            PatternKind::Annotated(inner, annotation) => {
                let written = match &matching.existentials[..] {
                    [] => self.annotation(*annotation),
                    names => self.with_variables(names, |it| it.annotation(*annotation)),
                };
                let copy = self.table.copy_structure(written);
                self.take_apart(pattern, copy, expected);
                let unaliased = PatternContext { is_aliased: false, ..outer };
                self.subpattern(
                    *inner,
                    Role::Annotation(*annotation).of(written),
                    unaliased,
                    matching,
                );
                return written;
            }
            PatternKind::Opened(path, inner) => {
                return self.in_scope(|inferrer| {
                    let module = inferrer.resolve(path).module();
                    inferrer.open(module, path.range(), inferrer.body.patterns[pattern].range);
                    inferrer.subpattern(*inner, expected, outer, matching)
                });
            }
            PatternKind::Tagged(tag, argument) => {
                return self.tag_pattern(pattern, *tag, *argument, expected, context, matching);
            }
            PatternKind::Tags(path) => match self.tags_pattern(pattern, path, expected) {
                Some(rebuilt) if context.is_aliased => return rebuilt,
                Some(_) => {}
                None => self.unknown_pattern(pattern, &[], expected, matching),
            },
            PatternKind::Module(def) => {
                matching.variables.extend(def.map(|def| PatternVariable { def, ty: expected.ty }));
            }
            PatternKind::Existentials(defs, inner) => {
                self.name_existentials(defs, matching);
                return self.subpattern(*inner, expected, context, matching);
            }
            PatternKind::Effect(parts) => self.effect_pattern(pattern, *parts, outer, matching),
            PatternKind::Exception(inner) => {
                if !outer.allows_exception {
                    self.output
                        .report(self.body.patterns[pattern].range, Problem::MisplacedException);
                }
                let exception = self.table.named(EXN, &[]);
                self.opaque_subpattern(*inner, Role::Handler.of(exception), matching);
            }
        }
        expected.ty
    }

    /// Makes a variable for each name of `C (type a) (x : a)`. The annotation that follows says
    /// which of the hidden types it means.
    fn name_existentials(&mut self, defs: &[DefId], matching: &mut Matching) {
        for &def in defs {
            let term = self.table.variable();
            self.add_variable(def, term, matching);
            matching.existentials.push(NamedVariable { word: self.body.defs[def].word, term });
        }
    }

    /// `effect e, k`. The effect has some type `a eff`, and is resumed with an `a`.
    fn effect_pattern(
        &mut self,
        pattern: PatternId,
        [effect, continuation]: [PatternId; 2],
        context: PatternContext,
        matching: &mut Matching,
    ) {
        let result = matching.result.filter(|_| context.allows_effect).unwrap_or_else(|| {
            self.output.report(self.body.patterns[pattern].range, Requirement::MisplacedEffect);
            self.table.unknown()
        });
        let answer = self.existential("$answer".to_owned());
        let performed = self.table.named(EFFECT, &[answer]);
        let resumed = self.table.named(CONTINUATION, &[answer, result]);
        self.opaque_subpattern(effect, Role::Free.of(performed), matching);
        self.opaque_subpattern(continuation, Role::Free.of(resumed), matching);
    }

    /// Whether a constructor of the type that we cannot see may say what its parameters are.
    fn may_hide_gadt(&mut self, ty: Term) -> bool {
        let is_open = |it: &TypeDecl| it.shape == Shape::Extensible && it.arity() > 0;
        self.table.expanded(ty) == View::Unknown
            || matches!(self.table.owner(ty), Owner::Declared(id) if is_open(self.catalog().get(id)))
    }

    /// Gives a pattern that we cannot read an unknown type, and its `parts` too.
    fn unknown_pattern(
        &mut self,
        pattern: PatternId,
        parts: &[PatternId],
        expected: Expected,
        matching: &mut Matching,
    ) {
        self.output.add_doubt();
        // It may be a constructor of a GADT, unless the type is unknown because of an error.
        let may_refine = self.definition.has_refinable_types()
            && self.may_hide_gadt(expected.ty)
            && self.output.problems().iter().all(|it| it.problem.is_beyond_doubt());
        self.definition.doubt_if(may_refine);
        let unknown = self.table.unknown();
        self.take_apart(pattern, unknown, expected);
        for &part in parts {
            self.opaque_subpattern(part, Role::Free.of(unknown), matching);
        }
    }
}
