//! The derivers whose values follow a type's fields or constructors: `fields`, `variants`, `make`
//! and `create`.

use surmise_syntax::{Kind as _, TextRange};

use super::subject::{Member, Subject};
use crate::hir::lower::sketches::Sketch::{self, Function, Of, Own, Pair, Unknown, Variable};
use crate::hir::lower::sketches::{BOOL, INT, STRING, UNIT};
use crate::hir::lower::{Container, Lowering};
use crate::hir::{
    ConstructorDeclaration, Derived, FieldDeclaration, Label, Payload, Predefined, Rewriter,
    TypeExprId, TypeExprKind,
};
use crate::syntax::Kind;

/// The functions of `Fields` that take a callback for each field: its result, and then their own.
const ITERATORS: [(&str, Sketch, Sketch); 4] = [
    ("iter", UNIT, UNIT),
    ("for_all", BOOL, BOOL),
    ("exists", BOOL, BOOL),
    ("to_list", Variable("'item"), Of(Predefined::List, &Variable("'item"))),
];

/// A parameter of a derived function that has a label.
struct Labelled {
    label: String,
    is_optional: bool,
    ty: TypeExprId,
}

impl Lowering<'_> {
    /// What `fields` declares. Its `options` may select only some of that, as `~getters` does.
    pub(super) fn derive_fields(
        &mut self,
        subject: &Subject<'_>,
        fields: &[FieldDeclaration],
        options: &str,
        container: Container,
    ) -> Vec<Derived> {
        let Subject { own, place, .. } = *subject;
        let is_selected = |names: &[&str]| {
            matches!(options, "" | "~fold_right") || names.iter().any(|it| options.contains(it))
        };
        // In a structure, the descriptors of fields are built from the accessors, and most iterators from those.
        let needs_accessors = container == Container::Structure
            && (options.contains("~fields")
                || options.replace("~iterators:create", "").contains("iterators"));
        let is_public = !subject.declaration.is_private;
        let unknown = self.add_type(TypeExprKind::Unknown, place);
        let mut accessors = Vec::new();
        let mut values = vec![self.member("names", Of(Predefined::List, &STRING), subject)];
        let mut descriptors = Vec::new();
        for field in fields {
            let name = self.body.name_of(field.def).to_string();
            let ty = self.repeated(subject, field.ty);
            if needs_accessors || is_selected(&["~getters", "~local_getters"]) {
                accessors.push(Member { name: name.clone(), ty: self.arrow(own, ty, place) });
            }
            if field.is_mutable && is_public && (needs_accessors || is_selected(&["~setters"])) {
                let store = self.sketched(Function(&[Own, UNIT]), ty, place);
                accessors.push(Member {
                    name: format!("set_{name}"),
                    ty: self.arrow(own, store, place),
                });
            }
            let ty = self.library_type("Fieldslib.Field.t_with_perm", &[unknown, own, ty], place);
            descriptors.push((name.clone(), ty));
            values.push(Member { name, ty });
        }
        let mut derived: Vec<_> =
            accessors.into_iter().map(|it| self.derived_value(subject, it)).collect();
        if !is_selected(&["~names", "~fields", "iterators"]) {
            return derived;
        }
        for (name, step, result) in ITERATORS {
            let [step, result] = [step, result].map(|it| self.sketched(it, own, place));
            let callback = |(label, ty): &(String, TypeExprId)| Labelled {
                label: label.clone(),
                is_optional: false,
                ty: self.arrow(*ty, step, place),
            };
            let callbacks = descriptors.iter().map(callback).collect();
            // With parameters, each callback has an instance of its own.
            let ty = if subject.variables.is_empty() {
                self.labelled_function(callbacks, result, place)
            } else {
                unknown
            };
            values.push(Member { name: name.to_owned(), ty });
        }
        values.extend(["fold", "map_poly"].map(|it| self.member(it, Unknown, subject)));
        values.extend(
            options.contains("fold_right").then(|| self.member("fold_right", Unknown, subject)),
        );
        if is_public {
            let parameters = self.field_parameters(subject, fields);
            values.push(Member {
                name: "create".to_owned(),
                ty: self.labelled_function(parameters, own, place),
            });
            values.extend(["map", "make_creator"].map(|it| self.member(it, Unknown, subject)));
        }
        derived.push(self.derived_module(subject, "Fields", values, &["Direct"]));
        derived
    }

    /// What `variants` declares: three functions for each constructor, and a module.
    pub(super) fn derive_variants(
        &mut self,
        subject: &Subject<'_>,
        constructors: &[ConstructorDeclaration],
    ) -> Vec<Derived> {
        let Subject { own, place, .. } = *subject;
        let unknown = self.add_type(TypeExprKind::Unknown, place);
        let mut functions = Vec::new();
        let mut values = Vec::new();
        for constructor in constructors {
            let mut name = self.body.name_of(constructor.def).to_lowercase();
            name.extend(Kind::keyword(&name).map(|_| '_'));
            let (build, contents) = match &constructor.payload {
                _ if constructor.result.is_some() => (unknown, unknown),
                Payload::Tuple(parts) => {
                    let parts: Vec<_> =
                        parts.iter().map(|&it| self.repeated(subject, it)).collect();
                    let build =
                        parts.iter().rfold(own, |result, &it| self.arrow(it, result, place));
                    let contents = match parts[..] {
                        [] => self.sketched(UNIT, own, place),
                        [only] => only,
                        _ => self.add_type(TypeExprKind::Tuple(parts.into()), place),
                    };
                    (build, contents)
                }
                Payload::Record(fields) => {
                    let parameters = self.field_parameters(subject, fields);
                    (self.labelled_function(parameters, own, place), unknown)
                }
                Payload::Rebound(_) => continue,
            };
            let contents = self.sketched(Of(Predefined::Option, &Own), contents, place);
            functions.push(self.member(&format!("is_{name}"), Function(&[Own, BOOL]), subject));
            functions
                .push(Member { name: format!("{name}_val"), ty: self.arrow(own, contents, place) });
            values.push(Member {
                name: name.clone(),
                ty: self.library_type("Variantslib.Variant.t", &[build], place),
            });
            functions.push(Member { name, ty: build });
        }
        values.extend(
            ["fold", "iter", "map", "make_matcher"].map(|it| self.member(it, Unknown, subject)),
        );
        values.push(self.member("to_rank", Function(&[Own, INT]), subject));
        values.push(self.member("to_name", Function(&[Own, STRING]), subject));
        values.push(self.member(
            "descriptions",
            Of(Predefined::List, &Pair(&STRING, &INT)),
            subject,
        ));
        let mut derived: Vec<_> =
            functions.into_iter().map(|it| self.derived_value(subject, it)).collect();
        derived.push(self.derived_module(subject, "Variants", values, &[]));
        derived
    }

    /// The type of a record's `make` or `create`. A field may be left out if it is an option or a
    /// list, or has a `[@default]`. The `[@main]` field comes last, with no label.
    pub(super) fn maker_type(
        &mut self,
        subject: &Subject<'_>,
        fields: &[FieldDeclaration],
    ) -> TypeExprId {
        let Subject { own, place, .. } = *subject;
        let mut parameters = Vec::new();
        let mut main = None;
        for (index, field) in fields.iter().enumerate() {
            let start = |it: &FieldDeclaration| self.body.defs[it.def].extent.start();
            let end = fields
                .get(index + 1)
                .map_or(self.body.defs[subject.declaration.def].extent.end(), start);
            let extent = TextRange::new(start(field), end.max(start(field)));
            let has =
                |name| subject.marks.names_in(extent).any(|it| it.rsplit('.').next() == Some(name));
            let (is_optional, ty) = match &self.body.types[field.ty].kind {
                _ if has("split") => return self.add_type(TypeExprKind::Unknown, place),
                _ if has("default") || has("main") => (true, field.ty),
                TypeExprKind::Named(path, arguments) => {
                    match (self.body.spell(path).as_str(), &**arguments) {
                        ("option", &[inner]) => (true, inner),
                        (name, _) => (name == "list", field.ty),
                    }
                }
                _ => (false, field.ty),
            };
            let ty = self.repeated(subject, ty);
            if has("main") {
                main = Some(ty);
            } else {
                parameters.push(Labelled {
                    label: self.body.name_of(field.def).to_string(),
                    is_optional,
                    ty,
                });
            }
        }
        let needs_unit =
            subject.by == Rewriter::Create || parameters.iter().any(|it| it.is_optional);
        let last = main.or_else(|| needs_unit.then(|| self.sketched(UNIT, own, place)));
        let result = last.map_or(own, |it| self.arrow(it, own, place));
        self.labelled_function(parameters, result, place)
    }

    fn member(&mut self, name: &str, sketch: Sketch, subject: &Subject<'_>) -> Member {
        Member { name: name.to_owned(), ty: self.sketched(sketch, subject.own, subject.place) }
    }

    fn field_parameters(
        &mut self,
        subject: &Subject<'_>,
        fields: &[FieldDeclaration],
    ) -> Vec<Labelled> {
        let parameter = |field: &FieldDeclaration| Labelled {
            label: self.body.name_of(field.def).to_string(),
            is_optional: false,
            ty: self.repeated(subject, field.ty),
        };
        fields.iter().map(parameter).collect()
    }

    fn labelled_function(
        &mut self,
        parameters: Vec<Labelled>,
        result: TypeExprId,
        place: TextRange,
    ) -> TypeExprId {
        parameters.into_iter().rfold(result, |result, Labelled { label, is_optional, ty }| {
            self.add_type(TypeExprKind::Arrow(Label::new(&label, is_optional), [ty, result]), place)
        })
    }
}
