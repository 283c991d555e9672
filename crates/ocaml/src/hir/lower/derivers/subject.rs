//! The type that a deriver is applied to, as the derived values mention it.

use surmise_base::SymbolKind;
use surmise_syntax::TextRange;

use crate::hir::lower::Lowering;
use crate::hir::lower::attributes::Marks;
use crate::hir::{
    Definition, DefinitionKind, Derived, DerivedKind, ModuleExpr, ModuleKind, Namespace, Rewriter,
    TypeDeclaration, TypeExprId, TypeExprKind,
};

/// One declaration under one deriver.
pub(super) struct Subject<'s> {
    pub(super) declaration: &'s TypeDeclaration,
    pub(super) name: String,
    /// The type, applied to its `variables`.
    pub(super) own: TypeExprId,
    pub(super) variables: Vec<TypeExprId>,
    pub(super) by: Rewriter,
    /// The attributes inside the declaration.
    pub(super) marks: &'s Marks<'s>,
    /// Whether the types in the declaration mean the same after it. Under `nonrec` they may not.
    pub(super) is_recursive: bool,
    /// The empty range at which all that is derived stands.
    pub(super) place: TextRange,
}

/// A derived value before it is declared.
pub(super) struct Member {
    pub(super) name: String,
    pub(super) ty: TypeExprId,
}

impl Subject<'_> {
    /// `Fields` for a type `t`, and `Fields_of_card` for `card`.
    pub(super) fn module_name(&self, stem: &str) -> String {
        if self.name == "t" { stem.to_owned() } else { format!("{stem}_of_{}", self.name) }
    }
}

impl Lowering<'_> {
    /// The declared type, applied to variables that are named as its parameters and then `suffix`.
    pub(super) fn applied_to_variables(
        &mut self,
        declaration: &TypeDeclaration,
        suffix: &str,
        place: TextRange,
    ) -> (TypeExprId, Vec<TypeExprId>) {
        let mut variables = Vec::new();
        for (index, parameter) in declaration.parameters.iter().enumerate() {
            let name = match parameter.word {
                Some(word) => format!("{}{suffix}", self.body.text(word)),
                None => format!("'any{index}{suffix}"),
            };
            variables.push(self.implied_type_variable(name, place));
        }
        let name = self.body.name_of(declaration.def).to_string();
        let path = self.implied_path(&[], Namespace::Type, name, place);
        (self.add_type(TypeExprKind::Named(path, variables[..].into()), place), variables)
    }

    /// A type from inside the declaration, as a derived value can repeat it.
    pub(super) fn repeated(&mut self, subject: &Subject<'_>, ty: TypeExprId) -> TypeExprId {
        match self.body.types[ty].kind {
            TypeExprKind::Polymorphic(..) => self.add_type(TypeExprKind::Unknown, subject.place),
            _ if !subject.is_recursive => self.add_type(TypeExprKind::Unknown, subject.place),
            _ => ty,
        }
    }

    pub(super) fn derived_value(
        &mut self,
        subject: &Subject<'_>,
        Member { name, ty }: Member,
    ) -> Derived {
        let word = self.implied(Namespace::Value, name, subject.place);
        let def = self.declare(word, self.kind_of_value(ty), subject.place);
        Derived { def, by: subject.by, kind: DerivedKind::Value(ty) }
    }

    /// A module of these values, and of `inner` modules whose members we do not know.
    pub(super) fn derived_module(
        &mut self,
        subject: &Subject<'_>,
        stem: &str,
        values: Vec<Member>,
        inner: &[&'static str],
    ) -> Derived {
        let range = subject.place;
        let mut definitions = Vec::new();
        for Member { name, ty } in values {
            let word = self.implied(Namespace::Value, name, range);
            let def = self.declare_member(word, self.kind_of_value(ty), range);
            definitions.push(Definition::plain(DefinitionKind::Value(def, ty, None), range));
        }
        for &name in inner {
            let word = self.implied(Namespace::Module, name, range);
            let def = self.declare_member(word, SymbolKind::Module, range);
            let module = ModuleExpr { kind: ModuleKind::Unknown, range };
            definitions.push(Definition::plain(DefinitionKind::Module(def, module), range));
        }
        let word = self.implied(Namespace::Module, subject.module_name(stem), range);
        let signature = ModuleExpr { kind: ModuleKind::Signature(definitions.into()), range };
        Derived {
            def: self.declare(word, SymbolKind::Module, range),
            by: subject.by,
            kind: DerivedKind::Module(signature),
        }
    }

    fn kind_of_value(&self, ty: TypeExprId) -> SymbolKind {
        match self.body.types[ty].kind {
            TypeExprKind::Arrow(..) => SymbolKind::Function,
            _ => SymbolKind::Variable,
        }
    }
}
