//! The names by which modules, and so the types in them, are printed.

use std::sync::Arc;

use surmise_base::{Db, File, Name, Standing};

use crate::hir::{Body, ModuleExpr, ModuleKind};

/// The name of a module, such as `Stack.Frame` or `Set.Make(Int)`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct ModulePath {
    /// The file that it starts in, whose name other files must put first.
    file: Option<File>,
    steps: Arc<[Step]>,
}

/// One part of a [`ModulePath`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Step {
    Member(Name),
    /// What comes before is a functor, and is applied to this.
    Argument(ModulePath),
}

impl ModulePath {
    /// The path of a file's own top level.
    pub(crate) fn of_file(file: File) -> ModulePath {
        ModulePath { file: Some(file), ..ModulePath::default() }
    }

    /// A module that needs no qualifier anywhere: a functor's parameter, or one of the library.
    pub(crate) fn named(name: impl Into<Name>) -> ModulePath {
        ModulePath::default().member(name)
    }

    /// The path of a module that is only names and applications, as it is written.
    pub(crate) fn written(body: &Body, module: &ModuleExpr) -> Option<ModulePath> {
        match &module.kind {
            ModuleKind::Path(path) => {
                let words = path.modules.iter().chain([&path.last]);
                let steps = words.map(|&word| Step::Member(body.text(word).clone())).collect();
                Some(ModulePath { file: None, steps })
            }
            ModuleKind::Applied(application, path) => {
                let words = path.modules.iter().chain([&path.last]);
                let steps = words.map(|&word| Step::Member(body.text(word).clone()));
                Some(ModulePath::written(body, application)?.followed_by(steps))
            }
            ModuleKind::Apply(parts) => {
                let [functor, argument] = &**parts;
                let argument = Step::Argument(ModulePath::written(body, argument)?);
                Some(ModulePath::written(body, functor)?.followed_by([argument]))
            }
            _ => None,
        }
    }

    pub(crate) fn member(&self, name: impl Into<Name>) -> ModulePath {
        self.followed_by([Step::Member(name.into())])
    }

    fn followed_by(&self, rest: impl IntoIterator<Item = Step>) -> ModulePath {
        ModulePath { file: self.file, steps: self.steps.iter().cloned().chain(rest).collect() }
    }

    /// How many names it has.
    pub(crate) fn size(&self) -> usize {
        let size = |step: &Step| if let Step::Argument(inner) = step { inner.size() } else { 1 };
        self.steps.iter().map(size).sum()
    }

    pub(crate) fn has_arguments(&self) -> bool {
        self.steps.iter().any(|it| matches!(it, Step::Argument(_)))
    }

    /// This path with `new` for its start, if that is `old`.
    pub(crate) fn rebased(&self, old: &ModulePath, new: &ModulePath) -> Option<ModulePath> {
        let rest = self.steps.strip_prefix(&*old.steps).filter(|_| self.file == old.file)?;
        Some(new.followed_by(rest.iter().cloned()))
    }

    /// This path with `actual` for the `parameter` in its arguments. So `Set.Make(K)` becomes
    /// `Set.Make(Int)`.
    pub(crate) fn with_argument(&self, parameter: &ModulePath, actual: &ModulePath) -> ModulePath {
        let step = |step: &Step| match step {
            Step::Member(_) => step.clone(),
            Step::Argument(inner) => {
                let inner = inner.with_argument(parameter, actual);
                Step::Argument(inner.rebased(parameter, actual).unwrap_or(inner))
            }
        };
        ModulePath { file: self.file, steps: self.steps.iter().map(step).collect() }
    }

    /// This path with the name of its file in front; `None` if that file is the `reader`.
    pub(crate) fn seen_from_file(&self, db: &dyn Db, reader: Option<File>) -> Option<ModulePath> {
        let standing = self.file.filter(|&it| Some(it) != reader)?.standing(db);
        let reader = reader.map(|it| it.standing(db)).filter(|it| it.package == standing.package);
        let wrapper = standing.wrapper.iter().filter(|_| reader.is_none());
        let around = reader.iter().flat_map(|it| &it.groups);
        let shared = around.zip(&standing.groups).take_while(|(a, b)| a == b).count();
        let groups = &standing.groups[shared..];
        // An interface and its implementation are one module, as are a group and its main file.
        let is_read_inside =
            |it: &Standing| it.module == standing.module && it.groups == standing.groups;
        let is_named =
            !reader.is_some_and(is_read_inside) && groups.last() != Some(&standing.module);
        let module = Some(&standing.module).filter(|_| is_named);
        let start = wrapper.chain(groups).chain(module).cloned().map(Step::Member);
        Some(ModulePath { file: None, steps: start.chain(self.steps.iter().cloned()).collect() })
    }

    /// What is left to write for a reader who is inside `viewer`.
    pub(crate) fn seen_from(&self, viewer: &ModulePath) -> ModulePath {
        if self.file != viewer.file {
            return self.clone();
        }
        let pairs = self.steps.iter().zip(viewer.steps.iter());
        let mut shared = pairs.take_while(|(own, other)| own == other).count();
        // A functor that is applied must be named even inside itself.
        if matches!(self.steps.get(shared), Some(Step::Argument(_))) {
            shared = shared.saturating_sub(1);
        }
        if shared == 0 {
            self.clone()
        } else {
            ModulePath { file: None, steps: self.steps[shared..].iter().cloned().collect() }
        }
    }

    /// Whether a reader in `inner` is inside this module.
    pub(crate) fn encloses(&self, inner: &ModulePath) -> bool {
        self.file == inner.file && inner.steps.starts_with(&self.steps)
    }

    /// The name that must be in scope for the path to be written.
    pub(crate) fn first(&self) -> Option<&Name> {
        match self.steps.first()? {
            Step::Member(name) => Some(name),
            Step::Argument(_) => None,
        }
    }

    /// The path of something that the module holds.
    pub(crate) fn qualify(&self, name: &str) -> String {
        if self.steps.is_empty() { name.to_owned() } else { format!("{self}.{name}") }
    }
}

impl std::fmt::Display for ModulePath {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.steps.iter().enumerate().try_for_each(|(index, step)| match step {
            Step::Member(name) if index == 0 => f.write_str(name),
            Step::Member(name) => write!(f, ".{name}"),
            Step::Argument(argument) => write!(f, "({argument})"),
        })
    }
}
