//! Lowering written types, and the declarations of types, constructors and fields.

use surmise_base::{Name, Scope, SymbolKind};
use surmise_syntax::{Element, TextRange};

use super::attributes::attributes_named;
use super::literals::string;
use super::{Container, Lowering, end_of};
use crate::hir::{
    ConstructorDeclaration, DefinitionKind, Extended, FieldDeclaration, Label, Layout, Namespace,
    Payload, Representation, TypeDeclaration, TypeExpr, TypeExprId, TypeExprKind, TypeParameter,
    Word,
};
use crate::syntax::{Kind, Node, Token};

impl<'a> Lowering<'a> {
    /// Lowers a type, or makes an unknown one at the end of `parent`.
    pub(super) fn type_or_unknown(
        &mut self,
        node: Option<Node<'a>>,
        parent: Node<'a>,
    ) -> TypeExprId {
        match node {
            Some(node) => self.type_expr(node),
            None => self.add_type(TypeExprKind::Unknown, end_of(parent)),
        }
    }

    pub(super) fn type_expr(&mut self, node: Node<'a>) -> TypeExprId {
        let mut children = node.children();
        let mut next = |lowering: &mut Self| lowering.type_or_unknown(children.next(), node);
        let kind = match node.kind() {
            Kind::Parenthesized => return next(self),
            Kind::Wildcard => TypeExprKind::Wildcard,
            Kind::Variable => self
                .type_variables(node)
                .pop()
                .map_or(TypeExprKind::Unknown, TypeExprKind::Variable),
            Kind::TypeName => {
                TypeExprKind::Named(self.path(node, Namespace::Type), self.type_exprs(node))
            }
            Kind::LocalOpen => TypeExprKind::Opened(self.opened_path(node), next(self)),
            Kind::AppliedName => self.applied_name(node),
            Kind::Tuple => self.tuple_type(None, node),
            Kind::LabelledTuple => match node.child(Kind::Tuple) {
                Some(tuple) => self.tuple_type(node.token(Kind::Ident), tuple),
                None => TypeExprKind::Unknown,
            },
            Kind::ArrowType => self.arrow_type(node),
            Kind::Alias => match (
                next(self),
                node.children().nth(1).and_then(|it| self.type_variables(it).pop()),
            ) {
                (inner, Some(variable)) => TypeExprKind::Alias(inner, variable),
                (inner, None) => return inner,
            },
            Kind::PolymorphicType => {
                let inner = self.type_or_unknown(node.children().last(), node);
                TypeExprKind::Polymorphic(self.type_variables(node).into(), inner)
            }
            Kind::VariantType => self.variant_type(node),
            Kind::ObjectType => self.object_type(node),
            Kind::PackageType => self.package_type(node),
            Kind::ClassSignature => self.class_signature(node),
            Kind::ClassName | Kind::OpenClassType => {
                let (path, arguments) = self.class_name(node, Namespace::ClassType);
                match node.kind() {
                    Kind::ClassName => TypeExprKind::Class(path, arguments),
                    _ => TypeExprKind::OpenClass(path, arguments),
                }
            }
            // `let open M in` before a class type.
            Kind::ScopedExpr => {
                match node.child(Kind::OpenItem).and_then(|it| it.child(Kind::Path)) {
                    Some(module) => {
                        let path = self.path(module, Namespace::Module);
                        self.note_opened(path.range());
                        TypeExprKind::Opened(
                            path,
                            self.type_or_unknown(node.children().last(), node),
                        )
                    }
                    None => TypeExprKind::Unknown,
                }
            }
            Kind::KnownExtension => return self.extension_type(node),
            Kind::Unsupported => {
                self.note_extension(node);
                TypeExprKind::Unknown
            }
            _ => TypeExprKind::Unknown,
        };
        self.add_type(kind, node.range())
    }

    /// Lowers `a * b`. The label of its first component stands outside the node.
    fn tuple_type(&mut self, first_label: Option<Token<'a>>, node: Node<'a>) -> TypeExprKind {
        if first_label.is_none() && node.token(Kind::Ident).is_none() {
            return TypeExprKind::Tuple(self.type_exprs(node));
        }
        let mut label = first_label;
        let mut labels = Vec::new();
        let mut parts = Vec::new();
        for element in node.elements() {
            match element {
                Element::Token(name) if name.kind() == Kind::Ident => label = Some(name),
                Element::Token(_) => {}
                Element::Node(part) => {
                    labels.push(label.take().map(|it| Name::from(it.text())));
                    parts.push(self.type_expr(part));
                }
            }
        }
        TypeExprKind::LabelledTuple(labels.into(), parts.into())
    }

    fn arrow_type(&mut self, node: Node<'a>) -> TypeExprKind {
        let name = node.tokens().find(|it| matches!(it.kind(), Kind::Ident | Kind::OptionalLabel));
        let is_optional = node.tokens().next().is_some_and(|it| it.text().starts_with('?'));
        let label = name.and_then(|it| Label::new(it.text().trim_matches(['?', ':']), is_optional));
        let mut sides = node.children();
        let parameter = match sides.next() {
            Some(named) if named.kind() == Kind::ModuleParameter => {
                self.module_parameter(named, node.range())
            }
            other => self.type_or_unknown(other, node),
        };
        TypeExprKind::Arrow(label, [parameter, self.type_or_unknown(sides.next(), node)])
    }

    /// Lowers the `(module M : S)` that starts a function's type, which stands at `arrow`.
    fn module_parameter(&mut self, node: Node<'a>, arrow: TextRange) -> TypeExprId {
        let annotation = node.child(Kind::Annotation);
        let package = self.type_or_unknown(annotation.and_then(|it| it.children().next()), node);
        let outer = self.unscoped.len();
        let def = node.token(Kind::Capitalized).map(|_| self.module_name(node, Namespace::Module));
        self.make_members(outer);
        self.close_scope(outer, Scope::Local(TextRange::new(node.range().end(), arrow.end())));
        self.add_type(TypeExprKind::ModuleParameter(def, package), node.range())
    }

    /// Lowers `F(X).t`.
    fn applied_name(&mut self, node: Node<'a>) -> TypeExprKind {
        let is_module = |it: &Node<'a>| it.kind() == Kind::ModuleApply;
        let module =
            self.module_or_unknown(node.children().find(is_module), node, Namespace::Module);
        let arguments =
            self.parts(node).filter(|it| !is_module(it)).map(|it| self.type_expr(it)).collect();
        let kind = TypeExprKind::Named(self.path(node, Namespace::Type), arguments);
        TypeExprKind::Applied(Box::new(module), self.add_type(kind, node.range()))
    }

    pub(super) fn type_exprs(&mut self, node: Node<'a>) -> Box<[TypeExprId]> {
        self.parts(node).map(|it| self.type_expr(it)).collect()
    }

    /// The `'a` and the `a` of `type a.` among a node's own tokens.
    fn type_variables(&mut self, node: Node<'a>) -> Vec<Word> {
        let variables = node.tokens().filter_map(|token| match token.kind() {
            Kind::TypeVariable => Some(self.type_variable(token)),
            Kind::Ident => Some(self.word(Namespace::Type, token)),
            _ => None,
        });
        variables.collect()
    }

    pub(super) fn type_item(&mut self, node: Node<'a>, container: Container) -> DefinitionKind {
        if let Some(extension) = node.child(Kind::TypeExtension) {
            let extended = Extended {
                path: self.path(extension, Namespace::Type),
                parameters: self.type_parameters(extension),
                is_private: extension.token(Kind::Private).is_some(),
                is_specification: container == Container::Signature,
            };
            return DefinitionKind::Extension(
                Some(extended),
                self.constructors(extension, SymbolKind::Constructor),
            );
        }
        let mut declarations: Box<[_]> =
            self.parts(node).filter_map(|it| self.type_declaration(it)).collect();
        for mark in node.tokens().filter(|it| it.kind() == Kind::LayoutMark) {
            let is_before = |it: &&mut TypeDeclaration| {
                self.body.defs[it.def].extent.start() < mark.range().start()
            };
            if let Some(TypeDeclaration { layout, .. }) = declarations.iter_mut().rfind(is_before) {
                layout.is_unboxed |= mark.text().contains("unboxed");
                layout.is_immediate |= mark.text().contains("immediate");
            }
        }
        let is_recursive =
            node.token(Kind::Nonrec).is_none() && !declarations.iter().any(|it| it.is_substitution);
        let derived = self.derived(node, &declarations, is_recursive, container);
        DefinitionKind::Types { declarations, is_recursive, derived }
    }

    pub(super) fn type_parameters(&mut self, owner: Node<'a>) -> Box<[TypeParameter]> {
        let mut parameters = Vec::new();
        let mut next = TypeParameter::default();
        for token in owner.child(Kind::TypeParameters).into_iter().flat_map(Node::tokens) {
            next.is_covariant |= token.text().contains('+');
            next.is_contravariant |= token.text().contains('-');
            next.is_injective |= token.text().contains('!');
            if matches!(token.kind(), Kind::TypeVariable | Kind::Underscore) {
                next.word = (token.kind() == Kind::TypeVariable).then(|| self.type_variable(token));
                parameters.push(std::mem::take(&mut next));
            }
        }
        parameters.into()
    }

    /// The two sides of `constraint t = u`.
    pub(super) fn type_equation(&mut self, node: Node<'a>) -> [TypeExprId; 2] {
        let mut sides = node.children();
        [(); 2].map(|()| self.type_or_unknown(sides.next(), node))
    }

    pub(super) fn type_equations(&mut self, owner: Node<'a>) -> Box<[[TypeExprId; 2]]> {
        owner.children_of(Kind::TypeEquation).map(|it| self.type_equation(it)).collect()
    }

    pub(super) fn add_type(&mut self, kind: TypeExprKind, range: TextRange) -> TypeExprId {
        self.body.types.alloc(TypeExpr { kind, range })
    }

    pub(super) fn arrow(
        &mut self,
        parameter: TypeExprId,
        result: TypeExprId,
        range: TextRange,
    ) -> TypeExprId {
        self.add_type(TypeExprKind::Arrow(None, [parameter, result]), range)
    }

    fn type_declaration(&mut self, node: Node<'a>) -> Option<TypeDeclaration> {
        let word = self.word(Namespace::Type, node.token(Kind::Ident)?);
        let def = self.declare(word, SymbolKind::Type, node.range());
        let is_manifest = |it: &Node<'a>| {
            !matches!(
                it.kind(),
                Kind::TypeParameters
                    | Kind::ConstructorDeclaration
                    | Kind::Fields
                    | Kind::TypeEquation
            )
        };
        let manifest = node.children().find(is_manifest).map(|it| self.type_expr(it));
        let representation = match node.child(Kind::Fields) {
            Some(fields) => Representation::Record(self.fields(fields)),
            None if node.token(Kind::DotDot).is_some() => Representation::Extensible,
            None if node.token(Kind::External).is_some() => {
                let name = node.token(Kind::Str).and_then(|it| string(it.text()));
                Representation::External(name.unwrap_or_default().into())
            }
            None if node.token(Kind::Bar).is_none()
                && node.child(Kind::ConstructorDeclaration).is_none() =>
            {
                Representation::Abstract
            }
            None => Representation::Variant(self.constructors(node, SymbolKind::Constructor)),
        };
        Some(TypeDeclaration {
            def,
            parameters: self.type_parameters(node),
            manifest,
            representation,
            constraints: self.type_equations(node),
            is_private: node.token(Kind::Private).is_some(),
            layout: Layout::default(),
            is_substitution: node.token(Kind::Assign).is_some(),
        })
    }

    /// Declares the constructors among the children of `owner`, as symbols of this kind.
    pub(super) fn constructors(
        &mut self,
        owner: Node<'a>,
        kind: SymbolKind,
    ) -> Box<[ConstructorDeclaration]> {
        let constructor = |node: Node<'a>| {
            let word = match (node.token(Kind::Capitalized), node.tokens().next()?.kind()) {
                (Some(name), _) => self.word(Namespace::Constructor, name),
                (_, Kind::LBracket) => self.implied(Namespace::Constructor, "[]", node.range()),
                (_, Kind::LParen) => self.implied(Namespace::Constructor, "()", node.range()),
                _ => return None,
            };
            let def = self.declare(word, kind, node.range());
            let payload = self.payload(node);
            let result = node
                .child(Kind::ResultType)
                .map(|it| self.type_or_unknown(it.children().next(), it));
            Some(ConstructorDeclaration { def, payload, result })
        };
        owner.children_of(Kind::ConstructorDeclaration).filter_map(constructor).collect()
    }

    fn payload(&mut self, constructor: Node<'a>) -> Payload {
        let Some(first) = constructor.children().next() else { return Payload::Tuple([].into()) };
        match first.kind() {
            Kind::Path => Payload::Rebound(self.path(first, Namespace::Constructor)),
            Kind::Fields => {
                let outer = self.unscoped.len();
                let fields = self.fields(first);
                self.make_members(outer);
                self.close_scope(outer, Scope::Member);
                Payload::Record(fields)
            }
            _ => {
                let arguments = constructor.children().filter(|it| it.kind() != Kind::ResultType);
                Payload::Tuple(arguments.map(|it| self.type_expr(it)).collect())
            }
        }
    }

    fn fields(&mut self, node: Node<'a>) -> Box<[FieldDeclaration]> {
        let marks = attributes_named(node, "atomic");
        let field = |field: Node<'a>| {
            let word = self.word(Namespace::Field, field.token(Kind::Ident)?);
            // The mark may follow the `;`, and so stand anywhere before the next field.
            let start = field.range().start();
            let mark = marks.iter().find(|&&it| it > start);
            let is_between = |it: Node<'_>, mark| (start..mark).contains(&it.range().start());
            let is_atomic = mark.is_some_and(|&mark| {
                node.children().filter(|&it| is_between(it, mark)).count() == 1
            });
            Some(FieldDeclaration {
                is_atomic,
                def: self.declare(word, SymbolKind::Field, field.range()),
                is_mutable: field.token(Kind::Mutable).is_some(),
                ty: self.type_or_unknown(field.children().last(), field),
            })
        };
        node.children_of(Kind::FieldDeclaration).filter_map(field).collect()
    }
}
