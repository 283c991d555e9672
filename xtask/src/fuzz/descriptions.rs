//! Mutating `dune`, `META` and `dune-package` files.

use std::ops::Range;
use std::path::Path;

use fastrand::Rng;

const PIECES: &[&str] = &[
    "(",
    ")",
    "\"",
    "\\",
    ";",
    "#",
    ",",
    "=",
    "+=",
    "-",
    "\n",
    "\r",
    "\0",
    "é",
    "\u{feff}",
    "\"\\|",
    "*",
    "{",
    "[",
    ".",
    "lib",
    "dune",
    "%{x}",
    ":standard",
    "-open",
    "-rectypes",
    "-pp",
    "Stdlib.",
    "false",
    "(include dune)",
    "(include lib/dune)",
    "(include_subdirs qualified)",
    "(include_subdirs unqualified)",
    "(subdir lib (library (name lib)))",
    "(subdir . (executable (name main)))",
    "(dirs :standard \\ l*)",
    "(data_only_dirs *)",
    "(copy_files lib/*.{ml,mli})",
    "(copy_files# (files ../lib/*))",
    "(ocamllex a)",
    "(menhir (modules a b) (merge_into c))",
    "(rule (targets a.ml) (action (copy b.ml c.ml)))",
    "(env (_ (flags (:standard -open A))))",
    "(wrapped (transition \"x\"))",
    "(wrapped false)",
    "(modules :standard \\ main)",
    "(libraries (re_export lib) (select a.ml from (-> b.ml)))",
    "(preprocess (pps p))",
    "(root_module Root)",
    "(implements lib)",
    "(public_name a.b)",
    "(deprecated_library_name (old_public_name a) (new_public_name lib))",
    "package \"a\" (",
    "directory = \"^\"",
    "directory = \"\"",
    "requires = \"deck deck.extra\"",
    "archive(byte) = \"deck.cma\"",
];

pub(super) fn is_description(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    name.starts_with("dune") || name.starts_with("META")
}

pub(super) fn mutated(random: &mut Rng, text: &str, donor: &str) -> String {
    let old = part(random, text);
    let new = match random.u8(..5) {
        0 => "",
        1 => &text[part(random, text)],
        2 => &donor[part(random, donor)],
        _ => random.choice(PIECES).copied().unwrap_or_default(),
    };
    let kept_from = if random.bool() { old.start } else { old.end };
    format!("{} {new} {}", &text[..old.start], &text[kept_from..])
}

/// A word, a string, a bracket, or a list with its brackets.
fn part(random: &mut Rng, text: &str) -> Range<usize> {
    let ends_word = |it: char| it.is_whitespace() || "()".contains(it);
    let at = text.floor_char_boundary(random.usize(..=text.len()));
    let start = text[..at].trim_end_matches(|it| !ends_word(it)).len();
    let Some(opener) = text[..start].rfind('(').filter(|_| random.bool()) else {
        return start..text[at..].find(ends_word).map_or(text.len(), |it| at + it);
    };
    let mut depth = 0;
    let closer = text[opener..].find(|it| {
        depth += i32::from(it == '(') - i32::from(it == ')');
        depth == 0
    });
    opener..closer.map_or(opener, |it| opener + it) + 1
}
