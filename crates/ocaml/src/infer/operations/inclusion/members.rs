//! Comparing one value, type or exception of a module with what a signature says of it.
//!
//! The signature's variables become skolems, so the module's side has to work for all of them.

use surmise_unify::{Term, View};

use crate::infer::operations::layout::may_be_immediate;
use crate::infer::operations::substitution::{Replacement, Substitution, substitute};
use crate::infer::operations::subtyping::check_subtype;
use crate::infer::state::Mismatch;
use crate::infer::table::Table;
use crate::types::{
    Constructor, Head, Origin, Part, Scheme, Shape, SkolemSource, TypeDecl, TypeId, reach,
};

/// What a value that is compared is a member of.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Owner {
    Structure,
    /// The result of a functor.
    Functor,
}

/// How a module's value is less general than the signature's, if it is.
pub(super) fn compare_values(
    table: &mut Table<'_>,
    actual_scheme: &Scheme,
    wanted: &Scheme,
    owner: Owner,
) -> Option<Mismatch> {
    // A functor's applications share only which tags a weak row has. Settling it here would fix the
    // tags' arguments too, as this one comparison has them.
    let is_row = |(part, _): (&Part, _)| matches!(part, Part::Apply(Head::Row(_), _));
    if owner == Owner::Functor
        && actual_scheme.weak_variables().next().is_some()
        && actual_scheme.parts().chain(wanted.parts()).any(is_row)
    {
        return None;
    }
    let skolems = skolems_for(table, wanted);
    let wanted = table.instantiate_roots(wanted, &skolems).pop()?;
    let actual = table.instantiate_scheme(actual_scheme);
    let moment = table.steps().len();
    if table.equate(actual, wanted).is_unified() && !is_weak_where_general(table, actual_scheme) {
        return None;
    }
    Some(Mismatch::Value {
        actual,
        wanted,
        moment,
        stops_short: stops_short(table, actual, wanted),
    })
}

/// A skolem for each of the scheme's variables.
fn skolems_for(table: &mut Table<'_>, scheme: &Scheme) -> Vec<Term> {
    let count = scheme.parts().filter(|(part, _)| **part == Part::Variable).count();
    table.declared_skolems(count, 0)
}

/// Whether a weak variable of the scheme has had to stand for a variable of the signature.
fn is_weak_where_general(table: &mut Table<'_>, scheme: &Scheme) -> bool {
    let weak: Vec<_> = scheme.weak_variables().filter_map(|id| table.weak_term(id)).collect();
    reach::parts(table, &weak).into_iter().any(|part| match table.view(part) {
        View::Apply(Head::Skolem(skolem), _) => skolem.source == SkolemSource::Declared,
        _ => false,
    })
}

/// Whether `wanted` has fewer arrows than `actual`, and ends in what could be the next parameter.
fn stops_short(table: &mut Table<'_>, mut actual: Term, mut wanted: Term) -> bool {
    loop {
        let View::Apply(Head::Arrow(_), &[parameter, rest]) = table.view(actual) else {
            return false;
        };
        match table.view(wanted) {
            View::Apply(Head::Arrow(_), &[_, result]) => wanted = result,
            // It may be the first word of a type that is still being written, as in `'a t`.
            View::Apply(Head::Skolem(_), _) => return true,
            _ => return table.equate(parameter, wanted).is_unified(),
        }
        actual = rest;
    }
}

/// How the module's type `id` differs from the signature's, if it does.
pub(super) fn compare_types(
    table: &mut Table<'_>,
    id: TypeId,
    wanted: TypeId,
    substitution: &Substitution,
) -> Option<Mismatch> {
    let actual = table.declaration(id);
    let wanted = table.declaration(wanted);
    if actual.arity() != wanted.arity() && !actual.is_unknown() && !wanted.is_unknown() {
        return Some(Mismatch::Arity { actual: actual.arity(), wanted: wanted.arity() });
    }
    if wanted.is_hidden() {
        return None;
    }
    if wanted.layout.is_immediate
        && !may_be_immediate(table.catalog(), &Replacement::Type(id).into_manifest(table.catalog()))
    {
        return Some(Mismatch::Layout("immediate"));
    }
    if differ_in_boxing(&actual, &wanted) {
        return Some(Mismatch::Layout("unboxed"));
    }
    // A `private` abbreviation in the signature is kept by the same one, or by a subtype.
    let is_private = wanted.supertype.is_some();
    if let Some(stated) = wanted.manifest.as_ref().or(wanted.supertype.as_ref()) {
        let stated = substitute(table, stated, substitution);
        let skolems = skolems_for(table, &stated);
        let mut parameters = table.instantiate_roots(&stated, &skolems);
        let stated = parameters.pop()?;
        let own =
            match actual.manifest.as_ref().or(actual.supertype.as_ref().filter(|_| is_private)) {
                Some(definition) => table.apply_scheme(&actual, definition, &parameters)?,
                None => table.named(id, &parameters[..actual.arity().min(parameters.len())]),
            };
        let is_kept = table.equate(own, stated).is_unified()
            || is_private && check_subtype(table, [own, stated]).is_ok();
        if !is_kept {
            return Some(Mismatch::Manifest { actual: own, wanted: stated });
        }
    } else if let Some(mark) = broken_variance(&actual, &wanted) {
        return Some(Mismatch::Variance(mark));
    }
    let differs = !actual.is_unknown() && !has_same_shape(table, &actual, &wanted, substitution);
    differs.then_some(Mismatch::Representation)
}

/// Whether both show their constructors or fields, and only one is `[@@unboxed]`. The built-in
/// library has no attributes, so nothing is known of its types.
fn differ_in_boxing(actual: &TypeDecl, wanted: &TypeDecl) -> bool {
    let is_known = |it: &&TypeDecl| {
        matches!(it.shape, Shape::Variant(_) | Shape::Record(_))
            && matches!(it.origin, Some(Origin::Member(..)))
    };
    actual.layout.is_unboxed != wanted.layout.is_unboxed && [actual, wanted].iter().all(is_known)
}

/// The `+`, `-` or `!` on an abstract type of the signature that the module's type does not keep.
fn broken_variance(actual: &TypeDecl, wanted: &TypeDecl) -> Option<char> {
    if wanted.shape != Shape::Abstract || actual.is_unknown() || actual.constraints.is_some() {
        return None;
    }
    let mut pairs = actual.variances.iter().zip(&wanted.variances);
    let mark = pairs.find_map(|(own, &promised)| own.broken_promise(promised))?;
    // The library's abstract types all count as injective, whether or not they say so.
    let is_written = wanted.origin.is_some_and(|it| it.item().is_some());
    (is_written || mark != '!').then_some(mark)
}

/// Whether `actual` has the constructors or fields that `wanted` shows, in the same order.
pub(crate) fn has_same_shape(
    table: &mut Table<'_>,
    actual: &TypeDecl,
    wanted: &TypeDecl,
    substitution: &Substitution,
) -> bool {
    if wanted.external.is_some() {
        return actual.external == wanted.external;
    }
    match (&actual.shape, &wanted.shape) {
        (_, Shape::Abstract | Shape::Unread | Shape::Package(_)) | (Shape::Unread, _) => true,
        _ if actual.is_private && !wanted.is_private || differ_in_boxing(actual, wanted) => false,
        (Shape::Extensible, Shape::Extensible) => true,
        (Shape::Variant(own), Shape::Variant(all)) => {
            own.len() == all.len()
                && own.iter().zip(all).all(|(a, b)| is_same_constructor(table, a, b, substitution))
        }
        (Shape::Record(own), Shape::Record(all)) => {
            own.len() == all.len()
                && own.iter().zip(all).all(|(a, b)| {
                    a.name == b.name
                        && a.is_mutable == b.is_mutable
                        && a.is_atomic == b.is_atomic
                        && are_same_field_types(table, &a.scheme, &b.scheme, substitution)
                })
        }
        _ => false,
    }
}

/// Whether two fields have one type. The roots of each are its record, the variables that it is
/// polymorphic in, and its type. Those variables may come in any order, or be unused.
fn are_same_field_types(
    table: &mut Table<'_>,
    actual: &Scheme,
    wanted: &Scheme,
    substitution: &Substitution,
) -> bool {
    let wanted = substitute(table, wanted, substitution);
    let mut is_instance = |specific: &Scheme, general: &Scheme| {
        let skolems = skolems_for_member(table, specific);
        let specific = table.instantiate_roots(specific, &skolems);
        let general = table.instantiate_roots(general, &[]);
        let ([owner, .., ty], [other_owner, .., other_ty]) = (&specific[..], &general[..]) else {
            return true;
        };
        are_same_arguments(table, *owner, *other_owner) && are_equal(table, &[*ty], &[*other_ty])
    };
    let is_polymorphic = [actual, &wanted].iter().any(|it| it.roots().len() > 2);
    is_instance(&wanted, actual) && (!is_polymorphic || is_instance(actual, &wanted))
}

/// Equates the arguments of two names for the type that owns a constructor or a field.
fn are_same_arguments(table: &mut Table<'_>, own: Term, stated: Term) -> bool {
    let [own, stated] = [own, stated].map(|it| table.arguments_of(it).to_vec());
    are_equal(table, &own, &stated)
}

/// The skolems for the scheme of a constructor or a field. The members of a constrained type get
/// none: each has only the constraints that came before it, so two copies may not have the same.
fn skolems_for_member(table: &mut Table<'_>, member: &Scheme) -> Vec<Term> {
    let owner = member.roots().first().and_then(|&it| member.parts().nth(it as usize));
    let is_constrained = matches!(owner, Some((&Part::Apply(Head::Named(id), _), _))
        if table.catalog().get(id).constraints.is_some());
    if is_constrained { Vec::new() } else { skolems_for(table, member) }
}

/// Whether `actual` is an exception or another extension, with the type and arguments of `wanted`.
pub(super) fn is_same_extension(
    table: &mut Table<'_>,
    actual: &Constructor,
    wanted: &Constructor,
    substitution: &Substitution,
) -> bool {
    actual.tag.is_none()
        && (wanted.is_private || !actual.is_private)
        && are_same_inline_records(table, actual, wanted, substitution)
        && skolem_instances(table, &actual.scheme, &wanted.scheme, substitution)
            .is_some_and(|[own, stated]| are_equal(table, &own, &stated))
}

fn is_same_constructor(
    table: &mut Table<'_>,
    actual: &Constructor,
    wanted: &Constructor,
    substitution: &Substitution,
) -> bool {
    if actual.name != wanted.name
        || actual.is_generalized != wanted.is_generalized
        || !are_same_inline_records(table, actual, wanted, substitution)
    {
        return false;
    }
    let Some(instances) = skolem_instances(table, &actual.scheme, &wanted.scheme, substitution)
    else {
        return false;
    };
    // The results are two names for the type, so only their arguments are compared.
    let [own, stated] = instances.map(|roots| match table.view(roots[0]) {
        View::Apply(_, arguments) if actual.is_generalized => [arguments, &roots[1..]].concat(),
        _ => roots[1..].to_vec(),
    });
    are_equal(table, &own, &stated)
}

/// The roots of two schemes, with the same skolems for their variables in turn. `None` if they
/// differ in number.
fn skolem_instances(
    table: &mut Table<'_>,
    actual: &Scheme,
    wanted: &Scheme,
    substitution: &Substitution,
) -> Option<[Vec<Term>; 2]> {
    let wanted = substitute(table, wanted, substitution);
    let skolems = skolems_for_member(table, &wanted);
    let [own, stated] = [actual, &wanted].map(|it| table.instantiate_roots(it, &skolems).to_vec());
    if skolems.is_empty() && !are_same_arguments(table, *own.first()?, *stated.first()?) {
        return None;
    }
    (own.len() == stated.len()).then_some([own, stated])
}

/// Whether the types are equal in pairs. A re-exported inline record is a new type, so any two
/// inline records pass. [`are_same_inline_records`] compares those.
fn are_equal(table: &mut Table<'_>, own: &[Term], stated: &[Term]) -> bool {
    own.iter().zip(stated).all(|(&a, &b)| {
        table.equate(a, b).is_unified()
            || [a, b].iter().all(|&it| table.inline_record(it).is_some())
    })
}

/// Whether two constructors agree in the fields of their inline records, if they have any.
fn are_same_inline_records(
    table: &mut Table<'_>,
    actual: &Constructor,
    wanted: &Constructor,
    substitution: &Substitution,
) -> bool {
    let record_of = |it: &Constructor| match *it.scheme.outermost()? {
        Part::Apply(Head::Named(id), _) => {
            Some(table.declaration(id)).filter(|it| it.is_inline_record)
        }
        _ => None,
    };
    match (record_of(actual), record_of(wanted)) {
        (Some(own), Some(stated)) => has_same_shape(table, &own, &stated, substitution),
        _ => true,
    }
}
