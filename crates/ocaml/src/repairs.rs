//! Repair for OCaml: making candidates for an error, and trying them.
//!
//! For an error of types or names, the `rules` make candidates at the expressions that may be at
//! `fault`, and `declarations` at what those rest on. `trial` infers the item with each one applied,
//! or a `stretch` of items if the edit is above it. [`layout`] makes candidates from
//! tokens alone, and [`stubs`] writes out missing arms and members; `ide` checks those.
//! `docs/contributing/repairs.md` gives the method.

mod declarations;
mod fault;
mod generator;
mod harm;
pub(crate) mod layout;
mod outcome;
mod rules;
mod scope;
mod shapes;
mod stretch;
pub(crate) mod stubs;
mod subject;
mod trial;
pub(crate) mod warnings;

use surmise_base::repair::{Attempt, Checked, Limits, search};

pub(crate) use self::fault::{Fault, Focus, Opaque};
pub(crate) use self::generator::Explanation;
use self::generator::Generator;
pub(crate) use self::shapes::Clash;
pub(crate) use self::stretch::{Reach, Stretch};
pub(crate) use self::subject::{Subject, with_patched};
use self::trial::ItemTrials;
use crate::edit::source::Source;
use crate::hir::{Definition, DefinitionKind};
use crate::solution::Solution;

/// A candidate that has passed its trial on the item, with the rule that made it.
pub(crate) type Found<'a> = Checked<ItemTrials<'a>>;

/// An item longer than this takes too long to try anything on.
const MAX_ITEM_BYTES: usize = 20_000;

/// How long a search may go on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Effort {
    /// An edit is waiting for its diagnostics.
    Quick,
    /// The user has asked for fixes.
    Thorough,
}

impl Effort {
    /// The limits for an item of this many bytes.
    fn limits(self, length: usize) -> Limits {
        let trial = trial::work_of(length);
        match self {
            Effort::Quick => Limits {
                work: (40 * trial).min(1_500 + 8 * trial),
                wanted: 8,
                margin: 10,
                max_pair_cost: 24,
            },
            Effort::Thorough => Limits { work: 20_000, wanted: 30, margin: 18, max_pair_cost: 40 },
        }
    }
}

/// The edits that remove the fault, as far as the subject itself can tell.
pub(crate) fn find<'a>(
    subject: Subject<'a>,
    solution: Solution<'_>,
    fault: &Fault<'_>,
    effort: Effort,
) -> Attempt<Vec<Found<'a>>> {
    find_with(subject, solution, fault, effort, |generator| {
        declarations::apply(generator, fault);
        rules::apply(generator, fault);
    })
}

/// Like [`find`], but only the edits to declarations.
pub(crate) fn find_at_declarations<'a>(
    subject: Subject<'a>,
    solution: Solution<'_>,
    fault: &Fault<'_>,
) -> Attempt<Vec<Found<'a>>> {
    find_with(subject, solution, fault, Effort::Quick, |it| declarations::apply(it, fault))
}

fn find_with<'a>(
    subject: Subject<'a>,
    solution: Solution<'_>,
    fault: &Fault<'_>,
    effort: Effort,
    rules: impl FnOnce(&mut Generator<'_, '_>),
) -> Attempt<Vec<Found<'a>>> {
    let Subject { job, syntax } = subject;
    let is_code = |it: &Definition| {
        use DefinitionKind::{Expression, Grammar, Include, Let, Lexer, Module, Types};
        matches!(it.kind, Let(_) | Expression(..) | Module(..) | Include(_) | Types { .. })
            || matches!(it.kind, Lexer(_) | Grammar(_))
    };
    if usize::from(syntax.range().len()) > MAX_ITEM_BYTES
        || job.item.is_broken(job.db)
        || fault.touches_implied_code(job.body)
        || !job.body.definition.as_ref().is_some_and(is_code)
    {
        return Attempt::default();
    }
    let text = syntax.text();
    let source = Source::new(&text, syntax, job.body);
    let candidates = Generator::run(subject, solution, &source, fault.region, rules);
    if candidates.is_empty() {
        return Attempt::default();
    }
    let mut trials = ItemTrials::new(job, &source, fault);
    let mut found = search(&text, candidates, effort.limits(text.len()), &mut trials);
    // A cause is stated only by an edit that is enough on its own.
    let pairs = found.answer.iter_mut().filter(|it| it.second.is_some());
    pairs.for_each(|it| it.tag.explanation = None);
    found
}
