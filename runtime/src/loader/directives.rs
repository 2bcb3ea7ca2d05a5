//! Directives, and conditional compilation.

use super::{
    Loaded, Loader, Mode, blame_span, check_body, check_time, declare_module, declare_resources,
    declare_tabled, expect_source, include, modes, report, reported, state, state_mut, uncaught,
};
use crate::{process, tools};
use tllp_engine::Machine;
use tllp_frontend::{Atom, Diagnostic, Encoding, Span, Term, clause, names};
use tllp_store::Exception;
use tllp_values::text::any_text;

/// An open `:- if(Goal).`
pub(super) struct Condition {
    pub span: Span,
    /// Whether the current branch is being loaded.
    active: bool,
    /// Whether no later branch may be.
    settled: bool,
}

impl Loader {
    pub(super) fn is_skipping(&self) -> bool {
        self.active
            .last()
            .and_then(|file| file.conditions.last())
            .is_some_and(|condition| !condition.active)
    }
}

pub(super) fn directive(m: &mut Machine, goal: &Term) -> Loaded {
    let module = state(m).module();
    let (name, args) = goal.callable().unwrap_or((names::CALL, &[]));
    match (m.store.atoms.text(name), args) {
        ("module", [name, exports]) => declare_module(m, name, exports)?,
        ("include", [file]) => {
            let name = m.store.term_to_heap(file, &mut Vec::new());
            let path = expect_source(m, name);
            if let Some(path) = reported(m, file.span, path)? {
                include(m, &path, file.span)?;
            }
        }
        ("expects_dialect", [name]) => modes::expect_dialect(m, name),
        ("table", [declaration]) => declare_tabled(m, declaration)?,
        ("initialization", [inner] | [inner, _]) => initialization(m, module, inner, args.get(1))?,
        ("encoding", [name]) => check_encoding(m, name)?,
        ("det", [indicators]) => super::determinism::declare(m, indicators)?,
        // Hints that other systems take.
        ("mode" | "public" | "style_check", [_]) | ("set_prolog_stack", [_, _]) => {}
        _ => run_directive(m, module, goal)?,
    }
    Ok(())
}

/// The directive has had its effect when the file was decoded, if the name is known.
fn check_encoding(m: &mut Machine, name: &Term) -> Loaded {
    let term = m.store.term_to_heap(name, &mut Vec::new());
    let encoding = any_text(&mut m.store, term).and_then(|text| {
        Encoding::named(&text).ok_or_else(|| m.store.domain_error("encoding", term))
    });
    reported(m, name.span, encoding).map(drop)
}

fn initialization(m: &mut Machine, module: Atom, goal: &Term, when: Option<&Term>) -> Loaded {
    state_mut(m).initializations.push(goal.clone());
    let goal = match when.and_then(Term::callable).map(|(name, _)| m.store.atoms.text(name)) {
        Some("now") => return run_directive(m, module, goal),
        Some("main") => {
            let qualified = Term::apply(
                names::COLON,
                vec![Term::atom(module, goal.span), goal.clone()],
                goal.span,
            );
            Term::apply(m.store.atoms.intern_system("$main"), vec![qualified], goal.span)
        }
        _ => goal.clone(),
    };
    if state(m).mode != Mode::Rehearse
        && let Some(active) = state_mut(m).active.last_mut()
    {
        active.initializations.push((module, goal));
    }
    Ok(())
}

/// Runs a goal of a file, if the mode of loading allows it.
pub(super) fn run_directive(m: &mut Machine, module: Atom, goal: &Term) -> Loaded {
    state_mut(m).transcribe(module, None, goal);
    if !check_body(m, module, goal) || !state(m).runs_goals() && !is_declaration(m, module, goal) {
        return Ok(());
    }
    if prove(m, module, goal)? == Some(false) {
        report(m, Diagnostic::warning(goal.span, "this directive failed"));
        tools::explain_failure(m);
    }
    Ok(())
}

/// Whether a goal succeeds, or `None` after reporting its exception.
fn prove(m: &mut Machine, module: Atom, goal: &Term) -> Loaded<Option<bool>> {
    declare_resources(m);
    blame_span(m, goal.span);
    tools::forget_trouble(m);
    let term = m.store.term_to_heap(goal, &mut Vec::new());
    let proved = m.solve_in(module, term);
    // The error of a script's main goal is the program's, in every mode.
    let is_main =
        goal.callable().is_some_and(|(name, _)| m.store.atoms.find_reserved("$main") == Some(name));
    if let Err(Exception::Ball(ball)) = proved
        && !is_main
    {
        check_time(m)?;
        report(m, modes::softened(m, uncaught(m, ball)));
        return Ok(None);
    }
    process::settle(m, proved)
}

/// Whether a goal only says how to read and compile the program.
pub fn is_declaration(m: &Machine, module: Atom, goal: &Term) -> bool {
    let declares = |goal: &clause::Goal| match goal {
        clause::Goal::And(_) => true,
        clause::Goal::Call(_, call) => call.callable().is_some_and(|(name, args)| {
            matches!(
                (m.store.atoms.text(name), args.len()),
                ("dynamic" | "discontiguous" | "multifile" | "resource" | "meta_predicate", 1)
                    | ("ensure_loaded" | "consult", 1)
                    | ("use_module" | "reexport", 1 | 2)
                    | ("set_prolog_flag" | "char_conversion" | "." | "[|]", 2)
                    | ("begin_tests" | "autoload", 1 | 2)
                    | ("end_tests" | "arithmetic_function" | "thread_local", 1)
                    | ("resource", 2)
                    | ("op", 3)
            )
        }),
        _ => false,
    };
    clause::Goal::parse(goal, module, m).is_ok_and(|goal| goal.descendants().all(declares))
}

/// Takes `if/1`, `elif/1`, `else/0` and `endif/0`, and the terms that they leave out.
pub(super) fn conditional_compilation(m: &mut Machine, term: &Term) -> Loaded<bool> {
    let skipping = state(m).is_skipping();
    let Some((names::NECK, [directive])) = term.callable() else { return Ok(skipping) };
    let (name, args) = directive.callable().unwrap_or((names::CALL, &[]));
    let always = Term::atom(names::TRUE, term.span);
    let (opens, test) = match (m.store.atoms.text(name), args) {
        ("if", [test]) => (true, Some(test)),
        ("elif", [test]) => (false, Some(test)),
        ("else", []) => (false, Some(&always)),
        ("endif", []) => (false, None),
        _ => return Ok(skipping),
    };
    let open =
        state_mut(m).active.last_mut().filter(|_| !opens).and_then(|file| file.conditions.pop());
    let Some(mut condition) =
        open.or(opens.then_some(Condition { span: term.span, active: false, settled: skipping }))
    else {
        report(m, Diagnostic::error(term.span, "there is no `if` for this"));
        return Ok(true);
    };
    if let Some(test) = test {
        condition.active = !condition.settled && prove(m, state(m).module(), test)? == Some(true);
        condition.settled |= condition.active;
        if let Some(file) = state_mut(m).active.last_mut() {
            file.conditions.push(condition);
        }
    }
    Ok(true)
}
