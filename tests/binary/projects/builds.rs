//! Small projects from `tests/builds`, held to what is expected of them and to dune itself.
//!
//! A project is a paragraph: `# TITLE`, what is expected, and a line for each file. That line is
//! `PATH...` for empty files, or `PATH...: TEXT` with `|` for a line feed and `¦` for a bar. There is
//! a `dune-project` for version 2.9 unless a line gives another.

use std::collections::{BTreeMap, BTreeSet};
use std::io::Write;
use std::process::Command;
use std::sync::LazyLock;

use serde_json::Value;
use surmise_tests::project_root;

use super::Folder;

struct Case {
    title: String,
    expected: String,
    files: BTreeMap<String, String>,
}

fn cases(name: &str) -> Vec<Case> {
    let text = std::fs::read_to_string(project_root().join("tests/builds").join(name)).unwrap();
    let case = |paragraph: &str| {
        let mut lines = paragraph.lines();
        let title = lines.next()?.strip_prefix("# ")?.to_owned();
        let expected = lines.next()?.to_owned();
        let mut files = BTreeMap::new();
        for line in ["dune-project: (lang dune 2.9)"].into_iter().chain(lines) {
            let (paths, text) = line.split_once(": ").unwrap_or((line, ""));
            let text = text.replace('|', "\n").replace('¦', "|") + "\n";
            files.extend(paths.split(' ').map(|it| (it.to_owned(), text.clone())));
        }
        Some(Case { title, expected, files })
    };
    text.replace('\r', "").split("\n\n").skip(1).map(|it| case(it).expect(it)).collect()
}

fn version_in(text: &str) -> Vec<u32> {
    text.split(|it: char| !it.is_ascii_digit()).filter_map(|it| it.parse().ok()).take(2).collect()
}

/// The version of the dune on `PATH`. A build that does not know its own is of a recent one.
static DUNE: LazyLock<Option<Vec<u32>>> = LazyLock::new(|| {
    let Ok(output) = Command::new("dune").arg("--version").output() else {
        // The test harness would hide what `eprintln!` prints.
        let message = b"SKIPPED: dune is not on PATH, so no project is compared with its build.\n";
        std::io::stderr().write_all(message).unwrap();
        return None;
    };
    let version = version_in(&String::from_utf8_lossy(&output.stdout));
    Some(if version.is_empty() { vec![3, u32::MAX] } else { version })
});

impl Case {
    fn folder(&self) -> Folder {
        Folder::with(&Vec::from_iter(self.files.iter().map(|(path, text)| (&**path, &**text))))
    }

    /// Whether the dune on `PATH` is one that the project is written for. Dune 3 lets pass some of
    /// what dune 2 refuses.
    fn suits_dune(&self) -> bool {
        let own = version_in(&self.files["dune-project"]);
        DUNE.as_ref()
            .is_some_and(|dune| own <= *dune && own.first().is_none_or(|it| *it == dune[0]))
    }
}

impl Folder {
    /// What dune says, if it refuses the project.
    fn refusal_of_dune(&self) -> Option<String> {
        let mut dune = Command::new("dune");
        let output = dune.args(["build", "@check", "--root", "."]).current_dir(self.0.path());
        let output = output.output().unwrap();
        (!output.status.success()).then(|| String::from_utf8_lossy(&output.stderr).into_owned())
    }

    /// Whether we refuse the project, and a line `FILE:LINE: MESSAGE` for each diagnostic.
    fn verdict(&self) -> (bool, Vec<String>) {
        let run = self.run("check --fail-on build --format json .");
        let mut lines = Vec::new();
        for report in run.json_lines() {
            let file = report["file"].as_str().unwrap().trim_start_matches("./");
            let line = |it: &Value| {
                format!("{file}:{}: {}", it["start"]["line"], it["message"].as_str().unwrap())
            };
            lines.extend(report["diagnostics"].as_array().unwrap().iter().map(line));
        }
        (run.status != Some(0), lines)
    }
}

/// What is expected is `builds`, `builds, with FILE:LINE: WORDS` or `refused at FILE:LINE: WORDS`.
fn assert_verdicts(name: &str) {
    let mut wrong = Vec::new();
    for case in cases(name) {
        let folder = case.folder();
        let refusal = case.expected.strip_prefix("refused at ");
        let said = refusal.or(case.expected.strip_prefix("builds, with "));
        let (is_refused, lines) = folder.verdict();
        let is_said = match said.and_then(|it| it.split_once(' ')) {
            Some((place, words)) => {
                let words = words.to_lowercase();
                lines.iter().any(|it| it.starts_with(place) && it.to_lowercase().contains(&words))
            }
            None => lines.is_empty(),
        };
        if is_refused != refusal.is_some() || !is_said {
            wrong.push(format!("{}: expected {}, but got {lines:#?}", case.title, case.expected));
        }
        let of_dune = case.suits_dune().then(|| folder.refusal_of_dune());
        if let Some(of_dune) = of_dune.filter(|it| it.is_some() != refusal.is_some()) {
            wrong.push(format!("{}: dune disagrees, with {of_dune:?}", case.title));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn what_dune_refuses_is_reported_at_its_line() {
    assert_verdicts("refusals.txt");
}

#[test]
fn flags_and_stanzas_decide_what_a_file_means() {
    assert_verdicts("stanzas.txt");
}

/// Each word of a text, with its line and column.
fn words(text: &str) -> Vec<(u32, u32, &str)> {
    let mut words = Vec::new();
    for (line, text) in (0..).zip(text.lines()) {
        let mut column = 0;
        for word in text.split(|it: char| !it.is_ascii_alphanumeric() && it != '_') {
            words.extend((!word.is_empty()).then_some((line, column, word)));
            column += word.len() as u32 + 1;
        }
    }
    words
}

/// The text after some edits, each within one line.
fn edited(text: &str, edits: &Value) -> String {
    let number = |edit: &Value, at: &str| edit.pointer(at).unwrap().as_u64().unwrap() as usize;
    let mut edits = edits.as_array().unwrap().clone();
    edits.sort_by_key(|it| number(it, "/range/start/character"));
    let mut lines: Vec<String> = text.split_inclusive('\n').map(str::to_owned).collect();
    for edit in edits.iter().rev() {
        let range = number(edit, "/range/start/character")..number(edit, "/range/end/character");
        lines[number(edit, "/range/start/line")]
            .replace_range(range, edit["newText"].as_str().unwrap());
    }
    lines.concat()
}

#[test]
fn after_any_rename_a_project_still_builds() {
    for case in cases("renames.txt") {
        let mut session = case.folder().serve(&[]);
        let mut renamed = BTreeSet::new();
        // By path, the texts that each rename leaves.
        let mut outcomes = BTreeSet::new();
        for (file, text) in case.files.iter().filter(|it| it.0.contains(".ml")) {
            session.open(file);
            for (line, column, word) in words(text) {
                let mut asked = session.at(file, line, column);
                asked["newName"] =
                    if word.starts_with(char::is_uppercase) { "Anew" } else { "anew" }.into();
                let id = session.client.start("textDocument/rename", asked);
                let reply = session.client.reply(id);
                let Some(changes) = reply["result"]["changes"].as_object() else { continue };
                let change = |(path, text): (&'_ String, &String)| {
                    Some((path.clone(), edited(text, changes.get(&session.folder.uri(path))?)))
                };
                outcomes.insert(case.files.iter().filter_map(change).collect::<Vec<_>>());
                renamed.insert(word);
            }
            session.client.close(&session.folder.uri(file));
        }
        for name in case.expected.split(' ').skip(1) {
            assert!(renamed.contains(name), "{}: `{name}` was not renamed", case.title);
        }

        let folder = case.folder();
        let own = version_in(&case.files["dune-project"]);
        let has_dune = DUNE.as_ref().is_some_and(|dune| own <= *dune);
        for texts in std::iter::once(Vec::new()).chain(outcomes) {
            texts.iter().for_each(|(path, text)| folder.write(path, text));
            let (is_refused, lines) = folder.verdict();
            assert!(!is_refused, "{}: {texts:#?} gives {lines:#?}", case.title);
            let refusal = has_dune.then(|| folder.refusal_of_dune()).flatten();
            assert_eq!(refusal, None, "{}: {texts:#?}", case.title);
            texts.iter().for_each(|(path, _)| folder.write(path, &case.files[path]));
        }
    }
}
