//! Characters that pass for a digit or an operator. A name may hold any, so they are a mistake only
//! in a name that nothing declares.

use surmise_base::words::code;
use surmise_base::{Db, Diagnostic, codes};
use surmise_syntax::{Complaint, describe_stray, plain_form};

pub(super) fn name_look_alikes(db: &dyn Db, diagnostics: &mut [Diagnostic]) {
    for diagnostic in diagnostics.iter_mut().filter(|it| it.code == codes::UNKNOWN_NAME) {
        let place = diagnostic.place;
        let Some(written) = place.item.map(|item| item.source(db, place.range)) else { continue };
        let Some(look_alike) = written.chars().find(|&it| plain_form(it).is_some()) else {
            continue;
        };
        let plain: String = written.chars().map(|it| plain_form(it).unwrap_or(it)).collect();
        // Otherwise it is likelier a name in a script that has such characters.
        if plain.is_ascii() {
            let Complaint { fact, rule } = describe_stray(look_alike);
            *diagnostic = Diagnostic::error(codes::SYNTAX_ERROR, place, fact)
                .with_fix(format!("Change to {}", code(&plain)), [(place, plain)]);
            diagnostic.rule = rule;
        }
    }
}
