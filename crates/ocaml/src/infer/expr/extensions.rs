//! The syntax extensions whose meaning we know: `[%message]` and the like, the functions behind
//! `let%bind`, and the `|>` of `ppx_pipebang`.

use surmise_unify::{Term, View};

use super::labels::is_optional;
use crate::hir::{
    Argument, Binder, Expansion, ExpansionPart, ExprId, ExprKind, GeneratedCall, Preprocessors,
    Provision, Rewriter, TypeExprKind,
};
use crate::infer::inferrer::Inferrer;
use crate::infer::state::{Expansiveness, PreprocessorFault, Problem};
use crate::types::predefined::STRING;
use crate::types::{Entity, Expected, Head, Module, Peculiarity, Role};

impl<'a> Inferrer<'a> {
    pub(super) fn expansion(
        &mut self,
        expr: ExprId,
        expansion: &'a Expansion,
        expected: Expected,
    ) -> Expansiveness {
        let checkpoint = self.checkpoint();
        expansion.calls.iter().for_each(|it| self.follow_function(it));
        for &ExpansionPart { expr, must_be_string } in &expansion.parts {
            match must_be_string {
                true => _ = self.check_constant(expr, STRING, Role::Message),
                false => _ = self.infer(expr),
            }
        }
        self.check_calls(&expansion.calls);
        let found = self.annotation(expansion.ty);
        self.return_to(checkpoint);
        self.produce(expr, found, expected);
        Expansiveness::Nonexpansive
    }

    /// Ties a type in an extension to the function that is called for it, if that is a local one.
    /// The `a` of `[%sexp_of: a list]` only says to call `sexp_of_a`. It need not be a type, and then
    /// stands for whatever that function takes.
    fn follow_function(&mut self, call: &GeneratedCall) {
        let TypeExprKind::Named(path, arguments) = &self.body.types[call.ty].kind else { return };
        if !path.modules.is_empty() {
            return;
        }
        let Some(function) = self.find(None, call.function.name) else { return };
        let is_local = matches!(function.entity, Entity::Local(_));
        let is_type = match self.find(None, path.last.name).map(|it| it.entity) {
            // Only the converters leave the type out of their code.
            Some(Entity::Type(id))
                if matches!(call.by, Rewriter::SexpConv | Rewriter::YojsonConv) =>
            {
                !is_local && self.catalog().get(id).arity() == arguments.len()
            }
            other => other.is_some(),
        };
        if !is_type {
            let stand_in = if arguments.is_empty() {
                Entity::Local(self.table.variable())
            } else {
                Entity::Unknown
            };
            self.env.scope_mut().bind(path.last, stand_in, None);
        }
        let Some(signature) = call.signature.filter(|_| is_local || !is_type) else { return };
        let actual = match &function.entity {
            Entity::Local(ty) => self.table.instantiate(*ty),
            Entity::Value(scheme, _) => self.table.instantiate_scheme(scheme),
            _ => self.table.unknown(),
        };
        let wanted = self.quietly(|inferrer| inferrer.annotation(signature));
        self.table.equate(actual, wanted);
    }

    /// A function of `Let_syntax`. Its `~f` loses its label, so that it is called as a `let*` is.
    pub(super) fn binder(
        &mut self,
        expr: ExprId,
        binder: &Binder,
        expected: Expected,
    ) -> Expansiveness {
        let found = self.let_syntax(binder).and_then(|module| self.binder_type(binder, &module));
        let found = found.unwrap_or_else(|fault| {
            let range = self.body.exprs[expr].range;
            // Another preprocessor may give `let%bind` another meaning.
            if self.provision(Rewriter::Let) == Provision::Possible
                || self.structure.follows_deriving()
            {
                self.output.report(
                    range,
                    Problem::Unsupported("binders such as `let%bind` without a `Let_syntax`"),
                );
                self.definition.doubt();
            } else if self.provision(Rewriter::Let) == Provision::Listed
                && (binder.leads || matches!(fault, PreprocessorFault::NoBinder(_)))
            {
                self.output.report(range, fault);
            }
            self.table.unknown()
        });
        self.produce(expr, found, expected);
        Expansiveness::Nonexpansive
    }

    /// The `Let_syntax` in scope, or the `M.Let_syntax.Let_syntax` of `let%bind.M`.
    fn let_syntax(&mut self, binder: &Binder) -> Result<Module, PreprocessorFault> {
        let named = binder.module.as_ref().map(|path| match binder.leads {
            true => self.resolve(path).module(),
            false => self.quietly(|inferrer| inferrer.resolve(path).module()),
        });
        let mut inside = |module: Option<&Module>| {
            let found = self.find(module, binder.syntax.name)?;
            self.note_use(binder.syntax, &found);
            Some(found.module())
        };
        match inside(named.as_ref()) {
            // Before v0.15, the outer module had the functions.
            Some(outer) if named.is_some() => Ok(inside(Some(&outer)).unwrap_or(outer)),
            Some(module) => Ok(module),
            None => Err(PreprocessorFault::NoLetSyntax {
                module: binder.module.as_ref().map(|it| self.body.spell(it)),
            }),
        }
    }

    fn binder_type(&mut self, binder: &Binder, module: &Module) -> Result<Term, PreprocessorFault> {
        let name = self.body.text(binder.function);
        let found = self
            .find(Some(module), binder.function.name)
            .ok_or_else(|| PreprocessorFault::NoBinder(name.clone()))?;
        self.note_use(binder.function, &found);
        let Entity::Value(scheme, peculiarity) = &found.entity else {
            return Ok(self.table.unknown());
        };
        self.definition.presume_if(*peculiarity == Some(Peculiarity::Presumed));
        let mut rest = self.table.instantiate_scheme(scheme);
        let mut operands = Vec::new();
        let mut continuation = None;
        let count = if name == "both" { 2 } else { 1 };
        while operands.len() < count || binder.takes_continuation && continuation.is_none() {
            match self.table.expanded(rest) {
                View::Apply(Head::Arrow(label), &[parameter, result]) => {
                    match label {
                        Some(label) if label.name == "f" && binder.takes_continuation => {
                            continuation = Some(parameter)
                        }
                        None => operands.push(parameter),
                        _ if is_optional(label) => {}
                        _ => return Ok(self.table.unknown()),
                    }
                    rest = result;
                }
                View::Apply(..) if binder.takes_continuation && continuation.is_none() => {
                    return Err(PreprocessorFault::UnlabelledBinder(name.clone()));
                }
                _ => return Ok(self.table.unknown()),
            }
        }
        if operands.len() > count {
            return Ok(self.table.unknown());
        }
        Ok(operands
            .into_iter()
            .chain(continuation)
            .rfold(rest, |result, it| self.table.arrow(None, it, result)))
    }

    /// Checks `x |> Some` as `Some x`, if it is that and `ppx_pipebang` may run.
    #[inline(never)]
    pub(super) fn piped_constructor(
        &mut self,
        call: ExprId,
        arguments: &[Argument],
        expected: Expected,
    ) -> Option<Expansiveness> {
        let [value, function] = arguments else { return None };
        let may_run = matches!(self.inputs.prelude().preprocessors, Preprocessors::Some { .. })
            && self.provision(Rewriter::Pipebang) != Provision::Absent;
        match &self.body.exprs[function.value].kind {
            ExprKind::Construct(path, None) if may_run => {
                Some(self.construct(call, path, Some(value.value), expected))
            }
            ExprKind::Tagged(tag, None) if may_run => {
                Some(self.tagged(call, *tag, Some(value.value), expected))
            }
            _ => None,
        }
    }
}
