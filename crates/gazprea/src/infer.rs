//! Types, in one bottom-up walk of an item. There are no type variables: an expression's type
//! follows from its operands', and a variable's from its initial value.
//!
//! Other items see only the [`interface`], so an edit in a body re-infers nothing else. Nothing is
//! stored for reasons, since the types of an expression's operands are the reason for its own.

mod access;
mod annotations;
mod built_ins;
mod calls;
mod conversions;
mod declarations;
mod display;
mod expressions;
mod names;
mod operators;
mod statements;
mod types;
mod values;

use std::sync::Arc;

use la_arena::ArenaMap;
use rustc_hash::FxHashSet;
use surmise_base::{Db, Item, Key, Name};

pub(crate) use self::conversions::{Misfit, cast, fit};
pub(crate) use self::types::{Field, Record, Size, Ty};
pub(crate) use self::values::{Typed, Value};
use crate::built_in::BuiltIn;
use crate::check::{self, Problem};
use crate::edition::{Edition, Rules, dialect};
use crate::hir::{
    Body, DeclId, DeclKind, Def, ExprId, Links, Qualifier, Root, UseId, links, lower,
};

#[derive(Debug, Default)]
pub(crate) struct Inference {
    types: ArenaMap<ExprId, Ty>,
    entities: ArenaMap<DeclId, Entity>,
    pub(crate) targets: ArenaMap<UseId, Target>,
    /// What an expression's place converts it to, where that is not its own type.
    pub(crate) promotions: ArenaMap<ExprId, Ty>,
    /// The variables whose `*` was filled in by their initial value.
    pub(crate) sized_by_value: Vec<DeclId>,
    pub(crate) problems: Vec<Problem>,
}

impl Inference {
    pub(crate) fn ty(&self, id: ExprId) -> &Ty {
        self.types.get(id).unwrap_or(&Ty::Error)
    }

    pub(crate) fn entity(&self, id: DeclId) -> &Entity {
        self.entities.get(id).unwrap_or(&Entity::Unknown)
    }

    pub(crate) fn definition(&self, id: UseId) -> Option<Def> {
        match self.targets.get(id)? {
            Target::Declared(def) => Some(*def),
            _ => None,
        }
    }
}

/// What a name was found to mean.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Target {
    Declared(Def),
    BuiltIn(&'static BuiltIn),
    /// `null` or `identity`.
    Constant,
}

/// What a declaration declares. It holds no ranges.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Entity {
    Unknown,
    Variable(Variable),
    Routine(Arc<Header>),
    Struct(Arc<Record>),
    /// An alias or a field.
    Type(Ty),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Variable {
    pub(crate) ty: Ty,
    /// Known only for a constant.
    pub(crate) value: Option<Value>,
    pub(crate) kind: DeclKind,
    pub(crate) qualifier: Option<Qualifier>,
    /// False for a global and for a function's parameter.
    pub(crate) may_be_var: bool,
}

impl Variable {
    pub(crate) fn is_mutable(&self, rules: &Rules) -> bool {
        match (self.qualifier, self.kind) {
            (Some(qualifier), _) => qualifier == Qualifier::Var,
            (None, DeclKind::Variable) => rules.mutable_by_default,
            (None, kind) => kind == DeclKind::Iterator,
        }
    }
}

#[derive(Debug, PartialEq)]
pub(crate) struct Header {
    pub(crate) is_function: bool,
    pub(crate) is_garbled: bool,
    pub(crate) has_body: bool,
    pub(crate) parameters: Box<[Parameter]>,
    pub(crate) result: Ty,
}

#[derive(Debug, PartialEq)]
pub(crate) struct Parameter {
    pub(crate) name: Option<(Name, Def)>,
    pub(crate) is_var: bool,
    pub(crate) ty: Ty,
}

#[salsa::tracked(no_eq)]
pub(crate) fn infer(db: &dyn Db, item: Item) -> Inference {
    let (body, edition) = (lower(db, item), dialect(db).edition);
    let mut inference = Inferrer::run(db, item, edition);
    if !inference.problems.is_empty() {
        check::compare_editions(item, body, &mut inference, edition, || {
            Inferrer::run(db, item, edition.other())
        });
    }
    check::written_forms(body, edition, &mut inference.problems);
    inference.problems.shrink_to_fit();
    inference
}

/// What an item exports.
#[salsa::tracked]
fn interface(db: &dyn Db, item: Item) -> Box<[(Key, DeclId, Entity)]> {
    let (body, inference) = (lower(db, item), infer(db, item));
    let export = |&id: &DeclId| (body.declarations[id].key(), id, inference.entity(id).clone());
    body.exports.iter().map(export).collect()
}

pub(crate) struct Inferrer<'db> {
    pub(crate) db: &'db dyn Db,
    pub(crate) item: Item,
    pub(crate) body: &'db Body,
    pub(crate) links: &'db Links,
    pub(crate) rules: &'static Rules,
    pub(crate) out: Inference,
    pub(crate) within: Within,
    /// The routine's name, if it has one, and what its `return`s must give.
    result: (Option<DeclId>, Ty),
    loops: usize,
    /// The one call in this statement that may be of a procedure.
    pub(crate) procedure_slot: Option<ExprId>,
    /// The call whose result this statement drops.
    dropped_call: Option<ExprId>,
    in_index: bool,
    /// Counts towards the item's budget.
    tuple_parts: usize,
    /// The indices into [`Body::free`] that have been reported as unknown.
    pub(crate) unknown_names: FxHashSet<u32>,
    /// In an inferred declaration: the operators found with nothing but `null` on both sides.
    ambiguities: Option<Vec<ExprId>>,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Within {
    Function,
    Procedure,
    /// A top-level statement of a file with no routines.
    Script,
    Global,
}

impl<'db> Inferrer<'db> {
    fn run(db: &'db dyn Db, item: Item, edition: Edition) -> Inference {
        let body = lower(db, item);
        let mut this = Inferrer {
            db,
            item,
            body,
            links: links(db, item),
            rules: edition.rules(),
            out: Inference {
                types: ArenaMap::with_capacity(body.exprs.len()),
                entities: ArenaMap::with_capacity(body.declarations.len()),
                targets: ArenaMap::with_capacity(body.uses.len()),
                ..Inference::default()
            },
            within: Within::Script,
            result: (None, Ty::Integer),
            loops: 0,
            procedure_slot: None,
            dropped_call: None,
            in_index: false,
            tuple_parts: 0,
            unknown_names: FxHashSet::default(),
            ambiguities: None,
        };
        match &body.root {
            Root::Broken => {}
            Root::Routine(routine) => this.routine(routine),
            Root::Statement(statement) => {
                if !dialect(db).is_script {
                    this.check_global(statement);
                }
                this.statement(statement);
            }
        }
        this.check_declared_names();
        this.out
    }

    pub(crate) fn def(&self, id: DeclId) -> Def {
        Def { item: self.item, id }
    }
}
