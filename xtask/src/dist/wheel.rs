//! The Python wheel. It holds no Python: an installer puts the binary among its scripts.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Result;
use base64::prelude::{BASE64_URL_SAFE_NO_PAD, Engine};
use sha2::{Digest, Sha256};
use surmise_tests::project_root;

use super::files::{Entry, write_zip};
use super::target::Binary;
use super::{LICENCES, VERSION, notices};

const SUMMARY: &str =
    "Shows the types you left out, says why, and reports type errors where the mistake is";
const DESCRIPTION: &str = "\
Surmise is a language server and a command for HULK, Gazprea, OCaml, Shol and WAXT.
`surmise check .` reports the errors in a folder, `surmise types FILE` prints a program with its
inferred types written in, and `surmise lsp` serves an editor.
";

pub(crate) fn package(binary: Binary<'_>, tags: &[&str], folder: &Path) -> Result<PathBuf> {
    let about = |file: &str| format!("surmise-{VERSION}.dist-info/{file}");
    let script = format!("surmise-{VERSION}.data/scripts/{}", binary.file_name());
    let mut entries =
        vec![Entry { is_executable: true, ..Entry::new(script, fs::read(binary.path)?) }];

    let mut metadata = format!(
        "Metadata-Version: 2.4\nName: surmise\nVersion: {VERSION}\nSummary: {SUMMARY}\n\
         License-Expression: {}\nDescription-Content-Type: text/markdown\n",
        env!("CARGO_PKG_LICENSE")
    );
    let mut licences =
        vec![(notices::FILE, notices::of(notices::crates("surmise", binary.triple)?)?)];
    for file in LICENCES {
        licences.push((file, fs::read_to_string(project_root().join(file))?));
    }
    for (file, text) in licences {
        metadata += &format!("License-File: {file}\n");
        entries.push(Entry::new(about(&format!("licenses/{file}")), text));
    }
    entries.push(Entry::new(about("METADATA"), format!("{metadata}\n{DESCRIPTION}")));

    let listed: String = tags.iter().map(|tag| format!("Tag: py3-none-{tag}\n")).collect();
    let format = format!("Wheel-Version: 1.0\nGenerator: xtask\nRoot-Is-Purelib: false\n{listed}");
    entries.push(Entry::new(about("WHEEL"), format));
    let record: String = entries.iter().map(record_of).collect();
    entries.push(Entry::new(about("RECORD"), format!("{record}{},,\n", about("RECORD"))));

    let wheel = folder.join(format!("surmise-{VERSION}-py3-none-{}.whl", tags.join(".")));
    write_zip(&wheel, &entries).map(|()| wheel)
}

fn record_of(entry: &Entry) -> String {
    let digest = BASE64_URL_SAFE_NO_PAD.encode(Sha256::digest(&entry.contents));
    format!("{},sha256={digest},{}\n", entry.name, entry.contents.len())
}
