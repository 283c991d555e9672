//! Planting the small mistakes that people make, and keeping those that the compiler refuses.

use std::collections::BTreeSet;
use std::ops::Range;

use fastrand::Rng;
use serde::{Deserialize, Serialize};

use super::build::Build;
use super::sources::{Sources, file_name, module_name};
use crate::ocaml::analyse_named;

/// A project may have no place for some kind, or none that the compiler minds.
const ATTEMPTS_PER_SLIP: usize = 8;

const KEYWORDS: &str = "and as assert begin class constraint do done downto else end exception \
    external false for fun function functor if in include inherit initializer lazy let match method \
    mod module mutable new nonrec object of open or private rec sig struct then to true try type val \
    virtual when while with _";

const CONFUSED_TOKENS: [[&str; 2]; 8] = [
    ["+", "+."],
    ["-", "-."],
    ["*", "*."],
    ["^", "@"],
    ["::", "@"],
    [":=", "="],
    ["&&", "+"],
    ["true", "1"],
];

#[derive(Clone, Copy, Debug, Deserialize, Serialize, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum SlipKind {
    /// Anywhere in an implementation.
    Local,
    /// In a use of another module of the project.
    OtherModule,
    /// Between an `.ml` and its `.mli`.
    Interface,
    /// Between the braces of a lexer or a grammar.
    Action,
}

/// Which slips each project gets.
#[derive(Clone, Copy, clap::Args)]
pub(super) struct Sowing {
    /// How many slips that `ocamlc` refuses to plant in each project
    #[arg(long, default_value_t = 12, value_name = "N")]
    pub(super) slips: usize,
    /// How many more to plant in the actions of its lexers and grammars
    #[arg(long, default_value_t = 0, value_name = "N")]
    pub(super) actions: usize,
    #[arg(long, default_value_t = 1)]
    pub(super) seed: u64,
}

#[derive(Deserialize, Serialize)]
pub(super) struct Slip {
    pub(super) kind: SlipKind,
    pub(super) path: String,
    change: Change,
    refusal: String,
}

#[derive(Clone, Deserialize, Serialize, PartialEq, Eq)]
struct Change {
    range: Range<usize>,
    text: String,
}

impl Change {
    fn apply(&self, original: &str) -> String {
        [&original[..self.range.start], &self.text, &original[self.range.end..]].concat()
    }
}

impl Slip {
    pub(super) fn apply(&self, original: &str) -> String {
        self.change.apply(original)
    }

    /// The line and column, the change, and what the compiler says of it.
    pub(super) fn describe(&self, original: &str) -> String {
        let Change { range, text } = &self.change;
        let before = &original[..range.start];
        let line = before.matches('\n').count() + 1;
        let column = before.chars().rev().take_while(|&it| it != '\n').count() + 1;
        format!("{line}:{column}: {:?} became {text:?}: {}", &original[range.clone()], self.refusal)
    }
}

pub(super) fn plant(sources: &Sources, build: &Build, sowing: Sowing) -> anyhow::Result<Vec<Slip>> {
    let modules: BTreeSet<_> = build.units.keys().map(|it| module_name(it)).collect();
    let mut files = Vec::new();
    for path in build
        .units
        .keys()
        .filter(|it| sowing.slips > 0 && build.can_recompile(it))
        .chain(build.generators.keys())
    {
        if let Ok(text) = str::from_utf8(sources.bytes(path)) {
            let is_paired = sources.module_files(path).len() == 2;
            files.push(File::new(path, text, is_paired, &modules));
        }
    }
    let mut random = Rng::with_seed(sowing.seed);
    let kinds = [SlipKind::Local, SlipKind::OtherModule, SlipKind::Interface];
    let mut slips = of_kinds(&kinds, sowing.slips, &files, build, &mut random)?;
    slips.extend(of_kinds(&[SlipKind::Action], sowing.actions, &files, build, &mut random)?);
    Ok(slips)
}

/// Up to `count` slips, of each kind in turn.
fn of_kinds(
    kinds: &[SlipKind],
    count: usize,
    files: &[File],
    build: &Build,
    random: &mut Rng,
) -> anyhow::Result<Vec<Slip>> {
    let mut slips = Vec::<Slip>::new();
    for &kind in kinds.iter().cycle().take(count * ATTEMPTS_PER_SLIP) {
        if slips.len() == count {
            break;
        }
        let suitable: Vec<_> = files.iter().filter(|it| it.suits(kind)).collect();
        let Some(file) = random.choice(suitable) else { continue };
        let Some(change) = file.change(kind, random) else { continue };
        if slips.iter().any(|it| it.path == file.path && it.change == change) {
            continue;
        }
        let Err(error) = build.recompile(file.path, &change.apply(file.text))? else { continue };
        let message = error.split_once("Error: ").map_or(error.as_str(), |(_, message)| message);
        // A broken syntax tests little.
        if !message.starts_with("Syntax error") {
            let words = message.split_whitespace().map(file_name).take(40);
            let refusal = words.collect::<Vec<_>>().join(" ");
            slips.push(Slip { kind, path: file.path.to_owned(), change, refusal });
        }
    }
    Ok(slips)
}

fn is_generator(path: &str) -> bool {
    path.ends_with(".mll") || path.ends_with(".mly")
}

struct Token<'a> {
    text: &'a str,
    range: Range<usize>,
}

impl Token<'_> {
    fn is_name(&self) -> bool {
        self.text.starts_with(|c: char| c.is_ascii_alphabetic() || matches!(c, '_' | '$'))
            && !KEYWORDS.split(' ').any(|it| it == self.text)
    }

    fn is_capitalised(&self) -> bool {
        self.text.starts_with(char::is_uppercase)
    }

    fn becomes(&self, text: impl Into<String>) -> Option<Change> {
        Some(Change { range: self.range.clone(), text: text.into() })
    }
}

struct File<'a> {
    path: &'a str,
    text: &'a str,
    /// Whether its module has both an `.ml` and an `.mli`.
    is_paired: bool,
    tokens: Vec<Token<'a>>,
    /// The index of each `x` in `M.x`, where `M` is another module of the project.
    foreign_members: Vec<usize>,
}

impl<'a> File<'a> {
    fn new(path: &'a str, text: &'a str, is_paired: bool, modules: &BTreeSet<String>) -> File<'a> {
        let ranges = analyse_named(path, text).tokens().into_iter().map(Range::<usize>::from);
        let mut tokens: Vec<_> =
            ranges.map(|range| Token { text: &text[range.clone()], range }).collect();
        if is_generator(path) {
            let mut depth = 0;
            tokens.retain(|it| {
                depth += i32::from(it.text == "{") - i32::from(it.text == "}");
                depth > 0
            });
        }
        let is_foreign = |&index: &usize| {
            tokens[index].is_name()
                && tokens[index - 1].text == "."
                && modules.contains(tokens[index - 2].text)
        };
        let foreign_members = (2..tokens.len()).filter(is_foreign).collect();
        File { path, text, is_paired, tokens, foreign_members }
    }

    fn suits(&self, kind: SlipKind) -> bool {
        match kind {
            _ if is_generator(self.path) => kind == SlipKind::Action,
            SlipKind::Action => false,
            SlipKind::Local => self.path.ends_with(".ml"),
            SlipKind::OtherModule => !self.foreign_members.is_empty(),
            SlipKind::Interface => self.is_paired,
        }
    }

    fn change(&self, kind: SlipKind, random: &mut Rng) -> Option<Change> {
        match kind {
            SlipKind::Local | SlipKind::Action => self.local_change(random),
            SlipKind::OtherModule => self.change_of_use(random),
            SlipKind::Interface if self.path.ends_with(".mli") => self.change_of_promise(random),
            SlipKind::Interface => self.change_of_definition(random),
        }
    }

    fn local_change(&self, random: &mut Rng) -> Option<Change> {
        match random.u8(..8) {
            0 => self.any(random, |it| it.text.parse::<u64>().is_ok())?.becomes("\"1\""),
            1 => self.any(random, |it| it.text.starts_with('"'))?.becomes("'c'"),
            2 => {
                let partner = |token: &Token| {
                    let pair = CONFUSED_TOKENS.iter().find(|pair| pair.contains(&token.text))?;
                    pair.iter().copied().find(|&it| it != token.text)
                };
                let token = self.any(random, |it| partner(it).is_some())?;
                token.becomes(partner(token)?)
            }
            3 => self
                .any(random, |it| ["rec", "!", "mutable", "ref"].contains(&it.text))?
                .becomes(""),
            4 => self.any(random, Token::is_name)?.becomes(""),
            _ => self.confusion(random),
        }
    }

    fn change_of_use(&self, random: &mut Rng) -> Option<Change> {
        let index = *random.choice(&self.foreign_members)?;
        let member = &self.tokens[index];
        match random.u8(..5) {
            0 => member.becomes(format!("{}x", member.text)),
            1 => member.becomes(format!("{} ()", member.text)),
            2 => self.tokens.get(index + 1).filter(|it| it.is_name())?.becomes(""),
            _ => {
                let module = self.tokens[index - 2].text;
                let mut others = self.foreign_members.clone();
                others.retain(|&it| self.tokens[it - 2].text == module);
                member.becomes(self.tokens[random.choice(others)?].text)
            }
        }
    }

    /// Makes an interface promise what the implementation lacks.
    fn change_of_promise(&self, random: &mut Rng) -> Option<Change> {
        match random.u8(..5) {
            0 => self.any(random, |it| it.text == "->")?.becomes("-> unit ->"),
            1 => self
                .any(random, |it| ["int", "string", "bool", "unit"].contains(&it.text))?
                .becomes("'any"),
            2 => self.misspell_after(random, &["val", "|", "exception"]),
            _ => self.confusion(random),
        }
    }

    /// Makes an implementation differ from what its interface promises.
    fn change_of_definition(&self, random: &mut Rng) -> Option<Change> {
        let is_top_level = |pair: &&[Token]| {
            pair[0].text == "let"
                && self.text[..pair[0].range.start].ends_with('\n')
                && pair[1].is_name()
        };
        let name =
            &random.choice(self.tokens.windows(2).filter(is_top_level).collect::<Vec<_>>())?[1];
        name.becomes(format!("{}{}", name.text, if random.bool() { "x" } else { " ()" }))
    }

    fn misspell_after(&self, random: &mut Rng, keywords: &[&str]) -> Option<Change> {
        let follows = |pair: &&[Token]| keywords.contains(&pair[0].text) && pair[1].is_name();
        let name = &random.choice(self.tokens.windows(2).filter(follows).collect::<Vec<_>>())?[1];
        name.becomes(format!("{}x", name.text))
    }

    /// One name for another that stands near it, and so is likely to be in scope.
    fn confusion(&self, random: &mut Rng) -> Option<Change> {
        let names: Vec<_> = self.tokens.iter().filter(|it| it.is_name()).collect();
        let index = random.choice(0..names.len())?;
        let name = names[index];
        let mut nearby = names[index.saturating_sub(12)..index].to_vec();
        nearby.retain(|it| it.text != name.text && it.is_capitalised() == name.is_capitalised());
        name.becomes(random.choice(nearby)?.text)
    }

    fn any(&self, random: &mut Rng, fits: impl Fn(&Token<'a>) -> bool) -> Option<&Token<'a>> {
        random.choice(self.tokens.iter().filter(|it| fits(it)).collect::<Vec<_>>())
    }
}
