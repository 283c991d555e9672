//! Finding the declaration of a type, and expanding abbreviations by it.
//!
//! A declaration lives with the item or the library module that made it. The catalog hides which.

use std::sync::{Arc, LazyLock};

use smallvec::SmallVec;
use surmise_base::Db;
use surmise_unify::{Term, View};

use super::{
    Exports, Head, Home, Lookup, MAX_TYPE_PARTS, Member, Module, Origin, Part, Presence, Row,
    RowMember, Scheme, Shape, Shortcut, Solver, TypeDecl, TypeId, Variance,
};
use crate::standard::{Availability, StandardModule};

/// How many constrained abbreviations, each an argument of the last, are looked through.
const MAX_MATCHING_DEPTH: usize = 32;

/// What an abbreviation comes down to, where that is shorter.
pub(super) enum Shortest {
    /// Its own argument with this index.
    Argument(usize),
    /// This type, with the same arguments.
    Predefined(TypeId),
}

/// Finds declarations from the point of view of one item, whose own may be incomplete.
#[derive(Clone, Copy)]
pub(crate) struct Catalog<'a> {
    /// The database, or `None` while a library module is loaded.
    pub(crate) db: Option<&'a dyn Db>,
    pub(crate) lookup: &'static dyn Lookup,
    pub(crate) home: Home,
    /// The types that `home` has declared so far.
    pub(crate) own: &'a [Arc<TypeDecl>],
}

impl<'a> Catalog<'a> {
    /// The declaration of a type. One that has gone is blank.
    pub(crate) fn get(self, id: TypeId) -> &'a Arc<TypeDecl> {
        let (declaration, _) = self.get_with_shortcuts(id);
        declaration
    }

    #[inline]
    fn get_with_shortcuts(self, id: TypeId) -> (&'a Arc<TypeDecl>, &'a [Shortcut]) {
        static ABSENT: LazyLock<Arc<TypeDecl>> = LazyLock::new(Arc::default);
        let parts = |exports: &'a Exports| (&exports.types[..], &exports.shortcuts[..]);
        let (declarations, shortcuts) = match (id.home, self.db) {
            (home, _) if home == self.home => (self.own, &[][..]),
            (Home::Library(module), _) => parts(&self.lookup.standard(module).exports),
            (Home::Item(item), Some(db)) => parts(self.lookup.exports(db, item)),
            _ => Default::default(),
        };
        (declarations.get(id.index as usize).unwrap_or(&ABSENT), shortcuts)
    }

    /// An abbreviation's declaration, and the furthest that its expansion is known to lead.
    pub(crate) fn abbreviation(self, id: TypeId) -> Option<(&'a TypeDecl, &'a Scheme)> {
        let (declaration, shortcuts) = id.is_abbreviation.then(|| self.get_with_shortcuts(id))?;
        let furthest = match shortcuts.binary_search_by_key(&id.index, |it| it.index) {
            Ok(found) => &shortcuts[found].scheme,
            Err(_) => declaration.manifest.as_ref()?,
        };
        Some((declaration, furthest))
    }

    /// The type that a chain of abbreviations leads to, whatever their arguments.
    fn unabbreviated(self, id: TypeId) -> TypeId {
        const MAX_CHAIN: usize = 16;
        let abbreviated = |&id: &TypeId| match self.get(id).manifest.as_ref()?.outermost()? {
            Part::Apply(Head::Named(next), _) => Some(*next),
            _ => None,
        };
        std::iter::successors(Some(id), abbreviated).take(MAX_CHAIN).last().unwrap_or(id)
    }

    /// What an installed library's abbreviation comes down to. The project's own are kept, since
    /// their names say what the author means.
    pub(super) fn shortest(self, mut id: TypeId) -> Option<Shortest> {
        const MAX_CHAIN: usize = 16;
        let db = self.db?;
        id.home.file(db).filter(|it| id.is_abbreviation && it.standing(db).is_installed)?;
        for _ in 0..MAX_CHAIN {
            let manifest = self.get(id).manifest.as_ref().filter(|it| it.has_free_parameters())?;
            let (last, parameters) = manifest.roots().split_last()?;
            match manifest.outermost()? {
                Part::Variable => {
                    return parameters.iter().position(|it| it == last).map(Shortest::Argument);
                }
                &Part::Apply(Head::Named(next), _) if manifest.passes_on_its_parameters() => {
                    id = next
                }
                _ => return None,
            }
            if id.home == Home::Library(StandardModule::PREDEFINED) {
                return Some(Shortest::Predefined(id));
            }
        }
        None
    }

    /// Whether it is one of the types of format strings.
    pub(crate) fn is_format(self, id: TypeId) -> bool {
        self.are_same(self.unabbreviated(id), super::predefined::FORMAT)
    }

    /// The type that this one is or abbreviates, if a module keeps to itself what that is made of.
    /// The predefined types do not count.
    pub(crate) fn opaque(self, id: TypeId) -> Option<TypeId> {
        let last = self.unabbreviated(id);
        let declaration = self.get(last);
        let is_abstract = declaration.manifest.is_none() && declaration.shape == Shape::Abstract;
        (is_abstract && last.home != Home::Library(StandardModule::PREDEFINED)).then_some(last)
    }

    /// The modules whose names need no qualifier, nearest first.
    pub(crate) fn always_open(self) -> impl Iterator<Item = &'a Module> {
        let is_visible = move |&module: &StandardModule| !matches!(self.home, Home::Library(own) if own <= module);
        let modules = StandardModule::ALWAYS_OPEN.into_iter().filter(is_visible);
        modules.map(move |module| &self.lookup.standard(module).module)
    }

    /// The versions of the library that have a declaration. The library's own modules see every
    /// member of one another.
    pub(crate) fn availability(self, origin: Option<Origin>) -> Availability {
        match origin {
            Some(Origin::Standard(module, index)) if self.db.is_some() => {
                let members = &self.lookup.standard(module).members;
                members.get(index as usize).map(|it| it.availability).unwrap_or_default()
            }
            _ => Availability::default(),
        }
    }

    /// The type that a chain of re-exports, such as `type t = M.t = A | B`, leads to.
    pub(crate) fn original(self, mut id: TypeId) -> TypeId {
        // Recursive modules can make a ring of them before that is reported.
        for _ in 0..MAX_TYPE_PARTS {
            match self.abbreviation(id).and_then(|(_, furthest)| furthest.outermost()) {
                Some(&Part::Apply(Head::Named(next), _)) => id = next,
                _ => break,
            }
        }
        id
    }

    /// The tags or methods of the row that a type abbreviates.
    pub(crate) fn members_of(self, id: TypeId) -> Vec<Arc<Member>> {
        let Some(manifest) = &self.get(self.original(id)).manifest else { return Vec::new() };
        let parts: Vec<_> = manifest.parts().collect();
        let Some(&root) = manifest.roots().last() else { return Vec::new() };
        let (_, arguments) = parts[root as usize];
        let member = |&index: &u32| match parts[index as usize] {
            (Part::Apply(Head::Member(member, _), _), _) => Some(Arc::clone(member)),
            _ => None,
        };
        arguments.iter().filter_map(member).collect()
    }

    /// How a constructor uses the argument at `index`.
    pub(crate) fn variance(self, head: &Head, index: usize) -> Variance {
        match head {
            Head::Arrow(_) if index == 0 => Variance::CONTRAVARIANT,
            Head::Named(id) => {
                self.get(*id).variances.get(index).copied().unwrap_or(Variance::INVARIANT)
            }
            Head::Row(row) if row.is_named && index == 1 => Variance::UNUSED,
            Head::Package(_) | Head::Class(_) | Head::BoundModule(_) => Variance::INVARIANT,
            _ => Variance::COVARIANT,
        }
    }

    /// What the term stands for, if it is an abbreviation.
    #[inline]
    pub(crate) fn expand(self, solver: &mut Solver, term: Term) -> Option<Term> {
        self.expand_within(solver, term, MAX_MATCHING_DEPTH)
    }

    /// What an abbreviation stands for, with any chain of other abbreviations passed over.
    #[inline]
    pub(crate) fn expand_far(self, solver: &mut Solver, term: Term) -> Option<Term> {
        let (id, arguments) = as_abbreviation(solver, term)?;
        let (declaration, furthest) = self.abbreviation(id)?;
        self.apply(solver, declaration, furthest, &arguments)
    }

    #[inline]
    fn expand_within(self, solver: &mut Solver, term: Term, depth: usize) -> Option<Term> {
        let (id, arguments) = as_abbreviation(solver, term)?;
        let declaration = self.get(id);
        self.apply_within(solver, declaration, declaration.manifest.as_ref()?, &arguments, depth)
    }

    /// The last root of a scheme whose other roots are the declaration's parameters.
    pub(crate) fn apply(
        self,
        solver: &mut Solver,
        declaration: &TypeDecl,
        scheme: &Scheme,
        arguments: &[Term],
    ) -> Option<Term> {
        self.apply_within(solver, declaration, scheme, arguments, MAX_MATCHING_DEPTH)
    }

    #[inline]
    fn apply_within(
        self,
        solver: &mut Solver,
        declaration: &TypeDecl,
        scheme: &Scheme,
        arguments: &[Term],
        depth: usize,
    ) -> Option<Term> {
        match declaration.constraints {
            None => scheme.instantiate(solver, arguments, |_| None).pop(),
            // Matching would expand the argument twice, and so on for each `any` of `'a any any`.
            Some(_) if let Some(index) = scheme.parameter_index() => arguments.get(index).copied(),
            Some(_) if depth == 0 => Some(solver.unknown()),
            Some(_) => {
                let given = scheme.roots().iter().copied().zip(arguments.iter().copied());
                let known = self.match_parts(solver, scheme, given.collect(), depth - 1);
                scheme.instantiate_around(solver, &[], &known, |_| None).pop()
            }
        }
    }

    /// The term for each part of the scheme that follows from those of the `pending` parts. Under
    /// `constraint 'a = 'b list`, the argument for `'a` also says what `'b` is.
    fn match_parts(
        self,
        solver: &mut Solver,
        scheme: &Scheme,
        mut pending: Vec<(u32, Term)>,
        depth: usize,
    ) -> Vec<Option<Term>> {
        let parts: Vec<_> = scheme.parts().collect();
        let mut known = vec![None; parts.len()];
        while let Some((index, mut term)) = pending.pop() {
            if known[index as usize].is_some() {
                continue;
            }
            known[index as usize] = Some(term);
            let (Part::Apply(head, _), inner) = parts[index as usize] else { continue };
            while !matches!(solver.view(term), View::Apply(own, _) if own == head)
                && !solver.is_exhausted()
                && let Some(expansion) = self.expand_within(solver, term, depth)
            {
                solver.spend(1);
                term = expansion;
            }
            match (head, solver.view(term)) {
                (Head::Row(_), _) => {
                    let Some(row) = Row::of(solver, term) else { continue };
                    pending.extend(inner.iter().filter_map(|&index| match parts[index as usize] {
                        (Part::Apply(Head::Member(member, _), _), _) => {
                            Some((index, row.get(&member.name)?.term))
                        }
                        _ => None,
                    }));
                }
                (Head::Member(_, presence), _) => {
                    let types = RowMember::of(solver, term).into_iter().flat_map(|it| it.types);
                    let has_variable = matches!(presence, Presence::Possible { .. });
                    pending
                        .extend(inner.iter().copied().skip(usize::from(has_variable)).zip(types));
                }
                (&Head::Named(id), View::Apply(own, _)) if id.is_abbreviation && own != head => {
                    let arguments = self.arguments_giving(solver, id, term, depth);
                    pending
                        .extend(inner.iter().zip(arguments).filter_map(|(&i, it)| Some((i, it?))));
                }
                (_, View::Apply(_, terms)) => {
                    pending.extend(inner.iter().copied().zip(terms.iter().copied()))
                }
                _ => {}
            }
        }
        known
    }

    /// The arguments with which an abbreviation stands for the term, as far as the term shows them.
    fn arguments_giving(
        self,
        solver: &mut Solver,
        abbreviation: TypeId,
        term: Term,
        depth: usize,
    ) -> Vec<Option<Term>> {
        let Some((_, manifest)) = self.abbreviation(abbreviation) else { return Vec::new() };
        let Some((&definition, parameters)) = manifest.roots().split_last() else {
            return Vec::new();
        };
        if depth == 0 {
            return vec![Some(solver.unknown()); parameters.len()];
        }
        solver.spend(manifest.len());
        let known = self.match_parts(solver, manifest, vec![(definition, term)], depth - 1);
        parameters.iter().map(|&it| known[it as usize]).collect()
    }

    /// Whether two declared types are one, under any of its names.
    pub(crate) fn are_same(self, a: TypeId, b: TypeId) -> bool {
        a == b || self.get(self.original(a)).identity.may_be(&self.get(self.original(b)).identity)
    }
}

/// The abbreviation that a term applies, and its arguments.
#[inline]
fn as_abbreviation(solver: &Solver, term: Term) -> Option<(TypeId, SmallVec<[Term; 4]>)> {
    match solver.view(term) {
        View::Apply(&Head::Named(id), arguments) if id.is_abbreviation => {
            Some((id, arguments.into()))
        }
        _ => None,
    }
}
