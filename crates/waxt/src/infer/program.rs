//! The equations of the calls, solved over the whole file.
//!
//! Callees come before their callers, so a function is settled as far as it can be before any call
//! of it is looked at, and a conflict falls on the call. Only a type that is still open becomes a
//! term; two that are known are just compared.

use std::sync::OnceLock;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use surmise_base::{Db, File, Item, dependency_order, name_index};
use surmise_unify::{Solver, Term, View};

use super::{Call, Cause, Interface, Slot, Variable, interface};
use crate::hir::key;
use crate::types::Type;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Port {
    Argument(usize),
    Result,
}

/// The reason for an equation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Site {
    /// The caller's type is on the left. `call` is an index into its [`Interface::calls`].
    Call { caller: Item, call: usize, callee: Item, port: Port },
    /// Nothing decided the type of a `+`, `-` or `*`.
    Default { function: Item, variable: u32 },
}

/// Each `call` or `condition` is an index into the function's [`Interface`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum CallFault {
    /// An earlier function has its name.
    Duplicate {
        first: Item,
    },
    UnknownFunction {
        call: usize,
    },
    Arity {
        call: usize,
        callee: Item,
    },
    /// The types on the caller's and the callee's side. `None` is a number of any type.
    Mismatch {
        call: usize,
        callee: Item,
        port: Port,
        types: [Option<Type>; 2],
        /// Whether the callee leaves this type open, so that another call has settled it.
        is_between_callers: bool,
    },
    Condition {
        condition: usize,
        ty: Type,
    },
}

/// A type once the whole file has been solved.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Outcome {
    Known(Type),
    Unsolved(Term),
    Failed,
}

pub(crate) struct Program {
    pub(crate) solver: Solver<Type, Site>,
    /// Where the terms of each function's variables start in `open`.
    starts: FxHashMap<Item, usize>,
    open: Vec<Term>,
    /// By term, for those that stand for their class.
    variables: Vec<Variable>,
    pub(crate) faults: FxHashMap<Item, Vec<CallFault>>,
    causes: OnceLock<Vec<Option<Cause<Site>>>>,
}

/// For each call of a function, the position of its callee in the file.
type Callees = SmallVec<[Option<usize>; 2]>;

struct Function<'db> {
    item: Item,
    interface: &'db Interface,
    /// Where its terms start in [`Program::open`].
    start: usize,
}

pub(crate) fn program(db: &dyn Db) -> &Program {
    solve_calls(db, File::only(db))
}

#[salsa::tracked(no_eq)]
fn solve_calls(db: &dyn Db, file: File) -> Program {
    let (program, outvoted) = solve_in_order(db, file, &FxHashSet::default());
    let mut program =
        if outvoted.is_empty() { program } else { solve_in_order(db, file, &outvoted).0 };
    program.drop_repeated_disagreements(file.items(db));
    program
}

/// A call, by its caller and its index in that function's [`Interface::calls`].
type CallId = (Item, usize);

/// The calls of one function, by whether they agree with the call that settled its open types.
#[derive(Default)]
struct Poll {
    agreeing: Vec<CallId>,
    disagreeing: usize,
}

/// Solves every call, and the `postponed` ones last. The first call of a function settles its open
/// types, so this also returns the calls that most other calls of their function disagree with.
fn solve_in_order(
    db: &dyn Db,
    file: File,
    postponed: &FxHashSet<CallId>,
) -> (Program, FxHashSet<CallId>) {
    let mut program = Program {
        solver: Solver::new(usize::MAX),
        starts: FxHashMap::default(),
        open: Vec::new(),
        variables: Vec::new(),
        faults: FxHashMap::default(),
        causes: OnceLock::new(),
    };
    let functions: Vec<_> =
        file.items(db).iter().map(|&it| program.add(it, interface(db, it))).collect();
    let callees = program.resolve(db, &functions);
    db.unwind_if_revision_cancelled();

    // What a broken function says may be wrong, so it settles only what nothing else does.
    let mut doubtful = Vec::new();
    let mut late = Vec::new();
    let mut polls = FxHashMap::<Item, Poll>::default();
    let dependencies = |caller: usize| callees[caller].iter().flatten().copied();
    dependency_order(functions.len(), dependencies, |group| {
        for &index in group {
            let caller = &functions[index];
            for (call, callee) in callees[index].iter().enumerate() {
                match callee.map(|it| &functions[it]) {
                    Some(callee) if caller.interface.is_broken || callee.interface.is_broken => {
                        doubtful.push((caller, call, callee));
                    }
                    Some(callee) if postponed.contains(&(caller.item, call)) => {
                        late.push((caller, call, callee))
                    }
                    Some(callee) => {
                        let faults = program.solve_call(caller, call, callee);
                        if caller.item != callee.item && !callee.interface.variables.is_empty() {
                            let poll = polls.entry(callee.item).or_default();
                            poll.disagreeing +=
                                usize::from(faults.iter().any(CallFault::is_between_callers));
                            poll.agreeing.extend(faults.is_empty().then_some((caller.item, call)));
                        }
                        faults.into_iter().for_each(|fault| program.report(caller, fault));
                    }
                    None => {
                        program.doubt_call(caller, call);
                        program.report(caller, CallFault::UnknownFunction { call });
                    }
                }
            }
        }
    });
    for (caller, call, callee) in late {
        let faults = program.solve_call(caller, call, callee);
        faults.into_iter().for_each(|fault| program.report(caller, fault));
    }
    for (caller, call, callee) in doubtful {
        program.solve_call(caller, call, callee);
    }
    functions.iter().for_each(|function| program.apply_defaults(function));
    functions.iter().for_each(|function| program.check_conditions(function));
    let lost = polls.into_values().filter(|it| it.disagreeing > it.agreeing.len());
    (program, lost.flat_map(|it| it.agreeing).collect())
}

impl CallFault {
    fn is_between_callers(&self) -> bool {
        matches!(self, CallFault::Mismatch { is_between_callers: true, .. })
    }
}

impl Program {
    pub(crate) fn outcome(&self, function: Item, slot: Slot) -> Outcome {
        if let Slot::Known(ty) = slot {
            return Outcome::Known(ty);
        }
        match self.term(function, slot).map(|term| self.solver.view(term)) {
            Some(View::Apply(&ty, _)) => Outcome::Known(ty),
            Some(View::Variable(term)) if !self.variables[term.index()].is_doubtful => {
                Outcome::Unsolved(term)
            }
            _ => Outcome::Failed,
        }
    }

    /// The term for a type that was open.
    pub(crate) fn term(&self, function: Item, slot: Slot) -> Option<Term> {
        let Slot::Open(variable) = slot else { return None };
        self.open.get(self.starts.get(&function)? + variable as usize).copied()
    }

    /// The equation that settled a type that was open.
    pub(crate) fn cause(&self, function: Item, slot: Slot) -> Option<Cause<Site>> {
        let causes =
            || self.solver.first_links().into_iter().map(|it| it.map(Cause::from)).collect();
        self.causes.get_or_init(causes)[self.term(function, slot)?.index()]
    }

    fn add<'db>(&mut self, item: Item, interface: &'db Interface) -> Function<'db> {
        let start = self.open.len();
        if !interface.variables.is_empty() {
            self.starts.insert(item, start);
        }
        for &variable in &interface.variables {
            self.open.push(self.solver.variable());
            let is_doubtful = variable.is_doubtful || interface.is_broken;
            self.variables.push(Variable { is_doubtful, ..variable });
        }
        Function { item, interface, start }
    }

    fn resolve(&mut self, db: &dyn Db, functions: &[Function<'_>]) -> Vec<Callees> {
        let index = name_index(db);
        let positions: FxHashMap<_, _> = functions.iter().map(|it| it.item).zip(0..).collect();
        let mut callees = Vec::with_capacity(functions.len());
        for (position, function) in functions.iter().enumerate() {
            let own = function.interface.name.as_ref();
            if let Some(first) =
                own.and_then(|it| index.first(it)).filter(|&it| it != function.item)
            {
                self.report(function, CallFault::Duplicate { first });
            }
            let find = |call: &Call| match own {
                Some(own) if own.name == call.callee => Some(position),
                _ => positions.get(&index.first(&key(&call.callee))?).copied(),
            };
            callees.push(function.interface.calls.iter().map(find).collect());
        }
        callees
    }

    /// Callers that disagree on a function's type are one mistake, so only the first is reported.
    fn drop_repeated_disagreements(&mut self, items: &[Item]) {
        let mut disputed = FxHashSet::default();
        for item in items {
            let Some(faults) = self.faults.get_mut(item) else { continue };
            faults.retain(|it| match *it {
                CallFault::Mismatch { callee, is_between_callers: true, .. } => {
                    disputed.insert(callee)
                }
                _ => true,
            });
        }
    }

    fn report(&mut self, function: &Function<'_>, fault: CallFault) {
        if !function.interface.is_broken {
            self.faults.entry(function.item).or_default().push(fault);
        }
    }

    fn solve_call(
        &mut self,
        caller: &Function<'_>,
        call: usize,
        callee: &Function<'_>,
    ) -> Vec<CallFault> {
        let used = &caller.interface.calls[call];
        let declared = callee.interface;
        let mut faults = Vec::new();
        let mut arity = declared.parameters.len();
        if used.arguments.len() != arity {
            faults.push(CallFault::Arity { call, callee: callee.item });
            self.doubt_call(caller, call);
            arity = 0;
        }
        let arguments =
            (0..arity).map(|it| (Port::Argument(it), used.arguments[it], declared.parameters[it]));
        for (port, here, there) in arguments.chain([(Port::Result, used.result, declared.result)]) {
            let site = Site::Call { caller: caller.item, call, callee: callee.item, port };
            if let Err(types) = self.equate([(caller, here), (callee, there)], site) {
                // The callee's own calls may have settled the type, and then no caller did.
                let is_passed_on = declared
                    .calls
                    .iter()
                    .any(|it| it.result == there || it.arguments.contains(&there));
                // `None` is a number, which the callee itself asks for.
                let is_between_callers = matches!(there, Slot::Open(_))
                    && !is_passed_on
                    && types[1].is_some()
                    && caller.item != callee.item;
                faults.push(CallFault::Mismatch {
                    call,
                    callee: callee.item,
                    port,
                    types,
                    is_between_callers,
                });
            }
        }
        faults
    }

    fn equate(
        &mut self,
        sides: [(&Function<'_>, Slot); 2],
        site: Site,
    ) -> Result<(), [Option<Type>; 2]> {
        if let [(_, Slot::Known(a)), (_, Slot::Known(b))] = sides {
            return if a == b { Ok(()) } else { Err([Some(a), Some(b)]) };
        }
        let terms = sides.map(|(function, slot)| match slot {
            Slot::Open(variable) => Some(self.open[function.start + variable as usize]),
            Slot::Known(ty) => Some(self.solver.apply(ty, &[])),
            Slot::Failed => None,
        });
        let [Some(left), Some(right)] = terms else {
            sides.into_iter().for_each(|(function, slot)| self.doubt(function, slot));
            return Ok(());
        };
        let [(left_type, a), (right_type, b)] = [left, right].map(|term| self.state(term));
        let types = [left_type, right_type];
        let merged = Variable {
            is_numeric: a.is_numeric || b.is_numeric,
            is_doubtful: a.is_doubtful || b.is_doubtful,
        };
        if merged.is_numeric && types.contains(&Some(Type::Unit)) {
            return Err(types);
        }
        self.solver.unify(left, right, site).map_err(|_| types)?;
        if let View::Variable(open) = self.solver.view(right) {
            self.variables[open.index()] = merged;
        }
        Ok(())
    }

    /// The type of a term, or else what is required of it.
    fn state(&mut self, term: Term) -> (Option<Type>, Variable) {
        let term = self.solver.compress(term);
        match self.solver.view(term) {
            View::Apply(&ty, _) => (Some(ty), Variable::default()),
            _ => (None, self.variables[term.index()]),
        }
    }

    fn doubt_call(&mut self, caller: &Function<'_>, call: usize) {
        let used = &caller.interface.calls[call];
        used.arguments.iter().chain([&used.result]).for_each(|&slot| self.doubt(caller, slot));
    }

    fn doubt(&mut self, function: &Function<'_>, slot: Slot) {
        if let Slot::Open(variable) = slot {
            let term = self.solver.compress(self.open[function.start + variable as usize]);
            if let Some(variable) = self.variables.get_mut(term.index()) {
                variable.is_doubtful = true;
            }
        }
    }

    fn apply_defaults(&mut self, function: &Function<'_>) {
        for (variable, own) in (0..).zip(&function.interface.variables) {
            let term = self.open[function.start + variable as usize];
            let (ty, class) = self.state(term);
            if own.is_numeric && ty.is_none() && !class.is_doubtful {
                let default = self.solver.apply(Type::I32, &[]);
                // One side is a variable, so this cannot fail.
                let _ = self.solver.unify(
                    term,
                    default,
                    Site::Default { function: function.item, variable },
                );
            }
        }
    }

    fn check_conditions(&mut self, function: &Function<'_>) {
        for (condition, &slot) in function.interface.conditions.iter().enumerate() {
            if let Outcome::Known(ty) = self.outcome(function.item, slot)
                && ty != Type::I32
            {
                self.report(function, CallFault::Condition { condition, ty });
            }
        }
    }
}
