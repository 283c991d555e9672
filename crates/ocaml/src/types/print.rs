//! Spelling types as `ocamlc -i` does.

mod aliases;
mod rows;

use rustc_hash::{FxHashMap, FxHashSet};
use surmise_base::{Name, TypeText};
use surmise_unify::{Term, View};

use self::aliases::AliasKey;
use super::catalog::Shortest;
use super::{Catalog, Head, Home, ModulePath, SkolemSource, Solver, TypeId};

/// How many parts of a type are spelt before the rest becomes `…`.
const USUAL_PARTS: usize = 400;

/// Names for type variables: those given, and then `'a`, `'b`, ... in order of appearance.
#[derive(Clone, Debug, Default)]
pub(crate) struct VariableNames {
    names: FxHashMap<Term, Name>,
    taken: FxHashSet<Name>,
    next: usize,
}

impl VariableNames {
    /// Names a variable, unless it has a name or another variable has this one.
    pub(crate) fn give(&mut self, variable: Term, name: Name) {
        if !self.names.contains_key(&variable) && self.taken.insert(name.clone()) {
            self.names.insert(variable, name);
        }
    }

    /// Gives a variable the name of another, which is a copy of it, if only that one has a name.
    pub(crate) fn share(&mut self, variable: Term, copy: Term) {
        if let Some(name) = self.names.get(&copy).cloned() {
            self.names.entry(variable).or_insert(name);
        }
    }

    /// The name of a variable, which is chosen now if it has none.
    pub(crate) fn name(&mut self, variable: Term) -> &Name {
        while !self.names.contains_key(&variable) {
            let letter = char::from(b'a' + (self.next % 26) as u8);
            let round = self.next / 26;
            let name = if round == 0 { format!("'{letter}") } else { format!("'{letter}{round}") };
            self.next += 1;
            self.give(variable, name.into());
        }
        &self.names[&variable]
    }
}

/// The loosest kind of type that can stand somewhere without parentheses.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Room {
    Application,
    Tuple,
    Arrow,
    Alias,
}

/// Turns terms into text. It keeps its names for variables from one type to the next.
pub(crate) struct Printer<'a> {
    solver: &'a Solver,
    catalog: Catalog<'a>,
    pub(crate) names: VariableNames,
    /// The weak variables, which are named across the file.
    pub(crate) weak: FxHashMap<Term, Name>,
    /// The modules that the reader is inside, such as `A.B`; their types need no qualifier.
    pub(crate) prefix: ModulePath,
    /// Shows terms as they were after this many steps, rather than solved.
    pub(crate) moment: Option<usize>,
    pub(crate) max_parts: usize,
    /// Whether types' names are hyperlinks to their declarations.
    pub(crate) has_links: bool,
    /// Whether inference went wrong around here unreported, so that no type counts as known.
    pub(crate) is_distrustful: bool,
    /// Whether a library's other name for a predefined type gives way to that, as `Core.Int.t` to `int`.
    pub(crate) is_brief: bool,
    /// What the last type printed held.
    pub(crate) met: Met,
    /// The parts of the type being printed that need `as`, and whether each has had it yet.
    aliases: FxHashMap<AliasKey, bool>,
    out: TypeText,
}

/// What a printed type held.
#[derive(Default)]
pub(crate) struct Met {
    pub(crate) parts: usize,
    pub(crate) variables: Vec<Term>,
    pub(crate) types: Vec<TypeId>,
    pub(crate) skolems: Vec<Name>,
    pub(crate) unknown: bool,
    /// Whether it held something that has no syntax, such as an existential type.
    pub(crate) unwritable: bool,
    pub(crate) rows: RowMarks,
}

/// The marks that a printed type's variants and objects had.
#[derive(Default)]
pub(crate) struct RowMarks {
    /// `[<`
    pub(crate) has_upper_bound: bool,
    /// `[>`
    pub(crate) has_lower_bound: bool,
    /// The `>` inside `[< ... > ... ]`.
    pub(crate) has_required_tags: bool,
    /// `..`
    pub(crate) has_more_methods: bool,
    /// The `_` of a row whose variable is weak.
    pub(crate) is_weak: bool,
}

impl<'a> Printer<'a> {
    pub(crate) fn new(solver: &'a Solver, catalog: Catalog<'a>) -> Printer<'a> {
        Printer {
            solver,
            catalog,
            names: VariableNames::default(),
            weak: FxHashMap::default(),
            prefix: ModulePath::default(),
            moment: None,
            max_parts: USUAL_PARTS,
            has_links: false,
            is_distrustful: false,
            is_brief: false,
            met: Met::default(),
            aliases: FxHashMap::default(),
            out: TypeText::default(),
        }
    }

    /// The type as text. An unknown part is spelt `_`.
    pub(crate) fn text(&mut self, term: Term) -> String {
        self.spell(term, Room::Alias).text
    }

    /// The type as it is written before `->`.
    pub(crate) fn parameter(&mut self, term: Term) -> String {
        self.spell(term, Room::Tuple).text
    }

    /// The type as text; `None` if a part of it is unknown.
    pub(crate) fn known(&mut self, term: Term) -> Option<TypeText> {
        let text = self.spell(term, Room::Alias);
        (!self.met.unknown && !self.is_distrustful).then_some(text)
    }

    /// The outermost layer of a term, at the printer's moment.
    pub(crate) fn view(&self, term: Term) -> View<'a, Head> {
        match self.moment {
            Some(steps) => self.solver.view_at(term, steps),
            None => self.solver.view(term),
        }
    }

    /// What qualifies the type's name, from inside the modules of `prefix`.
    pub(crate) fn qualifier(&self, id: TypeId) -> ModulePath {
        let module = &self.catalog.get(id).module;
        match (id.home, self.catalog.db) {
            (Home::Library(_), _) | (_, None) => module.clone(),
            (_, Some(db)) => module
                .seen_from_file(db, self.catalog.home.file(db))
                .unwrap_or_else(|| module.seen_from(&self.prefix)),
        }
    }

    fn spell(&mut self, term: Term, room: Room) -> TypeText {
        self.met = Met::default();
        self.find_aliases(term);
        self.write(term, room);
        std::mem::take(&mut self.out)
    }

    fn write(&mut self, term: Term, room: Room) {
        self.met.parts += 1;
        if self.met.parts > self.max_parts {
            return self.out.push("…");
        }
        match self.aliases.is_empty() {
            true => self.write_plainly(term, room),
            false => self.write_aliased(term, room),
        }
    }

    fn write_plainly(&mut self, term: Term, room: Room) {
        let (head, arguments) = match self.view(term) {
            View::Variable(variable) => {
                self.met.variables.push(variable);
                return self
                    .out
                    .push(self.weak.get(&variable).unwrap_or_else(|| self.names.name(variable)));
            }
            View::Unknown => {
                self.met.unknown = true;
                return self.out.push("_");
            }
            View::Apply(head, arguments) => (head, arguments),
        };
        if let (true, &Head::Named(id)) = (self.is_brief, head) {
            match self.catalog.shortest(id) {
                Some(Shortest::Argument(index)) if index < arguments.len() => {
                    return self.write(arguments[index], room);
                }
                Some(Shortest::Predefined(id)) => return self.write_named(id, arguments, ""),
                _ => {}
            }
        }
        let is_enclosed = match head {
            Head::Arrow(_) => room < Room::Arrow,
            Head::Tuple => room < Room::Tuple,
            // Before an arrow, a first label would be taken for that of the parameter.
            Head::LabelledTuple(labels) if labels.first().is_some_and(Option::is_some) => {
                room < Room::Arrow
            }
            Head::LabelledTuple(_) => room < Room::Tuple,
            Head::Polymorphic => room < Room::Alias,
            _ => false,
        };
        self.out.push(if is_enclosed { "(" } else { "" });
        match (head, arguments) {
            (Head::Arrow(label), &[parameter, result]) => {
                if let Some(label) = label {
                    self.out.push(&format!("{}:", label.to_string().trim_start_matches('~')));
                }
                self.write(parameter, Room::Tuple);
                self.out.push(" -> ");
                self.write(result, Room::Arrow);
            }
            (Head::Skolem(skolem), _) => {
                self.met.unwritable |=
                    matches!(skolem.source, SkolemSource::Declared | SkolemSource::Existential);
                self.met.skolems.push(skolem.name.clone());
                self.out.push(&skolem.name);
            }
            (Head::Row(_), _) => self.write_row(term),
            (Head::Member(..), _) => self.write_lone_member(term),
            (Head::End, _) => self.out.push("no more"),
            (Head::Package(paths), _) => self.write_package("", paths, arguments),
            (Head::BoundModule(binder), &[package, ..]) => match self.view(package) {
                View::Apply(Head::Package(paths), arguments) => {
                    self.write_package(&format!("{} : ", binder.name), paths, arguments);
                }
                _ => self.write(package, room),
            },
            (Head::Polymorphic, [inner, bound @ ..]) => {
                self.write_quantifier(bound);
                self.write(*inner, Room::Alias);
            }
            (Head::LabelledTuple(labels), _) => self.write_components(labels, arguments),
            (Head::Class(slots), _) => self.write_class(slots, arguments),
            (Head::Named(id), _) => self.write_named(*id, arguments, ""),
            _ => self.write_all(arguments, " * ", Room::Application),
        }
        self.out.push(if is_enclosed { ")" } else { "" });
    }

    fn write_components(&mut self, labels: &[Option<Name>], components: &[Term]) {
        for (index, (label, &component)) in labels.iter().zip(components).enumerate() {
            self.out.push(if index == 0 { "" } else { " * " });
            if let Some(label) = label {
                self.out.push(&format!("{label}:"));
            }
            self.write(component, Room::Application);
            if self.met.parts > self.max_parts {
                return;
            }
        }
    }

    /// Writes a first-class module's type. The `binder` goes before its module type, as `M : ` does.
    fn write_package(&mut self, binder: &str, paths: &[Name], arguments: &[Term]) {
        self.out.push("(module ");
        self.out.push(binder);
        self.write_all(&arguments[..arguments.len().min(1)], "", Room::Alias);
        for (index, (path, &ty)) in paths.iter().zip(arguments.iter().skip(1)).enumerate() {
            self.out.push(&format!(" {} type {path} = ", if index == 0 { "with" } else { "and" }));
            self.write(ty, Room::Alias);
        }
        self.out.push(")");
    }

    /// Writes a declared type. The `sigil` goes before its name, as in `int #stack`.
    fn write_named(&mut self, id: TypeId, arguments: &[Term], sigil: &str) {
        match arguments {
            [] => {}
            [only] => {
                self.write(*only, Room::Application);
                self.out.push(" ");
            }
            _ => {
                self.out.push("(");
                self.write_all(arguments, ", ", Room::Alias);
                self.out.push(") ");
            }
        }
        self.met.types.push(id);
        self.out.push(sigil);
        let name = self.catalog.get(id).name.as_str();
        // A companion goes by the name of its module type.
        let name = &self.qualifier(id).qualify(name.rsplit(' ').next().unwrap_or(name));
        let origin = self.catalog.get(id).origin.filter(|_| self.has_links);
        match origin.zip(self.catalog.db).and_then(|(origin, db)| origin.span(db)) {
            Some(declaration) => self.out.push_name(name, declaration),
            None => self.out.push(name),
        }
    }

    fn write_all(&mut self, terms: &[Term], separator: &str, room: Room) {
        for (index, &term) in terms.iter().enumerate() {
            self.out.push(if index == 0 { "" } else { separator });
            self.write(term, room);
            if self.met.parts > self.max_parts {
                return;
            }
        }
    }
}
