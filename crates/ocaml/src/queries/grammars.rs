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

impl Outline {
    /// Whether it declares a symbol that the other lacks.
    fn supplies(&self, other: &Outline) -> bool {
        self.declared.iter().any(|it| other.wanted.binary_search(it).is_ok())
    }

    /// Whether it has the makings of a whole parser.
    fn stands_alone(&self) -> bool {
        self.has_tokens && self.has_starts
    }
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

/// The files that are merged with this one.
pub(super) fn parts(db: &dyn Db, file: File) -> &[File] {
    let listed = &file.surroundings(db).parts;
    if listed.is_empty() || generator(db, file).is_some() {
        listed
    } else {
        guessed_parts(db, file)
    }
}

/// Where no build file says, the grammars of the folder that seem to be merged with this one. They
/// supply it, directly or not, or it supplies them.
///
/// Two whole parsers are never taken to be merged, since a token that one forgot to declare is
/// often in the other.
#[salsa::tracked(returns(deref))]
fn guessed_parts(db: &dyn Db, file: File) -> Vec<File> {
    let own = outline(db, file);
    let mut others = file.surroundings(db).parts.clone();
    others.retain(|&it| !(own.stands_alone() && outline(db, it).stands_alone()));
    let mut parts = Vec::new();
    let mut users = vec![own];
    while let Some(user) = users.pop() {
        for supplier in others.extract_if(.., |it| outline(db, *it).supplies(user)) {
            parts.push(supplier);
            users.push(outline(db, supplier));
        }
    }
    parts.extend(others.into_iter().filter(|&it| own.supplies(outline(db, it))));
    parts
}

/// The files of a merged grammar from which this one takes symbols, or its type of tokens.
pub(super) fn needed_parts(db: &dyn Db, file: File) -> impl Iterator<Item = File> {
    parts(db, file).iter().copied().filter(move |&part| {
        let (own, other) = (outline(db, file), outline(db, part));
        let is_needed =
            own.has_starts && !own.has_tokens && other.has_tokens || other.supplies(own);
        is_needed && (generator(db, file).is_some() || !has_rival(db, file, part))
    })
}

/// Whether another guessed part declares a symbol that this part does. A build may take either.
fn has_rival(db: &dyn Db, file: File, part: File) -> bool {
    let declared = &outline(db, part).declared;
    let others = parts(db, file).iter().filter(|&&it| it != part);
    others.flat_map(|&it| &outline(db, it).declared).any(|it| declared.contains(it))
}

/// What the files which are merged with this one declare. It is `None` if one of those
/// has a syntax error, and so may declare any.
pub(super) fn merged(db: &dyn Db, file: File) -> Option<Merged<'_>> {
    let outlines = parts(db, file).iter().map(|&it| outline(db, it));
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
