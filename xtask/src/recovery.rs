//! `cargo xtask recovery`: the figures of the typing simulations.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use surmise_ide::Language;
use surmise_tests::programs::{Program, samples};
use surmise_tests::typing::{
    Deletions, Retypings, allowed_disturbance, delete_each_token, retype_lines,
};

use crate::conformance::case;
use crate::{Languages, percent};

#[derive(clap::Args)]
pub(crate) struct Options {
    /// Retype the lines of this corpus instead of the samples, and fail above the allowed figures
    corpus: Option<PathBuf>,
    #[command(flatten)]
    languages: Languages,
    /// The most lines of one program to retype
    #[arg(long, value_name = "N", default_value = "20")]
    lines: NonZeroUsize,
    /// List the deletions and the moments that did more harm
    #[arg(long)]
    verbose: bool,
}

pub(crate) fn run(options: &Options) -> anyhow::Result<()> {
    report_deletions(options);
    println!();
    report_retypings(options)
}

fn report_deletions(options: &Options) {
    println!("| Language | Deletions | At most two errors | Other items keep their types |");
    println!("| --- | --- | --- | --- |");
    for language in options.languages.iter() {
        let mut deletions = Deletions::default();
        samples(language).iter().for_each(|sample| delete_each_token(sample, &mut deletions));
        let Deletions { total, with_over_two_errors, with_types_lost_elsewhere } = deletions;
        let without = |harmful: &[String]| percent(total - harmful.len(), total);
        let quiet = without(&with_over_two_errors);
        let kept = without(&with_types_lost_elsewhere);
        println!("| {} | {total} | {quiet:.1}% | {kept:.1}% |", language.id());
        if options.verbose {
            let harmful = with_over_two_errors.iter().chain(&with_types_lost_elsewhere);
            harmful.for_each(|it| println!("{it}"));
        }
    }
}

fn report_retypings(options: &Options) -> anyhow::Result<()> {
    println!("| Language | Lines | Moments | Another line has an error | Allowed |");
    println!("| --- | --- | --- | --- | --- |");
    let mut above = Vec::new();
    for language in options.languages.iter() {
        let mut retypings = Retypings::default();
        for program in programs(options, language)? {
            retype_lines(&program, options.lines.get(), &mut retypings);
        }
        let share = retypings.share();
        let ceiling = allowed_disturbance(language);
        let Retypings { lines, moments, disturbing } = retypings;
        println!("| {} | {lines} | {moments} | {share:.1}% | {ceiling}% |", language.id());
        if options.verbose {
            disturbing.iter().for_each(|it| println!("{it}"));
        }
        above.extend((options.corpus.is_some() && share > ceiling).then_some(language.id()));
    }
    anyhow::ensure!(above.is_empty(), "above the allowed figure: {}", above.join(", "));
    Ok(())
}

fn programs(options: &Options, language: Language) -> anyhow::Result<Vec<Program>> {
    let Some(corpus) = &options.corpus else { return Ok(samples(language)) };
    case::valid_programs(corpus, language)
}
