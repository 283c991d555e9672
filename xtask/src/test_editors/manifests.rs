//! The editors repeat the server's lists of languages and settings. These tests keep them equal.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::{Value, json};
use surmise_ide::{Language, SettingValues, Settings};
use surmise_tests::project_root;

fn read(file: &str) -> String {
    std::fs::read_to_string(project_root().join("editors").join(file)).unwrap()
}

pub(super) fn read_json(file: &str) -> Value {
    serde_json::from_str(&read(file)).unwrap()
}

fn contributed(kind: &str) -> Vec<Value> {
    read_json("vscode/package.json")["contributes"][kind].as_array().unwrap().clone()
}

fn sorted_ids() -> Vec<&'static str> {
    let mut ids: Vec<_> = Language::all().map(Language::id).collect();
    ids.sort_unstable();
    ids
}

#[test]
fn the_extension_has_our_version() {
    assert_eq!(read_json("vscode/package.json")["version"], env!("CARGO_PKG_VERSION"));
}

#[test]
fn the_extension_has_every_language() {
    let manifest = read_json("vscode/package.json");
    let languages = contributed("languages");
    let is_of = |entry: &Value, id| entry["id"].as_str().unwrap().split('.').next() == Some(id);
    assert!(languages.iter().all(|entry| Language::all().any(|it| is_of(entry, it.id()))));
    for language in Language::all() {
        let id = language.id();
        let entry = languages.iter().find(|it| it["id"] == id).expect(id);
        // A kind of file with a syntax of its own has an id such as `ocaml.menhir`.
        let kinds = languages.iter().filter(|it| is_of(it, id));
        let listed = kinds.flat_map(|it| it["extensions"].as_array().unwrap());
        let listed: BTreeSet<_> = listed.map(|it| &it.as_str().unwrap()[1..]).collect();
        assert_eq!(listed, language.extensions().iter().copied().collect());
        assert!(contributed("grammars").iter().any(|it| it["language"] == id));
        assert!(contributed("snippets").iter().any(|it| it["language"] == id));
        assert!(contributed("keybindings")[0]["when"].as_str().unwrap().contains(id));
        assert!(contributed("walkthroughs")[0].to_string().contains(&format!("%22{id}%22")));
        let events = manifest["activationEvents"].as_array().unwrap();
        assert!(events.contains(&json!(format!("onLanguage:{id}"))));
        for menu in manifest["contributes"]["menus"].as_object().unwrap().values() {
            assert!(menu[0]["when"].as_str().unwrap().contains(id));
        }

        let configuration =
            read_json(&format!("vscode/{}", entry["configuration"].as_str().unwrap()));
        match language.comment() {
            (line, "") => assert_eq!(configuration["comments"]["lineComment"], line),
            block => assert_eq!(configuration["comments"]["blockComment"], json!(block)),
        }
    }
}

#[test]
fn the_extension_describes_every_setting() {
    let groups = contributed("configuration");
    let mut settings: BTreeMap<_, _> =
        groups.iter().flat_map(|it| it["properties"].as_object().unwrap().clone()).collect();
    for (key, schema) in &settings {
        assert!(schema["markdownDescription"].is_string(), "{key}");
        let count = |field: &str| schema[field].as_array().map(Vec::len);
        assert_eq!(count("enum"), count("enumDescriptions"), "{key}");
    }
    for setting in Settings::known() {
        let schema = settings.remove(&format!("surmise.{}", setting.key)).expect(setting.key);
        assert_eq!(schema["default"].to_string().trim_matches('"'), setting.default_value());
        match setting.values {
            SettingValues::OneOf(["true", "false"]) => assert_eq!(schema["type"], "boolean"),
            SettingValues::OneOf(values) => assert_eq!(schema["enum"], json!(values)),
            SettingValues::WholeNumber { .. } => assert_eq!(schema["type"], "integer"),
        }
    }
    for setting in Settings::known_folder_lists() {
        let schema = settings.remove(&format!("surmise.{}", setting.key)).expect(setting.key);
        assert_eq!((&schema["type"], &schema["default"]), (&json!("array"), &json!([])));
    }
    let switches = sorted_ids().into_iter().map(|id| format!("surmise.enable.{id}"));
    let own = switches.chain(["surmise.server.path".into(), "surmise.trace.server".into()]);
    assert_eq!(Vec::from_iter(settings.into_keys()), Vec::from_iter(own));
}

#[test]
fn the_plugin_has_every_language_and_setting() {
    let filetypes = format!("filetypes = {{ 'dune', '{}' }}", sorted_ids().join("', '"));
    let filetypes = filetypes.replace("'ocaml'", "'menhir', 'ocaml', 'ocamlinterface', 'ocamllex'");
    let help = read("nvim/doc/surmise.txt");
    assert!(read("nvim/lsp/surmise.lua").contains(&filetypes) && help.contains(&filetypes));
    for language in Language::all().filter(|it| it.id() != "ocaml") {
        for extension in language.extensions() {
            let entry = format!("{extension} = '{}'", language.id());
            assert!(read("nvim/ftdetect/surmise.lua").contains(&entry), "{entry}");
        }
    }
    for setting in Settings::known() {
        let name = setting.key.rsplit('.').next().unwrap();
        let entry = format!("{name} = {}", setting.default_value());
        assert!(help.replace('\'', "").contains(&entry), "{entry}");
    }
}

#[test]
fn both_editors_are_tested_in_every_language() {
    let cases = read_json("fixtures/cases.json");
    let mut tested: Vec<_> =
        cases.as_array().unwrap().iter().map(|it| it["language"].as_str().unwrap()).collect();
    tested.sort_unstable();
    assert_eq!(tested, sorted_ids());
}
