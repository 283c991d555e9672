//! The structure or signature to which definitions are being added.

use std::sync::Arc;

use surmise_syntax::TextSize;

use super::inputs::Inputs;
use crate::types::{Entry, Exports, Identity, Signature};

/// The members so far of the innermost `struct` or `sig`, or else of the item itself.
#[derive(Default)]
pub(crate) struct CurrentStructure {
    entries: Vec<Entry>,
    substitutes: Vec<Entry>,
    first_name: Option<usize>,
    end: Option<TextSize>,
    is_partial: bool,
    follows_deriving: bool,
    withholds_derived: bool,
}

impl CurrentStructure {
    /// The item's share of the structure that it is in. Other items hold the rest.
    pub(crate) fn of_item(inputs: &Inputs<'_>) -> CurrentStructure {
        CurrentStructure {
            is_partial: inputs.body().may_lack_names,
            follows_deriving: inputs.links().context.follows_deriving,
            ..CurrentStructure::default()
        }
    }

    /// A structure inside this one. It starts when `names_in_scope` names are bound.
    pub(crate) fn inner(&self, names_in_scope: usize, end: Option<TextSize>) -> CurrentStructure {
        CurrentStructure {
            first_name: Some(names_in_scope),
            end,
            follows_deriving: self.follows_deriving,
            ..CurrentStructure::default()
        }
    }

    /// How many names were in scope at its start; `None` for the structure that the item is in.
    pub(crate) fn first_name(&self) -> Option<usize> {
        self.first_name
    }

    /// Where it ends, if that is within the item.
    pub(crate) fn end(&self) -> Option<TextSize> {
        self.end
    }

    pub(crate) fn add(&mut self, entry: Entry) {
        self.entries.push(entry);
    }

    /// Adds a name that `:=` declares. Later definitions see it, but it is no member.
    pub(crate) fn add_substitute(&mut self, entry: Entry) {
        self.substitutes.push(entry);
    }

    pub(crate) fn include(&mut self, signature: &Signature) {
        self.entries.extend_from_slice(signature.entries());
        self.is_partial |= signature.is_partial;
    }

    /// Records that it may have members which we do not see.
    pub(crate) fn make_partial(&mut self) {
        self.is_partial = true;
    }

    /// Whether a `[@@deriving]` that we do not know has been passed, in it or around it.
    pub(crate) fn follows_deriving(&self) -> bool {
        self.follows_deriving
    }

    pub(crate) fn pass_deriving(&mut self) {
        self.follows_deriving = true;
    }

    /// Records that a name which a deriver was to declare is left out, since that does not run.
    pub(crate) fn withhold_derived(&mut self) {
        self.withholds_derived = true;
    }

    pub(crate) fn into_signature(self, identity: Identity) -> Signature {
        Signature::new(self.entries, identity).partial_if(self.is_partial)
    }

    /// The members and substitutes of an item, with nothing else that it exports.
    pub(crate) fn into_exports(mut self) -> Exports {
        let substitutes = std::mem::take(&mut self.substitutes).into();
        let withholds_derived = self.withholds_derived;
        let members = Arc::new(self.into_signature(Identity::default()));
        Exports {
            members,
            substitutes,
            withholds_derived,
            types: Vec::new(),
            shortcuts: Box::default(),
            opened: Vec::new(),
            interior: None,
        }
    }
}
