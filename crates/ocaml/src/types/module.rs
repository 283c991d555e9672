//! Modules, and what their names stand for.

use std::sync::Arc;

use surmise_base::{File, Item, Key, Name, SymbolKind};
use surmise_unify::Term;

use super::predefined::EXN;
use super::{Constructor, Field, Head, Identity, Origin, Part, Scheme, Signature, TypeId, combine};
use crate::hir::Namespace;

/// What a name stands for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Entity {
    /// A value with its scheme. A class or a class type is one too: its roots are the type of its
    /// objects, and then its own.
    Value(Scheme, Option<Peculiarity>),
    /// A variable or a locally abstract type, as a term of the solver. No signature holds one.
    Local(Term),
    Constructor(Arc<Constructor>),
    Field(Arc<Field>),
    Type(TypeId),
    /// A module or a module type.
    Module(Module),
    /// Something broken or unsupported, which may be used in any way.
    Unknown,
}

/// What typing must know of a value besides its type. Most of these are primitives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Peculiarity {
    /// Its type rests on a name that something unknown may hide, so no error may rest on that.
    Presumed,
    Raise,
    /// `@@`
    Apply,
    /// `|>`
    ReverseApply,
    /// A call of `%identity` is as much a value as its argument is.
    Identity,
    /// Any other `external`, with a hash of its primitive's name.
    External(u32),
}

impl Peculiarity {
    /// That of an `external` which names this primitive.
    pub(crate) fn of_primitive(name: &str) -> Peculiarity {
        match name {
            "%raise" | "%raise_notrace" => Peculiarity::Raise,
            "%identity" => Peculiarity::Identity,
            "%apply" => Peculiarity::Apply,
            "%revapply" => Peculiarity::ReverseApply,
            _ => Peculiarity::External(combine(name) as u32),
        }
    }
}

/// One member of a signature.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Entry {
    pub(crate) key: Key,
    pub(crate) entity: Entity,
    pub(crate) origin: Option<Origin>,
}

impl Entry {
    pub(crate) fn kind(&self) -> SymbolKind {
        self.entity.kind(Namespace::of(&self.key))
    }
}

impl Entity {
    pub(crate) fn kind(&self, namespace: Namespace) -> SymbolKind {
        match (namespace, self) {
            (_, Entity::Value(scheme, _))
                if matches!(scheme.outermost(), Some(Part::Apply(Head::Arrow(_), _))) =>
            {
                SymbolKind::Function
            }
            (_, Entity::Constructor(it)) if it.owner == EXN => SymbolKind::Exception,
            (Namespace::Value, _) => SymbolKind::Variable,
            (Namespace::Constructor | Namespace::Tag, _) => SymbolKind::Constructor,
            (Namespace::Method, _) => SymbolKind::Method,
            (Namespace::Symbol, _) => SymbolKind::Function,
            (Namespace::Class | Namespace::ClassType, _) => SymbolKind::Type,
            (Namespace::Field, _) => SymbolKind::Field,
            (Namespace::Type | Namespace::TypeVariable, _) => SymbolKind::Type,
            (Namespace::Module, _) => SymbolKind::Module,
            (Namespace::ModuleType, _) => SymbolKind::Protocol,
        }
    }
}

/// A module or a module type. It owns the types that its entries declare, and binding it to a new
/// name copies them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Module {
    Structure(Arc<Signature>),
    Functor(Arc<Functor>),
    /// A structure whose members are asked for one at a time, so that a change in one reaches only
    /// its users. It can be a functor's result, but no member of a [`Signature`] that is copied or
    /// compared.
    Lazy(Container),
    Unknown,
}

/// What holds the members of a [`Module::Lazy`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Container {
    File(File),
    /// The items after this header.
    Structure(Item),
    /// A library's modules, under the name by which this file knows them.
    Wrapper(File, Name),
}

impl Module {
    /// What it is as the argument of a functor. An unknown module has the default, and may be any.
    pub(crate) fn identity(&self) -> Identity {
        match self {
            Module::Structure(signature) => signature.identity.clone(),
            Module::Functor(functor) => Identity::of_functor(&functor.argument),
            Module::Lazy(_) | Module::Unknown => Identity::default(),
        }
    }

    /// The types that it and its submodules declare.
    pub(crate) fn own_types(&self) -> Vec<TypeId> {
        let Module::Structure(signature) = self else { return Vec::new() };
        let types = |entry: &Entry| match &entry.entity {
            Entity::Type(id) => vec![*id],
            Entity::Module(inner) if Namespace::of(&entry.key) == Namespace::Module => {
                inner.own_types()
            }
            _ => Vec::new(),
        };
        signature.declarations().iter().flat_map(types).collect()
    }

    /// The type at a path such as `Key.t`.
    pub(crate) fn type_at(&self, path: &str) -> Option<TypeId> {
        let Module::Structure(signature) = self else { return None };
        match path.split_once('.') {
            Some((first, rest)) => match &signature.get(&Namespace::Module.key(first))?.entity {
                Entity::Module(inner) => inner.type_at(rest),
                _ => None,
            },
            None => match signature.get(&Namespace::Type.key(path))?.entity {
                Entity::Type(id) => Some(id),
                _ => None,
            },
        }
    }

    /// This module with no members but types and submodules.
    pub(crate) fn only_types(&self) -> Module {
        self.with_entries(|entry| match &entry.entity {
            Entity::Type(_) => Some(entry.entity.clone()),
            Entity::Module(inner) => Some(Entity::Module(inner.only_types())),
            _ => None,
        })
    }

    /// How many entries it and its submodules have. The count stops soon after it passes `limit`.
    pub(crate) fn size_up_to(&self, limit: usize) -> usize {
        let Module::Structure(signature) = self else { return 0 };
        let mut size = signature.len();
        for entry in signature.declarations() {
            if let (Entity::Module(inner), Some(left)) = (&entry.entity, limit.checked_sub(size)) {
                size += inner.size_up_to(left);
            }
        }
        size
    }

    /// This module with each alias unknown that lies inside `depth` others.
    pub(crate) fn with_aliases_to(&self, depth: usize) -> Module {
        self.with_entries(|entry| {
            let Entity::Module(inner) = &entry.entity else { return Some(entry.entity.clone()) };
            let is_alias = matches!(inner, Module::Structure(it) if it.is_alias);
            let left = depth.checked_sub(usize::from(is_alias));
            Some(Entity::Module(left.map_or(Module::Unknown, |it| inner.with_aliases_to(it))))
        })
    }

    /// This module, with each functor in it marked as a parameter.
    pub(crate) fn as_parameter(&self) -> Module {
        match self {
            Module::Functor(functor) => {
                let result = functor.result.as_parameter();
                Module::Functor(Arc::new(Functor {
                    result,
                    is_parameter: true,
                    ..(**functor).clone()
                }))
            }
            _ if !self.has_functor() => self.clone(),
            _ => self.with_entries(|entry| match &entry.entity {
                Entity::Module(inner) if Namespace::of(&entry.key) == Namespace::Module => {
                    Some(Entity::Module(inner.as_parameter()))
                }
                other => Some(other.clone()),
            }),
        }
    }

    /// Whether it is a functor, or holds one.
    pub(crate) fn has_functor(&self) -> bool {
        let has = |entry: &Entry| matches!(&entry.entity, Entity::Module(it) if it.has_functor());
        match self {
            Module::Structure(signature) => signature.declarations().iter().any(has),
            other => matches!(other, Module::Functor(_)),
        }
    }

    /// A structure with each member changed or dropped. Any other module stays as it is.
    fn with_entries(&self, change: impl Fn(&Entry) -> Option<Entity>) -> Module {
        let Module::Structure(whole) = self else { return self.clone() };
        let entry = |it: &Entry| Some(Entry { entity: change(it)?, key: it.key.clone(), ..*it });
        let entries = whole.entries().iter().filter_map(entry).collect();
        Module::Structure(Arc::new(whole.with_entries(entries)))
    }

    /// Whether the two are one and the same, which is quicker to tell than `==`.
    pub(crate) fn is(&self, other: &Module) -> bool {
        match (self, other) {
            (Module::Structure(a), Module::Structure(b)) => Arc::ptr_eq(a, b),
            (Module::Lazy(a), Module::Lazy(b)) => a == b,
            pair => matches!(pair, (Module::Unknown, Module::Unknown)),
        }
    }

    /// This module with something else for the lazy structure that it is or returns.
    pub(crate) fn with_lazy_part(&self, replace: impl FnOnce(&Container) -> Module) -> Module {
        match self {
            Module::Lazy(container) => replace(container),
            Module::Functor(functor) if functor.result.has_lazy_part() => {
                let result = functor.result.with_lazy_part(replace);
                Module::Functor(Arc::new(Functor { result, ..(**functor).clone() }))
            }
            _ => self.clone(),
        }
    }

    /// Whether it is a lazy structure, or a functor that returns one.
    pub(crate) fn has_lazy_part(&self) -> bool {
        match self {
            Module::Functor(functor) => functor.result.has_lazy_part(),
            other => matches!(other, Module::Lazy(_)),
        }
    }

    /// This module and its submodules, marked as standing for others, which may hold more.
    pub(crate) fn stand_in(self) -> Module {
        let entity = |entry: &Entry| match &entry.entity {
            Entity::Module(inner) if Namespace::of(&entry.key) == Namespace::Module => {
                Some(Entity::Module(inner.clone().stand_in()))
            }
            other => Some(other.clone()),
        };
        let mut module = self.with_entries(entity);
        if let Module::Structure(signature) = &mut module {
            let signature = Arc::make_mut(signature);
            signature.is_partial = true;
            signature.is_alias = true;
        }
        module
    }

    /// This module, marked as one that may hold more.
    pub(crate) fn partial(self) -> Module {
        let Module::Structure(whole) = self else { return Module::Unknown };
        let mut partial = Arc::unwrap_or_clone(whole);
        partial.is_partial = true;
        Module::Structure(Arc::new(partial))
    }
}

/// A functor, or the type of one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Functor {
    pub(crate) parameter_name: Name,
    pub(crate) parameter: Module,
    /// Stands for the argument in the identities of what the functor declares.
    pub(crate) argument: Identity,
    pub(crate) result: Module,
    /// Whether it takes `()`, so that each application makes new types.
    pub(crate) is_generative: bool,
    /// Whether it stands for a functor that another is yet to be given.
    pub(crate) is_parameter: bool,
}
