//! Pairing the arguments of a call with the function's parameters, by their labels.
//!
//! The parameters are taken in order, and each gets the first argument that has its label. One that
//! gets none stays a parameter of the result, unless it is optional and a plain argument follows.

use std::sync::Arc;

use smallvec::SmallVec;
use surmise_base::{Name, nearest_name};
use surmise_unify::{Term, View};

use crate::hir::{Argument, ExprId, ExprKind, Label};
use crate::infer::inferrer::Inferrer;
use crate::infer::state::{Problem, Remark};
use crate::types::predefined::OPTION;
use crate::types::{BoundModule, Expected, Head, Role, Site, reach};

/// The arguments that have no parameter yet, the last first.
pub(super) struct PendingArguments<'a>(SmallVec<[Pending<'a>; 4]>);

#[derive(Clone, Copy)]
struct Pending<'a> {
    /// Its position in the call.
    index: u32,
    argument: &'a Argument,
}

impl<'a> PendingArguments<'a> {
    #[inline]
    pub(super) fn of(arguments: &'a [Argument]) -> PendingArguments<'a> {
        let mut pending = SmallVec::new();
        for (index, argument) in arguments.iter().enumerate().rev() {
            pending.push(Pending { index: index as u32, argument });
        }
        PendingArguments(pending)
    }

    /// Leaves out the argument at this position of the call.
    pub(super) fn remove_argument(&mut self, index: usize) {
        self.0.retain(|it| it.index as usize != index);
    }
}

/// What the pairing of one call has found so far.
pub(super) struct Pairing {
    call: ExprId,
    callee: ExprId,
    /// The type of the callee.
    function: Term,
    /// What is left of that type after the parameters so far.
    pub(super) rest: Term,
    /// The arguments that have a parameter, in the order of the parameters.
    pub(super) arguments: SmallVec<[PairedArgument; 4]>,
    /// The parameters that were passed over, and so remain in the result.
    pub(super) omitted: Vec<Parameter>,
    /// The optional parameters that were passed over for good.
    defaulted: Vec<Arc<Label>>,
    /// Whether the function's very first parameter is among the omitted.
    pub(super) omits_first: bool,
    /// The first of the terms that were made for this call, if the callee is a plain name.
    fresh_from: Option<usize>,
    /// How many of the arguments come before the first parameter that is omitted, if one is.
    pub(super) applied: usize,
}

/// An argument, and what its parameter expects.
pub(super) struct PairedArgument {
    pub(super) value: ExprId,
    pub(super) expected: Expected,
}

/// A parameter of a function's type.
pub(crate) struct Parameter {
    pub(crate) label: Option<Arc<Label>>,
    pub(crate) ty: Term,
}

/// A function's type, split at its first arrow.
struct Arrow {
    label: Option<Arc<Label>>,
    parameter: Term,
    result: Term,
}

/// The labels of all a function's parameters.
struct ParameterLabels {
    labels: Vec<Option<Arc<Label>>>,
    /// Whether its result is still a variable, so that it could have more.
    may_have_more: bool,
}

impl Pairing {
    #[inline]
    pub(super) fn new(
        call: ExprId,
        callee: ExprId,
        function: Term,
        fresh_from: Option<usize>,
    ) -> Pairing {
        Pairing {
            call,
            callee,
            function,
            rest: function,
            arguments: SmallVec::new(),
            omitted: Vec::new(),
            defaulted: Vec::new(),
            omits_first: false,
            fresh_from,
            applied: 0,
        }
    }

    #[inline]
    fn add(&mut self, Pending { index, argument }: Pending<'_>, ty: Term) {
        let expected = Role::Argument { call: self.call, index }.of(ty);
        self.arguments.push(PairedArgument { value: argument.value, expected });
    }
}

pub(super) fn is_optional(label: &Option<Arc<Label>>) -> bool {
    label.as_ref().is_some_and(|it| it.is_optional)
}

impl<'a> Inferrer<'a> {
    /// Gives every pending argument a parameter. It is never inlined, since the caller's frame is on
    /// the stack once for each operator of a long chain.
    #[inline(never)]
    pub(super) fn pair_arguments(
        &mut self,
        PendingArguments(pending): &mut PendingArguments<'a>,
        pairing: &mut Pairing,
    ) {
        let given = pending.len();
        let has_labels = pending.iter().any(|it| it.argument.label.is_some());
        let mut ignores_labels = None;
        while let Some(&next) = pending.last() {
            let Arrow { label, parameter, result } = match self.table.expanded(pairing.rest) {
                View::Apply(Head::Arrow(label), &[parameter, result]) => {
                    Arrow { label: label.clone(), parameter, result }
                }
                View::Unknown => Arrow {
                    label: next.argument.label.clone(),
                    parameter: pairing.rest,
                    result: pairing.rest,
                },
                view => {
                    let is_guess = has_labels && matches!(view, View::Variable(_));
                    let is_overapplied =
                        matches!(view, View::Apply(..)) && pairing.rest != pairing.function;
                    if let View::Variable(result) = view {
                        self.note_if_ignored(result, next.argument, pairing);
                    }
                    let (arrow, term) = self.arrow_for(next.argument);
                    if is_guess {
                        self.table.add_guessed_arrow(term);
                    }
                    let problem = if is_overapplied {
                        self.label_problem(next.argument, pairing)
                    } else {
                        None
                    };
                    self.require_arrow(arrow, term, next, problem, pairing)
                }
            };
            let bound = BoundModule::of(&self.table, parameter);
            // The usual case: a plain argument for a plain parameter, which needs no search.
            if label.is_none() && next.argument.label.is_none() && bound.is_none() {
                pending.pop();
                self.table.spend(1);
                pairing.add(next, parameter);
                pairing.rest = self.unless_exhausted(result);
                continue;
            }
            // A call that gives every required argument, and labels none, gives them in order.
            // Under `-nolabels`, any argument may leave its label out.
            let is_positional = label.as_ref().is_some_and(|it| !it.is_optional)
                && match self.inputs.prelude().ignores_labels {
                    true => next.argument.label.is_none(),
                    false => {
                        !has_labels
                            && *ignores_labels.get_or_insert_with(|| {
                                self.required_parameters(pairing.function) == Some(given)
                            })
                    }
                };
            let wanted = label.as_ref().filter(|_| !is_positional).map(|it| &it.name);
            if let Some(label) = label.clone().filter(|_| is_positional && ignores_labels.is_some())
            {
                self.output.remark(Remark::LabelOmitted { callee: pairing.callee, label });
            }
            let position = pending
                .iter()
                .rposition(|it| it.argument.label.as_ref().map(|it| &it.name) == wanted);
            self.table.spend(pending.len() - position.unwrap_or(0));
            let is_out_of_order = position.is_some_and(|it| it + 1 < pending.len());
            if is_out_of_order && self.table.is_guessed_arrow(pairing.rest) {
                self.report_at_label(next.argument, Problem::LabelOrder { callee: pairing.callee });
            }
            let found = position.map(|it| pending.remove(it));
            if let Some((bound, Pending { index, argument })) = bound.zip(found) {
                // The other parameters depend on this argument, so it cannot wait for them.
                let role = Role::Argument { call: pairing.call, index };
                pairing.rest = self.apply_to_module(&bound, result, argument.value, role);
                continue;
            }
            match found {
                Some(found) if is_optional(&label) && is_optional(&found.argument.label) => {
                    pairing.add(found, self.table.named(OPTION, &[parameter]));
                }
                Some(found) => {
                    if let Some(Label { name, is_optional: true }) = found.argument.label.as_deref()
                    {
                        let argument = found.argument.value;
                        self.output.remark(Remark::NotOptional { argument, label: name.clone() });
                    }
                    pairing.add(found, parameter);
                }
                None if is_optional(&label)
                    && pending.iter().any(|it| it.argument.label.is_none()) =>
                {
                    pairing.defaulted.extend(label);
                }
                None => {
                    pairing.omits_first |= pairing.rest == pairing.function;
                    if pairing.omitted.is_empty() {
                        pairing.applied = pairing.arguments.len();
                    }
                    pairing.omitted.push(Parameter { label, ty: parameter });
                }
            }
            pairing.rest = self.unless_exhausted(result);
        }
    }

    /// Records an argument that is given to a `result` which could be anything at all. The callee
    /// can only have such a type if it never returns.
    #[cold]
    fn note_if_ignored(&mut self, result: Term, argument: &Argument, pairing: &mut Pairing) {
        // Unless this one is ignored, the types that are guessed for later ones say nothing.
        let fresh_from = pairing.fresh_from.take();
        let is_fresh = fresh_from.is_some_and(|first| result.index() >= first);
        if !is_fresh || !self.output.keeps_record() || self.table.level_of(result) == 0 {
            return;
        }
        // The rest of the callee's type may decide it, as the format does for `printf`.
        let mut parameters = Vec::new();
        let mut rest = pairing.function;
        while let View::Apply(Head::Arrow(_), &[parameter, later]) = self.table.expanded(rest) {
            parameters.push(parameter);
            rest = later;
        }
        if !reach::variables(&mut self.table, &parameters).contains(&result) {
            pairing.fresh_from = fresh_from;
            let callee = pairing.callee;
            self.output.remark(Remark::IgnoredArgument { callee, argument: argument.value });
        }
    }

    /// Whether a function with this result may yet take an argument that has no label.
    pub(super) fn may_take_plain_argument(&mut self, result: Term) -> bool {
        let ParameterLabels { labels, may_have_more } = self.parameter_labels(result);
        may_have_more || labels.contains(&None)
    }

    /// A new function type that takes the argument, both split and as a term.
    fn arrow_for(&mut self, argument: &Argument) -> (Arrow, Term) {
        let parameter = self.table.variable();
        let result = self.table.variable();
        let term = self.table.arrow(argument.label.clone(), parameter, result);
        (Arrow { label: argument.label.clone(), parameter, result }, term)
    }

    /// Requires what is left of the callee's type to be the new arrow, unless a `problem` with the
    /// labels already says why it is not. If it is not, the result is unknown.
    fn require_arrow(
        &mut self,
        arrow: Arrow,
        term: Term,
        next: Pending<'_>,
        problem: Option<Problem>,
        pairing: &mut Pairing,
    ) -> Arrow {
        let expected = Role::Callee { call: pairing.call, index: next.index }.of(term);
        if let Some(problem) = problem {
            self.report_at_label(next.argument, problem);
        } else if self.require(Site::Expr(pairing.callee), pairing.rest, expected).is_unified() {
            return arrow;
        }
        pairing.omitted.clear();
        Arrow { result: self.table.unknown(), ..arrow }
    }

    fn report_at_label(&mut self, argument: &Argument, problem: Problem) {
        let value = self.body.exprs[argument.value].range;
        self.output.report(argument.label_range().unwrap_or(value), problem);
    }

    #[inline]
    fn unless_exhausted(&mut self, ty: Term) -> Term {
        if self.table.is_exhausted() { self.table.unknown() } else { ty }
    }

    /// Why a function has no parameter left for an argument, where labels are the cause.
    fn label_problem(&mut self, argument: &Argument, pairing: &Pairing) -> Option<Problem> {
        let callee = pairing.callee;
        let omitted = pairing.omitted.iter().filter_map(|it| it.label.as_ref());
        let Some(label) = &argument.label else {
            let labels: Vec<_> = omitted.cloned().collect();
            return (!labels.is_empty()).then_some(Problem::MissingLabels { callee, labels });
        };
        let known = self.parameter_labels(pairing.function).labels.into_iter().flatten().collect();
        // In `~x` the label is a variable too, which a new spelling would lose.
        let is_pun = matches!(self.body.exprs[argument.value].kind, ExprKind::Variable(_, Some(_)));
        let unused = omitted.chain(&pairing.defaulted).map(|it| it.name.as_str());
        let suggestion = nearest_name(&label.name, unused).filter(|_| !is_pun).map(Name::from);
        Some(Problem::UnknownLabel { callee, label: Arc::clone(label), known, suggestion })
    }

    fn parameter_labels(&mut self, mut function: Term) -> ParameterLabels {
        let mut labels = Vec::new();
        loop {
            match self.table.expanded(function) {
                View::Apply(Head::Arrow(label), &[_, result]) => {
                    labels.push(label.clone());
                    function = result;
                }
                view => {
                    return ParameterLabels {
                        labels,
                        may_have_more: matches!(view, View::Variable(_) | View::Unknown),
                    };
                }
            }
        }
    }

    /// How many parameters of the function are not optional, if that is known.
    fn required_parameters(&mut self, function: Term) -> Option<usize> {
        let ParameterLabels { labels, may_have_more } = self.parameter_labels(function);
        (!may_have_more).then(|| labels.iter().filter(|it| !is_optional(it)).count())
    }
}
