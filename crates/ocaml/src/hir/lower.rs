//! Lowering, from an item's syntax to its [`Body`].
//!
//! This file has the state, definitions and scopes, and each submodule lowers one family of
//! constructs. A declaration is first pushed on `unscoped`. The construct that binds it later gives
//! a scope to all that were pushed since it began. Lowering never fails: what is missing becomes a
//! `Missing` or `Unknown` node.

mod attributes;
mod binders;
mod bindings;
mod classes;
mod derivers;
mod directives;
mod expansions;
mod expressions;
mod extensions;
mod generators;
mod indices;
mod literals;
mod modules;
mod names;
mod patterns;
mod rows;
mod sketches;
mod types;

use std::borrow::Cow;

use la_arena::Arena;
use rustc_hash::FxHashMap;
use surmise_base::{Db, Item, Key, Scope, SymbolKind, compact, likely_expressions};
use surmise_syntax::{Element, TextRange, TextSize};

use super::{
    Body, Def, DefId, Definition, DefinitionKind, NameId, Namespace, Side, TypeExprKind, Word,
};
use crate::syntax::{Kind, Node, Token, starts_definition};

/// The state while one item is lowered.
struct Lowering<'a> {
    body: Body,
    /// The number of each name so far, by its namespace and its text.
    numbers: FxHashMap<(u8, Cow<'a, str>), NameId>,
    /// The declarations whose scope is not known yet.
    unscoped: Vec<DefId>,
    /// Where the innermost structure or signature ends, if there is one.
    block_end: Option<TextSize>,
    /// How many objects are around the code.
    objects: usize,
    has_syntax_error: bool,
    /// The first unsupported feature in the definition that is being lowered.
    unsupported: Option<(TextRange, &'static str)>,
}

/// What a definition stands in, which decides how `include` and `class` are read.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Container {
    Structure,
    Signature,
}

/// Whether the syntax of an item was read without an error.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Parse {
    Sound,
    Broken,
}

/// The item, lowered.
#[salsa::tracked]
pub(crate) fn body_of(db: &dyn Db, item: Item) -> Body {
    let parse = if item.is_broken(db) { Parse::Broken } else { Parse::Sound };
    lower_phrase(item.syntax(db), parse)
}

/// Lowers the syntax of one item, which need not be in the database.
pub(crate) fn lower_phrase(phrase: Node<'_>, parse: Parse) -> Body {
    const TYPICAL_NAMES: usize = 14;
    let has_syntax_error = parse == Parse::Broken;
    let exprs = Arena::with_capacity(likely_expressions(phrase.range()));
    let mut lowering = Lowering {
        body: Body { exprs, names: Arena::with_capacity(TYPICAL_NAMES), ..Body::default() },
        numbers: FxHashMap::with_capacity_and_hasher(TYPICAL_NAMES, Default::default()),
        unscoped: Vec::new(),
        block_end: None,
        objects: 0,
        has_syntax_error,
        unsupported: None,
    };
    let mut definition = match (phrase.kind(), phrase.child(Kind::Directive)) {
        (Kind::LexerRules, _) => Some(lowering.lexer(phrase)),
        (Kind::GrammarFile, _) => Some(lowering.grammar_file(phrase)),
        (_, Some(directive)) => lowering.directive(directive),
        _ => lowering.definitions(phrase).into_iter().next(),
    };
    // A lexer or a grammar is broken one production at a time.
    let is_generator = lowering.body.host.is_some();
    if let Some(definition) = definition.as_mut().filter(|_| has_syntax_error && !is_generator) {
        // An error with no error node is a malformed token, which must be in this definition.
        definition.is_broken |= !phrase.descendants().any(|it| it.kind() == Kind::Error);
    }
    let mut body = lowering.body;
    if has_syntax_error
        && phrase.children().all(|it| matches!(it.kind(), Kind::TypeItem | Kind::Error))
    {
        body.lost_names = lost_names(phrase);
    }
    body.definition = definition;
    body.may_lack_names = has_syntax_error && (body.members.is_empty() || skips_definition(phrase));
    body.ends_with_separator = phrase.token(Kind::Separator).is_some()
        || phrase.child(Kind::Directive).is_some()
        || body.bracket.is_some_and(|it| it.side == Side::Header);
    compact(&mut body.names);
    compact(&mut body.exprs);
    body
}

/// The constructors and fields that the tokens of a broken type declaration seem meant to declare.
fn lost_names(phrase: Node<'_>) -> Box<[Key]> {
    let tokens: Vec<_> = phrase.all_tokens().filter(|it| !it.is_trivia()).collect();
    let name = |pair: &[Token<'_>]| match (pair[0].kind(), pair[1].kind()) {
        (Kind::Bar | Kind::Equals, Kind::Capitalized) => {
            Some(Namespace::Constructor.key(pair[1].text()))
        }
        (Kind::Ident, Kind::Colon) => Some(Namespace::Field.key(pair[0].text())),
        _ => None,
    };
    tokens.windows(2).filter_map(name).collect()
}

/// Whether recovery has passed over what may have been the start of a definition.
fn skips_definition(phrase: Node<'_>) -> bool {
    let is_keyword = |it: Token<'_>| it.kind() == Kind::And || starts_definition(it.kind());
    let mut skipped = phrase.children_of(Kind::Error).flat_map(Node::all_tokens);
    skipped.any(is_keyword)
}

/// Whether there is an error node, outside nested blocks.
fn holds_error(node: Node<'_>) -> bool {
    node.children().any(|child| match child.kind() {
        Kind::Error => true,
        Kind::Structure | Kind::Signature => false,
        _ => holds_error(child),
    })
}

/// The child node that follows the node's own token `opener`.
fn after<'a>(node: Node<'a>, opener: Kind) -> Option<Node<'a>> {
    let rest = node.elements().skip_while(|it| it.kind() != opener);
    rest.filter_map(|element| match element {
        Element::Node(node) => Some(node),
        Element::Token(_) => None,
    })
    .next()
}

/// The empty range at the end of a node, where something that is missing from it would be.
fn end_of(node: Node<'_>) -> TextRange {
    TextRange::empty(node.range().end())
}

impl<'a> Lowering<'a> {
    /// The definitions of an item, a structure or a signature.
    fn definitions(&mut self, block: Node<'a>) -> Vec<Definition> {
        let mut definitions: Vec<Definition> = Vec::with_capacity(1);
        // An empty error node beside a bare expression stands for the `;;` that it lacks.
        let is_bare = |it: &Definition| matches!(it.kind, DefinitionKind::Expression(..));
        let mut follows_error = false;
        let container = match block.kind() {
            Kind::Signature | Kind::Specification => Container::Signature,
            _ => Container::Structure,
        };
        let is_nested = matches!(block.kind(), Kind::Signature | Kind::Structure);
        let mut elements = block.elements().peekable();
        while let Some(element) = elements.next() {
            let Element::Node(node) = element else { continue };
            match (node.kind(), definitions.last_mut()) {
                (Kind::Error, Some(last)) => {
                    last.is_broken |= !node.range().is_empty() || is_bare(last)
                }
                (Kind::Error, None) if !node.range().is_empty() && is_nested => {
                    let junk = Definition::plain(DefinitionKind::Opaque([].into()), node.range());
                    definitions.push(Definition { is_broken: true, ..junk });
                }
                (Kind::Error | Kind::Directive, _) => {}
                _ => {
                    let mut definition = self.definition(node, container);
                    // The derivers of a type are inside its item.
                    definition.derives |= elements.peek().is_some_and(
                        |it| matches!(it, Element::Token(token) if derivers::may_declare(*token)),
                    );
                    definition.is_broken |= follows_error && is_bare(&definition);
                    definitions.push(definition);
                }
            }
            follows_error = node.kind() == Kind::Error;
        }
        definitions
    }

    /// Lowers one definition, and gives its names the rest of the block as their scope.
    fn definition(&mut self, node: Node<'a>, container: Container) -> Definition {
        let outer_unsupported = self.unsupported.take();
        let first = self.unscoped.len();
        let kind = self.definition_kind(node, container);
        let is_recursive = match &kind {
            DefinitionKind::Let(bindings) => bindings.is_recursive,
            DefinitionKind::Types { is_recursive, .. } => *is_recursive,
            DefinitionKind::Classes(_) | DefinitionKind::RecursiveModules(_) => true,
            _ => false,
        };
        let start = if is_recursive { node.range().start() } else { node.range().end() };
        // Half-typed code ends at the cursor. The scope starts one byte later, so that a definition
        // without `rec` is not offered its own name there.
        let start = start + TextSize::from(u32::from(!is_recursive));
        let scope = match self.block_end {
            Some(end) => Scope::Local(TextRange::new(start.min(end), end)),
            None => Scope::From(start),
        };
        self.make_members(first);
        self.close_scope(first, scope);
        let is_partial =
            matches!(&kind, DefinitionKind::Types { derived, .. } if derived.is_partial);
        Definition {
            kind,
            range: node.range(),
            is_broken: self.has_syntax_error && holds_error(node),
            unsupported: std::mem::replace(&mut self.unsupported, outer_unsupported),
            derives: is_partial
                || node.kind() == Kind::ExtensionItem
                || node.tokens().any(derivers::is_unknown),
        }
    }

    fn definition_kind(&mut self, node: Node<'a>, container: Container) -> DefinitionKind {
        match node.kind() {
            Kind::LetItem if node.token(Kind::LetOperator).is_some() => {
                self.note_unsupported(
                    node.tokens().next().map_or(node.range(), Token::range),
                    "top-level binding operators",
                );
                DefinitionKind::Opaque([].into())
            }
            Kind::LetItem => {
                self.extended_item(node).unwrap_or_else(|| DefinitionKind::Let(self.bindings(node)))
            }
            Kind::TypeItem => self.type_item(node, container),
            Kind::ExceptionItem => {
                DefinitionKind::Extension(None, self.constructors(node, SymbolKind::Exception))
            }
            Kind::ValueItem => self.value_item(node),
            Kind::ModuleItem => self.module_item(node),
            Kind::ModuleTypeItem => self.module_type_item(node),
            Kind::OpenItem => {
                let module = self.first_module(node, Namespace::Module);
                self.note_opened(module.range);
                DefinitionKind::Open(module)
            }
            Kind::ExtensionItem => {
                self.note_extension(node);
                DefinitionKind::Opaque([].into())
            }
            Kind::Closing => self.closing(node),
            Kind::IncludeItem => {
                let namespace = if container == Container::Signature {
                    Namespace::ModuleType
                } else {
                    Namespace::Module
                };
                DefinitionKind::Include(self.first_module(node, namespace))
            }
            Kind::ClassItem => self.class_item(node, container),
            _ => {
                let expr = self.expr(node);
                let word = self.implied(Namespace::Value, "-", node.range());
                let word = Word { range: node.range(), ..word };
                let def = self.declare(word, SymbolKind::Expression, node.range());
                self.unscoped.pop();
                DefinitionKind::Expression(def, expr)
            }
        }
    }

    fn value_item(&mut self, node: Node<'a>) -> DefinitionKind {
        let Some(name) = node.token(Kind::Ident) else { return DefinitionKind::Opaque([].into()) };
        if let Some(original) = node.child(Kind::Path) {
            let ty = after(node, Kind::Colon).map(|it| self.type_expr(it));
            let original = self.path(original, Namespace::Value);
            let word = self.value_word(node, name);
            let def = self.declare(word, SymbolKind::Function, node.range());
            return DefinitionKind::PrimitiveAlias(def, ty, original);
        }
        let ty = self.type_or_unknown(node.children().last(), node);
        let is_function = matches!(self.body.types[ty].kind, TypeExprKind::Arrow(..));
        let kind = if is_function { SymbolKind::Function } else { SymbolKind::Variable };
        let word = self.value_word(node, name);
        let primitive = node.token(Kind::Str).map(|it| it.text().trim_matches('"').into());
        DefinitionKind::Value(self.declare(word, kind, node.range()), ty, primitive)
    }

    /// Declares a name that is reached through a type or an object, and so is in no scope.
    fn declare_member(&mut self, word: Word, kind: SymbolKind, extent: TextRange) -> DefId {
        let first = self.unscoped.len();
        let def = self.declare(word, kind, extent);
        self.make_members(first);
        self.close_scope(first, Scope::Member);
        def
    }

    /// Declares a name whose scope is not known yet.
    fn declare(&mut self, word: Word, kind: SymbolKind, extent: TextRange) -> DefId {
        let def = Def { word, kind, extent, scope: Scope::Member, member: None, pun: None };
        let def = self.body.defs.alloc(def);
        self.unscoped.push(def);
        def
    }

    /// Numbers the declarations since `first`, so that a signature can point back at them.
    fn make_members(&mut self, first: usize) {
        for &def in &self.unscoped[first..] {
            self.body.defs[def].member = Some(self.body.members.len() as u32);
            self.body.members.push(def);
        }
    }

    /// Gives a scope to the declarations from the index `first` of `unscoped` on.
    fn close_scope(&mut self, first: usize, scope: Scope) {
        for def in self.unscoped.drain(first..) {
            self.body.defs[def].scope = scope;
        }
    }

    /// Gives the declarations since `first` the rest of `node` after its token `opener`.
    fn close_scope_after(&mut self, first: usize, node: Node<'a>, opener: Kind) {
        let start = node.token(opener).map_or(node.range().end(), |it| it.range().end());
        self.close_scope(first, Scope::Local(TextRange::new(start, node.range().end())));
    }

    /// Notes a feature that we do not support, unless the definition has an earlier one.
    fn note_unsupported(&mut self, range: TextRange, feature: &'static str) {
        self.unsupported.get_or_insert((range, feature));
    }

    /// The children of a construct, without the `%name` after its keyword or any error nodes.
    fn parts(&mut self, node: Node<'a>) -> impl Iterator<Item = Node<'a>> + use<'a> {
        if let Some(suffix) = node.children().next().filter(|it| it.kind() == Kind::Suffix) {
            self.note_suffix(node, suffix);
        }
        node.children().filter(|it| !matches!(it.kind(), Kind::Error | Kind::Suffix))
    }
}
