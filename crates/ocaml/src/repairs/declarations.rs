//! Rules that suspect a declaration, where the other rules suspect an expression.
//!
//! Each relaxes one thing, such as a missing `rec` or a signature, and each applies only where its
//! signs are there. So a candidate that passes its trial shows what the cause is. Most carry an
//! [`Explanation`](super::generator::Explanation), which gives the error its place and its rule.

mod abstraction;
mod annotations;
mod constants;
mod data;
mod generality;
mod header;
mod recursion;
mod shadows;

use self::header::Header;
use super::fault::{Fault, FaultKind};
use super::generator::Generator;

/// Applies every rule of this folder.
pub(super) fn apply(generator: &mut Generator<'_, '_>, fault: &Fault<'_>) {
    let headers = Header::all(generator.source, fault.place);
    generator.hidden_members(fault);
    generator.sealed_modules(fault);
    generator.computed_functions(&headers, fault);
    match fault.kind {
        FaultKind::Conflict(_) => {
            generator.missing_rec(&headers);
            generator.polymorphic_recursion(&headers, fault);
            generator.missing_unit(&headers);
            generator.whole_constants(&headers, fault);
            generator.hidden_values(fault);
            generator.annotations(&headers, fault);
        }
        FaultKind::Problem => {
            generator.recursive_values(&headers, fault);
            generator.constructor_of_tuple(fault);
            generator.type_arguments(fault);
            generator.unmet_signature(fault);
        }
    }
}
