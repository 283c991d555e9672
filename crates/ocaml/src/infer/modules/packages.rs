//! First-class modules.
//!
//! Each module type has a companion: a hidden type that is declared beside it, and that stands for
//! it in terms. So whatever copies or compares signatures treats these types like any other.

use surmise_base::Name;
use surmise_syntax::TextRange;
use surmise_unify::{Term, View};

use crate::hir::{DefId, ExprId, ModuleExpr, ModuleKind, PackageType};
use crate::infer::inferrer::Inferrer;
use crate::infer::operations::substitution::{Replacement, Substitution};
use crate::infer::state::{Expansiveness, Requirement, Violation, WantedKind};
use crate::infer::table::TypeKind;
use crate::types::{
    Entity, Expected, GivenType, Module, ModulePath, Package, Role, Row, Scheme, Shape, Site,
    TypeId, reach,
};

/// What the type of a first-class module says.
struct PackageContents {
    signature: Module,
    given: Vec<GivenType>,
}

impl<'a> Inferrer<'a> {
    /// Declares the companion `def` of a module type with this signature.
    pub(crate) fn companion(
        &mut self,
        def: DefId,
        module_type: DefId,
        value: &ModuleExpr,
        signature: Module,
    ) -> Entity {
        let id = self.start_type(self.body.name_of(def), module_type, 0, TypeKind::Nominal);
        self.table.own_type(id).shape = Shape::Package(signature);
        // A module type that is another's name lives as long as that one does.
        if !matches!(value.kind, ModuleKind::Signature(_)) {
            self.table.make_global(id);
        }
        Entity::Type(id)
    }

    /// The written type `(module S with type t = u)`.
    pub(crate) fn package_type(&mut self, package: &'a PackageType) -> Term {
        let signature = self.module(&package.module_type);
        let mut given = Vec::new();
        for (path, ty) in &package.constraints {
            let ty = self.annotation(*ty);
            let Some(entity) = self.constrained(&signature, path) else { continue };
            let name = Name::from(self.body.spell(path));
            if let Entity::Type(id) = entity
                && let declaration = self.catalog().get(id)
                && (declaration.arity() > 0
                    || declaration.is_private
                        && id.is_abbreviation
                        && declaration.shape == Shape::Abstract)
            {
                self.output.report(path.range(), Violation::PackageConstraint);
            } else if given.iter().any(|it: &GivenType| it.path == name) {
                self.output.report(path.range(), Violation::RepeatedConstraint);
            }
            if let Entity::Type(id) = entity
                && id.is_abbreviation
                && self.catalog().get(id).arity() == 0
                && reach::variables(&mut self.table, &[ty]).is_empty()
            {
                let stated = self.scheme_of(&[ty]);
                self.check_against_declared(id, &stated, path, &signature);
            }
            given.push(GivenType { path: name, ty });
        }
        given.sort_by(|a, b| a.path.cmp(&b.path));
        let Some(id) = self.quietly(|inferrer| inferrer.companion_of(package)) else {
            return self.table.unknown();
        };
        let companion = self.table.named(id, &[]);
        Package { companion, given }.build(&mut self.table)
    }

    /// The companion of the module type that a package names.
    fn companion_of(&mut self, package: &'a PackageType) -> Option<TypeId> {
        let module = match &package.module_type.kind {
            ModuleKind::Path(path) => self.qualifier(path),
            ModuleKind::Applied(application, path) => {
                let result = self.applied(application);
                self.qualifier_from(Some(result), path)
            }
            _ => return None,
        };
        match self.find(module.as_ref(), package.companion?)?.entity {
            Entity::Type(id) => Some(id),
            _ => None,
        }
    }

    /// What a type says of a first-class module. `None` if the type is unknown, or is reported for
    /// being something else.
    fn package(&mut self, ty: Term, range: TextRange) -> Option<PackageContents> {
        let expanded = self.table.expand_head(ty);
        if let Some(Package { companion, given }) = Package::of(&self.table, expanded) {
            return Some(PackageContents {
                signature: self.table.signature_of_companion(companion),
                given,
            });
        }
        match self.table.view(expanded) {
            View::Unknown => {}
            View::Variable(variable) => {
                if !self.table.is_tainted(variable) && !self.may_lack_equations() {
                    self.output.report(range, Requirement::UnknownPackage);
                }
                self.table.taint(ty);
            }
            View::Apply(..) => {
                self.output.report(
                    range,
                    Requirement::WrongKind { wanted: WantedKind::Package, found: ty },
                );
            }
        }
        None
    }

    /// `(module M)`, whose type must be known from where it stands.
    pub(crate) fn pack(
        &mut self,
        expr: ExprId,
        module: &'a ModuleExpr,
        expected: Expected,
    ) -> Expansiveness {
        self.table.enter();
        self.packed_module(expr, module, expected.ty);
        self.table.leave();
        Expansiveness::expansive_if(matches!(module.kind, ModuleKind::Apply(_)))
    }

    /// Checks the module of a `(module M)` whose type is `ty`, and returns it. The caller enters a
    /// level for the types that it declares.
    pub(super) fn packed_module(
        &mut self,
        expr: ExprId,
        module: &'a ModuleExpr,
        ty: Term,
    ) -> Module {
        let package = self.package(ty, self.body.exprs[expr].range);
        let actual = self.with_local_types(|inferrer| inferrer.module(module));
        if let Some(PackageContents { signature, given }) = package {
            for GivenType { path, ty } in given {
                let own = match actual.type_at(&path) {
                    Some(id) => self.table.instance_of(id),
                    None => self.table.unknown(),
                };
                self.require(Site::Expr(expr), own, Role::Constraint.of(ty));
            }
            self.require_inclusion(&actual, &signature, module.range);
        }
        actual
    }

    /// `(val e)`
    pub(super) fn unpack(&mut self, value: ExprId) -> Module {
        self.table.enter();
        let ty = self.infer(value).ty;
        self.table.leave();
        let range = self.body.exprs[value].range;
        let module = self.unpacked(ty, range);
        self.forbid_fresh_types(&module, range);
        module
    }

    /// Brings the `M` of a pattern `(module M)` into scope, and returns it.
    pub(crate) fn bind_unpacked(&mut self, def: DefId, ty: Term) -> Module {
        let prefix = ModulePath::named(self.body.name_of(def).clone());
        let range = self.body.defs[def].word.range;
        self.start_local_module();
        let module = self
            .with_local_types(|inferrer| inferrer.with_prefix(prefix, |it| it.unpacked(ty, range)));
        let entity = Entity::Module(module.clone());
        self.output.note_def(def, &entity);
        self.bind(def, entity);
        module
    }

    /// The module in a package of this type. Its abstract types are new each time, since it could
    /// be any module.
    fn unpacked(&mut self, ty: Term, range: TextRange) -> Module {
        let Some(PackageContents { signature, given }) = self.package(ty, range) else {
            return Module::Unknown;
        };
        let mut substitution = Substitution::default();
        for GivenType { path, ty: own } in given {
            let open = reach::variables(&mut self.table, &[own]);
            // The rest of an object's `self` is not left for anything else to decide.
            let is_self = |variable| {
                let mut rows =
                    self.env.objects().iter().filter_map(|it| Row::of(&self.table, it.self_type));
                rows.any(|it| self.table.find(it.rest) == variable)
            };
            if open.iter().any(|&it| !self.table.is_tainted(it) && !is_self(it)) {
                self.output.report(range, Requirement::OpenPackage(ty));
            }
            let manifest =
                if open.is_empty() { self.scheme_of(&[own]) } else { Scheme::unknown(1) };
            substitution
                .extend(signature.type_at(&path).map(|id| (id, Replacement::Manifest(manifest))));
        }
        self.fresh_instance(&signature, substitution)
    }
}
