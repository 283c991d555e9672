//! What to say about a name that means nothing here.
//!
//! Before it is called unknown, it is looked for where the author may have put it: in the `let`
//! around it, further down the file, and in other versions of the library. A module is called a
//! mistake only if nothing that we could not read might provide it.

use surmise_base::{Db, Item, Key, Name, PackageKind, Preprocessing, nearest_name};

use super::search::Resolver;
use crate::hir::{
    Binding, Body, DefinitionKind, ExprKind, Namespace, Usage, Word, blocks, body_of,
};
use crate::infer::state::{CurrentDefinition, CurrentStructure, PreprocessorFault, Problem};
use crate::standard::{Availability, StandardModule};
use crate::syntax::is_operator;
use crate::types::{Container, Entity, Module, Origin};

/// More than this many of an item's own names are not searched for a near one.
const MAX_LOCALS: usize = 500;

/// Works out why a name was not found.
pub(crate) struct MissingName<'m, 'a> {
    pub(crate) resolver: Resolver<'m, 'a>,
    pub(crate) definition: &'m CurrentDefinition<'a>,
    pub(crate) structure: &'m CurrentStructure,
}

impl MissingName<'_, '_> {
    /// What to report for a word that is not in scope, or not in the `module` that its `qualifiers`
    /// name. It is nothing if the cause is reported for the file as a whole.
    pub(crate) fn problems(
        &self,
        module: Option<&Module>,
        qualifiers: &[Word],
        word: Word,
    ) -> Vec<Problem> {
        let inputs = self.resolver.inputs;
        let key = &self.body().names[word.name];
        let qualifiers: Vec<_> =
            qualifiers.iter().map(|&it| self.body().text(it).as_str()).collect();
        let unknown = |suggestion| Problem::Unknown {
            namespace: Namespace::of(key),
            name: key.name.clone(),
            module: module.map(|_| qualifiers.join(".")),
            suggestion,
        };
        match (inputs.db(), inputs.item()) {
            (Some(db), Some(item)) if inputs.mode().trial().is_none() => {
                let is_module = module.is_none() && Namespace::of(key) == Namespace::Module;
                match self.elsewhere(db, item, module, word) {
                    Some(problem) => vec![problem],
                    None if is_module => self.missing_module(db, item, word, unknown),
                    None => vec![unknown(self.nearest(db, item, module, key))],
                }
            }
            _ => vec![unknown(None)],
        }
    }

    /// What the name means in the installed standard library, if that is newer than ours. It is looked
    /// for in each library module that `module`, or else an open one, has its members from.
    pub(crate) fn in_newer_library(&self, module: Option<&Module>, word: Word) -> Option<Entity> {
        let inputs = self.resolver.inputs;
        let db = inputs.db().filter(|_| inputs.prelude().version.is_none())?;
        let surroundings =
            Some(inputs.file()?.surroundings(db)).filter(|it| it.has_newer_standard)?;
        let key = &self.body().names[word.name];
        let in_module = |module: &Module| {
            let Module::Structure(signature) = inputs.force(module) else { return None };
            let mut sources: Vec<_> = signature
                .entries()
                .iter()
                .filter_map(|entry| match entry.origin? {
                    Origin::Standard(source, _) => Some(source),
                    _ => None,
                })
                .collect();
            sources.dedup();

            sources.into_iter().find_map(|source| {
                let interface = *surroundings.standard_interfaces.get(source.name())?;
                inputs.lookup().newer_member(db, interface, source, key)
            })
        };
        match module {
            Some(module) => in_module(module),
            None => self.open_modules().find_map(in_module),
        }
    }

    fn body(&self) -> &Body {
        self.resolver.inputs.body()
    }

    /// The problem with a name that exists, or may, but not as this code needs it.
    fn elsewhere(
        &self,
        db: &dyn Db,
        item: Item,
        module: Option<&Module>,
        word: Word,
    ) -> Option<Problem> {
        if self.in_newer_library(module, word).is_some() {
            return Some(Problem::NEWER_LIBRARY);
        }
        let key = &self.body().names[word.name];
        if let Some(version) = self.resolver.inputs.prelude().version
            && let Some(availability) = self.in_other_versions(module, key)
        {
            return Some(Problem::OtherVersion { name: key.name.clone(), availability, version });
        }
        if let Some(fault) = self.withheld(db, item, module, key) {
            return Some(fault.into());
        }
        if module.is_some() {
            return None;
        }
        let may_be_derived = self.structure.follows_deriving()
            && !matches!(Namespace::of(key), Namespace::Constructor | Namespace::Field);
        let has_gaps = !item.file(db).surroundings(db).gaps.is_empty();
        match Namespace::of(key) {
            _ if may_be_derived && !is_operator(&key.name) => {
                Some(Problem::Unsupported("derived values"))
            }
            _ if self.resolver.inputs.prelude().is_rewritten => {
                Some(Problem::Unsupported("names that a preprocessor of the text may replace"))
            }
            Namespace::Module if has_gaps => None,
            _ => self.misplaced(db, item, word),
        }
    }

    /// The fault with a name that a deriver would declare, if the build ran it.
    fn withheld(
        &self,
        db: &dyn Db,
        item: Item,
        module: Option<&Module>,
        key: &Key,
    ) -> Option<PreprocessorFault> {
        let (file, header) = match module {
            None => (item.file(db), None),
            Some(&Module::Lazy(Container::File(file))) => (file, None),
            Some(&Module::Lazy(Container::Structure(header))) => (header.file(db), Some(header)),
            Some(_) => return None,
        };
        let blocks = blocks(db, file);
        let declarer = match module {
            None => blocks.declarers(db, key, item).next()?,
            Some(_) => *blocks.block(header).names.all(key).last()?,
        };
        let body = body_of(db, declarer);
        let DefinitionKind::Types { derived, .. } = &body.definition.as_ref()?.kind else {
            return None;
        };
        let member =
            derived.members.iter().rfind(|it| body.names[body.defs[it.def].word.name] == *key)?;
        let preprocessors = &self.resolver.inputs.lookup().prelude(db, file).preprocessors;
        preprocessors
            .ignores(member.by)
            .then(|| PreprocessorFault::NotDerived { name: key.name.clone(), by: member.by })
    }

    /// The versions of the library that have the name, if only some do.
    fn in_other_versions(&self, module: Option<&Module>, key: &Key) -> Option<Availability> {
        let of_member = |module: &Module| match self.resolver.inputs.force(module) {
            Module::Structure(signature) => {
                Some(self.resolver.catalog.availability(signature.get(key)?.origin))
            }
            _ => None,
        };
        let is_module = module.is_none() && Namespace::of(key) == Namespace::Module;
        let whole = StandardModule::named(&key.name)
            .filter(|it| is_module && !self.resolver.inputs.prelude().displaced.contains(it))
            .map(StandardModule::availability);
        let found = whole.or_else(|| match module {
            Some(module) => of_member(module),
            None => self.open_modules().find_map(of_member),
        });
        found.filter(|it| !it.is_universal())
    }

    /// The problem with a name that is declared, but not before its use: it lacks `rec`, or it
    /// comes later in the file.
    fn misplaced(&self, db: &dyn Db, item: Item, word: Word) -> Option<Problem> {
        let body = self.body();
        let key = &body.names[word.name];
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
            self.definition.unfinished_lets().iter().rfind(|it| it.list.iter().any(defines))
        {
            return Some(Problem::MissingRec { name, keyword: bindings.keyword });
        }
        let mut scopes = blocks(db, item.file(db)).scopes_of(item);
        let later =
            scopes.find_map(|(block, own)| block.names.all(key).iter().find(|&&it| it != own))?;
        let body = body_of(db, *later);
        let mut members = body.members.iter().map(|&it| &body.defs[it]);
        let def = members.find(|it| body.names[it.word.name] == *key)?;
        let declaration = later.span(def.word.range);
        Some(Problem::DefinedLater { namespace: Namespace::of(key), name, declaration })
    }

    /// What to report for a module that is not found. The closure words it as a plain unknown name,
    /// with a suggestion.
    fn missing_module(
        &self,
        db: &dyn Db,
        item: Item,
        word: Word,
        unknown: impl FnOnce(Option<Name>) -> Problem,
    ) -> Vec<Problem> {
        let key = &self.body().names[word.name];
        let surroundings = item.file(db).surroundings(db);
        let libraries = surroundings.gaps.iter().filter(|it| it.library.is_some());
        if !surroundings.gaps.is_empty() {
            // The other gaps are reported for the file as a whole.
            return libraries.map(|gap| Problem::Unreadable(gap.message.clone())).collect();
        }
        if StandardModule::NOT_BUILT_IN.contains(&key.name.as_str())
            || StandardModule::named(&key.name).is_some()
        {
            return vec![Problem::ForeignModule(key.name.clone())];
        }
        let nearest = self.nearest(db, item, None, key);
        let is_complete = surroundings.packages.iter().all(|it| it.problems.is_empty())
            && surroundings.packages.first().is_some_and(|it| {
                it.kind == PackageKind::Declared && it.preprocessing == Preprocessing::None
            });
        let is_slip = |known: &Name| {
            is_slip(&key.name, known)
                && StandardModule::named(known).is_none_or(|it| self.is_meant(word, it))
        };
        vec![match nearest {
            None if is_complete && key.name == item.file(db).standing(db).module => {
                Problem::OwnModule(key.name.clone())
            }
            None if is_complete => Problem::UndeclaredModule(key.name.clone()),
            Some(known) if is_complete || is_slip(&known) => unknown(Some(known)),
            _ => Problem::ForeignModule(key.name.clone()),
        }]
    }

    /// Whether the file uses an unknown module as it would this one of the library.
    fn is_meant(&self, word: Word, standard: StandardModule) -> bool {
        let members = &self.resolver.inputs.lookup().standard(standard).exports.members;
        let usage = self.body().module_uses.iter().find(|it| it.module == word).map(|it| it.usage);
        match usage {
            Some(Usage::Member(member)) => members.has(&self.body().names[member]),
            // Libraries are named so: `OUnit`, `Rresult`.
            _ => {
                let [own, known] = [self.body().text(word), standard.name()].map(str::to_lowercase);
                own == known || !own.contains(&known) && !known.contains(&own)
            }
        }
    }

    /// The modules that are open: this item's, earlier items', the build's and the library's.
    fn open_modules(&self) -> impl Iterator<Item = &Module> {
        let earlier = self.resolver.inputs.opened().iter().map(|it| &it.module);
        self.resolver
            .scope
            .opened()
            .chain(earlier)
            .chain(&self.resolver.inputs.prelude().opened)
            .chain(self.resolver.catalog.always_open())
    }

    /// The known name that `key` is most likely a misspelling of.
    fn nearest(&self, db: &dyn Db, item: Item, module: Option<&Module>, key: &Key) -> Option<Name> {
        if is_operator(&key.name) {
            return None;
        }
        let modules: Vec<Module> = match module {
            Some(module) => vec![self.resolver.inputs.force(module)],
            None => self.open_modules().map(|it| self.resolver.inputs.force(it)).collect(),
        };
        let members = modules.iter().flat_map(|module| match module {
            Module::Structure(signature) => signature.entries(),
            _ => &[],
        });
        let members =
            members.filter(|it| it.key.namespace == key.namespace).map(|it| it.key.name.as_str());
        if module.is_some() {
            return nearest_name(&key.name, members).map(Name::from);
        }

        let locals = self.resolver.scope.all_since(0).rev().take(MAX_LOCALS);
        let locals = locals.map(|(word, _)| &self.body().names[word.name]);
        let locals = locals.filter(|it| it.namespace == key.namespace).map(|it| it.name.as_str());
        let blocks = blocks(db, item.file(db));
        let declared =
            blocks.scopes_of(item).flat_map(|(block, _)| block.names.in_namespace(key.namespace));
        let is_above = |name: &&str| {
            let key = Key { namespace: key.namespace, name: (*name).into() };
            blocks.declarers(db, &key, item).next().is_some()
        };
        let declared =
            nearest_name(&key.name, declared.map(|(name, _)| name.as_str())).filter(is_above);
        let is_module = Namespace::of(key) == Namespace::Module;
        let standard = StandardModule::all().filter(|_| is_module).map(|it| it.name() as &str);
        let file = item.file(db);
        let units =
            is_module.then(|| file.surroundings(db).visible_modules()).into_iter().flatten();
        let units = units.filter(|&it| *it != file.standing(db).module).map(Name::as_str);
        let known = declared.into_iter().chain(locals).chain(members).chain(standard).chain(units);
        nearest_name(&key.name, known).map(Name::from)
    }
}

/// Whether `typed` is a slip for the module `known`. Other files' modules often resemble the
/// library's, so only a very near name counts.
fn is_slip(typed: &str, known: &str) -> bool {
    let is_numbered = |name: &str| name.ends_with(|c: char| c.is_ascii_digit());
    let allowed = match known.len().min(typed.len()) {
        _ if is_numbered(typed) && !is_numbered(known) => 0,
        ..4 => 0,
        _ => 1 + usize::from(typed.len() > 8),
    };
    typed.eq_ignore_ascii_case(known) || strsim::osa_distance(typed, known) <= allowed
}
