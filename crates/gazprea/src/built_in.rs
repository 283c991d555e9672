//! The built-in routines, and the methods of vectors and strings.

use crate::edition::Rules;

#[derive(Debug)]
pub(crate) struct BuiltIn {
    pub(crate) name: &'static str,
    /// In signatures, `T` is any type that will do.
    pub(crate) parameter: Option<&'static str>,
    pub(crate) result: Option<&'static str>,
    /// A clause that follows the name.
    pub(crate) summary: &'static str,
}

const fn built_in(
    name: &'static str,
    parameter: Option<&'static str>,
    result: Option<&'static str>,
    summary: &'static str,
) -> BuiltIn {
    BuiltIn { name, parameter, result, summary }
}

#[rustfmt::skip]
static ROUTINES: [BuiltIn; 7] = [
    built_in("columns", Some("T[*][*] matrix"), Some("integer"), "counts a matrix's columns"),
    built_in("format", Some("T scalar"), Some("string"), "writes a scalar as a string"),
    built_in("length", Some("T[*] array"), Some("integer"), "counts an array's elements"),
    built_in("reverse", Some("T[*] array"), Some("T[*]"), "gives its argument's elements, last first"),
    built_in("rows", Some("T[*][*] matrix"), Some("integer"), "counts a matrix's rows"),
    built_in("shape", Some("T[*] array"), Some("integer[*]"), "lists the size of each dimension"),
    built_in("stream_state", Some("var input_stream"), Some("integer"), "gives 0 after a good read, 1 after an error and 2 at the end"),
];

#[rustfmt::skip]
static METHODS: [BuiltIn; 4] = [
    built_in("append", Some("T[*] elements"), None, "adds an array's elements at the back"),
    built_in("concat", Some("T[*] elements"), None, "adds an array's elements at the back"),
    built_in("len", None, Some("integer"), "counts the elements"),
    built_in("push", Some("T element"), None, "adds one element at the back"),
];

impl BuiltIn {
    pub(crate) fn is_procedure(&self) -> bool {
        self.name == "stream_state"
    }

    pub(crate) fn is_method(&self) -> bool {
        METHODS.iter().any(|it| it.name == self.name)
    }
}

/// In any edition, as a routine or as a method.
pub(crate) fn is_known(name: &str) -> bool {
    ROUTINES.iter().chain(&METHODS).any(|it| it.name == name)
}

pub(crate) fn routines(rules: &Rules) -> impl Iterator<Item = &'static BuiltIn> {
    ROUTINES.iter().filter(|it| rules.built_ins.contains(&it.name))
}

pub(crate) fn methods(rules: &Rules) -> impl Iterator<Item = &'static BuiltIn> {
    METHODS.iter().filter(|it| rules.methods.contains(&it.name))
}

pub(crate) fn routine(name: &str, rules: &Rules) -> Option<&'static BuiltIn> {
    routines(rules).find(|it| it.name == name)
}
