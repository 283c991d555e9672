//! The kinds of edit that people make, each in the middle of a generated program.

use std::ops::Range;

#[derive(Clone)]
pub(super) struct Edit {
    /// The bytes that it replaces.
    pub(super) site: Range<usize>,
    pub(super) text: &'static str,
    /// Whether the program then has an error.
    pub(super) is_faulty: bool,
}

impl Edit {
    pub(super) fn faulty(site: Range<usize>, text: &'static str) -> Edit {
        Edit { site, text, is_faulty: true }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Kind {
    Mistake,
    Name,
    Definition,
    String,
    Comment,
    InModule,
}

impl Kind {
    pub(super) const ALL: [Kind; 6] =
        [Kind::Mistake, Kind::Name, Kind::Definition, Kind::String, Kind::Comment, Kind::InModule];

    pub(super) fn title(self) -> &'static str {
        match self {
            Kind::Mistake => "An error in a body",
            Kind::Name => "Typing in a name",
            Kind::Definition => "Adding a definition",
            Kind::String => "Opening a string",
            Kind::Comment => "Opening a comment",
            Kind::InModule => "An error in a module",
        }
    }
}

/// What goes before and after the OCaml program, to time an error inside each kind of module.
pub(super) const ENCLOSURES: [(&str, &str); 3] = [
    ("module M = struct\n", "end\n"),
    ("module F (X : sig end) = struct\n", "end\n"),
    ("module M : sig val step1 : int -> int -> int end = struct\n", "end\n"),
];

struct Spelling {
    language: &'static str,
    /// How each definition of the program starts, up to the number in its name.
    header: &'static str,
    definition: &'static str,
    /// What opens a comment that can have several lines.
    comment: Option<&'static str>,
}

const SPELLINGS: [Spelling; 6] = [
    Spelling {
        language: "gazprea",
        header: "function f",
        definition: "function added(integer n) returns integer = n + 1;\n",
        comment: Some("/*"),
    },
    Spelling {
        language: "hulk",
        header: "function f",
        definition: "function added(n) => n + 1;\n",
        comment: None,
    },
    Spelling {
        language: "ocaml",
        header: "let step",
        definition: "let added n = n + 1\n",
        comment: Some("(*"),
    },
    Spelling {
        language: "shol",
        header: "*stage",
        definition: "*added\n. $n # $n + 1\n\n",
        comment: Some("/*"),
    },
    Spelling {
        language: "waxt",
        header: "(func step",
        definition: "(func added (n) (i32.add n 1))\n",
        comment: Some("(;"),
    },
    Spelling {
        language: "python",
        header: "def f",
        definition: "def added(n):\n    return n + 1\n\n",
        comment: Some("\"\"\""),
    },
];

/// Those that the language has, at the definition that holds the mistake.
pub(super) fn near(mistake: &Edit, language: &str, text: &str) -> Vec<(Kind, Edit)> {
    let spelling = SPELLINGS.iter().find(|it| it.language == language).expect("it has a spelling");
    let start = text[..mistake.site.start].rfind(spelling.header).expect("a definition holds it");
    let after_header = &text[start + spelling.header.len()..];
    let name_end = text.len() - after_header.trim_start_matches(char::is_numeric).len();
    let typed = |offset: usize, text| Edit::faulty(offset..offset, text);
    let mut edits = vec![
        (Kind::Mistake, mistake.clone()),
        (Kind::Name, typed(name_end, "x")),
        (Kind::Definition, Edit { is_faulty: false, ..typed(start, spelling.definition) }),
        (Kind::String, typed(mistake.site.end, "\"")),
    ];
    edits.extend(spelling.comment.map(|opener| (Kind::Comment, typed(start, opener))));
    edits
}
