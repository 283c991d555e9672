//! Rules for a name whose meaning a later definition or an `open` hides.

use surmise_base::Confidence::{Likely, Plausible};
use surmise_base::words::code;
use surmise_syntax::gap;

use crate::edit::changes::{Change, insert};
use crate::hir::{DefId, Expr, ExprId, ExprKind, Namespace, PatternKind, Word};
use crate::infer::Problem;
use crate::repairs::fault::{Fault, FaultKind};
use crate::repairs::generator::Generator;
use crate::repairs::shapes::Shape;
use crate::types::Origin;

const LATER_WINS: &str = "a name means its nearest definition, which hides the earlier ones";
const OPEN_HIDES: &str = "`open` hides the earlier meaning of each name that the module has";

/// Only so many names near the error are suspected.
const MAX_NAMES: usize = 3;

impl Generator<'_, '_> {
    /// Gives each suspected name the meanings that its present one hides.
    pub(super) fn hidden_values(&mut self, fault: &Fault<'_>) {
        let source = self.source;
        let is_called = |&expr: &ExprId| {
            let pieces = source.parent(expr).and_then(|it| source.call(it));
            pieces.is_some_and(|it| it[0].expr == Some(expr))
        };
        let names = fault.suspected.iter().copied().filter(|&it| source.name(it).is_some());
        for expr in names.filter(is_called).take(MAX_NAMES) {
            let Some(used) = self.scope.solution.use_at(expr) else { continue };
            let name = source.written(expr);
            let own = self.scope.def_of(used);
            let is_in_file = used.declared().and_then(Origin::item).is_some_and(|it| {
                it.file(self.subject.job.db) == self.subject.job.item.file(self.subject.job.db)
            });
            if let Some(hider) = own.filter(|&it| self.scope.shape_of(it) != Shape::Function) {
                self.rename_hider(hider, expr);
            }
            if own.is_none() && !is_in_file {
                self.rename_hidden(expr);
            }
            let opened = self.scope.opened_modules(source.range(expr).start());
            let is_from_open = !opened.is_empty() && own.is_none();
            let library = self.scope.is_standard(name).then(|| "Stdlib".to_owned());
            for module in opened.into_iter().filter(|_| is_from_open).chain(library) {
                self.aim_at(source.range(expr), 0);
                self.replace("qualify-hidden", 4, source.range(expr), &format!("{module}.{name}"))
                    .explaining(if is_in_file { LATER_WINS } else { OPEN_HIDES }, Plausible);
            }
        }
    }

    /// Renames a value that is no function, so that a call of its name reaches the function above.
    fn rename_hider(&mut self, hider: DefId, call: ExprId) {
        let source = self.source;
        let old = source.written(call);
        let new = format!("{old}_value");
        let is_call = |word: &Word| {
            let is_callee = |(id, it): (ExprId, &Expr)| {
                it.range == word.range && source.body.call_form_of(id).is_some()
            };
            source.body.exprs.iter().any(is_callee)
        };
        let others = self.scope.uses_of(hider).into_iter().filter(|it| !is_call(it));
        let place = source.body.defs[hider].word.range;
        let changes = others.map(|it| it.range).chain([place]).map(|it| (it, new.clone()));
        self.aim_at(place, 0);
        self.add(
            "rename-hider",
            3,
            format!("Rename this {} to {}", code(old), code(&new)),
            changes.collect::<Vec<_>>(),
        )
        .explaining(LATER_WINS, Likely);
    }

    /// Renames the author's own function, which a later `open` hides from this use.
    fn rename_hidden(&mut self, expr: ExprId) {
        let source = self.source;
        let body = source.body;
        let old = source.written(expr);
        let is_hidden = |&&def: &&DefId| {
            body.name_of(def) == old && body.defs[def].word.range.end() < source.range(expr).start()
        };
        let defs: Vec<_> =
            body.defs.iter().filter(|(_, it)| it.member.is_some()).map(|(id, _)| id).collect();
        let Some(&hidden) = defs.iter().rfind(is_hidden) else { return };
        let place = body.defs[hidden].word.range;
        let new = format!("my_{old}");
        let uses = self.scope.uses_of(hidden).into_iter().map(|it| it.range);
        let changes: Vec<_> =
            uses.chain([place, source.range(expr)]).map(|it| (it, new.clone())).collect();
        self.aim_at(source.range(expr), 0);
        self.add(
            "rename-hidden",
            3,
            format!("Rename your own {} to {}", code(old), code(&new)),
            changes,
        )
        .explaining(OPEN_HIDES, Plausible)
        .relating(place, format!("this {} is hidden", code(old)));
    }

    /// Annotates a variable whose type comes from a field or a constructor that several types have.
    pub(super) fn hidden_members(&mut self, fault: &Fault<'_>) {
        let source = self.source;
        let body = source.body;
        let problem = fault.problem(self.scope.solution);
        if matches!(fault.kind, FaultKind::Problem)
            && !matches!(problem, Some(Problem::NotAMember { .. }))
        {
            return;
        }
        // Each name of a field or a constructor, with the expression whose type it decides.
        let deciders = body.exprs.values().filter_map(|it| match &it.kind {
            ExprKind::Field(record, path) => Some((path, *record)),
            ExprKind::SetField(record, path, _) => Some((&**path, *record)),
            ExprKind::Match(value, arms) => match &body.patterns[arms.first()?.pattern].kind {
                PatternKind::Construct(path, _) => Some((path, *value)),
                PatternKind::Record(fields) => Some((&fields.first()?.0, *value)),
                _ => None,
            },
            _ => None,
        });
        let mut deciders: Vec<_> = deciders
            .filter(|(path, _)| {
                path.modules.is_empty() && path.last.range.start() <= fault.place.start()
            })
            .filter(|(path, _)| self.scope.owners(path.last).len() > 1)
            .collect();
        deciders.sort_by_key(|(path, _)| gap(path.last.range, fault.place));
        for (path, value) in deciders.into_iter().take(MAX_NAMES) {
            let Some(def) = self.scope.solution.use_at(value).and_then(|it| self.scope.def_of(it))
            else {
                continue;
            };
            let (noun, kind) = match Namespace::of(&body.names[path.last.name]) {
                Namespace::Field => ("field", "record type"),
                _ => ("constructor", "type"),
            };
            let rule = format!(
                "a {noun} belongs to the last {kind} that has one of its name, unless an annotation says otherwise"
            );
            let is_selection = gap(source.range(value), path.last.range) <= 1;
            let start = if is_selection { source.range(value) } else { path.last.range };
            self.aim_at(start.cover(path.last.range), 0);
            for owner in self.scope.owners(path.last).into_iter().skip(1) {
                let blanks = vec!["_".to_owned(); self.scope.declaration(owner).arity()];
                let ty = self.scope.applied(owner, &blanks);
                let title = format!("Annotate {} as {}", source.quote(value), code(&ty));
                self.add("annotate", 3, title, self.annotating(def, &ty)).explaining(&rule, Likely);
            }
        }
    }

    /// Rewrites the variable `x` where it is bound, as `(x : ty)`.
    fn annotating(&self, def: DefId, ty: &str) -> [Change; 2] {
        let name = self.source.body.defs[def].word.range;
        match self.source.enclosed(name) == name {
            true => [insert(name.start(), "("), insert(name.end(), format!(" : {ty})"))],
            false => [insert(name.start(), ""), insert(name.end(), format!(" : {ty}"))],
        }
    }
}
