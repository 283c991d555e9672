//! The faults in what a preprocessor is given, or in the lack of one.

use surmise_base::Name;

use crate::hir::{Rewrite, Rewriter};

/// Why generated code would not be there, or would not compile.
pub(crate) enum PreprocessorFault {
    /// The build runs no preprocessor that would expand this.
    Unexpanded(Rewrite),
    /// A deriver would declare this name, but the build runs no preprocessor.
    NotDerived { name: Name, by: Rewriter },
    /// Generated code calls this `function` for a type, which lacks the `deriver`.
    NoFunction { function: String, deriver: &'static str, is_predefined: bool },
    /// `let%bind` finds no `Let_syntax`, in the module that it names or else in scope.
    NoLetSyntax { module: Option<String> },
    /// `Let_syntax` has no function of this name.
    NoBinder(Name),
    /// This function of `Let_syntax` takes no `~f`.
    UnlabelledBinder(Name),
}
