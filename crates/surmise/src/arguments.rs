//! The commands and flags, as clap parses them.

use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, ValueEnum};
use surmise_ide::{Language, LineColumn, Settings};
use surmise_workspace::anchor_folders;

const EXAMPLES: &str = "\
Examples:
  surmise types shapes.hulk          Print a program with its inferred types written in
  surmise check .                    Check every program in this folder
  surmise check --fail-on build .    Also fail on a warning that stops `dune build`
  surmise test tests/                Compare test programs with what they expect
  surmise explain sort.ml:3:9        Say why the name there has its type
  surmise check --language waxt -    Check standard input
  surmise check --set gazprea.edition=2020 --format json old.gaz

Exit status: 0 with no errors, 1 when a file has errors, 2 for a wrong call or an unreadable file.";

/// Shows the types you left out, says why, and reports type errors where the mistake is.
#[derive(Parser)]
#[command(name = "surmise", version, after_help = EXAMPLES)]
pub(crate) struct Arguments {
    #[command(subcommand)]
    pub(crate) command: Option<Command>,
    /// Serve LSP on standard input and output, like `surmise lsp`
    #[arg(long, global = true)]
    pub(crate) stdio: bool,
    /// Editors pass this. The server takes the same number from `initialize`.
    #[arg(long = "clientProcessId", global = true, hide = true)]
    client_process: Option<String>,
    #[command(flatten)]
    pub(crate) options: Options,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Serve the Language Server Protocol on standard input and output
    Lsp,
    /// Print errors and warnings
    #[command(after_help = "Example:\n  surmise check --format github exercises/")]
    Check {
        /// Files, folders, or `-` for standard input
        #[arg(required = true, value_name = "PATH")]
        paths: Vec<PathBuf>,
        /// What makes the exit status 1
        #[arg(long, value_enum, value_name = "WHAT", default_value_t = FailOn::Error)]
        fail_on: FailOn,
    },
    /// Print the source with its inferred types written in
    #[command(after_help = "Example:\n  surmise types --format json sort.ml")]
    Types {
        /// Files, folders, or `-` for standard input
        #[arg(required = true, value_name = "PATH")]
        paths: Vec<PathBuf>,
        /// Give the type of every expression
        #[arg(long)]
        expressions: bool,
    },
    /// Compare each test program with what it is expected to give
    #[command(
        after_help = "Example:\n  surmise test --language gazprea tests/\n\nExit status: 0 if all agree, 1 if one does not, 2 if an expectation cannot be read."
    )]
    Test {
        /// Files, folders, or `-` for standard input. With --language, a folder's `.in` files count too
        #[arg(required = true, value_name = "PATH")]
        paths: Vec<PathBuf>,
    },
    /// Say why a symbol or expression has its type, and show the solver's steps
    #[command(after_help = "Example:\n  surmise explain sort.ml:3:9")]
    Explain {
        /// Lines and columns count from 1
        #[arg(value_name = "FILE:LINE:COLUMN", value_parser = parse_file_position, allow_hyphen_values = true)]
        place: FilePosition,
        /// Give the reasons without the solver's steps
        #[arg(long)]
        brief: bool,
    },
    /// Print the `.mli` that an OCaml file implies
    #[command(after_help = "Example:\n  surmise interface lib/card.ml")]
    Interface {
        /// An implementation, or `-` for standard input
        #[arg(value_name = "FILE")]
        path: PathBuf,
    },
    /// Find OCaml values by their type, in the standard library and the project at hand
    #[command(
        after_help = "Example:\n  surmise search 'string list -> string -> string'\n\nExit status: 0 if a value is found, 1 if none is, 2 if the query is not a type."
    )]
    Search {
        /// Its arguments may be in any order, and `_` stands for any type
        #[arg(value_name = "TYPE")]
        query: String,
        /// The files or folders to search, in place of the project around the current folder
        #[arg(value_name = "PATH")]
        paths: Vec<PathBuf>,
    },
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  source <(surmise completions bash)")]
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
pub(crate) struct Options {
    /// How to print results
    #[arg(long, global = true, value_enum, default_value_t = Format::Text)]
    pub(crate) format: Format,
    /// The language, where the extension does not tell
    #[arg(long, global = true, value_name = "ID", value_parser = language_parser())]
    pub(crate) language: Option<Language>,
    /// Give a setting a value; may be repeated
    #[arg(long = "set", global = true, value_name = "KEY=VALUE", value_parser = parse_setting)]
    settings: Vec<Settings>,
    /// Ignore settings in comments, and refuse all that the language's reference forbids
    #[arg(long, global = true)]
    strict: bool,
}

impl Options {
    pub(crate) fn settings(&self) -> Settings {
        let given = self.settings.iter().fold(Settings::default(), Settings::overridden_by);
        if self.strict { given.strict() } else { given }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(crate) enum Format {
    /// For people
    Text,
    /// One object a line, one line a file
    Json,
    /// Annotations for GitHub Actions (`check` only)
    Github,
    /// A SARIF 2.1.0 log (`check` only)
    Sarif,
    /// The output and exit status that the language's course asks of a compiler (`check` only)
    Course,
}

/// The least that counts as a failure.
#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(crate) enum FailOn {
    /// An error
    Error,
    /// An error, or a warning that stops the build
    Build,
    /// An error, or any warning
    Warning,
}

#[derive(Clone)]
pub(crate) struct FilePosition {
    pub(crate) path: PathBuf,
    pub(crate) position: LineColumn,
}

fn language_parser() -> impl TypedValueParser<Value = Language> {
    PossibleValuesParser::new(Language::all().map(Language::id))
        .try_map(|id| Language::from_id(&id).ok_or("unknown language"))
}

fn parse_setting(assignment: &str) -> Result<Settings, String> {
    let mut settings = Settings::default();
    settings.assign(assignment)?;
    Ok(anchor_folders(settings, Path::new(".")))
}

fn parse_file_position(text: &str) -> Result<FilePosition, &'static str> {
    let mut parts = text.rsplitn(3, ':');
    let mut number = || parts.next()?.parse::<u32>().ok()?.checked_sub(1);
    match (number(), number(), parts.next()) {
        (Some(column), Some(line), Some(path)) => {
            Ok(FilePosition { path: path.into(), position: LineColumn { line, column } })
        }
        _ => Err("expected FILE:LINE:COLUMN, with the line and column counted from 1"),
    }
}
