//! `surmise search`: the values that have a type.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde_json::json;
use surmise_ide::{Analysis, Language, Text, TypeMatch, with_deep_stack};

use crate::arguments::{Format, Options};
use crate::batch::{self, Weigh};
use crate::commands::require_text_or_json;
use crate::inputs::gather;
use crate::output::Output;
use crate::report::{json, one_line};
use crate::{Status, fail, warn};

struct Matches(Vec<TypeMatch>);

impl Weigh for Matches {
    fn bytes(&self) -> usize {
        self.0.iter().map(|it| it.name.len() + it.ty.len()).sum()
    }
}

pub(crate) fn search(query: &str, paths: Vec<PathBuf>, options: &Options) -> Status {
    if let Err(status) = require_text_or_json(options) {
        return status;
    }
    let Some(language) = options.language.or(Language::all().find(|it| it.has_projects())) else {
        return Status::Failed;
    };
    let settings = options.settings();
    let in_library = with_deep_stack(|| {
        Analysis::new(language, Arc::new(Text::new("")), settings).search_by_type(query)
    });
    let in_library = match in_library.map_err(|it| it.to_string()).and_then(|it| it) {
        Ok(found) => found,
        Err(message) => return fail(&message),
    };

    let mut out = Output::new();
    let paths = if paths.is_empty() { project_at_hand(language) } else { paths };
    let mut inputs = gather(&paths, options);
    inputs.retain(|it| it.as_ref().map_or(true, |it| it.language == language));
    let mut found = Vec::new();
    batch::for_each(
        &inputs,
        |_, analysis| analysis.search_exports(query).map(Matches),
        |result| match result {
            Ok(Matches(matches)) => found.extend(matches),
            Err(message) => out.note(fail(&message)),
        },
    );
    found.extend(in_library);
    found.sort_by_key(TypeMatch::rank);
    for TypeMatch { name, ty, .. } in &found {
        let line = match options.format {
            Format::Json => json::to_string(&json!({ "name": name, "type": ty })),
            _ => one_line(&format!("{name} : {ty}")).to_string(),
        };
        out.print(&format!("{line}\n"));
    }
    if found.is_empty() {
        warn("no value has this type");
        out.note(Status::HasErrors);
    }
    out.status
}

/// The dune project around the current folder, or else the files in that folder itself.
fn project_at_hand(language: Language) -> Vec<PathBuf> {
    let here = std::env::current_dir().unwrap_or_default();
    if let Some(root) = here.ancestors().find(|it| it.join("dune-project").is_file()) {
        return vec![root.to_owned()];
    }
    let entries = Path::new(".").read_dir().into_iter().flatten().flatten().map(|it| it.path());
    let mut files: Vec<_> =
        entries.filter(|it| Language::from_path(it) == Some(language) && it.is_file()).collect();
    files.sort();
    files
}
