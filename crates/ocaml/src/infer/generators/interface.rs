//! A grammar as a whole, and the interface of the module that it generates.
//!
//! That holds the tokens, an exception, and a function for each start symbol. Nothing that the header
//! or the trailer defines is a part of it.

use std::cmp::Reverse;
use std::sync::Arc;

use surmise_syntax::TextRange;
use surmise_unify::Term;

use crate::hir::{
    ConstructorDeclaration, Definition, DefinitionKind, Grammar, Namespace, Start, TokenSymbol,
    Word,
};
use crate::infer::inferrer::Inferrer;
use crate::infer::state::Tie;
use crate::standard::StandardModule;
use crate::types::{
    Entity, Entry, GrammarBuild, GrammarTool, Identity, Module, Origin, Shape, Signature, TypeId,
};

/// The modules that Menhir adds under `--table`.
const TABLE_MODULES: [&str; 2] = ["MenhirInterpreter", "Incremental"];
/// The modules that it adds under other flags, and whose members we do not work out.
const UNPARSING_MODULES: [&str; 4] = ["Tables", "CST", "DCST", "Settle"];

/// A start symbol, as the functions that are named after it need it.
struct EntryPoint<'a> {
    start: &'a Start,
    origin: Option<Origin>,
}

fn unknown_member(namespace: Namespace, name: &str) -> Entry {
    Entry { key: namespace.key(name), entity: Entity::Unknown, origin: None }
}

impl<'a> Inferrer<'a> {
    pub(in crate::infer) fn grammar(&mut self, grammar: &'a Grammar, range: TextRange) {
        let build = &self.inputs.prelude().grammar;
        let DefinitionKind::Rules(rules) = &grammar.rules.kind else { return };
        let scope = self.env.scope().mark();
        let tokens = self.private_members(&grammar.token_type, range);
        let symbols: Vec<_> = rules.tokens.iter().flat_map(|it| self.token_symbol(it)).collect();
        let token = self.token_type(grammar, &rules.tokens, &tokens);
        if build.has_flag("--only-tokens") != Some(true) {
            self.add_error_exception(grammar, range);
        }
        self.open_implied_modules(range);
        let code = self.private_members(grammar.header.iter().chain([&grammar.rules]), range);
        // Only the files of a merged grammar ask one another for their symbols.
        if !build.parts.is_empty() {
            let public =
                code.entries().iter().filter(|it| Namespace::of(&it.key) == Namespace::Symbol);
            symbols.into_iter().chain(public.cloned()).for_each(|it| self.structure.add(it));
        }
        if self.inputs.mode().trial().is_none() {
            self.in_scope(|inferrer| {
                inferrer.bind(grammar.token_def, token.clone());
                inferrer.quietly(|it| it.add_entry_points(grammar, &token));
            });
        }
        // The trailer comes after the functions that are named after the start symbols.
        for start in &grammar.starts {
            let key = Namespace::Value.key(self.body.text(start.name).clone());
            if let Some(name) = self.mentioned(&key) {
                self.env.scope_mut().bind(Word { name, ..start.name }, Entity::Unknown, None);
            }
        }
        self.private_members(&grammar.trailer, range);
        self.env.scope_mut().restore(scope);
    }

    /// Checks some definitions. What they declare stays in scope, but is no member of the module.
    fn private_members(
        &mut self,
        definitions: impl IntoIterator<Item = &'a Definition>,
        range: TextRange,
    ) -> Signature {
        let inner = self.structure.inner(self.env.scope().name_count(), Some(range.end()));
        let outer = std::mem::replace(&mut self.structure, inner);
        definitions.into_iter().for_each(|it| self.add_definition(it));
        std::mem::replace(&mut self.structure, outer).into_signature(Identity::default())
    }

    /// The type of tokens. Unless another module has that, it and its constructors become members.
    fn token_type(&mut self, grammar: &Grammar, tokens: &[TokenSymbol], own: &Signature) -> Entity {
        let GrammarBuild { external_tokens, parts, .. } = &self.inputs.prelude().grammar;
        let name = self.body.defs[grammar.token_def].word.name;
        if let Some(module) = external_tokens {
            for token in tokens {
                let actual = self
                    .find(Some(module), self.body.defs[token.def].word.name)
                    .and_then(|it| it.origin);
                let tie = actual
                    .zip(self.inputs.origin(token.def))
                    .map(|(actual, wanted)| Tie { actual, wanted });
                self.output.add_ties(tie.into_iter().collect());
            }
            return self.find(Some(module), name).map_or(Entity::Unknown, |it| it.entity);
        }
        let others: Vec<_> = parts.iter().filter(|it| it.has_tokens).collect();
        let exports = |item| Some(&*self.inputs.lookup().exports(self.inputs.db()?, item?).members);
        let members = match (tokens, &others[..]) {
            (_, []) => Some(own),
            ([], [only]) => exports(only.item),
            // One type is made of the tokens of several files.
            _ => None,
        };
        let Some(members) = members else {
            self.structure.make_partial();
            return Entity::Unknown;
        };
        let is_token = |it: &&Entry| match &it.entity {
            Entity::Constructor(constructor) => constructor.tag.is_some(),
            entity => matches!(entity, Entity::Type(_)),
        };
        members.entries().iter().filter(is_token).for_each(|it| self.structure.add(it.clone()));
        if members.is_partial {
            self.structure.make_partial();
        }
        members.get(&self.body.names[name]).map_or(Entity::Unknown, |it| it.entity.clone())
    }

    /// A type's constructors in the order that the compiler sees. Menhir sorts its tokens backwards,
    /// and a type that repeats them must too.
    pub(in crate::infer) fn in_compiled_order<'w>(
        &self,
        owner: TypeId,
        written: &'w [ConstructorDeclaration],
    ) -> Vec<&'w ConstructorDeclaration> {
        let mut all: Vec<_> = written.iter().collect();
        if let Some(grammar) = self.body.grammar()
            && self.catalog().get(owner).origin == self.inputs.origin(grammar.token_def)
            && self.has_menhirs_order()
        {
            all.sort_by_key(|it| Reverse(self.body.name_of(it.def)));
        }
        all
    }

    fn add_error_exception(&mut self, grammar: &'a Grammar, range: TextRange) {
        let build = &self.inputs.prelude().grammar;
        let [plain, with_state] = &grammar.errors;
        match (build.has_flag("--exn-carries-state"), &plain.kind) {
            _ if build.tool == GrammarTool::Yacc => {}
            (Some(has_state), _) => {
                let members =
                    self.private_members([if has_state { with_state } else { plain }], range);
                self.structure.include(&members);
            }
            (None, DefinitionKind::Extension(_, errors)) => {
                errors.iter().for_each(|it| self.add_member(it.def, Entity::Unknown));
            }
            (None, _) => {}
        }
    }

    /// Opens what the generated code has in scope before the header.
    fn open_implied_modules(&mut self, range: TextRange) {
        let build = &self.inputs.prelude().grammar;
        let parsing =
            StandardModule::named("Parsing").filter(|_| build.tool != GrammarTool::Menhir);
        let parsing = parsing.map(|it| self.inputs.lookup().standard(it).module.clone());
        // The headers of merged files are joined.
        let headers = build.parts.iter().any(|it| it.has_header).then_some(Module::Unknown);
        for module in parsing.into_iter().chain(headers) {
            self.env.scope_mut().open(module, range.end());
        }
    }

    fn add_entry_points(&mut self, grammar: &'a Grammar, token: &Entity) {
        let build = &self.inputs.prelude().grammar;
        if build.has_flag("--only-tokens") == Some(true) {
            return;
        }
        if build.parts.iter().any(|it| it.has_starts) || self.body.may_lack_names {
            self.structure.make_partial();
        }
        let entry_point = |start: &'a Start| {
            let own =
                self.env.scope().bound_since(start.name.name, 0).and_then(|(_, it)| it.origin);
            let db = self.inputs.db();
            let mut parts = build
                .parts
                .iter()
                .filter_map(|it| Some(self.inputs.lookup().exports(db?, it.item?)));
            let origin = own.or_else(|| {
                parts.find_map(|it| it.members.get(&self.body.names[start.name.name])?.origin)
            });
            EntryPoint { start, origin }
        };
        let entry_points: Vec<_> = grammar.starts.iter().map(entry_point).collect();
        for entry_point in &entry_points {
            let entry = self.entry_function(entry_point, |inferrer, result| {
                let token = match token {
                    Entity::Type(id) => inferrer.table.instance_of(*id),
                    _ => inferrer.table.unknown(),
                };
                let buffer = inferrer.lexing_type("lexbuf");
                let lexer = inferrer.function_type(&[buffer], token);
                inferrer.function_type(&[lexer, buffer], result)
            });
            self.structure.add(entry);
        }
        let unknown = |names: &[&str]| -> Vec<_> {
            names.iter().map(|it| unknown_member(Namespace::Module, it)).collect()
        };
        let modules = match build.has_flag("--table") {
            _ if build.tool == GrammarTool::Yacc => Vec::new(),
            Some(true) => {
                [self.table_modules(grammar, &entry_points), unknown(&UNPARSING_MODULES)].concat()
            }
            Some(false) => Vec::new(),
            None => [unknown(&TABLE_MODULES), unknown(&UNPARSING_MODULES)].concat(),
        };
        modules.into_iter().for_each(|it| self.structure.add(it));
    }

    /// The function that is named after a start symbol. `ty` makes its type from the symbol's own.
    fn entry_function(
        &mut self,
        entry_point: &EntryPoint<'_>,
        ty: impl FnOnce(&mut Self, Term) -> Term,
    ) -> Entry {
        let EntryPoint { start, origin } = *entry_point;
        self.table.enter();
        let result = match start.ty {
            Some(annotation) => self.annotation(annotation),
            None => self.table.unknown(),
        };
        // The header opens something that we cannot read, which may declare the type.
        let result = if self.definition.take_doubt() { self.table.unknown() } else { result };
        let ty = ty(self, result);
        self.table.leave();
        let key = Namespace::Value.key(self.body.text(start.name).clone());
        Entry { key, entity: Entity::Value(self.scheme_of(&[ty]), None), origin }
    }

    /// What stands for Menhir's engine where its library is missing. Its types have constructors,
    /// which we do not know.
    fn engine_outline(&mut self, grammar: &'a Grammar) -> Module {
        let outline = self.owned_module(&grammar.engine_outline);
        outline
            .own_types()
            .into_iter()
            .for_each(|id| self.table.own_type(id).shape = Shape::Unread);
        outline.partial()
    }

    /// The [`TABLE_MODULES`], through which a program runs the parser one token at a time.
    fn table_modules(
        &mut self,
        grammar: &'a Grammar,
        entry_points: &[EntryPoint<'_>],
    ) -> Vec<Entry> {
        let [interpreter_name, incremental_name] = TABLE_MODULES;
        let prefix = self.env.prefix().member(interpreter_name);
        let interpreter =
            self.with_prefix(prefix, |inferrer| match inferrer.owned_module(&grammar.engine) {
                Module::Unknown => inferrer.engine_outline(grammar),
                engine
                    if inferrer.inputs.prelude().grammar.has_flag("--inspection") == Some(true) =>
                {
                    engine.partial()
                }
                engine => engine,
            });
        self.definition.take_doubt();
        let checkpoint = interpreter.type_at("checkpoint");
        let functions = entry_points.iter().map(|entry_point| {
            self.entry_function(entry_point, |inferrer, result| {
                let position = inferrer.lexing_type("position");
                let result = match checkpoint {
                    Some(id) => inferrer.table.named(id, &[result]),
                    None => inferrer.table.unknown(),
                };
                inferrer.function_type(&[position], result)
            })
        });
        let functions: Vec<_> = functions.collect();
        let identity = self.table.new_identity(self.env.enclosure());
        let incremental = Module::Structure(Arc::new(Signature::new(functions, identity)));
        let entry = |name, module| Entry {
            key: Namespace::Module.key(name),
            entity: Entity::Module(module),
            origin: None,
        };
        vec![entry(interpreter_name, interpreter), entry(incremental_name, incremental)]
    }
}
