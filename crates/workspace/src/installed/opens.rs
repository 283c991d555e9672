//! Signs that an installed implementation was compiled with `-open`.
//!
//! No installed file lists the flags in a form that we can read. But a `.cmi` ends with the names of
//! the modules that the compiler looked at, and among them is each one that a flag opened.

use std::io::{Read, Seek, SeekFrom};
use std::path::Path;

use surmise_ide::{Name, Package};

use super::Installed;
use crate::disk::Disk;
use crate::paths::{folder_of, name_of};
use crate::units::module_of;
use crate::words::has_word;

/// The modules of the standard library that exist to be opened.
const LABELLED: [&str; 2] = ["StdLabels", "MoreLabels"];

/// The labels that those give to the commonest functions.
const LABELS: [&str; 4] = ["~f", "~init", "~sep", "~key"];

const MAGIC_NUMBER: &[u8] = b"Caml1999I";

/// How much of the end of a `.cmi` is read.
const TAIL_BYTES: u64 = 64 << 10;

impl Installed {
    /// Whether the compiler looked at a module that could be a prelude, and that the text never names.
    /// It may have come to that through another module, so this errs towards saying yes.
    pub(crate) fn has_unseen_opens(
        &mut self,
        disk: &mut Disk,
        file: &Path,
        text: &str,
        library: &Package,
    ) -> bool {
        let mut preludes: Vec<Name> = LABELLED.map(Name::new).into();
        for needed in &library.libraries {
            let Ok(Some(needed)) = self.library(disk, needed) else { continue };
            let unwrapped = needed.units.keys().filter(|_| needed.wrapper.is_none());
            preludes.extend(needed.wrapper.iter().chain(unwrapped).cloned());
        }
        let mut unnamed = preludes.iter().filter(|it| !has_word(text, it));
        match compiled_tail(file, library) {
            Some(tail) => {
                unnamed.any(|it| tail.windows(it.len()).any(|bytes| bytes == it.as_bytes()))
            }
            None => {
                let has_labels =
                    LABELS.iter().any(|it| text.contains(it)) && !text.contains("Labels");
                has_labels || unnamed.any(|it| !LABELLED.contains(&it.as_str()))
            }
        }
    }
}

/// The end of the `.cmi` of a source file.
fn compiled_tail(file: &Path, library: &Package) -> Option<Vec<u8>> {
    let own = module_of(name_of(file));
    let outer = library.wrapper.iter().chain(&library.outlook.group_path);
    let mut names: Vec<&str> = outer.map(Name::as_str).collect();
    names.extend((names.last() != Some(&own.as_str())).then_some(own.as_str()));
    let mut compiled = names.join("__") + ".cmi";
    compiled.get_mut(..1)?.make_ascii_lowercase();
    let folders = folder_of(file).ancestors().take(1 + super::modules::MAX_SOURCE_DEPTH);
    let path = folders.map(|it| it.join(&compiled)).find(|it| it.is_file())?;

    let mut file = std::fs::File::open(path).ok()?;
    let mut magic = [0; MAGIC_NUMBER.len()];
    file.read_exact(&mut magic).ok().filter(|()| magic == MAGIC_NUMBER)?;
    file.seek(SeekFrom::Start(file.metadata().ok()?.len().saturating_sub(TAIL_BYTES))).ok()?;
    let mut tail = Vec::new();
    file.take(TAIL_BYTES).read_to_end(&mut tail).ok()?;
    Some(tail)
}
