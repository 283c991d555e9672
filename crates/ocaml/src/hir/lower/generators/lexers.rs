//! Lowering the rules of a lexer, and finding the type of each name that `as` binds.

use std::collections::BTreeMap;
use std::rc::Rc;

use rustc_hash::FxHashMap;
use surmise_base::{Scope, SymbolKind};
use surmise_syntax::TextRange;

use super::inside;
use crate::hir::lower::{Lowering, end_of, literals};
use crate::hir::{
    DefId, Definition, DefinitionKind, ExprId, ExprKind, FaultKind, Lexer, LexerRule, NameId,
    Namespace, Production, Supplied,
};
use crate::syntax::{Kind, Node};

/// A regular expression binds at most so many names, so that copying them takes linear time.
const MAX_CAPTURES: usize = 200;

/// As much of a regular expression as decides the types of its names.
#[derive(Clone, Default)]
struct Regexp {
    /// The length of all that it matches, if that is always the same.
    length: Option<usize>,
    captures: Rc<BTreeMap<NameId, Capture>>,
}

/// A name that `as` binds.
#[derive(Clone, Copy)]
struct Capture {
    def: DefId,
    /// The regular expression that it names first.
    source: TextRange,
    is_character: bool,
    is_optional: bool,
}

impl Regexp {
    fn of_length(length: usize) -> Regexp {
        Regexp { length: Some(length), ..Regexp::default() }
    }

    /// Makes optional each name for which `is_skipped` holds.
    fn may_skip(&mut self, is_skipped: impl Fn(NameId) -> bool) {
        for (&name, capture) in Rc::make_mut(&mut self.captures) {
            capture.is_optional |= is_skipped(name);
        }
    }
}

/// What a regular expression is lowered in.
struct Setting<'n> {
    /// The named ones so far.
    named: &'n FxHashMap<NameId, (DefId, Regexp)>,
    /// Where its names can be used.
    scope: TextRange,
    /// The first declaration of each name in it so far.
    declared: FxHashMap<NameId, DefId>,
}

/// How many bytes a string stands for, given what is between its quotes.
fn byte_count(mut written: &str) -> usize {
    let mut count = 0;
    while let Some((plain, escape)) = written.split_once('\\') {
        let (bytes, length) = match escape.as_bytes() {
            [b'0'..=b'9' | b'x', ..] => (1, 3),
            [b'o', ..] => (1, 4),
            [b'u', b'{', ..] => {
                let digits = escape[2..].split('}').next().unwrap_or_default();
                let character = u32::from_str_radix(digits, 16).ok().and_then(char::from_u32);
                (character.map_or(1, char::len_utf8), digits.len() + 3)
            }
            [b'\n' | b'\r', ..] => (0, escape.len() - escape.trim_start().len()),
            _ => (1, 1),
        };
        count += plain.len() + bytes;
        written = escape.get(length..).unwrap_or_default();
    }
    count + written.len()
}

impl<'a> Lowering<'a> {
    /// Lowers all that lies between a lexer's header and its trailer.
    pub(in crate::hir::lower) fn lexer(&mut self, item: Node<'a>) -> Definition {
        self.host();
        let mut named = FxHashMap::default();
        let mut refill = None;
        let mut rules = Vec::new();
        for node in item.children() {
            match (node.kind(), node.token(Kind::Ident)) {
                (Kind::NamedRegexp, Some(name)) => {
                    let scope = TextRange::new(node.range().end(), item.range().end());
                    let regexp = self.whole_regexp(node, &named, scope);
                    let word = self.word(Namespace::Symbol, name);
                    let def = self.declare_symbol(word, SymbolKind::Constant, node.range());
                    named.insert(word.name, (def, regexp));
                }
                (Kind::Refill, _) => refill = Some(self.action(node)),
                (Kind::LexerRule, _) => rules.push(self.lexer_rule(node, &named)),
                _ => {}
            }
        }
        self.make_members(0);
        self.close_scope(0, Scope::From(item.range().start()));
        let lexer = Lexer { refill, rules: rules.into() };
        let definition = Definition::plain(DefinitionKind::Lexer(Box::new(lexer)), item.range());
        Definition { unsupported: self.unsupported.take(), ..definition }
    }

    fn lexer_rule(
        &mut self,
        node: Node<'a>,
        named: &FxHashMap<NameId, (DefId, Regexp)>,
    ) -> LexerRule {
        let start = node.token(Kind::Equals).map_or(node.range().end(), |it| it.range().end());
        let scope = TextRange::new(start, node.range().end());
        let names = node.children_of(Kind::Variable).filter_map(|it| it.token(Kind::Ident));
        let parameters = names.map(|name| {
            let word = self.word(Namespace::Value, name);
            self.declare_local(word, SymbolKind::Parameter, scope)
        });
        let parameters = parameters.collect();
        let buffer = self.implied_variable("lexbuf", scope);
        let clauses = self.clauses(node, named);
        let word = match node.token(Kind::Ident) {
            Some(name) => self.word(Namespace::Value, name),
            None => self.implied(Namespace::Value, "", node.range()),
        };
        let def = self.declare(word, SymbolKind::Function, node.range());
        self.host().symbols.push(def);
        LexerRule { def, parameters, buffer, clauses }
    }

    fn clauses(&mut self, rule: Node<'a>, named: &FxHashMap<NameId, (DefId, Regexp)>) -> ExprId {
        let clause = |node: Node<'a>| {
            let regexp = self.whole_regexp(node, named, inside(node.child(Kind::Action), node));
            let bindings = regexp.captures.values().map(|capture| {
                let Capture { def, source, is_character, is_optional } = *capture;
                self.supply(def, Supplied::Lexeme { is_character, is_optional }, source)
            });
            Production {
                sequences: Box::new([bindings.collect()]),
                action: self.action(node),
                is_broken: self.is_broken_production(node),
            }
        };
        let productions = rule.children_of(Kind::Clause).map(clause).collect();
        let range =
            rule.child(Kind::Clause).map_or(end_of(rule), |it| it.range().cover(end_of(rule)));
        self.add_expr(ExprKind::Productions(productions), range)
    }

    /// Lowers the regular expression that a clause or a `let` holds.
    fn whole_regexp(
        &mut self,
        owner: Node<'a>,
        named: &FxHashMap<NameId, (DefId, Regexp)>,
        scope: TextRange,
    ) -> Regexp {
        let mut setting = Setting { named, scope, declared: FxHashMap::default() };
        let node = owner.children().find(|it| !matches!(it.kind(), Kind::Error | Kind::Action));
        node.map(|it| self.regexp(it, &mut setting)).unwrap_or_default()
    }

    fn regexp(&mut self, node: Node<'a>, setting: &mut Setting<'_>) -> Regexp {
        let parts: Vec<_> = node.children().map(|it| self.regexp(it, setting)).collect();
        let mut parts = parts.into_iter();
        let mut whole = parts.next().unwrap_or_default();
        match (node.kind(), node.tokens().last()) {
            (Kind::RegexpLiteral, Some(token)) => Regexp::of_length(match token.kind() {
                Kind::Str => byte_count(literals::string(token.text()).unwrap_or_default()),
                Kind::EofKeyword => 0,
                _ => 1,
            }),
            (Kind::CharacterSet | Kind::RegexpDifference, _) => Regexp::of_length(1),
            (Kind::RegexpName, Some(name)) => {
                let word = self.word(Namespace::Symbol, name);
                let Some((def, regexp)) = setting.named.get(&word.name) else {
                    self.fault(word.range, FaultKind::UnknownRegexp(name.text().into()));
                    return Regexp::default();
                };
                self.note_host_use(word.range, *def);
                regexp.clone()
            }
            (Kind::RegexpRepeat, Some(operator)) => {
                whole.may_skip(|_| operator.kind() != Kind::Plus);
                let is_empty = operator.kind() == Kind::Question && whole.length == Some(0);
                Regexp { length: is_empty.then_some(0), ..whole }
            }
            (Kind::RegexpSequence, _) => parts.fold(whole, |whole, next| {
                let length = whole.length.zip(next.length).map(|(a, b)| a.saturating_add(b));
                Regexp { length, ..joined(whole, &next) }
            }),
            (Kind::RegexpChoice, _) => parts.fold(whole, |mut whole, mut next| {
                let left = Rc::clone(&whole.captures);
                whole.may_skip(|name| !next.captures.contains_key(&name));
                next.may_skip(|name| !left.contains_key(&name));
                let length = whole.length.filter(|_| whole.length == next.length);
                Regexp { length, ..joined(whole, &next) }
            }),
            (Kind::RegexpAlias, Some(name)) if name.kind() == Kind::Ident => {
                let word = self.word(Namespace::Value, name);
                let def = match setting.declared.get(&word.name) {
                    Some(&first) => {
                        self.note_host_use(word.range, first);
                        first
                    }
                    None => self.declare_local(word, SymbolKind::Variable, setting.scope),
                };
                setting.declared.insert(word.name, def);
                let source = node.children().next().unwrap_or(node).range();
                let is_character = whole.length == Some(1);
                let capture = Capture { def, source, is_character, is_optional: false };
                if whole.captures.len() < MAX_CAPTURES {
                    Rc::make_mut(&mut whole.captures).insert(word.name, capture);
                } else {
                    self.note_unsupported(word.range, "regular expressions with over 200 names");
                }
                whole
            }
            _ => whole,
        }
    }
}

/// The first regular expression, with the names of the second too. A name that both bind is a
/// character only if it is in both, and optional if it is in either.
fn joined(mut first: Regexp, second: &Regexp) -> Regexp {
    for (&name, &other) in second.captures.iter() {
        let capture = Rc::make_mut(&mut first.captures).entry(name).or_insert(other);
        capture.is_character &= other.is_character;
        capture.is_optional |= other.is_optional;
    }
    first
}
