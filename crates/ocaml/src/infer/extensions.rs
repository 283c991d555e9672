//! What the preprocessors that we know would declare or require.

use super::{Inferrer, Role};
use crate::hir::{Derived, ExprId, ExprKind, Namespace, TestKind, imports};
use crate::types::Entity;
use crate::types::predefined::{BOOL, UNIT};

/// The library that code from `ppx_yojson_conv` runs on.
const CONV_LIBRARY: &str = "Ppx_yojson_conv_lib";

impl<'a> Inferrer<'a> {
    /// The deriver's own library need not be installed. Its types are then unknown.
    pub(super) fn derived(&mut self, derived: &Derived) {
        let written = derived.under_conv.filter(|_| self.uses_yojson_conv()).unwrap_or(derived.ty);
        self.solver.enter();
        let ty = self.quietly(|inferrer| inferrer.annotation(written));
        self.solver.leave();
        let entity = Entity::Value(self.freeze(&[ty]), None);
        self.add_member(derived.def, entity);
    }

    fn uses_yojson_conv(&self) -> bool {
        let Some((db, file)) = self.db.and_then(|db| Some((db, self.home.file(db)?))) else {
            return false;
        };
        let preprocessors =
            file.surroundings(db).packages.iter().take(1).flat_map(|it| &it.preprocessors);
        { preprocessors }.any(|it| it == "ppx_yojson_conv")
            || imports(db, file).modules.contains_key(CONV_LIBRARY)
    }

    pub(super) fn test(&mut self, kind: TestKind, body: ExprId) {
        self.solver.enter();
        match (kind, &self.body.exprs[body].kind) {
            (TestKind::Module, ExprKind::Pack(module)) => {
                _ = self.with_local_types(|it| it.module(module))
            }
            (TestKind::Condition, _) => _ = self.check_constant(body, BOOL, Role::Test),
            (TestKind::Statement, _) if !self.has_test_configuration() => {
                _ = self.check_constant(body, UNIT, Role::Test)
            }
            _ => _ = self.infer(body),
        }
        self.solver.leave();
    }

    fn has_test_configuration(&mut self) -> bool {
        let name = self.mentioned(&Namespace::Module.key(TestKind::CONFIGURATION));
        name.is_some_and(|name| self.find(None, name, |_, _| true).is_some())
    }
}
