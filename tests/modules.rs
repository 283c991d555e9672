//! Modules depend one way: in no crate do the top-level modules import each other in a ring.
//!
//! A dependency is a path that names the module. What a crate's root re-exports counts as the
//! root's own, and the root may use every module.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use surmise_tests::programs::files_under;
use surmise_tests::project_root;

/// The modules that each module names.
type Graph = BTreeMap<String, BTreeSet<String>>;

#[test]
fn top_level_modules_form_no_cycle() {
    let root = project_root();
    let crates = root.join("crates").read_dir().unwrap().map(|entry| entry.unwrap().path());
    let mut cycles = Vec::new();
    for folder in crates.chain([root.join("tests"), root.join("xtask")]) {
        let name = folder.file_name().unwrap().to_str().unwrap();
        let graph = graph_of(&folder.join("src"));
        let cycle = find_cycle(&graph);
        cycles.extend(cycle.map(|it| format!("{name}: {}", it.join(" -> "))));
    }
    assert!(cycles.is_empty(), "\n{}\n", cycles.join("\n"));
}

#[test]
fn a_cycle_is_found_through_any_form_of_path() {
    let graph = Graph::from([
        ("a".to_owned(), named_after("crate::", "use crate::{c::{X, d}, b};")),
        ("b".to_owned(), named_after("crate::", "// crate::a\nfn f() { crate::d::g() }")),
        ("d".to_owned(), named_after("super::", "use super::a::Y;")),
    ]);
    assert_eq!(graph["a"], BTreeSet::from(["b".to_owned(), "c".to_owned()]));
    assert_eq!(find_cycle(&graph).unwrap(), ["a", "b", "d", "a"]);
}

fn graph_of(sources: &Path) -> Graph {
    let mut graph = Graph::new();
    for file in files_under(sources).iter().filter(|it| it.extension() == Some("rs".as_ref())) {
        let path = file.strip_prefix(sources).unwrap().with_extension("");
        let module = path.iter().next().unwrap().to_str().unwrap();
        let text = std::fs::read_to_string(file).unwrap();
        let to_root = "super::".repeat(path.iter().count());
        let named = named_after("crate::", &text).into_iter().chain(named_after(&to_root, &text));
        graph.entry(module.to_owned()).or_default().extend(named.filter(|it| it != module));
    }
    graph
}

/// The next segment of each path that starts with `prefix`, outside comments.
fn named_after(prefix: &str, source: &str) -> BTreeSet<String> {
    let code: String = source.lines().filter(|it| !it.trim_start().starts_with("//")).collect();
    let first_word = |text: &str| -> String {
        text.trim_start().chars().take_while(|&c| c.is_alphanumeric() || c == '_').collect()
    };
    let mut names = BTreeSet::new();
    for rest in code.split(prefix).skip(1) {
        let mut depth = 0;
        names.insert(first_word(rest));
        for (at, character) in rest.char_indices() {
            depth += i32::from(character == '{') - i32::from(character == '}');
            if depth <= 0 {
                break;
            } else if depth == 1 && matches!(character, '{' | ',') {
                names.insert(first_word(&rest[at + 1..]));
            }
        }
    }
    names.remove("");
    names
}

fn find_cycle(graph: &Graph) -> Option<Vec<&str>> {
    graph.keys().find_map(|start| extend_to_cycle(graph, vec![start]))
}

fn extend_to_cycle<'a>(graph: &'a Graph, path: Vec<&'a str>) -> Option<Vec<&'a str>> {
    graph.get(*path.last()?)?.iter().find_map(|next| {
        let longer = [path.as_slice(), &[next]].concat();
        match path.iter().position(|it| it == next) {
            Some(start) => Some(longer[start..].to_vec()),
            None => extend_to_cycle(graph, longer),
        }
    })
}
