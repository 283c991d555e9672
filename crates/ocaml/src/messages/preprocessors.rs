//! The words for each [`PreprocessorFault`].

use surmise_base::words::code;
use surmise_base::{Diagnostic, Span, codes};

use crate::hir::{Rewrite, Rewriter};
use crate::infer::PreprocessorFault::{self, *};

/// The diagnostic for a fault, where `it` quotes the text at the place.
pub(super) fn word(fault: &PreprocessorFault, place: Span, it: &str) -> Diagnostic {
    let error =
        |code, fact: String, rule: &str| Diagnostic::error(code, place, fact).with_rule(rule);
    let unlisted = |subject: String, by: Rewriter| {
        let rule = format!(
            "it runs only if the `dune` file lists it, as in `(preprocess (pps {}))`",
            by.library()
        );
        error(
            codes::UNKNOWN_NAME,
            format!("{subject} the preprocessor {}", code(by.library())),
            &rule,
        )
    };
    match fault {
        Unexpanded(Rewrite { by: Some(by), is_deriver: true, .. }) => {
            unlisted(format!("the deriver {it} needs"), *by)
        }
        Unexpanded(Rewrite { by: Some(by), .. }) => unlisted(format!("{it} needs"), *by),
        NotDerived { name, by } => unlisted(format!("{} is not derived without", code(name)), *by),
        Unexpanded(_) => error(
            codes::UNKNOWN_NAME,
            "this extension needs a preprocessor".to_owned(),
            "one runs only if the `dune` file lists it under `(preprocess (pps ...))`",
        ),
        NoFunction { function, deriver, is_predefined } => error(
            codes::UNKNOWN_NAME,
            format!(
                "the generated code calls {} for the type {it}, and there is no such function",
                code(function)
            ),
            &match is_predefined {
                true => {
                    "the functions for OCaml's own types come from a library, as with `open Base`"
                        .to_owned()
                }
                false => format!(
                    "the type needs its own `[@@deriving {deriver}]`, or a function of that name"
                ),
            },
        ),
        NoLetSyntax { module: None } => error(
            codes::UNKNOWN_NAME,
            format!("{it} needs a module `Let_syntax`, and none is in scope"),
            "open one, such as `Option.Let_syntax`, or name its module, as in `let%bind.Option`",
        ),
        NoLetSyntax { module: Some(module) } => error(
            codes::UNKNOWN_MEMBER,
            format!("{} has no module `Let_syntax`", code(module)),
            "`%bind` and `%map` take their functions from that module",
        ),
        NoBinder(name) => error(
            codes::UNKNOWN_MEMBER,
            format!("{it} needs {}, which this `Let_syntax` does not have", code(name)),
            "`%bind` calls its `bind`, `%map` its `map`, and each `and` its `both`",
        ),
        UnlabelledBinder(name) => error(
            codes::TYPE_MISMATCH,
            format!("{it} needs a {} that takes `~f`", code(format!("Let_syntax.{name}"))),
            "the rest of the code is passed with that label",
        ),
    }
}
