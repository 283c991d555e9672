//! Searching for values by their type.

use surmise_base::{File, Shelf, TypeMatch};

use crate::Analysis;

impl Analysis {
    /// The values that can be used at a type, whatever the order of their arguments, best first. They
    /// are from this file, the files that the project has loaded, and the standard library.
    ///
    /// The error says why the query is no type, or that the language has no search.
    pub fn search_by_type(&self, query: &str) -> Result<Vec<TypeMatch>, String> {
        let others = self.db.files().iter().filter(|&&it| it != self.file && self.is_face(it));
        // The library is built in, so its installed files would only repeat it.
        let modules = self.language().implementation.modules();
        let is_standard = |file: &&File| {
            let standing = file.standing(&self.db);
            standing.is_installed && modules.is_some_and(|it| it.is_standard(&standing.module))
        };
        let own = self.file.surroundings(&self.db).counterpart;
        let others = others.filter(|it| !is_standard(it) && Some(**it) != own);
        let files = [&self.file].into_iter().chain(others).map(|&it| Shelf::File(it));
        self.search_shelves(query, files.chain([Shelf::Standard]))
    }

    /// Like [`Self::search_by_type`], for the values that this file offers to others. An
    /// implementation that has an interface offers none of its own.
    pub fn search_exports(&self, query: &str) -> Result<Vec<TypeMatch>, String> {
        self.search_shelves(query, self.is_face(self.file).then_some(Shelf::Exported(self.file)))
    }

    /// Whether it is the file that other modules see, rather than an implementation behind one.
    fn is_face(&self, file: File) -> bool {
        file.surroundings(&self.db).counterpart.is_none() || self.interface_path_of(file).is_none()
    }

    fn search_shelves(
        &self,
        query: &str,
        shelves: impl IntoIterator<Item = Shelf>,
    ) -> Result<Vec<TypeMatch>, String> {
        let modules = self.inferred().modules().ok_or("this language has no search by type")?;
        let mut found = Vec::new();
        for shelf in shelves {
            if let Shelf::File(file) = shelf {
                self.infer(file);
            }
            let matches = modules.search(&self.db, self.file, shelf, query);
            found.extend(matches.map_err(|cause| format!("this is not a type: {cause}"))?);
        }
        found.sort_by_key(TypeMatch::rank);
        Ok(found)
    }
}
