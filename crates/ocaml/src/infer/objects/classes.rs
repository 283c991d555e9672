//! Defining classes and class types, and naming them.
//!
//! A class has the type of a function that ends in a [`Head::Class`]. The type of its objects is
//! that of `self`, closed.

use rustc_hash::FxHashSet;
use surmise_syntax::TextRange;
use surmise_unify::{Term, View};

use crate::hir::Parameter as Written;
use crate::hir::{
    ClassBinding, ClassValue, ExprId, ExprKind, Path, PatternKind, RowKind, TypeExprId,
};
use crate::infer::env::{ClassInstance, UnfinishedClass};
use crate::infer::expr::Parameter;
use crate::infer::inferrer::Inferrer;
use crate::infer::operations::variance::{infer_variances, start_variances};
use crate::infer::state::{Deconstructed, Expansiveness, Problem, Requirement, Violation};
use crate::infer::table::TypeKind;
use crate::types::{
    Assumed, Assumption, ClassType, Entity, Expected, Head, Role, Row, RowMember, Site, Solver,
    TypeId, reach,
};

/// A class's type, as its parameters and what it builds from them.
struct ClassFunction {
    parameters: Vec<Parameter>,
    result: Term,
}

/// A method of a class, with the parts of its type that are not inside the type of `self`.
struct MethodParts<'r> {
    method: &'r RowMember,
    parts: Vec<Term>,
    mentions_self: bool,
}

impl<'a> Inferrer<'a> {
    /// `class a = ... and b = ...`, or the same for class types.
    pub(crate) fn class_definitions(&mut self, bindings: &'a [ClassBinding]) {
        let first_type = self.table.type_count();
        let mut ids = Vec::new();
        for binding in bindings {
            let def = binding.object_type;
            let id = self.start_type(
                self.body.name_of(def),
                def,
                binding.parameters.len(),
                TypeKind::Abbreviation,
            );
            self.table.own_type(id).is_class = true;
            self.define(def, Entity::Type(id));
            ids.push(id);
        }

        let checkpoint = self.checkpoint();
        self.table.enter();
        let all: Vec<_> =
            bindings.iter().zip(ids).map(|(binding, id)| self.start_class(binding, id)).collect();
        self.env.enter_classes(&all);
        let objects: Vec<_> = bindings
            .iter()
            .zip(&all)
            .map(|(binding, class)| self.check_class(binding, class))
            .collect();
        self.env.leave_classes(&all);
        self.return_to(checkpoint);

        self.spread_unknowns(all.iter().map(|it| it.instance.class));
        for ((binding, class), object) in bindings.iter().zip(&all).zip(objects) {
            self.finish_class(binding, class, object);
        }
        let declared = self.table.types_from(first_type);
        infer_variances(&mut self.table, declared);
        for (binding, class) in bindings.iter().zip(&all) {
            self.check_variances(class.id, &binding.parameters);
            self.check_deducible(class.id, binding.object_type);
        }
    }

    /// Brings a class into scope, for its own body and for those that `and` joins to it.
    fn start_class(&mut self, binding: &ClassBinding, id: TypeId) -> UnfinishedClass {
        let parameters: Vec<Term> =
            binding.parameters.iter().map(|_| self.table.variable()).collect();
        let outline = match binding.value {
            ClassValue::Defined(value) => self.outline(value),
            ClassValue::Specified(_) => None,
        };
        let instance = ClassInstance {
            object: self.table.named(id, &parameters),
            class: outline.unwrap_or_else(|| self.table.variable()),
        };
        // Until the class is finished, its names stand for both types as one local pair.
        let both = self.table.tuple(&[instance.object, instance.class]);
        binding
            .class
            .into_iter()
            .chain([binding.class_type])
            .for_each(|def| self.bind(def, Entity::Local(both)));
        let expansion = self.table.variable();
        self.table.assume([Assumption { subject: Assumed::Type(id), equal: expansion }]);
        UnfinishedClass { id, parameters, is_virtual: binding.is_virtual, instance, expansion }
    }

    /// Checks a class's body. Returns the row of its objects, if that is known.
    fn check_class(&mut self, binding: &'a ClassBinding, class: &UnfinishedClass) -> Option<Row> {
        let mark = self.env.scope().mark();
        self.type_variables.clear();
        self.bind_parameters(&binding.parameters, &class.parameters);
        let expected = Role::Free.of(class.instance.class);
        match binding.value {
            ClassValue::Defined(value) => {
                self.check(value, expected);
                self.check_class_parameters(value);
            }
            ClassValue::Specified(written) => {
                let ty = self.annotation(written);
                self.require(Site::Type(written), ty, expected);
            }
        }
        self.env.scope_mut().restore(mark);

        let def = binding.object_type;
        let contents = self.contents(class.instance.class);
        let members = contents.as_ref().map(ClassType::virtual_members).unwrap_or_default();
        if !members.is_empty() && !binding.is_virtual {
            let class = Some(self.body.name_of(def).clone());
            self.report_at(def, Requirement::Virtual { members, class, is_instantiated: false });
        }
        let row = contents.as_ref().and_then(|it| Row::of(&self.table, it.self_type));
        if row.as_ref().is_some_and(|it| it.is_closed) && !self.may_lack_equations() {
            self.report_at(def, Violation::ClosedSelf);
        }
        if row.is_some_and(|it| {
            self.table.is_unsolved(it.rest)
                && self.table.level_of(it.rest) <= self.type_variables.level()
        }) {
            self.report_at(def, Requirement::SelfEscapes);
        }
        let closed = match contents {
            Some(contents) => self.closed_copy(contents.self_type, class.instance.object),
            None => self.table.unknown(),
        };
        self.require(Site::Def(def), closed, Role::Free.of(class.expansion));
        Row::of(&self.table, closed)
    }

    /// Reports a parameter of a class that only a function could have.
    fn check_class_parameters(&mut self, class: ExprId) {
        let ExprKind::Lambda { parameters, body } = &self.body.exprs[class].kind else { return };
        for parameter in parameters {
            let Written::Value { pattern, range, .. } = *parameter else { continue };
            if matches!(self.body.patterns[pattern].kind, PatternKind::Annotated(_, ty) if self.is_polymorphic(ty))
            {
                self.output.report(range, Violation::PolymorphicClassParameter);
            }
            let mut pending = vec![pattern];
            while let Some(part) = pending.pop() {
                pending.extend(self.body.subpatterns(part));
                if let Some(Deconstructed::Constructor { constructor, .. }) =
                    self.output.deconstructed().get(part)
                    && constructor.has_existentials()
                {
                    let name = constructor.name.clone();
                    self.output.report(
                        self.body.patterns[part].range,
                        Requirement::MisplacedExistential(name),
                    );
                }
            }
        }
        self.check_class_parameters(*body);
    }

    /// The type of `self` with nothing more to it, and with `name` wherever it holds itself.
    fn closed_copy(&mut self, self_type: Term, name: Term) -> Term {
        let Some(row) =
            Row::of(&self.table, self_type).filter(|it| self.table.is_unsolved(it.rest))
        else {
            return self_type;
        };
        let end = Row::closed(&mut self.table, RowKind::Object, Vec::new())
            .named(Some(name))
            .build(&mut self.table);
        reach::substitute(&mut self.table, self_type, &[[row.rest, end]])
    }

    /// Defines the type of the class's objects, and adds the class to the structure.
    fn finish_class(
        &mut self,
        binding: &ClassBinding,
        class: &UnfinishedClass,
        object: Option<Row>,
    ) {
        let defs = binding.class.into_iter().chain([binding.class_type]);
        let Some(object) = object else {
            self.table.forget_manifest(class.id);
            return defs.for_each(|def| self.add_member(def, Entity::Unknown));
        };
        let methods = self.method_parts(&object);
        self.check_methods_are_closed(binding, class, &methods);
        let self_methods = methods
            .iter()
            .filter(|it| it.mentions_self)
            .map(|it| it.method.name().clone())
            .collect();
        let manifest = object.named(None).build(&mut self.table);
        let manifest = self.scheme_of(&[&class.parameters[..], &[manifest]].concat());
        let constraints = self.constraints_on(&class.parameters);
        let own = self.table.own_type(class.id);
        own.manifest = Some(manifest);
        own.constraints = constraints;
        own.self_methods = self_methods;
        start_variances(&mut self.table, class.id, &binding.parameters);

        let ClassInstance { object, class } = class.instance;
        let shown = Entity::Value(self.scheme_of(&[object, class]), None);
        self.output.note_def(binding.object_type, &shown);
        binding.class.into_iter().for_each(|def| self.add_member(def, shown.clone()));
        let signature = self.scheme_of(&[object, self.class_function(class).result]);
        self.add_member(binding.class_type, Entity::Value(signature, None));
    }

    /// Takes apart the type of each method of a class's `object`.
    fn method_parts<'r>(&mut self, object: &'r Row) -> Vec<MethodParts<'r>> {
        let is_self = |solver: &Solver, it| {
            Row::of(solver, it).is_some_and(|it| it.name == object.name && it.name.is_some())
        };
        let take_apart = |method: &'r RowMember| {
            let parts = reach::parts_until(&mut self.table, &method.types, is_self);
            let mentions_self = parts.iter().any(|&it| is_self(&self.table, it));
            MethodParts { method, parts, mentions_self }
        };
        object.members.iter().map(take_apart).collect()
    }

    /// Reports a method whose type has a variable that is no parameter of the class.
    fn check_methods_are_closed(
        &mut self,
        binding: &ClassBinding,
        class: &UnfinishedClass,
        methods: &[MethodParts<'_>],
    ) {
        if self.table.has_unknown() || self.may_lack_equations() {
            return;
        }
        let bound: FxHashSet<Term> =
            reach::variables(&mut self.table, &class.parameters).into_iter().collect();
        let is_free = |inferrer: &Self, it: &Term| {
            !bound.contains(it) && inferrer.table.level_of(*it) > inferrer.type_variables.level()
        };
        for MethodParts { method, parts, .. } in methods {
            if parts.iter().any(|it| self.table.is_unsolved(*it) && is_free(self, it)) {
                let own = self.inputs.own_range(method.member.origin);
                let range = own.unwrap_or(self.body.defs[binding.object_type].word.range);
                return self.output.report(
                    range,
                    Requirement::OpenMethod { name: method.name().clone(), ty: method.types[0] },
                );
            }
        }
    }

    fn class_function(&self, mut class: Term) -> ClassFunction {
        let mut parameters = Vec::new();
        while let View::Apply(Head::Arrow(label), &[parameter, result]) = self.table.view(class) {
            parameters.push(Parameter { label: label.clone(), ty: parameter });
            class = result;
        }
        ClassFunction { parameters, result: class }
    }

    /// What a class builds, once it has all its arguments.
    fn contents(&self, class: Term) -> Option<ClassType> {
        ClassType::of(&self.table, self.class_function(class).result)
    }

    /// A fresh instance of the class or class type that a path names.
    fn instance(&mut self, path: &Path) -> ClassInstance {
        let types = match self.resolve(path).entity {
            Entity::Value(scheme, _) => self.table.instantiate_roots(&scheme, &[]).to_vec(),
            Entity::Local(both) => match self.table.view(both) {
                View::Apply(_, types) => types.to_vec(),
                _ => Vec::new(),
            },
            _ => Vec::new(),
        };
        match types[..] {
            [object, class] => ClassInstance { object, class },
            _ => ClassInstance { object: self.table.unknown(), class: self.table.unknown() },
        }
    }

    /// An unfinished class with a `self` of its own, so that its heirs do not share their methods.
    fn with_fresh_self(&mut self, class: Term) -> Term {
        let row = self.contents(class).and_then(|it| Row::of(&self.table, it.self_type));
        let Some(row) = row.filter(|it| self.table.is_unsolved(it.rest)) else { return class };
        let rest = self.table.variable();
        reach::substitute(&mut self.table, class, &[[row.rest, rest]])
    }

    /// `[t] c`, as a class or as a class type.
    pub(crate) fn class_instance(&mut self, path: &Path, written: &[TypeExprId]) -> ClassInstance {
        let mut instance = self.instance(path);
        if self.env.classes().iter().any(|it| it.instance.class == instance.class) {
            instance.class = self.with_fresh_self(instance.class);
        }
        let arguments = self.annotations(written);
        let View::Apply(_, parameters) = self.table.view(instance.object) else { return instance };
        let parameters = parameters.to_vec();
        if parameters.len() != arguments.len() {
            let name = self.body.spell(path).into();
            self.output.report(
                path.range(),
                Problem::TypeArity { name, takes: parameters.len(), given: arguments.len() },
            );
            self.table.make_unknown(parameters, 0);
            return instance;
        }
        for ((&id, argument), parameter) in written.iter().zip(arguments).zip(parameters) {
            self.require(Site::Type(id), argument, Role::Constraint.of(parameter));
        }
        instance
    }

    /// `[t] c` as the type of a class. One of the same `class ... and ...` must come earlier.
    pub(crate) fn named_class_type(&mut self, path: &Path, written: &[TypeExprId]) -> Term {
        let class = self.class_instance(path, written).class;
        if self.table.is_unsolved(class)
            && self.env.classes().iter().any(|it| it.instance.class == class)
        {
            self.output.report(path.range(), Violation::UnfinishedClassType);
            return self.table.unknown();
        }
        self.class_function(class).result
    }

    /// `#c`: the type of any object that has the methods of `c`.
    pub(crate) fn open_class_type(
        &mut self,
        path: &Path,
        arguments: &[TypeExprId],
        range: TextRange,
    ) -> Term {
        let instance = self.class_instance(path, arguments);
        let is_finished = |it: &UnfinishedClass| it.instance.object != instance.object;
        let contents =
            self.contents(instance.class).filter(|_| self.env.classes().iter().all(is_finished));
        let Some((self_type, row)) =
            contents.and_then(|it| Some((it.self_type, Row::of(&self.table, it.self_type)?)))
        else {
            return self.table.unknown();
        };
        let end =
            Row::open(&mut self.table, RowKind::Object, Vec::new()).named(Some(instance.object));
        self.type_variables.add_open_row(range, end.rest);
        let end = end.build(&mut self.table);
        self.table.equate(row.rest, end);
        self_type
    }

    /// `new c`
    pub(crate) fn new_object(
        &mut self,
        expr: ExprId,
        path: &Path,
        expected: Expected,
    ) -> Expansiveness {
        let ClassInstance { object, class } = self.instance(path);
        let ClassFunction { parameters, result } = self.class_function(class);
        let is_unfinished = self.env.classes().iter().any(|it| it.instance.object == object);
        if let Some(contents) = ClassType::of(&self.table, result).filter(|_| !is_unfinished) {
            let members = contents.virtual_members();
            if !members.is_empty() {
                let class = Some(self.body.spell(path).into());
                self.output.report(
                    path.range(),
                    Requirement::Virtual { members, class, is_instantiated: true },
                );
            }
            // A parameter may have the type of `self`.
            self.table.equate(contents.self_type, object);
        }
        let is_function = !parameters.is_empty();
        let found = parameters
            .into_iter()
            .rfold(object, |result, Parameter { label, ty }| self.table.arrow(label, ty, result));
        self.produce(expr, found, expected);
        Expansiveness::expansive_if(!is_function)
    }
}
