//! From a line's tree to its arenas.

use la_arena::{Arena, IdxRange, RawIdx};
use rustc_hash::FxHashMap;
use surmise_base::words::{code, excerpt};
use surmise_base::{Db, Diagnostic, Item, Name, codes};
use surmise_syntax::TextRange;

use super::{
    Capture, CaptureId, Condition, ConditionKind, Expr, ExprId, ExprKind, Line, Operation, Role,
};
use crate::colonies::{self, BUILT_IN, MACROS};
use crate::operators::{self, Form, Operator};
use crate::syntax::{Kind, Node, Token, joined};
use crate::types::Type;

const MULTIPLE_CAPTURES: &str = "multiple-captures";

pub(crate) fn lower(db: &dyn Db, item: Item) -> Line {
    let node: Node<'_> = item.syntax(db);
    let role = match (node.kind(), node.tokens().next().map(Token::kind)) {
        (Kind::Colony, Some(Kind::Percent)) => Role::BuiltInColony,
        (Kind::Colony, _) => Role::Colony,
        (Kind::Resource, _) => Role::Resource,
        (Kind::Macro, _) => Role::Macro,
        (Kind::Rule, Some(Kind::Pipe)) => Role::ParallelRule,
        (Kind::Rule, _) => Role::Rule,
        _ => Role::Unparsed,
    };
    let mut lowering = Lowering::new(item, role);
    match role {
        Role::Rule | Role::ParallelRule => lowering.rule(node),
        Role::Unparsed => {}
        _ => {
            lowering.name(node);
            lowering.outputs(node);
        }
    }
    match role {
        Role::BuiltInColony => lowering.require_known("built-in colony", &BUILT_IN),
        Role::Macro => lowering.require_known("macro", &MACROS),
        _ => {}
    }
    lowering.line
}

struct Lowering {
    item: Item,
    line: Line,
    captures: FxHashMap<Name, CaptureId>,
    /// Only a condition declares captures.
    in_condition: bool,
}

impl Lowering {
    fn new(item: Item, role: Role) -> Lowering {
        let zero = ExprId::from_raw(RawIdx::from_u32(0));
        let line = Line {
            role,
            name: None,
            hash: None,
            exprs: Arena::new(),
            captures: Arena::new(),
            conditions: Vec::new(),
            outputs: IdxRange::new(zero..zero),
            diagnostics: Vec::new(),
        };
        Lowering { item, line, captures: FxHashMap::default(), in_condition: false }
    }

    fn error(&self, code: &'static str, range: TextRange, message: String) -> Diagnostic {
        Diagnostic::error(code, self.item.span(range), message)
    }

    fn next_expr(&self) -> ExprId {
        ExprId::from_raw(RawIdx::from_u32(self.line.exprs.len() as u32))
    }

    fn name(&mut self, node: Node<'_>) {
        self.line.name = node.token(Kind::Word).map(|word| (name_of(word), word.range()));
    }

    fn require_known(&mut self, noun: &str, table: &[(&str, &'static str)]) {
        let Some((name, range)) = &self.line.name else { return };
        if colonies::purpose(table, name).is_none() {
            let message = format!("there is no {noun} named {}", code(name));
            let known: Vec<_> = table.iter().map(|&(name, _)| name).collect();
            let error =
                self.error(codes::UNKNOWN_NAME, *range, message).choosing_from(name, &known);
            self.line.diagnostics.push(error);
        }
    }

    fn rule(&mut self, node: Node<'_>) {
        for part in node.children() {
            match part.kind() {
                Kind::Conditions => {
                    self.in_condition = true;
                    self.conditions(part);
                    self.in_condition = false;
                }
                Kind::Destination => {
                    self.line.hash = part.token(Kind::Hash).map(Token::range);
                    self.name(part);
                }
                Kind::Outputs => self.outputs(part),
                _ => {}
            }
        }
    }

    fn outputs(&mut self, list: Node<'_>) {
        let first = self.next_expr();
        list.children().for_each(|output| _ = self.expr(output));
        self.line.outputs = IdxRange::new(first..self.next_expr());
    }

    fn conditions(&mut self, list: Node<'_>) {
        for node in list.children() {
            if node.kind() == Kind::Adjacent {
                self.conditions(node);
                continue;
            }
            let first = self.next_expr();
            let root = self.expr(node);
            let parts = IdxRange::new_inclusive(first..=root);
            let kind = self.classify(root, parts.clone());
            self.line.conditions.push(Condition { root, parts, kind });
        }
    }

    fn classify(&mut self, root: ExprId, parts: IdxRange<Expr>) -> ConditionKind {
        let line = &self.line;
        let mut uses =
            parts.clone().filter_map(|it| Some((line.capture(it)?, line.exprs[it].range)));
        let Some((capture, range)) = uses.next() else { return ConditionKind::Value };
        let Capture { name, range: first_range, condition } = &line.captures[capture];
        let error = if let Some((other, other_range)) = uses.find(|&(it, _)| it != capture) {
            let message = format!(
                "this condition holds both {} and {}",
                code(name),
                code(&line.captures[other].name)
            );
            self.error(MULTIPLE_CAPTURES, other_range, message)
                .with_rule("a condition tests one resource, so compare two in an output")
                .with_related(self.item.span(range), "the condition's first capture")
        } else if *condition != line.conditions.len() {
            let message = format!("{} is already captured by another condition", code(name));
            self.error(codes::DUPLICATE_NAME, range, message)
                .with_related(self.item.span(*first_range), "it is first captured here")
        } else {
            let is_known = |part: ExprId| match &line.exprs[part].kind {
                ExprKind::Operation(operation) => operation.operator.is_some(),
                kind => !matches!(kind, ExprKind::Unknown),
            };
            let is_hint = line.operation(root).is_some_and(|it| it.form == Form::Hint);
            return match parts.len() {
                _ if !{ parts }.all(is_known) => ConditionKind::Invalid,
                1 => ConditionKind::Lone(capture),
                2 if is_hint => ConditionKind::Lone(capture),
                _ => ConditionKind::Test(capture),
            };
        };
        self.line.diagnostics.push(error);
        ConditionKind::Invalid
    }

    fn expr(&mut self, node: Node<'_>) -> ExprId {
        let kind = match (node.kind(), node.tokens().next()) {
            (Kind::Group, _) if let Some(inner) = node.children().next() => {
                return self.expr(inner);
            }
            (Kind::Atom, Some(token)) => self.atom(token),
            (Kind::Prefix, _) if is_least_int(node) => ExprKind::Literal(Type::Int),
            (Kind::Prefix, Some(mark)) => self.operation(node, Form::Prefix, mark),
            (Kind::Binary, Some(mark)) => self.operation(node, Form::Binary, mark),
            (Kind::Postfix, Some(mark)) => {
                let form = match mark.kind() {
                    Kind::Dot => Form::Method,
                    Kind::Colon => Form::Hint,
                    _ if node.token(Kind::Colon).is_some() => Form::Slice,
                    _ => Form::Index,
                };
                self.operation(node, form, mark)
            }
            _ => ExprKind::Unknown,
        };
        self.line.exprs.alloc(Expr { kind, range: node.range() })
    }

    fn operation(&mut self, node: Node<'_>, form: Form, first: Token<'_>) -> ExprKind {
        let operands = node.children().map(|operand| self.expr(operand)).collect();
        let suffix = TextRange::new(first.range().start(), node.range().end());
        let (operator, mark) = match form {
            Form::Prefix | Form::Binary => {
                let text = if first.kind() == Kind::Equal { "=" } else { first.text() };
                (operators::find(form, &joined(text)), first.range())
            }
            Form::Index | Form::Slice => (operators::of_form(form).next(), suffix),
            Form::Hint | Form::Method => {
                (node.token(Kind::Word).and_then(|word| self.named_operator(form, word)), suffix)
            }
        };
        ExprKind::Operation(Operation { form, operator, mark, operands })
    }

    fn named_operator(&mut self, form: Form, word: Token<'_>) -> Option<&'static Operator> {
        let name = joined(word.text());
        let operator = operators::find(form, &name);
        if operator.is_none() {
            let known: Vec<_> = operators::of_form(form).map(Operator::name).collect();
            let (noun, fault) = match form {
                Form::Hint => ("type", codes::UNKNOWN_NAME),
                _ => ("method", codes::UNKNOWN_MEMBER),
            };
            let message = format!("there is no {noun} named {}", code(&name));
            let error = self.error(fault, word.range(), message).choosing_from(&name, &known);
            self.line.diagnostics.push(error);
        }
        operator
    }

    fn atom(&mut self, token: Token<'_>) -> ExprKind {
        ExprKind::Literal(match token.kind() {
            Kind::Capture => return self.capture(token),
            Kind::True | Kind::False => Type::Bool,
            Kind::Double => Type::Double,
            Kind::Symbol => Type::Symbol,
            Kind::Int => {
                if joined(token.text()).parse::<i32>().is_err() {
                    let message = format!(
                        "{} does not fit in the 32 bits of an `int`; end it with `.0` to make it \
                         a `double`",
                        excerpt(token.text())
                    );
                    let error = self.error(codes::INVALID_LITERAL, token.range(), message);
                    self.line.diagnostics.push(error);
                }
                Type::Int
            }
            _ => Type::Str,
        })
    }

    fn capture(&mut self, token: Token<'_>) -> ExprKind {
        let name = name_of(token);
        let range = token.range();
        if let Some(&known) = self.captures.get(&name) {
            return ExprKind::Capture(known);
        }
        if self.in_condition {
            let condition = self.line.conditions.len();
            let id = self.line.captures.alloc(Capture { name: name.clone(), range, condition });
            self.captures.insert(name, id);
            return ExprKind::Capture(id);
        }
        let message = format!("no condition of this rule captures {}", code(&name));
        let known = self.line.captures.values().map(|it| it.name.as_str());
        let error = self.error(codes::UNKNOWN_NAME, range, message).suggesting(&name, known);
        self.line.diagnostics.push(error);
        ExprKind::Unknown
    }
}

fn name_of(token: Token<'_>) -> Name {
    Name::new(joined(token.text()))
}

/// The one `int` whose digits alone are out of range.
fn is_least_int(prefix: Node<'_>) -> bool {
    let digits = prefix.child(Kind::Atom).and_then(|atom| atom.token(Kind::Int));
    digits.is_some_and(|it| joined(it.text()) == "2147483648")
        && prefix.token(Kind::Minus).is_some()
}
