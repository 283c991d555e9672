//! Lowering a grammar's declarations and rules, and the parts of the module that it generates.

use rustc_hash::{FxHashMap, FxHashSet};
use surmise_base::{Scope, SymbolKind};
use surmise_syntax::TextRange;

use super::order::used_first;
use super::symbols::{CurrentRule, Meaning, Symbols};
use crate::hir::lower::{Lowering, end_of, holds_error};
use crate::hir::{
    Constraint, ConstraintValue, ConstructorDeclaration, DefId, Definition, DefinitionKind,
    FaultKind, Grammar, Layout, ModuleExpr, ModuleKind, NameId, Namespace, Nonterminal, Path,
    Payload, Representation, Rules, Start, TokenSymbol, TypeDeclaration, TypeExprId, TypeExprKind,
    TypeParameter,
};
use crate::syntax::{Kind, Node, Token};

/// Blame looks into at most so many rules besides the failing one.
const MAX_NEIGHBOURS: usize = 8;

/// The declarations that start with one of the keywords.
fn declarations<'a>(
    file: Node<'a>,
    keywords: &'static [&'static str],
) -> impl Iterator<Item = Node<'a>> {
    let is_wanted =
        |it: &Node<'a>| it.tokens().next().is_some_and(|it| keywords.contains(&it.text()));
    file.children_of(Kind::GrammarDeclaration).filter(is_wanted)
}

fn is_name(token: &Token<'_>) -> bool {
    matches!(token.kind(), Kind::Ident | Kind::Capitalized)
}

/// A nonterminal before its productions are lowered. `ocamlyacc` lets it have several rules.
struct Head<'a> {
    def: DefId,
    nodes: Vec<Node<'a>>,
}

/// What `%type` and `%start` say.
#[derive(Default)]
struct Annotations {
    by_rule: FxHashMap<NameId, TypeExprId>,
    others: Vec<TypeExprId>,
    starts: Vec<Start>,
}

impl<'a> Lowering<'a> {
    pub(in crate::hir::lower) fn grammar_file(&mut self, file: Node<'a>) -> Definition {
        self.host();
        let range = file.range();
        self.block_end = Some(range.end());
        let parameters =
            declarations(file, &["%parameter"]).filter_map(|it| it.child(Kind::ModuleParameter));
        let parameters: Vec<_> = parameters.map(|it| self.grammar_parameter(it, range)).collect();
        let grammar =
            Definition::plain(DefinitionKind::Grammar(Box::new(self.grammar(file))), range);
        if parameters.is_empty() {
            return grammar;
        }
        let inner = ModuleExpr { kind: ModuleKind::Structure(Box::new([grammar])), range };
        let functor = parameters.into_iter().rfold(inner, |result, (def, ty)| ModuleExpr {
            kind: ModuleKind::Functor(Some(def), Box::new([ty, result])),
            range,
        });
        let def = self.generated(Namespace::Module, "Make", SymbolKind::Module);
        self.body.defs[def].scope = Scope::From(range.end());
        Definition::plain(DefinitionKind::Module(def, functor), range)
    }

    /// Lowers `%parameter <M : S>`.
    fn grammar_parameter(&mut self, node: Node<'a>, file: TextRange) -> (DefId, ModuleExpr) {
        self.fault(node.range(), FaultKind::NeedsMenhir("parameters of a grammar"));
        let first = self.unscoped.len();
        let def = self.module_name(node, Namespace::Module);
        self.make_members(first);
        self.close_scope(first, Scope::Local(file));
        (def, self.first_module(node, Namespace::ModuleType))
    }

    fn grammar(&mut self, file: Node<'a>) -> Grammar {
        let mut symbols = Symbols::default();
        let token_def = self.generated(Namespace::Type, "token", SymbolKind::Type);
        let (token_type, tokens) = self.tokens(file, token_def, &mut symbols);
        let heads = self.heads(file, &mut symbols);
        let precedences = self.precedences(file, &mut symbols);
        let mut code_in = |kind| -> Box<[Definition]> {
            let blocks = file.children_of(kind).flat_map(|it| it.children_of(Kind::Structure));
            blocks.flat_map(|it| self.definitions(it)).collect()
        };
        let (header, trailer) = (code_in(Kind::Header), code_in(Kind::Trailer));
        let annotations = self.annotations(file, &mut symbols);
        let nonterminals = self.nonterminals(&heads, &annotations, &mut symbols);
        for token in tokens.iter().filter(|it| !symbols.used_tokens.contains(&it.def)) {
            self.fault(token.name.range, FaultKind::UnusedToken(token.def));
        }
        let mark = file.token(Kind::SectionMark).map_or(end_of(file), Token::range);
        if annotations.starts.is_empty() {
            self.fault(mark, FaultKind::NoStart);
        }

        let rules = Rules {
            tokens: tokens.into(),
            nonterminals,
            precedences,
            mentions: symbols.mentions.into(),
            other_types: annotations.others.into(),
        };
        let range = file.children_of(Kind::GrammarRule).fold(mark, |all, it| all.cover(it.range()));
        let rules = Definition::plain(DefinitionKind::Rules(Box::new(rules)), range);
        let int = self.generated_path(&[], Namespace::Type, "int");
        let int = self.add_type(TypeExprKind::Named(int, Box::default()), TextRange::default());
        Grammar {
            token_type,
            token_def,
            errors: [None, Some(int)].map(|payload| self.error_exception(payload)),
            header,
            rules: Definition { unsupported: self.unsupported.take(), ..rules },
            starts: annotations.starts.into(),
            engine: self.engine(end_of(file)),
            engine_outline: self.engine_outline(end_of(file)),
            trailer,
        }
    }

    /// Declares the tokens, and makes a type of them if there are any.
    fn tokens(
        &mut self,
        file: Node<'a>,
        def: DefId,
        symbols: &mut Symbols,
    ) -> (Option<Definition>, Vec<TokenSymbol>) {
        let mut constructors = Vec::new();
        let mut tokens: Vec<TokenSymbol> = Vec::new();
        for declaration in declarations(file, &["%token"]) {
            let payload = self.angled_type(declaration);
            let has_value = payload.is_some();
            for token in declaration.tokens().skip(1).filter(|it| it.kind() != Kind::Comma) {
                let name = self.symbol_word(token);
                let def = match (symbols.meanings.get(&name.name), tokens.last_mut()) {
                    (Some(first), _) => {
                        self.redeclare(token, first.def());
                        continue;
                    }
                    (None, Some(last)) if token.kind() == Kind::Str => {
                        last.alias = Some(name);
                        last.def
                    }
                    (None, None) if token.kind() == Kind::Str => continue,
                    (None, _) => {
                        let word = self.word(Namespace::Constructor, token);
                        let def = self.declare_symbol(word, SymbolKind::Constructor, token.range());
                        let payload = Payload::Tuple(payload.into_iter().collect());
                        constructors.push(ConstructorDeclaration { def, payload, result: None });
                        tokens.push(TokenSymbol { def, name, alias: None });
                        def
                    }
                };
                symbols.meanings.insert(name.name, Meaning::Token { def, has_value });
            }
        }
        let mut token_type =
            generated_type(def, Representation::Variant(constructors.into()), Box::default());
        token_type.is_broken =
            self.has_syntax_error && declarations(file, &["%token"]).any(holds_error);
        ((!tokens.is_empty()).then_some(token_type), tokens)
    }

    /// Notes a second declaration of a symbol, which only `ocamlyacc` allows.
    fn redeclare(&mut self, name: Token<'a>, first: DefId) {
        self.fault(name.range(), FaultKind::Duplicate(first));
        if is_name(&name) {
            self.note_host_use(name.range(), first);
        }
    }

    /// The type between a declaration's `<` and `>`.
    fn angled_type(&mut self, declaration: Node<'a>) -> Option<TypeExprId> {
        let annotation = declaration.child(Kind::Annotation)?;
        let is_sound = !(self.has_syntax_error && holds_error(annotation));
        Some(self.type_or_unknown(annotation.children().next().filter(|_| is_sound), annotation))
    }

    /// Declares the nonterminals.
    fn heads(&mut self, file: Node<'a>, symbols: &mut Symbols) -> Vec<Head<'a>> {
        let mut heads: Vec<Head<'a>> = Vec::new();
        for node in file.children_of(Kind::GrammarRule) {
            let Some(name) = node.tokens().find(is_name) else { continue };
            if let Some(keyword) = node.tokens().next().filter(|it| !is_name(it)) {
                self.fault(
                    keyword.range(),
                    FaultKind::NeedsMenhir("`let`, `%inline` and `%public`"),
                );
            }
            let word = self.word(Namespace::Symbol, name);
            let index = heads.len();
            match symbols.meanings.get(&word.name) {
                Some(&Meaning::Rule { def, index, .. }) => {
                    match is_public(node) {
                        true => self.note_host_use(name.range(), def),
                        false => self.redeclare(name, def),
                    }
                    heads[index].nodes.push(node);
                }
                Some(token) => self.redeclare(name, token.def()),
                None => {
                    let def = self.declare_symbol(word, SymbolKind::Function, node.range());
                    let arity = parameter_names(node).count();
                    symbols.meanings.insert(word.name, Meaning::Rule { def, index, arity });
                    heads.push(Head { def, nodes: vec![node] });
                }
            }
        }
        heads
    }

    /// Declares the names after `%left` and the like that are no tokens, and notes the others.
    fn precedences(&mut self, file: Node<'a>, symbols: &mut Symbols) -> Box<[DefId]> {
        let mut declared = Vec::new();
        let lists = declarations(file, &["%left", "%right", "%nonassoc"]);
        for symbol in lists.flat_map(Node::children) {
            let name = symbol.only_token().filter(is_name).map(|it| self.symbol_word(it));
            match name.filter(|it| !symbols.meanings.contains_key(&it.name)) {
                Some(word) => {
                    let def = self.declare_member(word, SymbolKind::Constant, word.range);
                    symbols.meanings.insert(word.name, Meaning::Precedence(def));
                    declared.push(def);
                    // It may be a token of a file that this one is merged with.
                    symbols.mentions.push(word);
                }
                None => self.mention(symbol, symbols),
            }
        }
        declared.into()
    }

    fn annotations(&mut self, file: Node<'a>, symbols: &mut Symbols) -> Annotations {
        let mut annotations = Annotations::default();
        let mut starts = Vec::new();
        for declaration in
            declarations(file, &["%type", "%start", "%on_error_reduce", "%attribute"])
        {
            let ty = self.angled_type(declaration);
            let is_start = declaration.tokens().next().is_some_and(|it| it.text() == "%start");
            let mut is_attached = false;
            if is_start && let Some(annotation) = declaration.child(Kind::Annotation) {
                self.fault(annotation.range(), FaultKind::NeedsMenhir("types after `%start`"));
            }
            for symbol in declaration.children().filter(|it| it.kind() != Kind::Annotation) {
                let name = symbol.only_token().filter(is_name).map(|it| self.symbol_word(it));
                let Some(name) = name else {
                    self.mention(symbol, symbols);
                    continue;
                };
                annotations.by_rule.extend(ty.map(|ty| (name.name, ty)));
                let meaning = symbols.meanings.get(&name.name);
                is_attached |= matches!(meaning, Some(Meaning::Rule { arity: 0, .. }));
                match meaning {
                    Some(Meaning::Token { .. }) if is_start || ty.is_some() => {
                        self.fault(name.range, FaultKind::MisplacedToken)
                    }
                    _ if is_start && symbol.token(Kind::Capitalized).is_some() => {
                        self.fault(name.range, FaultKind::CapitalisedStart)
                    }
                    Some(&Meaning::Rule { arity: takes @ 1.., .. }) if is_start => {
                        let kind = FaultKind::Arity {
                            name: self.body.text(name).clone(),
                            takes,
                            given: 0,
                        };
                        self.fault(name.range, kind);
                    }
                    _ => {}
                }
                if is_start && meaning.is_none() {
                    self.fault(name.range, FaultKind::UnknownSymbol(name.name));
                    symbols.mentions.push(name);
                } else {
                    self.mention(symbol, symbols);
                }
                starts.extend(is_start.then_some(name));
            }
            annotations.others.extend(ty.filter(|_| !is_attached));
        }
        let mut seen = FxHashSet::default();
        for name in starts.into_iter().filter(|it| seen.insert(it.name)) {
            let ty = annotations.by_rule.get(&name.name).copied();
            if ty.is_none() && symbols.meanings.contains_key(&name.name) {
                self.fault(name.range, FaultKind::UntypedStart(self.body.text(name).clone()));
            }
            annotations.starts.push(Start { name, ty });
        }
        annotations
    }

    /// Lowers the rules, and puts those with parameters first.
    fn nonterminals(
        &mut self,
        heads: &[Head<'a>],
        annotations: &Annotations,
        symbols: &mut Symbols,
    ) -> Box<[Nonterminal]> {
        let mut rules = Vec::new();
        let mut uses = Vec::new();
        for (index, head) in heads.iter().enumerate() {
            rules.push(self.nonterminal(index, head, annotations, symbols));
            uses.push(std::mem::take(&mut symbols.rule.uses));
        }
        let position = |start: &Start| match symbols.meanings.get(&start.name.name)? {
            Meaning::Rule { index, .. } => Some(*index),
            _ => None,
        };
        let starts: Vec<_> = annotations.starts.iter().filter_map(position).collect();
        let reached = used_first(&uses, starts.iter().copied(), |_| true);
        reached.iter().for_each(|&it| rules[it].is_reachable = true);
        let mut users = vec![Vec::new(); rules.len()];
        for (user, used) in uses.iter().enumerate() {
            used.iter().for_each(|&it| users[it].push(user));
        }
        for index in 0..rules.len() {
            // A grammar that is being written may have no start symbol yet.
            rules[index].is_reachable |= starts.is_empty();
            if !rules[index].is_reachable {
                let def = rules[index].def;
                self.fault(self.body.defs[def].word.range, FaultKind::UnusedRule(def));
            }
            let mut seen = FxHashSet::from_iter([index]);
            let is_inferred = |it: &&usize| rules[**it].annotation.is_none();
            let users = users[index].iter().filter(|_| rules[index].annotation.is_none());
            let others =
                uses[index].iter().filter(is_inferred).chain(users).filter(|&&it| seen.insert(it));
            rules[index].neighbours =
                others.take(MAX_NEIGHBOURS).map(|&it| rules[it].productions).collect();
        }

        let has_parameters = |index: usize| !rules[index].parameters.is_empty();
        let mut order = used_first(&uses, 0..rules.len(), has_parameters);
        order.extend((0..rules.len()).filter(|&it| !has_parameters(it)));
        let mut rules: Vec<_> = rules.into_iter().map(Some).collect();
        order.into_iter().filter_map(|it| rules[it].take()).collect()
    }

    fn nonterminal(
        &mut self,
        index: usize,
        head: &Head<'a>,
        annotations: &Annotations,
        symbols: &mut Symbols,
    ) -> Nonterminal {
        let words: Vec<_> = head
            .nodes
            .iter()
            .take(1)
            .flat_map(|&it| parameter_names(it))
            .map(|it| self.symbol_word(it))
            .collect();
        let parameters =
            words.iter().map(|&it| self.declare_member(it, SymbolKind::Parameter, it.range));
        let parameters: Box<[_]> = parameters.collect();
        let names = words.iter().map(|it| it.name).collect();
        let has_let = head.nodes.iter().all(|it| it.token(Kind::Let).is_some());
        symbols.rule = CurrentRule { index, has_let, parameters: names, ..CurrentRule::default() };
        let choices: Vec<_> = head.nodes.iter().filter_map(|it| it.child(Kind::Choice)).collect();
        let annotation = annotations.by_rule.get(&self.body.defs[head.def].word.name);
        Nonterminal {
            def: head.def,
            annotation: annotation.copied().filter(|_| parameters.is_empty()),
            parameters,
            productions: self.productions(&choices, symbols),
            neighbours: Box::default(),
            is_public: head.nodes.iter().any(|&it| is_public(it)),
            is_reachable: false,
            is_regular: !symbols.rule.is_irregular,
        }
    }

    /// Declares a member that the file does not spell.
    fn generated(&mut self, namespace: Namespace, name: &'a str, kind: SymbolKind) -> DefId {
        let word = self.implied(namespace, name, TextRange::default());
        self.declare_member(word, kind, word.range)
    }

    /// A path that the file does not spell. It does not count as a use of its module.
    fn generated_path(&mut self, modules: &[&'a str], namespace: Namespace, last: &'a str) -> Path {
        let place = TextRange::default();
        let modules =
            modules.iter().map(|&it| self.implied(Namespace::Module, it, place)).collect();
        Path { modules, last: self.implied(namespace, last, place) }
    }

    fn error_exception(&mut self, payload: Option<TypeExprId>) -> Definition {
        let error = ConstructorDeclaration {
            def: self.generated(Namespace::Constructor, "Error", SymbolKind::Exception),
            payload: Payload::Tuple(payload.into_iter().collect()),
            result: None,
        };
        Definition::plain(DefinitionKind::Extension(None, Box::new([error])), TextRange::default())
    }

    /// `MenhirLib.IncrementalEngine.INCREMENTAL_ENGINE with type token = token`
    fn engine(&mut self, range: TextRange) -> ModuleExpr {
        let path = self.generated_path(
            &["MenhirLib", "IncrementalEngine"],
            Namespace::ModuleType,
            "INCREMENTAL_ENGINE",
        );
        let token = self.generated_path(&[], Namespace::Type, "token");
        let constraint = Constraint {
            path: self.generated_path(&[], Namespace::Type, "token"),
            is_substitution: false,
            value: ConstraintValue::Type {
                parameters: Box::default(),
                ty: self.add_type(TypeExprKind::Named(token, Box::default()), range),
                constraints: Box::default(),
                is_private: false,
            },
        };
        let base = Box::new(ModuleExpr { kind: ModuleKind::Path(path), range });
        ModuleExpr { kind: ModuleKind::Refined(base, Box::new([constraint])), range }
    }

    /// `sig type _ checkpoint end`
    fn engine_outline(&mut self, range: TextRange) -> ModuleExpr {
        let def = self.generated(Namespace::Type, "checkpoint", SymbolKind::Type);
        let checkpoint =
            generated_type(def, Representation::Abstract, Box::new([TypeParameter::default()]));
        ModuleExpr { kind: ModuleKind::Signature(Box::new([checkpoint])), range }
    }
}

fn is_public(rule: Node<'_>) -> bool {
    rule.tokens().any(|it| it.text() == "%public")
}

fn parameter_names(rule: Node<'_>) -> impl Iterator<Item = Token<'_>> {
    rule.child(Kind::RuleParameters).into_iter().flat_map(Node::tokens).filter(is_name)
}

/// The definition of a type that the file does not spell.
fn generated_type(
    def: DefId,
    representation: Representation,
    parameters: Box<[TypeParameter]>,
) -> Definition {
    let declaration = TypeDeclaration {
        def,
        parameters,
        manifest: None,
        representation,
        constraints: Box::default(),
        is_private: false,
        layout: Layout::default(),
        is_substitution: false,
    };
    let kind = DefinitionKind::Types {
        declarations: Box::new([declaration]),
        is_recursive: true,
        derived: Box::default(),
    };
    Definition::plain(kind, TextRange::default())
}
