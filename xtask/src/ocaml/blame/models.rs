//! Training the ranker's three models on examples.

use std::collections::BTreeMap;

use surmise_ocaml::training::{Ranker, WeightFiles};

use super::examples::{Example, Fix, Search, Source, Suspect, Vocabularies};
use super::learn::{Alternative, Features, List, Objective, Vocabulary, train};

/// The strength of the L2 penalty on the model of fixes.
const FIX_PENALTY: f64 = 2.0;

/// The strength of the L2 penalty on the model of suspects.
const SUSPECT_PENALTY: f64 = 5.0;

/// The strength of the L2 penalty on the model of confidence.
const CONFIDENCE_PENALTY: f64 = 3.0;

/// How much a planted slip counts for the model of suspects, where a student's program counts one.
const SLIP_WEIGHT: f64 = 0.7;

/// How much a larger planted mistake counts for it.
const REWRITE_WEIGHT: f64 = 0.3;

/// How much either counts for the model of confidence.
const PLANTED_CONFIDENCE_WEIGHT: f64 = 0.4;

/// The last word of the features that only a planted slip has, and only in training. Such a slip is far
/// easier to undo than a real mistake. These take up the difference, so that the others are not too bold.
const PLANTED: &str = "planted";

/// The trained weights, as the texts of the files that the OCaml crate reads.
pub(super) struct Models {
    pub(super) fixes: String,
    pub(super) suspects: String,
    pub(super) confidence: String,
}

impl Models {
    /// Trains the model of fixes, and then the other two, which read the first one's chances.
    pub(super) fn train(examples: &[&Example<'_>], words: &Vocabularies) -> Models {
        let alternative =
            |it: &Fix| Alternative { features: whole(&it.features), is_right: it.is_own };
        let list = |search: &Search| List {
            alternatives: search.weighed().map(alternative).collect(),
            weight: 1.0,
        };
        let lists: Vec<_> =
            examples.iter().filter_map(|it| it.search_to_learn_from()).map(list).collect();
        let fixes =
            words.fixes.write(&train(&lists, words.fixes.len(), Objective::OneOrNone, FIX_PENALTY));
        let ranker = Ranker::read(WeightFiles { fixes: &fixes, ..WeightFiles::default() });

        let teachable = examples.iter().filter(|it| it.suspects.iter().any(|it| it.is_target));
        let lists: Vec<_> = teachable.filter_map(|it| suspects(it, &ranker)).collect();
        let suspects = train(&lists, words.suspects.len(), Objective::OneOf, SUSPECT_PENALTY);
        Models {
            suspects: words.suspects.write(&suspects),
            confidence: confidence(examples, &ranker),
            fixes,
        }
    }

    /// The product's own ranker, with these weights.
    pub(super) fn ranker(&self) -> Ranker<'_> {
        let Models { fixes, suspects, confidence } = self;
        Ranker::read(WeightFiles { fixes, suspects, confidence })
    }
}

/// Features that each count once.
fn whole(features: &[usize]) -> Features {
    features.iter().map(|&it| (it, 1.0)).collect()
}

/// An example's suspects as alternatives to learn from. How a suspect stands to a fix counts by the
/// chance that the fix is what was meant.
fn suspects(example: &Example<'_>, ranker: &Ranker<'_>) -> Option<List> {
    let chances = ranker.chances(&example.quick.as_ref()?.choices);
    let alternative = |suspect: &Suspect| {
        let mut amounts = BTreeMap::<usize, f64>::new();
        for (relation, &chance) in suspect.relations.iter().zip(&chances) {
            relation.iter().for_each(|&it| *amounts.entry(it).or_default() += f64::from(chance));
        }
        Alternative {
            features: whole(&suspect.features).into_iter().chain(amounts).collect(),
            is_right: suspect.is_target,
        }
    };
    let weight = match example.source {
        Source::Student => 1.0,
        Source::Slip => SLIP_WEIGHT,
        Source::Rewrite => REWRITE_WEIGHT,
    };
    Some(List { alternatives: example.suspects.iter().map(alternative).collect(), weight })
}

/// Trains the model that says whether the leading fix of a search helps.
fn confidence(examples: &[&Example<'_>], ranker: &Ranker<'_>) -> String {
    let mut words = Vocabulary::default();
    let mut lists = Vec::new();
    for example in examples {
        let Some(search) = &example.quick else { continue };
        let Some(mut leader) = ranker.leader(&search.choices) else { continue };
        let is_planted = example.source != Source::Student;
        if is_planted {
            let rule = search.choices.fixes[leader.index].rule;
            leader.features.extend([PLANTED.to_owned(), format!("{rule} {PLANTED}")]);
        }
        let features = whole(&words.number(&leader.features));
        let alternatives =
            vec![Alternative { features, is_right: search.fixes[leader.index].helps }];
        lists.push(List {
            alternatives,
            weight: if is_planted { PLANTED_CONFIDENCE_WEIGHT } else { 1.0 },
        });
    }
    let text = words.write(&train(&lists, words.len(), Objective::OneOrNone, CONFIDENCE_PENALTY));
    text.split_inclusive('\n').filter(|it| !it.trim_end().ends_with(PLANTED)).collect()
}
