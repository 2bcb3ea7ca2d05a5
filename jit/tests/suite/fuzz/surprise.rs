//! Goals that bring in a feature which the code around them was not compiled for. Their names stand in
//! the program only as lists of codes, which `surprise/3` in `report.pl` makes a call of.

use super::term::{Term, all, leaf, list, term};
use crate::random::Rng;

fn unnamed<const N: usize>(rng: &mut Rng, name: &str, args: [Term; N]) -> Term {
    let way = rng.word("closure closure built built read asserted consulted");
    term("surprise", [leaf(way), leaf(format!("{name:?}")), list(args.into(), leaf("[]"))])
}

/// Every such goal prints the same and has two answers, so the order of waking them does not show.
pub fn noisy_freeze(rng: &mut Rng, subject: Term) -> Term {
    unnamed(rng, "freeze", [subject, leaf("noisy")])
}

/// Leaves a choice point with a handler, for the goals that follow to cut.
pub fn cleanup(rng: &mut Rng, fresh: Term) -> Term {
    let goal = term("between", [leaf(1), leaf(2), fresh]);
    unnamed(rng, "call_cleanup", [goal, term("show", [leaf("cleanup")])])
}

/// Changes a term that stands in the clause.
pub fn assignment(rng: &mut Rng, fresh: Term, value: Term) -> Term {
    let cell = term("=", [fresh.clone(), term("cell", [leaf(0)])]);
    all([cell, term("show", [fresh.clone()]), unnamed(rng, "setarg", [leaf(1), fresh, value])])
}

/// Gives a name of the system a meaning of the program's, for one call.
pub fn definition(rng: &mut Rng, fresh: Term) -> Term {
    let name = rng.word("last succ msort pairs_keys");
    let fact = term(name, [leaf("true"), leaf("own")]);
    let indicator = term("/", [leaf(name), leaf(2)]);
    all([
        unnamed(rng, "assertz", [fact]),
        term(name, [leaf("true"), fresh]),
        unnamed(rng, "abolish", [indicator]),
    ])
}
