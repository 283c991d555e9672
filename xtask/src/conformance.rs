//! `cargo xtask conformance DIR`: scores a corpus. `docs/development.md` gives the format.

pub(crate) mod blame;
pub(crate) mod case;
pub(crate) mod types;

use std::collections::BTreeMap;
use std::path::PathBuf;

use surmise_ide::{Analysis, Language, Severity, codes};

use self::case::{Case, Verdict};
use crate::{Languages, percent};

/// The share of a folder that must pass, where it is not all of it. Shol's allows for exactly the
/// wrong labels that `docs/shol.md` describes.
const FLOORS: [(&str, f64); 4] =
    [("gazprea", 99.0), ("hulk", 99.0), ("ocaml", 99.0), ("shol", 99.25)];

/// HULK's official suite, which is scored apart and must pass whole.
const OFFICIAL_SUITE: &str = "matcom-compilers/";

#[derive(clap::Args)]
pub(crate) struct Options {
    /// A folder with a `cases.jsonl`, or a folder of such folders
    corpus: PathBuf,
    #[command(flatten)]
    languages: Languages,
}

#[derive(Default)]
struct Score {
    passed: usize,
    total: usize,
}

pub(crate) fn run(options: &Options) -> anyhow::Result<()> {
    let mut scores = BTreeMap::<String, Score>::new();
    let mut blame = blame::Score::default();
    for case in case::load(&options.corpus)? {
        let Some(language) = options.languages.iter().find(|it| it.id() == case.language()) else {
            continue;
        };
        let analysis = case.analyse(language)?;
        let outcome = judge(&case, language, &analysis);
        if let Err(why) = &outcome {
            println!("FAIL {}: {why}", case.name);
        }
        blame.add(&case, &analysis);
        let is_official = case.file.as_ref().is_some_and(|it| it.starts_with(OFFICIAL_SUITE));
        let folder = match case.folder_name() {
            own if own == language.id() => own.to_owned(),
            shared => format!("{} ({shared})", language.id()),
        };
        for row in
            [folder].into_iter().chain(is_official.then(|| "hulk (official suite)".to_owned()))
        {
            let score = scores.entry(row).or_default();
            score.total += 1;
            score.passed += usize::from(outcome.is_ok());
        }
    }
    anyhow::ensure!(!scores.is_empty(), "no cases found in {}", options.corpus.display());

    let mut below = Vec::new();
    for (row, Score { passed, total }) in &scores {
        let floor = FLOORS.iter().find(|(name, _)| name == row).map_or(100.0, |&(_, floor)| floor);
        println!(
            "{row:<24}{passed:>5} of {total:<5}{:>6.1}%  (needs {floor}%)",
            percent(*passed, *total)
        );
        below.extend((percent(*passed, *total) < floor).then_some(row.as_str()));
    }
    below.extend((!blame.report()).then_some("blame"));
    anyhow::ensure!(below.is_empty(), "below the required figure: {}", below.join(", "));
    Ok(())
}

/// The error says why the case fails.
fn judge(case: &Case, language: Language, analysis: &Analysis) -> Result<(), String> {
    let diagnostics = analysis.diagnostics();
    let line_of = |range: surmise_ide::TextRange| analysis.text().line_of(range.start()) + 1;
    let errors = || diagnostics.iter().filter(|it| it.severity == Severity::Error);
    let require = |holds: bool, wanted: String| {
        let found = diagnostics
            .iter()
            .take(3)
            .map(|it| format!("line {} {}: {}", line_of(it.place), it.code, it.message));
        if holds {
            Ok(())
        } else {
            Err(format!("expected {wanted}, got {:?}", found.collect::<Vec<_>>()))
        }
    };
    match case.expect {
        Verdict::Ok => {
            let is_supported = diagnostics.iter().all(|it| it.code != codes::UNSUPPORTED);
            require(errors().count() == 0 && is_supported, "no error".into())?;
        }
        Verdict::Error => {
            require(errors().any(|it| it.code != codes::LIMIT_EXCEEDED), "an error".into())?
        }
    }
    // OCaml aims to blame better than its compiler, and Gazprea's error classes overlap.
    if let Some(line) = case.line.filter(|_| language.id() != "ocaml") {
        require(errors().any(|it| line_of(it.place) == line), format!("an error on line {line}"))?;
    }
    if let Some(code) = case.code.as_ref().filter(|_| language.id() != "gazprea") {
        require(errors().any(|it| it.code == code), format!("a {code} error"))?;
    }

    let declarations = analysis.declarations();
    let has_type =
        |found: Option<&str>, wanted: &str| found.is_some_and(|it| types::same(it, wanted));
    for (name, wanted) in &case.types {
        let last = declarations.iter().rfind(|it| it.top_level && it.name == *name);
        let found = last.and_then(|it| it.ty.as_deref());
        if !has_type(found, wanted) {
            return Err(format!("expected {name} : {wanted}, got {found:?}"));
        }
    }
    for symbol in &case.symbols {
        let named = declarations
            .iter()
            .filter(|it| it.name == symbol.name && line_of(it.range) == symbol.line);
        let found: Vec<_> = named.map(|it| it.ty.as_deref()).collect();
        if !found.iter().any(|&it| has_type(it, &symbol.ty)) {
            return Err(format!(
                "expected {} : {} on line {}, got {found:?}",
                symbol.name, symbol.ty, symbol.line
            ));
        }
    }
    Ok(())
}
