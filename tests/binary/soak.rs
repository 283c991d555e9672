//! A long, random session.

use std::sync::Arc;

use serde_json::{Value, json};
use surmise_ide::{Analysis, Encoding, Language, TextSize};
use surmise_tests::client::{Client, at, range};
use surmise_tests::mutation::random_edit;
use surmise_tests::programs::{Program, samples};

use crate::{field, run_with_input, server_with, surmise};

const METHODS: [&str; 16] = [
    "hover",
    "inlayHint",
    "definition",
    "typeDefinition",
    "references",
    "documentHighlight",
    "prepareRename",
    "rename",
    "completion",
    "signatureHelp",
    "documentSymbol",
    "semanticTokens/full",
    "semanticTokens/range",
    "foldingRange",
    "selectionRange",
    "codeAction",
];

/// The editor's side of a document.
struct Buffer {
    uri: String,
    sample: Program,
    analysis: Analysis,
    version: usize,
}

impl Buffer {
    fn place(&self, offset: TextSize) -> (u32, u32) {
        let position = self.analysis.text().position(offset, Encoding::Utf32);
        (position.line, position.column)
    }

    fn edit(&mut self, client: &mut Client, random: &mut fastrand::Rng) {
        let (replaced, with) = random_edit(random, &self.analysis, &self.sample.analyse());
        // No position falls between CR and LF, and the command line refuses NULs as binary.
        if with.contains(['\r', '\0']) {
            return;
        }
        self.version += 1;
        client.edit(
            &self.uri,
            self.version,
            range(self.place(replaced.start()), self.place(replaced.end())),
            &with,
        );
        let mut text = (**self.analysis.text()).clone();
        text.replace(replaced, &with);
        self.analysis.set_text(Arc::new(text));
    }

    fn reopen(&mut self, client: &mut Client) {
        client.close(&self.uri);
        client.open(&self.uri, self.sample.language.id(), &self.sample.text);
        self.analysis = self.sample.analyse();
    }

    /// With the parameters of every method at once.
    fn ask(&self, client: &mut Client, random: &mut fastrand::Rng) -> u64 {
        let line = random.u32(..70);
        let column = random.u32(..50);
        let mut params = at(&self.uri, line, column);
        params["positions"] = json!([params["position"]]);
        params["range"] = range((line, column), (line + random.u32(..20), 0));
        params["context"] = json!({ "includeDeclaration": true, "diagnostics": [], "triggerKind": 1, "isRetrigger": false });
        params["newName"] = "renamed".into();
        client.start(&format!("textDocument/{}", random.choice(METHODS).unwrap()), params)
    }
}

#[test]
fn every_request_gets_one_reply_and_the_last_diagnostics_are_right() {
    const CANCELLED: i64 = -32800;
    const REFUSED: i64 = -32803;
    let mut random = fastrand::Rng::with_seed(1);
    let mut client = server_with(json!({ "general": { "positionEncodings": ["utf-32"] } }));
    let buffer = |sample: Program| Buffer {
        uri: format!("untitled:{}", sample.origin),
        analysis: sample.analyse(),
        sample,
        version: 1,
    };
    let mut buffers: Vec<Buffer> = Language::all().flat_map(samples).map(buffer).collect();
    buffers.iter_mut().for_each(|buffer| buffer.reopen(&mut client));

    let mut requests = Vec::new();
    let mut malformed = 0;
    for _ in 0..3_000 {
        let buffer = random.choice(&mut buffers).unwrap();
        match random.u8(..20) {
            0 => buffer.reopen(&mut client),
            1 => {
                client.send_body(random.choice(["{", "null", "{}", "\u{0}"]).unwrap());
                malformed += 1;
            }
            2..=4 => {
                client.notify("$/cancelRequest", json!({ "id": requests.last().unwrap_or(&0) }))
            }
            5..=11 => buffer.edit(&mut client, &mut random),
            _ => requests.push(buffer.ask(&mut client, &mut random)),
        }
    }
    for id in requests {
        let reply = client.reply(id);
        assert!(
            reply["error"]["code"].as_i64().is_none_or(|it| it == CANCELLED || it == REFUSED),
            "{reply}"
        );
    }
    (0..malformed).for_each(|_| drop(client.wait_for(|it| it.get("id") == Some(&Value::Null))));

    let said = client.shut_down();
    for buffer in buffers {
        let last = said.iter().rfind(|it| it["params"]["uri"] == buffer.uri).unwrap();
        let check = ["check", "--format", "json", "--language", buffer.sample.language.id(), "-"];
        let fresh = run_with_input(&mut surmise(&check), buffer.analysis.text().as_bytes())
            .json_lines()
            .remove(0);
        let served = last["params"]["diagnostics"].as_array().unwrap();
        let fresh = fresh["diagnostics"].as_array().unwrap();
        // The command line checks the fix behind a hint, so only the facts must agree.
        assert_eq!(served.len(), fresh.len());
        for (served, fresh) in served.iter().zip(fresh) {
            let message = served["message"].as_str().unwrap();
            assert!(message.starts_with(fresh["fact"].as_str().unwrap()), "{message}: {fresh}");
        }
        let lines = served.iter().map(|it| it["range"]["start"]["line"].as_u64().unwrap() + 1);
        assert_eq!(lines.collect::<Value>(), field(fresh, "/start/line"));
    }
}

/// Where no such figure can be read, the benchmarks are the only measure.
#[cfg(target_os = "linux")]
#[test]
fn memory_stays_flat_over_edits_and_reopening() {
    let language = Language::from_id("hulk").unwrap();
    let text = (surmise_tests::generated::generator(language).chain)(100);
    let mut client = server_with(json!({}));
    let mut round = |round: usize| {
        client.open(crate::URI, "hulk", &text);
        for version in 2..500 {
            let line = format!("function g{round}x{version}(a) => a.m{round}x{version}();\n");
            client.edit(crate::URI, version, range((0, 0), (1, 0)), &line);
            client.published(crate::URI, version);
        }
        client.close(crate::URI);
        client.resident_kib().unwrap()
    };
    let resident: Vec<u64> = (0..8).map(&mut round).collect();
    assert!(resident[7] * 10 <= resident[2] * 12, "{resident:?}");
    client.shut_down();
}

/// Under a cap of 2 GiB, a file of 16 MiB needs the room that they would take.
#[cfg(target_os = "linux")]
#[test]
fn no_thread_reserves_an_arena_of_the_c_library() {
    let mut client = crate::serving("print(1);");
    client.published(crate::URI, 1);
    let is_arena = |mapping: &&str| {
        let mut bounds = mapping.split(['-', ' ']).map(|it| u64::from_str_radix(it, 16).unwrap());
        let start = bounds.next().unwrap();
        let end = bounds.next().unwrap();
        mapping.contains("---p") && (60..=64).contains(&((end - start) >> 20))
    };
    assert_eq!(client.process_file("maps").unwrap().lines().find(is_arena), None);
    client.shut_down();
}
