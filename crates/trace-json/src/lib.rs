//! A trace as the JSON that `editors/web/src/stepper/trace.ts` describes.
//!
//! It is apart from `surmise-base`, since the features of `serde_json` differ from one build to the
//! next, and every language would be compiled again for each.

use serde_json::{Value, json};

use surmise_base::Span;
use surmise_base::trace::{
    Answer, Derivation, Judgement, Layout, Look, Step, Substitution, Tone, Trace,
};
use surmise_base::words::printable;

/// The caller adds the `lines` of code and the `report`, and says where a span is among those
/// lines.
pub fn to_json(trace: &Trace, marks: impl Fn(Span) -> Vec<Value>) -> Value {
    let boards = trace.boards.iter().map(|it| {
        let layout = if it.layout == Layout::List { "list" } else { "graph" };
        json!({ "title": it.title, "layout": layout })
    });
    let cells = trace.cells.iter().map(|it| {
        let parents: Value = it.parents.iter().map(|it| it.index()).collect();
        json!({ "board": it.board.index(), "label": it.label, "parents": parents })
    });
    json!({
        "lines": [],
        "boards": boards.collect::<Value>(),
        "cells": cells.collect::<Value>(),
        "steps": trace.steps.iter().map(|it| step(trace, it, &marks)).collect::<Value>(),
        "clash": trace.clash.as_ref().map(|it| it.iter().map(|it| it.index()).collect::<Value>()),
        "report": null,
        "isCutShort": trace.is_cut_short,
        "abbreviations": trace.vocabulary.abbreviations,
        "subtypes": trace.vocabulary.subtypes,
        "derivation": trace.derivation.as_ref().map(derivation),
    })
}

fn step(trace: &Trace, step: &Step, marks: impl Fn(Span) -> Vec<Value>) -> Value {
    let introduced = trace.variables[step.introduces.clone()].iter();
    let introduced = introduced.map(|it| json!({ "name": it.name, "meaning": it.meaning }));
    let question = step.question.as_ref().map(|it| {
            json!({ "prompt": printable(&it.prompt), "hint": printable(&it.hint), "answer": answer(&it.answer) })
        });
    json!({
        "phase": step.phase,
        "message": printable(&step.message),
        "marks": step.spans.iter().flat_map(|&it| marks(it)).collect::<Value>(),
        "boards": step.boards.iter().map(|it| it.index()).collect::<Value>(),
        "changes": step.changes.iter().map(|(cell, look)| change(cell.index(), look)).collect::<Value>(),
        "focus": step.focus.iter().map(|it| it.index()).collect::<Value>(),
        "introduces": introduced.collect::<Value>(),
        "equation": step.equation,
        "substitution": step.substitution.as_ref().map(substitution),
        "verdict": step.verdict.as_ref().map(|it| json!({ "marks": marks(it.name), "type": it.ty })),
        "question": question,
    })
}

fn change(cell: usize, look: &Look) -> Value {
    let tone = match look.tone {
        Tone::Open => "open",
        Tone::Settled => "settled",
        Tone::RuledOut => "ruled-out",
        Tone::Failed => "failed",
    };
    let members: Value =
        look.members.iter().map(|it| json!({ "name": it.name, "isLeft": it.is_left })).collect();
    json!({ "cell": cell, "text": printable(&look.text), "members": members, "tone": tone })
}

fn substitution(it: &Substitution) -> Value {
    json!({ "variable": it.variable, "term": it.term })
}

fn answer(answer: &Answer) -> Value {
    match answer {
        Answer::Type(ty) => json!({ "kind": "type", "type": ty }),
        Answer::GeneralType(ty) => json!({ "kind": "generalType", "type": ty }),
        Answer::Equation(sides) => json!({ "kind": "equation", "sides": sides }),
        Answer::Substitution(it) => {
            json!({ "kind": "substitution", "variable": it.variable, "term": it.term })
        }
        Answer::Set { left, all } => json!({ "kind": "set", "left": left, "all": all }),
    }
}

fn derivation(whole: &Derivation) -> Value {
    json!({
        "assumptions": whole.assumptions.iter().map(|it| printable(&it.text)).collect::<Value>(),
        "roots": whole.roots.iter().map(|it| judgement(whole, it)).collect::<Value>(),
    })
}

fn judgement(whole: &Derivation, it: &Judgement) -> Value {
    json!({
        "context": whole.context_of(it).collect::<Value>(),
        "subject": it.subject,
        "type": printable(&it.ty),
        "rule": it.rule,
        "premises": it.premises.iter().map(|it| judgement(whole, it)).collect::<Value>(),
    })
}
