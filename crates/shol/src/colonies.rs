//! The names that are not captures: colonies and macros.

use surmise_base::{Key, Name};

/// Colonies are all that one line offers to the others.
pub(crate) const NAMESPACE: u8 = 0;

/// What `%` can declare, each with what it does.
pub(crate) const BUILT_IN: [(&str, &str); 4] = [
    ("cin", "Receives each line of standard input as a `str`."),
    ("cout", "Writes each of its resources to standard output, with no line break."),
    ("exit", "Ends the program when it holds an `int`, which is the exit status."),
    ("print", "Writes each of its resources to standard output, on a line of its own."),
];

/// What `@` can run, each with what it does.
pub(crate) const MACROS: [(&str, &str); 2] = [
    ("debug", "Prints the colony's queue of resources, after an optional label."),
    ("sleep", "Pauses the program for this many milliseconds."),
];

pub(crate) fn key(name: Name) -> Key {
    Key { namespace: NAMESPACE, name }
}

/// What `name` does, if it is in the table.
pub(crate) fn purpose(table: &[(&str, &'static str)], name: &str) -> Option<&'static str> {
    table.iter().find(|(known, _)| *known == name).map(|&(_, purpose)| purpose)
}
