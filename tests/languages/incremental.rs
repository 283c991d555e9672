//! Counting the queries that an edit runs.

use std::sync::Arc;

use surmise_ide::{Analysis, Language, Text};
use surmise_tests::errors;
use surmise_tests::generated::generator;

/// The queries run must be the same however long the file is.
pub(crate) fn work_follows_the_edit(language: Language) {
    let generator = generator(language);
    let queries = |lines: usize| {
        let text = (generator.chain)(lines);
        let site = generator.mistake_site(&text);
        let (mut analysis, log) = Analysis::logged(language, Arc::new(Text::new(text.as_str())));
        let mut run = |text: &str, expected_errors: usize| {
            analysis.set_text(Arc::new(Text::new(text)));
            assert_eq!(errors(&analysis).len(), expected_errors, "{:?}", errors(&analysis).first());
            let mut executed = analysis.executed_queries(&log);
            executed.sort();
            executed
        };
        assert!(run(&text, 0).len() > lines / 10, "there is no query for each item");

        let mistaken =
            format!("{}{}{}", &text[..site.start], generator.mistake.wrong, &text[site.end..]);
        let made = run(&mistaken, 1);
        let cleared = run(&text, 0);
        let moved = run(&format!("\n\n{text}"), 0);
        // Attributes and comments are trivia, so they are found by a search of the text.
        let reads_the_text = |query: &String| {
            ["positions", "attributes", "margin_warnings"].contains(&query.as_str())
        };
        assert!(moved.iter().all(reads_the_text), "moving items ran {moved:?}");
        (made, cleared)
    };
    assert_eq!(queries(200), queries(800));
}
