//! From the front end's clauses to the core language.

mod calls;
mod control;
mod higher_order;
mod inline;
mod lambdas;
mod observe;
mod pickups;
mod resources;
mod scopes;
mod terms;

pub(crate) use calls::goal_of;

use crate::direct::{self, Member};
use crate::goal::{Clause, Goal, Pattern, Predicate};
use crate::{Features, PredId, Program, Site, Source, TooComplex, exits};
use rustc_hash::FxHashMap;
use tllp_frontend::{Atom, Span, Term, VarId, clause};

/// The most variables, and goals and term nodes, that a compiled clause may have.
const MAX_VARS: usize = 1500;
const MAX_NODES: usize = 12_000;
/// How much a clause may grow by inlining.
const INLINING_BUDGET: usize = 400;
/// The most clauses, and nodes, of a predicate that is compiled into the direct form of another.
const MAX_MEMBER_SIZE: (usize, usize) = (32, 600);

type Result<T> = std::result::Result<T, TooComplex>;

pub struct Resolved {
    pub predicate: Predicate,
    pub closures: Vec<Predicate>,
    /// The members of its direct form, if it has one.
    pub direct: Vec<Member>,
}

/// The predicate whose clauses are being read.
struct Context {
    pred: PredId,
    /// Whether errors name its goals. If not, they name `call_site`.
    blamed: bool,
    call_site: Site,
    /// What the variables of an inlined clause stand for.
    vars: Option<Vec<Pattern>>,
    /// What the variables of the enclosing `forall` and `exists` stand for, innermost last.
    renamed: Vec<(VarId, Pattern)>,
}

impl Context {
    fn new(pred: PredId, blamed: bool, call_site: Site) -> Self {
        Self { pred, blamed, call_site, vars: None, renamed: Vec::new() }
    }
}

struct Resolver<'a> {
    context: Context,
    /// The contexts that it is being inlined into, outermost first.
    callers: Vec<Context>,
    inlining_budget: usize,
    /// The predicates that have been copied for a goal, with their copies.
    copies: Vec<(higher_order::Specialisation, PredId)>,
    program: &'a mut dyn Program,
    source: &'a Source<'a>,
    features: Features,
    closures: Vec<Predicate>,
    var_count: usize,
    nodes_left: usize,
    /// How many goals given as arguments, such as that of `findall/3`, enclose the current one.
    nesting: usize,
    /// How often each variable occurs in the clause.
    occurrences: Vec<usize>,
}

pub fn predicate(source: &Source, program: &mut dyn Program) -> Result<Resolved> {
    let (predicate, closures) = clauses(source, program)?;
    // Modes are tried one after another, and each asks for the same callees.
    let mut fetched = FxHashMap::default();
    let mut load = |pred| {
        let definition = program.definition(pred, MAX_MEMBER_SIZE.0, MAX_MEMBER_SIZE.1)?;
        let arity = clause::split(&definition.clauses.first()?.1).0.args().len();
        let terms = definition.clauses.iter().map(|(module, term)| (*module, term)).collect();
        let source = Source { pred, arity, clauses: terms, single_clause: false, blamed: false };
        (!source.clauses.iter().any(|clause| has_connectives(clause.1)))
            .then(|| clauses(&source, program).ok())?
            .filter(|resolved| resolved.1.is_empty())
            .map(|resolved| resolved.0)
    };
    let mut fetch = |pred| Option::clone(fetched.entry(pred).or_insert_with(|| load(pred)));
    let mut direct =
        if source.single_clause { Vec::new() } else { direct::infer(&predicate, &mut fetch) };
    if program.heads_resources(source.pred) || program.features().is_observed() {
        direct.clear();
    }
    direct.iter().skip(1).for_each(|member| program.rely_on(member.predicate.id));
    Ok(Resolved { predicate, closures, direct })
}

/// A predicate, and those that are made for its rule resources and for the goals that it passes.
fn clauses(source: &Source, program: &mut dyn Program) -> Result<(Predicate, Vec<Predicate>)> {
    let mut resolver = Resolver {
        context: Context::new(source.pred, source.blamed, Site::NONE),
        callers: Vec::new(),
        inlining_budget: 0,
        features: program.features(),
        program,
        source,
        closures: Vec::new(),
        copies: Vec::new(),
        var_count: 0,
        nodes_left: 0,
        nesting: 0,
        occurrences: Vec::new(),
    };
    let clauses = source.clauses.iter().map(|&(module, term)| resolver.clause(module, term));
    let clauses = clauses.collect::<Result<_>>()?;
    let arity = source.arity + usize::from(source.single_clause);
    Ok((Predicate { id: source.pred, arity, clauses, outlives_changes: false }, resolver.closures))
}

fn has_connectives(term: &Term) -> bool {
    term.subterms()
        .filter_map(Term::callable)
        .any(|(name, args)| clause::is_connective(name, args.len()))
}

fn var_count(clause: &Term) -> usize {
    clause.vars().map(|var| var.index() + 1).max().unwrap_or(0)
}

impl Resolver<'_> {
    fn clause(&mut self, module: Atom, term: &Term) -> Result<Clause> {
        self.occurrences.clear();
        for var in term.vars() {
            self.occurrences.resize(self.occurrences.len().max(var.index() + 1), 0);
            self.occurrences[var.index()] += 1;
        }
        self.var_count = self.occurrences.len();
        self.choose_observation(module, term);
        // A single clause may well run just once, and a query does.
        let runs_once = self.source.single_clause || clause::is_query(term);
        let inlines = !runs_once && !self.is_observed();
        self.inlining_budget = if inlines { INLINING_BUDGET } else { 0 };
        self.nodes_left = MAX_NODES;
        let (head, body) = clause::split(clause::unqualify(term).1);
        let head = self.patterns(clause::unqualify(head).1.args())?;
        let body = body.map(|body| self.parse(body, module)).transpose()?;
        self.rule(head, body.as_slice(), self.source.single_clause)
    }

    /// A clause. If `barrier_given`, its cut barrier follows the arguments of its head.
    fn rule(
        &mut self,
        head: Vec<Pattern>,
        body: &[clause::Goal],
        barrier_given: bool,
    ) -> Result<Clause> {
        self.rule_after(head, Vec::new(), body, barrier_given)
    }

    /// The same, with some goals before its body.
    fn rule_after(
        &mut self,
        mut head: Vec<Pattern>,
        opening: Vec<Goal>,
        body: &[clause::Goal],
        barrier_given: bool,
    ) -> Result<Clause> {
        let barrier = self.new_var();
        let mut cut = barrier;
        if barrier_given {
            cut = self.new_var();
            head.push(Pattern::Var(cut));
        }
        let mut goals = vec![Goal::wake()];
        goals.extend(opening);
        for goal in body {
            self.goal(goal, cut, &mut goals)?;
        }
        self.unmark_last_goals(&mut goals);
        pickups::complete_pickups(&mut goals);
        // The tools show each scope's own end.
        if !self.is_observed() {
            scopes::share_last_scopes(&mut goals);
        }
        exits::prepare(&mut goals);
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
        if self.context.blamed {
            Site::new(self.context.pred, span)
        } else {
            self.context.call_site
        }
    }

    fn is_observed(&self) -> bool {
        self.features.is_observed() || self.program.features().is_observed()
    }

    fn variable(&self, var: VarId) -> Pattern {
        if let Some((_, renamed)) = self.context.renamed.iter().rfind(|renamed| renamed.0 == var) {
            return renamed.clone();
        }
        self.context.vars.as_ref().map_or(Pattern::Var(var), |vars| vars[var.index()].clone())
    }

    /// Resolves goals that have to see every change to the predicates that they call.
    fn without_inlining<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let budget = std::mem::take(&mut self.inlining_budget);
        let result = work(self);
        self.inlining_budget = budget;
        result
    }

    /// A goal of one of the system's internal predicates.
    fn internal<const N: usize>(&mut self, name: &str, args: [Pattern; N], site: Site) -> Goal {
        calls::goal_of(self.program.internal(name, N), args.into(), site)
    }
}
