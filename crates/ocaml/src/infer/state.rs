//! The parts of a run's state that need no solver, and the values that a run hands back.
//!
//! Nothing here knows a typing rule. Each part keeps its fields private, so its methods are all
//! the ways in which a rule can change it.

mod definition;
mod events;
mod expansiveness;
mod forms;
mod inference;
mod inline_records;
mod inputs;
mod mode;
mod notes;
mod output;
mod preprocessing;
mod problem;
mod record;
mod structure;
mod type_variables;
mod violation;

pub(crate) use self::definition::{
    CurrentDefinition, DependentFunction, OpenMatch, OpenResult, RecursionRecord, Storage,
};
pub(crate) use self::events::{Event, EventKind, Leftovers, open_variables};
pub(crate) use self::expansiveness::Expansiveness;
pub(crate) use self::forms::{Aside, Deconstructed, Form, Forms, ListedTag, Tag};
pub(crate) use self::inference::{Conflict, Detached, Inference, Tie, WeakVariable};
pub(crate) use self::inline_records::InlineRecords;
pub(crate) use self::inputs::{Inputs, Job, is_tag_pattern};
pub(crate) use self::mode::{Hole, HoleKind, Mode, Trial};
pub(crate) use self::notes::{Members, MembersAt, NamedVariable, Notes, Open, Region, Use};
pub(crate) use self::output::{Output, OutputMark, Solved};
pub(crate) use self::preprocessing::PreprocessorFault;
pub(crate) use self::problem::{Mismatch, Problem, Reported, Requirement, Shortfall, WantedKind};
pub(crate) use self::record::{Demand, Discard, Discarder, Exposure, Mention, Opening, Remark};
pub(crate) use self::structure::CurrentStructure;
pub(crate) use self::type_variables::{Policy, TypeVariables};

pub(crate) use self::violation::Violation;
