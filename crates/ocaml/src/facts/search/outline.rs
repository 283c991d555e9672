//! Types as a search compares them: by the names in them, and with abbreviations in both spellings.

use rustc_hash::FxHashMap;
use surmise_base::Name;
use surmise_syntax::Tree;
use surmise_unify::{Term, View};

use crate::hir::{Body, DefinitionKind, Parse, TypeExprId, TypeExprKind, lower_phrase};
use crate::syntax::{Dialect, Node};
use crate::types::{Catalog, Head, MAX_TYPE_PARTS, ModulePath, Scheme, Solver};

/// A value whose type has more parts than this is never found.
const MAX_PARTS: usize = 200;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Outline {
    Variable(usize),
    /// `_` in a query, which anything fits.
    Any,
    /// What a search does not look into, such as an object's type.
    Opaque,
    /// A declared type with the modules before its name, as in `Hashtbl.t`.
    Named(String, Vec<Outline>),
    Tuple(Vec<Outline>),
    Arrow(Box<[Outline; 2]>),
    /// An abbreviation, and what it stands for.
    Abbreviation(Box<[Outline; 2]>),
}

impl Outline {
    /// Reads a query. The error says what is wrong with it.
    pub(super) fn parse(query: &str) -> Result<Outline, String> {
        let tree = Tree::parse(&Dialect::Interface.grammar(), &format!("val query : {query}"));
        if let Some(error) = tree.errors().next() {
            return Err(error.message);
        }
        let unread = || "write one type, such as `string list -> string`".to_owned();
        let [only, _end] = tree.chunks() else { return Err(unread()) };
        let body =
            lower_phrase(Node::new(only.green().ok_or_else(unread)?, 0.into()), Parse::Sound);
        match body.definition.as_ref().map(|it| &it.kind) {
            Some(&DefinitionKind::Value(_, ty, _)) => Ok(written(&body, ty, &mut Vec::new())),
            _ => Err(unread()),
        }
    }

    pub(super) fn of(catalog: Catalog<'_>, scheme: &Scheme) -> Option<Outline> {
        let mut solver = Solver::new(MAX_TYPE_PARTS);
        let ty = scheme.instantiate(&mut solver, &[], |_| None).pop()?;
        Reader { catalog, solver, variables: FxHashMap::default(), parts: 0 }.outline(ty)
    }

    /// The parameters of a function, and its last result.
    pub(super) fn uncurried(&self) -> (Vec<&Outline>, &Outline) {
        let mut parameters = Vec::new();
        let mut rest = self;
        while let Outline::Arrow(parts) = rest {
            parameters.push(&parts[0]);
            rest = &parts[1];
        }
        (parameters, rest)
    }

    pub(super) fn has(&self, part: &Outline) -> bool {
        self == part
            || match self {
                Outline::Named(_, parts) | Outline::Tuple(parts) => {
                    parts.iter().any(|it| it.has(part))
                }
                Outline::Arrow(parts) | Outline::Abbreviation(parts) => {
                    parts.iter().any(|it| it.has(part))
                }
                _ => false,
            }
    }
}

fn written(body: &Body, ty: TypeExprId, variables: &mut Vec<Name>) -> Outline {
    let mut all =
        |types: &[TypeExprId]| types.iter().map(|&it| written(body, it, variables)).collect();
    match &body.types[ty].kind {
        TypeExprKind::Wildcard => Outline::Any,
        TypeExprKind::Named(path, arguments) => Outline::Named(body.spell(path), all(arguments)),
        TypeExprKind::Tuple(parts) => Outline::Tuple(all(parts)),
        TypeExprKind::Arrow(Some(label), [_, result]) if label.is_optional => {
            written(body, *result, variables)
        }
        TypeExprKind::Arrow(_, parts) => {
            Outline::Arrow(Box::new(parts.map(|it| written(body, it, variables))))
        }
        &TypeExprKind::Polymorphic(_, inner) | &TypeExprKind::Alias(inner, _) => {
            written(body, inner, variables)
        }
        &TypeExprKind::Variable(word) => {
            let name = body.text(word);
            variables.push(name.clone());
            Outline::Variable(variables.iter().position(|it| it == name).unwrap_or(0))
        }
        _ => Outline::Opaque,
    }
}

struct Reader<'a> {
    catalog: Catalog<'a>,
    solver: Solver,
    variables: FxHashMap<Term, usize>,
    parts: usize,
}

impl Reader<'_> {
    fn outline(&mut self, term: Term) -> Option<Outline> {
        self.parts += 1;
        let (head, arguments) = match self.solver.view(term) {
            _ if self.parts > MAX_PARTS => return None,
            View::Unknown => return None,
            View::Variable(variable) => {
                let next = self.variables.len();
                return Some(Outline::Variable(*self.variables.entry(variable).or_insert(next)));
            }
            View::Apply(head, arguments) => (head.clone(), arguments.to_vec()),
        };
        Some(match (head, &arguments[..]) {
            (Head::Arrow(Some(label)), &[_, result]) if label.is_optional => {
                self.outline(result)?
            }
            (Head::Arrow(_), &[parameter, result]) => {
                Outline::Arrow(Box::new([self.outline(parameter)?, self.outline(result)?]))
            }
            (Head::Tuple, _) => Outline::Tuple(self.all(&arguments)?),
            (Head::Named(id), _) => {
                let named = Outline::Named(
                    self.path(&self.catalog.get(id).module, &self.catalog.get(id).name),
                    self.all(&arguments)?,
                );
                match self.catalog.expand(&mut self.solver, term) {
                    Some(expansion) => {
                        Outline::Abbreviation(Box::new([named, self.outline(expansion)?]))
                    }
                    None => named,
                }
            }
            _ => Outline::Opaque,
        })
    }

    fn all(&mut self, terms: &[Term]) -> Option<Vec<Outline>> {
        terms.iter().map(|&it| self.outline(it)).collect()
    }

    fn path(&self, module: &ModulePath, name: &str) -> String {
        let whole = self.catalog.db.and_then(|db| module.seen_from_file(db, None));
        whole.as_ref().unwrap_or(module).qualify(name)
    }
}
