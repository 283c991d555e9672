//! The s-expressions of `dune` and `dune-package` files.

use surmise_ide::TextRange;
use surmise_syntax::size;
use unscanny::Scanner;

const MAX_DEPTH: usize = 100;

const LINE_ENDS: [char; 2] = ['\n', '\r'];

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Sexp {
    pub(crate) range: TextRange,
    value: Value,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Value {
    Atom(String),
    Quoted(String),
    List(Vec<Sexp>),
}

impl Sexp {
    pub(crate) fn atom(&self) -> Option<&str> {
        match &self.value {
            Value::Atom(text) | Value::Quoted(text) => Some(text),
            Value::List(_) => None,
        }
    }

    pub(crate) fn is_quoted(&self) -> bool {
        matches!(self.value, Value::Quoted(_))
    }

    /// The items of a list. An atom has none.
    pub(crate) fn items(&self) -> &[Sexp] {
        match &self.value {
            Value::Atom(_) | Value::Quoted(_) => &[],
            Value::List(items) => items,
        }
    }

    pub(crate) fn into_items(self) -> Vec<Sexp> {
        match self.value {
            Value::Atom(_) | Value::Quoted(_) => Vec::new(),
            Value::List(items) => items,
        }
    }

    /// The atoms and lists within it, at any depth.
    pub(crate) fn count_parts(&self) -> usize {
        self.items().iter().map(|it| 1 + it.count_parts()).sum()
    }

    /// The atoms within it at any depth, or itself if it is one.
    pub(crate) fn leaves(&self) -> Vec<&Sexp> {
        match &self.value {
            Value::List(items) => items.iter().flat_map(Sexp::leaves).collect(),
            _ => vec![self],
        }
    }

    /// The place at which to speak of it, which for a list is its first item.
    pub(crate) fn name_range(&self) -> TextRange {
        self.items().first().filter(|it| it.atom().is_some()).unwrap_or(self).range
    }

    /// The atom that a list starts with.
    pub(crate) fn head(&self) -> Option<&str> {
        self.items().first()?.atom()
    }

    /// What follows the head.
    pub(crate) fn arguments(&self) -> &[Sexp] {
        self.items().get(1..).unwrap_or_default()
    }

    /// The arguments that are atoms.
    pub(crate) fn words(&self) -> impl Iterator<Item = &str> {
        self.arguments().iter().filter_map(Sexp::atom)
    }

    /// The argument `(name ...)`.
    pub(crate) fn field(&self, name: &str) -> Option<&Sexp> {
        self.arguments().iter().find(|it| it.head() == Some(name))
    }

    /// The arguments of the argument `(name ...)`.
    pub(crate) fn arguments_of(&self, name: &str) -> &[Sexp] {
        self.field(name).map(Sexp::arguments).unwrap_or_default()
    }

    /// The words of the argument `(name ...)`.
    pub(crate) fn words_of(&self, name: &str) -> impl Iterator<Item = &str> {
        self.field(name).into_iter().flat_map(Sexp::words)
    }

    pub(crate) fn word_of(&self, name: &str) -> Option<&str> {
        self.words_of(name).next()
    }
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Mistake {
    pub(crate) range: TextRange,
    pub(crate) cause: String,
}

/// Whatever could be read, and the first thing that was wrong.
pub(crate) struct Parsed {
    pub(crate) expressions: Vec<Sexp>,
    pub(crate) mistake: Option<Mistake>,
}

pub(crate) fn parse(text: &str) -> Parsed {
    let parsed = Parser::run(text, Layout::Free);
    match parsed.mistake {
        None => parsed,
        Some(mistake) => {
            let recovered = Parser::run(text, Layout::Indented);
            Parsed { mistake: recovered.mistake.or(Some(mistake)), ..recovered }
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Layout {
    Free,
    /// A `(` that starts its line starts a stanza, which finds where a `)` is missing.
    Indented,
}

struct OpenList {
    start: usize,
    items: Vec<Sexp>,
}

struct Parser<'a> {
    scanner: Scanner<'a>,
    open: Vec<OpenList>,
    parsed: Parsed,
}

impl Parser<'_> {
    fn run(text: &str, layout: Layout) -> Parsed {
        let parsed = Parsed { expressions: Vec::new(), mistake: None };
        let mut parser = Parser { scanner: Scanner::new(text), open: Vec::new(), parsed };
        loop {
            let start = parser.scanner.cursor();
            let starts_line = parser.scanner.before().ends_with(LINE_ENDS);
            let Some(character) = parser.scanner.eat() else { break };
            match character {
                ';' => drop(parser.scanner.eat_until(LINE_ENDS)),
                '(' if parser.open.len() == MAX_DEPTH => {
                    parser.fail(start, &format!("lists are nested over {MAX_DEPTH} deep"));
                    break;
                }
                '(' => {
                    if starts_line && layout == Layout::Indented {
                        parser.close_all();
                    }
                    parser.open.push(OpenList { start, items: Vec::new() });
                }
                ')' if parser.open.is_empty() => parser.fail(start, "this `)` closes nothing"),
                ')' => parser.close(),
                '"' => parser.string(start),
                _ if character.is_whitespace() => {}
                _ => {
                    parser.scanner.eat_until(|it: char| it.is_whitespace() || "();\"".contains(it));
                    parser.push(start, Value::Atom(parser.scanner.from(start).to_owned()));
                }
            }
        }
        parser.close_all();
        parser.parsed
    }

    fn string(&mut self, quote: usize) {
        if self.scanner.eat_if("\\|") || self.scanner.eat_if("\\>") {
            let line = self.scanner.eat_until(LINE_ENDS).trim().to_owned();
            return self.push(quote, Value::Quoted(line));
        }
        let mut text = String::new();
        loop {
            match self.scanner.eat() {
                Some('"') => break,
                Some('\\') if self.scanner.eat_if('n') => text.push('\n'),
                Some('\\') => text.extend(self.scanner.eat()),
                Some(other) => text.push(other),
                None => {
                    self.fail(quote, "this string is never closed");
                    // No other quote follows, so the rest is read as if this one were not there.
                    let rest = if text.contains('"') { usize::MAX } else { quote + 1 };
                    return self.scanner.jump(rest);
                }
            }
        }
        self.push(quote, Value::Quoted(text));
    }

    fn push(&mut self, start: usize, value: Value) {
        let range = TextRange::new(size(start), size(self.scanner.cursor()));
        let list = self.open.last_mut().map_or(&mut self.parsed.expressions, |it| &mut it.items);
        list.push(Sexp { range, value });
    }

    fn close(&mut self) {
        if let Some(list) = self.open.pop() {
            self.push(list.start, Value::List(list.items));
        }
    }

    fn close_all(&mut self) {
        while let Some(list) = self.open.last() {
            self.fail(list.start, "this `(` is never closed");
            self.close();
        }
    }

    /// The mistake is at a bracket or a quote.
    fn fail(&mut self, start: usize, cause: &str) {
        let range = TextRange::at(size(start), size(1));
        self.parsed.mistake.get_or_insert_with(|| Mistake { range, cause: cause.to_owned() });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn heads(parsed: &Parsed) -> Vec<&str> {
        parsed.expressions.iter().filter_map(Sexp::head).collect()
    }

    #[test]
    fn comments_and_strings_hide_brackets() {
        let parsed = parse("; (\r(a \"b \\\" )\" \"\\| (\n  c\n(d e))\r\n(f)");
        assert_eq!(parsed.mistake, None);
        assert_eq!(parsed.expressions[0].words().collect::<Vec<_>>(), ["b \" )", "(", "c"]);
        assert_eq!(parsed.expressions[0].word_of("d"), Some("e"));
        assert_eq!(parsed.expressions[1].range.len(), size(3));
    }

    #[test]
    fn a_mistake_is_placed_and_the_other_stanzas_survive() {
        for (text, start, cause) in [
            ("(a)\n(b\n (x)\n(c)", 4, "this `(` is never closed"),
            ("(a)\n(b))\n(c)", 7, "this `)` closes nothing"),
            ("(a)\n(b \"x)\n(c)", 7, "this string is never closed"),
        ] {
            let parsed = parse(text);
            assert_eq!(heads(&parsed), ["a", "b", "c"]);
            let range = TextRange::at(size(start), size(1));
            assert_eq!(parsed.mistake, Some(Mistake { range, cause: cause.to_owned() }));
        }
    }

    #[test]
    fn nesting_is_limited() {
        let mistake = parse(&"(".repeat(1_000_000)).mistake.unwrap();
        assert_eq!(mistake.cause, "lists are nested over 100 deep");
    }
}
