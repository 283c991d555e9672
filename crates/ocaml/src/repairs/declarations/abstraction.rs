//! Rules for a signature that hides a type or a name which the code outside needs.

use surmise_base::Confidence::{Likely, Plausible, Unlikely};
use surmise_base::words::code;
use surmise_syntax::{TextRange, size};

use crate::edit::changes::insert;
use crate::hir::{
    Body, Definition, DefinitionKind, ModuleExpr, ModuleKind, Representation, TypeDeclaration,
    TypeExprId, TypeExprKind,
};
use crate::infer::Problem;
use crate::repairs::fault::{Fault, FaultKind, Opaque};
use crate::repairs::generator::Generator;
use crate::repairs::scope::applied;

const HIDES_TYPE: &str = "a signature hides what a type is made of, unless it says so with `=`";
const HIDES_NAME: &str = "a signature hides all that it does not list";

/// The library's signatures that give no way to make a value of their type `t`.
const OPERATIONS_ONLY: [&str; 2] = ["OrderedType", "HashedType"];

/// A module that is declared with a signature.
struct Sealed<'a> {
    name: &'a str,
    structure: &'a ModuleExpr,
    seal: &'a ModuleExpr,
}

impl<'a> Sealed<'a> {
    fn of(body: &'a Body, definition: &'a Definition) -> Option<Sealed<'a>> {
        let DefinitionKind::Module(def, module) = &definition.kind else { return None };
        let mut module = module;
        loop {
            match &module.kind {
                ModuleKind::Functor(_, parts) => module = &parts[1],
                ModuleKind::Sealed(parts) => {
                    let [structure, seal] = &**parts;
                    return Some(Sealed { name: body.name_of(*def), structure, seal });
                }
                _ => return None,
            }
        }
    }
}

impl<'a> Generator<'_, 'a> {
    /// Suspects each signature above the error: it may hide a type that clashes, or a missing name.
    pub(super) fn sealed_modules(&mut self, fault: &Fault<'_>) {
        let body = self.source.body;
        let opaque = fault.opaque(self.scope.solution);
        let lacks_name = matches!(fault.kind, FaultKind::Problem)
            && matches!(
                fault.problem(self.scope.solution),
                Some(Problem::Unknown { .. } | Problem::NotAMember { .. })
            );
        let above =
            body.definitions().into_iter().filter(|it| it.range.end() <= fault.place.start());
        for module in above.filter_map(|it| Sealed::of(body, it)) {
            if let Some(opaque) = &opaque {
                self.expose(&module, opaque, fault);
            }
            if opaque.is_some() || lacks_name {
                self.unseal(&module, if lacks_name { HIDES_NAME } else { HIDES_TYPE }, fault);
            }
        }
    }

    /// Takes the signature away. That is too much for a fix, but it shows the cause.
    fn unseal(&mut self, module: &Sealed<'_>, rule: &str, fault: &Fault<'_>) {
        let seal = self.source.enclosed(module.seal.range);
        let Some(colon) = self.source.before(seal.start()).rfind(':') else { return };
        let range = TextRange::new(size(colon), seal.end());
        // No candidate may lose a line break or a comment.
        let breaks = "\n".repeat(self.source.slice(range).matches('\n').count());
        let comments = "(**)".repeat(self.source.slice(range).matches("(*").count());
        let first_word = self.source.slice(seal).split_whitespace().next().unwrap_or_default();
        let keyword = TextRange::at(seal.start(), size(first_word.len()));
        self.aim_at(fault.place, 0);
        self.add("unseal", 5, "Remove the signature", [(range, breaks + &comments)])
            .explaining(rule, Unlikely)
            .relating(keyword, format!("this signature of {} hides it", code(module.name)));
    }

    /// Says in the signature what the abstract type is.
    fn expose(&mut self, module: &Sealed<'a>, opaque: &Opaque, fault: &Fault<'_>) {
        let source = self.source;
        let body = source.body;
        let name = self.scope.declaration(opaque.id).name.as_str();
        let own = declaration_in(body, members(module.structure), name);
        let equal = match own {
            Some(own) if own.representation == Representation::Abstract => {
                own.manifest.map(|it| source.slice(body.types[it].range).to_owned())
            }
            Some(_) => None,
            None => self.scope.solution.writable(opaque.other),
        };
        let Some(equal) = equal else { return };
        let parameters = own.iter().flat_map(|it| &it.parameters).filter_map(|it| it.word);
        let parameters: Vec<_> = parameters.map(|it| source.slice(it.range).to_owned()).collect();
        let (place, change) = match declaration_in(body, members(module.seal), name) {
            Some(listed) => {
                let word = body.defs[listed.def].word.range;
                (word, insert(word.end(), format!(" = {equal}")))
            }
            None => {
                let keyword = if matches!(module.seal.kind, ModuleKind::Refined(..)) {
                    "and"
                } else {
                    "with"
                };
                let ty = applied(name, &parameters);
                (
                    module.seal.range,
                    insert(module.seal.range.end(), format!(" {keyword} type {ty} = {equal}")),
                )
            }
        };
        // If the module can make values of the type, its author most likely meant to hide it.
        let is_unusable = !self.can_make(module.seal, name);
        self.aim_at(if is_unusable { place } else { fault.place }, 0);
        let title = format!("Say in the signature that {} is {}", code(name), code(&equal));
        self.add("expose", 4, title, [change])
            .explaining(HIDES_TYPE, if is_unusable { Likely } else { Plausible })
            .relating(
                place,
                format!("the signature of {} leaves {} abstract", code(module.name), code(name)),
            );
    }

    /// Whether a signature has a value that gives the type of this name without being given one.
    fn can_make(&self, signature: &'a ModuleExpr, name: &str) -> bool {
        let body = self.source.body;
        let mentions = |ty: TypeExprId| {
            let inside =
                body.types.values().filter(|it| body.types[ty].range.contains_range(it.range));
            let mut names = inside.filter_map(|it| match &it.kind {
                TypeExprKind::Named(path, _) if path.modules.is_empty() => {
                    Some(body.text(path.last))
                }
                _ => None,
            });
            names.any(|it| it == name)
        };
        let makes = |definition: &'a Definition| {
            let mut ty = match &definition.kind {
                DefinitionKind::Value(_, ty, _) => *ty,
                DefinitionKind::Include(included) => return self.can_make(included, name),
                _ => return false,
            };
            let mut takes_anything = false;
            while let TypeExprKind::Arrow(_, [parameter, result]) = body.types[ty].kind {
                // Taking an element out of a container of the module's own makes no element.
                takes_anything |= mentions(parameter)
                    || matches!(&body.types[parameter].kind, TypeExprKind::Named(path, _) if body.text(path.last) == "t");
                ty = result;
            }
            mentions(ty) && !takes_anything
        };
        match &signature.kind {
            ModuleKind::Signature(all) => all.iter().any(makes),
            ModuleKind::Refined(inner, _) => self.can_make(inner, name),
            ModuleKind::Path(path) => {
                let is_above = |it: &&Definition| it.range.end() <= signature.range.start();
                let declared =
                    body.definitions().into_iter().filter(is_above).find_map(|it| match &it.kind {
                        DefinitionKind::ModuleType { def, value, .. }
                            if body.name_of(*def) == body.text(path.last) =>
                        {
                            Some(value)
                        }
                        _ => None,
                    });
                match declared {
                    Some(value) => self.can_make(value, name),
                    None => {
                        name == "t" && !OPERATIONS_ONLY.contains(&body.text(path.last).as_str())
                    }
                }
            }
            _ => true,
        }
    }
}

/// The definitions of a `struct` or a `sig`. Any other module has none that can be seen.
fn members(module: &ModuleExpr) -> &[Definition] {
    match &module.kind {
        ModuleKind::Structure(all) | ModuleKind::Signature(all) => all,
        _ => &[],
    }
}

fn declaration_in<'a>(
    body: &Body,
    members: &'a [Definition],
    name: &str,
) -> Option<&'a TypeDeclaration> {
    members.iter().flat_map(Definition::types).find(|it| body.name_of(it.def) == name)
}
