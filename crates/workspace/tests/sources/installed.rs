//! Libraries in the forms that dune and findlib install them.

use expect_test::expect;
use surmise_ide::{PackageKind, Sources};

use crate::Folder;

fn libraries(folder: &Folder, names: &[&str]) -> String {
    let mut sources = folder.sources_for("a.ml");
    names.iter().map(|name| folder.describe(&sources.library(name).unwrap())).collect()
}

#[test]
fn wrappers_and_units_are_told_from_the_files() {
    let folder = Folder::with(
        r#"site/deck/META: requires = "unix" package "bare" (directory = "b" requires = "deck") package "flat" (directory = "f")
           site/deck/deck.cmi site/deck/deck__.cmi site/deck/deck__Card.cmi site/deck/deck__Secret.cmi
           site/deck/deck.ml site/deck/deck__.ml site/deck/card.ml site/deck/card.mli
           site/deck/b/bare.cmi site/deck/b/bare.ml site/deck/b/bare__Suit.cmi site/deck/b/suit.ml
           site/deck/f/qHand.cmi site/deck/f/QHand.mli site/deck/f/only.cmi site/deck/f/private.ml"#,
    );
    expect![[r#"
        Installed deck as Deck +unix
          Card(site/deck/card.mli)
          Deck(site/deck/deck.ml)
          Secret()
        Installed deck.bare as Bare +deck
          Suit(site/deck/b/suit.ml)
        Installed deck.flat
          Only()
          QHand(site/deck/f/QHand.mli)
    "#]]
    .assert_eq(&libraries(&folder, &["deck", "deck.bare", "deck.flat"]));

    let mut sources = folder.sources_for("a.ml");
    assert_eq!(sources.library_providing("Deck").unwrap().name, "deck");
    assert!(sources.library_providing("Only").is_none(), "it is not named like its library");
    let visited = "site/deck/card.ml";
    assert_eq!(
        folder.sources_for(visited).package_of(&folder.path(visited)).kind,
        PackageKind::Installed
    );
}

#[test]
fn libraries_that_share_a_folder_or_have_no_meta() {
    let folder = Folder::with(
        r#"site/pp/META: archive(byte) = "pp.cma" package "tty" (archive(byte) = "pp_tty.cma")
           site/pp/pp.cmi site/pp/pp.mli site/pp/pp_tty.cmi site/pp/pp_tty.mli
           site/new/dune-package: (lang dune 3.0) (library (name new.core) (requires pp (re_export str)))
           site/new/core/fresh.cmi site/new/core/fresh.mli"#,
    );
    expect![[r#"
        Installed pp
          Pp(site/pp/pp.mli)
        Installed pp.tty
          Pp_tty(site/pp/pp_tty.mli)
        Installed new.core +pp +str
          Fresh(site/new/core/fresh.mli)
        Installed threads.posix
    "#]]
    .assert_eq(&libraries(&folder, &["pp", "pp.tty", "new.core", "threads.posix"]));
}

#[test]
fn a_local_switch_is_searched() {
    let folder = Folder::with(
        "p/dune p/_opam/lib/mine/META p/_opam/lib/ocaml/stdlib.mli p/_opam/lib/ocaml/unix/unix.mli",
    );
    let mut sources = folder.sources_for("p/a.ml");
    assert!(sources.library("mine").is_ok());
    let interface = sources.standard_interface("Unix").unwrap();
    assert_eq!(folder.shown(&interface), "p/_opam/lib/ocaml/unix/unix.mli");
}

#[test]
fn a_missing_or_broken_library_is_named_with_the_cause() {
    let folder = Folder::with("site/bad/META: |requires = unix");
    let mut sources = folder.sources_for("a.ml");
    let broken = sources.library("bad").unwrap_err();
    assert!(broken.starts_with("the library `bad` cannot be read: "), "{broken}");
    assert!(broken.ends_with("META, line 2: expected a string"), "{broken}");
    let missing = sources.library("../site/bad").unwrap_err();
    assert!(
        missing.contains(&format!("not found in {}", folder.path("site").display())),
        "{missing}"
    );
}

#[test]
fn sources_are_found_in_subfolders() {
    let folder = Folder::with(
        "site/u/META site/u/dune-package site/u/u.cmi site/u/u__A.cmi site/u/in/deep/a.mli
         site/u/other/b.cmi site/u/other/a.ml
         site/q/META site/q/dune-package site/q/q.cmi site/q/q__Top.cmi site/q/top.ml
         site/q/q__Sub.cmi site/q/q__Sub__A.cmi site/q/sub/sub.ml site/q/sub/a.ml
         site/q/q__Own.cmi site/q/q__Own__.cmi site/q/q__Own__B.cmi site/q/own/own.ml site/q/own/b.ml",
    );
    expect![[r#"
        Installed u as U
          A(site/u/in/deep/a.mli)
        Installed q as Q
          Top(site/q/top.ml)
          Installed q as Own
            B(site/q/own/b.ml)
            Own(site/q/own/own.ml)
          Installed q as Sub
            A(site/q/sub/a.ml)
    "#]]
    .assert_eq(&libraries(&folder, &["u", "q"]));
    expect![[r#"
        Installed q as Q
          A(site/q/sub/a.ml)
          Top(site/q/top.ml)
          Installed q as Own
            B(site/q/own/b.ml)
            Own(site/q/own/own.ml)
          Installed q as Sub
            A(site/q/sub/a.ml)
    "#]]
    .assert_eq(&folder.package_of("site/q/sub/a.ml"));
}

#[test]
fn what_dune_pkg_has_built_is_searched() {
    let built = "p/_build/_private/default/.pkg/mine.1.0-abc/target/lib/mine";
    let folder = Folder::with(&format!("p/dune {built}/META {built}/mine.cmi {built}/mine.mli"));
    assert!(
        folder.sources_for("p/a.ml").library("mine").unwrap().units["Mine"].interface.is_some()
    );
}
