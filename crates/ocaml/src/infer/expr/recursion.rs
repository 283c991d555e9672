//! What `let rec` allows besides functions.
//!
//! A value may hold itself, as in `let rec ones = 1 :: ones`, but it may not be computed from
//! itself. The rules are those of the manual's section on recursive definitions of values.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::hir::NameId;
use crate::hir::{
    Arm, Bindings, Body, DefId, DefinitionKind, ExprId, ExprKind, ModuleExpr, ModuleKind,
    Parameter, PatternId, PatternKind,
};
use crate::infer::inferrer::Inferrer;
use crate::infer::state::{Problem, RecursionRecord, Storage};

/// How many expressions are looked at for one value. Past that, it is accepted.
const BUDGET: usize = 200_000;

/// How an expression's value is needed, from least to most.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Need {
    /// Only when a function is called or a lazy value forced.
    Delayed,
    /// To be stored in a block.
    Stored,
    /// To be the value of the whole.
    Returned,
    /// To be called, matched or otherwise looked into.
    Inspected,
}

impl Need {
    /// How a part is needed, if the whole is needed so and needs the part as `inner`.
    fn through(self, inner: Need) -> Need {
        match (self, inner) {
            (Need::Delayed | Need::Inspected, _) | (Need::Stored, Need::Returned) => self,
            _ => inner,
        }
    }
}

impl Inferrer<'_> {
    /// Runs `check_values` on the values of a `let rec`, and reports any that would be needed before
    /// it exists.
    pub(super) fn with_recursion_checked<T>(
        &mut self,
        bindings: &Bindings,
        check_values: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let body = self.body;
        for binding in bindings.list.iter().filter(|it| body.variable(it.pattern).is_none()) {
            self.output.report(body.patterns[binding.pattern].range, Problem::RecursivePattern);
        }
        let values = bindings.list.iter().map(|it| it.value);
        let mut others = values.filter(|&it| !is_function(body, it)).peekable();
        if others.peek().is_none() {
            return check_values(self);
        }

        // A `let rec` around this one may be recording already.
        let outer = self.definition.replace_recursion(None);
        let is_nested = outer.is_some();
        self.definition.replace_recursion(Some(outer.unwrap_or_default()));
        let result = check_values(self);
        let record = self.definition.replace_recursion(None).unwrap_or_default();
        let defs: FxHashSet<_> =
            bindings.list.iter().filter_map(|it| body.variable(it.pattern)).collect();
        for value in others {
            let mut walk = Walk {
                body,
                record: &record,
                uses: FxHashMap::default(),
                modules: FxHashMap::default(),
                budget: BUDGET,
            };
            walk.expr(value, Need::Returned);
            self.table.spend(BUDGET - walk.budget);
            let allowed =
                walk.has_known_size(value, &mut FxHashMap::default()).then_some(Need::Stored);
            let premature =
                walk.uses.iter().filter(|(def, it)| defs.contains(def) && Some(it.need) > allowed);
            if let Some((&def, used)) = premature.min_by_key(|&(&def, _)| def) {
                let name = body.name_of(def).clone();
                self.output.report(body.exprs[used.expr].range, Problem::RecursiveValue(name));
            }
        }
        self.definition.replace_recursion(is_nested.then_some(record));
        result
    }
}

fn is_function(body: &Body, expr: ExprId) -> bool {
    match &body.exprs[expr].kind {
        ExprKind::Lambda { parameters, .. } => {
            parameters.iter().any(|it| matches!(it, Parameter::Value { .. }))
        }
        kind => matches!(kind, ExprKind::Cases(_)),
    }
}

/// The use of a variable that needs it most.
#[derive(Clone, Copy)]
struct Use {
    need: Need,
    expr: ExprId,
}

/// A walk over one value, which finds how it needs each local variable.
struct Walk<'w> {
    body: &'w Body,
    record: &'w RecursionRecord,
    uses: FxHashMap<DefId, Use>,
    /// How each module is needed whose values or exceptions the code names.
    modules: FxHashMap<NameId, Need>,
    budget: usize,
}

impl Walk<'_> {
    fn expr(&mut self, expr: ExprId, need: Need) {
        use ExprKind::*;
        let Some(left) = self.budget.checked_sub(1) else { return };
        self.budget = left;
        let body = self.body;
        self.note_module(expr, need);
        match &body.exprs[expr].kind {
            Variable(..) => {
                if let Some(&def) = self.record.variables.get(&expr)
                    && self.uses.get(&def).is_none_or(|it| it.need < need)
                {
                    self.uses.insert(def, Use { need, expr });
                }
            }
            Let(bindings, rest) => {
                self.expr(*rest, need);
                self.bindings(bindings, need);
            }
            Match(scrutinee, arms) => {
                self.arms(arms, need);
                let most = arms.iter().map(|it| self.need_of(it.pattern)).max();
                self.expr(*scrutinee, need.through(most.unwrap_or(Need::Stored)));
            }
            Scoped(definition, rest) => {
                self.expr(*rest, need);
                self.definition(&definition.kind, need);
            }
            Pack(module) => self.module(module, need),
            _ => {
                let parts = body.parts(expr);
                for (index, &part) in parts.iter().enumerate() {
                    let own = match self.record.applied.contains(&part) {
                        true => Need::Inspected,
                        false => self.need_of_part(expr, index, index + 1 == parts.len()),
                    };
                    self.expr(part, need.through(own));
                }
            }
        }
    }

    /// Records that a value or an exception is taken from a module, which looks into that module.
    fn note_module(&mut self, expr: ExprId, need: Need) {
        let path = match &self.body.exprs[expr].kind {
            ExprKind::Variable(path, _) => path,
            ExprKind::Construct(path, _)
                if self.record.storage.get(&expr) == Some(&Storage::Extension) =>
            {
                path
            }
            _ => return,
        };
        if let Some(module) = path.modules.first() {
            let known = self.modules.entry(module.name).or_insert(Need::Delayed);
            *known = need.through(Need::Inspected).max(*known);
        }
    }

    /// How an expression that binds no variable needs the part at `index`.
    fn need_of_part(&self, expr: ExprId, index: usize, is_last: bool) -> Need {
        use ExprKind::*;
        match (&self.body.exprs[expr].kind, self.record.storage.get(&expr)) {
            _ if is_function(self.body, expr) => Need::Delayed,
            (Record { base: Some(_), .. } | If(..) | While(..), _) if index == 0 => Need::Inspected,
            (_, Some(Storage::Unboxed)) => Need::Returned,
            (_, Some(Storage::Floats)) => Need::Inspected,
            (_, Some(Storage::Closure)) => Need::Stored,
            // The compiler makes no suspension for a name.
            (&Lazy(inner), _) if matches!(self.body.exprs[inner].kind, Variable(..)) => {
                Need::Returned
            }
            (Lazy(_) | Unsupported(_), _) => Need::Delayed,
            (LetOperator(..), _) if is_last => Need::Delayed,
            (Construct(..) | Tagged(..) | Cons(..) | List(..) | Array(_) | Tuple(_), _) => {
                Need::Stored
            }
            (LabelledTuple(_) | Record { .. } | While(..), _) => Need::Stored,
            (Apply { callee, .. }, _) if self.is_ref(*callee) => Need::Stored,
            (Sequence(_), _) if !is_last => Need::Stored,
            (For { .. }, _) if is_last => Need::Stored,
            (
                Sequence(_) | Annotated(..) | Coerced { .. } | If(..) | Try(..) | Lambda { .. },
                _,
            ) => Need::Returned,
            _ => Need::Inspected,
        }
    }

    fn arms(&mut self, arms: &[Arm], need: Need) {
        for arm in arms {
            arm.guard.into_iter().for_each(|it| self.expr(it, need.through(Need::Inspected)));
            self.expr(arm.body, need);
        }
    }

    /// Walks the values of a `let`, once the code that uses its variables has been walked.
    fn bindings(&mut self, bindings: &Bindings, need: Need) {
        let mut walked = vec![None; bindings.list.len()];
        // Under `rec`, one value may turn out to need another that has been walked.
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) && self.budget > 0 {
            for (binding, walked) in bindings.list.iter().zip(&mut walked) {
                let own = need.through(self.need_of(binding.pattern));
                if walked.replace(own) != Some(own) {
                    self.expr(binding.value, own);
                    has_changed = bindings.is_recursive;
                }
            }
        }
    }

    /// How the value that a pattern matches is needed, by the pattern and by the uses of its variables.
    fn need_of(&self, pattern: PatternId) -> Need {
        let of_variable =
            |def| self.uses.get(def).map_or(Need::Stored, |it| it.need.max(Need::Stored));
        let of_parts =
            || self.body.subpatterns(pattern).into_iter().map(|it| self.need_of(it)).max();
        match &self.body.patterns[pattern].kind {
            PatternKind::Variable(def) => of_variable(def),
            PatternKind::Alias(inner, def) => self.need_of(*inner).max(of_variable(def)),
            PatternKind::Annotated(..) | PatternKind::Alternatives(_) | PatternKind::Opened(..) => {
                of_parts().unwrap_or(Need::Stored)
            }
            PatternKind::Wildcard
            | PatternKind::Missing
            | PatternKind::Unsupported(_)
            | PatternKind::Module(_)
            | PatternKind::Exception(_)
            | PatternKind::Effect(_) => Need::Stored,
            _ => Need::Inspected,
        }
    }

    fn definition(&mut self, kind: &DefinitionKind, need: Need) {
        match kind {
            DefinitionKind::Let(bindings) => self.bindings(bindings, need),
            DefinitionKind::Expression(_, expr) => self.expr(*expr, need.through(Need::Stored)),
            DefinitionKind::Module(def, module) => {
                let used = self.modules.get(&self.body.defs[*def].word.name).copied();
                self.module(module, need.through(Need::Stored).max(used.unwrap_or(Need::Delayed)));
            }
            DefinitionKind::Open(module) | DefinitionKind::Include(module) => {
                self.module(module, need.through(Need::Stored));
            }
            _ => {}
        }
    }

    fn module(&mut self, module: &ModuleExpr, need: Need) {
        match &module.kind {
            ModuleKind::Structure(all) => {
                all.iter().rev().for_each(|it| self.definition(&it.kind, need))
            }
            ModuleKind::Functor(_, parts) => self.module(&parts[1], need.through(Need::Delayed)),
            ModuleKind::Apply(parts) => {
                parts.iter().for_each(|it| self.module(it, need.through(Need::Inspected)))
            }
            ModuleKind::Sealed(parts) => self.module(&parts[0], need),
            ModuleKind::Unpack(value) => self.expr(*value, need),
            _ => {}
        }
    }

    /// Whether space for the value can be set aside before it is computed. The `locals` say that of the
    /// variables that the value itself has bound so far.
    fn has_known_size(&self, expr: ExprId, locals: &mut FxHashMap<DefId, bool>) -> bool {
        use ExprKind::*;
        match (&self.body.exprs[expr].kind, self.record.storage.get(&expr)) {
            (_, Some(Storage::Closure)) => true,
            (_, Some(Storage::Unboxed))
            | (Sequence(_) | Scoped(..) | Annotated(..) | Coerced { .. }, _) => {
                self.body.parts(expr).last().is_none_or(|&last| self.has_known_size(last, locals))
            }
            (Let(bindings, rest), _) => {
                for binding in &bindings.list {
                    if let Some(def) = self.body.variable(binding.pattern) {
                        let is_known = self.has_known_size(binding.value, locals);
                        locals.insert(def, is_known);
                    }
                }
                self.has_known_size(*rest, locals)
            }
            (Variable(..), _) => {
                self.record.variables.get(&expr).is_some_and(|it| locals.get(it) == Some(&true))
            }
            (Apply { callee, .. }, _) => self.is_ref(*callee),
            (Match(..) | If(..) | Try(..) | Field(..) | Assert(_) | LetOperator(..), _) => false,
            (MethodCall(..) | New(_) | Object(_) | Override(_), _) => false,
            _ => true,
        }
    }

    /// Whether the callee is `ref`, which only stores its argument.
    fn is_ref(&self, callee: ExprId) -> bool {
        matches!(&self.body.exprs[callee].kind, ExprKind::Variable(path, _) if self.body.text(path.last) == "ref")
            && !self.record.variables.contains_key(&callee)
    }
}
