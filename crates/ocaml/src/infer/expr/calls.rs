//! Applying a function.
//!
//! The function's type is found first. `labels` pairs the arguments with its parameters, and each
//! argument is then checked against its own.

use surmise_unify::{Term, View};

use super::labels::{Pairing, PendingArguments, is_optional};
use super::variables::Instance;
use crate::hir::{Argument, DefinitionKind, ExprId, ExprKind, Pun};
use crate::infer::inferrer::Inferrer;
use crate::infer::state::{Discarder, Expansiveness, Members, Storage};
use crate::standard::Version;
use crate::types::{Expected, Head, Peculiarity, Site};

impl<'a> Inferrer<'a> {
    pub(super) fn call(
        &mut self,
        call: ExprId,
        mut callee: ExprId,
        arguments: &'a [Argument],
        expected: Expected,
    ) -> Expansiveness {
        let first_term = self.table.term_count();
        let Instance { ty: mut function, peculiarity } =
            match (&self.body.exprs[callee].kind, self.inputs.hole(callee)) {
                (ExprKind::Variable(path, _), None) => self.variable(callee, path),
                (ExprKind::Construct(path, Some(_)), None) => {
                    return self.curried_constructor(call, path, callee, arguments, expected);
                }
                _ => Instance::plain(self.infer(callee).ty),
            };
        if peculiarity == Some(Peculiarity::ReverseApply)
            && let Some(expansiveness) = self.piped_constructor(call, arguments, expected)
        {
            return expansiveness;
        }
        let mut pending = PendingArguments::of(arguments);
        // `x |> f` and `f @@ x` are typed as `f x`, so that the labels of `f` count.
        let function_operand = match (peculiarity, arguments) {
            (Some(Peculiarity::ReverseApply), [_, _]) => Some(1),
            (Some(Peculiarity::Apply), [_, _]) => Some(0),
            _ => None,
        };
        if let Some(index) = function_operand.filter(|&it| self.has_own_type(arguments[it].value)) {
            pending.remove_argument(index);
            callee = arguments[index].value;
            function = self.infer(callee).ty;
        }

        if self.output.keeps_notes() {
            self.note_labels(arguments, function);
        }
        let name = match &self.body.exprs[callee].kind {
            ExprKind::Variable(path, _) => Some(path.last),
            _ => None,
        };
        let is_cast = peculiarity == Some(Peculiarity::Identity);
        let fresh_from = name.filter(|_| !is_cast).map(|_| first_term);
        let mut pairing = Pairing::new(call, callee, function, fresh_from);
        self.pair_arguments(&mut pending, &mut pairing);
        // A call that leaves out the first parameter only makes a closure, and `raise` makes nothing.
        let is_computed = !pairing.omits_first && !self.only_passes_on(peculiarity, arguments);
        let mut expansiveness = Expansiveness::expansive_if(is_computed);
        for argument in &pairing.arguments {
            let Expected { ty, role } = argument.expected;
            expansiveness |= match self.as_polymorphic(ty) {
                None => self.check_argument(argument.value, argument.expected),
                Some(quantified) => self.check_polymorphic(argument.value, &quantified, role),
            };
        }
        if let (Some(word), [only]) = (name, &pairing.arguments[..])
            && self.body.text(word) == "ignore"
        {
            self.note_discard(only.value, only.expected.ty, Discarder::Ignore(word));
        }
        if !pairing.omitted.is_empty() {
            self.definition.record_for_recursion(|record| {
                record.storage.insert(call, Storage::Closure);
                let applied = pairing.arguments.iter().take(pairing.applied).map(|it| it.value);
                record.applied.extend(applied.chain((pairing.applied > 0).then_some(callee)));
            });
        }
        let mut found = pairing.rest;
        while let Some(parameter) = pairing.omitted.pop() {
            found = self.table.arrow(parameter.label, parameter.ty, found);
        }
        self.produce(call, found, expected);
        expansiveness
    }

    /// Whether the call of a primitive makes nothing of its own. From OCaml 5.5, that holds of
    /// `%identity` too.
    fn only_passes_on(&self, peculiarity: Option<Peculiarity>, arguments: &[Argument]) -> bool {
        let may_be_new =
            || self.inputs.prelude().version.is_none_or(|it| it >= Version::EXTERNAL_TYPES);
        match peculiarity {
            Some(Peculiarity::Identity) => arguments.len() == 1 && may_be_new(),
            _ => peculiarity == Some(Peculiarity::Raise),
        }
    }

    /// Notes where the labels of a function or a tuple could be written, for completion.
    #[cold]
    pub(super) fn note_labels(&mut self, arguments: &[Argument], function: Term) {
        for argument in arguments {
            let value = &self.body.exprs[argument.value];
            let is_pun = matches!(value.kind, ExprKind::Variable(_, Some(Pun::Label)));
            if let Some(range) = argument.label_range().or(is_pun.then_some(value.range)) {
                self.output.note_members(range, || Members::Labels(function));
            }
        }
    }

    /// Whether the expression's type owes nothing to what is expected of it.
    fn has_own_type(&self, expr: ExprId) -> bool {
        match &self.body.exprs[expr].kind {
            ExprKind::Sequence(parts) => parts.last().is_some_and(|&last| self.has_own_type(last)),
            ExprKind::Scoped(definition, body) => {
                matches!(definition.kind, DefinitionKind::Open(_)) && self.has_own_type(*body)
            }
            ExprKind::If(_, then, Some(otherwise)) => {
                self.has_own_type(*then) && self.has_own_type(*otherwise)
            }
            ExprKind::Variable(..)
            | ExprKind::Apply { .. }
            | ExprKind::Field(..)
            | ExprKind::Annotated(..)
            | ExprKind::Coerced { .. }
            | ExprKind::MethodCall(..)
            | ExprKind::New(_) => true,
            _ => false,
        }
    }

    /// Checks an expression that is passed on as an argument is. A function may then lose its
    /// leading optional parameters to fit, as `?x:int -> t -> u` does where `t -> u` is expected.
    pub(crate) fn check_argument(&mut self, expr: ExprId, expected: Expected) -> Expansiveness {
        let may_lose_parameters =
            matches!(self.table.expanded(expected.ty), View::Apply(Head::Arrow(None), _))
                && self.inputs.hole(expr).is_none()
                && self.has_own_type(expr);
        if !may_lose_parameters {
            return self.check(expr, expected);
        }
        let whole = self.infer(expr);
        let mut rest = whole.ty;
        let found = loop {
            match self.table.expanded(rest) {
                View::Apply(Head::Arrow(label), &[_, result]) if is_optional(label) => {
                    rest = result
                }
                View::Apply(Head::Arrow(None), _) | View::Variable(_) => break rest,
                _ => break whole.ty,
            }
        };
        self.require(Site::Expr(expr), found, expected);
        whole.expansiveness
    }
}
