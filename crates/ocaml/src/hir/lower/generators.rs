//! The signatures of the modules that a lexer and a grammar generate.

use surmise_base::{Scope, SymbolKind};
use surmise_syntax::TextRange;

use super::Lowering;
use crate::hir::{
    ConstructorDeclaration, DefId, Definition, DefinitionKind, Layout, ModuleExpr, ModuleKind,
    Namespace, Path, Payload, Representation, TypeDeclaration, TypeExprId, TypeExprKind, Word,
};
use crate::syntax::{Kind, Node, Token};

/// What Menhir adds under some of its options.
const OPTIONAL_MODULES: [&str; 7] =
    ["MenhirInterpreter", "Incremental", "Tables", "Make", "CST", "DCST", "Settle"];

impl<'a> Lowering<'a> {
    /// The signature of a lexer: a function for each rule, with an unknown result. The code around
    /// the rules may define anything else.
    pub(super) fn lexer_file(&mut self, file: Node<'a>) -> Definition {
        let mut definitions = vec![anything(file.range())];
        let tokens: Vec<Token<'a>> = file.tokens().collect();
        for (index, keyword) in tokens.iter().enumerate() {
            if !matches!(keyword.text(), "rule" | "and") {
                continue;
            }
            let names = tokens[index + 1..].iter().take_while(|it| it.kind() == Kind::Ident);
            let Some((name, parameters)) = tokens[index + 1..][..names.count()].split_first()
            else {
                continue;
            };
            let range = name.range();
            let lexbuf = self.lexbuf(range);
            let result = self.add_type(TypeExprKind::Unknown, range);
            let mut ty = self.arrow(lexbuf, result, range);
            for _ in parameters {
                let parameter = self.add_type(TypeExprKind::Unknown, range);
                ty = self.arrow(parameter, ty, range);
            }
            definitions.push(self.generated_function(*name, ty));
        }
        self.included(definitions, file)
    }

    /// The signature of a grammar: the type `token`, and a function for each entry point.
    pub(super) fn grammar_file(&mut self, file: Node<'a>) -> Definition {
        let range = file.range();
        let declarations = |keyword: &'static str| {
            file.children()
                .filter(move |it| it.tokens().next().is_some_and(|it| it.text() == keyword))
        };
        let names = |node: Node<'a>, kind| node.tokens().filter(move |it| it.kind() == kind);

        let mut constructors = Vec::new();
        for declaration in declarations("%token") {
            let payload =
                declaration.children().next().map(|it| self.type_or_unknown(Some(it), it));
            for name in names(declaration, Kind::Capitalized) {
                let word = self.word(Namespace::Constructor, name);
                let def = self.declare(word, SymbolKind::Constructor, name.range());
                let payload = Payload::Tuple(payload.into_iter().collect());
                constructors.push(ConstructorDeclaration { def, payload, result: None });
            }
        }
        // It is then merged with another file, or its members are inside a functor.
        if constructors.is_empty()
            || declarations("%start").next().is_none()
            || declarations("%parameter").next().is_some()
        {
            return self.included(vec![anything(range)], file);
        }
        let token = TypeDeclaration {
            def: self.generated(Namespace::Type, "token", SymbolKind::Type, range),
            parameters: Box::default(),
            manifest: None,
            representation: Representation::Variant(constructors.into()),
            constraints: Box::default(),
            is_private: false,
            layout: Layout::default(),
            is_substitution: false,
        };
        let error = ConstructorDeclaration {
            def: self.generated(Namespace::Constructor, "Error", SymbolKind::Exception, range),
            payload: Payload::Tuple(Box::default()),
            result: None,
        };
        let optional = OPTIONAL_MODULES
            .map(|name| self.generated(Namespace::Module, name, SymbolKind::Module, range));
        let kinds = [
            DefinitionKind::Types {
                declarations: Box::new([token]),
                is_recursive: true,
                derived: Box::default(),
            },
            DefinitionKind::Extension(None, Box::new([error])),
            DefinitionKind::Opaque(optional.into()),
        ];
        let mut definitions: Vec<_> = kinds.map(|kind| Definition::plain(kind, range)).into();

        for start in declarations("%start") {
            for name in names(start, Kind::Ident) {
                let names_it =
                    |it: &Node<'a>| names(*it, Kind::Ident).any(|it| it.text() == name.text());
                let written = start.children().next();
                let written =
                    written.or_else(|| declarations("%type").find(names_it)?.children().next());
                let result = self.type_or_unknown(written, start);
                let ty = self.entry_point(result, name.range());
                definitions.push(self.generated_function(name, ty));
            }
        }
        self.included(definitions, file)
    }

    /// `(Lexing.lexbuf -> token) -> Lexing.lexbuf -> result`
    fn entry_point(&mut self, result: TypeExprId, range: TextRange) -> TypeExprId {
        let token =
            Path { modules: Box::default(), last: self.implied(Namespace::Type, "token", range) };
        let token = self.add_type(TypeExprKind::Named(token, Box::default()), range);
        let lexbuf = self.lexbuf(range);
        let lexer = self.arrow(lexbuf, token, range);
        let rest = self.arrow(lexbuf, result, range);
        self.arrow(lexer, rest, range)
    }

    fn lexbuf(&mut self, range: TextRange) -> TypeExprId {
        let modules: [Word; 2] =
            ["Stdlib", "Lexing"].map(|it| self.implied(Namespace::Module, it, range));
        let path =
            Path { modules: modules.into(), last: self.implied(Namespace::Type, "lexbuf", range) };
        self.add_type(TypeExprKind::Named(path, Box::default()), range)
    }

    fn generated_function(&mut self, name: Token<'a>, ty: TypeExprId) -> Definition {
        let word = self.word(Namespace::Value, name);
        let def = self.declare(word, SymbolKind::Function, name.range());
        Definition::plain(DefinitionKind::Value(def, ty, None), name.range())
    }

    /// Declares a name that the file does not spell.
    fn generated(
        &mut self,
        namespace: Namespace,
        name: &'a str,
        kind: SymbolKind,
        range: TextRange,
    ) -> DefId {
        let word = self.implied(namespace, name, range);
        self.declare(word, kind, word.range)
    }

    /// Wraps the definitions in one `include`, since an item has only one definition.
    fn included(&mut self, definitions: Vec<Definition>, file: Node<'a>) -> Definition {
        let range = file.range();
        self.make_members(0);
        self.close_scope(0, Scope::Local(range));
        let signature = ModuleExpr { kind: ModuleKind::Signature(definitions.into()), range };
        Definition::plain(DefinitionKind::Include(signature), range)
    }
}

/// A definition that may declare any name.
fn anything(range: TextRange) -> Definition {
    Definition::plain(
        DefinitionKind::Include(ModuleExpr { kind: ModuleKind::Unknown, range }),
        range,
    )
}
