//! Which warnings and alerts are on, and which stop the build.
//!
//! The flags `-w`, `-warn-error` and `-alert` change that, and so do attributes of the same names.
//! The OCaml manual gives their syntax under "Batch compilation" and "Alerts".

use surmise_base::Name;

use super::warning::Warning;

/// What the compiler has on when it is given no flag.
const DEFAULT_WARNINGS: &str = "+a-4-7-9-27-29-30-32..42-44-45-48-50-60-66..70-74";
const DEFAULT_ALERTS: &str = "-unstable-unsynchronized_access-todo";

/// The alert that is also warning 3.
pub(super) const DEPRECATED_ALERT: &str = "deprecated";

/// What becomes of a warning or an alert.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Level {
    pub(super) is_on: bool,
    /// Whether it stops the build, if it is on.
    pub(super) is_fatal: bool,
}

/// What a flag or an attribute sets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Switch {
    Warnings,
    Errors,
    Alerts,
}

/// The text of a setting is not of the form that its switch takes.
pub(super) struct Malformed;

/// The level of every warning and alert at some point.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Levels {
    /// A bit for each warning's number.
    on: u128,
    fatal: u128,
    /// The level of any alert that is not among the `alerts`.
    other_alerts: Level,
    alerts: Vec<(Name, Level)>,
}

impl Default for Levels {
    fn default() -> Levels {
        let other_alerts = Level { is_on: true, is_fatal: false };
        let mut levels = Levels { on: 0, fatal: 0, other_alerts, alerts: Vec::new() };
        _ = levels.set(Switch::Warnings, DEFAULT_WARNINGS);
        _ = levels.set(Switch::Alerts, DEFAULT_ALERTS);
        levels
    }
}

impl Levels {
    /// The levels under a compiler's flags.
    pub(super) fn of_flags(flags: &[Name]) -> Levels {
        let mut levels = Levels::default();
        let mut words = flags.iter().map(Name::as_str);
        while let Some(word) = words.next() {
            let (flag, joined) = word.split_once('=').map_or((word, None), |it| (it.0, Some(it.1)));
            let switch = match flag {
                "-w" => Switch::Warnings,
                "-warn-error" => Switch::Errors,
                "-alert" => Switch::Alerts,
                _ => continue,
            };
            _ = levels.set(switch, joined.or_else(|| words.next()).unwrap_or_default());
        }
        levels
    }

    /// These levels where more flags may follow: only what is on by default too, and nothing fatal.
    pub(super) fn in_doubt(&self) -> Levels {
        let default = Levels::default();
        Levels { on: self.on & default.on, ..default }
    }

    pub(super) fn of(&self, warning: Warning) -> Level {
        let bit = 1 << warning as u8;
        Level { is_on: self.on & bit != 0, is_fatal: self.fatal & bit != 0 }
    }

    pub(super) fn of_alert(&self, name: &str) -> Level {
        match self.alerts.iter().find(|(own, _)| own == name) {
            Some(&(_, level)) => level,
            None if name == DEPRECATED_ALERT => self.of(Warning::Deprecated),
            None => self.other_alerts,
        }
    }

    /// Applies a setting such as `+a-4-32..39`. A malformed one changes nothing.
    pub(super) fn set(&mut self, switch: Switch, setting: &str) -> Result<(), Malformed> {
        if switch == Switch::Alerts {
            alert_changes(setting)?.into_iter().for_each(|(name, it)| self.change_alert(name, it));
            return Ok(());
        }
        for (mask, sign) in warning_changes(setting)? {
            let own = if switch == Switch::Warnings { &mut self.on } else { &mut self.fatal };
            match sign {
                Sign::Plus => *own |= mask,
                Sign::Minus => *own &= !mask,
                Sign::At => {
                    self.on |= mask;
                    self.fatal |= mask;
                }
            }
        }
        Ok(())
    }

    fn change_alert(&mut self, name: &str, change: AlertChange) {
        let changed = |level: Level| Level {
            is_on: change.is_on.unwrap_or(level.is_on),
            is_fatal: change.is_fatal.unwrap_or(level.is_fatal),
        };
        if name == "all" || name == DEPRECATED_ALERT {
            let Level { is_on, is_fatal } = changed(self.of(Warning::Deprecated));
            let shift = Warning::Deprecated as u8;
            self.on = self.on & !(1 << shift) | u128::from(is_on) << shift;
            self.fatal = self.fatal & !(1 << shift) | u128::from(is_fatal) << shift;
        }
        if name == "all" {
            self.other_alerts = changed(self.other_alerts);
            self.alerts.iter_mut().for_each(|(_, level)| *level = changed(*level));
        } else if name != DEPRECATED_ALERT {
            let level = changed(self.of_alert(name));
            self.alerts.retain(|(own, _)| own != name);
            self.alerts.push((name.into(), level));
        }
    }
}

#[derive(Clone, Copy)]
enum Sign {
    Plus,
    Minus,
    /// It turns the warning on, and makes it fatal.
    At,
}

/// The warnings that each part of a setting names, with what it does to them.
fn warning_changes(setting: &str) -> Result<Vec<(u128, Sign)>, Malformed> {
    let split_sign = |text| match str::as_bytes(text) {
        [b'+', ..] => (Some(Sign::Plus), &text[1..]),
        [b'-', ..] => (Some(Sign::Minus), &text[1..]),
        [b'@', ..] => (Some(Sign::At), &text[1..]),
        _ => (None, text),
    };
    // A name is the whole setting. It may be that of a warning which we do not give.
    let (sign, name) = split_sign(setting);
    let is_word = |it: &str| it.len() > 1 && it.bytes().all(|it| it.is_ascii_lowercase());
    if Warning::named(name).is_some() || name.contains('-') && name.split('-').all(is_word) {
        let mask = Warning::named(name).map_or(0, |it| 1 << it as u8);
        return Ok(vec![(mask, sign.unwrap_or(Sign::Plus))]);
    }

    let mut changes = Vec::new();
    let mut rest = setting;
    while !rest.is_empty() {
        let sign;
        (sign, rest) = split_sign(rest);
        if let Some(letter) = rest.chars().next().filter(char::is_ascii_alphabetic) {
            let by_case = if letter.is_ascii_uppercase() { Sign::Plus } else { Sign::Minus };
            changes.push((of_letter(letter.to_ascii_lowercase()), sign.unwrap_or(by_case)));
            rest = &rest[1..];
            continue;
        }
        let first = take_number(&mut rest)?;
        let mut last = first;
        if let Some(after) = rest.strip_prefix("..") {
            rest = after;
            last = take_number(&mut rest)?;
        }
        changes.push((mask(first..=last.min(u128::BITS)), sign.ok_or(Malformed)?));
    }
    Ok(changes)
}

fn take_number(text: &mut &str) -> Result<u32, Malformed> {
    let digits;
    (digits, *text) = text.split_at(text.bytes().take_while(u8::is_ascii_digit).count());
    digits.parse().map_err(|_| Malformed)
}

fn mask(numbers: impl IntoIterator<Item = u32>) -> u128 {
    numbers.into_iter().filter_map(|it| 1_u128.checked_shl(it)).fold(0, |all, it| all | it)
}

/// The warnings that a letter stands for.
fn of_letter(letter: char) -> u128 {
    match letter {
        'a' => u128::MAX,
        'c' => mask([1, 2]),
        'd' => mask([3]),
        'e' => mask([4]),
        'f' => mask([5]),
        'k' => mask(32..=39),
        'l' => mask([6]),
        'm' => mask([7]),
        'p' => mask([8]),
        'r' => mask([9]),
        's' => mask([10]),
        'u' => mask([11, 12]),
        'v' => mask([13]),
        'x' => mask((14..=24).chain([30])),
        'y' => mask([26]),
        'z' => mask([27]),
        _ => 0,
    }
}

/// What one part of a setting does to an alert. `None` leaves that side as it was.
#[derive(Clone, Copy)]
struct AlertChange {
    is_on: Option<bool>,
    is_fatal: Option<bool>,
}

/// The parts of a setting such as `-all++deprecated`.
fn alert_changes(mut setting: &str) -> Result<Vec<(&str, AlertChange)>, Malformed> {
    let is_sign = |it| matches!(it, '+' | '-' | '@');
    let mut changes = Vec::new();
    while !setting.is_empty() {
        let (sign, rest) = setting.split_at(setting.find(|it| !is_sign(it)).ok_or(Malformed)?);
        let (is_on, is_fatal) = match sign {
            "+" => (Some(true), None),
            "-" => (Some(false), None),
            "++" => (None, Some(true)),
            "--" => (None, Some(false)),
            "@" => (Some(true), Some(true)),
            _ => return Err(Malformed),
        };
        let name;
        (name, setting) = rest.split_at(rest.find(is_sign).unwrap_or(rest.len()));
        changes.push((name, AlertChange { is_on, is_fatal }));
    }
    Ok(changes)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn levels(flags: &str) -> Levels {
        Levels::of_flags(&flags.split(' ').map(Name::from).collect::<Vec<_>>())
    }

    const OFF: Level = Level { is_on: false, is_fatal: false };
    const ON: Level = Level { is_on: true, is_fatal: false };
    const FATAL: Level = Level { is_on: true, is_fatal: true };

    #[test]
    fn later_flags_change_what_earlier_ones_set() {
        let unused = |flags| levels(flags).of(Warning::UnusedValue);
        assert_eq!(unused("-g"), OFF);
        assert_eq!(unused("-w +a"), ON);
        assert_eq!(unused("-w K"), ON);
        assert_eq!(unused("-w=+unused-value-declaration"), ON);
        assert_eq!(unused("-w @30..39"), FATAL);
        assert_eq!(unused("-w @1..999 -warn-error -a"), ON);
        assert_eq!(unused("-warn-error +A -w A"), FATAL);
        assert_eq!(unused("-w +a -w -fragile-match"), ON);
        assert!(!unused("-w @a-32").is_on);
    }

    #[test]
    fn a_malformed_setting_changes_nothing() {
        for setting in ["32", "+32-", "+32..", "+32 -33", "+é", "+99999999999"] {
            let mut levels = Levels::default();
            assert!(levels.set(Switch::Warnings, setting).is_err(), "{setting}");
            assert_eq!(levels, Levels::default());
        }
    }

    #[test]
    fn deprecation_is_both_an_alert_and_a_warning() {
        assert_eq!(levels("-w -3").of_alert("deprecated"), OFF);
        assert_eq!(levels("-alert ++deprecated").of(Warning::Deprecated), FATAL);
        assert_eq!(levels("-w @a").of_alert("unsafe"), ON);
        assert_eq!(levels("-alert -all@unsafe").of_alert("unsafe"), FATAL);
        assert_eq!(levels("-alert -all@unsafe").of_alert("deprecated"), OFF);
    }
}
