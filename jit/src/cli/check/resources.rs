//! Resources that their scope cannot consume, or wants only at another tick.
//!
//! The search follows every call that the scope may make, counting ticks. It gives up at anything
//! that it cannot see into, so a warning means that the scope has no proof, or only one in which
//! `erase` takes a resource that no goal could have used.

use super::outline::{Action, Context, Outline, Scope};
use rustc_hash::FxHashSet;
use std::collections::VecDeque;
use tllp_engine::Machine;
use tllp_frontend::clause::Lifetime;
use tllp_frontend::{Diagnostic, Span, Term, names};
use tllp_ir::PredId;
use tllp_store::Functor;

/// What comes closest to consuming a resource. Ticks count from its addition.
#[derive(Default)]
struct Misses {
    off_time: Option<(Span, u32)>,
    late_erase: Option<u32>,
    mismatch: Option<Span>,
    /// A goal that matches it on time, but whose work is undone.
    trial: Option<Span>,
    is_erased: bool,
}

pub fn unconsumable(outline: &Outline, machine: &Machine) -> Vec<Diagnostic> {
    let is_data = |name| outline.data.contains(&Functor::new(name, 2));
    let builds_rules = outline.builds_clauses
        && [names::NECK, names::LOLLI, names::IMPLIES].into_iter().any(is_data);
    if outline.has_stray_goals || builds_rules {
        return Vec::new();
    }
    let once_only =
        outline.scopes.iter().filter(|scope| scope.resource.lifetime != Lifetime::Unlimited);
    let called: FxHashSet<PredId> = outline.calls().map(|(pred, _)| pred).collect();
    let judge = |scope: &Scope| {
        let due = scope.delay?;
        let misses = search(outline, scope, due, machine)?;
        let is_called = scope.preds.iter().any(|pred| called.contains(pred));
        let may_be_meant = misses.trial.is_some() || is_called && misses.off_time.is_none();
        (!misses.is_erased || !may_be_meant).then(|| warning(scope, due, misses, machine))
    };
    once_only.filter_map(judge).collect()
}

/// Gives `None` if the resource may be consumed.
fn search(outline: &Outline, scope: &Scope, due: u32, machine: &Machine) -> Option<Misses> {
    let lasts = scope.resource.lifetime == Lifetime::Lasting;
    let mut misses = Misses::default();
    let mut seen = FxHashSet::default();
    let mut pending = VecDeque::from([(scope.steps.clone(), scope.context, 0, false)]);
    while let Some((steps, base, start, in_trial)) = pending.pop_front() {
        for step in outline.steps[steps].iter().filter(|step| step.context.bangs == base.bangs) {
            let tick = start + step.context.tick - base.tick;
            let in_trial = in_trial || step.context.trials > base.trials;
            let (pred, goal) = match step.action {
                Action::Call(pred, goal) if is_known(outline, pred, machine) => (pred, goal),
                Action::Erase if !lasts && tick > due => {
                    misses.late_erase.get_or_insert(tick);
                    continue;
                }
                Action::Erase => {
                    misses.is_erased |= !in_trial;
                    continue;
                }
                _ => return None,
            };
            let heads =
                scope.resource.clauses.iter().zip(&scope.preds).filter(|(_, own)| **own == pred);
            for (clause, _) in heads {
                if !clause.head.args().iter().zip(goal.args()).all(may_unify) {
                    misses.mismatch.get_or_insert(goal.span);
                } else if tick < due || !lasts && tick > due {
                    misses.off_time.get_or_insert((goal.span, tick));
                } else if in_trial {
                    misses.trial.get_or_insert(goal.span);
                } else {
                    return None;
                }
            }
            // All ticks after the one that is due are alike.
            if seen.insert((pred, tick.min(due + 1), in_trial)) {
                let bodies = outline.bodies.get(&pred).into_iter().flatten();
                pending.extend(
                    bodies.map(|steps| (steps.clone(), Context::default(), tick, in_trial)),
                );
            }
        }
    }
    Some(misses)
}

/// Whether no other file can be what gives the predicate its clauses.
fn is_known(outline: &Outline, pred: PredId, machine: &Machine) -> bool {
    let pred = &machine.program[pred];
    !pred.multifile && (pred.is_defined() || outline.expected.contains(&pred.functor))
}

/// Whether two terms have no clash, with each occurrence of a variable taken as a new one.
fn may_unify((left, right): (&Term, &Term)) -> bool {
    match (left.callable(), right.callable()) {
        (Some((name, args)), Some((other, others))) => {
            (name, args.len()) == (other, others.len()) && args.iter().zip(others).all(may_unify)
        }
        _ => left.as_var().is_some() || right.as_var().is_some() || left == right,
    }
}

fn warning(scope: &Scope, due: u32, misses: Misses, machine: &Machine) -> Diagnostic {
    let span = scope.resource.clauses[0].head.span;
    let name = machine.pred_name(scope.preds[0]);
    let usable = match scope.resource.lifetime {
        Lifetime::Exact => format!("usable only {}", after(due)),
        _ => format!("usable {}, or later", after(due)),
    };
    let warn = |message| Diagnostic::warning(span, message);
    let unconsumable = warn(format!("nothing can consume the resource {name}"));
    match misses {
        Misses { trial: Some(goal), .. } => {
            unconsumable.with_label(goal, "what this goal consumes is given back").with_help(
                "`\\+`, `forall/2` and `findall/3` only look; consume it after them, or `erase` it",
            )
        }
        Misses { off_time: Some((goal, tick)), .. } => {
            warn(format!("the resource {name} is wanted only at another tick"))
                .with_label(span, usable)
                .with_label(goal, format!("wanted {}", after(tick)))
                .with_help(if tick > due {
                    "`@` before a resource delays it by a tick, and `#` makes it last"
                } else {
                    "`@` before a goal proves it one tick later"
                })
        }
        Misses { is_erased: true, .. } => warn(format!("no goal calls the resource {name}"))
            .with_help("only `erase` takes it; is its name or its number of arguments wrong?"),
        Misses { late_erase: Some(tick), .. } => unconsumable.with_label(span, usable).with_help(
            format!("`erase` runs {}, which is too late; `#` makes a resource last", after(tick)),
        ),
        Misses { mismatch: Some(goal), .. } => {
            unconsumable.with_label(goal, "this goal does not match it")
        }
        _ => unconsumable.with_help("its scope never calls it outside `!`, and reaches no `erase`"),
    }
}

fn after(ticks: u32) -> String {
    match ticks {
        0 => "at the tick of its addition".into(),
        1 => "1 tick after its addition".into(),
        _ => format!("{ticks} ticks after its addition"),
    }
}
