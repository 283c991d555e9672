//! Indexing, slicing and fields.

use surmise_base::words::{code, count};
use surmise_syntax::TextRange;

use super::values::OPEN_END;
use super::{Inferrer, Record, Size, Target, Ty, Typed, Value};
use crate::check::{Place, codes, error};
use crate::hir::{ExprId, ExprKind, UseId};
use crate::syntax::Kind;

/// What an index takes from one dimension.
enum Selection {
    /// With its position from zero, if that is known.
    One(Option<usize>),
    Many(Size),
    Failed,
}

impl Inferrer<'_> {
    pub(super) fn index(&mut self, base: ExprId, ids: &[ExprId], range: TextRange) -> Typed {
        let whole = self.expr(base);
        let outer = std::mem::replace(&mut self.in_index, true);
        let indices: Vec<Typed> = ids.iter().map(|&id| self.expr(id)).collect();
        self.in_index = outer;

        let (ty, rank) = (whole.as_array(), whole.ty.rank());
        if rank == 0 {
            self.unexpected(base, &ty, "only an array can be indexed");
            return Ty::Error.into();
        }
        if ids.len() > rank || ids.len() < rank && !self.rules.matrices_are_arrays {
            let takes = if rank == 1 { "one index" } else { "two indices, as in `m[i, j]`" };
            let message = format!("{} takes {takes}", self.quote(&ty));
            let problem = self.with_origin(error(codes::TYPE, range, message), base);
            self.report(problem);
            return Ty::Error.into();
        }

        let (mut element, mut kept, mut position) = (&ty, Vec::new(), None);
        for (&id, index) in ids.iter().zip(&indices) {
            let Some((inner, size)) = element.elements() else { break };
            element = inner;
            match self.select(id, index, size) {
                Selection::One(at) => position = at.filter(|_| ids.len() == 1),
                Selection::Many(size) => kept.push(size),
                Selection::Failed => return Ty::Error.into(),
            }
        }
        whole.part(position, kept.into_iter().rfold(element.clone(), Ty::array))
    }

    fn select(&mut self, id: ExprId, index: &Typed, size: Size) -> Selection {
        let has_slices = self.rules.has_slices;
        match (index.as_array(), &index.value) {
            (Ty::Integer, _) => {
                return Selection::One(
                    index.as_integer().and_then(|it| self.position(id, it, size)),
                );
            }
            (Ty::Null, _) => {
                self.promote(id, &Ty::Integer);
                return Selection::One(None);
            }
            (Ty::Array(element, _), value)
                if has_slices && *element == Ty::Integer && self.is_slice(id) =>
            {
                return Selection::Many(match *value {
                    Some(Value::Range(start, end)) => slice_size(start, end, size),
                    _ => Size::Unknown,
                });
            }
            (Ty::Array(element, length), value)
                if !has_slices && matches!(*element, Ty::Integer | Ty::Null | Ty::Nothing) =>
            {
                let outside = |value: &Option<Value>| match *value {
                    Some(Value::Integer(it)) => self.position(id, it, size).is_none(),
                    _ => false,
                };
                match *value {
                    Some(Value::Range(start, end)) if start <= end && end != OPEN_END => {
                        [start, end].map(|it| Some(Value::Integer(it))).iter().any(outside)
                    }
                    Some(Value::List(ref parts)) => parts.iter().any(outside),
                    _ => false,
                };
                return Selection::Many(length);
            }
            _ => {}
        }
        let rule = match has_slices {
            true => "an index must be `integer`, or a slice such as `1..3`",
            false => "an index must be `integer`, an array of integers or an interval",
        };
        self.unexpected(id, &index.ty, rule);
        Selection::Failed
    }

    /// Since `..` binds tightest, `v[1..n - 1]` is arithmetic on a range. It counts as a slice.
    fn is_slice(&self, id: ExprId) -> bool {
        match self.body.exprs[id].kind {
            ExprKind::Range(..) => true,
            ExprKind::Paren(inner) | ExprKind::Unary(_, inner) => self.is_slice(inner),
            ExprKind::Binary(Kind::By | Kind::BarBar, ..) => false,
            ExprKind::Binary(_, left, right) => self.is_slice(right) || self.is_slice(left),
            _ => false,
        }
    }

    /// Where a known index leads, counted from zero. One that is out of bounds is reported.
    fn position(&mut self, id: ExprId, index: i32, size: Size) -> Option<usize> {
        let distance = index.unsigned_abs();
        let message = match size.known() {
            _ if index == 0 || index < 0 && !self.rules.has_slices => {
                format!("indices start at 1, but this is {index}")
            }
            Some(size) if distance > size => {
                format!("there is no index {index} among {}", count(size as usize, "element"))
            }
            size if index < 0 => return size.map(|size| (size - distance) as usize),
            _ => return Some(distance as usize - 1),
        };
        self.fail(codes::INDEX, self.body.exprs[id].range, message);
        None
    }

    pub(super) fn field(&mut self, base: ExprId, member: Option<UseId>) -> Typed {
        let whole = self.derive(base);
        let Some(member) = member else { return Ty::Error.into() };
        let record = match &whole.ty {
            Ty::Tuple(record) => Some(record.clone()),
            Ty::Struct(named) => self.struct_fields(named.1),
            other => {
                self.unexpected(base, other, "only a tuple or a struct has fields");
                None
            }
        };
        let Some(record) = record else { return Ty::Error.into() };
        if self.body.variable_of(base).is_none() {
            let message = "only a variable's fields can be used, so give this value a name first";
            self.fail(codes::SYNTAX, self.body.exprs[base].range, message);
        }
        let number = self.body.uses[member].name.parse::<usize>().ok();
        let position = match (number, &whole.ty) {
            (Some(number), Ty::Tuple(_)) if (1..=record.fields.len()).contains(&number) => {
                number - 1
            }
            _ => match self.named_field(&whole.ty, &record, member) {
                Some(position) => position,
                None => return Ty::Error.into(),
            },
        };
        whole.part(Some(position), record.fields[position].ty.clone())
    }

    /// The position of a field that is given by its name. An unknown one is reported.
    pub(super) fn named_field(&mut self, ty: &Ty, record: &Record, id: UseId) -> Option<usize> {
        let member = &self.body.uses[id];
        if let Some(position) = record.position(&member.name) {
            let (_, def) = record.fields[position].name.as_ref()?;
            self.out.targets.insert(id, Target::Declared(*def));
            return Some(position);
        }
        let message =
            format!("{} has no field {}", code(ty.source(self.rules)), code(&member.name));
        let mut problem = error(codes::SYMBOL, member.range, message);
        if let Ty::Struct(named) = ty {
            // A field may be what is missing from a broken declaration.
            if named.1.item.is_broken(self.db) || record.fields.iter().any(|it| it.name.is_none()) {
                return None;
            }
            problem = problem.with_related(Place::Name(named.1), "its fields are declared here");
        } else if !record.has_names() {
            problem.message += &format!("; its fields are numbered 1 to {}", record.fields.len());
        }
        let names = record.fields.iter().take(1_000).filter_map(|it| it.name.as_ref());
        self.report(problem.suggesting(&member.name, names.map(|it| it.0.as_str())));
        None
    }
}

/// A slice leaves out its right end, and a negative end counts from the back.
fn slice_size(start: i32, end: i32, size: Size) -> Size {
    let past_last = size.known().map(|size| i64::from(size) + 1);
    let absolute = |index: i32| match index {
        OPEN_END => past_last,
        ..0 => past_last.map(|past_last| past_last + i64::from(index)),
        _ => Some(index.into()),
    };
    match (absolute(start), absolute(end)) {
        (Some(start @ 1..), Some(end)) if start <= end && past_last.is_none_or(|it| end <= it) => {
            Size::of(end - start)
        }
        _ => Size::Unknown,
    }
}
