//! The tasks that only OCaml has. Most of them need `ocamlc`; the product never does.

pub(crate) mod blame;
mod compiler;
mod interface;
pub(crate) mod library;
pub(crate) mod mutants;
pub(crate) mod phrases;
pub(crate) mod projects;

use surmise_ide::{Analysis, Language, Settings};

fn analyse(text: &str) -> Analysis {
    analyse_with(text, &Settings::default())
}

fn analyse_with(text: &str, settings: &Settings) -> Analysis {
    let language = Language::from_id("ocaml").expect("OCaml is a language");
    surmise_tests::analyse(language, text, settings)
}
