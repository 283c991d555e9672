//! Written types, and the variables that they name.

use smallvec::SmallVec;

use surmise_unify::Term;

use crate::hir::{Namespace, Predefined, TypeExpr, TypeExprId, TypeExprKind, Word};
use crate::infer::inferrer::Inferrer;
use crate::infer::state::{NamedVariable, Policy, Problem, Violation};
use crate::types::predefined::{BOOL, INT, LAZY, LIST, OPTION, STRING, UNIT};
use crate::types::{Entity, Head, Module, Role, Scheme, Site};

impl<'a> Inferrer<'a> {
    /// The type that is written here. A new kind of written type goes here.
    pub(crate) fn annotation(&mut self, id: TypeExprId) -> Term {
        let range = self.body.types[id].range;
        match &self.body.types[id].kind {
            TypeExprKind::Unknown => self.table.unknown(),
            TypeExprKind::Wildcard if self.type_variables.is_closed() => {
                self.output.report(range, Problem::MisplacedWildcard);
                self.table.unknown()
            }
            TypeExprKind::Wildcard => self.table.variable(),
            TypeExprKind::Variable(word) => self.type_variable(*word),
            TypeExprKind::Tuple(parts) => {
                let parts = self.annotations(parts);
                self.table.tuple(&parts)
            }
            TypeExprKind::LabelledTuple(labels, parts) => {
                self.check_labels_differ(labels, range);
                let parts = self.annotations(parts);
                self.table.apply(Head::LabelledTuple(labels.clone()), &parts)
            }
            TypeExprKind::Arrow(label, [parameter, result]) => {
                if let TypeExprKind::ModuleParameter(Some(def), package) =
                    self.body.types[*parameter].kind
                {
                    return self.dependent_arrow(label.clone(), def, package, *result);
                }
                let parameter = self.parameter_type(label.as_deref(), *parameter);
                let result = self.annotation(*result);
                self.table.arrow(label.clone(), parameter, result)
            }
            TypeExprKind::ModuleParameter(_, package) => self.annotation(*package),
            TypeExprKind::Alias(inner, word) => {
                let variable = self.freely(|inferrer| inferrer.type_variable(*word));
                let ty = self.annotation(*inner);
                self.require(Site::Type(id), ty, Role::Free.of(variable));
                ty
            }
            TypeExprKind::Row(row) => self.row_type(row, range),
            TypeExprKind::Package(package) => self.package_type(package),
            TypeExprKind::OpenClass(path, arguments) => {
                self.open_class_type(path, arguments, range)
            }
            TypeExprKind::Class(path, arguments) => self.named_class_type(path, arguments),
            TypeExprKind::ClassSignature(signature) => self.class_signature(signature),
            TypeExprKind::Polymorphic(words, inner) => {
                let variables = self.fresh_variables(words);
                self.with_variables(&variables, |inferrer| inferrer.annotation(*inner))
            }
            TypeExprKind::Opened(path, inner) => self.in_scope(|inferrer| {
                let module = inferrer.resolve(path).module();
                inferrer.open(module, path.range(), range);
                inferrer.annotation(*inner)
            }),
            TypeExprKind::Named(..) => self.named_type(id, None),
            TypeExprKind::Predefined(ty, argument) => {
                let id = match ty {
                    Predefined::Int => INT,
                    Predefined::Bool => BOOL,
                    Predefined::String => STRING,
                    Predefined::Unit => UNIT,
                    Predefined::List => LIST,
                    Predefined::Option => OPTION,
                    Predefined::Lazy => LAZY,
                };
                let arguments = self.annotations(argument.as_slice());
                self.table.named(id, &arguments)
            }
            TypeExprKind::Generated { written, whole } => {
                let own =
                    written.map(|(ty, word)| NamedVariable { word, term: self.annotation(ty) });
                self.with_variables(own.as_slice(), |it| it.quietly(|it| it.annotation(*whole)))
            }
            TypeExprKind::Applied(application, named) => {
                let module = self.applied(application);
                self.named_type(*named, Some(module))
            }
        }
    }

    /// A type such as `int list`. Its name is looked for in `module`, if there is one.
    fn named_type(&mut self, id: TypeExprId, module: Option<Module>) -> Term {
        let TypeExpr { kind: TypeExprKind::Named(path, written), range } = &self.body.types[id]
        else {
            return self.table.unknown();
        };
        let mut arguments = self.annotations(written);
        let entity = self.resolve_from(module, path).entity;
        let takes = match entity {
            Entity::Type(id) => self.catalog().get(id).arity(),
            Entity::Local(_) => 0,
            _ => arguments.len(),
        };
        // One `_` stands for all the arguments.
        if matches!(**written, [only] if self.body.types[only].kind == TypeExprKind::Wildcard)
            && takes > 1
        {
            arguments.resize_with(takes, || self.table.variable());
        }
        match entity {
            // A broken declaration may have lost a parameter.
            Entity::Type(id) if arguments.len() != takes && self.catalog().get(id).is_unknown() => {
                self.table.unknown()
            }
            _ if arguments.len() != takes => {
                let name = self.body.spell(path).into();
                self.output
                    .report(*range, Problem::TypeArity { name, takes, given: arguments.len() });
                self.table.unknown()
            }
            Entity::Type(id) => {
                let declaration = self.table.declaration(id);
                if declaration.constraints.is_none()
                    || !arguments.iter().any(|&it| self.is_unfinished(it))
                {
                    self.constrain_arguments(id, &arguments, written);
                } else if declaration.manifest.as_ref().and_then(Scheme::parameter_index).is_some()
                {
                    // In `type t = t c`, only the constraint of `c` says what `t` is.
                    return self.table.unknown();
                }
                let manifest =
                    declaration.manifest.as_ref().filter(|_| declaration.is_substitution);
                let spelt_out =
                    manifest.and_then(|it| self.table.apply_scheme(&declaration, it, &arguments));
                spelt_out.unwrap_or_else(|| self.table.named(id, &arguments))
            }
            Entity::Local(skolem) => skolem,
            _ => self.table.unknown(),
        }
    }

    pub(crate) fn annotations(&mut self, ids: &[TypeExprId]) -> SmallVec<[Term; 4]> {
        ids.iter().map(|&id| self.annotation(id)).collect()
    }

    /// The outline of a written type: its constructors, without its variables or its functions'
    /// parameters.
    pub(crate) fn outline_of_annotation(&mut self, id: TypeExprId) -> Term {
        let (head, parts) = match &self.body.types[id].kind {
            TypeExprKind::Tuple(parts) => (Head::Tuple, parts),
            TypeExprKind::LabelledTuple(labels, parts) => {
                (Head::LabelledTuple(labels.clone()), parts)
            }
            TypeExprKind::Arrow(label, [written, result]) => {
                let parameter = match self.body.types[*written].kind {
                    TypeExprKind::ModuleParameter(..) => return self.table.variable(),
                    TypeExprKind::Polymorphic(..) => {
                        self.quietly(|it| it.parameter_type(label.as_deref(), *written))
                    }
                    _ => self.table.variable(),
                };
                let result = self.outline_of_annotation(*result);
                return self.table.arrow(label.clone(), parameter, result);
            }
            TypeExprKind::Named(path, arguments) => {
                // The annotation itself is read later, and reports what is wrong with it.
                let entity = self.quietly(|inferrer| inferrer.resolve(path).entity);
                match entity {
                    Entity::Type(id)
                        if self.catalog().get(id).arity() == arguments.len()
                            && self.env.classes().iter().all(|it| it.id != id)
                            && self.catalog().get(id).constraints.is_none() =>
                    {
                        (Head::Named(id), arguments)
                    }
                    _ => return self.table.variable(),
                }
            }
            _ => return self.table.variable(),
        };
        let parts: Vec<_> = parts.iter().map(|&it| self.outline_of_annotation(it)).collect();
        self.table.apply(head, &parts)
    }

    /// Runs `inside` with new type variables allowed, even in a declaration.
    pub(super) fn freely<T>(&mut self, inside: impl FnOnce(&mut Self) -> T) -> T {
        let policy = self.type_variables.replace_policy(Policy::Extensible);
        let result = inside(self);
        self.type_variables.replace_policy(policy);
        result
    }

    /// The variable that a `'a` means. It stands for one type in the whole definition, so no inner
    /// `let` generalises it.
    fn type_variable(&mut self, word: Word) -> Term {
        if self.body.text(word).starts_with("'_") {
            self.output.report(word.range, Violation::ReservedVariable);
        }
        if let Some((_, found)) = self.env.scope().bound_since(word.name, 0)
            && let Entity::Local(ty) = found.entity
        {
            return ty;
        }
        if let Some(known) = self.type_variables.get(word.name) {
            return known;
        }
        let ty = if self.type_variables.is_closed() {
            let namespace = Namespace::TypeVariable;
            let name = self.body.text(word).clone();
            self.output.report(
                word.range,
                Problem::Unknown { namespace, name, module: None, suggestion: None },
            );
            self.table.unknown()
        } else {
            self.table.variable()
        };
        self.table.lower(ty, self.type_variables.level() + 1);
        self.type_variables.insert(word.name, ty);
        self.output.note(|notes| notes.named_variables.push(NamedVariable { word, term: ty }));
        ty
    }
}
