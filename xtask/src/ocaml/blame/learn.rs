//! Fitting a linear model to lists of alternatives, by gradient ascent with AdaGrad's step sizes.

use std::collections::{BTreeMap, HashMap};

const ROUNDS: usize = 60;
const LEARNING_RATE: f64 = 0.3;

/// A feature that fewer lists show gets no weight.
const MIN_LISTS: usize = 8;

/// Numbers the features, so that training need not compare their names.
#[derive(Default)]
pub(super) struct Vocabulary {
    numbers: HashMap<String, usize>,
}

impl Vocabulary {
    /// The number of each feature. One that is new gets the next number.
    pub(super) fn number(&mut self, features: &[String]) -> Vec<usize> {
        let number = |name: &String| {
            let next = self.numbers.len();
            *self.numbers.entry(name.clone()).or_insert(next)
        };
        features.iter().map(number).collect()
    }

    pub(super) fn len(&self) -> usize {
        self.numbers.len()
    }

    /// The weights as the OCaml crate reads them, with a weight and a name on each line.
    pub(super) fn write(&self, weights: &Weights) -> String {
        let named: BTreeMap<_, _> =
            self.numbers.iter().map(|(name, &it)| (name, weights.values[it])).collect();
        let nonzero = named.iter().filter(|&(_, &weight)| weight != 0.0);
        nonzero.map(|(name, weight)| format!("{weight:+.2} {name}\n")).collect()
    }
}

/// A linear model.
pub(super) struct Weights {
    /// The weight of each feature, by its number.
    values: Vec<f64>,
}

/// The number of each feature of an alternative, with how much of it there is.
pub(super) type Features = Vec<(usize, f64)>;

impl Weights {
    pub(super) fn score(&self, features: &Features) -> f64 {
        features.iter().map(|&(feature, amount)| amount * self.values[feature]).sum()
    }
}

/// One thing that could be chosen from a list.
pub(super) struct Alternative {
    pub(super) features: Features,
    pub(super) is_right: bool,
}

/// The alternatives of one example.
pub(super) struct List {
    pub(super) alternatives: Vec<Alternative>,
    /// How much the example counts.
    pub(super) weight: f64,
}

/// What training makes likely: that a right alternative is chosen from each list.
#[derive(Clone, Copy)]
pub(super) enum Objective {
    /// Every list has a right alternative.
    OneOf,
    /// A list may have no right alternative. Choosing none has the score zero.
    OneOrNone,
}

impl Objective {
    /// How the log-likelihood grows with each score.
    fn slopes(self, list: &[Alternative], scores: &[f64]) -> Vec<f64> {
        let odds: Vec<_> = scores.iter().map(|it| it.clamp(-30.0, 30.0).exp()).collect();
        let of_none = match self {
            Objective::OneOf => 0.0,
            Objective::OneOrNone => 1.0,
        };
        let all = of_none + odds.iter().sum::<f64>();
        let pairs = list.iter().zip(&odds);
        let right: f64 = pairs.clone().filter(|(it, _)| it.is_right).map(|(_, odds)| odds).sum();
        pairs.map(|(it, odds)| if it.is_right { odds / right } else { 0.0 } - odds / all).collect()
    }
}

/// Fits a weight for each of `size` features, rounded to two decimals. `penalty` is the strength of
/// the L2 penalty on the weights.
pub(super) fn train(lists: &[List], size: usize, objective: Objective, penalty: f64) -> Weights {
    let mut lists_with = vec![0; size];
    let mut last_list_with = vec![usize::MAX; size];
    for (index, list) in lists.iter().enumerate() {
        for &(feature, _) in list.alternatives.iter().flat_map(|it| &it.features) {
            lists_with[feature] += usize::from(last_list_with[feature] != index);
            last_list_with[feature] = index;
        }
    }
    let mut weights = Weights { values: vec![0.0; size] };
    // The sum of each feature's squared gradients, by which AdaGrad shrinks its steps.
    let mut history = vec![1.0; size];
    for _ in 0..ROUNDS {
        let mut gradient: Vec<f64> =
            weights.values.iter().map(|weight| -penalty * weight).collect();
        for List { alternatives: list, weight } in lists {
            let scores: Vec<_> = list.iter().map(|it| weights.score(&it.features)).collect();
            for (alternative, slope) in list.iter().zip(objective.slopes(list, &scores)) {
                alternative
                    .features
                    .iter()
                    .for_each(|&(feature, amount)| gradient[feature] += weight * slope * amount);
            }
        }
        for feature in (0..size).filter(|&it| lists_with[it] >= MIN_LISTS) {
            history[feature] += gradient[feature] * gradient[feature];
            weights.values[feature] += LEARNING_RATE * gradient[feature] / history[feature].sqrt();
        }
    }
    Weights { values: weights.values.into_iter().map(|it| (it * 100.0).round() / 100.0).collect() }
}
