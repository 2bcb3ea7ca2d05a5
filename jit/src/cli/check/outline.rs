//! What a program calls and adds, and at which ticks, as far as its text shows.

use rustc_hash::{FxHashMap, FxHashSet};
use std::ops::Range;
use tllp_engine::Machine;
use tllp_engine::program::Definition;
use tllp_frontend::clause::{self, Goal, Resource};
use tllp_frontend::{Atom, Kind, Term, names};
use tllp_ir::PredId;
use tllp_runtime::loader::Transcript;
use tllp_store::Functor;

/// The longest delay that is counted, since a search may visit a predicate at each tick of it.
const MAX_TICKS: i64 = 1000;

#[derive(Default)]
pub struct Outline<'t> {
    /// The steps of all bodies, end to end.
    pub steps: Vec<Step<'t>>,
    /// The bodies that a call may run: of clauses, asserted clauses and rule resources.
    pub bodies: FxHashMap<PredId, Vec<Range<usize>>>,
    pub scopes: Vec<Scope<'t>>,
    /// The N of each `@(N, G)` and `@(N, R)`.
    pub tick_counts: Vec<&'t Term>,
    /// What the program asserts, declares or asks about while it runs.
    pub expected: FxHashSet<Functor>,
    /// The functors in the terms that are no goals.
    pub data: FxHashSet<Functor>,
    /// Whether it asserts clauses, or adds resources, that are only known when it runs.
    pub builds_clauses: bool,
    /// Whether goals may run that no body leads to, as those of coroutines do.
    pub has_stray_goals: bool,
}

pub struct Step<'t> {
    pub action: Action<'t>,
    pub context: Context,
}

pub enum Action<'t> {
    /// The goal, which may lack the last arguments of its predicate.
    Call(PredId, &'t Term),
    Erase,
    /// Anything may happen.
    Opaque,
}

/// Where a goal stands in its body.
#[derive(Clone, Copy, Default)]
pub struct Context {
    /// How many `@` enclose it, and how many `!`.
    pub tick: u32,
    pub bangs: u32,
    /// How many goals enclose it that give back what it consumes, as `\+` does.
    pub trials: u32,
}

/// One resource of `R -<> G`, with the steps of `G`.
pub struct Scope<'t> {
    pub resource: Resource<&'t Term>,
    /// Ticks until it is usable, if the text tells.
    pub delay: Option<u32>,
    /// The predicate of each of its clauses.
    pub preds: Vec<PredId>,
    pub steps: Range<usize>,
    pub context: Context,
}

struct Surveyor<'t, 'm> {
    outline: Outline<'t>,
    machine: &'m mut Machine,
    /// The bodies still to visit, with their predicates and modules.
    pending: Vec<(Option<PredId>, Atom, &'t Term)>,
}

impl<'t> Outline<'t> {
    pub fn of(transcript: &'t Transcript, machine: &mut Machine) -> Self {
        let outline = Outline { has_stray_goals: transcript.is_partial, ..Outline::default() };
        let mut surveyor = Surveyor { outline, machine, pending: Vec::new() };
        for statement in &transcript.statements {
            match statement.pred {
                Some(pred) => surveyor.clause(pred, statement.module, &statement.term),
                None => surveyor.pending.push((None, statement.module, &statement.term)),
            }
        }
        while let Some((pred, module, body)) = surveyor.pending.pop() {
            let start = surveyor.outline.steps.len();
            surveyor.body(module, body, Context::default());
            let steps = start..surveyor.outline.steps.len();
            pred.into_iter()
                .for_each(|it| surveyor.outline.bodies.entry(it).or_default().push(steps.clone()));
        }
        surveyor.outline
    }

    /// Each call, with its goal. Bodies were visited from the last to the first.
    pub fn calls(&self) -> impl Iterator<Item = (PredId, &'t Term)> {
        self.steps.iter().rev().filter_map(|step| match step.action {
            Action::Call(pred, goal) => Some((pred, goal)),
            _ => None,
        })
    }
}

fn functor_of(term: &Term) -> Option<Functor> {
    term.callable().map(|(name, args)| Functor::new(name, args.len()))
}

impl<'t> Surveyor<'t, '_> {
    fn clause(&mut self, pred: PredId, module: Atom, term: &'t Term) {
        let (head, body) = clause::split(term);
        head.args().iter().for_each(|arg| self.data(arg));
        self.pending.extend(body.map(|body| (Some(pred), module, body)));
    }

    fn data(&mut self, term: &Term) {
        self.outline.data.extend(term.subterms().filter_map(functor_of));
    }

    /// The value of the N in `@(N, _)`, if it is a small number.
    fn ticks(&mut self, count: &'t Term) -> Option<u32> {
        self.outline.tick_counts.push(count);
        match count.kind {
            Kind::Int(ticks @ 0..=MAX_TICKS) => Some(ticks as u32),
            _ => None,
        }
    }

    fn step(&mut self, action: Action<'t>, context: Context) {
        self.outline.steps.push(Step { action, context });
    }

    fn body(&mut self, module: Atom, body: &'t Term, context: Context) {
        match Goal::parse(body, module, self.machine) {
            Ok(goal) => self.goal(&goal, context),
            Err(_) => {
                self.data(body);
                self.outline.builds_clauses = true;
                self.step(Action::Opaque, context);
            }
        }
    }

    fn goal(&mut self, goal: &Goal<'t>, mut context: Context) {
        let start = self.outline.steps.len();
        match *goal {
            Goal::Call(module, term) => self.call(module, term, 0, context),
            Goal::Meta(..) => self.step(Action::Opaque, context),
            Goal::Erase(..) => self.step(Action::Erase, context),
            Goal::Next(None, _) => context.tick += 1,
            Goal::Next(Some(count), _) => match self.ticks(count) {
                Some(ticks) => context.tick += ticks,
                None => self.step(Action::Opaque, context),
            },
            Goal::Bang(_) => context.bangs += 1,
            _ => {}
        }
        goal.children().iter().for_each(|child| self.goal(child, context));
        if let Goal::Assume { module, formula, ref resources, .. } = *goal {
            if resources.is_none() {
                self.outline.builds_clauses = true;
                self.data(formula);
            }
            resources.iter().flatten().for_each(|it| self.scope(module, it, start, context));
        }
    }

    fn scope(
        &mut self,
        module: Atom,
        resource: &Resource<&'t Term>,
        start: usize,
        context: Context,
    ) {
        let mut preds = Vec::new();
        for rule in &resource.clauses {
            let Some(functor) = functor_of(rule.head) else { return };
            let pred = self.machine.resolve(module, functor);
            self.outline.expected.insert(functor);
            self.clause(pred, module, rule.head);
            self.pending
                .extend(rule.conditions.iter().map(|&(goal, _)| (Some(pred), module, goal)));
            preds.push(pred);
        }
        let steps = start..self.outline.steps.len();
        let counts: Vec<_> =
            resource.further_delays.iter().map(|count| self.ticks(count)).collect();
        let delay = counts.into_iter().chain([Some(resource.delay)]).sum();
        self.outline.scopes.push(Scope {
            resource: resource.clone(),
            delay,
            preds,
            steps,
            context,
        });
    }

    /// A term that is called with `extra` more arguments.
    fn closure(&mut self, module: Atom, term: &'t Term, extra: usize, context: Context) {
        if extra == 0 {
            return self.body(module, term, context);
        }
        let (qualifier, term) = clause::unqualify(term);
        self.call(qualifier.unwrap_or(module), term, extra, context);
    }

    fn call(&mut self, module: Atom, term: &'t Term, extra: usize, mut context: Context) {
        let Some((name, args)) = term.callable().filter(|&(name, _)| name != names::COLON) else {
            return self.step(Action::Opaque, context);
        };
        let pred = self.machine.resolve(module, Functor::new(name, args.len() + extra));
        self.step(Action::Call(pred, term), context);
        let is_system = self.machine.program.is_system(self.machine.program[pred].module);
        let gives_back = matches!(
            (self.machine.store.atoms.text(name), args.len()),
            ("\\+" | "not", 1)
                | ("forall", 2)
                | ("findall" | "bagof" | "setof" | "aggregate_all", 3)
        );
        context.trials += u32::from(is_system && gives_back);
        if is_system && self.special_call(module, term, extra, context) {
            return;
        }
        let callee = &self.machine.program[pred];
        let closures = callee.closures.clone();
        let is_hidden = |position: &usize| {
            *position >= args.len() || closures.iter().all(|it| it.0 != *position)
        };
        if is_system
            && matches!(callee.definition, Definition::Clauses(_))
            && callee.meta.iter().any(is_hidden)
        {
            self.step(Action::Opaque, context);
        }
        for (position, arg) in args.iter().enumerate() {
            match closures.iter().find(|closure| closure.0 == position) {
                Some(&(_, extra)) => self.closure(module, arg, extra, context),
                None => self.data(arg),
            }
        }
    }

    /// Takes a call of a system predicate whose declaration does not tell all that it does.
    fn special_call(
        &mut self,
        module: Atom,
        term: &'t Term,
        extra: usize,
        context: Context,
    ) -> bool {
        let Some((name, args)) = term.callable() else { return false };
        match (self.machine.store.atoms.text(name), args) {
            ("call" | "$main", [goal, rest @ ..]) => {
                rest.iter().for_each(|arg| self.data(arg));
                self.closure(module, goal, rest.len() + extra, context);
            }
            ("bagof" | "setof" | "aggregate_all", [_, goal, _]) => {
                self.body(module, unquantified(goal), context)
            }
            ("forall" | "exists", [binder]) => match binder.callable() {
                Some((names::BACKSLASH, [_, goal])) => self.body(module, goal, context),
                _ => self.step(Action::Opaque, context),
            },
            ("phrase", [rule, ..]) if is_nonterminal(rule) => {
                self.closure(module, rule, 2, context)
            }
            (">>", [parameters, body]) => {
                let count = parameters
                    .subterms()
                    .filter(|it| functor_of(it) == Some(Functor::LIST))
                    .count();
                self.closure(module, body, extra.saturating_sub(count), context);
            }
            ("assert" | "asserta" | "assertz", [clause, ..]) => self.assertion(module, clause),
            ("call" | "halt" | "throw", _) => self.step(Action::Opaque, context),
            (name, _) => {
                self.outline.builds_clauses |= name.starts_with("assert") && args.is_empty();
                self.outline.has_stray_goals |= matches!(name, "freeze" | "when" | "put_attr");
                if matches!(
                    name,
                    "dynamic"
                        | "resource"
                        | "retractall"
                        | "current_predicate"
                        | "predicate_property"
                ) {
                    self.expect(args);
                }
                return false;
            }
        }
        true
    }

    fn assertion(&mut self, module: Atom, term: &'t Term) {
        let (qualifier, term) = clause::unqualify(term);
        let module = qualifier.unwrap_or(module);
        match functor_of(clause::unqualify(clause::split(term).0).1) {
            Some(functor) => {
                self.outline.expected.insert(functor);
                let pred = self.machine.resolve(module, functor);
                self.clause(pred, module, term);
            }
            None => {
                self.outline.builds_clauses = true;
                self.data(term);
            }
        }
    }

    /// Notes every head and `Name/Arity` in the arguments.
    fn expect(&mut self, args: &[Term]) {
        let named =
            args.iter().flat_map(Term::subterms).filter_map(|term| match term.callable()? {
                (
                    names::SLASH,
                    [Term { kind: Kind::Atom(name), .. }, Term { kind: Kind::Int(arity), .. }],
                ) => Some(Functor { name: *name, arity: (*arity).try_into().ok()? }),
                _ => functor_of(term),
            });
        self.outline.expected.extend(named);
    }
}

fn unquantified(mut goal: &Term) -> &Term {
    while let Some((names::CARET, [_, inner])) = goal.callable() {
        goal = inner;
    }
    goal
}

/// Whether a grammar body is just a call.
fn is_nonterminal(body: &Term) -> bool {
    use names::*;
    body.callable().is_some_and(|(name, _)| {
        !matches!(
            name,
            COMMA | SEMICOLON | BAR | ARROW | SOFT_ARROW | NOT_PROVABLE | CURLY | CUT | DOT | NIL
        )
    })
}
