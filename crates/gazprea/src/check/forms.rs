//! What is malformed in any edition, and what is written another edition's way.

use surmise_base::Diagnostic;

use super::{Wording, codes};
use crate::edition::Feature;
use crate::hir::Malformed;

impl Wording<'_> {
    pub(super) fn malformed(&self, form: Malformed) -> Diagnostic {
        self.say(
            codes::SYNTAX,
            match form {
                Malformed::VarInFunction => {
                    "only a procedure's parameter can be `var`, not a function's"
                }
                Malformed::UnnamedParameter => "a parameter needs a type and then a name",
                Malformed::SizeWithoutType => "a size needs an element type before it",
                Malformed::DeclarationAsBranch => {
                    "a declaration belongs in a block, so put braces around it"
                }
                Malformed::UnnamedField => "a struct's field needs a type and then a name",
                Malformed::QualifiedField => "a struct's field takes no qualifier",
                Malformed::SizedInterval => "an interval has no size",
                Malformed::SizesOfShapeWord => "a `vector` has one size, and a `matrix` has two",
            },
        )
    }

    pub(super) fn feature(&self, feature: Feature) -> Diagnostic {
        let class = match feature {
            _ if feature.is_out_of_range() => codes::LITERAL,
            Feature::LateDeclaration => codes::STATEMENT,
            _ => codes::SYNTAX,
        };
        let diagnostic = self.say(class, complaint(feature));
        match feature {
            Feature::BareCondition => {
                diagnostic.with_fix("Add parentheses", self.wrap(self.range, "("))
            }
            _ => diagnostic,
        }
    }
}

/// What an edition that lacks the feature makes of it.
#[rustfmt::skip]
fn complaint(feature: Feature) -> &'static str {
    match feature {
        Feature::Typedef => "an alias is declared with `typealias`",
        Feature::IntervalType => "there are no intervals, and a range is an `integer[*]`",
        Feature::ShapeWord => "an array type is written with its sizes alone, as in `integer[3]`",
        Feature::SizeAfterName => "sizes come before the name, as in `integer[3] v`",
        Feature::CommaInSizes => "each size has its own brackets, as in `integer[2][3]`",
        Feature::CommaInIndex => "each index has its own brackets, as in `m[i][j]`",
        Feature::StreamCall => "a stream is written without parentheses",
        Feature::Filter => "there are no filters",
        Feature::NamedTupleField => "a tuple's fields have no names, unlike a struct's",
        Feature::DigitSeparator => "a number cannot hold `_`",
        Feature::BareCondition => "a condition must be in parentheses",
        Feature::SeveralDomains => "a loop has one domain, so this one needs a loop of its own",
        Feature::QualifiedFunctionParameter => "a function's parameters are always constant, and take no qualifier",
        Feature::SpacedDot => "no space may surround the dot of a tuple's field",
        Feature::HugeInteger => "this does not fit an `integer`, which is at most 2147483647",
        Feature::HugeReal => "this does not fit a `real`, which is at most about 3.4e38",
        Feature::TinyReal => "this is too small for a `real`, so it becomes 0",
        Feature::WideCharacter => "this does not fit a `character`, which is one byte",
        Feature::Stride => "there is no `by`, but a generator can pick the elements",
        Feature::Typealias => "an alias is declared with `typedef`",
        Feature::Struct => "there are no structs, but a tuple's fields can have names",
        Feature::VectorType => "there is no growable `vector<...>`",
        Feature::StackedSizes => "a matrix's sizes share their brackets, as in `integer[2, 3]`",
        Feature::Method => "there are no methods",
        Feature::OpenSlice => "a range needs both of its ends",
        Feature::HexEscape => "there is no `\\x` escape",
        Feature::CapitalExponent => "an exponent is written with a small `e`",
        Feature::UnnamedParameter => "a prototype's parameters need names",
        Feature::LateDeclaration => "a declaration belongs at the start of its block, before any statement",
    }
}
