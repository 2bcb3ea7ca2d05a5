//! Tasks that share a resource. The arguments after the source are its limit, and the four variables of
//! each task.
//!
//! A task surely runs from its latest start to its earliest end. These parts add up to a *profile* of
//! the resource's use, and each task is moved off the stretches where it would not fit on top.

use crate::finite::agenda::{BOTH_MOVED, Event};
use crate::finite::propagator::{Kind, Propagator};
use crate::finite::{Int, Outcome, Relation, Solver, Sum, Var, Word, require};

const LIMIT: usize = 1;
const TASKS: usize = 2;

#[derive(Clone, Copy)]
pub struct Task<W> {
    pub start: Var<W>,
    pub duration: Var<W>,
    pub end: Var<W>,
    pub usage: Var<W>,
}

/// A use of the resource from one time up to, but not at, another.
#[derive(Clone)]
struct Stretch {
    from: Int,
    to: Int,
    height: Int,
}

impl<W: Word> Task<W> {
    fn sure_part(&self) -> Option<Stretch> {
        let part =
            Stretch { from: self.start.high(), to: self.end.low(), height: self.usage.low() };
        (part.from < part.to).then_some(part)
    }
}

/// The sum of some parts, in the order of time. No part begins or ends inside a stretch.
fn profile<'a>(parts: impl Iterator<Item = &'a Stretch>) -> Vec<Stretch> {
    let steps = parts.flat_map(|it| [(&it.from, it.height.clone()), (&it.to, -&it.height)]);
    let mut steps: Vec<(&Int, Int)> = steps.collect();
    steps.sort_unstable();
    let (mut stretches, mut height) = (Vec::new(), Int::ZERO);
    for pair in steps.windows(2) {
        height = &height + &pair[0].1;
        if pair[0].0 < pair[1].0 && height.sign() > 0 {
            let (from, to) = (pair[0].0.clone(), pair[1].0.clone());
            stretches.push(Stretch { from, to, height: height.clone() });
        }
    }
    stretches
}

impl<W: Word> Solver<'_, W> {
    pub fn post_cumulative(&mut self, source: W, tasks: &[Task<W>], limit: Var<W>) -> Outcome {
        let mut vars = vec![limit];
        for &Task { start, duration, end, usage } in tasks {
            self.at_least(duration, &Int::ONE)?;
            self.at_least(usage, &Int::ZERO)?;
            self.at_most(usage, &limit.high())?;
            let terms = [(Int::ONE, start), (Int::ONE, duration), (Int::Small(-1), end)];
            self.post_linear(Sum { terms: terms.into(), constant: Int::ZERO }, Relation::Equal)?;
            vars.extend([start, duration, end, usage]);
        }
        self.post_global(Kind::Cumulative, &[source], &vars, Event::Bounds(BOTH_MOVED));
        Ok(())
    }

    pub(in crate::finite) fn cumulative(&mut self, p: Propagator<W>) -> Outcome<bool> {
        let limit = p.var(LIMIT).high();
        let is_ground = p.vars(TASKS).all(Var::is_fixed);
        let tasks = (TASKS..p.arity()).step_by(4).map(|at| {
            let [start, duration, end, usage] = std::array::from_fn(|field| p.var(at + field));
            Task { start, duration, end, usage }
        });
        let parts: Vec<Option<Stretch>> = tasks.clone().map(|task| task.sure_part()).collect();
        let profile = profile(parts.iter().flatten());
        require(profile.iter().all(|stretch| stretch.height <= limit))?;
        for (task, own) in tasks.zip(&parts) {
            self.fit_task(task, own.as_ref(), &profile, &limit)?;
        }
        Ok(is_ground)
    }

    /// `own` is what the task itself has added to the profile.
    fn fit_task(
        &mut self,
        task: Task<W>,
        own: Option<&Stretch>,
        profile: &[Stretch],
        limit: &Int,
    ) -> Outcome {
        let own_at = |at: &Stretch| own.filter(|own| own.from <= at.from && at.to <= own.to);
        if !task.usage.is_fixed() {
            for (stretch, own) in profile.iter().filter_map(|it| Some((it, own_at(it)?))) {
                self.at_most(task.usage, &(&(limit - &stretch.height) + &own.height))?;
            }
        }
        if task.start.is_fixed() && task.end.is_fixed() {
            return Ok(());
        }
        let (room, duration) = (limit - &task.usage.low(), task.duration.low());
        let full = profile.iter().filter(|it| it.height > room && own_at(it).is_none());
        for stretch in full.clone() {
            if &task.start.low() + &duration > stretch.from {
                self.at_least(task.start, &stretch.to)?;
            }
        }
        for stretch in full.rev() {
            if &task.end.high() - &duration < stretch.to {
                self.at_most(task.end, &stretch.from)?;
            }
        }
        Ok(())
    }
}
