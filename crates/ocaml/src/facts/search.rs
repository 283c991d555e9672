//! Finding the values that have a type, whatever the order of their arguments.
//!
//! A query is only parsed, and its names are compared as they are spelt. So it means the same in
//! every file, and needs no module to be in scope.

mod matching;
mod outline;

use surmise_base::{Db, File, Shelf, TypeMatch};

use self::matching::distance;
use self::outline::Outline;
use super::spelling::{as_member, general_type};
use crate::hir::Namespace;
use crate::queries::Queries;
use crate::standard::{StandardModule, Version};
use crate::types::{
    Catalog, Container, Entity, Head, Home, Identity, Lookup, Module, ModulePath, Part,
};

/// Modules inside so many others are not searched.
const MAX_DEPTH: usize = 3;

/// What is added to the distance of a function that takes more than was asked for.
const OPTIONAL_PARAMETERS: u32 = 2;

/// Parts of the library that repeat others, or that programs should not use.
const PASSED_OVER: [&str; 4] = ["Camlinternal", "Labels", "Obj", "Pervasives"];

/// The values on a shelf that fit the query, named as the `reader` would write them.
pub(crate) fn search(
    db: &dyn Db,
    reader: File,
    shelf: Shelf,
    query: &str,
) -> Result<Vec<TypeMatch>, String> {
    let home = if matches!(shelf, Shelf::Exported(_)) { Home::Nowhere } else { Home::File(reader) };
    let mut searcher = Searcher {
        db,
        catalog: Catalog { db: Some(db), lookup: &Queries, home, own: &[] },
        version: Version::of(db, reader),
        prefix: ModulePath::of_file(reader),
        query: Outline::parse(query)?,
        found: Vec::new(),
    };
    match shelf {
        Shelf::Standard => {
            let is_passed_over =
                |it: &StandardModule| PASSED_OVER.iter().any(|part| it.name().contains(part));
            for module in StandardModule::all().filter(|it| !is_passed_over(it)) {
                let path = if module == StandardModule::STDLIB {
                    String::new()
                } else {
                    format!("{}.", module.name())
                };
                let availability = module.availability();
                if searcher
                    .version
                    .map_or(availability.before.is_none(), |it| availability.includes(it))
                {
                    searcher.module(
                        &path,
                        &Queries.standard(module).module,
                        availability.is_universal(),
                    );
                }
            }
        }
        Shelf::File(file) | Shelf::Exported(file) => {
            let path = ModulePath::of_file(file).seen_from_file(db, home.file(db));
            let path = path.map(|it| it.qualify("")).unwrap_or_default();
            searcher.module(&path, &Module::Lazy(Container::File(file)), true);
        }
    }
    Ok(searcher.found)
}

struct Searcher<'a> {
    db: &'a dyn Db,
    catalog: Catalog<'a>,
    version: Option<Version>,
    prefix: ModulePath,
    query: Outline,
    found: Vec<TypeMatch>,
}

impl Searcher<'_> {
    /// `path` ends in a dot unless it is empty. `is_universal` says that every version has the module.
    fn module(&mut self, path: &str, module: &Module, is_universal: bool) {
        let Module::Structure(signature) = self.catalog.lookup.force(self.db, module) else {
            return;
        };
        for entry in signature.visible() {
            let availability = self.catalog.availability(entry.origin);
            let is_universal = is_universal && availability.is_universal();
            let name = &entry.key.name;
            match (Namespace::of(&entry.key), &entry.entity) {
                _ if !self
                    .version
                    .map_or(availability.before.is_none(), |it| availability.includes(it)) => {}
                // An alias of a library's module has nothing that the library lacks.
                (Namespace::Module, Entity::Module(inner))
                    if path.matches('.').count() < MAX_DEPTH && !is_standard(inner) =>
                {
                    self.module(&format!("{path}{name}."), inner, is_universal);
                }
                (Namespace::Value, entity @ Entity::Value(scheme, _)) => {
                    let outline = Outline::of(self.catalog, scheme);
                    let Some(distance) = outline.and_then(|it| distance(&it, &self.query)) else {
                        continue;
                    };
                    let Some(ty) = general_type(self.catalog, &self.prefix, entity) else {
                        continue;
                    };
                    let is_optional = |(part, _): (&Part, _)| matches!(part, Part::Apply(Head::Arrow(Some(label)), _) if label.is_optional);
                    let extra =
                        if scheme.parts().any(is_optional) { OPTIONAL_PARAMETERS } else { 0 };
                    let written = as_member(name);
                    let mut found =
                        TypeMatch::new(format!("{path}{written}"), ty.text, distance + extra);
                    found.is_doubtful = !is_universal || name.contains("unsafe");
                    self.found.push(found);
                }
                _ => {}
            }
        }
    }
}

fn is_standard(module: &Module) -> bool {
    let is_it =
        |it| matches!(module, Module::Structure(own) if own.identity == Identity::of_standard(it));
    StandardModule::all().any(is_it)
}
