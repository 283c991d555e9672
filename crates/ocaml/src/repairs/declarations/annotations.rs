//! Rules for an annotation that says something else than its author meant.

use surmise_base::Confidence::{Likely, Plausible};
use surmise_base::Edit;
use surmise_base::repair::apply_edits;
use surmise_base::words::code;
use surmise_syntax::{TextRange, gap};
use surmise_unify::View;

use super::header::Header;
use crate::edit::changes::insert;
use crate::hir::{Body, ExprKind, Parameter, PatternKind, TypeExprId};
use crate::infer::{Mode, Trial};
use crate::repairs::fault::Fault;
use crate::repairs::generator::Generator;
use crate::repairs::shapes::Shape;
use crate::repairs::subject::with_patched;
use crate::types::Site;

const RESULT: &str = "an annotation before the `=` of a function is the type of its result";
const BINDS_ALL: &str = "all the code must agree with an annotation, which never converts a value";

/// Only so many annotations near the error are suspected, since each costs a run of inference.
const MAX_ANNOTATIONS: usize = 4;

/// An annotation is taken for the cause if so many conflicts go away without it.
const MIN_DISAGREEING: usize = 2;

/// The result of leaving an annotation out.
struct Relaxed {
    /// The type that is inferred in its place.
    ty: String,
    /// How many conflicts go away.
    removed: usize,
}

/// An annotation, and the code whose type it gives.
struct Annotation {
    ty: TypeExprId,
    subject: Site,
}

fn annotations_in(body: &Body) -> Vec<Annotation> {
    let of_exprs = body.exprs.iter().filter_map(|(_, it)| match it.kind {
        ExprKind::Annotated(inner, ty) => Some(Annotation { ty, subject: Site::Expr(inner) }),
        _ => None,
    });
    let of_patterns = body.patterns.iter().filter_map(|(_, it)| match it.kind {
        PatternKind::Annotated(inner, ty) => Some(Annotation { ty, subject: Site::Pattern(inner) }),
        _ => None,
    });
    let of_bindings = body
        .bindings()
        .into_iter()
        .filter_map(|it| Some(Annotation { ty: it.annotation?, subject: Site::Expr(it.value) }));
    of_exprs.chain(of_patterns).chain(of_bindings).collect()
}

impl Generator<'_, '_> {
    /// Changes each annotation near the error to the type that the code has without it.
    ///
    /// An annotation is mostly what its author meant, and the code is the mistake. So it is taken for
    /// the cause only if several things disagree with it, or if it is a whole function's type in the
    /// place of the result's.
    pub(super) fn annotations(&mut self, headers: &[Header<'_>], fault: &Fault<'_>) {
        let source = self.source;
        headers.iter().for_each(|it| self.annotation_of_parameter(it));
        let mut annotations = annotations_in(source.body);
        let range = |it: &Annotation| source.body.types[it.ty].range;
        annotations.retain(|it| fault.region.contains_range(range(it)));
        annotations.sort_by_key(|it| gap(range(it), fault.place));
        for annotation in annotations.iter().take(MAX_ANNOTATIONS) {
            let range = range(annotation);
            let Some(Relaxed { ty, removed }) = self.without_annotation(range) else { continue };
            let written = source.slice(range);
            let is_of_result = headers
                .iter()
                .any(|it| it.annotation == Some(annotation.ty) && !it.parameters.is_empty());
            let is_whole_type = is_of_result
                && written.strip_suffix(&ty).is_some_and(|it| it.trim_end().ends_with("->"));
            let title = format!("Change the annotation {} to {}", code(written), code(&ty));
            self.aim_at(range, 0);
            let is_cause = is_whole_type || removed >= MIN_DISAGREEING;
            let added = self.add("annotation", if is_cause { 5 } else { 14 }, title, [(range, ty)]);
            match () {
                () if is_whole_type => added.explaining(RESULT, Likely),
                () if is_cause => added.explaining(BINDS_ALL, Plausible),
                () => added.last_resort(),
            };
        }
    }

    /// What inference gives if the annotation in the range is `_`. It is `None` unless
    /// that removes a conflict, and gives more than a variable.
    fn without_annotation(&self, range: TextRange) -> Option<Relaxed> {
        let patched = apply_edits(self.source.text, &[Edit { place: range, text: "_".to_owned() }]);
        let before = self.scope.solution.inference.conflicts.len();
        with_patched(self.subject.job, &patched, Mode::TrialWithNotes(Trial::WHOLE), |it, _| {
            let is_blank = |own: &Annotation| it.body.types[own.ty].range.start() == range.start();
            let notes = &it.inference.notes;
            let term = match annotations_in(it.body).into_iter().find(is_blank)?.subject {
                Site::Expr(expr) => notes.exprs.get(expr),
                Site::Pattern(pattern) => notes.patterns.get(pattern),
                _ => None,
            };
            let is_variable = |&term| matches!(it.inference.solver.view(term), View::Variable(_));
            let term =
                term.filter(|&term| it.inference.conflicts.len() < before && !is_variable(term))?;
            Some(Relaxed {
                ty: it.writable(*term)?,
                removed: before - it.inference.conflicts.len(),
            })
        })?
    }

    /// Rewrites `let f x : t =` as `let f (x : t) =`.
    fn annotation_of_parameter(&mut self, header: &Header<'_>) {
        let body = self.source.body;
        let (Some(ty), Some(&Parameter::Value { label: None, pattern, .. })) =
            (header.annotation, header.parameters.last())
        else {
            return;
        };
        let ty = self.source.enclosed(body.types[ty].range);
        // Whoever has annotated a parameter knows how it is done.
        let is_annotated = |it: &Parameter| matches!(it, Parameter::Value { pattern, .. } if matches!(body.patterns[*pattern].kind, PatternKind::Annotated(..)));
        let PatternKind::Variable(def) = body.patterns[pattern].kind else { return };
        // The annotation would fit any parameter that nothing constrains.
        if header.parameters.iter().any(is_annotated) || self.scope.shape_of(def) == Shape::Any {
            return;
        }
        let name = body.patterns[pattern].range;
        self.aim_at(name.cover(ty), 0);
        let title = format!("Make it the annotation of {}", code(self.source.slice(name)));
        self.add("own-annotation", 4, title, [insert(name.start(), "("), insert(ty.end(), ")")])
            .explaining(RESULT, Plausible);
    }
}
