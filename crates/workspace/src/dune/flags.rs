//! The words that dune passes to the compiler.

use surmise_ide::{Generator, Name, Package};

use super::context::DEVELOPMENT;
use super::project_file::Version;
use super::sets::Set;
use super::variables::{Variables, is_unknown};
use crate::sexp::Sexp;

/// The most words that a field keeps. Each `:standard` copies those of the folder above, so they
/// could double at every level.
const MAX_FLAGS: usize = 1_000;

/// What dune adds in a vendored folder.
pub(super) const VENDORED: [&str; 4] = ["-w", "-a", "-alert", "-all"];

/// The options whose argument changes no verdict.
const HARMLESS_OPTIONS: [&str; 6] = ["-cc", "-cclib", "-ccopt", "-dllib", "-dllpath", "-I"];

/// The other options that take an argument.
const OPTIONS: [&str; 6] = ["-alert", "-open", "-pp", "-ppx", "-w", "-warn-error"];

/// The fields `flags`, `ocamlc_flags` and `menhir_flags`, each of which has a `:standard` of its own.
#[derive(Clone)]
pub(super) struct Flags {
    common: Vec<Name>,
    bytecode: Vec<Name>,
    menhir: Vec<Name>,
}

/// The command line of the compiler.
pub(super) struct Arguments {
    pub(super) known: Vec<Name>,
    /// Whether there are others, which only a build can work out.
    pub(super) has_unknown: bool,
}

impl Flags {
    pub(super) const FIELDS: [&str; 2] = ["flags", "ocamlc_flags"];

    /// The flags of a project before any `env`.
    pub(super) fn standard(version: Version, profile: &str) -> Flags {
        let warnings = match version {
            _ if version < Version(3, 3) => "@1..3@5..28@30..39@43@46..47@49..57@61..62-40",
            _ if version < Version(3, 13) => "@1..3@5..28@30..39@43@46..47@49..57@61..62@67@69-40",
            _ => "@1..3@5..28@31..39@43@46..47@49..57@61..62@67@69-40",
        };
        let has_own_warnings = version < Version(3, 21);
        let common: &[&str] = match (profile == DEVELOPMENT, has_own_warnings) {
            (true, true) => &[
                "-w",
                warnings,
                "-strict-sequence",
                "-strict-formats",
                "-short-paths",
                "-keep-locs",
            ],
            (true, false) => &["-short-paths", "-keep-locs", "-warn-error", "+a"],
            (false, true) => &["-w", "-40"],
            (false, false) => &[],
        };
        Flags {
            common: common.iter().map(Name::new).collect(),
            bytecode: vec!["-g".into()],
            menhir: Vec::new(),
        }
    }

    /// The flags once the fields of a stanza, or of a profile in an `env`, have been applied.
    pub(super) fn under(&self, holder: &Sexp, variables: &mut Variables<'_>) -> Flags {
        let menhir =
            holder.field("menhir_flags").or_else(|| holder.field("menhir")?.field("flags"));
        Flags {
            common: evaluate(holder.field("flags"), &self.common, variables),
            bytecode: evaluate(holder.field("ocamlc_flags"), &self.bytecode, variables),
            menhir: evaluate(menhir, &self.menhir, variables),
        }
    }

    /// The step of a `menhir` or an `ocamlyacc` stanza, without its files.
    pub(super) fn generator(&self, stanza: &Sexp, variables: &mut Variables<'_>) -> Generator {
        let mut generator = Generator::default();
        generator.tool = stanza.head().unwrap_or_default().into();
        let standard = if generator.tool == "menhir" { &self.menhir[..] } else { &[] };
        let flags = evaluate(stanza.field("flags"), standard, variables);
        let tokens =
            flags.windows(2).filter(|it| it[0] == "--external-tokens").map(|it| it[1].clone());
        let library = flags.iter().any(|it| it == "--table").then(|| "MenhirLib".into());
        generator.uses = tokens.chain(library).collect();
        generator.flags = Some(flags).filter(|it| !it.iter().any(|it| is_unknown(it)));
        generator
    }

    /// The flags once an `env` stanza has been applied.
    pub(super) fn within(self, environment: &Sexp, variables: &mut Variables<'_>) -> Flags {
        match variables.context.settings_in(environment) {
            Some(settings) => self.under(settings, variables),
            None => self,
        }
    }

    /// `extra` are the words that follow those of `flags`.
    pub(super) fn arguments(&self, extra: &[&str]) -> Arguments {
        let mut arguments = Arguments { known: Vec::new(), has_unknown: false };
        let extra = extra.iter().map(Name::new);
        for word in self.common.iter().cloned().chain(extra).chain(self.bytecode.iter().cloned()) {
            if !is_unknown(&word) {
                arguments.known.push(word);
                continue;
            }
            let is_harmless = |option: &Name| HARMLESS_OPTIONS.contains(&option.as_str());
            let option = arguments.known.pop_if(|it| is_harmless(it) || OPTIONS.contains(&&**it));
            arguments.has_unknown |= !option.as_ref().is_some_and(is_harmless);
        }
        arguments
    }
}

/// The words of a field, or the `standard` ones if there is no such field.
fn evaluate(field: Option<&Sexp>, standard: &[Name], variables: &mut Variables<'_>) -> Vec<Name> {
    let Some(field) = field else { return standard.to_vec() };
    let set = Set { standard, element: |word| word.into(), max_copied: MAX_FLAGS };
    set.evaluate(field.arguments(), variables).into_iter().take(MAX_FLAGS).collect()
}

/// Keeps any warning from being said to stop the build, for code that dune may never compile.
pub(super) fn relax(package: &mut Package) {
    package.may_be_skipped = true;
    package.flags.extend(["-warn-error", "-a", "-alert", "--all"].map(Name::new));
}
