//! The platforms that are packaged.

use std::path::Path;
use std::process::Command;

use anyhow::Result;

use super::command::Run;

/// What compiles a target's C and links it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Linker {
    MinGw,
    /// With what `cargo zigbuild` takes after the target's name: the oldest glibc to run on.
    Zig(&'static str),
}

#[derive(Clone, Copy)]
pub(crate) struct Target {
    pub(crate) triple: &'static str,
    /// As VS Code names it.
    pub(super) platform: &'static str,
    pub(super) wheel_tags: &'static [&'static str],
    pub(super) linker: Linker,
}

pub(crate) const WINDOWS: Target = Target {
    triple: "x86_64-pc-windows-gnu",
    platform: "win32-x64",
    wheel_tags: &["win_amd64"],
    linker: Linker::MinGw,
};

pub(crate) const LINUX_ARM: Target = Target {
    triple: "aarch64-unknown-linux-gnu",
    platform: "linux-arm64",
    wheel_tags: &["manylinux2014_aarch64", "manylinux_2_17_aarch64"],
    linker: Linker::Zig(".2.17"),
};

/// The macOS tags give the oldest version that the pinned Zig links for.
pub(super) const ALL: [Target; 5] = [
    WINDOWS,
    Target {
        triple: "x86_64-unknown-linux-gnu",
        platform: "linux-x64",
        wheel_tags: &["manylinux2014_x86_64", "manylinux_2_17_x86_64"],
        linker: Linker::Zig(".2.17"),
    },
    LINUX_ARM,
    Target {
        triple: "aarch64-apple-darwin",
        platform: "darwin-arm64",
        wheel_tags: &["macosx_13_0_arm64"],
        linker: Linker::Zig(""),
    },
    Target {
        triple: "x86_64-apple-darwin",
        platform: "darwin-x64",
        wheel_tags: &["macosx_13_0_x86_64"],
        linker: Linker::Zig(""),
    },
];

pub(super) fn named(triple: &str) -> Result<Target, String> {
    let found = ALL.into_iter().find(|it| it.triple == triple);
    found.ok_or_else(|| format!("the targets are {}", ALL.map(|it| it.triple).join(", ")))
}

/// The target of a plain build, such as `x86_64-unknown-linux-gnu`.
pub(crate) fn host() -> Result<String> {
    Ok(Command::new("rustc").args(["--print", "host-tuple"]).read()?.trim().to_owned())
}

/// A built `surmise`.
#[derive(Clone, Copy)]
pub(crate) struct Binary<'a> {
    pub(crate) path: &'a Path,
    pub(crate) triple: &'a str,
}

impl Binary<'_> {
    pub(super) fn is_for_windows(self) -> bool {
        self.triple.contains("-windows-")
    }

    pub(super) fn file_name(self) -> &'static str {
        if self.is_for_windows() { "surmise.exe" } else { "surmise" }
    }
}
