//! The bottom-up derivation of an item: each expression after its operands, and each variable
//! after its value.

use rustc_hash::FxHashMap;
use surmise_base::words::{code, excerpt};

use super::View;
use crate::hir::{DeclId, DeclKind, ExprId, ExprKind};
use crate::infer::Ty;
use crate::syntax::Kind;

impl View<'_> {
    pub(crate) fn steps(&self) -> Vec<String> {
        let text = self.item.syntax::<Kind>(self.db).text();
        let mut steps = vec![format!("edition {}: types go from the inside out", self.rules.year)];
        let declarations = || self.body.declarations.iter();
        let waiting: FxHashMap<ExprId, DeclId> =
            declarations().filter_map(|(id, it)| Some((it.value?, id))).collect();
        let mut valueless = declarations().filter(|(_, it)| it.value.is_none()).peekable();
        for (id, expr) in self.body.exprs.iter() {
            while let Some((above, _)) =
                valueless.next_if(|(_, it)| it.range.end() <= expr.range.start())
            {
                steps.extend(self.declaration_step(above));
            }
            let source = excerpt(&text[expr.range]);
            let ty = self.inference.ty(id);
            match (&expr.kind, ty) {
                (ExprKind::Missing | ExprKind::Paren(_), _) | (_, Ty::Void) => {}
                (_, Ty::Error) => steps.push(format!("{source} has no type, because of an error")),
                (ExprKind::Name(_), Ty::Null) => steps.push(format!("{source} has no type yet")),
                _ => {
                    let why = match expr.kind {
                        ExprKind::Name(_) => "from its declaration".to_owned(),
                        ref kind if kind.is_literal() => "a literal".to_owned(),
                        _ => self.reason(id).clause.unwrap_or_default(),
                    };
                    steps.push(format!("{source} : {}  ({why})", ty.source(self.rules)));
                }
            }
            if let Some(to) = self.inference.promotions.get(id) {
                let verb = if ty.is_vague() { "takes the type" } else { "is promoted to" };
                steps.push(format!("{source} {verb} {}", to.source(self.rules)));
            }
            steps.extend(waiting.get(&id).and_then(|&it| self.declaration_step(it)));
        }
        steps.extend(valueless.filter_map(|(id, _)| self.declaration_step(id)));
        steps
    }

    fn declaration_step(&self, id: DeclId) -> Option<String> {
        let declaration = &self.body.declarations[id];
        let ty = self.type_of(id)?;
        let name = code(&declaration.name);
        let how = match declaration.kind {
            _ if *ty == Ty::Error => return Some(format!("{name} is left without a type")),
            _ if declaration.annotation.is_some() => "as declared",
            DeclKind::Iterator => "an element of its domain",
            _ => "inferred from its initial value",
        };
        Some(format!("{name} : {}  ({how})", ty.source(self.rules)))
    }
}
