//! Shortcuts through chains of abbreviations, so that a use of the last need not expand them all.

use super::Inferrer;
use super::renewal::{Replacement, Substitution};
use crate::types::{Head, Part, Scheme, Shape, Shortcut};

/// Each link has a shortcut of its own, so a few steps reach the end of any chain.
const MAX_STEPS: usize = 8;

/// Arguments that grow along a chain would make the shortcuts cost more than they save.
const MAX_PARTS: usize = 32;

impl Inferrer<'_> {
    /// For the item's own types, once they are complete.
    pub(super) fn shortcuts(&mut self) -> Box<[Shortcut]> {
        let mut shortcuts = Vec::new();
        for index in 0..self.types.len() {
            let own = &self.types[index];
            let manifest = own.manifest.clone().filter(|_| own.constraints.is_none());
            let steps = std::iter::successors(manifest, |it| self.one_link_further(it));
            let furthest = steps.skip(1).take(MAX_STEPS).last();
            shortcuts.extend(furthest.map(|scheme| Shortcut { index: index as u32, scheme }));
        }
        shortcuts.into()
    }

    /// Expands the outermost abbreviation, if that leads to another name or to an argument.
    fn one_link_further(&mut self, scheme: &Scheme) -> Option<Scheme> {
        let &Part::Apply(Head::Named(link), _) = scheme.outermost()? else { return None };
        let (declaration, furthest) = self.catalog().abbreviation(link)?;
        let leads_on =
            matches!(furthest.outermost()?, Part::Apply(Head::Named(_), _) | Part::Variable);
        // A field or a constructor is looked for in the first link that repeats it.
        let is_plain = declaration.shape == Shape::Abstract && declaration.constraints.is_none();
        let is_small = scheme.len() + furthest.len() <= MAX_PARTS;
        // Any other mention of it keeps its spelling.
        let mentions = scheme.named_types().chain(furthest.named_types()).filter(|&it| it == link);
        if !leads_on || !is_plain || !is_small || mentions.count() > 1 {
            return None;
        }
        let expansion = Substitution::from_iter([(link, Replacement::Expansion(furthest.clone()))]);
        Some(self.substitute(scheme, &expansion))
    }
}
