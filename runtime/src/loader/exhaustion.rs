//! The message for a program that has run out of memory.

use tllp_engine::Machine;
use tllp_engine::execute::Exhaustion;
use tllp_engine::program::Definition;
use tllp_frontend::{Diagnostic, Span, Term, clause, names};
use tllp_ir::PredId;
use tllp_store::{Cell, Functor};

/// How many predicates are named.
const MAX_NAMED: usize = 5;

/// Says what has filled the memory and which predicates were at it, if that is what `ball` is about.
pub(super) fn explain(m: &Machine, ball: Cell, diagnostic: &mut Diagnostic) {
    let Some(Exhaustion { usage, recursing, running }) =
        m.exhaustion().filter(|_| is_out_of_memory(m, ball))
    else {
        return;
    };
    let limit = m.store.memory_limit();
    let large = usage.iter().filter(|&&(_, bytes)| bytes >= limit / 10);
    let parts: Vec<_> =
        large.map(|(what, bytes)| format!("{what} took {}", size(*bytes))).collect();
    let filled =
        if parts.is_empty() { "one step needed too much".into() } else { parts.join(" and ") };
    let mut help = format!("{filled} of the {} that `--memory-limit` allows", size(limit));

    let is_deep = !recursing.is_empty();
    let mut culprits = if is_deep {
        recursing.clone()
    } else {
        running.iter().copied().filter(|_| !parts.is_empty()).collect()
    };
    culprits.truncate(MAX_NAMED);
    if culprits.iter().any(|&pred| m.is_user_pred(pred)) || !is_deep {
        culprits.retain(|&pred| m.is_user_pred(pred));
    }
    // The predicates that a dialect has made mean nothing to their user, but their places do.
    let shown = |pred| Some(m.pred_name(pred)).filter(|name| !name.starts_with('$'));
    let names: Vec<_> = culprits.iter().copied().filter_map(shown).collect();
    if !names.is_empty() {
        let verb = if names.len() == 1 { "was" } else { "were" };
        help += &format!(
            "\n{} {verb} {}",
            names.join(", "),
            if is_deep { "recursing" } else { "running" }
        );
    }
    let places =
        culprits.iter().filter_map(|&pred| Some((pred, recursive_call(m, pred, &culprits)?)));
    for (index, (pred, span)) in places.enumerate() {
        if index == 0 {
            diagnostic.span = span;
        } else {
            let name = shown(pred).unwrap_or_else(|| "it also".into());
            diagnostic.labels.push((span, format!("{name} recurses here")));
        }
    }
    let loader = super::state(m);
    let is_forum = loader.dialect.as_ref().is_some_and(|(extension, _)| extension == "forum");
    if is_forum && !loader.dialect_options.breadth_first {
        help += "\na depth-first search can go on for ever: `--search breadth` finds any proof";
    }
    diagnostic.help = Some(help);
}

fn is_out_of_memory(m: &Machine, ball: Cell) -> bool {
    let culprit =
        || ball.args_of::<2>(names::ERROR)?[0].args_of(m.store.atoms.find("resource_error")?);
    culprit().is_some_and(|[what]| what.as_atom() == m.store.atoms.find("memory"))
}

fn size(bytes: usize) -> String {
    match bytes as f64 / f64::from(1 << 20) {
        megabytes if megabytes >= 1024.0 => format!("{:.1}G", megabytes / 1024.0),
        megabytes if megabytes >= 10.0 => format!("{megabytes:.0}M"),
        megabytes => format!("{megabytes:.1}M"),
    }
}

/// The first place where a predicate calls one of `cycle`, or else its first rule.
fn recursive_call(m: &Machine, pred: PredId, cycle: &[PredId]) -> Option<Span> {
    let is_in_cycle = |term: &&Term| {
        let functor = term.callable().map(|(name, args)| Functor::new(name, args.len()));
        cycle.iter().any(|&pred| Some(m.program[pred].functor) == functor)
    };
    let span = match &m.program[pred].definition {
        Definition::Clauses(clauses) => {
            let bodies = || clauses.iter().filter_map(|it| clause::split(&it.term).1);
            bodies().flat_map(Term::subterms).find(is_in_cycle).or_else(|| bodies().next())?.span
        }
        Definition::Indexed(set) => set.clauses().find(|clause| clause.is_rule())?.span,
        _ => return None,
    };
    m.sources.get(span.file).map(|_| span)
}
