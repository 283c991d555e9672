//! Implementations and their interfaces.

use std::path::PathBuf;

use surmise_base::{File, SymbolKind};
use surmise_syntax::TextSize;

use crate::Analysis;

impl Analysis {
    /// The text of the interface that this file implies. It is `None` unless the file is an
    /// implementation, in a language that has interfaces.
    pub fn interface(&self) -> Option<String> {
        let modules = self.inferred().modules()?;
        let is_implementation =
            self.file.path(&self.db).is_none() || self.interface_path_of(self.file).is_some();
        is_implementation.then(|| modules.interface(&self.db, self.file))
    }

    /// Whether the value that is used at `offset` is declared in another module's interface, in the
    /// project itself.
    pub fn is_declared_apart(&self, offset: TextSize) -> bool {
        let declared =
            self.name_at(offset).filter(|it| !it.is_declaration).and_then(|it| it.symbol);
        declared.is_some_and(|(item, symbol)| {
            let file = item.file(&self.db);
            matches!(symbol.kind, SymbolKind::Function | SymbolKind::Variable)
                && file != self.file
                && !file.standing(&self.db).is_installed
                && self.interface_path_of(file).is_none()
        })
    }

    /// Where a file's interface belongs, if it is an implementation.
    pub(crate) fn interface_path_of(&self, file: File) -> Option<PathBuf> {
        self.language().implementation.modules()?.interface_path(file.path(&self.db).as_deref()?)
    }
}
