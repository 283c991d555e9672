//! A use of a value by its name, which gets a fresh instance of that value's type.

use surmise_unify::Term;

use crate::hir::{ExprId, Path};
use crate::infer::env::{Found, LocalVariable};
use crate::infer::inferrer::Inferrer;
use crate::infer::state::{EventKind, Requirement};
use crate::types::{Entity, Peculiarity};

/// One use of a value.
pub(super) struct Instance {
    pub(super) ty: Term,
    /// Set if the value is one that typing treats specially, such as `raise`.
    pub(super) peculiarity: Option<Peculiarity>,
}

impl Instance {
    pub(super) fn plain(ty: Term) -> Instance {
        Instance { ty, peculiarity: None }
    }
}

impl Inferrer<'_> {
    pub(super) fn variable(&mut self, expr: ExprId, path: &Path) -> Instance {
        let local = self.env.scope().local(path.last.name).filter(|_| path.modules.is_empty());
        let instance = match local {
            Some(local @ LocalVariable { ty, origin }) => {
                self.note_use(path.last, &Found { entity: Entity::Local(ty), origin });
                Instance::plain(self.local_variable(expr, local))
            }
            None => self.searched_variable(expr, path),
        };
        self.output.note_expr(expr, instance.ty);
        instance
    }

    /// The general case, for a name that may mean anything.
    #[inline(never)]
    fn searched_variable(&mut self, expr: ExprId, path: &Path) -> Instance {
        let Found { entity, origin } = self.resolve(path);
        match entity {
            Entity::Local(ty) => {
                Instance::plain(self.local_variable(expr, LocalVariable { ty, origin }))
            }
            // The type of a definition with an error is a guess, which must not cause errors elsewhere.
            Entity::Value(..)
                if self.inputs.is_in_other_file(origin) && self.inputs.is_guessed(origin) =>
            {
                Instance::plain(self.table.unknown())
            }
            Entity::Value(scheme, peculiarity) => {
                self.definition.presume_if(peculiarity == Some(Peculiarity::Presumed));
                let instance = self.table.instantiate_scheme(&scheme);
                self.note_event(|_| EventKind::Instantiate { expr, general: None, instance });
                Instance { ty: instance, peculiarity }
            }
            _ => Instance::plain(self.table.unknown()),
        }
    }

    #[inline]
    fn local_variable(
        &mut self,
        expr: ExprId,
        LocalVariable { ty, origin }: LocalVariable,
    ) -> Term {
        self.definition.record_for_recursion(|record| {
            record.variables.extend(self.inputs.own_def(origin).map(|def| (expr, def)));
        });
        if !self.inline_records.is_empty()
            && self.table.inline_record(ty).is_some_and(|id| self.inline_records.escapes(expr, id))
        {
            self.output.report(self.body.exprs[expr].range, Requirement::InlineRecordEscapes);
            return self.table.unknown();
        }
        let instance = self.table.instantiate(ty);
        self.note_event(|_| EventKind::Instantiate { expr, general: Some(ty), instance });
        instance
    }
}
