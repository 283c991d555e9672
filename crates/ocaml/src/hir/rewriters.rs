//! The preprocessors whose work we know, and which of them a build runs.

use surmise_base::{Package, PackageKind, Preprocessing};

/// A preprocessor of the syntax tree, or one plugin of `ppx_deriving`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Rewriter {
    Show,
    Eq,
    Ord,
    Enum,
    Iter,
    Map,
    Fold,
    Make,
    Create,
    DerivingYojson,
    YojsonConv,
    Lwt,
    SexpConv,
    Compare,
    Hash,
    Enumerate,
    Fields,
    Variants,
    BinProt,
    Typerep,
    Quickcheck,
    Let,
    SexpMessage,
    SexpValue,
    Assert,
    Here,
    String,
    CustomPrintf,
    Pipebang,
    InlineTest,
    Expect,
}

use Rewriter::*;

const PPX_DERIVING: &[Rewriter] = &[Show, Eq, Ord, Enum, Iter, Map, Fold, Make, Create];

/// These stand alone. Any other of `ppx_jane` may bring in more of it, as its version has it.
const SELF_CONTAINED: &[Rewriter] = &[
    DerivingYojson,
    YojsonConv,
    Lwt,
    SexpConv,
    Compare,
    Enumerate,
    Fields,
    Variants,
    Here,
    Pipebang,
];

#[rustfmt::skip]
const PPX_JANE: &[Rewriter] = &[
    SexpConv, Compare, Hash, Enumerate, Fields, Variants, BinProt, Typerep, Quickcheck, Let,
    SexpMessage, SexpValue, Assert, Here, String, CustomPrintf, Pipebang, InlineTest, Expect,
];

impl Rewriter {
    /// Its name in a `(pps ...)`.
    pub(crate) fn library(self) -> &'static str {
        match self {
            Show => "ppx_deriving.show",
            Eq => "ppx_deriving.eq",
            Ord => "ppx_deriving.ord",
            Enum => "ppx_deriving.enum",
            Iter => "ppx_deriving.iter",
            Map => "ppx_deriving.map",
            Fold => "ppx_deriving.fold",
            Make => "ppx_deriving.make",
            Create => "ppx_deriving.create",
            DerivingYojson => "ppx_deriving_yojson",
            YojsonConv => "ppx_yojson_conv",
            Lwt => "lwt_ppx",
            SexpConv => "ppx_sexp_conv",
            Compare => "ppx_compare",
            Hash => "ppx_hash",
            Enumerate => "ppx_enumerate",
            Fields => "ppx_fields_conv",
            Variants => "ppx_variants_conv",
            BinProt => "ppx_bin_prot",
            Typerep => "ppx_typerep_conv",
            Quickcheck => "base_quickcheck.ppx_quickcheck",
            Let => "ppx_let",
            SexpMessage => "ppx_sexp_message",
            SexpValue => "ppx_sexp_value",
            Assert => "ppx_assert",
            Here => "ppx_here",
            String => "ppx_string",
            CustomPrintf => "ppx_custom_printf",
            Pipebang => "ppx_pipebang",
            InlineTest => "ppx_inline_test",
            Expect => "ppx_expect",
        }
    }

    /// Whether it is built on `ppx_deriving`, whose conventions differ from those of `ppx_jane`.
    pub(crate) fn is_plugin(self) -> bool {
        self == DerivingYojson || PPX_DERIVING.contains(&self)
    }

    fn has_derivers(self) -> bool {
        self.is_plugin()
            || matches!(
                self,
                YojsonConv
                    | SexpConv
                    | Compare
                    | Hash
                    | Enumerate
                    | Fields
                    | Variants
                    | BinProt
                    | Typerep
                    | Quickcheck
            )
    }

    /// The other one that answers to its names.
    pub(crate) fn rival(self) -> Option<Rewriter> {
        match self {
            DerivingYojson => Some(YojsonConv),
            YojsonConv => Some(DerivingYojson),
            _ => None,
        }
    }
}

/// Whether a build runs a rewriter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Provision {
    Listed,
    /// We cannot tell, so code is read as if it did.
    Possible,
    Absent,
}

/// The preprocessors of a file.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) enum Preprocessors {
    /// No build file that we can trust says what they are.
    #[default]
    Undescribed,
    None,
    Some {
        listed: Vec<Rewriter>,
        /// Whether those may bring in more of `ppx_jane`.
        may_bring_more: bool,
        /// Whether there is one that we do not know, which could do anything.
        has_unknown: bool,
    },
}

impl Preprocessors {
    pub(crate) fn of(package: &Package) -> Preprocessors {
        let is_described = package.kind == PackageKind::Declared && package.problems.is_empty();
        match package.preprocessing {
            _ if !is_described => return Preprocessors::Undescribed,
            Preprocessing::None if package.has_unknown_flags => return Preprocessors::Undescribed,
            Preprocessing::None => return Preprocessors::None,
            _ => {}
        }
        let mut listed = Vec::new();
        let mut may_bring_more = false;
        let mut has_unknown = package.preprocessors.is_empty();
        for library in &package.preprocessors {
            let mut known = PPX_DERIVING.iter().chain(SELF_CONTAINED).chain(PPX_JANE);
            match (library.as_str(), known.find(|it| it.library() == library)) {
                ("ppx_deriving.std", _) => listed.extend(PPX_DERIVING),
                ("ppx_jane", _) => listed.extend(PPX_JANE),
                ("ppx_base", _) => listed.extend([SexpConv, Compare, Hash, Enumerate]),
                (_, Some(&rewriter)) => {
                    may_bring_more |=
                        PPX_JANE.contains(&rewriter) && !SELF_CONTAINED.contains(&rewriter);
                    listed.push(rewriter);
                }
                (_, None) => has_unknown = true,
            }
        }
        Preprocessors::Some { listed, may_bring_more, has_unknown }
    }

    /// Whether the build passes over this deriver, as it does any attribute that nothing reads. Once
    /// it has some deriver, it refuses those that it lacks.
    pub(crate) fn ignores(&self, deriver: Rewriter) -> bool {
        let has_derivers = matches!(self, Preprocessors::Some { listed, .. } if listed.iter().any(|it| it.has_derivers()));
        !has_derivers && self.provision(deriver) == Provision::Absent
    }

    pub(crate) fn provision(&self, rewriter: Rewriter) -> Provision {
        match self {
            Preprocessors::Some { listed, .. } if listed.contains(&rewriter) => Provision::Listed,
            Preprocessors::Some { may_bring_more: true, .. } if PPX_JANE.contains(&rewriter) => {
                Provision::Possible
            }
            Preprocessors::Undescribed | Preprocessors::Some { has_unknown: true, .. } => {
                Provision::Possible
            }
            _ => Provision::Absent,
        }
    }
}
