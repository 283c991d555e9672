//! What a file asks of other files: the modules, scripts and libraries that it names without
//! declaring them.

use rustc_hash::FxHashSet;
use surmise_base::{Db, File, Imports, Key, Span};

use super::{Namespace, Usage, body_of, links};

/// What must be loaded before the file can be inferred.
#[salsa::tracked]
pub(crate) fn imports(db: &dyn Db, file: File) -> Imports {
    let mut imports = Imports::default();
    for &item in file.items(db) {
        let links = links(db, item);
        for module in &links.foreign_modules {
            let mention = imports.modules.entry(module.name.clone()).or_default();
            mention.leads |= module.leads;
            mention.is_whole |= module.is_whole;
        }
        imports.scripts.extend(links.script.clone());
        imports.libraries.extend_from_slice(&links.libraries);
    }
    imports
}

/// Whether a file declares a module of this name, at any depth.
pub(crate) fn declares_module(db: &dyn Db, file: File, module: &str) -> bool {
    let key = Namespace::Module.key(module);
    let mut bodies = file.items(db).iter().map(|&it| body_of(db, it));
    bodies.any(|body| body.defs.values().any(|it| body.names[it.word.name] == key))
}

/// The first place where a file names a module, if it declares none of that name at any depth.
pub(crate) fn first_use(db: &dyn Db, file: File, module: &str) -> Option<Span> {
    imports(db, file).modules.get(module).filter(|it| it.leads)?;
    if declares_module(db, file, module) {
        return None;
    }
    file.items(db).iter().find_map(|&item| {
        let body = body_of(db, item);
        let mut uses = body.module_uses.iter().filter(|it| body.text(it.module) == module);
        let used = uses.find(|&&it| links(db, item).is_foreign(body, it))?;
        Some(item.span(used.module.range))
    })
}

/// The names that a file takes, or may take, from a module that it does not declare.
#[derive(Default)]
pub(crate) struct NamedMembers<'db> {
    /// The names that it writes after the module's `.`.
    pub(crate) qualified: FxHashSet<&'db Key>,
    /// If it opens or includes the module, every name for which it has no declaration of its own.
    pub(crate) undeclared: FxHashSet<&'db Key>,
}

/// The names that a file takes, or may take, from the module with this name.
pub(crate) fn named_members<'db>(db: &'db dyn Db, file: File, module: &str) -> NamedMembers<'db> {
    let mut named = NamedMembers::default();
    let mut is_open = false;
    for &item in file.items(db) {
        let body = body_of(db, item);
        let links = links(db, item);
        let uses = body.module_uses.iter().filter(|it| body.text(it.module) == module);
        for used in uses.filter(|&&it| links.is_foreign(body, it)) {
            match used.usage {
                Usage::Member(name) => _ = named.qualified.insert(&body.names[name]),
                Usage::Opened | Usage::Whole => is_open = true,
            }
        }
        if is_open {
            let member = |usage| if let Usage::Member(name) = usage { Some(name) } else { None };
            let members = body.module_uses.iter().filter_map(|it| member(it.usage));
            let taken: FxHashSet<_> =
                body.defs.values().map(|it| it.word.name).chain(members).collect();
            let names = body.names.iter().filter(|(name, _)| !taken.contains(name));
            let names = names.filter(|&(name, _)| links.declarers(name).next().is_none());
            named.undeclared.extend(names.map(|(_, key)| key));
        }
    }
    // The empty name stands for a member that is not typed yet.
    named.qualified.retain(|key| !key.name.is_empty());
    named
}
