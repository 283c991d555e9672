//! The names that an item declares for other items, and that are worth a warning if none uses them.

use surmise_base::{Item, Name};

use super::names::{bound_by, is_meant_to_be_unused};
use crate::hir::{
    Body, DefId, Definition, DefinitionKind, ExprKind, ModuleExpr, ModuleKind, Payload,
    Representation, TypeDeclaration,
};
use crate::types::Origin;

/// One such name.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct Declared {
    pub(super) name: Name,
    pub(super) origin: Origin,
    pub(super) kind: DeclaredKind,
    /// The type that has it, for a constructor or a field. For the other names that a class
    /// declares, it is the type of its objects.
    pub(super) owner: Option<Origin>,
    /// Whether it is a member of a module within the item, which can be used whole.
    pub(super) is_nested: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum DeclaredKind {
    Value,
    Type,
    Constructor {
        is_private: bool,
    },
    /// An exception, or another constructor of an extensible type.
    Extension {
        is_private: bool,
    },
    Field {
        is_private: bool,
        is_mutable: bool,
    },
    Module,
    /// The parameter of a functor's type.
    FunctorParameter,
    /// It gets no warning itself, but a use of it is one of its owner.
    Silent,
}

/// What a definition stands in.
#[derive(Clone, Copy)]
pub(super) struct Setting {
    pub(super) is_signature: bool,
    pub(super) is_nested: bool,
}

struct Collector<'a> {
    item: Item,
    body: &'a Body,
    /// The variables of an or-pattern's later alternatives.
    repeats: &'a [DefId],
    found: Vec<Declared>,
}

pub(super) fn declared(
    item: Item,
    body: &Body,
    repeats: &[DefId],
    setting: Setting,
) -> Vec<Declared> {
    let mut collector = Collector { item, body, repeats, found: Vec::new() };
    body.definition.iter().for_each(|it| collector.definition(it, setting));
    let local = Setting { is_signature: false, is_nested: true };
    for expr in body.exprs.values() {
        match &expr.kind {
            ExprKind::Scoped(definition, _) => collector.definition(definition, local),
            ExprKind::Pack(module) => collector.module(module, local),
            _ => {}
        }
    }
    collector.found
}

impl Collector<'_> {
    fn add(&mut self, def: DefId, kind: DeclaredKind, owner: Option<DefId>, setting: Setting) {
        let kind = if is_meant_to_be_unused(self.body, def) { DeclaredKind::Silent } else { kind };
        let origin = |def| Origin::of(self.item, self.body, def);
        let (origin, owner) = (origin(def), owner.map(origin));
        let name = self.body.name_of(def).clone();
        self.found.push(Declared { name, origin, kind, owner, is_nested: setting.is_nested });
    }

    fn definition(&mut self, definition: &Definition, setting: Setting) {
        match &definition.kind {
            DefinitionKind::Let(bindings) => {
                for def in bindings.list.iter().flat_map(|it| bound_by(self.body, it.pattern)) {
                    if !self.repeats.contains(&def) {
                        self.add(def, DeclaredKind::Value, None, setting);
                    }
                }
            }
            DefinitionKind::Value(def, ..) | DefinitionKind::PrimitiveAlias(def, ..) => {
                self.add(*def, DeclaredKind::Value, None, setting);
            }
            DefinitionKind::Types { declarations, .. } => {
                declarations.iter().for_each(|it| self.type_declaration(it, setting));
            }
            DefinitionKind::Extension(extended, constructors) if !setting.is_signature => {
                for constructor in constructors {
                    // One that only renames another is as good as private: a match is a use of it.
                    let is_private = extended.as_ref().is_some_and(|it| it.is_private)
                        || matches!(constructor.payload, Payload::Rebound(_));
                    self.add(
                        constructor.def,
                        DeclaredKind::Extension { is_private },
                        None,
                        setting,
                    );
                }
            }
            DefinitionKind::Classes(classes) => {
                for class in classes {
                    self.add(class.object_type, DeclaredKind::Type, None, setting);
                    for def in class.class.into_iter().chain([class.class_type]) {
                        self.add(def, DeclaredKind::Silent, Some(class.object_type), setting);
                    }
                }
            }
            DefinitionKind::Module(def, module) => {
                self.add(*def, DeclaredKind::Module, None, setting);
                self.module(module, setting);
            }
            DefinitionKind::ModuleType { value: module, .. }
            | DefinitionKind::End(Some(module)) => {
                self.module(module, Setting { is_signature: true, ..setting });
            }
            DefinitionKind::Grammar(grammar) => {
                let private = Setting { is_nested: true, ..setting };
                grammar.written().for_each(|it| self.definition(it, private));
                // The code that `ocamlyacc` generates calls this.
                self.found.retain(|it| it.name != "parse_error");
            }
            DefinitionKind::Open(module) | DefinitionKind::Include(module) => {
                self.module(module, setting)
            }
            _ => {}
        }
    }

    fn type_declaration(&mut self, declaration: &TypeDeclaration, setting: Setting) {
        self.add(declaration.def, DeclaredKind::Type, None, setting);
        let is_judged = !setting.is_signature
            && declaration.manifest.is_none()
            && !is_meant_to_be_unused(self.body, declaration.def);
        let is_private = declaration.is_private;
        for (index, def) in declaration.parts().enumerate() {
            let kind = match &declaration.representation {
                _ if !is_judged => DeclaredKind::Silent,
                Representation::Record(fields) => {
                    DeclaredKind::Field { is_private, is_mutable: fields[index].is_mutable }
                }
                _ => DeclaredKind::Constructor { is_private },
            };
            self.add(def, kind, Some(declaration.def), setting);
        }
    }

    /// Goes through a module, or through a module type if the setting is a signature.
    fn module(&mut self, module: &ModuleExpr, setting: Setting) {
        let as_type = Setting { is_signature: true, ..setting };
        match &module.kind {
            ModuleKind::Structure(all) | ModuleKind::Signature(all) => {
                let is_signature = matches!(module.kind, ModuleKind::Signature(_));
                all.iter()
                    .for_each(|it| self.definition(it, Setting { is_signature, is_nested: true }));
            }
            ModuleKind::Functor(parameter, parts) => {
                let kind = if setting.is_signature {
                    DeclaredKind::FunctorParameter
                } else {
                    DeclaredKind::Module
                };
                let by_name = Setting { is_nested: false, ..setting };
                parameter.iter().for_each(|&def| self.add(def, kind, None, by_name));
                self.module(&parts[0], as_type);
                self.module(&parts[1], setting);
            }
            ModuleKind::Apply(parts) => parts.iter().for_each(|it| self.module(it, setting)),
            ModuleKind::Sealed(parts) => {
                self.module(&parts[0], setting);
                self.module(&parts[1], as_type);
            }
            _ => {}
        }
    }
}
