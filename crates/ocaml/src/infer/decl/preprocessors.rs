//! What the preprocessors that we know would declare or require: derived values, the functions that
//! those call, and inline tests.

use rustc_hash::FxHashSet;

use crate::hir::{
    Derivation, Derived, DerivedKind, ExprId, ExprKind, GeneratedCall, Namespace, Preprocessors,
    Provision, Rewrite, Rewriter, TestKind, TypeExprKind, Usage, imports,
};
use crate::infer::inferrer::Inferrer;
use crate::infer::state::{Policy, PreprocessorFault, TypeVariables};
use crate::types::predefined::{BOOL, UNIT};
use crate::types::{Entity, Origin, Role};

/// The library that code from `ppx_yojson_conv` runs on.
const CONV_LIBRARY: &str = "Ppx_yojson_conv_lib";

impl<'a> Inferrer<'a> {
    pub(crate) fn provision(&self, rewriter: Rewriter) -> Provision {
        self.inputs.prelude().preprocessors.provision(rewriter)
    }

    /// Reports the item's first piece of syntax that no preprocessor of the build would expand.
    pub(crate) fn check_rewrites(&mut self) {
        if let Some(rewrite) = self.unexpanded() {
            self.output.report(rewrite.range, PreprocessorFault::Unexpanded(rewrite));
        }
    }

    pub(super) fn unexpanded(&self) -> Option<Rewrite> {
        let preprocessors = &self.inputs.prelude().preprocessors;
        let is_absent = |it| self.provision(it) == Provision::Absent;
        self.body.rewrites.iter().copied().find(|rewrite| match rewrite.by {
            Some(by) if rewrite.is_deriver && preprocessors.ignores(by) => false,
            Some(Rewriter::CustomPrintf) if self.may_have_own_bang() => false,
            Some(by) => is_absent(by) && by.rival().is_none_or(is_absent),
            None => *preprocessors == Preprocessors::None,
        })
    }

    /// Whether the program may have defined a `!` of its own, which can take a string.
    fn may_have_own_bang(&self) -> bool {
        let bang = Namespace::Value.key("!");
        let Some((name, _)) = self.body.names.iter().find(|(_, key)| **key == bang) else {
            return false;
        };
        let meaning = self.resolver().find(None, name, &|_, _| true).found;
        self.body.defs.values().any(|it| it.word.name == name)
            || self.body.module_uses.iter().any(|it| it.usage == Usage::Opened)
            || !meaning.is_some_and(|it| matches!(it.origin, Some(Origin::Standard(..))))
    }

    /// Adds what `[@@deriving]` declares.
    pub(super) fn derive(&mut self, derivation: &'a Derivation) {
        self.check_calls(&derivation.calls);
        for derived in &derivation.members {
            if self.is_run(derived.by) {
                self.derived_member(derived);
            } else {
                self.structure.withhold_derived();
            }
        }
    }

    /// Whether the code is read as if the deriver ran. One that the build forgot beside others is an
    /// error of its own, which should cause no more.
    fn is_run(&self, deriver: Rewriter) -> bool {
        let is_chosen = |rival| {
            self.provision(rival) == Provision::Listed
                || rival == Rewriter::YojsonConv && self.names_conv_library()
        };
        !self.inputs.prelude().preprocessors.ignores(deriver)
            && (self.provision(deriver) == Provision::Listed
                || !deriver.rival().is_some_and(is_chosen))
    }

    fn names_conv_library(&self) -> bool {
        let file = self.inputs.db().zip(self.inputs.file());
        file.is_some_and(|(db, file)| imports(db, file).modules.contains_key(CONV_LIBRARY))
    }

    /// The deriver's own library need not be installed, and its types are then unknown.
    fn derived_member(&mut self, derived: &'a Derived) {
        let entity = match &derived.kind {
            DerivedKind::Value(written) => {
                let own_variables = TypeVariables::new(self.table.level(), Policy::Extensible);
                let outer_variables = std::mem::replace(&mut self.type_variables, own_variables);
                self.table.enter();
                let ty = self.quietly(|inferrer| inferrer.annotation(*written));
                self.table.leave();
                let scheme = self.scheme_of(&[ty]);
                self.type_variables = outer_variables;
                Entity::Value(scheme, None)
            }
            DerivedKind::Module(signature) => Entity::Module(
                self.quietly(|inferrer| inferrer.named_module(derived.def, signature)),
            ),
        };
        self.add_member(derived.def, entity);
    }

    /// Looks for the functions that generated code calls. Each counts as used, and each type that
    /// surely lacks one is reported once. Their types are not checked.
    pub(crate) fn check_calls(&mut self, calls: &[GeneratedCall]) {
        let was_doubtful = self.definition.is_doubtful();
        let mut reported = FxHashSet::default();
        for call in calls {
            let TypeExprKind::Named(path, _) = &self.body.types[call.ty].kind else { continue };
            if !self.is_run(call.by) {
                continue;
            }
            let module = self.quietly(|inferrer| inferrer.qualifier(path));
            if let Some(found) = self.find(module.as_ref(), call.function.name) {
                self.note_use(call.function, &found);
                continue;
            }
            let is_due = call.is_certain
                && self.provision(call.by) == Provision::Listed
                && !self.structure.follows_deriving();
            let Some(ty) = self.find(module.as_ref(), path.last.name).filter(|_| is_due) else {
                continue;
            };
            if ty.entity != Entity::Unknown && reported.insert(self.body.spell(path)) {
                let words = path.modules.iter().chain([&call.function]);
                let function =
                    words.map(|&it| self.body.text(it).as_str()).collect::<Vec<_>>().join(".");
                let is_predefined =
                    matches!(ty.origin, Some(Origin::Standard(..))) && !call.by.is_plugin();
                let fault = PreprocessorFault::NoFunction {
                    function,
                    deriver: call.deriver,
                    is_predefined,
                };
                self.output.report(path.range(), fault);
            }
        }
        // Which function is found changes no type.
        self.definition.take_doubt();
        self.definition.doubt_if(was_doubtful);
    }

    /// Checks the body of a `let%test` or the like.
    pub(super) fn inline_test(&mut self, kind: TestKind, body: ExprId) {
        self.table.enter();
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
        self.table.leave();
    }

    /// Whether a library runs the tests in its own monad, so that a test need not be a `unit`.
    fn has_test_configuration(&mut self) -> bool {
        let name = self.mentioned(&Namespace::Module.key(TestKind::CONFIGURATION));
        name.is_some_and(|name| self.find(None, name).is_some())
    }
}
