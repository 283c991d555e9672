//! The `.mli` that an implementation implies.
//!
//! What the author has declared, such as a type or a signature, is copied as it is written. Only
//! what was inferred is printed.

use rustc_hash::FxHashSet;
use surmise_base::{Db, File, Item, Key, Name};
use surmise_syntax::TextRange;

use super::{SignatureWriter, enclosed};
use crate::facts::solution;
use crate::facts::spelling::{Speller, as_member};
use crate::facts::variables::Variables;
use crate::hir::{
    ClassBinding, DefId, Definition, DefinitionKind, ModuleExpr, ModuleKind, Namespace, Payload,
    blocks, body_of, links,
};
use crate::queries::{Queries, exports};
use crate::solution::Solution;
use crate::types::{Entity, Lookup, Module};

/// One part of a signature.
struct Specification {
    text: String,
    role: Role,
}

enum Role {
    /// A later value of the same name hides it.
    Value(Name),
    /// It is needed only if what is copied after it uses a member of this module.
    Open(Module),
    /// It holds the author's own text, which mentions these names.
    Copied(Vec<Key>),
}

pub(crate) fn interface(db: &dyn Db, file: File) -> String {
    let parts = needed(db, members(db, file, None));
    parts.iter().map(|it| format!("{it}\n")).collect::<Vec<_>>().join("\n")
}

/// The `val` for the value of the file's top level whose name has this range.
pub(crate) fn specification(db: &dyn Db, item: Item, name: TextRange) -> Option<String> {
    let mut writer = Writer::new(db, item);
    let body = writer.solution.body;
    let definition =
        body.definition.as_ref().filter(|it| matches!(it.kind, DefinitionKind::Let(_)))?;
    let def = values_of(writer.solution, definition)
        .into_iter()
        .find(|&it| body.defs[it].word.range == name)?;
    links(db, item).context.header.is_none().then(|| writer.value(def).ok()).flatten()
}

/// The specifications for the items of a structure, or of the top level if there is no header.
fn members(db: &dyn Db, file: File, header: Option<Item>) -> Vec<Specification> {
    let of_item = |&item: &Item| {
        let definition = body_of(db, item).definition.as_ref();
        definition.map(|it| Writer::new(db, item).definition(it)).unwrap_or_default()
    };
    blocks(db, file).block(header).members.iter().flat_map(of_item).collect()
}

/// The texts of the specifications, without the hidden values and the idle `open`s.
fn needed(db: &dyn Db, all: Vec<Specification>) -> Vec<String> {
    let mut values = FxHashSet::default();
    let mut mentioned: Vec<Key> = Vec::new();
    let mut is_needed = |role: Role| match role {
        Role::Value(name) => values.insert(name),
        Role::Copied(names) => {
            mentioned.extend(names);
            true
        }
        Role::Open(module) => match <dyn Lookup>::force(&Queries, db, &module) {
            Module::Structure(signature) => {
                let count = mentioned.len();
                mentioned.retain(|it| !signature.has(it));
                mentioned.len() < count
            }
            _ => true,
        },
    };
    let mut kept: Vec<_> =
        all.into_iter().rev().filter_map(|it| is_needed(it.role).then_some(it.text)).collect();
    kept.reverse();
    kept
}

struct Writer<'a> {
    solution: Solution<'a>,
    speller: Speller<'a>,
    /// The names of types and modules in the text that has been copied for the current definition.
    mentioned: Vec<Key>,
}

impl<'a> Writer<'a> {
    fn new(db: &'a dyn Db, item: Item) -> Writer<'a> {
        let solution = solution(db, item);
        Writer { solution, speller: Speller::new(solution), mentioned: Vec::new() }
    }

    /// The author's text, moved left by the indentation of its item.
    fn copy(&mut self, range: TextRange) -> String {
        let Solution { db, item, body, .. } = self.solution;
        let text = item.source(db, range);
        let words: FxHashSet<_> =
            text.split(|it: char| !it.is_alphanumeric() && it != '_' && it != '\'').collect();
        let is_in_text = |it: &&Key| {
            !matches!(Namespace::of(it), Namespace::Value | Namespace::Field)
                && words.contains(it.name.as_str())
        };
        self.mentioned.extend(body.names.values().filter(is_in_text).cloned());
        let indent = " ".repeat(item.indent(db).unwrap_or(0) as usize);
        text.lines().map(|it| it.strip_prefix(&indent).unwrap_or(it)).collect::<Vec<_>>().join("\n")
    }

    fn definition(&mut self, definition: &Definition) -> Vec<Specification> {
        let Solution { db, item, body, inference } = self.solution;
        let text = match &definition.kind {
            DefinitionKind::Let(_) => {
                let values = values_of(self.solution, definition);
                let specification = |def| Specification {
                    text: self.value(def).unwrap_or_else(|comment| comment),
                    role: Role::Value(body.name_of(def).clone()),
                };
                return values.into_iter().map(specification).collect();
            }
            DefinitionKind::Open(ModuleExpr { kind: ModuleKind::Path(path), .. }) => {
                let own = inference
                    .notes
                    .opens
                    .iter()
                    .find(|it| definition.range.contains_inclusive(it.extent.start()));
                let module = own
                    .map(|it| &it.module)
                    .or(exports(db, item).opened.last().map(|it| &it.module));
                let role = Role::Open(module.cloned().unwrap_or(Module::Unknown));
                return vec![Specification { text: format!("open {}", body.spell(path)), role }];
            }
            DefinitionKind::Extension(_, all)
                if all.iter().any(|it| matches!(it.payload, Payload::Rebound(_))) =>
            {
                None
            }
            DefinitionKind::Types { .. }
            | DefinitionKind::Extension(..)
            | DefinitionKind::Value(..)
            | DefinitionKind::ModuleType { .. } => Some(self.copy(definition.range)),
            DefinitionKind::Classes(all) if all.iter().all(|it| it.class.is_none()) => {
                Some(self.copy(definition.range))
            }
            DefinitionKind::Classes(all) => {
                let all: Option<Vec<_>> = all.iter().map(|it| self.class(it)).collect();
                all.map(|it| format!("class {}", it.join("\nand ")))
            }
            DefinitionKind::Module(def, module) => {
                self.binding(*def, module).map(|it| format!("module {it}"))
            }
            DefinitionKind::RecursiveModules(all) => {
                let all: Option<Vec<_>> =
                    all.iter().map(|(def, module)| self.binding(*def, module)).collect();
                all.map(|it| format!("module rec {}", it.join("\nand ")))
            }
            DefinitionKind::End(Some(seal)) => self.sealed_at_end(seal),
            DefinitionKind::Include(module) => {
                self.module_type(module).map(|it| format!("include {it}"))
            }
            _ => None,
        };
        let role = Role::Copied(std::mem::take(&mut self.mentioned));
        text.map(|text| Specification { text, role }).into_iter().collect()
    }

    /// The `val` of a value, or else a comment that says why there is none.
    fn value(&mut self, def: DefId) -> Result<String, String> {
        let name = as_member(self.solution.body.name_of(def));
        let left_out = |cause| format!("(* {name} is left out, since {cause}. *)");
        let ty = self.speller.def(def).ok_or_else(|| left_out("its type is unknown"))?;
        let printer = &self.speller.printer;
        match Variables::just_printed(printer).are_weak || printer.met.unwritable {
            true => Err(left_out("no interface can give its type")),
            false => Ok(format!("val {name} : {}", ty.text)),
        }
    }

    fn class(&mut self, binding: &ClassBinding) -> Option<String> {
        let body = self.solution.body;
        let def = binding.class?;
        let parameters = binding.parameters.iter().filter_map(|it| it.word);
        let parameters: Vec<_> = parameters.map(|it| self.copy(it.range)).collect();
        let parameters = if parameters.is_empty() {
            String::new()
        } else {
            format!("[{}] ", parameters.join(", "))
        };
        let mark = if binding.is_virtual { "virtual " } else { "" };
        Some(format!("{mark}{parameters}{} : {}", body.name_of(def), self.speller.def(def)?.text))
    }

    /// What follows `module` for `end : S)`, whose name and parameters are in the header.
    fn sealed_at_end(&mut self, seal: &ModuleExpr) -> Option<String> {
        let Solution { db, item, .. } = self.solution;
        let mut header = Writer::new(db, links(db, item).closes?);
        let DefinitionKind::Module(def, module) = &header.solution.body.definition.as_ref()?.kind
        else {
            return None;
        };
        let (head, _) = header.head(*def, module);
        self.mentioned.extend(header.mentioned);
        Some(format!("module {head} : {}", self.copy(seal.range)))
    }

    /// A module's name with any parameters, and the module that it has as its body.
    fn head<'m>(&mut self, def: DefId, mut module: &'m ModuleExpr) -> (String, &'m ModuleExpr) {
        let mut head = self.solution.body.name_of(def).to_string();
        while let ModuleKind::Functor(name, parts) = &module.kind {
            head += &format!(" ({})", self.parameter(*name, &parts[0]));
            module = &parts[1];
        }
        (head, module)
    }

    fn parameter(&mut self, name: Option<DefId>, ty: &ModuleExpr) -> String {
        let name = name.map_or("_", |it| self.solution.body.name_of(it));
        if ty.kind == ModuleKind::Unit {
            String::new()
        } else {
            format!("{name} : {}", self.copy(ty.range))
        }
    }

    fn binding(&mut self, def: DefId, module: &ModuleExpr) -> Option<String> {
        let Solution { db, item, body, inference } = self.solution;
        if matches!(body.name_of(def).as_str(), "" | "_") {
            return None;
        }
        // A functor's parameter can have no alias.
        let is_in_functor = blocks(db, item.file(db)).headers_around(item).any(|it| {
            exports(db, it).interior.as_ref().is_some_and(|it| !it.parameters.is_empty())
        });
        if let (ModuleKind::Path(_), false) = (&module.kind, is_in_functor) {
            return Some(format!("{} = {}", body.name_of(def), self.copy(module.range)));
        }
        let (head, inner) = self.head(def, module);
        if let Some(ty) = self.module_type(inner) {
            return Some(format!("{head} : {ty}"));
        }
        let Entity::Module(inferred) = inference.notes.defs.get(def)? else { return None };
        let writer = SignatureWriter::new(inference.catalog(db), self.solution.writer().prefix);
        Some(format!("{} : {}", body.name_of(def), writer.module(inferred)?))
    }

    /// The type of a module, where its text is enough to give that.
    fn module_type(&mut self, module: &ModuleExpr) -> Option<String> {
        let Solution { db, item, .. } = self.solution;
        let members = match &module.kind {
            ModuleKind::Sealed(parts) => return Some(self.copy(parts[1].range)),
            ModuleKind::Path(_) => {
                return Some(format!(
                    "module type of struct include {} end",
                    self.copy(module.range)
                ));
            }
            ModuleKind::Apply(_) if is_path(module) => {
                return Some(format!("module type of {}", self.copy(module.range)));
            }
            ModuleKind::Items => members(db, item.file(db), Some(item)),
            ModuleKind::Structure(all) => {
                let outer = std::mem::take(&mut self.mentioned);
                let members = all.iter().flat_map(|it| self.definition(it)).collect();
                self.mentioned = outer;
                members
            }
            _ => return None,
        };
        for member in &members {
            if let Role::Copied(names) = &member.role {
                self.mentioned.extend_from_slice(names);
            }
        }
        Some(enclosed(&needed(db, members)))
    }
}

/// The values that a `let` of a structure defines.
fn values_of(solution: Solution<'_>, definition: &Definition) -> Vec<DefId> {
    let DefinitionKind::Let(bindings) = &definition.kind else { return Vec::new() };
    let body = solution.body;
    let is_bound = |def: &DefId| {
        bindings
            .list
            .iter()
            .any(|it| body.patterns[it.pattern].range.contains_range(body.defs[*def].word.range))
    };
    let is_value =
        |def: &DefId| Namespace::of(&body.names[body.defs[*def].word.name]) == Namespace::Value;
    body.members.iter().copied().filter(is_bound).filter(is_value).collect()
}

/// Whether a module is only names and their applications to one another.
fn is_path(module: &ModuleExpr) -> bool {
    match &module.kind {
        ModuleKind::Apply(parts) => parts.iter().all(is_path),
        other => matches!(other, ModuleKind::Path(_)),
    }
}
