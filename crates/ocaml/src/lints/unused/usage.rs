//! What one item declares, and what it uses of its file.
//!
//! A [`Usage`] holds no range, and most edits leave it as it was.

use rustc_hash::{FxHashMap, FxHashSet};
use surmise_base::words::code;
use surmise_base::{Db, Diagnostic, Item, Name, Preprocessing};
use surmise_syntax::{TextRange, TextSize};

use super::declared::{Declared, Setting, declared};
use super::recursion::{Dependency, Recursion};
use crate::hir::{
    Body, Definition, DefinitionKind, ExprKind, Namespace, PatternKind, TypeExprKind, links,
};
use crate::infer::{Demand, Exposure, Opening};
use crate::lints::policy::preprocessing;
use crate::lints::warning::Warning;
use crate::solution::Solution;
use crate::syntax::{Kind, Token};
use crate::types::Origin;

/// The attributes that the compiler reads itself, and that name nothing.
const BUILT_IN_ATTRIBUTES: [&str; 12] = [
    "alert",
    "deprecated",
    "inline",
    "inlined",
    "noalloc",
    "ppwarning",
    "specialise",
    "tailcall",
    "unboxed",
    "untagged",
    "warnerror",
    "warning",
];

/// The variable from which a quotation such as `[%expr ...]` takes its place, without naming it.
const QUOTATION_PLACE: &str = "loc";

/// What a deriver calls for a type named `t`, where other types have their names in these.
const FOR_TYPE_T: [&str; 8] =
    ["pp", "show", "compare", "equal", "hash", "to_yojson", "of_yojson", "all"];

#[derive(Debug, Default, PartialEq)]
pub(crate) struct Usage {
    pub(super) declared: Box<[Declared]>,
    /// What it uses of the file's declarations, each once.
    pub(super) uses: Box<[(Origin, Ways)]>,
    pub(super) dependencies: Box<[Dependency<Origin>]>,
    /// The numbers of the earlier `open`s that it uses.
    pub(super) opens: Box<[u32]>,
    /// Whether it is an `open` of a module that is wholly known.
    pub(super) is_known_open: bool,
    guesses: Option<Box<Guesses>>,
}

/// What is done with a constructor or a field. For a type, it is what may be done with all of them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Ways {
    pub(super) is_built: bool,
    /// Whether it is matched or read.
    pub(super) is_read: bool,
    pub(super) is_written: bool,
}

impl Ways {
    const NONE: Ways = Ways { is_built: false, is_read: false, is_written: false };
    const BUILT: Ways = Ways { is_built: true, ..Ways::NONE };
    const READ: Ways = Ways { is_read: true, ..Ways::NONE };
    const WRITTEN: Ways = Ways { is_written: true, ..Ways::NONE };
    pub(super) const ALL: Ways = Ways { is_built: true, is_read: true, is_written: true };

    /// What a signature that shows this much allows.
    pub(super) fn of(exposure: Exposure) -> Ways {
        match exposure {
            Exposure::Abstract => Ways::NONE,
            Exposure::Private => Ways::READ,
            Exposure::Whole => Ways::ALL,
        }
    }
}

impl std::ops::BitOrAssign for Ways {
    fn bitor_assign(&mut self, other: Ways) {
        self.is_built |= other.is_built;
        self.is_read |= other.is_read;
        self.is_written |= other.is_written;
    }
}

/// What an item may use besides, since we could not read all of it. It may also use any `open`
/// above it, and any module whole.
#[derive(Debug, Default, PartialEq)]
pub(super) struct Guesses {
    pub(super) names: FxHashSet<Name>,
    /// The types for which a deriver may call functions such as `pp_card`.
    pub(super) derived_for: FxHashSet<Name>,
}

impl Guesses {
    pub(super) fn may_use(&self, name: &str) -> bool {
        let is_derived = |part: &str| self.derived_for.contains(part);
        let mut splits = name.match_indices('_').map(|(at, _)| (&name[..at], &name[at + 1..]));
        self.names.contains(name)
            || splits.any(|(prefix, suffix)| is_derived(prefix) || is_derived(suffix))
            || FOR_TYPE_T.contains(&name) && is_derived("t")
    }

    /// Adds every word and operator in some text.
    fn add_words(&mut self, text: &str) {
        let is_in_word = |it: char| it.is_alphanumeric() || matches!(it, '_' | '\'');
        let is_in_operator = |it: char| it.is_ascii_punctuation() && !"_'()[]{}\";,".contains(it);
        let words = text.split(|it| !is_in_word(it)).chain(text.split(|it| !is_in_operator(it)));
        self.names.extend(words.chain([text]).filter(|it| !it.is_empty()).map(Name::from));
    }
}

impl Usage {
    pub(super) fn guesses(&self) -> Option<&Guesses> {
        self.guesses.as_deref()
    }

    /// Whether a part of the item that we could not read, such as an attribute, may use the name.
    pub(crate) fn may_use_unseen(&self, name: &str) -> bool {
        self.guesses().is_some_and(|it| it.may_use(name))
    }

    /// That of an item with an error or a doubt. It declares nothing, and may use all that it names.
    pub(crate) fn of_unchecked(db: &dyn Db, item: Item) -> Usage {
        let mut guesses = Guesses::default();
        let mut derives = false;
        for token in item.syntax::<Kind>(db).all_tokens().filter(|it| it.kind() != Kind::Comment) {
            guesses.add_words(token.text());
            derives |=
                matches!(token.kind(), Kind::Deriving | Kind::Extension | Kind::ExtensionOpener);
        }
        if derives {
            guesses.derived_for = guesses.names.clone();
            guesses.names.insert(QUOTATION_PLACE.into());
        }
        Usage { guesses: Some(Box::new(guesses)), ..Usage::default() }
    }

    /// That of an item that checks. The `unread` tokens are its extensions and attributes.
    pub(crate) fn of(
        solution: Solution<'_>,
        definitions: &[&Definition],
        recursion: &Recursion<'_>,
        unread: &[Token<'_>],
    ) -> Usage {
        let Solution { db, item, body, inference } = solution;
        let record = &inference.record;
        let file = item.file(db);
        let mut uses = Uses::default();
        let mut dependencies = Vec::new();
        let ways_at = std::cell::LazyCell::new(|| ways_by_place(body, definitions));
        for mention in &record.mentions {
            let namespace = Namespace::of(&body.names[mention.word.name]);
            let is_of_file = match mention.origin {
                Origin::Member(declarer, _) => declarer == item || declarer.file(db) == file,
                Origin::Local(..) => namespace == Namespace::Module,
                Origin::Standard(..) => false,
            };
            if !is_of_file {
                continue;
            }
            let def = mention.origin.def_in(item, body);
            if let Some(user) = def.and_then(|it| recursion.user_at(it, mention.word.range)) {
                dependencies
                    .push(Dependency { user: Origin::of(item, body, user), used: mention.origin });
                continue;
            }
            let written = || ways_at.get(&mention.word.range.start()).copied();
            uses.add(
                mention.origin,
                match namespace {
                    Namespace::Constructor | Namespace::Field => written().unwrap_or(Ways::BUILT),
                    Namespace::Type if !definitions.iter().all(|it| it.types().is_empty()) => {
                        written().unwrap_or_default()
                    }
                    _ => Ways::NONE,
                },
            );
        }
        for &Demand { origin, exposure } in &record.demands {
            uses.add(origin, Ways::of(exposure));
        }
        dependencies.dedup();

        let number =
            |it: &Opening| if let Opening::Item(number) = *it { Some(number) } else { None };
        let mut opens: Vec<_> = record.used_opens.iter().filter_map(number).collect();
        opens.sort_unstable();
        opens.dedup();
        let setting = Setting {
            is_signature: item.syntax::<Kind>(db).kind() == Kind::Specification,
            is_nested: links(db, item).context.header.is_some(),
        };
        Usage {
            declared: declared(item, body, &record.repeats, setting).into(),
            uses: uses.list.into(),
            dependencies: dependencies.into(),
            opens: opens.into(),
            is_known_open: matches!(body.definition.as_ref().map(|it| &it.kind),
                Some(DefinitionKind::Open(module)) if record.known_opens.contains(&module.range)),
            guesses: guesses(solution, unread).map(Box::new),
        }
    }
}

/// Declarations with the ways that each is used, in the order of their first uses.
#[derive(Default)]
struct Uses {
    list: Vec<(Origin, Ways)>,
    positions: FxHashMap<Origin, usize>,
}

impl Uses {
    fn add(&mut self, origin: Origin, ways: Ways) {
        let position = *self.positions.entry(origin).or_insert(self.list.len());
        match self.list.get_mut(position) {
            Some((_, known)) => *known |= ways,
            None => self.list.push((origin, ways)),
        }
    }
}

/// What is done with the constructor, field or type whose name starts at each offset, unless it is
/// only built or named.
fn ways_by_place(body: &Body, definitions: &[&Definition]) -> FxHashMap<TextSize, Ways> {
    let mut found = FxHashMap::default();
    let mut add =
        |word: crate::hir::Word, ways| *found.entry(word.range.start()).or_default() |= ways;
    for expr in body.exprs.values() {
        match &expr.kind {
            ExprKind::Field(_, path) => add(path.last, Ways::READ),
            ExprKind::SetField(_, path, _) => add(path.last, Ways::WRITTEN),
            ExprKind::Location(_, path) => add(path.last, Ways::ALL),
            _ => {}
        }
    }
    for pattern in body.patterns.values() {
        match &pattern.kind {
            PatternKind::Construct(path, _) => add(path.last, Ways::READ),
            PatternKind::Record(fields) => {
                fields.iter().for_each(|(path, _)| add(path.last, Ways::READ))
            }
            // A list's brackets stand for both of its constructors.
            PatternKind::Cons(word, _) | PatternKind::List(word, _) => add(*word, Ways::READ),
            _ => {}
        }
    }
    // `type u = t = A | B` hands on all that `t` has.
    for declaration in definitions.iter().flat_map(|it| it.types()) {
        let manifest = declaration.manifest.filter(|_| declaration.parts().next().is_some());
        if let Some(TypeExprKind::Named(path, _)) = manifest.map(|it| &body.types[it].kind) {
            add(path.last, Ways::ALL);
        }
    }
    found
}

/// What an item that checks may use without our seeing it, if anything.
fn guesses(solution: Solution<'_>, unread: &[Token<'_>]) -> Option<Guesses> {
    let Solution { db, item, body, inference } = solution;
    let is_read_by_ppx = |token: &&Token<'_>| {
        let name = token.text().trim_start_matches(['[', '@', ' ']).trim_start_matches("ocaml.");
        let name = name.split([' ', ']', '"']).next().unwrap_or_default();
        token.kind() != Kind::Whitespace
            || !BUILT_IN_ATTRIBUTES.contains(&name)
                && preprocessing(db, item.file(db)) != Preprocessing::None
    };
    let unread: Vec<_> = unread.iter().filter(is_read_by_ppx).collect();
    let meets_unknown = inference.record.is_incomplete || inference.solver.has_unknown();
    if unread.is_empty() && !meets_unknown {
        return None;
    }
    let mut guesses = Guesses::default();
    unread.iter().for_each(|it| guesses.add_words(it.text()));
    let derives = unread.iter().any(|it| it.kind() == Kind::Deriving);
    for key in body.names.values() {
        match Namespace::of(key) {
            // An unknown type may have chosen one of these, and derived code uses its own type's.
            Namespace::Constructor | Namespace::Field => _ = guesses.names.insert(key.name.clone()),
            Namespace::Type | Namespace::Module => {
                guesses.names.insert(key.name.clone());
                guesses.derived_for.extend(derives.then(|| key.name.clone()));
            }
            Namespace::Value if crate::syntax::is_operator(&key.name) => {
                guesses.names.insert(key.name.clone());
            }
            _ => {}
        }
    }
    // `[%show: card]` calls what is derived for the types in it.
    if unread.iter().any(|it| matches!(it.kind(), Kind::Extension | Kind::ExtensionOpener)) {
        guesses.derived_for.extend(guesses.names.iter().cloned());
        guesses.names.insert(QUOTATION_PLACE.into());
    }
    Some(guesses)
}

/// The warning for the `open` of the module at this range. An `include` gets none.
pub(super) fn open_warning(db: &dyn Db, item: Item, module: TextRange) -> Option<Diagnostic> {
    let around = item.syntax::<Kind>(db).around(module);
    let node = around.filter(|it| it.range() != module).last()?;
    let (warning, place) = match node.kind() {
        Kind::OpenItem if node.children().any(|it| it.kind() != Kind::Path) => return None,
        Kind::OpenItem if node.token(Kind::Bang).is_some() => {
            (Warning::UnusedOpenBang, node.range())
        }
        Kind::OpenItem => (Warning::UnusedOpen, node.range()),
        Kind::LocalOpen => (Warning::UnusedOpen, module),
        _ => return None,
    };
    let fact = format!("{} is opened, but no name needs that", code(item.source(db, module)));
    Some(warning.at(item.span(place), fact).on_unused_code())
}
