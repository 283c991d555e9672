//! From an item's syntax to its [`Body`]: the entry point, routines, and scopes.

use rustc_hash::FxHashMap;
use surmise_base::{Db, Item, Key, Name, Scope};
use surmise_syntax::{TextRange, TextSize};

use super::{
    Binding, Body, DeclId, DeclKind, Declaration, Duplicate, Malformed, Member, Qualifier, Root,
    Routine, Stmt, StmtKind, Use, UseId, VALUES, Written,
};
use crate::edition::Feature;
use crate::syntax::{Kind, Node, Token};

#[salsa::tracked(no_eq)]
pub(crate) fn lower(db: &dyn Db, item: Item) -> Body {
    let node: Node<'_> = item.syntax(db);
    let mut lowering = Lowering::default();
    lowering.body.root = match (node.kind(), node.children().next()) {
        (Kind::Routine, _) => Root::Routine(lowering.routine(node)),
        (Kind::Statement, Some(statement)) => Root::Statement(lowering.statement(statement)),
        _ => Root::Broken,
    };
    let mut body = lowering.body;
    body.declarations.shrink_to_fit();
    body.uses.shrink_to_fit();
    body.exprs.shrink_to_fit();
    body.free.shrink_to_fit();
    body
}

#[derive(Default)]
pub(super) struct Lowering<'a> {
    pub(super) body: Body,
    /// What each name means here.
    meanings: FxHashMap<(u8, &'a str), Meaning>,
    /// The declarations in open scopes, outermost first.
    visible: Vec<Visible<'a>>,
    /// Where the innermost scope starts in `visible`; `None` at the top level.
    scope_start: Option<usize>,
}

#[derive(Clone, Copy, Default)]
struct Meaning {
    /// An index into `visible`.
    innermost: Option<usize>,
    /// An index into [`Body::free`].
    free: Option<u32>,
}

struct Visible<'a> {
    key: (u8, &'a str),
    id: DeclId,
    hides: Option<usize>,
    /// False for a domain's variable while the domains after it are read.
    is_ready: bool,
}

impl<'a> Lowering<'a> {
    fn routine(&mut self, node: Node<'a>) -> Routine {
        let is_function = node.token(Kind::Function).is_some();
        let kind = if is_function { DeclKind::Function } else { DeclKind::Procedure };
        let name = node.token(Kind::Ident).map(|name| self.declare(name, kind, node.range()));
        let has_value = node.token(Kind::Equals).is_some();
        let mut parts = node.children().filter(|it| it.kind() != Kind::Error);
        let block = node.child(Kind::Block);
        self.scoped(node.range().end(), |this| {
            let list = parts.next();
            let bindings = list.into_iter().flat_map(Node::children);
            let is_prototype = block.is_none() && !has_value;
            let parameters = bindings.map(|it| this.parameter(it, is_function, is_prototype));
            let parameters: Box<[Member]> = parameters.collect();
            // Two parentheses, and a comma between each two parameters.
            let is_garbled = !(is_function || node.token(Kind::Procedure).is_some())
                || list.is_none_or(|it| it.tokens().count() != parameters.len().max(1) + 1);
            let result = node.child(Kind::ResultType).map(|it| this.type_in(it));
            if let Some(name) = name {
                this.body.declarations[name].annotation = result.as_ref().map(|it| it.range);
            }
            let header_names_value = this.body.free.iter().any(|it| it.namespace == VALUES);
            let body = block.map(|block| this.statement(block)).or_else(|| {
                let value = parts.find(|it| it.kind() != Kind::ResultType).filter(|_| has_value)?;
                let kind = StmtKind::Return(Some(this.expr(value)));
                Some(Stmt { range: value.range(), kind })
            });
            Routine { name, is_function, is_garbled, header_names_value, parameters, result, body }
        })
    }

    fn parameter(&mut self, node: Node<'a>, in_function: bool, in_prototype: bool) -> Member {
        let mut member = self.member(node, DeclKind::Parameter);
        match qualifier(node).filter(|_| in_function) {
            Some(Written { form: Qualifier::Const, range }) => {
                self.feature(Feature::QualifiedFunctionParameter, range);
            }
            Some(Written { form: Qualifier::Var, range }) => {
                self.malformed(Malformed::VarInFunction, range);
                member.is_var = false;
            }
            None => {}
        }
        match member.name {
            Some(_) => {}
            None if in_prototype => self.feature(Feature::UnnamedParameter, node.range()),
            None => self.malformed(Malformed::UnnamedParameter, node.range()),
        }
        member
    }

    pub(super) fn feature(&mut self, feature: Feature, range: TextRange) {
        self.body.features.push(Written { form: feature, range });
    }

    pub(super) fn malformed(&mut self, form: Malformed, range: TextRange) {
        self.body.malformed.push(Written { form, range });
    }

    /// Runs `contents` in a new scope, which lasts until `end`.
    pub(super) fn scoped<T>(&mut self, end: TextSize, contents: impl FnOnce(&mut Self) -> T) -> T {
        let start = self.visible.len();
        let outer = self.scope_start.replace(start);
        let result = contents(self);
        self.scope_start = outer;
        for Visible { key, id, hides, .. } in self.visible.drain(start..).rev() {
            self.meanings.entry(key).or_default().innermost = hides;
            let declaration = &mut self.body.declarations[id];
            let from = declaration.extent.end().min(end);
            declaration.scope = Scope::Local(TextRange::new(from, end));
        }
        result
    }

    /// Adds a declaration that no scope holds.
    pub(super) fn declaration(
        &mut self,
        name: Token<'a>,
        kind: DeclKind,
        extent: TextRange,
    ) -> DeclId {
        self.body.declarations.alloc(Declaration {
            name: name.text().into(),
            kind,
            range: name.range(),
            extent,
            scope: Scope::Member,
            qualifier: None,
            qualifier_range: TextRange::empty(extent.start()),
            annotation: None,
            value: None,
        })
    }

    /// Adds a declaration to the innermost scope. An iterator waits for [`Self::ready_iterators`].
    pub(super) fn declare(&mut self, name: Token<'a>, kind: DeclKind, extent: TextRange) -> DeclId {
        let id = self.declaration(name, kind, extent);
        let key = (kind.namespace(), name.text());
        let hides = self.meanings.entry(key).or_default().innermost.replace(self.visible.len());
        if let Some(earlier) = hides.filter(|&it| it >= self.scope_start.unwrap_or(0)) {
            self.body.duplicates.push(Duplicate { first: self.visible[earlier].id, again: id });
        }
        self.visible.push(Visible { key, id, hides, is_ready: kind != DeclKind::Iterator });
        if self.scope_start.is_none() {
            let from = if kind == DeclKind::Variable { extent } else { name.range() };
            self.body.declarations[id].scope = Scope::From(from.end());
            self.body.exports.reserve_exact(1);
            self.body.exports.push(id);
        }
        id
    }

    pub(super) fn ready_iterators(&mut self) {
        self.visible[self.scope_start.unwrap_or(0)..].iter_mut().for_each(|it| it.is_ready = true);
    }

    pub(super) fn resolve(&mut self, namespace: u8, name: Token<'a>) -> Binding {
        let meaning = self.meanings.entry((namespace, name.text())).or_default();
        let mut found = meaning.innermost.map(|index| &self.visible[index]);
        while let Some(waiting) = found.filter(|it| !it.is_ready) {
            found = waiting.hides.map(|index| &self.visible[index]);
        }
        match found {
            Some(visible) => Binding::Local(visible.id),
            None => Binding::Free(*meaning.free.get_or_insert_with(|| {
                self.body.free.push(Key { namespace, name: name.text().into() });
                self.body.free.len() as u32 - 1
            })),
        }
    }

    pub(super) fn use_name(&mut self, namespace: u8, name: Token<'a>) -> UseId {
        let binding = self.resolve(namespace, name);
        let id = self.use_as(name, binding);
        let innermost = self.meanings.get(&(namespace, name.text())).and_then(|it| it.innermost);
        self.body.uses[id].skips_iterator = innermost.is_some_and(|it| !self.visible[it].is_ready);
        id
    }

    pub(super) fn use_as(&mut self, token: Token<'a>, binding: Binding) -> UseId {
        let name = Name::from(token.text());
        self.body.uses.alloc(Use {
            name,
            range: token.range(),
            binding,
            is_write: false,
            skips_iterator: false,
        })
    }
}

pub(super) fn qualifier(node: Node<'_>) -> Option<Written<Qualifier>> {
    let first = node.tokens().next()?;
    let form = match first.kind() {
        Kind::Const => Qualifier::Const,
        Kind::Var => Qualifier::Var,
        _ => return None,
    };
    Some(Written { form, range: first.range() })
}
