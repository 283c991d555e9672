//! Patterns reduced to what they test.
//!
//! A [`Form`] has no variables, aliases or annotations, and spells lists and records out in full.
//! Coverage works on forms, and so does the closing of polymorphic variants.

use std::hash::{Hash, Hasher};
use std::mem::discriminant;
use std::sync::Arc;

use la_arena::ArenaMap;
use rustc_hash::FxHashMap;
use surmise_base::Name;
use surmise_unify::Term;

use crate::hir::{Body, Literal, NameId, PatternId, PatternKind, Word};
use crate::types::predefined::LIST;
use crate::types::{Catalog, Constructor, Origin, Shape, TypeId};

/// What a pattern turned out to take apart.
pub(crate) enum Deconstructed {
    Constructor {
        constructor: Arc<Constructor>,
        /// The constructors of its type that no value can have here, by their tags.
        impossible: Option<Arc<[u32]>>,
    },
    Record(TypeId),
    /// A labelled tuple, with the pattern for each part that has one, in the order of the type.
    Tuple {
        labels: Arc<[Option<Name>]>,
        parts: Box<[Option<PatternId>]>,
    },
    /// A polymorphic variant. For `#t`, the tags are listed, each with its number of arguments.
    Tags {
        row: Term,
        tags: Box<[ListedTag]>,
    },
}

/// One of the tags that a pattern `#t` stands for.
pub(crate) struct ListedTag {
    pub(crate) name: Name,
    pub(crate) arity: usize,
}

/// What a pattern tests.
pub(crate) enum Form {
    /// It matches every value.
    Any,
    /// It tests the tag, and then each of the parts.
    Tagged(Tag, Vec<Form>),
    /// It matches what any of these does. With none, it matches no value. If they are written
    /// as an or-pattern, the pattern of each comes too.
    Either(Vec<Form>, Box<[PatternId]>),
}

/// The outermost test of a [`Form`], such as a constructor or a literal.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Tag {
    /// A constructor by its type and position, with those that are impossible here.
    Variant(TypeId, u32, Aside<Option<Arc<[u32]>>>),
    /// A tag of a polymorphic variant, with its row.
    Polymorphic(Name, Aside<Term>),
    /// An exception, or another constructor of an extensible type.
    Extension(Extension),
    Literal(Literal),
    /// An array of this length.
    Array(usize),
    /// A tuple, with its labels if it has any.
    Tuple(Aside<Option<Arc<[Option<Name>]>>>),
    Record(TypeId),
    Lazy,
}

/// A constructor that was added to a type. Modules with one signature each have their own, so its
/// declaration does not tell it from the others.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Extension {
    pub(crate) name: Name,
    origin: Option<Origin>,
    /// The modules that the pattern reaches it through, innermost first.
    route: Vec<NameId>,
}

impl Form {
    /// Whether it has only `exception` and `effect` patterns, and so matches no value.
    pub(crate) fn matches_no_value(&self) -> bool {
        matches!(self, Form::Either(parts, _) if parts.iter().all(Form::matches_no_value))
    }

    /// Notes that all of the pattern stands inside `M.( ... )`, for each of these modules.
    fn add_opened(&mut self, modules: &[Word]) {
        if let Form::Tagged(tag, _) = self {
            tag.add_route(modules);
        }
        if let Form::Tagged(_, parts) | Form::Either(parts, _) = self {
            parts.iter_mut().for_each(|it| it.add_opened(modules));
        }
    }
}

/// What inference knew at one pattern. It plays no part in comparing tags.
#[derive(Clone)]
pub(crate) struct Aside<T>(pub(crate) T);

impl<T> PartialEq for Aside<T> {
    fn eq(&self, _: &Aside<T>) -> bool {
        true
    }
}

impl<T> Eq for Aside<T> {}

impl<T> Hash for Aside<T> {
    fn hash<H: Hasher>(&self, _: &mut H) {}
}

impl Tag {
    const PLAIN_TUPLE: Tag = Tag::Tuple(Aside(None));

    /// Whether the two come from one declaration, or are literals of one kind.
    pub(crate) fn is_like(&self, other: &Tag) -> bool {
        match (self, other) {
            (Tag::Variant(a, ..), Tag::Variant(b, ..)) | (Tag::Record(a), Tag::Record(b)) => a == b,
            (Tag::Literal(a), Tag::Literal(b)) => discriminant(a) == discriminant(b),
            _ => discriminant(self) == discriminant(other),
        }
    }

    /// Notes the modules that an extension is reached through. The library's own are unique.
    fn add_route(&mut self, modules: &[Word]) {
        if let Tag::Extension(Extension { origin, route, .. }) = self
            && !matches!(origin, Some(Origin::Standard(..)))
        {
            route.extend(modules.iter().rev().map(|it| it.name));
        }
    }

    /// The row of a polymorphic tag.
    pub(crate) fn row(&self) -> Option<Term> {
        if let Tag::Polymorphic(_, Aside(row)) = self { Some(*row) } else { None }
    }

    /// The other constructors of its type that cannot stand in its place.
    pub(crate) fn impossible(&self) -> &[u32] {
        if let Tag::Variant(_, _, Aside(Some(tags))) = self { tags } else { &[] }
    }
}

/// Turns the patterns of one item into forms.
#[derive(Clone, Copy)]
pub(crate) struct Forms<'a> {
    pub(crate) body: &'a Body,
    pub(crate) deconstructed: &'a ArenaMap<PatternId, Deconstructed>,
    pub(crate) catalog: Catalog<'a>,
}

impl<'a> Forms<'a> {
    /// The form of a pattern that has been checked.
    pub(crate) fn form(&self, pattern: PatternId) -> Form {
        let literal = |literal| Form::Tagged(Tag::Literal(literal), Vec::new());
        match (&self.body.patterns[pattern].kind, self.deconstructed.get(pattern)) {
            (PatternKind::Literal(value), _) => literal(value.clone()),
            (PatternKind::Range(from, to), _) => Form::Either(
                (*from..=*to).map(|it| literal(Literal::Char(it))).collect(),
                Box::default(),
            ),
            (PatternKind::Tuple(parts), _) => Form::Tagged(Tag::PLAIN_TUPLE, self.forms(parts)),
            (_, Some(Deconstructed::Tuple { labels, parts })) => {
                let parts = parts.iter().map(|it| it.map_or(Form::Any, |it| self.form(it)));
                Form::Tagged(Tag::Tuple(Aside(Some(labels.clone()))), parts.collect())
            }
            (PatternKind::Array(parts), _) => {
                Form::Tagged(Tag::Array(parts.len()), self.forms(parts))
            }
            (PatternKind::Lazy(inner), _) => Form::Tagged(Tag::Lazy, self.forms(&[*inner])),
            (PatternKind::Alternatives(parts), _) => Form::Either(self.forms(parts), parts.clone()),
            (PatternKind::Exception(_) | PatternKind::Effect(_), _) => {
                Form::Either(Vec::new(), Box::default())
            }
            (
                PatternKind::Alias(inner, _)
                | PatternKind::Annotated(inner, _)
                | PatternKind::Existentials(_, inner),
                _,
            ) => self.form(*inner),
            (PatternKind::Opened(path, inner), _) => {
                let mut form = self.form(*inner);
                form.add_opened(&[&path.modules[..], &[path.last]].concat());
                form
            }
            (kind, Some(Deconstructed::Constructor { constructor, impossible })) => {
                let mut tag = self.tag(constructor, impossible.clone());
                if let PatternKind::Construct(path, _) = kind {
                    tag.add_route(&path.modules);
                }
                self.constructed(kind, constructor, tag)
            }
            (PatternKind::Tagged(tag, argument), Some(&Deconstructed::Tags { row, .. })) => {
                Form::Tagged(
                    Tag::Polymorphic(self.body.text(*tag).clone(), Aside(row)),
                    self.forms(argument.as_slice()),
                )
            }
            (_, Some(Deconstructed::Tags { row, tags })) => {
                let form = |ListedTag { name, arity }: &ListedTag| {
                    Form::Tagged(
                        Tag::Polymorphic(name.clone(), Aside(*row)),
                        (0..*arity).map(|_| Form::Any).collect(),
                    )
                };
                Form::Either(tags.iter().map(form).collect(), Box::default())
            }
            (PatternKind::Record(given), Some(Deconstructed::Record(id))) => {
                let Shape::Record(fields) = &self.catalog.get(*id).shape else { return Form::Any };
                let given: FxHashMap<_, _> =
                    given.iter().map(|(path, inner)| (self.body.text(path.last), *inner)).collect();
                let parts = fields
                    .iter()
                    .map(|field| given.get(&field.name).map_or(Form::Any, |&it| self.form(it)));
                Form::Tagged(Tag::Record(self.catalog.original(*id)), parts.collect())
            }
            _ => Form::Any,
        }
    }

    fn forms(&self, patterns: &[PatternId]) -> Vec<Form> {
        patterns.iter().map(|&it| self.form(it)).collect()
    }

    /// The form of a pattern for a constructor, or for a list.
    fn constructed(&self, pattern: &PatternKind, constructor: &Constructor, tag: Tag) -> Form {
        let mut parts = match pattern {
            PatternKind::Cons(_, parts) => cons_arguments(constructor, self.forms(parts)),
            PatternKind::List(_, elements) => return self.list(constructor, elements),
            PatternKind::Construct(_, Some(argument)) if constructor.arity() > 1 => {
                match self.form(*argument) {
                    Form::Tagged(Tag::Tuple(_), parts) => parts,
                    _ => Vec::new(),
                }
            }
            PatternKind::Construct(_, argument) => self.forms(argument.as_slice()),
            _ => Vec::new(),
        };
        parts.resize_with(constructor.arity(), || Form::Any);
        Form::Tagged(tag, parts)
    }

    /// The form of `[a; b]`, whose outermost constructor is `first`.
    fn list(&self, first: &Constructor, elements: &[PatternId]) -> Form {
        let named = |id, name: &str| self.constructors(id).iter().find(|it| it.name == name);
        // A type that has only `::` is a list that cannot be empty, whose tail is an ordinary one.
        let tails = if named(first.owner, "[]").is_some() { first.owner } else { LIST };
        // In a GADT of lists, the type of each tail may well decide its length.
        let count = self.constructors(first.owner).len();
        let others: Option<Arc<[u32]>> = first.is_generalized.then(|| (0..).take(count).collect());
        let test = |constructor, parts| Form::Tagged(self.tag(constructor, others.clone()), parts);
        let nil = named(tails, "[]").map_or(Form::Any, |it| test(it, Vec::new()));
        let later = named(tails, "::").map_or(first, |it| it);
        self.forms(elements).into_iter().enumerate().rfold(nil, |tail, (index, head)| {
            let cons = if index == 0 { first } else { later };
            test(cons, cons_arguments(cons, vec![head, tail]))
        })
    }

    /// The test for a constructor, in a place where the `impossible` ones cannot stand.
    pub(crate) fn tag(&self, constructor: &Constructor, impossible: Option<Arc<[u32]>>) -> Tag {
        match constructor.tag {
            Some(tag) => {
                // A type may repeat the constructors of one that we could not read.
                let original = self.catalog.original(constructor.owner);
                let is_read = !self.constructors(original).is_empty();
                let id = if is_read { original } else { constructor.owner };
                Tag::Variant(id, tag, Aside(impossible))
            }
            None => Tag::Extension(Extension {
                name: constructor.name.clone(),
                origin: constructor.origin,
                route: Vec::new(),
            }),
        }
    }

    /// The constructors of a type, if it is a variant.
    pub(crate) fn constructors(&self, id: TypeId) -> &'a [Arc<Constructor>] {
        if let Shape::Variant(all) = &self.catalog.get(id).shape { all } else { &[] }
    }

    /// How many tags the type of this one has, if they can be counted.
    pub(crate) fn count_like(&self, tag: &Tag) -> Option<usize> {
        match tag {
            Tag::Variant(id, ..) => Some(self.constructors(*id).len()),
            Tag::Tuple(_) | Tag::Record(_) | Tag::Lazy | Tag::Literal(Literal::Unit) => Some(1),
            Tag::Literal(Literal::Bool(_)) => Some(2),
            Tag::Literal(Literal::Char(_)) => Some(256),
            _ => None,
        }
    }
}

/// The arguments of a `::`. A program's own `::` may take its head and its tail as one pair.
fn cons_arguments(constructor: &Constructor, head_and_tail: Vec<Form>) -> Vec<Form> {
    if constructor.arity() == 1 {
        vec![Form::Tagged(Tag::PLAIN_TUPLE, head_and_tail)]
    } else {
        head_and_tail
    }
}
