//! Between terms and schemes.
//!
//! A term lives in one solver. A [`Scheme`] is the form in which a type leaves it, for another item
//! to instantiate.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use surmise_unify::{Term, View};

use super::Table;
use crate::types::{Head, MAX_TYPE_PARTS, Part, Row, Scheme, SchemeBuilder, TypeDecl};

/// A type has more parts than the limit allows, or the solver's budget has run out.
pub(crate) struct TooLarge;

/// How a row that has grown is stored in a scheme.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Rows {
    /// In one piece, with all that it has gained.
    Joined,
    /// In the pieces by which it grew. A weak variable may stand for just one of those.
    InPieces,
}

/// Copies terms into a scheme.
struct Exporter<'t, 'a> {
    table: &'t mut Table<'a>,
    /// Variables that are no deeper than this are weak.
    level: u32,
    rows: Rows,
    builder: SchemeBuilder,
    /// The part for each term that has been met; `None` while its arguments are being copied.
    parts: FxHashMap<Term, Option<Exported>>,
    visits: usize,
    cycles: Vec<OpenCycle>,
}

/// A term that has been copied into the scheme.
#[derive(Clone, Copy)]
struct Exported {
    index: u32,
    /// How many parts it has when it is written out.
    size: usize,
}

/// A [`Part::Cycle`] that stands for a term around it, whose own part does not exist yet.
struct OpenCycle {
    index: u32,
    target: Term,
}

impl Table<'_> {
    /// The terms as a scheme. Their variables that are deeper than `level` are quantified, and the
    /// others become weak.
    pub(crate) fn export(&mut self, roots: &[Term], level: u32) -> Result<Scheme, TooLarge> {
        self.export_with(roots, level, Rows::Joined)
    }

    pub(super) fn export_with(
        &mut self,
        roots: &[Term],
        level: u32,
        rows: Rows,
    ) -> Result<Scheme, TooLarge> {
        const TYPICAL_TERMS: usize = 14;
        let mut exporter = Exporter {
            table: self,
            level,
            rows,
            builder: SchemeBuilder::default(),
            parts: FxHashMap::with_capacity_and_hasher(TYPICAL_TERMS, Default::default()),
            visits: 0,
            cycles: Vec::new(),
        };
        let roots: Result<SmallVec<[u32; 4]>, TooLarge> =
            roots.iter().map(|&root| Ok(exporter.term(root)?.index)).collect();
        let Exporter { mut builder, parts, visits, cycles, .. } = exporter;
        self.solver.spend(visits);
        if self.solver.is_exhausted() {
            return Err(TooLarge);
        }
        let roots = roots?;
        for OpenCycle { index, target } in cycles {
            builder.close_cycle(index, parts[&target].ok_or(TooLarge)?.index);
        }
        Ok(builder.finish(&roots))
    }

    /// The scheme's roots as terms, with `given` for its first variables and the others fresh.
    pub(crate) fn instantiate_roots(
        &mut self,
        scheme: &Scheme,
        given: &[Term],
    ) -> SmallVec<[Term; 4]> {
        scheme.weak_variables().for_each(|id| self.import_weak(id));
        scheme.instantiate(&mut self.solver, given, |id| self.weak.term(id))
    }

    /// The scheme with what its weak variables have become; `None` if it has none.
    pub(crate) fn with_weak_variables_settled(&mut self, scheme: &Scheme) -> Option<Scheme> {
        scheme.weak_variables().next()?;
        self.solver.enter();
        let roots = self.instantiate_roots(scheme, &[]);
        self.solver.leave();
        self.export(&roots, self.solver.level()).ok()
    }

    /// A fresh instance of the scheme's last root, which for a value is its type.
    pub(crate) fn instantiate_scheme(&mut self, scheme: &Scheme) -> Term {
        self.instantiate_roots(scheme, &[]).pop().unwrap_or_else(|| self.solver.unknown())
    }

    /// A scheme of the declaration, such as its manifest, for these arguments.
    pub(crate) fn apply_scheme(
        &mut self,
        declaration: &TypeDecl,
        scheme: &Scheme,
        arguments: &[Term],
    ) -> Option<Term> {
        let (solver, catalog) = self.solver_and_catalog();
        catalog.apply(solver, declaration, scheme, arguments)
    }

    /// The relaxed value restriction: in the type of an expansive expression, only the variables
    /// that occur covariantly may be generalised. This lowers the others to the current level.
    pub(crate) fn apply_value_restriction(&mut self, ty: Term) {
        let level = self.solver.level();
        let mut pending = vec![ty];
        let mut seen = FxHashSet::default();
        while let Some(term) = pending.pop() {
            self.solver.spend(1);
            if self.solver.level_of(term) <= level || !seen.insert(self.solver.find(term)) {
                continue;
            }
            let View::Apply(head, arguments @ [_, ..]) = self.solver.view(term) else { continue };
            let arguments: SmallVec<[_; 4]> = arguments
                .iter()
                .enumerate()
                .map(|(index, &it)| (it, self.catalog().variance(head, index)))
                .collect();
            for (argument, variance) in arguments {
                if variance.is_weak {
                    self.solver.lower(argument, level);
                } else if variance.is_positive {
                    pending.push(argument);
                }
            }
        }
    }
}

impl Exporter<'_, '_> {
    fn term(&mut self, term: Term) -> Result<Exported, TooLarge> {
        let term = self.table.find(term);
        match self.parts.get(&term) {
            Some(None) => {
                let index = self.builder.add(Part::Cycle(0), &[]);
                self.cycles.push(OpenCycle { index, target: term });
                return Ok(Exported { index, size: 1 });
            }
            Some(&Some(known)) => return Ok(known),
            None => {}
        }
        self.visits += 1;
        if self.visits > MAX_TYPE_PARTS || self.table.is_exhausted() {
            return Err(TooLarge);
        }
        let mut arguments = SmallVec::<[u32; 4]>::new();
        let mut size = 1;
        let part = match self.table.view(term) {
            View::Variable(_) if self.table.level_of(term) > self.level => Part::Variable,
            View::Variable(_) => Part::Weak(self.table.weak_id(term)),
            View::Unknown => Part::Unknown,
            View::Apply(Head::Row(_), _) if self.rows == Rows::Joined => return self.row(term),
            View::Apply(head, terms) => {
                if !terms.is_empty() {
                    self.parts.insert(term, None);
                }
                let part = Part::Apply(head.clone(), terms.len() as u32);
                for position in 0..terms.len() {
                    let argument = self.term(self.table.arguments_of(term)[position])?;
                    arguments.push(argument.index);
                    size += argument.size;
                }
                part
            }
        };
        let exported = Exported { index: self.builder.add(part, &arguments), size };
        self.parts.insert(term, Some(exported));
        if size <= MAX_TYPE_PARTS { Ok(exported) } else { Err(TooLarge) }
    }

    /// Copies a row in one piece. One that has become a declared type is kept as that.
    fn row(&mut self, term: Term) -> Result<Exported, TooLarge> {
        let row = Row::of(self.table, term).ok_or(TooLarge)?;
        self.parts.insert(term, None);
        let is_private = matches!(self.table.view(row.rest), View::Apply(Head::Named(_), _));
        let can_stand_in = |name: &Term| {
            let is_around = matches!(self.parts.get(&self.table.find(*name)), Some(None));
            (row.is_exact() || is_private) && !is_around
        };
        let exported = match row.name.filter(can_stand_in) {
            Some(name) => self.term(name)?,
            None => {
                let rest = if row.is_exact() { self.table.apply(Head::End, &[]) } else { row.rest };
                let parts = [rest].into_iter().chain(row.parts());
                let arguments: Vec<u32> =
                    parts.map(|it| Ok(self.term(it)?.index)).collect::<Result<_, _>>()?;
                let part = Part::Apply(row.head(), arguments.len() as u32);
                // It counts as one part, since an alias or a name spares it being written again.
                Exported { index: self.builder.add(part, &arguments), size: 1 }
            }
        };
        self.parts.insert(term, Some(exported));
        Ok(exported)
    }
}
