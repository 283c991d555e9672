//! Examples of the values that patterns miss, and how to write one as a pattern.

use rustc_hash::FxHashSet;
use surmise_base::Name;
use surmise_unify::{Term, View};

use crate::hir::{IntKind, Literal};
use crate::infer::{Aside, Forms, Tag};
use crate::solution::Solution;
use crate::types::{Row, Shape, Solver};

/// Parts of an example that lie deeper than this are written as `_`.
const MAX_DEPTH: usize = 8;

/// A pattern whose values no arm matches.
#[derive(Clone)]
pub(crate) enum Example {
    /// The wildcard `_`.
    Any,
    /// A constructor, a literal, a tuple or the like, with its arguments.
    Tagged(Tag, Vec<Example>),
}

/// Where a part of an example stands, which decides whether it needs parentheses.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Position {
    /// Alone, or between separators.
    Free,
    /// As the argument of a constructor, or on the left of `::`.
    Operand,
}

/// Builds and spells examples from the declarations that an item can see.
#[derive(Clone, Copy)]
pub(super) struct Examples<'a> {
    pub(super) forms: Forms<'a>,
    solver: &'a Solver,
}

impl<'a> Examples<'a> {
    pub(super) fn new(Solution { db, body, inference, .. }: Solution<'a>) -> Examples<'a> {
        let forms =
            Forms { body, deconstructed: &inference.deconstructed, catalog: inference.catalog(db) };
        Examples { forms, solver: &inference.solver }
    }

    /// How many of an example's constructors belong to a GADT.
    pub(super) fn gadt_constructors_in(&self, example: &Example) -> usize {
        let Example::Tagged(tag, parts) = example else { return 0 };
        let is_generalized = matches!(tag, Tag::Variant(id, ..) if self.forms.constructors(*id).iter().any(|it| it.is_generalized));
        usize::from(is_generalized)
            + parts.iter().map(|it| self.gadt_constructors_in(it)).sum::<usize>()
    }

    /// A value with none of these tags that can occur here. Unlike [`Self::absent`], it leaves out
    /// the constructors of a GADT that the matched type rules out.
    pub(super) fn possible(&self, present: &FxHashSet<&Tag>) -> Option<Example> {
        let Some(&&Tag::Variant(id, ..)) = present.iter().next() else {
            return self.absent(present);
        };
        let impossible: FxHashSet<u32> =
            present.iter().flat_map(|it| it.impossible()).copied().collect();
        let impossible: Vec<Tag> =
            impossible.into_iter().map(|it| Tag::Variant(id, it, Aside(None))).collect();
        self.absent(&present.iter().copied().chain(&impossible).collect())
    }

    /// Whether a value of the column's type may have none of these tags.
    pub(super) fn may_have_others(&self, present: &FxHashSet<&Tag>) -> bool {
        let row = present.iter().next().and_then(|it| it.row());
        row.is_some_and(|it| self.known_row(it).is_none()) || self.absent(present).is_some()
    }

    /// The tags of a polymorphic variant, unless some of them cannot be seen.
    fn known_row(&self, term: Term) -> Option<Row> {
        Row::of(self.solver, term).filter(|it| self.solver.view(it.rest) != View::Unknown)
    }

    /// A value of the column's type with none of these tags, unless they are all that it is known
    /// to have.
    pub(super) fn absent(&self, present: &FxHashSet<&Tag>) -> Option<Example> {
        let first_absent = |mut candidates: &mut dyn Iterator<Item = (Tag, usize)>| {
            let (tag, arity) = (&mut candidates).find(|(tag, _)| !present.contains(tag))?;
            Some(Example::Tagged(tag, vec![Example::Any; arity]))
        };
        let literals = |values: &mut dyn Iterator<Item = Literal>| {
            first_absent(&mut values.map(|it| (Tag::Literal(it), 0)))
        };
        match present.iter().next() {
            None | Some(Tag::Extension(..)) => Some(Example::Any),
            Some(Tag::Tuple(_) | Tag::Record(_) | Tag::Lazy | Tag::Literal(Literal::Unit)) => None,
            Some(Tag::Variant(id, ..)) => first_absent(
                &mut self
                    .forms
                    .constructors(*id)
                    .iter()
                    .map(|it| (self.forms.tag(it, None), it.arity())),
            ),
            Some(Tag::Polymorphic(_, aside @ Aside(term))) => {
                let row = self.known_row(*term)?;
                let mut tags = row.members.iter().map(|it| {
                    (
                        Tag::Polymorphic(it.name().clone(), aside.clone()),
                        usize::from(!it.is_constant()),
                    )
                });
                first_absent(&mut tags).or((!row.is_closed).then_some(Example::Any))
            }
            Some(Tag::Array(_)) => {
                first_absent(&mut (0..).map(|length| (Tag::Array(length), length)))
            }
            Some(Tag::Literal(Literal::Bool(_))) => {
                literals(&mut [true, false].into_iter().map(Literal::Bool))
            }
            Some(Tag::Literal(Literal::Char(_))) => {
                literals(&mut (b'a'..=u8::MAX).chain(0..b'a').map(Literal::Char))
            }
            Some(Tag::Literal(Literal::Int(kind, _))) => {
                literals(&mut (0..).map(|it| Literal::Int(*kind, Some(it))))
            }
            Some(Tag::Literal(Literal::Float(_))) => {
                literals(&mut (0..).map(|it| Literal::Float(format!("{it}.5").into())))
            }
            Some(Tag::Literal(Literal::String(_))) => {
                literals(&mut (0..).map(|it| Literal::String("*".repeat(it).into())))
            }
        }
    }

    /// The example as a pattern in OCaml.
    pub(super) fn spell(&self, example: &Example) -> String {
        self.spell_within(example, MAX_DEPTH, Position::Free)
    }

    /// Spells `depth` levels of the example, and writes `_` for what lies deeper.
    fn spell_within(&self, example: &Example, depth: usize, position: Position) -> String {
        let (Example::Tagged(tag, parts), Some(depth)) = (example, depth.checked_sub(1)) else {
            return "_".to_owned();
        };
        let joined = |separator| {
            parts
                .iter()
                .map(|it| self.spell_within(it, depth, Position::Free))
                .collect::<Vec<_>>()
                .join(separator)
        };
        let operand = |part| self.spell_within(part, depth, Position::Operand);
        let enclosed =
            |text: String| if position == Position::Operand { format!("({text})") } else { text };
        let name = match tag {
            Tag::Polymorphic(name, _) => &format!("`{name}"),
            Tag::Variant(id, tag, _) => {
                self.forms.constructors(*id).get(*tag as usize).map_or("_", |it| it.name.as_str())
            }
            Tag::Extension(extension) => &extension.name,
            Tag::Lazy => "lazy",
            Tag::Tuple(Aside(None)) => return format!("({})", joined(", ")),
            Tag::Tuple(Aside(Some(labels))) => {
                let component = |(label, part): (&Option<Name>, &Example)| match label {
                    Some(label) => {
                        format!("~{label}:{}", self.spell_within(part, depth, Position::Operand))
                    }
                    None => self.spell_within(part, depth, Position::Free),
                };
                let components: Vec<_> = labels.iter().zip(parts).map(component).collect();
                return format!("({})", components.join(", "));
            }
            Tag::Array(_) => return format!("[|{}|]", joined("; ")),
            Tag::Literal(literal) => return spell_literal(literal),
            Tag::Record(id) => {
                let Shape::Record(fields) = &self.forms.catalog.get(*id).shape else {
                    return "_".to_owned();
                };
                let tested = fields
                    .iter()
                    .zip(parts)
                    .filter(|(_, part)| matches!(part, Example::Tagged(..)));
                let tested: String = tested
                    .map(|(field, part)| {
                        format!(
                            "{} = {}; ",
                            field.name,
                            self.spell_within(part, depth, Position::Free)
                        )
                    })
                    .collect();
                return if tested.is_empty() { "_".to_owned() } else { format!("{{ {tested}_ }}") };
            }
        };
        match &parts[..] {
            [] => name.to_owned(),
            [head, tail] if name == "::" => enclosed(format!(
                "{} :: {}",
                operand(head),
                self.spell_within(tail, depth, Position::Free)
            )),
            [only] => enclosed(format!("{name} {}", operand(only))),
            _ => enclosed(format!("{name} ({})", joined(", "))),
        }
    }
}

fn spell_literal(literal: &Literal) -> String {
    match literal {
        Literal::Unit => "()".to_owned(),
        Literal::Bool(value) => value.to_string(),
        Literal::Int(kind, value) => {
            let suffix = match kind {
                IntKind::Plain => "",
                IntKind::Int32 => "l",
                IntKind::Int64 => "L",
                IntKind::Native => "n",
            };
            format!("{}{suffix}", value.unwrap_or_default())
        }
        Literal::Float(text) => text.to_string(),
        Literal::Char(byte) => format!("'{}'", byte.escape_ascii()),
        Literal::String(text) => format!("\"{text}\""),
    }
}
