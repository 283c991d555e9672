//! The playground's engine: a WASI command that answers one question about one text.
//!
//! The page starts it afresh for each question, so a trap loses nothing and no memory builds up.
//! `editors/web/src/protocol.ts` describes the questions and the answers.

mod answers;
mod offsets;

use std::collections::BTreeMap;
use std::io::Write;
use std::process::ExitCode;
use std::sync::Arc;

use serde::Deserialize;
use serde_json::{Value, json};
use surmise_ide::{Analysis, Language, Settings, Text};
use surmise_practice::Exercise;

use crate::answers::Document;

#[derive(Deserialize)]
#[serde(tag = "kind", rename_all = "camelCase")]
enum Question {
    Catalogue,
    Overview { program: Program },
    Sketch { program: Program },
    Hover { program: Program, offset: u32 },
    Completion { program: Program, offset: u32 },
    Signature { program: Program, offset: u32 },
    Trace { program: Program, offset: u32 },
    Judge { attempt: Attempt },
    Unify { terms: [String; 2] },
}

/// What a student gives for one step of a trace.
#[derive(Deserialize)]
struct Attempt {
    trace: Exercise,
    step: usize,
    given: String,
}

#[derive(Deserialize)]
struct Program {
    language: String,
    text: String,
    settings: BTreeMap<String, String>,
}

impl Program {
    fn open(self) -> Result<Document, String> {
        let language = Language::from_id(&self.language);
        let language = language.ok_or_else(|| format!("unknown language `{}`", self.language))?;
        let mut settings = Settings::default();
        self.settings.iter().try_for_each(|(key, value)| settings.set(key, value))?;
        Ok(Document::new(Analysis::new(language, Arc::new(Text::new(self.text)), settings)))
    }
}

fn answer(question: &str) -> Result<Value, String> {
    Ok(match serde_json::from_str(question).map_err(|error| error.to_string())? {
        Question::Catalogue => answers::catalogue(),
        Question::Overview { program } => program.open()?.overview(),
        Question::Sketch { program } => program.open()?.sketch(),
        Question::Hover { program, offset } => program.open()?.hover(offset).into(),
        Question::Completion { program, offset } => program.open()?.completion(offset),
        Question::Signature { program, offset } => program.open()?.signature(offset).into(),
        Question::Trace { program, offset } => program.open()?.trace(offset).into(),
        Question::Judge { attempt: Attempt { trace, step, given } } => {
            json!(trace.judge(step, &given))
        }
        Question::Unify { terms: [left, right] } => match surmise_practice::unify(&left, &right) {
            Ok(trace) => json!({ "trace": trace }),
            Err(refusal) => json!({ "refusal": refusal }),
        },
    })
}

fn serve() -> Result<(), String> {
    let question = std::io::read_to_string(std::io::stdin()).map_err(|error| error.to_string())?;
    let answer = answer(&question)?.to_string();
    std::io::stdout().write_all((answer + "\n").as_bytes()).map_err(|error| error.to_string())
}

fn main() -> ExitCode {
    match serve() {
        Ok(()) => ExitCode::SUCCESS,
        Err(cause) => {
            eprintln!("{cause}");
            ExitCode::FAILURE
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn overview(language: &str, text: &str, settings: Value) -> Result<Value, String> {
        let program = json!({ "language": language, "text": text, "settings": settings });
        answer(&json!({ "kind": "overview", "program": program }).to_string())
    }

    #[test]
    fn places_are_in_utf16() {
        let answer = overview("hulk", "print(\"😀値\" @ totl);", json!({})).unwrap();
        assert_eq!(
            (&answer["problems"][0]["from"], &answer["problems"][0]["to"]),
            (&json!(14), &json!(18))
        );
    }

    #[test]
    fn a_bad_question_is_refused_with_its_cause() {
        assert_eq!(overview("cobol", "", json!({})).unwrap_err(), "unknown language `cobol`");
        let refusal = overview("hulk", "", json!({ "hints.results": "no" })).unwrap_err();
        assert!(refusal.starts_with("`hints.results` cannot be `no`"), "{refusal}");
    }
}
