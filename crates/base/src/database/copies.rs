//! Other databases with the same files, on which edits are tried.
//!
//! A fork is made for one use. A twin is kept between uses, so that each pays only for what has
//! changed since the last.

use std::sync::{Arc, Mutex, PoisonError};

use rustc_hash::FxHashMap;

use super::{Database, Volatility};
use crate::{File, Text};

/// The twins of a database that are not in use. There is one for each thread that has needed one.
#[derive(Clone, Default)]
pub(super) struct Twins(Arc<Mutex<Vec<Twin>>>);

struct Twin {
    db: Database,
    /// The original's count of rearrangements, when the twin last took its surroundings.
    rearrangements: usize,
}

/// The way to give a twin back.
pub struct Loan {
    twins: Twins,
    rearrangements: usize,
}

impl Loan {
    /// Keeps the twin for its next use. Its texts may have been changed.
    pub fn give_back(self, db: Database) {
        let twin = Twin { db, rearrangements: self.rearrangements };
        self.twins.0.lock().unwrap_or_else(PoisonError::into_inner).push(twin);
    }
}

impl Database {
    /// Another database with the same [`Self::files`], in which some have other texts.
    pub fn fork(&self, mut new_text: impl FnMut(File) -> Option<Text>) -> Database {
        let mut fork = Database::default();
        for &file in self.files() {
            match new_text(file) {
                Some(text) => {
                    let path = file.path(self).clone();
                    fork.add_file(file.language(self), path, Arc::new(text), Volatility::Open);
                }
                None => fork.add_copy(self, file, Volatility::Open),
            }
        }
        fork.copy_settings(self);
        fork.copy_surroundings(self);
        fork
    }

    /// Another database with the same [`Self::files`] and texts, in which one is about to be `edited`.
    pub fn borrow_twin(&self, edited: File) -> (Database, Loan) {
        let kept = self.twins.0.lock().unwrap_or_else(PoisonError::into_inner).pop();
        let is_arranged = kept.as_ref().is_some_and(|it| {
            it.rearrangements == self.rearrangements && it.db.files.len() == self.files.len()
        });
        let new = || self.log.as_ref().map(Database::writing_to).unwrap_or_default();
        let mut twin = kept.map_or_else(new, |it| it.db);
        for (index, &file) in self.files().iter().enumerate() {
            let volatility = if file == edited { Volatility::Open } else { Volatility::Closed };
            match twin.files().get(index) {
                None => twin.add_copy(self, file, volatility),
                Some(copy) if Arc::ptr_eq(copy.text(&twin), file.text(self)) => {}
                Some(&copy) => twin.set_text(copy, Arc::clone(file.text(self)), volatility),
            }
        }
        twin.copy_settings(self);
        if !is_arranged {
            twin.copy_surroundings(self);
        }
        (twin, Loan { twins: self.twins.clone(), rearrangements: self.rearrangements })
    }

    /// The file of a fork or a twin that stands for one of the `original`.
    pub fn copy_of(&self, original: &Database, file: File) -> File {
        self.pairs(original).find(|&(own, _)| own == file).map_or(self.file(), |(_, copy)| copy)
    }

    /// Each file of the `original`, with its copy here.
    fn pairs<'a>(&self, original: &'a Database) -> impl Iterator<Item = (File, File)> + use<'a> {
        original.files().iter().copied().zip(self.files().to_vec())
    }

    fn add_copy(&mut self, original: &Database, file: File, volatility: Volatility) {
        let (path, text) = (file.path(original).clone(), Arc::clone(file.text(original)));
        let tree = file.tree(original).clone();
        self.add_parsed(file.language(original), path, text, tree, volatility);
    }

    fn copy_settings(&mut self, original: &Database) {
        for (file, copy) in self.pairs(original) {
            self.set_settings(copy, file.settings(original).to_vec());
            self.set_standing(copy, file.standing(original).clone());
        }
    }

    fn copy_surroundings(&mut self, original: &Database) {
        let copies: FxHashMap<File, File> = self.pairs(original).collect();
        for (file, copy) in self.pairs(original) {
            let surroundings = file.surroundings(original).map_files(&|it| copies[&it]);
            self.set_surroundings(copy, surroundings, Volatility::Closed);
            if file.may_be_in_cycle(original) && !copy.may_be_in_cycle(self) {
                self.mark_as_in_cycle(copy);
            }
        }
    }
}
