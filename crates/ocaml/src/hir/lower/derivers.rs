//! What `[@@deriving]` declares and calls, for the derivers that we know.

mod accessors;
mod calls;
mod subject;
mod table;

use surmise_syntax::{TextRange, TextSize};

pub(super) use self::calls::{Host, Ingredient};
use self::subject::{Member, Subject};
pub(super) use self::table::derivers_named;
use self::table::{Condition, Deriver, Value};
use super::attributes::Marks;
use super::{Container, Lowering};
use crate::hir::{
    ConstructorDeclaration, DefId, Derivation, FieldDeclaration, Payload, Representation, Rewrite,
    Rewriter, TypeDeclaration, TypeExpr, TypeExprId, TypeExprKind,
};
use crate::syntax::{Kind, Node, Token};

/// Derived types nest once for each field, constructor's argument or parameter. Past so many, a
/// deriver counts as unknown.
const MAX_PARTS: usize = 250;

/// One deriver as an attribute names it.
struct Request<'a> {
    name: &'a str,
    /// Where the name is.
    range: TextRange,
    options: &'a str,
}

impl Request<'_> {
    /// Whether it declares more than we can tell.
    fn is_unknown(&self) -> bool {
        let adds_values = ["exn", "meta", "local", "stackify", "unboxed"]
            .iter()
            .any(|it| self.options.contains(it));
        adds_values || derivers_named(self.name).next().is_none()
    }
}

/// The derivers that an attribute names.
fn requests(attribute: Token<'_>) -> Vec<Request<'_>> {
    let text = attribute.text();
    let Some((_, list)) =
        text.split_once("deriving").filter(|_| attribute.kind() == Kind::Deriving)
    else {
        return Vec::new();
    };
    let mut offset = text.len() - list.len();
    let mut depth = 0_usize;
    let is_separator = |character: char| {
        depth += usize::from("([{".contains(character));
        depth = depth.saturating_sub(usize::from(")]}".contains(character)));
        character == ',' && depth == 0
    };
    let entries = list.strip_suffix(']').unwrap_or(list).split(is_separator);
    let request = entries.map(|entry| {
        let words = entry.trim_start();
        let start =
            attribute.range().start() + TextSize::of(&text[..offset + entry.len() - words.len()]);
        offset += entry.len() + 1;
        let is_in_name = |c: char| c.is_ascii_alphanumeric() || c == '_';
        let (name, options) = words.split_at(words.find(|c| !is_in_name(c)).unwrap_or(words.len()));
        Request { name, range: TextRange::at(start, TextSize::of(name)), options: options.trim() }
    });
    request.collect()
}

/// Whether the token is an attribute on a type that declares more than we can tell.
pub(super) fn is_unknown(attribute: Token<'_>) -> bool {
    requests(attribute).iter().any(Request::is_unknown)
}

/// Whether the token is an attribute that may declare names, on something other than a type. An
/// exception's `sexp` only registers a printer.
pub(super) fn may_declare(attribute: Token<'_>) -> bool {
    requests(attribute).iter().any(|it| !it.name.starts_with("sexp"))
}

/// The written types that a declaration's values are made of.
fn parts_of(declaration: &TypeDeclaration) -> Vec<Part> {
    let of_fields = |fields: &[FieldDeclaration]| fields.iter().map(|it| it.ty).collect::<Vec<_>>();
    match &declaration.representation {
        Representation::Record(fields) => fields
            .iter()
            .map(|it| Part { def: it.def, types: vec![it.ty], is_generalized: false })
            .collect(),
        Representation::Variant(constructors) => {
            let part = |it: &ConstructorDeclaration| {
                let types = match &it.payload {
                    Payload::Tuple(types) => types.to_vec(),
                    Payload::Record(fields) => of_fields(fields),
                    Payload::Rebound(_) => Vec::new(),
                };
                Part { def: it.def, types, is_generalized: it.result.is_some() }
            };
            constructors.iter().map(part).collect()
        }
        Representation::Abstract => {
            vec![Part {
                def: declaration.def,
                types: declaration.manifest.into_iter().collect(),
                is_generalized: false,
            }]
        }
        Representation::Extensible | Representation::External(_) => Vec::new(),
    }
}

/// A field, a constructor, or the whole of an abbreviation.
struct Part {
    def: DefId,
    types: Vec<TypeExprId>,
    is_generalized: bool,
}

impl<'a> Lowering<'a> {
    /// What the attributes of a `type` item add. One on any of the types that `and` joins applies to
    /// them all.
    pub(super) fn derived(
        &mut self,
        node: Node<'a>,
        declarations: &[TypeDeclaration],
        is_recursive: bool,
        container: Container,
    ) -> Box<Derivation> {
        let mut derivation = Box::<Derivation>::default();
        let mut requests: Vec<_> = node.tokens().flat_map(requests).collect();
        if requests.is_empty() {
            return derivation;
        }
        let mut seen = rustc_hash::FxHashSet::default();
        requests.retain(|it| seen.insert(it.name));
        derivation.namesakes.extend(declarations.iter().map(|it| it.def));
        let is_wide = |it: &TypeDeclaration| {
            let is_record = matches!(it.representation, Representation::Record(_));
            let parts = parts_of(it);
            it.parameters.len() > MAX_PARTS
                || is_record && parts.len() > MAX_PARTS
                || parts.iter().any(|it| it.types.len() > MAX_PARTS)
        };
        if declarations.len() > MAX_PARTS || declarations.iter().any(is_wide) {
            derivation.is_partial = true;
            return derivation;
        }
        let marks = Marks::of(node);
        let ingredients = match container {
            Container::Structure => self.ingredients(declarations, &marks, node.range().end()),
            Container::Signature => Vec::new(),
        };
        for request in &requests {
            let by = derivers_named(request.name).last().map(|it| it.by);
            // `{ optional = true }` allows the preprocessor to be missing.
            if by.is_some() && !request.options.contains("optional") {
                self.body.rewrites.push(Rewrite { range: request.range, by, is_deriver: true });
            }
            if matches!(
                by,
                None | Some(
                    Rewriter::Fields | Rewriter::Variants | Rewriter::Make | Rewriter::Create
                )
            ) {
                derivation
                    .namesakes
                    .extend(declarations.iter().flat_map(parts_of).map(|it| it.def));
            }
            for deriver in derivers_named(request.name) {
                let place = TextRange::empty(request.range.end());
                for declaration in declarations {
                    let (own, variables) = self.applied_to_variables(declaration, "", place);
                    let name = self.body.name_of(declaration.def).to_string();
                    let subject = Subject {
                        declaration,
                        name,
                        own,
                        variables,
                        by: deriver.by,
                        marks: &marks,
                        is_recursive,
                        place,
                    };
                    self.derive(deriver, request, &subject, container, &mut derivation);
                }
                let host = Host::Declarations(if is_recursive { declarations } else { &[] });
                // An option such as `~basetype` may replace the calls.
                let is_usual = deriver.by.is_plugin() || request.options.is_empty();
                for &Ingredient { ty, is_plain } in &ingredients {
                    self.add_calls(
                        deriver,
                        Ingredient { ty, is_plain: is_plain && is_usual },
                        host,
                        &mut derivation.calls,
                    );
                }
            }
        }
        derivation
    }

    /// The types in the declarations, which end at `end`. An attribute belongs to the part before it.
    fn ingredients(
        &self,
        declarations: &[TypeDeclaration],
        marks: &Marks<'_>,
        end: TextSize,
    ) -> Vec<Ingredient> {
        let parts: Vec<_> = declarations.iter().flat_map(parts_of).collect();
        let start = |part: &Part| self.body.defs[part.def].extent.start();
        let mut ingredients = Vec::new();
        for (index, part) in parts.iter().enumerate() {
            let extent = TextRange::new(
                start(part),
                parts.get(index + 1).map_or(end, start).max(start(part)),
            );
            let is_plain = !part.is_generalized && marks.names_in(extent).next().is_none();
            ingredients.extend(part.types.iter().map(|&ty| Ingredient { ty, is_plain }));
        }
        ingredients
    }

    /// Adds what one deriver declares for one type.
    fn derive(
        &mut self,
        deriver: &Deriver,
        request: &Request<'_>,
        subject: &Subject<'_>,
        container: Container,
        derivation: &mut Derivation,
    ) {
        let declaration = subject.declaration;
        match (deriver.by, &declaration.representation) {
            (Rewriter::Fields, Representation::Record(fields)) => {
                derivation.members.extend(self.derive_fields(
                    subject,
                    fields,
                    request.options,
                    container,
                ));
            }
            (Rewriter::Variants, Representation::Variant(constructors))
                if !declaration.is_private =>
            {
                derivation.members.extend(self.derive_variants(subject, constructors));
            }
            (Rewriter::Variants, _) => derivation.is_partial = true,
            (
                Rewriter::Make | Rewriter::Create | Rewriter::Fields,
                Representation::Abstract | Representation::Variant(_),
            ) => {
                derivation.is_partial |= deriver.by != Rewriter::Fields;
                return;
            }
            _ => {}
        }
        for value in deriver.values {
            let manifest = declaration.manifest.map(|it| &self.body.types[it].kind);
            let applies = match value.condition {
                Condition::Any => true,
                Condition::WithoutParameters => subject.variables.is_empty(),
                // In a structure, another name for such a type will do.
                Condition::PolymorphicVariant => match container {
                    Container::Structure => manifest.is_some(),
                    Container::Signature => matches!(manifest, Some(TypeExprKind::Row(_))),
                },
            };
            if applies {
                let member = Member {
                    name: value.name_for(&subject.name),
                    ty: self.type_of(value, subject),
                };
                derivation.members.push(self.derived_value(subject, member));
            }
        }
    }

    fn may_be_contravariant(&self, declaration: &TypeDeclaration) -> bool {
        let extent = self.body.defs[declaration.def].extent;
        let is_own_arrow = |it: &TypeExpr| {
            matches!(it.kind, TypeExprKind::Arrow(..)) && extent.contains_range(it.range)
        };
        !declaration.parameters.is_empty()
            && (declaration.parameters.iter().any(|it| it.is_contravariant)
                || self.body.types.values().any(is_own_arrow))
    }

    /// The whole type of a derived value, with what it takes for the type's parameters.
    fn type_of(&mut self, value: &Value, subject: &Subject<'_>) -> TypeExprId {
        let Subject { declaration, own, place, .. } = *subject;
        let (result, parameters): (_, Vec<_>) = match (subject.by, &declaration.representation) {
            (Rewriter::Make | Rewriter::Create, Representation::Record(fields)) => {
                return self.maker_type(subject, fields);
            }
            // A parameter on the left of an arrow takes an observer for a generator, and so on.
            (Rewriter::Quickcheck, _) if self.may_be_contravariant(declaration) => {
                return self.add_type(TypeExprKind::Unknown, place);
            }
            (Rewriter::Map, _) => {
                let (image, images) = self.applied_to_variables(declaration, "2", place);
                let pairs = subject.variables.iter().zip(images);
                (
                    self.arrow(own, image, place),
                    pairs.map(|(&from, to)| self.arrow(from, to, place)).collect(),
                )
            }
            _ => {
                let result = self.sketched(value.ty, own, place);
                (
                    result,
                    subject
                        .variables
                        .iter()
                        .map(|&it| self.sketched(value.for_parameters, it, place))
                        .collect(),
                )
            }
        };
        // `ppx_deriving` takes nothing for a `_`.
        let pairs = parameters.into_iter().zip(&declaration.parameters);
        let taken = pairs.filter(|(_, it)| it.word.is_some() || !subject.by.is_plugin());
        taken.rfold(result, |result, (parameter, _)| self.arrow(parameter, result, place))
    }
}
