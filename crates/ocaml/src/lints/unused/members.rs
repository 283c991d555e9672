//! The declarations and `open`s of a file that none of its items uses, and that it does not export.

use rustc_hash::{FxHashMap, FxHashSet};
use surmise_base::words::code;
use surmise_base::{Db, Diagnostic, File, Item, Preprocessing};

use super::declared::{Declared, DeclaredKind};
use super::recursion::{Dependency, follow};
use super::usage::{Guesses, Usage, Ways, open_warning};
use crate::hir::{DefinitionKind, blocks, body_of};
use crate::infer::Demand;
use crate::lints::policy::preprocessing;
use crate::lints::warning::Warning;
use crate::types::Origin;

/// The warnings that need all of a file.
pub(crate) const FILE_WARNINGS: [Warning; 9] = [
    Warning::UnusedValue,
    Warning::UnusedOpen,
    Warning::UnusedType,
    Warning::UnusedConstructor,
    Warning::UnusedExtension,
    Warning::UnusedModule,
    Warning::UnusedOpenBang,
    Warning::UnusedFunctorParameter,
    Warning::UnusedField,
];

/// What other files can use of one.
#[derive(Clone, Default, PartialEq)]
pub(crate) struct Exported {
    pub(crate) demands: Vec<Demand>,
    /// Whether its interface has a module whose members are not all known.
    pub(crate) is_incomplete: bool,
}

/// Something that is not used, or not in every way that its declaration promises.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Unused {
    Name {
        origin: Origin,
        warning: Warning,
        lack: Lack,
    },
    /// An item that is an `open`.
    Open(Item),
}

/// What is never done with a name.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Lack {
    Used,
    Built,
    Read,
    Written,
}

/// What is unused in a file, given the usage of each of its items.
pub(crate) fn find(
    db: &dyn Db,
    file: File,
    items: &[(Item, &Usage)],
    exported: &Exported,
) -> Vec<Unused> {
    let declared = || items.iter().flat_map(|(_, usage)| &usage.declared);
    let mut ways = FxHashMap::<Origin, Ways>::default();
    let exports = exported.demands.iter().map(|it| (it.origin, Ways::of(it.exposure)));
    for (origin, own) in items.iter().flat_map(|(_, it)| it.uses.iter().copied()).chain(exports) {
        *ways.entry(origin).or_default() |= own;
    }

    let mut guesses = Guesses::default();
    let mut may_use_modules =
        exported.is_incomplete || preprocessing(db, file) != Preprocessing::None;
    for own in items.iter().filter_map(|(_, usage)| usage.guesses()) {
        guesses.names.extend(own.names.iter().cloned());
        guesses.derived_for.extend(own.derived_for.iter().cloned());
        may_use_modules = true;
    }
    for Declared { name, origin, is_nested, .. } in declared() {
        if *is_nested && may_use_modules || !guesses.names.is_empty() && guesses.may_use(name) {
            ways.insert(*origin, Ways::ALL);
        }
    }

    let mut used: FxHashSet<Origin> = ways.keys().copied().collect();
    let of_parts =
        declared().filter_map(|it| Some(Dependency { user: it.origin, used: it.owner? }));
    let recursive = items.iter().flat_map(|(_, usage)| usage.dependencies.iter().copied());
    follow(&mut used, of_parts.chain(recursive));

    let judge = |&Declared { origin, kind, owner, .. }: &Declared| {
        let ways_of = |origin| ways.get(&origin).copied().unwrap_or_default();
        let mut own = ways_of(origin);
        own |= owner.map(ways_of).unwrap_or_default();
        let (warning, lack) = shortcoming(kind, own, used.contains(&origin))?;
        Some(Unused::Name { origin, warning, lack })
    };
    declared().filter_map(judge).chain(opens(db, file, items)).collect()
}

/// How the uses of a declared name fall short, if they do.
fn shortcoming(kind: DeclaredKind, ways: Ways, is_used: bool) -> Option<(Warning, Lack)> {
    let unless_used = |warning| (!is_used).then_some((warning, Lack::Used));
    let of_constructor = |is_private| match ways {
        Ways { is_built: true, .. } => None,
        Ways { is_read: true, .. } if is_private => None,
        Ways { is_read: true, .. } => Some(Lack::Built),
        _ => Some(Lack::Used),
    };
    match kind {
        DeclaredKind::Value => unless_used(Warning::UnusedValue),
        DeclaredKind::Type => unless_used(Warning::UnusedType),
        DeclaredKind::Module => unless_used(Warning::UnusedModule),
        DeclaredKind::FunctorParameter => unless_used(Warning::UnusedFunctorParameter),
        DeclaredKind::Constructor { is_private } => {
            Some((Warning::UnusedConstructor, of_constructor(is_private)?))
        }
        DeclaredKind::Extension { is_private } => {
            Some((Warning::UnusedExtension, of_constructor(is_private)?))
        }
        DeclaredKind::Field { is_private, is_mutable } => {
            let lack = match ways {
                Ways { is_read: false, is_built: false, is_written: false } => Lack::Used,
                Ways { is_read: false, .. } => Lack::Read,
                Ways { is_written: false, .. } if is_mutable && !is_private => Lack::Written,
                _ => return None,
            };
            Some((Warning::UnusedField, lack))
        }
        DeclaredKind::Silent => None,
    }
}

/// The items that open a module through which no later item finds a name.
fn opens(db: &dyn Db, file: File, items: &[(Item, &Usage)]) -> Vec<Unused> {
    let blocks = blocks(db, file);
    let mut unused: FxHashSet<Item> =
        items.iter().filter(|(_, usage)| usage.is_known_open).map(|&(item, _)| item).collect();
    for &(item, usage) in items {
        if unused.is_empty() {
            break;
        }
        let above = |it: Item| blocks.context(it).last_open;
        let in_scope = std::iter::successors(above(item), |&it| above(it)).take(MAX_OPENS);
        for open in in_scope {
            if usage.guesses().is_some() || usage.opens.contains(&blocks.context(open).opens_before)
            {
                unused.remove(&open);
            }
        }
        // The oldest of so many are not followed.
        if blocks.context(item).opens_before as usize > MAX_OPENS {
            return Vec::new();
        }
    }
    let in_order = items.iter().map(|&(item, _)| item).filter(|it| unused.contains(it));
    in_order.map(Unused::Open).collect()
}

/// No `open` is judged in a file that has more than this many in one scope.
const MAX_OPENS: usize = 200;

/// The warning for something unused. Whether it is on there is still to be decided.
pub(crate) fn word(db: &dyn Db, unused: Unused) -> Option<Diagnostic> {
    match unused {
        Unused::Open(item) => match &body_of(db, item).definition.as_ref()?.kind {
            DefinitionKind::Open(module) => open_warning(db, item, module.range),
            _ => None,
        },
        Unused::Name { origin, warning, lack } => {
            let (item, def) = origin.def(db)?;
            let name = code(body_of(db, item).name_of(def));
            let noun = match warning {
                Warning::UnusedType => "the type ",
                Warning::UnusedConstructor | Warning::UnusedExtension => "the constructor ",
                Warning::UnusedField => "the field ",
                Warning::UnusedModule | Warning::UnusedFunctorParameter => "the module ",
                _ => "",
            };
            let fact = match lack {
                Lack::Used => format!("{noun}{name} is never used"),
                Lack::Built => format!("{noun}{name} is never used to build a value"),
                Lack::Read => format!("{noun}{name} is never read"),
                Lack::Written => format!("{noun}{name} is `mutable`, but is never set"),
            };
            let warning = warning.at(origin.span(db)?, fact);
            Some(if lack == Lack::Used { warning.on_unused_code() } else { warning })
        }
    }
}
