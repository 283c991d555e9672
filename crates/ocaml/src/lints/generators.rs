//! The errors and warnings of `ocamllex`, `ocamlyacc` and Menhir themselves.
//!
//! Lowering finds the faults. Which of them count depends on the tool that the build runs, and on
//! the files that it merges.

use surmise_base::words::{code, count};
use surmise_base::{Diagnostic, Name, Severity, Span, codes};

use crate::hir::{Body, DefinitionKind, Fault, FaultKind, LibraryRule, NameId, Namespace};
use crate::infer::Job;
use crate::own_codes::{INVALID_GRAMMAR, INVALID_PATTERN};
use crate::types::{GrammarBuild, GrammarTool};

/// What the files that are merged with a grammar declare.
pub(crate) struct Merged<'a> {
    pub(crate) symbols: Vec<&'a Name>,
    /// The names after `%left` and the like, which only `%prec` can use.
    pub(crate) precedences: Vec<&'a Name>,
}

/// Adds the faults of a lexer or a grammar to its other diagnostics. `merged` is there if the files
/// that are merged with it are all known.
pub(crate) fn amend(job: Job<'_>, merged: Option<&Merged<'_>>, diagnostics: &mut Vec<Diagnostic>) {
    let Job { db, item, body, lookup, .. } = job;
    let build = &lookup.prelude(db, item.file(db)).grammar;
    if build.tool != GrammarTool::Yacc && build.parts.is_empty() {
        drop_warnings_in_unused_rules(body, diagnostics);
    }
    // What a syntax error hides may be the declaration or the use that seems to be missing.
    let Some(host) = body.host.as_ref().filter(|_| !item.is_broken(db)) else { return };
    let judge = Judge { job, build, merged };
    let mut faults: Vec<_> = host.faults.iter().filter(|it| judge.counts(&it.kind)).collect();
    faults.sort_by_key(|it| it.range.start());
    // A grammar for the other tool is one mistake.
    if let Some(first) = faults.iter().find(|it| matches!(it.kind, FaultKind::NeedsMenhir(_))) {
        faults = vec![first];
    }
    let mut found: Vec<_> = faults.into_iter().map(|it| judge.word(it)).collect();
    if found.iter().any(|it| it.severity == Severity::Error) {
        found.retain(|it| it.severity == Severity::Error);
        diagnostics.retain(|it| it.severity != Severity::Warning);
    }
    diagnostics.extend(found);
}

/// Menhir hands the compiler no code for a rule that no start symbol leads to.
fn drop_warnings_in_unused_rules(body: &Body, diagnostics: &mut Vec<Diagnostic>) {
    let Some(DefinitionKind::Rules(rules)) = body.grammar().map(|it| &it.rules.kind) else {
        return;
    };
    for rule in rules.nonterminals.iter().filter(|it| !it.is_reachable) {
        let extent = body.defs[rule.def].extent;
        diagnostics.retain(|it| {
            it.severity != Severity::Warning || !extent.contains_range(it.place.range)
        });
    }
}

struct Judge<'a> {
    job: Job<'a>,
    build: &'a GrammarBuild,
    merged: Option<&'a Merged<'a>>,
}

impl Judge<'_> {
    /// Whether the tool that the build runs minds a fault.
    fn counts(&self, fault: &FaultKind) -> bool {
        let GrammarBuild { tool, parts, .. } = self.build;
        let is_missing = |name: &Name| self.merged.is_some_and(|it| !it.symbols.contains(&name));
        let text = |name: NameId| &self.job.body.names[name].name;
        let is_whole = parts.is_empty() && self.build.has_flag("--only-tokens") != Some(true);
        // With no build file, a grammar that has no start symbol may be a part of another.
        let has_start = self.job.body.grammar().is_some_and(|it| !it.starts.is_empty());
        let is_menhir = *tool == GrammarTool::Menhir;
        match fault {
            FaultKind::UnknownSymbol(name) => {
                is_missing(text(*name))
                    && (has_start || *tool != GrammarTool::Either)
                    && !self.may_be_merged()
            }
            FaultKind::UnknownMention(name) => {
                let has_level = self.merged.is_some_and(|it| it.precedences.contains(&text(*name)));
                is_menhir && is_missing(text(*name)) && !has_level
            }
            FaultKind::OnlyPrecedence(name) => is_menhir && is_missing(name),
            FaultKind::Duplicate(_) | FaultKind::MisplacedToken => is_menhir,
            FaultKind::NeedsMenhir(_) | FaultKind::EmptyToken(_) => *tool == GrammarTool::Yacc,
            FaultKind::NoStart => {
                is_whole && *tool != GrammarTool::Either && self.build.flags.is_some()
            }
            FaultKind::UntypedStart(_) => is_whole,
            FaultKind::UnusedRule(_) => is_whole,
            FaultKind::UnusedToken(def) => {
                is_whole && has_start && !self.is_known_unused(self.job.body.name_of(*def))
            }
            _ => true,
        }
    }

    /// Whether a grammar that no build file describes declares no tokens, and so needs another file.
    fn may_be_merged(&self) -> bool {
        self.build.tool == GrammarTool::Either
            && self.job.body.grammar().is_some_and(|it| it.token_type.is_none())
    }

    /// Whether Menhir is told that a token is meant to be unused.
    fn is_known_unused(&self, token: &Name) -> bool {
        let flags = self.build.flags.as_deref().unwrap_or_default();
        flags.iter().any(|it| it == "--unused-tokens")
            || flags.windows(2).any(|it| it[0] == "--unused-token" && it[1] == *token)
    }

    fn word(&self, Fault { range, kind }: &Fault) -> Diagnostic {
        let Job { db, item, body, .. } = self.job;
        let place = item.span(*range);
        let written = || code(item.source(db, *range));
        let invalid = |fact: String, rule: &str| {
            Diagnostic::error(INVALID_GRAMMAR, place, fact).with_rule(rule)
        };
        let unused =
            |fact: String| Diagnostic::warning(codes::UNUSED_NAME, place, fact).on_unused_code();
        match kind {
            FaultKind::UnknownRegexp(name) => {
                let fact = format!("there is no regular expression {} above this", code(name));
                self.unknown(place, fact, name)
                    .with_rule("a `let` names one, and text goes in quotes")
            }
            FaultKind::UnknownSymbol(name) | FaultKind::UnknownMention(name) => {
                let name = &body.names[*name].name;
                let (noun, rule) = match name.starts_with(char::is_lowercase) {
                    true => ("rule", "each nonterminal needs a rule of its own"),
                    false => ("token", "each token must be declared by `%token`"),
                };
                self.unknown(place, format!("there is no {noun} {}", code(name)), name)
                    .with_rule(rule)
            }
            FaultKind::OnlyPrecedence(name) => {
                let fact = format!("{} has a precedence, but is no token", code(name));
                Diagnostic::error(codes::UNKNOWN_NAME, place, fact)
                    .with_rule("each token must be declared by `%token`")
            }
            FaultKind::Duplicate(first) => Diagnostic::error(
                codes::DUPLICATE_NAME,
                place,
                format!("{} is declared twice", written()),
            )
            .with_related(item.span(body.defs[*first].word.range), "it is first declared here"),
            FaultKind::Arity { name, takes, given } => {
                let fact = format!(
                    "{} takes {}, but is given {given}",
                    code(name),
                    count(*takes, "argument")
                );
                Diagnostic::error(codes::WRONG_ARITY, place, fact)
            }
            FaultKind::Index { length } => {
                let fact = format!(
                    "{} names no symbol, since this production has {}",
                    written(),
                    count(*length, "symbol")
                );
                Diagnostic::error(codes::UNKNOWN_NAME, place, fact)
                    .with_rule("symbols are counted from 1, and tokens count too")
            }
            FaultKind::NamedIndex(name) => invalid(
                format!("the symbol {} is named {}", written(), code(name)),
                "Menhir wants a symbol that has a name to be called by it",
            )
            .with_fix(format!("Change to {}", code(name)), [(place, name.to_string())]),
            FaultKind::EmptyToken(name) => invalid(
                format!("{} is the token {}, which holds no value", written(), code(name)),
                "symbols are counted from 1, and tokens count too",
            ),
            FaultKind::UnknownProducer(name) => Diagnostic::error(
                codes::UNKNOWN_NAME,
                place,
                format!("this production has no symbol named {}", code(name)),
            ),
            FaultKind::UnevenSequences(name) => Diagnostic::error(
                INVALID_PATTERN,
                place,
                format!("{} is not named in each production that shares this action", code(name)),
            )
            .with_rule("productions that share an action must bind the same names"),
            FaultKind::UntypedStart(name) => invalid(
                format!("the start symbol {} has no declared type", code(name)),
                "a start symbol needs a `%type <...>` declaration",
            ),
            FaultKind::IndexInLet => invalid(
                format!("{} is in a rule that starts with `let`", written()),
                "such a rule names its symbols, as in `x = expr`",
            ),
            FaultKind::MisplacedToken => invalid(
                format!("{} is a token", written()),
                "`%type` and `%start` are for rules, and `%token` gives a token its type",
            ),
            FaultKind::CapitalisedStart => invalid(
                format!("the start symbol {} starts with a capital", written()),
                "a start symbol becomes a function, whose name must start in lower case",
            ),
            FaultKind::NoStart => invalid(
                "this grammar has no start symbol".to_owned(),
                "`%start` names the rule that a parser begins with",
            ),
            FaultKind::NeedsMenhir(feature) => invalid(
                format!("the build gives this grammar to `ocamlyacc`, which has no {feature}"),
                "a `(menhir (modules ...))` stanza gives it to Menhir",
            ),
            FaultKind::UnusedToken(def) => {
                unused(format!("no rule uses the token {}", code(body.name_of(*def))))
            }
            FaultKind::UnusedRule(def) => {
                unused(format!("no start symbol leads to the rule {}", code(body.name_of(*def))))
            }
        }
    }

    /// The error for a symbol that is not declared, with the nearest that is.
    fn unknown(&self, place: Span, fact: String, name: &str) -> Diagnostic {
        let body = self.job.body;
        let defs = body
            .host
            .iter()
            .flat_map(|it| &it.symbols)
            .map(|&it| &body.names[body.defs[it].word.name]);
        let own =
            defs.filter(|it| Namespace::of(it) != Namespace::Value).map(|it| it.name.as_str());
        let merged = self.merged.into_iter().flat_map(|it| &it.symbols).map(|it| it.as_str());
        let has_library = body.grammar().is_some() && self.build.tool != GrammarTool::Yacc;
        let library = LibraryRule::ALL.iter().filter(|_| has_library).map(|it| it.0);
        let known = own.chain(merged).chain(library).filter(|&it| it != name);
        Diagnostic::error(codes::UNKNOWN_NAME, place, fact).suggesting(name, known)
    }
}
