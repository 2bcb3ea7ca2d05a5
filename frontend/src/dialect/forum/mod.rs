//! Forum: classical linear logic programs, pruned by a static analysis. See `docs/forum.md`.
//!
//! The code depends on the goal, so clauses are only checked and stored until a query comes. Then
//! [`reduce`] makes rules of them, [`graph`] and [`refine`] find out which rule can help where, and
//! [`emit`] writes that as TLLP, or [`breadth`] does for the other search.

mod breadth;
mod counts;
mod emit;
mod formula;
mod graph;
mod reduce;
mod refine;
mod report;
mod rule;
#[cfg(test)]
mod tests;

use super::build::copy;
use super::{Analysis, Context, Dialect, Options, Query};
use crate::{Diagnostic, Kind, ReadTerm, Span, Term, names};
use emit::Emitter;
use formula::{Formula, Signature};
use graph::{Graph, MAX_ARCS, MAX_COUNTS, Size};
use reduce::Reducer;
use rule::{Body, Rule};

#[derive(Default)]
pub struct Forum {
    options: Options,
    clauses: Vec<ReadTerm>,
    signature: Signature,
    /// How many goals have been translated.
    goals: usize,
}

/// The whole program and one goal, reduced.
struct Problem {
    rules: Vec<Rule>,
    goal: Body,
    span: Span,
}

impl Problem {
    /// The refined graph, and its size at first and after each round. Warns if it is too large.
    fn analyze(&self, cx: &mut Context) -> Option<(Graph, Vec<Size>)> {
        let Some(mut graph) = Graph::initial(&self.rules, &self.goal) else {
            let help = format!("the limits are {MAX_ARCS} arcs, and {MAX_COUNTS} counts on them");
            let message = "the proof graph is too large to analyse, so this goal runs unpruned";
            cx.diagnostics.push(Diagnostic::warning(self.span, message).with_help(help));
            return None;
        };
        let mut sizes = vec![graph.size()];
        sizes.extend(graph.refine());
        Some((graph, sizes))
    }

    /// The rules that a proof may use, or `None` if there is clearly no proof.
    fn useful_rules(&self, analyzes: bool) -> Option<Vec<&Rule>> {
        let mut is_useful = vec![true; self.rules.len()];
        if analyzes && let Some(mut graph) = Graph::initial(&self.rules, &self.goal) {
            graph.refine();
            if graph.is_unprovable() {
                return None;
            }
            is_useful.fill(false);
            graph.arcs.iter().for_each(|arc| is_useful[arc.rule] = true);
        }
        let rules: Vec<&Rule> =
            self.rules.iter().zip(is_useful).filter(|it| it.1).map(|it| it.0).collect();
        (!rules.is_empty() || self.goal.premises.is_empty()).then_some(rules)
    }
}

impl Forum {
    pub fn new(options: &Options) -> Self {
        Self { options: options.clone(), ..Self::default() }
    }

    /// Keeps those of `clauses` that lie in the fragment, and reports the others.
    fn add_clauses(&mut self, mut clauses: Vec<ReadTerm>, cx: &mut Context) {
        clauses.iter().for_each(|clause| self.signature.add_clause(&clause.term));
        let (mut reducer, mut errors) = (Reducer::new(&self.signature, cx), Vec::new());
        clauses.retain(|clause| reducer.clause(clause).map_err(|error| errors.push(error)).is_ok());
        cx.diagnostics.extend(errors);
        self.clauses.extend(clauses);
    }

    fn problem(&self, goal: &Term, variables: usize, cx: &mut Context) -> Option<Problem> {
        let signature = self.signature.completed_by(goal);
        let mut reducer = Reducer::new(&signature, cx);
        let mut errors: Vec<Diagnostic> =
            self.clauses.iter().filter_map(|clause| reducer.clause(clause).err()).collect();
        let body = reducer.goal(goal, variables).map_err(|error| errors.push(error));
        let (Ok(body), []) = (body, &errors[..]) else {
            cx.diagnostics.extend(errors);
            return None;
        };
        let (rules, warnings) = reducer.finish(&body);
        cx.diagnostics.extend(warnings);
        Some(Problem { rules, goal: body, span: goal.span })
    }

    fn translate(&mut self, goal: &Term, variables: usize, cx: &mut Context) -> Option<Query> {
        let problem = self.problem(goal, variables, cx)?;
        let Problem { rules, goal, span } = &problem;
        self.goals += 1;
        if self.options.breadth_first {
            let Some(rules) = problem.useful_rules(!self.options.no_analysis) else {
                return Some(Query { clauses: Vec::new(), goal: Term::atom(names::FAIL, *span) });
            };
            let emitter = breadth::Emitter::new(cx.atoms, self.goals);
            return Some(emitter.query(&rules, goal, *span, variables));
        }
        let analysis = if self.options.no_analysis { None } else { problem.analyze(cx) };
        let graph = analysis.map_or_else(|| Graph::unpruned(rules, goal), |(graph, _)| graph);
        Some(Emitter::new(cx.atoms, rules, &graph, self.goals).query(goal, *span, variables))
    }

    /// A directive is Prolog's, unless it or its `initialization` goal is a goal of the program.
    fn directive(&mut self, mut directive: ReadTerm, cx: &mut Context) -> Vec<Term> {
        let mut goal = first_argument(&mut directive.term);
        if goal.callable().is_some_and(|(name, _)| cx.atoms.text(name) == "initialization") {
            goal = first_argument(goal);
        }
        if !self.signature.occurs_in(goal) {
            return vec![directive.term];
        }
        let Some(mut query) = self.translate(goal, directive.variables.len(), cx) else {
            return Vec::new();
        };
        *goal = query.goal;
        query.clauses.push(directive.term);
        query.clauses
    }
}

/// The first argument of `term`, or `term` itself if it has none.
fn first_argument(term: &mut Term) -> &mut Term {
    match term {
        Term { kind: Kind::Compound(_, args), .. } => &mut args[0],
        _ => term,
    }
}

impl Dialect for Forum {
    fn operators(&self) -> &'static [(u16, &'static str, &'static str)] {
        &[]
    }

    fn program(&mut self, terms: Vec<ReadTerm>, cx: &mut Context) -> Vec<Term> {
        let (directives, clauses): (Vec<_>, _) = terms.into_iter().partition(|read| {
            matches!(read.term.callable(), Some((names::NECK | names::QUERY, [_])))
        });
        self.add_clauses(clauses, cx);
        directives.into_iter().flat_map(|directive| self.directive(directive, cx)).collect()
    }

    fn query(&mut self, query: &ReadTerm, cx: &mut Context) -> Option<Query> {
        let goal = &query.term;
        let is_atom = matches!(self.signature.outermost(goal, cx), Ok(Formula::Atom(..)));
        if is_atom && !self.signature.contains(goal) {
            // A missing `main`, or a slip of the pen: let Prolog say that there is no such predicate.
            return Some(Query { clauses: Vec::new(), goal: copy(goal) });
        }
        let mut translated = self.translate(goal, query.variables.len(), cx)?;
        if !self.options.discard_answers {
            translated.goal = emit::without_repeats(translated.goal, query, cx.atoms);
        }
        Some(translated)
    }

    fn analyze(&self, query: &ReadTerm, cx: &mut Context) -> Option<Analysis> {
        let problem = self.problem(&query.term, query.variables.len(), cx)?;
        let (graph, rounds) = match problem.analyze(cx) {
            Some((graph, sizes)) => {
                let rounds = report::rounds(&sizes, &graph);
                (graph, rounds)
            }
            None => (Graph::unpruned(&problem.rules, &problem.goal), "initial: too large\n".into()),
        };
        Some(Analysis { rounds, dot: report::dot(&graph, &problem.rules, cx.atoms) })
    }
}
