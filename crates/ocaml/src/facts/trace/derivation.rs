//! The typing derivation of an item, read from the types that inference gave its expressions.

use rustc_hash::FxHashSet;
use surmise_base::trace::{Assumption, Derivation, Judgement, MAX_JUDGEMENTS};
use surmise_base::{Scope, SymbolKind};
use surmise_syntax::{TextRange, TextSize};

use crate::facts::spelling::{Speller, defs_in_order, standing_alone};
use crate::hir::{CallForm, DefId, ExprId, ExprKind, Parameter};
use crate::infer::EventKind;
use crate::solution::Solution;
use crate::types::Entity;

/// It is `None` if the item is too large, or has a type that is not known.
pub(super) fn derivation(solution: Solution<'_>) -> Option<Derivation> {
    let body = solution.body;
    let (_, first) = body.exprs.iter().next().filter(|_| body.exprs.len() <= MAX_JUDGEMENTS)?;
    let mut deriver = Deriver { solution, speller: Speller::new(solution) };
    deriver.speller.catch_up(first.range);
    let assumptions = defs_in_order(body).into_iter().filter_map(|it| deriver.assumption(it));
    let assumptions = assumptions.collect();
    let inner: FxHashSet<_> = body.exprs.iter().flat_map(|(expr, _)| body.parts(expr)).collect();
    let roots = body.exprs.iter().map(|(expr, _)| expr).filter(|it| !inner.contains(it));
    let roots = roots.map(|it| deriver.judgement(it)).collect::<Option<_>>()?;
    Some(Derivation { assumptions, roots })
}

struct Deriver<'a> {
    solution: Solution<'a>,
    speller: Speller<'a>,
}

impl Deriver<'_> {
    fn assumption(&mut self, id: DefId) -> Option<Assumption> {
        let Solution { body, inference, .. } = self.solution;
        let def = &body.defs[id];
        let scope = match def.scope {
            Scope::Local(range) => range,
            Scope::From(start) | Scope::Through(start, _) => {
                TextRange::new(start, TextSize::new(u32::MAX))
            }
            Scope::File | Scope::Member => return None,
        };
        let is_value = matches!(inference.notes.defs.get(id), Some(Entity::Local(_)));
        let ty = self.speller.def(id).filter(|_| is_value && def.kind != SymbolKind::Type)?;
        let general = inference.notes.events.iter().find_map(|it| match &it.kind {
            EventKind::Generalise { def, leftovers, .. } if *def == id => Some(&leftovers.general),
            _ => None,
        });
        // Within its own definition, a recursive name has one type.
        let general = general.filter(|it| !it.is_empty() && def.member.is_none());
        let quantifier = general.map(|all| {
            let names: Vec<_> = all.iter().map(|&it| self.speller.printer.text(it)).collect();
            format!("∀{}. ", names.join(" "))
        });
        let name = standing_alone(body.name_of(id));
        let text = format!("{name} : {}{}", quantifier.unwrap_or_default(), ty.text);
        Some(Assumption { text, scope })
    }

    fn judgement(&mut self, id: ExprId) -> Option<Judgement> {
        let Solution { body, inference, .. } = self.solution;
        let expr = &body.exprs[id];
        self.speller.enter(expr.range);
        let ty = self.speller.printer.known(*inference.notes.exprs.get(id)?)?.text;
        let mut parts = body.parts(id);
        let rule = match &expr.kind {
            // An operator is its own rule, as in a course's notes.
            ExprKind::Apply { form: CallForm::Operator, .. } => self.source(parts.remove(0)),
            ExprKind::Apply { form: CallForm::Index, .. } => {
                parts.remove(0);
                "Index".to_owned()
            }
            kind => rule(kind).to_owned(),
        };
        let mut judgement = Judgement::new(&self.source(id), expr.range, ty, &rule);
        judgement.premises =
            parts.into_iter().map(|it| self.judgement(it)).collect::<Option<_>>()?;
        Some(judgement)
    }

    /// An expression's code. The parameters of `let f x = e` are written as a `fun`.
    fn source(&self, id: ExprId) -> String {
        let Solution { db, item, body, .. } = self.solution;
        let ExprKind::Lambda { parameters, body: result } = &body.exprs[id].kind else {
            return item.source(db, body.exprs[id].range);
        };
        let parameters = parameters.iter().map(|it| match it {
            Parameter::Value { range, .. } => item.source(db, *range),
            Parameter::Type(def) => format!("(type {})", body.name_of(*def)),
        });
        format!("fun {} -> {}", parameters.collect::<Vec<_>>().join(" "), self.source(*result))
    }
}

/// The usual name of the rule that types an expression.
fn rule(kind: &ExprKind) -> &'static str {
    match kind {
        ExprKind::Literal(_) => "Const",
        ExprKind::Variable(..) => "Var",
        ExprKind::Apply { .. } => "App",
        ExprKind::Lambda { .. } | ExprKind::Cases(_) => "Fun",
        ExprKind::Let(bindings, _) if bindings.is_recursive => "LetRec",
        ExprKind::Let(..) | ExprKind::LetOperator(..) | ExprKind::Scoped(..) => "Let",
        ExprKind::If(..) => "If",
        ExprKind::Match(..) => "Match",
        ExprKind::Try(..) => "Try",
        ExprKind::Tuple(_) => "Tuple",
        ExprKind::Cons(..) => "Cons",
        ExprKind::List(..) => "List",
        ExprKind::Array(_) => "Array",
        ExprKind::Construct(..) | ExprKind::Tagged(..) => "Constr",
        ExprKind::Record { .. } => "Record",
        ExprKind::Field(..) => "Field",
        ExprKind::SetField(..) | ExprKind::SetVariable(..) => "Assign",
        ExprKind::Sequence(_) => "Seq",
        ExprKind::While(..) | ExprKind::For { .. } => "Loop",
        ExprKind::Annotated(..) => "Annot",
        ExprKind::Coerced { .. } => "Coerce",
        ExprKind::Assert(_) => "Assert",
        ExprKind::Lazy(_) => "Lazy",
        ExprKind::MethodCall(..) => "Method",
        _ => "",
    }
}
