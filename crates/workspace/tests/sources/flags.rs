//! The flags that dune passes. The expected words are those of `dune printenv` and `dune rules`.

use surmise_ide::Sources;

use crate::Folder;

const BEFORE_3_3: &str = "-w @1..3@5..28@30..39@43@46..47@49..57@61..62-40 \
    -strict-sequence -strict-formats -short-paths -keep-locs";

/// The flags of the one file named `a.ml`, with a `?` if there are unknown ones.
fn flags(description: &str) -> String {
    let folder = Folder::with(description);
    let file = description.split_whitespace().find(|it| it.ends_with("a.ml")).unwrap();
    let package = folder.sources_for(file).package_of(&folder.path(file));
    let unknown = if package.has_unknown_flags { " ?" } else { "" };
    package.flags.join(" ").replace(BEFORE_3_3, "OLD") + unknown
}

#[test]
fn standard_flags_follow_the_version_and_the_profile() {
    let of = |version: &str, profile: &str| {
        flags(&format!(
            "a.ml\ndune: (library (name l))\ndune-project: (lang dune {version})
             dune-workspace: (lang dune 3.0)|(profile {profile})"
        ))
    };
    assert_eq!(of("3.2", "dev"), "OLD -g");
    assert!(of("3.3", "dev").contains("@30..39@43@46..47@49..57@61..62@67@69-40 -strict-seq"));
    assert!(of("3.13", "dev").contains("@5..28@31..39"));
    assert_eq!(of("3.21", "dev"), "-short-paths -keep-locs -warn-error +a -g");
    assert_eq!(of("3.20", "release"), "-w -40 -g");
    assert_eq!(of("3.21", "release"), "-g");
}

#[test]
fn flags_pass_from_the_workspace_down_to_the_stanza() {
    for (files, expected) in [
        (
            r"a.ml|dune: (library (name l) (flags :standard -w -32) (ocamlc_flags -a))",
            "OLD -w -32 -a",
        ),
        (
            "x/a.ml|dune: (env (dev (flags -a) (ocamlc_flags -b)))\
             |x/dune: (env (_ (flags :standard -c))) (library (name l) (flags :standard -d))",
            "-a -c -d -b",
        ),
        (
            "x/a.ml|dune: (env (_ (flags -a)))|x/dune: (library (name l))\
             |x/dune-project: (lang dune 2.0)|dune-workspace: (env (_ (flags :standard -b)))",
            "OLD -b -g",
        ),
        (
            "a.ml|dune: (env (p (flags :standard -c))) (library (name l))\
             |dune-workspace: (env (_ (flags -a))) \
              (context (default (profile p) (env (p (flags :standard -b)))))",
            "-a -b -c -g",
        ),
        (
            "v/w/a.ml|dune: (vendored_dirs v)|v/w/dune: (library (name l) (flags -w +a))",
            "-w +a -w -a -alert -all -g",
        ),
        (
            "a.ml|dune: (library (name l) (flags (:include f) %{read-lines:g}))|f: (-a -b)|g: -c",
            "-a -b -c -g",
        ),
        ("a.ml|dune: (library (name l) (flags -a (:include made) -w %{env:W=+a}))", "-a -g ?"),
        ("a.ml|dune: (library (name l) (flags -I %{ocaml_where} -%{profile}))", "-dev -g"),
        (
            "a.ml|dune: (library (name l) (flags) (enabled_if (= %{profile} release)))",
            "-g -warn-error -a -alert --all",
        ),
    ] {
        let description = format!("dune-project: (lang dune 2.9)\n{}", files.replace('|', "\n"));
        assert_eq!(flags(&description), expected, "{files}");
    }
}

#[test]
fn programs_are_sealed_from_version_3() {
    for (project, stanza, expected) in [
        ("(lang dune 3.0)", "(executables (names a b))", "A B"),
        ("(lang dune 3.0)", "(test (name a))", "A"),
        ("(lang dune 3.0)", "(executable (name a) (public_name b))", "A"),
        ("(lang dune 3.0)", "(library (name a))", ""),
        ("(lang dune 3.0)", "(library (name a) (empty_module_interface_if_absent))", "A B"),
        ("(lang dune 3.0)|(executables_implicit_empty_intf false)", "(test (name a))", ""),
        ("(lang dune 2.9)", "(test (name a))", ""),
        ("(lang dune 2.9)|(executables_implicit_empty_intf true)", "(test (name a))", "A"),
    ] {
        let folder = Folder::with(&format!("a.ml b.ml\ndune-project: {project}\ndune: {stanza}"));
        let package = folder.sources_for("a.ml").package_of(&folder.path("a.ml"));
        assert_eq!(package.sealed_units.join(" "), expected, "{project} {stanza}");
    }
}
