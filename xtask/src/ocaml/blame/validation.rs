//! The held-out figures for blame and for fixes, beside those of `ocamlc`.
//!
//! The weights of each fold are handed to the product's [`Ranker`], which makes every choice that
//! is scored here.

use std::collections::BTreeSet;

use surmise_base::Confidence;
use surmise_ide::{Text, TextRange, apply_edits};
use surmise_ocaml::training::{Effort, Ranker};
use surmise_tests::project_root;

use super::examples::{Example, Fix, Outcome, Source, Vocabularies, outcome};
use super::models::Models;
use crate::conformance::blame::range_of;
use crate::nearness::{self, Attempts, Direction};
use crate::ocaml::compiler::Compiler;
use crate::percent;
use crate::slips::Mistake;

const FOLDS: usize = 6;

/// How many fixes the editor offers for one error.
const OFFERED: usize = 3;

/// Blame is also scored with these multiples of the price of length, to show what that price buys.
const OTHER_PRICES: [f32; 3] = [0.5, 1.5, 2.5];

/// Fixes are also scored with this much added to the chance that a preferred one needs.
const OTHER_CAUTIONS: [f32; 3] = [-0.1, -0.05, 0.1];

/// The functions that tell the students' second and third homeworks from the first, which has none.
const HOMEWORKS: [&str; 2] = [
    "assoc removeDuplicates wwhile fixpoint expr",
    "sqsum pipe sepConcat stringOfList clone padZero removeZero bigAdd mulByDigit bigMul",
];

/// Prints the figures. The students' programs come first among the `examples`, and `trained` has
/// seen all of them.
pub(super) fn report(
    examples: &[Example<'_>],
    words: &Vocabularies,
    trained: &Models,
) -> anyhow::Result<()> {
    let count = examples.iter().filter(|it| it.source == Source::Student).count();
    let of = |source| examples.iter().filter(|it| it.source == source).collect::<Vec<_>>();
    // A student's programs follow one another, so each fold is one run of them.
    let by_person = held_out(examples, words, FOLDS, |index| index * FOLDS / count);
    let by_homework =
        held_out(examples, words, HOMEWORKS.len() + 1, |index| homework(examples[index].mistake));

    let compiler = Compiler::new()?;
    println!(
        "{:<32}{:>6}{:>8}{:>8}{:>9}{:>8}{:>8}{:>11}{:>8}{:>8}{:>8}",
        "",
        "cases",
        "hits",
        "range",
        "small",
        "first",
        "offered",
        "preferred",
        "own",
        "nearer",
        "away"
    );
    println!("Students");
    let rows = [
        ("other students held out", &by_person.students),
        ("the homework held out", &by_homework.students),
    ];
    print_group(&of(Source::Student), &rows, trained, &compiler)?;
    println!("Planted slips");
    print_group(
        &of(Source::Slip),
        &[("the author held out", &by_person.slips)],
        trained,
        &compiler,
    )?;
    println!("Planted mistakes, which no fix can undo");
    print_group(
        &of(Source::Rewrite),
        &[("the author held out", &by_person.rewrites)],
        trained,
        &compiler,
    )
}

/// The results on the examples from each source.
#[derive(Default)]
struct Tallies<'m> {
    students: Tally<'m>,
    slips: Tally<'m>,
    rewrites: Tally<'m>,
}

/// Scores each fold with the models that the other folds train. `fold_of_student` gives the fold of
/// a student's program from its index. The slips in one author's programs stay in one fold.
fn held_out<'m>(
    examples: &[Example<'m>],
    words: &Vocabularies,
    folds: usize,
    fold_of_student: impl Fn(usize) -> usize,
) -> Tallies<'m> {
    let authors: BTreeSet<_> =
        examples.iter().filter_map(|it| Some(&it.mistake.planted.as_ref()?.author)).collect();
    let fold_of = |index: usize| match &examples[index].mistake.planted {
        Some(slip) => authors.range::<&String, _>(..&slip.author).count() % folds,
        None => fold_of_student(index),
    };
    let mut tallies = Tallies::default();
    for fold in 0..folds {
        let (test, rest): (Vec<_>, Vec<_>) =
            (0..examples.len()).partition(|&it| fold_of(it) == fold);
        let models =
            Models::train(&rest.iter().map(|&it| &examples[it]).collect::<Vec<_>>(), words);
        let test =
            |source| test.iter().map(|&it| &examples[it]).filter(move |it| it.source == source);
        tallies.students.add(test(Source::Student), &models);
        tallies.slips.add(test(Source::Slip), &models);
        tallies.rewrites.add(test(Source::Rewrite), &models);
    }
    tallies
}

/// Prints the held-out `rows` for some examples, between the compiler's row and two upper bounds.
fn print_group(
    examples: &[&Example<'_>],
    rows: &[(&str, &Tally<'_>)],
    trained: &Models,
    compiler: &Compiler,
) -> anyhow::Result<()> {
    let mut theirs = Tally::default();
    let mut best = Tally::default();
    for example in examples {
        let text = Text::new(example.mistake.text.as_str());
        let place = compilers_place(compiler, example.mistake, &text)?;
        theirs.blamed.extend(place.map(|it| outcome(example.mistake, &text, it)));
        let outcomes = example.suspects.iter().map(|it| it.outcome);
        best.blamed.extend(outcomes.min_by_key(|it| (!it.is_hit, it.length)));
    }
    let mut seen = Tally::default();
    seen.add(examples.iter().copied(), trained);
    theirs.print("ocamlc")?;
    for (name, tally) in rows {
        tally.print(name)?;
        tally.print_other_prices();
        tally.print_other_cautions()?;
    }
    seen.print("as trained")?;
    best.print("the best among the suspects")
}

/// What blaming the ranker's culprit comes to.
fn blame(example: &Example<'_>, ranker: &Ranker<'_>) -> Outcome {
    let ranked = example.quick.as_ref().and_then(|search| {
        let culprit = ranker.first_culprit(&search.choices);
        search.outcomes.iter().find(|(place, _)| *place == culprit)
    });
    ranked.map_or(example.suspects[0].outcome, |&(_, outcome)| outcome)
}

/// The fixes that the editor would be given for an example.
#[derive(Default)]
struct Menu<'e> {
    preferred: Option<&'e Fix>,
    /// All of them, best first.
    fixes: Vec<&'e Fix>,
}

/// The menu as the product makes it: the quick search decides what is preferred, and the thorough
/// one gives the rest.
fn menu<'e>(example: &'e Example<'_>, ranker: &Ranker<'_>) -> Menu<'e> {
    let Some(quick) = &example.quick else { return Menu::default() };
    let place = ranker.first_culprit(&quick.choices);
    let first = ranker.rank_fixes(&quick.choices, place, Effort::Quick).into_iter().next();
    let preferred =
        first.filter(|it| it.confidence == Confidence::Likely).map(|it| &quick.fixes[it.index]);
    let others = example.thorough.iter().flat_map(|search| {
        let ranked = ranker.rank_fixes(&search.choices, place, Effort::Thorough);
        ranked.into_iter().map(|it| &search.fixes[it.index])
    });
    let others = others.filter(|it| preferred.is_none_or(|first| first.edits != it.edits));
    Menu { preferred, fixes: preferred.into_iter().chain(others).take(OFFERED).collect() }
}

/// One row of the figures.
#[derive(Default)]
struct Tally<'m> {
    blamed: Vec<Outcome>,
    at_other_prices: [Vec<Outcome>; OTHER_PRICES.len()],
    /// For each conflict that its author removed with a small edit, where that edit is in the menu.
    ranks: Vec<Option<usize>>,
    preferred: Preferred<'m>,
    at_other_cautions: [Preferred<'m>; OTHER_CAUTIONS.len()],
}

/// The preferred fixes of some examples.
#[derive(Default)]
struct Preferred<'m> {
    /// What each makes of its program.
    attempts: Vec<Attempts<'m>>,
    /// How many of them are the author's own.
    own: usize,
}

impl<'m> Preferred<'m> {
    fn add(&mut self, mistake: &'m Mistake, fix: Option<&Fix>) {
        let Some(fix) = fix else { return };
        self.attempts
            .push(Attempts { mistake, patched: vec![apply_edits(&mistake.text, &fix.edits)] });
        self.own += usize::from(fix.is_own);
    }

    /// Their share of so many cases, and the shares of them that are the own, lead nearer and lead away.
    fn columns(&self, cases: usize) -> anyhow::Result<String> {
        let count = self.attempts.len();
        let directions = nearness::directions(&self.attempts)?.concat();
        let [nearer, away] = [Direction::Nearer, Direction::Away]
            .map(|wanted| percent(directions.iter().filter(|&&it| it == wanted).count(), count));
        let [preferred, own] = [percent(count, cases), percent(self.own, count)];
        Ok(format!("{preferred:>10.1}%{own:>7.1}%{nearer:>7.1}%{away:>7.1}%"))
    }
}

impl<'m> Tally<'m> {
    fn add<'e>(&mut self, examples: impl Iterator<Item = &'e Example<'m>>, models: &Models)
    where
        'm: 'e,
    {
        let ranker = models.ranker();
        let repriced = OTHER_PRICES.map(|factor| ranker.with_price_times(factor));
        let cautious = OTHER_CAUTIONS.map(|it| ranker.with_caution(it));
        for example in examples {
            let mistake = example.mistake;
            self.blamed.push(blame(example, &ranker));
            for (outcomes, ranker) in self.at_other_prices.iter_mut().zip(&repriced) {
                outcomes.push(blame(example, ranker));
            }
            let Menu { preferred, fixes } = menu(example, &ranker);
            if example.quick.is_some() && mistake.small != Some(false) {
                self.ranks.push(fixes.iter().position(|it| it.is_own));
            }
            self.preferred.add(mistake, preferred);
            for (all, ranker) in self.at_other_cautions.iter_mut().zip(&cautious) {
                all.add(mistake, menu(example, ranker).preferred);
            }
        }
    }

    fn print(&self, title: &str) -> anyhow::Result<()> {
        print!("  {title:<30}{}", columns(&self.blamed));
        if !self.ranks.is_empty() {
            let count = self.ranks.len();
            let within =
                |top| percent(self.ranks.iter().flatten().filter(|&&it| it < top).count(), count);
            let [first, offered] = [1, OFFERED].map(within);
            print!("{count:>9}{first:>7.1}%{offered:>7.1}%");
        } else {
            print!("{:25}", "");
        }
        if !self.preferred.attempts.is_empty() {
            print!("{}", self.preferred.columns(self.blamed.len())?);
        }
        println!();
        Ok(())
    }

    fn print_other_cautions(&self) -> anyhow::Result<()> {
        for (preferred, caution) in self.at_other_cautions.iter().zip(OTHER_CAUTIONS) {
            let title = format!("the chance needed {caution:+}");
            println!("    {title:<75}{}", preferred.columns(self.blamed.len())?);
        }
        Ok(())
    }

    fn print_other_prices(&self) {
        for (outcomes, factor) in self.at_other_prices.iter().zip(OTHER_PRICES) {
            println!("    {:<28}{}", format!("length priced at {factor}x"), columns(outcomes));
        }
    }
}

/// The number of outcomes, the share of hits among them, and their mean length.
fn columns(outcomes: &[Outcome]) -> String {
    let count = outcomes.len();
    let hits = percent(outcomes.iter().filter(|it| it.is_hit).count(), count);
    let mean = outcomes.iter().map(|it| f64::from(it.length)).sum::<f64>() / count.max(1) as f64;
    format!("{count:>6}{hits:>7.1}%{mean:>8.1}")
}

/// The number of the homework that a student's program belongs to, from 0.
fn homework(mistake: &Mistake) -> usize {
    let words: BTreeSet<_> = mistake.text.split(|c: char| !c.is_alphanumeric()).collect();
    HOMEWORKS
        .iter()
        .position(|it| it.split(' ').any(|it| words.contains(it)))
        .map_or(0, |it| it + 1)
}

/// Where `ocamlc` reports its error, or `None` if it accepts the program. Its answers are cached.
fn compilers_place(
    compiler: &Compiler,
    mistake: &Mistake,
    text: &Text,
) -> anyhow::Result<Option<TextRange>> {
    if let Some(span) = mistake.compiler_span {
        return Ok(Some(range_of(text, span)));
    }
    let cache = project_root().join(format!(
        "target/ocaml-blame/{:x}",
        std::hash::BuildHasher::hash_one(
            &std::hash::BuildHasherDefault::<std::hash::DefaultHasher>::default(),
            &mistake.text
        )
    ));
    let error = match std::fs::read_to_string(&cache) {
        Ok(known) => known,
        Err(_) => {
            let error = compiler.interface(text)?.err().unwrap_or_default();
            std::fs::create_dir_all(project_root().join("target/ocaml-blame"))?;
            std::fs::write(cache, &error)?;
            error
        }
    };
    // `File "program.ml", line 3, characters 4-9:`, or `lines 3-5`.
    let heading = error.lines().next().unwrap_or_default();
    let numbers: Vec<u32> =
        heading.split(|c: char| !c.is_ascii_digit()).filter_map(|it| it.parse().ok()).collect();
    Ok(match numbers[..] {
        [line, start, end] => Some(range_of(text, [line, start + 1, line, end + 1])),
        [first, last, start, end] => Some(range_of(text, [first, start + 1, last, end + 1])),
        _ => None,
    })
}
