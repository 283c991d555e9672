//! What the toplevel allows and the compiler refuses. It is an error only in a file that a build takes.

use surmise_base::words::code;
use surmise_base::{Db, Diagnostic, File, Item, PackageKind, Preprocessing, codes};

use super::containers::whole;
use super::unused::{is_sealed, usage};
use super::{settled_at_end, summary};
use crate::syntax::{Dialect, Kind};
use crate::types::{
    Container, Entity, Head, Module, Origin, Part, Scheme, Settlement, Settlements, Signature,
    WeakId,
};

/// The file's errors of this kind. `has_errors` says whether it has others.
pub(super) fn errors(db: &dyn Db, file: File, has_errors: bool) -> Vec<Diagnostic> {
    if !is_compiled(db, file) {
        return Vec::new();
    }
    let items = file.items(db);
    let directives = items.iter().filter(|&&item| summary(db, item).is_directive);
    let mut found: Vec<_> = directives.map(|&item| directive(db, item)).collect();
    // Code that we could not check may settle a type.
    let is_doubtful = |&item: &Item| summary(db, item).is_unchecked || item.is_broken(db);
    let has_interface = file.surroundings(db).counterpart.is_some() || is_sealed(db, file);
    if !has_errors && !has_interface && !items.iter().any(is_doubtful) {
        found.extend(unsettled(db, file).iter().filter_map(|&it| unsettled_type(db, it)));
    }
    found
}

#[salsa::tracked(returns(copy))]
fn is_compiled(db: &dyn Db, file: File) -> bool {
    let dialect = Dialect::of_file(db, file);
    let package = file.surroundings(db).packages.first();
    dialect.is_some_and(Dialect::exports_its_definitions)
        && package.is_some_and(|it| {
            it.kind == PackageKind::Declared
                && !it.may_be_skipped
                && it.preprocessing != Preprocessing::Text
        })
}

fn directive(db: &dyn Db, item: Item) -> Diagnostic {
    let phrase = item.syntax::<Kind>(db);
    let place = item.span(phrase.child(Kind::Directive).unwrap_or(phrase).range());
    Diagnostic::error(codes::SYNTAX_ERROR, place, "this directive is in a file that dune compiles")
        .with_rule("only the toplevel reads directives, and the `dune` file names the libraries")
}

/// The values that the file exports with a weak variable in their types.
#[salsa::tracked(returns(deref))]
fn unsettled(db: &dyn Db, file: File) -> Vec<Origin> {
    let mut found = Vec::new();
    collect_unsettled(whole(db, &Container::File(file)), settled_at_end(db, file), &mut found);
    found.retain(|it| it.item().is_some_and(|item| item.file(db) == file));
    found
}

fn collect_unsettled(signature: &Signature, settled: &Settlements, found: &mut Vec<Origin>) {
    for entry in signature.visible() {
        match &entry.entity {
            Entity::Value(scheme, _) if is_unsettled(scheme, settled) => found.extend(entry.origin),
            Entity::Module(Module::Structure(inner)) if !inner.is_alias => {
                collect_unsettled(inner, settled, found);
            }
            _ => {}
        }
    }
}

fn is_unsettled(scheme: &Scheme, settled: &Settlements) -> bool {
    let mut pending: Vec<_> = scheme.weak_variables().collect();
    let mut seen = rustc_hash::FxHashSet::default();
    let mut closed: Vec<_> = rests_of_closed_rows(scheme).collect();
    let mut open = Vec::new();
    while let Some(variable) = pending.pop() {
        let Some(Settlement { scheme, .. }) = settled.get(&variable) else {
            open.push(variable);
            continue;
        };
        closed.extend(rests_of_closed_rows(scheme));
        if let (Some(&Part::Weak(same)), true) = (scheme.outermost(), closed.contains(&variable)) {
            closed.push(same);
        }
        pending.extend(scheme.weak_variables().filter(|&it| seen.insert(it)));
    }
    open.iter().any(|it| !closed.contains(it))
}

/// The weak variables that end rows which can gain no tags. They leave nothing to settle.
fn rests_of_closed_rows(scheme: &Scheme) -> impl Iterator<Item = WeakId> {
    let parts: Vec<_> = scheme.parts().map(|(part, _)| part).collect();
    scheme.parts().filter_map(move |(part, arguments)| {
        match (part, *parts.get(*arguments.first()? as usize)?) {
            (Part::Apply(Head::Row(row), _), &Part::Weak(rest)) if row.is_closed => Some(rest),
            _ => None,
        }
    })
}

fn unsettled_type(db: &dyn Db, origin: Origin) -> Option<Diagnostic> {
    let place = origin.span(db)?;
    let name = place.item?.source(db, place.range);
    // A preprocessor may make code that settles it out of an attribute.
    if place.item?.file(db).items(db).iter().any(|&it| usage(db, it).may_use_unseen(&name)) {
        return None;
    }
    let name = code(name);
    let fact = format!("nothing in this file settles the whole type of {name}");
    Some(Diagnostic::error(codes::CANNOT_INFER, place, fact).with_rule(
        "a value that a call computes has only one type, which its own file or its `.mli` must give",
    ))
}
