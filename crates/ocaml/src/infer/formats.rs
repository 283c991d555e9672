//! The types of format strings.

use std::iter::Peekable;
use std::str::Chars;

use surmise_base::words::code;
use surmise_unify::{Term, View};

use super::{Inferrer, Problem};
use crate::hir::ExprId;
use crate::types::predefined::{BOOL, CHAR, FLOAT, FORMAT, INT, INT32, INT64, NATIVEINT, STRING};
use crate::types::{Head, TypeId};

/// The length of the longest string.
const MAX_WIDTH: u64 = (1 << 57) - 9;

const UNPAIRED: &str =
    "in a format, `%(` must pair with `%)` and `%{` with `%}`; write `%%` for a percent sign";

/// What a conversion takes.
#[derive(Clone, Copy)]
enum Slot {
    Value(TypeId),
    /// `%a`: a printer and a value for it.
    PrinterAndValue,
    /// `%t`
    Printer,
    /// `%r`: a reader, and a value unless it is ignored.
    Reader {
        is_ignored: bool,
    },
    /// `%(` or `%{`, which take a format.
    Format,
}

impl Inferrer<'_> {
    pub(super) fn is_format(&mut self, expected: Term) -> bool {
        let View::Apply(&Head::Named(id), [_, _, _, _, _, _]) = self.expanded(expected) else {
            return false;
        };
        self.catalog().are_same(id, FORMAT)
    }

    pub(super) fn format(&mut self, expr: ExprId, text: &str) -> Term {
        let [channel, printed, after_readers, result] = [(); 4].map(|()| self.solver.variable());
        let mut function = result;
        let mut readers = after_readers;
        let slots = slots(text).unwrap_or_else(|fault| {
            self.report(self.body.exprs[expr].range, Problem::Format(fault));
            function = self.solver.unknown();
            Vec::new()
        });
        for slot in slots.into_iter().rev() {
            let parameter = match slot {
                Slot::Value(id) => self.named(id, &[]),
                Slot::Printer => self.arrow(None, channel, printed),
                Slot::Format => self.solver.unknown(),
                Slot::PrinterAndValue => {
                    let value = self.solver.variable();
                    function = self.arrow(None, value, function);
                    let print = self.arrow(None, value, printed);
                    self.arrow(None, channel, print)
                }
                Slot::Reader { is_ignored } => {
                    let value = self.solver.variable();
                    let read = self.arrow(None, channel, value);
                    readers = self.arrow(None, read, readers);
                    if is_ignored {
                        continue;
                    }
                    value
                }
            };
            function = self.arrow(None, parameter, function);
        }
        self.named(FORMAT, &[function, channel, printed, readers, after_readers, result])
    }
}

fn slots(text: &str) -> Result<Vec<Slot>, String> {
    let mut slots = Vec::new();
    let mut characters = text.chars().peekable();
    // The conversions between `%{` and `%}` only describe the format that is taken.
    let mut describing = 0_usize;
    let mut enclosing = 0_usize;
    while characters.any(|it| it == '%') {
        let before = slots.len();
        let letter = conversion(&mut characters, &mut slots)?;
        if describing > 0 {
            slots.truncate(before);
        }
        match letter {
            '{' => describing += 1,
            '(' => enclosing += 1,
            '}' => describing = describing.checked_sub(1).ok_or(UNPAIRED)?,
            ')' => enclosing = enclosing.checked_sub(1).ok_or(UNPAIRED)?,
            _ => {}
        }
    }
    if describing + enclosing == 0 { Ok(slots) } else { Err(UNPAIRED.to_owned()) }
}

/// Reads what follows a `%`, and returns its last letter.
fn conversion(characters: &mut Peekable<Chars<'_>>, slots: &mut Vec<Slot>) -> Result<char, String> {
    let is_ignored = characters.next_if_eq(&'_').is_some();
    while characters.next_if(|it| "-0+ #".contains(*it)).is_some() {}
    for is_precision in [false, true] {
        if is_precision && characters.next_if_eq(&'.').is_none() {
            break;
        }
        slots.extend(characters.next_if_eq(&'*').map(|_| Slot::Value(INT)));
        let digits: String =
            std::iter::from_fn(|| characters.next_if(char::is_ascii_digit)).collect();
        if !digits.is_empty() && !digits.parse().is_ok_and(|width: u64| width <= MAX_WIDTH) {
            return Err("a width in this format is larger than any string can be".to_owned());
        }
    }
    let letter = characters
        .next()
        .ok_or("this format ends in the middle of a conversion; write `%%` for a percent sign")?;
    let is_integer = |letter: &char| "diuxXo".contains(*letter);
    let slot = match letter {
        'l' if characters.next_if(is_integer).is_some() => Slot::Value(INT32),
        'L' if characters.next_if(is_integer).is_some() => Slot::Value(INT64),
        'n' if characters.next_if(is_integer).is_some() => Slot::Value(NATIVEINT),
        'd' | 'i' | 'u' | 'x' | 'X' | 'o' | 'l' | 'L' | 'n' | 'N' => Slot::Value(INT),
        's' | 'S' => Slot::Value(STRING),
        'c' | 'C' => Slot::Value(CHAR),
        'f' | 'F' | 'e' | 'E' | 'g' | 'G' | 'h' | 'H' => Slot::Value(FLOAT),
        'b' | 'B' => Slot::Value(BOOL),
        'a' => Slot::PrinterAndValue,
        't' => Slot::Printer,
        'r' => Slot::Reader { is_ignored },
        '(' | '{' => Slot::Format,
        '[' => {
            characters.next_if_eq(&'^');
            characters.next();
            characters
                .find(|&it| it == ']')
                .ok_or("the set of characters in this format is never closed by `]`")?;
            Slot::Value(STRING)
        }
        '%' | '@' | '!' | ',' | ')' | '}' => return Ok(letter),
        _ => {
            return Err(format!(
                "{} is not a conversion; write `%%` for a percent sign",
                code(format!("%{letter}"))
            ));
        }
    };
    if !is_ignored || letter == 'r' {
        slots.push(slot);
    }
    Ok(letter)
}
