//! The types of generated code, as tables can hold them, and how one becomes a written type.

use surmise_syntax::TextRange;

use super::Lowering;
use crate::hir::{Label, Namespace, Predefined, TypeExprId, TypeExprKind};

/// A type with a gap in it for the type that the code is generated for.
#[derive(Clone, Copy)]
pub(super) enum Sketch {
    /// That gap.
    Own,
    Unknown,
    Variable(&'static str),
    Basic(Predefined),
    Of(Predefined, &'static Sketch),
    /// A library's type by its whole path, with its arguments.
    Library(&'static str, &'static [Sketch]),
    /// The parameters, and then the result.
    Function(&'static [Sketch]),
    /// A parameter of a function, with a label such as `~expect` or `?here`.
    Labelled(&'static str, &'static Sketch),
    Pair(&'static Sketch, &'static Sketch),
}

use Sketch::{Basic, Function, Library, Own};

pub(super) const INT: Sketch = Basic(Predefined::Int);
pub(super) const BOOL: Sketch = Basic(Predefined::Bool);
pub(super) const STRING: Sketch = Basic(Predefined::String);
pub(super) const UNIT: Sketch = Basic(Predefined::Unit);
pub(super) const SEXP: Sketch = Library("Sexplib0.Sexp.t", &[]);
pub(super) const EQUALITY: Sketch = Function(&[Own, Own, BOOL]);

impl<'a> Lowering<'a> {
    /// The sketch with `own` in its gap. Nothing in it is spelt out at `place`.
    pub(super) fn sketched(
        &mut self,
        sketch: Sketch,
        own: TypeExprId,
        place: TextRange,
    ) -> TypeExprId {
        let kind = match sketch {
            Own => return own,
            Sketch::Unknown => TypeExprKind::Unknown,
            Sketch::Variable(name) => return self.implied_type_variable(name.to_owned(), place),
            Basic(ty) => TypeExprKind::Predefined(ty, None),
            Sketch::Of(ty, inner) => {
                TypeExprKind::Predefined(ty, Some(self.sketched(*inner, own, place)))
            }
            Library(path, arguments) => {
                let arguments: Vec<_> =
                    arguments.iter().map(|&it| self.sketched(it, own, place)).collect();
                return self.library_type(path, &arguments, place);
            }
            Function([]) => return own,
            Function([result]) | Sketch::Labelled(_, result) => {
                return self.sketched(*result, own, place);
            }
            Function([first, rest @ ..]) => {
                let label = match first {
                    Sketch::Labelled(label, _) => Label::new(&label[1..], label.starts_with('?')),
                    _ => None,
                };
                TypeExprKind::Arrow(
                    label,
                    [*first, Function(rest)].map(|it| self.sketched(it, own, place)),
                )
            }
            Sketch::Pair(left, right) => {
                TypeExprKind::Tuple([*left, *right].map(|it| self.sketched(it, own, place)).into())
            }
        };
        self.add_type(kind, place)
    }

    /// A type such as `Sexplib0.Sexp.t`.
    pub(super) fn library_type(
        &mut self,
        path: &'static str,
        arguments: &[TypeExprId],
        place: TextRange,
    ) -> TypeExprId {
        let mut modules: Vec<&str> = path.split('.').collect();
        let name = modules.pop().unwrap_or_default();
        let path = self.implied_path(&modules, Namespace::Type, name, place);
        self.add_type(TypeExprKind::Named(path, arguments.into()), place)
    }

    pub(super) fn implied_type_variable(&mut self, name: String, place: TextRange) -> TypeExprId {
        let word = self.implied(Namespace::TypeVariable, name, place);
        self.add_type(TypeExprKind::Variable(word), place)
    }
}
