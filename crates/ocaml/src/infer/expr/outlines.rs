//! The outline of a recursive value: as much of its type as its syntax shows.
//!
//! It is given to the name before the value is checked. So the body of `let rec f ~x y = ...` can
//! rely on the labels and annotations of `f` itself.

use surmise_unify::{Term, View};

use super::collections::labels_of;
use super::labels::is_optional;
use crate::hir::{ExprId, ExprKind, Parameter, PatternKind, TypeExprKind};
use crate::infer::inferrer::Inferrer;
use crate::types::Head;
use crate::types::predefined::OPTION;

impl Inferrer<'_> {
    /// Whether a parameter is a `(module M : S)` with no `with`, and one of the `others` names `M`.
    fn binds_module_for(&self, parameter: &Parameter, others: &[Parameter]) -> bool {
        let body = self.body;
        if let Parameter::Value { pattern, range, .. } = parameter
            && let PatternKind::Annotated(inner, ty) = body.patterns[*pattern].kind
            && let PatternKind::Module(Some(def)) = body.patterns[inner].kind
            && matches!(&body.types[ty].kind, TypeExprKind::Package(it) if it.constraints.is_empty())
            && let Some(Parameter::Value { range: last, .. }) = others.last()
        {
            let mut uses = body.module_uses.iter().map(|it| it.module);
            return uses.any(|it| {
                it.name == body.defs[def].word.name && range.cover(*last).contains_range(it.range)
            });
        }
        false
    }

    /// The outline of an expression; `None` if its syntax shows nothing of its type.
    pub(crate) fn outline(&mut self, expr: ExprId) -> Option<Term> {
        let or_fresh = |inferrer: &mut Self, expr| {
            inferrer.outline(expr).unwrap_or_else(|| inferrer.table.variable())
        };
        self.table.spend(1);
        if self.inputs.hole(expr).is_some() || self.table.is_exhausted() {
            return None;
        }
        match &self.body.exprs[expr].kind {
            ExprKind::Lambda { parameters, body } => {
                let is_abstract = |it: &Parameter| {
                    matches!(it, Parameter::Type(_)) || self.binds_module_for(it, parameters)
                };
                let (known, mut ty) = match parameters.iter().position(is_abstract) {
                    Some(first) => (&parameters[..first], self.table.variable()),
                    None => (&parameters[..], or_fresh(self, *body)),
                };
                for parameter in known.iter().rev() {
                    if let Parameter::Value { label, pattern, default, .. } = parameter {
                        let parameter = match self.body.patterns[*pattern].kind {
                            PatternKind::Annotated(_, ty) if self.is_polymorphic(ty) => {
                                self.quietly(|it| it.parameter_type(label.as_deref(), ty))
                            }
                            PatternKind::Annotated(_, ty) => {
                                let outline = self.outline_of_annotation(ty);
                                // Without a default, an optional parameter is annotated as an option.
                                match self.table.view(outline) {
                                    _ if !is_optional(label) || default.is_some() => outline,
                                    View::Apply(Head::Named(OPTION), &[inner]) => inner,
                                    _ => self.table.variable(),
                                }
                            }
                            _ => self.table.variable(),
                        };
                        ty = self.table.arrow(label.clone(), parameter, ty);
                    }
                }
                Some(ty)
            }
            ExprKind::Cases(arms) => {
                let parameter = self.table.variable();
                let result = or_fresh(self, arms.first()?.body);
                Some(self.table.arrow(None, parameter, result))
            }
            ExprKind::Match(_, arms) => self.outline(arms.first()?.body),
            ExprKind::Let(_, inner) | ExprKind::Try(inner, _) | ExprKind::If(_, inner, _) => {
                self.outline(*inner)
            }
            ExprKind::Sequence(parts) => self.outline(*parts.last()?),
            ExprKind::Tuple(parts) => {
                let parts: Vec<_> = parts.iter().map(|&it| or_fresh(self, it)).collect();
                Some(self.table.tuple(&parts))
            }
            ExprKind::LabelledTuple(components) => {
                let parts: Vec<_> = components.iter().map(|it| or_fresh(self, it.value)).collect();
                Some(self.table.apply(Head::tuple(labels_of(components)), &parts))
            }
            ExprKind::Annotated(_, annotation) | ExprKind::Coerced { to: annotation, .. } => {
                Some(self.outline_of_annotation(*annotation))
            }
            _ => None,
        }
    }
}
