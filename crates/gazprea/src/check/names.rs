//! Names that are unknown, reserved, or declared twice.

use surmise_base::words::code;
use surmise_base::{Scope, name_index};

use super::{Declared as _, Place, codes, error};
use crate::built_in;
use crate::hir::{Binding, DeclId, DeclKind, Def, Link, TYPES, UseId, lower};
use crate::infer::{Entity, Inferrer};

const BUILT_IN_TYPES: [&str; 5] = ["boolean", "character", "integer", "real", "string"];

/// Types from other languages that are too unlike Gazprea's to be suggested by their spelling.
const FOREIGN_TYPES: [(&str, &str); 5] = [
    ("bool", "boolean"),
    ("char", "character"),
    ("double", "real"),
    ("float", "real"),
    ("int", "integer"),
];

/// How many declarations a suggestion looks through.
const MAX_CANDIDATES: usize = 1_000;

impl Inferrer<'_> {
    /// Only an item's first use of the name is reported, since one declaration mends them all.
    #[cold]
    pub(crate) fn unknown_name(&mut self, id: UseId, namespace: u8) {
        let used = &self.body.uses[id];
        let Binding::Free(index) = used.binding else { return };
        if !self.unknown_names.insert(index) {
            return;
        }
        let name = code(&used.name);
        let problem = |message| error(codes::SYMBOL, used.range, message);
        let nearby = || self.body.declarations.iter().take(MAX_CANDIDATES);
        let mut namesakes = nearby().filter(|(_, it)| {
            it.name == used.name && it.kind != DeclKind::Field && it.kind.namespace() == namespace
        });
        let namesake = match self.links.free[index as usize] {
            Link::TooLate(item) => {
                let (body, key) = (lower(self.db, item), &self.body.free[index as usize]);
                let mut exports = body.exports.iter().map(|&id| (id, &body.declarations[id]));
                exports.find(|it| it.1.key() == *key).map(|(id, it)| (Def { item, id }, it))
            }
            _ => namesakes.next().map(|(id, it)| (self.def(id), it)),
        };
        let problem = if let Some((def, declaration)) = namesake {
            let is_here = def.item == self.item;
            let message = match declaration.kind {
                DeclKind::Function | DeclKind::Procedure => {
                    format!("{name} is used before it is declared; put it or a prototype above")
                }
                _ if is_here && declaration.extent.contains_range(used.range) => {
                    format!("{name} cannot be used in its own declaration")
                }
                _ if is_here && declaration.range.start() < used.range.start() => {
                    format!("{name} is out of scope here")
                }
                _ => format!("{name} is used before it is declared"),
            };
            problem(message).declared_at(Some(def))
        } else {
            let at = used.range.start();
            let is_visible = |scope| matches!(scope, Scope::Local(it) if it.contains_inclusive(at));
            let locals = nearby()
                .map(|it| it.1)
                .filter(|it| it.kind.namespace() == namespace && is_visible(it.scope));
            let globals = name_index(self.db).in_namespace(namespace).map(|it| it.0.as_str());
            let known = locals.map(|it| it.name.as_str());
            if namespace != TYPES {
                let built_in = built_in::routines(self.rules).map(|it| it.name).chain([
                    "true",
                    "false",
                    "std_input",
                    "std_output",
                ]);
                problem(format!("{name} is not declared"))
                    .suggesting(&used.name, known.chain(built_in).chain(globals))
            } else if let Some((_, proper)) = FOREIGN_TYPES.iter().find(|it| it.0 == used.name) {
                let edit = (Place::Here(used.range), (*proper).to_owned());
                problem(format!("there is no type {name}; did you mean `{proper}`?"))
                    .with_fix(format!("Change to `{proper}`"), [edit])
            } else {
                problem(format!("there is no type {name}"))
                    .suggesting(&used.name, known.chain(BUILT_IN_TYPES).chain(globals))
            }
        };
        self.report(problem);
    }

    pub(crate) fn check_declared_names(&mut self) {
        for declaration in self.body.declarations.values() {
            let name = &declaration.name;
            let is_routine = matches!(declaration.kind, DeclKind::Function | DeclKind::Procedure);
            if is_routine && built_in::routine(name, self.rules).is_some() {
                let message = format!("{} is built in, so it cannot be declared again", code(name));
                self.fail(codes::SYMBOL, declaration.range, message);
            } else if self.rules.keywords.contains(&name.as_str()) {
                let message = format!("{} is a keyword, so it cannot be a name", code(name));
                self.fail(codes::SYNTAX, declaration.range, message);
            }
        }
        for &(again, first) in &self.body.duplicates {
            self.redeclared(again, self.def(first));
        }
        for (&id, earlier) in self.body.exports.iter().zip(&self.links.earlier) {
            let earlier = earlier.and_then(|it| self.export(it, &self.body.declarations[id].key()));
            match (earlier, self.out.entity(id).clone()) {
                (Some((def, Entity::Routine(prototype))), Entity::Routine(own))
                    if own.has_body && !prototype.has_body =>
                {
                    self.check_against_prototype(id, &own, def, &prototype);
                }
                (Some((def, Entity::Routine(_))), _) if def.item.is_broken(self.db) => {}
                (Some((def, _)), _) => self.redeclared(id, def),
                (None, _) => {}
            }
        }
    }

    fn redeclared(&mut self, again: DeclId, first: Def) {
        let declaration = &self.body.declarations[again];
        let message = format!("{} is already declared in this scope", code(&declaration.name));
        let problem = error(codes::SYMBOL, declaration.range, message);
        self.report(problem.with_related(Place::Name(first), "it is first declared here"));
    }
}
