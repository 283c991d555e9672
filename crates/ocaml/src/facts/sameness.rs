//! Why a type has the same variable in several places, as `('a -> 'a) -> 'a -> 'a` has.

use surmise_base::Reason;
use surmise_base::words::code;
use surmise_unify::{Term, View};

use crate::solution::Solution;
use crate::types::predefined::{ARRAY, LIST};
use crate::types::{Entity, Head, Printer};

/// How many parts of one type are looked at.
const MAX_PARTS: usize = 32;

/// A part of a type, as inference first made it.
struct Part {
    term: Term,
    /// What to call it, such as "what `f` takes".
    words: String,
    /// Whether the words are a name or an expression.
    is_code: bool,
    /// The function whose later parameters and result it holds, if it is to the right of an arrow.
    function: Option<String>,
}

/// For each repeat of a variable in the type of `subject`, the equations that tied it to an earlier
/// one.
pub(super) fn reasons(
    solution: Solution<'_>,
    subject: String,
    ty: Term,
    printer: &mut Printer<'_>,
) -> Vec<Reason> {
    let solver = &solution.inference.solver;
    let places =
        open_parts(solution, Part { term: ty, words: subject, is_code: true, function: None });
    let mut reasons: Vec<Reason> = Vec::new();
    for (index, part) in places.iter().enumerate() {
        let earlier = |term| places[..index].iter().find(|it| it.term == term);
        let Some(links) = solver.chain(part.term, |it| earlier(it).is_some()) else { continue };
        let Some(twin) = links.last().and_then(|it| earlier(it.to)) else { continue };
        let worded = links.iter().filter_map(|it| {
            Some(Reason {
                message: solution.clause(*it.reason)?,
                span: solution.span_of(*it.reason)?,
            })
        });
        let mut chain: Vec<Reason> = worded.take(MAX_PARTS).collect();
        chain.dedup();
        if let Some(last) = chain.last_mut().filter(|_| part.words != twin.words) {
            let variable = code(printer.text(part.term));
            last.message +=
                &format!(", so {} and {} have one type, {variable}", part.words, twin.words);
        }
        chain.retain(|new| reasons.iter().all(|it| it.span != new.span));
        reasons.extend(chain);
    }
    reasons
}

/// The parts of a type that are variables, from left to right.
fn open_parts(solution: Solution<'_>, whole: Part) -> Vec<Part> {
    let solver = &solution.inference.solver;
    let mut open = Vec::new();
    let mut pending = vec![whole];
    for _ in 0..MAX_PARTS {
        let Some(part) = pending.pop() else { break };
        if let View::Variable(_) = solver.view(part.term) {
            open.push(part);
            continue;
        }
        // The term that was written with the constructor still has its own variables.
        let source = solver.why(part.term).last().map_or(part.term, |it| it.to);
        let inner = |term, words: String| {
            let name = name_of(solution, term);
            Part { term, is_code: name.is_some(), words: name.unwrap_or(words), function: None }
        };
        match solver.view_at(source, 0) {
            View::Apply(Head::Arrow(_), &[parameter, result]) => {
                let function = part.function.unwrap_or(match part.is_code {
                    true => part.words,
                    false => "a function in the type".to_owned(),
                });
                let words = format!("what {function} returns");
                let parameter = inner(parameter, format!("what {function} takes"));
                let result = Part { term: result, words, is_code: false, function: Some(function) };
                pending.extend([result, parameter]);
            }
            View::Apply(Head::Named(id), &[element]) if [LIST, ARRAY].contains(id) => {
                pending.push(inner(element, format!("the elements of {}", part.words)));
            }
            View::Apply(Head::Named(_) | Head::Tuple, arguments) => {
                let parts = arguments.iter().take(MAX_PARTS).rev();
                pending.extend(parts.map(|&it| inner(it, format!("a part of {}", part.words))));
            }
            _ => {}
        }
    }
    open
}

/// The variable that has this term as its type. Many can share a type variable, so for one of those
/// it must be the very term that the variable was given.
fn name_of(solution: Solution<'_>, term: Term) -> Option<String> {
    let solver = &solution.inference.solver;
    let named = |is_it: &dyn Fn(Term) -> bool| {
        let mut defs = solution.inference.notes.defs.iter();
        defs.find(|(_, entity)| matches!(entity, Entity::Local(it) if is_it(*it)))
    };
    let is_function = matches!(solver.view(term), View::Apply(Head::Arrow(_), _));
    let (def, _) = named(&|it| it == term)
        .or_else(|| named(&|it| is_function && solver.find(it) == solver.find(term)))?;
    Some(code(solution.body.name_of(def)))
}
