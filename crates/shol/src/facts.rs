//! What `ide` asks about a line.

mod completion;
mod describe;
mod symbols;
mod trace;

use surmise_base::{
    Call, Db, Expression, Facts, File, Hint, HintKind, Item, Reference, Scope, Signature, Symbol,
    SymbolKind, TypedExpression, index_of, name_index,
};
use surmise_syntax::{Element, RawKind, TextRange};

pub(crate) use completion::completions;
pub(crate) use describe::describe;
pub(crate) use trace::trace;

use crate::check::summary;
use crate::colonies;
use crate::hir::{Line, Role, lower};
use crate::infer::{Inference, infer};
use crate::operators::Form;
use crate::syntax::{Kind, Node};
use crate::types::TypeSet;

/// The id of a line's own name. Captures and expressions go by their places in the arenas.
const LINE_NAME: u32 = u32::MAX;

/// The ids of [`Call`]s. Every index has the same signature, and so has every slice.
const INDEX: u32 = 0;
const SLICE: u32 = 1;

pub(crate) fn facts(db: &dyn Db, item: Item) -> Facts {
    let node = item.syntax::<Kind>(db);
    let line = lower(db, item);
    let mut facts = Facts::default();
    add_name(db, item, &line, &mut facts);
    symbols::add_symbols(db, item, &line, &mut facts);
    add_captures(&infer(&line), node.range(), &mut facts);
    for (id, expr) in line.exprs.iter() {
        facts.expressions.push(Expression { id: id.into_raw().into_u32(), range: expr.range });
        let declared = line.capture(id).map(|capture| line.captures[capture].range);
        if let Some(declared) = declared.filter(|&it| it != expr.range) {
            let target = Some(item.span(declared));
            facts.references.push(Reference::new(expr.range, SymbolKind::Capture, target));
        }
    }
    for element in node.descendants() {
        if let Element::Node(postfix) = element
            && postfix.kind() == Kind::Postfix
        {
            add_postfix(postfix, &mut facts);
        }
    }
    facts
}

pub(crate) fn expression_types(db: &dyn Db, item: Item) -> Vec<TypedExpression> {
    let line = lower(db, item);
    let inference = infer(&line);
    let typed = line.exprs.iter().map(|(id, expr)| {
        let types = match line.capture(id) {
            Some(capture) => inference.capture(capture).map(|sets| sets.left),
            None => inference.types(id),
        };
        TypedExpression::new(expr.range, types.map(|it| it.to_string()))
    });
    typed.collect()
}

fn add_name(db: &dyn Db, item: Item, line: &Line, facts: &mut Facts) {
    let Some((name, range)) = line.name.clone() else { return };
    if line.role.is_header() {
        let symbol = Symbol::new(LINE_NAME, name, SymbolKind::Colony, range);
        facts.symbols.push(Symbol { extent: colony_extent(db, item), top_level: true, ..symbol });
    } else if line.role == Role::Macro {
        facts.references.push(Reference::new(range, SymbolKind::Macro, None));
        facts.expressions.push(Expression { id: LINE_NAME, range });
    } else if let Some(header) = name_index(db).first(&colonies::key(name)) {
        let target = header.span(summary(db, header).colony_range());
        facts.references.push(Reference::new(range, SymbolKind::Colony, Some(target)));
    }
}

/// From a header to the end of its colony, so that the outline and folding cover all of it. This
/// reaches past the header's own item, which makes its facts, and only those, follow every edit.
fn colony_extent(db: &dyn Db, header: Item) -> TextRange {
    let below = header.position(db).and_then(|it| File::only(db).items(db).get(it + 1..));
    let members = below.into_iter().flatten().take_while(|&&it| !summary(db, it).role.is_header());
    let last = members.last().copied().unwrap_or(header);
    let end = last.start(db) + last.syntax::<RawKind>(db).range().end();
    TextRange::up_to(end - header.start(db))
}

fn add_captures(inference: &Inference<'_>, whole: TextRange, facts: &mut Facts) {
    let line = inference.line;
    let mut is_hinted = vec![false; line.captures.len()];
    for part in line.conditions.iter().flat_map(|it| it.parts.clone()) {
        let hint = line.operation(part).filter(|it| it.form == Form::Hint);
        // `-$a:int` is `(-$a):int`, which says as much of `$a`.
        let under_prefix = |&it: &_| {
            line.operation(it).filter(|it| it.form == Form::Prefix)?.operands.first().copied()
        };
        let hinted = std::iter::successors(hint.map(|it| it.operands[0]), under_prefix).last();
        if let Some(capture) = hinted.and_then(|it| line.capture(it)) {
            is_hinted[index_of(capture)] = true;
        }
    }
    let outputs = line.hash.map(|hash| TextRange::new(hash.end(), whole.end()));
    for (id, capture) in line.captures.iter() {
        let range = capture.range;
        let types = inference.capture(id).map(|it| it.left);
        facts.symbols.push(Symbol {
            scope: outputs.map_or(Scope::Member, Scope::Local),
            ty: types.map(|it| it.to_string().into()),
            ..Symbol::new(id.into_raw().into(), capture.name.clone(), SymbolKind::Capture, range)
        });
        if let Some(types) = types.filter(|&it| it != TypeSet::ANY && !is_hinted[index_of(id)]) {
            let written = types.single().map(|ty| format!(":{}", ty.name()));
            facts.hints.push(Hint {
                kind: HintKind::Variable,
                symbol: range,
                offset: range.end(),
                before: ":",
                ty: types.to_string().into(),
                after: "",
                edits: written.map(|it| (TextRange::empty(range.end()), it)).into_iter().collect(),
            });
        }
    }
}

fn add_postfix(postfix: Node<'_>, facts: &mut Facts) {
    if let Some(open) = postfix.token(Kind::LBracket) {
        let close = postfix.token(Kind::RBracket).map(|it| it.range().start());
        let colons = postfix.tokens().filter(|it| it.kind() == Kind::Colon);
        let boundaries: Vec<_> = colons.map(|it| it.range().end()).collect();
        facts.calls.push(Call {
            id: if boundaries.is_empty() { INDEX } else { SLICE },
            range: TextRange::new(open.range().end(), close.unwrap_or(postfix.range().end())),
            boundaries,
        });
    } else if let Some(word) = postfix.token(Kind::Word) {
        let is_method = postfix.token(Kind::Dot).is_some();
        let kind = if is_method { SymbolKind::Method } else { SymbolKind::Type };
        facts.references.push(Reference::new(word.range(), kind, None));
    }
}

pub(crate) fn signature(call: u32) -> Signature {
    let names: &[&str] = if call == INDEX { &["index"] } else { &["start", "end", "step"] };
    Signature {
        before: "str[".to_owned(),
        parameters: names.iter().map(|name| format!("{name}:int")).collect(),
        separator: " : ",
        after: "] -> str".to_owned(),
    }
}
