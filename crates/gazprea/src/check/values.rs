//! Values that do not fit their place, and operators, indices and casts that do not apply.

use surmise_base::codes::LIMIT_EXCEEDED;
use surmise_base::words::{code, count, ordinal};
use surmise_base::{Diagnostic, Span};
use surmise_syntax::{Kind as _, TextRange};

use super::{Wording, codes};
use crate::hir::{ExprId, ExprKind};
use crate::infer::fault::{
    CastRefusal, Demand, EmptyArrayUse, Expectation, Holder, Refusal, Slot, ValueFault,
};
use crate::infer::{Misfit, Ty, cast};
use crate::syntax::Kind;

impl Wording<'_> {
    pub(super) fn value_fault(&self, fault: &ValueFault) -> Diagnostic {
        match fault {
            ValueFault::Mismatch { value, shown, expected, misfit } => {
                self.misfit(*value, shown, expected, *misfit)
            }
            ValueFault::Unexpected { value, found, demand } => {
                let message = format!("{}, but this is {}", self.rule(*demand), self.quote(found));
                self.with_origin(self.say(codes::TYPE, message), *value)
            }
            ValueFault::Operands { operation, left, right, refusal } => {
                self.operands(*operation, left, right, *refusal)
            }
            ValueFault::MixedElements { first, before, found } => {
                let before = self.quote(before);
                let found = self.quote(found);
                let message = format!(
                    "an array's elements must share a type, but this is {found} after {before}"
                );
                self.with_operand(self.say(codes::TYPE, message), *first)
            }
            ValueFault::LongerThanFirstRow { first, room } => {
                let message =
                    format!("this is longer than the vector's first row, which has {room}");
                self.say(codes::SIZE, message)
                    .with_related(self.expr_span(*first), "the first row sets the size")
            }
            ValueFault::UntypedEmptyArray(EmptyArrayUse::Domain) => {
                self.say(codes::TYPE, "`[]` has no element type, so it cannot be a domain")
            }
            ValueFault::UntypedEmptyArray(EmptyArrayUse::Printed) => {
                self.say(codes::TYPE, "`[]` has no element type, so it cannot be printed")
            }
            ValueFault::Cast { value, from, to, refusal } => {
                self.with_origin(self.cast(from, to, *refusal), *value)
            }
            ValueFault::IndexCount { base, array } => {
                let takes = match array.rank() {
                    1 => "one index",
                    2 => "two indices, as in `m[i, j]`",
                    _ => "one index for each dimension",
                };
                let message = format!("{} takes {takes}", self.quote(array));
                self.with_origin(self.say(codes::TYPE, message), *base)
            }
            ValueFault::IndexBelowOne(index) => {
                self.say(codes::INDEX, format!("indices start at 1, but this is {index}"))
            }
            ValueFault::IndexPastEnd { index, size } => {
                let elements = count(*size as usize, "element");
                self.say(codes::INDEX, format!("there is no index {index} among {elements}"))
            }
            ValueFault::SliceFromZero => self.slice_from_zero(),
            ValueFault::RangeTrap { whole, trap } => self.range_trap(*whole, *trap),
            ValueFault::NegativeSize(size) => {
                self.say(codes::SIZE, format!("a size cannot be negative, but this is {size}"))
            }
            ValueFault::Stride(stride) => {
                self.say(codes::STRIDE, format!("a stride must be positive, but this is {stride}"))
            }
            ValueFault::DivisionByZero => self.say(codes::MATH, "this divides an integer by zero"),
            ValueFault::PowerOfZero => {
                self.say(codes::MATH, "zero can only be raised to a positive power")
            }
            ValueFault::OpenRange => self.say(codes::SYNTAX, "only a slice can leave out an end"),
            ValueFault::FieldOfValue => self.say(
                codes::SYNTAX,
                "only a variable's fields can be used, so give this value a name first",
            ),
            ValueFault::GeneratorDomains(domains) => {
                let message = format!("a generator has one or two domains, but this has {domains}");
                self.say(codes::SYNTAX, message)
            }
            ValueFault::FilterDomains => self.say(codes::SYNTAX, "a filter has only one domain"),
            ValueFault::IntervalElement => {
                self.say(codes::TYPE, "the only interval is the `integer interval`")
            }
            ValueFault::TooFewFields => {
                self.say(codes::TYPE, "a tuple or struct needs at least two fields")
            }
            ValueFault::TooManyDimensions => {
                self.say(codes::TYPE, "an array has at most two dimensions")
            }
            ValueFault::CannotHold { holder, held } => {
                let holder = match holder {
                    Holder::Array => "an array",
                    Holder::Tuple => "a tuple",
                    Holder::Struct => "a struct",
                };
                self.say(codes::TYPE, format!("{holder} cannot hold {}", self.quote(held)))
            }
            ValueFault::HoldsItself(name) => {
                let name = self.used_name(*name);
                let message = format!("{name} would have no finite size");
                self.say(codes::TYPE, message)
                    .with_rule("a struct can hold itself only in a vector")
            }
            ValueFault::TypeTooDeep => {
                self.say(LIMIT_EXCEEDED, "this type is nested deeper than the limit of 100 levels")
            }
            ValueFault::TypeTooLarge => {
                self.say(LIMIT_EXCEEDED, "this type is larger than the limit of 50,000 parts")
            }
            ValueFault::TuplesPastBudget => self.say(
                LIMIT_EXCEEDED,
                "the tuples used up to here are past the limit of 5,000,000 parts in all",
            ),
        }
    }

    fn misfit(&self, id: ExprId, found: &Ty, expected: &Expectation, misfit: Misfit) -> Diagnostic {
        let mut diagnostic = self.mismatch(id, found, expected);
        match (misfit, found, &expected.ty) {
            (Misfit::TooLong { length, room }, ..) => {
                let length = count(length as usize, "element");
                diagnostic.message += &format!(", with {length} where there is room for {room}");
                diagnostic.code = codes::SIZE;
            }
            (Misfit::TooShort { length, room }, ..) => {
                let length = count(length as usize, "element");
                diagnostic.message += &format!(", with {length} where exactly {room} are needed");
                diagnostic.code = codes::SIZE;
            }
            (Misfit::Rank, ..) => {
                diagnostic = diagnostic.with_rule("an array never gains a dimension")
            }
            (Misfit::Field(at), Ty::Tuple(from), Ty::Tuple(to)) => {
                let from = self.quote(&from.fields[at].ty);
                let to = self.quote(&to.fields[at].ty);
                diagnostic.message +=
                    &format!(", whose {} field is {from} rather than {to}", ordinal(at));
            }
            (_, from, to) if from.is_scalar() && to.is_scalar() && cast(from, to).is_some() => {
                let to = to.source(self.rules);
                let edits = self.wrap(self.range, &format!("as<{to}>("));
                diagnostic = diagnostic
                    .with_rule("every conversion needs a cast, except from `integer` to `real`")
                    .with_possible_fix(format!("Cast to `{to}`"), edits);
            }
            _ => {}
        }
        diagnostic
    }

    pub(super) fn mismatch(&self, id: ExprId, found: &Ty, expected: &Expectation) -> Diagnostic {
        let wants = self.wants(&expected.slot);
        let wanted = self.quote(&expected.ty);
        let message = format!("{wants} {wanted}, but this is {}", self.quote(found));
        let mut diagnostic = self.say(codes::TYPE, message);
        if let Some(span) = self.slot_span(&expected.slot) {
            diagnostic =
                diagnostic.with_related(span, format!("{wanted} is expected because of this"));
        }
        self.with_origin(diagnostic, id)
    }

    /// The words before the type that a slot asks for, such as "`f` returns".
    pub(super) fn wants(&self, slot: &Slot) -> String {
        match slot {
            Slot::Declaration(id) => format!("{} is declared as", self.declared_name(*id)),
            Slot::Target(id) => match (self.body.variable_of(*id), &self.body.exprs[*id].kind) {
                (Some(name), ExprKind::Name(_)) => format!("{} holds", self.used_name(name)),
                (Some(name), _) => format!("this part of {} holds", self.used_name(name)),
                (None, _) => "the target holds".to_owned(),
            },
            Slot::Result(routine) => format!("{} returns", self.routine_name(*routine)),
            Slot::Parameter { callee, name: Some(own), .. } => {
                format!("the parameter {} of {} takes", code(&own.name), self.used_name(*callee))
            }
            Slot::Parameter { callee, position, name: None } => {
                format!("the {} parameter of {} takes", ordinal(*position), self.used_name(*callee))
            }
            Slot::Field { literal, field } => {
                format!("the field {} of {} holds", code(&field.name), self.used_name(*literal))
            }
            Slot::Element { method, receiver } => {
                format!("`{}` on {} takes", method.name, self.type_of(*receiver))
            }
        }
    }

    /// Where a slot got its type.
    pub(super) fn slot_span(&self, slot: &Slot) -> Option<Span> {
        let def = match slot {
            Slot::Declaration(id) => self.def(*id),
            Slot::Result(routine) => self.def((*routine)?),
            Slot::Target(id) | Slot::Element { receiver: id, .. } => {
                self.inference.definition(self.body.variable_of(*id)?)?
            }
            Slot::Parameter { name: Some(named), .. } | Slot::Field { field: named, .. } => {
                named.def
            }
            Slot::Parameter { callee, name: None, .. } => {
                return Some(self.name_span(self.inference.definition(*callee)?));
            }
        };
        Some(self.annotation_span(def))
    }

    fn rule(&self, demand: Demand) -> String {
        let rule = match demand {
            Demand::Size => "a size must be `integer`",
            Demand::RangeStart => "the start of a range must be `integer`",
            Demand::RangeEnd => "the end of a range must be `integer`",
            Demand::Stride => "a stride must be `integer`",
            Demand::Strided => "`by` steps through an array or a range",
            Demand::Condition => "a condition must be `boolean`",
            Demand::Predicate => "a filter's predicate must be `boolean`",
            Demand::Domain => "a domain must be an array or a range",
            Demand::Indexed => "only an array can be indexed",
            Demand::Index if self.rules.arrays.has_slices => {
                "an index must be `integer`, or a slice such as `1..3`"
            }
            Demand::Index => "an index must be `integer`, an array of integers or an interval",
            Demand::Fields => "only a tuple or a struct has fields",
            Demand::Methods => "only a vector or a string has methods",
            Demand::Operand(Kind::Not) => "`not` takes a boolean",
            Demand::Operand(sign) => return format!("{} takes a number", sign.describe()),
            Demand::Argument(built_in) => {
                let takes = match built_in.name {
                    "length" | "shape" => "an array",
                    "rows" | "columns" => "a matrix",
                    "format" => "a scalar",
                    "reverse" => "an array of one dimension",
                    _ => "`std_input`",
                };
                return format!("`{}` takes {takes}", built_in.name);
            }
            Demand::Printed => "only scalars, strings and arrays of scalars can be printed",
            Demand::Read => "only a `boolean`, `character`, `integer` or `real` can be read",
            Demand::OutputStream => "`->` must be followed by `std_output`",
            Demand::InputStream => "`<-` must be followed by `std_input`",
            Demand::Unpacked => "only a tuple can be unpacked into several targets",
        };
        rule.to_owned()
    }

    fn operands(&self, operation: ExprId, left: &Ty, right: &Ty, refusal: Refusal) -> Diagnostic {
        let ExprKind::Binary(operator, left_id, right_id) = self.body.exprs[operation].kind else {
            return self.say(codes::TYPE, "this operator does not apply to its operands");
        };
        let has_string = [left, right].iter().any(|it| matches!(it, Ty::String(_)));
        let is_range = |id: ExprId| matches!(self.body.exprs[id].kind, ExprKind::Range(..));
        let is_power = operator == Kind::StarStar && left.is_scalar() && right.is_scalar();
        let symbol = operator.describe();
        let left = self.quote(left);
        let right = self.quote(right);
        let takes = |what: &str| {
            self.say(codes::TYPE, format!("{symbol} takes {what}, but it has {left} and {right}"))
        };
        let diagnostic = match refusal {
            _ if is_power => {
                let between = TextRange::new(self.body.exprs[left_id].range.end(), self.body.exprs[right_id].range.start());
                let edit = (self.item.span(between), self.item.source(self.db, between).replacen("**", "^", 1));
                takes("two arrays or two matrices").with_rule("a power is written with `^`").with_fix("Change `**` to `^`", [edit])
            }
            Refusal::NotBooleans => takes("booleans"),
            Refusal::NotNumbers if operator == Kind::Plus && has_string => {
                takes("numbers").with_rule("`||` joins strings")
            }
            Refusal::NotNumbers => takes("numbers"),
            Refusal::Ranks => takes("arrays with the same number of dimensions"),
            Refusal::LoneInterval if is_range(left_id) || is_range(right_id) => {
                takes("an interval only with another").with_rule(format!("`..` binds tighter than {symbol}"))
            }
            Refusal::LoneInterval => takes("an interval only with another"),
            Refusal::Intervals => takes("no intervals"),
            Refusal::Incomparable => takes("two values of a common type"),
            Refusal::JoinedMatrix => takes("scalars and arrays of one dimension"),
            Refusal::JoinedScalars => self.say(codes::TYPE, "`||` needs an array, a vector or a string on one side, but it joins only scalars").with_possible_fix("Make the first an array", self.bracket(left_id)),
Refusal::JoinedElements => takes("elements of a common type"),
            Refusal::ProductElements => takes("arrays of numbers"),
            Refusal::ProductRanks => takes("two arrays or two matrices"),
            Refusal::Sizes(on_left, on_right) => {
                let on_left = count(on_left as usize, "element");
                let sizes = format!("{on_left} on its left and {on_right} on its right");
                self.say(
                    codes::SIZE,
                    format!("{symbol} needs sizes that match, but it has {sizes}"),
                )
            }
        };
        let diagnostic = diagnostic
            .with_related(self.expr_span(left_id), format!("this is {left}"))
            .with_related(self.expr_span(right_id), format!("this is {right}"));
        self.with_origin(self.with_origin(diagnostic, left_id), right_id)
    }

    fn bracket(&self, id: ExprId) -> [(Span, String); 2] {
        let range = self.body.exprs[id].range;
        [self.insert(range.start(), "["), self.insert(range.end(), "]")]
    }

    fn cast(&self, from: &Ty, to: &Ty, refusal: CastRefusal) -> Diagnostic {
        let from = self.quote(from);
        let to = self.quote(to);
        match refusal {
            CastRefusal::Null => {
                self.say(codes::TYPE, "`null` and `identity` have no type to be cast from")
            }
            CastRefusal::EmptyArray => {
                self.say(codes::TYPE, "`[]` has no element type, so it cannot be cast")
            }
            CastRefusal::NeedsSize => {
                let message = format!("a cast from {from} to {to} needs a size in place of `*`");
                self.say(codes::SIZE, message)
            }
            CastRefusal::Types => self.say(codes::TYPE, format!("{from} cannot be cast to {to}")),
        }
    }
}
