//! Constraint functional logic programs: conditional equations, solved by lazy narrowing.
//!
//! A function becomes a predicate with one more argument, which it binds to the outermost
//! constructor of its result. What the predicates call at run time is in the library `cfl`.
//!
//! | File | Its job |
//! |---|---|
//! | `symbols`, `syntax` | Tell functions from constructors, and check equations |
//! | `rule`, `select` | Choose among the equations of a function |
//! | `evaluate` | Evaluate expressions and solve conditions |
//! | `emit` | Name and collect the predicates |

mod emit;
mod evaluate;
mod rule;
mod select;
mod symbols;
mod syntax;

use super::build::Builder;
use super::{Context, Dialect, Query};
use crate::{Atoms, Diagnostic, ReadTerm, Span, Term, VarId, names};
use emit::Emitter;
use evaluate::Body;
use rustc_hash::FxHashMap;
use select::Call;
use symbols::{Role, Symbol, Symbols, symbol};
use syntax::{Checked, Checker, Equation, Parts};

#[derive(Default)]
pub struct Cfl {
    /// Whether the solver runs beside the engine.
    concurrent: bool,
    /// Made when the first text comes, with its atoms.
    symbols: Option<Symbols>,
    /// Where the files translated so far first mention each symbol.
    mentions: FxHashMap<Symbol, Span>,
    /// The count of generated names.
    serial: u32,
}

impl Cfl {
    pub fn new(concurrent: bool) -> Self {
        Self { concurrent, ..Self::default() }
    }

    fn symbols(&mut self, atoms: &mut Atoms) -> &mut Symbols {
        self.symbols.get_or_insert_with(|| Symbols::new(atoms))
    }

    fn checker<'a, 'cx>(&'a mut self, cx: &'a mut Context<'cx>) -> Checker<'a, 'cx> {
        let symbols = self.symbols.get_or_insert_with(|| Symbols::new(cx.atoms));
        Checker { symbols, cx, tables: Vec::new(), serial: &mut self.serial }
    }

    /// An emitter that has defined the functions for the constants in `tables`.
    fn emitter<'a>(&'a mut self, atoms: &'a mut Atoms, tables: Vec<(Symbol, Term)>) -> Emitter<'a> {
        let symbols = self.symbols.get_or_insert_with(|| Symbols::new(atoms));
        let (owner, build) = (atoms.intern("goal"), Builder::new(atoms));
        let mut emitter =
            Emitter { build, symbols, serial: &mut self.serial, owner, clauses: Vec::new() };
        for ((name, _), data) in tables {
            let span = data.span;
            emitter.clauses.push(Term::apply(emitter.predicate(name), vec![data], span));
        }
        emitter
    }

    /// Takes an equation apart, and makes the symbol that heads it a function.
    fn declare<'t>(&mut self, term: &'t Term, atoms: &mut Atoms) -> Checked<Parts<'t>> {
        let parts = syntax::parts(term, self.symbols(atoms))?;
        if let Some(&earlier) = self.mentions.get(&parts.function) {
            let (name, arity) = (atoms.text(parts.function.0), parts.function.1);
            let message = format!("`{name}/{arity}` is defined too late");
            let error = Diagnostic::error(parts.head.span, message)
                .with_label(earlier, "an earlier file has it here")
                .with_help(
                    "keep a function in one file, and name that before the files that use it",
                );
            return Err(error.into());
        }
        self.symbols(atoms).define(parts.function);
        Ok(parts)
    }

    /// The clauses for the equations of one file.
    fn functions(&mut self, terms: &[ReadTerm], cx: &mut Context) -> Vec<Term> {
        let declared = terms.iter().map(|read| self.declare(&read.term, cx.atoms));
        let declared: Vec<_> = declared.collect();
        let mut checker = self.checker(cx);
        let mut functions: Vec<(Symbol, Vec<Equation>)> = Vec::new();
        let mut index = FxHashMap::default();
        for (read, parts) in terms.iter().zip(declared) {
            match parts.and_then(|parts| Ok((parts.function, checker.equation(read, &parts)?))) {
                Ok((function, equation)) => {
                    let at = *index.entry(function).or_insert(functions.len());
                    functions.extend((at == functions.len()).then(|| (function, Vec::new())));
                    functions[at].1.push(equation);
                }
                Err(error) => checker.cx.diagnostics.push(*error),
            }
        }
        let Checker { symbols, tables, .. } = checker;
        let mut calls = Vec::new();
        for (function, equations) in functions {
            let call = Call::new(function.1, &equations);
            symbols.strict.extend(call.strict_argument(symbols).map(|at| (function, at)));
            calls.push((function.0, call));
        }
        let concurrent = self.concurrent;
        let mut emitter = self.emitter(cx.atoms, tables);
        calls.into_iter().for_each(|(name, call)| emitter.function(name, call, concurrent));
        emitter.clauses
    }

    /// The translation of `goal`, which has `vars` variables.
    fn goal(&mut self, goal: &Term, vars: usize, cx: &mut Context) -> Option<Query> {
        let mut checker = self.checker(cx);
        let is_call = checker.symbols.role(goal) == Role::Function;
        let conditions = checker.conditions(goal).map_err(|it| checker.cx.diagnostics.push(*it));
        let (conditions, tables) = (conditions.ok()?, checker.tables);
        let mut emitter = self.emitter(cx.atoms, tables);
        emitter.build.start(goal.span, vars);
        let mut body = Body::default();
        body.goals.push(emitter.build.atom("$cfl_start"));
        if is_call {
            let value = emitter.value(&conditions[0].args()[0], &mut body);
            body.goals.push(emitter.goal(goal, "$cfl_show", [value]));
        } else {
            conditions.iter().for_each(|condition| emitter.solve(condition, &mut body));
        }
        let answer = emitter.build.list((0..vars as u32).map(|var| emitter.var(VarId(var))));
        body.goals.push(emitter.goal(goal, "$cfl_finish", [answer]));
        Some(Query { goal: emitter.build.all(body.goals), clauses: emitter.clauses })
    }

    /// A directive is Prolog's, but `initialization/1` takes a goal of this language.
    fn directive(&mut self, read: ReadTerm, cx: &mut Context) -> Vec<Term> {
        let (command, span) = (&read.term.args()[0], read.term.span);
        let name = cx.atoms.intern("initialization");
        if symbol(command) != Some((name, 1)) {
            return vec![read.term];
        }
        let query = self.goal(&command.args()[0], read.variables.len(), cx);
        let Some(Query { mut clauses, goal }) = query else { return Vec::new() };
        clauses.push(Term::apply(names::NECK, vec![Term::apply(name, vec![goal], span)], span));
        clauses
    }
}

impl Dialect for Cfl {
    fn operators(&self) -> &'static [(u16, &'static str, &'static str)] {
        &[]
    }

    fn program(&mut self, terms: Vec<ReadTerm>, cx: &mut Context) -> Vec<Term> {
        let (directives, equations): (Vec<_>, Vec<_>) =
            terms.into_iter().partition(|read| symbol(&read.term) == Some((names::NECK, 1)));
        let mut clauses = self.functions(&equations, cx);
        for term in equations.iter().flat_map(|read| read.term.subterms()) {
            if let Some(symbol) = symbol(term) {
                self.mentions.entry(symbol).or_insert(term.span);
            }
        }
        clauses.extend(directives.into_iter().flat_map(|read| self.directive(read, cx)));
        clauses
    }

    fn query(&mut self, query: &ReadTerm, cx: &mut Context) -> Option<Query> {
        self.goal(&query.term, query.variables.len(), cx)
    }
}
