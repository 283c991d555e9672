//! The parts of lexers and grammars.
//!
//! Both are groups of rules. A rule chooses among productions, each of which binds some names for
//! its action. The tokens, the nonterminals and the named regular expressions are all *symbols*.

use surmise_base::Name;
use surmise_syntax::TextRange;

use super::{Binding, DefId, Definition, ExprId, ModuleExpr, NameId, TypeExprId, Word};

/// The rules of an `.mll` file.
#[derive(Debug, PartialEq)]
pub(crate) struct Lexer {
    /// The handler of `refill { ... }`.
    pub(crate) refill: Option<ExprId>,
    pub(crate) rules: Box<[LexerRule]>,
}

#[derive(Debug, PartialEq)]
pub(crate) struct LexerRule {
    pub(crate) def: DefId,
    pub(crate) parameters: Box<[DefId]>,
    /// The `lexbuf` that it takes last.
    pub(crate) buffer: DefId,
    pub(crate) clauses: ExprId,
}

/// All of an `.mly` file. Its parts are checked in this order, which is that of the generated code.
#[derive(Debug, PartialEq)]
pub(crate) struct Grammar {
    /// The declaration of the type `token`, if the file has tokens.
    pub(crate) token_type: Option<Definition>,
    /// The name of that type.
    pub(crate) token_def: DefId,
    /// Menhir's `exception Error`, and its form under `--exn-carries-state`.
    pub(crate) errors: [Definition; 2],
    pub(crate) header: Box<[Definition]>,
    /// A [`Rules`] definition.
    pub(crate) rules: Definition,
    pub(crate) starts: Box<[Start]>,
    /// The signature of `MenhirInterpreter`, as Menhir's library gives it.
    pub(crate) engine: ModuleExpr,
    /// What stands in for that where the library is not installed.
    pub(crate) engine_outline: ModuleExpr,
    pub(crate) trailer: Box<[Definition]>,
}

impl Grammar {
    /// The definitions that the author wrote in OCaml.
    pub(crate) fn written(&self) -> impl Iterator<Item = &Definition> {
        self.header.iter().chain(&self.trailer)
    }
}

/// A nonterminal that `%start` names, and that becomes a function of the module.
#[derive(Debug, PartialEq)]
pub(crate) struct Start {
    pub(crate) name: Word,
    pub(crate) ty: Option<TypeExprId>,
}

/// The symbols of a grammar.
#[derive(Debug, PartialEq)]
pub(crate) struct Rules {
    pub(crate) tokens: Box<[TokenSymbol]>,
    /// Those with parameters come first, each after those of them that it uses. The others are in
    /// source order.
    pub(crate) nonterminals: Box<[Nonterminal]>,
    /// The names after `%left` and the like that are no tokens of this file.
    pub(crate) precedences: Box<[DefId]>,
    /// The symbols that declarations and `%prec` name.
    pub(crate) mentions: Box<[Word]>,
    /// The types that `%type` gives to something other than a plain nonterminal of this file.
    pub(crate) other_types: Box<[TypeExprId]>,
}

#[derive(Debug, PartialEq)]
pub(crate) struct TokenSymbol {
    /// Its constructor.
    pub(crate) def: DefId,
    pub(crate) name: Word,
    /// The string, with its quotes, that may stand for it.
    pub(crate) alias: Option<Word>,
}

#[derive(Debug, PartialEq)]
pub(crate) struct Nonterminal {
    pub(crate) def: DefId,
    pub(crate) parameters: Box<[DefId]>,
    /// The type that `%type` or `%start` gives it.
    pub(crate) annotation: Option<TypeExprId>,
    pub(crate) productions: ExprId,
    /// The productions of the rules with which it shares an inferred type, as their user or by their use.
    pub(crate) neighbours: Box<[ExprId]>,
    pub(crate) is_public: bool,
    /// Whether a start symbol leads to it. Menhir drops the others before it checks any type.
    pub(crate) is_reachable: bool,
    /// Whether it gives itself only its own parameters, in their order.
    pub(crate) is_regular: bool,
}

/// An action, and what it is given.
#[derive(Debug, PartialEq)]
pub(crate) struct Production {
    /// The names that each sequence of symbols binds. Several sequences can share one action.
    pub(crate) sequences: Box<[Box<[Binding]>]>,
    pub(crate) action: ExprId,
    pub(crate) is_broken: bool,
}

/// A use of a token or a nonterminal, such as `list(expr)`.
#[derive(Debug, PartialEq)]
pub(crate) struct SymbolUse {
    pub(crate) name: Word,
    pub(crate) arguments: Box<[ExprId]>,
    /// Whether the symbol takes another number of arguments, or is a parameter that is given some.
    pub(crate) is_higher_order: bool,
}

/// A value that the generated code hands to an action.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Supplied {
    /// What `as` names. It is optional if its clause can match without it.
    Lexeme {
        is_character: bool,
        is_optional: bool,
    },
    Position,
    Offset,
    /// A pair of positions.
    Location,
    /// An expression that raises an exception.
    Failure,
    /// One whose use is an error already.
    Unknown,
}

/// A nonterminal of Menhir's standard library, by the type that it gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum LibraryRule {
    Unit,
    Bool,
    /// The type of the argument at this index.
    Argument(usize),
    /// A list of that.
    List(usize),
    Option,
    /// The pair of its first and last arguments.
    Pair,
    /// The type of all its arguments, which must be one list type.
    SameList,
    /// The type of the elements of its argument, which must be a list of lists.
    Flattened,
}

impl LibraryRule {
    /// Each with its name and the number of its parameters.
    pub(crate) const ALL: [(&str, usize, LibraryRule); 22] = [
        ("error", 0, LibraryRule::Unit),
        ("epsilon", 0, LibraryRule::Unit),
        ("endrule", 1, LibraryRule::Argument(0)),
        ("anonymous", 1, LibraryRule::Argument(0)),
        ("midrule", 1, LibraryRule::Argument(0)),
        ("embedded", 1, LibraryRule::Argument(0)),
        ("option", 1, LibraryRule::Option),
        ("ioption", 1, LibraryRule::Option),
        ("boption", 1, LibraryRule::Bool),
        ("loption", 1, LibraryRule::SameList),
        ("pair", 2, LibraryRule::Pair),
        ("separated_pair", 3, LibraryRule::Pair),
        ("preceded", 2, LibraryRule::Argument(1)),
        ("terminated", 2, LibraryRule::Argument(0)),
        ("delimited", 3, LibraryRule::Argument(1)),
        ("list", 1, LibraryRule::List(0)),
        ("nonempty_list", 1, LibraryRule::List(0)),
        ("separated_list", 2, LibraryRule::List(1)),
        ("separated_nonempty_list", 2, LibraryRule::List(1)),
        ("rev", 1, LibraryRule::SameList),
        ("flatten", 1, LibraryRule::Flattened),
        ("append", 2, LibraryRule::SameList),
    ];

    /// The rule with this name, and the number of its parameters.
    pub(crate) fn named(name: &str) -> Option<(LibraryRule, usize)> {
        let mut all = LibraryRule::ALL.into_iter();
        all.find(|&(own, ..)| own == name).map(|(_, arity, rule)| (rule, arity))
    }
}

/// What lowering knows of the generator's own syntax, which inference does not need.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct Host {
    /// The rules, tokens and named regular expressions.
    pub(crate) symbols: Vec<DefId>,
    /// The uses of names that are no expressions, such as the `x` of `$startpos(x)`.
    pub(crate) uses: Vec<HostUse>,
    /// The actions that are written in OCaml, without their braces.
    pub(crate) actions: Vec<TextRange>,
    /// The productions whose action is implied, as it is by `<Add>`. No repair can rewrite those.
    pub(crate) implied: Vec<TextRange>,
    /// The symbols that also name a variable which an action uses, as in `~ = expr`.
    pub(crate) puns: Vec<TextRange>,
    pub(crate) faults: Vec<Fault>,
}

impl Host {
    /// Whether it is a grammar that `ocamlyacc` would refuse for its syntax.
    pub(crate) fn needs_menhir(&self) -> bool {
        self.faults.iter().any(|it| matches!(it.kind, FaultKind::NeedsMenhir(_)))
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct HostUse {
    pub(crate) range: TextRange,
    pub(crate) def: DefId,
}

/// A broken rule of the generator itself.
#[derive(Debug, PartialEq)]
pub(crate) struct Fault {
    pub(crate) range: TextRange,
    pub(crate) kind: FaultKind,
}

#[derive(Debug, PartialEq)]
pub(crate) enum FaultKind {
    UnknownRegexp(Name),
    /// A symbol that this file does not declare. A file that is merged with it may.
    UnknownSymbol(NameId),
    /// A name after `%prec` or `%type` that is not declared, which only Menhir minds.
    UnknownMention(NameId),
    /// A name that only `%left` or the like declares, in a production.
    OnlyPrecedence(Name),
    /// A symbol that is declared again, and its first declaration.
    Duplicate(DefId),
    Arity {
        name: Name,
        takes: usize,
        given: usize,
    },
    /// `$4` in a production with fewer symbols, or `$0`.
    Index {
        length: usize,
    },
    /// `$1` for a symbol that has this name.
    NamedIndex(Name),
    /// `$1` for a token that holds nothing.
    EmptyToken(Name),
    /// `$startpos(x)` where the production has no `x`.
    UnknownProducer(Name),
    /// A name that only some of the sequences of one action bind.
    UnevenSequences(Name),
    /// `$1` in a rule that starts with `let`.
    IndexInLet,
    /// `%type` or `%start` for a token.
    MisplacedToken,
    CapitalisedStart,
    UntypedStart(Name),
    NoStart,
    /// A feature that `ocamlyacc` lacks, named in the plural.
    NeedsMenhir(&'static str),
    UnusedToken(DefId),
    UnusedRule(DefId),
}
