//! Projects on the command line.

use expect_test::expect;
use serde_json::json;

use super::Folder;
use crate::{field, run_in, run_with_input, surmise};

const HOME: &str = if cfg!(windows) { "USERPROFILE" } else { "HOME" };

#[test]
fn a_file_is_checked_with_what_it_needs_and_an_error_stays_in_its_own_file() {
    let folder = Folder::deck(&[("lib/hand.ml", "let limit = 21\nlet wrong = 1 + true\n")]);
    assert_eq!(folder.run("check bin/main.ml").out, "Checked 1 file: no errors\n");
    assert_eq!(folder.types("bin/main.ml"), ["most : int", "best : Deck.Card.t", "left : int"]);
    let lines = folder.run("check --format json test .").json_lines();
    let files =
        ["test/check.ml", "./bin/main.ml", "./lib/card.ml", "./lib/card.mli", "./lib/hand.ml"];
    assert_eq!(field(&lines, "/file"), json!(files));
    assert_eq!(
        field(&lines, "/diagnostics/0/code"),
        json!([null, null, null, null, "type-mismatch"])
    );
}

#[test]
fn a_place_in_another_file_is_named_in_every_format() {
    let folder =
        Folder::deck(&[("lib/card.ml", "type t = Ace | Pip of int\n\n\n\n\nlet worth _ = true\n")]);
    let related = &folder.diagnostics("./lib/card.ml")[0]["related"];
    let other = related.as_array().unwrap().iter().find(|it| it.get("file").is_some()).unwrap();
    assert_eq!((&other["file"], &other["start"]["line"]), (&json!("./lib/card.mli"), &json!(4)));

    let text = folder.run("check lib/card.ml").out;
    assert!(text.contains("lib/card.mli:4:") && text.contains("val worth : t -> int"), "{text}");
    assert!(folder.run("check --format github lib/card.ml").out.contains("%0Alib/card.mli:4:"));
    assert!(
        folder.run("check --format sarif lib/card.ml").out.contains(r#"{"uri":"lib/card.mli"}"#)
    );
}

#[test]
fn a_reason_in_another_file_is_named_from_wherever_the_command_runs() {
    let folder = Folder::deck(&[]);
    let last_file = |from: &str, place: &str| {
        let lines =
            run_in(&folder.path(from), &["explain", "--format", "json", place]).json_lines();
        let reasons = lines[0]["reasons"].as_array().unwrap();
        assert_eq!(reasons[0].get("file"), None);
        reasons.last().unwrap()["file"].clone()
    };
    assert_eq!(last_file("", "bin/main.ml:1:5"), "lib/hand.ml");
    assert_eq!(last_file("test", "../bin/main.ml:1:5"), "../lib/hand.ml");
    let real = surmise_workspace::resolve_links(&folder.path("lib/hand.ml"));
    assert_eq!(last_file("bin", "main.ml:1:5"), json!(real));
}

#[test]
fn a_cycle_is_reported_once_for_each_project() {
    let ring = ["let a = B.b", "let b = C.c", "let c = A.a"];
    let names = ["ada/a.ml", "ada/b.ml", "ada/c.ml", "bob/a.ml", "bob/b.ml", "bob/c.ml"];
    let folder = Folder::with(&names.into_iter().zip(ring.into_iter().cycle()).collect::<Vec<_>>());
    assert_eq!(field(&folder.diagnostics("ada/c.ml"), "/code"), json!(["dependency-cycle"]));
    let out = folder.run("check .").out;
    assert_eq!(out.matches("error[dependency-cycle]").count(), 2, "{out}");
    assert!(out.contains("Checked 6 files: 2 errors"), "{out}");
}

#[test]
fn a_broken_dune_file_or_a_missing_library_is_one_message_and_the_rest_keeps_its_types() {
    let mut printed = String::new();
    for dune in [
        "(executable (name main)\n (libraries deck)",
        "(executable (name main) (libraries deck gone))",
    ] {
        let main = "let most = Deck.Hand.limit\nlet lost = Gone.x\nlet also = Gone.y\n";
        let folder = Folder::deck(&[("bin/dune", dune), ("bin/main.ml", main)]);
        assert_eq!(folder.types("bin/main.ml"), ["most : int", "lost : ?", "also : ?"]);
        let diagnostics = folder.diagnostics("bin/main.ml");
        assert_eq!(diagnostics.len(), 1, "{diagnostics:?}");
        let message = diagnostics[0]["message"].as_str().unwrap();
        // The folders that were searched are this machine's.
        printed += &format!("{}\n", message.split(" in this project").next().unwrap());
        let run = folder.run("check bin/main.ml");
        assert!(run.out.ends_with("; 2 definitions could not be checked\n"), "{}", run.out);
    }
    expect![[r#"
        bin/dune, line 1: this `(` is never closed
        the library `gone` was not found
    "#]]
    .assert_eq(&printed);
}

#[test]
fn many_files_of_one_folder_keep_their_order_and_their_own_results() {
    let texts: Vec<_> = (0..300)
        .map(|it| {
            (
                format!("m{it:03}.ml"),
                format!("let x = Shared.one + {}", if it % 7 == 0 { "true" } else { "1" }),
            )
        })
        .collect();
    let mut files: Vec<_> =
        texts.iter().map(|(name, text)| (name.as_str(), text.as_str())).collect();
    files.push(("shared.ml", "let one = 1"));
    let lines = Folder::with(&files).run("check --format json .").json_lines();
    for (index, (line, (name, _))) in lines.iter().zip(&texts).enumerate() {
        assert_eq!(line["file"], format!("./{name}"));
        assert_eq!(line["diagnostics"].as_array().unwrap().len(), usize::from(index % 7 == 0));
    }
    assert_eq!(lines.len(), 301);
}

#[test]
fn folders_of_libraries_count_from_where_they_are_written() {
    let folder = Folder::with(&[
        ("site/course/META", ""),
        ("site/course/course.mli", "val answer : int"),
        ("work/src/dune", "(executable (name a) (libraries course))"),
        ("work/src/a.ml", "let x = Course.answer"),
    ]);
    assert_eq!(folder.types("work/src/a.ml"), ["x : ?"]);
    assert_eq!(folder.types("--set ocaml.libraries=site work/src/a.ml"), ["x : int"]);
    folder.write("work/surmise.toml", "ocaml.libraries = [\"nowhere\", \"../site\"]");
    assert_eq!(folder.types("work/src/a.ml"), ["x : int"]);
}

#[test]
fn each_way_of_naming_a_switch_is_followed() {
    let mut files = vec![
        (
            "home/.opam/config".to_owned(),
            "opam-version: \"2.0\"\r\nswitch: \"usual\"\r\n".to_owned(),
        ),
        // Left there by mistake, it must not take in the project.
        ("home/dune-project".to_owned(), String::new()),
        ("home/other/dune".to_owned(), "(library (name course))".to_owned()),
        ("home/work/dune-project".to_owned(), String::new()),
        ("home/work/dune".to_owned(), "(executable (name a) (libraries course))".to_owned()),
        ("home/work/a.ml".to_owned(), "let x = Course.answer".to_owned()),
    ];
    for (site, ty) in [("home/.opam/usual/lib", "int"), ("prefix/lib", "bool"), ("path", "char")] {
        files.push((format!("{site}/course/META"), String::new()));
        files.push((format!("{site}/course/course.mli"), format!("val answer : {ty}")));
    }
    let folder =
        Folder::with(&files.iter().map(|(name, text)| (&**name, &**text)).collect::<Vec<_>>());
    for (variables, ty) in [
        (&[][..], "int"),
        (&[("OCAMLPATH", "path")], "char"),
        (&[("OCAMLPATH", "path"), ("OPAM_SWITCH_PREFIX", "prefix")], "bool"),
    ] {
        let mut command = surmise(&["types"]);
        command.arg(folder.path("home/work/a.ml")).env_clear().env(HOME, folder.path("home"));
        command.envs(variables.iter().map(|(name, value)| (name, folder.path(value))));
        assert_eq!(
            run_with_input(&mut command, b"").out,
            format!("let x : {ty} = Course.answer\n")
        );
    }
}

#[test]
fn a_warning_that_stops_the_build_says_so_and_fails_only_when_asked_to() {
    let folder = Folder::deck(&[("lib/hand.ml", "let limit = let spare = 0 in 21\n")]);
    let warning = folder.diagnostics("lib/hand.ml").remove(0);
    assert_eq!(
        [&warning["severity"], &warning["compiler_warning"], &warning["stops_build"]],
        [&json!("warning"), &json!(26), &json!(true)]
    );
    assert!(folder.run("check lib").out.ends_with("0 errors, 1 warning (1 stops the build)\n"));
    let statuses = || {
        ["error", "build", "warning"]
            .map(|it| folder.run(&format!("check --fail-on {it} lib")).status)
    };
    assert_eq!(statuses(), [0, 1, 1].map(Some));
    folder.write("lib/dune", "(library (name deck) (flags (:standard -warn-error -a)))");
    assert_eq!(statuses(), [0, 0, 1].map(Some));
}

#[test]
fn a_dune_file_is_checked_if_it_is_named_or_in_a_folder_that_is() {
    let folder = Folder::deck(&[("bin/dune", "(executable (name mian) (libraries deck))")]);
    assert_eq!(folder.run("check --fail-on build lib bin/main.ml lib/dune").status, Some(0));
    assert_eq!(folder.run("check .").status, Some(0), "it is a warning");
    assert_eq!(folder.diagnostics("bin").len(), 1);
    let run = folder.run("check --fail-on build bin/dune");
    assert_eq!(run.status, Some(1));
    expect![[r#"
        warning[invalid-project]: there is no module `Mian` in this folder
         --> bin/dune:1:19
          |
        1 | (executable (name mian) (libraries deck))
          |                   ^^^^
          |
          = hint: did you mean `main`?
          = build: this stops the build
        help: Change to `main`
          |
        1 - (executable (name mian) (libraries deck))
        1 + (executable (name main) (libraries deck))
          |

        Checked 1 file: 0 errors, 1 warning (1 stops the build)
    "#]]
    .assert_eq(&run.out);
}
