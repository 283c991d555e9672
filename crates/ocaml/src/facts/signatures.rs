//! Writing a module's type out, from its signature alone.

pub(super) mod interface;

use std::sync::Arc;

use surmise_unify::{Term, View};

use super::spelling::{as_member, general_type};
use crate::hir::Namespace;
use crate::types::predefined::EXN;
use crate::types::{
    Catalog, Constructor, Entity, Entry, Field, Head, MAX_TYPE_PARTS, Module, ModulePath, Printer,
    Scheme, Shape, Solver, TypeDecl, TypeId,
};

/// Modules inside so many others are left as `sig … end`.
const MAX_DEPTH: usize = 8;
const MAX_BRIEF_LINES: usize = 24;

/// Writes signatures as a reader inside the modules of `prefix` would.
#[derive(Clone)]
pub(super) struct SignatureWriter<'a> {
    catalog: Catalog<'a>,
    prefix: ModulePath,
    /// How many levels of modules are still to be written out.
    depth: usize,
}

/// `sig`, the members one under another, and `end`.
pub(super) fn enclosed(members: &[String]) -> String {
    let lines = members.iter().flat_map(|it| it.lines());
    let body: String =
        lines.map(|it| if it.is_empty() { "\n".to_owned() } else { format!("  {it}\n") }).collect();
    if body.is_empty() { "sig end".to_owned() } else { format!("sig\n{body}end") }
}

impl<'a> SignatureWriter<'a> {
    pub(super) fn new(catalog: Catalog<'a>, prefix: ModulePath) -> SignatureWriter<'a> {
        SignatureWriter { catalog, prefix, depth: MAX_DEPTH }
    }

    /// The type of a module, or `None` if it is unknown.
    pub(super) fn module(&self, module: &Module) -> Option<String> {
        let module = match self.catalog.db {
            Some(db) => self.catalog.lookup.force(db, module),
            None => module.clone(),
        };
        let Some(depth) = self.depth.checked_sub(1) else { return Some("sig … end".to_owned()) };
        match &module {
            Module::Structure(signature) => {
                // The module's own types need no qualifier inside it.
                let own = signature.visible().find_map(|it| match it.entity {
                    Entity::Type(id) => Some(self.catalog.get(id).module.clone()),
                    _ => None,
                });
                let inner =
                    SignatureWriter { prefix: own.unwrap_or(self.prefix.clone()), depth, ..*self };
                let mut entries: Vec<_> = signature.visible().collect();
                entries.retain(|it| self.catalog.availability(it.origin).before.is_none());
                Some(enclosed(
                    &entries.into_iter().filter_map(|it| inner.member(it)).collect::<Vec<_>>(),
                ))
            }
            Module::Functor(functor) => {
                let parameter = match functor.is_generative {
                    true => String::new(),
                    false => {
                        format!("{} : {}", functor.parameter_name, self.module(&functor.parameter)?)
                    }
                };
                Some(format!("functor ({parameter}) -> {}", self.module(&functor.result)?))
            }
            Module::Lazy(_) | Module::Unknown => None,
        }
    }

    /// The type of a module for a hover: its first members, without the members of those.
    pub(super) fn in_brief(&self, module: &Module) -> Option<String> {
        let whole = SignatureWriter { depth: 1, ..self.clone() }.module(module)?;
        let mut lines: Vec<_> = whole.lines().collect();
        let more = format!("  (* {} more *)", lines.len().saturating_sub(MAX_BRIEF_LINES + 1));
        if lines.len() > MAX_BRIEF_LINES + 2 {
            lines.splice(MAX_BRIEF_LINES..lines.len() - 1, [more.as_str()]);
        }
        Some(lines.join("\n"))
    }

    /// The specification of a member. A constructor or a field has none but its type's.
    fn member(&self, Entry { key, entity, .. }: &Entry) -> Option<String> {
        let name = &key.name;
        Some(match (Namespace::of(key), entity) {
            (Namespace::Value, _) => {
                format!(
                    "val {} : {}",
                    as_member(name),
                    general_type(self.catalog, &self.prefix, entity)?.text
                )
            }
            (Namespace::Type, &Entity::Type(id)) if !name.contains([' ', '#']) => {
                self.declaration(name, id)?
            }
            (Namespace::Constructor, Entity::Constructor(it)) if it.owner == EXN => {
                format!("exception {}", self.constructor(it))
            }
            (Namespace::Module, Entity::Module(inner)) => {
                format!("module {name} : {}", self.module(inner)?)
            }
            (Namespace::ModuleType, Entity::Module(inner)) => {
                format!("module type {name} = {}", self.module(inner)?)
            }
            _ => return None,
        })
    }

    fn declaration(&self, name: &str, id: TypeId) -> Option<String> {
        let declaration: &TypeDecl = Some(self.catalog.get(id)).filter(|it| !it.is_hidden())?;
        let mut text = self.applied(name, declaration.arity());
        if let Some(manifest) = &declaration.manifest {
            text += &format!(
                " = {}",
                self.spell(manifest, |roots, printer| printer.text(roots[roots.len() - 1]))
            );
        }
        let private = if declaration.is_private { "private " } else { "" };
        match &declaration.shape {
            Shape::Variant(all) => {
                let constructors: Vec<_> = all.iter().map(|it| self.constructor(it)).collect();
                text += &format!(
                    " = {private}{}",
                    if all.is_empty() { "|".to_owned() } else { constructors.join(" | ") }
                );
            }
            Shape::Record(fields) => text += &format!(" = {private}{}", self.record(fields)),
            Shape::Extensible => text += " = ..",
            Shape::Abstract | Shape::Unread | Shape::Package(_) => {}
        }
        Some(format!("type {text}"))
    }

    /// A type's name after its parameters, which have the names that a printer gives first.
    fn applied(&self, name: &str, arity: usize) -> String {
        let mut solver = Solver::new(MAX_TYPE_PARTS);
        let variables: Vec<_> = (0..arity).map(|_| solver.variable()).collect();
        let mut printer = Printer::new(&solver, self.catalog);
        match &variables.into_iter().map(|it| printer.text(it)).collect::<Vec<_>>()[..] {
            [] => name.to_owned(),
            [only] => format!("{only} {name}"),
            several => format!("({}) {name}", several.join(", ")),
        }
    }

    /// Hands a scheme's roots to `write`. The variables of all but the last root are named first.
    fn spell(
        &self,
        scheme: &Scheme,
        write: impl FnOnce(&[Term], &mut Printer<'_>) -> String,
    ) -> String {
        let mut solver = Solver::new(MAX_TYPE_PARTS);
        let roots = scheme.instantiate(&mut solver, &[], |_| None);
        let mut printer = Printer::new(&solver, self.catalog);
        printer.prefix = self.prefix.clone();
        let Some((_, earlier)) = roots.split_last() else { return String::new() };
        earlier.iter().for_each(|&it| _ = printer.text(it));
        write(&roots, &mut printer)
    }

    fn constructor(&self, constructor: &Constructor) -> String {
        let name = if constructor.name == "::" { "(::)" } else { &constructor.name };
        self.spell(&constructor.scheme, |roots, printer| {
            let argument = |&it: &Term| match printer.view(it) {
                View::Apply(&Head::Named(id), _)
                    if let declaration = self.catalog.get(id)
                        && let (true, Shape::Record(fields)) =
                            (declaration.is_inline_record, &declaration.shape) =>
                {
                    self.record(fields)
                }
                View::Apply(Head::Tuple | Head::Arrow(_), _) => format!("({})", printer.text(it)),
                _ => printer.text(it),
            };
            let arguments = roots[1..].iter().map(argument).collect::<Vec<_>>().join(" * ");
            match (constructor.is_generalized, arguments.is_empty()) {
                (true, true) => format!("{name} : {}", printer.text(roots[0])),
                (true, false) => format!("{name} : {arguments} -> {}", printer.text(roots[0])),
                (false, true) => name.to_owned(),
                (false, false) => format!("{name} of {arguments}"),
            }
        })
    }

    fn record(&self, fields: &[Arc<Field>]) -> String {
        let field = |field: &Arc<Field>| {
            let ty = self.spell(&field.scheme, |roots, printer| {
                let mut parts: Vec<_> = roots[1..].iter().map(|&it| printer.text(it)).collect();
                let ty = parts.pop().unwrap_or_default();
                if parts.is_empty() { ty } else { format!("{}. {ty}", parts.join(" ")) }
            });
            format!("{}{} : {ty}", if field.is_mutable { "mutable " } else { "" }, field.name)
        };
        format!("{{ {} }}", fields.iter().map(field).collect::<Vec<_>>().join("; "))
    }
}
