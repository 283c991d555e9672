//! The names in scope that a candidate may bring in, with how likely each is to be the one meant.

use rustc_hash::FxHashMap;
use surmise_base::{Item, Name, Scope as Extent};
use surmise_syntax::TextSize;

use super::shapes::{Profile, Shape};
use crate::hir::{
    Body, Def, DefId, Definition, DefinitionKind, ExprId, ExprKind, ModuleExpr, ModuleKind, NameId,
    Namespace, Word, blocks, body_of, links,
};
use crate::infer::{Job, Use};
use crate::solution::Solution;
use crate::types::{Entity, Module, TypeDecl, TypeId};

/// Only so many values from the items above are offered, from at most so many items.
const ITEMS_ABOVE: usize = 10;
/// Only so many of the item's own values are offered.
const MAX_LOCALS: usize = 12;
/// Only so many constructors or fields are offered.
const MAX_MEMBERS: usize = 16;
/// Only so many opened modules are offered.
const MAX_OPENS: usize = 4;

/// A type's name after its arguments, as in `int list` or `('a, 'b) result`.
pub(super) fn applied(name: &str, arguments: &[String]) -> String {
    match arguments {
        [] => name.to_owned(),
        [only] => format!("{only} {name}"),
        several => format!("({}) {name}", several.join(", ")),
    }
}

/// A value that is in scope.
#[derive(Clone, Copy)]
pub(super) struct Value<'a> {
    pub(super) name: &'a str,
    pub(super) profile: Profile,
    /// Whether the item itself declares it.
    pub(super) is_local: bool,
    /// Whether the item declares it and never uses it.
    pub(super) is_unused: bool,
    /// How many names of its kind are declared nearer.
    pub(super) rank: usize,
}

impl Value<'_> {
    /// What choosing this value adds to a candidate's cost.
    pub(super) fn doubt(&self) -> u32 {
        match self.is_local {
            true if self.is_unused => 0,
            true => 3 + self.rank as u32 / 3,
            false => 6 + self.rank as u32 / 2,
        }
    }

    /// What the ranker is told of this value: its kind, and how near it is declared.
    pub(super) fn details(&self) -> [&'static str; 2] {
        let kind = match (self.is_local, self.is_unused) {
            (true, true) => "unused",
            (true, false) => "local",
            _ => "global",
        };
        [kind, ["nearest", "second", "third"].get(self.rank).unwrap_or(&"far")]
    }
}

/// The names that an item can see.
pub(super) struct Scope<'a> {
    job: Job<'a>,
    pub(super) solution: Solution<'a>,
    /// How often the item mentions each unqualified name.
    uses: FxHashMap<NameId, usize>,
    /// The values of the items above, nearest first.
    above: Vec<Value<'a>>,
}

/// How often the item mentions each name in an expression.
fn uses(body: &Body) -> FxHashMap<NameId, usize> {
    let mut uses = FxHashMap::default();
    for expr in body.exprs.values() {
        if let ExprKind::Variable(path, _) = &expr.kind {
            *uses.entry(path.last.name).or_default() += usize::from(path.modules.is_empty());
        }
    }
    uses
}

/// The item's local values that nothing in their scope mentions.
pub(super) fn unused_locals(body: &Body) -> impl Iterator<Item = &Def> {
    let mut mentions = FxHashMap::<NameId, Vec<TextSize>>::default();
    for expr in body.exprs.values() {
        if let ExprKind::Variable(path, _) = &expr.kind {
            mentions.entry(path.last.name).or_default().push(expr.range.start());
        }
    }
    let is_unused = move |def: &&Def| {
        let Extent::Local(scope) = def.scope else { return false };
        let offsets = mentions.get(&def.word.name).map_or(&[][..], |it| it);
        def.member.is_none() && !offsets.iter().any(|&it| scope.contains_inclusive(it))
    };
    body.defs.values().filter(is_unused)
}

impl<'a> Scope<'a> {
    pub(super) fn new(job: Job<'a>, solution: Solution<'a>) -> Scope<'a> {
        let Solution { db, item, body, inference } = solution;
        let items = &item.file(db).items(db)[..item.position(db).unwrap_or(0)];
        let entries = items
            .iter()
            .rev()
            .take(ITEMS_ABOVE)
            .flat_map(|&it| inference.lookup.exports(db, it).members.entries());
        let values = entries.filter(|it| Namespace::of(&it.key) == Namespace::Value);
        let values =
            values.filter(|it| !crate::syntax::is_operator(&it.key.name)).take(ITEMS_ABOVE);
        let above = values.enumerate().map(|(rank, entry)| Value {
            name: &entry.key.name,
            profile: Profile::of(solution, &entry.entity),
            is_local: false,
            is_unused: false,
            rank,
        });
        Scope { job, solution, uses: uses(body), above: above.collect() }
    }

    /// The values in scope at an offset, nearest first. Their types are read from `solution`, which
    /// must be of the same body.
    pub(super) fn values_at(&self, offset: TextSize, solution: Solution<'_>) -> Vec<Value<'a>> {
        let body = self.solution.body;
        let mut visible: Vec<_> = body
            .defs
            .iter()
            .filter(|(_, def)| match def.scope {
                Extent::Local(scope) => scope.contains_inclusive(offset),
                Extent::From(start) | Extent::Through(start, _) => start <= offset,
                _ => false,
            })
            .filter(|(_, def)| Namespace::of(&body.names[def.word.name]) == Namespace::Value)
            .collect();
        visible.sort_by_key(|(_, def)| std::cmp::Reverse(def.word.range.start()));
        let mut values: Vec<Value<'a>> = Vec::new();
        for (id, def) in visible {
            let name = body.text(def.word).as_str();
            let is_new =
                values.iter().all(|it| it.name != name) && !crate::syntax::is_operator(name);
            let entity = solution.inference.notes.defs.get(id);
            if let Some(entity) = entity.filter(|_| is_new && values.len() < MAX_LOCALS) {
                values.push(Value {
                    name,
                    profile: Profile::of(solution, entity),
                    is_local: true,
                    is_unused: self.uses.get(&def.word.name).is_none_or(|&it| it == 0),
                    rank: values.len(),
                });
            }
        }
        for above in &self.above {
            if values.iter().all(|it| it.name != above.name) {
                values.push(*above);
            }
        }
        values
    }

    /// The declaration that a use leads to, if the code itself holds it.
    pub(super) fn def_of(&self, used: &Use) -> Option<DefId> {
        used.origin?.def_in(self.solution.item, self.solution.body)
    }

    /// The declaration that a use leads to, with the body that holds it.
    pub(super) fn definition_of(&self, used: &Use) -> Option<(&'a Body, DefId)> {
        let Solution { db, item, body, .. } = self.solution;
        match used.origin?.item()? == item {
            true => Some((body, self.def_of(used)?)),
            false => used.origin?.def(db).map(|(home, def)| (body_of(db, home), def)),
        }
    }

    /// The words that use one of the code's own declarations.
    pub(super) fn uses_of(&self, def: DefId) -> Vec<Word> {
        let uses = self.solution.inference.notes.uses.iter();
        uses.filter(|it| self.def_of(it) == Some(def)).map(|it| it.word).collect()
    }

    /// The shape of the type of one of the code's own values.
    pub(super) fn shape_of(&self, def: DefId) -> Shape {
        let entity = self.solution.inference.notes.defs.get(def);
        entity.map_or(Shape::Any, |it| Profile::of(self.solution, it).shape)
    }

    /// Whether the expression is a name whose value is known to be a tuple.
    pub(super) fn is_tuple(&self, expr: ExprId) -> bool {
        let used = self.solution.use_at(expr);
        used.is_some_and(|it| Profile::of(self.solution, &it.entity).shape == Shape::Tuple)
    }

    pub(super) fn declaration(&self, id: TypeId) -> &'a TypeDecl {
        self.solution.inference.catalog(self.solution.db).get(id)
    }

    /// A declared type as the code would write it, with these arguments.
    pub(super) fn applied(&self, id: TypeId, arguments: &[String]) -> String {
        applied(
            &self.solution.writer().qualifier(id).qualify(&self.declaration(id).name),
            arguments,
        )
    }

    /// The types that have a field or a constructor of this name, the last declared first.
    pub(super) fn owners(&self, word: Word) -> Vec<TypeId> {
        let Solution { db, body, inference, .. } = self.solution;
        let is_before =
            |it: &Def| it.word.name == word.name && it.word.range.end() <= word.range.start();
        let own = body.defs.iter().rev().filter(|(_, it)| is_before(it));
        let own = own.filter_map(|(id, _)| inference.notes.defs.get(id));
        let above = self.job.links.declarers(word.name).flat_map(|it| {
            inference.lookup.exports(db, it.item).members.all(&body.names[word.name])
        });
        let owner = |entity: &Entity| match entity {
            Entity::Field(field) => Some(field.owner),
            Entity::Constructor(constructor) => Some(constructor.owner),
            _ => None,
        };
        own.chain(above.map(|it| &it.entity)).filter_map(owner).collect()
    }

    /// Whether the standard library has a value of this name that needs no qualifier.
    pub(super) fn is_standard(&self, name: &str) -> bool {
        let mut modules = self.solution.inference.catalog(self.solution.db).always_open();
        modules
            .any(|it| matches!(it, Module::Structure(all) if all.has(&Namespace::Value.key(name))))
    }

    /// The modules that are open at an offset, the nearest first.
    pub(super) fn opened_modules(&self, offset: TextSize) -> Vec<String> {
        let Solution { db, body, .. } = self.solution;
        let earlier = |&open: &Item| links(db, open).context.last_open;
        let items = std::iter::successors(self.job.links.context.last_open, earlier);
        let in_force = |it: &&Definition| {
            let opens = self.solution.inference.notes.opens.iter();
            opens
                .filter(|open| open.extent.contains(offset))
                .any(|open| it.range.contains_inclusive(open.extent.start()))
        };
        let own = body.definitions().into_iter().rev().filter(in_force).map(|it| (body, it));
        let above = items
            .take(MAX_OPENS)
            .map(|it| body_of(db, it))
            .filter_map(|it| Some((it, it.definition.as_ref()?)));
        let opened = |(body, definition): (&Body, &Definition)| match &definition.kind {
            DefinitionKind::Open(ModuleExpr { kind: ModuleKind::Path(path), .. }) => {
                Some(body.spell(path))
            }
            _ => None,
        };
        own.chain(above).filter_map(opened).take(MAX_OPENS).collect()
    }

    /// The names of one kind, such as constructors or fields, that the file declares above, the nearest first.
    pub(super) fn members(&self, namespace: Namespace) -> Vec<&'a Name> {
        let Solution { db, item, .. } = self.solution;
        let mut members = Vec::new();
        for (block, below) in blocks(db, item.file(db)).scopes_of(item) {
            let declared = block.names.in_namespace(namespace as u8);
            let above: Vec<_> = declared
                .take_while(|(_, declarer)| declarer.position(db) < below.position(db))
                .collect();
            members.extend(
                above.into_iter().rev().map(|(name, _)| name).take(MAX_MEMBERS - members.len()),
            );
        }
        members
    }
}
