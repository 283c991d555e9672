//! Which items an edit infers again.

use std::path::PathBuf;
use std::sync::Arc;

use surmise_ide::{Language, Project, Settings, Text};
use surmise_workspace::{DiskSources, normalise};

use crate::Rerun;

const PROGRAM: &str = "\
let twice x = x + x
let quadruple x = twice (twice x)
let main () = print_int (quadruple 5)
let log = ref []
let apart y = y
let record () = log := [ 1 ]
let size () = List.length !log
let next () = List.hd !log + 1
module M = struct let first x = x let second = 2 end
let third = M.second + 1
";

/// After an edit: how many items were inferred, and how many diagnostics there are.
fn after_replacing(old: &str, new: &str) -> [usize; 2] {
    let rerun = Rerun::after("ocaml", PROGRAM, old, new);
    [rerun.times("summary"), rerun.diagnostics]
}

#[test]
fn an_edit_that_keeps_the_type_stops_at_its_item() {
    assert_eq!(after_replacing("x + x", "let two = 2 in x * two"), [1, 0]);
    assert_eq!(after_replacing("x + x", "x + x + \"0\""), [1, 1]);
    assert_eq!(after_replacing("first x = x", "first x = let y = x in y"), [1, 0]);
    assert_eq!(after_replacing("[ 1 ]", "[ 1; 2 ]"), [1, 0]);
}

#[test]
fn a_changed_type_reaches_only_its_users() {
    assert_eq!(after_replacing("apart y = y", "apart y = [ y ]"), [1, 0]);
    assert_eq!(after_replacing("x + x", "x +. x"), [3, 1]);
}

#[test]
fn a_new_item_infers_only_itself() {
    assert_eq!(after_replacing("let apart", "let added = 0\nlet apart"), [1, 0]);
}

#[test]
fn a_weak_variable_settled_anew_reaches_its_later_users() {
    assert_eq!(after_replacing("[ 1 ]", "[ \"1\" ]"), [3, 1]);
}

/// One set of definitions, at the top level and in each kind of structure.
fn in_each_structure() -> [String; 4] {
    let members = "let twice x = x + x\nlet apart y = y\nlet four = twice 2\n";
    [
        members.to_owned(),
        format!("module M = struct\n{members}end\nlet user = M.four\n"),
        format!("module F (X : sig end) = struct\n{members}end\n"),
        format!("module M : sig val four : int end = struct\n{members}end\nlet user = M.four\n"),
    ]
}

#[test]
fn an_edit_in_a_structure_infers_its_member_and_at_most_the_seal() {
    for program in in_each_structure() {
        let inferred = |old, new| Rerun::after("ocaml", &program, old, new).times("summary");
        let seals = usize::from(program.contains(": sig val"));
        assert_eq!(inferred("x + x", "x * 2"), 1, "{program}");
        assert_eq!(inferred("y = y", "y = [ y ]"), 1 + seals, "{program}");
        assert_eq!(inferred("let apart", "let renamed"), 1 + seals, "{program}");
    }
}

#[test]
fn an_edit_in_one_file_reaches_only_its_users_in_another() {
    let folder = tempfile::tempdir().unwrap();
    let root = normalise(folder.path());
    let tools = "let twice x = x + x\nlet apart y = y\n";
    let main = "let four = Tools.twice 2\nlet same = Tools.apart 1\nlet alone = 0\n";
    for (name, text) in [("tools.ml", tools), ("main.ml", main), ("unrelated.ml", "let x = 1")] {
        std::fs::write(root.join(name), text).unwrap();
    }
    let mut disk = DiskSources::new(root.clone()).without_documentation();
    let (mut project, log) = Project::logged(Language::from_id("ocaml").unwrap());
    let mut inferred_after = |name: &str, text: &str| {
        project.open(&root.join(name), Arc::new(Text::new(text)), Settings::default(), &mut disk);
        assert!(project.paths().all(|it| !it.ends_with("unrelated.ml")));
        let analysis = project.analysis(&root.join("main.ml")).unwrap();
        assert_eq!(analysis.diagnostics(), []);
        analysis.executed_queries(&log).iter().filter(|it| *it == "summary").count()
    };
    assert_eq!(inferred_after("main.ml", main), 5);
    assert_eq!(inferred_after("main.ml", &main.replace("= 0", "= 1")), 1);
    // An item that changes for the first time is no longer taken to be lasting.
    inferred_after("tools.ml", &tools.replace("x + x", "2 * x").replace("= y", "=  y"));
    assert_eq!(inferred_after("tools.ml", &tools.replace("= y", "=  y")), 1);
    assert_eq!(inferred_after("tools.ml", &tools.replace("= y", "= [ y ]")), 2);
}

/// The queries that checking each of the files `asked` runs, in a folder that has all the `files`.
fn queries_for(files: &[(String, String)], asked: &[(String, String)]) -> Vec<String> {
    let folder = tempfile::tempdir().unwrap();
    let root = normalise(folder.path());
    files.iter().for_each(|(name, text)| std::fs::write(root.join(name), text).unwrap());
    let mut disk = DiskSources::new(root.clone()).without_documentation();
    let (mut project, log) = Project::logged(Language::from_id("ocaml").unwrap());
    let paths: Vec<_> = asked.iter().map(|(name, _)| root.join(name)).collect();
    let texts = asked.iter().map(|(_, text)| Arc::new(Text::new(text.as_str())));
    let opened = paths.iter().zip(texts).map(|(path, text)| (&**path, text, Settings::default()));
    project.open_all(opened, &mut disk);
    let check = |path: &PathBuf| {
        let analysis = project.analysis(path).unwrap();
        assert_eq!(analysis.diagnostics(), []);
        analysis.executed_queries(&log)
    };
    paths.iter().flat_map(check).collect()
}

fn count(queries: &[String], name: &str) -> usize {
    queries.iter().filter(|it| *it == name).count()
}

#[test]
fn a_file_has_only_the_members_that_it_names_inferred() {
    let tools: String = (0..100).map(|it| format!("let tool{it} x = x + {it}\n")).collect();
    let main = "open Tools\nlet a = tool7 (abs 1)\n".to_owned();
    let files = [("tools.ml".to_owned(), tools), ("main.ml".to_owned(), main)];
    assert_eq!(count(&queries_for(&files, &files[1..]), "summary"), 3);
}

#[test]
fn the_work_for_many_files_grows_no_faster_than_their_number() {
    let queries = |count: usize| {
        let file = |index: usize| {
            let used = (index.saturating_sub(3)..index).map(|it| format!(" + M{it}.v"));
            (format!("m{index}.ml"), format!("let v = 1{}", String::from_iter(used)))
        };
        let files: Vec<_> = (0..count).map(file).collect();
        queries_for(&files, &files)
    };
    let [few, many] = [50, 200].map(queries);
    assert!(many.len() < few.len() * 9 / 2, "{} and {}", few.len(), many.len());
    // That one visits all that a file needs, directly or not.
    assert_eq!(count(&many, "order"), 0);
}
