//! Expands `*` and `?` in a path, for the shells of Windows, which leave that to each program.

use std::path::{Component, Path, PathBuf};

use globset::GlobBuilder;

const WILDCARDS: [char; 2] = ['*', '?'];

/// The paths that match, sorted; `None` if the path has no wildcard. As in a Unix shell, a
/// wildcard matches no leading dot. Case is ignored, and brackets mean only themselves.
pub fn expand_wildcards(path: &Path) -> Option<Vec<PathBuf>> {
    path.components().find_map(pattern_in)?;
    let mut paths = vec![PathBuf::new()];
    for component in path.components() {
        match pattern_in(component) {
            Some(pattern) => paths = paths.iter().flat_map(|it| matches_in(it, pattern)).collect(),
            None => paths.iter_mut().for_each(|it| it.push(component)),
        }
    }
    paths.retain(|it| it.exists());
    paths.sort();
    Some(paths)
}

/// The `?` of a prefix such as `\\?\` is no wildcard.
fn pattern_in(component: Component<'_>) -> Option<&str> {
    let Component::Normal(name) = component else { return None };
    name.to_str().filter(|it| it.contains(WILDCARDS))
}

fn matches_in(folder: &Path, pattern: &str) -> Vec<PathBuf> {
    let piece = |character: char| match WILDCARDS.contains(&character) {
        true => character.to_string(),
        false => globset::escape(&character.to_string()),
    };
    let glob = GlobBuilder::new(&pattern.chars().map(piece).collect::<String>())
        .case_insensitive(true)
        .build();
    let (Ok(glob), Ok(entries)) = (glob, Path::new(".").join(folder).read_dir()) else {
        return Vec::new();
    };
    let matcher = glob.compile_matcher();
    let is_hidden = |name: &std::ffi::OsStr| {
        name.as_encoded_bytes().starts_with(b".") && !pattern.starts_with('.')
    };
    let names = entries.flatten().map(|it| it.file_name());
    names.filter(|it| matcher.is_match(it) && !is_hidden(it)).map(|it| folder.join(it)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wildcards_match_as_a_shell_would() {
        let folder = tempfile::tempdir().unwrap();
        for file in ["a/x.ml", "a/.y.ml", "b/X.ML", "b/[1].ml", "c/x.mli"] {
            let path = folder.path().join(file);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, "").unwrap();
        }
        let expand = |pattern: &str| {
            let paths = expand_wildcards(&folder.path().join(pattern))?;
            Some(
                Vec::from_iter(paths.iter().map(|it| crate::paths::shown_from(folder.path(), it)))
                    .join(" "),
            )
        };
        assert_eq!(expand("*/?.ml").unwrap(), "a/x.ml b/X.ML");
        assert_eq!(expand("a/*").unwrap(), "a/x.ml");
        assert_eq!(expand("b/[1].*").unwrap(), "b/[1].ml");
        assert_eq!(expand("*/x.mli").unwrap(), "c/x.mli");
        assert_eq!(expand("*.hulk").unwrap(), "");
        assert_eq!(expand("a/x.ml"), None);
    }
}
