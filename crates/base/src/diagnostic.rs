//! Diagnostics as data.
//!
//! A diagnostic has three parts. Its *fact* says what is wrong here. Its *rule* says what the
//! language asks for. Its *hint* says what the author probably meant, and comes from the preferred
//! fix. Each is one sentence in lower case with no full stop, with `code` in backticks.

use crate::words::{capitalised, code, list, uncapitalised};
use crate::{Span, is_slip_for, nearest_name};

/// Codes for faults that several languages have. A language keeps its own beside its checks.
pub mod codes {
    pub const AMBIGUOUS_TYPE: &str = "ambiguous-type";
    pub const CANNOT_INFER: &str = "cannot-infer";
    /// Files use one another in a cycle. Each of them reports it, in the same words.
    pub const DEPENDENCY_CYCLE: &str = "dependency-cycle";
    pub const DUPLICATE_NAME: &str = "duplicate-name";
    pub const INFINITE_TYPE: &str = "infinite-type";
    pub const INVALID_ASSIGNMENT: &str = "invalid-assignment";
    pub const INVALID_LITERAL: &str = "invalid-literal";
    pub const INVALID_SETTING: &str = "invalid-setting";
    pub const LIMIT_EXCEEDED: &str = "limit-exceeded";
    /// A file that is typed although it is not laid out as a whole program.
    pub const PROGRAM_SHAPE: &str = "program-shape";
    pub const SYNTAX_ERROR: &str = "syntax-error";
    /// A place that the author has left for an expression. It is filled, never repaired.
    pub const TYPED_HOLE: &str = "typed-hole";
    pub const TYPE_MISMATCH: &str = "type-mismatch";
    pub const UNKNOWN_MEMBER: &str = "unknown-member";
    pub const UNKNOWN_NAME: &str = "unknown-name";
    /// A name that is declared and never used.
    pub const UNUSED_NAME: &str = "unused-name";
    pub const UNSUPPORTED: &str = "unsupported";
    pub const WRONG_ARITY: &str = "wrong-arity";
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    Error,
    Warning,
    Note,
}

impl Severity {
    pub fn name(self) -> &'static str {
        match self {
            Severity::Error => "error",
            Severity::Warning => "warning",
            Severity::Note => "note",
        }
    }
}

/// `P` is how places are given: a [`Span`] from a language, a range in the file from `ide`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic<P = Span> {
    pub severity: Severity,
    pub code: &'static str,
    /// The fact: what is wrong here. It holds no guess at what was meant.
    pub message: String,
    /// The rule of the language that the code breaks.
    pub rule: Option<String>,
    pub place: P,
    pub related: Vec<Related<P>>,
    /// The best comes first.
    pub fixes: Vec<Fix<P>>,
    /// The number by which the language's compiler knows this warning.
    pub compiler_warning: Option<u8>,
    /// Whether the project's flags make the compiler refuse the code, though this is no error.
    pub stops_build: bool,
    /// Whether the place is code that nothing uses, which editors grey out.
    pub is_unused_code: bool,
}

/// Another place that has a part in a diagnostic.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Related<P = Span> {
    pub message: String,
    pub place: P,
}

/// How sure it is that an edit is the one that the author meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Confidence {
    /// The edit is never offered.
    Unlikely,
    /// The edit is offered as a possibility.
    Plausible,
    /// The edit may be preferred, and its hint may be shown.
    Likely,
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fix<P = Span> {
    /// An imperative that starts with a capital, such as "Change to `print`".
    pub title: String,
    pub edits: Vec<Edit<P>>,
    pub confidence: Confidence,
    /// What went wrong if this fix is the right one. It is shown only if the fix is preferred.
    pub hint: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit<P = Span> {
    pub place: P,
    pub text: String,
}

impl<P> Fix<P> {
    /// A fix that replaces each place with its text.
    pub fn new(
        confidence: Confidence,
        title: impl Into<String>,
        edits: impl IntoIterator<Item = (P, String)>,
    ) -> Self {
        let edits = edits.into_iter().map(|(place, text)| Edit { place, text }).collect();
        Fix { title: title.into(), edits, confidence, hint: None }
    }

    /// A fix that writes a name in the place of a misspelt one.
    pub fn respelling(confidence: Confidence, place: P, name: &str) -> Self {
        Fix::new(confidence, format!("Change to {}", code(name)), [(place, name.to_owned())])
            .with_hint(format!("did you mean {}?", code(name)))
    }

    /// Sets the [`Self::hint`].
    #[must_use]
    pub fn with_hint(self, hint: impl Into<String>) -> Self {
        Fix { hint: Some(hint.into()), ..self }
    }

    /// The title as people see it. A fix that is not likely is worded as a possibility.
    pub fn label(&self) -> String {
        match self.confidence {
            Confidence::Likely => self.title.clone(),
            _ => format!("Perhaps {}", uncapitalised(&self.title)),
        }
    }

    /// Makes a copy of the fix in which each place is converted.
    pub fn map_places<Q>(&self, convert: impl Fn(&P) -> Q) -> Fix<Q> {
        let edit = |it: &Edit<P>| Edit { place: convert(&it.place), text: it.text.clone() };
        Fix {
            title: self.title.clone(),
            edits: self.edits.iter().map(edit).collect(),
            confidence: self.confidence,
            hint: self.hint.clone(),
        }
    }
}

impl<P> Diagnostic<P> {
    pub fn new(severity: Severity, code: &'static str, place: P, message: String) -> Self {
        Diagnostic {
            severity,
            code,
            message,
            rule: None,
            place,
            related: Vec::new(),
            fixes: Vec::new(),
            compiler_warning: None,
            stops_build: false,
            is_unused_code: false,
        }
    }

    pub fn error(code: &'static str, place: P, message: impl Into<String>) -> Self {
        Diagnostic::new(Severity::Error, code, place, message.into())
    }

    pub fn warning(code: &'static str, place: P, message: impl Into<String>) -> Self {
        Diagnostic::new(Severity::Warning, code, place, message.into())
    }

    pub fn note(code: &'static str, place: P, message: impl Into<String>) -> Self {
        Diagnostic::new(Severity::Note, code, place, message.into())
    }

    /// The fix that a user can take without a second thought: the first, if it is likely.
    pub fn preferred_fix(&self) -> Option<&Fix<P>> {
        self.fixes.first().filter(|it| it.confidence == Confidence::Likely)
    }

    /// The preferred fix's hint, unless the fact or the rule has said the same.
    pub fn hint(&self) -> Option<&str> {
        let hint = self.preferred_fix()?.hint.as_deref()?;
        let is_said = [&self.message].into_iter().chain(&self.rule).any(|it| it.contains(hint));
        (!is_said).then_some(hint)
    }

    /// What a warning does to the build, if it stops it.
    pub fn consequence(&self) -> Option<String> {
        self.stops_build.then(|| match self.compiler_warning {
            Some(number) => format!("this stops the build, as the compiler's warning {number}"),
            None => "this stops the build".to_owned(),
        })
    }

    /// The fact, the rule, the hint and the consequence as sentences on one line.
    pub fn full_message(&self) -> String {
        let mut text = self.message.clone();
        let consequence = self.consequence();
        for part in
            [self.rule.as_deref(), self.hint(), consequence.as_deref()].into_iter().flatten()
        {
            text += if text.ends_with('?') { " " } else { ". " };
            text += &capitalised(part);
        }
        text
    }

    /// Sets the [`Self::rule`].
    #[must_use]
    pub fn with_rule(self, rule: impl Into<String>) -> Self {
        Diagnostic { rule: Some(rule.into()), ..self }
    }

    /// Sets [`Self::is_unused_code`].
    #[must_use]
    pub fn on_unused_code(self) -> Self {
        Diagnostic { is_unused_code: true, ..self }
    }

    /// Moves the diagnostic to another place.
    #[must_use]
    pub fn at(self, place: P) -> Self {
        Diagnostic { place, ..self }
    }

    #[must_use]
    pub fn with_related(mut self, place: P, message: impl Into<String>) -> Self {
        // Most have one or two, and a file can have very many diagnostics.
        self.related.reserve_exact(1);
        self.related.push(Related { message: message.into(), place });
        self
    }

    /// Adds a fix after the others that are as sure, unless it is too unlikely to offer.
    #[must_use]
    pub fn offering(mut self, fix: Fix<P>) -> Self {
        if fix.confidence > Confidence::Unlikely {
            let index = self.fixes.partition_point(|it| it.confidence >= fix.confidence);
            self.fixes.insert(index, fix);
        }
        self
    }

    /// Adds a likely fix that replaces each place with its text.
    #[must_use]
    pub fn with_fix(
        self,
        title: impl Into<String>,
        edits: impl IntoIterator<Item = (P, String)>,
    ) -> Self {
        self.offering(Fix::new(Confidence::Likely, title, edits))
    }

    /// Like [`Self::with_fix`], for a fix that is only plausible.
    #[must_use]
    pub fn with_possible_fix(
        self,
        title: impl Into<String>,
        edits: impl IntoIterator<Item = (P, String)>,
    ) -> Self {
        self.offering(Fix::new(Confidence::Plausible, title, edits))
    }

    /// Suggests the candidate nearest to the unknown `name`, which must be all that the
    /// diagnostic points at, if one is near enough. That fix is likely only if the name is a slip
    /// of the fingers for it, and for no other.
    #[must_use]
    pub fn suggesting<'a>(self, name: &str, known: impl IntoIterator<Item = &'a str>) -> Self
    where
        P: Copy,
    {
        let mut slips = Vec::new();
        let noted = known.into_iter().inspect(|&it| {
            if is_slip_for(name, it) && !slips.contains(&it) {
                slips.push(it);
            }
        });
        let Some(nearest) = nearest_name(name, noted) else { return self };
        let is_sure = slips == [nearest] || nearest.eq_ignore_ascii_case(name);
        let confidence = if is_sure { Confidence::Likely } else { Confidence::Plausible };
        let fix = Fix::respelling(confidence, self.place, nearest);
        self.offering(fix)
    }

    /// Like [`Self::suggesting`], for so few names that all can be listed if none is near.
    #[must_use]
    pub fn choosing_from(self, name: &str, known: &[&str]) -> Self
    where
        P: Copy,
    {
        let mut diagnostic = self.suggesting(name, known.iter().copied());
        if diagnostic.preferred_fix().is_none() {
            diagnostic.rule = Some(format!("choose {}", list(known.iter().map(code), "or")));
        }
        diagnostic
    }

    /// Makes a copy of the diagnostic in which each place is converted.
    pub fn map_places<Q>(&self, convert: impl Fn(&P) -> Q) -> Diagnostic<Q> {
        let related =
            |it: &Related<P>| Related { message: it.message.clone(), place: convert(&it.place) };
        Diagnostic {
            severity: self.severity,
            code: self.code,
            message: self.message.clone(),
            rule: self.rule.clone(),
            place: convert(&self.place),
            related: self.related.iter().map(related).collect(),
            fixes: self.fixes.iter().map(|it| it.map_places(&convert)).collect(),
            compiler_warning: self.compiler_warning,
            stops_build: self.stops_build,
            is_unused_code: self.is_unused_code,
        }
    }
}
