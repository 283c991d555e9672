//! A program on `surmise-ide`, as it was written against the release 068350f. It must go on compiling
//! and passing with no change. What later releases export is added below it.

use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use surmise_ide::{
    Action, ActionKind, Analysis, Cancelled, Canceller, Candidate, CompletionList, Declaration,
    Diagnostic, Edit, Encoding, Explanation, Fold, Highlight, HighlightKind, HintKind, Hover,
    InlayHint, LabelPart, Language, LineColumn, MAX_FILE_BYTES, Markup, Occurrence, OutlineNode,
    QueryLog, Setting, SettingValues, Settings, Severity, SignatureHelp, Step, SymbolKind, Text,
    TextRange, TextSize, apply_edits, codes, deep_stack_thread, with_deep_stack, words,
};

const PROGRAM: &str = "function twice(n) => n * 2;\nprnt(twice(4));\n";

fn analyse(text: &str) -> Analysis {
    let language = Language::from_path(Path::new("a.hulk")).unwrap();
    let mut settings = Settings::default();
    settings.set("hulk.inference", "standard").unwrap();
    settings.assign("hints.results=false").unwrap();
    Analysis::new(language, Arc::new(Text::new(text)), Settings::default().overridden_by(&settings))
}

#[test]
fn a_program_checks_mends_and_explains_a_file() {
    let run = || {
        let mut analysis = analyse(PROGRAM);
        let Diagnostic { severity, code, message, place, related: _, fixes } =
            analysis.diagnostics().remove(0);
        assert_eq!(
            (severity, code, &PROGRAM[place]),
            (Severity::Error, codes::UNKNOWN_NAME, "prnt")
        );
        assert!(message.contains(&words::code("prnt")));
        let mended = apply_edits(analysis.text(), &fixes[0].edits);
        analysis.set_text(Arc::new(Text::new(mended)));
        assert_eq!(analysis.cancellable(Analysis::diagnostics).unwrap(), []);

        let n = analysis.text().offset(LineColumn { line: 0, column: 15 }, Encoding::Utf32);
        assert!(analysis.hover(n).unwrap().render(Markup::PlainText).starts_with("n: Number"));
        let Explanation { range, excerpt: _, ty, reasons, steps: _ } = analysis.explain(n).unwrap();
        assert_eq!((range.start(), ty.as_deref()), (n, Some("Number")));
        let Step { message: _, range: _, line: _, excerpt: _ } = &reasons[0];

        let [InlayHint { kind, symbol, offset, label, tooltip: _, edits }] =
            &analysis.inlay_hints(analysis.whole_file())[..]
        else {
            panic!("there is one hint");
        };
        let LabelPart { text: _, target: _ } = &label[0];
        assert_eq!((*kind, *symbol), (HintKind::Parameter, range));
        assert_eq!(edits[..], [Edit { place: TextRange::empty(*offset), text: ": Number".into() }]);

        let OutlineNode { declaration, children: _ } = analysis.outline().remove(0);
        let Declaration { name, kind, ty, top_level, range: _, extent: _ } = declaration;
        assert_eq!((name.as_str(), kind, top_level), ("twice", SymbolKind::Function, true));
        assert_eq!(ty.as_deref(), Some("(Number) -> Number"));
        let renamed = apply_edits(analysis.text(), &analysis.rename(n, "m").unwrap());
        assert!(renamed.starts_with("function twice(m) => m * 2;"));
    };
    with_deep_stack(run).unwrap();
}

/// Fails to compile if a signature changes.
#[test]
#[allow(clippy::type_complexity)]
fn functions_keep_their_signatures() {
    type At<T> = fn(&Analysis, TextSize) -> T;
    type In<T> = fn(&Analysis, TextRange) -> T;
    type Whole<T> = fn(&Analysis) -> T;
    let _: fn(Language, Arc<Text>) -> (Analysis, QueryLog) = Analysis::logged;
    let _: fn(&Analysis, &QueryLog) -> Vec<String> = Analysis::executed_queries;
    let _: fn(&mut Analysis, Settings) = Analysis::set_settings;
    let _: (Whole<Canceller>, fn(&Canceller), Cancelled) =
        (Analysis::canceller, Canceller::cancel, Cancelled);
    let _: [Whole<String>; 2] = [Analysis::tree_text, Analysis::annotated_source];
    let _: [Whole<Vec<TextRange>>; 2] = [Analysis::item_ranges, Analysis::tokens];
    let _: Whole<Language> = Analysis::language;
    let _: Whole<Vec<Edit>> = Analysis::annotate_all;
    let _: Whole<Vec<Declaration>> = Analysis::declarations;
    let _: Whole<Vec<Fold>> = Analysis::folds;
    let _: fn(&Analysis, &str) -> Vec<Declaration> = Analysis::search_declarations;
    let _: In<Vec<Action>> = Analysis::code_actions;
    let _: In<Vec<Highlight>> = Analysis::highlights;
    let _: In<Option<Option<String>>> = Analysis::type_of;
    let _: At<CompletionList> = Analysis::completions;
    let _: At<Option<Hover>> = Analysis::hover;
    let _: At<Option<SignatureHelp>> = Analysis::signature_help;
    let _: At<Option<TextRange>> = Analysis::definition;
    let _: [At<Vec<TextRange>>; 2] = [Analysis::type_definitions, Analysis::selection_ranges];
    let _: At<Vec<Occurrence>> = Analysis::occurrences;
    let _: At<Result<TextRange, String>> = Analysis::prepare_rename;
    let _: fn(&InlayHint) -> String = InlayHint::text;
    let _: fn(Language) -> &'static [&'static str] = Language::extensions;
    let _: fn(Language) -> (&'static str, &'static str) = Language::comment;
    let _: fn(&mut Text, TextRange, &str) = Text::replace;
    let _: fn(&Text, TextSize, Encoding) -> LineColumn = Text::position;
    let _: fn(&Text, u32) -> Option<TextRange> = Text::line_range;
    let _: fn() -> std::thread::Builder = deep_stack_thread;

    assert_eq!(MAX_FILE_BYTES, 16 << 20);
    assert_eq!(analyse(PROGRAM).each_declaration().count(), 2);
    for id in ["gazprea", "hulk", "ocaml", "shol", "waxt"] {
        assert!(Language::all().any(|it| Some(it) == Language::from_id(id) && it.id() == id));
    }
}

/// Fails to compile if a type gains or loses a field or a variant, which would break a pattern.
#[test]
fn types_keep_their_shapes() {
    let _ = |Action { title: _, kind, edits: _ }: Action| match kind {
        ActionKind::Fix(_) | ActionKind::Annotate | ActionKind::AnnotateAll => {}
    };
    let _ = |Highlight { range: _, kind }: Highlight| {
        use HighlightKind::*;
        let (Keyword | Number | String | Operator | Comment | Declaration(_) | Use(_) | BuiltIn(_)) =
            kind;
    };
    let _ = |Candidate { name: _, kind, ty: _ }: Candidate| {
        use SymbolKind::*;
        match kind {
            None | Some(Variable | Constant | Parameter | Capture | Function | Procedure) => {}
            Some(Macro | Method | Attribute | Field | Constructor | Exception) => {}
            Some(Type | Protocol | Module | Colony | Expression) => {}
        }
    };
    let _ = |kind: HintKind| match kind {
        HintKind::Variable | HintKind::Parameter | HintKind::Attribute | HintKind::Result => {}
    };
    let _ = |(Severity::Error | Severity::Warning | Severity::Note): Severity| ();
    let _ = |(Markup::Markdown | Markup::PlainText): Markup| ();
    let _ = |CompletionList { replaces: _, candidates: _, is_incomplete: _ }: CompletionList| ();
    let _ = |Occurrence { range: _, is_declaration: _, is_write: _ }: Occurrence| ();
    let _ = |Fold { first_line: _, last_line: _, is_comment: _ }: Fold| ();
    let _ = |SignatureHelp { label: _, parameters, active: _ }| -> Vec<Range<usize>> { parameters };

    let default = |Setting { key, values, description: _ }: &Setting| match values {
        SettingValues::OneOf(values) => (*key, values[0]),
        SettingValues::WholeNumber { default } => (*key, *default),
    };
    let defaults: Vec<_> = Settings::known().map(default).collect();
    for kept in
        [("gazprea.edition", "auto"), ("hulk.inference", "standard"), ("hints.maxLength", "40")]
    {
        assert!(defaults.contains(&kept), "{kept:?}");
    }
}
