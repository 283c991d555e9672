//! The trace of a function, in the phases of the definition: the environment, `Extract`, `Unify`.

mod derivation;

use rustc_hash::FxHashMap;
use surmise_base::trace::{Answer, Layout, Look, Purpose, Tone, Trace};
use surmise_base::words::{code, ordinal};
use surmise_base::{Db, Item, index_of};
use surmise_unify::{Equation, Grounds, Replay, Spelt, Subject, Term, View};

use super::Printer;
use crate::hir::{BindingId, ExprId, ExprKind};
use crate::infer::{Function, Origin, Rule, System, as_defined};
use crate::reasons::Typed;
use crate::types::{Type, function_type};

pub(crate) fn trace(db: &dyn Db, item: Item, purpose: Purpose) -> Trace {
    let typed = Typed::new(db, item);
    if typed.body.exprs.is_empty() {
        return Trace::new(purpose);
    }
    let system = &as_defined(db, item);
    // As in the definition, `'t0` is the result. The others are numbered as they appear.
    let mut numbers = FxHashMap::from_iter([(system.terms.result, 0)]);
    let spell = move |term, moment| match system.solver.view_at(term, moment) {
        View::Apply(ty, _) => Spelt { text: ty.to_string(), variables: Vec::new() },
        View::Unknown => Spelt { text: "?".to_owned(), variables: Vec::new() },
        View::Variable(it) => {
            let next = numbers.len();
            Spelt { text: format!("'t{}", numbers.entry(it).or_insert(next)), variables: vec![it] }
        }
    };
    let replay = Replay::new(&system.solver, Box::new(spell), purpose);
    let mut teller = Teller { words: Words { typed, system }, replay };
    teller.environment();
    teller.extract();
    teller.unify();
    teller.finish()
}

struct Teller<'a> {
    words: Words<'a>,
    replay: Replay<'a, Type, Rule>,
}

impl Teller<'_> {
    fn environment(&mut self) {
        let words = self.words;
        let Typed { item, body, .. } = words.typed;
        self.replay.enter("Environment");
        for (id, parameter) in body.parameters() {
            self.replay.bind(&parameter.name, words.system.terms.bindings[index_of(id)]);
        }
        for function in &words.system.functions {
            if self.replay.trace.is_over() {
                return;
            }
            let ty = code(self.bind_function(function));
            let name = code(&function.name);
            let news = self.replay.introduce(&|it| words.meaning(it));
            if function.item == item {
                let message = match news.is_empty() {
                    true => format!("every type of {name} is written, so it starts as {ty}"),
                    false => format!(
                        "a type that is not written gets a variable, so {name} starts as {ty}{news}"
                    ),
                };
                let parameters = body.parameters().map(|(_, it)| item.span(it.range));
                self.replay
                    .trace
                    .tell(message, [words.typed.name_span()].into_iter().chain(parameters));
                continue;
            }
            let calls = body.calls().filter(|(_, called)| **called == function.name);
            let heads = calls.map(|(call, _)| item.span(body.exprs[call].head));
            let message = format!("the rest of the file gives {name} the type {ty}{news}");
            let told = self.replay.trace.tell(message, heads);
            for &term in function.parameters.iter().chain([&function.result]) {
                self.replay.note_look_up(told, term, None);
            }
        }
    }

    /// Adds a function to the environment, and returns its type.
    fn bind_function(&mut self, function: &Function) -> String {
        let terms: Vec<Term> =
            function.parameters.iter().copied().chain([function.result]).collect();
        let spell = |texts: &[String]| {
            texts.split_last().map(|(result, rest)| function_type(rest, result)).unwrap_or_default()
        };
        let texts: Vec<_> = terms.iter().map(|&it| self.replay.spelt(it)).collect();
        self.replay.bind_framed(
            &function.name,
            terms,
            Box::new(move |it| format!(": {}", spell(it))),
        );
        spell(&texts)
    }

    /// Lists the equations, and brings in each name of a `let` once its value has been passed.
    fn extract(&mut self) {
        let words = self.words;
        let body = words.typed.body;
        self.replay.enter("Extract");
        let mut names: Vec<_> =
            body.bindings.iter().filter_map(|(id, it)| Some((it.value?, id))).collect();
        names.sort_by_key(|&(value, _)| std::cmp::Reverse(value));
        for (index, equation) in words.system.solver.equations().iter().enumerate() {
            let expr = match equation.reason {
                _ if self.replay.trace.is_over() => return,
                Rule::Context(source) => source.expr,
                Rule::Argument { argument, .. } => argument,
                Rule::Elsewhere(_) => break,
            };
            while let Some((value, id)) = names.pop_if(|(value, _)| *value <= expr) {
                self.local(id, value);
            }
            self.replay.list(index, &words.grounds(equation), &|it| words.meaning(it));
        }
    }

    fn local(&mut self, id: BindingId, value: ExprId) {
        let words = self.words;
        let binding = &words.typed.body.bindings[id];
        let term = words.system.terms.bindings[index_of(id)];
        self.replay.bind(&binding.name, term);
        let ty = self.replay.spelt(term);
        let name = code(&binding.name);
        let news = self.replay.introduce(&|it| words.meaning(it));
        let message = match binding.annotation {
            Some(_) => format!("{name} is declared as {}{news}", code(ty)),
            None => {
                let value = words.typed.quote(value);
                let prompt = format!("{name} is bound to {value}. Which type does it get?");
                let hint = "a `let` with no annotation adds no equation: the name takes the type of its value";
                self.replay.trace.ask(prompt, hint.to_owned(), Answer::Type(ty.clone()));
                format!("{name} takes the type of {value}, which is {}{news}", code(ty))
            }
        };
        self.replay.trace.tell(message, [words.typed.item.span(binding.range)]);
    }

    fn unify(&mut self) {
        let words = self.words;
        for (index, equation) in words.system.solver.equations().iter().enumerate() {
            if self.replay.trace.is_over() {
                return;
            }
            let is_own = !matches!(equation.reason, Rule::Elsewhere(_));
            self.replay.enter(if is_own { "Unify" } else { "Rest of the file" });
            self.replay.skip_to(index);
            self.replay.solve(index, &words.grounds(equation), &|it| words.meaning(it));
        }
    }

    fn finish(self) -> Trace {
        let Replay { mut trace, equations, substitution, .. } = self.replay;
        let typed = self.words.typed;
        let results = trace.board("Result", Layout::List);
        trace.enter("Result", &[equations, substitution, results]);
        let ty = Printer::new(typed.db, typed.item).function_type();
        if let (Some((name, _)), Some(ty)) = (&typed.body.name, ty) {
            let row = trace.cell(results, name);
            trace.spotlight(row, Look::new(Tone::Settled, format!(": {ty}")));
            let name = code(name);
            let prompt = format!("every equation is solved. What is the type of {name}?");
            let hint = "apply the substitution to the type that it started with".to_owned();
            trace.ask(prompt, hint, Answer::GeneralType(ty.clone()));
            let is_open = self.words.system.functions.first().is_some_and(|it| {
                let mut terms = it.parameters.iter().chain([&it.result]);
                terms.any(|&it| matches!(self.words.system.solver.view(it), View::Variable(_)))
            });
            let renamed =
                if is_open { ". The variables that are left are numbered afresh" } else { "" };
            let message =
                format!("with every equation solved, {name} has type {}{renamed}", code(&ty));
            trace.conclude(typed.name_span(), ty);
            trace.tell(message, [typed.name_span()]);
        }
        if trace.is_drawn() {
            trace.derivation = derivation::derivation(&typed);
        }
        trace
    }
}

/// Puts the equations and their variables into words.
#[derive(Clone, Copy)]
struct Words<'a> {
    typed: Typed<'a>,
    system: &'a System,
}

impl Words<'_> {
    fn grounds(&self, equation: &Equation<Rule>) -> Grounds {
        let typed = &self.typed;
        let (expr, clause) = match equation.reason {
            Rule::Context(source) => {
                (source.expr, typed.demand(source.expr).map(|it| it.message).unwrap_or_default())
            }
            Rule::Argument { call, argument } => {
                let (quoted, name) = (typed.quote(argument), typed.quote_head(call));
                (argument, format!("{quoted} is passed to {name}"))
            }
            Rule::Elsewhere(term) => {
                let reason = typed.root(term);
                let unsaid = "calls elsewhere give these one type";
                return Grounds {
                    span: reason.as_ref().map(|it| it.span),
                    clause: reason.map_or(unsaid.to_owned(), |it| it.message),
                    subject: None,
                    is_asked: false,
                };
            }
        };
        let subject =
            Subject { quoted: typed.quote(expr), term: self.system.terms.own[index_of(expr)] };
        Grounds { clause, span: Some(typed.span(expr)), subject: Some(subject), is_asked: true }
    }

    fn meaning(&self, variable: Term) -> String {
        let typed = &self.typed;
        match self.system.terms.origins.get(variable.index()) {
            Some(Origin::Result) => "the result".to_owned(),
            Some(&Origin::Binding(id)) => format!("the type of {}", typed.quote_binding(id)),
            Some(&Origin::Expr(expr))
                if matches!(typed.body.exprs[expr].kind, ExprKind::Call(_)) =>
            {
                format!("the type of {}", typed.quote(expr))
            }
            Some(_) => "a type that an error leaves unknown".to_owned(),
            None => self
                .system
                .functions
                .iter()
                .find_map(|it| in_function(variable, it))
                .unwrap_or_default(),
        }
    }
}

/// The meaning of a variable in the type of a function that is called.
fn in_function(variable: Term, function: &Function) -> Option<String> {
    let name = code(&function.name);
    match function.parameters.iter().position(|&it| it == variable) {
        Some(at) => Some(format!("the {} parameter of {name}", ordinal(at))),
        None => (function.result == variable).then(|| format!("the result of {name}")),
    }
}
