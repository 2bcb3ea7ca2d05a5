//! Projection: what the constraints say about some variables, with the others eliminated.

use super::constraint::{Constraint, Linear, Relation, Var, is_positive};
use super::fraction::Fraction;
use super::simplex::Simplex;
use super::tableau::{Side, Tableau};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::{BTreeMap, BTreeSet};

impl Simplex {
    /// Constraints on the variables `names` that allow just what the store allows, none implied
    /// by the others. An equation gives a later variable in terms of earlier ones.
    ///
    /// A variable that a `=\=` ties down cannot always be eliminated. It then stays, under a name
    /// above all of `names`.
    pub fn project(&mut self, names: &[Var]) -> Vec<Constraint> {
        let (targets, mut system) = self.trying(|solver| {
            let targets: Vec<Var> = names.iter().map(|&name| solver.tableau.named(name)).collect();
            free_targets(&mut solver.tableau, &targets);
            let system = System::around(&solver.tableau, &targets);
            (targets, system)
        });
        let mut naming: FxHashMap<Var, Var> = targets.into_iter().zip(names.to_vec()).collect();
        system.eliminate(|var| !naming.contains_key(&var));
        let mut unused = names.iter().map(|name| name.0).max().unwrap_or_default();
        let mut name = |var| {
            *naming.entry(var).or_insert_with(|| {
                unused = unused.wrapping_add(1);
                Var(unused)
            })
        };
        let named = |c: Constraint| Constraint { expr: c.expr.renamed(&mut name), ..c };
        system.finish().into_iter().map(named).collect()
    }
}

/// Pivots until the row of each target that still has one mentions only earlier targets.
fn free_targets(tableau: &mut Tableau, targets: &[Var]) {
    let mut earlier = FxHashSet::default();
    for &target in targets {
        let vars = tableau[target].row.iter().flat_map(|row| row.vars());
        let others = vars.filter(|var| !earlier.contains(var));
        if let Some(other) = others.min_by_key(|&var| tableau.users(var).len()) {
            tableau.pivot(target, other);
        }
        earlier.insert(target);
    }
}

/// Constraints taken out of a tableau.
#[derive(Default)]
struct System {
    equations: Vec<Constraint>,
    /// Each is `< 0` or `=< 0`.
    inequalities: Vec<Constraint>,
    disequations: Vec<Constraint>,
}

/// How a variable occurs in the inequalities.
#[derive(Default)]
struct Occurrences {
    /// The number of inequalities that bound it from each side.
    count: [usize; 2],
    /// Whether one of them allows equality.
    closed: [bool; 2],
}

impl System {
    /// The constraints that some chain of rows links to `targets`.
    fn around(tableau: &Tableau, targets: &[Var]) -> Self {
        let mut system = Self::default();
        for &target in targets {
            if let Some(row) = &tableau[target].row {
                let expr = row.minus(target);
                system.equations.push(Constraint { relation: Relation::Equal, expr });
            }
        }
        let mut seen: FxHashSet<Var> = targets.iter().copied().collect();
        let mut pending = targets.to_vec();
        while let Some(var) = pending.pop() {
            let expr = tableau.expanded(&Linear::offset(var, Fraction::ZERO));
            let linked = expr.vars().chain(tableau.users(var).iter().copied());
            pending.extend(linked.filter(|&var| seen.insert(var)));
            for side in Side::BOTH {
                let Some(bound) = tableau[var].bound(side) else { continue };
                let mut expr = expr.clone();
                expr.constant += &-bound.limit();
                let sign = if side == Side::Upper { Fraction::ONE } else { Fraction::NEG_ONE };
                let relation = side.relation(bound.strict);
                system.inequalities.push(Constraint { relation, expr }.scaled(&sign));
            }
            if tableau[var].nonzero {
                system.disequations.push(Constraint { relation: Relation::NotEqual, expr });
            }
        }
        system
    }

    /// Fourier–Motzkin elimination of the `hidden` variables.
    fn eliminate(&mut self, hidden: impl Fn(Var) -> bool) {
        while let Some(var) = self.cheapest(&hidden) {
            self.disequations.retain(|c| c.expr.coefficient(var).is_none());
            let before = self.inequalities.len();
            let mentioning =
                self.inequalities.extract_if(.., |c| c.expr.coefficient(var).is_some());
            let (uppers, lowers): (Vec<_>, Vec<_>) =
                mentioning.partition(|c| c.expr.coefficient(var).is_some_and(is_positive));
            for upper in &uppers {
                let limit = upper.expr.solved_for(var);
                self.inequalities.extend(lowers.iter().map(|lower| {
                    Constraint {
                        relation: Side::Upper
                            .relation(upper.relation.is_strict() || lower.relation.is_strict()),
                        expr: lower.expr.substituted(var, &limit),
                    }
                }));
            }
            if self.inequalities.len() > before {
                self.prune();
            }
        }
    }

    /// The hidden variable whose elimination makes the fewest new inequalities.
    fn cheapest(&self, hidden: impl Fn(Var) -> bool) -> Option<Var> {
        let unequal = self.disequations.iter().flat_map(|c| c.expr.vars());
        let unequal: BTreeSet<Var> = unequal.filter(|&var| hidden(var)).collect();
        let mut found: BTreeMap<Var, Occurrences> =
            unequal.iter().map(|&var| (var, Occurrences::default())).collect();
        for inequality in &self.inequalities {
            for (var, factor) in inequality.expr.terms().iter().filter(|term| hidden(term.0)) {
                let (seen, side) = (found.entry(*var).or_default(), Side::Upper.times(factor));
                seen.count[side as usize] += 1;
                seen.closed[side as usize] |= !inequality.relation.is_strict();
            }
        }
        // A `=\=` forbids one point, which matters only if the range can shrink to a point.
        found.retain(|var, seen| !unequal.contains(var) || seen.closed != [true, true]);
        found.into_iter().min_by_key(|(_, seen)| seen.count[0] * seen.count[1]).map(|pair| pair.0)
    }

    /// Removes the inequalities that the others imply.
    fn prune(&mut self) {
        let mut all = std::mem::take(&mut self.inequalities);
        all = all.into_iter().filter_map(|c| Some(c.scaled(&unit(&c.expr)?))).collect();
        all.sort();
        all.dedup();
        self.inequalities = irredundant(&mut Simplex::default(), &all);
    }

    fn finish(mut self) -> Vec<Constraint> {
        self.prune();
        let mut region = Simplex::default();
        assume(&mut region, &self.inequalities);
        let unequal: BTreeSet<_> =
            self.disequations.into_iter().map(Constraint::normalised).collect();
        let unequal = unequal.into_iter().filter(|c| !implies(&mut region, c));
        self.equations.into_iter().chain(self.inequalities).chain(unequal).collect()
    }
}

/// The positive factor that makes the first coefficient 1 or -1, if there is a variable.
fn unit(expr: &Linear) -> Option<Fraction> {
    expr.terms().first().map(|(_, first)| first.abs().inv())
}

/// Those of `candidates` that neither `context` nor the rest imply. Halving the list lets the
/// tests share most of their assumptions.
fn irredundant(context: &mut Simplex, candidates: &[Constraint]) -> Vec<Constraint> {
    if candidates.len() <= 1 {
        return candidates.iter().filter(|c| !implies(context, c)).cloned().collect();
    }
    let mut given = |assumed: &[Constraint], half: &[Constraint]| {
        context.trying(|context| {
            assume(context, assumed);
            irredundant(context, half)
        })
    };
    let (first, second) = candidates.split_at(candidates.len() / 2);
    let mut kept = given(second, first);
    kept.extend(given(&kept, second));
    kept
}

fn assume(context: &mut Simplex, constraints: &[Constraint]) {
    for constraint in constraints {
        let verdict = context.assert(constraint.clone());
        debug_assert!(verdict.is_ok(), "a part of a consistent store is consistent");
    }
}

fn implies(context: &mut Simplex, constraint: &Constraint) -> bool {
    let negation = Constraint { relation: constraint.relation.negated(), ..constraint.clone() };
    context.trying(|context| context.assert(negation).is_err())
}
