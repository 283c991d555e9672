//! Checking: what inference could not type, and what it typed inconsistently.

mod casts;
mod declarations;
mod failures;
mod faults;
pub(crate) mod fixes;
mod flaws;
mod guesses;
mod macros;
mod mismatches;
mod names;
mod shape;

use rustc_hash::{FxHashMap, FxHashSet};
use surmise_base::{Db, Diagnostic, File, Item, codes};

use self::flaws::{Flaw, FlawKind};
use crate::hir::{ItemKind, Unit, declaration};
use crate::infer::{World, infer_file, inference};
use crate::reasons::View;
use crate::ty::Ty;

const IMPOSSIBLE_CAST: &str = "impossible-cast";
const INVALID_INHERITANCE: &str = "invalid-inheritance";
const INVALID_OVERRIDE: &str = "invalid-override";
const INVALID_USE: &str = "invalid-use";
const NEVER_EQUAL: &str = "never-equal";

const ANNOTATE: &str = "where a type cannot be inferred, annotate it";

#[derive(Debug, Default, PartialEq, Eq)]
struct Report {
    diagnostics: Vec<Diagnostic>,
    /// The diagnostics, by index, that ask for the annotation of this parameter.
    unannotated: Vec<(usize, Unit, usize)>,
    /// The errors of checking, by index, that may rest on a guess of inference.
    flaws: Vec<(usize, Flaw)>,
    /// What the item is, unless it has a syntax error.
    kind: Option<ItemKind>,
}

impl Report {
    fn add(&mut self, unit: Unit, kind: FlawKind, diagnostic: Diagnostic) {
        if [codes::TYPE_MISMATCH, codes::UNKNOWN_MEMBER, INVALID_OVERRIDE]
            .contains(&diagnostic.code)
        {
            self.flaws.push((self.diagnostics.len(), Flaw { unit, kind }));
        }
        self.diagnostics.push(diagnostic);
    }
}

pub(crate) fn check_file(db: &dyn Db, file: File) -> Vec<Diagnostic> {
    infer_file(db, file);
    let mut diagnostics = Vec::new();
    let mut unannotated = Vec::new();
    let mut flaws = Vec::new();
    let mut shape = shape::Shape::default();
    for &item in file.items(db) {
        let report = check(db, item);
        let first = diagnostics.len();
        unannotated
            .extend(report.unannotated.iter().map(|&(index, unit, at)| (first + index, unit, at)));
        flaws.extend(report.flaws.iter().map(|&(index, flaw)| (first + index, flaw)));
        diagnostics.extend_from_slice(&report.diagnostics);
        shape.add(item, report.kind);
    }
    if !unannotated.is_empty() {
        let given = types_at_call_sites(db, file);
        for (index, unit, parameter) in unannotated {
            let view = View::new(db, unit);
            let fix = given
                .get(&(unit, parameter))
                .and_then(|ty| fixes::annotation(view, view.code.parameters[parameter], ty));
            diagnostics[index].fixes.extend(fix);
        }
    }
    guesses::withdraw_false_errors(db, file, &flaws, &mut diagnostics);
    // One guess can be behind several mismatches, in any items.
    let mut ambiguous = FxHashSet::default();
    diagnostics.retain(|it| it.code != codes::AMBIGUOUS_TYPE || ambiguous.insert(it.place));
    diagnostics.extend(shape.diagnostics(db));
    diagnostics
}

/// For each parameter that has no type of its own, the join of its arguments.
fn types_at_call_sites(db: &dyn Db, file: File) -> FxHashMap<(Unit, usize), Ty> {
    let units = file.items(db).iter().flat_map(|&item| Unit::all(db, item));
    let mut given = FxHashMap::default();
    let passings = units.flat_map(|unit| &inference(db, unit).typing.passings);
    for passing in passings.filter(|it| !it.site.ty.is_unknown()) {
        let joined = given.entry((passing.callee, passing.parameter)).or_insert(Ty::Pending);
        *joined = World::inferred(db).join(joined, &passing.site.ty);
    }
    given
}

#[salsa::tracked]
fn check(db: &dyn Db, item: Item) -> Report {
    let mut report = Report::default();
    for unit in Unit::all(db, item) {
        let view = View::new(db, unit);
        let mut mismatches = mismatches::mismatches(view);
        // Of the rest, nearly all could be explained by the code that is missing.
        if item.is_broken(db) {
            mismatches.retain(|it| it.is_local);
        } else {
            declarations::check(view, &mut report);
            for (expr, fault) in &view.inference.typing.faults {
                if let Some(diagnostic) = faults::report(view, *expr, fault) {
                    report.add(unit, FlawKind::Fault(*expr), diagnostic);
                }
            }
            failures::failures(view, &mut report);
            macros::check(view, &mut report.diagnostics);
        }
        for it in mismatches {
            report.add(unit, FlawKind::Mismatch(it.expr), it.diagnostic);
        }
    }
    report.kind = (!item.is_broken(db)).then(|| declaration(db, item).kind);
    report
}
