//! What can be written besides the file's own symbols: members, and the names of open modules.

use surmise_base::{Completion, Completions, Db, File, Item, Name, SymbolKind};
use surmise_syntax::TextSize;
use surmise_unify::{Term, View};

use super::spelling::general_type;
use super::{generators, manual, solution, structural};
use crate::hir::{Namespace, Word, links};
use crate::infer::{Members, MembersAt};
use crate::queries::{Queries, exports};
use crate::solution::Solution;
use crate::standard::{Availability, StandardModule, Version};
use crate::syntax::{Kind, is_operator};
use crate::types::{Catalog, Entity, Entry, Head, Home, Lookup, Module, ModulePath, Row, Shape};

/// Turns the members of modules and the fields of records into completions.
struct Completer<'a> {
    db: &'a dyn Db,
    catalog: Catalog<'a>,
    /// The file being edited, or `None` if the cursor is before its first item.
    file: Option<File>,
}

/// The completions at an offset in an item, or before the first item if there is no `place`.
pub(crate) fn completions(db: &dyn Db, place: Option<(Item, TextSize)>) -> Completions {
    let Some((item, offset)) = place else {
        let catalog = Catalog { db: Some(db), lookup: &Queries, home: Home::Nowhere, own: &[] };
        let completer = Completer { db, catalog, file: None };
        return Completions::Also(
            catalog.always_open().flat_map(|it| completer.members(it)).collect(),
        );
    };
    if let Some(symbols) = generators::symbols_at(solution(db, item), offset) {
        return Completions::Only(symbols);
    }
    let inference = solution(db, item).inference;
    let catalog = inference.catalog(db);
    let file = item.file(db);
    let completer = Completer { db, catalog, file: Some(file) };
    if let Some(members) = members_at(db, item, offset, &inference.notes.members) {
        return Completions::Only(match members {
            Members::Module(module) => completer.members(module),
            &Members::Row(word, ty) => structural_names(solution(db, item), word, ty),
            &Members::Labels(function) => labels(solution(db, item), function),
            Members::Fields(owner) => {
                completer.fields(item, owner.map(|it| &catalog.get(it).shape))
            }
        });
    }
    let own = inference.notes.opens.iter().filter(|it| it.extent.contains_inclusive(offset));
    let earlier = links(db, item).context.last_open.map_or(&[][..], |it| &exports(db, it).opened);
    let opened = Queries.prelude(db, file).opened.iter();
    let opened = opened.chain(earlier.iter().map(|it| &it.module)).chain(own.map(|it| &it.module));
    let mut all: Vec<_> = opened.rev().flat_map(|module| completer.members(module)).collect();

    let is_identifier =
        |name: &&Name| name.chars().all(|it| it.is_ascii_alphanumeric() || it == '_');
    let units = file.surroundings(db).visible_modules().filter(is_identifier);
    all.extend(units.filter(|&it| *it != file.standing(db).module).cloned().map(module_named));
    all.extend(catalog.always_open().flat_map(|module| completer.members(module)));
    all.extend(generators::buffer_at(solution(db, item), offset));
    Completions::Also(all)
}

/// What can be written at the offset, if that follows a `.`, a `#`, a backtick or a `~`.
fn members_at<'m>(
    db: &dyn Db,
    item: Item,
    offset: TextSize,
    all: &'m [MembersAt],
) -> Option<&'m Members> {
    // The name after a `.` may be on a later line, as when the `.` has just been typed.
    let follows_dot = item
        .syntax::<Kind>(db)
        .all_tokens()
        .any(|it| it.kind() == Kind::Dot && it.range().end() == offset);
    let ahead = all.iter().filter(|it| {
        it.range.contains_inclusive(offset) || follows_dot && it.range.start() >= offset
    });
    ahead.min_by_key(|it| it.range.start()).map(|it| &it.members)
}

/// The tags or methods of a type. If it has none yet, those that the file declares.
fn structural_names(solution: Solution<'_>, typed: Word, ty: Term) -> Vec<Completion> {
    let Solution { db, item, body, inference } = solution;
    let key = &body.names[typed.name];
    let kind = if Namespace::of(key) == Namespace::Tag {
        SymbolKind::Constructor
    } else {
        SymbolKind::Method
    };
    let row = Row::of(&inference.solver, ty);
    let mut printer = solution.printer();
    printer.prefix = ModulePath::of_file(item.file(db));
    let members = inference
        .members_of(db, ty)
        .into_iter()
        .filter(|it| it.origin.is_some() || it.name != key.name);
    let own: Vec<_> = members
        .map(|member| Completion {
            name: member.name.clone(),
            kind,
            ty: row
                .as_ref()
                .and_then(|it| printer.known(*it.get(&member.name)?.types.first()?))
                .map(|it| it.text),
            declaration: member.origin.and_then(|it| it.span(db)),
        })
        .collect();
    if !own.is_empty() {
        return own;
    }
    let declared = structural::declarations(db, item.file(db))
        .iter()
        .filter(|(declared, _)| declared.namespace == key.namespace);
    declared
        .map(|(key, &span)| Completion {
            name: key.name.clone(),
            kind,
            ty: None,
            declaration: Some(span),
        })
        .collect()
}

/// The labels of the parameters in a function's type, or of the parts of a tuple.
fn labels(solution: Solution<'_>, mut function: Term) -> Vec<Completion> {
    let mut printer = solution.printer();
    let mut labels = Vec::new();
    if let View::Apply(Head::LabelledTuple(names), parts) = printer.view(function) {
        for (name, &part) in names.iter().zip(parts) {
            let ty = printer.known(part).map(|it| it.text);
            labels.extend(name.clone().map(|name| Completion {
                name,
                kind: SymbolKind::Field,
                ty,
                declaration: None,
            }));
        }
    }
    while let View::Apply(Head::Arrow(label), &[parameter, result]) = printer.view(function) {
        labels.extend(label.as_ref().map(|label| Completion {
            name: label.name.clone(),
            kind: SymbolKind::Parameter,
            ty: printer.known(parameter).map(|it| it.text),
            declaration: None,
        }));
        function = result;
    }
    labels
}

fn module_named(name: Name) -> Completion {
    Completion { name, kind: SymbolKind::Module, ty: None, declaration: None }
}

impl Completer<'_> {
    fn entry(&self, entry: &Entry) -> Completion {
        let Entry { key, entity, origin } = entry;
        let page = || manual::page(self.db, self.file?, key, entity, *origin);
        let prefix = self.file.map(ModulePath::of_file).unwrap_or_default();
        Completion {
            name: key.name.clone(),
            kind: entry.kind(),
            ty: general_type(self.catalog, &prefix, entity).map(|it| it.text),
            declaration: origin.and_then(|it| it.span(self.db)).or_else(page),
        }
    }

    /// Whether the file's version of OCaml has a part of the standard library.
    fn is_available(&self, availability: Availability) -> bool {
        let version = self.file.and_then(|file| Version::of(self.db, file));
        version.is_none_or(|it| availability.includes(it))
    }

    /// The members of a module that can be written after its `.`.
    fn members(&self, module: &Module) -> Vec<Completion> {
        let Module::Structure(signature) = self.catalog.lookup.force(self.db, module) else {
            return Vec::new();
        };
        let is_offered = |entry: &&Entry| {
            !is_operator(&entry.key.name)
                && !entry.key.name.contains(['.', '[', '(', ' ', '#'])
                && !matches!(
                    Namespace::of(&entry.key),
                    Namespace::Class | Namespace::ClassType | Namespace::Symbol
                )
                && self.is_available(self.catalog.availability(entry.origin))
        };
        let entries = signature.visible().filter(is_offered).map(|it| self.entry(it));
        let is_public = |it: &StandardModule| {
            !it.name().starts_with("Camlinternal") && self.is_available(it.availability())
        };
        let modules = StandardModule::all().filter(|_| signature.is_stdlib()).filter(is_public);
        entries.chain(modules.map(|it| module_named(it.name().into()))).collect()
    }

    /// The fields of the record type, or if there is none, of every record type declared so far.
    fn fields(&self, item: Item, shape: Option<&Shape>) -> Vec<Completion> {
        let db = self.db;
        let items = &item.file(db).items(db)[..item.position(db).map_or(0, |it| it + 1)];
        let declared =
            items.iter().rev().flat_map(|&it| &exports(db, it).types).map(|it| &it.shape);
        let shapes: Vec<&Shape> = shape.map_or_else(|| declared.collect(), |only| vec![only]);
        let fields = shapes
            .into_iter()
            .flat_map(|shape| if let Shape::Record(fields) = shape { &fields[..] } else { &[] });
        let entries = fields.map(|field| Entry {
            key: Namespace::Field.key(field.name.clone()),
            entity: Entity::Field(field.clone()),
            origin: field.origin,
        });
        entries.map(|it| self.entry(&it)).collect()
    }
}
