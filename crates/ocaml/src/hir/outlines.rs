//! An item's outline: the little that its file's blocks need to know of it. Most edits leave it as
//! it was.

use surmise_base::{Db, Item, Key, Scope};

use super::{Body, Bracket, DefinitionKind, ModuleExpr, ModuleKind, body_of};

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Outline {
    /// The names that it declares for the items after it.
    pub(crate) names: Box<[Key]>,
    /// For a functor's header, the parameters that the functor's members see.
    pub(crate) parameters: Box<[Key]>,
    pub(crate) bracket: Option<Bracket>,
    pub(crate) extra: Extra,
    /// Whether a syntax error may have hidden some of its names.
    pub(crate) may_lack_names: bool,
}

/// How an item brings names into scope without spelling them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Extra {
    Nothing,
    Opens,
    Includes,
    Derives,
}

#[salsa::tracked]
pub(crate) fn outline(db: &dyn Db, item: Item) -> Outline {
    let body = body_of(db, item);
    let members = body.members.iter().map(|&def| &body.defs[def]);
    let outermost = members.filter(|def| matches!(def.scope, Scope::From(_)));
    let names = outermost.map(|def| &body.names[def.word.name]).chain(&body.lost_names);
    let mut outline = Outline {
        names: names.cloned().collect(),
        parameters: Box::default(),
        bracket: body.bracket,
        extra: Extra::Nothing,
        may_lack_names: body.may_lack_names,
    };
    let Some(definition) = &body.definition else { return outline };
    match &definition.kind {
        DefinitionKind::Open(_) => outline.extra = Extra::Opens,
        DefinitionKind::Include(_) | DefinitionKind::Grammar(_) => outline.extra = Extra::Includes,
        DefinitionKind::Module(_, module) if body.bracket.is_some() => {
            outline.parameters = parameters(body, module).into();
        }
        _ if definition.derives => outline.extra = Extra::Derives,
        _ => {}
    }
    outline
}

/// The names of a functor's parameters.
fn parameters(body: &Body, mut module: &ModuleExpr) -> Vec<Key> {
    let mut keys = Vec::new();
    loop {
        module = match &module.kind {
            ModuleKind::Functor(def, parts) => {
                keys.extend(def.map(|def| body.names[body.defs[def].word.name].clone()));
                &parts[1]
            }
            ModuleKind::Sealed(parts) => &parts[0],
            _ => return keys,
        };
    }
}
