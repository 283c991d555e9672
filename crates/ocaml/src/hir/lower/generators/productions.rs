//! Lowering a grammar's productions: their symbols, the names that they bind and their actions.

use surmise_base::{Name, SymbolKind};
use surmise_syntax::{TextRange, size};

use super::inside;
use super::symbols::{Meaning, Symbols};
use crate::hir::lower::Lowering;
use crate::hir::{
    Argument, Binding, CallForm, DefId, ExprId, ExprKind, FaultKind, LibraryRule, Literal,
    Namespace, Path, PatternId, PatternKind, Production, Supplied, SymbolUse, Word,
};
use crate::syntax::{Dollar, Kind, Node, Token};

/// Where a symbol stands.
#[derive(Clone, Copy, PartialEq)]
enum Position {
    Producer,
    /// It is all of an argument, and so may be a rule that still lacks its own.
    Argument,
}

/// A variable that a sequence binds, and the symbol whose value it has or is a part of.
#[derive(Clone, Copy)]
struct Named {
    def: DefId,
    symbol: TextRange,
}

/// What the symbols of one sequence are bound for.
struct Audience<'a> {
    /// The code of the action.
    scope: TextRange,
    /// The first use there of each name that the generator may supply.
    special: Vec<Token<'a>>,
    /// Whether the value of the last symbol is that of the production.
    takes_last: bool,
}

fn is_symbol(node: &Node<'_>) -> bool {
    matches!(node.kind(), Kind::SymbolUse | Kind::SymbolRepeat)
}

/// The symbol that is all of a choice, if one is.
fn only_symbol(choice: Node<'_>) -> Option<Node<'_>> {
    fn only(node: Node<'_>) -> Option<Node<'_>> {
        let mut children = node.children();
        children.next().filter(|_| children.next().is_none())
    }
    only(only(only(only(choice)?)?)?).filter(is_symbol)
}

/// The number in `$2`, or in the `_2` that it stands for.
fn index_in(name: &str) -> Option<usize> {
    name.strip_prefix(['$', '_'])?.parse().ok()
}

impl<'a> Lowering<'a> {
    /// Lowers the productions of some choices, which are those of one rule.
    pub(super) fn productions(&mut self, choices: &[Node<'a>], symbols: &mut Symbols) -> ExprId {
        let nodes = choices.iter().flat_map(|it| it.children_of(Kind::Production));
        let productions = nodes.map(|it| self.production(it, symbols)).collect();
        let range = choices.iter().map(|it| it.range()).reduce(TextRange::cover);
        self.add_expr(ExprKind::Productions(productions), range.unwrap_or_default())
    }

    fn production(&mut self, node: Node<'a>, symbols: &mut Symbols) -> Production {
        let action = node.child(Kind::Action);
        let point_free = node.child(Kind::PointFree);
        let is_broken = self.is_broken_production(node);
        let names =
            action.into_iter().flat_map(Node::all_tokens).filter(|it| it.kind() == Kind::Ident);
        let mut special: Vec<_> = names.filter(|it| it.text().starts_with(['$', '_'])).collect();
        let all_special = special.clone();
        special.sort_by_key(|it| it.text());
        special.dedup_by_key(|it| it.text());
        let takes_last = action.is_none() && point_free.is_none() && !is_broken;
        let audience = Audience { scope: inside(action, node), special, takes_last };

        let mut sequences = Vec::new();
        let mut first_names: Option<Vec<Named>> = None;
        for sequence in node.children_of(Kind::SymbolSequence) {
            let mut names = Vec::new();
            sequences.push(self.sequence(sequence, &audience, &mut names, symbols));
            match &first_names {
                Some(first) => self.compare_names(first, &names),
                None => first_names = Some(names),
            }
        }
        let names = first_names.unwrap_or_default();
        self.note_measured(&all_special, &names);
        self.note_puns(action, &names);
        let precedences = node.children().chain(node.children().flat_map(Node::children));
        for precedence in precedences.filter(|it| it.kind() == Kind::Precedence) {
            precedence.children().for_each(|it| self.mention(it, symbols));
        }
        let action = match (point_free, names.last()) {
            (Some(function), _) => self.point_free(node, function, &names),
            (None, Some(&last)) if takes_last => {
                self.host().implied.push(node.range());
                self.use_of(last)
            }
            _ => self.action(node),
        };
        Production { sequences: sequences.into(), action, is_broken }
    }

    /// Binds the symbols of a sequence, and adds the variables that it names to `names`.
    fn sequence(
        &mut self,
        node: Node<'a>,
        audience: &Audience<'a>,
        names: &mut Vec<Named>,
        symbols: &mut Symbols,
    ) -> Box<[Binding]> {
        let length = node.children_of(Kind::Producer).count();
        let mut bindings = Vec::new();
        for (producer, index) in node.children_of(Kind::Producer).zip(1..) {
            let symbol = producer.children().find(is_symbol);
            let range = symbol.unwrap_or(producer).range();
            let value = match symbol {
                Some(symbol) => self.symbol(symbol, Position::Producer, symbols),
                None => self.add_expr(ExprKind::Missing, range),
            };
            let written = producer.children().next().filter(|it| !is_symbol(it));
            let mut pattern = match written {
                Some(written) => {
                    self.fault(written.range(), FaultKind::NeedsMenhir("names for symbols"));
                    self.producer_pattern(written, producer, audience.scope, names)
                }
                None if audience.takes_last && index == length => {
                    self.anonymous_variable(range, audience.scope, names)
                }
                None => self.add_pattern(PatternKind::Wildcard, TextRange::empty(range.end())),
            };
            for token in audience.special.iter().filter(|it| index_in(it.text()) == Some(index)) {
                if token.text().starts_with('$') {
                    self.check_index(*token, written, value, symbols);
                }
                let def = self.implied_variable(token.text(), audience.scope);
                let kind = match self.body.patterns[pattern].kind {
                    PatternKind::Wildcard => PatternKind::Variable(def),
                    _ => PatternKind::Alias(pattern, def),
                };
                pattern = self.add_pattern(kind, TextRange::empty(range.end()));
            }
            bindings.push(Binding { pattern, annotation: None, value });
        }
        for &token in &audience.special {
            if let Some(supplied) = self.supplied_for(token, length) {
                let def = self.implied_variable(token.text(), audience.scope);
                bindings.push(self.supply(def, supplied, TextRange::empty(token.range().start())));
            }
        }
        bindings.into()
    }

    /// What a name with a `$` stands for in a sequence of this length, unless a symbol gives it.
    fn supplied_for(&mut self, token: Token<'a>, length: usize) -> Option<Supplied> {
        let (supplied, argument) = match Dollar::at_start_of(token.text())?.0 {
            Dollar::Value(index) if (1..=length).contains(&index) => return None,
            Dollar::Value(_) => {
                self.fault(token.range(), FaultKind::Index { length });
                return Some(Supplied::Unknown);
            }
            Dollar::Position(argument) => (Supplied::Position, argument),
            Dollar::Offset(argument) => (Supplied::Offset, argument),
            Dollar::Location(argument) => (Supplied::Location, argument),
            Dollar::Failure => (Supplied::Failure, None),
        };
        self.fault(token.range(), FaultKind::NeedsMenhir("keywords for positions"));
        if argument
            .filter(|it| it.starts_with('$'))
            .and_then(index_in)
            .is_some_and(|it| it > length)
        {
            self.fault(token.range(), FaultKind::Index { length });
        }
        Some(supplied)
    }

    /// Checks a `$1` against the symbol that it stands for, which has this pattern and value.
    fn check_index(
        &mut self,
        token: Token<'a>,
        pattern: Option<Node<'a>>,
        value: ExprId,
        symbols: &Symbols,
    ) {
        if let Some(name) = pattern.filter(|it| it.kind() == Kind::Variable) {
            self.fault(token.range(), FaultKind::NamedIndex(name.text().into()));
        } else if symbols.rule.has_let {
            self.fault(token.range(), FaultKind::IndexInLet);
        }
        if let ExprKind::Symbol(symbol) = &self.body.exprs[value].kind
            && let Some(Meaning::Token { has_value: false, .. }) =
                symbols.meanings.get(&symbol.name.name)
        {
            let name = self.body.text(symbol.name).clone();
            self.fault(token.range(), FaultKind::EmptyToken(name));
        }
    }

    /// Notes the `x` of each `$startpos(x)` and the like as a use of that variable.
    fn note_measured(&mut self, tokens: &[Token<'a>], names: &[Named]) {
        for token in tokens {
            let Some((
                Dollar::Position(Some(name))
                | Dollar::Offset(Some(name))
                | Dollar::Location(Some(name)),
                _,
            )) = Dollar::at_start_of(token.text())
            else {
                continue;
            };
            let end = token.text().trim_end_matches([')', ' ']).len();
            let range = TextRange::new(size(end - name.len()), size(end)) + token.range().start();
            match names.iter().find(|it| self.body.name_of(it.def) == name) {
                Some(named) => self.note_host_use(range, named.def),
                None if index_in(name).is_some() => {}
                None => self.fault(token.range(), FaultKind::UnknownProducer(name.into())),
            }
        }
    }

    /// Notes the symbols whose own names the action uses as variables.
    fn note_puns(&mut self, action: Option<Node<'a>>, names: &[Named]) {
        for &Named { def, symbol } in names {
            let name = self.body.name_of(def);
            let is_use = |it: Token<'a>| it.text().contains(name.as_str());
            if self.body.defs[def].word.range.is_empty()
                && action.is_some_and(|it| it.all_tokens().any(is_use))
            {
                self.host().puns.push(symbol);
            }
        }
    }

    /// Checks that a later sequence of an action binds the same names as the first.
    fn compare_names(&mut self, first: &[Named], later: &[Named]) {
        for (own, others) in [(first, later), (later, first)] {
            let word = |it: &Named| self.body.defs[it.def].word;
            let lone = own
                .iter()
                .map(word)
                .find(|it| others.iter().all(|other| word(other).name != it.name));
            if let Some(lone) = lone {
                let name = self.body.text(lone).clone();
                return self.fault(lone.range, FaultKind::UnevenSequences(name));
            }
        }
    }

    fn producer_pattern(
        &mut self,
        node: Node<'a>,
        producer: Node<'a>,
        scope: TextRange,
        names: &mut Vec<Named>,
    ) -> PatternId {
        let symbol = producer.children().find(is_symbol).unwrap_or(producer);
        let plain_name = symbol.only_token().filter(|it| it.kind() == Kind::Ident);
        let is_whole = producer.range().start() == node.range().start();
        let def = match (node.kind(), node.token(Kind::Ident), plain_name) {
            (Kind::Variable, Some(name), _) => {
                let word = self.word(Namespace::Value, name);
                self.declare_local(word, SymbolKind::Variable, scope)
            }
            (Kind::Punned, _, Some(name)) if is_whole => self.implied_variable(name.text(), scope),
            (Kind::Punned, ..) => return self.anonymous_variable(symbol.range(), scope, names),
            (Kind::Tuple, ..) => {
                let parts =
                    node.children().map(|it| self.producer_pattern(it, producer, scope, names));
                let parts: Box<[_]> = parts.collect();
                let kind = match *parts {
                    [] => PatternKind::Literal(Literal::Unit),
                    [only] => return only,
                    _ => PatternKind::Tuple(parts),
                };
                return self.add_pattern(kind, node.range());
            }
            _ => return self.add_pattern(PatternKind::Wildcard, node.range()),
        };
        // A symbol that is punned twice gives its name to neither.
        let name = self.body.defs[def].word.name;
        if node.kind() == Kind::Punned
            && names.iter().any(|it| self.body.defs[it.def].word.name == name)
        {
            return self.anonymous_variable(symbol.range(), scope, names);
        }
        names.push(Named { def, symbol: symbol.range() });
        self.add_pattern(PatternKind::Variable(def), node.range())
    }

    /// A variable for the value of a symbol, with a name that no action can write.
    fn anonymous_variable(
        &mut self,
        symbol: TextRange,
        scope: TextRange,
        names: &mut Vec<Named>,
    ) -> PatternId {
        let def = self.implied_variable(format!("~{}", names.len()), scope);
        names.push(Named { def, symbol });
        self.add_pattern(PatternKind::Variable(def), TextRange::empty(symbol.end()))
    }

    /// An implied use of a variable. Messages quote its symbol.
    fn use_of(&mut self, Named { def, symbol }: Named) -> ExprId {
        let last = Word { range: TextRange::empty(symbol.end()), ..self.body.defs[def].word };
        self.add_expr(ExprKind::Variable(Path { modules: Box::default(), last }, None), symbol)
    }

    /// Lowers `<f>`, which applies `f` to the tuple of the production's variables.
    fn point_free(&mut self, production: Node<'a>, node: Node<'a>, names: &[Named]) -> ExprId {
        self.host().implied.push(production.range());
        self.host().actions.push(node.range());
        let sequence = production.child(Kind::SymbolSequence).unwrap_or(node).range();
        let parts: Box<[_]> = names.iter().map(|&it| self.use_of(it)).collect();
        let argument = match *parts {
            [] => self.add_expr(ExprKind::Literal(Literal::Unit), sequence),
            [only] => only,
            _ => self.add_expr(ExprKind::Tuple(parts), sequence),
        };
        let Some(function) = node.children().next() else { return argument };
        let callee = self.expr(function);
        match &mut self.body.exprs[callee].kind {
            ExprKind::Construct(_, own @ None) | ExprKind::Tagged(_, own @ None) => {
                *own = Some(argument);
                callee
            }
            _ => {
                let arguments = Box::new([Argument::plain(argument)]);
                self.add_expr(
                    ExprKind::Apply { callee, arguments, form: CallForm::Plain },
                    node.range(),
                )
            }
        }
    }

    /// The name that a use of a symbol starts with. That of an alias is not its token's own spelling,
    /// so it gets no range.
    pub(super) fn symbol_word(&mut self, token: Token<'a>) -> Word {
        match token.kind() {
            Kind::Str => self.implied(Namespace::Symbol, token.text(), token.range()),
            _ => self.word(Namespace::Symbol, token),
        }
    }

    fn symbol(&mut self, node: Node<'a>, position: Position, symbols: &mut Symbols) -> ExprId {
        let Some(token) = node.tokens().next() else {
            return self.add_expr(ExprKind::Missing, node.range());
        };
        let name = match token.kind() {
            Kind::Question => self.implied(Namespace::Symbol, "option", token.range()),
            Kind::Star => self.implied(Namespace::Symbol, "list", token.range()),
            Kind::Plus => self.implied(Namespace::Symbol, "nonempty_list", token.range()),
            _ => self.symbol_word(token),
        };
        let operands: Vec<_> = node.children().filter(|it| it.kind() != Kind::Error).collect();
        let argument = |&operand: &Node<'a>| match Some(operand)
            .filter(is_symbol)
            .or_else(|| only_symbol(operand))
        {
            Some(symbol) => self.symbol(symbol, Position::Argument, symbols),
            None => self.productions(&[operand], symbols),
        };
        let arguments: Box<[_]> = operands.iter().map(argument).collect();
        if !arguments.is_empty() || token.kind() == Kind::Str {
            let feature =
                if arguments.is_empty() { "aliases for tokens" } else { "rules with parameters" };
            self.fault(node.range(), FaultKind::NeedsMenhir(feature));
        }

        let text: Name = self.body.text(name).clone();
        let given = arguments.len();
        let takes = symbols.arity(name.name, &text);
        if let Some(takes) =
            takes.filter(|&it| it != given && (given > 0 || position == Position::Producer))
        {
            self.fault(node.range(), FaultKind::Arity { name: text.clone(), takes, given });
        }
        let is_parameter = symbols.rule.parameters.contains(&name.name);
        match symbols.meanings.get(&name.name).copied() {
            _ if is_parameter => {}
            Some(Meaning::Token { def, .. }) => _ = symbols.used_tokens.insert(def),
            Some(Meaning::Precedence(def)) => {
                self.note_host_use(token.range(), def);
                self.fault(token.range(), FaultKind::OnlyPrecedence(text));
            }
            Some(Meaning::Rule { index, .. }) => {
                let passed = arguments.iter().map(|&it| match &self.body.exprs[it].kind {
                    ExprKind::Symbol(symbol) if symbol.arguments.is_empty() => {
                        Some(symbol.name.name)
                    }
                    _ => None,
                });
                let rule = &mut symbols.rule;
                rule.is_irregular |=
                    index == rule.index && passed.ne(rule.parameters.iter().copied().map(Some));
                rule.uses.push(index);
            }
            None if LibraryRule::named(&text).is_some() => {}
            None => self.fault(token.range(), FaultKind::UnknownSymbol(name.name)),
        }
        let is_higher_order = takes.map_or(is_parameter && given > 0, |it| it != given);
        self.add_expr(
            ExprKind::Symbol(Box::new(SymbolUse { name, arguments, is_higher_order })),
            node.range(),
        )
    }

    /// Notes the symbols that a part of a declaration or of a `%prec` names.
    pub(super) fn mention(&mut self, node: Node<'a>, symbols: &mut Symbols) {
        let is_name =
            |it: &Token<'a>| matches!(it.kind(), Kind::Ident | Kind::Capitalized | Kind::Str);
        for token in node.all_tokens().filter(is_name) {
            let word = self.symbol_word(token);
            match symbols.meanings.get(&word.name) {
                Some(&Meaning::Precedence(def)) => self.note_host_use(token.range(), def),
                None if LibraryRule::named(token.text()).is_none() => {
                    self.fault(token.range(), FaultKind::UnknownMention(word.name));
                    symbols.mentions.push(word);
                }
                _ => symbols.mentions.push(word),
            }
        }
    }
}
