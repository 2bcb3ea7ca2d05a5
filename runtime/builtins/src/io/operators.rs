//! What a program can change of the syntax: operators and the conversion of characters.

use tllp_engine::Machine;
use tllp_engine::builtin::{Builtin, det, on_behalf_of};
use tllp_frontend::ops::{Declaration, MAX_PRIORITY, Op, Position};
use tllp_frontend::{Atom, Compat, Fixity, names};
use tllp_store::{Cell, Result};
use tllp_values::text::{Unit, as_char, char_term, expect_char};

pub const BUILTINS: &[Builtin] = &[
    det(
        "op(+Priority, +Type, +Names)",
        |m, args| define_operators(m, args[0], args[1], args[2]).map(|_| true),
        "Makes an atom, or each of a list, an operator. Priority 0 removes it.",
    ),
    det(
        "char_conversion(+From, +To)",
        char_conversion,
        "While the flag `char_conversion` is on, From reads as To outside quotes.",
    ),
    det(
        "$operators(?Priority, ?Type, ?Name, -Ops)",
        operators,
        "Ops holds each op/3 that matches.",
    ),
    det("$char_conversions(?From, ?To, -Pairs)", char_conversions, "Pairs holds each From-To."),
];

/// `op/3`. It defines all of `names` or, after an error, none.
pub fn define_operators(
    m: &mut Machine,
    priority: Cell,
    fixity: Cell,
    names: Cell,
) -> Result<Vec<Declaration>> {
    m.store.expect_int(priority)?;
    m.store.expect_atom(fixity)?;
    let user = |term: Cell| {
        term.args_of(names::COLON).is_some_and(|[module, _]| module == names::USER.into())
    };
    let is_local = m.ops.declares_locally && !user(names) && !names.elements().any(user);
    let unqualified = |term: Cell| term.args_of(names::COLON).map_or(term, |[_, name]| name);
    let names = match unqualified(names) {
        name if name != Cell::NIL && name.as_atom().is_some() => vec![name],
        list => m.store.expect_list(list)?,
    };
    let names = names.into_iter().map(|name| m.store.expect_atom(unqualified(name)));
    let names = names.collect::<Result<Vec<Atom>>>()?;
    let (priority, fixity) = (expect_priority(m, priority)?, expect_fixity(m, fixity)?);
    for &name in &names {
        check_permission(m, priority, fixity.position(), name)?;
    }
    let op = Op { priority, fixity, extension: false };
    let declared: Vec<_> =
        names.into_iter().map(|name| Declaration { name, op, is_local }).collect();
    declared.iter().for_each(|&declaration| m.ops.declare(declaration));
    Ok(declared)
}

fn expect_priority(m: &mut Machine, term: Cell) -> Result<u16> {
    let priority = term.as_int().and_then(|priority| u16::try_from(priority).ok());
    priority
        .filter(|&it| it <= MAX_PRIORITY)
        .ok_or_else(|| m.store.domain_error("operator_priority", term))
}

fn expect_fixity(m: &mut Machine, term: Cell) -> Result<Fixity> {
    let fixity = term.as_atom().and_then(|name| Fixity::parse(m.store.atoms.text(name)));
    fixity.ok_or_else(|| m.store.domain_error("operator_specifier", term))
}

fn check_permission(m: &mut Machine, priority: u16, position: Position, name: Atom) -> Result<()> {
    let rival = match position {
        Position::Prefix => None,
        Position::Infix => m.ops.postfix(name),
        Position::Postfix => m.ops.infix(name),
    };
    let action = match name {
        names::COMMA => "modify",
        names::NIL | names::CURLY if m.ops.base() != Compat::Swi => "create",
        names::BAR if position != Position::Infix || (1..=1000).contains(&priority) => "create",
        _ if priority > 0
            && m.ops.base() != Compat::Swi
            && rival.is_some_and(|op| !op.extension) =>
        {
            "create"
        }
        _ => return Ok(()),
    };
    Err(m.store.permission_error(action, "operator", name.into()))
}

fn operators(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    on_behalf_of(m, "current_op", 3, |m| {
        let bound = |index: usize| Some(args[index]).filter(|term| !term.is_var());
        let priority = bound(0).map(|term| expect_priority(m, term)).transpose()?;
        let fixity = bound(1).map(|term| expect_fixity(m, term)).transpose()?;
        let mut found: Vec<_> = match bound(2).map(|term| m.store.expect_atom(term)).transpose()? {
            Some(name) => m.ops.definitions(name).map(|op| (name, op)).collect(),
            None => m.ops.iter().collect(),
        };
        found.retain(|(_, op)| {
            priority.is_none_or(|it| it == op.priority) && fixity.is_none_or(|it| it == op.fixity)
        });
        found.sort_by_key(|&(name, op)| (std::cmp::Reverse(op.priority), m.store.atoms.text(name)));
        let terms: Vec<Cell> = (found.into_iter())
            .map(|(name, op)| {
                let args =
                    [Cell::int(op.priority.into()), m.store.atom(op.fixity.name()), name.into()];
                m.store.structure("op", &args)
            })
            .collect();
        let list = m.store.list(&terms);
        Ok(m.store.unify(args[3], list))
    })
}

fn char_conversion(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    if args.iter().any(|arg| arg.is_var()) {
        return Err(m.store.instantiation_error());
    }
    let (Some(from), Some(to)) = (as_char(&m.store, args[0]), as_char(&m.store, args[1])) else {
        return Err(m.store.representation_error("character"));
    };
    m.flags.conversions.insert(from, to);
    Ok(true)
}

/// Of the characters that convert to themselves, only those of Latin-1 are enumerated.
fn char_conversions(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let mut sources = Vec::new();
    for &arg in args[..2].iter().filter(|arg| !arg.is_var()) {
        sources.push(expect_char(&mut m.store, arg, Unit::Char)?);
    }
    let table = m.flags.conversions.clone();
    if args[0].is_var() {
        sources.extend(table.keys().copied().chain('\0'..='\u{ff}'));
    }
    sources.sort_unstable();
    sources.dedup();
    let pairs: Vec<Cell> = (sources.into_iter())
        .map(|from| {
            let pair = [from, *table.get(&from).unwrap_or(&from)];
            let pair = pair.map(|c| char_term(&mut m.store, c, Unit::Char));
            m.store.compound(names::MINUS, &pair)
        })
        .collect();
    let list = m.store.list(&pairs);
    Ok(m.store.unify(args[2], list))
}
