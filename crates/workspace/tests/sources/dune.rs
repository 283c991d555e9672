//! Roots, stanzas and broken `dune` files.

use expect_test::expect;
use surmise_ide::Sources;
use surmise_workspace::Roots;

use crate::Folder;

#[test]
fn the_root_is_the_outermost_mark() {
    for (files, file, root) in [
        ("p/dune-project p/q/dune-project p/q/lib/dune", "p/q/lib/a.ml", "p"),
        ("p/dune-project p/q/dune-workspace p/q/lib/dune", "p/q/lib/a.ml", "p/q"),
        ("p/dune-project p/notes/a.ml", "p/notes/a.ml", "p"),
        ("p/dune-project p/_build/default/x/dune", "p/_build/default/x/a.ml", "p/_build/default/x"),
        ("p/dune p/x/dune", "p/x/a.ml", "p"),
        ("p/lib/dune p/bin/dune", "p/bin/a.ml", "p"),
        ("class/ada/dune class/bob/dune", "class/ada/a.ml", "class/ada"),
    ] {
        let folder = Folder::with(files);
        assert_eq!(folder.shown(&Roots::default().of(&folder.path(file))), root, "{files}");
    }
}

#[test]
fn a_plain_folder_is_a_package_of_its_files() {
    let folder = Folder::with(
        "w/a.ml w/a.mli w/lexer.mll w/parser.mly w/parser.ml w/given.cmi w/.#a.ml w/b.txt w/x/c.ml",
    );
    expect![[r#"
        Folder w
          A(w/a.mli w/a.ml)
          Given()
          Lexer(w/lexer.mll)
          Parser(w/parser.ml)
    "#]]
    .assert_eq(&folder.package_of("w/a.ml"));
    let files = folder.sources_for("w/a.ml").files().paths;
    assert!(
        files.contains(&folder.path("w/lexer.mll")) && !files.contains(&folder.path("w/x/c.ml"))
    );
}

#[test]
fn stanzas_share_out_a_folder() {
    let folder = Folder::with(
        r"dune-project a.ml a.mli b.ml main.ml check.ml stray.ml impl.unix.ml
          dune: (env (release (flags -open No)) (_ (flags (:standard -open Base))))|(include more.inc)
          more.inc: (library (public_name cards) (modules (:standard \ main Check stray)) (flags :standard -w +a -open Base.Poly) (preprocess (pps ppx_jane)) (libraries (re_export base) (select impl.ml from (unix -> impl.unix.ml)) str))|(executables (names main) (modules main) (flags) (libraries cards))|(test (name check) (modules check) (preprocess (per_module ((action (run cppo)) check))))",
    );
    let packages = ["a.mli", "main.ml", "check.ml", "stray.ml"].map(|it| folder.package_of(it));
    assert!(packages[3].starts_with("Folder"));
    expect![[r#"
        Declared cards as Cards +base +unix +str open Base open Base.Poly Tree
          A(a.mli a.ml)
          B(b.ml)
          Impl(impl.unix.ml)
        Declared main +cards in ./
          Main(main.ml)
        Declared check open Base Text
          Check(check.ml)
    "#]]
    .assert_eq(&packages[..3].concat());
}

#[test]
fn generated_and_copied_modules_exist() {
    let folder = Folder::with(
        r"dune-project p/a.ml p/lexer.mll p/parser.mly p/old.mly p/x.mly p/y.mly p/version.mli q/b.ml q/c.mli q/d.mll
          p/dune: (library (name p) (wrapped false))|(ocamllex lexer)|(menhir (modules parser))|(ocamlyacc old)|(menhir (modules x y) (merge_into both))|(rule (targets table.ml log.txt) (action (run gen)))|(rule (with-stdout-to version.ml (echo 1)))|(copy_files# ../q/*.{ml,mli})",
    );
    expect![[r#"
        Declared p
          A(p/a.ml)
          B(q/b.ml)
          Both(p/y.mly)
          C(q/c.mli)
          Lexer(p/lexer.mll)
          Old(p/old.mly)
          Parser(p/parser.mly)
          Table()
          Version(p/version.mli)
    "#]]
    .assert_eq(&folder.package_of("p/a.ml"));
}

#[test]
fn subfolders_join_a_group() {
    let folder = Folder::with(
        r"dune-project u/a.ml u/x/b.ml u/x/y/c.ml u/_old/d.ml u/data/e.ml u/own/f.ml q/a.ml q/b.ml q/x/b.ml q/x/y/c.ml
          u/dune: (include_subdirs unqualified) (library (name u)) (data_only_dirs da*)|(subdir own (include_subdirs no) (executable (name f)))
          q/dune: (include_subdirs qualified) (library (name q) (libraries u))",
    );
    let packages =
        ["u/x/y/c.ml", "u/own/f.ml", "q/a.ml", "q/x/b.ml"].map(|it| folder.package_of(it));
    expect![[r#"
        Declared u as U
          A(u/a.ml)
          B(u/x/b.ml)
          C(u/x/y/c.ml)
        Declared f
          F(u/own/f.ml)
        Declared q as Q +u in ./
          A(q/a.ml)
          B(q/b.ml)
          Declared q as X
            B(q/x/b.ml)
            Declared q as Y
              C(q/x/y/c.ml)
        Declared q as Q +u in ./
          A(q/a.ml)
          B(q/x/b.ml)
          Declared q as X
            B(q/x/b.ml)
            Declared q as Y
              C(q/x/y/c.ml)
          Declared q as Y
            C(q/x/y/c.ml)
    "#]]
    .assert_eq(&packages.concat());
}

#[test]
fn libraries_of_the_project_come_first_and_private_names_keep_to_their_project() {
    let folder = Folder::with(
        r#"dune-project bin/dune ada/dune-project bob/dune-project ada/lib/a.ml bob/lib/b.ml
           ada/lib/dune bob/lib/dune: (library (name work))
           ada/bin/dune bob/bin/dune: (executable (name main) (libraries work json))
           ada/bin/main.ml bob/bin/main.ml
           vendor/dune-project vendor/mine.ml
           vendor/dune: (library (name my_json) (public_name json))
           _build/default/dune: (library (name built))
           site/json/META: requires = """#,
    );
    let mut sources = folder.sources_for("bob/bin/main.ml");
    let package = sources.package_of(&folder.path("bob/bin/main.ml"));
    let libraries =
        package.libraries.iter().map(|it| folder.describe(&sources.library(it).unwrap()));
    expect![[r#"
        Declared work as Work
          B(bob/lib/b.ml)
        Declared my_json as My_json
          Mine(vendor/mine.ml)
    "#]]
    .assert_eq(&libraries.collect::<String>());
    let missing = sources.library("built").unwrap_err();
    assert!(missing.starts_with("the library `built` was not found in this project"), "{missing}");
}

#[test]
fn a_broken_file_has_one_problem_and_keeps_the_siblings() {
    let mut problems = String::new();
    for text in [
        "(library|(name l)| (modules a",
        "(library (name l)| (libraries a)))",
        "(library (name l))| (libraries a)",
        "(library (name l)| (librarys a))",
        "(libary (name l))",
        "(library)",
        "library",
        "(include dune)",
        "(include gone.inc)",
        "(* -*- tuareg -*- *)|let () = ()",
        "\0\0\0\0\0\0\0\0\0",
    ] {
        let folder = Folder::with(&format!("dune-project l/a.ml l/b.ml\nl/dune: {text}"));
        let package = folder.sources_for("l/a.ml").package_of(&folder.path("l/a.ml"));
        assert_eq!((package.units.len(), package.problems.len()), (2, 1), "{text}");
        problems += &format!("{}\n", package.problems[0]);
    }
    expect![[r#"
        l/dune, line 1: this `(` is never closed
        l/dune, line 2: this `)` closes nothing
        l/dune, line 2: `libraries` is outside its stanza; check the brackets
        l/dune, line 2: `librarys` is no field of `library`; did you mean `libraries`?
        l/dune, line 1: `libary` is no stanza; did you mean `library`?
        l/dune, line 1: this library has no `name`
        l/dune, line 1: a stanza is a list that starts with a name, like `(library ...)`
        l/dune, line 1: `l/dune` is included twice
        l/gone.inc: cannot be read: no such file or directory
        l/dune, line 1: this file is an OCaml program, which is not run
        l/dune: this is a binary file, not source code
    "#]]
    .assert_eq(&problems);
}

#[test]
fn a_missing_library_mentions_the_file_that_may_declare_it() {
    let folder = Folder::with("dune-project bin/dune\nlib/dune: (library");
    let missing = folder.sources_for("bin/a.ml").library("cards").unwrap_err();
    assert!(missing.ends_with("(lib/dune, line 1: this `(` is never closed)"), "{missing}");
}

#[cfg(unix)]
#[test]
fn loops_of_links_and_pipes_get_an_answer() {
    let folder = Folder::with(
        r"p/dune-project p/a.ml p/x/b.ml outside/c.ml
          p/dune: (include_subdirs unqualified) (library (name p))",
    );
    for (link, target) in
        [("p/x/up", "p"), ("p/out", "outside"), ("outside/all", "."), ("p/o", "p/o")]
    {
        std::os::unix::fs::symlink(folder.path(target), folder.path(link)).unwrap();
    }
    let pipes = ["p/pipe.ml", "p/x/dune"].map(|it| folder.path(it));
    assert!(std::process::Command::new("mkfifo").args(&pipes).status().unwrap().success());
    expect![[r#"
        Declared p as P
          A(p/a.ml)
          B(p/x/b.ml)
          C(p/out/c.ml)
          Pipe(p/pipe.ml)
          ! x/dune: cannot be read: it is not a regular file
    "#]]
    .assert_eq(&folder.package_of("p/a.ml"));
    assert!(folder.sources_for("p/a.ml").read(&pipes[0]).unwrap_err().contains("regular file"));
}

#[test]
fn a_walk_ends_at_its_limit_and_says_so() {
    let folder = Folder::with("dune-project dune");
    (0..5_001).for_each(|it| std::fs::create_dir(folder.path(&it.to_string())).unwrap());
    let gap = folder.sources_for("a.ml").files().gap.unwrap();
    assert!(gap.ends_with("has more than 5000 folders"), "{gap}");
}
