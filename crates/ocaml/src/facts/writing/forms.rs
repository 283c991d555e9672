//! The ways to build a value of a type, which are also the ways to take one apart.

use surmise_unify::Term;

use super::fitting::Fitter;
use super::scope::Visible;
use crate::edit::precedence::{ATOM, CALL, CONS, Level, TUPLE};
use crate::hir::{Namespace, RowKind};
use crate::solution::Solution;
use crate::types::predefined::{ARRAY, BOOL, CHAR, FLOAT, INT, LIST, STRING};
use crate::types::{Constructor, Entity, Field, Head, Row, Shape, TypeId};

/// One constructor or tag of a type, or its one shape if it is a tuple or a record.
pub(super) struct Form {
    layout: Layout,
    pub(super) parts: Vec<Term>,
}

enum Layout {
    /// A constructor or a tag, as it is written.
    Named(String),
    Cons,
    Tuple,
    /// The fields as they are written, after the constructor of an inline record.
    Record {
        constructor: Option<String>,
        fields: Vec<String>,
    },
}

/// A piece of code, with how tightly it holds together.
#[derive(Clone)]
pub(super) struct Phrase {
    pub(super) text: String,
    pub(super) level: Level,
}

impl Phrase {
    pub(super) fn atom(text: impl Into<String>) -> Phrase {
        Phrase { text: text.into(), level: ATOM }
    }

    pub(super) fn hole() -> Phrase {
        Phrase::atom("_")
    }

    /// Its text, in parentheses unless it has the level that is needed.
    pub(super) fn at_level(&self, needed: Level) -> String {
        if self.level >= needed { self.text.clone() } else { format!("({})", self.text) }
    }
}

impl Form {
    fn constant(name: &str) -> Form {
        Form { layout: Layout::Named(name.to_owned()), parts: Vec::new() }
    }

    /// The expression or pattern that has these parts.
    pub(super) fn write(&self, parts: &[Phrase]) -> Phrase {
        let listed =
            || parts.iter().map(|it| it.at_level(TUPLE + 1)).collect::<Vec<_>>().join(", ");
        let applied =
            |name: &str, argument| Phrase { text: format!("{name} {argument}"), level: CALL };
        match (&self.layout, parts) {
            (Layout::Named(name), []) => Phrase::atom(name),
            (Layout::Named(name), [only]) => applied(name, only.at_level(ATOM)),
            (Layout::Named(name), _) => applied(name, format!("({})", listed())),
            (Layout::Cons, [head, tail]) => {
                let text = format!("{} :: {}", head.at_level(CONS + 1), tail.at_level(CONS));
                Phrase { text, level: CONS }
            }
            (Layout::Cons | Layout::Tuple, _) => Phrase::atom(format!("({})", listed())),
            (Layout::Record { constructor, fields }, _) => {
                let field =
                    |(name, value): (&String, &Phrase)| match unqualified(name) == value.text {
                        true => name.clone(),
                        false => format!("{name} = {}", value.at_level(TUPLE + 1)),
                    };
                let fields: Vec<_> = fields.iter().zip(parts).map(field).collect();
                let record = format!("{{ {} }}", fields.join("; "));
                match constructor {
                    Some(name) => applied(name, record),
                    None => Phrase::atom(record),
                }
            }
        }
    }

    pub(super) fn with_holes(&self) -> Phrase {
        self.write(&vec![Phrase::hole(); self.parts.len()])
    }

    /// The name of the field that a part is.
    pub(super) fn field(&self, index: usize) -> Option<&str> {
        let Layout::Record { fields, .. } = &self.layout else { return None };
        fields.get(index).map(|it| unqualified(it))
    }

    /// Names for the parts, of which none is `taken`.
    pub(super) fn names(
        &self,
        fitter: &mut Fitter<'_>,
        taken: &dyn Fn(&str) -> bool,
    ) -> Vec<Phrase> {
        let stem = |(index, &part): (usize, &Term)| match (&self.layout, self.field(index)) {
            (Layout::Cons, _) if index == 1 => "rest".to_owned(),
            (_, Some(field)) => field.to_owned(),
            _ => stem_for(fitter, part),
        };
        let stems: Vec<_> = self.parts.iter().enumerate().map(stem).collect();
        let mut names: Vec<Phrase> = Vec::new();
        for stem in &stems {
            let is_alone = stems.iter().filter(|it| *it == stem).count() == 1;
            let numbered = (1..).map(|number| format!("{stem}{number}"));
            let mut choices = is_alone.then(|| stem.clone()).into_iter().chain(numbered);
            let free = choices.find(|name| !taken(name) && names.iter().all(|it| it.text != *name));
            names.extend(free.map(Phrase::atom));
        }
        names
    }
}

fn unqualified(name: &str) -> &str {
    name.rsplit('.').next().unwrap_or(name)
}

/// What programmers call a value of this type when they have no better name.
pub(super) fn stem_for(fitter: &mut Fitter<'_>, ty: Term) -> String {
    let stem = match fitter.layer(ty).map(|(head, _)| head) {
        Some(Head::Named(INT)) => "n",
        Some(Head::Named(STRING)) => "s",
        Some(Head::Named(BOOL)) => "b",
        Some(Head::Named(CHAR)) => "c",
        Some(Head::Named(LIST | ARRAY)) => "items",
        Some(Head::Named(id)) if id != FLOAT => {
            let initial = fitter.catalog.get(id).name.chars().find(char::is_ascii_lowercase);
            return initial.unwrap_or('x').to_string();
        }
        Some(Head::Arrow(_)) => "f",
        Some(Head::Tuple) => "p",
        _ => "x",
    };
    stem.to_owned()
}

/// Finds forms, and spells their names as they must be written at one place.
pub(super) struct Forms<'a> {
    pub(super) solution: Solution<'a>,
    pub(super) scope: &'a [Visible],
}

impl Forms<'_> {
    /// The forms of a type. Those of a GADT that no value of this type can have are left out.
    pub(super) fn of(&self, fitter: &mut Fitter<'_>, ty: Term) -> Vec<Form> {
        match fitter.layer(ty) {
            Some((Head::Tuple, parts)) => vec![Form { layout: Layout::Tuple, parts }],
            Some((Head::Row(_), _)) => tags(fitter, ty),
            Some((Head::Named(BOOL), _)) => ["true", "false"].map(Form::constant).into(),
            Some((Head::Named(id), _)) => match &fitter.catalog.get(id).shape {
                Shape::Variant(all) => {
                    all.iter().filter_map(|it| self.constructor(fitter, it, ty)).collect()
                }
                Shape::Record(fields) => vec![self.record(fitter, None, fields, ty)],
                _ => Vec::new(),
            },
            _ => Vec::new(),
        }
    }

    fn constructor(&self, fitter: &mut Fitter<'_>, it: &Constructor, ty: Term) -> Option<Form> {
        let mut parts = fitter.roots(&it.scheme);
        let made = parts.drain(..1).next()?;
        let ty = if it.is_generalized { fitter.refinable(ty) } else { ty };
        if !fitter.equate(made, ty) {
            return None;
        }
        if it.name == "::" {
            return Some(Form { layout: Layout::Cons, parts });
        }
        let name = self.spelt(Namespace::Constructor, &it.name, it.owner);
        if let [only] = parts[..]
            && let Some((Head::Named(id), _)) = fitter.layer(only)
            && let declaration = fitter.catalog.get(id)
            && let (true, Shape::Record(fields)) =
                (declaration.is_inline_record, &declaration.shape)
        {
            return Some(self.record(fitter, Some(name), fields, only));
        }
        Some(Form { layout: Layout::Named(name), parts })
    }

    fn record(
        &self,
        fitter: &mut Fitter<'_>,
        constructor: Option<String>,
        all: &[std::sync::Arc<Field>],
        ty: Term,
    ) -> Form {
        let mut fields = Vec::new();
        let mut parts = Vec::new();
        for field in all {
            let roots = fitter.roots(&field.scheme);
            let (Some(&record), Some(&part)) = (roots.first(), roots.last()) else { continue };
            fitter.equate(record, ty);
            parts.push(part);
            // One qualified field says where all are from.
            fields.push(match fields.is_empty() && constructor.is_none() {
                true => self.spelt(Namespace::Field, &field.name, field.owner),
                false => field.name.to_string(),
            });
        }
        Form { layout: Layout::Record { constructor, fields }, parts }
    }

    /// A constructor or a field, with its module unless it is in scope.
    fn spelt(&self, namespace: Namespace, name: &str, owner: TypeId) -> String {
        let catalog = self.solution.inference.catalog(self.solution.db);
        let mut namesakes = self.scope.iter().filter(|it| it.namespace() == namespace);
        let is_in_scope =
            namesakes.find(|it| it.name() == name).is_some_and(|it| match &it.entry.entity {
                Entity::Constructor(it) => catalog.are_same(it.owner, owner),
                Entity::Field(it) => catalog.are_same(it.owner, owner),
                _ => false,
            });
        let qualifier = self.solution.writer().qualifier(owner);
        match is_in_scope || qualifier.has_arguments() {
            true => name.to_owned(),
            false => qualifier.qualify(name),
        }
    }
}

/// The tags of a polymorphic variant. One that may have more ends in a form that matches anything.
fn tags(fitter: &mut Fitter<'_>, ty: Term) -> Vec<Form> {
    let ty = fitter.expanded(ty);
    let Some(row) = Row::of(&fitter.solver, ty).filter(|it| it.kind == RowKind::Variant) else {
        return Vec::new();
    };
    let tags = row.members.iter().map(|it| Form {
        layout: Layout::Named(it.member.spelt()),
        parts: it.types.first().copied().into_iter().collect(),
    });
    tags.chain((!row.is_closed).then(|| Form::constant("_"))).collect()
}
