//! Rules for the wrong name, and for a name that does not exist.

use surmise_base::Scope;
use surmise_base::words::code;
use surmise_syntax::TextRange;

use crate::edit::changes::insert;
use crate::edit::precedence::{ATOM, CALL};
use crate::hir::{ExprId, ExprKind, Namespace, Parameter};
use crate::infer::Problem;
use crate::repairs::fault::{Fault, Focus};
use crate::repairs::generator::Generator;
use crate::repairs::scope::unused_locals;
use crate::repairs::shapes::Shape;

/// Groups of library functions that people mistake for one another, separated by spaces.
const SIBLINGS: [&str; 22] = [
    "print_int print_string print_float print_char print_endline",
    "string_of_int string_of_float string_of_bool int_of_string",
    "float_of_int int_of_float float_of_string",
    "int_of_string float_of_string int_of_float int_of_char",
    "read_line read_int read_float",
    "abs abs_float",
    "fst snd",
    "raise failwith",
    "Printf.printf Printf.sprintf",
    "print_endline print_newline",
    "List.map List.iter List.filter List.concat_map List.filter_map",
    "List.map List.mapi List.map2",
    "List.iter List.iteri",
    "List.fold_left List.fold_right",
    "List.hd List.tl",
    "List.mem List.exists",
    "List.find List.filter List.exists List.find_opt",
    "List.append List.concat List.cons List.combine",
    "List.assoc List.assoc_opt",
    "Hashtbl.find Hashtbl.find_opt Hashtbl.mem",
    "Array.map Array.iter",
    "Array.make Array.init",
];

/// Modules whose functions have the same names.
const CONTAINERS: [&str; 3] = ["List", "String", "Array"];

/// What other languages call things, and what OCaml may call them.
const FOREIGN: [(&str, &str); 17] = [
    ("len size count List.size List.len", "List.length String.length Array.length"),
    ("print println puts print_line", "print_endline print_string print_int print_float"),
    ("printf", "Printf.printf"),
    ("sprintf", "Printf.sprintf"),
    ("str string to_string toString", "string_of_int string_of_float string_of_bool"),
    ("int", "int_of_float int_of_string"),
    ("True TRUE", "true"),
    ("False FALSE", "false"),
    ("null nil none Nil Null Nothing NONE", "None []"),
    ("some Just SOME", "Some"),
    ("head first car List.head", "List.hd"),
    ("tail rest cdr List.tail", "List.tl"),
    ("reverse List.reverse", "List.rev"),
    ("fold foldl reduce List.fold List.foldl List.reduce", "List.fold_left"),
    ("foldr List.foldr", "List.fold_right"),
    ("pi", "Float.pi"),
    ("throw", "raise failwith"),
];

/// The modules whose functions people write without the module.
const MODULES: [&str; 6] = ["List", "String", "Array", "Char", "Hashtbl", "Option"];

/// How much two names have in common, as a detail for the ranker.
fn likeness(old: &str, new: &str) -> &'static str {
    match strsim::osa_distance(old, new) {
        _ if old.len().max(new.len()) == 1 => "letters",
        1 => "one-apart",
        _ if old.starts_with(new) || new.starts_with(old) => "same-start",
        _ => "unlike",
    }
}

impl Generator<'_, '_> {
    /// Replaces a name with each other one that could stand there.
    pub(super) fn wrong_name(&mut self, focus: Focus<'_>) {
        let source = self.source;
        let expr = focus.expr;
        let expected = focus.clash().map_or(Shape::Any, |it| it.expected);
        match source.kind(expr) {
            ExprKind::Variable(_, None) => self.siblings(expr),
            ExprKind::Construct(path, _) => {
                self.other_member(path.last.range, Namespace::Constructor)
            }
            ExprKind::Field(_, path) => self.other_member(path.last.range, Namespace::Field),
            ExprKind::SetField(_, path, _) => self.other_member(path.last.range, Namespace::Field),
            _ => {}
        }
        let is_library = focus
            .solution
            .use_at(expr)
            .is_some_and(|it| it.origin.is_some() && it.declared().is_none());
        let Some(old) = source.name(expr).filter(|_| !is_library) else { return };
        for value in self.scope.values_at(source.range(expr).start(), focus.solution) {
            if value.name != old && value.profile.shape.fits(expected) {
                let likeness = likeness(old, value.name);
                let cost = if likeness == "one-apart" { 11 } else { 14 };
                self.replace("name", cost + value.doubt(), source.range(expr), value.name)
                    .noting(value.details())
                    .noting([likeness])
                    .boldly();
            }
        }
    }

    /// Replaces a constructor or a field with each other one that the file declares.
    pub(super) fn other_member(&mut self, place: TextRange, namespace: Namespace) {
        let old = self.source.slice(place);
        for name in self.scope.members(namespace).into_iter().filter(|it| *it != old) {
            self.replace("member", 20, place, name).noting([likeness(old, name)]).boldly();
        }
    }

    /// Replaces a library function with a similar one, as in `List.map` to `List.iter` or
    /// `Array.map`.
    fn siblings(&mut self, expr: ExprId) {
        let range = self.source.range(expr);
        let old = self.source.written(expr);
        for group in SIBLINGS.iter().filter(|it| it.split(' ').any(|it| it == old)) {
            for sibling in group.split(' ').filter(|it| *it != old) {
                self.replace("sibling", 11, range, sibling);
            }
        }
        if let Some((own, member)) = old.split_once('.').filter(|(own, _)| CONTAINERS.contains(own))
        {
            for module in CONTAINERS.iter().filter(|it| **it != own) {
                self.replace("module", 9, range, &format!("{module}.{member}"));
            }
        }
    }

    /// Applies the rules for a name that means nothing where it stands.
    pub(super) fn unknown_name(&mut self, Focus { expr, solution, .. }: Focus<'_>) {
        let source = self.source;
        let range = match source.kind(expr) {
            ExprKind::Variable(path, None) | ExprKind::Construct(path, _) => path.range(),
            _ => return,
        };
        let old = source.slice(range);
        self.foreign_name(expr, range);
        // `a*-1` and `r:=!r` hold two operators that have run together.
        if let Some((first, last)) = old
            .split_at_checked(old.len().saturating_sub(1))
            .filter(|(_, last)| ["!", "-"].contains(last))
        {
            self.replace("split", 6, range, &format!("{first} {last}"));
        }
        let Some(name) = source.name(expr) else {
            let (initial, rest) = old.split_at_checked(1).unwrap_or_default();
            self.replace("case", 9, range, &format!("{}{rest}", initial.to_lowercase()));
            return;
        };
        for (module, cost) in MODULES.iter().zip(9..) {
            self.replace("qualify", cost, range, &format!("{module}.{name}"));
        }
        let (initial, rest) = name.split_at_checked(1).unwrap_or_default();
        self.replace("case", 9, range, &format!("{}{rest}", initial.to_uppercase()));
        if self.scope.members(Namespace::Field).iter().any(|it| it.as_str() == name) {
            for value in self.scope.values_at(range.start(), solution) {
                let field = format!("{}.{name}", value.name);
                self.replace("select", 5 + value.doubt(), range, &field);
            }
        }
        self.missing_parameter(expr, name);
        for binder in unused_locals(source.body)
            .filter(|it| matches!(it.scope, Scope::Local(it) if it.contains_range(range)))
        {
            let title = format!("Rename {} to {}", code(source.body.text(binder.word)), code(name));
            self.add("rename", 16, title, [(binder.word.range, name.to_owned())]).boldly();
        }
    }

    /// Qualifies a name that means nothing here with each module of the file.
    pub(super) fn unqualified(&mut self, fault: &Fault<'_>) {
        let Some(Problem::Unknown { namespace, name, module: None, .. }) =
            fault.problem(self.scope.solution)
        else {
            return;
        };
        let hint = format!("outside its module, a {} needs the module's name", namespace.noun());
        for module in self.scope.members(Namespace::Module) {
            self.replace("qualify-own", 7, fault.place, &format!("{module}.{name}")).because(&hint);
        }
    }

    /// Changes the name in `range` from another language's to OCaml's, as in `len` to `List.length`.
    fn foreign_name(&mut self, expr: ExprId, range: TextRange) {
        let source = self.source;
        let is_written = |names: &str| names.split(' ').any(|it| it == source.slice(range));
        for (_, ours) in FOREIGN.iter().filter(|(theirs, _)| is_written(theirs)) {
            for (name, cost) in ours.split(' ').zip(5..) {
                self.replace("foreign", cost, range, name);
                // In `len(v)` the parentheses go too.
                if let Some(call) = source.parent(expr)
                    && let Some([function, argument]) = source.call(call).as_deref()
                    && let Some(value) = argument.expr
                    && function.range.end() == argument.range.start()
                {
                    let text = format!("{name} {}", source.at_level(value, ATOM));
                    self.rewrite("foreign", cost - 1, call, CALL, &text);
                }
            }
        }
    }

    /// Adds an unknown name as a parameter of each function or definition around its use.
    fn missing_parameter(&mut self, expr: ExprId, name: &str) {
        let source = self.source;
        let around: Vec<_> = std::iter::successors(Some(expr), |&it| source.parent(it)).collect();
        let title = |which: &str| format!("Add {} as {which} parameter", code(name));
        for (&outer, cost) in around
            .iter()
            .filter(|&&it| matches!(source.kind(it), ExprKind::Lambda { .. }))
            .zip(17..20)
        {
            let ExprKind::Lambda { parameters, .. } = source.kind(outer) else { continue };
            let ranges = parameters.iter().filter_map(|it| match it {
                Parameter::Value { range, .. } => Some(source.enclosed(*range)),
                _ => None,
            });
            let ranges: Vec<_> = ranges.collect();
            if let (Some(first), Some(last)) = (ranges.first(), ranges.last()) {
                self.add(
                    "parameter",
                    cost,
                    title("the last"),
                    [insert(last.end(), format!(" {name}"))],
                );
                self.add(
                    "parameter",
                    cost + 1,
                    title("the first"),
                    [insert(first.start(), format!("{name} "))],
                );
            }
        }
        for binding in source.body.bindings() {
            let is_plain = !matches!(source.kind(binding.value), ExprKind::Lambda { .. });
            if let Some(def) = source
                .body
                .variable(binding.pattern)
                .filter(|_| is_plain && around.contains(&binding.value))
            {
                let end = source.body.defs[def].word.range.end();
                self.add("parameter", 19, title("a"), [insert(end, format!(" {name}"))]);
            }
        }
    }
}
