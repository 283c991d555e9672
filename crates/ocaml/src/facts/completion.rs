//! What can be written besides the file's own symbols: members, and the names of open modules.

use surmise_base::{Completion, Completions, Db, File, Item, Name, SymbolKind};
use surmise_syntax::{TextRange, TextSize};

use super::solution;
use super::spelling::general_type;
use crate::hir::links;
use crate::infer::Members;
use crate::queries::{Queries, exports};
use crate::standard::StandardModule;
use crate::syntax::{Kind, is_operator};
use crate::types::{Catalog, Entity, Entry, Home, Module, ModulePath, Shape};

pub(crate) fn completions(db: &dyn Db, place: Option<(Item, TextSize)>) -> Completions {
    let mut open: Vec<&Module> = Vec::new();
    let mut catalog = Catalog { db: Some(db), lookup: &Queries, home: Home::Nowhere, own: &[] };
    if let Some((item, offset)) = place {
        let inference = solution(db, item).inference;
        catalog = inference.catalog(db);
        if let Some(members) = members_at(db, item, offset, &inference.notes.members) {
            return Completions::Only(match members {
                Members::Module(module) => of_module(catalog, module),
                Members::Fields(owner) => {
                    fields(db, catalog, item, owner.map(|it| &catalog.get(it).shape))
                }
            });
        }
        open.extend(
            inference
                .notes
                .opens
                .iter()
                .rev()
                .filter(|it| it.0.contains_inclusive(offset))
                .map(|it| &it.1),
        );
        let earlier = links(db, item).last_open.map_or(&[][..], |it| &exports(db, it).opened);
        open.extend(earlier.iter().rev().map(|it| &it.1));
    }
    open.extend(catalog.always_open());
    Completions::Also(open.into_iter().flat_map(|module| of_module(catalog, module)).collect())
}

fn members_at<'m>(
    db: &dyn Db,
    item: Item,
    offset: TextSize,
    all: &'m [(TextRange, Members)],
) -> Option<&'m Members> {
    // The name after a `.` may be on a later line, as when the `.` has just been typed.
    let follows_dot = item
        .syntax::<Kind>(db)
        .all_tokens()
        .any(|it| it.kind() == Kind::Dot && it.range().end() == offset);
    let ahead = all
        .iter()
        .filter(|it| it.0.contains_inclusive(offset) || follows_dot && it.0.start() >= offset);
    ahead.min_by_key(|it| it.0.start()).map(|it| &it.1)
}

fn completion(catalog: Catalog<'_>, name: &Name, kind: SymbolKind, entity: &Entity) -> Completion {
    Completion {
        name: name.clone(),
        kind,
        ty: general_type(catalog, &ModulePath::default(), entity).map(|it| it.text),
        declaration: None,
    }
}

fn of_module(catalog: Catalog<'_>, module: &Module) -> Vec<Completion> {
    let Module::Structure(signature) = module else { return Vec::new() };
    let is_word =
        |entry: &&Entry| !is_operator(&entry.key.name) && !entry.key.name.contains(['.', '[', '(']);
    let entries = signature
        .visible()
        .filter(is_word)
        .map(|it| completion(catalog, &it.key.name, it.kind(), &it.entity));
    let modules = StandardModule::all().filter(|_| signature.is_stdlib()).map(StandardModule::name);
    entries
        .chain(modules.map(|name| Completion {
            name: name.into(),
            kind: SymbolKind::Module,
            ty: None,
            declaration: None,
        }))
        .collect()
}

/// The fields of the record type, or if there is none, of every record type declared so far.
fn fields(db: &dyn Db, catalog: Catalog<'_>, item: Item, shape: Option<&Shape>) -> Vec<Completion> {
    let items = &File::only(db).items(db)[..item.position(db).map_or(0, |it| it + 1)];
    let declared = items.iter().rev().flat_map(|&it| &exports(db, it).types).map(|it| &it.shape);
    let shapes: Vec<&Shape> = shape.map_or_else(|| declared.collect(), |only| vec![only]);
    let fields = shapes
        .into_iter()
        .flat_map(|shape| if let Shape::Record(fields) = shape { &fields[..] } else { &[] });
    fields
        .map(|it| completion(catalog, &it.name, SymbolKind::Field, &Entity::Field(it.clone())))
        .collect()
}
