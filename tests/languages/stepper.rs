//! The stepper's data: sound for every test program, and as a teacher would read it for a few.

use std::collections::HashSet;

use expect_test::expect_file;
use serde_json::Value;
use surmise_ide::{Analysis, Encoding, Language, LineColumn, Settings, SymbolKind};
use surmise_tests::mutation::random_edit;
use surmise_tests::programs::{files_under, with_generators};
use surmise_tests::{analyse, errors, project_root};

use crate::on_input;

fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

fn index(value: &Value) -> usize {
    value.as_u64().unwrap() as usize
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap()
}

pub(crate) fn every_trace_is_sound(language: Language) {
    let mut random = fastrand::Rng::with_seed(1);
    for program in with_generators(language) {
        let analysis = program.analyse();
        on_input(&program.origin, &program.text, || check_traces(&analysis));
        let (range, with) = random_edit(&mut random, &analysis, &analysis);
        let mut text = (**analysis.text()).clone();
        text.replace(range, &with);
        on_input(&program.origin, &text, || check_traces(&program.analyse_text(&text)));
    }
    for case in paragraphs(&format!("tests/slips/{}.txt", language.id())) {
        let text = crate::repairs::side(case.trim_start_matches('!'), false);
        on_input("tests/slips", &text, || {
            check_traces(&analyse(language, &text, &Settings::default()))
        });
    }
}

fn paragraphs(path: &str) -> Vec<String> {
    let cases = std::fs::read_to_string(project_root().join(path)).unwrap().replace("\r\n", "\n");
    cases.trim().split("\n\n").map(str::to_owned).collect()
}

fn check_traces(analysis: &Analysis) {
    let errors = errors(analysis);
    for definition in analysis.traceable_definitions() {
        let has_error = errors.iter().any(|it| definition.range.contains_range(it.place));
        let trace = analysis.trace(definition.range.start());
        let trace =
            trace.unwrap_or_else(|| panic!("{} is listed with no steps", definition.excerpt));
        assert_eq!(!trace["clash"].is_null(), has_error, "{}", definition.excerpt);
        check_shape(&trace);
        check_variables(&trace);
        check_sets(&trace);
        check_verdicts(analysis, &trace);
    }
}

/// Every number in the trace leads somewhere.
fn check_shape(trace: &Value) {
    let steps = list(&trace["steps"]);
    let cells = list(&trace["cells"]);
    assert!(trace["clash"].as_array().into_iter().flatten().all(|it| index(it) < steps.len() - 1));
    for cell in cells {
        assert!(list(&cell["parents"]).iter().all(|it| cells[index(it)]["board"] == cell["board"]));
    }
    for step in steps {
        assert!(step["message"] != "" && step["phase"] != "", "{step}");
        assert!(list(&step["boards"]).iter().all(|it| index(it) < list(&trace["boards"]).len()));
        assert!(list(&step["changes"]).iter().all(|it| index(&it["cell"]) < cells.len()));
    }
}

/// The names in a type that have the form of the steps' own variables, such as `'c` and `'t1`.
/// A type that names a part of itself, with `as`, is passed over.
fn variables(ty: &str) -> Vec<&str> {
    if ty.contains(" as '") {
        return Vec::new();
    }
    let words = ty.split(|it: char| !it.is_alphanumeric() && !"'_$".contains(it));
    words.filter(|it| it.starts_with('\'')).collect()
}

/// A variable is introduced once, before an equation holds it. It is substituted once, by an
/// equation that has it for a side, and no later equation holds it.
fn check_variables(trace: &Value) {
    let told = transcript(trace);
    let mut open = HashSet::new();
    let mut substituted = HashSet::new();
    let steps = list(&trace["steps"]);
    // An equation that fails takes back its own substitutions.
    let is_whole =
        |it: &Value| !it["equation"].is_null() && !text(&it["message"]).starts_with("the parts");
    let undone = steps.iter().rposition(is_whole).filter(|_| !trace["clash"].is_null());
    for (number, step) in steps.iter().enumerate() {
        for new in list(&step["introduces"]) {
            assert!(new["meaning"] != "" && open.insert(text(&new["name"])), "{new}\n{told}");
        }
        let Some(sides) = step["equation"].as_array() else { continue };
        for variable in sides.iter().flat_map(|it| variables(text(it))) {
            assert!(open.contains(variable), "{variable} in step {}\n{told}", number + 1);
            assert!(!substituted.contains(variable), "{variable} in step {}\n{told}", number + 1);
        }
        let substitution = &step["substitution"];
        if !substitution.is_null() && undone.is_none_or(|first| number < first) {
            let is_a_side =
                |it: &Value| variables(text(it)).contains(&text(&substitution["variable"]));
            assert!(sides.iter().any(is_a_side), "step {}\n{told}", number + 1);
            assert!(substituted.insert(text(&substitution["variable"])), "{told}");
        }
    }
}

/// A set of types never gains one.
fn check_sets(trace: &Value) {
    let mut gone = HashSet::new();
    for look in list(&trace["steps"]).iter().flat_map(|it| list(&it["changes"])) {
        for member in list(&look["members"]) {
            let key = (index(&look["cell"]), text(&member["name"]));
            match member["isLeft"] == true {
                true => assert!(!gone.contains(&key), "{}", transcript(trace)),
                false => _ = gone.insert(key),
            }
        }
    }
}

/// The type that the steps leave a name with is the one that the editor shows.
fn check_verdicts(analysis: &Analysis, trace: &Value) {
    let declarations = analysis.declarations();
    for verdict in list(&trace["steps"]).iter().map(|it| &it["verdict"]).filter(|it| !it.is_null())
    {
        let Some(mark) = list(&verdict["marks"]).first() else { continue };
        let place = LineColumn {
            line: index(&mark["line"]) as u32 - 1,
            column: index(&mark["from"]) as u32,
        };
        let start = analysis.text().offset(place, Encoding::Utf16);
        let shown = declarations.iter().filter(|it| it.range.start() == start);
        let shown: Vec<_> = shown.filter_map(|it| it.ty.as_deref()).collect();
        assert!(
            shown.is_empty() || shown.contains(&text(&verdict["type"])),
            "{verdict}: {shown:?}"
        );
    }
}

/// Each paragraph of `tests/steps/LANGUAGE.txt` is a program, whose steps are recorded beside it.
pub(crate) fn steps_read_as_recorded(language: Language) {
    let tell = |program: String| {
        let analysis = analyse(language, &format!("{program}\n"), &Settings::default());
        check_traces(&analysis);
        transcripts(&analysis)
    };
    let programs = paragraphs(&format!("tests/steps/{}.txt", language.id()));
    let told: Vec<_> = programs.into_iter().map(tell).collect();
    let record = project_root().join(format!("tests/steps/{}.told.txt", language.id()));
    expect_file![record].assert_eq(&told.join("\n"));
}

pub(crate) fn an_error_past_the_last_step_ends_the_trace() {
    let text = format!("let f x = {}x ^ \"\"", "ignore (x + 1); ".repeat(300));
    let analysis = analyse(Language::from_id("ocaml").unwrap(), &text, &Settings::default());
    let trace = analysis.trace(0.into()).unwrap();
    assert_eq!(trace["isCutShort"], true);
    assert_eq!(list(&trace["steps"]).last().unwrap()["message"], errors(&analysis)[0].message);
}

pub(crate) fn explain_tells_the_steps_of_the_stepper(language: Language) {
    for program in paragraphs(&format!("tests/steps/{}.txt", language.id())) {
        let analysis = analyse(language, &program, &Settings::default());
        for declaration in
            analysis.declarations().iter().filter(|it| it.kind != SymbolKind::Expression)
        {
            let start = declaration.range.start();
            let Some(trace) = analysis.trace(start) else { continue };
            let lines = analysis.explain(start).unwrap().steps;
            for (number, step) in list(&trace["steps"]).iter().enumerate() {
                assert_eq!(lines[number], format!("{}. {}", number + 1, text(&step["message"])));
            }
        }
    }
}

pub(crate) fn an_expression_has_only_its_own_steps() {
    let long = format!("let f g x = {}g  (x + 1)", "ignore 0; ".repeat(300));
    for (language, program, at, own, other) in [
        ("ocaml", "let f g x y = (g  (x + 1), y ^ \"\")", " (x +", "`g` is called", "`^`"),
        ("ocaml", &long, " (x +", "stands for the type of `g`", "`ignore`"),
        ("waxt", "(func f (x y) (i32.add (i32.eqz x) y))", "(i32.eqz", "takes `x`", "takes `y`"),
        (
            "hulk",
            "function f(x) => (x + 1) @ (!true);",
            "+",
            "`x + 1` has type `Number`",
            "`!true`",
        ),
        ("gazprea", "const c = (1 + 2.5) < (3 * 4);", "+", "`1` is promoted", "`*`"),
        ("shol", "*c\n. $a, $b # $a * 2.5, $b[0]", "* 2", "in `$a * 2.5`", "`$b[0]`"),
    ] {
        let analysis = analyse(Language::from_id(language).unwrap(), program, &Settings::default());
        let offset = program.find(at).unwrap() as u32;
        let steps = analysis.explain(offset.into()).unwrap().steps.join("\n");
        assert!(steps.contains(own) && !steps.contains(other), "{language}:\n{steps}");
    }
}

pub(crate) fn a_line_of_literals_has_a_step() {
    let text = "*colony\n1\n";
    let analysis = analyse(Language::from_id("shol").unwrap(), text, &Settings::default());
    let trace = analysis.trace(analysis.traceable_definitions()[0].range.start()).unwrap();
    assert!(transcript(&trace).contains("a literal has one type"), "{trace}");
}

pub(crate) fn what_a_call_settles_is_substituted_everywhere() {
    let text = "(func outer () (inner))\n(func inner () (f64.const 1))";
    let analysis = analyse(Language::from_id("waxt").unwrap(), text, &Settings::default());
    let trace = analysis.trace(analysis.traceable_definitions()[0].range.start()).unwrap();
    let changes = list(&trace["steps"]).iter().flat_map(|it| list(&it["changes"]));
    let mut of_result = changes.filter(|it| trace["cells"][index(&it["cell"])]["label"] == "outer");
    assert_eq!(of_result.next_back().unwrap()["text"], ": () => f64");
}

/// What the stepper says of the last definition of an OCaml program.
fn last_ocaml_transcript(text: &str) -> String {
    let analysis = analyse(Language::from_id("ocaml").unwrap(), text, &Settings::default());
    let last = analysis.traceable_definitions().pop().unwrap();
    transcript(&analysis.trace(last.range.start()).unwrap())
}

pub(crate) fn only_a_variable_is_said_to_be_generalised() {
    for (text, is_generalised) in [
        ("type t' = A\nlet a = A", false),
        ("type t'_weak = A\nlet a = A", false),
        ("let f (x : < m : 'a. 'a -> 'a >) = 1", false),
        ("let f x = x", true),
        ("let f : 'a. 'a -> 'a = fun x -> x", true),
        ("let f : type a. a -> a = fun x -> x", true),
        ("let f (type a) (x : a) = x", true),
    ] {
        let told = last_ocaml_transcript(text);
        assert_eq!(told.contains("are generalised"), is_generalised, "{text}\n{told}");
        assert!(!told.contains("weak variables"), "{text}\n{told}");
    }
    let told = last_ocaml_transcript("let cell = ref []");
    assert!(told.contains("weak variables") && !told.contains("eneralise"), "{told}");
}

pub(crate) fn only_a_polymorphic_type_is_said_to_be_copied() {
    for (text, is_copied) in [
        ("type t' = A\nlet f A = 1\nlet n = f A", false),
        ("let cell = ref []\nlet same = cell", false),
        ("let f x = x\nlet n = f 1", true),
    ] {
        let told = last_ocaml_transcript(text);
        assert!(told.contains("[Look up]"), "{text}\n{told}");
        assert_eq!(told.contains("a fresh copy"), is_copied, "{text}\n{told}");
    }
}

/// The lessons are the playground's samples, and `tests/lessons/` holds what the stepper says of each.
pub(crate) fn lessons_read_as_recorded() {
    let lessons = files_under(&project_root().join("editors/web/lessons"));
    assert!(lessons.len() >= Language::all().count());
    for path in lessons {
        let text = std::fs::read_to_string(&path).unwrap();
        let analysis = analyse(Language::from_path(&path).unwrap(), &text, &Settings::default());
        let record = format!("tests/lessons/{}.txt", path.file_name().unwrap().display());
        expect_file![project_root().join(record)].assert_eq(&transcripts(&analysis));
    }
}

fn transcripts(analysis: &Analysis) -> String {
    let told = analysis.traceable_definitions().into_iter().map(|it| {
        format!("{}\n{}", it.excerpt, transcript(&analysis.trace(it.range.start()).unwrap()))
    });
    told.collect::<Vec<_>>().join("\n")
}

/// Each step with the code that it lights, then the steps that clash.
fn transcript(trace: &Value) -> String {
    let lit = |mark: &Value| {
        let line = list(&trace["lines"]).iter().find(|it| it["number"] == mark["line"]).unwrap();
        let units: Vec<_> = line["text"].as_str().unwrap().encode_utf16().collect();
        format!(" «{}»", String::from_utf16_lossy(&units[index(&mark["from"])..index(&mark["to"])]))
    };
    let mut out = String::new();
    for (number, step) in (1..).zip(list(&trace["steps"])) {
        let [phase, message] = ["phase", "message"].map(|it| step[it].as_str().unwrap());
        let marks: String = list(&step["marks"]).iter().map(lit).collect();
        out += &format!("  {number}. [{phase}] {message}{marks}\n");
    }
    if let Some(clash) = trace["clash"].as_array() {
        out += &format!("  clash: {:?}\n", Vec::from_iter(clash.iter().map(|it| index(it) + 1)));
    }
    out
}
