//! Analysing many files on all cores, with results in the order given.
//!
//! Files of one project are analysed in batches that share a database, so that what they all use
//! is read once a batch, while a large project still spreads over the cores and frees its memory.

use std::collections::{BTreeMap, HashMap};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, PoisonError, RwLock, mpsc};

use surmise_ide::{Analysis, Project, Text, deep_stack_thread};
use surmise_workspace::{DiskSources, library_folders};

use crate::inputs::{Input, Membership};
use crate::progress::Progress;

/// Each thread reserves a deep stack, and address space can be capped.
const MAX_THREADS: usize = 4;

const MAX_BATCH_FILES: usize = 128;

/// The text that one database is given at a time. A file that is larger is analysed while no other
/// is, since it alone may take most of the memory that we promise to stay within.
const MAX_SHARED_BYTES: usize = 2 << 20;

pub(crate) fn for_each<'a, T: Send>(
    inputs: &'a [Result<Input, String>],
    work: impl Fn(&'a Input, &Analysis) -> Result<T, String> + Sync,
    mut deliver: impl FnMut(Result<T, String>),
) {
    let cores = match inputs.len() {
        0 | 1 => 1,
        _ => std::thread::available_parallelism().map_or(1, usize::from).min(MAX_THREADS),
    };
    let batches = batches(inputs, cores);
    let shared = Shared { inputs, batches, next: AtomicUsize::new(0), memory: RwLock::new(()) };
    let (sender, results) = mpsc::channel();
    std::thread::scope(|scope| {
        for started in 0..cores.min(shared.batches.len()) {
            let worker =
                Worker { shared: &shared, work: &work, sender: sender.clone(), sources: None };
            let spawned = deep_stack_thread().spawn_scoped(scope, || worker.run());
            if let (Err(error), 0) = (spawned, started) {
                return deliver(Err(format!("cannot start a thread to analyse on: {error}")));
            }
        }
        drop(sender);

        let mut progress = Progress::new(inputs.len());
        let mut waiting = BTreeMap::new();
        let mut delivered = 0;
        for (index, result) in results {
            waiting.insert(index, result);
            while let Some(result) = waiting.remove(&delivered) {
                progress.clear();
                deliver(result);
                delivered += 1;
            }
            progress.show(delivered + waiting.len());
        }
        progress.clear();
    });
}

/// Indices into the inputs, with the batches in the order of their first files.
fn batches(inputs: &[Result<Input, String>], cores: usize) -> Vec<Vec<usize>> {
    let mut batches = Vec::new();
    let mut projects = HashMap::<_, Vec<usize>>::new();
    for (index, input) in inputs.iter().enumerate() {
        match input {
            Ok(Input { membership: Some(membership), language, settings, .. }) => {
                let key = (language.id(), &membership.root, library_folders(settings));
                projects.entry(key).or_default().push(index);
            }
            _ => batches.push(vec![index]),
        }
    }
    let limit = inputs.len().div_ceil(cores).min(MAX_BATCH_FILES);
    for files in projects.values() {
        let even_size = files.len().div_ceil(files.len().div_ceil(limit));
        batches.extend(files.chunks(even_size).map(<[usize]>::to_vec));
    }
    batches.sort_unstable();
    batches
}

struct Shared<'a> {
    inputs: &'a [Result<Input, String>],
    batches: Vec<Vec<usize>>,
    next: AtomicUsize,
    /// Held for writing by whoever analyses a large file, and for reading by the others.
    memory: RwLock<()>,
}

struct Worker<'s, 'a, T, W> {
    shared: &'s Shared<'a>,
    work: &'s W,
    sender: mpsc::Sender<(usize, Result<T, String>)>,
    /// Kept from one project to the next, for what it knows of installed libraries.
    sources: Option<DiskSources>,
}

/// An input with its text.
struct File<'a> {
    index: usize,
    input: &'a Input,
    text: Arc<Text>,
}

impl<'a, T, W: Fn(&'a Input, &Analysis) -> Result<T, String>> Worker<'_, 'a, T, W> {
    fn run(mut self) {
        let shared = self.shared;
        while let Some(batch) = shared.batches.get(shared.next.fetch_add(1, Ordering::Relaxed)) {
            let mut files = Vec::new();
            let mut bytes = 0;
            for &index in batch {
                let Some(file) = self.read(index) else { continue };
                bytes += file.text.len();
                if bytes > MAX_SHARED_BYTES && !files.is_empty() {
                    self.analyse(&std::mem::take(&mut files));
                    bytes = file.text.len();
                }
                files.push(file);
            }
            self.analyse(&files);
        }
    }

    fn read(&self, index: usize) -> Option<File<'a>> {
        let input = self.shared.inputs[index].as_ref().map_err(String::clone);
        let file = input.and_then(|input| Ok(File { index, input, text: input.read()? }));
        file.map_err(|message| self.send(index, Err(message))).ok()
    }

    fn analyse(&mut self, files: &[File<'a>]) {
        let Some(first) = files.first() else { return };
        let memory = &self.shared.memory;
        let is_large = first.text.len() > MAX_SHARED_BYTES;
        let _alone = is_large.then(|| memory.write().unwrap_or_else(PoisonError::into_inner));
        let _beside = (!is_large).then(|| memory.read().unwrap_or_else(PoisonError::into_inner));
        match &first.input.membership {
            Some(membership) => self.analyse_project(files, first.input, membership),
            None => self.answer(first, || {
                let Input { language, settings, .. } = first.input;
                Some(Analysis::new(*language, Arc::clone(&first.text), settings.clone()))
            }),
        }
    }

    fn analyse_project(&mut self, files: &[File<'a>], first: &Input, membership: &Membership) {
        let new_sources = || DiskSources::new(membership.root.clone()).without_documentation();
        let sources = self.sources.get_or_insert_with(new_sources);
        sources.start_over(&membership.root);
        sources.set_library_folders(&library_folders(&first.settings));
        let path_of = |file: &File<'a>| Some(&*file.input.membership.as_ref()?.path);
        let mut project = Project::new(first.language);
        // All are opened before any is analysed, since each opening has salsa look at all it knows.
        let opened = catch_unwind(AssertUnwindSafe(|| {
            for (file, path) in files.iter().filter_map(|it| Some((it, path_of(it)?))) {
                project.open(path, Arc::clone(&file.text), file.input.settings.clone(), sources);
            }
        }));
        if opened.is_err() && files.len() > 1 {
            return files.chunks(1).for_each(|file| self.analyse_project(file, first, membership));
        }
        for file in files {
            self.answer(file, || project.analysis(path_of(file).filter(|_| opened.is_ok())?));
        }
    }

    fn answer(&self, file: &File<'a>, analyse: impl FnOnce() -> Option<Analysis>) {
        let guarded = catch_unwind(AssertUnwindSafe(|| {
            let analysis = analyse()?;
            let result = (self.work)(file.input, &analysis);
            if file.index + 1 == self.shared.inputs.len() && self.shared.batches.len() == 1 {
                // The process is about to end, which frees the database at no cost.
                std::mem::forget(analysis);
            }
            Some(result)
        }));
        let bug =
            || Err(format!("{}: internal error; this is a bug in Surmise", file.input.name()));
        self.send(file.index, guarded.ok().flatten().unwrap_or_else(bug));
    }

    fn send(&self, index: usize, result: Result<T, String>) {
        // The receiver is gone only when the process is ending.
        let _ = self.sender.send((index, result));
    }
}
