//! OCaml folders and dune projects.

mod builds;
mod checking;
mod editing;
mod libraries;
mod limits;

use std::path::PathBuf;

use serde_json::{Value, json};
use surmise_tests::client::{Client, at, range};
use tempfile::TempDir;

use crate::{Run, all_hints, field, file_uri, folder_with, hover_text, run_in, server_with};

const DECK: &[(&str, &str)] = &[
    ("dune-project", "(lang dune 2.9)"),
    ("lib/dune", "(library (name deck))"),
    (
        "lib/card.mli",
        "type t = Ace | Pip of int\n\n(** What it counts for. *)\nval worth : t -> int\n",
    ),
    ("lib/card.ml", "type t = Ace | Pip of int\nlet worth = function Ace -> 11 | Pip n -> n\n"),
    ("lib/hand.ml", "let limit = 21\nlet add sum card = sum + Card.worth card\n"),
    ("bin/dune", "(executable (name main) (libraries deck))"),
    (
        "bin/main.ml",
        "let most = Deck.Hand.limit\nlet best = Deck.Card.Ace\nlet left = most - Deck.Card.worth best\n",
    ),
    ("test/dune", "(test (name check) (libraries deck))"),
    ("test/check.ml", "open Deck\nlet () = assert (Card.worth Card.Ace = 11)\n"),
];

struct Folder(TempDir);

impl Folder {
    fn with(files: &[(&str, &str)]) -> Folder {
        Folder(folder_with(files))
    }

    /// The deck, with these files added or replaced.
    fn deck(files: &[(&str, &str)]) -> Folder {
        Folder::with(&[DECK, files].concat())
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn uri(&self, name: &str) -> String {
        file_uri(&self.path(name))
    }

    fn write(&self, name: &str, text: &str) {
        // In one step, so that a server never reads half of it.
        std::fs::write(self.path("draft"), text).unwrap();
        std::fs::rename(self.path("draft"), self.path(name)).unwrap();
    }

    fn run(&self, arguments: &str) -> Run {
        run_in(self.0.path(), &arguments.split(' ').collect::<Vec<_>>())
    }

    fn diagnostics(&self, file: &str) -> Vec<Value> {
        let lines = self.run(&format!("check --format json {file}")).json_lines();
        lines.iter().flat_map(|it| it["diagnostics"].as_array().unwrap().clone()).collect()
    }

    /// The top-level values, as `name : type`.
    fn types(&self, arguments: &str) -> Vec<String> {
        let line = self.run(&format!("types --format json {arguments}")).json_lines().remove(0);
        let symbols =
            line["symbols"].as_array().unwrap().iter().filter(|it| it["top_level"] == true);
        let spell = |it: &Value| {
            format!("{} : {}", it["name"].as_str().unwrap(), it["type"].as_str().unwrap_or("?"))
        };
        symbols.map(spell).collect()
    }

    fn serve(self, files: &[&str]) -> Session {
        self.serve_to(json!({}), files)
    }

    fn serve_to(self, capabilities: Value, files: &[&str]) -> Session {
        let mut session = Session { client: server_with(capabilities), folder: self };
        files.iter().for_each(|file| session.open(file));
        session
    }
}

struct Session {
    client: Client,
    folder: Folder,
}

impl Session {
    fn open(&mut self, file: &str) {
        let text = std::fs::read_to_string(self.folder.path(file)).unwrap();
        self.client.open(&self.folder.uri(file), "ocaml", &text);
    }

    fn replace(&mut self, file: &str, version: usize, text: &str) {
        self.client.edit(&self.folder.uri(file), version, range((0, 0), (u32::MAX, 0)), text);
    }

    fn at(&self, file: &str, line: u32, character: u32) -> Value {
        at(&self.folder.uri(file), line, character)
    }

    fn hover(&mut self, file: &str, line: u32, character: u32) -> String {
        hover_text(&mut self.client, &self.folder.uri(file), line, character)
    }

    fn first_hint(&mut self, file: &str) -> Value {
        all_hints(&mut self.client, &self.folder.uri(file)).remove(0)["label"].take()
    }

    /// Waits until the diagnostics that are pushed for an unedited file have these codes.
    fn has_codes(&mut self, file: &str, codes: &[&str]) -> Vec<Value> {
        loop {
            let diagnostics = self.client.published(&self.folder.uri(file), 1);
            if field(&diagnostics, "/code") == json!(codes) {
                return diagnostics;
            }
        }
    }

    /// Each location as `file:line`, with lines from 1.
    fn places<'a>(&self, locations: impl IntoIterator<Item = &'a Value>) -> Vec<String> {
        let spell = |it: &Value| {
            let uri = it["uri"].as_str().unwrap();
            let line = it["range"]["start"]["line"].as_u64().unwrap() + 1;
            format!("{}:{line}", uri.strip_prefix(&self.folder.uri("")).unwrap_or(uri))
        };
        locations.into_iter().map(spell).collect()
    }

    fn ask_places(&mut self, method: &str, params: Value) -> Vec<String> {
        let locations = self.client.request(method, params);
        self.places(locations.as_array().into_iter().flatten())
    }

    /// The whole reply.
    fn rename(&mut self, file: &str, line: u32, character: u32) -> Value {
        let mut params = self.at(file, line, character);
        params["newName"] = "renamed".into();
        let id = self.client.start("textDocument/rename", params);
        self.client.reply(id)
    }
}
