//! What one item hands to the others.

use std::sync::Arc;

use surmise_base::Name;

use super::{Entry, Identity, Module, ModulePath, Scheme, Signature, TypeDecl};

/// All that later items can see of one. It holds no ranges.
#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Exports {
    pub(crate) members: Arc<Signature>,
    /// What `:=` declares in an interface: names for the items that follow, but no members.
    pub(crate) substitutes: Box<[Entry]>,
    /// Whether it lacks names that its outline has, because their deriver does not run. Those keep
    /// the meanings that they had.
    pub(crate) withholds_derived: bool,
    /// The types that it declares, by [`TypeId::index`](super::TypeId::index).
    pub(crate) types: Vec<Arc<TypeDecl>>,
    /// For those of `types` that start a chain of abbreviations, where it leads. Sorted by index.
    pub(crate) shortcuts: Box<[Shortcut]>,
    /// For an `open` or `include`, every module that is open after it.
    pub(crate) opened: Vec<OpenedModule>,
    /// What the members need, if the item is the header of a structure whose members are items.
    pub(crate) interior: Option<Box<Interior>>,
}

/// A module that an item of the file has opened or included.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct OpenedModule {
    /// How many items before that one open a module, which tells what names it hides.
    pub(crate) number: u32,
    pub(crate) module: Module,
}

/// The far end of the chain of abbreviations that starts at one of an item's types.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Shortcut {
    pub(crate) index: u32,
    /// Where the chain leads. It can stand in for the type's manifest.
    pub(crate) scheme: Scheme,
}

/// What the header of a structure leaves for its members and for its `end`.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Interior {
    pub(crate) enclosure: Enclosure,
    pub(crate) identity: Identity,
    /// The parameters of the functor that the structure is the body of.
    pub(crate) parameters: Vec<Entry>,
    pub(crate) seal: Option<Seal>,
}

/// What the members of a structure are inferred in.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Enclosure {
    /// The modules around them, which their types are named after.
    pub(crate) prefix: ModulePath,
    /// The arguments of the functors around them, as one.
    pub(crate) argument: Option<Identity>,
    /// Whether the innermost functor takes a module. Applying it to one module must then always give
    /// the same types.
    pub(crate) is_applicative: bool,
}

impl Enclosure {
    /// The enclosure inside the submodule of this name.
    pub(crate) fn in_member(&self, name: Name) -> Enclosure {
        self.with_prefix(self.prefix.member(name))
    }

    /// The enclosure inside a functor whose argument has this identity.
    pub(crate) fn in_functor(&self, argument: &Identity) -> Enclosure {
        let argument = Some(argument.clone().under(self.argument.clone()));
        Enclosure { prefix: self.prefix.clone(), argument, is_applicative: false }
    }

    /// An enclosure in the same functors, whose types are named after another path.
    pub(crate) fn with_prefix(&self, prefix: ModulePath) -> Enclosure {
        Enclosure { prefix, argument: self.argument.clone(), is_applicative: self.is_applicative }
    }
}

/// A comparison that must wait for the structure's `end`.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Seal {
    /// The structure, or a functor whose body it is.
    pub(crate) actual: Module,
    pub(crate) wanted: Module,
}
