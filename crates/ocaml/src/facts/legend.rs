//! What the rarer notations in a type mean.

use surmise_base::trace::Trace;
use surmise_base::words::{code, list};

use crate::types::Printer;

/// A clause for each such notation in the type that the printer printed last.
pub(super) fn just_printed(printer: &Printer<'_>) -> Vec<String> {
    let met = &printer.met;
    let mut weak: Vec<_> = met.variables.iter().filter_map(|it| printer.weak.get(it)).collect();
    weak.sort();
    weak.dedup();
    let mut legend = Vec::new();
    if !weak.is_empty() {
        let subject = match &weak[..] {
            _ if met.rows.is_weak => "the `_` marks a weak variable, which stands".to_owned(),
            [only] => format!("{} is a weak variable, which stands", code(only)),
            all => format!(
                "{} are weak variables, which each stand",
                list(all.iter().map(code), "and")
            ),
        };
        legend.push(format!(
            "{subject} for one type that is not known yet. The first use that needs a type decides \
             it. Only a value, not the result of a call, can be polymorphic"
        ));
    }
    if met.rows.has_upper_bound {
        legend.push(
            "`[<` means at most these tags: a value with any other tag is refused".to_owned(),
        );
    }
    if met.rows.has_required_tags {
        legend.push("the tags after the `>` must be among them".to_owned());
    }
    if met.rows.has_lower_bound {
        legend.push(
            "`[>` means at least these tags: it fits any type that has them, and more".to_owned(),
        );
    }
    if met.rows.has_more_methods {
        legend.push("`..` means at least these methods: the object may have others too".to_owned());
    }
    legend
}

/// Has the first step that shows a `[?` say what it means. Only steps show one, since the end of
/// its `match` makes it `[<` or `[>`.
pub(super) fn explain_undecided_row(trace: &mut Trace) {
    if let Some(step) = trace.steps.iter_mut().find(|it| it.message.contains("[? `")) {
        step.message += ". After the last pattern, `[?` becomes `[<` for at most these tags, \
                         or `[>` if a pattern takes any other tag too";
    }
}
