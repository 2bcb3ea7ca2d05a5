//! Which values can be part of a matching that gives every variable a value of its own.
//!
//! This is Régin's method. Take one such matching, and let each value that it uses lead to the other
//! values of its variable. A variable can change to another value exactly if that leads to a free
//! value, or back to the variable's own.

use crate::finite::bits::positions;

/// Narrows each row, the values of a variable as bits, to the supported ones. Says whether there is a
/// matching at all.
pub fn supported_in_words(rows: &mut [u64]) -> bool {
    let (mut holders, mut taken) = ([0; 64], 0);
    for var in 0..rows.len() {
        if !augment(rows, var, &mut holders, &mut taken, &mut 0) {
            return false;
        }
    }
    let mut reach = [0; 64];
    positions(taken).for_each(|value| reach[value] = rows[holders[value]]);
    for via in positions(taken) {
        let onward = reach[via];
        for value in positions(taken) {
            reach[value] |= onward & (reach[value] >> via & 1).wrapping_neg();
        }
    }
    for own in positions(taken) {
        let row = &mut rows[holders[own]];
        for other in positions(*row & taken) {
            if reach[other] & (!taken | 1 << own) == 0 {
                *row &= !(1 << other);
            }
        }
    }
    true
}

/// Finds a value for `var`, moving other variables on as needed.
fn augment(
    rows: &[u64],
    var: usize,
    holders: &mut [usize; 64],
    taken: &mut u64,
    seen: &mut u64,
) -> bool {
    let value = positions(rows[var] & !*taken).next().or_else(|| {
        let unseen = rows[var] & !*seen;
        *seen |= unseen;
        positions(unseen).find(|&value| augment(rows, holders[value], holders, taken, seen))
    });
    let Some(value) = value else { return false };
    holders[value] = var;
    *taken |= 1 << value;
    true
}

/// The same for any number of values.
pub struct Graph {
    /// The values of each variable.
    edges: Vec<Vec<usize>>,
    /// The variable that the matching gives each value to.
    holders: Vec<Option<usize>>,
}

pub struct Verdict {
    /// The pairs of a variable and a value that are in no matching.
    pub unsupported: Vec<(usize, usize)>,
    /// The values that every matching uses.
    pub needed: Vec<usize>,
}

const UNSEEN: usize = usize::MAX;

impl Graph {
    pub fn matched(edges: Vec<Vec<usize>>, values: usize) -> Option<Graph> {
        let mut graph = Graph { edges, holders: vec![None; values] };
        let mut seen_by = vec![UNSEEN; values];
        (0..graph.edges.len()).all(|var| graph.augment(var, &mut seen_by)).then_some(graph)
    }

    /// Searches breadth first for a free value.
    fn augment(&mut self, start: usize, seen_by: &mut [usize]) -> bool {
        // Each variable that was reached, with the step before it and the value that it would give up.
        let mut steps = vec![(start, None)];
        let mut next = 0;
        while let Some(&(var, _)) = steps.get(next) {
            for &value in &self.edges[var] {
                match self.holders[value] {
                    _ if std::mem::replace(&mut seen_by[value], start) == start => {}
                    Some(holder) => steps.push((holder, Some((next, value)))),
                    None => {
                        let mut gift = Some((next, value));
                        while let Some((step, value)) = gift {
                            self.holders[value] = Some(steps[step].0);
                            gift = steps[step].1;
                        }
                        return true;
                    }
                }
            }
            next += 1;
        }
        false
    }

    fn successors(&self, value: usize) -> &[usize] {
        self.holders[value].map_or(&[], |holder| &self.edges[holder])
    }

    pub fn verdict(&self) -> Verdict {
        let (components, escapes) = self.components();
        let mut verdict = Verdict { unsupported: Vec::new(), needed: Vec::new() };
        for (own, holder) in self.holders.iter().enumerate() {
            let Some(var) = *holder else { continue };
            let is_lost =
                |&&value: &&usize| !escapes[value] && components[value] != components[own];
            verdict.unsupported.extend(self.edges[var].iter().filter(is_lost).map(|&it| (var, it)));
            verdict.needed.extend((!escapes[own]).then_some(own));
        }
        verdict
    }

    /// For each value, its strongly connected component by Tarjan's method, and whether it leads to
    /// a free value.
    fn components(&self) -> (Vec<usize>, Vec<bool>) {
        let count = self.holders.len();
        let mut components = vec![UNSEEN; count];
        let mut escapes: Vec<bool> = self.holders.iter().map(Option::is_none).collect();
        // The lowest place among the unfinished values that each is known to reach.
        let mut lowest = vec![UNSEEN; count];
        let (mut unfinished, mut path) = (Vec::new(), Vec::new());
        for root in 0..count {
            let mut entered = (lowest[root] == UNSEEN).then_some(root);
            loop {
                if let Some(value) = entered.take() {
                    lowest[value] = unfinished.len();
                    path.push((value, unfinished.len(), self.successors(value)));
                    unfinished.push(value);
                }
                let Some((value, place, rest)) = path.last_mut() else { break };
                match rest.first() {
                    Some(&next) if lowest[next] == UNSEEN => entered = Some(next),
                    Some(&next) => {
                        escapes[*value] |= escapes[next];
                        if components[next] == UNSEEN {
                            lowest[*value] = lowest[*value].min(lowest[next]);
                        }
                        *rest = &rest[1..];
                    }
                    None => {
                        if lowest[*value] == *place {
                            for member in unfinished.drain(*place..) {
                                components[member] = *value;
                                escapes[member] = escapes[*value];
                            }
                        }
                        path.pop();
                    }
                }
            }
        }
        (components, escapes)
    }
}
