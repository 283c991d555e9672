//! The tasks that only OCaml has. Two of them need `ocamlc` 4.13.1; the product never does.

pub(crate) mod blame;
pub(crate) mod library;
pub(crate) mod mutants;

use std::collections::BTreeMap;
use std::process::Command;

use anyhow::Context;
use surmise_ide::{Analysis, Language, Settings, SymbolKind};

use crate::conformance::types;

fn analyse(text: &str) -> Analysis {
    let language = Language::from_id("ocaml").expect("OCaml is a language");
    surmise_tests::analyse(language, text, &Settings::default())
}

struct Compiler(tempfile::TempDir);

impl Compiler {
    fn new() -> anyhow::Result<Compiler> {
        Ok(Compiler(tempfile::tempdir()?))
    }

    /// The program's interface, or the error that it was refused with.
    fn interface(&self, program: &str) -> anyhow::Result<Result<String, String>> {
        std::fs::write(self.0.path().join("program.ml"), program)?;
        let output = Command::new("ocamlc")
            .args(["-i", "-w", "-a", "-alert", "-all", "program.ml"])
            .current_dir(self.0.path())
            .output()
            .context("cannot run ocamlc; on Debian it is in ocaml-nox")?;
        let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
        Ok(if output.status.success() {
            Ok(text(&output.stdout))
        } else {
            Err(text(&output.stderr))
        })
    }
}

/// The type of each top-level value of an interface.
fn values(interface: &str) -> BTreeMap<String, String> {
    let joined = interface.replace("\n ", " ");
    let value = |line: &str| {
        let (name, ty) = line.strip_prefix("val ")?.split_once(" :")?;
        Some((
            name.trim_matches(['(', ')', ' ']).to_owned(),
            ty.split_whitespace().collect::<Vec<_>>().join(" "),
        ))
    };
    joined.lines().filter_map(value).collect()
}

/// How our types for the top-level values differ from those in the compiler's interface.
fn type_differences(analysis: &Analysis, interface: &str) -> Vec<String> {
    let declarations =
        analysis.declarations().into_iter().filter(|it| it.top_level && it.ty.is_some());
    // A bare expression is named `-`, like the operator.
    let declarations = declarations.filter(|it| it.kind != SymbolKind::Expression);
    let ours: BTreeMap<_, _> =
        declarations.map(|it| (it.name.to_string(), it.ty.unwrap_or_default())).collect();
    // What an `include` brings has no symbol, and may hide what has.
    let includes = analysis.text().lines().any(|line| line.starts_with("include"));
    let difference = |(name, theirs): (String, String)| {
        let own = ours.get(&name).map_or("nothing", String::as_str);
        // The compiler marks a type whose name is hidden, as in `t/2` and `Stdlib.ref`.
        let plain =
            theirs.replace("/1", "").replace("/2", "").replace("/3", "").replace("Stdlib.", "");
        let agrees =
            types::same(&own.replace("Stdlib.", ""), &plain) || includes && own == "nothing";
        (!agrees).then(|| format!("{name} is {own}, but ocamlc says {theirs}"))
    };
    values(interface).into_iter().filter_map(difference).collect()
}
