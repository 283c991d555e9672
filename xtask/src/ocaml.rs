//! The tasks that only OCaml has. Most of them need `ocamlc`; the product never does.

pub(crate) mod blame;
mod compiler;
mod interface;
pub(crate) mod library;
pub(crate) mod mutants;
pub(crate) mod phrases;
pub(crate) mod projects;
pub(crate) mod replay;
pub(crate) mod warnings;

use surmise_ide::{Analysis, Language, Settings, Text};

fn analyse(text: &str) -> Analysis {
    analyse_with(text, &Settings::default())
}

fn analyse_with(text: &str, settings: &Settings) -> Analysis {
    surmise_tests::analyse(ocaml(), text, settings)
}

/// Analyses a text on its own, as the kind of file that its path names.
fn analyse_named(path: &str, text: &str) -> Analysis {
    Analysis::named(ocaml(), path.as_ref(), Text::new(text).into(), Settings::default())
}

fn ocaml() -> Language {
    Language::from_id("ocaml").expect("OCaml is a language")
}
