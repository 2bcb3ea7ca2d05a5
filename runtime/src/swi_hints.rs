//! Advice for the errors that `--compat swi` would cure.

use tllp_engine::Machine;
use tllp_engine::program::Definition;
use tllp_frontend::{Compat, clause, names};
use tllp_store::{Cell, Functor, View};

const RULES: &str = "`Head => Body` is a rule, where here `=>` is a connective";

/// What to say of a ball, if SWI-Prolog's mode would not have raised it.
pub fn advice(m: &Machine, ball: Cell) -> Option<String> {
    let [formal, context] =
        ball.args_of(names::ERROR).filter(|_| m.store.compat == Compat::Tllp)?;
    let formal = formal.as_callable()?;
    let word = |term: Cell| term.as_atom().map_or("", |atom| m.store.atoms.text(atom));
    let culprit = formal.args().next_back().unwrap_or(Cell::NIL);
    let predicate = context.as_compound().and_then(|it| indicator(it.arg(0)));
    let predicate = predicate.map_or("", |it| m.store.atoms.text(it.name));
    let kind = formal.args().next().map_or("", word);
    let cure = match (m.store.atoms.text(formal.name()), kind, culprit.view()) {
        ("type_error", "integer", View::Float(value)) if value.fract() == 0.0 => {
            "`/` and `**` give an integer where they can. Here, write `//` and `^`"
        }
        ("type_error", "float", View::Int(_)) if predicate == "is" => {
            "an integer to a negative power is a float"
        }
        ("type_error" | "domain_error", "atom" | "atomic" | "character" | "string", _)
            if is_quoted_text(culprit) =>
        {
            "text in double quotes is a string, and not a list of codes"
        }
        ("type_error", "character" | "integer", _)
            if predicate.ends_with("_chars") && culprit.is_integer()
                || predicate.ends_with("_codes") && culprit.as_atom().is_some() =>
        {
            "a list of codes or of characters, or text in double quotes, will do for either"
        }
        ("type_error", "atom", View::Int(_) | View::Float(_) | View::Big(_))
            if matches!(predicate, "atom_length" | "sub_atom") =>
        {
            "a number is taken as its text"
        }
        ("instantiation_error", ..) if predicate == "arg" => "`arg/3` enumerates the arguments",
        ("domain_error", "flag_value", _) if culprit.arguments().any(|it| word(it) == "string") => {
            "there are strings"
        }
        ("domain_error", "prolog_flag", _) => "a program may set and ask for any flag",
        ("domain_error", "read_option" | "write_option" | "stream_option", _) => {
            "an unknown option is ignored"
        }
        ("permission_error", "input", _)
            if formal.args().any(|it| word(it) == "past_end_of_stream") =>
        {
            "a file gives `end_of_file` again and again"
        }
        // So reads a rule with a guard, or with several goals.
        ("permission_error", "modify", _)
            if indicator(culprit) == Some(Functor::new(names::COMMA, 2)) =>
        {
            RULES
        }
        ("existence_error", "procedure", _) => return advice_on_unknown(m, indicator(culprit)?),
        _ => return None,
    };
    Some(with_mode(cure))
}

fn advice_on_unknown(m: &Machine, functor: Functor) -> Option<String> {
    if functor.name == names::DOLLAR {
        return Some(with_mode("`$` checks that goals are deterministic"));
    }
    let rules = m.program.defined(names::USER, Functor::new(names::IMPLIES, 2))?;
    let Definition::Clauses(rules) = &m.program[rules].definition else { return None };
    let mut heads =
        rules.iter().filter_map(|rule| clause::split(&rule.term).0.args().first()?.callable());
    heads.any(|(name, args)| Functor::new(name, args.len()) == functor).then(|| with_mode(RULES))
}

fn with_mode(cure: &str) -> String {
    format!("with `--compat swi`, {cure}")
}

fn indicator(term: Cell) -> Option<Functor> {
    let [name, arity] = term.args_of(names::SLASH)?;
    Some(Functor { name: name.as_atom()?, arity: arity.as_int()?.try_into().ok()? })
}

/// Whether a term is a list of codes that someone may have typed.
fn is_quoted_text(term: Cell) -> bool {
    let mut codes = term.elements();
    let is_typed = |code: Cell| matches!(code.as_int(), Some(9 | 10 | 32..0x11_0000));
    term != Cell::NIL && codes.all(is_typed) && codes.rest() == Cell::NIL
}
