//! Lowering objects, classes and class types.

use surmise_base::{Scope, SymbolKind};
use surmise_syntax::TextRange;

use super::{Container, Lowering, after, end_of};
use crate::hir::{
    ClassBinding, ClassValue, DefId, DefinitionKind, ExprId, ExprKind, Namespace, Object,
    ObjectMember, Path, PatternKind, Pun, SlotDeclaration, SlotKind, TypeExprId, TypeExprKind,
};
use crate::syntax::{Kind, Node};

impl<'a> Lowering<'a> {
    pub(super) fn class_item(&mut self, node: Node<'a>, container: Container) -> DefinitionKind {
        let is_type = node.token(Kind::Type).is_some();
        let bindings = self.parts(node).filter_map(|binding| {
            let name = binding.token(Kind::Ident)?;
            let mut declare = |namespace| {
                let word = self.word(namespace, name);
                self.declare(word, SymbolKind::Type, binding.range())
            };
            let [object_type, class_type] =
                [Namespace::Type, Namespace::ClassType].map(&mut declare);
            let class = (!is_type).then(|| declare(Namespace::Class));
            let parameters = self.type_parameters(binding);
            let value = match is_type || container == Container::Signature {
                true => {
                    ClassValue::Specified(self.type_or_unknown(binding.children().last(), binding))
                }
                false => ClassValue::Defined(self.class_value(binding)),
            };
            let is_virtual = binding.token(Kind::Virtual).is_some();
            Some(ClassBinding { object_type, class_type, class, parameters, is_virtual, value })
        });
        DefinitionKind::Classes(bindings.collect())
    }

    /// The expression that builds a class, as a function if the class has parameters.
    fn class_value(&mut self, binding: Node<'a>) -> ExprId {
        let first = usize::from(binding.child(Kind::TypeParameters).is_some());
        let range = binding
            .children()
            .nth(first)
            .map_or(end_of(binding), |it| it.range().cover(end_of(binding)));
        match self.function(binding, first, Kind::Equals) {
            ExprKind::Lambda { parameters, body } if parameters.is_empty() => body,
            function => self.add_expr(function, range),
        }
    }

    /// A class's name, and its type arguments.
    pub(super) fn class_name(
        &mut self,
        node: Node<'a>,
        namespace: Namespace,
    ) -> (Path, Box<[TypeExprId]>) {
        (self.path(node, namespace), self.type_exprs(node))
    }

    pub(super) fn object(&mut self, node: Node<'a>) -> ExprKind {
        self.objects += 1;
        let outer = self.unscoped.len();
        let self_pattern = node.child(Kind::SelfParameter).map(|own| {
            let pattern = self.pattern_or_missing(own.children().next(), own);
            self.annotated_pattern(pattern, own)
        });
        self.close_scope(outer, Scope::Local(node.range()));
        let members = self.members(node, Self::expr_or_missing);
        self.objects -= 1;
        let is_class = node.kind() == Kind::ClassBody;
        ExprKind::Object(Box::new(Object { self_pattern, self_type: None, members, is_class }))
    }

    pub(super) fn class_signature(&mut self, node: Node<'a>) -> TypeExprKind {
        let self_type = node
            .child(Kind::SelfParameter)
            .map(|it| self.type_or_unknown(it.children().next(), it));
        let members = self.members(node, Self::type_or_unknown);
        TypeExprKind::ClassSignature(Box::new(Object {
            self_pattern: None,
            self_type,
            members,
            is_class: true,
        }))
    }

    /// The members of an object or a class type. `parent` lowers what follows an `inherit`.
    fn members<P>(
        &mut self,
        object: Node<'a>,
        parent: fn(&mut Self, Option<Node<'a>>, Node<'a>) -> P,
    ) -> Box<[ObjectMember<P>]> {
        let members = self.parts(object).filter_map(|node| {
            let rest = Scope::Local(TextRange::new(node.range().end(), object.range().end()));
            let first = node.children().next();
            Some(match node.kind() {
                Kind::InheritMember => {
                    let parent = parent(self, first, node);
                    let outer = self.unscoped.len();
                    let alias = after(node, Kind::As).and_then(|it| self.variable(it));
                    self.close_scope(outer, rest);
                    ObjectMember::Inherit {
                        parent,
                        alias,
                        is_override: node.token(Kind::Bang).is_some(),
                    }
                }
                Kind::VariableMember | Kind::MethodMember => {
                    ObjectMember::Slot(self.slot(node, rest)?)
                }
                Kind::TypeEquation => ObjectMember::Constraint(self.type_equation(node)),
                Kind::InitializerMember => {
                    ObjectMember::Initializer(self.expr_or_missing(first, node))
                }
                Kind::Unsupported => {
                    self.note_extension(node);
                    return None;
                }
                _ => return None,
            })
        });
        members.collect()
    }

    /// A method or an instance variable. A variable is in scope in the `rest` of its object.
    fn slot(&mut self, node: Node<'a>, rest: Scope) -> Option<SlotDeclaration> {
        let has = |keyword| node.token(keyword).is_some();
        let kind = match node.kind() {
            Kind::MethodMember if has(Kind::Private) => SlotKind::PrivateMethod,
            Kind::MethodMember => SlotKind::Method,
            _ if has(Kind::Mutable) => SlotKind::MutableVariable,
            _ => SlotKind::Variable,
        };
        let definition = node.child(Kind::Binding);
        let def = self.slot_name(definition.unwrap_or(node), kind)?;
        let binding = definition.map(|it| {
            let pattern =
                self.add_pattern(PatternKind::Variable(def), self.body.defs[def].word.range);
            self.binding_of(pattern, it)
        });
        let annotation = match &binding {
            Some(binding) => binding.annotation,
            None => Some(self.type_or_unknown(after(node, Kind::Colon), node)),
        };
        let declared = &mut self.body.defs[def];
        declared.extent = node.range();
        declared.kind = if kind.is_method() { SymbolKind::Method } else { SymbolKind::Attribute };
        declared.scope = if kind.is_method() { Scope::Member } else { rest };
        Some(SlotDeclaration {
            def,
            kind,
            is_virtual: has(Kind::Virtual),
            is_override: has(Kind::Bang),
            annotation,
            binding,
        })
    }

    fn slot_name(&mut self, owner: Node<'a>, kind: SlotKind) -> Option<DefId> {
        let namespace = if kind.is_method() { Namespace::Method } else { Namespace::Value };
        let word = self.word(namespace, owner.child(Kind::Variable)?.token(Kind::Ident)?);
        Some(self.declare_member(word, SymbolKind::Method, owner.range()))
    }

    pub(super) fn method_call(&mut self, node: Node<'a>) -> ExprKind {
        let receiver = self.expr_or_missing(node.children().next(), node);
        let method = match (node.token(Kind::Ident), node.token(Kind::Hash)) {
            (Some(name), _) => self.word(Namespace::Method, name),
            (None, hash) => {
                self.implied(Namespace::Method, "", hash.map_or(node.range(), |it| it.range()))
            }
        };
        ExprKind::MethodCall(receiver, method)
    }

    /// Lowers `{< x = e >}`.
    pub(super) fn overriding(&mut self, node: Node<'a>) -> ExprKind {
        let fields = node.children_of(Kind::RecordField).filter_map(|field| {
            let word = self.word(Namespace::Value, field.token(Kind::Ident)?);
            let value = match after(field, Kind::Equals) {
                Some(value) => self.expr(value),
                None => {
                    let path = Path { modules: [].into(), last: word };
                    self.add_expr(ExprKind::Variable(path, Some(Pun::Field)), word.range)
                }
            };
            Some((word, value))
        });
        ExprKind::Override(fields.collect())
    }
}
