//! The lexers for the files of `ocamllex`, `ocamlyacc` and Menhir.
//!
//! Such a file holds OCaml between delimiters. The mode says which [`Region`] the next token is in,
//! and OCaml's own lexer reads those of the code.

use surmise_syntax::{Lexer, Nesting};

use super::Kind::{self, *};
use super::lexer::{
    self, code, comment, eat_name, eat_nested, eat_piece, is_operator_character, operator_kind,
    starts_line,
};
use super::mode::{Dialect, Recent, Region, Section, open_braces, set_open_braces};

/// The search for an action's `}` stops inside this many braces. Otherwise a file of `{`s would take
/// quadratic time.
const MAX_SEARCHED_DEPTH: usize = 64;

/// A name that starts with `$`, in a grammar's action.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Dollar<'t> {
    /// `$2`
    Value(usize),
    /// `$startpos`, or `$startpos(x)` with its argument.
    Position(Option<&'t str>),
    /// `$startofs` and the like.
    Offset(Option<&'t str>),
    /// `$loc` or `$sloc`
    Location(Option<&'t str>),
    /// `$syntaxerror`
    Failure,
}

impl<'t> Dollar<'t> {
    /// The one that a text starts with, and its length.
    pub(crate) fn at_start_of(text: &'t str) -> Option<(Dollar<'t>, usize)> {
        let is_in_name = |it: char| it.is_ascii_alphanumeric() || matches!(it, '_' | '\'');
        let rest = text.strip_prefix('$')?;
        let digits = rest.len() - rest.trim_start_matches(|it: char| it.is_ascii_digit()).len();
        if digits > 0 {
            return Some((Dollar::Value(rest[..digits].parse().unwrap_or(usize::MAX)), 1 + digits));
        }
        let after_word = rest.trim_start_matches(is_in_name);
        let inside = after_word.strip_prefix('(').map(|it| it.trim_start_matches(' '));
        let enclosed = inside.and_then(|inside| {
            let after = inside.strip_prefix('$').unwrap_or(inside).trim_start_matches(is_in_name);
            let name = &inside[..inside.len() - after.len()];
            Some((name, after.trim_start_matches(' ').strip_prefix(')')?))
        });
        let argument = enclosed.map(|(name, _)| name);
        let dollar = match &rest[..rest.len() - after_word.len()] {
            "startpos" | "endpos" | "symbolstartpos" => Dollar::Position(argument),
            "startofs" | "endofs" | "symbolstartofs" => Dollar::Offset(argument),
            "loc" | "sloc" => Dollar::Location(argument),
            "syntaxerror" => return Some((Dollar::Failure, text.len() - after_word.len())),
            _ => return None,
        };
        Some((dollar, text.len() - enclosed.map_or(after_word, |(_, after)| after).len()))
    }
}

/// Reads the next token of an `.mll` file.
pub(super) fn lexer_token(lexer: &mut Lexer<'_>) -> Kind {
    match Region::of(lexer.mode) {
        Region::Host => lexer_host_token(lexer),
        Region::Definitions if is_at_first_rule(lexer) => {
            after_unclosed_header(lexer, "}", lexer_host_token)
        }
        _ => braced_token(lexer),
    }
}

/// Reads the next token of an `.mly` file.
pub(super) fn grammar_token(lexer: &mut Lexer<'_>) -> Kind {
    match Region::of(lexer.mode) {
        Region::Host => grammar_host_token(lexer),
        Region::Angled => angled_token(lexer),
        Region::Definitions if lexer.eat_if("%}") => {
            Region::Host.enter(lexer);
            CodeEnd
        }
        Region::Definitions if is_at_declaration(lexer) => {
            after_unclosed_header(lexer, "%}", grammar_host_token)
        }
        Region::Definitions | Region::Trailer => lexer::token(lexer),
        Region::Action | Region::UnclosedAction => braced_token(lexer),
    }
}

/// Whether a line starts here that reads `rule name =`.
fn is_at_first_rule(lexer: &Lexer<'_>) -> bool {
    let is_in_head = |it: char| it.is_ascii_alphanumeric() || matches!(it, '_' | '\'' | ' ');
    let rest = lexer.after().strip_prefix("rule ").filter(|_| starts_line(lexer));
    rest.is_some_and(|it| it.trim_start_matches(is_in_head).starts_with('='))
}

fn is_at_declaration(lexer: &Lexer<'_>) -> bool {
    const STARTS: [&str; 7] = ["%%", "%token", "%start", "%type", "%left", "%right", "%nonassoc"];
    starts_line(lexer) && STARTS.iter().any(|it| lexer.after().starts_with(it))
}

/// Reads the first token after a header that lacks its `closer`.
fn after_unclosed_header(
    lexer: &mut Lexer<'_>,
    closer: &str,
    host_token: fn(&mut Lexer<'_>) -> Kind,
) -> Kind {
    Region::Host.enter(lexer);
    let kind = host_token(lexer);
    lexer.error(format!("the header above is never closed by `{closer}`"));
    kind
}

fn lexer_host_token(lexer: &mut Lexer<'_>) -> Kind {
    let kind = match lexer.after().as_bytes() {
        [first, ..] if first.is_ascii_whitespace() => return lexer::token(lexer),
        [b'(', b'*', ..] => return comment(lexer),
        [b'#', b' ', b'0'..=b'9', ..] if starts_line(lexer) => return lexer::token(lexer),
        [b'{', ..] if Section::of(lexer.mode) == Section::Rules => action_start(lexer),
        [b'{', ..] => {
            lexer.eat();
            Region::Definitions.enter(lexer);
            DefinitionsStart
        }
        [b'a'..=b'z' | b'A'..=b'Z' | b'_', ..] => {
            eat_name(lexer);
            match lexer.text() {
                "let" => Let,
                "and" => And,
                "as" => As,
                "_" => Underscore,
                "rule" => RuleKeyword,
                "parse" | "shortest" => ParseKeyword,
                "refill" => RefillKeyword,
                "eof" => EofKeyword,
                _ => Ident,
            }
        }
        _ => host_symbol(lexer),
    };
    Section::Rules.enter(lexer);
    kind
}

fn grammar_host_token(lexer: &mut Lexer<'_>) -> Kind {
    match lexer.after().as_bytes() {
        [first, ..] if first.is_ascii_whitespace() => lexer::token(lexer),
        [b'(', b'*', ..] => comment(lexer),
        [b'/', b'*', ..] => {
            lexer.eat_if("/*");
            lexer.eat_block_comment("/*", "*/", Nesting::Flat);
            Comment
        }
        [b'/', b'/', ..] => {
            lexer.eat_line();
            Comment
        }
        // Menhir hands its attributes to other tools.
        [b'[', b'@', ..] | [b'%', b'[', b'@', ..] => {
            lexer.eat_if('%');
            if !eat_nested(lexer, "[", "]") {
                let start = lexer.start();
                lexer.error_in(start..start + 2, "this attribute is never closed by `]`");
            }
            Whitespace
        }
        [b'%', b'{', ..] => {
            lexer.eat_if("%{");
            Region::Definitions.enter(lexer);
            // Generated code comes before it, to which an attribute may attach itself.
            Recent::Code.store(lexer);
            DefinitionsStart
        }
        [b'%', b'%', ..] => {
            lexer.eat_if("%%");
            match Section::of(lexer.mode) {
                Section::Start => Section::Rules.enter(lexer),
                _ => Region::Trailer.enter(lexer),
            }
            SectionMark
        }
        [b'%', ..] => {
            lexer.eat();
            eat_name(lexer);
            GrammarKeyword
        }
        [b'{', ..] => action_start(lexer),
        [b'<', ..] => {
            lexer.eat();
            Region::Angled.enter(lexer);
            AngleStart
        }
        [b':' | b'=', b'=', ..] => {
            let kind = if lexer.eat() == Some(':') { Assign } else { Comparison };
            lexer.eat();
            kind
        }
        [b'a'..=b'z' | b'A'..=b'Z' | b'_', ..] => {
            eat_name(lexer);
            match lexer.text() {
                "_" => Underscore,
                name if name.starts_with(char::is_uppercase) => Capitalized,
                _ => Ident,
            }
        }
        _ => host_symbol(lexer),
    }
}

/// Reads a literal or a symbol of one character. Unlike OCaml's operators, these never join.
fn host_symbol(lexer: &mut Lexer<'_>) -> Kind {
    // Unlike OCaml, `ocamllex` needs no backslash before a quote.
    if lexer.eat_if("'''") {
        return Char;
    }
    // OCaml would take the next line for the name of a type variable.
    if lexer.after().strip_prefix('\'').is_some_and(|it| it.starts_with(['\n', '\r'])) {
        return lexer.stray();
    }
    if lexer.at(['"', '\'']) || lexer.at(|it: char| it.is_ascii_digit()) {
        return code(lexer);
    }
    lexer.eat();
    match lexer.text() {
        "^" => Concatenation,
        text => <Kind as surmise_syntax::Kind>::symbol(text).unwrap_or_else(|| lexer.stray()),
    }
}

/// Reads the `{` of an action, and looks ahead for its `}`.
fn action_start(lexer: &mut Lexer<'_>) -> Kind {
    lexer.eat();
    let inside = lexer.cursor();
    let mut depth = 1;
    while (1..MAX_SEARCHED_DEPTH).contains(&depth) && !lexer.done() {
        let start = lexer.cursor();
        match lexer.at("(*") {
            true => _ = eat_nested(lexer, "(*", "*)"),
            false => eat_piece(lexer),
        }
        match lexer.from(start) {
            "{" => depth += 1,
            "}" => depth -= 1,
            _ => {}
        }
    }
    lexer.jump(inside);
    if (1..MAX_SEARCHED_DEPTH).contains(&depth) {
        lexer.error("this action is never closed by `}`");
        Region::UnclosedAction.enter(lexer);
    } else {
        Region::Action.enter(lexer);
    }
    ActionStart
}

/// Reads a token of the OCaml that stands in braces.
fn braced_token(lexer: &mut Lexer<'_>) -> Kind {
    let region = Region::of(lexer.mode);
    let is_lexer = Dialect::of(lexer.mode) == Dialect::Lexer;
    let depth = open_braces(lexer);
    let kind = match () {
        () if depth == 0 && lexer.eat_if('}') => CodeEnd,
        () if region == Region::UnclosedAction && eat_last_line_end(lexer) => CodeCut,
        () if is_lexer => lexer::token(lexer),
        () => action_token(lexer),
    };
    match kind {
        LBrace => set_open_braces(lexer, depth + 1),
        RBrace => set_open_braces(lexer, depth.saturating_sub(1)),
        CodeEnd | CodeCut => {
            Region::Host.enter(lexer);
            if is_lexer && region != Region::Definitions {
                Section::AfterAction.enter(lexer);
            }
        }
        _ => {}
    }
    kind
}

/// Consumes the blanks here if the next line seems to start another rule or another case.
fn eat_last_line_end(lexer: &mut Lexer<'_>) -> bool {
    let start = lexer.cursor();
    lexer.eat_blanks();
    let line = || lexer.after().split(['\n', '\r']).next().unwrap_or_default();
    let is_last = lexer.from(start).contains(['\n', '\r'])
        && (starts_line(lexer)
            || line().starts_with(';')
            || line().starts_with('|') && !line().contains("->")
            || line().starts_with("and ") && line().trim_end().ends_with("parse"));
    if !is_last {
        lexer.jump(start);
    }
    is_last
}

/// Reads a token of a grammar's action, in which a [`Dollar`] is a name.
fn action_token(lexer: &mut Lexer<'_>) -> Kind {
    let rest = lexer.after();
    let start = lexer.cursor();
    if let Some((_, length)) = Dollar::at_start_of(rest) {
        lexer.jump(start + length);
        return Ident;
    }
    let kind = lexer::token(lexer);
    // The operator of `$1+$2` ends before the name.
    let last = lexer.text().len().saturating_sub(1);
    if last > 0
        && rest.starts_with(is_operator_character)
        && rest.get(last..).and_then(Dollar::at_start_of).is_some()
    {
        lexer.jump(start + last);
        return operator_kind(lexer.text());
    }
    kind
}

/// Reads a token between `<` and `>`, which hold a type or the name of a function.
fn angled_token(lexer: &mut Lexer<'_>) -> Kind {
    if !lexer.before().ends_with('[') && lexer.eat_if('>') {
        Region::Host.enter(lexer);
        return AngleEnd;
    }
    // These show that the `>` is missing.
    let starts_rule = Section::of(lexer.mode) == Section::Rules && starts_line(lexer);
    if lexer.at(['%', '{']) || starts_rule && lexer.at(char::is_alphabetic) {
        Region::Host.enter(lexer);
        return grammar_host_token(lexer);
    }
    lexer::token(lexer)
}
