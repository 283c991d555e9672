//! What the build says of a grammar, and which of the files that are merged with it it needs.

use surmise_base::{Db, File, Generator, Item, Name};

use crate::hir::{DefinitionKind, FaultKind, body_of};
use crate::lints::generators::Merged;

/// What the other files of a merged grammar need to know of one. Most edits leave it as it was.
#[derive(Default, PartialEq)]
pub(super) struct Outline {
    pub(super) item: Option<Item>,
    /// Its tokens with their aliases, and its `%public` rules.
    declared: Vec<Name>,
    /// The names to which it gives a precedence, and which are none of its tokens.
    precedences: Vec<Name>,
    /// The symbols that it names and does not declare.
    wanted: Vec<Name>,
    pub(super) has_tokens: bool,
    pub(super) has_starts: bool,
    pub(super) has_header: bool,
}

#[salsa::tracked]
pub(super) fn outline(db: &dyn Db, file: File) -> Outline {
    let Some(&item) = file.items(db).first() else { return Outline::default() };
    let body = body_of(db, item);
    let Some((grammar, host)) = body.grammar().zip(body.host.as_ref()) else {
        return Outline::default();
    };
    let DefinitionKind::Rules(rules) = &grammar.rules.kind else { return Outline::default() };
    let tokens = rules.tokens.iter().flat_map(|it| [it.name].into_iter().chain(it.alias));
    let public =
        rules.nonterminals.iter().filter(|it| it.is_public).map(|it| body.defs[it.def].word);
    let unknown = host.faults.iter().filter_map(|it| match it.kind {
        FaultKind::UnknownSymbol(name) | FaultKind::UnknownMention(name) => {
            Some(body.names[name].name.clone())
        }
        FaultKind::OnlyPrecedence(ref name) => Some(name.clone()),
        _ => None,
    });
    let mut wanted: Vec<_> = unknown.collect();
    wanted.sort_unstable();
    wanted.dedup();
    Outline {
        item: Some(item),
        declared: tokens.chain(public).map(|it| body.text(it).clone()).collect(),
        precedences: rules.precedences.iter().map(|&it| body.name_of(it).clone()).collect(),
        wanted,
        has_tokens: !rules.tokens.is_empty(),
        has_starts: !grammar.starts.is_empty(),
        has_header: !grammar.header.is_empty(),
    }
}

/// The files of a merged grammar from which this one takes symbols, or its type of tokens.
pub(super) fn needed_parts(db: &dyn Db, file: File) -> impl Iterator<Item = File> {
    file.surroundings(db).parts.iter().copied().filter(move |&part| {
        let (own, other) = (outline(db, file), outline(db, part));
        own.has_starts && !own.has_tokens && other.has_tokens
            || other.declared.iter().any(|it| own.wanted.binary_search(it).is_ok())
    })
}

/// What the files which are merged with this one declare. It is `None` if one of those
/// has a syntax error, and so may declare any.
pub(super) fn merged(db: &dyn Db, file: File) -> Option<Merged<'_>> {
    let outlines = file.surroundings(db).parts.iter().map(|&it| outline(db, it));
    let is_whole = outlines.clone().all(|it| it.item.is_some_and(|it| !it.is_broken(db)));
    is_whole.then(|| Merged {
        symbols: outlines.clone().flat_map(|it| &it.declared).collect(),
        precedences: outlines.flat_map(|it| &it.precedences).collect(),
    })
}

/// The step of the build that takes a file.
pub(super) fn generator(db: &dyn Db, file: File) -> Option<&Generator> {
    file.surroundings(db).packages.first()?.generator_of(file.path(db).as_deref()?)
}
