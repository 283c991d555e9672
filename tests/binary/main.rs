//! End-to-end tests of the real binary, as a command and as a language server.

mod class;
mod command_line;
mod compatibility;
mod features;
mod long_work;
mod manual;
mod memory;
mod output;
mod projects;
mod protocol;
mod saved_files;
mod settings;
mod soak;
mod synchronisation;
#[cfg(windows)]
mod windows;
mod writing;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::LazyLock;

use serde_json::{Value, json};
use surmise_tests::client::{Client, at, range, within};
use tempfile::TempDir;

const URI: &str = "file:///project/a.hulk";

static BINARY: LazyLock<PathBuf> = LazyLock::new(|| {
    let given = std::env::var_os(surmise_tests::BINARY_VARIABLE);
    given.map_or_else(|| surmise_tests::build_binary("test"), PathBuf::from)
});

fn file_uri(path: &Path) -> String {
    let path = path.display().to_string().replace(std::path::MAIN_SEPARATOR, "/");
    format!("file:///{}", path.trim_start_matches('/'))
}

fn surmise(arguments: &[&str]) -> Command {
    let mut command = Command::new(&*BINARY);
    command.args(arguments).env_remove("NO_COLOR").env_remove("CLICOLOR_FORCE");
    command.env_remove("SURMISE_LOG");
    command
}

struct Run {
    status: Option<i32>,
    out: String,
    err: String,
}

impl Run {
    fn json_lines(&self) -> Vec<Value> {
        self.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }
}

fn run_in(folder: &Path, arguments: &[&str]) -> Run {
    run_with_input(surmise(arguments).current_dir(folder), b"")
}

fn run_with_input(command: &mut Command, input: &[u8]) -> Run {
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = surmise_tests::spawn(command);
    child.stdin.take().unwrap().write_all(input).unwrap();
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Run { status: output.status.code(), out: text(output.stdout), err: text(output.stderr) }
}

fn folder_with(files: &[(&str, impl AsRef<[u8]>)]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, contents) in files {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, contents).unwrap();
    }
    folder
}

fn server_with(capabilities: Value) -> Client {
    let mut client = Client::spawn(&mut surmise(&["lsp"]));
    client.initialize(json!({ "capabilities": capabilities }));
    client
}

/// A server for a client with no capabilities, with this HULK text open at [`URI`].
fn serving(text: &str) -> Client {
    let mut client = server_with(json!({}));
    client.open(URI, "hulk", text);
    client
}

fn hover_text(client: &mut Client, uri: &str, line: u32, character: u32) -> String {
    let hover = client.request("textDocument/hover", at(uri, line, character));
    hover["contents"]["value"].as_str().unwrap_or_default().to_owned()
}

fn all_hints(client: &mut Client, uri: &str) -> Vec<Value> {
    let hints = client.request("textDocument/inlayHint", within(uri, range((0, 0), (u32::MAX, 0))));
    hints.as_array().unwrap().clone()
}

fn field<'a>(list: impl IntoIterator<Item = &'a Value>, pointer: &str) -> Value {
    list.into_iter().map(|it| it.pointer(pointer).cloned().unwrap_or_default()).collect()
}
