//! The figures for a project or for several, and those that they must reach.

use std::collections::BTreeMap;
use std::fmt;

use super::slips::SlipKind;
use crate::percent;

const CLEAN_FLOOR: f64 = 97.0;
const TYPES_FLOOR: f64 = 97.0;
const SLIPS_FLOOR: f64 = 98.0;

#[derive(Clone, Copy, Default)]
pub(super) struct Share {
    part: usize,
    whole: usize,
}

impl Share {
    pub(super) fn count(&mut self, holds: bool) {
        self.add(Share { part: usize::from(holds), whole: 1 });
    }

    fn add(&mut self, other: Share) {
        self.part += other.part;
        self.whole += other.whole;
    }

    fn is_below(self, floor: f64) -> bool {
        self.whole > 0 && percent(self.part, self.whole) < floor
    }
}

impl fmt::Display for Share {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:>5} of {:<5}{:>6.1}%", self.part, self.whole, percent(self.part, self.whole))
    }
}

#[derive(Default)]
pub(super) struct Score {
    pub(super) with_false_error: usize,
    pub(super) clean: Share,
    pub(super) types: Share,
    pub(super) wrong_types: usize,
    pub(super) slips: BTreeMap<SlipKind, Share>,
}

impl Score {
    pub(super) const HEADING: &str = "false     clean       types wrong     slips";

    pub(super) fn row(&self) -> String {
        let [clean, types, slips] = [self.clean, self.types, self.all_slips()]
            .map(|it| format!("{}/{}", it.part, it.whole));
        format!(
            "{:>5}{clean:>10}{types:>12}{:>6}{slips:>10}",
            self.with_false_error, self.wrong_types
        )
    }

    pub(super) fn add(&mut self, other: &Score) {
        self.with_false_error += other.with_false_error;
        self.clean.add(other.clean);
        self.types.add(other.types);
        self.wrong_types += other.wrong_types;
        for (&kind, &share) in &other.slips {
            self.slips.entry(kind).or_default().add(share);
        }
    }

    fn all_slips(&self) -> Share {
        let mut all = Share::default();
        self.slips.values().for_each(|&it| all.add(it));
        all
    }

    /// Prints the figures, and fails if one is too low.
    pub(super) fn conclude(&self) -> anyhow::Result<()> {
        anyhow::ensure!(self.clean.whole > 0, "the compiler accepts none of these files");
        let unknown_types = self.types.whole - self.types.part - self.wrong_types;
        println!("files with a false error {:>5}", self.with_false_error);
        println!("clean files              {}  (needs {CLEAN_FLOOR}%)", self.clean);
        println!("equal types              {}  (needs {TYPES_FLOOR}%)", self.types);
        println!("  wrong                  {:>5}", self.wrong_types);
        println!("  unknown                {unknown_types:>5}");
        println!("slips that are errors    {}  (needs {SLIPS_FLOOR}%)", self.all_slips());
        for (kind, share) in &self.slips {
            let place = match kind {
                SlipKind::Local => "within a file",
                SlipKind::OtherModule => "in a use of a module",
                SlipKind::Interface => "between .ml and .mli",
                SlipKind::Action => "in a lexer or grammar",
            };
            println!("  {place:<23}{share}");
        }
        let falls_short = self.with_false_error > 0
            || self.clean.is_below(CLEAN_FLOOR)
            || self.types.is_below(TYPES_FLOOR)
            || self.all_slips().is_below(SLIPS_FLOOR);
        anyhow::ensure!(!falls_short, "below the required figures");
        Ok(())
    }
}
