//! What completion should offer first: the names that the place calls for, and those whose types fit.

use rustc_hash::FxHashMap;
use surmise_base::prospect::{Cursor, Fit, Position, Prospect};
use surmise_base::{Completion, Db, Name, SymbolKind};
use surmise_syntax::TextRange;
use surmise_unify::Term;

use super::fitting::{Fitter, Variables, generalised_at};
use super::position::{Spot, spot_at};
use super::scope::{Provenance, Visible, members_of, names_at};
use crate::facts::solution;
use crate::facts::spelling::general_type;
use crate::hir::{CallForm, Expr, ExprId, ExprKind, Namespace, Path, PatternId, PatternKind};
use crate::infer::{Hole, HoleKind, Members, MembersAt, Mode, infer};
use crate::queries::{blame, job};
use crate::solution::Solution;
use crate::types::predefined::ARRAY;
use crate::types::{Entity, Head, ModulePath, Shape, Site, TypeId};

/// The library's names that programs use most.
const COMMON: &[&str] = &[
    "List",
    "Some",
    "None",
    "int",
    "string",
    "list",
    "Printf",
    "printf",
    "String",
    "length",
    "map",
    "Array",
    "t",
    "ref",
    "failwith",
    "raise",
    "fold_left",
    "iter",
    "rev",
    "print_endline",
    "not",
    "print_string",
    "bool",
    "float",
    "unit",
    "option",
    "string_of_int",
    "Hashtbl",
    "filter",
    "sprintf",
    "fst",
    "snd",
    "make",
    "mem",
    "find",
    "add",
    "concat",
    "create",
    "print_int",
    "float_of_int",
    "int_of_string",
    "ignore",
    "compare",
    "max",
    "min",
    "incr",
    "Not_found",
    "Ok",
    "Error",
    "Failure",
    "sub",
    "init",
    "empty",
    "hd",
    "tl",
    "sort",
    "exists",
    "char",
    "array",
    "abs",
    "Format",
    "Sys",
];

pub(crate) fn prospect(db: &dyn Db, cursor: Cursor) -> Prospect {
    let solution = solution(db, cursor.item);
    let at = |position| Prospect { position, common: COMMON, ..Prospect::default() };
    let is_label = |it: &MembersAt| {
        matches!(it.members, Members::Labels(_)) && it.range.contains_inclusive(cursor.offset)
    };
    match spot_at(solution, cursor) {
        _ if solution.inference.notes.members.iter().any(is_label) => at(Position::Value),
        Spot::Declaration => at(Position::Closed),
        Spot::Module => at(Position::Module),
        Spot::Type => at(Position::Type),
        Spot::Pattern(pattern) => {
            Prospect { fits: constructors(solution, cursor, pattern), ..at(Position::Pattern) }
        }
        Spot::Field { record, is_first } => {
            let position = if is_first { Position::Value } else { Position::Closed };
            Prospect { called_for: fields(solution, cursor, record), ..at(position) }
        }
        Spot::Expression => {
            let fits = values(solution, cursor).unwrap_or_default();
            Prospect { called_for: labels(solution, cursor), fits, ..at(Position::Value) }
        }
    }
}

/// The names that can be written at the cursor: a module's members, or else those in scope.
fn candidates(solution: Solution<'_>, cursor: Cursor) -> Vec<Visible> {
    let mut qualified = solution
        .inference
        .notes
        .members
        .iter()
        .filter(|it| it.range.contains_inclusive(cursor.offset));
    match qualified.next().map(|it| &it.members) {
        Some(Members::Module(module)) => {
            let members = members_of(solution, module).into_iter();
            members.map(|entry| Visible { entry, provenance: Provenance::Opened }).collect()
        }
        Some(_) => Vec::new(),
        None => names_at(solution, cursor.start()),
    }
}

/// The expression whose name is being written, or that is missing at the cursor.
fn expression_at(solution: Solution<'_>, cursor: Cursor) -> Option<ExprId> {
    let mut exprs = solution.body.exprs.iter();
    let found = exprs.find(|(_, it)| match &it.kind {
        ExprKind::Variable(path, _) | ExprKind::Construct(path, _) => match cursor.word {
            Some(word) => path.last.range == word,
            None => path.last.range == TextRange::empty(cursor.offset) && !path.modules.is_empty(),
        },
        ExprKind::Missing => cursor.word.is_none() && it.range.contains_inclusive(cursor.offset),
        _ => false,
    });
    found.map(|(id, _)| id)
}

/// How well each value and constructor fits the expression at the cursor.
fn values(shown: Solution<'_>, cursor: Cursor) -> Option<FxHashMap<Name, Fit>> {
    let Solution { db, item, body, .. } = shown;
    let expr = expression_at(shown, cursor)?;
    // What is typed so far has a type of its own, or is unknown and spreads that. So it is left out.
    let others = blame(db, item).into_iter().flat_map(|it| &it.holes).copied();
    let mut holes: Vec<_> = others
        .filter(|it| !body.exprs[it.expr].range.contains_range(body.exprs[expr].range))
        .collect();
    // An `else` is seldom there yet, and without one the branch would have to be `unit`.
    let is_lone_if = |it: &Expr| matches!(it.kind, ExprKind::If(_, then, None) if then == expr);
    let gap = body.exprs.iter().find(|(_, it)| is_lone_if(it)).map_or(expr, |(id, _)| id);
    holes.push(Hole { expr: gap, kind: HoleKind::Detached });
    let inference = &infer(job(db, item), Mode::Inspect { holes: &holes });
    let solution = Solution { inference, ..shown };
    let mut fitter = Fitter::new(solution, Variables::Flexible);
    let goal = fitter.own(inference.detached.iter().find(|it| it.expr == gap)?.expected.ty);
    if fitter.is_open(goal) {
        return None;
    }
    // A call cannot be an argument without parentheses.
    let before =
        cursor.start().checked_sub(1.into()).map(|it| item.source(db, TextRange::at(it, 1.into())));
    let is_argument = before.as_deref() != Some("(")
        && body.exprs.values().any(|it| match &it.kind {
            ExprKind::Apply { arguments, form: CallForm::Plain, .. } => {
                arguments.iter().any(|it| it.value == expr)
            }
            ExprKind::Construct(_, argument) => *argument == Some(expr),
            _ => false,
        });
    let has_argument = matches!(body.exprs[expr].kind, ExprKind::Construct(_, Some(_)));
    let generalised = generalised_at(solution, cursor.start());
    let fit = |visible: Visible| {
        let is_general =
            !matches!(visible.provenance, Provenance::Own(def) if !generalised.contains(&def));
        let entity = &visible.entry.entity;
        let is_value = matches!(visible.namespace(), Namespace::Value | Namespace::Constructor);
        let ty = is_value.then(|| fitter.type_of(entity, is_general)).flatten()?;
        let fit = match entity {
            Entity::Constructor(it) if it.arity() == 0 && has_argument => Fit::Wrong,
            _ => fit_of(&mut fitter, ty, goal, is_argument),
        };
        Some((visible.entry.key.name, fit))
    };
    Some(candidates(solution, cursor).into_iter().filter_map(fit).collect())
}

fn fit_of(fitter: &mut Fitter<'_>, ty: Term, goal: Term, is_argument: bool) -> Fit {
    if fitter.fits(ty, goal) {
        return if fitter.is_open(ty) { Fit::Partial } else { Fit::Exact };
    }
    let slots = fitter.parameters(ty);
    // Labels let arguments come in any order, which a comparison of types does not allow for.
    let has_labels = slots.iter().any(|it| it.label.is_some());
    let mut results = slots.iter().filter(|_| !is_argument).map(|it| it.rest);
    match results.find(|&it| fitter.fits(it, goal)) {
        Some(result) if fitter.is_open(result) => Fit::Unknown,
        Some(_) => Fit::Partial,
        None if has_labels || has_parts(fitter, ty) => Fit::Unknown,
        None => Fit::Wrong,
    }
}

/// Whether a value of this type may be followed by a field, an index or a method.
fn has_parts(fitter: &mut Fitter<'_>, ty: Term) -> bool {
    match fitter.layer(ty) {
        Some((Head::Named(id), _)) => {
            id == ARRAY || matches!(fitter.catalog.get(id).shape, Shape::Record(_))
        }
        other => matches!(other, Some((Head::Row(_), _))),
    }
}

/// The constructors of the type that is matched. Those that an arm has already come later.
fn constructors(
    solution: Solution<'_>,
    cursor: Cursor,
    pattern: Option<PatternId>,
) -> FxHashMap<Name, Fit> {
    let Solution { body, inference, .. } = solution;
    let mut around = body.exprs.iter().filter(|(_, it)| it.range.contains_inclusive(cursor.offset));
    let Some((whole, arms)) = around.find_map(|(id, it)| Some((id, it.kind.arms()?))) else {
        return FxHashMap::default();
    };
    let is_whole = pattern.is_none_or(|pattern| arms.iter().any(|it| it.pattern == pattern));
    let matched = match (&body.exprs[whole].kind, pattern) {
        (&ExprKind::Match(value, _), _) if is_whole => match &body.exprs[value].kind {
            // The word starts a pattern for the first part, whose comma is still to come.
            ExprKind::Tuple(parts) => parts.first().and_then(|&it| inference.notes.exprs.get(it)),
            _ => inference.notes.exprs.get(value),
        },
        _ if is_whole => arms
            .iter()
            .find(|it| Some(it.pattern) != pattern)
            .and_then(|it| inference.notes.patterns.get(it.pattern)),
        // A constructor that is half typed is unknown, so only its equation has the type.
        (_, pattern) => {
            let mut equations = inference.solver.equations().iter();
            let own = equations.find(|it| Some(it.reason.site) == pattern.map(Site::Pattern));
            own.map(|it| &it.right).or(pattern.and_then(|it| inference.notes.patterns.get(it)))
        }
    };
    let mut fitter = Fitter::new(solution, Variables::Flexible);
    let Some(matched) = matched.map(|&it| fitter.own(it)).filter(|&it| !fitter.is_open(it)) else {
        return FxHashMap::default();
    };
    let matched = fitter.refinable(matched);
    let has_arm = |name: &Name| {
        let mut others = arms.iter().filter(|it| is_whole && Some(it.pattern) != pattern);
        others.any(|it| matches!(&body.patterns[it.pattern].kind, PatternKind::Construct(path, _) if body.text(path.last) == name))
    };
    let fit = |Visible { entry, .. }: Visible| {
        let made = matches!(entry.entity, Entity::Constructor(_))
            .then(|| fitter.type_of(&entry.entity, true))??;
        let fit = if has_arm(&entry.key.name) { Fit::Unknown } else { Fit::Exact };
        Some((entry.key.name, fit.or_wrong(fitter.fits(made, matched))))
    };
    candidates(solution, cursor).into_iter().filter_map(fit).collect()
}

/// The fields that a record or its pattern does not have yet.
fn fields(solution: Solution<'_>, cursor: Cursor, record: TextRange) -> Vec<Completion> {
    let Solution { db, item, body, inference } = solution;
    let notes = &inference.notes;
    let mut written: Vec<&Path> = Vec::new();
    let mut types = Vec::new();
    let mut constructor = None;
    for (id, expr) in body.exprs.iter() {
        match &expr.kind {
            ExprKind::Record { base, fields } if expr.range == record => {
                written.extend(fields.iter().map(|(path, _)| path));
                types.extend(base.iter().chain([&id]).filter_map(|&it| notes.exprs.get(it)));
            }
            ExprKind::Construct(path, Some(it)) if body.exprs[*it].range == record => {
                constructor = Some(path)
            }
            _ => {}
        }
    }
    for (id, pattern) in body.patterns.iter() {
        match &pattern.kind {
            PatternKind::Record(fields) if pattern.range == record => {
                written.extend(fields.iter().map(|(path, _)| path));
                types.extend(notes.patterns.get(id));
            }
            PatternKind::Construct(path, Some(it)) if body.patterns[*it].range == record => {
                constructor = Some(path)
            }
            _ => {}
        }
    }
    written.retain(|it| Some(it.last.range) != cursor.word);
    let mut fitter = Fitter::new(solution, Variables::Flexible);
    let mut types: Vec<Term> = types.into_iter().map(|&it: &Term| fitter.own(it)).collect();
    for path in constructor.into_iter().chain(written.iter().copied()) {
        types.extend(match solution.use_of(path.last).map(|it| &it.entity) {
            Some(Entity::Constructor(it)) => fitter.roots(&it.scheme).get(1).copied(),
            Some(Entity::Field(it)) => fitter.roots(&it.scheme).first().copied(),
            _ => None,
        });
    }
    let catalog = fitter.catalog;
    let fields_of = |id: TypeId| match &catalog.get(id).shape {
        Shape::Record(fields) => Some(fields.to_vec()),
        _ => None,
    };
    let known = types.into_iter().find_map(|it| match fitter.layer(it)? {
        (Head::Named(id), _) => fields_of(id),
        _ => None,
    });
    let in_scope = || {
        let field = |it: Visible| {
            if let Entity::Field(field) = it.entry.entity { Some(field) } else { None }
        };
        candidates(solution, cursor).into_iter().filter_map(field).collect()
    };
    let prefix = ModulePath::of_file(item.file(db));
    let left = known.unwrap_or_else(in_scope).into_iter();
    let left = left.filter(|field| written.iter().all(|it| *body.text(it.last) != field.name));
    left.map(|field| Completion {
        name: field.name.clone(),
        kind: SymbolKind::Field,
        declaration: field.origin.and_then(|it| it.span(db)),
        ty: general_type(catalog, &prefix, &Entity::Field(field)).map(|it| it.text),
    })
    .collect()
}

/// The labels that the call before the cursor has not been given, each with its `~`.
fn labels(solution: Solution<'_>, cursor: Cursor) -> Vec<Completion> {
    let Solution { body, inference, .. } = solution;
    let ends_here = body.exprs.iter().filter(|(_, it)| it.range.end() == cursor.offset);
    let call = ends_here.fold(None, |found, (id, it)| match &it.kind {
        ExprKind::Apply { callee, arguments, form: CallForm::Plain } => {
            Some((*callee, &arguments[..]))
        }
        ExprKind::Variable(..) if cursor.word.is_none() && found.is_none() => Some((id, &[][..])),
        _ => found,
    });
    let is_after_mark = inference
        .notes
        .members
        .iter()
        .any(|it| it.range.contains_inclusive(cursor.offset) && cursor.word.is_some());
    let Some((callee, given)) = call.filter(|_| !is_after_mark) else { return Vec::new() };
    let mut fitter = Fitter::new(solution, Variables::Flexible);
    let function = inference.notes.exprs.get(callee).map(|&it| fitter.own(it));
    let slots = function.map(|it| fitter.parameters(it)).unwrap_or_default();
    let labels = slots.into_iter().filter_map(|it| it.label);
    let left = labels.filter(|label| {
        given.iter().all(|it| it.label.as_ref().is_none_or(|it| it.name != label.name))
    });
    left.map(|it| Completion::bare(format!("~{}", it.name), SymbolKind::Parameter)).collect()
}
