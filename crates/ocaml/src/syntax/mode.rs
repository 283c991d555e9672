//! What the lexer remembers from one token to the next, packed into its one number.

use std::path::Path;

use surmise_base::{Db, File};
use surmise_syntax::{Grammar, Lexer};

use super::Kind;

/// Some neighbouring bits of the mode.
#[derive(Clone, Copy)]
struct Field {
    shift: u32,
    width: u32,
}

const RECENT: Field = Field { shift: 0, width: 3 };
const DIALECT: Field = Field { shift: 3, width: 2 };
const SECTION: Field = Field { shift: 5, width: 2 };
const REGION: Field = Field { shift: 7, width: 3 };
const OPEN_BRACES: Field = Field { shift: 10, width: 20 };

impl Field {
    #[inline]
    const fn largest(self) -> u32 {
        (1 << self.width) - 1
    }

    #[inline]
    fn of(self, mode: u32) -> u32 {
        mode >> self.shift & self.largest()
    }

    #[inline]
    fn set(self, lexer: &mut Lexer<'_>, value: u32) {
        let others = lexer.mode & !(self.largest() << self.shift);
        lexer.mode = others | value.min(self.largest()) << self.shift;
    }
}

/// The kinds of file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Dialect {
    Implementation,
    Interface,
    /// A lexer for `ocamllex`.
    Lexer,
    /// A grammar for `ocamlyacc` or Menhir.
    Grammar,
}

impl Dialect {
    pub(crate) fn of_path(path: &Path) -> Dialect {
        let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
        match extension.to_str() {
            Some("mli") => Dialect::Interface,
            Some("mll") => Dialect::Lexer,
            Some("mly") => Dialect::Grammar,
            _ => Dialect::Implementation,
        }
    }

    /// The dialect of a file, unless it is a text with no path.
    pub(crate) fn of_file(db: &dyn Db, file: File) -> Option<Dialect> {
        file.path(db).as_deref().map(Dialect::of_path)
    }

    /// The dialect in which a repair of an item of this kind is tried.
    pub(crate) fn of_item(kind: Kind) -> Dialect {
        match kind {
            Kind::LexerRules => Dialect::Lexer,
            Kind::GrammarFile => Dialect::Grammar,
            _ => Dialect::Implementation,
        }
    }

    /// Whether the module of such a file is what it defines, unless an `.mli` says less. The
    /// interface of a grammar is generated.
    pub(crate) fn exports_its_definitions(self) -> bool {
        matches!(self, Dialect::Implementation | Dialect::Lexer)
    }

    /// The grammar that parses files of this kind.
    pub(crate) const fn grammar(self) -> Grammar {
        Grammar::of::<Kind>().starting_in((self as u32) << DIALECT.shift)
    }

    /// The dialect in a mode.
    #[inline]
    pub(super) fn of(mode: u32) -> Dialect {
        match DIALECT.of(mode) {
            0 => Dialect::Implementation,
            1 => Dialect::Interface,
            2 => Dialect::Lexer,
            _ => Dialect::Grammar,
        }
    }
}

/// What came last, which decides where an attribute may stand.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Recent {
    /// The start of the file, or `;;`.
    Nothing,
    Code,
    /// A token such as `=`, which more code must follow.
    UnfinishedCode,
    /// `[@@name]`, which ends a definition.
    ItemAttribute,
    /// `[@@@name]`, which stands between definitions.
    FloatingAttribute,
}

impl Recent {
    #[inline]
    pub(super) fn of(lexer: &Lexer<'_>) -> Recent {
        match RECENT.of(lexer.mode) {
            0 => Recent::Nothing,
            1 => Recent::Code,
            2 => Recent::UnfinishedCode,
            3 => Recent::ItemAttribute,
            _ => Recent::FloatingAttribute,
        }
    }

    #[inline]
    pub(super) fn store(self, lexer: &mut Lexer<'_>) {
        RECENT.set(lexer, self as u32);
    }
}

/// How far a lexer's or a grammar's own syntax has come.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Section {
    /// The start of a lexer, or the declarations of a grammar.
    Start,
    Rules,
    /// Just after one of a lexer's actions, where a `{` opens the trailer.
    AfterAction,
}

impl Section {
    pub(super) fn of(mode: u32) -> Section {
        match SECTION.of(mode) {
            0 => Section::Start,
            1 => Section::Rules,
            _ => Section::AfterAction,
        }
    }

    pub(super) fn enter(self, lexer: &mut Lexer<'_>) {
        SECTION.set(lexer, self as u32);
    }
}

/// Which language a part of a lexer or a grammar is in. All but the first are OCaml.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Region {
    /// The generator's own syntax.
    Host,
    /// Between the `<` and `>` of a grammar.
    Angled,
    /// A header, or a lexer's trailer.
    Definitions,
    Action,
    /// An action that has no `}`, and so ends where its layout says.
    UnclosedAction,
    /// All that follows a grammar's second `%%`.
    Trailer,
}

impl Region {
    pub(super) fn of(mode: u32) -> Region {
        match REGION.of(mode) {
            0 => Region::Host,
            1 => Region::Angled,
            2 => Region::Definitions,
            3 => Region::Action,
            4 => Region::UnclosedAction,
            _ => Region::Trailer,
        }
    }

    pub(super) fn enter(self, lexer: &mut Lexer<'_>) {
        REGION.set(lexer, self as u32);
        set_open_braces(lexer, 0);
        Recent::Nothing.store(lexer);
    }
}

/// How many braces are open within the current [`Region`].
pub(super) fn open_braces(lexer: &Lexer<'_>) -> u32 {
    OPEN_BRACES.of(lexer.mode)
}

pub(super) fn set_open_braces(lexer: &mut Lexer<'_>, count: u32) {
    OPEN_BRACES.set(lexer, count);
}
