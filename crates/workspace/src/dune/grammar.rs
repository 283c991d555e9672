//! The stanzas and fields that dune knows.
//!
//! Each release of dune adds some. So an unknown one is a mistake only if it is plainly misspelt or
//! misplaced, or if the project's version of the language is one that we know in full.

use std::sync::LazyLock;

use rustc_hash::FxHashSet;
use surmise_ide::words::code;
use surmise_ide::{Confidence, Fix};

use super::finding::{BuildProblem, refusal};
use super::project_file::Version;
use crate::sexp::Sexp;

/// The stanzas that make a package.
pub(super) const BUILDABLES: [&str; 6] =
    ["library", "executable", "executables", "test", "tests", "melange.emit"];

const OTHER_STANZAS: &str = "alias cinaps copy_files copy_files# cram data_only_dirs \
    deprecated_library_name dirs documentation dynamic_include env external_variant files \
    foreign_library generate_sites_module ignored_subdirs include include_subdirs install \
    jbuild_version library_parameter mdx menhir ocamllex ocamlyacc plugin rule subdir toplevel \
    vendored_dirs";

/// The stanzas of `dune-project` that people put in a `dune` file.
const PROJECT_STANZAS: &str = "lang using package generate_opam_files implicit_transitive_deps";

const COMMON_FIELDS: &str = "allow_overlapping_dependencies allow_unused_libraries ctypes \
    empty_module_interface_if_absent enabled_if extra_objects flags foreign_archives foreign_stubs \
    instrumentation js_of_ocaml libraries lint modes modules modules_without_implementation \
    ocamlc_flags ocamlopt_flags package preprocess preprocessor_deps root_module wasm_of_ocaml";

const LIBRARY_FIELDS: &str = "name public_name c_flags c_library_flags c_names cxx_flags \
    cxx_names default_implementation implements inline_tests install_c_headers kind library_flags \
    no_dynlink no_keep_locs optional parameters ppx_runtime_libraries private_modules \
    public_headers self_build_stubs_archive special_builtin_support stdlib synopsis variant \
    virtual_deps virtual_modules wrapped";

const EXECUTABLE_FIELDS: &str = "bootstrap_info embed_in_plugin_libraries forbidden_libraries \
    link_deps link_executables link_flags optional promote variants";

const TEST_FIELDS: &str =
    "action build_if deps forbidden_libraries link_deps link_flags locks variants";

/// The fields of a library that version 2.0 of the language replaced with `foreign_stubs` and
/// `foreign_archives`.
pub(super) const WITHDRAWN_FIELDS: [&str; 5] =
    ["c_flags", "c_names", "cxx_flags", "cxx_names", "self_build_stubs_archive"];

/// The fields that decide what a stanza's files can see, and so cannot be passed over.
const DECIDING_FIELDS: [&str; 8] =
    ["name", "names", "public_name", "libraries", "modules", "flags", "preprocess", "wrapped"];

/// The fields of a stanza, if we know them all.
pub(super) fn fields_of(kind: &str) -> Option<Vec<&'static str>> {
    let own: &[&str] = match kind {
        "library" => &[LIBRARY_FIELDS],
        "executable" => &["name public_name", EXECUTABLE_FIELDS],
        "executables" => &["names public_names", EXECUTABLE_FIELDS],
        "test" => &["name", TEST_FIELDS],
        "tests" => &["names", TEST_FIELDS],
        _ => return None,
    };
    Some(own.iter().chain([&COMMON_FIELDS]).flat_map(|it| it.split_whitespace()).collect())
}

/// What is wrong with the word that starts a stanza.
pub(super) fn mistake_in_kind(stanza: &Sexp) -> Option<BuildProblem> {
    let place = stanza.name_range();
    let Some(kind) = stanza.head() else {
        let rule = "a stanza is a list that starts with a name, like `(library ...)`";
        return Some(refusal(place, rule));
    };
    if is_stanza(kind) {
        return None;
    }
    if kind.starts_with('*') {
        return Some(refusal(place, "this is no stanza").with_rule("a comment starts with `;`"));
    }
    if PROJECT_STANZAS.split_whitespace().any(|it| it == kind) {
        return Some(refusal(place, format!("{} belongs in `dune-project`", code(kind))));
    }
    if BUILDABLES.into_iter().filter_map(fields_of).any(|it| it.contains(&kind)) {
        let message = format!("{} is outside its stanza; check the brackets", code(kind));
        return Some(refusal(place, message));
    }
    let meant = nearest(kind, stanza_kinds())?;
    let fix = Fix::respelling(Confidence::Likely, place, meant);
    Some(refusal(place, format!("{} is no stanza", code(kind))).offering(fix))
}

/// Whether a stanza is one of those that we know, or of an extension such as `coq.theory`.
pub(super) fn is_stanza(kind: &str) -> bool {
    // A generated file can have thousands of stanzas.
    static KINDS: LazyLock<FxHashSet<&str>> = LazyLock::new(|| stanza_kinds().collect());
    KINDS.contains(kind) || is_of_extension(kind)
}

fn stanza_kinds() -> impl Iterator<Item = &'static str> {
    BUILDABLES.into_iter().chain(OTHER_STANZAS.split_whitespace())
}

/// The version of the language that brought a stanza, or a field of a buildable one. Those from
/// before 2.0 are left out.
pub(super) fn first_version(name: &str) -> Option<Version> {
    Some(match name {
        "foreign_archives" | "foreign_stubs" => Version(2, 0),
        "cram" | "instrumentation" => Version(2, 7),
        "empty_module_interface_if_absent" => Version(3, 0),
        "extra_objects" => Version(3, 5),
        "public_headers" => Version(3, 8),
        "build_if" => Version(3, 9),
        "files" => Version(3, 21),
        _ => return None,
    })
}

pub(super) fn is_of_extension(name: &str) -> bool {
    name.contains('.')
}

/// What is so wrong with a buildable stanza's fields that we cannot tell what its files see.
pub(super) fn mistake_in_fields(stanza: &Sexp) -> Option<BuildProblem> {
    let kind = stanza.head()?;
    let known = fields_of(kind)?;
    for field in stanza.arguments() {
        let Some(name) = field.head() else {
            let rule = "a field is a list that starts with a name, like `(name main)`";
            return Some(refusal(field.range, rule));
        };
        let is_deciding = |it: &&str| DECIDING_FIELDS.contains(it);
        let meant = match name {
            _ if known.contains(&name) => None,
            "library" | "libs" | "depends" | "dependencies" => Some("libraries"),
            _ => nearest(name, known.iter().copied()).filter(is_deciding),
        };
        if let Some(meant) = meant {
            return Some(unknown_field(kind, field, Some(meant)));
        }
    }
    let naming = ["name", "names", "public_name", "public_names"];
    let has_name = naming.iter().any(|it| stanza.word_of(it).is_some());
    let wanted = if kind.ends_with('s') { "names" } else { "name" };
    (!has_name).then(|| refusal(stanza.name_range(), format!("this {kind} has no `{wanted}`")))
}

pub(super) fn unknown_field(kind: &str, field: &Sexp, meant: Option<&str>) -> BuildProblem {
    let place = field.name_range();
    let name = code(field.head().unwrap_or_default());
    let problem = refusal(place, format!("{name} is no field of {}", code(kind)));
    // For `(names a b)`, it may as well be the stanza that is misspelt.
    let is_sure = field.arguments().len() == 1 || meant != Some("name");
    let confidence = if is_sure { Confidence::Likely } else { Confidence::Plausible };
    meant
        .into_iter()
        .fold(problem, |it, meant| it.offering(Fix::respelling(confidence, place, meant)))
}

/// The keyword that a word is a misspelling of.
pub(super) fn nearest<'a>(word: &str, known: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let allowed = if word.len() > 5 { 2 } else { 1 };
    let alike = known.filter(|it| word.len().abs_diff(it.len()) <= allowed);
    let measured = alike.map(|it| (strsim::osa_distance(&word.to_ascii_lowercase(), it), it));
    measured.filter(|(distance, _)| *distance <= allowed).min().map(|(_, it)| it)
}
