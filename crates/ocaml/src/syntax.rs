//! OCaml's syntax: the kinds of token and node, the `lexer` and the `grammar`.
//!
//! One grammar serves every [`Dialect`]. An item is one definition, but the members of a named
//! module are items of their own, so that an edit to one leaves the others as they were.

mod attributes;
mod generators;
mod grammar;
mod lexer;
mod mode;

use surmise_syntax::limits::Footprint;
use surmise_syntax::{Complaint, Expectation, Lexer, Parser, Syntax, kinds};

pub(crate) use self::generators::Dollar;
pub(crate) use self::grammar::starts_definition;
pub(crate) use self::mode::Dialect;

pub(crate) type Node<'a> = surmise_syntax::Node<'a, Kind>;
pub(crate) type Token<'a> = surmise_syntax::Token<'a, Kind>;

/// The message for more than one character between single quotes.
fn long_character() -> Complaint {
    Complaint::new("single quotes hold one ASCII character", "write a string in double quotes")
}

kinds! {
    pub(crate) enum Kind {
        keywords {
            And = "and", As = "as", Asr = "asr", Assert = "assert", Begin = "begin",
            Class = "class", Constraint = "constraint", Do = "do", Done = "done",
            Downto = "downto", Else = "else", End = "end", Exception = "exception",
            External = "external", False = "false", For = "for", Fun = "fun",
            Function = "function", Functor = "functor", If = "if", In = "in", Include = "include",
            Inherit = "inherit", Initializer = "initializer", Land = "land", Lazy = "lazy",
            Let = "let", Lor = "lor", Lsl = "lsl", Lsr = "lsr", Lxor = "lxor", Match = "match",
            Method = "method", Mod = "mod", Module = "module", Mutable = "mutable", New = "new",
            Nonrec = "nonrec", Object = "object", Of = "of", Open = "open", Or = "or",
            Private = "private", Rec = "rec", Sig = "sig", Struct = "struct", Then = "then",
            To = "to", True = "true", Try = "try", Type = "type", Val = "val",
            Virtual = "virtual", When = "when", While = "while", With = "with",
        }
        symbols {
            LParen = "(" as Open(Round), RParen = ")" as Close(Round),
            LBracket = "[" as Open(Square), RBracket = "]" as Close(Square),
            LArray = "[|" as Open(Square), RArray = "|]" as Close(Square),
            LBrace = "{" as Open(Curly), RBrace = "}" as Close(Curly),
            Arrow = "->" as Punctuation, Bar = "|" as Punctuation, Colon = ":" as Punctuation,
            Coerce = ":>" as Punctuation, Comma = "," as Punctuation, Dot = "." as Punctuation,
            DotDot = ".." as Punctuation, Hash = "#" as Punctuation,
            Question = "?" as Punctuation, Semicolon = ";" as Punctuation,
            Separator = ";;" as Punctuation, Tilde = "~" as Punctuation,
            Underscore = "_" as Punctuation,
            Assign = ":=" as Operator, Bang = "!" as Operator, Cons = "::" as Operator,
            Equals = "=" as Operator, Minus = "-" as Operator, MinusDot = "-." as Operator,
            Plus = "+" as Operator, PlusDot = "+." as Operator, Star = "*" as Operator,
            Store = "<-" as Operator, Ampersand = "&" as Operator, AndAlso = "&&" as Operator,
            OrElse = "||" as Operator,
        }
        tokens {
            Ident = "a name" as Name, Capitalized = "a capitalised name" as Name,
            TypeVariable = "a type variable" as Name, Tag = "a polymorphic variant" as Other,
            Label = "a label" as Other, OptionalLabel = "a label" as Other,
            Int = "a number" as Number, Float = "a number" as Number,
            Char = "a character" as String, Str = "a string" as String,
            Extension = "an extension" as Other, Deriving = "an attribute" as Other,
            LayoutMark = "an attribute" as Other,
            AtomicLocation = "`[%atomic.loc`" as Open(Square),
            ExtensionOpener = "an extension" as Open(Square),
            // The words and delimiters of lexers and grammars.
            GrammarKeyword = "a declaration" as Keyword, SectionMark = "`%%`" as Keyword,
            RuleKeyword = "`rule`" as Keyword, ParseKeyword = "`parse`" as Keyword,
            RefillKeyword = "`refill`" as Keyword, EofKeyword = "`eof`" as Keyword,
            DefinitionsStart = "a block of definitions" as Open(Curly),
            ActionStart = "an action" as Open(Curly), CodeEnd = "`}`" as Close(Curly),
            CodeCut = "the end of the line" as Other,
            AngleStart = "`<`" as Punctuation, AngleEnd = "`>`" as Punctuation,
            // Operators take their precedence from their first characters.
            PrefixOperator = "an operator" as Operator, Comparison = "an operator" as Operator,
            Concatenation = "an operator" as Operator, Addition = "an operator" as Operator,
            Multiplication = "an operator" as Operator, Power = "an operator" as Operator,
            HashOperator = "an operator" as Operator, DotOperator = "an operator" as Operator,
            LetOperator = "a binding operator" as Keyword,
            AndOperator = "a binding operator" as Keyword,
        }
        nodes {
            // The items of an implementation, an interface, a lexer and a grammar. A lexer's
            // header and trailer are phrases, between two delimiters.
            Phrase, Specification, LexerRules, Delimiter, GrammarFile,
            Directive, ExtensionItem, KnownExtension, Unsupported,
            NamedRegexp, Refill, LexerRule, Clause, Action,
            RegexpLiteral, RegexpName, CharacterSet, RegexpGroup, RegexpRepeat, RegexpDifference,
            RegexpSequence, RegexpChoice, RegexpAlias,
            Header, Trailer, GrammarDeclaration, GrammarRule, RuleParameters, Choice, Production,
            SymbolSequence, Producer, Punned, SymbolUse, SymbolRepeat, Precedence, PointFree,
            // The two ends of a structure whose members are items of their own.
            Opening, Closing,
            LetItem, Binding, Parameter, AbstractParameter, Annotation,
            TypeItem, TypeDeclaration, TypeParameters, TypeExtension, ConstructorDeclaration,
            ResultType, Fields, FieldDeclaration, ExceptionItem, ValueItem,
            ModuleItem, ModuleBinding, ModuleParameter, ModuleTypeItem, OpenItem, IncludeItem,
            // Expressions and patterns share the shapes that both have.
            Literal, Variable, Construct, Tuple, List, Array, Record, RecordField, Parenthesized,
            LocalOpen, Infix, LazyValue,
            Apply, Argument, Prefix, FieldAccess, Index, Lambda, Cases, Arm, Guard, MatchExpr,
            TryExpr, IfExpr, Sequence, WhileExpr, ForExpr, LetExpr, ScopedExpr, AssertExpr,
            Wildcard, Alias, Alternatives, CharRange, ExceptionPattern,
            TypeName, AppliedName, ArrowType, PolymorphicType,
            Path, Structure, Signature, FunctorModule, ModuleApply, Sealed, Refined,
            TypeConstraint, ModuleConstraint, TypeOf,
            Pack, Unpack, PackageType, TypeEquation, Suffix, LabelledTuple, LocationExpr, Tagged, VariantType, TagDeclaration,
            TagsPattern, Refutation, EffectPattern,
            // A class's expressions and types share their other shapes with the ordinary ones.
            ClassItem, ClassBinding, ClassName, ClassBody, ClassSignature, ObjectExpr, SelfParameter,
            InheritMember, VariableMember, MethodMember, InitializerMember, MethodCall, NewExpr,
            Override, ObjectType, MethodDeclaration, OpenClassType,
        }
    }
}

/// The tokens that [`UNSEPARATED_EXPRESSION`] asks for.
pub(crate) const EXPRESSION_SEPARATORS: Expectation<'_> = Expectation::tokens(&["let", ";;"]);
/// The message for a bare expression that follows a definition without `;;`.
pub(crate) const UNSEPARATED_EXPRESSION: &str = "expected `let` or `;;` before this expression";
/// The message for such an expression if it starts with `let`.
pub(crate) const UNSEPARATED_LET: &str =
    "a `let ... in` cannot follow a definition without `;;` or `let () =` before it";

impl Syntax for Kind {
    const FOOTPRINT: Footprint = Footprint { item: 2_000, branch: 250, token: 60 };

    #[inline]
    fn token(lexer: &mut Lexer<'_>) -> Kind {
        match Dialect::of(lexer.mode) {
            Dialect::Implementation | Dialect::Interface => lexer::token(lexer),
            Dialect::Lexer => generators::lexer_token(lexer),
            Dialect::Grammar => generators::grammar_token(lexer),
        }
    }

    fn item(p: &mut Parser<'_, Kind>) -> Kind {
        grammar::item(p)
    }
}

/// Whether a value's name is written in parentheses when it stands alone.
pub(crate) fn is_operator(name: &str) -> bool {
    const WORDS: [&str; 8] = ["asr", "land", "lor", "lsl", "lsr", "lxor", "mod", "or"];
    name.ends_with(lexer::is_operator_character) || WORDS.contains(&name)
}

/// Whether the token ends the OCaml that a lexer or a grammar holds, rightly or not.
fn ends_code(kind: Kind) -> bool {
    use Kind::*;
    matches!(kind, CodeEnd | CodeCut | AngleEnd | GrammarKeyword | SectionMark | RuleKeyword)
}

/// The name of the module that a file defines: `Card` for `card.ml`.
pub(crate) fn module_of(path: &std::path::Path) -> surmise_base::Name {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let mut letters = name.split('.').next().unwrap_or_default().chars();
    letters.next().map(|it| it.to_ascii_uppercase()).into_iter().chain(letters).collect()
}
