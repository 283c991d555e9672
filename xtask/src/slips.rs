//! Faulty programs together with what was meant: read from a file, or made by planting a slip in a
//! valid program.

mod beyond;
mod ocaml;
mod rewrites;
mod tokens;

use std::path::Path;

use anyhow::Context;
use fastrand::Rng;
use serde::Deserialize;
use surmise_base::Language as _;
use surmise_ide::{Analysis, Edit, Language, Settings, TextRange, TextSize, apply_edits};
use surmise_ocaml::Ocaml;
use surmise_syntax::{Element, Node, Tree};
use surmise_tests::errors;

use crate::conformance::case::{self, CaseSpan, Verdict};

/// A program may have no place for some kind of slip, or none where it is an error.
const ATTEMPTS_PER_SLIP: usize = 6;

#[derive(Deserialize)]
pub(crate) struct Mistake {
    /// Of the case, or of the program that the slip is in.
    #[serde(default)]
    pub(crate) id: String,
    language: Option<String>,
    pub(crate) text: String,
    /// It is empty if no one edit is meant.
    #[serde(default)]
    pub(crate) fixed: String,
    /// The byte ranges of the mistake, where a file gives them.
    #[serde(default)]
    pub(crate) spans: Vec<[u32; 2]>,
    /// What sort of mistake it is, where a file says so.
    #[serde(default)]
    pub(crate) kind: String,
    /// Whether the fix is of a few tokens, where a file has larger ones too.
    pub(crate) small: Option<bool>,
    #[serde(default)]
    pub(crate) blame: Vec<CaseSpan>,
    pub(crate) compiler_span: Option<CaseSpan>,
    #[serde(skip)]
    pub(crate) planted: Option<Planted>,
    #[serde(skip)]
    settings: Settings,
}

pub(crate) struct Planted {
    /// In the faulty text.
    pub(crate) range: TextRange,
    /// The folder of the corpus that the program is in.
    pub(crate) author: String,
}

/// One way to spoil a program.
struct Slip {
    kind: &'static str,
    range: TextRange,
    text: String,
}

impl Mistake {
    pub(crate) fn language(&self) -> Language {
        let id = self.language.as_deref().unwrap_or("ocaml");
        Language::from_id(id).expect("the language was checked when the file was read")
    }

    pub(crate) fn analyse(&self, text: &str) -> Analysis {
        surmise_tests::analyse(self.language(), text, &self.settings)
    }

    /// Two programs are the same if this is: OCaml's tree without its parentheses, and any other
    /// language's text without its white space.
    pub(crate) fn essence(&self, text: &str) -> String {
        if self.language().id() != "ocaml" {
            return text.split_whitespace().collect();
        }
        let mut essence = String::new();
        for item in parse_ocaml(text).chunks().iter().filter_map(|it| it.node()) {
            write_tree(item, &mut essence);
        }
        essence
    }
}

pub(crate) fn parse_ocaml(text: &str) -> Tree {
    Tree::parse(&Ocaml.info().grammar, text)
}

fn write_tree(node: Node<'_>, out: &mut String) {
    let elements: Vec<_> = node.elements().collect();
    if let [Element::Token(open), Element::Node(inner), Element::Token(_)] = elements[..]
        && ["(", "begin"].contains(&open.text())
    {
        return write_tree(inner, out);
    }
    out.push('⟨');
    for element in elements {
        match element {
            Element::Node(node) => write_tree(node, out),
            Element::Token(token) if token.text() == ";;" => {}
            Element::Token(token) => out.extend([token.text(), " "]),
        }
    }
    out.push('⟩');
}

/// Reads a file with one mistake a line.
pub(crate) fn read(path: &Path) -> anyhow::Result<Vec<Mistake>> {
    let lines =
        std::fs::read_to_string(path).with_context(|| format!("cannot read {}", path.display()))?;
    let read = |(number, line): (usize, &str)| {
        let place = format!("{}:{}", path.display(), number + 1);
        let mut mistake: Mistake = serde_json::from_str(line).with_context(|| place.clone())?;
        let is_known = mistake.language.as_deref().is_none_or(|it| Language::from_id(it).is_some());
        anyhow::ensure!(is_known, "{place}: no such language");
        if mistake.id.is_empty() {
            mistake.id = place;
        }
        Ok(mistake)
    };
    lines.lines().enumerate().filter(|(_, line)| !line.trim().is_empty()).map(read).collect()
}

/// Up to `count` slips in each valid program of a language, of kinds that are chosen evenly.
pub(crate) fn plant(
    corpus: &Path,
    language: Language,
    count: usize,
    seed: u64,
) -> anyhow::Result<Vec<Mistake>> {
    plant_from(corpus, language, count, seed, |analysis, random| match language.id() {
        "ocaml" => ocaml::slips(analysis.text(), random),
        _ => tokens::slips(analysis, random),
    })
}

/// Like [`plant`], for slips that no rule can undo.
pub(crate) fn plant_beyond_repair(
    corpus: &Path,
    language: Language,
    count: usize,
    seed: u64,
) -> anyhow::Result<Vec<Mistake>> {
    plant_from(corpus, language, count, seed, beyond::slips)
}

/// Like [`plant`], with OCaml's larger mistakes, most of which no fix can undo.
pub(crate) fn plant_rewrites(
    corpus: &Path,
    count: usize,
    seed: u64,
) -> anyhow::Result<Vec<Mistake>> {
    let ocaml = Language::from_id("ocaml").context("OCaml is no language")?;
    let mut mistakes = plant_from(corpus, ocaml, count, seed, |analysis, random| {
        rewrites::slips(analysis.text(), random)
    })?;
    mistakes.iter_mut().for_each(|it| it.small = Some(false));
    Ok(mistakes)
}

/// Plants some of the slips that `possible` gives for each program.
fn plant_from(
    corpus: &Path,
    language: Language,
    count: usize,
    seed: u64,
    possible_slips: impl Fn(&Analysis, &mut Rng) -> Vec<Slip>,
) -> anyhow::Result<Vec<Mistake>> {
    let mut mistakes = Vec::new();
    let cases = case::load(corpus)?;
    let is_valid = |it: &&case::Case| {
        it.language() == language.id() && it.expect == Verdict::Ok && it.files.is_empty()
    };
    for (case, index) in cases.iter().filter(is_valid).zip(0..) {
        let program = case.program(language)?;
        let analysis = program.analyse();
        if !errors(&analysis).is_empty() {
            continue;
        }
        let mut random = Rng::with_seed(seed << 32 | index);
        let mut slips = possible_slips(&analysis, &mut random);
        let author = case.file.as_deref().and_then(|it| it.split('/').next()).unwrap_or_default();
        let full = mistakes.len() + count;
        for _ in 0..count * ATTEMPTS_PER_SLIP {
            let mut kinds: Vec<_> = slips.iter().map(|it| it.kind).collect();
            kinds.sort_unstable();
            kinds.dedup();
            let Some(kind) = random.choice(kinds).filter(|_| mistakes.len() < full) else { break };
            let of_kind: Vec<_> = (0..slips.len()).filter(|&it| slips[it].kind == kind).collect();
            let slip = slips.swap_remove(of_kind[random.usize(..of_kind.len())]);
            let range = TextRange::at(slip.range.start(), TextSize::of(&slip.text));
            let mistake = Mistake {
                id: case.file.clone().unwrap_or_else(|| case.name.clone()),
                language: Some(language.id().to_owned()),
                text: apply_edits(&program.text, &[Edit { place: slip.range, text: slip.text }]),
                fixed: program.text.clone(),
                spans: Vec::new(),
                kind: kind.to_owned(),
                small: None,
                blame: Vec::new(),
                compiler_span: None,
                planted: Some(Planted { range, author: author.to_owned() }),
                settings: program.settings.clone(),
            };
            if !errors(&mistake.analyse(&mistake.text)).is_empty() {
                mistakes.push(mistake);
            }
        }
    }
    Ok(mistakes)
}
