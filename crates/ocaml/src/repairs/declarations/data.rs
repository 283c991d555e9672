//! Rules for a declaration of a type or a member that says nearly what its users need.

use surmise_base::Confidence::{Likely, Plausible};
use surmise_base::words::code;
use surmise_base::{Name, nearest_name};
use surmise_syntax::{TextRange, size};

use crate::edit::changes::{insert, parentheses};
use crate::hir::{
    Definition, Namespace, Payload, Representation, TypeDeclaration, TypeExpr, TypeExprKind,
};
use crate::infer::{Mismatch, Problem};
use crate::repairs::fault::Fault;
use crate::repairs::generator::Generator;
use crate::repairs::scope::applied;

const SEVERAL_ARGUMENTS: &str =
    "a constructor `of a * b` takes two arguments, and one `of (a * b)` takes one pair";
const ABBREVIATION: &str =
    "`type t = M.t` gives the type another name, but does not repeat its fields or constructors";
const SAME_NAME: &str = "a module must define each value under the name that its signature gives";

/// Only so many unused members are tried under the missing name.
const MAX_RENAMED: usize = 4;

impl<'a> Generator<'_, 'a> {
    fn type_declarations(&self) -> Vec<&'a TypeDeclaration> {
        self.source.body.definitions().into_iter().flat_map(Definition::types).collect()
    }

    /// Declares a constructor with one tuple, where it has several arguments and is given one.
    pub(super) fn constructor_of_tuple(&mut self, fault: &Fault<'_>) {
        let body = self.source.body;
        let problem = fault.problem(self.scope.solution);
        let Some(Problem::ConstructorArity {
            name, takes: 2.., given: 1, is_curried: false, ..
        }) = problem
        else {
            return;
        };
        let mut constructors =
            self.type_declarations().into_iter().flat_map(|it| match &it.representation {
                Representation::Variant(all) => &**all,
                _ => &[],
            });
        let Some(declared) = constructors.rfind(|it| body.name_of(it.def) == name) else {
            return;
        };
        let Payload::Tuple(parts) = &declared.payload else { return };
        let ranges = parts.iter().map(|&it| self.source.enclosed(body.types[it].range));
        let Some(range) = ranges.reduce(TextRange::cover) else { return };
        // Any variable could be a tuple, so only one that is known to be makes this likely.
        let is_tuple =
            fault.suspected.iter().flat_map(|&it| body.parts(it)).any(|it| self.scope.is_tuple(it));
        if is_tuple {
            self.aim_at(fault.place, 0);
            let title = format!(
                "Declare {} with one tuple, {}",
                code(name),
                code(format!("({})", self.source.slice(range)))
            );
            self.add("one-tuple", 3, title, parentheses(range))
                .explaining(SEVERAL_ARGUMENTS, Likely);
        }
    }

    /// Gives a type the arguments that it lacks, or a declaration the parameter that it uses.
    pub(super) fn type_arguments(&mut self, fault: &Fault<'_>) {
        let source = self.source;
        let body = source.body;
        let is_around =
            |it: &&TypeDeclaration| body.defs[it.def].extent.contains_range(fault.place);
        let around = self.type_declarations().into_iter().find(is_around);
        let own = around.iter().flat_map(|it| &it.parameters).filter_map(|it| it.word);
        let own: Vec<_> = own.map(|it| source.slice(it.range).to_owned()).collect();
        // The places where a type of this name is written with no argument.
        let bare = |name: &Name| {
            let is_bare = |it: &&TypeExpr| matches!(&it.kind, TypeExprKind::Named(path, given) if given.is_empty() && body.text(path.last) == name);
            body.types.values().filter(is_bare).map(|it| it.range).collect::<Vec<_>>()
        };
        let (name, arguments, mut places, cost) = match (fault.problem(self.scope.solution), around)
        {
            (Some(Problem::TypeArity { name, takes, given: 0 }), Some(_))
                if own.len() == *takes =>
            {
                (name, own, bare(name), 7)
            }
            (Some(Problem::TypeArity { name, takes: 1, given: 0 }), None) => {
                (name, vec!["'a".to_owned()], bare(name), 14)
            }
            (
                Some(Problem::Unknown { namespace: Namespace::TypeVariable, .. }),
                Some(declaration),
            ) if own.is_empty() => {
                let name = body.name_of(declaration.def);
                let places = [body.defs[declaration.def].word.range].into_iter().chain(bare(name));
                (name, vec![source.slice(fault.place).to_owned()], places.collect(), 7)
            }
            _ => return,
        };
        places.retain(|it| around.is_none_or(|own| body.defs[own.def].extent.contains_range(*it)));
        let changes = places.into_iter().map(|it| (it, applied(source.slice(it), &arguments)));
        self.aim_at(fault.place, 0);
        self.add(
            "type-argument",
            cost,
            format!("Change {} to {}", code(name), code(applied(name, &arguments))),
            changes.collect::<Vec<_>>(),
        );
    }

    /// Applies the rules for a module that lacks what its signature asks for.
    pub(super) fn unmet_signature(&mut self, fault: &Fault<'_>) {
        let Some(Problem::Signature(shortfall)) = fault.problem(self.scope.solution) else {
            return;
        };
        let name = shortfall.path.rsplit('.').next().unwrap_or_default();
        match &shortfall.mismatch {
            Mismatch::Representation => self.repeat_representation(name),
            Mismatch::Missing(Namespace::Value, others) if others.is_empty() => {
                self.rename_member(name)
            }
            _ => {}
        }
    }

    /// Rewrites `type t = M.t` as `type t = M.t = { ... }`, with the text of another type of its name.
    fn repeat_representation(&mut self, name: &str) {
        let source = self.source;
        let body = source.body;
        let mut namesakes = self.type_declarations();
        namesakes.retain(|it| body.name_of(it.def) == name);
        let representation = namesakes.iter().find_map(|it| {
            let is_shown =
                matches!(it.representation, Representation::Record(_) | Representation::Variant(_));
            let def = &body.defs[it.def];
            let start = it.manifest.map_or(def.word.range, |it| body.types[it].range).end();
            let rest = source.slice(TextRange::new(start, def.extent.end().max(start)));
            Some(rest.split_once('=').filter(|_| is_shown)?.1.trim())
        });
        let Some(representation) = representation else { return };
        for declaration in
            namesakes.iter().filter(|it| it.representation == Representation::Abstract)
        {
            let Some(manifest) = declaration.manifest.map(|it| body.types[it].range) else {
                continue;
            };
            let def = &body.defs[declaration.def];
            let keyword = source.before(def.word.range.start()).rfind("type").map(size);
            let start =
                keyword.filter(|&it| it >= def.extent.start()).unwrap_or(def.word.range.start());
            self.aim_at(manifest.cover_offset(start), 0);
            let title = format!("Repeat the definition of {}", code(source.slice(manifest)));
            self.add(
                "re-export",
                3,
                title,
                [insert(manifest.end(), format!(" = {representation}"))],
            )
            .explaining(ABBREVIATION, Likely);
        }
    }

    /// Gives the missing name to each value of a structure that nothing uses.
    fn rename_member(&mut self, missing: &str) {
        let body = self.source.body;
        let defs = body.bindings().into_iter().filter_map(|it| body.variable(it.pattern));
        let is_declared_once = |&def: &_| {
            body.defs.values().filter(|it| body.text(it.word) == body.name_of(def)).count() == 1
        };
        let is_used_outside = |&def: &_| {
            self.scope.uses_of(def).iter().any(|it| !body.defs[def].extent.contains_range(it.range))
        };
        let members = defs.filter(|&it| body.defs[it].member.is_some());
        let unused: Vec<_> =
            members.filter(is_declared_once).filter(|it| !is_used_outside(it)).collect();
        for &def in unused.iter().rev().take(MAX_RENAMED) {
            let old = body.name_of(def);
            let place = body.defs[def].word.range;
            let uses = self.scope.uses_of(def).into_iter().map(|it| it.range);
            let changes: Vec<_> = uses.chain([place]).map(|it| (it, missing.to_owned())).collect();
            let is_near = nearest_name(missing, [old.as_str()]).is_some();
            self.aim_at(place, 0);
            self.add(
                "rename-member",
                if is_near { 2 } else { 4 },
                format!("Rename {} to {}", code(old), code(missing)),
                changes,
            )
            .explaining(SAME_NAME, if is_near { Likely } else { Plausible });
        }
    }
}
