//! Error terms in plain English.

use tllp_engine::Machine;
use tllp_engine::builtin::{Builtin, det};
use tllp_frontend::names;
use tllp_store::{Cell, Result};
use tllp_values::writer::WriteOptions;

pub const BUILTINS: &[Builtin] = &[det(
    "$describe(@Message, -Text)",
    describe,
    "Text is the atom that `print_message/2` shows.",
)];

/// How much of a culprit is shown.
const CULPRIT_DEPTH: u32 = 12;
/// How many goals of a deadlock are shown.
const WAITING_GOALS: usize = 20;

/// One line about a ball that nothing caught, or more for a deadlock. For an error it ends with the formal term.
pub fn describe_error(m: &Machine, ball: Cell) -> String {
    match ball.args_of(names::ERROR) {
        Some([formal, context]) => describe_formal(m, formal, context),
        None => format!("unhandled exception: {}", culprit_text(m, ball)),
    }
}

/// The text of a term given to `print_message/2`.
pub(crate) fn describe_message(m: &Machine, message: Cell) -> String {
    match message.args_of(names::ERROR) {
        Some([formal, context]) => describe_formal(m, formal, context),
        None => culprit_text(m, message),
    }
}

fn describe_formal(m: &Machine, formal: Cell, context: Cell) -> String {
    if let Some(report) = describe_deadlock(m, formal) {
        return report;
    }
    let (predicate, detail) = match context.as_compound() {
        Some(it) if it.arity() == 2 && m.store.atoms.text(it.name()) == "context" => {
            (Some(it.arg(0)).filter(|it| !it.is_var()), it.arg(1).as_atom())
        }
        _ => (context.args_of::<2>(names::SLASH).map(|_| context), None),
    };
    let predicate = predicate.map(|it| match it.args_of(names::COLON) {
        Some([module, plain]) if module == names::SYSTEM.into() => plain,
        _ => it,
    });
    let formal_text = culprit_text(m, formal);
    let mut text = sentence(m, formal).unwrap_or_else(|| "an error was thrown".into());
    if let Some(detail) = detail {
        text += &format!(": {}", m.store.atoms.text(detail));
    }
    let is_culprit = |&predicate: &Cell| {
        formal
            .as_compound()
            .is_some_and(|it| it.args().any(|arg| m.store.identical(arg, predicate)))
    };
    if let Some(predicate) = predicate.filter(|it| !is_culprit(it)) {
        text += &format!(", in {}", culprit_text(m, predicate));
    }
    format!("{text} [{formal_text}]")
}

/// The waiting goals of an ANDOR-II program, one to a line.
fn describe_deadlock(m: &Machine, formal: Cell) -> Option<String> {
    let [goals] = formal.args_of(m.store.atoms.find("deadlock")?)?;
    let mut text = match goals.elements().count() {
        0 => return None,
        1 => "deadlock: 1 goal is waiting, and no other can run".to_owned(),
        count => format!("deadlock: {count} goals are waiting, and no other can run"),
    };
    for goal in goals.elements().take(WAITING_GOALS) {
        text += &format!("\n  {}", culprit_text(m, goal));
    }
    if goals.elements().nth(WAITING_GOALS).is_some() {
        text += "\n  ...";
    }
    Some(text)
}

fn sentence(m: &Machine, formal: Cell) -> Option<String> {
    let formal = formal.as_callable()?;
    let word = |index| formal.arg(index).as_atom().map_or("", |atom| m.store.atoms.text(atom));
    let term = |index| culprit_text(m, formal.arg(index));
    let words = |index| {
        if word(index).is_empty() { term(index) } else { word(index).replace('_', " ") }
    };
    Some(match (m.store.atoms.text(formal.name()), formal.arity()) {
        ("instantiation_error", 0) => "a variable is unbound where a value is needed".into(),
        ("uninstantiation_error", 1) => {
            format!("expected an unbound variable, found {}", term(0))
        }
        ("type_error", 2) if word(0) == "evaluable" => {
            format!("{} is not an arithmetic function", term(1))
        }
        ("type_error" | "domain_error", 2) => {
            format!("expected {}, found {}", expectation(&words(0)), term(1))
        }
        ("existence_error", 2 | 3) => match word(0) {
            "procedure" => format!("unknown procedure {}", term(1)),
            "matching_rule" => format!("no rule matches {}", term(1)),
            "source_sink" => format!("the file {} does not exist", term(1)),
            _ => format!("the {} {} does not exist", words(0), term(1)),
        },
        ("permission_error", 3) => {
            let kind = if word(1) == "source_sink" { "file".into() } else { words(1) };
            let action = match word(0) {
                "input" => "read from".into(),
                "output" => "write to".into(),
                _ => words(0),
            };
            format!("no permission to {action} the {kind} {}", term(2))
        }
        ("representation_error", 1) => format!("a value is beyond the limit on {}", words(0)),
        ("evaluation_error", 1) => match word(0) {
            "zero_divisor" => "division by zero".into(),
            "undefined" => "the result of the arithmetic is undefined".into(),
            "float_overflow" => "the result is too big for a float".into(),
            _ => format!("arithmetic failed: {}", words(0)),
        },
        ("resource_error", 1) => format!("out of {}", words(0)),
        ("syntax_error", 1) => format!("syntax error: {}", words(0)),
        ("system_error", _) => "the operating system reported an error".into(),
        ("solver_error", 0) => "the constraint solver failed".into(),
        ("determinism_error", 4) if word(3) == "property" => {
            let outcome = if word(2) == "fail" { "failed" } else { "left a choice point" };
            format!("{} is declared `det`, but {outcome}", term(0))
        }
        ("determinism_error", 4) if word(2) == "fail" => {
            format!("the goal {} failed after `$`", term(0))
        }
        ("determinism_error", 4) => format!("the goal {} left a choice point after `$`", term(0)),
        ("duplicate_key", 1) => format!("the key {} is there twice", term(0)),
        ("format_argument_type", 2) => format!("~{} cannot write {}", word(0), term(1)),
        ("assertion_failed", 1) => format!("the assertion {} failed", term(0)),
        _ => return None,
    })
}

fn culprit_text(m: &Machine, term: Cell) -> String {
    let options = WriteOptions {
        quoted: true,
        numbervars: true,
        max_depth: CULPRIT_DEPTH,
        ..WriteOptions::default()
    };
    m.term_text(term, &options)
}

/// A type or a domain as a noun phrase.
fn expectation(name: &str) -> String {
    match name {
        "atomic" => "an atom or a number".into(),
        "callable" | "compound" => format!("a {name} term"),
        "not less than zero" | "nonneg" => "an integer that is not negative".into(),
        "not less than one" => "a positive integer".into(),
        "clpq expression" => "a number or an arithmetic expression".into(),
        "clpq constraint" => "an equation or an inequality".into(),
        "rational" => "an integer or a fraction".into(),
        "source sink" => "a file name".into(),
        _ if name.starts_with(['a', 'e', 'i', 'o', 'u']) => format!("an {name}"),
        _ => format!("a {name}"),
    }
}

fn describe(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let text = describe_message(m, args[0]);
    let text = m.store.atom(&text);
    Ok(m.store.unify(args[1], text))
}
