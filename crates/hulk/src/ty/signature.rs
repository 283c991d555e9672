//! The types of a body's parameters, result and attributes.

use std::mem::discriminant;
use std::sync::Arc;

use smallvec::SmallVec;

use super::Ty;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Signature {
    pub(crate) parameters: SmallVec<[Slot; 2]>,
    pub(crate) result: Ty,
    /// Of a constructor.
    pub(crate) attributes: Vec<Ty>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Slot {
    pub(crate) ty: Ty,
    pub(crate) openness: Openness,
}

/// Whether a parameter's type follows its arguments, rather than bounding them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Openness {
    Closed,
    /// To whatever `@` can join.
    ToText,
    ToAny,
}

impl Slot {
    pub(crate) fn closed(ty: Ty) -> Slot {
        Slot { ty, openness: Openness::Closed }
    }

    pub(crate) fn is_open(&self) -> bool {
        self.openness != Openness::Closed
    }
}

impl Signature {
    pub(crate) fn new(parameters: impl IntoIterator<Item = Ty>, result: Ty) -> Arc<Signature> {
        let parameters = parameters.into_iter().map(Slot::closed).collect();
        Arc::new(Signature { parameters, result, attributes: Vec::new() })
    }

    pub(crate) fn types(&self) -> impl Iterator<Item = &Ty> {
        self.parameters.iter().map(|it| &it.ty).chain([&self.result]).chain(&self.attributes)
    }

    pub(crate) fn has(&self, unknown: &Ty) -> bool {
        self.types().any(|it| discriminant(it) == discriminant(unknown))
    }

    pub(crate) fn lacks_a_parameter_type(&self) -> bool {
        self.parameters.iter().any(|it| matches!(it.ty, Ty::Pending))
    }

    pub(crate) fn function_type(&self) -> Ty {
        Ty::function(self.types().take(self.parameters.len() + 1).cloned())
    }
}
