//! The functions that generated code calls for the types that it is given.

use surmise_syntax::TextRange;

use super::table::{Deriver, Reuse, is_built_in};
use crate::hir::lower::Lowering;
use crate::hir::{
    GeneratedCall, Namespace, RowKind, RowPart, TypeDeclaration, TypeExprId, TypeExprKind,
};

/// A written type that code is generated for.
#[derive(Clone, Copy)]
pub(crate) struct Ingredient {
    pub(crate) ty: TypeExprId,
    /// Whether nothing, such as an attribute, may change how it is treated.
    pub(crate) is_plain: bool,
}

/// What the code is generated for.
#[derive(Clone, Copy)]
pub(crate) enum Host<'h> {
    /// Declarations, and those of them that can be used inside them. It has its own functions for these.
    Declarations(&'h [TypeDeclaration]),
    Extension,
}

impl Lowering<'_> {
    /// Adds the calls that a deriver makes for a type.
    pub(crate) fn add_calls(
        &mut self,
        deriver: &Deriver,
        ingredient: Ingredient,
        host: Host<'_>,
        calls: &mut Vec<GeneratedCall>,
    ) {
        let group = if let Host::Declarations(group) = host { group } else { &[] };
        let mut pending = vec![ingredient];
        while let Some(Ingredient { ty, is_plain }) = pending.pop() {
            let plain = |&ty: &TypeExprId| Ingredient { ty, is_plain };
            let doubtful = |&ty: &TypeExprId| Ingredient { ty, is_plain: false };
            let (path, arguments) = match &self.body.types[ty].kind {
                TypeExprKind::Named(path, arguments) => (path, arguments),
                TypeExprKind::Tuple(parts) | TypeExprKind::LabelledTuple(_, parts) => {
                    pending.extend(parts.iter().rev().map(plain));
                    continue;
                }
                TypeExprKind::Alias(inner, _) | TypeExprKind::Polymorphic(_, inner) => {
                    pending.push(doubtful(inner));
                    continue;
                }
                // `Map.M(Key).t` calls a function of `Map`, and gives it those for the arguments.
                TypeExprKind::Applied(_, inner) => {
                    if let TypeExprKind::Named(_, arguments) = &self.body.types[*inner].kind {
                        pending.extend(arguments.iter().map(doubtful));
                    }
                    continue;
                }
                TypeExprKind::Row(row) if row.kind == RowKind::Variant => {
                    for part in row.parts.iter().rev() {
                        match part {
                            RowPart::Member { types, .. } => {
                                pending.extend(types.iter().map(plain))
                            }
                            RowPart::Included(included) => pending.push(doubtful(included)),
                        }
                    }
                    continue;
                }
                _ => continue,
            };
            let spelt = self.body.spell(path);
            let has_signature = matches!(host, Host::Extension) && arguments.is_empty();
            let is_own = path.modules.is_empty()
                && group.iter().any(|it| self.body.defs[it.def].word.name == path.last.name);
            if spelt != "sexp_opaque" {
                pending.extend(arguments.iter().rev().map(plain));
            }
            if is_own || is_built_in(deriver.by, &spelt) {
                continue;
            }
            let (name, place) = (self.body.text(path.last).clone(), path.last.range);
            for value in deriver.values.iter().filter(|it| it.reuse != Reuse::Never) {
                calls.push(GeneratedCall {
                    ty,
                    function: self.implied(Namespace::Value, value.name_for(&name), place),
                    by: deriver.by,
                    signature: has_signature
                        .then(|| self.sketched(value.ty, ty, TextRange::empty(place.end()))),
                    deriver: deriver.name,
                    is_certain: is_plain && value.reuse == Reuse::Always,
                });
            }
        }
    }
}
