//! `cargo xtask recovery`: the figures of the typing simulation.

use surmise_tests::programs::samples;
use surmise_tests::typing::{Deletions, delete_each_token};

use crate::{Languages, percent};

#[derive(clap::Args)]
pub(crate) struct Options {
    #[command(flatten)]
    languages: Languages,
    /// List the deletions that did more harm
    #[arg(long)]
    verbose: bool,
}

pub(crate) fn run(options: &Options) -> anyhow::Result<()> {
    println!("| Language | Deletions | At most two errors | Other items keep their types |");
    println!("| --- | --- | --- | --- |");
    for language in options.languages.iter() {
        let mut deletions = Deletions::default();
        samples(language).iter().for_each(|sample| delete_each_token(sample, &mut deletions));
        let Deletions { total, with_over_two_errors, with_types_lost_elsewhere } = deletions;
        let without = |harmful: &[String]| percent(total - harmful.len(), total);
        let (quiet, kept) = (without(&with_over_two_errors), without(&with_types_lost_elsewhere));
        println!("| {} | {total} | {quiet:.1}% | {kept:.1}% |", language.id());
        if options.verbose {
            with_over_two_errors
                .iter()
                .chain(&with_types_lost_elsewhere)
                .for_each(|it| println!("{it}"));
        }
    }
    Ok(())
}
