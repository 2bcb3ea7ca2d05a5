//! Bodies, lowered to goals whose outputs are variables.

use super::declare::{Key, Mode, Signature, Signatures, Target, indicator, with_mode};
use super::guard::{Guard, Primitive, primitive};
use super::program::{
    Clause, Definition, Goal, GoalKind, Need, Procedure, ProcedureId, Step, distinct_vars,
};
use super::scope::{Scope, occurrences};
use crate::dialect::build::{copy, operands};
use crate::{Atoms, Diagnostic, Span, Term, VarId, names};
use rustc_hash::FxHashSet;

/// The code for a guard nests as deep as it has steps, and grows with their square.
const MAX_GUARD_STEPS: usize = 200;

/// A body under construction.
pub struct Body<'b, 'a, 'cx> {
    pub scope: &'b mut Scope<'a, 'cx>,
    signatures: &'b Signatures,
    procedures: &'b mut Vec<Procedure>,
    goals: Vec<Goal>,
    /// What the latest output goals write when they are done.
    turn: Option<VarId>,
    /// The variables that goals take as whole inputs, and will probably wait for.
    read: Vec<Term>,
}

impl<'b, 'a, 'cx> Body<'b, 'a, 'cx> {
    pub fn new(
        scope: &'b mut Scope<'a, 'cx>,
        signatures: &'b Signatures,
        procedures: &'b mut Vec<Procedure>,
    ) -> Self {
        Self { scope, signatures, procedures, goals: Vec::new(), turn: None, read: Vec::new() }
    }

    pub fn finish(
        mut self,
        span: Span,
        inputs: Vec<VarId>,
        outputs: Vec<VarId>,
        guard: Vec<Step>,
    ) -> Clause {
        for term in &self.read {
            self.scope.warn_if_unwritten(term);
        }
        let body = std::mem::take(&mut self.goals);
        self.clause(span, inputs, outputs, guard, body)
    }

    fn clause(
        &mut self,
        span: Span,
        inputs: Vec<VarId>,
        outputs: Vec<VarId>,
        guard: Vec<Step>,
        body: Vec<Goal>,
    ) -> Clause {
        let size = |step: &Step| match step {
            Step::Test { reads, .. } => reads.len(),
            _ => 1,
        };
        if guard.len().max(guard.iter().map(size).sum()) > MAX_GUARD_STEPS {
            let message = format!("this reads more than {MAX_GUARD_STEPS} values at once");
            self.scope.report(Diagnostic::error(span, message));
        }
        Clause {
            span,
            variables: self.scope.count(),
            otherwise: false,
            inputs,
            outputs,
            guard,
            body,
        }
    }

    /// A variable for each output of the head. Any other term there is written after the commit.
    pub fn head_outputs<'t>(&mut self, terms: impl Iterator<Item = &'t Term>) -> Vec<VarId> {
        let mut outputs = Vec::new();
        for term in terms {
            let own =
                term.as_var().filter(|var| !self.scope.is_input(*var) && !outputs.contains(var));
            let var = own.unwrap_or_else(|| self.scope.fresh());
            if own.is_none() {
                self.push(term.span, GoalKind::Bind { var, value: copy(term) });
            }
            outputs.push(var);
        }
        outputs
    }

    pub fn conjunction(&mut self, conjunction: &Term) {
        let goals = operands(conjunction, names::COMMA);
        let written: FxHashSet<VarId> =
            goals.iter().flat_map(|goal| self.outputs_of(goal)).flat_map(Term::vars).collect();
        for goal in goals {
            self.goal(goal, &written);
        }
    }

    fn signature(&self, goal: &Term) -> Option<&'b Signature> {
        goal.callable().and_then(|(name, args)| self.signatures.get(&(name, args.len())))
    }

    fn outputs_of<'t>(&self, goal: &'t Term) -> Vec<&'t Term> {
        match (goal.callable(), self.signature(goal)) {
            (Some((names::UNIFY | names::IS, [left, _])), _)
            | (Some((names::ASSIGN, [left, _])), None) => vec![left],
            (_, Some(it)) => with_mode(Mode::Output, &it.modes, goal.args()).collect(),
            _ => Vec::new(),
        }
    }

    fn goal(&mut self, goal: &Term, written: &FxHashSet<VarId>) {
        let span = goal.span;
        let Some((name, args)) = goal.callable() else {
            let message = "a goal must be an atom or a compound term";
            return self.scope.report(Diagnostic::error(span, message));
        };
        match (name, args, self.signature(goal)) {
            (names::TRUE, [], _) => {}
            (names::FAIL | names::FALSE, [], _) => self.push(span, GoalKind::Fail),
            (names::UNIFY, [left, right], _) => {
                // In `f(X) = Y`, only Y can be meant as the output if nothing else writes it.
                let is_free = |var| !self.scope.is_input(var) && !written.contains(&var);
                let backwards = left.as_var().is_none() && right.as_var().is_some_and(is_free);
                let (output, value) = if backwards { (right, left) } else { (left, right) };
                self.produce(span, &[output], |_, vars| GoalKind::Bind {
                    var: vars[0],
                    value: copy(value),
                });
            }
            (names::IS, [result, expression], _) | (names::ASSIGN, [result, expression], None) => {
                self.produce(span, &[result], |body, vars| {
                    body.arithmetic(expression, Some(vars[0]))
                });
            }
            (_, _, Some(signature)) => self.call(goal, (name, args.len()), signature),
            _ if is_output((name, args.len()), self.scope.cx.atoms) => self.output(goal),
            _ => match primitive(goal, self.scope.cx.atoms) {
                Some(Primitive::Arithmetic) => {
                    let check = self.arithmetic(goal, None);
                    self.push(span, check);
                }
                Some(_) => self.test(goal),
                None => self.scope.report(self.unknown((name, args.len()), span)),
            },
        }
    }

    fn push(&mut self, span: Span, kind: GoalKind) {
        self.goals.push(Goal { span, kind });
    }

    fn reads_whole(&mut self, term: &Term) {
        self.read.extend(occurrences(term).map(|(var, span)| Term::var(var, span)));
    }

    fn call(&mut self, goal: &Term, key: Key, signature: &Signature) {
        let (span, modes) = (goal.span, &signature.modes);
        let inputs: Vec<Term> = with_mode(Mode::Input, modes, goal.args()).map(copy).collect();
        self.read.extend(inputs.iter().filter(|input| input.as_var().is_some()).cloned());
        let outputs = self.outputs_of(goal);
        match signature.target {
            Target::Procedure(callee) => {
                self.produce(span, &outputs, |_, outputs| GoalKind::Call {
                    callee,
                    inputs,
                    outputs,
                });
            }
            Target::Prolog => {
                let sign = |&mode| if mode == Mode::Input { names::PLUS } else { names::MINUS };
                let signs = modes.iter().map(|mode| Term::atom(sign(mode), span)).collect();
                let signs = Term::list(signs, Term::atom(names::NIL, span), span);
                let action = Term::apply(names::CALL, vec![Term::atom(key.0, span), signs], span);
                self.produce(span, &outputs, |_, outputs| GoalKind::Prolog {
                    action,
                    inputs,
                    outputs,
                });
            }
            Target::Broken => {}
        }
    }

    /// Adds a goal that writes `outputs`. One that is no variable is a pattern for what is written.
    fn produce(
        &mut self,
        span: Span,
        outputs: &[&Term],
        goal: impl FnOnce(&mut Self, Vec<VarId>) -> GoalKind,
    ) {
        let holder = |output: &&Term| output.as_var().unwrap_or_else(|| self.scope.fresh());
        let vars: Vec<VarId> = outputs.iter().map(holder).collect();
        let goal = goal(self, vars.clone());
        self.push(span, goal);
        for (&output, var) in outputs.iter().zip(vars) {
            self.scope.write(output);
            if output.as_var().is_none() {
                let mut guard = Guard::default();
                guard.matches(var, output, self.scope);
                let sides = vec![copy(output), Term::var(var, span)];
                let shown = Term::apply(names::UNIFY, sides, output.span);
                self.wait_for(guard, shown, vec![var], distinct_vars(output));
            }
        }
    }

    fn arithmetic(&mut self, source: &Term, result: Option<VarId>) -> GoalKind {
        self.reads_whole(source);
        let (span, reads) = (source.span, distinct_vars(source));
        let value = result.map(|_| self.scope.fresh());
        let goal = value.map_or_else(
            || copy(source),
            |value| Term::apply(names::IS, vec![Term::var(value, span), copy(source)], span),
        );
        let step = Step::Test { goal: copy(&goal), reads: reads.clone(), need: Need::Whole };
        let waiter = self.waiter(vec![step], goal, reads, value.into_iter().collect());
        GoalKind::Arithmetic { source: copy(source), result, waiter }
    }

    /// A test in a body waits as it would in a guard, and the world fails with it.
    fn test(&mut self, goal: &Term) {
        let mut inputs = distinct_vars(goal);
        inputs.retain(|&var| !self.scope.occurs_once(var));
        let mut guard = Guard::default();
        guard.known.extend(inputs.iter().map(|&var| (var, goal.span)));
        match guard.test(goal, self.scope) {
            Ok(()) => self.wait_for(guard, copy(goal), inputs, Vec::new()),
            Err(error) => self.scope.report(error),
        }
    }

    fn wait_for(&mut self, guard: Guard, shown: Term, reads: Vec<VarId>, outputs: Vec<VarId>) {
        let span = shown.span;
        let inputs = reads.iter().map(|&var| Term::var(var, span)).collect();
        let callee = self.waiter(guard.steps, shown, reads, outputs.clone());
        self.push(span, GoalKind::Call { callee, inputs, outputs });
    }

    /// A new procedure that passes `guard`, and gives out the guard's variables `results`.
    fn waiter(
        &mut self,
        guard: Vec<Step>,
        shown: Term,
        inputs: Vec<VarId>,
        results: Vec<VarId>,
    ) -> ProcedureId {
        let span = shown.span;
        let outputs: Vec<VarId> = results.iter().map(|_| self.scope.fresh()).collect();
        let give = |(&var, &result)| GoalKind::Bind { var, value: Term::var(result, span) };
        let body =
            outputs.iter().zip(&results).map(|pair| Goal { span, kind: give(pair) }).collect();
        let clause = self.clause(span, inputs.clone(), outputs, guard, body);
        let id = self.procedures.len();
        let (name, definition) = (format!("goal {id}"), Definition::And(vec![clause]));
        self.procedures.push(Procedure { name, shown, inputs, outputs: results, definition });
        id
    }

    /// Output goals keep their order: each joins the one just before it, or waits for its turn.
    fn output(&mut self, goal: &Term) {
        self.reads_whole(goal);
        if let Some(Goal { kind: GoalKind::Output { goals, .. }, .. }) = self.goals.last_mut() {
            return goals.push(copy(goal));
        }
        let done = self.scope.fresh();
        let turn = self.turn.replace(done);
        self.push(goal.span, GoalKind::Output { goals: vec![copy(goal)], turn, done });
    }

    fn unknown(&self, key: Key, span: Span) -> Diagnostic {
        use names::*;
        let cx = &self.scope.cx;
        let name = indicator(key, cx.atoms);
        if matches!(key, (SEMICOLON | ARROW | BAR, 2) | (NOT_PROVABLE, 1) | (CUT | OTHERWISE, 0)) {
            return Diagnostic::error(span, format!("{name} cannot stand in an ANDOR-II body"))
                .with_help("choose with guarded clauses, or search with an `or_predicate`");
        }
        let error = Diagnostic::error(span, format!("unknown predicate {name}"));
        let mut arities: Vec<Key> =
            self.signatures.keys().filter(|it| it.0 == key.0).copied().collect();
        arities.sort_unstable();
        match arities.first() {
            Some(&other) => error.with_help(format!("there is {}", indicator(other, cx.atoms))),
            None if (cx.is_prolog)(cx.atoms, key.0, key.1) => {
                error.with_help("to call Prolog's, declare a mode for it and give it no clauses")
            }
            None => error,
        }
    }
}

/// Whether this is a built-in that acts on the outside world, and only reads its arguments.
fn is_output((name, arity): Key, atoms: &Atoms) -> bool {
    matches!(
        (atoms.text(name), arity),
        ("write" | "writeln" | "writeq" | "print" | "write_canonical" | "put_char" | "tab", 1 | 2)
            | ("nl" | "flush_output" | "halt", 0 | 1)
            | ("write_term", 2 | 3)
            | ("format", 1..=3)
            | ("throw", 1)
    )
}
