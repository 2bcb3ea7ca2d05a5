//! From the front end's clauses to the core language.

mod calls;
mod control;
mod observe;
mod resources;
mod terms;

use crate::goal::{Clause, Goal, Pattern, Predicate};
use crate::{Features, Program, Site, Source, TooComplex};
use tllp_frontend::{Atom, Span, Term, VarId, clause};

/// The most variables, and goals and term nodes, that a compiled clause may have.
const MAX_VARS: usize = 1500;
const MAX_NODES: usize = 12_000;

type Result<T> = std::result::Result<T, TooComplex>;

pub struct Resolved {
    pub predicate: Predicate,
    pub closures: Vec<Predicate>,
}

struct Resolver<'a> {
    program: &'a mut dyn Program,
    source: &'a Source<'a>,
    features: Features,
    closures: Vec<Predicate>,
    var_count: usize,
    nodes_left: usize,
    /// How many goals given as arguments, such as that of `findall/3`, enclose the current one.
    nesting: usize,
}

pub fn predicate(source: &Source, program: &mut dyn Program) -> Result<Resolved> {
    let features = program.features();
    let closures = Vec::new();
    let mut resolver =
        Resolver { program, source, features, closures, var_count: 0, nodes_left: 0, nesting: 0 };
    let clauses = source.clauses.iter().map(|&(module, term)| resolver.clause(module, term));
    let clauses = clauses.collect::<Result<_>>()?;
    let arity = source.arity + usize::from(source.table_clause);
    Ok(Resolved {
        predicate: Predicate { id: source.pred, arity, clauses },
        closures: resolver.closures,
    })
}

impl Resolver<'_> {
    fn clause(&mut self, module: Atom, term: &Term) -> Result<Clause> {
        self.var_count = term.vars().map(|var| var.index() + 1).max().unwrap_or(0);
        self.nodes_left = MAX_NODES;
        self.choose_observation(module, term);
        let (head, body) = clause::split(clause::unqualify(term).1);
        let head = self.patterns(clause::unqualify(head).1.args())?;
        let body = body.map(|body| self.parse(body, module)).transpose()?;
        self.rule(head, body.as_slice(), self.source.table_clause)
    }

    /// A clause. If `barrier_given`, its cut barrier follows the arguments of its head.
    fn rule(
        &mut self,
        mut head: Vec<Pattern>,
        body: &[clause::Goal],
        barrier_given: bool,
    ) -> Result<Clause> {
        let barrier = self.new_var();
        let mut cut = barrier;
        if barrier_given {
            cut = self.new_var();
            head.push(Pattern::Var(cut));
        }
        let mut goals = Vec::new();
        self.wake(&mut goals);
        for goal in body {
            self.goal(goal, cut, &mut goals)?;
        }
        self.unmark_last_goals(&mut goals);
        if self.var_count > MAX_VARS {
            return Err(TooComplex);
        }
        Ok(Clause { head, body: goals, var_count: self.var_count, barrier })
    }

    fn parse<'t>(&self, body: &'t Term, module: Atom) -> Result<clause::Goal<'t>> {
        clause::Goal::parse(body, module, self.program).map_err(|_| TooComplex)
    }

    fn new_var(&mut self) -> VarId {
        self.var_count += 1;
        VarId(self.var_count as u32 - 1)
    }

    fn new_pattern(&mut self) -> Pattern {
        Pattern::Var(self.new_var())
    }

    fn spend(&mut self) -> Result<()> {
        self.nodes_left = self.nodes_left.checked_sub(1).ok_or(TooComplex)?;
        Ok(())
    }

    fn site(&self, span: Span) -> Site {
        if self.source.blamed { Site::new(self.source.pred, span) } else { Site::NONE }
    }

    /// A goal of one of the system's internal predicates.
    fn internal<const N: usize>(&mut self, name: &str, args: [Pattern; N], site: Site) -> Goal {
        calls::goal_of(self.program.internal(name, N), args.into(), site)
    }
}
