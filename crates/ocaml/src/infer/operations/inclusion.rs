//! Inclusion: whether a module has what a signature asks for.
//!
//! Each type of the signature is first paired with the module's type of that name. Every member is
//! then compared under that substitution, which `members` does.

mod members;

pub(crate) use self::members::has_same_shape;
use self::members::{Owner, compare_types, compare_values, is_same_extension};
use super::application::{pair_modules, pair_types};
use super::copying::{fresh_instance_for, with_unnamed_types};
use super::higher_order::apply;
use super::substitution::{Substitution, substitute};
use crate::hir::Namespace;
use crate::infer::state::{Demand, Exposure, Inputs, Mismatch, Shortfall, Tie};
use crate::infer::table::Table;
use crate::types::{
    Arguments, Enclosure, Entity, Entry, Functor, Module, ModulePath, Origin, Peculiarity, Shape,
    Signature,
};
use surmise_base::Name;

/// How a module compares with a signature.
pub(crate) struct Inclusion {
    /// Which of the module's types each type of the signature stands for.
    pub(crate) substitution: Substitution,
    /// How the module falls short. It is empty if the module has all that is wanted.
    pub(crate) shortfalls: Vec<Shortfall>,
    pub(crate) ties: Vec<Tie>,
    /// The members of the project's modules that the signature lists.
    pub(crate) demands: Vec<Demand>,
    /// Whether a part of the signature is unknown, so that it may list more.
    pub(crate) may_demand_more: bool,
}

/// Compares `actual` with the signature `wanted`. The `known` substitution is for types that the
/// signature mentions but does not declare.
pub(crate) fn include(
    table: &mut Table<'_>,
    inputs: &Inputs<'_>,
    enclosure: &Enclosure,
    actual: &Module,
    wanted: &Module,
    known: Substitution,
) -> Inclusion {
    let found = Inclusion {
        substitution: known,
        shortfalls: Vec::new(),
        ties: Vec::new(),
        demands: Vec::new(),
        may_demand_more: false,
    };
    let arguments = Arguments::default();
    let mut comparison = Comparison {
        table,
        inputs,
        enclosure,
        found,
        arguments,
        has_wrong_type: false,
        owner: Owner::Structure,
    };
    comparison.pair(actual, wanted);
    comparison.modules(actual, wanted, "");
    comparison.found
}

/// One comparison in progress.
struct Comparison<'c, 'a, 'i> {
    table: &'c mut Table<'a>,
    inputs: &'c Inputs<'i>,
    enclosure: &'c Enclosure,
    found: Inclusion,
    /// Which of the module's submodules each one of the signature stands for.
    arguments: Arguments,
    /// A wrong type makes the values that mention it wrong too, so nothing is said after one.
    has_wrong_type: bool,
    owner: Owner,
}

/// Whether the entry is an exception or another extension. In a signature, one of those and a
/// variant's constructor do not hide each other.
fn is_extension(entry: &Entry) -> bool {
    matches!(&entry.entity, Entity::Constructor(it) if it.tag.is_none())
}

impl Comparison<'_, '_, '_> {
    /// Records which types and submodules of `actual` those of `wanted` stand for.
    fn pair(&mut self, actual: &Module, wanted: &Module) {
        let mut substitution = std::mem::take(&mut self.found.substitution);
        pair_types(self.table, actual, wanted, &mut substitution);
        pair_modules(self.table, actual, wanted, &mut self.arguments);
        self.found.substitution =
            with_unnamed_types(self.table, wanted, self.arguments.clone(), substitution);
    }

    /// Compares two modules that owe nothing to the pairs so far, and returns their own pairs.
    fn apart(&mut self, actual: &Module, wanted: &Module, qualifier: &str) -> Substitution {
        let substitution = std::mem::take(&mut self.found.substitution);
        let arguments = std::mem::take(&mut self.arguments);
        self.pair(actual, wanted);
        self.modules(actual, wanted, qualifier);
        self.arguments = arguments;
        std::mem::replace(&mut self.found.substitution, substitution)
    }

    /// An instance of a part of the signature, with the module's types in it. Its own types are
    /// named after `prefix`. They stand for any, so they owe nothing to the functors around them.
    fn instance(&mut self, wanted: &Module, prefix: ModulePath) -> Module {
        let enclosure = Enclosure { prefix, ..Enclosure::default() };
        let substitution = self.found.substitution.clone();
        self.table.spend(substitution.len() / 8);
        fresh_instance_for(self.table, &enclosure, wanted, self.arguments.clone(), substitution)
    }

    /// Compares two modules. The `qualifier` leads to them from the outermost, as in `"A.B."`.
    fn modules(&mut self, actual: &Module, wanted: &Module, qualifier: &str) {
        match (actual, wanted) {
            (Module::Structure(actual), Module::Structure(wanted)) => {
                self.found.may_demand_more |= wanted.is_partial;
                for entry in wanted.visible() {
                    self.member(actual, entry, qualifier);
                    if matches!(entry.entity, Entity::Constructor(_))
                        && !is_extension(entry)
                        && let Some(hidden) = wanted.all(&entry.key).find(|it| is_extension(it))
                    {
                        self.member(actual, hidden, qualifier);
                    }
                }
            }
            (Module::Functor(actual), Module::Functor(wanted))
                if actual.is_generative != wanted.is_generative =>
            {
                self.fall_short(
                    qualifier.trim_end_matches('.').into(),
                    Mismatch::Generativity,
                    None,
                    None,
                );
            }
            (Module::Functor(actual), Module::Functor(wanted)) => {
                self.functors(actual, wanted, qualifier);
            }
            (Module::Unknown, _) | (_, Module::Unknown) => self.found.may_demand_more = true,
            _ => {
                let path = qualifier.trim_end_matches('.').into();
                self.fall_short(path, Mismatch::Functor, None, None);
            }
        }
    }

    /// Compares the parameters the other way round, and then the results for one argument.
    fn functors(&mut self, actual: &Functor, wanted: &Functor, qualifier: &str) {
        // The wanted parameter is now the side that offers, so it needs the module's types in it.
        let parameter =
            self.instance(&wanted.parameter, ModulePath::named(wanted.parameter_name.clone()));
        let own_types = self.apart(&parameter, &actual.parameter, qualifier);
        let result =
            apply(self.table, self.enclosure, actual, &parameter, Arguments::default(), own_types);
        let mut substitution = self.found.substitution.clone();
        pair_types(self.table, &parameter, &wanted.parameter, &mut substitution);
        let arguments = self.arguments.clone();
        let stated = apply(self.table, self.enclosure, wanted, &parameter, arguments, substitution);
        let outer = std::mem::replace(&mut self.owner, Owner::Functor);
        self.apart(&result, &stated, qualifier);
        self.owner = outer;
    }

    /// Compares two module types, each of which must ask for all that the other does. Returns the path of
    /// a member of which the module's asks more.
    fn module_types(
        &mut self,
        actual: &Module,
        wanted: &Module,
        name: &Name,
        path: &str,
    ) -> Option<String> {
        let stated = self.instance(wanted, self.enclosure.prefix.member(name.clone()));
        let before = self.found.shortfalls.len();
        self.apart(actual, &stated, &format!("{path}."));
        if self.found.shortfalls.len() > before {
            return None;
        }
        let ties = self.found.ties.len();
        let earlier = std::mem::take(&mut self.found.shortfalls);
        let had_wrong_type = self.has_wrong_type;
        self.apart(&stated, actual, "");
        let extra = std::mem::replace(&mut self.found.shortfalls, earlier).into_iter().next();
        self.has_wrong_type = had_wrong_type;
        self.found.ties.truncate(ties);
        extra.map(|it| it.path)
    }

    /// The first two values that two module types list in different orders. A module's layout follows
    /// that order, so the two are then not the same.
    fn disorder(&self, actual: &Module, wanted: &Module) -> Option<Mismatch> {
        let [own, stated] = [actual, wanted].map(|it| self.written_values(it));
        let (early, late) = own.iter().zip(&stated).find(|(own, stated)| own != stated)?;
        let is_swapped = stated.contains(early) && own.contains(late);
        is_swapped.then(|| Mismatch::Order { early: Name::clone(early), late: Name::clone(late) })
    }

    /// The names that a module type declares with `val`, leaving out derived ones and the library's.
    fn written_values<'m>(&self, module_type: &'m Module) -> Vec<&'m Name> {
        let Module::Structure(signature) = module_type else { return Vec::new() };
        let is_written = |it: &&Entry| {
            Namespace::of(&it.key) == Namespace::Value
                && matches!(
                    (&it.entity, it.origin),
                    (Entity::Value(_, None), Some(Origin::Member(..)))
                )
                && self.inputs.span(it.origin).is_some_and(|it| !it.range.is_empty())
        };
        signature.visible().filter(is_written).map(|it| &it.key.name).collect()
    }

    /// The module's member for an entry of the signature. A member of the library hides an earlier
    /// one only in the versions that have it.
    fn namesake<'s>(&self, actual: &'s Signature, wanted: &Entry) -> Option<&'s Entry> {
        let is_alike =
            |it: &&Entry| it.entity == Entity::Unknown || is_extension(it) == is_extension(wanted);
        let mut all = actual.all(&wanted.key).filter(is_alike);
        let last = all.next()?;
        match self.inputs.must_have(last.origin) || last.origin == wanted.origin {
            true => Some(last),
            false => all.find(|it| it.origin.is_some_and(|it| it.item().is_some())).or(Some(last)),
        }
    }

    /// Compares one entry of the signature with the module's member of that name.
    fn member(&mut self, actual: &Signature, wanted: &Entry, qualifier: &str) {
        let path = || format!("{qualifier}{}", wanted.key.name);
        let namespace = Namespace::of(&wanted.key);
        let Some(own) = self.namesake(actual, wanted) else {
            if !actual.is_partial && self.is_required(wanted) {
                let missing = Mismatch::Missing(namespace, Vec::new());
                self.fall_short(path(), missing, None, wanted.origin);
            }
            return;
        };
        if let (Some(actual), Some(wanted)) = (own.origin, wanted.origin)
            && actual != wanted
            && actual.item().is_some()
            && wanted.item().is_some()
        {
            self.found.ties.push(Tie { actual, wanted });
        }
        self.demand(own, wanted);
        let substitution = &self.found.substitution;
        let mismatch = match (&own.entity, &wanted.entity) {
            _ if !self.inputs.must_have(wanted.origin) => None,
            (Entity::Module(own), Entity::Module(inner)) if namespace == Namespace::ModuleType => {
                let extra = self.module_types(own, inner, &wanted.key.name, &path());
                extra.map(Mismatch::ModuleType).or_else(|| self.disorder(own, inner))
            }
            (Entity::Value(_, Some(Peculiarity::Presumed)), _)
            | (_, Entity::Value(_, Some(Peculiarity::Presumed))) => None,
            (Entity::Module(own), Entity::Module(inner)) => {
                return self.modules(own, inner, &format!("{}.", path()));
            }
            (Entity::Value(_, actual), Entity::Value(_, stated @ Some(_)))
                if actual != stated
                    && [own, wanted]
                        .iter()
                        .all(|it| matches!(it.origin, Some(Origin::Member(..)))) =>
            {
                Some(Mismatch::External)
            }
            (Entity::Value(actual, _), Entity::Value(wanted, _)) => {
                let wanted = substitute(self.table, wanted, substitution);
                compare_values(self.table, actual, &wanted, self.owner)
                    .filter(|_| !self.inputs.is_guessed(own.origin))
            }
            (Entity::Type(actual), Entity::Type(wanted)) => {
                compare_types(self.table, *actual, *wanted, substitution)
            }
            (Entity::Constructor(actual), Entity::Constructor(wanted)) if wanted.tag.is_none() => {
                let is_same = is_same_extension(self.table, actual, wanted, substitution);
                (!is_same).then_some(Mismatch::Exception)
            }
            _ => None,
        };
        if let Some(mismatch) = mismatch {
            self.fall_short(path(), mismatch, own.origin, wanted.origin);
        }
    }

    /// Records that the signature lists the module's `own` member, as `wanted`.
    fn demand(&mut self, own: &Entry, wanted: &Entry) {
        let Some(origin) = own.origin.filter(|it| it.item().is_some()) else { return };
        let exposure = match &wanted.entity {
            Entity::Type(id) => match self.table.catalog().get(*id) {
                declared if declared.shape == Shape::Abstract => Exposure::Abstract,
                declared if declared.is_private => Exposure::Private,
                _ => Exposure::Whole,
            },
            // These are shown with their type.
            Entity::Field(_) => return,
            Entity::Constructor(it) if it.tag.is_some() => return,
            Entity::Constructor(it) if it.is_private => Exposure::Private,
            _ => Exposure::Whole,
        };
        self.found.may_demand_more |= wanted.entity == Entity::Unknown;
        self.found.demands.push(Demand { origin, exposure });
    }

    /// Whether a module that lacks this entry of a signature is to be told so.
    fn is_required(&self, entry: &Entry) -> bool {
        let is_exempt = match &entry.entity {
            // A missing constructor or field shows as a difference in its type.
            Entity::Constructor(constructor) => constructor.tag.is_some(),
            Entity::Field(_) | Entity::Unknown => true,
            Entity::Type(id) => self.table.catalog().get(*id).is_hidden(),
            // The lexer generator defines helpers of its own, which an inferred interface lists.
            Entity::Value(..) if entry.key.name.starts_with("__ocaml_lex_") => true,
            // Which values a deriver declares depends on the preprocessor. They have no text.
            Entity::Value(..) => {
                self.inputs.span(entry.origin).is_some_and(|it| it.range.is_empty())
            }
            Entity::Local(_) | Entity::Module(_) => false,
        };
        // Each version of the library asks for its own members.
        !is_exempt && self.inputs.must_have(entry.origin)
    }

    /// Records a shortfall. All the missing members share one.
    fn fall_short(
        &mut self,
        path: String,
        mismatch: Mismatch,
        actual: Option<Origin>,
        wanted: Option<Origin>,
    ) {
        if self.has_wrong_type || self.table.is_exhausted() {
            return;
        }
        match mismatch {
            Mismatch::Missing(..) => {
                for earlier in &mut self.found.shortfalls {
                    if let Mismatch::Missing(_, others) = &mut earlier.mismatch {
                        // A class is several members of one name.
                        if *others.last().unwrap_or(&earlier.path) != path {
                            others.push(path);
                        }
                        return;
                    }
                }
            }
            Mismatch::Value { .. } | Mismatch::Exception | Mismatch::External => {}
            _ => self.has_wrong_type = true,
        }
        let prefix = self.enclosure.prefix.clone();
        self.found.shortfalls.push(Shortfall { path, mismatch, actual, wanted, prefix });
    }
}
