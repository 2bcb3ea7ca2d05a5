//! What the modes change about loading: the syntax of each file, how long its operators and flags last, and
//! SWI-Prolog's forms of clause.

use super::{Loader, Mode, report, state, state_mut};
use tllp_engine::Machine;
use tllp_engine::program::SourceClause;
use tllp_frontend::clause::swi;
use tllp_frontend::{
    Atom, Compat, Diagnostic, FileId, Kind, Quotes, Severity, Span, Term, dialect, encoding, names,
};
use tllp_ir::PredId;
use tllp_store::Functor;

/// The file of the clause that follows the last `=>` rule of a predicate, by which it is found again.
const NO_FILE: FileId = FileId(u32::MAX);

/// How text was read before a file began.
pub(super) struct Outer {
    syntax: Compat,
    quotes: [Quotes; 2],
    operators: Compat,
    declares_locally: bool,
    expanding_module: Option<Atom>,
    declarations: Vec<tllp_frontend::ops::Declaration>,
}

impl Loader {
    /// Whether loading goes on after an error as if there had been none, as SWI-Prolog's does.
    pub(super) fn is_lenient(&self) -> bool {
        self.mode != Mode::Inspect
            && self.active.last().is_some_and(|file| file.compat == Compat::Swi)
    }
}

/// Registers the text of a file. SWI-Prolog reads bytes that do not decode as U+FFFD, with a warning.
pub(super) fn add_source(m: &mut Machine, name: &str, text: String) -> FileId {
    let first = (m.store.compat == Compat::Swi).then(|| text.find(encoding::UNDECODED));
    let Some(start) = first.flatten() else { return m.sources.add(name, text) };
    let file = m.sources.add(name, text.replace(encoding::UNDECODED, "\u{fffd}"));
    let line = 1 + text[..start].matches('\n').count() as u32;
    let end = start + char::REPLACEMENT_CHARACTER.len_utf8();
    let mut warning =
        encoding::undecoded(Span { file, start: start as u32, end: end as u32, line });
    warning.severity = Severity::Warning;
    report(m, warning);
    file
}

/// Sets up the syntax of a file with this extension, which is in the mode `compat`.
pub(super) fn enter_file(m: &mut Machine, extension: &str, compat: Compat) -> Outer {
    let outer = Outer {
        syntax: m.flags.syntax,
        quotes: [m.flags.double_quotes, m.flags.back_quotes],
        operators: m.ops.base(),
        declares_locally: m.ops.declares_locally,
        expanding_module: m.program.expanding_module,
        declarations: m.ops.declarations().to_vec(),
    };
    let is_dialect = dialect::for_extension(extension, &state(m).dialect_options).is_some();
    let is_tllp = is_dialect || matches!(extension, "tllp" | "llp");
    let syntax = if is_dialect || is_tllp && compat == Compat::Iso { Compat::Tllp } else { compat };
    use_syntax(m, syntax, if is_tllp { Compat::Tllp } else { compat });
    outer
}

fn use_syntax(m: &mut Machine, syntax: Compat, operators: Compat) {
    if m.flags.syntax != syntax {
        m.flags.use_syntax(syntax);
    }
    if m.ops.base() != operators {
        let declarations = m.ops.declarations().to_vec();
        m.ops.rebuild(&mut m.store.atoms, operators, declarations);
    }
}

/// Ends what was local to a file. `is_module` says whether it has declared one.
pub(super) fn leave_file(m: &mut Machine, outer: Outer, is_module: bool) {
    if m.flags.syntax != outer.syntax || outer.syntax == Compat::Swi {
        (m.flags.syntax, [m.flags.double_quotes, m.flags.back_quotes]) =
            (outer.syntax, outer.quotes);
    }
    if is_module && m.ops.declares_locally {
        let global = m.ops.declarations().iter().filter(|it| !it.is_local).copied();
        let inherited = outer.declarations.into_iter().filter(|it| it.is_local);
        let (declarations, base) = (global.chain(inherited).collect(), m.ops.base());
        m.ops.rebuild(&mut m.store.atoms, base, declarations);
    }
    m.ops.declares_locally = outer.declares_locally;
    m.program.expanding_module = outer.expanding_module;
    // The goals for a TLLP program have its operators.
    if !state(m).active.is_empty() || m.ops.base() != Compat::Tllp {
        use_syntax(m, outer.syntax, outer.operators);
    }
}

/// The directive `expects_dialect/1`. Other systems than SWI-Prolog change nothing.
pub(super) fn expect_dialect(m: &mut Machine, name: &Term) {
    let Kind::Atom(name) = name.kind else {
        return report(
            m,
            Diagnostic::error(name.span, "a dialect is named by an atom, such as `swi`"),
        );
    };
    if m.store.atoms.text(name) != "swi" {
        return;
    }
    let Some(file) = state_mut(m).active.last_mut() else { return };
    file.compat = Compat::Swi;
    let is_tllp = matches!(&*dialect::extension_of(&file.path), "tllp" | "llp");
    use_syntax(m, Compat::Swi, if is_tllp { Compat::Tllp } else { Compat::Swi });
    enter_module(m);
}

/// Settles where the goals of the current file run, after its module or its mode has changed.
pub(super) fn enter_module(m: &mut Machine) {
    let Some(file) = state(m).active.last().filter(|file| file.compat == Compat::Swi) else {
        return;
    };
    let (module, id) = (file.module, file.id);
    m.ops.declares_locally = m.program.home(module) != names::USER;
    m.program.expanding_module = Some(m.program.home(module));
    let module = m.host_swi_file(module, id);
    state_mut(m).active.last_mut().into_iter().for_each(|file| file.module = module);
}

/// Makes a warning of the error of a directive, where loading goes on.
pub(super) fn softened(m: &Machine, mut diagnostic: Diagnostic) -> Diagnostic {
    if state(m).is_lenient() || state(m).initializes_leniently {
        diagnostic.severity = Severity::Warning;
    }
    diagnostic
}

/// A clause without SWI-Prolog's notations, and whether it has been a `=>` rule.
pub(super) fn plain_clause(m: &mut Machine, mut term: Term) -> (Term, bool) {
    if m.flags.syntax != Compat::Swi {
        return (term, false);
    }
    let is_rule =
        m.ops.base() == Compat::Swi && matches!(term.callable(), Some((names::IMPLIES, [_, _])));
    if is_rule {
        term = swi::rule_clause(term);
    }
    if swi::has_notation(&term) {
        let module = state(m).module();
        term = swi::plain_clause(term, &mut |name, arity| goal_arguments(m, module, name, arity));
    }
    (term, is_rule)
}

/// The same for a query.
pub(super) fn plain_goal(m: &mut Machine, goal: &mut Term) {
    if m.flags.syntax == Compat::Swi && swi::has_notation(goal) {
        swi::plain_goal(goal, &mut |name, arity| goal_arguments(m, names::USER, name, arity));
    }
}

fn goal_arguments(m: &mut Machine, module: Atom, name: Atom, arity: usize) -> Vec<usize> {
    if m.store.atoms.text(name) == "initialization" {
        return vec![0];
    }
    let Some(pred) = m.find(module, Functor::new(name, arity)) else { return Vec::new() };
    let is_goal = |mode: &Term| matches!(mode.kind, Kind::Int(0) | Kind::Atom(names::CARET));
    match (name, arity) {
        (names::CALL, 1) => vec![0],
        _ => (0..)
            .zip(&m.program[pred].modes)
            .filter(|(_, mode)| is_goal(mode))
            .map(|it| it.0)
            .collect(),
    }
}

/// Adds a `=>` rule, and keeps behind it the clause that raises an error for the goals that no rule takes.
pub(super) fn add_rule(m: &mut Machine, pred: PredId, rule: SourceClause) {
    let (functor, span) = (m.program[pred].functor, Span { file: NO_FILE, ..Span::default() });
    let term = swi::unmatched_clause(
        functor.name,
        functor.arity,
        m.store.atoms.intern_system("$no_rule"),
        span,
    );
    let module = rule.module;
    m.remove_clauses(pred, Some(NO_FILE));
    m.add_source_clause(pred, rule);
    m.add_source_clause(pred, SourceClause { module, term });
}
