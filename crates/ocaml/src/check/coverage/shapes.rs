//! Patterns reduced to what they test, and examples of what they miss.

use std::mem::discriminant;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use surmise_base::Name;

use crate::hir::{Body, IntKind, Literal, PatternId, PatternKind};
use crate::infer::{Deconstructed, Inference};
use crate::types::{Catalog, Constructor, Origin, Shape, TypeId};

pub(super) enum Form {
    Any,
    Tagged(Tag, Vec<Form>),
    Either(Vec<Form>),
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Tag {
    Variant(TypeId, u32),
    Extension(Name, Option<Origin>),
    Literal(Literal),
    Array(usize),
    Tuple,
    Record(TypeId),
    Lazy,
}

impl Tag {
    /// Whether the two come from one declaration, or are literals of one kind.
    pub(super) fn is_like(&self, other: &Tag) -> bool {
        match (self, other) {
            (Tag::Variant(a, _), Tag::Variant(b, _)) | (Tag::Record(a), Tag::Record(b)) => a == b,
            (Tag::Literal(a), Tag::Literal(b)) => discriminant(a) == discriminant(b),
            _ => discriminant(self) == discriminant(other),
        }
    }
}

#[derive(Clone)]
pub(super) enum Example {
    Any,
    Tagged(Tag, Vec<Example>),
}

pub(super) struct Shapes<'a> {
    pub(super) body: &'a Body,
    pub(super) inference: &'a Inference,
    pub(super) catalog: Catalog<'a>,
}

impl<'a> Shapes<'a> {
    pub(super) fn form(&self, pattern: PatternId) -> Form {
        let forms = |parts: &[PatternId]| parts.iter().map(|&it| self.form(it)).collect::<Vec<_>>();
        let literal = |literal| Form::Tagged(Tag::Literal(literal), Vec::new());
        match (&self.body.patterns[pattern].kind, self.inference.deconstructed.get(pattern)) {
            (PatternKind::Literal(value), _) => literal(value.clone()),
            (PatternKind::Range(from, to), _) => {
                Form::Either((*from..=*to).map(|it| literal(Literal::Char(it))).collect())
            }
            (PatternKind::Tuple(parts), _) => Form::Tagged(Tag::Tuple, forms(parts)),
            (PatternKind::Array(parts), _) => Form::Tagged(Tag::Array(parts.len()), forms(parts)),
            (PatternKind::Lazy(inner), _) => Form::Tagged(Tag::Lazy, forms(&[*inner])),
            (PatternKind::Alternatives(parts), _) => Form::Either(forms(parts)),
            (PatternKind::Exception(_), _) => Form::Either(Vec::new()),
            (
                PatternKind::Alias(inner, _)
                | PatternKind::Annotated(inner, _)
                | PatternKind::Opened(_, inner),
                _,
            ) => self.form(*inner),
            (PatternKind::Cons(_, parts), Some(Deconstructed::Constructor(cons))) => {
                Form::Tagged(self.tag(cons), forms(parts))
            }
            (PatternKind::List(_, elements), Some(Deconstructed::Constructor(own))) => {
                let nil = self.constructors(own.owner).iter().find(|it| it.name == "[]");
                let nil = nil.map_or(Form::Any, |it| Form::Tagged(self.tag(it), Vec::new()));
                forms(elements)
                    .into_iter()
                    .rfold(nil, |tail, head| Form::Tagged(self.tag(own), vec![head, tail]))
            }
            (
                PatternKind::Construct(_, argument),
                Some(Deconstructed::Constructor(constructor)),
            ) => {
                let mut parts = match argument.map(|it| &self.body.patterns[it].kind) {
                    Some(PatternKind::Tuple(parts)) if constructor.arity() > 1 => forms(parts),
                    _ => forms(argument.as_slice()),
                };
                parts.resize_with(constructor.arity(), || Form::Any);
                Form::Tagged(self.tag(constructor), parts)
            }
            (PatternKind::Record(given), Some(Deconstructed::Record(id))) => {
                let Shape::Record(fields) = &self.catalog.get(*id).shape else { return Form::Any };
                let given: FxHashMap<_, _> =
                    given.iter().map(|it| (self.body.text(it.0.last), it.1)).collect();
                let parts = fields
                    .iter()
                    .map(|field| given.get(&field.name).map_or(Form::Any, |&it| self.form(it)));
                Form::Tagged(Tag::Record(self.catalog.original(*id)), parts.collect())
            }
            _ => Form::Any,
        }
    }

    fn tag(&self, constructor: &Constructor) -> Tag {
        match constructor.tag {
            Some(tag) => Tag::Variant(self.catalog.original(constructor.owner), tag),
            None => Tag::Extension(constructor.name.clone(), constructor.origin),
        }
    }

    fn constructors(&self, id: TypeId) -> &'a [Arc<Constructor>] {
        if let Shape::Variant(all) = &self.catalog.get(id).shape { all } else { &[] }
    }

    /// A value of the column's type with none of these tags, unless they are all that it has.
    pub(super) fn absent(&self, present: &FxHashSet<&Tag>) -> Option<Example> {
        let first_absent = |mut candidates: &mut dyn Iterator<Item = (Tag, usize)>| {
            let (tag, arity) = (&mut candidates).find(|it| !present.contains(&it.0))?;
            Some(Example::Tagged(tag, vec![Example::Any; arity]))
        };
        let literals = |values: &mut dyn Iterator<Item = Literal>| {
            first_absent(&mut values.map(|it| (Tag::Literal(it), 0)))
        };
        match present.iter().next() {
            None | Some(Tag::Extension(..)) => Some(Example::Any),
            Some(Tag::Tuple | Tag::Record(_) | Tag::Lazy | Tag::Literal(Literal::Unit)) => None,
            Some(Tag::Variant(id, _)) => first_absent(
                &mut self.constructors(*id).iter().map(|it| (self.tag(it), it.arity())),
            ),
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

    pub(super) fn spell(&self, example: &Example) -> String {
        self.spell_within(example, 8, false)
    }

    /// Deeper parts than `depth` are left out. An operand has parentheses unless it is atomic.
    fn spell_within(&self, example: &Example, depth: usize, is_operand: bool) -> String {
        let (Example::Tagged(tag, parts), Some(depth)) = (example, depth.checked_sub(1)) else {
            return "_".to_owned();
        };
        let joined = |separator| {
            parts
                .iter()
                .map(|it| self.spell_within(it, depth, false))
                .collect::<Vec<_>>()
                .join(separator)
        };
        let operand = |part| self.spell_within(part, depth, true);
        let enclosed = |text: String| if is_operand { format!("({text})") } else { text };
        let name = match tag {
            Tag::Variant(id, tag) => {
                self.constructors(*id).get(*tag as usize).map_or("_", |it| it.name.as_str())
            }
            Tag::Extension(name, _) => name,
            Tag::Lazy => "lazy",
            Tag::Tuple => return format!("({})", joined(", ")),
            Tag::Array(_) => return format!("[|{}|]", joined("; ")),
            Tag::Literal(literal) => return spell_literal(literal),
            Tag::Record(id) => {
                let Shape::Record(fields) = &self.catalog.get(*id).shape else {
                    return "_".to_owned();
                };
                let tested =
                    fields.iter().zip(parts).filter(|it| matches!(it.1, Example::Tagged(..)));
                let tested: String = tested
                    .map(|(field, part)| {
                        format!("{} = {}; ", field.name, self.spell_within(part, depth, false))
                    })
                    .collect();
                return if tested.is_empty() { "_".to_owned() } else { format!("{{ {tested}_ }}") };
            }
        };
        match &parts[..] {
            [] => name.to_owned(),
            [head, tail] if name == "::" => {
                enclosed(format!("{} :: {}", operand(head), self.spell_within(tail, depth, false)))
            }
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
