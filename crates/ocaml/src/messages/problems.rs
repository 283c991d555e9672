//! The words for each [`Problem`], which is any error of inference other than a failed equation.

use rustc_hash::FxHashSet;
use surmise_base::words::{code, count, list};
use surmise_base::{Db, Diagnostic, Item, Name, Span, codes};
use surmise_syntax::TextRange;

use super::signatures::{Contract, place_in_structure, word_shortfall};
use super::{preprocessors, requirements, violations};
use crate::hir::{Body, IntKind, Namespace};
use crate::infer::{Inference, Problem, Reported};
use crate::own_codes;
use crate::syntax::Kind;
use crate::types::{Origin, TypeId};

/// Each of the item's problems that is worth reporting, with its diagnostic.
pub(crate) fn word_all<'i>(
    db: &dyn Db,
    item: Item,
    body: &Body,
    inference: &'i Inference,
) -> Vec<(&'i Reported, Diagnostic)> {
    let wording = Wording { db, item, body, inference };
    // Once the budget is spent every type is unknown, so nothing else can be trusted.
    let too_large =
        inference.problems.iter().position(|it| matches!(it.problem, Problem::TooLarge));
    let problems = &inference.problems[..too_large.map_or(inference.problems.len(), |it| it + 1)];
    // A missing name is one mistake, however often it is used. A misspelt one is reported at each
    // use, since each has its own fix.
    let mut missing = FxHashSet::default();
    let is_new = |it: &&Reported| match &it.problem {
        Problem::Unknown { name, module: None, suggestion: None, .. }
        | Problem::UndeclaredModule(name)
        | Problem::MissingRec { name, .. }
        | Problem::DefinedLater { name, .. } => missing.insert(name.clone()),
        _ => true,
    };
    problems
        .iter()
        .filter(is_new)
        .filter_map(|it| Some((it, wording.word(item.span(it.range), &it.problem)?)))
        .collect()
}

struct Wording<'a> {
    db: &'a dyn Db,
    item: Item,
    body: &'a Body,
    inference: &'a Inference,
}

fn suggesting(diagnostic: Diagnostic, name: &str, suggestion: &Option<Name>) -> Diagnostic {
    diagnostic.suggesting(name, suggestion.as_deref())
}

impl Wording<'_> {
    /// A type's name in backticks, qualified as the item's file would write it.
    fn type_name(&self, id: TypeId) -> String {
        let catalog = self.inference.catalog(self.db);
        let declaration = catalog.get(id);
        let module = declaration.module.seen_from_file(self.db, Some(self.item.file(self.db)));
        code(module.as_ref().unwrap_or(&declaration.module).qualify(&declaration.name))
    }

    /// Adds a related place at a declaration, if that is in the project.
    fn with_origin(
        &self,
        diagnostic: Diagnostic,
        origin: Option<Origin>,
        message: impl Into<String>,
    ) -> Diagnostic {
        match origin.and_then(|it| it.span(self.db)) {
            Some(span) => diagnostic.with_related(span, message),
            None => diagnostic,
        }
    }

    /// Adds a related place at the declaration of a type.
    fn with_type(&self, diagnostic: Diagnostic, id: TypeId) -> Diagnostic {
        let origin = self.inference.catalog(self.db).get(id).origin;
        self.with_origin(diagnostic, origin, format!("{} is declared here", self.type_name(id)))
    }

    /// The diagnostic for a problem, or `None` if the whole file reports it.
    fn word(&self, place: Span, problem: &Problem) -> Option<Diagnostic> {
        let error = |code, message: String| Diagnostic::error(code, place, message);
        let unchecked = |cause: String| {
            let message = format!("{cause}, so code that uses it is not checked");
            Diagnostic::note(codes::UNSUPPORTED, place, message)
        };
        let source = |range| self.item.excerpt(self.db, range);
        Some(match problem {
            Problem::Cyclic(_) => return None,
            Problem::Preprocessor(fault) => preprocessors::word(fault, place, &source(place.range)),
            Problem::Unsupported(feature) => Diagnostic::note(
                codes::UNSUPPORTED,
                place,
                format!("{feature} are not supported, so code that uses them is not checked"),
            ),
            Problem::ForeignModule(name) => {
                let places = match self.item.file(self.db).path(self.db) {
                    Some(_) => "this file, its folder or any library that was found",
                    None => "this file or the standard library",
                };
                unchecked(format!("{} is not in {places}", code(name)))
            }
            Problem::ForeignScript(path) => unchecked(format!("{} is another file", code(path))),
            Problem::Unreadable(message) => unchecked(message.clone()),
            Problem::UndeclaredModule(name) => error(
                codes::UNKNOWN_NAME,
                format!(
                    "there is no module named {}",
                    code(name)
                ),
            ).with_rule("a library can be used only if `libraries` in the `dune` file lists it"),
            Problem::OwnModule(name) => error(
                codes::UNKNOWN_NAME,
                format!(
                    "{} is this file",
                    code(name)
                ),
            ).with_rule("a file uses its own definitions without its name"),
            Problem::OtherVersion { name, availability, version } => {
                let change = match (availability.since, availability.before) {
                    (Some(since), _) if *version < since => format!("was added in OCaml {since}"),
                    (_, before) => format!("was removed in OCaml {}", before.unwrap_or(*version)),
                };
                let message = format!("{} {change}, and `ocaml.version` is {version}", code(name));
                error(codes::UNKNOWN_NAME, message)
            }
            Problem::TooLarge => {
                let first = self
                    .item
                    .syntax::<Kind>(self.db)
                    .all_tokens()
                    .find(|it| it.range().start() >= place.range.start());
                let place = self.item.span(first.map_or(place.range, |it| it.range()));
                let message = "the types in this definition grow past the limit on the solver's work, which is 100,000 parts for one type";
                Diagnostic::error(codes::LIMIT_EXCEEDED, place, message)
            }
            Problem::Unknown { namespace: Namespace::TypeVariable, name, .. } => error(
                codes::UNKNOWN_NAME,
                format!(
                    "{} is not a parameter of this declaration",
                    code(name)
                ),
            ).with_rule("a type lists its parameters before its name"),
            Problem::Unknown { namespace, name, module: Some(module), suggestion } => {
                let module =
                    if module.is_empty() { "this signature".to_owned() } else { code(module) };
                suggesting(
                    error(
                        codes::UNKNOWN_MEMBER,
                        format!("{module} has no {} {}", namespace.noun(), code(name)),
                    ),
                    name,
                    suggestion,
                )
            }
            Problem::Unknown { namespace, name, suggestion, .. } => suggesting(
                error(
                    codes::UNKNOWN_NAME,
                    format!("there is no {} named {}", namespace.noun(), code(name)),
                ),
                name,
                suggestion,
            ),
            Problem::MissingRec { name, keyword } => error(
                codes::UNKNOWN_NAME,
                format!("{} is not defined yet inside its own definition", code(name)),
            ).with_rule("a function can only call itself if it is defined with `let rec`")
            .with_related(self.item.span(*keyword), "this `let` has no `rec`")
            .with_fix(
                "Add `rec`",
                [(self.item.span(TextRange::empty(keyword.end())), " rec".to_owned())],
            ),
            Problem::DefinedLater { name, declaration, .. } => error(
                codes::UNKNOWN_NAME,
                format!(
                    "{} is used before its definition",
                    code(name)
                ),
            ).with_rule("a definition sees only those above it, and those that `and` joins to it")
            .with_related(*declaration, format!("{} is defined here", code(name))),
            Problem::NotAssignable => {
                let message = "this cannot be changed with `<-`";
                error(codes::INVALID_ASSIGNMENT, message.into()).with_rule("`<-` changes a mutable field or an array's element, and `:=` changes a `ref`")
            }
            Problem::NotAMember { namespace, name, owner, suggestion } => {
                let message = format!(
                    "the type {} has no {} {}",
                    self.type_name(*owner),
                    namespace.noun(),
                    code(name)
                );
                self.with_type(
                    suggesting(error(codes::UNKNOWN_MEMBER, message), name, suggestion),
                    *owner,
                )
            }
            Problem::Duplicate { namespace, name, first } => {
                let diagnostic = match namespace {
                    Namespace::Value => error(codes::DUPLICATE_NAME, format!("{} is bound twice here", code(name)))
                        .with_rule("a pattern cannot compare two of its parts, but a `when` after it can"),
                    _ => error(codes::DUPLICATE_NAME, format!("there is already a {} named {}", namespace.noun(), code(name))),
                };
                first
                    .iter()
                    .fold(diagnostic, |it, &first| it.with_related(first, "the first is here"))
            }
            Problem::RepeatedField(name) => {
                error(codes::DUPLICATE_NAME, format!("the field {} is given twice", code(name)))
            }
            Problem::MissingFields(names) => {
                let fields = if names.len() == 1 { "field" } else { "fields" };
                error(
                    own_codes::MISSING_FIELD,
                    format!(
                        "this record lacks the {fields} {}",
                        list(names.iter().map(code), "and")
                    ),
                ).with_rule("a record is built with a value for every field")
            }
            Problem::ImmutableField { name, origin } => {
                let diagnostic = error(
                    codes::INVALID_ASSIGNMENT,
                    format!("the field {} is not `mutable`", code(name)),
                ).with_rule("`<-` changes only a field that is declared `mutable`");
                let diagnostic = self.with_origin(diagnostic, *origin, "it is declared here");
                let start = origin
                    .and_then(|it| it.span(self.db))
                    .map(|it| Span { range: TextRange::empty(it.range.start()), ..it });
                start.into_iter().fold(diagnostic, |it, start| {
                    it.with_fix("Make the field mutable", [(start, "mutable ".to_owned())])
                })
            }
            Problem::Private(id) => {
                let message = format!("{} is private", self.type_name(*id));
                self.with_type(error(own_codes::PRIVATE_TYPE, message).with_rule("only its own module can make or change the values of a private type"), *id)
            }
            Problem::ConstructorArity { name, origin, takes, given, is_curried } => {
                let rule = match takes {
                    0 => "a constructor that is declared without `of` holds nothing".to_owned(),
                    1 => "a constructor is no function, so it is always written with its one argument".to_owned(),
                    _ => format!("a constructor's arguments go in one tuple, as in `{name} (a, b)`"),
                };
                let message = match is_curried {
                    true if takes == given => {
                        format!("the constructor {} is given its arguments one by one", code(name))
                    }
                    _ => format!(
                        "the constructor {} takes {}, but is given {given}",
                        code(name),
                        count(*takes, "argument")
                    ),
                };
                self.with_origin(
                    error(codes::WRONG_ARITY, message).with_rule(rule),
                    *origin,
                    format!("{} is declared here", code(name)),
                )
            }
            Problem::TypeArity { name, takes, given } => {
                let example = match takes {
                    0 | 1 => "`int list`",
                    _ => "`(int, string) result`",
                };
                error(
                    codes::WRONG_ARITY,
                    format!(
                        "the type {} takes {}, but is given {given}",
                        code(name),
                        count(*takes, "argument")
                    ),
                ).with_rule(format!("a type's arguments stand before its name, as in {example}"))
            }
            Problem::UnevenAlternatives(name) => error(
                own_codes::INVALID_PATTERN,
                format!("{} must be bound on every side of the `|`", code(name)),
            ),
            Problem::MisplacedException => error(
                own_codes::INVALID_PATTERN,
                "`exception` can only start an arm of a `match`".into(),
            ),
            Problem::OnlyExceptionArms => error(
                own_codes::INVALID_PATTERN,
                "this `match` has no arm for a value".into(),
            ).with_rule("only a `try` can have no arms but those for exceptions"),
            Problem::IntegerRange(kind) => {
                let ty = match kind {
                    IntKind::Plain => "int",
                    IntKind::Int32 => "int32",
                    IntKind::Int64 => "int64",
                    IntKind::Native => "nativeint",
                };
                error(codes::INVALID_LITERAL, format!("this number does not fit in `{ty}`"))
            }
            Problem::Format(fault) => error(codes::INVALID_LITERAL, fault.clone()).with_rule("in a format, `%` starts a conversion, and `%%` is a percent sign"),
            Problem::UnknownLabel { callee, label, known, suggestion } => {
                let rule = match list(known.iter().map(|it| code(it.to_string())), "and") {
                    _ if known.is_empty() => "a label must be that of a parameter, and is given once".to_owned(),
                    labels => format!("a label must be that of a parameter, and it has {labels}"),
                };
                let callee = source(self.body.exprs[*callee].range);
                let given = code(label.to_string());
                let message = format!("{callee} has no parameter left for {given}");
                suggesting(error(own_codes::WRONG_LABEL, message).with_rule(rule), &label.name, suggestion)
            }
            Problem::MissingLabels { callee, labels } => {
                let callee = source(self.body.exprs[*callee].range);
                let labels = list(labels.iter().map(|it| code(it.to_string())), "or");
                error(
                    own_codes::WRONG_LABEL,
                    format!("this argument needs a label, since {callee} has only {labels} left"),
                )
            }
            Problem::LabelOrder { callee } => error(
                own_codes::WRONG_LABEL,
                format!(
                    "{} was called with its labels in another order",
                    source(self.body.exprs[*callee].range)
                ),
            ).with_rule("a function whose type is not annotated must always be given its labels in one order"),
            Problem::ExternalValue => error(
                codes::TYPE_MISMATCH,
                "an `external` must be a function, so this type needs a `->`".into(),
            ),
            Problem::RecursivePattern => error(
                own_codes::INVALID_RECURSION,
                "`let rec` can only define a name, not a pattern".into(),
            ),
            Problem::RecursiveValue(name) => error(
                own_codes::INVALID_RECURSION,
                format!(
                    "{} is needed here before it has a value",
                    code(name)
                ),
            ).with_rule("in a `let rec`, only a function can be computed from itself"),
            Problem::CyclicAbbreviation(name) => error(
                codes::INFINITE_TYPE,
                format!(
                    "{} abbreviates a type that contains itself",
                    code(name)
                ),
            ).with_rule("a recursive type needs a constructor or a field"),
            Problem::MisplacedWildcard => {
                error(codes::UNKNOWN_NAME, "a declaration cannot leave a type open with `_`".into())
            }
            Problem::NotExtensible(id) => self.with_type(
                error(
                    codes::TYPE_MISMATCH,
                    format!(
                        "{} cannot be extended, since it is not declared as `..`",
                        self.type_name(*id)
                    ),
                ),
                *id,
            ),
            Problem::DifferentRepresentation(name) => error(
                codes::TYPE_MISMATCH,
                format!(
                    "{} must repeat the constructors or fields of the type that it equals",
                    code(name)
                ),
            ),
            Problem::NotAFunctor => error(
                own_codes::SIGNATURE_MISMATCH,
                format!("{} is not a functor, so it takes no argument", source(place.range)),
            ),
            Problem::NotAStructure => error(
                own_codes::SIGNATURE_MISMATCH,
                format!(
                    "{} is a functor, which has no members until it is applied to a module",
                    source(place.range)
                ),
            ),
            Problem::Unmet(requirement) => {
                requirements::word(self.db, self.item, self.inference, place, requirement)
            }
            Problem::Violates(violation) => {
                violations::word(self.db, self.item, self.inference, place, violation)
            }
            Problem::Signature(shortfall) => {
                let place = place_in_structure(self.db, self.item, shortfall).unwrap_or(place);
                word_shortfall(self.db, self.inference, place, shortfall, Contract::Signature)
            }
        })
    }
}
