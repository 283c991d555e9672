//! What every language shares: the salsa inputs, the [`Language`] trait, and the plain data that a
//! language hands to `ide`.
//!
//! Each project has a database of its own, in which every [`Item`] is an input. Ranges that
//! a language sees or stores count from the start of their item, so moving an item changes nothing
//! that was computed from it.

mod arena;
pub mod assist;
pub mod course;
mod database;
mod diagnostic;
mod facts;
mod graph;
mod input;
mod language;
mod names;
mod package;
pub mod prospect;
pub mod repair;
mod search;
mod setting;
mod surroundings;
mod text;
pub mod trace;
pub mod words;

pub use arena::{compact, index_of, likely_expressions};
pub use database::{Database, Loan, QueryLog, UnparsedFile, Volatility};
pub use diagnostic::{Confidence, Diagnostic, Edit, Fix, Related, Severity, codes};
pub use facts::{
    Call, Completion, Completions, Description, Expression, Facts, Hint, HintKind, Passage, Reason,
    Reference, Scope, Shorthand, Signature, Subject, Symbol, SymbolKind, TypeName, TypeText,
    TypedExpression,
};
pub use graph::{dependency_order, dependency_order_from};
pub use input::{File, Item, Span};
pub use language::{Language, LanguageInfo, Modules};
pub use names::{Key, Name, NameIndex, is_slip_for, name_index, nearest_name};
pub use package::{Generator, Outlook, Package, PackageKind, Preprocessing, Sources, Unit};
pub use salsa::Database as Db;
pub use search::{Shelf, TypeMatch};
pub use setting::{
    FolderSetting, STRICT, Setting, SettingValues, is_strict, severity_of_forbidden,
};
pub use surroundings::{Gap, Imports, Mention, Provider, Standing, Surroundings};
pub use text::{Encoding, LineColumn, Text};
