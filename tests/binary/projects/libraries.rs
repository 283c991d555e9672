//! Real libraries, as Debian installs them.

use std::io::Write;
use std::path::Path;

use serde_json::Value;

use super::Folder;

/// Says so if the test must be skipped, which in CI it never may.
fn is_installed(library: &str) -> bool {
    let is_there = Path::new("/usr/lib/ocaml").join(library).join("META").exists();
    if !is_there {
        assert!(std::env::var_os("CI").is_none(), "`.ci/run` should have installed {library}");
        // `eprintln!` would be captured.
        let notice = format!("skipped: Debian's OCaml library {library} is not installed\n");
        std::io::stderr().write_all(notice.as_bytes()).unwrap();
    }
    is_there
}

/// Whatever switch the developer has, Debian's libraries come first.
fn program(libraries: &str, text: &str) -> Folder {
    Folder::with(&[
        ("surmise.toml", "ocaml.libraries = \"/usr/lib/ocaml\""),
        ("dune", &format!("(executable (name a) (libraries {libraries}))")),
        ("a.ml", text),
    ])
}

/// The `good` program has these types and no diagnostic, and the `slip` after it is one error.
fn check(library: &str, good: &str, types: &[&str], slip: &str) {
    if !is_installed(library.split('.').next().unwrap()) {
        return;
    }
    let folder = program(library, good);
    assert_eq!(folder.diagnostics("a.ml"), [] as [Value; 0]);
    assert_eq!(folder.types("a.ml"), types);
    folder.write("a.ml", &format!("{good}\nlet _ = {slip}"));
    let diagnostics = folder.diagnostics("a.ml");
    assert!(diagnostics.len() == 1 && diagnostics[0]["severity"] == "error", "{diagnostics:?}");
}

#[test]
fn ounit2() {
    let good = "open OUnit2\n\
        let sums _ = assert_equal ~printer:string_of_int 2 (1 + 1)\n\
        let suite = \"all\" >::: [ \"sums\" >:: sums ]";
    check("ounit2", good, &["sums : 'a -> unit", "suite : OUnit2.test"], "assert_equal 1 \"1\"");
}

#[test]
fn alcotest() {
    let good = "let sums () = Alcotest.(check int) \"sums\" 2 (1 + 1)\nlet int = Alcotest.int";
    let types = ["sums : unit -> unit", "int : int Alcotest.testable"];
    check("alcotest", good, &types, "Alcotest.check int \"\" 1 true");
}

#[test]
fn qcheck() {
    let good = "let law = QCheck.Test.make QCheck.(list int) (fun l -> List.rev (List.rev l) = l)";
    check("qcheck", good, &["law : QCheck.Test.t"], "QCheck.Test.make QCheck.int not");
}

#[test]
fn yojson() {
    let good = "let name text = Yojson.Safe.(Util.to_string (from_string text))";
    check("yojson", good, &["name : string -> string"], "Yojson.Safe.from_string 1");
}

#[test]
fn lwt() {
    let good = "open Lwt.Infix\n\
        let next promise = promise >|= succ\n\
        let value = Lwt_main.run (next (Lwt.return 1))";
    check("lwt.unix", good, &["next : int Lwt.t -> int Lwt.t", "value : int"], "next 1");
}

#[test]
fn base() {
    let good = "open Base\nlet lengths words = List.map words ~f:String.length";
    let types = ["lengths : Base.String.t Base.List.t -> int Base.List.t"];
    check("base", good, &types, "lengths [ 1 ]");
}

#[test]
fn a_folder_with_no_dune_file_finds_a_library_by_its_module() {
    if is_installed("ounit2") {
        let folder = program("", "let test = OUnit2.test_list []");
        std::fs::remove_file(folder.path("dune")).unwrap();
        assert_eq!(folder.types("a.ml"), ["test : OUnit2.test"]);
    }
}

#[test]
fn a_library_is_read_and_visited_but_never_faulted_or_edited() {
    if !is_installed("ounit2") {
        return;
    }
    let folder = program("ounit2", "let f = OUnit2.assert_failure\nlet g = List.rev");
    let mut session = folder.serve(&["a.ml"]);
    assert!(session.hover("a.ml", 0, 20).contains("Signals a failure"));
    assert!(session.hover("a.ml", 1, 14).contains("List reversal"));
    assert!(session.rename("a.ml", 0, 20)["error"].is_object());

    let target =
        session.client.request("textDocument/definition", session.at("a.ml", 0, 20))[0].take();
    let file = "/usr/lib/ocaml/ounit2/oUnit2.mli";
    assert_eq!(target["uri"], format!("file://{file}"));
    session.open(file);
    session.has_codes(file, &[]);
    let line = u32::try_from(target["range"]["start"]["line"].as_u64().unwrap()).unwrap();
    assert!(session.hover(file, line, 6).contains("string -> 'a"));
    assert!(session.rename(file, line, 6)["error"].is_object());
    session.client.shut_down();
}

#[test]
fn what_rests_on_flags_that_were_not_installed_is_unknown() {
    let compiled = |imports: &str| format!("Caml1999I030 {imports}");
    let folder = Folder::with(&[
        ("site/kit/META", "requires = \"ground\""),
        ("site/ground/META", ""),
        ("site/ground/ground.mli", "val compare : int -> int -> bool"),
        ("site/kit/labelled.cmi", &compiled("Stdlib__StdLabels")),
        (
            "site/kit/labelled.ml",
            "let map = List.map\nlet sum l = List.fold_left l ~f:(+) ~init:0\nlet own = 1",
        ),
        ("site/kit/grounded.cmi", &compiled("Ground")),
        ("site/kit/grounded.ml", "let order = compare"),
        ("site/kit/plain.cmi", &compiled("Stdlib__List")),
        ("site/kit/plain.ml", "let length = List.length"),
        ("work/dune", "(library (name a) (libraries kit))"),
        (
            "work/a.ml",
            "let a = Labelled.map ~f:succ [1]\nlet b = Labelled.sum [1]\nlet c = Labelled.own\n\
             let d = Grounded.order 1 2\nlet e = Plain.length [1]",
        ),
    ]);
    let types = folder.types("--set ocaml.libraries=site work/a.ml");
    assert_eq!(types, ["a : ?", "b : ?", "c : int", "d : ?", "e : int"]);
}

#[test]
fn a_missing_library_is_not_taken_for_one_that_is_merely_like_it() {
    let folder = Folder::with(&[
        ("surmise.toml", "ocaml.libraries = [\"site\"]"),
        ("site/clocks/META", ""),
        ("work/wire/dune", "(library (name own_wire) (libraries blocks wire clcoks))"),
        ("work/wire/a.ml", ""),
        ("work/dune-project", "(lang dune 3.0)"),
    ]);
    let found = folder.diagnostics("work");
    let is_sure = |it: &serde_json::Value| (it["stops_build"] == true, it.get("hint").is_some());
    assert_eq!(
        Vec::from_iter(found.iter().map(is_sure)),
        [(false, false), (false, false), (true, true)]
    );
}
