//! Making two variables one.

use super::agenda::{Event, Watch};
use super::propagator::{Kind, Propagator};
use super::variable::{ON_BOUNDS, ON_DOMAIN, ON_VALUE};
use super::{Outcome, Solver, Var, Word, require};

impl<W: Word> Solver<'_, W> {
    /// Puts `kept` in the place of `gone`, which nothing may use afterwards.
    pub fn merge(&mut self, kept: Var<W>, gone: Var<W>) -> Outcome {
        if kept == gone {
            return Ok(());
        }
        self.restrict(kept, &gone.domain())?;
        if let Some(value) = kept.value() {
            return self.assign(gone, &value);
        }
        // Linear constraints are posted anew, since their terms may add up or cancel. That can
        // narrow `kept`, so it waits until the others watch it.
        let mut linear = Vec::new();
        for list in [ON_VALUE, ON_BOUNDS, ON_DOMAIN] {
            for watch in Watch::list(gone, list) {
                let propagator = watch.propagator();
                if propagator.is_spent() {
                    continue;
                }
                if let Some(constraint) = propagator.as_linear() {
                    propagator.retire(self.heap);
                    linear.push(constraint);
                    continue;
                }
                let event = match list {
                    ON_VALUE => Event::Value,
                    ON_BOUNDS => Event::Bounds(watch.moves()),
                    _ => Event::Domain,
                };
                self.substitute(propagator, kept, gone)?;
                self.watch(propagator, kept, event);
            }
            gone.0.set(self.heap, list, W::NONE);
        }
        let rename = |x: Var<W>| if x == gone { kept } else { x };
        linear.into_iter().try_for_each(|(mut sum, relation, truth)| {
            sum.terms.iter_mut().for_each(|term| term.1 = rename(term.1));
            self.post_reified(sum, relation, truth.map(rename))
        })
    }

    fn substitute(&mut self, propagator: Propagator<W>, kept: Var<W>, gone: Var<W>) -> Outcome {
        let node = propagator.0;
        let is_all_different = propagator.has_kind(Kind::AllDifferent);
        require(!is_all_different || (0..node.fields()).all(|field| node.get(field) != kept.0))?;
        for field in (0..node.fields()).filter(|&field| node.get(field) == gone.0) {
            node.set(self.heap, field, kept.0);
        }
        if !is_all_different {
            self.schedule(propagator);
        }
        Ok(())
    }
}
