//! `(e :> t)`, and subtyping.

use rustc_hash::FxHashSet;
use surmise_unify::{Term, View};

use super::{Expected, Inferrer, Requirement, Role, Site};
use crate::hir::{ExprId, RowKind, TypeExprId};
use crate::types::{Expansions, Head, Module, Presence, Row, TypeId, Variance, reach};

/// Rows nested deeper than this in the target must match exactly, unless both types are known.
const ENLARGED_ROWS: usize = 2;
/// A bound on recursion over the target.
const MAX_DEPTH: usize = 64;

/// Two parts, of which the first had to be a subtype of the second.
type Pair = [Term; 2];

#[derive(Clone, Copy)]
struct Position {
    /// Whether the source's part must be below the target's here, and not above it.
    is_positive: bool,
    rows_left: usize,
    depth: usize,
}

impl Inferrer<'_> {
    pub(super) fn coerced(
        &mut self,
        expr: ExprId,
        inner: ExprId,
        from: Option<TypeExprId>,
        to: TypeExprId,
        expected: Expected,
    ) -> bool {
        let (source, is_value) = match from {
            Some(from) => {
                let source = self.annotation(from);
                (source, self.check_argument(inner, Role::Annotation(from).of(source)))
            }
            None => self.infer(inner),
        };
        let target = self.annotation(to);
        let is_own_class = matches!(self.solver.view(target), View::Apply(Head::Named(id), _) if self.classes.iter().any(|it| it.id == *id));
        if is_own_class {
            // Its methods are not all known yet.
        } else if from.is_some() || reach::variables(&mut self.solver, &[source, target]).is_empty()
        {
            if let Err(parts) = self.subtype([source, target]) {
                self.report(
                    self.body.exprs[inner].range,
                    Requirement::NotASubtype { types: [source, target], parts },
                );
            }
        } else {
            let start = Position { is_positive: true, rows_left: ENLARGED_ROWS, depth: 0 };
            let enlarged = self.enlarged(target, start, &mut Vec::new()).unwrap_or(target);
            self.require(Site::Expr(inner), source, Role::Coercion(to).of(enlarged));
        }
        self.produce(expr, target, expected);
        is_value
    }

    pub(super) fn is_subtype(&mut self, source: Term, target: Term) -> bool {
        self.subtype([source, target]).is_ok()
    }

    fn subtype(&mut self, types: Pair) -> Result<(), Pair> {
        let mut expansions = Expansions::default();
        let mut seen = FxHashSet::default();
        let mut pending = vec![types];
        while let Some(written) = pending.pop().filter(|_| !self.solver.is_exhausted()) {
            self.solver.spend(1);
            let pair = written.map(|it| self.expand_once_each(it, &mut expansions));
            if pair[0] == pair[1] || !seen.insert(pair) {
                continue;
            }
            match self.subtype_parts(pair)? {
                Some(parts) => pending.extend(parts.into_iter().rev()),
                None if self.link(written[0], written[1]) => {}
                None => return Err(written),
            }
        }
        Ok(())
    }

    fn expand_once_each(&mut self, mut term: Term, expansions: &mut Expansions) -> Term {
        let (solver, catalog) = self.solver_and_catalog();
        while !solver.is_exhausted()
            && let Some(expansion) = expansions.of(catalog, solver, term)
        {
            solver.spend(1);
            term = expansion;
        }
        self.expand(term)
    }

    /// What it takes for the first to be below the second; `None` if they have to be equal.
    fn subtype_parts(&mut self, [source, target]: Pair) -> Result<Option<Vec<Pair>>, Pair> {
        if let (Some(source), Some(target)) =
            (Row::of(&self.solver, source), Row::of(&self.solver, target))
        {
            return match (source.kind, target.kind) {
                (RowKind::Variant, RowKind::Variant) => self.subvariant(&source, &target),
                (RowKind::Object, RowKind::Object) => self.subobject(&source, &target),
                _ => Ok(None),
            };
        }
        let (View::Apply(f, xs), View::Apply(g, ys)) =
            (self.solver.view(source), self.solver.view(target))
        else {
            return Ok(None);
        };
        let (head, xs, ys) = (f.clone(), xs.to_vec(), ys.to_vec());
        match (f, g) {
            (Head::Package(_), Head::Package(_)) => Ok(self.subpackage(source, target)),
            (&Head::Named(a), &Head::Named(b)) if self.catalog().are_same(a, b) => {
                Ok(Some(self.varying_parts(&head, xs, ys)))
            }
            (&Head::Named(id), _) => {
                let declaration = self.declaration(id);
                let above = declaration
                    .supertype
                    .as_ref()
                    .and_then(|it| self.apply_scheme(&declaration, it, &xs));
                Ok(above.map(|it| vec![[it, target]]))
            }
            (Head::Arrow(_) | Head::Tuple, _) if f == g && xs.len() == ys.len() => {
                Ok(Some(self.varying_parts(&head, xs, ys)))
            }
            _ => Ok(None),
        }
    }

    fn varying_parts(&self, head: &Head, sources: Vec<Term>, targets: Vec<Term>) -> Vec<Pair> {
        let mut parts = Vec::new();
        for (index, (source, target)) in sources.into_iter().zip(targets).enumerate() {
            let Variance { is_positive, is_negative, .. } = self.catalog().variance(head, index);
            parts.extend(is_positive.then_some([source, target]));
            parts.extend(is_negative.then_some([target, source]));
        }
        parts
    }

    fn subvariant(&mut self, source: &Row, target: &Row) -> Result<Option<Vec<Pair>>, Pair> {
        let mut parts = Vec::new();
        for tag in source.members.iter().filter(|_| source.is_closed) {
            match target.get(tag.name()) {
                Some(own) if own.link.is_some() => return Ok(None),
                Some(own) if own.is_constant() == tag.is_constant() => {
                    parts.extend(tag.types.iter().zip(&own.types).map(|(&a, &b)| [a, b]));
                }
                Some(own) => return Err([tag.term, own.term]),
                None if tag.link.is_some() || !target.is_exact() => return Ok(None),
                None => return Err([tag.term, tag.absent(&mut self.solver)]),
            }
        }
        Ok(source.is_closed.then_some(parts))
    }

    fn subobject(&mut self, source: &Row, target: &Row) -> Result<Option<Vec<Pair>>, Pair> {
        let can_grow = |row: &Row| !row.is_closed && self.is_unsolved(row.rest);
        if can_grow(target) {
            return Ok(None);
        }
        let source_can_grow = can_grow(source);
        let mut parts = Vec::new();
        let mut gained = Vec::new();
        for method in &target.members {
            match (source.get(method.name()), &method.types[..]) {
                (Some(own), [ty, bound @ ..]) if own.types.len() == method.types.len() => {
                    parts.push([
                        reach::method_type(&mut self.solver, own, |_, index| bound[index]),
                        *ty,
                    ]);
                }
                // A polymorphic method can serve as any of its instances.
                (Some(own), [ty]) => parts
                    .push([reach::method_type(&mut self.solver, own, |it, _| it.variable()), *ty]),
                (Some(own), _) => return Err([own.term, method.term]),
                (None, _) if source_can_grow => gained.push(method.clone()),
                (None, _) => return Err([method.absent(&mut self.solver), method.term]),
            }
        }
        if !gained.is_empty() {
            let extension =
                Row::open(&mut self.solver, RowKind::Object, gained).build(&mut self.solver);
            self.link(source.rest, extension);
        }
        Ok(Some(parts))
    }

    /// A module type can forget members, and the types that it gives.
    fn subpackage(&mut self, source: Term, target: Term) -> Option<Vec<Pair>> {
        let read = |term| match self.solver.view(term) {
            View::Apply(Head::Package(paths), [companion, types @ ..]) => {
                Some((*companion, paths.iter().cloned().zip(types.to_vec()).collect::<Vec<_>>()))
            }
            _ => None,
        };
        let ((own, given), (other, wanted)) = (read(source)?, read(target)?);
        if let [Module::Structure(own), Module::Structure(other)] =
            [own, other].map(|it| self.signature_of_package(it))
            && !own.may_include(&other)
        {
            return None;
        }
        let shared = wanted
            .iter()
            .filter_map(|(path, ty)| Some((given.iter().find(|it| it.0 == *path)?.1, *ty)));
        Some(shared.flat_map(|(own, ty)| [[own, ty], [ty, own]]).collect())
    }

    /// A type that the subtypes of `ty` are instances of; `None` if that is `ty` itself. `inside`
    /// has the abbreviations around it, each with what its recursive uses become.
    fn enlarged(
        &mut self,
        ty: Term,
        outer: Position,
        inside: &mut Vec<(TypeId, Option<Term>)>,
    ) -> Option<Term> {
        self.solver.spend(1);
        let position = Position { depth: outer.depth + 1, ..outer };
        let View::Apply(head, arguments) = self.solver.view(ty) else { return None };
        let (head, arguments) = (head.clone(), arguments.to_vec());
        match head {
            _ if position.depth > MAX_DEPTH || self.solver.is_exhausted() => None,
            Head::Named(id) if id.is_abbreviation => match inside.iter().find(|it| it.0 == id) {
                Some(&(_, own)) => own.filter(|_| position.is_positive),
                None => self.enlarged_abbreviation(ty, id, position, inside),
            },
            Head::Row(_) => self.enlarged_row(Row::of(&self.solver, ty)?, position, inside),
            Head::Arrow(_) | Head::Tuple | Head::Named(_) => {
                let mut parts = arguments.clone();
                for (index, part) in parts.iter_mut().enumerate() {
                    let variance = self.catalog().variance(&head, index);
                    let position = Position {
                        is_positive: position.is_positive == variance.is_positive,
                        ..position
                    };
                    *part = match (variance.is_positive, variance.is_negative) {
                        (true, true) => *part,
                        (false, false) => self.solver.variable(),
                        _ => self.enlarged(*part, position, inside).unwrap_or(*part),
                    };
                }
                (parts != arguments).then(|| self.solver.apply(head, &parts))
            }
            _ => None,
        }
    }

    fn enlarged_abbreviation(
        &mut self,
        ty: Term,
        id: TypeId,
        position: Position,
        inside: &mut Vec<(TypeId, Option<Term>)>,
    ) -> Option<Term> {
        let expansion = self.expand(ty);
        let row = Row::of(&self.solver, expansion);
        // A subclass's methods return the subclass where those of the class return the class.
        let own = row
            .as_ref()
            .is_some_and(|it| it.kind == RowKind::Object)
            .then(|| self.solver.variable());
        inside.push((id, own));
        let enlarged = match row {
            Some(row) => {
                let is_named = self.catalog().get(self.catalog().original(id)).is_class;
                self.enlarged_row(row.named(is_named.then_some(ty)), position, inside)
            }
            None if expansion == self.solver.find(ty) => None,
            None => self.enlarged(expansion, position, inside),
        };
        inside.pop();
        own.into_iter().for_each(|it| _ = self.link(it, enlarged.unwrap_or(ty)));
        enlarged
    }

    fn enlarged_row(
        &mut self,
        row: Row,
        outer: Position,
        inside: &mut Vec<(TypeId, Option<Term>)>,
    ) -> Option<Term> {
        let position = Position {
            rows_left: outer.rows_left.checked_sub(1).filter(|_| row.is_exact())?,
            ..outer
        };
        let mut name = row.name;
        let mut members = Vec::new();
        for member in &row.members {
            let mut types = member.types.clone();
            if let [ty] = &mut types[..]
                && let Some(enlarged) = self.enlarged(*ty, position, inside)
            {
                name = name.filter(|_| inside.iter().any(|it| it.1 == Some(enlarged)));
                *ty = enlarged;
            }
            let presence = match (row.kind, position.is_positive) {
                (RowKind::Variant, true) => {
                    Presence::Possible { is_constant: member.is_constant(), is_matched: false }
                }
                _ => member.presence,
            };
            members.push(member.with(&mut self.solver, presence, &types));
        }
        let enlarged = match (row.kind, position.is_positive) {
            (RowKind::Variant, true) | (RowKind::Object, false) => {
                Row::closed(&mut self.solver, row.kind, members)
            }
            _ => Row::open(&mut self.solver, row.kind, members),
        };
        Some(enlarged.named(name).build(&mut self.solver))
    }
}
