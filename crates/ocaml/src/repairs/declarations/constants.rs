//! A rule for a constant that is written as a whole number and used as a `float`.

use surmise_base::Confidence::Likely;

use super::header::Header;
use crate::hir::{ExprKind, IntKind, Literal};
use crate::repairs::fault::Fault;
use crate::repairs::generator::Generator;
use crate::repairs::rules::as_float;

const NEEDS_POINT: &str = "a number with no point is an `int`, wherever its name is used";

/// With one use, students mostly meant the `int`, and took an operator such as `**` to be for that.
const MIN_USES: usize = 2;

impl Generator<'_, '_> {
    /// Gives a point to the constant that is named where the error shows, as in `let pi = 3`.
    pub(super) fn whole_constants(&mut self, headers: &[Header<'_>], fault: &Fault<'_>) {
        let source = self.source;
        for header in headers.iter().filter(|it| it.annotation.is_none()) {
            let value = header.binding.value;
            if !matches!(source.kind(value), ExprKind::Literal(Literal::Int(IntKind::Plain, _))) {
                continue;
            }
            let uses = header.mentions(source, header.rest(source));
            if uses.len() >= MIN_USES && uses.iter().any(|&it| source.range(it) == fault.place) {
                let range = source.range(value);
                self.aim_at(range, 0);
                self.replace("constant", 4, range, &as_float(source, source.written(value)))
                    .explaining(NEEDS_POINT, Likely);
            }
        }
    }
}
