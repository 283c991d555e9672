//! The features of a suspect: what it is, how it stands to the conflict, and how its own type
//! clashes.

use la_arena::ArenaMap;
use rustc_hash::FxHashSet;
use surmise_base::{Scope, SymbolKind};
use surmise_syntax::TextRange;
use surmise_unify::Equation;

use super::{Trait, bucket, clash, head, kind, role};
use crate::blame::round::Round;
use crate::blame::suspects::{Suspect, conflicts_in, size};
use crate::hir::{ExprId, ExprKind, body_of};
use crate::solution::Solution;
use crate::types::{Cause, Site};

/// The traits that also make a feature together, since the meaning of one depends on the other.
const PAIRS: [(&str, &str); 26] = [
    ("kind", "tail"),
    ("tail", "relation"),
    ("later", "earlier"),
    ("role", "shown-role"),
    ("role", "clash"),
    ("names", "relation"),
    ("kind", "clash"),
    ("kind", "type"),
    ("kind", "suspects"),
    ("kind", "rivals"),
    ("calls", "relation"),
    ("calls", "direct"),
    ("given-to", "position"),
    ("parent", "grandparent"),
    ("kind", "relation"),
    ("kind", "parent"),
    ("kind", "left"),
    ("kind", "sound"),
    ("kind", "role"),
    ("kind", "direct"),
    ("kind", "shown-clash"),
    ("kind", "unused"),
    ("parent", "position"),
    ("relation", "shown-role"),
    ("relation", "shown-clash"),
    ("relation", "shown-kind"),
];

/// What the features of all the suspects of one conflict are computed from.
pub(in crate::blame) struct Case<'a> {
    solution: Solution<'a>,
    equation: &'a Equation<Cause>,
    suspects: &'a [Suspect],
    /// How many conflicts the definition has.
    total: usize,
    parents: ArenaMap<ExprId, Parent>,
    /// The scopes of the local names that are never used.
    unused: Vec<TextRange>,
}

/// Where an expression stands in the one around it.
#[derive(Clone, Copy)]
struct Parent {
    expr: ExprId,
    /// The index among the parent's parts.
    position: usize,
}

/// The features of each of the round's suspects.
pub(in crate::blame) fn of_all(round: &Round<'_>) -> Vec<Vec<String>> {
    if round.suspects.is_empty() {
        return Vec::new();
    }
    let case = Case::of(round);
    round.suspects.iter().map(|suspect| case.features(suspect)).collect()
}

impl<'a> Case<'a> {
    pub(in crate::blame) fn of(round: &'a Round<'_>) -> Case<'a> {
        let Round { solution, conflict, ref suspects } = *round;
        let Solution { body, inference, .. } = solution;
        let mut parents = ArenaMap::default();
        for (expr, _) in body.exprs.iter() {
            parents.extend(
                body.parts(expr)
                    .into_iter()
                    .enumerate()
                    .map(|(position, part)| (part, Parent { expr, position })),
            );
        }
        let used: FxHashSet<_> = inference.notes.uses.iter().map(|it| it.word.name).collect();
        let unused = body.defs.values().filter_map(|def| match def.scope {
            Scope::Local(scope) if def.member.is_none() && !used.contains(&def.word.name) => {
                Some(scope)
            }
            _ => None,
        });
        let equation = solution.equation_of(conflict);
        let total = conflicts_in(inference, conflict.definition).count();
        Case { solution, equation, suspects, total, parents, unused: unused.collect() }
    }

    /// The traits of the expression that has this range, as a fix that changes it has them too.
    pub(super) fn surroundings(&self, range: TextRange) -> Vec<Trait> {
        const SHARED: [&str; 7] = ["parent", "size", "calls", "given-to", "names", "uses", "tail"];
        let expr = self.solution.body.exprs.iter().find(|(_, it)| it.range == range);
        let mut traits = expr.map(|(id, _)| self.of_expression(id)).unwrap_or_default();
        traits.retain(|(name, _)| SHARED.contains(name));
        traits
    }

    fn features(&self, suspect: &Suspect) -> Vec<String> {
        let traits =
            [self.of_expression(suspect.expr), self.of_conflict(suspect), of_own_conflict(suspect)]
                .concat();
        let value = |name| traits.iter().find(|&&(own, _)| own == name).map(|(_, value)| value);
        let pairs =
            PAIRS.iter().filter_map(|&(a, b)| Some(format!("{a}={} {b}={}", value(a)?, value(b)?)));
        let singles = traits.iter().map(|(name, value)| format!("{name}={value}"));
        singles.chain(pairs).collect()
    }

    fn range(&self, expr: ExprId) -> TextRange {
        self.solution.body.exprs[expr].range
    }

    fn parent(&self, expr: ExprId) -> Option<ExprId> {
        self.parents.get(expr).map(|it| it.expr)
    }

    /// The traits of the expression itself, whatever the conflict.
    fn of_expression(&self, expr: ExprId) -> Vec<Trait> {
        let Solution { body, inference, .. } = self.solution;
        let unused = self.unused.iter().filter(|it| it.contains_range(self.range(expr))).count();
        let mut traits = vec![
            ("kind", kind(self.solution, expr).into()),
            ("parent", self.parent(expr).map_or("none", |it| kind(self.solution, it)).into()),
            ("position", self.parents.get(expr).map_or(0, |it| it.position.min(3)).to_string()),
            ("size", bucket(size(body, expr))),
            (
                "type",
                inference.notes.exprs.get(expr).map_or("any", |&it| head(inference, it)).into(),
            ),
            ("unused", unused.min(2).to_string()),
            ("tail", self.is_result(expr).to_string()),
        ];
        let grandparent = self.parent(expr).and_then(|it| self.parent(it));
        traits
            .push(("grandparent", grandparent.map_or("none", |it| kind(self.solution, it)).into()));
        traits.extend(self.library_callee(expr).map(|it| ("calls", it)));
        traits.extend(
            self.parent(expr).and_then(|it| self.library_callee(it)).map(|it| ("given-to", it)),
        );
        traits.extend(self.named(expr).map(|it| ("names", it.into())));
        if let Some(origin) = self.solution.use_at(expr).and_then(|it| it.declared()) {
            let uses = inference.notes.uses.iter().filter(|it| it.origin == Some(origin));
            traits.push(("uses", uses.take(3).count().to_string()));
        }
        traits
    }

    /// Whether the expression gives the result of a function, or the value of a definition.
    fn is_result(&self, expr: ExprId) -> bool {
        let Some(&Parent { expr: parent, position }) = self.parents.get(expr) else { return true };
        let body = self.solution.body;
        let is_last = position + 1 == body.parts(parent).len();
        match body.exprs[parent].kind {
            ExprKind::Lambda { .. } | ExprKind::Cases(_) => true,
            ExprKind::If(..) | ExprKind::Match(..) => position > 0 && self.is_result(parent),
            ExprKind::Try(..) | ExprKind::Annotated(..) => self.is_result(parent),
            ExprKind::Let(..) | ExprKind::Sequence(_) => is_last && self.is_result(parent),
            _ => false,
        }
    }

    /// The operator or function of the library that the expression applies.
    fn library_callee(&self, expr: ExprId) -> Option<String> {
        let ExprKind::Apply { callee, .. } = self.solution.body.exprs[expr].kind else {
            return None;
        };
        let used = self
            .solution
            .use_at(callee)
            .filter(|it| it.origin.is_some() && it.declared().is_none())?;
        Some(self.solution.body.text(used.word).to_string())
    }

    /// What kind of declaration the expression names or calls.
    fn named(&self, expr: ExprId) -> Option<&'static str> {
        let Solution { db, item, body, .. } = self.solution;
        let name =
            if let ExprKind::Apply { callee, .. } = body.exprs[expr].kind { callee } else { expr };
        let origin = self.solution.use_at(name)?.origin?;
        let own = origin.def_in(item, body).map(|it| &body.defs[it]);
        let def = own.or_else(|| origin.def(db).map(|(home, it)| &body_of(db, home).defs[it]))?;
        Some(match def.kind {
            SymbolKind::Function
                if own.is_some() && def.extent.contains_range(self.range(expr)) =>
            {
                "itself"
            }
            SymbolKind::Variable if def.extent == def.word.range => "pattern",
            kind => kind.name(),
        })
    }

    /// How the suspect stands to the conflict, as it first showed, and to the other suspects.
    fn of_conflict(&self, suspect: &Suspect) -> Vec<Trait> {
        let expr = suspect.expr;
        let range = self.range(suspect.expr);
        let site = self.equation.reason.site;
        let inner: Vec<_> = self
            .suspects
            .iter()
            .filter(|it| it.expr != expr && range.contains_range(self.range(it.expr)))
            .collect();
        let fewest = self.suspects.iter().map(|it| it.remaining).min().unwrap_or(0);
        let siblings = self.suspects.iter().filter(|it| self.parent(it.expr) == self.parent(expr));
        let as_good = inner.iter().filter(|it| it.remaining <= suspect.remaining);
        let children = inner.iter().filter(|it| self.parent(it.expr) == Some(expr));
        let shown_kind =
            if let Site::Expr(site) = site { kind(self.solution, site) } else { "pattern" };
        let later = self.suspects.iter().filter(|it| self.range(it.expr).start() >= range.end());
        let earlier = self.suspects.iter().filter(|it| self.range(it.expr).end() <= range.start());
        vec![
            ("later", bucket(later.count())),
            ("earlier", bucket(earlier.count())),
            ("relation", self.relation(expr).into()),
            ("inner", bucket(inner.len())),
            ("suspects", bucket(self.suspects.len() / 2)),
            ("rivals", siblings.take(3).count().to_string()),
            ("inner-as-good", bucket(as_good.count())),
            ("direct", children.take(3).count().to_string()),
            ("left", (suspect.remaining - fewest).min(2).to_string()),
            ("removed", (self.total - suspect.remaining).min(3).to_string()),
            ("sound", suspect.apart.is_some().to_string()),
            ("shown-role", role(self.equation.reason.role).into()),
            ("shown-clash", clash(self.solution.inference, self.equation)),
            ("shown-kind", shown_kind.into()),
        ]
    }

    /// The word for where the expression stands from the site of the conflict.
    fn relation(&self, expr: ExprId) -> &'static str {
        let site = self.equation.reason.site;
        let range = self.range(expr);
        let shown = site.range(self.solution.body).unwrap_or_default();
        let shown_parent = if let Site::Expr(site) = site { self.parent(site) } else { None };
        match self.parent(expr) {
            _ if site == Site::Expr(expr) => "same",
            _ if shown_parent == Some(expr) => "parent",
            Some(parent) if shown_parent == Some(parent) => "sibling",
            _ if range.contains_range(shown) => "ancestor",
            Some(parent) if site == Site::Expr(parent) => "child",
            _ if shown.contains_range(range) => "descendant",
            _ if range.end() <= shown.start() => "before",
            _ => "after",
        }
    }
}

/// How the suspect's own type differs from the one that its surroundings need.
fn of_own_conflict(suspect: &Suspect) -> Vec<Trait> {
    let Some(apart) = &suspect.apart else { return Vec::new() };
    let own = apart.equation();
    let found = head(&apart.inference, own.left);
    let expected = head(&apart.inference, own.right);
    vec![
        ("role", role(own.reason.role).into()),
        ("found", found.into()),
        ("expected", expected.into()),
        ("clash", clash(&apart.inference, own)),
        ("same-head", (found == expected).to_string()),
    ]
}
