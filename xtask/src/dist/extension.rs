//! The `.vsix`, with the server inside.

use std::env::consts::{ARCH, OS};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, bail};
use surmise_tests::project_root;

use super::command::{Run, npm};
use super::files::copy;
use super::target::Binary;
use super::{LICENCES, VERSION, install, notices};

/// Gives the web address of `docs/images`.
const PICTURES_VARIABLE: &str = "SURMISE_PICTURES_URL";

pub(crate) fn sources() -> PathBuf {
    project_root().join("editors/vscode")
}

/// Writes the `.vsix` into `folder`, and returns its path.
pub(crate) fn package(binary: Binary<'_>, platform: &str, folder: &Path) -> Result<PathBuf> {
    let sources = sources();
    install::node_packages(&sources)?;
    // The panel is the playground's stepper.
    let stepper = project_root().join("editors/web");
    install::node_packages(&stepper)?;
    npm(&sources).args(["run", "build"]).run()?;

    let staging = tempfile::tempdir()?;
    let contents = staging.path();
    for part in ["package.json", "README.md", "dist", "languages", "media", "snippets", "syntaxes"]
    {
        copy(&sources.join(part), &contents.join(part))?;
    }
    copy(&project_root().join("editors/web/lessons"), &contents.join("samples"))?;
    add_pictures(contents)?;
    copy(binary.path, &contents.join("server").join(binary.file_name()))?;
    let mut licence = String::from("Surmise is under either of these licences, at your option.\n");
    for file in LICENCES {
        licence += &format!("\n\n{}", fs::read_to_string(project_root().join(file))?);
    }
    fs::write(contents.join("LICENSE.txt"), licence)?;
    let mut in_panel = notices::node_packages(&stepper)?;
    in_panel.retain(|it| it.name.starts_with("@dagrejs/"));
    let bundled =
        [notices::crates("surmise", binary.triple)?, notices::node_packages(&sources)?, in_panel]
            .concat();
    fs::write(contents.join(notices::FILE), notices::of(bundled)?)?;

    let vsix = folder.join(format!("surmise-{VERSION}-{platform}.vsix"));
    Command::new("node")
        .arg(sources.join("node_modules/@vscode/vsce/vsce"))
        .args(["package", "--no-dependencies", "--allow-missing-repository"])
        .args(["--no-rewrite-relative-links"])
        .args(["--target", platform, "--out"])
        .arg(&vsix)
        .current_dir(contents)
        .run()?;
    Ok(vsix)
}

/// The walkthrough shows the manual's pictures from `media`.
fn add_pictures(contents: &Path) -> Result<()> {
    for name in ["vscode.png", "stepper.png"] {
        copy(&project_root().join("docs/images").join(name), &contents.join("media").join(name))?;
    }
    let page = contents.join("README.md");
    let address = std::env::var(PICTURES_VARIABLE).ok();
    Ok(fs::write(&page, with_pictures_at(&fs::read_to_string(&page)?, address.as_deref()))?)
}

/// VS Code loads the pictures of an extension's page only from the web, so with no address they
/// are left out.
fn with_pictures_at(page: &str, address: Option<&str>) -> String {
    const FOLDER: &str = "../../docs/images";
    match address {
        Some(address) => page.replace(FOLDER, address.trim_end_matches('/')),
        None => page.split_inclusive('\n').filter(|line| !line.contains(FOLDER)).collect(),
    }
}

/// This platform, as VS Code and npm name it.
pub(crate) fn platform() -> Result<String> {
    let system = match OS {
        "linux" if cfg!(target_env = "musl") => "alpine",
        "linux" => "linux",
        "macos" => "darwin",
        "windows" => "win32",
        _ => bail!("VS Code does not run on {OS}"),
    };
    let processor = match ARCH {
        "x86_64" => "x64",
        "aarch64" => "arm64",
        _ => bail!("the extension is not packaged for {ARCH}"),
    };
    Ok(format!("{system}-{processor}"))
}

#[cfg(test)]
mod tests {
    use super::with_pictures_at;

    #[test]
    fn a_page_has_no_picture_that_cannot_load() {
        let page = "Text\n![A](../../docs/images/a.png)\n";
        assert_eq!(with_pictures_at(page, None), "Text\n");
        let linked = with_pictures_at(page, Some("https://example.org/"));
        assert_eq!(linked, "Text\n![A](https://example.org/a.png)\n");
    }
}
