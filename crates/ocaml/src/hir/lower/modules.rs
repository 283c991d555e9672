//! Lowering modules and module types. One function reads both, and a namespace says which is meant.

use surmise_base::{Scope, SymbolKind};
use surmise_syntax::TextRange;

use super::{Lowering, after, end_of};
use crate::hir::{
    Bracket, Constraint, ConstraintValue, DefId, DefinitionKind, ModuleExpr, ModuleKind, Namespace,
    PackageType, Side, TypeExprKind, companion_name,
};
use crate::syntax::{Kind, Node};

impl<'a> Lowering<'a> {
    pub(super) fn module_item(&mut self, node: Node<'a>) -> DefinitionKind {
        let bindings: Vec<_> = self.parts(node).collect();
        let mut lower = |binding: &Node<'a>| {
            let def = self.module_name(*binding, Namespace::Module);
            (def, self.functor(*binding, |lowering| lowering.module_value(*binding)))
        };
        match &bindings[..] {
            [only] if node.token(Kind::Rec).is_none() => {
                match (lower(only), only.token(Kind::Assign)) {
                    ((def, value), Some(_)) => {
                        DefinitionKind::Substitution { def, companion: None, value }
                    }
                    ((def, value), None) => DefinitionKind::Module(def, value),
                }
            }
            all => DefinitionKind::RecursiveModules(all.iter().map(lower).collect()),
        }
    }

    pub(super) fn module_type_item(&mut self, node: Node<'a>) -> DefinitionKind {
        let def = self.module_name(node, Namespace::ModuleType);
        let name = companion_name(self.body.name_of(def));
        let word = self.implied(Namespace::Type, name, node.range());
        let companion = self.declare(word, SymbolKind::Type, word.range);
        let value = self.first_module(node, Namespace::ModuleType);
        match node.token(Kind::Assign) {
            Some(_) => DefinitionKind::Substitution { def, companion: Some(companion), value },
            None => DefinitionKind::ModuleType { def, companion, value },
        }
    }

    pub(super) fn package_type(&mut self, node: Node<'a>) -> TypeExprKind {
        let (module_type, written) = match self.first_module(node, Namespace::ModuleType) {
            ModuleExpr { kind: ModuleKind::Refined(base, constraints), .. } => (*base, constraints),
            plain => (plain, Box::default()),
        };
        let companion = match &module_type.kind {
            ModuleKind::Path(path) | ModuleKind::Applied(_, path) => {
                Some(self.number(Namespace::Type, companion_name(self.body.text(path.last))))
            }
            _ => None,
        };
        let constraints = written.into_iter().filter_map(|it| match it.value {
            ConstraintValue::Type { ty, .. } => Some((it.path, ty)),
            _ => None,
        });
        let package = PackageType { module_type, companion, constraints: constraints.collect() };
        TypeExprKind::Package(Box::new(package))
    }

    /// Lowers the `end` of a structure whose members are items.
    pub(super) fn closing(&mut self, node: Node<'a>) -> DefinitionKind {
        let seal = node.token(Kind::Colon).map(|_| self.first_module(node, Namespace::ModuleType));
        let side = if seal.is_some() { Side::SealingEnd } else { Side::End };
        let has_parenthesis = seal.is_some() || node.token(Kind::RParen).is_some();
        self.body.bracket = Some(Bracket { side, has_parenthesis });
        DefinitionKind::End(seal)
    }

    /// Declares the module or the module type that a node names.
    pub(super) fn module_name(&mut self, node: Node<'a>, namespace: Namespace) -> DefId {
        let word = match node.token(Kind::Capitalized).or(node.token(Kind::Ident)) {
            Some(name) => self.word(namespace, name),
            None => self.implied(namespace, "", node.range()),
        };
        let kind =
            if namespace == Namespace::Module { SymbolKind::Module } else { SymbolKind::Protocol };
        self.declare(word, kind, node.range())
    }

    /// What follows a module's name and parameters: `: S`, `= M` or both.
    fn module_value(&mut self, binding: Node<'a>) -> ModuleExpr {
        let ty =
            binding.child(Kind::Annotation).map(|it| self.first_module(it, Namespace::ModuleType));
        let value = after(binding, Kind::Equals).or(after(binding, Kind::Assign));
        match (value.map(|it| self.module(it, Namespace::Module)), ty) {
            (Some(value), Some(ty)) => {
                ModuleExpr { range: value.range, kind: ModuleKind::Sealed(Box::new([value, ty])) }
            }
            (Some(only), None) | (None, Some(only)) => only,
            (None, None) => ModuleExpr { kind: ModuleKind::Unknown, range: end_of(binding) },
        }
    }

    /// Wraps the result in a functor for each parameter among the children of `owner`.
    fn functor(
        &mut self,
        owner: Node<'a>,
        result: impl FnOnce(&mut Self) -> ModuleExpr,
    ) -> ModuleExpr {
        let mut parameters = Vec::new();
        for node in owner.children_of(Kind::ModuleParameter) {
            let outer = self.unscoped.len();
            let def =
                node.token(Kind::Capitalized).map(|_| self.module_name(node, Namespace::Module));
            self.make_members(outer);
            self.close_scope(
                outer,
                Scope::Local(TextRange::new(node.range().end(), owner.range().end())),
            );
            let ty = match node.children().last() {
                Some(ty) => self.module(ty, Namespace::ModuleType),
                None => ModuleExpr { kind: ModuleKind::Unit, range: node.range() },
            };
            parameters.push((def, ty));
        }
        parameters.into_iter().rfold(result(self), |result, (def, ty)| ModuleExpr {
            kind: ModuleKind::Functor(def, Box::new([ty, result])),
            range: owner.range(),
        })
    }

    /// Lowers the first child of `owner` as a module or a module type.
    pub(super) fn first_module(&mut self, owner: Node<'a>, namespace: Namespace) -> ModuleExpr {
        let first = self.parts(owner).next();
        self.module_or_unknown(first, owner, namespace)
    }

    pub(super) fn module_or_unknown(
        &mut self,
        node: Option<Node<'a>>,
        parent: Node<'a>,
        namespace: Namespace,
    ) -> ModuleExpr {
        match node {
            Some(node) => self.module(node, namespace),
            None => ModuleExpr { kind: ModuleKind::Unknown, range: end_of(parent) },
        }
    }

    /// A module or a module type, as `namespace` says.
    fn module(&mut self, node: Node<'a>, namespace: Namespace) -> ModuleExpr {
        let mut children = node.children();
        let mut next = |lowering: &mut Self, namespace| {
            lowering.module_or_unknown(children.next(), node, namespace)
        };
        let kind = match node.kind() {
            Kind::Path => ModuleKind::Path(self.path(node, namespace)),
            Kind::Structure | Kind::Signature => {
                let outer_end = self.block_end.replace(node.range().end());
                let definitions = self.definitions(node).into();
                self.block_end = outer_end;
                match node.kind() {
                    Kind::Structure => ModuleKind::Structure(definitions),
                    _ => ModuleKind::Signature(definitions),
                }
            }
            Kind::Opening => {
                let has_parenthesis = node.token(Kind::LParen).is_some();
                self.body.bracket = Some(Bracket { side: Side::Header, has_parenthesis });
                ModuleKind::Items
            }
            Kind::AppliedName => {
                let application = Box::new(next(self, Namespace::Module));
                ModuleKind::Applied(application, self.path(node, namespace))
            }
            Kind::FunctorModule => {
                return self.functor(node, |it| {
                    it.module_or_unknown(after(node, Kind::Arrow), node, namespace)
                });
            }
            Kind::ModuleApply => {
                ModuleKind::Apply(Box::new([next(self, namespace), next(self, namespace)]))
            }
            Kind::Sealed if node.children().next().is_none() => ModuleKind::Unit,
            Kind::Sealed if node.token(Kind::Colon).is_some() => ModuleKind::Sealed(Box::new([
                next(self, namespace),
                next(self, Namespace::ModuleType),
            ])),
            Kind::Sealed | Kind::Parenthesized => return next(self, namespace),
            Kind::Refined => {
                let base = next(self, namespace);
                let constraints = node.children().skip(1).map(|it| self.constraint(it));
                match base.kind {
                    // `S with ... with ...`
                    ModuleKind::Refined(base, earlier) => {
                        ModuleKind::Refined(base, earlier.into_iter().chain(constraints).collect())
                    }
                    _ => ModuleKind::Refined(Box::new(base), constraints.collect()),
                }
            }
            Kind::TypeOf => {
                ModuleKind::TypeOf(Box::new(self.first_module(node, Namespace::Module)))
            }
            Kind::Unpack => {
                let value = self.expr_or_missing(node.children().next(), node);
                ModuleKind::Unpack(self.annotated(value, node, node.range()))
            }
            Kind::Unsupported => {
                self.note_extension(node);
                ModuleKind::Unknown
            }
            _ => ModuleKind::Unknown,
        };
        ModuleExpr { kind, range: node.range() }
    }

    /// Lowers one constraint of a `with`.
    fn constraint(&mut self, node: Node<'a>) -> Constraint {
        let last = node.children().filter(|it| it.kind() != Kind::TypeEquation).last();
        let (namespace, value) = match node.kind() {
            Kind::ModuleConstraint if node.token(Kind::Type).is_some() => (
                Namespace::ModuleType,
                ConstraintValue::ModuleType(self.module_or_unknown(
                    last,
                    node,
                    Namespace::ModuleType,
                )),
            ),
            Kind::ModuleConstraint => (
                Namespace::Module,
                ConstraintValue::Module(self.module_or_unknown(last, node, Namespace::Module)),
            ),
            _ => (
                Namespace::Type,
                ConstraintValue::Type {
                    parameters: self.type_parameters(node),
                    ty: self.type_or_unknown(last, node),
                    constraints: self.type_equations(node),
                    is_private: node.token(Kind::Private).is_some(),
                },
            ),
        };
        Constraint {
            path: self.path(node, namespace),
            is_substitution: node.token(Kind::Assign).is_some(),
            value,
        }
    }
}
