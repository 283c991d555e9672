//! Writing out what is missing, with its body left to do: the arms of a `match`, and the members
//! that a signature asks for. A record's missing type is written whole.
//!
//! The ranges of these candidates count from the start of the file.

use surmise_base::repair::{Candidate, apply_edits, cost};
use surmise_base::words::{code, count};
use surmise_base::{Confidence, Db, Diagnostic, File, Item, Text};
use surmise_syntax::{TextRange, TextSize, indent_at};

use super::subject::with_patched;
use crate::edit::changes::{Change, insert};
use crate::hir::{
    Body, Def, DefinitionKind, ExprId, ExprKind, Namespace, Path, TypeExprKind, blocks, body_of,
    links,
};
use crate::infer::{Job, Mismatch, Mode, Problem, Trial, infer, infer_conformance};
use crate::lints::coverage::{self, Finding};
use crate::solution::Solution;
use crate::syntax::{Kind, is_operator};

/// The body of every stub.
const TO_DO: &str = "failwith \"TODO\"";

/// If more patterns than this are missing, as with numbers or strings, one `_` arm takes them all.
const MAX_ARMS: usize = 24;

/// A pattern that the construct whose keyword starts at this offset does not cover.
fn uncovered(solution: Solution<'_>, keyword: TextSize) -> Option<String> {
    coverage::findings(solution).iter().find_map(|finding| match finding {
        Finding::Missing { construct, example, .. }
            if construct.place(solution.body).start() == keyword =>
        {
            Some(coverage::spell(solution, example))
        }
        _ => None,
    })
}

/// Adds arms to the `match` or `function` that the diagnostic is on, until it covers every value.
///
/// Coverage gives one missing pattern at a time, so the item is inferred again after each new arm.
pub(crate) fn missing_arms(job: Job<'_>, fault: &Diagnostic<TextRange>) -> Option<Candidate> {
    let Job { db, item, body, .. } = job;
    let keyword = fault.place.start().checked_sub(item.start(db))?;
    let writer = ArmWriter::at(job, keyword)?;
    let text = item.syntax::<Kind>(db).text();
    let inference = &infer(job, Mode::Check);
    let mut cases = vec![uncovered(Solution { db, item, body, inference }, keyword)?];
    loop {
        let patched = apply_edits(&text, &writer.adding(&cases).edits);
        let trial = Mode::Trial(Trial::WHOLE);
        let Some(case) = with_patched(job, &patched, trial, |it, _| uncovered(it, keyword))? else {
            break;
        };
        if cases.len() == MAX_ARMS {
            cases = vec!["_".to_owned()];
            break;
        }
        cases.push(case);
    }
    let mut candidate = writer.adding(&cases);
    candidate.edits.iter_mut().for_each(|it| it.place += item.start(db));
    Some(candidate)
}

/// Writes new arms at the end of a `match` or a `function`, laid out like its last arm.
struct ArmWriter {
    /// Where the last arm ends.
    end: TextSize,
    /// What goes before each new pattern: a `|`, on a new line or on the same one.
    lead: String,
    /// Where a `match` starts that ends the last arm. It needs parentheses, or it would take the new arms.
    inner_match: Option<TextSize>,
}

impl ArmWriter {
    /// The writer for the construct whose keyword starts at this offset.
    fn at(Job { db, item, body, .. }: Job<'_>, keyword: TextSize) -> Option<ArmWriter> {
        let with_arms = || body.exprs.values().filter(|it| it.kind.arms().is_some());
        let whole = with_arms().find(|it| it.range.start() == keyword)?;
        let end = whole.range.end();
        let file = item.file(db).text(db);
        let last = body.patterns[whole.kind.arms()?.last()?.pattern].range.start() + item.start(db);
        let line = file.line_range(file.line_of(last))?;
        let before = &file[TextRange::new(line.start(), last)];
        let lead = match before.trim_matches([' ', '\t', '(']) {
            "|" | "" => format!("\n{}| ", &before[..before.len() - before.trim_start().len()]),
            _ => " | ".to_owned(),
        };
        let inner = with_arms().filter(|it| it.range.end() == end && it.range.start() > keyword);
        Some(ArmWriter { end, lead, inner_match: inner.map(|it| it.range.start()).min() })
    }

    /// The candidate that adds an arm for each pattern. Its ranges count from the start of the item.
    fn adding(&self, cases: &[String]) -> Candidate {
        let arms: String = cases.iter().map(|it| format!("{}{it} -> {TO_DO}", self.lead)).collect();
        let title = match cases {
            [only] => format!("Add an arm for {}", code(only)),
            _ => format!("Add the {} missing arms", cases.len()),
        };
        let changes = match self.inner_match {
            Some(start) => vec![insert(start, "("), insert(self.end, format!("){arms}"))],
            None => vec![insert(self.end, arms)],
        };
        Candidate::new(cost::LIKELY, title, changes)
    }
}

/// Adds the members that a sealed structure of items lacks, or a file that has an interface.
pub(crate) fn missing_members(job: Job<'_>, fault: &Diagnostic<TextRange>) -> Option<Candidate> {
    let Job { db, item, lookup, .. } = job;
    let file = item.file(db);
    let blocks = blocks(db, file);
    let is_end = |it: &Item| {
        matches!(
            body_of(db, *it).definition.as_ref().map(|it| &it.kind),
            Some(DefinitionKind::End(_))
        )
    };
    let end = blocks
        .block(Some(item))
        .end
        .or(Some(item).filter(is_end))
        .or(blocks.block(job.links.context.header).end)
        .filter(|_| !fault.place.is_empty());
    let inference = match end {
        Some(end) => infer(
            Job { item: end, body: body_of(db, end), links: links(db, end), ..job },
            Mode::Check,
        ),
        None => infer_conformance(db, lookup, file, file.surroundings(db).counterpart?),
    };
    let (shortfall, namespace, others) =
        inference.problems.iter().find_map(|it| match &it.problem {
            Problem::Signature(shortfall) => match &shortfall.mismatch {
                Mismatch::Missing(namespace, others) => Some((shortfall, *namespace, others)),
                _ => None,
            },
            _ => None,
        })?;
    let home = shortfall.wanted?.item()?;
    let names = [&shortfall.path].into_iter().chain(others);
    let stubs = names.map(|it| stub(db, home, it, namespace)).collect::<Option<Vec<_>>>()?;
    let title = match stubs.len() {
        1 => format!("Add {}", code(&shortfall.path)),
        several => format!("Add the {}", count(several, "missing member")),
    };
    let change = member_insertion(file.text(db), end.map(|it| it.start(db)), &stubs);
    // The author may have written the member under another name, or may mean to drop it.
    Some(Candidate::new(cost::LIKELY, title, [change]).with_confidence(Confidence::Plausible))
}

/// Declares the type of a record whose fields no type has, above the item that builds it.
pub(crate) fn missing_record(job: Job<'_>, fault: &Diagnostic<TextRange>) -> Option<Candidate> {
    let Job { db, item, body, .. } = job;
    let place = fault.place.checked_sub(item.start(db))?;
    let (record, fields) = body.exprs.iter().find_map(|(id, it)| match &it.kind {
        ExprKind::Record { base: None, fields }
            if fields.iter().any(|(path, _)| path.range() == place) =>
        {
            Some((id, fields))
        }
        _ => None,
    })?;
    let inference = &infer(job, Mode::Inspect { holes: &[] });
    let solution = Solution { db, item, body, inference };
    let field = |(path, value): &(Path, ExprId)| {
        let is_unknown =
            path.modules.is_empty() && job.links.declarers(path.last.name).next().is_none();
        let mut printer = solution.writer();
        let ty = printer.known(*inference.notes.exprs.get(*value)?)?.text;
        (is_unknown && printer.met.variables.is_empty())
            .then(|| format!("{} : {ty}", body.text(path.last)))
    };
    let fields = fields.iter().map(field).collect::<Option<Vec<_>>>()?;
    let name = solution.variable_bound_to(record).map_or("record", |it| body.name_of(it).as_str());
    let indent = " ".repeat(item.indent(db)? as usize);
    let text = format!("type {name} = {{ {} }}\n{indent}", fields.join("; "));
    let candidate = Candidate::new(
        cost::LIKELY,
        format!("Declare the type {}", code(name)),
        [insert(item.start(db), text)],
    );
    Some(candidate.because("a record needs a declared type"))
}

/// Inserts definitions before the `end` at this offset, or else at the end of the file.
fn member_insertion(text: &Text, end: Option<TextSize>, stubs: &[String]) -> Change {
    let Some(end) = end else {
        let lead = if text.ends_with(['\n', '\r']) { "" } else { "\n" };
        let written: String = stubs.iter().map(|it| format!("\n{it}\n")).collect();
        return insert(text.end(), format!("{lead}{written}"));
    };
    let indent = indent_at(text, end);
    let line = |stub| match indent {
        Some(indent) => format!("  {stub}\n{}", " ".repeat(indent)),
        None => format!("{stub} "),
    };
    insert(end, stubs.iter().map(line).collect::<String>())
}

/// A definition for what the signature declares under this name, in the item `home` or one below
/// it. If the name has several meanings there, the one in the namespace `first` is taken.
fn stub(db: &dyn Db, home: Item, name: &str, first: Namespace) -> Option<String> {
    let file: File = home.file(db);
    let below = file.items(db).get(home.position(db)?..)?;
    let (item, def, namespace) = below.iter().find_map(|&item| {
        let body = body_of(db, item);
        let named = body.defs.values().filter(|it| body.text(it.word) == name);
        let namespace = |def: &Def| Namespace::of(&body.names[def.word.name]);
        named
            .map(|def| (item, def, namespace(def)))
            .min_by_key(|&(.., namespace)| namespace != first)
    })?;
    let declared = item.source(db, def.extent);
    match namespace {
        Namespace::Value => {
            let name = if is_operator(name) { format!("( {name} )") } else { name.to_owned() };
            let parameter = if is_plain_function(body_of(db, item), def) { " _" } else { "" };
            Some(format!("let {name}{parameter} = {TO_DO}"))
        }
        Namespace::Type | Namespace::Constructor => {
            let keyword = if namespace == Namespace::Type { "type" } else { "exception" };
            let rest = declared
                .strip_prefix(keyword)
                .or(declared.strip_prefix("and "))
                .unwrap_or(&declared);
            Some(format!("{keyword} {}", rest.trim_start()))
        }
        _ => None,
    }
}

/// Whether the `val` that declares this name gives it a function's type with no labels.
fn is_plain_function(body: &Body, def: &Def) -> bool {
    // A type comes after its parts in the arena, so the last one in the declaration is the whole.
    let whole = body.types.values().rfind(|it| def.extent.contains_range(it.range));
    let Some(mut ty) = whole else { return false };
    let mut has_arrow = false;
    loop {
        ty = match ty.kind {
            TypeExprKind::Polymorphic(_, inner) => &body.types[inner],
            TypeExprKind::Arrow(Some(_), _) => return false,
            TypeExprKind::Arrow(None, [_, result]) => {
                has_arrow = true;
                &body.types[result]
            }
            _ => return has_arrow,
        };
    }
}
