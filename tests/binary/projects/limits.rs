//! Descriptions of projects and libraries that are past a limit, and disks that are out of the ordinary.

use std::path::Path;

use serde_json::Value;
use surmise_tests::generated::{each, nest};

use crate::{folder_with, run_in};

/// The diagnostics of `a.ml`, which must keep the error of its own that it ends with.
fn messages(folder: &Path) -> String {
    let check = ["check", "--format", "json", "--set", "ocaml.libraries=site", "a.ml"];
    let run = run_in(folder, &check);
    assert_eq!((run.status, run.err.as_str()), (Some(1), ""));
    let diagnostics: Value = run.json_lines()[0]["diagnostics"].take();
    assert_eq!(diagnostics.as_array().unwrap().last().unwrap()["code"], "type-mismatch");
    crate::field(diagnostics.as_array().unwrap(), "/message").to_string()
}

/// It uses no name, since a file that cannot be read could define any.
const OWN_ERROR: &str = "let own = if 1 then 2 else 3\n";

#[test]
fn a_dune_file_past_a_limit_is_named_with_it() {
    for (dune, limit) in [
        (" ".repeat(5 << 20), "larger than 4 MiB"),
        (nest(200, "(subdir a ", "", ")"), "nested over 100 deep"),
        ("(rule)\n".repeat(30_000), "line 20001: there are over 20000 stanzas"),
        (format!("(dirs {})", "*a*b ".repeat(2_000)), "over 1000 patterns"),
        (format!("(subdir {} (rule))", "a/".repeat(3_000)), "over 4096 bytes"),
        ("(include dune)".to_owned(), "included twice"),
        (
            format!("(executable (name a) (libraries {}))", each(2_000, |i| format!("l{i} "))),
            "over 1000 libraries",
        ),
    ] {
        let folder = folder_with(&[("dune", dune.as_str()), ("a.ml", OWN_ERROR)]);
        let messages = messages(folder.path());
        assert!(messages.contains(limit), "{limit}: {messages}");
    }
}

#[test]
fn flags_and_patterns_that_would_grow_without_end_do_no_harm() {
    let doubling = "(env (_ (flags :standard :standard -w)))";
    let top = format!(
        "{doubling} (dirs :standard {}) (executable (name a) (libraries x))",
        nest(50_000, "{", "a", "}")
    );
    let mut files: Vec<_> = (1..60).map(|depth| ("d/".repeat(depth) + "dune", doubling)).collect();
    files.extend([("dune".to_owned(), top.as_str()), ("a.ml".to_owned(), OWN_ERROR)]);
    let files: Vec<_> = files.iter().map(|(name, text)| (name.as_str(), text)).collect();
    messages(folder_with(&files).path());
}

#[test]
fn a_library_past_a_limit_is_named_with_it() {
    let many = |one: fn(usize) -> String| each(3_000, one);
    for (name, text, limit) in [
        ("META", many(|i| format!("package \"p{i}\" ()\n")), "over 2000 libraries"),
        ("META", nest(30, "package \"p\" (", "", ")"), "nested too deeply"),
        ("dune-package", many(|i| format!("(library (name big.p{i}))\n")), "over 2000 libraries"),
    ] {
        let folder = folder_with(&[
            ("dune", "(executable (name a) (libraries big))"),
            ("a.ml", &format!("let used = Big.value\n{OWN_ERROR}")),
            (&format!("site/big/{name}"), &text),
        ]);
        let messages = messages(folder.path());
        assert!(messages.contains(limit), "{limit}: {messages}");
    }
}

#[test]
fn an_interface_past_a_limit_is_named_and_draws_no_false_error() {
    let deep = format!("val value : {}", nest(2_000, "(", "int", ")"));
    for interface in [" ".repeat(17 << 20) + "val value : int", deep] {
        let folder = folder_with(&[
            ("dune", "(executable (name a) (libraries big))"),
            ("a.ml", "let used = Big.value + 1"),
            ("site/big/META", ""),
            ("site/big/big.mli", &interface),
        ]);
        let run = run_in(folder.path(), &["check", "--set", "ocaml.libraries=site", "a.ml"]);
        assert_eq!(run.status, Some(0), "{}", run.out);
        assert!(run.out.contains("`big.mli`: ") && run.out.contains("the limit of"), "{}", run.out);
    }
}

#[cfg(unix)]
#[test]
fn a_script_that_uses_itself_a_pipe_a_device_or_a_loop_of_links_gets_an_answer() {
    for (used, cause) in [
        ("a.ml", "a.ml"),
        ("pipe.ml", "not a regular file"),
        ("/dev/zero", "not a regular file"),
        ("loop.ml", "symbolic links"),
        ("gone.ml", "no such file"),
    ] {
        let folder = folder_with(&[("a.ml", format!("#use \"{used}\";;\n{OWN_ERROR}"))]);
        let pipe = folder.path().join("pipe.ml");
        assert!(std::process::Command::new("mkfifo").arg(pipe).status().unwrap().success());
        std::os::unix::fs::symlink("loop.ml", folder.path().join("loop.ml")).unwrap();
        let messages = messages(folder.path());
        assert!(messages.contains(cause), "{used}: {messages}");
    }
}

#[cfg(unix)]
#[test]
fn a_walk_names_a_file_that_has_vanished_and_passes_over_pipes_and_loops() {
    let folder = folder_with(&[("d/a.ml", OWN_ERROR)]);
    for (link, target) in [("d/gone.ml", "nowhere.ml"), ("d/up", "..")] {
        std::os::unix::fs::symlink(target, folder.path().join(link)).unwrap();
    }
    let pipe = folder.path().join("d/pipe.ml");
    assert!(std::process::Command::new("mkfifo").arg(pipe).status().unwrap().success());
    let run = run_in(folder.path(), &["check", "."]);
    assert!(run.out.ends_with("Checked 1 file: 1 error\n"), "{}", run.out);
    assert_eq!(run.err, "surmise: ./d/gone.ml: cannot be read: no such file or directory\n");
}

#[cfg(unix)]
#[test]
fn a_walk_names_a_folder_that_it_may_not_read() {
    use std::os::unix::fs::PermissionsExt;
    let folder = folder_with(&[("d/a.ml", OWN_ERROR), ("d/locked/b.ml", OWN_ERROR)]);
    let locked = folder.path().join("d/locked");
    let allow = |mode| std::fs::set_permissions(&locked, PermissionsExt::from_mode(mode)).unwrap();
    allow(0);
    let is_superuser = locked.read_dir().is_ok();
    let run = run_in(folder.path(), &["check", "d"]);
    allow(0o700);
    let refusal = "surmise: d/locked: cannot be read: permission denied\n";
    let expected = if is_superuser { (Some(1), "") } else { (Some(2), refusal) };
    assert_eq!((run.status, run.err.as_str()), expected);
    assert!(run.out.contains("d/a.ml"), "{}", run.out);
}
