//! The declaration of a type, with its constructors or fields.

use std::sync::Arc;

use surmise_base::Name;

use super::{Identity, Module, ModulePath, Origin, Part, Scheme, TypeId, Variance};
use crate::hir::Layout;

/// All that is known of a declared type.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct TypeDecl {
    /// The modules that it is named after.
    pub(crate) module: ModulePath,
    /// Its name. For an inline record that is `t.A`, which cannot be written.
    pub(crate) name: Name,
    pub(crate) is_inline_record: bool,
    /// Whether it stands for the tags or methods that a `private` row keeps to itself.
    pub(crate) is_private_row: bool,
    /// Whether it is the type of a class's objects, so that `#c` can be written.
    pub(crate) is_class: bool,
    /// The methods of a class that mention the type of `self`. The manifest spells that as it does
    /// the class's own name.
    pub(crate) self_methods: Box<[Name]>,
    /// Whether it is a `type t := ...`, which is spelt out wherever it is used.
    pub(crate) is_substitution: bool,
    pub(crate) origin: Option<Origin>,
    pub(crate) identity: Identity,
    /// How it uses each of its parameters.
    pub(crate) variances: Box<[Variance]>,
    /// What it abbreviates. The roots are its parameters, and then that type.
    pub(crate) manifest: Option<Scheme>,
    /// What its `constraint`s say. The roots are what the parameters must be.
    pub(crate) constraints: Option<Scheme>,
    /// For `type t = private u`, a scheme like the manifest, to which the type can be coerced.
    pub(crate) supertype: Option<Scheme>,
    /// The modules that a functor was applied to in order to make it, if that functor is a parameter
    /// of another. They hold only their types.
    pub(crate) functor_arguments: Box<[Module]>,
    pub(crate) shape: Shape,
    pub(crate) layout: Layout,
    /// The name in `type t = external "name"`. Such a type is abstract, but differs from any that
    /// has another name.
    pub(crate) external: Option<Name>,
    /// Whether its constructors, its fields or its row are `private`.
    pub(crate) is_private: bool,
}

impl TypeDecl {
    /// How many parameters it has.
    pub(crate) fn arity(&self) -> usize {
        self.variances.len()
    }

    /// Whether it is broken, or abbreviates something unsupported.
    pub(crate) fn is_unknown(&self) -> bool {
        self.manifest.as_ref().and_then(Scheme::outermost) == Some(&Part::Unknown)
    }

    /// Whether it only serves the checker, so that no program can name it.
    pub(crate) fn is_hidden(&self) -> bool {
        self.is_inline_record || self.is_private_row || matches!(self.shape, Shape::Package(_))
    }

    /// The types that decide what it is.
    pub(crate) fn rests_on(&self) -> impl Iterator<Item = TypeId> {
        let arguments = self.functor_arguments.iter().flat_map(Module::own_types);
        self.manifest.iter().flat_map(Scheme::named_types).chain(arguments)
    }

    /// Its name as it is printed outside every module, such as `Stack.t`.
    pub(crate) fn path(&self) -> String {
        self.module.qualify(&self.name)
    }
}

/// The constructors or fields of a type.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) enum Shape {
    #[default]
    Abstract,
    Extensible,
    /// It has constructors or fields, but they are broken or unsupported.
    Unread,
    Variant(Box<[Arc<Constructor>]>),
    Record(Box<[Arc<Field>]>),
    /// It is the companion of this module type.
    Package(Module),
}

/// A constructor of a variant, an exception, or another extension.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Constructor {
    pub(crate) name: Name,
    pub(crate) origin: Option<Origin>,
    pub(crate) owner: TypeId,
    /// Its position among the type's constructors; `None` for an exception or another extension.
    pub(crate) tag: Option<u32>,
    /// Whether it states its own result type, as those of a GADT do.
    pub(crate) is_generalized: bool,
    /// Whether it is an extension that only its own module can apply.
    pub(crate) is_private: bool,
    /// Its roots are the constructed type and then the arguments.
    pub(crate) scheme: Scheme,
}

impl Constructor {
    /// Whether its arguments have a variable that its result lacks.
    pub(crate) fn has_existentials(&self) -> bool {
        // The parts of the result come first.
        let result = self.scheme.roots().first().map_or(0, |&it| it as usize);
        self.is_generalized
            && self.scheme.parts().skip(result).any(|(part, _)| *part == Part::Variable)
    }

    /// How many arguments it takes.
    pub(crate) fn arity(&self) -> usize {
        self.scheme.roots().len() - 1
    }
}

/// A field of a record.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Field {
    pub(crate) name: Name,
    pub(crate) origin: Option<Origin>,
    pub(crate) owner: TypeId,
    pub(crate) index: u32,
    pub(crate) is_mutable: bool,
    pub(crate) is_atomic: bool,
    /// Its roots are the record, the variables of a polymorphic field, and the field's type.
    pub(crate) scheme: Scheme,
}

impl Field {
    /// Whether its type has a quantifier, as in `{ id : 'a. 'a -> 'a }`.
    pub(crate) fn is_polymorphic(&self) -> bool {
        self.scheme.roots().len() > 2
    }
}
