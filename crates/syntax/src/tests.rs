//! The toolkit, exercised through a language of sums: `name = 1 + (2 + 3);`.

use crate::limits::Footprint;
use crate::{Done, Grammar, Kind as _, Lexer, Parser, Syntax, Tree, kinds};

kinds! {
    enum Kind {
        keywords { Not = "not" }
        symbols {
            Plus = "+" as Operator,
            Equals = "=" as Punctuation,
            Semicolon = ";" as Punctuation,
            LParen = "(" as Open(Round),
            RParen = ")" as Close(Round),
        }
        tokens { Word = "a word" as Name }
        nodes { Definition, Sum, Group, Negation, Atom }
    }
}

impl Syntax for Kind {
    const FOOTPRINT: Footprint = Footprint { item: 30_000, branch: 2_000, token: 1_000 };

    fn token(lexer: &mut Lexer<'_>) -> Kind {
        if lexer.eat_blanks() {
            Kind::Whitespace
        } else if lexer.eat_if("/*") {
            lexer.eat_block_comment("/*", "*/", crate::Nesting::Nests);
            Kind::Comment
        } else if !lexer.eat_while(char::is_ascii_alphanumeric).is_empty() {
            Kind::keyword(lexer.text()).unwrap_or(Kind::Word)
        } else {
            lexer.eat_symbol()
        }
    }

    fn item(p: &mut Parser<'_, Kind>) -> Kind {
        p.expect(Kind::Word);
        p.expect(Kind::Equals);
        sum(p);
        if !p.expect(Kind::Semicolon) {
            p.skip_until(|p| p.at_margin());
        }
        Kind::Definition
    }
}

fn sum(p: &mut Parser<'_, Kind>) {
    let mut left = atom(p);
    while p.at(Kind::Plus) {
        let marker = p.precede(left);
        p.bump();
        atom(p);
        left = p.finish(marker, Kind::Sum);
    }
}

fn atom(p: &mut Parser<'_, Kind>) -> Done<Kind> {
    match p.current() {
        Kind::LParen => p.node(Kind::Group, |p| {
            p.bump();
            sum(p);
            p.expect(Kind::RParen);
        }),
        Kind::Not => p.node(Kind::Negation, |p| {
            p.bump();
            atom(p);
        }),
        Kind::Word => p.leaf(Kind::Atom),
        _ => p.node(Kind::Error, |p| p.expected("a value")),
    }
}

const GRAMMAR: Grammar = Grammar::of::<Kind>();

fn messages(text: String) -> Vec<String> {
    let parse = move || {
        let tree = Tree::parse(&GRAMMAR, &text);
        assert_eq!(tree.root().to_string(), text);
        tree.errors().map(|error| error.message).collect()
    };
    crate::with_deep_stack(parse).unwrap()
}

#[test]
fn an_error_tells_its_origin_and_what_is_missing() {
    use crate::{Missing, Side, SyntaxErrorOrigin};

    let first_error = |text: &str| {
        let error = Tree::parse(&GRAMMAR, text).errors().next().unwrap();
        (error.origin, error.missing)
    };
    let missing = |tokens: &[&'static str], side| {
        (SyntaxErrorOrigin::Parser, Some(Missing { tokens: tokens.to_vec(), side }))
    };
    assert_eq!(first_error("a = (1\nb = 2;"), missing(&[")"], Side::After));
    assert_eq!(first_error("a = (1;"), missing(&[")"], Side::Before));
    assert_eq!(first_error("a = + ;"), missing(&[], Side::Before));
    assert_eq!(first_error("a = 1; /* b"), (SyntaxErrorOrigin::Lexer, None));
}

#[test]
fn items_hold_no_outer_trivia() {
    let text = "\u{feff} /* a */ a = 1 + ;\n\nb = 2;\n";
    let tree = Tree::parse(&GRAMMAR, text);
    let items: Vec<_> = tree.chunks().iter().map(|chunk| &text[chunk.item_range()]).collect();
    assert_eq!(items, ["a = 1 + ;", "b = 2;", ""]);
}

#[test]
fn tokens_that_are_much_alike_stay_apart() {
    let words = ["a", "aa", "aaaaaaaa", "aaaaaaaaa", "aaaaaaaaXaaaaaaaa", "aaaaaaaaYaaaaaaaa", "a"];
    let text = format!("x = {};", words.join("+"));
    assert_eq!(Tree::parse(&Grammar::of::<Kind>(), &text).root().to_string(), text);
}

#[test]
fn one_mistake_is_one_error() {
    assert_eq!(messages("a = (1\nb = 2;".into()), ["expected `)` after `1`"]);
    assert_eq!(messages("a = + ;".into()), ["expected a value, found `+`"]);
    assert_eq!(
        messages("a = “two words”;".into()),
        ["the curly quote `“` (U+201C) is not valid here"]
    );
}

#[test]
fn limits_hold_on_both_sides() {
    let nested = |n| format!("a = {}1{};\nb = 2;", "(".repeat(n), ")".repeat(n));
    let chain = |n| format!("a = 1{};", " + 1".repeat(n));
    assert!(messages(nested(1_000)).is_empty());
    assert!(messages(chain(10_000)).is_empty());
    for (text, limit) in [
        (nested(2_000), "1,000 levels"),
        (chain(20_000), "10,000 parts"),
        (format!("a = {}1;", "not ".repeat(100_000)), "1,000 levels"),
        (" ".repeat(17 << 20), "16 MiB"),
        ("a=1;".repeat(50_000), "2 GiB of memory"),
        (chain(10_000).repeat(30), "2 GiB of memory"),
    ] {
        let messages = messages(text);
        assert!(matches!(&messages[..], [only] if only.contains(limit)), "{messages:?}");
    }
}

#[test]
fn an_edit_can_cross_a_limit_of_the_whole_file_both_ways() {
    let small = "a = 1;\n".repeat(30_000);
    for addition in [" ".repeat(17 << 20), small.clone()] {
        let large = format!("{small}{addition}");
        let mut tree = Tree::parse(&GRAMMAR, &small);
        tree.reparse(&GRAMMAR, &small, &large);
        assert!(tree.errors().map(|it| it.exceeds_limit()).eq([true]));
        tree.reparse(&GRAMMAR, &large, &small);
        assert_eq!(tree.errors().next(), None);
        assert_eq!(tree.root(), Tree::parse(&GRAMMAR, &small).root());
    }
}

#[test]
fn a_long_text_parses_the_same_wherever_its_middle_falls() {
    let half = "a = 1;\n".repeat(5_000);
    for middle in ["", "b = 1 +\n2 +\n3;\n", "/* one\nb = 2;\nc = */\n", "/* never closed\n"] {
        let text = format!("{half}{middle}{half}");
        let mut in_order = Tree::default();
        in_order.reparse(&GRAMMAR, "", &text);
        let tree = Tree::parse(&GRAMMAR, &text);
        assert!(tree.root() == in_order.root() && tree.errors().eq(in_order.errors()), "{middle}");
    }
}

#[test]
fn an_edit_reparses_only_its_neighbourhood() {
    let old = "a = 1;\n".repeat(100);
    let mut new = old.clone();
    new.insert_str(50 * 7 + 5, " + 2");
    let splice = Tree::parse(&GRAMMAR, &old).reparse(&GRAMMAR, &old, &new);
    assert!(splice.inserted.contains(&50) && splice.inserted.len() <= 4, "{:?}", splice.inserted);
}

#[test]
fn closing_a_comment_gets_back_what_it_swallowed() {
    let rest = "a = 1;\n".repeat(50);
    let mut text = format!("b = 2;\n{rest}");
    let mut tree = Tree::parse(&GRAMMAR, &text);
    let last_item = |tree: &Tree| tree.chunks().iter().rev().find_map(|it| it.green().cloned());
    let before = last_item(&tree).unwrap();
    for start in ["/*b = 2;", "/* why b = 2;", "/* why */ b = 2;"] {
        let old = std::mem::replace(&mut text, format!("{start}\n{rest}"));
        tree.reparse(&GRAMMAR, &old, &text);
    }
    assert!(std::ptr::eq(&*before, &*last_item(&tree).unwrap()));
}

#[test]
fn reparsing_equals_parsing() {
    let pieces =
        ["a", " = ", "1", "+", ";", "\n", "\r", " ", "(", ")", "/*", "*/", "é", "b = 2;\n"];
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..300 {
        let mut text = "a = 1 + 2;\n".repeat(12);
        let mut tree = Tree::parse(&GRAMMAR, &text);
        for _ in 0..20 {
            let old = text.clone();
            let start = text.floor_char_boundary(random.usize(..=text.len()));
            let end = text.floor_char_boundary(start + random.usize(..4));
            text.replace_range(start..end, random.choice(pieces).unwrap());
            tree.reparse(&GRAMMAR, &old, &text);
            let fresh = Tree::parse(&GRAMMAR, &text);
            assert_eq!(tree.root().to_string(), text);
            assert_eq!(tree.root(), fresh.root(), "{old:?} to {text:?}");
            assert!(tree.errors().eq(fresh.errors()), "{old:?} to {text:?}");
            let ranges =
                |it: &Tree| it.chunks().iter().map(|it| it.item_range()).collect::<Vec<_>>();
            assert_eq!(ranges(&tree), ranges(&fresh), "{old:?} to {text:?}");
        }
    }
}
