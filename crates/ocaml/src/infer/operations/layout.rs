//! How values are stored, as far as `[@@immediate]` and `[@@unboxed]` make that part of a type.

use rustc_hash::FxHashSet;
use surmise_unify::View;

use crate::infer::table::Table;
use crate::standard::StandardModule;
use crate::types::predefined::{BOOL, CHAR, INT, UNIT};
use crate::types::{Catalog, Head, Home, Part, Scheme, Shape, TypeDecl, TypeId, reach};

/// How many abbreviations and unboxed types are looked through.
const MAX_STEPS: usize = 32;

/// The scheme of the one argument or field that an unboxed type is stored as. Its first root is the
/// type itself, and its last is that part. `None` if the type does not have exactly one.
pub(crate) fn only_part<'d>(catalog: Catalog<'d>, declaration: &'d TypeDecl) -> Option<&'d Scheme> {
    let only_field = |shape: &'d Shape| match shape {
        Shape::Record(fields) if fields.len() == 1 && !fields[0].is_mutable => {
            Some(&fields[0].scheme)
        }
        _ => None,
    };
    let Shape::Variant(constructors) = &declaration.shape else {
        return only_field(&declaration.shape);
    };
    let [only] = &constructors[..] else { return None };
    match only.scheme.outermost()? {
        _ if only.arity() != 1 => None,
        &Part::Apply(Head::Named(id), _) if catalog.get(id).is_inline_record => {
            only_field(&catalog.get(id).shape).map(|_| &only.scheme)
        }
        _ => Some(&only.scheme),
    }
}

/// Whether the scheme's last root may be a type whose values are never pointers.
pub(crate) fn may_be_immediate(catalog: Catalog<'_>, scheme: &Scheme) -> bool {
    is_immediate_within(catalog, scheme, MAX_STEPS)
}

/// Whether the values of a declared type may never be pointers, going by its definition alone.
pub(crate) fn is_defined_immediate(catalog: Catalog<'_>, declaration: &TypeDecl) -> bool {
    is_defined_immediate_within(catalog, declaration, MAX_STEPS)
}

fn is_immediate_within(catalog: Catalog<'_>, scheme: &Scheme, steps: usize) -> bool {
    match scheme.outermost() {
        Some(Part::Apply(Head::Named(INT | CHAR | BOOL | UNIT), _)) => true,
        Some(&Part::Apply(Head::Named(id), _)) => {
            let declaration = catalog.get(id);
            // The built-in library has no attributes.
            let is_unmarked = matches!(id.home, Home::Library(it) if it != StandardModule::PREDEFINED)
                && !id.is_abbreviation
                && declaration.shape == Shape::Abstract;
            declaration.layout.is_immediate
                || is_unmarked
                || declaration.is_inline_record
                || steps == 0
                || is_defined_immediate_within(catalog, declaration, steps - 1)
        }
        Some(Part::Apply(head, _)) => matches!(head, Head::Row(_)),
        // A parameter may be given such a type.
        _ => true,
    }
}

fn is_defined_immediate_within(catalog: Catalog<'_>, declaration: &TypeDecl, steps: usize) -> bool {
    let stored_as = match &declaration.shape {
        Shape::Unread => return true,
        _ if declaration.layout.is_unboxed => only_part(catalog, declaration),
        Shape::Variant(all) => return all.iter().all(|it| it.arity() == 0),
        _ => declaration.manifest.as_ref().or(declaration.supertype.as_ref()),
    };
    stored_as.is_some_and(|it| is_immediate_within(catalog, it, steps))
}

/// Whether an unboxed type could hold both floats and other values, because what it is stored as
/// depends on a type that its constructor hides. Arrays of floats rely on that never happening.
pub(crate) fn may_mix_floats(table: &mut Table<'_>, id: TypeId) -> bool {
    let declaration = table.declaration(id);
    let Shape::Variant(constructors) = &declaration.shape else { return false };
    let Some(constructor) = constructors.first().filter(|it| it.has_existentials()) else {
        return false;
    };
    let [whole, mut part] = table.instantiate_roots(&constructor.scheme, &[])[..] else {
        return false;
    };
    for _ in 0..MAX_STEPS {
        part = table.expand_head(part);
        if let View::Apply(head, _) = table.view(part) {
            let &Head::Named(id) = head else { return false };
            let declaration = table.declaration(id);
            if declaration.layout.is_unboxed || declaration.is_inline_record {
                let Some(scheme) = only_part(table.catalog(), &declaration).cloned() else {
                    return false;
                };
                let roots = table.instantiate_roots(&scheme, &[]);
                // A polymorphic field has no value of any one type.
                if roots.len() != 2 || !table.equate(roots[0], part).is_unified() {
                    return false;
                }
                part = roots[1];
                continue;
            }
            let is_opaque = declaration.shape == Shape::Abstract
                && declaration.external.is_none()
                && declaration.supertype.is_none()
                && !declaration.layout.is_immediate
                && !matches!(id.home, Home::Library(_));
            if !is_opaque {
                return false;
            }
        }
        let shown: FxHashSet<_> = reach::variables(table, &[whole]).into_iter().collect();
        return reach::variables(table, &[part]).iter().any(|it| !shown.contains(it));
    }
    false
}
