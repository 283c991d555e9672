//! One file under analysis. Each feature adds its methods in its own module.

use std::ops::Deref;
use std::panic::AssertUnwindSafe;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use surmise_base::{Database, Db, Facts, File, Item, Name, QueryLog, Span, Text, Volatility};
use surmise_syntax::{RawKind, TextRange, TextSize, TokenClass, Tree, brake};

use crate::settings::comments::FileSettings;
use crate::{Language, Settings};

/// After an edit, salsa recurses from each item to those that it uses, to see what has changed. In a
/// project with more items than this the stack might not take that, so files are taken in order.
const MAX_LAZY_ITEMS: usize = 30_000;

/// One file under analysis, which answers every question that an editor asks about it.
///
/// A clone is a snapshot. Drop it before changing the original, which waits for that.
#[derive(Clone)]
pub struct Analysis {
    pub(crate) db: Database,
    pub(crate) file: File,
    pub(crate) settings: Arc<FileSettings>,
    cancellation: Cancellation,
}

/// Remembers that a snapshot was cancelled. Salsa forgets that when a query ends, and a feature may
/// run a query for each item.
#[derive(Default)]
struct Cancellation {
    signal: Arc<Signal>,
}

/// What a snapshot shares with its cancellers.
#[derive(Default)]
struct Signal {
    is_cancelled: AtomicBool,
    /// Stops the queries of the copy on which the snapshot's edits are being tried.
    copy: Mutex<Option<salsa::CancellationToken>>,
}

impl Signal {
    fn copy(&self) -> MutexGuard<'_, Option<salsa::CancellationToken>> {
        self.copy.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// A clone starts afresh, so that each snapshot is cancelled on its own.
impl Clone for Cancellation {
    fn clone(&self) -> Cancellation {
        Cancellation::default()
    }
}

/// Stops the work on one snapshot, from any thread.
#[derive(Clone)]
pub struct Canceller {
    token: salsa::CancellationToken,
    signal: Arc<Signal>,
}

impl Canceller {
    pub fn cancel(&self) {
        self.signal.is_cancelled.store(true, Ordering::Relaxed);
        self.token.cancel();
        self.signal.copy().iter().for_each(salsa::CancellationToken::cancel);
    }
}

#[derive(Debug)]
pub struct Cancelled;

impl Analysis {
    pub fn new(language: Language, text: Arc<Text>, settings: Settings) -> Analysis {
        Analysis::of(Database::new(language.implementation, text), settings)
    }

    /// Like [`Self::new`], for a text whose file's name tells what kind of file it is. It is still
    /// analysed on its own.
    pub fn named(language: Language, name: &Path, text: Arc<Text>, settings: Settings) -> Analysis {
        let mut db = Database::default();
        db.add_file(language.implementation, Some(name.into()), text, Volatility::Open);
        Analysis::of(db, settings)
    }

    /// The path of the file, if it is in a project or was [named](Self::named).
    pub fn path(&self) -> Option<&Path> {
        self.file.path(&self.db).as_deref()
    }

    /// Stands in for the analysis of a text that is past a limit of the host's. It knows nothing, and
    /// has one `limit-exceeded` error with this message.
    pub fn past_limit(language: Language, text: Arc<Text>, message: String) -> Analysis {
        Analysis::of(
            Database::unparsed(language.implementation, text, message),
            Settings::default(),
        )
    }

    /// An analysis that records which queries it runs; see [`Self::executed_queries`].
    pub fn logged(language: Language, text: Arc<Text>) -> (Analysis, QueryLog) {
        let (mut db, log) = Database::logged();
        db.add_file(language.implementation, None, text, Volatility::Open);
        (Analysis::of(db, Settings::default()), log)
    }

    pub fn executed_queries(&self, log: &QueryLog) -> Vec<String> {
        log.take(&self.db)
    }

    fn of(db: Database, outer_settings: Settings) -> Analysis {
        let file = db.file();
        let mut analysis = Analysis::of_file(db, file, outer_settings);
        analysis.db.set_settings(file, analysis.own_settings());
        analysis
    }

    /// An analysis of a file that is in the database already. The database is left as it is.
    pub(crate) fn of_file(db: Database, file: File, outer_settings: Settings) -> Analysis {
        let mut analysis = Analysis::with_settings(db, file, Arc::default());
        analysis.settings = Arc::new(analysis.apply_setting_comments(outer_settings));
        analysis
    }

    /// An analysis of a file whose settings, those in its comments included, are already worked
    /// out.
    pub(crate) fn with_settings(db: Database, file: File, settings: Arc<FileSettings>) -> Analysis {
        Analysis { db, file, settings, cancellation: Cancellation::default() }
    }

    pub fn set_text(&mut self, text: Arc<Text>) {
        if !Arc::ptr_eq(self.text(), &text) {
            self.db.set_text(self.file, text, Volatility::Open);
            self.resolve_settings(self.settings.outer.clone());
        }
    }

    /// Sets what holds unless a comment in the file says otherwise.
    pub fn set_settings(&mut self, settings: Settings) {
        if self.settings.outer != settings {
            self.resolve_settings(settings);
        }
    }

    fn resolve_settings(&mut self, outer: Settings) {
        self.settings = Arc::new(self.apply_setting_comments(outer));
        self.db.set_settings(self.file, self.own_settings());
    }

    /// The values that the language's queries read.
    pub(crate) fn own_settings(&self) -> Vec<(&'static str, Name)> {
        self.settings.resolved.values_of(self.language().info().settings)
    }

    pub fn canceller(&self) -> Canceller {
        Canceller {
            token: self.db.cancellation_token(),
            signal: Arc::clone(&self.cancellation.signal),
        }
    }

    /// Has the work on this copy stop when the work on its original does.
    pub(crate) fn stop_with(&mut self, original: &Canceller) {
        self.cancellation.signal = Arc::clone(&original.signal);
        *original.signal.copy() = Some(self.db.cancellation_token());
    }

    /// Runs `work` until it ends or this snapshot's [`Canceller`] is used.
    pub fn cancellable<T>(&self, work: impl FnOnce(&Analysis) -> T) -> Result<T, Cancelled> {
        self.db.connect_brake();
        salsa::Cancelled::catch(AssertUnwindSafe(|| work(self))).map_err(|_| {
            self.cancellation.signal.is_cancelled.store(false, Ordering::Relaxed);
            Cancelled
        })
    }

    /// Unwinds if the work has been cancelled. Call it between the steps of a long piece of work.
    pub(crate) fn stop_if_cancelled(&self) {
        brake::checkpoint();
        if self.cancellation.signal.is_cancelled.load(Ordering::Relaxed) {
            self.db.cancellation_token().cancel();
            self.db.unwind_if_revision_cancelled();
        }
    }

    pub fn language(&self) -> Language {
        Language { implementation: self.file.language(&self.db) }
    }

    pub fn text(&self) -> &Arc<Text> {
        self.file.text(&self.db)
    }

    /// The text as the syntax tree prints it, which is always [`Self::text`].
    pub fn tree_text(&self) -> String {
        self.tree().root().to_string()
    }

    pub(crate) fn tree(&self) -> &Tree {
        self.file.tree(&self.db)
    }

    pub(crate) fn class(&self, kind: RawKind) -> TokenClass {
        (self.language().info().grammar.class)(kind)
    }

    /// The text of a range; empty if a language got the range wrong.
    pub(crate) fn source(&self, range: TextRange) -> &str {
        self.source_of(self.file, range)
    }

    pub(crate) fn source_of(&self, file: File, range: TextRange) -> &str {
        file.text(&self.db).get(std::ops::Range::<usize>::from(range)).unwrap_or_default()
    }

    pub(crate) fn in_file(&self, span: Span) -> TextRange {
        span.in_file(&self.db)
    }

    /// The language, once it has inferred the whole file and may be asked about any part of it.
    pub(crate) fn inferred(&self) -> &'static dyn surmise_base::Language {
        self.language_diagnostics();
        self.language().implementation
    }

    pub(crate) fn language_diagnostics(&self) -> &[surmise_base::Diagnostic] {
        self.infer(self.file)
    }

    pub(crate) fn infer(&self, file: File) -> &[surmise_base::Diagnostic] {
        self.stop_if_cancelled();
        let modules = self.language().implementation.modules();
        if let Some(modules) = modules.filter(|_| self.db.item_count() > MAX_LAZY_ITEMS) {
            for file in [file].into_iter().chain(file.surroundings(&self.db).counterpart) {
                modules.infer_dependencies(&self.db, file);
            }
        }
        file_diagnostics(&self.db, file)
    }

    /// The facts of an item, which may be in any file of the project.
    pub(crate) fn facts(&self, item: Item) -> &Facts {
        self.infer(item.file(&self.db));
        item_facts(&self.db, item)
    }

    /// The facts of an item, for a feature that visits every item. A huge file's facts are not
    /// kept, since they would take as much memory again as checking it did.
    pub(crate) fn facts_for_a_pass(&self, item: Item) -> impl Deref<Target = Facts> {
        const HUGE_FILE_BYTES: usize = 4 << 20;
        let file = item.file(&self.db);
        self.infer(file);
        match file.text(&self.db).len() > HUGE_FILE_BYTES {
            true => HeldFacts::Passing(sorted_facts(&self.db, item)),
            false => HeldFacts::Kept(item_facts(&self.db, item)),
        }
    }

    /// The facts of every item, each with its item's start. They are not kept, so one pass over a
    /// huge file takes no more memory than checking it did.
    pub(crate) fn facts_in_passing(&self) -> impl Iterator<Item = (Facts, TextSize)> {
        self.inferred();
        self.all_items().map(|(item, start)| {
            self.stop_if_cancelled();
            (sorted_facts(&self.db, item), start)
        })
    }

    /// The items that touch `range`, each with where it starts.
    pub(crate) fn items_in(
        &self,
        range: TextRange,
    ) -> impl DoubleEndedIterator<Item = (Item, TextSize)> {
        self.items_of(self.file, range)
    }

    /// The items that touch `range` in any file of the project, each with where it starts.
    pub(crate) fn items_of(
        &self,
        file: File,
        range: TextRange,
    ) -> impl DoubleEndedIterator<Item = (Item, TextSize)> {
        let tree = file.tree(&self.db);
        let items = file.items(&self.db);
        let first = tree.chunk_at(range.start()).saturating_sub(1);
        let end = items.len().min(tree.chunk_at(range.end()) + 1);
        (first..end)
            .map(|index| (items[index], tree.chunks()[index].item_range()))
            .filter(move |(_, extent)| extent.intersect(range).is_some())
            .map(|(item, extent)| (item, extent.start()))
    }

    pub(crate) fn all_items_of(&self, file: File) -> impl Iterator<Item = (Item, TextSize)> {
        self.items_of(file, TextRange::up_to(file.text(&self.db).end()))
    }

    pub(crate) fn all_items(&self) -> impl DoubleEndedIterator<Item = (Item, TextSize)> {
        self.items_in(self.whole_file())
    }

    pub fn whole_file(&self) -> TextRange {
        TextRange::up_to(self.text().end())
    }
}

enum HeldFacts<'db> {
    Kept(&'db Facts),
    Passing(Facts),
}

impl Deref for HeldFacts<'_> {
    type Target = Facts;

    fn deref(&self) -> &Facts {
        match self {
            HeldFacts::Kept(facts) => facts,
            HeldFacts::Passing(facts) => facts,
        }
    }
}

#[salsa::tracked(returns(deref), no_eq)]
fn file_diagnostics(db: &dyn Db, file: File) -> Vec<surmise_base::Diagnostic> {
    file.language(db).diagnostics(db, file)
}

#[salsa::tracked(no_eq)]
fn item_facts(db: &dyn Db, item: Item) -> Facts {
    let mut facts = sorted_facts(db, item);
    facts.symbols.shrink_to_fit();
    facts.references.shrink_to_fit();
    facts.hints.shrink_to_fit();
    facts
}

fn sorted_facts(db: &dyn Db, item: Item) -> Facts {
    let mut facts = item.file(db).language(db).facts(db, item);
    facts.symbols.sort_by_key(|symbol| symbol.range.start());
    facts.references.sort_by_key(|reference| reference.range.start());
    // Stable, so hints at one offset keep the order that the language gave them.
    facts.hints.sort_by_key(|hint| hint.offset);
    facts
}
