//! Editor features, written once for every language: byte offsets in, plain data out.
//!
//! Nothing here does IO, knows LSP or branches on the language. Run it on a thread with a deep
//! stack ([`with_deep_stack`]).
//!
//! # Example
//!
//! This analyses a program, reads a type and a diagnostic, and applies the diagnostic's fix.
//!
//! ```
//! use std::sync::Arc;
//!
//! use surmise_ide::{
//!     Analysis, Edit, Language, Settings, Severity, Text, apply_edits, codes, with_deep_stack,
//! };
//!
//! let source = "let area r = 3.14 *. r *. r\nlet disc = area 2\n";
//! let ocaml = Language::from_id("ocaml").unwrap();
//!
//! with_deep_stack(|| {
//!     let mut analysis = Analysis::new(ocaml, Arc::new(Text::new(source)), Settings::default());
//!
//!     // Each declaration comes with the type that was inferred for it.
//!     let area = &analysis.declarations()[0];
//!     assert_eq!(area.name, "area");
//!     assert_eq!(area.ty.as_deref(), Some("float -> float"));
//!
//!     // A diagnostic points at a range of bytes.
//!     let error = &analysis.problems_with_fixes()[0];
//!     assert_eq!(error.severity, Severity::Error);
//!     assert_eq!(error.code, codes::TYPE_MISMATCH);
//!     assert_eq!(&source[error.place.range], "2");
//!
//!     // Its fixes have been checked. One is preferred if it is likely to be what was meant.
//!     let edits = error.preferred_fix().unwrap().edits.iter();
//!     let edits: Vec<Edit> =
//!         edits.map(|edit| Edit { place: edit.place.range, text: edit.text.clone() }).collect();
//!     let fixed = apply_edits(source, &edits);
//!     assert!(fixed.contains("area 2."));
//!
//!     // After an edit, only what changed is analysed again.
//!     analysis.set_text(Arc::new(Text::new(fixed)));
//!     assert!(analysis.problems().is_empty());
//! })
//! .unwrap();
//! ```
//!
//! For files that use one another, start from [`Project`].

mod actions;
mod analysis;
mod completion;
mod course;
mod diagnostics;
mod explain;
mod highlight;
mod hints;
mod hover;
mod languages;
mod locate;
mod navigation;
mod place;
mod project;
mod repairs;
mod settings;
mod signature;
mod stepper;
mod structure;

pub use actions::interfaces::{InterfaceChange, InterfaceOffer};
pub use actions::views::{Action, ActionKind, Diagnostic, ProjectDiagnostic};
pub use actions::{Offer, OfferKind};
pub use analysis::{Analysis, Cancelled, Canceller};
pub use completion::{Candidate, CompletionList};
pub use explain::{Explanation, Step};
pub use highlight::{Highlight, HighlightKind};
pub use hints::{InlayHint, LabelPart};
pub use hover::{Hover, Markup};
pub use languages::Language;
pub use navigation::{Occurrence, Relative};
pub use place::{InFile, OtherFile, Place};
pub use project::Project;
pub use settings::Settings;
pub use signature::SignatureHelp;
pub use stepper::Definition;
pub use structure::{Declaration, Fold, OutlineNode};
pub use surmise_base::assist::AssistKind;
pub use surmise_base::course::{Agreement, CourseReport, Judgement, ReadFile};
pub use surmise_base::repair::apply_edits;
pub use surmise_base::{
    Confidence, Encoding, FolderSetting, Generator, HintKind, LineColumn, Name, Outlook, Package,
    PackageKind, Preprocessing, QueryLog, Setting, SettingValues, Severity, Sources, SymbolKind,
    Text, TypeMatch, TypedExpression, Unit, codes, words,
};
pub use surmise_syntax::limits::MAX_FILE_BYTES;
pub use surmise_syntax::{
    SyntaxErrorOrigin, TextRange, TextSize, deep_stack_thread, with_deep_stack,
};

/// An error, a warning or a note, with its fact, its rule and its fixes. `P` is how places are given.
pub type Problem<P = Place> = surmise_base::Diagnostic<P>;
pub type Fix<P = Place> = surmise_base::Fix<P>;
pub type Edit = surmise_base::Edit<TextRange>;
