//! "Did you mean": the known names that are closest to an unknown one.

use crate::manual;
use tllp_engine::Machine;
use tllp_frontend::{Atom, names};
use tllp_store::{Cell, Functor};

const MAX_SUGGESTIONS: usize = 3;
/// Longer names are not compared, since that takes quadratic time.
const MAX_NAME_BYTES: usize = 200;

/// How many slips of typing lie between two names, if few enough for one to be meant as the other.
pub fn slips(typed: &str, known: &str) -> Option<usize> {
    let allowed = (typed.chars().count() / 3).min(3);
    if typed.len() > MAX_NAME_BYTES || typed.len().abs_diff(known.len()) > 4 * allowed {
        return None;
    }
    Some(strsim::osa_distance(&typed.to_lowercase(), &known.to_lowercase()))
        .filter(|&it| it <= allowed)
}

/// `` did you mean `a`, `b` or `c`? ``
pub fn did_you_mean(names: &[String]) -> Option<String> {
    Some(match names.split_last()? {
        (only, []) => format!("did you mean `{only}`?"),
        (last, others) => format!("did you mean `{}` or `{last}`?", others.join("`, `")),
    })
}

/// Every predicate that a user can call, as a name and an arity, and whether it is the program's.
pub fn known_predicates(m: &Machine) -> impl Iterator<Item = (&str, usize, bool)> {
    let own = m.program.named().filter(|&(id, _)| m.is_user_pred(id));
    let own =
        own.map(|(_, it)| (m.store.atoms.text(it.functor.name), it.functor.arity as usize, true));
    let system = manual::predicates().map(|(name, arity)| (name, arity, false));
    own.chain(system).filter(|(name, ..)| !name.starts_with('$'))
}

/// What to tell someone who has called a predicate that does not exist.
pub fn advice_on_unknown(m: &Machine, functor: Functor) -> Option<String> {
    let mut elsewhere =
        m.program.named().filter(|&(id, it)| it.functor == functor && m.is_user_pred(id));
    if let Some((pred, _)) = elsewhere.next() {
        return Some(format!("`{}` is not imported here", m.pred_name(pred)));
    }
    let (typed, arity) = (m.store.atoms.text(functor.name), functor.arity as usize);
    if let Some(reason) = crate::loader::libraries::omitted_predicate(typed) {
        return Some(reason);
    }
    let rank = |(name, known_arity, is_own): (&str, usize, bool)| {
        let slips = slips(typed, name)?;
        // A name that is misspelt and has another arity too is a long shot.
        let cost = slips + usize::from(known_arity != arity) * (1 + slips);
        (cost <= 3).then(|| ((cost, !is_own), format!("{name}/{known_arity}")))
    };
    let mut ranked: Vec<_> = known_predicates(m).filter_map(rank).collect();
    ranked.sort();
    ranked.dedup();
    let best = ranked.first()?.0;
    let closest = ranked.into_iter().take_while(|it| it.0 == best).take(MAX_SUGGESTIONS);
    did_you_mean(&closest.map(|it| it.1).collect::<Vec<_>>())
}

/// The advice for a ball, if it is about an unknown procedure.
pub(crate) fn advice_on_error(m: &Machine, ball: Cell) -> Option<String> {
    let [formal, _] = ball.args_of(names::ERROR)?;
    let [kind, culprit] = formal.args_of(m.store.atoms.find("existence_error")?)?;
    kind.as_atom().filter(|&kind: &Atom| m.store.atoms.text(kind) == "procedure")?;
    let indicator = culprit.args_of(names::COLON).map_or(culprit, |[_, plain]| plain);
    let [name, arity] = indicator.args_of(names::SLASH)?;
    advice_on_unknown(m, Functor { name: name.as_atom()?, arity: arity.as_int()?.try_into().ok()? })
}
