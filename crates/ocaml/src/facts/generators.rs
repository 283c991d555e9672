//! What the editor shows of a lexer's or a grammar's own syntax.

use rustc_hash::FxHashSet;
use surmise_base::{Completion, Facts, Hint, HintKind, Reference, SymbolKind};
use surmise_syntax::{TextRange, TextSize};
use surmise_unify::View;

use super::spelling::Speller;
use crate::hir::{DefId, DefinitionKind, Host, LibraryRule, Namespace};
use crate::solution::Solution;
use crate::syntax::{Kind, Node};
use crate::types::{Entity, Head};

/// Adds what the rules have to show, and takes away what would not be valid in them.
pub(super) fn amend<'a>(
    solution: Solution<'a>,
    host: &Host,
    speller: &mut Speller<'a>,
    facts: &mut Facts,
) {
    let Solution { item, body, .. } = solution;
    let outermost: FxHashSet<_> = host.symbols.iter().map(|&it| body.defs[it].word.range).collect();
    facts.symbols.iter_mut().for_each(|it| it.top_level |= outermost.contains(&it.range));
    facts.references.extend(host.uses.iter().map(|it| {
        let def = &body.defs[it.def];
        Reference::new(it.range, def.kind, Some(item.span(def.word.range)))
    }));

    // A name that `as` binds in a named regular expression is bound again for each clause.
    let mut seen = FxHashSet::default();
    facts.hints.retain(|it| !it.symbol.is_empty() && seen.insert((it.symbol, it.offset)));
    let code = code_ranges(solution, host);
    for hint in facts.hints.iter_mut().filter(|hint| !is_within(&code, hint.symbol.start())) {
        hint.edits.clear();
        hint.before = ": ";
    }
    facts.hints.extend(rule_hints(solution, speller));
}

/// The parts of the item that are OCaml, in source order.
fn code_ranges(solution: Solution<'_>, host: &Host) -> Vec<TextRange> {
    let blocks = solution.item.syntax::<Kind>(solution.db).children();
    let blocks = blocks.filter(|it| matches!(it.kind(), Kind::Header | Kind::Trailer));
    let mut ranges: Vec<_> =
        blocks.map(|it| it.range()).chain(host.actions.iter().copied()).collect();
    ranges.sort_by_key(|it| it.start());
    ranges
}

fn is_within(ranges: &[TextRange], offset: TextSize) -> bool {
    let before = ranges.partition_point(|it| it.start() <= offset);
    ranges[..before].last().is_some_and(|it| offset <= it.end())
}

/// The hints for the parameters and the result of each rule whose type is inferred.
fn rule_hints<'a>(solution: Solution<'a>, speller: &mut Speller<'a>) -> Vec<Hint> {
    let Solution { db, item, body, inference } = solution;
    let mut hints = Vec::new();
    // The hint is for what is left of the type of `def` after so many arguments.
    let mut add =
        |def: DefId, arguments: usize, kind, offset, [before, after]: [&'static str; 2]| {
            let Some(&Entity::Local(whole)) = inference.notes.defs.get(def) else { return };
            let result_of = |ty, _| match inference.solver.view(ty) {
                View::Apply(Head::Arrow(_), &[_, result]) => Some(result),
                _ => None,
            };
            let symbol = body.defs[def].word.range;
            speller.enter(symbol);
            let ty =
                (0..arguments).try_fold(whole, result_of).and_then(|it| speller.printer.known(it));
            let hint = |ty| Hint { kind, symbol, offset, before, ty, after, edits: Vec::new() };
            hints.extend(ty.filter(|_| !symbol.is_empty()).map(hint));
        };
    let end = |def: &DefId| body.defs[*def].word.range.end();
    for definition in body.definitions() {
        match &definition.kind {
            DefinitionKind::Lexer(lexer) => {
                for rule in &lexer.rules {
                    rule.parameters
                        .iter()
                        .for_each(|it| add(*it, 0, HintKind::Parameter, end(it), [": ", ""]));
                    let offset = end(rule.parameters.last().unwrap_or(&rule.def));
                    add(rule.def, rule.parameters.len() + 1, HintKind::Result, offset, [" : ", ""]);
                }
            }
            DefinitionKind::Rules(rules) => {
                for rule in rules.nonterminals.iter().filter(|it| it.annotation.is_none()) {
                    let list = rule
                        .parameters
                        .last()
                        .and_then(|&it| item.syntax::<Kind>(db).covering(body.defs[it].word.range));
                    let offset = list.map_or(end(&rule.def), |it| it.range().end());
                    add(rule.def, rule.parameters.len(), HintKind::Result, offset, [" <", ">"]);
                }
            }
            _ => {}
        }
    }
    hints
}

/// The symbols that can be written at an offset, unless OCaml is written there.
pub(super) fn symbols_at(solution: Solution<'_>, offset: TextSize) -> Option<Vec<Completion>> {
    let Solution { db, item, body, .. } = solution;
    let host = body.host.as_deref()?;
    let mut around = item.syntax::<Kind>(db).around(TextRange::empty(offset));
    let is_in_type = |it: Node<'_>| {
        matches!(it.kind(), Kind::Annotation | Kind::ModuleParameter)
            && it.token(Kind::AngleEnd).is_none_or(|end| offset < end.range().end())
    };
    if is_within(&code_ranges(solution, host), offset) || around.any(is_in_type) {
        return None;
    }
    let mut speller = Speller::new(solution);
    let is_symbol =
        |def: &&DefId| Namespace::of(&body.names[body.defs[**def].word.name]) != Namespace::Value;
    let rules = body.definitions().into_iter().flat_map(|it| match &it.kind {
        DefinitionKind::Rules(rules) => &rules.nonterminals[..],
        _ => &[],
    });
    let parameters = rules
        .filter(|it| body.defs[it.def].extent.contains_inclusive(offset))
        .flat_map(|it| &it.parameters);
    let own = parameters.chain(host.symbols.iter().filter(is_symbol)).map(|&def| Completion {
        name: body.name_of(def).clone(),
        kind: body.defs[def].kind,
        ty: speller.def(def).map(|it| it.text),
        declaration: Some(item.span(body.defs[def].word.range)),
    });
    let library = LibraryRule::ALL
        .iter()
        .filter(|_| body.grammar().is_some())
        .map(|it| built_in(it.0, SymbolKind::Function));
    Some(own.chain(library).collect())
}

/// The `lexbuf` of a lexer's action, if the offset is in one.
pub(super) fn buffer_at(
    Solution { body, .. }: Solution<'_>,
    offset: TextSize,
) -> Option<Completion> {
    let is_in_action = body.host.as_ref()?.actions.iter().any(|it| it.contains_inclusive(offset));
    (is_in_action && body.grammar().is_none()).then(|| built_in("lexbuf", SymbolKind::Parameter))
}

fn built_in(name: &str, kind: SymbolKind) -> Completion {
    Completion { name: name.into(), kind, ty: None, declaration: None }
}
