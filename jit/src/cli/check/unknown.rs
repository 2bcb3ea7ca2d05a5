//! Calls of predicates that nothing defines.

use super::outline::Outline;
use rustc_hash::FxHashMap;
use tllp_engine::Machine;
use tllp_frontend::Diagnostic;
use tllp_runtime::{loader, manual, spelling};
use tllp_values::flags::Unknown;

/// How many unknown predicates get advice, which takes a look at every known one.
const MAX_ADVISED: usize = 200;

pub fn predicates(outline: &Outline, machine: &Machine) -> Vec<Diagnostic> {
    if matches!(machine.flags.unknown, Unknown::Fail) {
        return Vec::new();
    }
    let mut advice = FxHashMap::default();
    let mut warnings = Vec::new();
    for (pred, goal) in outline.calls() {
        let functor = machine.program[pred].functor;
        let indicator = (machine.store.atoms.text(functor.name), functor.arity as usize);
        let may_exist = machine.program[pred].is_defined()
            || functor == super::connectives::LASTING
            || outline.expected.contains(&functor)
            || outline.builds_clauses && outline.data.contains(&functor)
            || manual::predicates().any(|construct| construct == indicator)
            || loader::state(machine).reporter.errors > 0 && starts_a_line(indicator.0, machine);
        if !may_exist {
            let is_advised = advice.len() < MAX_ADVISED;
            let help = advice.entry(pred).or_insert_with(|| {
                is_advised.then(|| spelling::advice_on_unknown(machine, functor)).flatten()
            });
            let message = format!("unknown predicate {}", machine.pred_name(pred));
            warnings
                .push(Diagnostic { help: help.clone(), ..Diagnostic::warning(goal.span, message) });
        }
    }
    warnings
}

/// Whether the name may be the head of a clause that has a syntax error.
fn starts_a_line(name: &str, machine: &Machine) -> bool {
    let mut lines = machine.sources.iter().flat_map(|source| source.text.lines());
    lines.any(|line| line.starts_with(name))
}
