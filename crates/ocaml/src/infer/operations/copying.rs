//! Copying a module, with new types in place of its own.
//!
//! A module owns the types that it declares, and they are printed by its name. So giving it another
//! name, making an instance of a module type, applying a functor and adding a `with` constraint all
//! copy it. They differ only in how each new type relates to its original.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::substitution::{Replacement, Substitution, renamed, substitute};
use super::variance::infer_variances;
use crate::hir::Namespace;
use crate::infer::table::{Table, TypeKind};
use crate::types::{
    Arguments, Constructor, Enclosure, Entity, Entry, Field, Functor, Module, ModulePath, Scheme,
    Shape, TypeDecl, TypeId, Variance,
};

/// What copying an entry costs, in the solver's units.
const ENTRY_COST: usize = 3;

/// The most entries that a module can have, at any depth, and still be named again in full.
const MAX_ALIASED_ENTRIES: usize = 100_000;

/// Strengthening: a copy whose types are equal to the module's, as after `module N = M`.
///
/// Where each file starts with aliases of those before it, the modules double in size from one file
/// to the next. So a huge module keeps its own aliases, but not the aliases within those.
pub(crate) fn strengthen(table: &mut Table<'_>, enclosure: &Enclosure, module: &Module) -> Module {
    let is_huge = module.size_up_to(MAX_ALIASED_ENTRIES) > MAX_ALIASED_ENTRIES;
    let trimmed = is_huge.then(|| module.with_aliases_to(1));
    Copier::new(table, Substitution::default(), Arguments::default()).copy(
        trimmed.as_ref().unwrap_or(module),
        enclosure,
        Kinship::Strengthened,
    )
}

/// An instance of a module type: a copy whose abstract types differ from all others.
pub(crate) fn fresh_instance(
    table: &mut Table<'_>,
    enclosure: &Enclosure,
    module: &Module,
    substitution: Substitution,
) -> Module {
    fresh_instance_for(table, enclosure, module, Arguments::default(), substitution)
}

/// An instance of a module type, in which some modules stand for others as well as some types.
pub(crate) fn fresh_instance_for(
    table: &mut Table<'_>,
    enclosure: &Enclosure,
    module: &Module,
    arguments: Arguments,
    substitution: Substitution,
) -> Module {
    Copier::new(table, substitution, arguments).copy(module, enclosure, Kinship::Fresh)
}

/// A copy in which a functor's `arguments` stand for its parameters, and their types for its own.
pub(super) fn substitute_module(
    table: &mut Table<'_>,
    enclosure: &Enclosure,
    module: &Module,
    arguments: Arguments,
    substitution: Substitution,
) -> Module {
    Copier::new(table, substitution, arguments).copy(module, enclosure, Kinship::Unchanged)
}

/// The modules under a substitution, with no new types: those from `first_type` on are changed.
pub(crate) fn substitute_in_place(
    table: &mut Table<'_>,
    modules: &[Module],
    first_type: usize,
    substitution: &Substitution,
) -> Vec<Module> {
    let as_own_copy = |id| CopiedType { new: id, original: id, manifest: None };
    let undefined = table.types_from(first_type).into_iter().map(as_own_copy).collect();
    let mut copier = Copier {
        undefined,
        first_new: first_type,
        ..Copier::new(table, substitution.clone(), Arguments::default())
    };
    copier.define_types();
    modules.iter().map(|it| copier.copy_entries(it)).collect()
}

/// Extends the substitution to the types that a signature mentions without declaring, such as
/// `Set.Make(K).t`, as they are for the arguments.
pub(super) fn with_unnamed_types(
    table: &mut Table<'_>,
    signature: &Module,
    arguments: Arguments,
    substitution: Substitution,
) -> Substitution {
    let mut copier = Copier::new(table, substitution, arguments);
    // Those that its functors and module types declare are copied when these are compared.
    let mut bound = FxHashSet::default();
    add_declared_types(signature, &mut bound);
    copier.declare_unnamed_types(signature, &bound);
    copier.define_types();
    copier.substitution
}

/// Adds to `found` each type that the module declares, at any depth.
fn add_declared_types(module: &Module, found: &mut FxHashSet<TypeId>) {
    match module {
        Module::Structure(signature) => {
            for entry in signature.declarations() {
                match &entry.entity {
                    Entity::Type(id) => _ = found.insert(*id),
                    Entity::Module(inner) => add_declared_types(inner, found),
                    _ => {}
                }
            }
        }
        Module::Functor(functor) => {
            add_declared_types(&functor.parameter, found);
            add_declared_types(&functor.result, found);
        }
        Module::Lazy(_) | Module::Unknown => {}
    }
}

/// Adds to `found` each type that the module declares or uses, some more than once.
pub(crate) fn mentioned_types(table: &mut Table<'_>, module: &Module, found: &mut Vec<TypeId>) {
    let entries = match module {
        Module::Structure(signature) if !table.is_exhausted() => signature.entries(),
        Module::Functor(functor) => {
            mentioned_types(table, &functor.parameter, found);
            return mentioned_types(table, &functor.result, found);
        }
        _ => return,
    };
    for entry in entries {
        let before = found.len();
        match &entry.entity {
            Entity::Module(inner) => {
                mentioned_types(table, inner, found);
                table.spend(1);
                continue;
            }
            Entity::Type(id) => found.push(*id),
            Entity::Value(scheme, _) => found.extend(scheme.named_types()),
            Entity::Constructor(it) => found.extend(it.scheme.named_types()),
            Entity::Field(it) => found.extend(it.scheme.named_types()),
            Entity::Local(_) | Entity::Unknown => {}
        }
        table.spend(found.len() - before);
    }
}

/// How a copied type relates to its original.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Kinship {
    /// It abbreviates the original.
    Strengthened,
    /// It has a new identity.
    Fresh,
    /// It keeps its identity, but for the arguments of a functor that is being applied.
    Unchanged,
}

impl Kinship {
    /// The kinship inside a functor's result. Its types do not exist yet, so none can be named.
    fn in_functor_result(self) -> Kinship {
        if self == Kinship::Strengthened { Kinship::Unchanged } else { self }
    }

    /// The kinship inside a submodule or a module type. The types of the latter are only a pattern.
    fn in_entry(self, entry: &Entry) -> Kinship {
        if Namespace::of(&entry.key) == Namespace::ModuleType { Kinship::Unchanged } else { self }
    }
}

/// One copy in progress. It declares every new type before it defines any, since they may refer to
/// one another.
struct Copier<'t, 'a> {
    table: &'t mut Table<'a>,
    /// It grows to map each type of the module to its copy.
    substitution: Substitution,
    arguments: Arguments,
    undefined: Vec<CopiedType>,
    /// The index of the first type that this copy may change.
    first_new: usize,
    /// Whether the modules that are being copied become aliases.
    makes_aliases: bool,
    /// Whether the module holds a functor, whose parameter gets new types under its old identity.
    has_functor: bool,
}

/// A new type whose definition is still to be copied.
struct CopiedType {
    new: TypeId,
    original: TypeId,
    /// What it abbreviates, if that is not what the original does.
    manifest: Option<Scheme>,
}

impl<'t, 'a> Copier<'t, 'a> {
    fn new(table: &'t mut Table<'a>, substitution: Substitution, arguments: Arguments) -> Self {
        let first_new = table.type_count();
        Copier {
            table,
            substitution,
            arguments,
            undefined: Vec::new(),
            first_new,
            makes_aliases: false,
            has_functor: false,
        }
    }

    fn copy(mut self, module: &Module, enclosure: &Enclosure, kinship: Kinship) -> Module {
        if let (Module::Structure(signature), Kinship::Fresh) = (module, kinship) {
            self.arguments.give(&signature.identity, self.table.new_identity(enclosure));
        }
        self.makes_aliases = kinship == Kinship::Strengthened;
        self.declare_types(module, enclosure, kinship);
        self.declare_unnamed_types(module, &FxHashSet::default());
        self.define_types();
        let mut copy = self.copy_entries(module);
        if let (Module::Structure(signature), Kinship::Fresh) = (&mut copy, kinship) {
            Arc::make_mut(signature).is_alias = false;
        }
        copy
    }

    /// Adds the copy of a type to the table, to be defined later.
    fn declare(
        &mut self,
        original: TypeId,
        declaration: TypeDecl,
        manifest: Option<Scheme>,
    ) -> TypeId {
        let kind = TypeKind::abbreviation_if(original.is_abbreviation || manifest.is_some());
        let new = self.table.add_type(declaration, kind);
        self.substitution.insert(original, Replacement::Type(new));
        self.undefined.push(CopiedType { new, original, manifest });
        new
    }

    /// Declares a copy of each type of the module, named after the modules of `enclosure`.
    fn declare_types(&mut self, module: &Module, enclosure: &Enclosure, kinship: Kinship) {
        let signature = match module {
            Module::Structure(signature) if !self.table.is_exhausted() => signature,
            Module::Functor(functor) => {
                self.has_functor = true;
                let of_parameter =
                    enclosure.with_prefix(ModulePath::named(functor.parameter_name.clone()));
                self.declare_types(&functor.parameter, &of_parameter, Kinship::Unchanged);
                let of_result = enclosure.in_functor(&functor.argument);
                return self.declare_types(
                    &functor.result,
                    &of_result,
                    kinship.in_functor_result(),
                );
            }
            _ => return,
        };
        if kinship == Kinship::Fresh
            && !signature.is_alias
            && !self.arguments.has(&signature.identity)
        {
            self.arguments.give(&signature.identity, self.table.new_identity(enclosure));
        }
        self.table.spend((signature.len() + 1) * ENTRY_COST + enclosure.prefix.size());
        for entry in signature.declarations() {
            match &entry.entity {
                Entity::Type(id) => self.declare_type(*id, entry, enclosure, kinship),
                Entity::Module(inner) => {
                    let of_member = enclosure.in_member(entry.key.name.clone());
                    self.declare_types(inner, &of_member, kinship.in_entry(entry));
                }
                _ => {}
            }
        }
    }

    fn declare_type(&mut self, id: TypeId, entry: &Entry, enclosure: &Enclosure, kinship: Kinship) {
        let manifest = match self.substitution.get(&id) {
            Some(Replacement::Manifest(manifest)) => Some(manifest.clone()),
            Some(_) => return,
            None => (kinship == Kinship::Strengthened && !id.is_abbreviation)
                .then(|| Replacement::Type(id).into_manifest(self.table.catalog())),
        };
        let original = self.table.declaration(id);
        let declaration = TypeDecl {
            module: enclosure.prefix.clone(),
            name: entry.key.name.clone(),
            identity: match kinship {
                Kinship::Strengthened | Kinship::Unchanged => {
                    self.arguments.put_in(&original.identity)
                }
                Kinship::Fresh => self.table.new_identity(enclosure),
            },
            variances: original.variances.clone(),
            manifest: None,
            constraints: None,
            supertype: None,
            functor_arguments: Box::default(),
            external: original.external.clone(),
            self_methods: original.self_methods.clone(),
            shape: Shape::Abstract,
            ..*original
        };
        let new = self.declare(id, declaration, manifest);
        // Applying the functor again would give the same type, wherever that is done.
        if kinship == Kinship::Unchanged && !new.is_abbreviation || original.is_hidden() {
            self.table.make_global(new);
        }
    }

    /// Declares a copy of each type such as `Set.Make(K).t`, which is no entry of the module but
    /// changes when `K` does. The `bound` types are left as they are.
    fn declare_unnamed_types(&mut self, module: &Module, bound: &FxHashSet<TypeId>) {
        if self.arguments.is_empty() && !self.has_functor {
            return;
        }
        let mut pending = Vec::new();
        let mut seen = FxHashSet::default();
        let mut unaffected = FxHashSet::default();
        mentioned_types(self.table, module, &mut pending);
        while let Some(id) = pending.pop().filter(|_| !self.table.is_exhausted()) {
            if !seen.insert(id) {
                continue;
            }
            let original = self.table.declaration(id);
            let identity = self.arguments.put_in(&original.identity);
            let is_affected = identity != original.identity
                || !original.functor_arguments.is_empty()
                || self.has_functor && self.rests_on_replaced(id, &mut unaffected);
            let manifest = match self.substitution.get(&id) {
                None if bound.contains(&id) => {
                    pending.extend(original.rests_on());
                    continue;
                }
                None if is_affected => None,
                None => continue,
                Some(Replacement::Manifest(manifest)) => Some(manifest.clone()),
                Some(_) => {
                    pending.extend(original.rests_on());
                    continue;
                }
            };
            let new = self.declare(id, TypeDecl { identity, ..(*original).clone() }, manifest);
            self.table.make_global(new);
            self.table.spend(ENTRY_COST);
            pending.extend(original.rests_on());
        }
    }

    /// Whether a functor made the type from one that this copy replaces. The `unaffected` types are
    /// those that were found not to be.
    fn rests_on_replaced(&mut self, id: TypeId, unaffected: &mut FxHashSet<TypeId>) -> bool {
        let mut pending = vec![id];
        let mut seen = FxHashSet::default();
        while let Some(id) = pending.pop() {
            if self.substitution.contains_key(&id) {
                return true;
            }
            let declaration = self.table.catalog().get(id);
            if declaration.identity.is_from_functor()
                && !unaffected.contains(&id)
                && seen.insert(id)
            {
                pending.extend(declaration.rests_on());
                self.table.spend(1);
            }
        }
        unaffected.extend(seen);
        false
    }

    /// Gives each new type the definition of its original, with the substitution applied.
    fn define_types(&mut self) {
        let mut redefined = Vec::new();
        for CopiedType { new, original, manifest } in std::mem::take(&mut self.undefined) {
            let original = self.table.declaration(original);
            let [own_manifest, constraints, supertype] =
                [&original.manifest, &original.constraints, &original.supertype]
                    .map(|it| Some(self.substitute(it.as_ref()?)));
            let is_redefined = manifest
                .as_ref()
                .is_some_and(|it| original.arity() > 0 && it.has_free_parameters());
            let shape = self.copy_shape(&original.shape, new);
            let functor_arguments =
                original.functor_arguments.iter().map(|it| self.copy_entries(it)).collect();
            let own = self.table.own_type(new);
            own.functor_arguments = functor_arguments;
            own.constraints = match manifest.as_ref().filter(|it| !it.has_free_parameters()) {
                Some(constrained) => Some(constrained.parameters()),
                None => constraints,
            };
            own.manifest = manifest.or(own_manifest);
            own.supertype = supertype;
            own.shape = shape;
            if is_redefined && own.constraints.is_none() {
                own.variances.fill(Variance::UNUSED);
                redefined.push(new);
            }
        }
        infer_variances(self.table, redefined);
    }

    fn copy_shape(&mut self, shape: &Shape, owner: TypeId) -> Shape {
        match shape {
            Shape::Variant(all) => {
                Shape::Variant(all.iter().map(|it| self.copy_constructor(it)).collect())
            }
            Shape::Record(all) => {
                Shape::Record(all.iter().map(|it| self.copy_field(it, owner)).collect())
            }
            // `copy_entries` fills it in, if the companion's module type is copied too.
            Shape::Package(_) => Shape::Package(Module::Unknown),
            other => other.clone(),
        }
    }

    /// The module with the new types in all its entries.
    fn copy_entries(&mut self, module: &Module) -> Module {
        let signature = match module {
            Module::Structure(signature) if !self.table.is_exhausted() => signature,
            Module::Functor(functor) => {
                return Module::Functor(Arc::new(Functor {
                    parameter_name: functor.parameter_name.clone(),
                    parameter: self.copy_pattern(&functor.parameter),
                    argument: functor.argument.clone(),
                    result: self.copy_pattern(&functor.result),
                    is_generative: functor.is_generative,
                    is_parameter: functor.is_parameter,
                }));
            }
            _ => return Module::Unknown,
        };
        let mut entries = Vec::with_capacity(signature.len());
        entries.extend(signature.entries().iter().filter_map(|it| self.copy_entry(it)));
        self.fill_in_companions(&entries);
        let mut copy = signature.with_entries(entries);
        copy.identity = self.arguments.put_in(&signature.identity);
        copy.is_alias |= self.makes_aliases;
        Module::Structure(Arc::new(copy))
    }

    /// Copies a module type, or a side of a functor. No module in those exists yet to be aliased.
    fn copy_pattern(&mut self, module: &Module) -> Module {
        let makes_aliases = std::mem::take(&mut self.makes_aliases);
        let copy = self.copy_entries(module);
        self.makes_aliases = makes_aliases;
        copy
    }

    /// The entry with the new types in it; `None` if it belongs to a type that is dropped.
    fn copy_entry(&mut self, entry: &Entry) -> Option<Entry> {
        let entity = match &entry.entity {
            Entity::Value(scheme, peculiarity) => {
                Entity::Value(self.substitute(scheme), *peculiarity)
            }
            Entity::Type(id) => Entity::Type(renamed(*id, &self.substitution)?),
            Entity::Module(inner) if Namespace::of(&entry.key) == Namespace::ModuleType => {
                Entity::Module(self.copy_pattern(inner))
            }
            Entity::Module(inner) => Entity::Module(self.copy_entries(inner)),
            Entity::Constructor(it) => Entity::Constructor(self.copy_constructor(it)),
            Entity::Field(it) => {
                Entity::Field(self.copy_field(it, renamed(it.owner, &self.substitution)?))
            }
            other => other.clone(),
        };
        Some(Entry { key: entry.key.clone(), entity, origin: entry.origin })
    }

    /// Points each new companion at the copy of its module type, which is the entry before it.
    fn fill_in_companions(&mut self, entries: &[Entry]) {
        for pair in entries.windows(2) {
            if let (Entity::Module(module_type), &Entity::Type(id)) =
                (&pair[0].entity, &pair[1].entity)
                && self.table.is_own(id)
                && id.index as usize >= self.first_new
                && matches!(self.table.catalog().get(id).shape, Shape::Package(_))
            {
                self.table.own_type(id).shape = Shape::Package(module_type.clone());
            }
        }
    }

    fn copy_constructor(&mut self, original: &Constructor) -> Arc<Constructor> {
        let owner = renamed(original.owner, &self.substitution).unwrap_or(original.owner);
        let scheme = self.substitute(&original.scheme);
        Arc::new(Constructor { owner, scheme, ..original.clone() })
    }

    fn copy_field(&mut self, original: &Field, owner: TypeId) -> Arc<Field> {
        Arc::new(Field { owner, scheme: self.substitute(&original.scheme), ..original.clone() })
    }

    fn substitute(&mut self, scheme: &Scheme) -> Scheme {
        // What a weak variable has become may mention the types that are replaced.
        let settled = self.table.with_weak_variables_settled(scheme);
        substitute(self.table, settled.as_ref().unwrap_or(scheme), &self.substitution)
    }
}
