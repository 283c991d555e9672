//! The codes of the diagnostics that only OCaml has. The shared ones are in `surmise_base::codes`.

pub(crate) const ALERT: &str = "alert";
pub(crate) const DEPRECATED: &str = "deprecated";
pub(crate) const DISCARDED_VALUE: &str = "discarded-value";
pub(crate) const HIDDEN_MEMBER: &str = "hidden-member";
pub(crate) const INVALID_GRAMMAR: &str = "invalid-grammar";
pub(crate) const INVALID_PATTERN: &str = "invalid-pattern";
pub(crate) const INVALID_PROJECT: &str = "invalid-project";
pub(crate) const INVALID_RECURSION: &str = "invalid-recursion";
pub(crate) const MISSING_CASE: &str = "missing-case";
pub(crate) const MISSING_FIELD: &str = "missing-field";
pub(crate) const NEVER_RETURNS: &str = "never-returns";
pub(crate) const PRIVATE_TYPE: &str = "private-type";
pub(crate) const SIGNATURE_MISMATCH: &str = "signature-mismatch";
pub(crate) const SUSPECT_DECLARATION: &str = "suspect-declaration";
pub(crate) const SUSPECT_LABEL: &str = "suspect-label";
pub(crate) const SUSPECT_PATTERN: &str = "suspect-pattern";
pub(crate) const SUSPECT_TEXT: &str = "suspect-text";
pub(crate) const UNREACHABLE_ARM: &str = "unreachable-arm";
pub(crate) const UNUSED_CODE: &str = "unused-code";
pub(crate) const VIRTUAL_MEMBER: &str = "virtual-member";
pub(crate) const WRONG_LABEL: &str = "wrong-label";
