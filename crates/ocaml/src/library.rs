//! Reading a module of the standard library when a program first uses it.
//!
//! A program names few of a module's values, and they are most of its text. So the module is read
//! without them, and each of them when it is first asked for.

use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use surmise_base::Key;
use surmise_syntax::{Grammar, Node, Tree};

use crate::hir::{DefId, Parse, lower_phrase};
use crate::infer::{Inference, infer_library};
use crate::standard::{Availability, StandardModule};
use crate::syntax::Kind;
use crate::types::{
    Entry, Exports, LoadedModule, Lookup, Module, Origin, StandardMember, ValueSource,
};

/// A module of the library, which is read once for the process. It may need others, which it gets
/// from `lookup`.
pub(crate) fn load(module: StandardModule, lookup: &'static dyn Lookup) -> &'static LoadedModule {
    static LOADED: [OnceLock<LoadedModule>; StandardModule::COUNT] =
        [const { OnceLock::new() }; StandardModule::COUNT];
    LOADED[module.index()].get_or_init(|| {
        let mut rest = String::new();
        let mut lines = Vec::new();
        let mut by_name = FxHashMap::<_, Namesakes>::default();
        for line in module.source().split_inclusive('\n') {
            let Some(name) = value_declared_by(line) else {
                rest.push_str(line);
                continue;
            };
            by_name.entry(name).or_default().lines.push(lines.len());
            lines.push(line);
        }
        let Read { inference, mut members } = read(module, lookup, &rest, None);
        let first_member = members.len();
        members.extend(lines.iter().map(|it| member_on(it)));
        let rest = inference.exports;
        let values =
            UnreadValues { module, lookup, rest: Arc::clone(&rest), lines, by_name, first_member };
        let signature = Arc::new(rest.members.followed_by(Arc::new(values)));
        let exports = Exports {
            members: Arc::clone(&signature),
            types: rest.types.clone(),
            ..Exports::default()
        };
        LoadedModule { module: Module::Structure(signature), exports, members }
    })
}

/// What a member's line says of it. Each member has a line of its own, which its enclosing modules
/// indent.
fn member_on(line: &str) -> StandardMember {
    StandardMember {
        availability: Availability::in_comment(line.trim_start(), "(* "),
        is_nested: line.starts_with(' '),
    }
}

/// The name, if the line is a value of the module itself.
fn value_declared_by(line: &str) -> Option<&str> {
    let code = if line.starts_with("(* ") { line.split_once("*) ")?.1 } else { line };
    let declared = code.strip_prefix("val ").or_else(|| code.strip_prefix("external "))?;
    declared.strip_prefix("( ").unwrap_or(declared).split(' ').next()
}

/// The values of a library module, as lines of text that are read on demand.
struct UnreadValues {
    module: StandardModule,
    lookup: &'static dyn Lookup,
    /// The module's other members.
    rest: Arc<Exports>,
    lines: Vec<&'static str>,
    by_name: FxHashMap<&'static str, Namesakes>,
    /// The first line's index in [`LoadedModule::members`].
    first_member: usize,
}

/// The values of one name. One whose type has changed has two.
#[derive(Default)]
struct Namesakes {
    /// Indices into [`UnreadValues::lines`].
    lines: SmallVec<[usize; 1]>,
    /// Their entries, the last first, once they have been read.
    entries: OnceLock<Box<[Entry]>>,
}

impl UnreadValues {
    /// The entries of the lines in a range.
    fn read(&self, lines: std::ops::Range<usize>) -> Vec<Entry> {
        let text = self.lines[lines.clone()].concat();
        let exports = read(self.module, self.lookup, &text, Some(&self.rest)).inference.exports;
        let numbered = |(entry, line): (&Entry, usize)| {
            let origin = Origin::Standard(self.module, (self.first_member + line) as u32);
            Entry { origin: Some(origin), ..entry.clone() }
        };
        exports.members.entries().iter().zip(lines).map(numbered).collect()
    }
}

impl ValueSource for UnreadValues {
    fn len(&self) -> usize {
        self.lines.len()
    }

    fn named(&self, key: &Key) -> &[Entry] {
        let Some(Namesakes { lines, entries }) = self.by_name.get(key.name.as_str()) else {
            return &[];
        };
        entries.get_or_init(|| lines.iter().rev().flat_map(|&it| self.read(it..it + 1)).collect())
    }

    fn all(&self) -> Vec<Entry> {
        self.read(0..self.lines.len())
    }
}

/// Some lines of a library module, once they are read.
pub(crate) struct Read {
    pub(crate) inference: Inference,
    members: Vec<StandardMember>,
}

/// Reads some of a module's lines, which see what `earlier` declares.
pub(crate) fn read(
    module: StandardModule,
    lookup: &'static dyn Lookup,
    lines: &str,
    earlier: Option<&Exports>,
) -> Read {
    let text = format!("module type S = sig\n{lines}end");
    let tree = Tree::parse(&Grammar::of::<Kind>(), &text);
    debug_assert_eq!(tree.errors().next(), None, "in {}", module.name());
    let phrase = tree.chunks().first().and_then(|it| it.green());
    let body =
        phrase.map(|it| lower_phrase(Node::new(it, 0.into()), Parse::Sound)).unwrap_or_default();
    let member = |&def: &DefId| {
        let before = &text[..body.defs[def].word.range.start().into()];
        let line = before.rsplit('\n').next().unwrap_or_default();
        // A field that its record has gained has a comment of its own.
        let field = line.rsplit([';', '{']).next().unwrap_or_default().trim_start();
        match Availability::in_comment(field, "(* ") {
            availability if availability.is_universal() => member_on(line),
            availability => StandardMember { availability, ..member_on(line) },
        }
    };
    let members = body.members.iter().map(member).collect();
    Read { inference: infer_library(module, lookup, &body, earlier), members }
}
