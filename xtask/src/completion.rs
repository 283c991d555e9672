//! `cargo xtask completion`: how often the name that was meant comes first, with one letter typed.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::Arc;

use fastrand::Rng;
use surmise_ide::{Analysis, HighlightKind, Text, TextRange, TextSize};

use crate::conformance::case;
use crate::{Languages, percent};

#[derive(clap::Args)]
pub(crate) struct Options {
    /// Retype names in the valid programs of this corpus
    corpus: PathBuf,
    #[command(flatten)]
    languages: Languages,
    /// The most names of one program to retype
    #[arg(long, value_name = "N", default_value = "10")]
    names: usize,
    /// Take only every Nth program
    #[arg(long, value_name = "N", default_value = "1")]
    every: NonZeroUsize,
    /// Pass over so many programs first
    #[arg(long, value_name = "N", default_value = "0")]
    skip: usize,
    /// Print each name that is not first
    #[arg(long)]
    misses: bool,
}

/// What becomes of the code after the name.
#[derive(Clone, Copy, PartialEq)]
enum Rest {
    Kept,
    /// The rest of the line is gone, as when it is first written.
    Cut,
}

#[derive(Default)]
struct Tally {
    names: usize,
    first: usize,
    among_three: usize,
    offered: usize,
}

pub(crate) fn run(options: &Options) -> anyhow::Result<()> {
    println!("| Language | Rest of the line | Names | First | Among three | Offered |");
    println!("| --- | --- | --- | --- | --- | --- |");
    for language in options.languages.iter() {
        let programs = case::valid_programs(&options.corpus, language)?;
        let mut tallies = [(Rest::Kept, Tally::default()), (Rest::Cut, Tally::default())];
        let mut random = Rng::with_seed(0);
        for program in programs.iter().skip(options.skip).step_by(options.every.get()) {
            let mut analysis = program.analyse();
            for name in random.choose_multiple(uses(&analysis), options.names) {
                for (rest, tally) in &mut tallies {
                    let offered = retype(&mut analysis, &program.text, name, *rest);
                    let rank = offered.iter().position(|it| *it == program.text[name]);
                    tally.add(rank);
                    if options.misses && rank != Some(0) {
                        print_miss(&program.text, name, *rest, &offered, rank);
                    }
                }
            }
        }
        for (rest, Tally { names, first, among_three, offered }) in tallies {
            let shares =
                [first, among_three, offered].map(|it| format!("{:.1}%", percent(it, names)));
            let rest = if rest == Rest::Kept { "kept" } else { "cut" };
            println!("| {} | {rest} | {names} | {} |", language.id(), shares.join(" | "));
        }
    }
    Ok(())
}

/// The length of a name's first letter, with any sigil before it.
fn initial(name: &str) -> Option<usize> {
    let letter = name.find(|it: char| it.is_ascii_alphabetic()).filter(|&it| it <= 1)?;
    Some(letter + 1)
}

/// The uses of names that have something left to complete after their first letter.
fn uses(analysis: &Analysis) -> Vec<TextRange> {
    let all = analysis.highlights(analysis.whole_file()).into_iter();
    let uses =
        all.filter(|it| matches!(it.kind, HighlightKind::Use(_) | HighlightKind::BuiltIn(_)));
    let is_long = |name: &str| {
        initial(name).is_some_and(|it| it < name.len()) && !name.starts_with(['(', '`'])
    };
    uses.map(|it| it.range).filter(|&it| is_long(&analysis.text()[it])).collect()
}

/// What an editor lists once the name's first letter is typed.
fn retype(analysis: &mut Analysis, text: &str, name: TextRange, rest: Rest) -> Vec<String> {
    let typed = &text[name][..initial(&text[name]).unwrap_or(0)];
    let cursor = usize::from(name.start()) + typed.len();
    let after = &text[name.end().into()..];
    let after =
        if rest == Rest::Cut { &after[after.find('\n').unwrap_or(after.len())..] } else { after };
    analysis.set_text(Arc::new(Text::new(format!("{}{after}", &text[..cursor]))));
    let names = analysis
        .completions(TextSize::of(&text[..cursor]))
        .candidates
        .into_iter()
        .map(|it| it.name);
    names
        .filter(|it| it.get(..typed.len()).is_some_and(|it| it.eq_ignore_ascii_case(typed)))
        .collect()
}

fn print_miss(text: &str, name: TextRange, rest: Rest, offered: &[String], rank: Option<usize>) {
    let before = text[..name.start().into()].rsplit('\n').next().unwrap_or_default().trim_start();
    let after = text[name.end().into()..].lines().next().filter(|_| rest == Rest::Kept);
    let place = rank.map_or("not offered".to_owned(), |it| format!("place {}", it + 1));
    let best = offered[..offered.len().min(3)].join(" ");
    println!("{before}«{}»{}  [{place}: {best}]", &text[name], after.unwrap_or("✂"));
}

impl Tally {
    fn add(&mut self, rank: Option<usize>) {
        self.names += 1;
        self.first += usize::from(rank == Some(0));
        self.among_three += usize::from(rank.is_some_and(|it| it < 3));
        self.offered += usize::from(rank.is_some());
    }
}
