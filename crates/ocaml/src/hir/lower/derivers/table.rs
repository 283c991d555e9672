//! The derivers that we know, and the functions that each declares for a type.

use crate::hir::lower::sketches::Sketch::{self, Function, Library, Of, Own, Variable};
use crate::hir::lower::sketches::{EQUALITY, INT, SEXP, STRING, UNIT};
use crate::hir::{Predefined, Rewriter};

/// A name after `[@@deriving`, with what one preprocessor makes of it.
pub(crate) struct Deriver {
    pub(crate) name: &'static str,
    pub(crate) by: Rewriter,
    pub(crate) values: &'static [Value],
}

/// One derived value. It first takes a value for each of the type's parameters.
#[derive(Clone, Copy)]
pub(crate) struct Value {
    /// Its name, in which `*` stands for the name of the type.
    pattern: &'static str,
    /// Its name for a type called `t`, if that leaves the `t` out.
    for_t: Option<&'static str>,
    pub(crate) ty: Sketch,
    /// The type of the value for a parameter.
    pub(super) for_parameters: Sketch,
    pub(super) reuse: Reuse,
    pub(super) condition: Condition,
}

/// Whether derived code calls the value of each type that its own type is made of.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Reuse {
    Never,
    Perhaps,
    Always,
}

/// The types that get a value.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Condition {
    Any,
    WithoutParameters,
    PolymorphicVariant,
}

/// A value whose name spells out even a type called `t`.
const fn value(pattern: &'static str, ty: Sketch) -> Value {
    Value {
        pattern,
        for_t: None,
        ty,
        for_parameters: ty,
        reuse: Reuse::Always,
        condition: Condition::Any,
    }
}

impl Value {
    const fn or(self, for_t: &'static str) -> Value {
        Value { for_t: Some(for_t), ..self }
    }

    const fn reused(self, reuse: Reuse) -> Value {
        Value { reuse, ..self }
    }

    pub(super) fn name_for(&self, ty: &str) -> String {
        match self.for_t {
            Some(name) if ty == "t" => name.to_owned(),
            _ => self.pattern.replace('*', ty),
        }
    }
}

use Reuse::{Never, Perhaps};

const JSON: Sketch = Library("Yojson.Safe.t", &[]);
const HASH_STATE: Sketch = Library("Ppx_hash_lib.Std.Hash.state", &[]);

const PRINT: Value =
    value("pp_*", Function(&[Library("Stdlib.Format.formatter", &[]), Own, UNIT])).or("pp");
const SHOW: Value = Value {
    for_parameters: PRINT.ty,
    ..value("show_*", Function(&[Own, STRING])).or("show").reused(Never)
};
const EQUAL: Value = value("equal_*", EQUALITY).or("equal");
const COMPARE: Value = value("compare_*", Function(&[Own, Own, INT])).or("compare");
const ENUM: &[Value] = &[
    value("min_*", INT).or("min").reused(Never),
    value("max_*", INT).or("max").reused(Never),
    value("*_to_enum", Function(&[Own, INT])).or("to_enum").reused(Never),
    value("*_of_enum", Function(&[INT, Of(Predefined::Option, &Own)])).or("of_enum").reused(Never),
];
const ITER: Value = value("iter_*", Function(&[Own, UNIT])).or("iter").reused(Perhaps);
const FOLD: Value = value("fold_*", Function(&[Variable("'acc"), Own, Variable("'acc")]))
    .or("fold")
    .reused(Perhaps);
/// Its type changes the parameters, which a sketch cannot say.
const MAP: Value = value("map_*", Sketch::Unknown).or("map").reused(Perhaps);
/// The types of these two follow from a record's fields.
const MAKE: Value = value("make_*", Sketch::Unknown).or("make").reused(Never);
const CREATE: Value = value("create_*", Sketch::Unknown).or("create").reused(Never);

const TO_JSON: Value = value("*_to_yojson", Function(&[Own, JSON])).or("to_yojson");
const OF_JSON: Value =
    value("*_of_yojson", Function(&[JSON, Library("Stdlib.result", &[Own, STRING])]))
        .or("of_yojson");
const JSON_OF: Value = value("yojson_of_*", Function(&[Own, JSON]));
const T_OF_JSON: Value = value("*_of_yojson", Function(&[JSON, Own]));

const SEXP_OF: Value = value("sexp_of_*", Function(&[Own, SEXP]));
const OF_SEXP: Value = value("*_of_sexp", Function(&[SEXP, Own]));
/// What another polymorphic variant calls if it includes this one.
const TAGS_OF_SEXP: Value = value("__*_of_sexp__", OF_SEXP.ty).reused(Perhaps);
const OWN_TAGS_OF_SEXP: Value = Value { condition: Condition::PolymorphicVariant, ..TAGS_OF_SEXP };
const GRAMMAR: Value = value("*_sexp_grammar", Library("Sexplib0.Sexp_grammar.t", &[Own]));
const HASH_FOLD: Value = value("hash_fold_*", Function(&[HASH_STATE, Own, HASH_STATE]));
const HASH: Value = Value {
    condition: Condition::WithoutParameters,
    ..value("hash_*", Function(&[Own, Library("Ppx_hash_lib.Std.Hash.hash_value", &[])]))
        .or("hash")
        .reused(Perhaps)
};
const ALL: Value = value("all_of_*", Of(Predefined::List, &Own)).or("all");

const BIN_SHAPE: Value = value("bin_shape_*", Library("Bin_prot.Shape.t", &[])).reused(Perhaps);
const BIN_SIZE: Value = value("bin_size_*", Library("Bin_prot.Size.sizer", &[Own]));
const BIN_WRITE: Value =
    value("bin_write_*", Library("Bin_prot.Write.writer", &[Own])).reused(Perhaps);
const BIN_WRITER: Value =
    value("bin_writer_*", Library("Bin_prot.Type_class.writer", &[Own])).reused(Never);
const BIN_READ: Value =
    value("bin_read_*", Library("Bin_prot.Read.reader", &[Own])).reused(Perhaps);
const BIN_READ_TAGS: Value = Value {
    for_parameters: BIN_READ.ty,
    ..value("__bin_read_*__", Library("Bin_prot.Read.reader", &[Function(&[INT, Own])]))
        .reused(Perhaps)
};
const BIN_READER: Value =
    value("bin_reader_*", Library("Bin_prot.Type_class.reader", &[Own])).reused(Never);
const BIN: Value = value("bin_*", Library("Bin_prot.Type_class.t", &[Own])).reused(Never);

const TYPEREP: &[Value] = &[
    value("typerep_of_*", Library("Typerep_lib.Std.Typerep.t", &[Own])).reused(Perhaps),
    value("typename_of_*", Library("Typerep_lib.Std.Typename.t", &[Own])).reused(Never),
];
const QUICKCHECK: &[Value] = &[
    value("quickcheck_generator_*", Library("Base_quickcheck.Generator.t", &[Own]))
        .or("quickcheck_generator"),
    value("quickcheck_observer_*", Library("Base_quickcheck.Observer.t", &[Own]))
        .or("quickcheck_observer")
        .reused(Perhaps),
    value("quickcheck_shrinker_*", Library("Base_quickcheck.Shrinker.t", &[Own]))
        .or("quickcheck_shrinker")
        .reused(Perhaps),
];

const fn deriver(name: &'static str, by: Rewriter, values: &'static [Value]) -> Deriver {
    Deriver { name, by, values }
}

/// Where two preprocessors answer to one name and either may run, the later one's values win.
const DERIVERS: &[Deriver] = &[
    deriver("show", Rewriter::Show, &[PRINT, SHOW]),
    deriver("eq", Rewriter::Eq, &[EQUAL]),
    deriver("ord", Rewriter::Ord, &[COMPARE]),
    deriver("enum", Rewriter::Enum, ENUM),
    deriver("iter", Rewriter::Iter, &[ITER]),
    deriver("map", Rewriter::Map, &[MAP]),
    deriver("fold", Rewriter::Fold, &[FOLD]),
    deriver("make", Rewriter::Make, &[MAKE]),
    deriver("create", Rewriter::Create, &[CREATE]),
    deriver("yojson", Rewriter::YojsonConv, &[T_OF_JSON, JSON_OF]),
    deriver("yojson", Rewriter::DerivingYojson, &[TO_JSON, OF_JSON]),
    deriver("of_yojson", Rewriter::YojsonConv, &[T_OF_JSON]),
    deriver("of_yojson", Rewriter::DerivingYojson, &[OF_JSON]),
    deriver("yojson_of", Rewriter::YojsonConv, &[JSON_OF]),
    deriver("to_yojson", Rewriter::DerivingYojson, &[TO_JSON]),
    deriver("sexp", Rewriter::SexpConv, &[OWN_TAGS_OF_SEXP, OF_SEXP, SEXP_OF]),
    deriver("sexp_poly", Rewriter::SexpConv, &[TAGS_OF_SEXP, OF_SEXP, SEXP_OF]),
    deriver("sexp_of", Rewriter::SexpConv, &[SEXP_OF]),
    deriver("of_sexp", Rewriter::SexpConv, &[OWN_TAGS_OF_SEXP, OF_SEXP]),
    deriver("of_sexp_poly", Rewriter::SexpConv, &[TAGS_OF_SEXP, OF_SEXP]),
    deriver("sexp_grammar", Rewriter::SexpConv, &[GRAMMAR]),
    deriver("compare", Rewriter::Compare, &[COMPARE]),
    deriver("equal", Rewriter::Compare, &[EQUAL]),
    deriver("hash", Rewriter::Hash, &[HASH_FOLD, HASH]),
    deriver("enumerate", Rewriter::Enumerate, &[ALL]),
    deriver("fields", Rewriter::Fields, &[]),
    deriver("variants", Rewriter::Variants, &[]),
    deriver(
        "bin_io",
        Rewriter::BinProt,
        &[BIN_SHAPE, BIN_SIZE, BIN_WRITE, BIN_WRITER, BIN_READ_TAGS, BIN_READ, BIN_READER, BIN],
    ),
    deriver("bin_shape", Rewriter::BinProt, &[BIN_SHAPE]),
    deriver("bin_write", Rewriter::BinProt, &[BIN_SIZE, BIN_WRITE, BIN_WRITER]),
    deriver("bin_read", Rewriter::BinProt, &[BIN_READ_TAGS, BIN_READ, BIN_READER]),
    deriver("bin_type_class", Rewriter::BinProt, &[BIN]),
    deriver("typerep", Rewriter::Typerep, TYPEREP),
    deriver("quickcheck", Rewriter::Quickcheck, QUICKCHECK),
];

/// The derivers of this name: none if we do not know it, and two if preprocessors share it.
pub(crate) fn derivers_named(name: &str) -> impl Iterator<Item = &'static Deriver> {
    DERIVERS.iter().filter(move |it| it.name == name)
}

/// Whether the rewriter handles a type by itself, and so calls no function for it.
pub(super) fn is_built_in(by: Rewriter, path: &str) -> bool {
    #[rustfmt::skip]
    const BASIC: &[&str] = &[
        "unit", "bool", "char", "int", "int32", "int64", "nativeint", "float", "string", "bytes",
        "ref", "list", "array", "option", "result", "lazy_t", "Int32.t", "Int64.t", "Nativeint.t",
        "String.t", "Bytes.t", "Lazy.t", "Result.t", "Result.result",
    ];
    match by {
        Rewriter::Enumerate => matches!(path, "unit" | "bool" | "option"),
        _ if by.is_plugin() || by == Rewriter::YojsonConv => {
            BASIC.contains(&path) || path.starts_with("Stdlib.") || path.starts_with("Yojson.")
        }
        // Older versions have types such as `sexp_opaque` in place of attributes.
        _ => path.starts_with("sexp_"),
    }
}
