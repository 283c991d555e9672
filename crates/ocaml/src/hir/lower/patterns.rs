//! Lowering patterns and parameters.

use surmise_base::SymbolKind;
use surmise_syntax::{TextRange, TextSize};

use super::expressions::{label_of, label_pun};
use super::literals::{Sign, character, literal};
use super::{Lowering, after, end_of};
use crate::hir::{
    Component, DefId, Literal, Namespace, Parameter, Path, Pattern, PatternId, PatternKind, Pun,
};
use crate::syntax::{Kind, Node};

impl<'a> Lowering<'a> {
    /// Lowers a pattern, or makes a missing one at the end of `parent`.
    pub(super) fn pattern_or_missing(
        &mut self,
        node: Option<Node<'a>>,
        parent: Node<'a>,
    ) -> PatternId {
        match node {
            Some(node) => self.pattern(node),
            None => self.add_pattern(PatternKind::Missing, end_of(parent)),
        }
    }

    fn pattern(&mut self, node: Node<'a>) -> PatternId {
        let mut children = node.children();
        let mut next = |lowering: &mut Self| lowering.pattern_or_missing(children.next(), node);
        let kind = match node.kind() {
            Kind::Variable => {
                self.variable(node).map_or(PatternKind::Missing, PatternKind::Variable)
            }
            Kind::Wildcard => PatternKind::Wildcard,
            Kind::Literal => {
                let sign = if node.token(Kind::Minus).is_some() { Sign::Minus } else { Sign::Plus };
                let value = node.tokens().last().and_then(|it| literal(it, sign));
                value.map_or(PatternKind::Missing, PatternKind::Literal)
            }
            Kind::CharRange => {
                let mut ends = node
                    .tokens()
                    .filter(|it| it.kind() == Kind::Char)
                    .map(|it| character(it.text()));
                let from = ends.next().unwrap_or(0);
                let to = ends.next().unwrap_or(0);
                PatternKind::Range(from.min(to), from.max(to))
            }
            Kind::Parenthesized if node.children().next().is_none() => {
                PatternKind::Literal(Literal::Unit)
            }
            Kind::Parenthesized => {
                let inner = next(self);
                return self.annotated_pattern(inner, node);
            }
            Kind::Construct => match node
                .child(Kind::Construct)
                .filter(|_| node.tokens().next().is_none())
            {
                Some(head) => {
                    let argument = self.constructor_argument(node);
                    PatternKind::Construct(self.path(head, Namespace::Constructor), Some(argument))
                }
                None => PatternKind::Construct(self.path(node, Namespace::Constructor), None),
            },
            Kind::Infix => match node.token(Kind::Cons) {
                Some(cons) => PatternKind::Cons(
                    self.word(Namespace::Constructor, cons),
                    [next(self), next(self)],
                ),
                None => PatternKind::Missing,
            },
            Kind::List => PatternKind::List(self.list_word(node), self.patterns(node)),
            Kind::Array => PatternKind::Array(self.patterns(node)),
            Kind::Tuple => self.tuple_pattern(node),
            Kind::Alternatives => PatternKind::Alternatives(self.patterns(node)),
            Kind::Record => PatternKind::Record(
                node.children_of(Kind::RecordField).map(|it| self.field_pattern(it)).collect(),
            ),
            Kind::Alias => {
                let inner = next(self);
                match node.children().nth(1).and_then(|it| self.variable(it)) {
                    Some(def) => PatternKind::Alias(inner, def),
                    None => return inner,
                }
            }
            Kind::LocalOpen => PatternKind::Opened(self.opened_path(node), next(self)),
            Kind::LazyValue => PatternKind::Lazy(next(self)),
            Kind::ExceptionPattern => PatternKind::Exception(next(self)),
            Kind::EffectPattern => PatternKind::Effect([next(self), next(self)]),
            Kind::Tagged => match self.tagged(node) {
                Some((tag, argument)) => {
                    PatternKind::Tagged(tag, argument.map(|it| self.pattern(it)))
                }
                None => PatternKind::Missing,
            },
            Kind::TagsPattern => PatternKind::Tags(self.path(node, Namespace::Type)),
            Kind::Pack => {
                let def = node
                    .token(Kind::Capitalized)
                    .map(|_| self.module_name(node, Namespace::Module));
                let module = self.add_pattern(PatternKind::Module(def), node.range());
                return self.annotated_pattern(module, node);
            }
            Kind::Unsupported => {
                self.note_extension(node);
                PatternKind::Unsupported(self.patterns(node))
            }
            _ => PatternKind::Missing,
        };
        self.add_pattern(kind, node.range())
    }

    fn tuple_pattern(&mut self, node: Node<'a>) -> PatternKind {
        let is_open = node.token(Kind::DotDot).is_some();
        if !is_open && node.child(Kind::Parameter).is_none() {
            return PatternKind::Tuple(self.patterns(node));
        }
        let component =
            |part: Node<'a>| match label_of(part).filter(|_| part.kind() == Kind::Parameter) {
                Some(label) => {
                    let in_sigil = TextRange::at(
                        part.range().start() + TextSize::of('~'),
                        TextSize::of(&*label.name),
                    );
                    let punned = part.child(Kind::Variable).filter(|_| label_pun(part).is_some());
                    Component {
                        label: Some(label.name.clone()),
                        range: punned.map_or(in_sigil, Node::range),
                        pattern: self.labelled_pattern(part),
                    }
                }
                None => Component { label: None, range: part.range(), pattern: self.pattern(part) },
            };
        PatternKind::LabelledTuple { components: node.children().map(component).collect(), is_open }
    }

    /// The pattern of a parameter or a component that has a label.
    fn labelled_pattern(&mut self, node: Node<'a>) -> PatternId {
        let pattern = self.pattern_or_missing(node.children().next(), node);
        if let Some(def) = self.body.variable(pattern) {
            self.body.defs[def].pun = label_pun(node);
        }
        self.annotated_pattern(pattern, node)
    }

    /// The pattern after a constructor, with any `(type a)` before it.
    fn constructor_argument(&mut self, node: Node<'a>) -> PatternId {
        let Some(names) = node.child(Kind::AbstractParameter) else {
            return self.pattern_or_missing(node.children().nth(1), node);
        };
        let existentials = self.abstract_types(names).into();
        let inner = self.pattern_or_missing(node.children().nth(2), node);
        self.add_pattern(
            PatternKind::Existentials(existentials, inner),
            names.range().cover(end_of(node)),
        )
    }

    /// The names in `(type a b)`.
    fn abstract_types(&mut self, node: Node<'a>) -> Vec<DefId> {
        let declare = |name| {
            let word = self.word(Namespace::Type, name);
            self.declare(word, SymbolKind::Type, node.range())
        };
        node.tokens().filter(|it| it.kind() == Kind::Ident).map(declare).collect()
    }

    pub(super) fn add_pattern(&mut self, kind: PatternKind, range: TextRange) -> PatternId {
        if let PatternKind::Literal(literal) = &kind {
            self.note_constant(literal);
        }
        self.body.patterns.alloc(Pattern { kind, range })
    }

    fn patterns(&mut self, node: Node<'a>) -> Box<[PatternId]> {
        node.children().map(|it| self.pattern(it)).collect()
    }

    /// Declares the variable that a node's name binds.
    pub(super) fn variable(&mut self, node: Node<'a>) -> Option<DefId> {
        let word = self.value_word(node, node.token(Kind::Ident)?);
        Some(self.declare(word, SymbolKind::Variable, word.range))
    }

    /// Wraps the pattern in the annotation among the children of `owner`, if there is one.
    pub(super) fn annotated_pattern(&mut self, pattern: PatternId, owner: Node<'a>) -> PatternId {
        let Some(annotation) = owner.child(Kind::Annotation) else { return pattern };
        let ty = self.type_or_unknown(annotation.children().next(), annotation);
        self.add_pattern(PatternKind::Annotated(pattern, ty), owner.range())
    }

    /// The name and the pattern of a record's field.
    fn field_pattern(&mut self, field: Node<'a>) -> (Path, PatternId) {
        let path = self.path(field, Namespace::Field);
        let pattern = match after(field, Kind::Equals) {
            Some(value) => self.pattern(value),
            None => {
                let def = self.variable(field);
                def.iter().for_each(|&def| self.body.defs[def].pun = Some(Pun::Field));
                self.add_pattern(
                    def.map_or(PatternKind::Missing, PatternKind::Variable),
                    path.last.range,
                )
            }
        };
        (path, self.annotated_pattern(pattern, field))
    }

    /// Adds the parameters that a node stands for. `(type a b)` is several.
    pub(super) fn parameter(&mut self, node: Node<'a>, parameters: &mut Vec<Parameter>) {
        let range = node.range();
        match node.kind() {
            Kind::Annotation => {}
            Kind::AbstractParameter => {
                parameters.extend(self.abstract_types(node).into_iter().map(Parameter::Type))
            }
            Kind::Parameter => {
                let label = label_of(node);
                let pattern = self.labelled_pattern(node);
                let default = after(node, Kind::Equals).map(|it| self.expr(it));
                parameters.push(Parameter::Value { label, pattern, default, range });
            }
            _ => {
                let pattern = self.pattern(node);
                parameters.push(Parameter::Value { label: None, pattern, default: None, range });
            }
        }
    }
}
