//! The types of values.

use std::fmt;

use surmise_base::words::code;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Type {
    I32,
    I64,
    F32,
    F64,
    Unit,
}

impl Type {
    pub(crate) const ALL: [Type; 5] = [Type::I32, Type::I64, Type::F32, Type::F64, Type::Unit];

    pub(crate) fn name(self) -> &'static str {
        ["i32", "i64", "f32", "f64", "unit"][self as usize]
    }

    pub(crate) fn named(name: &str) -> Option<Type> {
        Type::ALL.into_iter().find(|ty| ty.name() == name)
    }

    /// In backticks, for a message.
    pub(crate) fn quoted(self) -> String {
        code(self.name())
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// `(i32, 't1) => i64`.
pub(crate) fn function_type<T: AsRef<str>>(parameters: &[T], result: &str) -> String {
    let parameters: Vec<_> = parameters.iter().map(T::as_ref).collect();
    format!("({}) => {result}", parameters.join(", "))
}
