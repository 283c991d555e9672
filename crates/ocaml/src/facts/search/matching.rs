//! How far a value's type is from the one that is asked for.

use super::outline::Outline;

/// The arguments of a function with more parameters than this must be in order.
const MAX_PERMUTED: usize = 5;

/// What it costs that a type variable of the value has to become a type of the query.
const INSTANCE: u32 = 4;
/// What it costs that two of its variables have to be one.
const MERGER: u32 = 2;
const REORDERING: u32 = 1;

/// The distance, or `None` if the value cannot be used at the type of the query.
pub(super) fn distance(value: &Outline, query: &Outline) -> Option<u32> {
    let (parameters, result) = value.uncurried();
    let (arguments, wanted) = query.uncurried();
    // A function such as `raise` would be found for every result.
    let gives_anything =
        matches!(result, Outline::Variable(_)) && !parameters.iter().any(|it| it.has(result));
    if parameters.len() != arguments.len()
        || gives_anything && !matches!(wanted, Outline::Variable(_))
    {
        return None;
    }
    // And one such as `Fun.const` for every argument.
    let is_ignored = |parameter: &&Outline| {
        let mentions = parameters.iter().chain([&result]).filter(|it| it.has(parameter));
        matches!(parameter, Outline::Variable(_)) && mentions.count() == 1
    };
    let is_open = |it: &&Outline| matches!(it, Outline::Variable(_) | Outline::Any);
    if parameters.iter().any(is_ignored) && !arguments.iter().any(is_open) {
        return None;
    }
    let mut matcher = Matcher::default();
    matcher.fits(result, wanted).then(|| matcher.in_any_order(&parameters, &arguments)).flatten()
}

#[derive(Clone, Default)]
struct Matcher<'q> {
    /// The part of the query that each variable of the value stands for.
    bound: Vec<(usize, &'q Outline)>,
    cost: u32,
    is_reordered: bool,
}

impl<'q> Matcher<'q> {
    /// The least cost of giving each parameter one of the arguments.
    fn in_any_order(&self, parameters: &[&Outline], arguments: &[&'q Outline]) -> Option<u32> {
        let Some((first, later)) = parameters.split_first() else {
            return Some(self.cost + if self.is_reordered { REORDERING } else { 0 });
        };
        let choices = if arguments.len() > MAX_PERMUTED { 1 } else { arguments.len() };
        let given = |index: usize| {
            let mut next = Matcher { is_reordered: self.is_reordered || index > 0, ..self.clone() };
            let others = [&arguments[..index], &arguments[index + 1..]].concat();
            next.fits(first, arguments[index]).then(|| next.in_any_order(later, &others)).flatten()
        };
        (0..choices).filter_map(given).min()
    }

    fn fits(&mut self, own: &Outline, asked: &'q Outline) -> bool {
        use Outline::*;
        match (own, asked) {
            (_, Any) => true,
            (&Variable(variable), _) => self.bind(variable, asked),
            (Abbreviation(spellings), _) => spellings.iter().any(|spelling| {
                let mut trial = self.clone();
                trial.fits(spelling, asked).then(|| *self = trial).is_some()
            }),
            // The query may leave out the modules at the start of a name.
            (Named(path, parts), Named(name, others)) => {
                path.strip_suffix(name.as_str())
                    .is_some_and(|it| it.is_empty() || it.ends_with('.'))
                    && self.all_fit(parts, others)
            }
            (Tuple(parts), Tuple(others)) => self.all_fit(parts, others),
            (Arrow(parts), Arrow(others)) => self.all_fit(&**parts, &**others),
            _ => false,
        }
    }

    fn all_fit(&mut self, own: &[Outline], asked: &'q [Outline]) -> bool {
        own.len() == asked.len() && own.iter().zip(asked).all(|(own, asked)| self.fits(own, asked))
    }

    fn bind(&mut self, variable: usize, asked: &'q Outline) -> bool {
        if let Some((_, known)) = self.bound.iter().find(|(it, _)| *it == variable) {
            return *known == asked;
        }
        self.cost += match asked {
            Outline::Variable(_) if self.bound.iter().any(|(_, it)| *it == asked) => MERGER,
            Outline::Variable(_) => 0,
            Outline::Named(_, parts) if parts.is_empty() => INSTANCE,
            _ => 2 * INSTANCE,
        };
        self.bound.push((variable, asked));
        true
    }
}
