//! Walks over a [`Body`]: the parts of an expression or a pattern, and the text of a name.

use smallvec::{SmallVec, smallvec};
use surmise_base::Name;

use super::{
    Arm, Binding, Bindings, Body, CallForm, DefId, Definition, DefinitionKind, ExprId, ExprKind,
    Grammar, ModuleExpr, ModuleKind, Parameter, Path, PatternId, PatternKind, Word,
};

impl ExprKind {
    /// The arms of a `match`, a `try` or a `function`.
    pub(crate) fn arms(&self) -> Option<&[Arm]> {
        match self {
            ExprKind::Match(_, arms) | ExprKind::Try(_, arms) | ExprKind::Cases(arms) => Some(arms),
            _ => None,
        }
    }
}

impl Body {
    pub(crate) fn text(&self, word: Word) -> &Name {
        &self.names[word.name].name
    }

    pub(crate) fn name_of(&self, def: DefId) -> &Name {
        self.text(self.defs[def].word)
    }

    /// The path as written.
    pub(crate) fn spell(&self, path: &Path) -> String {
        let words = path.modules.iter().chain([&path.last]);
        words.map(|&word| self.text(word).as_str()).collect::<Vec<_>>().join(".")
    }

    /// The file that the item reads in, if it is a directive.
    pub(crate) fn script(&self) -> Option<&Name> {
        match &self.definition.as_ref()?.kind {
            DefinitionKind::Include(ModuleExpr { kind: ModuleKind::Script(path), .. })
            | DefinitionKind::Module(_, ModuleExpr { kind: ModuleKind::Script(path), .. }) => {
                Some(path)
            }
            _ => None,
        }
    }

    /// The grammar that the item is, which `%parameter` puts inside a functor.
    pub(crate) fn grammar(&self) -> Option<&Grammar> {
        self.host.as_ref()?;
        self.definitions().into_iter().find_map(|it| match &it.kind {
            DefinitionKind::Grammar(grammar) => Some(&**grammar),
            _ => None,
        })
    }

    /// For a structure's header or `end`, the module type that it gives the structure.
    pub(crate) fn seal(&self) -> Option<&ModuleExpr> {
        let mut module = match &self.definition.as_ref()?.kind {
            DefinitionKind::End(seal) => return seal.as_ref(),
            DefinitionKind::Module(_, module) => module,
            _ => return None,
        };
        loop {
            match &module.kind {
                ModuleKind::Functor(_, parts) => module = &parts[1],
                ModuleKind::Sealed(parts) => return Some(&parts[1]),
                _ => return None,
            }
        }
    }

    /// The variable that the pattern is, with or without an annotation.
    pub(crate) fn variable(&self, pattern: PatternId) -> Option<DefId> {
        match self.patterns[pattern].kind {
            PatternKind::Variable(def) => Some(def),
            PatternKind::Annotated(inner, _) => self.variable(inner),
            _ => None,
        }
    }

    /// The expressions directly inside one, in source order, except that an operator comes before
    /// its operands.
    pub(crate) fn parts(&self, expr: ExprId) -> Vec<ExprId> {
        let in_arms = |arms: &[Arm]| -> Vec<ExprId> {
            arms.iter().flat_map(|arm| arm.guard.into_iter().chain([arm.body])).collect()
        };
        match &self.exprs[expr].kind {
            ExprKind::Missing
            | ExprKind::Placeholder
            | ExprKind::Literal(_)
            | ExprKind::Variable(..)
            | ExprKind::Binder(_)
            | ExprKind::Refutation
            | ExprKind::Pack(_)
            | ExprKind::Class(..)
            | ExprKind::Supplied(_)
            | ExprKind::New(_) => Vec::new(),
            ExprKind::Object(object) => object.exprs().collect(),
            ExprKind::Symbol(symbol) => symbol.arguments.to_vec(),
            ExprKind::Productions(productions) => {
                // Only an anonymous rule in a symbol's arguments has code of its own.
                let has_code = |&it: &ExprId| match &self.exprs[it].kind {
                    ExprKind::Symbol(symbol) => !symbol.arguments.is_empty(),
                    kind => matches!(kind, ExprKind::Productions(_)),
                };
                let parts = productions.iter().flat_map(|it| {
                    let symbols = it.sequences.iter().flatten().map(|it| it.value);
                    symbols.filter(has_code).chain([it.action])
                });
                parts.collect()
            }
            ExprKind::Expansion(expansion) => expansion.parts.iter().map(|it| it.expr).collect(),
            ExprKind::Override(fields) => fields.iter().map(|&(_, value)| value).collect(),
            ExprKind::Unsupported(parts)
            | ExprKind::List(_, parts)
            | ExprKind::Array(parts)
            | ExprKind::Tuple(parts)
            | ExprKind::Sequence(parts) => parts.to_vec(),
            ExprKind::Construct(_, argument) | ExprKind::Tagged(_, argument) => {
                argument.iter().copied().collect()
            }
            ExprKind::Cons(_, parts) => parts.to_vec(),
            ExprKind::Record { base, fields } => {
                base.iter().copied().chain(fields.iter().map(|&(_, value)| value)).collect()
            }
            ExprKind::LabelledTuple(components) => components.iter().map(|it| it.value).collect(),
            ExprKind::Field(only, _)
            | ExprKind::Location(only, _)
            | ExprKind::Scoped(_, only)
            | ExprKind::Annotated(only, _)
            | ExprKind::Coerced { inner: only, .. }
            | ExprKind::MethodCall(only, _)
            | ExprKind::SetVariable(_, only)
            | ExprKind::Assert(only)
            | ExprKind::Lazy(only) => vec![*only],
            ExprKind::SetField(first, _, second) | ExprKind::While(first, second) => {
                vec![*first, *second]
            }
            ExprKind::Apply { callee, arguments, .. } => {
                [*callee].into_iter().chain(arguments.iter().map(|it| it.value)).collect()
            }
            ExprKind::Lambda { parameters, body } => {
                let default = |parameter: &Parameter| match parameter {
                    Parameter::Value { default, .. } => *default,
                    Parameter::Type(_) => None,
                };
                parameters.iter().filter_map(default).chain([*body]).collect()
            }
            ExprKind::Cases(arms) => in_arms(arms),
            ExprKind::Match(first, arms) | ExprKind::Try(first, arms) => {
                [*first].into_iter().chain(in_arms(arms)).collect()
            }
            ExprKind::If(condition, then, otherwise) => {
                [*condition, *then].into_iter().chain(*otherwise).collect()
            }
            ExprKind::For { bounds, body, .. } => vec![bounds[0], bounds[1], *body],
            ExprKind::Let(bindings, body) => {
                bindings.list.iter().map(|it| it.value).chain([*body]).collect()
            }
            ExprKind::LetOperator(bindings, body) => {
                bindings.iter().map(|(_, binding)| binding.value).chain([*body]).collect()
            }
        }
    }

    /// The patterns directly inside one.
    pub(crate) fn subpatterns(&self, pattern: PatternId) -> SmallVec<[PatternId; 4]> {
        use PatternKind::*;
        match &self.patterns[pattern].kind {
            Missing | Wildcard | Variable(_) | Literal(_) | Range(..) | Tags(_) | Module(_) => {
                SmallVec::new()
            }
            Unsupported(parts)
            | List(_, parts)
            | Array(parts)
            | Tuple(parts)
            | Alternatives(parts) => parts[..].into(),
            Cons(_, parts) | Effect(parts) => parts[..].into(),
            Construct(_, argument) | Tagged(_, argument) => argument.as_slice().into(),
            LabelledTuple { components, .. } => components.iter().map(|it| it.pattern).collect(),
            Record(fields) => fields.iter().map(|&(_, value)| value).collect(),
            Alias(only, _)
            | Annotated(only, _)
            | Opened(_, only)
            | Lazy(only)
            | Exception(only)
            | Existentials(_, only) => smallvec![*only],
        }
    }

    /// Whether the pattern, or one anywhere inside it, is of this kind.
    pub(crate) fn has_pattern(
        &self,
        pattern: PatternId,
        is_it: impl Fn(&PatternKind) -> bool + Copy,
    ) -> bool {
        is_it(&self.patterns[pattern].kind)
            || self.subpatterns(pattern).into_iter().any(|it| self.has_pattern(it, is_it))
    }

    /// How the expression is called, if it is the function of a call.
    pub(crate) fn call_form_of(&self, function: ExprId) -> Option<CallForm> {
        self.exprs.values().find_map(|it| match it.kind {
            ExprKind::Apply { callee, form, .. } if callee == function => Some(form),
            _ => None,
        })
    }

    /// Every definition of every structure and signature, at any depth. Each comes before those inside it.
    pub(crate) fn definitions(&self) -> Vec<&Definition> {
        let mut found = Vec::new();
        self.definition.iter().for_each(|it| add_definition(it, &mut found));
        for expr in self.exprs.values() {
            match &expr.kind {
                ExprKind::Scoped(definition, _) => add_definition(definition, &mut found),
                ExprKind::Pack(module) => add_definitions_of(module, &mut found),
                _ => {}
            }
        }
        found
    }

    /// The bindings of each plain `let`, in no particular order.
    pub(crate) fn binding_groups(&self) -> Vec<&Bindings> {
        let members = self.definitions().into_iter().filter_map(|it| match &it.kind {
            DefinitionKind::Let(bindings) => Some(bindings),
            _ => None,
        });
        let locals = self.exprs.values().filter_map(|it| match &it.kind {
            ExprKind::Let(bindings, _) => Some(bindings),
            _ => None,
        });
        members.chain(locals).collect()
    }

    /// Every binding of every `let`, binding operator, object and production, in no particular order.
    pub(crate) fn bindings(&self) -> Vec<&Binding> {
        let mut found: Vec<_> = self.binding_groups().into_iter().flat_map(|it| &it.list).collect();
        for expr in self.exprs.values() {
            match &expr.kind {
                ExprKind::LetOperator(bindings, _) => {
                    found.extend(bindings.iter().map(|(_, binding)| binding))
                }
                ExprKind::Object(object) => found.extend(object.bindings()),
                ExprKind::Productions(all) => {
                    found.extend(all.iter().flat_map(|it| it.sequences.iter().flatten()))
                }
                _ => {}
            }
        }
        found
    }
}

fn add_definition<'b>(definition: &'b Definition, found: &mut Vec<&'b Definition>) {
    found.push(definition);
    match &definition.kind {
        DefinitionKind::RecursiveModules(all) => {
            all.iter().for_each(|(_, module)| add_definitions_of(module, found))
        }
        DefinitionKind::Module(_, module)
        | DefinitionKind::ModuleType { value: module, .. }
        | DefinitionKind::Open(module)
        | DefinitionKind::Include(module) => add_definitions_of(module, found),
        DefinitionKind::Grammar(grammar) => {
            let all = grammar.token_type.iter().chain(grammar.written()).chain([&grammar.rules]);
            all.for_each(|it| add_definition(it, found));
        }
        _ => {}
    }
}

fn add_definitions_of<'b>(module: &'b ModuleExpr, found: &mut Vec<&'b Definition>) {
    match &module.kind {
        ModuleKind::Structure(all) | ModuleKind::Signature(all) => {
            all.iter().for_each(|it| add_definition(it, found))
        }
        ModuleKind::Functor(_, parts) | ModuleKind::Apply(parts) | ModuleKind::Sealed(parts) => {
            parts.iter().for_each(|it| add_definitions_of(it, found));
        }
        _ => {}
    }
}
