//! One thread's share of the files, within the budget of memory.

use std::collections::{HashMap, VecDeque};
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, PoisonError, RwLock, mpsc};

use surmise_ide::{Analysis, Project, Text};
use surmise_workspace::DiskSources;
use surmise_workspace::budget::{self, Exceeded};

use super::backlog::{Backlog, Weigh};
use crate::inputs::{Input, ProjectKey};

/// The text that a thread holds at a time. A file that is larger is analysed while no other is, since
/// it alone may take most of the budget.
const MAX_SHARED_BYTES: usize = 2 << 20;

pub(super) struct Shared<'a> {
    pub(super) inputs: &'a [Result<Input, String>],
    pub(super) batches: Vec<Range<usize>>,
    pub(super) next: AtomicUsize,
    /// Held for writing by whoever needs all the memory, and for reading by others with a database.
    pub(super) memory: RwLock<()>,
    pub(super) backlog: Backlog,
}

pub(super) struct Worker<'s, 'a, T, W> {
    shared: &'s Shared<'a>,
    work: &'s W,
    sender: mpsc::Sender<(usize, Result<T, String>)>,
    /// Read, and not yet answered for.
    files: VecDeque<File<'a>>,
    /// Those that have a file in `files`, once one of their files has been analysed.
    projects: HashMap<ProjectKey<'a>, Project>,
    /// Kept from one project to the next, for what it knows of installed libraries.
    sources: Option<DiskSources>,
}

/// An input with its text.
struct File<'a> {
    index: usize,
    input: &'a Input,
    text: Arc<Text>,
    project: Option<ProjectKey<'a>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Company {
    /// Other threads go on, and the file shares a database with its siblings.
    Shared,
    Alone,
}

enum Failure {
    Memory(Exceeded),
    Panic,
}

pub(super) fn internal_error(input: &Input) -> String {
    format!("{}: internal error; this is a bug in Surmise", input.name())
}

impl<'s, 'a, T: Weigh, W: Fn(&'a Input, &Analysis) -> Result<T, String>> Worker<'s, 'a, T, W> {
    pub(super) fn new(
        shared: &'s Shared<'a>,
        work: &'s W,
        sender: mpsc::Sender<(usize, Result<T, String>)>,
    ) -> Self {
        Worker {
            shared,
            work,
            sender,
            files: VecDeque::new(),
            projects: HashMap::new(),
            sources: None,
        }
    }

    pub(super) fn run(mut self) {
        let shared = self.shared;
        while let Some(batch) = shared.batches.get(shared.next.fetch_add(1, Ordering::Relaxed)) {
            let mut bytes = 0;
            for index in batch.clone() {
                let Some(file) = self.read(index) else { continue };
                bytes += file.text.len();
                if bytes > MAX_SHARED_BYTES {
                    self.answer_all();
                    bytes = file.text.len();
                }
                self.files.push_back(file);
            }
            self.answer_all();
        }
    }

    fn read(&self, index: usize) -> Option<File<'a>> {
        let input = self.shared.inputs[index].as_ref().map_err(String::clone);
        let file = input.and_then(|input| {
            Ok(File { index, input, text: input.read()?, project: input.project() })
        });
        file.map_err(|message| self.send(index, Err(message))).ok()
    }

    fn answer_all(&mut self) {
        while let Some(first) = self.files.front() {
            self.shared.backlog.wait_to_start(first.index);
            let needing_all = match first.text.len() > MAX_SHARED_BYTES {
                true => self.files.pop_front(),
                false => self.answer_beside_others(),
            };
            if let Some(file) = needing_all {
                let _alone = self.shared.memory.write().unwrap_or_else(PoisonError::into_inner);
                let result = self.attempt(&file, Company::Alone);
                self.conclude(&file, result);
            }
        }
    }

    /// Goes on until the backlog is full, or until a file is to be tried again alone, and returns that.
    fn answer_beside_others(&mut self) -> Option<File<'a>> {
        let _beside = self.shared.memory.read().unwrap_or_else(PoisonError::into_inner);
        while let Some(file) = self.files.pop_front() {
            let has_siblings = self.has_more_of(&file) || !self.projects.is_empty();
            match self.attempt(&file, Company::Shared) {
                Err(Failure::Memory(it)) if it.was_crowded || has_siblings => return Some(file),
                // The fault may be in opening a sibling.
                Err(Failure::Panic) if has_siblings => return Some(file),
                result => self.conclude(&file, result),
            }
            if self.files.front().is_some_and(|it| self.shared.backlog.holds_up(it.index)) {
                break;
            }
        }
        self.projects.clear();
        None
    }

    fn has_more_of(&self, file: &File<'a>) -> bool {
        file.project.is_some() && self.files.iter().any(|it| it.project == file.project)
    }

    /// After a failure no database is left.
    fn attempt(&mut self, file: &File<'a>, company: Company) -> Result<Result<T, String>, Failure> {
        let job = || {
            let analysis = self.analysis(file, company)?;
            let result = analysis.cancellable(|it| (self.work)(file.input, it)).ok()?;
            if file.index + 1 == self.shared.inputs.len() && self.shared.batches.len() == 1 {
                // The process is about to end, which frees the database at no cost.
                std::mem::forget(analysis);
            }
            Some(result)
        };
        let failure = match catch_unwind(AssertUnwindSafe(|| budget::within(job))) {
            Ok(Ok(Some(result))) => return Ok(result),
            Ok(Err(exceeded)) => Failure::Memory(exceeded),
            Ok(Ok(None)) | Err(_) => Failure::Panic,
        };
        self.projects.clear();
        self.sources = None;
        if matches!(failure, Failure::Memory(_)) {
            budget::give_back();
        }
        Err(failure)
    }

    fn analysis(&mut self, file: &File<'a>, company: Company) -> Option<Analysis> {
        let Input { language, settings, membership, .. } = file.input;
        let (Some(key), Some(membership)) = (&file.project, membership) else {
            return Some(Analysis::new(*language, Arc::clone(&file.text), settings.clone()));
        };
        let project = self.projects.remove(key).unwrap_or_else(|| self.open(file, key, company));
        let analysis = project.analysis(&membership.path);
        if company == Company::Shared && self.has_more_of(file) {
            self.projects.insert(key.clone(), project);
        }
        analysis
    }

    /// All are opened before any is analysed, since each opening has salsa look at all it knows.
    fn open(&mut self, first: &File<'a>, key: &ProjectKey<'a>, company: Company) -> Project {
        let new_sources = || DiskSources::new(key.root.to_owned()).without_documentation();
        let sources = self.sources.get_or_insert_with(new_sources);
        sources.start_over(key.root);
        sources.set_library_folders(&key.library_folders);
        let is_sibling = |it: &&File<'a>| company == Company::Shared && it.project == first.project;
        let mut project = Project::new(first.input.language);
        for File { input, text, .. } in
            std::iter::once(first).chain(self.files.iter().filter(is_sibling))
        {
            if let Some(membership) = &input.membership {
                project.open(&membership.path, Arc::clone(text), input.settings.clone(), sources);
            }
        }
        sources.start_over(key.root);
        project
    }

    fn conclude(&self, file: &File<'a>, attempt: Result<Result<T, String>, Failure>) {
        let result = attempt.unwrap_or_else(|failure| match failure {
            Failure::Memory(_) => {
                let text = Arc::clone(&file.text);
                (self.work)(
                    file.input,
                    &Analysis::past_limit(file.input.language, text, budget::message()),
                )
            }
            Failure::Panic => Err(internal_error(file.input)),
        });
        self.send(file.index, result);
    }

    fn send(&self, index: usize, result: Result<T, String>) {
        self.shared.backlog.add(result.bytes());
        // The receiver is gone only when the process is ending.
        let _ = self.sender.send((index, result));
    }
}
