//! Names that are unknown, reserved, or declared twice.

use surmise_base::words::code;
use surmise_base::{Confidence, Diagnostic, Fix, Key, Scope, name_index};
use surmise_syntax::{TextRange, TextSize};

use super::{Wording, codes};
use crate::built_in;
use crate::hir::{Binding, DeclKind, Def, Link, TYPES, Use, UseId, links, lower};
use crate::infer::fault::NameFault;
use crate::infer::{Record, Ty};
use crate::syntax::Kind;

const BUILT_IN_VALUES: [&str; 4] = ["true", "false", "std_input", "std_output"];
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

impl Wording<'_> {
    pub(super) fn name_fault(&self, fault: &NameFault) -> Diagnostic {
        match *fault {
            NameFault::Unknown(id) => self.unknown_name(&self.body.uses[id]),
            NameFault::EarlierIterator => self.say(
                codes::SYMBOL,
                "a domain cannot use the variable of an earlier domain in the same list",
            ),
            NameFault::RoutineAsValue(id) => {
                let message = format!("{} is a routine, so it must be called", self.used_name(id));
                self.declared_at(self.say(codes::TYPE, message), self.inference.definition(id))
            }
            NameFault::Keyword(id) => {
                let name = self.declared_name(id);
                self.say(codes::SYNTAX, format!("{name} is a keyword, so it cannot be a name"))
            }
            NameFault::BuiltIn(id) => {
                let name = self.declared_name(id);
                let message = format!("{name} is built in, so it cannot be declared again");
                self.say(codes::SYMBOL, message)
            }
            NameFault::Redeclared { again, first } => {
                let name = self.declared_name(again);
                self.say(codes::SYMBOL, format!("{name} is already declared in this scope"))
                    .with_related(self.name_span(first), "it is first declared here")
            }
            NameFault::UnknownField { ref owner, ref fields, member } => {
                self.unknown_field(owner, fields, member)
            }
            NameFault::UnknownMethod { ref owner, method } => {
                let name = &self.body.uses[method].name;
                let message = format!("{} has no method {}", self.quote(owner), code(name));

                self.say(codes::SYMBOL, message).choosing_from(name, self.rules.methods)
            }
        }
    }

    fn unknown_name(&self, used: &Use) -> Diagnostic {
        let name = code(&used.name);
        let undeclared = || self.say(codes::SYMBOL, format!("{name} is not declared"));
        let Binding::Free(index) = used.binding else { return undeclared() };
        let key = &self.body.free[index as usize];
        if let Some(def) = self.namesake(key, links(self.db, self.item).free[index as usize]) {
            return self.out_of_reach(used, def);
        }

        let at = used.range.start();
        let is_visible = |scope| matches!(scope, Scope::Local(it) if it.contains_inclusive(at));
        let nearby = self.body.declarations.values().take(MAX_CANDIDATES);
        let locals = nearby
            .filter(|it| it.kind.namespace() == key.namespace && is_visible(it.scope))
            .map(|it| it.name.as_str());
        let globals = name_index(self.db).in_namespace(key.namespace).map(|(it, _)| it.as_str());
        if key.namespace != TYPES {
            let built_in = built_in::routines(self.rules).map(|it| it.name).chain(BUILT_IN_VALUES);
            let error = undeclared().suggesting(&used.name, locals.chain(built_in).chain(globals));
            match self.is_assigned(used) {
                true => error.with_possible_fix(
                    format!("Declare {name} with `var`"),
                    [self.insert(at, "var ")],
                ),
                false => error,
            }
        } else if let Some((_, proper)) = FOREIGN_TYPES.iter().find(|(it, _)| *it == used.name) {
            let fix = Fix::respelling(Confidence::Likely, self.item.span(used.range), proper);
            self.say(codes::SYMBOL, format!("there is no type {name}")).offering(fix)
        } else {
            self.say(codes::SYMBOL, format!("there is no type {name}"))
                .suggesting(&used.name, locals.chain(BUILT_IN_TYPES).chain(globals))
        }
    }

    /// Whether `=` follows the name.
    fn is_assigned(&self, used: &Use) -> bool {
        let syntax = self.item.syntax::<Kind>(self.db);
        let end = (used.range.end() + TextSize::of(" ==")).min(syntax.range().end());
        let after = self.item.source(self.db, TextRange::new(used.range.end(), end));
        after.trim_start().starts_with('=') && !after.contains("==")
    }

    /// A declaration of the name that is not in scope where it is used.
    fn namesake(&self, key: &Key, link: Link) -> Option<Def> {
        if let Link::TooLate(item) = link {
            let body = lower(self.db, item);
            let id = *body.exports.iter().find(|&&id| body.declarations[id].key() == *key)?;
            return Some(Def { item, id });
        }
        let mut nearby = self.body.declarations.iter().take(MAX_CANDIDATES);
        let (id, _) = nearby.find(|(_, it)| {
            it.name == key.name
                && it.kind != DeclKind::Field
                && it.kind.namespace() == key.namespace
        })?;
        Some(self.def(id))
    }

    fn out_of_reach(&self, used: &Use, def: Def) -> Diagnostic {
        let declaration = self.declaration(def);
        let is_here = def.item == self.item;
        let complaint = match declaration.kind {
            DeclKind::Function | DeclKind::Procedure => "is used before it is declared",
            _ if is_here && declaration.extent.contains_range(used.range) => {
                "cannot be used in its own declaration"
            }
            _ if is_here && declaration.range.start() < used.range.start() => {
                "is out of scope here"
            }
            _ => "is used before it is declared",
        };
        let message = format!("{} {complaint}", code(&used.name));
        let rule = match declaration.kind {
            DeclKind::Function | DeclKind::Procedure => {
                "a routine is known from its declaration on, so put it or a prototype above"
            }
            _ => "a name is known from the end of its declaration to the end of its block",
        };
        self.declared_at(self.say(codes::SYMBOL, message).with_rule(rule), Some(def))
    }

    fn unknown_field(&self, owner: &Ty, record: &Record, member: UseId) -> Diagnostic {
        let name = &self.body.uses[member].name;
        let message = format!("{} has no field {}", code(owner.source(self.rules)), code(name));
        let mut diagnostic = self.say(codes::SYMBOL, message);
        if let Ty::Struct(named) = owner {
            diagnostic =
                diagnostic.with_related(self.name_span(named.def), "its fields are declared here");
        } else if !record.has_names() {
            let last = record.fields.len();
            diagnostic = diagnostic.with_rule(format!("its fields are numbered 1 to {last}"));
        }
        let fields = record.fields.iter().take(MAX_CANDIDATES).filter_map(|it| it.name.as_ref());
        diagnostic.suggesting(name, fields.map(|it| it.name.as_str()))
    }
}
