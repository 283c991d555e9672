//! Comparing expectations with what an analysis finds.

use std::sync::Arc;

use surmise_ide::words::uncapitalised;
use surmise_ide::{
    Analysis, Diagnostic, Edit, InFile, Markup, Offer, OfferKind, OtherFile, Place, Problem,
    Settings, Severity, Text, TextRange, apply_edits,
};

use crate::read::{Expectation, Verb};

/// The program that expectations are about.
#[derive(Clone, Copy)]
pub struct Subject<'a> {
    pub analysis: &'a Analysis,
    /// The settings that it was analysed with. A fixed program gets them too.
    pub settings: &'a Settings,
}

/// Where a program and its expectations differ.
pub struct Verdict<'e> {
    pub unmet: Vec<Unmet<'e>>,
    /// The diagnostics that no expectation names.
    pub unexpected: Vec<Diagnostic>,
}

/// An expectation that does not hold.
pub struct Unmet<'e> {
    pub expectation: &'e Expectation,
    /// What there is instead.
    pub found: String,
}

impl Subject<'_> {
    pub fn check(self, expectations: &[Expectation]) -> Verdict<'_> {
        let mut unexpected = self.analysis.problems();
        let unmet = expectations.iter().filter_map(|expectation| {
            let found = check_one(self, expectation, &mut unexpected).err()?;
            Some(Unmet { expectation, found })
        });
        let unmet = unmet.collect();
        let in_file = |mut problem: Problem| {
            problem.related.retain(|it| it.place.file.is_none());
            problem.map_places(|it| it.range).into()
        };
        Verdict { unmet, unexpected: unexpected.into_iter().map(in_file).collect() }
    }
}

/// The error says what was found instead.
fn check_one(
    subject: Subject<'_>,
    expectation: &Expectation,
    unexpected: &mut Vec<Problem>,
) -> Result<(), String> {
    let analysis = subject.analysis;
    let Expectation { range, verb, argument, .. } = expectation;
    let range = *range;
    let start = range.start();
    let equals = |found: String| if found == *argument { Ok(()) } else { Err(found) };
    let holds = |found: String| if found.contains(argument) { Ok(()) } else { Err(found) };
    let line_text = |Place { file, range, .. }: Place| {
        let text = text_of(analysis, &file);
        let line = text[text.line_range(text.line_of(range.start())).unwrap_or_default()].trim();
        format!("{}{line}", name_of(&file))
    };
    let or_none = |found: Option<String>| found.unwrap_or_else(|| "none".to_owned());
    match *verb {
        Verb::Diagnostic(severity) => {
            let (code, words) = argument.split_once(": ").unwrap_or((argument, ""));
            let expected = |it: &Problem| {
                it.severity == severity
                    && it.code == code
                    && covers(analysis, range, it.place.range)
                    && says(analysis, it, words)
            };
            let index = unexpected.iter().position(expected).ok_or("no such diagnostic")?;
            unexpected.remove(index);
            Ok(())
        }
        Verb::Related => {
            let related = analysis.diagnostics().into_iter().flat_map(|it| it.related);
            holds(joined(
                related.filter(|it| covers(analysis, range, it.place)).map(|it| it.message),
            ))
        }
        Verb::Relates => {
            let own = analysis
                .diagnostics_in_project()
                .into_iter()
                .filter(|it| covers(analysis, range, it.place.range));
            holds(joined(own.flat_map(|it| it.related).map(|it| line_text(it.place))))
        }
        Verb::Is => equals(or_none(analysis.type_of(range).ok_or("nothing stands exactly there")?)),
        Verb::Hint => {
            let hints = analysis.inlay_hints(analysis.whole_file());
            equals(or_none(
                hints.iter().find(|it| it.symbol == range).map(|it| it.text().trim().to_owned()),
            ))
        }
        Verb::Opens => {
            let hints = analysis.inlay_hints(analysis.whole_file());
            equals(or_none(hints.iter().find(|it| it.offset == start).map(|it| it.text())))
        }
        Verb::Hover => holds(or_none(analysis.hover(start).map(|it| it.render(Markup::PlainText)))),
        Verb::Explain => {
            holds(or_none(analysis.explain_in_project(start).map(|it| it.to_string())))
        }
        Verb::Defined => holds(or_none(analysis.definition_in_project(start).map(line_text))),
        Verb::TypeDefined => {
            holds(joined(analysis.type_definitions_in_project(start).into_iter().map(line_text)))
        }
        Verb::Occurs => equals(analysis.occurrences_in_project(start).len().to_string()),
        Verb::Rename => {
            let (name, wanted) = argument.split_once(": ").unwrap_or((argument, ""));
            let renamed =
                analysis.rename_in_project(start, name).map(|it| renamed_files(analysis, &it));
            let found = renamed.unwrap_or_else(|refusal| refusal);
            if found.contains(wanted) { Ok(()) } else { Err(found) }
        }
        Verb::Fix | Verb::Prefers | Verb::Offers | Verb::Withholds => {
            check_fix(subject, *verb, range, argument)
        }
        Verb::Assists | Verb::Refuses => check_assist(analysis, *verb, range, argument),
        Verb::Completes => {
            let offered = analysis.completions(range.end()).candidates;
            let is_offered = |wanted: &str| {
                let (name, ty) =
                    wanted.split_once(": ").map_or((wanted, None), |(name, ty)| (name, Some(ty)));
                offered
                    .iter()
                    .any(|it| it.name == name && ty.is_none_or(|ty| it.ty.as_deref() == Some(ty)))
            };
            let satisfied =
                |it: &str| it.strip_prefix('!').map_or(is_offered(it), |it| !is_offered(it));
            match argument.split("; ").all(satisfied) {
                true => Ok(()),
                false => Err(joined(
                    offered.iter().map(|it| format!("{}: {}", it.name, or_none(it.ty.clone()))),
                )),
            }
        }
        Verb::Ranks => {
            let offered = analysis.completions(range.end()).candidates.into_iter();
            let first = joined(offered.take(argument.split("; ").count()).map(|it| it.name));
            equals(or_none(Some(first).filter(|it| !it.is_empty())))
        }
        Verb::Signature => equals(or_none(analysis.signature_help(range.end()).map(|mut help| {
            if let Some(active) = help.parameters.get(help.active) {
                help.label.insert(active.end, '»');
                help.label.insert(active.start, '«');
            }
            help.label
        }))),
    }
}

fn text_of<'a>(analysis: &'a Analysis, file: &'a Option<OtherFile>) -> &'a Text {
    file.as_ref().map_or(analysis.text(), |it| &it.text)
}

/// `card.ml: ` for another file.
fn name_of(file: &Option<OtherFile>) -> String {
    let name = file.as_ref().and_then(|it| it.path.file_name());
    name.map(|it| format!("{}: ", it.display())).unwrap_or_default()
}

/// The whole of this file, and the changed lines of the others.
fn renamed_files(analysis: &Analysis, edits: &[InFile<Edit>]) -> String {
    let renamed = |edits: &[InFile<Edit>]| {
        let file = &edits[0].file;
        let old = text_of(analysis, file);
        let new = apply_edits(old, &edits.iter().map(|it| it.value.clone()).collect::<Vec<_>>());
        let changed = new.lines().zip(old.lines()).filter(|(new, old)| new != old);
        match file {
            Some(_) => name_of(file) + &joined(changed.map(|(new, _)| new.trim().to_owned())),
            None => new,
        }
    };
    joined(edits.chunk_by(|a, b| a.file == b.file).map(renamed))
}

/// Whether the problem's fact, rule or hint holds the words. Some hints come only with the search
/// for fixes.
fn says(analysis: &Analysis, problem: &Problem, words: &str) -> bool {
    let holds = |it: &Problem| {
        let mut parts = [Some(it.message.as_str()), it.rule.as_deref(), it.hint()].into_iter();
        parts.any(|it| it.is_some_and(|it| it.contains(words))) || it.full_message().contains(words)
    };
    let holds_once_checked = |offer: &Offer| matches!(&offer.kind, OfferKind::Fix(it) if it.place == problem.place && holds(it));
    holds(problem) || analysis.offers(problem.place.range).iter().any(holds_once_checked)
}

/// Checks an expectation about the action whose title holds some words.
fn check_fix(
    subject: Subject<'_>,
    verb: Verb,
    range: TextRange,
    argument: &str,
) -> Result<(), String> {
    let analysis = subject.analysis;
    let (title, wanted) = argument.split_once(" => ").unwrap_or((argument, ""));
    let offers = analysis.offers(range);
    let titles = || match offers.is_empty() {
        true => "none".to_owned(),
        false => joined(offers.iter().map(|it| it.title.clone())),
    };
    let is_fix = |it: &Offer| matches!(it.kind, OfferKind::Fix(_));
    let is_concerned = |it: &&Offer| match verb {
        Verb::Prefers => it.is_preferred,
        Verb::Offers => is_fix(it) && (!it.is_preferred || argument == "none"),
        _ => true,
    };
    // A possibility's title goes on in lower case after "Perhaps".
    let is_named =
        |it: &&Offer| it.title.contains(title) || it.title.contains(&uncapitalised(title));
    let mut concerned = offers.iter().filter(is_concerned);
    let unwanted = match verb {
        Verb::Prefers | Verb::Offers if argument == "none" => concerned.next(),
        Verb::Withholds => concerned
            .filter(is_named)
            .find(|it| apply_edits(analysis.text(), &it.edits).contains(wanted)),
        _ => return check_result(subject, concerned.find(is_named).ok_or_else(titles)?, wanted),
    };
    unwanted.map_or(Ok(()), |_| Err(titles()))
}

/// Checks an expectation about the first assist whose title holds some words. In the text that it
/// must give, `⏎` is a line break.
fn check_assist(
    analysis: &Analysis,
    verb: Verb,
    range: TextRange,
    argument: &str,
) -> Result<(), String> {
    let (title, wanted) = argument.split_once(" => ").unwrap_or((argument, ""));
    let offers = analysis.assists(range, |_| true);
    let named = offers.iter().find(|it| it.title.contains(title));
    let result = named.map(|it| apply_edits(analysis.text(), &it.edits));
    let shown = |text: &str| text.replace("\r\n", "\n").replace('\n', "⏎");
    match (verb, result) {
        (Verb::Refuses, None) => Ok(()),
        (Verb::Assists, Some(text)) if shown(&text).contains(wanted) => Ok(()),
        (_, None) if offers.is_empty() => Err("none".to_owned()),
        (_, None) => Err(joined(offers.iter().map(|it| it.title.clone()))),
        (_, Some(text)) => Err(text),
    }
}

/// Applies an action. A fix must leave fewer diagnostics, and an annotation no more.
fn check_result(
    Subject { analysis, settings }: Subject<'_>,
    offer: &Offer,
    wanted: &str,
) -> Result<(), String> {
    let text = apply_edits(analysis.text(), &offer.edits);
    let (language, edited) = (analysis.language(), Arc::new(Text::new(text.as_str())));
    let fixed = match analysis.path() {
        Some(name) => Analysis::named(language, name, edited, settings.clone()),
        None => Analysis::new(language, edited, settings.clone()),
    };
    let before = analysis.problems();
    let after = fixed.problems();
    let errors = |all: &[Problem]| all.iter().filter(|it| it.severity == Severity::Error).count();
    let allowed = before.len().saturating_sub(usize::from(matches!(offer.kind, OfferKind::Fix(_))));
    match after.len() <= allowed && errors(&after) <= errors(&before) && text.contains(wanted) {
        true => Ok(()),
        false => Err(format!("{text}{}", joined(after.into_iter().map(|it| it.message)))),
    }
}

/// Whether `quoted` is all of `actual`, or how it starts if it has several lines or is empty.
fn covers(analysis: &Analysis, quoted: TextRange, actual: TextRange) -> bool {
    let is_quotable = !actual.is_empty() && !analysis.text()[actual].contains(['\n', '`']);
    quoted == actual || !is_quotable && quoted.start() == actual.start()
}

fn joined(parts: impl Iterator<Item = String>) -> String {
    parts.collect::<Vec<_>>().join("; ")
}
