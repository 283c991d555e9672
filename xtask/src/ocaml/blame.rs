//! `cargo xtask ocaml-blame DIR`: trains the ranker that chooses what to blame, and cross-validates it.

use std::collections::{BTreeMap, HashSet};
use std::path::PathBuf;
use std::sync::Arc;

use surmise_base::Database;
use surmise_ide::{Text, TextRange, codes};
use surmise_ocaml::Ocaml;
use surmise_tests::{errors, project_root};

use super::analyse;
use crate::conformance::blame::{range_of, without_parentheses};
use crate::conformance::case::{self, Case};
use crate::percent;

const FOLDS: usize = 10;
const REPEATS: u64 = 5;
const ROUNDS: usize = 80;
const LEARNING_RATE: f64 = 0.15;

/// The strength of the L2 penalty on the weights.
const PENALTY: f64 = 1.5;

/// A long range is more often right and less often useful, so this weight is set, not learnt.
const LONG: (&str, f64) = ("long", -1.7);

/// A feature that fewer programs show gets no weight.
const MIN_PROGRAMS: usize = 4;

/// Programs whose failing definitions share this much of their token triples stay in one fold.
const NEAR_DUPLICATE: f64 = 0.6;

#[derive(clap::Args)]
pub(crate) struct Options {
    /// A corpus with `blame` spans
    corpus: PathBuf,
    /// Rewrite the weights instead of checking them
    #[arg(long)]
    write: bool,
}

struct Suspect {
    features: Vec<String>,
    was_changed: bool,
    length: u32,
}

struct Example {
    /// A program whose first error is no conflict has just that error here.
    suspects: Vec<Suspect>,
    triples: HashSet<String>,
}

type Weights = BTreeMap<String, f64>;

pub(crate) fn run(options: &Options) -> anyhow::Result<()> {
    let cases = case::load(&options.corpus)?;
    let labelled = cases.iter().filter(|it| it.language() == "ocaml" && !it.blame.is_empty());
    let examples = labelled.map(example).collect::<anyhow::Result<Vec<_>>>()?;
    anyhow::ensure!(!examples.is_empty(), "no case has `blame` spans");
    let groups = near_duplicates(&examples);
    let reachable =
        examples.iter().filter(|it| it.suspects.iter().any(|it| it.was_changed)).count();
    println!(
        "{} programs in {} groups; a changed expression is a suspect in {:.1}%",
        examples.len(),
        groups.len(),
        percent(reachable, examples.len())
    );

    let mut choices = Vec::new();
    for seed in 0..REPEATS {
        let mut groups: Vec<_> = groups.iter().collect();
        fastrand::Rng::with_seed(seed).shuffle(&mut groups);
        for fold in 0..FOLDS {
            let members = |is_held_out| {
                let groups = groups
                    .iter()
                    .enumerate()
                    .filter(move |it| (it.0 % FOLDS == fold) == is_held_out);
                groups.flat_map(|it| it.1.iter().map(|&index| &examples[index]))
            };
            let weights = train(members(false).collect());
            choices.extend(members(true).map(|it| choose(it, &weights)));
        }
    }
    report("cross-validated", &choices);

    let weights = train(examples.iter().collect());
    report(
        "on the training programs",
        &examples.iter().map(|it| choose(it, &weights)).collect::<Vec<_>>(),
    );
    let text: String =
        weights.iter().map(|(name, weight)| format!("{weight:+.2} {name}\n")).collect();
    let path = project_root().join("crates/ocaml/src/check/blame/weights.txt");
    match options.write {
        true => std::fs::write(path, text)?,
        false => anyhow::ensure!(
            std::fs::read_to_string(path)? == text,
            "the weights differ; `--write` replaces them"
        ),
    }
    Ok(())
}

fn example(case: &Case) -> anyhow::Result<Example> {
    let source = case.source()?;
    let (analysis, text) = (analyse(&source), Arc::new(Text::new(source.as_str())));
    let changed: Vec<_> =
        case.blame.iter().map(|&it| without_parentheses(&text, range_of(&text, it))).collect();
    let mut candidates = Ocaml::blame_candidates(&Database::new(&Ocaml, Arc::clone(&text)));
    let errors = errors(&analysis);
    let start = candidates.iter().map(|it| it.0.start()).min().unwrap_or(text.end());
    let is_other = |code| ![codes::TYPE_MISMATCH, codes::INFINITE_TYPE].contains(&code);
    if candidates.is_empty()
        || errors.iter().any(|it| is_other(it.code) && it.place.start() <= start)
    {
        candidates = vec![(errors.first().map(|it| it.place).unwrap_or_default(), Vec::new())];
    }
    let first = candidates[0].0;
    let suspect = |(range, features): (TextRange, _)| {
        let range = without_parentheses(&text, range);
        Suspect { features, was_changed: changed.contains(&range), length: range.len().into() }
    };
    let item =
        analysis.item_ranges().into_iter().find(|it| it.contains_range(first)).unwrap_or_default();
    let tokens: Vec<_> = analysis
        .tokens()
        .into_iter()
        .filter(|&it| item.contains_range(it))
        .map(|it| &text[it])
        .collect();
    Ok(Example {
        suspects: candidates.into_iter().map(suspect).collect(),
        triples: tokens.windows(3).map(|it| it.join(" ")).collect(),
    })
}

/// The indices of the examples, grouped so that no two groups hold similar programs.
fn near_duplicates(examples: &[Example]) -> Vec<Vec<usize>> {
    let mut groups: Vec<Vec<usize>> = Vec::new();
    for (index, example) in examples.iter().enumerate() {
        let is_similar = |&other: &usize| {
            let (a, b) = (&example.triples, &examples[other].triples);
            a.intersection(b).count() as f64 >= NEAR_DUPLICATE * a.union(b).count() as f64
        };
        let (similar, others): (Vec<_>, Vec<_>) =
            groups.into_iter().partition(|group| group.iter().any(is_similar));
        groups = others;
        groups.push(similar.into_iter().flatten().chain([index]).collect());
    }
    groups
}

/// Logistic regression on whether a suspect was changed, by gradient ascent with AdaGrad's step sizes.
fn train(mut examples: Vec<&Example>) -> Weights {
    examples.retain(|it| it.suspects.iter().any(|it| it.was_changed));
    let mut programs = BTreeMap::<&String, usize>::new();
    for example in &examples {
        let features: HashSet<_> = example.suspects.iter().flat_map(|it| &it.features).collect();
        features.into_iter().for_each(|it| *programs.entry(it).or_default() += 1);
    }
    let names: Vec<&String> = programs
        .into_iter()
        .filter(|it| it.1 >= MIN_PROGRAMS && it.0 != LONG.0)
        .map(|it| it.0)
        .collect();
    let numbered = |it: &Suspect| {
        (
            it.features.iter().filter_map(|it| names.binary_search(&it).ok()).collect::<Vec<_>>(),
            it.was_changed,
        )
    };
    let examples: Vec<Vec<_>> =
        examples.iter().map(|it| it.suspects.iter().map(numbered).collect()).collect();

    let (mut weights, mut history) = (vec![0.0; names.len()], vec![1e-8; names.len()]);
    for _ in 0..ROUNDS {
        let mut gradient: Vec<f64> = weights.iter().map(|weight| -PENALTY * weight).collect();
        for suspects in &examples {
            // A program with many suspects must not outvote the rest.
            let share = 1.0 / (suspects.len() as f64).sqrt();
            for (features, was_changed) in suspects {
                let score: f64 = features.iter().map(|&it| weights[it]).sum();
                let slope = share * (f64::from(*was_changed) - 1.0 / (1.0 + (-score).exp()));
                features.iter().for_each(|&it| gradient[it] += slope);
            }
        }
        for ((weight, history), slope) in weights.iter_mut().zip(&mut history).zip(gradient) {
            *history += slope * slope;
            *weight += LEARNING_RATE * slope / f64::sqrt(*history);
        }
    }
    let rounded = weights.into_iter().map(|it| (it * 100.0).round() / 100.0);
    let learnt = names.into_iter().cloned().zip(rounded).filter(|it| it.1 != 0.0);
    learnt.chain([(LONG.0.to_owned(), LONG.1)]).collect()
}

fn choose<'e>(example: &'e Example, weights: &Weights) -> &'e Suspect {
    let score = |it: &Suspect| it.features.iter().filter_map(|it| weights.get(it)).sum::<f64>();
    example
        .suspects
        .iter()
        .max_by(|a, b| score(a).total_cmp(&score(b)))
        .expect("there is always a suspect")
}

fn report(title: &str, choices: &[&Suspect]) {
    let mut lengths: Vec<_> = choices.iter().map(|it| it.length).collect();
    lengths.sort_unstable();
    let hits = percent(choices.iter().filter(|it| it.was_changed).count(), choices.len());
    println!("{title:<26}{hits:>5.1}%  (median range {} bytes)", lengths[lengths.len() / 2]);
}
