//! The actions that create a file's interface, or add a value to it.

use std::path::PathBuf;
use std::sync::Arc;

use surmise_base::words::code;
use surmise_syntax::{TextRange, TextSize};

use crate::repairs::Workshop;
use crate::{Analysis, Edit, InFile};

/// A change to the interface of the file that was asked about.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct InterfaceOffer {
    pub title: String,
    pub change: InterfaceChange,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum InterfaceChange {
    Create { path: PathBuf, text: String },
    Edit(InFile<Edit>),
}

impl Analysis {
    /// For the name in a definition of the top level: to create the file's interface, or to add the
    /// value to the interface that lacks it.
    pub fn interface_offer(&self, offset: TextSize) -> Option<InterfaceOffer> {
        let path = self.interface_path_of(self.file)?;
        let (item, symbol) = self.name_at(offset).filter(|it| it.is_declaration)?.symbol?;
        let name = code(path.file_name()?.to_string_lossy());
        let Some(interface) = self.file.surroundings(&self.db).counterpart else {
            let text = symbol.top_level.then(|| self.interface()).flatten()?;
            return Some(InterfaceOffer {
                title: format!("Create {name}"),
                change: InterfaceChange::Create { path, text },
            });
        };
        let mut items = self.all_items_of(interface);
        if items.any(|(it, _)| {
            self.facts(it)
                .symbols
                .iter()
                .any(|it| it.top_level && it.name == symbol.name && it.ty.is_some())
        }) {
            return None;
        }
        let line = self.inferred().modules()?.specification(&self.db, item, symbol.range)?;
        let there = Analysis::with_settings(self.db.clone(), interface, Arc::clone(&self.settings));
        let lead = if there.text().ends_with('\n') { "\n" } else { "\n\n" };
        let mut edit =
            Edit { place: TextRange::empty(there.text().end()), text: format!("{lead}{line}\n") };
        there.suit_to_file(&mut edit.place, &mut edit.text);
        // The interface may keep to itself a type that the value's type names.
        let is_sound =
            Workshop::fits(&there) && Workshop::new(&there).admits(std::slice::from_ref(&edit));
        is_sound.then(|| InterfaceOffer {
            title: format!("Add {} to {name}", code(&symbol.name)),
            change: InterfaceChange::Edit(InFile { file: self.other_file(interface), value: edit }),
        })
    }
}
