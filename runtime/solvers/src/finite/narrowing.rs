//! Removing values from domains. Each change wakes the propagators that watch for it.

use super::agenda::{BOTH_MOVED, MAX_MOVED, MIN_MOVED};
use super::bits::{MAX_BIT_SET, WINDOW, ones, positions};
use super::variable::{BASE, HOLES, MAX, MIN};
use super::{Domain, Failure, Int, Outcome, Solver, Span, Var, Word, require};
use smallvec::SmallVec;

/// For variables that are small.
impl<W: Word> Solver<'_, W> {
    #[inline(always)]
    pub(super) fn set_min(&mut self, x: Var<W>, min: i64) -> Outcome {
        if min <= x.min() { Ok(()) } else { self.raise_min(x, min) }
    }

    #[inline(always)]
    pub(super) fn set_max(&mut self, x: Var<W>, max: i64) -> Outcome {
        if max >= x.max() { Ok(()) } else { self.lower_max(x, max) }
    }

    fn raise_min(&mut self, x: Var<W>, min: i64) -> Outcome {
        let max = x.max();
        require(min <= max)?;
        let min = x.next_member(min);
        x.0.set(self.heap, MIN, W::small(min));
        self.bounds_moved(x, MIN_MOVED, min == max)
    }

    fn lower_max(&mut self, x: Var<W>, max: i64) -> Outcome {
        let min = x.min();
        require(min <= max)?;
        let max = x.previous_member(max);
        x.0.set(self.heap, MAX, W::small(max));
        self.bounds_moved(x, MAX_MOVED, min == max)
    }

    pub(super) fn set_value(&mut self, x: Var<W>, value: i64) -> Outcome {
        require(x.has(value))?;
        let mut moved = 0;
        if x.min() != value {
            x.0.set(self.heap, MIN, W::small(value));
            moved |= MIN_MOVED;
        }
        if x.max() != value {
            x.0.set(self.heap, MAX, W::small(value));
            moved |= MAX_MOVED;
        }
        if moved == 0 { Ok(()) } else { self.bounds_moved(x, moved, true) }
    }

    /// Removes the values that have a bit in a window.
    #[inline]
    pub(super) fn remove_bits(&mut self, x: Var<W>, from: i64, bits: u64) -> Outcome {
        let members = x.window(from);
        if members & bits == 0 {
            return Ok(());
        }
        let kept = members & !bits;
        if from <= x.min() && x.max() < from + WINDOW {
            require(kept != 0)?;
            self.set_min(x, from + i64::from(kept.trailing_zeros()))?;
            self.set_max(x, from + i64::from(kept.ilog2()))?;
        }
        positions(x.window(from) & bits).try_for_each(|at| self.remove(x, from + at as i64))
    }

    /// Removes a value between the bounds, where the holes are not one word of bits.
    fn make_hole(&mut self, x: Var<W>, value: i64) -> Outcome {
        let (base, words) = (x.0.get(BASE), x.0.get(HOLES));
        if base.is_small() {
            let offset = (value - base.value()) as usize;
            let (index, bit) = (offset / WINDOW as usize, 1 << (offset % WINDOW as usize));
            let bits = words.get(index).value();
            if bits & bit == 0 {
                return Ok(());
            }
            words.set(self.heap, index, W::small(bits & !bit));
        } else if words == W::NONE && x.max() - x.min() < WINDOW {
            x.0.set(self.heap, BASE, W::small(x.min()));
            x.0.set(self.heap, HOLES, W::small((ones(WINDOW) & !(1 << (value - x.min()))) as i64));
        } else {
            return self.exclude_slowly(x, &value.into());
        }
        self.hole_made(x);
        Ok(())
    }
}

/// For any variable.
impl<W: Word> Solver<'_, W> {
    #[inline(always)]
    pub(super) fn remove(&mut self, x: Var<W>, value: i64) -> Outcome {
        if !x.is_small() {
            return self.exclude_slowly(x, &value.into());
        }
        let (min, max, holes) = (x.min(), x.max(), x.0.get(HOLES));
        if value < min || value > max {
            Ok(())
        } else if value == min {
            self.raise_min(x, value + 1)
        } else if value == max {
            self.lower_max(x, value - 1)
        } else if holes.is_small() {
            let bit = 1 << (value - x.0.get(BASE).value());
            if holes.value() & bit != 0 {
                x.0.set(self.heap, HOLES, W::small(holes.value() & !bit));
                self.hole_made(x);
            }
            Ok(())
        } else {
            self.make_hole(x, value)
        }
    }

    #[inline]
    pub fn exclude(&mut self, x: Var<W>, value: &Int) -> Outcome {
        match *value {
            Int::Small(value) => self.remove(x, value),
            _ => self.exclude_slowly(x, value),
        }
    }

    #[inline(never)]
    fn exclude_slowly(&mut self, x: Var<W>, value: &Int) -> Outcome {
        if !x.contains(value) {
            return Ok(());
        }
        self.restrict(x, &Domain::from(Span::point(value.clone())).complement())
    }

    #[inline]
    pub fn assign(&mut self, x: Var<W>, value: &Int) -> Outcome {
        match *value {
            Int::Small(value) if x.is_small() => self.set_value(x, value),
            _ => self.confine_slowly(x, value, value),
        }
    }

    #[inline]
    pub fn at_least(&mut self, x: Var<W>, low: &Int) -> Outcome {
        match *low {
            Int::Small(low) if x.is_small() => self.set_min(x, low),
            _ => self.confine_slowly(x, low, &Int::Sup),
        }
    }

    #[inline]
    pub fn at_most(&mut self, x: Var<W>, high: &Int) -> Outcome {
        match *high {
            Int::Small(high) if x.is_small() => self.set_max(x, high),
            _ => self.confine_slowly(x, &Int::Inf, high),
        }
    }

    #[inline]
    pub(super) fn confine(&mut self, x: Var<W>, span: &Span) -> Outcome {
        if !x.is_small() {
            return self.confine_slowly(x, &span.low, &span.high);
        }
        self.at_least(x, &span.low)?;
        self.at_most(x, &span.high)
    }

    #[inline(never)]
    fn confine_slowly(&mut self, x: Var<W>, low: &Int, high: &Int) -> Outcome {
        let old = x.span();
        if *low <= old.low && old.high <= *high {
            return Ok(());
        }
        let span = Span::new(old.low.max(low.clone()), old.high.min(high.clone()));
        require(!span.is_empty())?;
        if x.has_holes() {
            return self.replace(x, &x.domain().intersection(&span.into()));
        }
        self.replace_bounds(x, &span)
    }

    pub fn restrict(&mut self, x: Var<W>, allowed: &Domain) -> Outcome {
        if let [span] = allowed.spans() {
            return self.confine(x, span);
        }
        let old = x.domain();
        let new = old.intersection(allowed);
        if new == old { Ok(()) } else { self.replace(x, &new) }
    }

    /// Gives a variable a domain that is a proper part of the one that it has.
    fn replace(&mut self, x: Var<W>, domain: &Domain) -> Outcome {
        let bounds = domain.bounds().ok_or(Failure::Inconsistent)?;
        let (base, holes) = match bounds.low.as_small().zip(bounds.high.as_small()) {
            _ if domain.spans().len() == 1 => (W::NONE, W::NONE),
            Some((min, max)) if max - min < MAX_BIT_SET => {
                (W::small(min), self.bit_set(domain, min, max))
            }
            _ => {
                let ends = domain.gaps().flat_map(|gap| [gap.low, gap.high]);
                let ends: Vec<W> = ends.map(|end| end.word(self.heap)).collect();
                (W::NONE, W::node(self.heap, &ends))
            }
        };
        x.0.set(self.heap, BASE, base);
        x.0.set(self.heap, HOLES, holes);
        self.replace_bounds(x, &bounds)
    }

    fn replace_bounds(&mut self, x: Var<W>, bounds: &Span) -> Outcome {
        let old = x.span();
        for (field, old, new) in [(MIN, &old.low, &bounds.low), (MAX, &old.high, &bounds.high)] {
            if old != new {
                let word = new.word(self.heap);
                x.0.set(self.heap, field, word);
            }
        }
        let is_first_bound = old == Span::ALL && *bounds != Span::ALL;
        if !x.is_finite() && !is_first_bound && !self.may_move_again(x) {
            Ok(())
        } else if old == *bounds {
            self.hole_made(x);
            Ok(())
        } else {
            // Both, to make up for any move that was kept quiet while the domain was infinite.
            self.bounds_moved(x, BOTH_MOVED, bounds.low == bounds.high)
        }
    }

    fn bit_set(&mut self, domain: &Domain, min: i64, max: i64) -> W {
        let count = ((max - min) / WINDOW + 1) as usize;
        let mut words: SmallVec<[W; 8]> = SmallVec::from_elem(W::small(ones(WINDOW) as i64), count);
        for gap in domain.gaps() {
            let Some((low, high)) = gap.low.as_small().zip(gap.high.as_small()) else { continue };
            for offset in low - min..=high - min {
                let word = &mut words[(offset / WINDOW) as usize];
                *word = W::small(word.value() & !(1 << (offset % WINDOW)));
            }
        }
        if let [word] = words[..] { word } else { W::node(self.heap, &words) }
    }
}
