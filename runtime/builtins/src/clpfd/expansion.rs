//! What a comparison in a clause expands to: plain arithmetic whenever its variables turn out to be integers.

use rustc_hash::FxHashSet;
use tllp_engine::Machine;
use tllp_frontend::names;
use tllp_store::{Cell, Result};

/// Each with its test on integers and the built-in that posts it.
const COMPARISONS: [(&str, &str, &str); 6] = [
    ("#=", "=:=", "$fd_equal"),
    ("#\\=", "=\\=", "$fd_unequal"),
    ("#<", "<", "$fd_less"),
    ("#>", ">", "$fd_greater"),
    ("#=<", "=<", "$fd_at_most"),
    ("#>=", ">=", "$fd_at_least"),
];

/// Fails for any other goal, and for an expression that `is/2` would not treat alike.
pub fn expanded(m: &mut Machine, args: &[Cell]) -> Result<Option<Cell>> {
    let Some(goal) = args[0].as_compound().filter(|goal| goal.arity() == 2) else {
        return Ok(None);
    };
    let name = m.store.atoms.text(goal.name());
    let Some(&(name, test, post)) = COMPARISONS.iter().find(|it| it.0 == name) else {
        return Ok(None);
    };
    let sides @ [left, right] = [goal.arg(0), goal.arg(1)];
    let post = m.system_goal(post, &sides);
    if name == "#=" && (left.is_var() || right.is_var()) {
        let backward = assignment(m, right, left, post, post);
        return Ok(assignment(m, left, right, post, backward.unwrap_or(post)).or(backward));
    }
    let test = m.system_goal(test, &sides);
    Ok(where_defined(m, &sides, test, post))
}

fn if_else(m: &mut Machine, condition: Cell, then: Cell, otherwise: Cell) -> Cell {
    let branch = m.system_goal("->", &[condition, then]);
    m.system_goal(";", &[branch, otherwise])
}

/// The goal that gives a variable the `value`, and runs `otherwise` if that is not known.
fn assignment(m: &mut Machine, x: Cell, value: Cell, post: Cell, otherwise: Cell) -> Option<Cell> {
    if !x.is_var() {
        return None;
    }
    let [is_var, is_integer] = ["var", "integer"].map(|name| m.system_goal(name, &[x]));
    let [assign, compare] = ["is", "=:="].map(|name| m.system_goal(name, &[x, value]));
    let if_bound = if_else(m, is_integer, compare, post);
    let then = if_else(m, is_var, assign, if_bound);
    where_defined(m, &[value], then, otherwise)
}

/// The goal that runs `then` if `is/2` would give the `expressions` the values that they have in a constraint.
fn where_defined(
    m: &mut Machine,
    expressions: &[Cell],
    then: Cell,
    otherwise: Cell,
) -> Option<Cell> {
    /// A guard evaluates an operand, and so comes after the guards inside that.
    enum Step {
        Visit(Cell),
        Guard(&'static str, Cell),
    }
    let (mut tests, mut guards, mut seen) = (Vec::new(), Vec::new(), FxHashSet::default());
    let mut steps: Vec<Step> = expressions.iter().rev().map(|&it| Step::Visit(it)).collect();
    while let Some(step) = steps.pop() {
        match step {
            Step::Guard(test, operand) => {
                let holds = |value: i64| if test == ">=" { value >= 0 } else { value != 0 };
                if !operand.as_int().is_some_and(holds) {
                    guards.push(m.system_goal(test, &[operand, Cell::int(0)]));
                }
            }
            Step::Visit(term) if term.is_var() => {
                tests.extend(seen.insert(term).then(|| m.system_goal("integer", &[term])));
            }
            Step::Visit(term) if term.is_integer() => {}
            Step::Visit(term) => {
                let operation = term.as_compound()?;
                match (m.store.atoms.text(operation.name()), operation.arity()) {
                    ("-" | "abs" | "sign" | "\\", 1)
                    | ("+" | "-" | "*" | "min" | "max" | "/\\" | "\\/" | "xor", 2) => {}
                    ("//" | "div" | "mod" | "rem", 2) => {
                        steps.push(Step::Guard("=\\=", operation.arg(1)));
                    }
                    ("^" | "<<" | ">>", 2) => steps.push(Step::Guard(">=", operation.arg(1))),
                    _ => return None,
                }
                steps.extend(operation.args().rev().map(Step::Visit));
            }
        }
    }
    let conjoin = |rest, first| m.store.compound(names::COMMA, &[first, rest]);
    let condition = tests.into_iter().chain(guards).rev().reduce(conjoin);
    Some(condition.map_or(then, |condition| if_else(m, condition, then, otherwise)))
}
