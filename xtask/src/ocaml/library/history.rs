//! One signature for a module, merged from several releases, with the versions that have each member.

use std::fmt;

use super::release::{Release, SinceTag};
use super::signature::{Member, Namespace, declared};
use super::version::Version;
use crate::conformance::types;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Lifetime {
    since: Option<Version>,
    before: Option<Version>,
}

impl Lifetime {
    /// Reads a comment such as `(* since 5.1 *)` at the start of a line, and returns what follows it.
    fn parse(line: &str, outer: Lifetime) -> (Lifetime, &str) {
        let Some((comment, code)) = line.strip_prefix("(* ").and_then(|it| it.split_once(" *)"))
        else {
            return (Lifetime { since: None, ..outer }, line);
        };
        let after = |word| Version::parse(comment.split_once(word)?.1);
        (
            Lifetime { since: after("since"), before: after("before").or(outer.before) },
            code.trim_start(),
        )
    }

    /// The words for what the enclosing module's lifetime does not already say.
    fn words(self, outer: Lifetime) -> Option<String> {
        let since = self.since.filter(|_| self.since > outer.since).map(|it| format!("since {it}"));
        let before =
            self.before.filter(|_| self.before != outer.before).map(|it| format!("before {it}"));
        [since, before].into_iter().flatten().reduce(|since, before| format!("{since} {before}"))
    }
}

struct Entry {
    line: String,
    lifetime: Lifetime,
    entries: Option<Vec<Entry>>,
}

/// The step from one release that we have to the next, which may pass over a version.
struct Step<'a> {
    /// Nothing for the oldest release.
    from: Option<Version>,
    to: Version,
    tags: &'a [SinceTag],
}

impl Step<'_> {
    /// Without a tag, the earliest version that is possible, so that no valid use is refused.
    fn arrival(&self, member: Option<&str>) -> Option<Version> {
        let earliest = self.from?.next();
        let tags = self.tags.iter().filter(|it| it.member.as_deref() == member);
        let tagged = tags.map(|it| it.version).filter(|it| (earliest..=self.to).contains(it)).min();
        Some(tagged.unwrap_or(earliest))
    }

    /// What is deprecated goes with a major version. Otherwise the latest that is possible.
    fn removal(&self) -> Version {
        self.from.map(Version::next).filter(|it| it.is_major()).unwrap_or(self.to)
    }

    /// The order is the newer one's, in which a member that is gone follows what it followed.
    fn merge(&self, older: Vec<Entry>, newer: &[Member]) -> Vec<Entry> {
        let mut groups: Vec<Vec<Entry>> = newer.iter().map(|_| Vec::new()).collect();
        let mut gone: Vec<Vec<Entry>> = (0..=newer.len()).map(|_| Vec::new()).collect();
        let mut position = 0;
        for mut entry in older {
            match newer.iter().position(|it| declared(&it.line) == declared(&entry.line)) {
                Some(index) => {
                    groups[index].push(entry);
                    position = index + 1;
                }
                None => {
                    entry.lifetime.before.get_or_insert(self.removal());
                    gone[position].push(entry);
                }
            }
        }
        let mut gone = gone.into_iter();
        let mut merged = gone.next().unwrap_or_default();
        for (mut group, member) in groups.into_iter().zip(newer) {
            self.update(&mut group, member);
            merged.extend(group.into_iter().chain(gone.next().unwrap_or_default()));
        }
        merged
    }

    /// The newer declaration of a record, with a comment before each field that it has gained.
    fn with_fields_dated(&self, newer: &str, older: &str) -> String {
        let (Some((head, fields)), Some((_, known))) =
            (newer.split_once(" { "), older.split_once(" { "))
        else {
            return newer.to_owned();
        };
        let name = |field: &str| Some(field.split_once(" : ")?.0.rsplit(' ').next()?.to_owned());
        let dated = |field: &str| {
            let own = name(field)?;
            let since = match known.split("; ").find(|it| name(it).as_ref() == Some(&own)) {
                Some(earlier) => Lifetime::parse(earlier, Lifetime::default()).0.since,
                None => self.arrival(Some(&own)),
            };
            Some(format!("(* since {} *) {field}", since?))
        };
        let fields: Vec<_> =
            fields.split("; ").map(|it| dated(it).unwrap_or(it.to_owned())).collect();
        format!("{head} {{ {}", fields.join("; "))
    }

    /// `forms` are the earlier declarations of the member's name, oldest first.
    fn update(&self, forms: &mut Vec<Entry>, member: &Member) {
        let Some((namespace, name)) = declared(&member.line) else { return };
        let since = self.arrival(Some(name));
        match forms.last_mut() {
            Some(last)
                if namespace == Namespace::Value && !types::same(&last.line, &member.line) =>
            {
                last.lifetime.before = since;
            }
            Some(last) => {
                if namespace != Namespace::Value && accepts_more(&member.line, &undated(&last.line))
                {
                    last.line = self.with_fields_dated(&member.line, &last.line);
                }
                let older = last.entries.take().unwrap_or_default();
                last.entries =
                    last.line.ends_with(" sig").then(|| self.merge(older, &member.members));
                return;
            }
            None => {}
        }
        forms.push(Entry {
            line: member.line.clone(),
            lifetime: Lifetime { since, before: None },
            entries: member.opens_signature().then(|| self.merge(Vec::new(), &member.members)),
        });
    }
}

/// A declaration without the comments that date its fields.
fn undated(line: &str) -> String {
    line.split("(* ").map(|it| it.split_once("*) ").map_or(it, |(_, code)| code)).collect()
}

/// Whether the newer declaration of a type or module should stand for both. It should, unless it
/// hides a definition or makes fields immutable.
fn accepts_more(newer: &str, older: &str) -> bool {
    let keeps = |word: &str| newer.matches(word).count() >= older.matches(word).count();
    !types::same(newer, older) && keeps(" = ") && keeps("mutable ")
}

pub(super) struct History {
    lifetime: Lifetime,
    entries: Vec<Entry>,
}

impl History {
    /// Reads what a history prints as.
    pub(super) fn parse(text: &str) -> History {
        let mut lines = text.lines().peekable();
        let heading = lines.next_if(|it| it.starts_with("(* module ")).unwrap_or_default();
        let (lifetime, _) = Lifetime::parse(heading, Lifetime::default());
        History { lifetime, entries: parse_entries(&mut lines, lifetime) }
    }

    /// Adds some releases, oldest first, to the `history` up to the version `from`.
    pub(super) fn of(
        name: &str,
        mut history: Option<History>,
        mut from: Option<Version>,
        releases: &[&Release],
    ) -> History {
        for release in releases {
            let module = release.modules.get(name);
            let step = Step { from, to: release.version, tags: module.map_or(&[], |it| &it.tags) };
            if let Some(module) = module {
                let lifetime = Lifetime { since: step.arrival(None), before: None };
                let history = history.get_or_insert(History { lifetime, entries: Vec::new() });
                history.entries = step.merge(std::mem::take(&mut history.entries), &module.members);
            } else if let Some(history) = &mut history {
                history.lifetime.before.get_or_insert(step.removal());
            }
            from = Some(release.version);
        }
        history.unwrap_or(History { lifetime: Lifetime::default(), entries: Vec::new() })
    }
}

/// Reads lines up to the `end` of their signature.
fn parse_entries<'t>(lines: &mut impl Iterator<Item = &'t str>, outer: Lifetime) -> Vec<Entry> {
    let mut found = Vec::new();
    while let Some(line) = lines.next().map(str::trim_start).filter(|&it| it != "end") {
        let (lifetime, line) = Lifetime::parse(line, outer);
        let entries = line.ends_with(" sig").then(|| parse_entries(lines, lifetime));
        found.push(Entry { line: line.to_owned(), lifetime, entries });
    }
    found
}

impl fmt::Display for History {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(words) = self.lifetime.words(Lifetime::default()) {
            writeln!(f, "(* module {words} *)")?;
        }
        write_entries(f, &self.entries, self.lifetime, 0)
    }
}

fn write_entries(
    f: &mut fmt::Formatter<'_>,
    entries: &[Entry],
    outer: Lifetime,
    depth: usize,
) -> fmt::Result {
    let indent = "  ".repeat(depth);
    for Entry { line, lifetime, entries } in entries {
        let comment = lifetime.words(outer).map(|it| format!("(* {it} *) ")).unwrap_or_default();
        writeln!(f, "{indent}{comment}{line}")?;
        if let Some(entries) = entries {
            let since = lifetime.since.max(outer.since);
            write_entries(f, entries, Lifetime { since, ..*lifetime }, depth + 1)?;
            writeln!(f, "{indent}end")?;
        }
    }
    Ok(())
}

#[test]
fn members_are_dated_at_any_depth() {
    let parse =
        |members: &str| super::signature::parse(&format!("module type S = sig {members} end"));
    let older = parse("type t val old : t val f : 'a -> t module M : sig val g : int end");
    let newer = parse("type t = int val f : 'b -> t module M : sig val g : t val h : t end");
    let tags = [SinceTag { member: Some("h".into()), version: Version::new(5, 1) }];
    let first = Step { from: None, to: Version::new(4, 14), tags: &[] };
    let second = Step { from: Some(first.to), to: Version::new(5, 1), tags: &tags };
    let entries = second.merge(first.merge(Vec::new(), &older), &newer);
    let expected = "type t = int\n(* before 5.0 *) val old : t\nval f : 'a -> t\nmodule M : sig\n  \
        (* before 5.0 *) val g : int\n  (* since 5.0 *) val g : t\n  (* since 5.1 *) val h : t\nend\n";
    assert_eq!(History { lifetime: Lifetime::default(), entries }.to_string(), expected);
}

#[test]
fn a_written_history_is_continued_and_dates_a_new_field() {
    let written = "(* module since 5.0 *)\ntype r = { a : int; }\n(* before 5.1 *) val old : r\n";
    let History { lifetime, entries } = History::parse(written);
    let newer = super::signature::parse("module type S = sig type r = { b : int; a : int; } end");
    let step = Step { from: Some(Version::new(5, 3)), to: Version::new(5, 6), tags: &[] };
    let entries = step.merge(step.merge(entries, &newer), &newer);
    let expected = written.replace("{ a", "{ (* since 5.4 *) b : int; a");
    assert_eq!(History { lifetime, entries }.to_string(), expected);
}
