//! The order in which files are inferred, and files that need each other.
//!
//! Queries must not form a cycle, so the files of a ring are unknown to one another. A ring is found
//! from names alone, which an `open` may hide; it is an error only if inference follows it too.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};
use surmise_base::words::code;
use surmise_base::{Db, Diagnostic, File, Span, codes, dependency_order_from};

use super::dependencies::dependencies;
use super::{CyclicUse, summary};

/// A cycle of more files than this is named only by its start.
const MAX_NAMED: usize = 8;

/// The order in which the files that one file needs are inferred.
#[derive(PartialEq, Eq)]
pub(super) struct Order {
    /// All that the file needs and the file itself, each after what it needs.
    pub(super) files: Vec<File>,
    /// How many of the last ones need each other.
    ring: usize,
}

impl Order {
    /// The files that the file needs, and that do not need it in turn.
    pub(super) fn before_ring(&self) -> &[File] {
        &self.files[..self.files.len() - self.ring]
    }
}

#[salsa::tracked]
pub(super) fn order(db: &dyn Db, file: File) -> Order {
    let mut order = Order { files: Vec::new(), ring: 0 };
    dependency_order_from(
        &[file],
        |user| dependencies(db, user).iter().copied(),
        |group| {
            order.files.extend(group);
            order.ring = group.len();
        },
    );
    order
}

/// The file, and those that both need it and are needed by it.
#[salsa::tracked]
pub(super) fn ring(db: &dyn Db, file: File) -> FxHashSet<File> {
    if !file.may_be_in_cycle(db) {
        return FxHashSet::from_iter([file]);
    }
    let order = order(db, file);
    order.files[order.before_ring().len()..].iter().copied().collect()
}

/// A place where one file of a ring uses another.
#[derive(Clone, Copy)]
struct Edge {
    user: File,
    place: Span,
    used: File,
}

fn edges(db: &dyn Db, user: File) -> impl Iterator<Item = Edge> {
    user.items(db).iter().flat_map(move |&item| {
        let uses = summary(db, item).cyclic_uses.iter();
        uses.map(move |&CyclicUse { range, used }| Edge { user, place: item.span(range), used })
    })
}

/// The shortest way from a file back to itself.
fn cycle(db: &dyn Db, file: File) -> Option<Vec<Edge>> {
    let mut arrivals = FxHashMap::<File, Edge>::default();
    let mut waiting = VecDeque::from([file]);
    while !arrivals.contains_key(&file) {
        for edge in edges(db, waiting.pop_front()?) {
            arrivals.entry(edge.used).or_insert_with(|| {
                waiting.push_back(edge.used);
                edge
            });
        }
    }
    let earlier = |edge: &Edge| (edge.user != file).then(|| arrivals[&edge.user]);
    let mut cycle: Vec<Edge> = std::iter::successors(Some(arrivals[&file]), earlier).collect();
    cycle.reverse();
    Some(cycle)
}

/// The error for a file that is in a cycle, or the note for one that may be.
pub(super) fn diagnostic(db: &dyn Db, file: File) -> Option<Diagnostic> {
    if !dependencies(db, file).iter().any(|used| ring(db, file).contains(used)) {
        return None;
    }
    let Some(cycle) = cycle(db, file) else {
        let Edge { place, used, .. } = edges(db, file).next()?;
        let message = format!(
            "{} may use this file in turn, so code that uses it is not checked",
            code(used.name(db))
        );
        return Some(Diagnostic::note(codes::UNSUPPORTED, place, message));
    };
    // Every file of the cycle says it in the same words.
    let mut names: Vec<String> = cycle.iter().map(|it| code(it.user.name(db))).collect();
    let first = (0..names.len()).min_by_key(|&it| &names[it])?;
    names.rotate_left(first);
    let start = names[0].clone();
    names.truncate(MAX_NAMED);
    let gap = if cycle.len() > MAX_NAMED { ", and so on back to " } else { ", which uses " };
    let rest = if names.len() == 1 {
        "itself".to_owned()
    } else {
        names[1..].join(", which uses ") + gap + &start
    };
    let message = format!("{start} uses {rest}");
    let related = cycle[1..].iter().take(MAX_NAMED);
    Some(related.fold(
        Diagnostic::error(codes::DEPENDENCY_CYCLE, cycle[0].place, message).with_rule("files cannot depend on each other in a cycle, so what they share needs a file of its own"),
        |it, edge| {
            it.with_related(edge.place, format!("{} is used here", code(edge.used.name(db))))
        },
    ))
}
