//! What the native build says of each test program, for the playground to be compared with.

use serde_json::{Map, Value, json};
use surmise_ide::{Analysis, Language, SettingValues, Settings, TextRange};
use surmise_tests::programs::all;

pub(super) fn native_answers() -> Value {
    let programs = Language::all().flat_map(all);
    let case = |it: surmise_tests::programs::Program| {
        let program = json!({ "language": it.language.id(), "text": it.text, "settings": choices(&it.settings) });
        json!({ "origin": it.origin, "program": program, "problems": problems(&it.analyse()) })
    };
    programs.map(case).collect()
}

/// The settings that choose among values, which are those that diagnostics depend on.
fn choices(settings: &Settings) -> Map<String, Value> {
    let is_set = |key, value| {
        let mut same = settings.clone();
        same.set(key, value).is_ok() && same == *settings
    };
    let chosen = Settings::known().filter_map(|setting| {
        let SettingValues::OneOf(values) = setting.values else { return None };
        let value = values.iter().find(|value| is_set(setting.key, value))?;
        Some((setting.key.to_owned(), json!(value)))
    });
    chosen.collect()
}

fn problems(analysis: &Analysis) -> Value {
    let at = |range: TextRange, mut fields: Value| {
        for (key, offset) in [("from", range.start()), ("to", range.end())] {
            fields[key] = analysis.text()[..usize::from(offset)].encode_utf16().count().into();
        }
        fields
    };
    let problem = |it: &surmise_ide::Problem| {
        let it = it.map_places(|place| place.range);
        let related = it.related.iter().map(|it| at(it.place, json!({ "message": it.message })));
        let fixes = it.fixes.iter().map(|fix| {
            let edits = fix.edits.iter().map(|it| at(it.place, json!({ "insert": it.text })));
            let preferred = it.preferred_fix() == Some(fix);
            json!({ "title": fix.label(), "preferred": preferred, "edits": edits.collect::<Value>() })
        });
        let mut fields = json!({ "severity": it.severity.name(), "code": it.code, "message": it.full_message() });
        fields["fact"] = json!(it.message);
        fields["rule"] = json!(it.rule);
        fields["hint"] = json!(it.hint());
        fields["related"] = related.collect();
        fields["fixes"] = fixes.collect();
        at(it.place, fields)
    };
    analysis.problems_with_fixes().iter().map(problem).collect()
}
