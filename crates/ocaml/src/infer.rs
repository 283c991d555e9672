//! Hindley-Milner inference with levels, one top-level item at a time.
//!
//! The expected type flows down into each expression, in the order that the compiler uses, since
//! that order decides which record a field belongs to and which abbreviation a type is printed by.
//! A failed equation changes nothing and inference carries on.
//!
//! An edit runs [`summary`], which keeps only the diagnostics and what later items can see; they
//! read that through the firewall [`exports`]. When the editor asks about an item, [`inference`]
//! runs the same code and keeps the solver and the [`Record`].

mod annotations;
mod bindings;
mod calls;
mod cause;
mod constructors;
mod declarations;
mod definitions;
mod expressions;
mod formats;
mod functions;
mod functors;
mod inclusion;
mod modules;
mod patterns;
mod problem;
mod record;
mod records;
mod recursion;
mod renewal;
mod schemes;
mod scope;
mod uniqueness;
mod variances;
mod weak;

use std::sync::Arc;

use la_arena::ArenaMap;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use surmise_base::{Db, Diagnostic, Item, Name};
use surmise_syntax::{TextRange, TextSize};
use surmise_unify::{Failure, Term, View};

pub(crate) use self::cause::{Cause, Conflict, Expected, Role, Site};
pub(crate) use self::problem::{Mismatch, Problem};
pub(crate) use self::record::{Members, Record, Unit, Use};
use self::scope::Scope;
use self::weak::WeakVariables;
pub(crate) use self::weak::{Settled, settled_at_end};
use crate::check;
use crate::hir::{Bindings, Body, DefId, ExprId, Links, NameId, PatternId, body_of, links};
use crate::types::{
    Catalog, Constructor, Entry, Head, Home, Identity, Label, Module, Signature, Solver, TypeDecl,
    TypeId, WeakId,
};

/// The solver's budget for an item, and what each of its expressions, patterns and types adds.
const BASE_BUDGET: usize = 1_500_000;
const BUDGET_PER_NODE: usize = 100;

/// All that later items can see of one. It holds no ranges.
#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Exports {
    pub(crate) members: Arc<Signature>,
    pub(crate) types: Vec<Arc<TypeDecl>>,
    /// For an `open` or `include`, every module that is open after it, with its number in the file.
    pub(crate) opened: Vec<(u32, Module)>,
}

#[derive(Debug, PartialEq)]
pub(crate) struct Summary {
    exports: Arc<Exports>,
    /// The weak variables settled so far in the file, if this item has a part in that.
    settled: Option<Settled>,
    /// The expressions that were blamed for a conflict.
    holes: Box<[Hole]>,
    pub(crate) diagnostics: Box<[Diagnostic]>,
    pub(crate) phrase: check::Phrase,
}

/// An expression that is kept from constraining its surroundings.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Hole {
    pub(crate) expr: ExprId,
    pub(crate) kind: HoleKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum HoleKind {
    /// It is not looked at.
    Skipped,
    /// It is inferred on its own.
    Detached,
    /// Likewise, and its place is not generalised, so the uses show what type it should have had.
    Pinned,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Options<'a> {
    pub(crate) holes: &'a [Hole],
    pub(crate) keeps_record: bool,
    /// A trial for blame leaves out the definitions after this offset, and suggests no names.
    pub(crate) trial_until: Option<TextSize>,
}

/// What a constructor or record pattern turned out to take apart.
pub(crate) enum Deconstructed {
    Constructor(Arc<Constructor>),
    Record(TypeId),
}

pub(crate) struct Inference {
    pub(crate) solver: Solver,
    pub(crate) home: Home,
    pub(crate) exports: Arc<Exports>,
    settled: Option<Settled>,
    pub(crate) weak: Vec<(WeakId, Term)>,
    pub(crate) conflicts: Vec<Conflict>,
    pub(crate) problems: Vec<(TextRange, Problem)>,
    /// Whether some of it is broken or unsupported, so that what its patterns cover is not known.
    pub(crate) has_doubts: bool,
    pub(crate) deconstructed: ArenaMap<PatternId, Deconstructed>,
    /// For each hole that was inferred, its own type and what was expected of it.
    pub(crate) detached: Vec<(ExprId, Term, Expected)>,
    /// Empty unless it was asked for.
    pub(crate) record: Record,
}

impl Inference {
    pub(crate) fn catalog<'a>(&'a self, db: &'a dyn Db) -> Catalog<'a> {
        Catalog { db: Some(db), home: self.home, own: &self.exports.types }
    }
}

#[salsa::tracked]
pub(crate) fn summary(db: &dyn Db, item: Item) -> Summary {
    let body = body_of(db, item);
    let (inference, holes, diagnostics) = check::check(db, item, body);
    Summary {
        exports: inference.exports,
        settled: inference.settled,
        holes: holes.into(),
        diagnostics: diagnostics.into(),
        phrase: check::Phrase::of(body),
    }
}

#[salsa::tracked(returns(deref))]
pub(crate) fn exports(db: &dyn Db, item: Item) -> Arc<Exports> {
    Arc::clone(&summary(db, item).exports)
}

/// The item's solution, with its weak variables as the whole file leaves them.
#[salsa::tracked(no_eq)]
pub(crate) fn inference(db: &dyn Db, item: Item) -> Inference {
    inference_in_passing(db, item)
}

/// Likewise, but not kept: it is large, and some features visit every item.
pub(crate) fn inference_in_passing(db: &dyn Db, item: Item) -> Inference {
    let options =
        Options { holes: &summary(db, item).holes, keeps_record: true, trial_until: None };
    let mut inferer = Inferer::for_item(db, item, body_of(db, item), options);
    let exports = inferer.run();
    inferer.settle_as_at_end();
    inferer.solver.flatten();
    inferer.finish(exports, None)
}

pub(crate) fn infer(db: &dyn Db, item: Item, body: &Body, options: Options<'_>) -> Inference {
    let mut inferer = Inferer::for_item(db, item, body, options);
    let exports = inferer.run();
    let settled = inferer.settlements();
    inferer.finish(exports, settled)
}

/// Elaborates a module of the library, given as a module type.
pub(crate) fn infer_library(index: u8, prefix: Name, body: &Body) -> Inference {
    let links = Links::default();
    let mut inferer = Inferer::new(None, Home::Library(index), body, &links, Options::default());
    inferer.prefix = prefix;
    let members = Arc::new(inferer.library_signature(crate::library::identity(index)));
    let exports = Exports { members, ..Exports::default() };
    inferer.finish(exports, None)
}

struct Inferer<'a> {
    db: Option<&'a dyn Db>,
    home: Home,
    body: &'a Body,
    links: &'a Links,
    /// What earlier items opened.
    opened: &'a [(u32, Module)],
    options: Options<'a>,
    solver: Solver,
    types: Vec<Arc<TypeDecl>>,
    scope: Scope,
    weak: WeakVariables,
    /// The modules that we are inside, such as `A.B.`.
    prefix: Name,
    /// The arguments of the functors that we are inside, as one.
    argument: Option<Identity>,
    block: Block,
    context: Context<'a>,
    /// Variables of the patterns being checked, until they enter the scope.
    pattern_variables: Vec<(DefId, Term)>,
    /// Counts the identities and rigid types made.
    stamps: usize,
    conflicts: Vec<Conflict>,
    problems: Vec<(TextRange, Problem)>,
    has_doubts: bool,
    deconstructed: ArenaMap<PatternId, Deconstructed>,
    detached: Vec<(ExprId, Term, Expected)>,
    record: Option<Box<Record>>,
}

/// The structure or signature being built.
#[derive(Default)]
struct Block {
    entries: Vec<Entry>,
    /// How many names were in scope at its start; `None` for the file itself.
    first_name: Option<usize>,
    end: Option<TextSize>,
    is_partial: bool,
}

/// The state of the innermost definition of a structure.
#[derive(Default)]
struct Context<'a> {
    range: TextRange,
    /// The solver's level outside the definition.
    level: u32,
    /// The expressions of the definition, which is where blame looks.
    roots: SmallVec<[ExprId; 2]>,
    type_variables: FxHashMap<NameId, Term>,
    /// Whether a type variable must have been declared, as in a type's declaration.
    is_closed: bool,
    /// Whether something broken or unsupported in it could be the cause of any error.
    is_doubtful: bool,
    /// The `let`s whose values are being checked, innermost last.
    unfinished: Vec<&'a Bindings>,
    /// Uses of local variables, while a recursive value that is no function is being checked.
    recursive_uses: Option<Vec<(ExprId, DefId)>>,
}

impl<'a> Inferer<'a> {
    fn for_item(db: &'a dyn Db, item: Item, body: &'a Body, options: Options<'a>) -> Inferer<'a> {
        let links = links(db, item);
        let mut inferer = Inferer::new(Some(db), Home::Item(item), body, links, options);
        inferer.opened = links.last_open.map_or(&[], |open| &exports(db, open).opened);
        inferer
    }

    fn new(
        db: Option<&'a dyn Db>,
        home: Home,
        body: &'a Body,
        links: &'a Links,
        options: Options<'a>,
    ) -> Inferer<'a> {
        let size = body.exprs.len() + body.patterns.len() + body.types.len();
        Inferer {
            db,
            home,
            body,
            links,
            opened: &[],
            options,
            solver: Solver::new(BASE_BUDGET + BUDGET_PER_NODE * size),
            types: Vec::new(),
            scope: Scope::new(body.names.len()),
            weak: WeakVariables::default(),
            prefix: Name::default(),
            argument: None,
            block: Block::default(),
            context: Context::default(),
            pattern_variables: Vec::new(),
            stamps: 0,
            conflicts: Vec::new(),
            problems: Vec::new(),
            has_doubts: false,
            deconstructed: ArenaMap::default(),
            detached: Vec::new(),
            record: options.keeps_record.then(Box::default),
        }
    }

    fn run(&mut self) -> Exports {
        if let Some(definition) = &self.body.definition {
            self.definition(definition);
        }
        let opened = self.opened_after_item();
        let mut entries = std::mem::take(&mut self.block.entries);
        entries.shrink_to_fit();
        let members = Arc::new(Signature::new(entries, Identity::default(), false));
        Exports { members, types: Vec::new(), opened }
    }

    fn finish(self, exports: Exports, settled: Option<Settled>) -> Inference {
        Inference {
            solver: self.solver,
            home: self.home,
            exports: Arc::new(Exports { types: self.types, ..exports }),
            settled,
            weak: self.weak.into_terms(),
            conflicts: self.conflicts,
            problems: self.problems,
            has_doubts: self.has_doubts,
            deconstructed: self.deconstructed,
            detached: self.detached,
            record: self.record.map(|it| *it).unwrap_or_default(),
        }
    }

    fn catalog(&self) -> Catalog<'_> {
        Catalog { db: self.db, home: self.home, own: &self.types }
    }

    fn declaration(&self, id: TypeId) -> Arc<TypeDecl> {
        Arc::clone(self.catalog().get(id))
    }

    fn note(&mut self, write: impl FnOnce(&mut Record)) {
        if let Some(record) = &mut self.record {
            write(record);
        }
    }

    fn report(&mut self, range: TextRange, problem: Problem) {
        self.problems.push((range, problem));
    }

    fn named(&mut self, id: TypeId, arguments: &[Term]) -> Term {
        self.solver.apply(Head::Named(id), arguments)
    }

    fn arrow(&mut self, label: Option<Arc<Label>>, parameter: Term, result: Term) -> Term {
        self.solver.apply(Head::Arrow(label), &[parameter, result])
    }

    /// The outermost layer of a type, with abbreviations expanded.
    fn expanded(&mut self, term: Term) -> View<'_, Head> {
        let mut catalog = Catalog { db: self.db, home: self.home, own: &self.types };
        let term = self.solver.expand(&mut catalog, term);
        self.solver.view(term)
    }

    fn try_unify(&mut self, left: Term, right: Term, cause: Cause) -> Result<(), Failure> {
        let mut catalog = Catalog { db: self.db, home: self.home, own: &self.types };
        self.solver.unify_in(&mut catalog, left, right, cause)
    }

    /// An equation that only passes information on, and whose failure is no fault of the program.
    fn link(&mut self, left: Term, right: Term) -> bool {
        self.try_unify(left, right, Cause { site: Site::Nowhere, role: Role::Free }).is_ok()
    }

    /// Requires what stands at `site`, which has the type `found`, to have the expected type.
    fn require(&mut self, site: Site, found: Term, expected: Expected) -> bool {
        let (equation, moment) = (self.solver.equations().len(), self.solver.steps().len());
        let outcome = self.try_unify(found, expected.ty, Cause { site, role: expected.role });
        if outcome.is_err_and(|it| it != Failure::Exhausted) {
            let (definition, roots) = (self.context.range, self.context.roots.clone());
            self.conflicts.push(Conflict {
                equation,
                moment,
                definition,
                roots,
                prefix: self.prefix.clone(),
            });
        }
        outcome.is_ok()
    }

    fn is_unsolved(&self, term: Term) -> bool {
        matches!(self.solver.view(term), View::Variable(_))
    }
}
