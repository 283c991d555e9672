//! The words for a conflict that comes down to one tag, one method, or one type that escapes its
//! scope.
//!
//! The types around those can be long, so the message leaves them out.

use surmise_base::words::{code, list};
use surmise_base::{Diagnostic, Span, codes, nearest_name};
use surmise_unify::{Failure, Step, Term, View};

use super::quotes::Quotes;
use crate::hir::{ExprKind, RowKind};
use crate::infer::Conflict;
use crate::solution::Solution;
use crate::types::{Cause, Head, Presence, Printer, Role, Row, RowMember, Site, SkolemSource};

/// A row with more members than this is not listed.
const MAX_LISTED: usize = 5;

const CLOSED: &str = "a closed variant allows only the tags that it lists";

/// The error for such a conflict, or `None` for any other.
pub(super) fn error(
    solution: Solution<'_>,
    conflict: &Conflict,
    place: Span,
    printer: &mut Printer<'_>,
    quotes: &mut Quotes<'_>,
) -> Option<Diagnostic> {
    let error = |fact: String| Diagnostic::error(codes::TYPE_MISMATCH, place, fact);
    let solver = &solution.inference.solver;
    let equation = &solver.equations()[conflict.equation];
    let (left, right) = match equation.failure? {
        Failure::Escape { term, .. } => {
            let ty = code(printer.text(term));
            let fact =
                format!("{} would take {ty} out of its scope", quotes.site(equation.reason.site));
            return Some(error(fact).with_rule(format!("{ty} {}", scope_of(term, printer))));
        }
        Failure::Clash { left, right } => (left, right),
        _ => return None,
    };
    // The steps that led to the one that failed, innermost first.
    let steps = solver.steps()[conflict.moment..]
        .iter()
        .take_while(|it| it.equation as usize == conflict.equation);
    let mut path: Vec<&Step> = Vec::new();
    for step in steps {
        path.truncate(step.depth as usize);
        path.push(step);
    }
    path.reverse();
    let members = |step: &&Step| Some([member(printer, step.left)?, member(printer, step.right)?]);
    let (depth, members) =
        path.iter().enumerate().find_map(|(depth, step)| Some((depth, members(step)?)))?;
    let rows = path.get(depth + 1).map(|it| [it.left, it.right]);
    let mut wording =
        MemberConflict { solution, cause: equation.reason, printer, quotes, members, rows };
    Some(match depth {
        0 => error(wording.itself()).with_rule(wording.rule()),
        _ => error(wording.in_its_type([left, right]))
            .with_rule("a tag or a method has one type wherever it is used"),
    })
}

fn member(printer: &Printer<'_>, term: Term) -> Option<RowMember> {
    RowMember::seen(|it| printer.view(it), term)
}

/// Where a type that would leave its scope exists, as the end of a sentence about it.
fn scope_of(term: Term, printer: &Printer<'_>) -> &'static str {
    match printer.view(term) {
        View::Apply(Head::Skolem(skolem), _) => match skolem.source {
            SkolemSource::Existential => {
                "stands for a type that a pattern has uncovered, and exists only in that arm"
            }
            SkolemSource::Written => "exists only inside the function that introduces it",
            _ => "must be able to be any type, so nothing outside can depend on it",
        },
        _ => "exists only where its local module does",
    }
}

/// One side of an equation, and its index in a pair.
#[derive(Clone, Copy)]
enum Side {
    Found,
    Expected,
}

/// A conflict in one tag or method of two rows.
struct MemberConflict<'a, 'p, 'q> {
    solution: Solution<'a>,
    cause: Cause,
    printer: &'a mut Printer<'p>,
    quotes: &'a mut Quotes<'q>,
    /// The member as it is on each [`Side`].
    members: [RowMember; 2],
    /// The row around the member on each [`Side`], if the equation was between rows.
    rows: Option<[Term; 2]>,
}

impl MemberConflict<'_, '_, '_> {
    /// The member's name, in backticks.
    fn name(&mut self) -> String {
        self.quotes.name(&self.members[0].member.spelt())
    }

    /// The words for the code that has the type which was found.
    fn supplier(&mut self) -> String {
        match self.cause.site {
            Site::Pattern(_) => "this pattern".to_owned(),
            site => self.quotes.site(site),
        }
    }

    /// Whether the code at the conflict is that very tag, or is named like that method.
    fn is_site_the_member(&self) -> bool {
        let body = self.solution.body;
        let name = match self.cause.site {
            Site::Expr(expr) if let ExprKind::Tagged(tag, _) = body.exprs[expr].kind => {
                Some(body.text(tag))
            }
            site => self.solution.site_name(site),
        };
        name == Some(self.members[0].name())
    }

    fn is_about_a_class(&self) -> bool {
        self.rows
            .is_some_and(|it| matches!(self.printer.view(it[0]), View::Apply(Head::Class(_), _)))
    }

    /// The words for what asks for the expected type.
    fn demander(&mut self) -> String {
        let solution = self.solution;
        match self.cause.role {
            Role::Argument { call, index }
                if let Some((callee, _)) = solution.callee(call, index) =>
            {
                self.quotes.expr(callee)
            }
            Role::Annotation(_) => "the annotation".to_owned(),
            Role::Coercion(ty) => self.quotes.range(solution.body.types[ty].range),
            Role::Matched(value) => self.quotes.expr(value),
            Role::Branch(owner) => format!("the rest of this {}", solution.keyword(owner)),
            Role::Result(function) => format!("the result of {}", self.quotes.function(function)),
            Role::Parameter(function) => {
                format!("the parameter of {}", self.quotes.function(function))
            }
            Role::Element(_) => "the rest of the elements".to_owned(),
            Role::Payload { constructor: word, .. } | Role::Field(word) => self.quotes.word(word),
            Role::Slot(_) => "its earlier declaration".to_owned(),
            _ => "the type that is expected here".to_owned(),
        }
    }

    /// What the side that lacks the member has instead, if that is short to say.
    fn alternatives(&mut self, side: Side) -> Option<String> {
        let term = self.rows?[side as usize];
        let catalog = self.solution.inference.catalog(self.solution.db);
        let (own, declared) = match self.printer.view(term) {
            View::Apply(Head::Named(id), _) => {
                (catalog.members_of(*id), Some(code(self.printer.text(term))))
            }
            _ => (
                Row::seen(|it| self.printer.view(it), term)
                    .into_iter()
                    .flat_map(|it| it.members)
                    .map(|it| it.member)
                    .collect(),
                None,
            ),
        };
        let missing = &self.members[0].member.name;
        let nearest = nearest_name(missing, own.iter().map(|it| it.name.as_str()));
        let all = list(own.iter().map(|it| code(it.spelt())), "and");
        match (own.iter().find(|it| Some(it.name.as_str()) == nearest), declared) {
            (_, Some(declared)) if (1..=MAX_LISTED).contains(&own.len()) => {
                Some(format!("{declared} has only {all}"))
            }
            _ if (1..=MAX_LISTED).contains(&own.len()) => Some(format!("there is only {all}")),
            (Some(near), _) => {
                Some(format!("the nearest name that it has is {}", code(near.spelt())))
            }
            (None, declared) => declared.map(|it| format!("it is not in {it}")),
        }
    }

    /// The rule for a member that one side lacks, or that has an argument on one side only.
    fn rule(&mut self) -> String {
        let [found, expected] = &self.members;
        let (lacking, rule) = match (found.member.kind, found.presence, expected.presence) {
            (RowKind::Variant, _, Presence::Absent) => (Some(Side::Expected), CLOSED),
            (RowKind::Variant, Presence::Absent, _) => (Some(Side::Found), CLOSED),
            (RowKind::Variant, ..) => (None, "a tag has an argument either everywhere or nowhere"),
            (RowKind::Object, Presence::Absent, _) => {
                (Some(Side::Found), "an object must have each method that is called on it")
            }
            (RowKind::Object, _, Presence::Absent) if self.is_about_a_class() => {
                (None, "a class type must list every public method")
            }
            (RowKind::Object, _, Presence::Absent) => {
                (None, "only a coercion with `:>` can forget a method")
            }
            (RowKind::Object, ..) => (None, "a method has one type wherever it is used"),
        };
        lacking.and_then(|it| self.alternatives(it)).unwrap_or_else(|| rule.to_owned())
    }

    /// The message for a member that one side lacks, or that has an argument on one side only.
    fn itself(&mut self) -> String {
        let name = self.name();
        let it = self.supplier();
        let demander = self.demander();
        let [found, expected] = &self.members;
        match (found.member.kind, found.presence, expected.presence) {
            (RowKind::Variant, _, Presence::Absent)
                if matches!(self.cause.site, Site::Pattern(_)) =>
            {
                format!("{demander} is never {name}")
            }
            (RowKind::Variant, _, Presence::Absent) if self.is_site_the_member() => {
                format!("{demander} does not allow the tag {name}")
            }
            (RowKind::Variant, _, Presence::Absent) => {
                format!("{it} has the tag {name}, which {demander} does not allow")
            }
            (RowKind::Variant, Presence::Absent, _) => {
                format!("{demander} has the tag {name}, which {it} does not allow")
            }
            (RowKind::Variant, ..) if found.is_constant() => {
                format!("the tag {name} has no argument in {it}, but has one in {demander}")
            }
            (RowKind::Variant, ..) => {
                format!("the tag {name} has an argument in {it}, but none in {demander}")
            }
            (RowKind::Object, Presence::Absent, _) => {
                format!("{it} lacks {name}, which {demander} needs")
            }
            (RowKind::Object, _, Presence::Absent) if self.is_about_a_class() => {
                format!("this class has the public method {name}, which {demander} cannot hide")
            }
            (RowKind::Object, _, Presence::Absent) => {
                format!("{it} has the method {name}, which {demander} lacks")
            }
            (RowKind::Object, ..) => {
                let [found, expected] =
                    [found.term, expected.term].map(|it| code(self.printer.text(it)));
                format!("{it} has {found}, but {demander} needs {expected}")
            }
        }
    }

    /// The message for a member whose types differ. `parts` are the parts of them that clashed.
    fn in_its_type(&mut self, parts: [Term; 2]) -> String {
        let name = self.name();
        let it = self.supplier();
        let demander = self.demander();
        let [found, expected] = [0, 1].map(|side| {
            // A tag that is only possible may have several types.
            let own = &self.members[side];
            let is_whole = own.presence == Presence::Method || own.types.len() == 1;
            code(self.printer.text(if is_whole { own.types[0] } else { parts[side] }))
        });
        match self.members[0].member.kind {
            RowKind::Variant if matches!(self.cause.site, Site::Def(_)) => {
                format!("the tag {name} holds {found} here, but {expected} earlier in this type")
            }
            RowKind::Variant => {
                format!("the tag {name} holds {found} in {it}, but {expected} in {demander}")
            }
            RowKind::Object if self.is_site_the_member() => {
                format!("{name} has type {found} here, but {expected} in {demander}")
            }
            RowKind::Object => format!(
                "the method {name} has type {found} in {it}, but {demander} needs {expected}"
            ),
        }
    }
}
