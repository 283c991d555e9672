//! Noticing that the disk has changed, and only that.

use std::sync::Arc;

use surmise_ide::Sources;

use crate::Folder;

#[test]
fn each_kind_of_change_is_noticed_once() {
    let folder = Folder::with("dune-project site/x\ndune: (executable (name a))\na.ml: let x = 1");
    let file = folder.path("a.ml");
    let mut sources = folder.sources_for("a.ml");
    let text = sources.read(&file).unwrap();
    assert!(sources.package_of(&file).libraries.is_empty() && sources.library("late").is_err());

    folder.write("notes.txt", "");
    folder.write("a.ml", "let x = 1");
    assert!(!sources.update() && Arc::ptr_eq(&text, &sources.read(&file).unwrap()));

    // The same size, within the same tick of the clock.
    folder.write("a.ml", "let x = 2");
    assert!(sources.update() && !sources.update());
    assert_eq!(&**sources.read(&file).unwrap(), "let x = 2");

    folder.write("b.ml", "");
    folder.write("dune", "(executable (name a) (libraries late))");
    folder.write("site/late/META", "");
    assert!(sources.update());
    let package = sources.package_of(&file);
    assert!(package.units.len() == 2 && sources.library(&package.libraries[0]).is_ok());

    std::fs::remove_file(folder.path("b.ml")).unwrap();
    assert!(sources.update() && sources.package_of(&file).units.len() == 1);
}

#[test]
fn an_open_file_counts_before_it_is_saved() {
    let folder = Folder::with("a.ml\ndune: (library (name l))");
    let mut sources = folder.sources_for("a.ml");
    assert!(!sources.note_open(&folder.path("a.ml")) && sources.note_open(&folder.path("b.ml")));
    assert_eq!(sources.package_of(&folder.path("b.ml")).name, "l");
    assert!(sources.note_closed(&folder.path("b.ml")));
    assert_eq!(sources.package_of(&folder.path("a.ml")).units.len(), 1);
}
