//! Code actions: the repairs for diagnostics, writing inferred types in, and assists.

mod assists;
mod dissection;
mod extract;
mod inline;
pub(crate) mod interfaces;
pub(crate) mod views;

use surmise_base::assist::AssistKind;
use surmise_base::words::{code, excerpt};
use surmise_syntax::TextRange;

use crate::hints::edits_in_file;
use crate::repairs::Repairer;
use crate::{Analysis, Edit, Problem};

/// The most hints that get an action each. A selection can cover thousands, and a menu cannot.
const MAX_SINGLE_ANNOTATIONS: usize = 10;

/// An edit that is offered to the user.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Offer {
    pub title: String,
    pub kind: OfferKind,
    pub edits: Vec<Edit>,
    /// Whether it is its problem's preferred fix.
    pub is_preferred: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum OfferKind {
    /// One of the checked fixes of this problem.
    Fix(Box<Problem>),
    Annotate,
    AnnotateAll,
    /// One of [`Analysis::assists`].
    Assist(AssistKind),
}

impl Analysis {
    /// The edits that are offered for a selection: checked fixes first, and then annotations.
    pub fn offers(&self, range: TextRange) -> Vec<Offer> {
        let mut actions = Vec::new();
        let mut repairer = Repairer::new(self);
        for mut problem in self.problems() {
            if problem.place.range.intersect(range).is_some() {
                repairer.check_fixes(&mut problem);
                actions.extend(problem.fixes.iter().map(|fix| Offer {
                    title: fix.label(),
                    kind: OfferKind::Fix(Box::new(problem.clone())),
                    edits: fix.map_places(|it| it.range).edits,
                    is_preferred: problem.preferred_fix() == Some(fix),
                }));
            }
        }

        let mut writable =
            self.hints_near(range).filter(|(hint, _)| !hint.edits.is_empty()).peekable();
        if writable.peek().is_none() {
            return actions;
        }
        let selected = writable.filter(|&(hint, start)| {
            (hint.symbol + start).intersect(range).is_some()
                || range.contains_inclusive(hint.offset + start)
        });
        actions.extend(selected.take(MAX_SINGLE_ANNOTATIONS).map(|(hint, start)| Offer {
            title: format!(
                "Write the inferred type {} for {}",
                excerpt(&hint.ty.text),
                code(self.source(hint.symbol + start))
            ),
            kind: OfferKind::Annotate,
            edits: edits_in_file(hint, start).collect(),
            is_preferred: false,
        }));
        let title = "Write all inferred types in this file".to_owned();
        actions.push(Offer {
            title,
            kind: OfferKind::AnnotateAll,
            edits: Vec::new(),
            is_preferred: false,
        });
        actions
    }

    /// The edits of [`OfferKind::AnnotateAll`], which are as many as the file is long and so are
    /// left out until they are needed.
    pub fn annotate_all(&self) -> Vec<Edit> {
        let hints = self.hints_near(self.whole_file());
        hints.flat_map(|(hint, start)| edits_in_file(hint, start)).collect()
    }
}
