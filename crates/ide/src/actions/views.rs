//! Diagnostics and actions in the shapes that programs may match exhaustively.
//!
//! These types can never gain a field or a variant. They are views of [`Problem`] and [`Offer`],
//! which can.

use surmise_base::{Fix, Related};

use crate::diagnostics::in_own_file;
use crate::{Analysis, Edit, Offer, OfferKind, Place, Problem, Severity, TextRange};

/// A [`Problem`] whose fact, rule and hint are one message. `P` is how places are given.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic<P = TextRange> {
    pub severity: Severity,
    pub code: &'static str,
    pub message: String,
    pub place: P,
    pub related: Vec<Related<P>>,
    pub fixes: Vec<Fix<P>>,
}

pub type ProjectDiagnostic = Diagnostic<Place>;

/// An [`Offer`], without whether it is preferred.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Action {
    pub title: String,
    pub kind: ActionKind,
    pub edits: Vec<Edit>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ActionKind {
    Fix(Box<Diagnostic>),
    Annotate,
    AnnotateAll,
}

impl<P> From<Problem<P>> for Diagnostic<P> {
    fn from(problem: Problem<P>) -> Self {
        let message = problem.full_message();
        let Problem { severity, code, place, related, mut fixes, .. } = problem;
        // The message holds the only hint that may be shown.
        fixes.iter_mut().for_each(|it| it.hint = None);
        Diagnostic { severity, code, message, place, related, fixes }
    }
}

impl<P> Diagnostic<P> {
    pub fn new(severity: Severity, code: &'static str, place: P, message: String) -> Self {
        Problem::new(severity, code, place, message).into()
    }

    pub fn error(code: &'static str, place: P, message: impl Into<String>) -> Self {
        Problem::error(code, place, message).into()
    }

    pub fn warning(code: &'static str, place: P, message: impl Into<String>) -> Self {
        Problem::warning(code, place, message).into()
    }

    pub fn note(code: &'static str, place: P, message: impl Into<String>) -> Self {
        Problem::note(code, place, message).into()
    }

    #[must_use]
    pub fn with_related(self, place: P, message: impl Into<String>) -> Self {
        self.into_problem().with_related(place, message).into()
    }

    /// Adds a fix that replaces each place with its text.
    #[must_use]
    pub fn with_fix(
        self,
        title: impl Into<String>,
        edits: impl IntoIterator<Item = (P, String)>,
    ) -> Self {
        self.into_problem().with_fix(title, edits).into()
    }

    /// Suggests the known name that is nearest to the unknown one, if any is near enough.
    #[must_use]
    pub fn suggesting<'a>(self, name: &str, known: impl IntoIterator<Item = &'a str>) -> Self
    where
        P: Copy,
    {
        self.into_problem().suggesting(name, known).into()
    }

    /// Like [`Self::suggesting`], for so few names that all can be listed if none is near.
    #[must_use]
    pub fn choosing_from(self, name: &str, known: &[&str]) -> Self
    where
        P: Copy,
    {
        self.into_problem().choosing_from(name, known).into()
    }

    /// Makes a copy of the diagnostic in which each place is converted.
    pub fn map_places<Q>(&self, convert: impl Fn(&P) -> Q) -> Diagnostic<Q> {
        let related =
            |it: &Related<P>| Related { message: it.message.clone(), place: convert(&it.place) };
        Diagnostic {
            severity: self.severity,
            code: self.code,
            message: self.message.clone(),
            place: convert(&self.place),
            related: self.related.iter().map(related).collect(),
            fixes: self.fixes.iter().map(|it| it.map_places(&convert)).collect(),
        }
    }

    fn into_problem(self) -> Problem<P> {
        let mut problem = Problem::new(self.severity, self.code, self.place, self.message);
        problem.related = self.related;
        problem.fixes = self.fixes;
        problem
    }
}

impl Analysis {
    /// The file's diagnostics in source order, without the related places that are in other files.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        self.problems_in_file().into_iter().map(Diagnostic::from).collect()
    }

    /// A view of [`Self::problems`].
    pub fn diagnostics_in_project(&self) -> Vec<ProjectDiagnostic> {
        self.problems().into_iter().map(Diagnostic::from).collect()
    }

    /// A view of [`Self::problems_with_fixes`].
    pub fn diagnostics_with_repairs(&self) -> Vec<ProjectDiagnostic> {
        self.problems_with_fixes().into_iter().map(Diagnostic::from).collect()
    }

    /// A view of [`Self::offers`].
    pub fn code_actions(&self, range: TextRange) -> Vec<Action> {
        let action = |Offer { title, kind, edits, .. }| {
            let kind = match kind {
                OfferKind::Fix(problem) => ActionKind::Fix(Box::new(in_own_file(*problem).into())),
                OfferKind::Annotate => ActionKind::Annotate,
                OfferKind::AnnotateAll => ActionKind::AnnotateAll,
                OfferKind::Assist(_) => return None,
            };
            Some(Action { title, kind, edits })
        };
        self.offers(range).into_iter().filter_map(action).collect()
    }
}
