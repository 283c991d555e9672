//! Where to send a reader for a name that has no declaration in the project.
//!
//! A module that is a whole file leads to that file's start. A member of the built-in library leads
//! to the installed interface, which has its comments.

pub(super) mod odoc;

use rustc_hash::FxHashMap;
use surmise_base::{Db, File, Key, Scope, Span};
use surmise_syntax::TextRange;

use crate::hir::{Namespace, body_of};
use crate::queries::Queries;
use crate::standard::StandardModule;
use crate::types::{Container, Entity, Lookup, Module, Origin};

/// The place to read about a name that the file `reader` uses.
pub(super) fn page(
    db: &dyn Db,
    reader: File,
    key: &Key,
    entity: &Entity,
    origin: Option<Origin>,
) -> Option<Span> {
    let installed = |module: &str| reader.surroundings(db).standard_interfaces.get(module).copied();
    let start = |file: File| Some(file.items(db).first()?.span(TextRange::default()));
    match (origin, entity) {
        (Some(Origin::Standard(module, index)), _) => {
            let is_nested = Queries.standard(module).members.get(index as usize)?.is_nested;
            let namesakes = declarations(db, installed(module.name())?).get(key)?;
            let alike = namesakes.iter().find(|it| it.is_nested == is_nested);
            alike.or(namesakes.first()).map(|it| it.span)
        }
        (None, Entity::Module(Module::Lazy(Container::File(file)))) => start(*file),
        (None, Entity::Module(Module::Structure(_))) if Namespace::of(key) == Namespace::Module => {
            start(installed(StandardModule::named(&key.name)?.name())?)
        }
        _ => None,
    }
}

/// A member of an installed interface.
#[derive(PartialEq, Eq)]
struct Declaration {
    span: Span,
    /// Whether it is inside a module of that interface.
    is_nested: bool,
}

/// The members of an interface, by their names.
#[salsa::tracked]
fn declarations(db: &dyn Db, interface: File) -> FxHashMap<Key, Vec<Declaration>> {
    let mut found = FxHashMap::<Key, Vec<Declaration>>::default();
    for &item in interface.items(db) {
        let body = body_of(db, item);
        for def in body.members.iter().map(|&def| &body.defs[def]) {
            let is_nested = !matches!(def.scope, Scope::From(_));
            let declaration = Declaration { span: item.span(def.word.range), is_nested };
            found.entry(body.names[def.word.name].clone()).or_default().push(declaration);
        }
    }
    found
}
