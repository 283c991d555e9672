//! Opening a module, within the item and for the items after it, and reading a script with `#use`.

use surmise_base::Name;
use surmise_syntax::TextRange;

use crate::hir::DefinitionKind;
use crate::infer::inferrer::Inferrer;
use crate::infer::state::{Open, Problem};
use crate::types::{Container, Import, Module, OpenedModule, Unit};

/// Of more modules than this that a file opens, the oldest become unknown.
const MAX_OPENED: usize = 256;

impl<'a> Inferrer<'a> {
    /// Opens a module for the rest of the current scope, which is `extent`. It is written at `named`.
    pub(crate) fn open(&mut self, module: Module, named: TextRange, extent: TextRange) {
        self.output.note(|notes| notes.opens.push(Open { extent, module: module.clone() }));
        let is_known = self.output.keeps_record() && self.is_wholly_known(&module);
        if self.env.scope_mut().open(module, named.start()) && is_known {
            self.output.record(|record| record.known_opens.push(named));
        }
    }

    /// Whether we see every member of the module.
    fn is_wholly_known(&self, module: &Module) -> bool {
        match (module, self.inputs.db()) {
            (Module::Structure(signature), _) => !signature.is_partial,
            (Module::Lazy(container), Some(db)) => !self.inputs.lookup().is_partial(db, container),
            _ => false,
        }
    }

    /// If the item is an `open` or an `include`, every module that is open after it.
    pub(crate) fn opened_after_item(&self) -> Vec<OpenedModule> {
        let kind = self.body.definition.as_ref().map(|it| &it.kind);
        if !matches!(kind, Some(DefinitionKind::Open(_) | DefinitionKind::Include(_))) {
            return Vec::new();
        }
        let module = self.env.scope().opened().next_back().cloned().unwrap_or(Module::Unknown);
        let earlier = self.inputs.opened();
        let number = earlier.last().map_or(0, |it| it.number + 1);
        let mut opened: Vec<_> =
            earlier.iter().filter(|it| !it.module.is(&module)).cloned().collect();
        // What a script opens stays open in the file that reads it in.
        opened
            .extend(self.opened_by_script().iter().map(|it| OpenedModule { number, ..it.clone() }));
        opened.push(OpenedModule { number, module });
        if opened.len() > MAX_OPENED {
            opened.drain(..opened.len() - MAX_OPENED);
            opened[0].module = Module::Unknown;
        }
        opened
    }

    /// The file of a `#use`, as a module.
    pub(crate) fn script(&mut self, path: &Name, range: TextRange) -> Module {
        match self.inputs.unit(Import::Script(path.clone())) {
            Some(Unit::Module(module)) => return module.clone(),
            Some(unusable) => self.report_unusable(unusable, range),
            None => self.output.report(range, Problem::ForeignScript(path.clone())),
        }
        Module::Unknown
    }

    /// If the item is a `#use`, what is open at the end of that file.
    fn opened_by_script(&self) -> &'a [OpenedModule] {
        let script = self.body.script().and_then(|it| self.inputs.unit(Import::Script(it.clone())));
        match (script, self.inputs.db()) {
            (Some(Unit::Module(Module::Lazy(Container::File(file)))), Some(db)) => {
                self.inputs.lookup().opened_at_end(db, *file)
            }
            _ => &[],
        }
    }
}
