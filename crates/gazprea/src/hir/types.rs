//! Lowering written types, in each of their spellings.

use rustc_hash::FxHashMap;
use surmise_syntax::TextRange;

use super::lowering::{Lowering, qualifier};
use super::{
    DeclId, DeclKind, Duplicate, ExprId, Malformed, Member, Qualifier, TYPES, TypeKind, TypeRef,
};
use crate::edition::Feature;
use crate::syntax::{Kind, Node};

impl<'a> Lowering<'a> {
    /// The type among a node's children, with any sizes that follow the node's name.
    pub(super) fn type_in(&mut self, parent: Node<'a>) -> TypeRef {
        let Some(node) = parent.children().find(|it| it.kind().is_type()) else {
            return TypeRef { range: parent.range(), kind: TypeKind::Missing };
        };
        let ty = self.type_ref(node);
        let Some(first) = parent.child(Kind::Sizes) else { return ty };
        self.feature(Feature::SizeAfterName, first.range());
        let sizes = self.sizes(parent);
        let has_word_only = node.kind() == Kind::ShapedType && node.child(Kind::Sizes).is_none();
        let range = ty.range;
        let element = match ty.kind {
            TypeKind::Array(element, implied) if has_word_only => {
                self.require_rank(implied.len(), &sizes, first.range());
                element
            }
            _ => Box::new(ty),
        };
        TypeRef { range, kind: TypeKind::Array(element, sizes) }
    }

    fn type_ref(&mut self, node: Node<'a>) -> TypeRef {
        let kind = match (node.kind(), node.tokens().next()) {
            (Kind::NamedType, Some(word)) => match word.kind() {
                Kind::Ident => TypeKind::Named(self.use_name(TYPES, word)),
                keyword => TypeKind::BuiltIn(keyword),
            },
            (Kind::VectorType, _) => {
                self.feature(Feature::VectorType, node.range());
                TypeKind::Vector(Box::new(self.type_in(node)))
            }
            (Kind::TupleType, _) => {
                let fields = self.fields(node);
                if let Some(named) = fields.iter().find_map(|it| it.name) {
                    self.feature(Feature::NamedTupleField, self.body.declarations[named].range);
                }
                TypeKind::Tuple(fields)
            }
            (Kind::StructType, Some(keyword)) => {
                self.feature(Feature::Struct, keyword.range());
                self.struct_type(node)
            }
            _ => self.shaped_type(node),
        };
        TypeRef { range: node.range(), kind }
    }

    fn struct_type(&mut self, node: Node<'a>) -> TypeKind {
        let fields = self.fields(node);
        for (field, binding) in fields.iter().zip(node.children_of(Kind::Binding)) {
            if field.name.is_none() {
                self.malformed(Malformed::UnnamedField, binding.range());
            } else if let Some(written) = qualifier(binding) {
                self.malformed(Malformed::QualifiedField, written.range);
            }
        }
        match node.token(Kind::Ident) {
            Some(name) => {
                TypeKind::Struct(self.declare(name, DeclKind::Struct, node.range()), fields)
            }
            None => TypeKind::Missing,
        }
    }

    fn shaped_type(&mut self, node: Node<'a>) -> TypeKind {
        let Some(base) = node.children().next() else { return TypeKind::Missing };
        let element = Box::new(self.type_ref(base));
        let sizes = self.sizes(node);
        let Some(word) = node.tokens().next() else { return TypeKind::Array(element, sizes) };
        if word.kind() == Kind::Interval {
            self.feature(Feature::IntervalType, word.range());
            if !sizes.is_empty() {
                self.malformed(Malformed::SizedInterval, node.range());
            }
            return TypeKind::Interval(element);
        }
        self.feature(Feature::ShapeWord, word.range());
        let rank = if word.kind() == Kind::Matrix { 2 } else { 1 };
        if sizes.is_empty() {
            return TypeKind::Array(element, vec![None; rank].into());
        }
        self.require_rank(rank, &sizes, node.range());
        TypeKind::Array(element, sizes)
    }

    fn require_rank(&mut self, rank: usize, sizes: &[Option<ExprId>], range: TextRange) {
        if sizes.len() != rank {
            self.malformed(Malformed::SizesOfShapeWord, range);
        }
    }

    fn sizes(&mut self, parent: Node<'a>) -> Box<[Option<ExprId>]> {
        let mut sizes = Vec::new();
        for group in parent.children_of(Kind::Sizes) {
            if !sizes.is_empty() {
                self.feature(Feature::StackedSizes, group.range());
            }
            if group.token(Kind::Comma).is_some() {
                self.feature(Feature::CommaInSizes, group.range());
            }
            for size in group.children() {
                sizes.push((size.kind() != Kind::OpenSize).then(|| self.expr(size)));
            }
        }
        sizes.into()
    }

    fn fields(&mut self, node: Node<'a>) -> Box<[Member]> {
        let fields: Box<[Member]> =
            node.children_of(Kind::Binding).map(|it| self.member(it, DeclKind::Field)).collect();
        let mut seen = FxHashMap::<&str, DeclId>::default();
        for id in fields.iter().filter_map(|it| it.name) {
            let earlier = seen.insert(&self.body.declarations[id].name, id);
            self.body.duplicates.extend(earlier.map(|first| Duplicate { first, again: id }));
        }
        fields
    }

    pub(super) fn member(&mut self, node: Node<'a>, kind: DeclKind) -> Member {
        let ty = self.type_in(node);
        let qualifier = qualifier(node);
        let name = node.token(Kind::Ident).map(|name| {
            let id = match kind {
                DeclKind::Field => self.declaration(name, kind, node.range()),
                _ => self.declare(name, kind, node.range()),
            };
            self.body.declarations[id].qualify(qualifier);
            self.body.declarations[id].annotation = Some(ty.range);
            id
        });
        Member { name, is_var: qualifier.is_some_and(|it| it.form == Qualifier::Var), ty }
    }
}
