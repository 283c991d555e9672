//! Finding what a name means: in this item, in earlier items, in opened modules, in the library.

use std::ops::ControlFlow::{self, Break, Continue};

use surmise_base::index_of;
use surmise_base::{Key, Name, name_index, nearest_name};
use surmise_syntax::TextRange;

use super::{Inferrer, Members, Problem, Use};
use crate::hir::{
    Binding, DefId, DefinitionKind, ExprKind, NameId, Namespace, Path, Word, body_of,
};
use crate::standard::StandardModule;
use crate::syntax::is_operator;
use crate::types::{Entity, Home, Lookup, Module, Origin};

const NONE: u32 = u32::MAX;

/// Of more modules than this that a file opens, the oldest become unknown.
const MAX_OPENED: usize = 256;

/// The names that the item has bound and the modules that it has opened, so far.
pub(super) struct Scope {
    bound: Vec<Bound>,
    /// For each of the item's names, an index into `bound`.
    newest: Vec<u32>,
    /// Each with the length that `bound` had.
    opens: Vec<(usize, Module)>,
}

struct Bound {
    word: Word,
    hides: u32,
    found: Found,
}

#[derive(Clone)]
pub(super) struct Found {
    pub(super) entity: Entity,
    pub(super) origin: Option<Origin>,
}

impl Found {
    const UNKNOWN: Found = Found { entity: Entity::Unknown, origin: None };
}

#[derive(Clone, Copy)]
pub(super) struct Mark {
    pub(super) names: usize,
    opens: usize,
}

impl Scope {
    pub(super) fn new(names: usize) -> Scope {
        Scope { bound: Vec::new(), newest: vec![NONE; names], opens: Vec::new() }
    }

    pub(super) fn mark(&self) -> Mark {
        Mark { names: self.bound.len(), opens: self.opens.len() }
    }

    /// Ends the scope of everything since the mark.
    pub(super) fn restore(&mut self, mark: Mark) {
        for bound in self.bound.drain(mark.names..).rev() {
            self.newest[index_of(bound.word.name)] = bound.hides;
        }
        self.opens.truncate(mark.opens);
    }

    pub(super) fn bind(&mut self, word: Word, entity: Entity, origin: Option<Origin>) {
        let hides =
            std::mem::replace(&mut self.newest[index_of(word.name)], self.bound.len() as u32);
        self.bound.push(Bound { word, hides, found: Found { entity, origin } });
    }

    /// The newest binding of the name, unless it is among the `older` ones.
    pub(super) fn bound_since(&self, name: NameId, older: usize) -> Option<(Word, &Found)> {
        let index = self.newest[index_of(name)] as usize;
        self.bound.get(index).filter(|_| index >= older).map(|it| (it.word, &it.found))
    }

    pub(super) fn all_since(&self, older: usize) -> impl Iterator<Item = (Word, &Found)> {
        self.bound.iter().skip(older).map(|it| (it.word, &it.found))
    }
}

/// Is shown the meanings of a name, nearest first, until it breaks.
type Visit<'v> = &'v mut dyn FnMut(&Entity, Option<Origin>) -> ControlFlow<()>;

fn search_module(
    lookup: &dyn Lookup,
    module: &Module,
    key: &Key,
    may_miss: &mut bool,
    visit: Visit<'_>,
) -> ControlFlow<()> {
    let Module::Structure(signature) = module else {
        *may_miss = true;
        return Continue(());
    };
    signature.all(key).try_for_each(|entry| visit(&entry.entity, entry.origin))?;
    if Namespace::of(key) == Namespace::Module
        && signature.is_stdlib()
        && let Some(standard) = StandardModule::named(&key.name)
    {
        visit(&Entity::Module(lookup.standard(standard).module.clone()), None)?;
    }
    *may_miss |= signature.is_partial;
    Continue(())
}

impl<'a> Inferrer<'a> {
    pub(super) fn origin(&self, def: DefId) -> Option<Origin> {
        let Home::Item(item) = self.home else { return None };
        Some(
            self.body.defs[def]
                .member
                .map_or(Origin::Local(item, def), |it| Origin::Member(item, it)),
        )
    }

    pub(super) fn bind(&mut self, def: DefId, entity: Entity) {
        self.scope.bind(self.body.defs[def].word, entity, self.origin(def));
    }

    /// Opens a module for the rest of the current scope, which is `extent`.
    pub(super) fn open(&mut self, module: Module, extent: TextRange) {
        self.note(|notes| notes.opens.push((extent, module.clone())));
        let position = self.scope.bound.len();
        if !self.scope.opens.last().is_some_and(|it| it.0 == position && it.1.is(&module)) {
            self.scope.opens.push((position, module));
        }
    }

    pub(super) fn opened_after_item(&self) -> Vec<(u32, Module)> {
        let kind = self.body.definition.as_ref().map(|it| &it.kind);
        if !matches!(kind, Some(DefinitionKind::Open(_) | DefinitionKind::Include(_))) {
            return Vec::new();
        }
        let module = self.scope.opens.last().map_or(Module::Unknown, |it| it.1.clone());
        let number = self.opened.last().map_or(0, |it| it.0 + 1);
        let mut opened: Vec<_> =
            self.opened.iter().filter(|it| !it.1.is(&module)).cloned().collect();
        opened.push((number, module));
        if opened.len() > MAX_OPENED {
            opened.remove(0);
            opened[0].1 = Module::Unknown;
        }
        opened
    }

    /// Sets `may_miss` on passing a module that could hold the name without our knowing.
    fn search(&self, name: NameId, may_miss: &mut bool, visit: Visit<'_>) -> ControlFlow<()> {
        let key = &self.body.names[name];
        let mut opens = self.scope.opens.iter().rev().peekable();
        let mut next = self.scope.newest[index_of(name)] as usize;
        while let Some(bound) = self.scope.bound.get(next) {
            while let Some((_, module)) = opens.next_if(|it| it.0 > next) {
                search_module(self.lookup, module, key, may_miss, visit)?;
            }
            visit(&bound.found.entity, bound.found.origin)?;
            next = bound.hides as usize;
        }
        opens
            .try_for_each(|(_, module)| search_module(self.lookup, module, key, may_miss, visit))?;

        let mut opened = self.opened.iter().rev().peekable();
        for (declarer, db) in self.links.declarers(name).zip(self.db.iter().cycle()) {
            while let Some((_, module)) = opened.next_if(|it| it.0 >= declarer.opens_before) {
                search_module(self.lookup, module, key, may_miss, visit)?;
            }
            let mut entries = self.lookup.exports(*db, declarer.item).members.all(key).peekable();
            if entries.peek().is_none() {
                visit(&Entity::Unknown, None)?;
            }
            entries.try_for_each(|entry| visit(&entry.entity, entry.origin))?;
        }
        opened
            .try_for_each(|(_, module)| search_module(self.lookup, module, key, may_miss, visit))?;
        self.catalog()
            .always_open()
            .try_for_each(|module| search_module(self.lookup, module, key, may_miss, visit))
    }

    /// The nearest meaning of a name for which `fits` holds, or else the nearest of all.
    ///
    /// The name is looked for in `module` if there is one. Nothing is reported or recorded.
    pub(super) fn find(
        &mut self,
        module: Option<&Module>,
        name: NameId,
        fits: impl Fn(&Self, &Entity) -> bool,
    ) -> Option<Found> {
        let mut best = None;
        let mut may_miss = false;
        let mut visit = |entity: &Entity, origin| {
            let is_fit = fits(self, entity);
            if is_fit || best.is_none() {
                best = Some(Found { entity: entity.clone(), origin });
            }
            if is_fit { Break(()) } else { Continue(()) }
        };
        let key = &self.body.names[name];
        let _ = match module {
            Some(module) => search_module(self.lookup, module, key, &mut may_miss, &mut visit),
            None => self.search(name, &mut may_miss, &mut visit),
        };
        self.solver.spend(self.scope.opens.len());
        // A library that we cannot see may well have its own `List`, but hardly its own `+`.
        self.context.is_doubtful |= may_miss && best.is_some() && !is_operator(&key.name);
        best.or((may_miss || key.name.is_empty()).then_some(Found::UNKNOWN))
    }

    /// The module that a path's qualifiers name, if it has any.
    pub(super) fn qualifier(&mut self, path: &Path) -> Option<Module> {
        self.qualifier_from(None, path)
    }

    fn qualifier_from(&mut self, mut module: Option<Module>, path: &Path) -> Option<Module> {
        for (index, &word) in path.modules.iter().enumerate() {
            module =
                Some(match self.resolve_in(module.as_ref(), &path.modules[..index], word).entity {
                    Entity::Module(Module::Functor(_)) => {
                        self.report(word.range, Problem::NotAStructure);
                        Module::Unknown
                    }
                    Entity::Module(inner) => inner,
                    _ => Module::Unknown,
                });
            if let (Some(module), Some(notes)) = (&module, &mut self.notes) {
                let next = path.modules.get(index + 1).unwrap_or(&path.last);
                notes.members.push((next.range, Members::Module(module.clone())));
            }
        }
        module
    }

    /// What a path means. If it means nothing, that is reported and it is unknown.
    pub(super) fn resolve(&mut self, path: &Path) -> Found {
        self.resolve_from(None, path)
    }

    /// Like `resolve`, for a path that starts inside a module.
    pub(super) fn resolve_from(&mut self, start: Option<Module>, path: &Path) -> Found {
        let module = self.qualifier_from(start, path);
        self.resolve_in(module.as_ref(), &path.modules, path.last)
    }

    fn resolve_in(&mut self, module: Option<&Module>, qualifiers: &[Word], word: Word) -> Found {
        let found = self.find(module, word.name, |_, _| true);
        let found = found.unwrap_or_else(|| self.report_unknown(module, qualifiers, word));
        self.note_use(word, &found);
        found
    }

    pub(super) fn note_use(&mut self, word: Word, found: &Found) {
        self.note(|notes| {
            notes.uses.push(Use { word, entity: found.entity.clone(), origin: found.origin })
        });
    }

    #[cold]
    pub(super) fn report_unknown(
        &mut self,
        module: Option<&Module>,
        qualifiers: &[Word],
        word: Word,
    ) -> Found {
        let key = &self.body.names[word.name];
        let namespace = Namespace::of(key);
        let name = key.name.clone();
        let is_trial = self.options.trial_until.is_some();
        let misplaced = if module.is_none() && !is_trial { self.misplaced(word) } else { None };
        let suggestion =
            if is_trial || misplaced.is_some() { None } else { self.nearest(module, key) };
        let problem = misplaced.unwrap_or_else(|| match module {
            None if namespace == Namespace::Module && suggestion.is_none() => {
                Problem::ForeignModule(name)
            }
            _ => {
                let names: Vec<_> =
                    qualifiers.iter().map(|&it| self.body.text(it).as_str()).collect();
                Problem::Unknown {
                    namespace,
                    name,
                    module: module.map(|_| names.join(".")),
                    suggestion,
                }
            }
        });
        self.report(word.range, problem);
        Found::UNKNOWN
    }

    /// The problem with a name that exists, but not here.
    fn misplaced(&self, word: Word) -> Option<Problem> {
        let body = self.body;
        let key = &self.body.names[word.name];
        let name = key.name.clone();
        if name == "<-" {
            return Some(Problem::NotAssignable);
        }
        let defines = |binding: &Binding| {
            body.variable(binding.pattern).is_some_and(|def| body.defs[def].word.name == word.name)
                && matches!(
                    body.exprs[binding.value].kind,
                    ExprKind::Lambda { .. } | ExprKind::Cases(_)
                )
        };
        if let Some(bindings) =
            self.context.unfinished.iter().rfind(|it| it.list.iter().any(defines))
        {
            return Some(Problem::MissingRec { name, keyword: bindings.keyword });
        }
        let db = self.db?;
        let item = *name_index(db).all(key).iter().find(|&&it| Home::Item(it) != self.home)?;
        let later = body_of(db, item);
        let def = later
            .members
            .iter()
            .map(|&it| &later.defs[it])
            .find(|it| later.names[it.word.name] == *key)?;
        Some(Problem::DefinedLater {
            namespace: Namespace::of(key),
            name,
            declaration: item.span(def.word.range),
        })
    }

    /// The known name that `key` is most likely a misspelling of.
    fn nearest(&self, module: Option<&Module>, key: &Key) -> Option<Name> {
        const MAX_LOCALS: usize = 500;
        fn names<'m>(module: &'m Module, key: &Key) -> impl Iterator<Item = &'m str> {
            let entries =
                if let Module::Structure(signature) = module { signature.entries() } else { &[] };
            entries
                .iter()
                .filter(|it| it.key.namespace == key.namespace)
                .map(|it| it.key.name.as_str())
        }
        if is_operator(&key.name) {
            return None;
        }
        if let Some(module) = module {
            return nearest_name(&key.name, names(module, key)).map(Name::from);
        }
        let (db, Home::Item(item)) = (self.db?, self.home) else { return None };
        let locals =
            self.scope.bound.iter().rev().take(MAX_LOCALS).map(|it| &self.body.names[it.word.name]);
        let locals = locals.filter(|it| it.namespace == key.namespace).map(|it| it.name.as_str());
        let opened =
            self.scope.opens.iter().map(|it| &it.1).chain(self.opened.iter().map(|it| &it.1));
        let opened = opened.chain(self.catalog().always_open()).flat_map(|it| names(it, key));
        let is_module = Namespace::of(key) == Namespace::Module;
        let modules = StandardModule::all().filter(|_| is_module).map(|it| it.name() as &str);
        let index = name_index(db);
        let visible = locals.chain(opened).chain(modules);
        let top_level = index.in_namespace(key.namespace).map(|(name, _)| name.as_str());
        let is_above = |name: &&str| {
            let key = Key { namespace: key.namespace, name: (*name).into() };
            index.last_before(db, &key, item).is_some()
        };
        let top_level = nearest_name(&key.name, top_level).filter(is_above);
        let nearest = nearest_name(&key.name, top_level.into_iter().chain(visible))?;
        (!is_module || is_slip(&key.name, nearest)).then(|| nearest.into())
    }
}

/// Other files' modules often resemble the library's, so only a very near name counts as a slip.
fn is_slip(typed: &str, known: &str) -> bool {
    let is_numbered = |name: &str| name.ends_with(|c: char| c.is_ascii_digit());
    let allowed = match known.len().min(typed.len()) {
        _ if is_numbered(typed) && !is_numbered(known) => 0,
        ..4 => 0,
        _ => 1 + usize::from(typed.len() > 8),
    };
    typed.eq_ignore_ascii_case(known) || strsim::osa_distance(typed, known) <= allowed
}
