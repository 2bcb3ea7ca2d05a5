//! How often each of some values is taken. After the source and the number of values, the arguments
//! are each value as a fixed variable, the count of each, and the variables that are counted.

use crate::finite::agenda::Event;
use crate::finite::propagator::{Kind, Propagator};
use crate::finite::{Domain, Int, Outcome, Solver, Span, Var, Word};

const KEYS: usize = 2;

impl<W: Word> Solver<'_, W> {
    /// Each variable takes one of the keys, which all differ, and each key is taken as often as its
    /// count says.
    pub fn post_cardinality(
        &mut self,
        source: W,
        vars: &[Var<W>],
        counts: &[(Int, Var<W>)],
    ) -> Outcome {
        let keys: Domain = counts.iter().map(|(key, _)| Span::point(key.clone())).collect();
        vars.iter().try_for_each(|&x| self.restrict(x, &keys))?;
        let possible = Span::new(0, vars.len() as i64);
        counts.iter().try_for_each(|&(_, count)| self.confine(count, &possible))?;
        let mut all: Vec<Var<W>> = counts.iter().map(|(key, _)| self.constant(key)).collect();
        all.extend(counts.iter().map(|&(_, count)| count).chain(vars.iter().copied()));
        let first = [source, W::small(counts.len() as i64)];
        self.post_global(Kind::Cardinality, &first, &all, Event::Domain);
        Ok(())
    }

    pub(in crate::finite) fn cardinality(&mut self, p: Propagator<W>) -> Outcome<bool> {
        let keys = p.int(1) as usize;
        let (counts, vars) = (p.vars(KEYS + keys).take(keys), p.vars(KEYS + 2 * keys));
        let is_ground = vars.clone().all(Var::is_fixed);
        for (key, count) in p.vars(KEYS).map(Var::low).zip(counts.clone()) {
            let mut takers = vars.clone().filter(|x| x.contains(&key));
            let (sure, possible) = takers
                .clone()
                .fold((0, 0), |(sure, possible), x| (sure + i64::from(x.is_fixed()), possible + 1));
            self.set_min(count, sure)?;
            self.set_max(count, possible)?;
            if sure < possible && count.min() == possible {
                takers.try_for_each(|x| self.assign(x, &key))?;
            } else if sure < possible && count.max() == sure {
                takers.filter(|x| !x.is_fixed()).try_for_each(|x| self.exclude(x, &key))?;
            }
        }
        // The counts add up to the number of variables.
        let spare = vars.len() as i64 - counts.clone().map(Var::min).sum::<i64>();
        let excess = counts.clone().map(Var::max).sum::<i64>() - vars.len() as i64;
        for count in counts {
            let (min, max) = (count.min(), count.max());
            self.set_max(count, min + spare)?;
            self.set_min(count, max - excess)?;
        }
        Ok(is_ground)
    }
}
