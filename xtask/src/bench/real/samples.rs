//! Timings of a binary beside those of a baseline and a peer, and the tables that sum them up.

use std::ops::RangeInclusive;

use crate::bench::table::{Table, milliseconds, rounded};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Measure {
    ColdCheck,
    FaultyCheck,
    Opening,
    Edit,
    Mistake,
    Hover,
    Completion,
    FirstFixes,
    Fixes,
}

/// What a measure is held against, and how many times as fast as that it should be.
struct Target {
    peer: &'static str,
    speedup: f64,
}

impl Measure {
    const ALL: [Measure; 9] = {
        use Measure::*;
        [ColdCheck, FaultyCheck, Opening, Edit, Mistake, Hover, Completion, FirstFixes, Fixes]
    };

    fn title(self) -> &'static str {
        match self {
            Measure::ColdCheck => "Cold `check`",
            Measure::FaultyCheck => "`check` with errors",
            Measure::Opening => "Opening the file",
            Measure::Edit => "An edit",
            Measure::Mistake => "An edit that makes an error",
            Measure::Hover => "Hover",
            Measure::Completion => "A letter and its completions",
            Measure::FirstFixes => "A project's first fixes",
            Measure::Fixes => "Later fixes",
        }
    }

    fn target(self) -> Target {
        let (peer, speedup) = match self {
            Measure::ColdCheck => ("`dune build @check`", 15.0),
            Measure::FaultyCheck => ("`surmise types`", 0.5),
            Measure::Opening => ("Merlin", 4.0),
            Measure::Edit | Measure::Mistake | Measure::Hover | Measure::Completion => {
                ("Merlin", 10.0)
            }
            Measure::FirstFixes | Measure::Fixes => ("Merlin's opening", 4.0),
        };
        Target { peer, speedup }
    }
}

/// Times in milliseconds. The baseline has none, or one for each of the binary's.
#[derive(Default)]
pub(super) struct Samples {
    pub(super) binary: Vec<f64>,
    baseline: Vec<f64>,
    pub(super) peer: Vec<f64>,
}

impl Samples {
    /// Times each contender `runs` times. They are the binary and then, perhaps, the baseline.
    pub(super) fn take<C>(
        &mut self,
        runs: usize,
        contenders: &mut [C],
        mut time: impl FnMut(&mut C) -> f64,
    ) {
        for run in 0..runs {
            let mut turns: Vec<_> =
                contenders.iter_mut().zip([&mut self.binary, &mut self.baseline]).collect();
            if run % 2 == 1 {
                turns.reverse();
            }
            turns.into_iter().for_each(|(contender, times)| times.push(time(contender)));
        }
    }

    /// The binary's time over the baseline's, as the median of all pairs.
    fn ratio(&self) -> Option<f64> {
        median(self.ratios())
    }

    /// The range that holds the true median ratio with 95% confidence, by the sign test. It shows
    /// whether the machine was quiet enough for the ratio to mean anything.
    fn interval(&self) -> Option<RangeInclusive<f64>> {
        let mut ratios = self.ratios();
        ratios.sort_by(f64::total_cmp);
        let count = ratios.len() as f64;
        let outside = ((count - 1.96 * count.sqrt()) / 2.0 - 0.5) as usize;
        Some(*ratios.get(outside)?..=ratios[ratios.len() - 1 - outside])
    }

    /// How many times as fast as the peer the binary is.
    fn speedup(&self) -> Option<f64> {
        Some(median(self.peer.clone())? / median(self.binary.clone())?)
    }

    fn ratios(&self) -> Vec<f64> {
        self.binary.iter().zip(&self.baseline).map(|(own, other)| own / other).collect()
    }
}

fn median(mut figures: Vec<f64>) -> Option<f64> {
    figures.sort_by(f64::total_cmp);
    let upper = figures.get(figures.len() / 2)?;
    Some(upper.midpoint(figures[(figures.len() - 1) / 2]))
}

#[derive(Default)]
pub(super) struct Timings {
    rows: Vec<Row>,
}

struct Row {
    title: String,
    measure: Measure,
    samples: Samples,
}

impl Timings {
    pub(super) fn add(&mut self, title: &str, measure: Measure, samples: Samples) {
        self.rows.push(Row { title: title.to_owned(), measure, samples });
    }

    pub(super) fn tables(&self) -> String {
        let has_baseline = self.rows.iter().any(|row| !row.samples.baseline.is_empty());
        let mut headings = vec!["Real project", "Median time of", "Surmise", "Peer"];
        if has_baseline {
            headings.extend(["Baseline", "Ratio", "95% interval"]);
        }
        let mut table = Table::new(&headings);
        for Row { title, measure, samples } in &self.rows {
            let time = |times: &Vec<f64>| median(times.clone()).map(milliseconds);
            let peer = time(&samples.peer).unwrap_or_default();
            let ratio = samples.ratio().map(|it| format!("{it:.3}"));
            let interval =
                samples.interval().map(|it| format!("{:.2} to {:.2}", it.start(), it.end()));
            let own = [Some(measure.title().to_owned()), time(&samples.binary), Some(peer)];
            let compared = [time(&samples.baseline), ratio, interval];
            table.row(title, own.into_iter().chain(compared).flatten());
        }
        let summary = if has_baseline { format!("\n{}", self.summary()) } else { String::new() };
        format!("{table}\n{}{summary}", self.targets())
    }

    fn targets(&self) -> Table {
        let mut table =
            Table::new(&["Times as fast", "Against", "Median", "Worst", "Target for the worst"]);
        for measure in Measure::ALL {
            let rows = self.rows.iter().filter(|row| row.measure == measure);
            let speedups: Vec<f64> = rows.filter_map(|row| row.samples.speedup()).collect();
            let worst = speedups.iter().copied().reduce(f64::min);
            if let Some((middle, worst)) = median(speedups).zip(worst) {
                let Target { peer, speedup } = measure.target();
                let verdict = if worst >= speedup { "met" } else { "**missed**" };
                let target = format!("{speedup}, {verdict}");
                table.row(measure.title(), [peer.into(), rounded(middle), rounded(worst), target]);
            }
        }
        table
    }

    fn summary(&self) -> Table {
        let mut table = Table::new(&["Time over the baseline's", "Geometric mean", "Worst"]);
        for measure in Measure::ALL {
            let rows = self.rows.iter().filter(|row| row.measure == measure);
            let ratios: Vec<f64> = rows.filter_map(|row| row.samples.ratio()).collect();
            if let Some(worst) = ratios.iter().copied().reduce(f64::max) {
                let mean = ratios.iter().product::<f64>().powf((ratios.len() as f64).recip());
                table.row(measure.title(), [mean, worst].map(|it| format!("{it:.3}")));
            }
        }
        table
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn contenders_take_turns_to_go_first_and_drift_cancels_out() {
        let mut order = Vec::new();
        let mut samples = Samples::default();
        samples.take(4, &mut [3.0, 2.0], |&mut cost| {
            let slowness = (order.len() / 2 + 1) as f64;
            order.push(cost);
            cost * slowness
        });
        assert_eq!(order, [3.0, 2.0, 2.0, 3.0, 3.0, 2.0, 2.0, 3.0]);
        assert_eq!(samples.ratio(), Some(1.5));
    }

    #[test]
    fn the_worst_file_decides_a_target() {
        let mut timings = Timings::default();
        for own in [1.0, 2.0, 10.0] {
            let samples = Samples { binary: vec![own], peer: vec![30.0], ..Samples::default() };
            timings.add("file", Measure::Opening, samples);
        }
        let row = "| Opening the file | Merlin | 15 | 3.0 | 4, **missed** |";
        assert!(timings.tables().contains(row), "{}", timings.tables());
    }

    /// Tables of the sign test give the 10th and the 21st of 30.
    #[test]
    fn the_interval_is_that_of_the_sign_test() {
        let samples = Samples {
            binary: (1..=30).map(f64::from).collect(),
            baseline: vec![1.0; 30],
            peer: Vec::new(),
        };
        assert_eq!(samples.interval(), Some(10.0..=21.0));
    }
}
