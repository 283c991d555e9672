//! The types of format strings.
//!
//! A string literal is a format where a format is expected. Each conversion in it, such as `%d`,
//! adds a parameter to the function that `printf` returns.

use std::iter::Peekable;
use std::str::Chars;

use surmise_base::words::code;
use surmise_unify::{Term, View};

use crate::hir::ExprId;
use crate::infer::inferrer::Inferrer;
use crate::infer::state::Problem;
use crate::types::predefined::{BOOL, CHAR, FLOAT, FORMAT, INT, INT32, INT64, NATIVEINT, STRING};
use crate::types::{Head, TypeId};

/// The length of the longest string, which bounds a width or a precision.
const MAX_WIDTH: u64 = (1 << 57) - 9;

const UNPAIRED: &str = "in a format, `%(` must pair with `%)` and `%{` with `%}`";

/// What a conversion takes.
#[derive(Clone, Copy)]
enum Operand {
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
    /// Whether a format is expected.
    pub(super) fn is_format(&mut self, expected: Term) -> bool {
        let View::Apply(&Head::Named(id), [_, _, _, _, _, _]) = self.table.expanded(expected)
        else {
            return false;
        };
        self.catalog().are_same(id, FORMAT)
    }

    /// The type of a format with this text.
    pub(super) fn format(&mut self, expr: ExprId, text: &str) -> Term {
        let [channel, printed, after_readers, result] = [(); 4].map(|()| self.table.variable());
        let mut function = result;
        let mut readers = after_readers;
        let operands = operands_of(text).unwrap_or_else(|fault| {
            self.output.report(self.body.exprs[expr].range, Problem::Format(fault));
            function = self.table.unknown();
            Vec::new()
        });
        for operand in operands.into_iter().rev() {
            let parameter = match operand {
                Operand::Value(id) => self.table.named(id, &[]),
                Operand::Printer => self.table.arrow(None, channel, printed),
                Operand::Format => self.table.unknown(),
                Operand::PrinterAndValue => {
                    let value = self.table.variable();
                    function = self.table.arrow(None, value, function);
                    let print = self.table.arrow(None, value, printed);
                    self.table.arrow(None, channel, print)
                }
                Operand::Reader { is_ignored } => {
                    let value = self.table.variable();
                    let read = self.table.arrow(None, channel, value);
                    readers = self.table.arrow(None, read, readers);
                    if is_ignored {
                        continue;
                    }
                    value
                }
            };
            function = self.table.arrow(None, parameter, function);
        }
        self.table.named(FORMAT, &[function, channel, printed, readers, after_readers, result])
    }
}

/// What the conversions of a format take, or why it cannot be read.
fn operands_of(text: &str) -> Result<Vec<Operand>, String> {
    let mut operands = Vec::new();
    let mut characters = text.chars().peekable();
    // The conversions between `%{` and `%}` only describe the format that is taken.
    let mut describing = 0_usize;
    let mut enclosing = 0_usize;
    while characters.any(|it| it == '%') {
        let before = operands.len();
        let letter = conversion(&mut characters, &mut operands)?;
        if describing > 0 {
            operands.truncate(before);
        }
        match letter {
            '{' => describing += 1,
            '(' => enclosing += 1,
            '}' => describing = describing.checked_sub(1).ok_or(UNPAIRED)?,
            ')' => enclosing = enclosing.checked_sub(1).ok_or(UNPAIRED)?,
            _ => {}
        }
    }
    if describing + enclosing == 0 { Ok(operands) } else { Err(UNPAIRED.to_owned()) }
}

/// Reads what follows a `%`, adds to the `operands`, and returns its last letter.
fn conversion(
    characters: &mut Peekable<Chars<'_>>,
    operands: &mut Vec<Operand>,
) -> Result<char, String> {
    let is_ignored = characters.next_if_eq(&'_').is_some();
    while characters.next_if(|it| "-0+ #".contains(*it)).is_some() {}
    for is_precision in [false, true] {
        if is_precision && characters.next_if_eq(&'.').is_none() {
            break;
        }
        operands.extend(characters.next_if_eq(&'*').map(|_| Operand::Value(INT)));
        let digits: String =
            std::iter::from_fn(|| characters.next_if(char::is_ascii_digit)).collect();
        if !digits.is_empty() && !digits.parse().is_ok_and(|width: u64| width <= MAX_WIDTH) {
            return Err("a width in this format is larger than any string can be".to_owned());
        }
    }
    let letter = characters.next().ok_or("this format ends in the middle of a conversion")?;
    let is_integer = |letter: &char| "diuxXo".contains(*letter);
    let operand = match letter {
        'l' if characters.next_if(is_integer).is_some() => Operand::Value(INT32),
        'L' if characters.next_if(is_integer).is_some() => Operand::Value(INT64),
        'n' if characters.next_if(is_integer).is_some() => Operand::Value(NATIVEINT),
        'd' | 'i' | 'u' | 'x' | 'X' | 'o' | 'l' | 'L' | 'n' | 'N' => Operand::Value(INT),
        's' | 'S' => Operand::Value(STRING),
        'c' | 'C' => Operand::Value(CHAR),
        'f' | 'F' | 'e' | 'E' | 'g' | 'G' | 'h' | 'H' => Operand::Value(FLOAT),
        'b' | 'B' => Operand::Value(BOOL),
        'a' => Operand::PrinterAndValue,
        't' => Operand::Printer,
        'r' => Operand::Reader { is_ignored },
        '(' | '{' => Operand::Format,
        '[' => {
            characters.next_if_eq(&'^');
            characters.next();
            characters
                .find(|&it| it == ']')
                .ok_or("the set of characters in this format is never closed by `]`")?;
            Operand::Value(STRING)
        }
        '%' | '@' | '!' | ',' | ')' | '}' => return Ok(letter),
        _ => {
            return Err(format!("{} is not a conversion", code(format!("%{letter}"))));
        }
    };
    if !is_ignored || letter == 'r' {
        operands.push(operand);
    }
    Ok(letter)
}
