//! The definitions of a structure or signature, and what they add to it.
//!
//! [`Inferrer::check_definition`] is where an item's inference starts. Written types and the
//! declarations of types have modules of their own.

mod annotations;
mod constructors;
mod extensions;
mod members;
mod parameters;
mod preprocessors;
mod rows;
mod types;
mod uniqueness;
mod validity;

use surmise_syntax::TextRange;
use surmise_unify::{Term, View};

use self::types::TypeGroup;
use super::inferrer::Inferrer;
use super::pat::{PatternVariable, PatternVariables};
use super::state::{
    CurrentDefinition, OutputMark, Policy, Problem, Region, Reported, Requirement, TypeVariables,
};
use crate::hir::{Binding, DefId, Definition, DefinitionKind, ExprId, Namespace, Path, TypeExprId};
use crate::types::{Entity, Head, Identity, Part, Peculiarity, Role, Scheme, Signature, Site};

/// Whether the types that a definition was given can be relied on.
#[derive(Clone, Copy, PartialEq)]
enum Trust {
    Trusted,
    /// They fit, but rest on names that something which we could not read may hide.
    Presumed,
    /// It has a syntax error.
    Broken,
    /// It had errors, which were withdrawn since something that we could not read may explain them.
    Lost,
}

impl<'a> Inferrer<'a> {
    /// The signature of a `struct` or a `sig` that stands in `extent`.
    pub(crate) fn signature_of(
        &mut self,
        definitions: &'a [Definition],
        extent: TextRange,
        identity: Identity,
    ) -> Signature {
        let inner = self.structure.inner(self.env.scope().name_count(), Some(extent.end()));
        let outer = std::mem::replace(&mut self.structure, inner);
        self.in_scope(|inferrer| definitions.iter().for_each(|it| inferrer.add_definition(it)));
        std::mem::replace(&mut self.structure, outer).into_signature(identity)
    }

    /// Checks the next definition of a structure that lies within the item.
    pub(crate) fn add_definition(&mut self, definition: &'a Definition) {
        let trial = self.inputs.mode().trial();
        let is_needed = trial.is_none_or(|it| definition.range.start() < it.until);
        if definition.is_broken || definition.derives || !is_needed {
            self.structure.make_partial();
        }
        if is_needed {
            self.check_definition(definition);
        }
        if definition.derives {
            self.structure.pass_deriving();
        }
    }

    /// Checks one definition, and adds what it declares to the current structure.
    pub(crate) fn check_definition(&mut self, definition: &'a Definition) {
        let outer = std::mem::replace(&mut self.definition, CurrentDefinition::new(definition));
        let own_variables = TypeVariables::new(self.table.level(), Policy::Extensible);
        let outer_variables = std::mem::replace(&mut self.type_variables, own_variables);
        let start = self.output.mark();
        let range = definition.range;
        let scope_end = self.structure.end().unwrap_or(range.end());
        let variables =
            self.declare(definition, TextRange::new(range.end().min(scope_end), scope_end));

        self.settle_open_matches();
        if self.table.level() == 0 {
            self.table.spread_remaining_unknowns();
        }
        let trust = self.withdraw_doubtful_errors(definition, start);
        if let Some((range, feature)) = definition.unsupported
            && self.unexpanded().is_none_or(|it| it.range != range)
        {
            self.output.report(range, Problem::Unsupported(feature));
        }
        for variable in variables {
            self.add_value(variable, trust);
        }
        if self.table.is_exhausted() {
            self.output.report(range, Problem::TooLarge);
        }
        self.note_regions(definition, trust);
        self.definition = outer;
        self.type_variables = outer_variables;
    }

    /// Takes back the errors since `start`, if something that we could not read may have caused them.
    fn withdraw_doubtful_errors(&mut self, definition: &Definition, start: OutputMark) -> Trust {
        if !self.definition.is_doubtful() {
            return Trust::Trusted;
        }
        let is_readable = !definition.is_broken && definition.unsupported.is_none();
        let withdrawn = self.output.rollback(start);
        let mut has_lost_errors = !withdrawn.conflicts.is_empty();
        for Reported { range, problem } in withdrawn.problems {
            // Opening or inheriting what is not there may be the very cause of the doubt.
            if problem.is_beyond_doubt() || is_readable && problem.may_cause_doubt() {
                self.output.report(range, problem);
            } else {
                has_lost_errors = true;
            }
        }
        if has_lost_errors || !is_readable {
            self.output.add_doubt();
        }
        match (definition.is_broken, has_lost_errors) {
            (true, _) => Trust::Broken,
            (false, true) => Trust::Lost,
            (false, false) if self.definition.is_presumed() => Trust::Presumed,
            (false, false) => Trust::Trusted,
        }
    }

    /// Makes a variable of a `let` a member of the structure.
    fn add_value(&mut self, PatternVariable { def, ty }: PatternVariable, trust: Trust) {
        // A module or a type that the pattern unpacks has no scope to live in.
        if Namespace::of(&self.body.names[self.body.defs[def].word.name]) != Namespace::Value {
            return self
                .report_at(def, Requirement::MisplacedExistential(self.body.name_of(def).clone()));
        }
        let entity = match trust {
            Trust::Trusted => Entity::Value(self.scheme_of_value(ty), None),
            Trust::Presumed => Entity::Value(self.scheme_of_value(ty), Some(Peculiarity::Presumed)),
            Trust::Broken | Trust::Lost => Entity::Value(Scheme::unknown(1), None),
        };
        self.add_member(def, entity);
    }

    /// A huge type that is partly unknown becomes wholly so. Otherwise a program whose types double
    /// on each line would grow them again after each one that is past the limit.
    fn scheme_of_value(&mut self, ty: Term) -> Scheme {
        const HUGE_PARTS: usize = 4_096;
        let scheme = self.scheme_of(&[ty]);
        let is_hopeless =
            scheme.len() > HUGE_PARTS && scheme.parts().any(|(part, _)| *part == Part::Unknown);
        if is_hopeless { Scheme::unknown(1) } else { scheme }
    }

    fn note_regions(&mut self, definition: &Definition, trust: Trust) {
        self.output.note(|notes| {
            let whole = Region {
                range: definition.range,
                prefix: self.env.prefix().clone(),
                is_whole: true,
                is_lost: trust == Trust::Lost,
            };
            if let DefinitionKind::Let(bindings) = &definition.kind
                && bindings.list.len() > 1
            {
                let part = |it: &Binding| Region {
                    range: self.body.patterns[it.pattern]
                        .range
                        .cover(self.body.exprs[it.value].range),
                    prefix: whole.prefix.clone(),
                    is_whole: false,
                    ..whole
                };
                notes.regions.extend(bindings.list.iter().map(part));
            }
            notes.regions.push(whole);
        });
    }

    /// Applies the rule for a definition, whose names are in scope in `extent`. Returns the variables
    /// of a `let`, which are no members yet. A new kind of definition goes here.
    pub(crate) fn declare(
        &mut self,
        definition: &'a Definition,
        extent: TextRange,
    ) -> PatternVariables {
        match &definition.kind {
            DefinitionKind::Let(bindings) => return self.let_definition(bindings),
            DefinitionKind::Expression(def, expr) => self.bare_expression(*def, *expr),
            DefinitionKind::Value(def, annotation, primitive) => {
                self.value_declaration(definition, *def, *annotation, primitive.as_deref());
            }
            DefinitionKind::PrimitiveAlias(def, annotation, original) => {
                self.primitive_alias(*def, *annotation, original);
            }
            DefinitionKind::Test(kind, body) => self.inline_test(*kind, *body),
            DefinitionKind::Types { declarations, is_recursive, derived } => {
                self.type_declarations(&TypeGroup {
                    declarations,
                    is_recursive: *is_recursive,
                    is_broken: definition.is_broken,
                });
                self.derive(derived);
            }
            DefinitionKind::Classes(all) => self.class_definitions(all),
            DefinitionKind::RecursiveModules(all) => self.recursive_modules(all),
            DefinitionKind::Extension(None, constructors) => self.exceptions(constructors),
            DefinitionKind::Extension(Some(extended), constructors) => {
                self.type_extension(extended, constructors);
            }
            DefinitionKind::Module(def, value) | DefinitionKind::ModuleType { def, value, .. } => {
                // An extension, as in `module%test`, may run it apart from any functor around it.
                let mut enclosure = self.env.enclosure().clone();
                enclosure.is_applicative &= definition.unsupported.is_none();
                let module = self.in_enclosure(enclosure, |it| it.named_module(*def, value));
                let module = if definition.is_broken { module.partial() } else { module };
                self.define(*def, Entity::Module(module.clone()));
                if let DefinitionKind::ModuleType { companion, .. } = definition.kind {
                    let entity = self.companion(companion, *def, value, module);
                    self.add_member(companion, entity);
                }
            }
            DefinitionKind::Substitution { def, companion, value } => {
                let module = self.module(value);
                self.add_substitute(*def, Entity::Module(module.clone()));
                if let Some(companion) = *companion {
                    let entity = self.companion(companion, *def, value, module);
                    self.add_substitute(companion, entity);
                }
            }
            DefinitionKind::End(seal) => self.end_structure(seal.as_ref(), definition.range),
            DefinitionKind::Open(module) => self.open_definition(module, extent),
            DefinitionKind::Include(module) => self.include_definition(module, extent),
            DefinitionKind::Lexer(lexer) => return self.lexer(lexer),
            DefinitionKind::Grammar(grammar) => self.grammar(grammar, definition.range),
            DefinitionKind::Rules(rules) => self.grammar_rules(rules),
            DefinitionKind::Opaque(defs) => {
                defs.iter().for_each(|&def| self.define(def, Entity::Unknown))
            }
        }
        PatternVariables::new()
    }

    /// An expression that stands alone between `;;`s. The `def` is its nameless symbol.
    fn bare_expression(&mut self, def: DefId, expr: ExprId) {
        let ty = self.infer_generalizable(expr).ty;
        self.spread_unknowns([ty]);
        // This names its weak variables, and holds it to the limit on a type's size.
        self.scheme_of(&[ty]);
        self.output.note_variable(def, ty);
    }

    /// `external x = M.y`, whose type may be narrowed by an annotation.
    fn primitive_alias(&mut self, def: DefId, annotation: Option<TypeExprId>, original: &Path) {
        self.table.enter();
        let (mut ty, primitive) = match self.resolve(original).entity {
            Entity::Value(scheme, primitive) => (self.table.instantiate_scheme(&scheme), primitive),
            _ => (self.table.unknown(), None),
        };
        if let Some(annotation) = annotation {
            let written = self.annotation(annotation);
            self.require(Site::Def(def), ty, Role::Annotation(annotation).of(written));
            ty = written;
        }
        self.table.leave();
        self.output.note_variable(def, ty);
        let entity = Entity::Value(self.scheme_of(&[ty]), primitive);
        self.add_member(def, entity);
    }

    /// `val x : t`, or `external x : t = "primitive"`
    fn value_declaration(
        &mut self,
        definition: &Definition,
        def: DefId,
        annotation: TypeExprId,
        primitive: Option<&str>,
    ) {
        self.table.enter();
        let ty = self.annotation(annotation);
        self.table.leave();
        let is_function =
            matches!(self.table.view(ty), View::Apply(Head::Arrow(_), _) | View::Unknown);
        if !is_function && primitive.is_some_and(|it| !it.starts_with('%')) {
            self.output.report(self.body.types[annotation].range, Problem::ExternalValue);
        }
        let entity = match definition.is_broken {
            true => Entity::Unknown,
            false if self.definition.is_presumed() => {
                Entity::Value(self.scheme_of(&[ty]), Some(Peculiarity::Presumed))
            }
            false => Entity::Value(self.scheme_of(&[ty]), primitive.map(Peculiarity::of_primitive)),
        };
        self.output.note_variable(def, ty);
        self.add_member(def, entity);
    }
}
