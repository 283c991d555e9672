//! Splitting a variable into a `match`, and a pattern into its constructors.

use surmise_base::assist::{Assist, AssistKind};
use surmise_base::repair::apply_edits;
use surmise_base::words::code;
use surmise_base::{Edit, Scope};
use surmise_syntax::{TextRange, TextSize};
use surmise_unify::Term;

use super::desk::Desk;
use super::fitting::{Fitter, Variables};
use super::forms::{Form, Forms, Phrase};
use super::scope::{Provenance, names_at};
use crate::edit::changes::{Change, insert};
use crate::edit::precedence::{ASSIGNMENT, ATOM, CONS, Level, SEQUENCE, TUPLE};
use crate::hir::{Arm, DefId, ExprId, ExprKind, Namespace, PatternId, PatternKind, Pun};
use crate::infer::{Mode, Trial};
use crate::lints::coverage::{self, Finding};
use crate::queries::job;
use crate::repairs::with_patched;
use crate::syntax::Kind;
use crate::types::Entity;

/// At a hole, so many of the nearest variables are offered for splitting.
const MAX_VARIABLES: usize = 3;

/// One way in which a value can be built, as a pattern.
struct Case {
    /// With a new name for each part.
    named: Phrase,
    /// With `_` for each part, for an arm whose body is already written.
    blank: Phrase,
}

pub(super) fn splits(desk: &Desk<'_>, selection: TextRange) -> Vec<Assist> {
    let body = desk.solution.body;
    let splitter = Splitter { desk };
    let patterns = body.patterns.iter().filter(|(_, it)| it.range.contains_range(selection));
    let mut leaves = patterns
        .filter(|(_, it)| matches!(it.kind, PatternKind::Variable(_) | PatternKind::Wildcard));
    if let Some((pattern, _)) = leaves.next() {
        return splitter
            .pattern(pattern)
            .into_iter()
            .chain(splitter.in_its_hole(pattern))
            .collect();
    }
    let around = || body.exprs.iter().filter(|(_, it)| it.range.contains_range(selection));
    if let Some(assist) = around().find_map(|(expr, _)| splitter.empty_match(expr)) {
        return vec![assist];
    }
    let innermost =
        around().filter(|(_, it)| !it.range.is_empty()).min_by_key(|(_, it)| it.range.len());
    match innermost {
        Some((hole, it)) if it.kind == ExprKind::Placeholder => splitter.at_hole(hole),
        Some((expr, it)) if it.range == selection || desk.source.name(expr).is_some() => {
            splitter.expression(expr).into_iter().collect()
        }
        _ => Vec::new(),
    }
}

struct Splitter<'d, 'a> {
    desk: &'d Desk<'a>,
}

impl Splitter<'_, '_> {
    /// The cases of a type, with names that hide nothing at `offset`.
    fn cases(&self, ty: Term, offset: TextSize) -> Vec<Case> {
        let solution = self.desk.solution;
        let scope = &names_at(solution, offset);
        let mut fitter = Fitter::new(solution, Variables::Rigid);
        let ty = fitter.own(ty);
        let taken = |name: &str| {
            let mut values = scope.iter().filter(|it| it.namespace() == Namespace::Value);
            let is_mentioned =
                || solution.body.names.values().any(|it| *it == Namespace::Value.key(name));
            values.any(|it| {
                it.name() == name && (it.provenance != Provenance::Standard || is_mentioned())
            })
        };
        let forms = Forms { solution, scope }.of(&mut fitter, ty);
        let case = |form: &Form| Case {
            named: form.write(&form.names(&mut fitter, &taken)),
            blank: form.with_holes(),
        };
        forms.iter().map(case).collect()
    }

    /// A `match` in the place of a hole, for each of the nearest variables that has cases.
    fn at_hole(&self, hole: ExprId) -> Vec<Assist> {
        // Nobody wants a `match` as an operand or an argument.
        let source = &self.desk.source;
        let is_branch =
            |it| matches!(source.kind(it), &ExprKind::If(condition, ..) if condition != hole);
        if source.needed(hole) > ASSIGNMENT && !source.parent(hole).is_some_and(is_branch) {
            return Vec::new();
        }
        let scope = names_at(self.desk.solution, self.desk.source.range(hole).start());
        let variables = scope.iter().filter_map(|it| match it.provenance {
            Provenance::Own(def) if it.namespace() == Namespace::Value => Some(def),
            _ => None,
        });
        let unsplit = variables.filter(|&def| !self.is_matched_around(def, hole));
        unsplit.filter_map(|def| self.variable(def, hole)).take(MAX_VARIABLES).collect()
    }

    fn is_matched_around(&self, variable: DefId, expr: ExprId) -> bool {
        let source = &self.desk.source;
        let name = source.body.name_of(variable).as_str();
        let mut around = std::iter::successors(Some(expr), |&it| source.parent(it));
        around.any(|it| matches!(source.kind(it), &ExprKind::Match(value, _) if source.name(value) == Some(name)))
    }

    /// For a parameter or the variable of a `let`, a `match` in the hole that is its whole scope.
    fn in_its_hole(&self, pattern: PatternId) -> Option<Assist> {
        let body = self.desk.solution.body;
        let def = body.variable(pattern).filter(|_| self.arm_of(pattern).is_none())?;
        let Scope::Local(scope) = body.defs[def].scope else { return None };
        let mut inside = body.exprs.iter().filter(|(_, it)| scope.contains_range(it.range));
        let (hole, _) = inside.next().filter(|(_, it)| it.kind == ExprKind::Placeholder)?;
        let is_whole = self.desk.source.outer(hole).end() == scope.end();
        is_whole.then(|| self.variable(def, hole)).flatten()
    }

    fn variable(&self, def: DefId, hole: ExprId) -> Option<Assist> {
        let solution = self.desk.solution;
        let &Entity::Local(ty) = solution.inference.notes.defs.get(def)? else { return None };
        self.matching(solution.body.name_of(def), ty, hole)
    }

    /// A `match` on an expression that is the result of a function, of an arm or of a `let`.
    fn expression(&self, expr: ExprId) -> Option<Assist> {
        let source = &self.desk.source;
        let is_result = match source.kind(source.parent(expr)?) {
            ExprKind::Lambda { body, .. } | ExprKind::Let(_, body) => *body == expr,
            other => other.arms().is_some_and(|arms| arms.iter().any(|it| it.body == expr)),
        };
        let ty = *self.desk.solution.inference.notes.exprs.get(expr).filter(|_| is_result)?;
        self.matching(&source.at_level(expr, TUPLE), ty, expr)
    }

    fn matching(&self, value: &str, ty: Term, place: ExprId) -> Option<Assist> {
        let desk = self.desk;
        let mut range = desk.source.range(place);
        let cases = Some(self.cases(ty, range.start())).filter(|it| !it.is_empty())?;
        // In an arm, a `match` would take any arm that is added after it.
        let mut around =
            std::iter::successors(desk.source.parent(place), |&it| desk.source.parent(it));
        let is_in_arm = around.any(|it| desk.source.kind(it).arms().is_some());
        let is_closed = desk.must_close(place) || is_in_arm && !desk.source.is_enclosed(place);
        let opener = desk.token_before(range.start()).filter(|it| {
            let gap = TextRange::new(it.range().end(), range.start());
            matches!(it.kind(), Kind::Equals | Kind::Arrow | Kind::In | Kind::Then | Kind::Else)
                && desk.source.slice(gap).trim_matches(' ').is_empty()
        });
        let mut margin = desk.margin(range.start());
        let mut text = String::new();
        if let Some(opener) = opener {
            margin = format!("{}  ", desk.indent(range.start()));
            range = range.cover_offset(opener.range().end());
            text = format!("\n{margin}");
        }
        if is_closed {
            text.push('(');
            margin.push(' ');
        }
        text += &format!("match {value} with{}", arms(&cases, &margin));
        text += if is_closed { ")" } else { "" };
        Some(desk.assist(AssistKind::Split, title(value), [(range, text)]))
    }

    /// The arms of a `match` that stops after its `with`.
    fn empty_match(&self, expr: ExprId) -> Option<Assist> {
        let desk = self.desk;
        let &ExprKind::Match(value, ref written) = desk.source.kind(expr) else { return None };
        if written
            .iter()
            .any(|it| desk.source.body.patterns[it.pattern].kind != PatternKind::Missing)
        {
            return None;
        }
        let range = desk.source.range(expr);
        let ty = *desk.solution.inference.notes.exprs.get(value)?;
        let cases = Some(self.cases(ty, range.start())).filter(|it| !it.is_empty())?;
        let margin = match desk.line_before(range.start()).trim_matches([' ', '\t', '(']) {
            "" => desk.margin(range.start()),
            _ => format!("{}  ", desk.indent(range.start())),
        };
        let rest = TextRange::new(desk.source.outer(value).end().min(range.end()), range.end());
        let change = (rest, format!(" with{}", arms(&cases, &margin)));
        Some(desk.assist(AssistKind::Split, title(desk.source.written(value)), [change]))
    }

    fn arm_of(&self, pattern: PatternId) -> Option<&Arm> {
        let body = self.desk.solution.body;
        let range = body.patterns[pattern].range;
        let mut arms = body.exprs.values().filter_map(|it| it.kind.arms()).flatten();
        arms.find(|it| body.patterns[it.pattern].range.contains_range(range))
    }

    /// Replaces a variable or a `_` with its cases. The last keeps the arm's body.
    fn pattern(&self, pattern: PatternId) -> Option<Assist> {
        let desk = self.desk;
        let solution = desk.solution;
        let body = solution.body;
        let range = body.patterns[pattern].range;
        let arm = self.arm_of(pattern);
        let variable = body.variable(pattern);
        let pun = variable.and_then(|it| body.defs[it].pun);
        if pun.is_some_and(|it| it != Pun::Field)
            || variable.is_some_and(|it| body.defs[it].member.is_some())
        {
            return None;
        }
        let inside = match (arm, variable.map(|it| body.defs[it].scope)) {
            (Some(arm), _) => body.exprs[arm.body].range.start(),
            (None, Some(Scope::Local(scope))) => scope.end(),
            _ => return None,
        };
        let mut cases = self.cases(*solution.inference.notes.patterns.get(pattern)?, inside);
        let is_used = variable.is_some_and(|def| {
            let mut origins = solution.inference.notes.uses.iter().filter_map(|it| it.origin);
            origins.any(|it| it.def_in(solution.item, body) == Some(def))
        });
        let written = desk.source.slice(range);
        let needed = self.level_needed(pattern, arm);
        let placed = |phrase: &Phrase, keeps_name: bool| {
            let text = match keeps_name {
                true => Phrase { text: format!("{} as {written}", phrase.text), level: SEQUENCE }
                    .at_level(needed),
                false => phrase.at_level(needed),
            };
            if pun.is_some() { format!("{written} = {text}") } else { text }
        };
        let changes = match (arm, &cases[..]) {
            (_, [only]) => vec![(range, placed(&only.named, is_used))],
            (Some(arm), [_, ..]) if arm.guard.is_none() => {
                let has_hole = body.exprs[arm.body].kind == ExprKind::Placeholder;
                let write = |cases: &[Case]| {
                    let (last, others) = cases.split_last()?;
                    let others: Vec<_> = others.iter().map(|it| placed(&it.named, false)).collect();
                    let last = placed(if has_hole { &last.named } else { &last.blank }, is_used);
                    Some(self.new_arms(arm, range, &others, last))
                };
                let mut is_reached = self.reached(arm, &write(&cases)?, cases.len()).into_iter();
                cases.retain(|_| is_reached.next().unwrap_or(true));
                write(&cases)?
            }
            _ => return None,
        };
        Some(desk.assist(AssistKind::Split, title(written), changes))
    }

    /// The level that anything in the place of this pattern needs.
    fn level_needed(&self, pattern: PatternId, arm: Option<&Arm>) -> Level {
        let source = &self.desk.source;
        let body = source.body;
        let is_enclosed = source.outer_pattern(pattern) != body.patterns[pattern].range;
        let parent = body.patterns.iter().find(|&(id, _)| body.subpatterns(id).contains(&pattern));
        match parent.map(|(_, it)| &it.kind) {
            _ if is_enclosed || arm.is_some_and(|it| it.pattern == pattern) => SEQUENCE,
            Some(PatternKind::Cons(_, [_, tail])) if *tail == pattern => CONS,
            Some(PatternKind::Cons(..)) => CONS + 1,
            Some(PatternKind::Tuple(_) | PatternKind::List(..) | PatternKind::Record(_)) => {
                TUPLE + 1
            }
            _ => ATOM,
        }
    }

    /// Puts `last` in the place of `range`, and before its arm one like it for each of the `others`.
    fn new_arms(
        &self,
        arm: &Arm,
        range: TextRange,
        others: &[String],
        last: String,
    ) -> Vec<Change> {
        let desk = self.desk;
        let whole = desk.source.outer_pattern(arm.pattern);
        let indent = desk.indent(whole.start());
        let separator = match desk.line_before(whole.start()).trim() {
            "|" => format!("\n{indent}| "),
            "" => format!("\n{}| ", indent.strip_suffix("  ").unwrap_or(indent)),
            _ => " | ".to_owned(),
        };
        let before = desk.source.slice(TextRange::new(whole.start(), range.start()));
        let after = desk.source.slice(TextRange::new(range.end(), whole.end()));
        let arms: String =
            others.iter().map(|it| format!("{before}{it}{after} -> _{separator}")).collect();
        match before.is_empty() {
            true => vec![(range, arms + &last)],
            false => vec![insert(whole.start(), arms), (range, last)],
        }
    }

    /// For each of the `count` arms that the changes make of one, whether any value reaches it.
    fn reached(&self, arm: &Arm, changes: &[Change], count: usize) -> Vec<bool> {
        let desk = self.desk;
        let start = desk.source.outer_pattern(arm.pattern).start();
        let edits: Vec<_> =
            changes.iter().cloned().map(|(place, text)| Edit { place, text }).collect();
        let patched = apply_edits(desk.source.text, &edits);
        let job = job(desk.solution.db, desk.solution.item);
        let reached = with_patched(job, &patched, Mode::Trial(Trial::WHOLE), |solution, _| {
            let body = solution.body;
            let is_new = |it: &&Arm| body.patterns[it.pattern].range.start() >= start;
            let lists = body
                .exprs
                .values()
                .filter(|it| it.range.contains(start))
                .filter_map(|it| it.kind.arms());
            let arms = { lists }.next().unwrap_or_default().iter().filter(is_new).take(count);
            let findings = coverage::findings(solution);
            let is_reached = |arm: &Arm| {
                !findings
                    .iter()
                    .any(|it| matches!(it, Finding::Unreachable(it) if *it == arm.pattern))
            };
            arms.map(is_reached).collect()
        });
        reached.unwrap_or_default()
    }
}

fn title(value: &str) -> String {
    format!("Split {} into cases", code(value))
}

/// An arm with a hole for each case, each on a line of its own.
fn arms(cases: &[Case], margin: &str) -> String {
    cases.iter().map(|it| format!("\n{margin}| {} -> _", it.named.text)).collect()
}
