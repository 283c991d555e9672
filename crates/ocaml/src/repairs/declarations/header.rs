//! The part of a binding that comes before its `=`.

use surmise_syntax::{TextRange, TextSize, gap, size};

use crate::edit::changes::between;
use crate::edit::source::Source;
use crate::hir::{Binding, Bindings, DefId, ExprId, ExprKind, Parameter, TypeExprId};

/// Only so many bindings are suspected, the nearest to the error first.
const MAX_HEADERS: usize = 24;

/// A binding of one name, as it is written: `let name parameters : annotation = result`.
pub(super) struct Header<'a> {
    /// The `let` that it belongs to.
    pub(super) group: &'a Bindings,
    pub(super) binding: &'a Binding,
    pub(super) def: DefId,
    /// Where the name is.
    pub(super) name: TextRange,
    pub(super) parameters: &'a [Parameter],
    pub(super) annotation: Option<TypeExprId>,
    /// Where the `=` is.
    pub(super) equals: TextRange,
    /// What follows the `=`.
    pub(super) result: ExprId,
}

impl<'a> Header<'a> {
    /// The bindings that are nearest to a place.
    pub(super) fn all(source: &Source<'a>, place: TextRange) -> Vec<Header<'a>> {
        let groups = source.body.binding_groups().into_iter();
        let mut bindings: Vec<_> =
            groups.flat_map(|group| group.list.iter().map(move |it| (group, it))).collect();
        bindings.sort_by_key(|(_, it)| gap(source.range(it.value), place));
        let headers = bindings.into_iter().filter_map(|(group, it)| Header::of(source, group, it));
        headers.take(MAX_HEADERS).collect()
    }

    fn of(source: &Source<'a>, group: &'a Bindings, binding: &'a Binding) -> Option<Header<'a>> {
        let body = source.body;
        let def = body.variable(binding.pattern)?;
        let name = body.defs[def].word.range;
        let pattern = source.outer_pattern(binding.pattern);
        let follows_equals =
            source.slice(between(pattern, source.range(binding.value))).contains('=');
        let (parameters, annotation, result) = match source.kind(binding.value) {
            ExprKind::Lambda { parameters, body: result } if !follows_equals => {
                match *source.kind(*result) {
                    ExprKind::Annotated(inner, ty)
                        if body.types[ty].range.end() <= source.range(inner).start() =>
                    {
                        (&**parameters, Some(ty), inner)
                    }
                    _ => (&**parameters, None, *result),
                }
            }
            _ => (&[][..], binding.annotation, binding.value),
        };
        let before_result = between(pattern, source.outer(result));
        let offset = size(source.slice(before_result).rfind('=')?);
        let equals = TextRange::at(before_result.start() + offset, TextSize::of('='));
        Some(Header { group, binding, def, name, parameters, annotation, equals, result })
    }

    /// Whether it is written as a function, with parameters, `fun` or `function`.
    pub(super) fn is_function(&self, source: &Source<'_>) -> bool {
        matches!(source.kind(self.binding.value), ExprKind::Lambda { .. } | ExprKind::Cases(_))
    }

    /// The expressions inside a range that mention its name.
    pub(super) fn mentions(&self, source: &Source<'_>, range: TextRange) -> Vec<ExprId> {
        let name = source.body.name_of(self.def).as_str();
        let inside = source.body.exprs.iter().filter(|(_, it)| range.contains_range(it.range));
        inside.map(|(id, _)| id).filter(|&it| source.name(it) == Some(name)).collect()
    }

    /// The range of all the bindings of its `let`.
    pub(super) fn group_range(&self, source: &Source<'_>) -> TextRange {
        self.group.list.iter().fold(self.group.keyword, |all, it| all.cover(source.range(it.value)))
    }

    /// The range from the end of its value to the end of the code.
    pub(super) fn rest(&self, source: &Source<'_>) -> TextRange {
        let end = TextSize::of(source.text);
        TextRange::new(source.range(self.binding.value).end().min(end), end)
    }
}
