//! What an installed standard library has gained since the one that is built in.

use surmise_base::{Db, File, Key, Scope};

use super::Queries;
use crate::hir::{DefinitionKind, body_of};
use crate::library;
use crate::standard::StandardModule;
use crate::syntax::Kind;
use crate::types::{Entity, Lookup};

/// What a name means in the module's installed interface. A value of the module itself is read as
/// if it were a line of the built-in one, so that the two share their types. Anything else that the
/// interface declares, at any depth, is unknown.
#[salsa::tracked]
pub(super) fn member(
    db: &dyn Db,
    interface: File,
    module: StandardModule,
    key: Key,
) -> Option<Entity> {
    let mut found = None;
    for &item in interface.items(db) {
        let body = body_of(db, item);
        let members = body.members.iter().map(|&it| &body.defs[it]);
        for def in members.filter(|it| body.names[it.word.name] == key) {
            let definition =
                body.definition.as_ref().filter(|it| matches!(it.kind, DefinitionKind::Value(..)));
            let Some(definition) =
                definition.filter(|_| matches!(def.scope, Scope::From(_)) && !item.is_broken(db))
            else {
                found = found.or(Some(Entity::Unknown));
                continue;
            };
            let line = item.syntax::<Kind>(db).text_in(definition.range) + "\n";
            let built_in = &Queries.standard(module).exports;
            let read = library::read(module, &Queries, &line, Some(built_in)).inference.exports;
            // A type that the line itself declares would have no home.
            let is_whole = read.types.len() == built_in.types.len();
            found = Some(
                read.members
                    .get(&key)
                    .filter(|_| is_whole)
                    .map_or(Entity::Unknown, |it| it.entity.clone()),
            );
        }
    }
    found
}
