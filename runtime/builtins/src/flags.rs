//! Reading and setting Prolog flags.

use tllp_engine::Machine;
use tllp_engine::builtin::{Builtin, det};
use tllp_frontend::names;
use tllp_frontend::reader::Quotes;
use tllp_ir::SMALL_INTS;
use tllp_store::{Cell, Functor, Result};
use tllp_values::flags::Unknown;

pub const BUILTINS: &[Builtin] = &[
    det(
        "set_prolog_flag(+Flag, +Value)",
        set_prolog_flag,
        "Sets `double_quotes` or `back_quotes` (`codes`, `chars`, `atom`), `unknown` (`error`, \
         `warning`, `fail`), `char_conversion` or `debug` (`off`, `on`), or a flag of the program's.",
    ),
    det(
        "create_prolog_flag(+Flag, +Value, +Options)",
        create_prolog_flag,
        "Adds a flag. With the option `keep(true)`, one that exists keeps its value.",
    ),
    det("$flag_names(-Flags)", flag_names, "Flags are the names of all flags."),
    det(
        "$flag_value(+Flag, -Value)",
        flag_value,
        "Value is that of Flag. Fails if there is no such flag.",
    ),
];

struct Flag {
    name: &'static str,
    get: fn(&mut Machine) -> Cell,
    /// Gives `None` for a value that the flag cannot have.
    set: Option<fn(&mut Machine, &str) -> Option<()>>,
}

const SWITCH: &[(&str, bool)] = &[("off", false), ("on", true), ("false", false), ("true", true)];
const QUOTES: &[(&str, Quotes)] =
    &[("codes", Quotes::Codes), ("chars", Quotes::Chars), ("atom", Quotes::Atom)];
const UNKNOWN: &[(&str, Unknown)] =
    &[("error", Unknown::Error), ("warning", Unknown::Warning), ("fail", Unknown::Fail)];

/// A flag that is a field of [`tllp_values::flags::Flags`], with a name for each value.
macro_rules! setting {
    ($field:ident, $values:ident) => {
        Flag {
            name: stringify!($field),
            get: |m| {
                let current = $values.iter().find(|(_, value)| *value == m.flags.$field);
                m.store.atom(current.map_or("", |(name, _)| name))
            },
            set: Some(|m, text| {
                m.flags.$field = $values.iter().find(|(name, _)| *name == text)?.1;
                Some(())
            }),
        }
    };
}

const fn fixed(name: &'static str, get: fn(&mut Machine) -> Cell) -> Flag {
    Flag { name, get, set: None }
}

const FLAGS: &[Flag] = &[
    fixed("bounded", |_| names::FALSE.into()),
    fixed("max_integer", |m| m.store.integer(i64::MAX)),
    fixed("min_integer", |m| m.store.integer(i64::MIN)),
    fixed("max_tagged_integer", |_| Cell::int(*SMALL_INTS.end())),
    fixed("min_tagged_integer", |_| Cell::int(*SMALL_INTS.start())),
    fixed("integer_rounding_function", |m| m.store.atom("toward_zero")),
    fixed("max_arity", |_| Cell::int(Functor::MAX_ARITY as i64)),
    fixed("dialect", |m| m.store.atom("tllp")),
    fixed("argv", |m| {
        let args: Vec<Cell> = m.flags.argv.clone().iter().map(|arg| m.store.atom(arg)).collect();
        m.store.list(&args)
    }),
    setting!(char_conversion, SWITCH),
    setting!(debug, SWITCH),
    setting!(unknown, UNKNOWN),
    setting!(double_quotes, QUOTES),
    setting!(back_quotes, QUOTES),
];

enum Known {
    System(&'static Flag),
    /// With its position among the created flags.
    Created(usize),
}

fn find(m: &mut Machine, name: Cell) -> Result<Option<Known>> {
    let name = m.store.expect_atom(name)?;
    let system = FLAGS.iter().find(|flag| flag.name == m.store.atoms.text(name)).map(Known::System);
    Ok(system.or_else(|| m.flags.created.iter().position(|it| it.0 == name).map(Known::Created)))
}

fn set_prolog_flag(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let (name, value) = (args[0], args[1]);
    if value.is_var() {
        return Err(m.store.instantiation_error());
    }
    match find(m, name)? {
        None => return Err(m.store.domain_error("prolog_flag", name)),
        Some(Known::Created(index)) => m.flags.created[index].1 = m.store.save(value),
        Some(Known::System(flag)) => {
            let set = flag.set.ok_or_else(|| m.store.permission_error("modify", "flag", name))?;
            let text = value.as_atom().map(|atom| m.store.atoms.shared_text(atom));
            if text.and_then(|text| set(m, &text)).is_none() {
                let culprit = m.store.compound(names::PLUS, args);
                return Err(m.store.domain_error("flag_value", culprit));
            }
        }
    }
    Ok(true)
}

fn create_prolog_flag(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let keep = m.store.structure("keep", &[names::TRUE.into()]);
    let keep = m.store.expect_list(args[2])?.iter().any(|&option| m.store.identical(option, keep));
    if find(m, args[0])?.is_some() {
        return Ok(keep || set_prolog_flag(m, &args[..2])?);
    }
    let flag = (m.store.expect_atom(args[0])?, m.store.save(args[1]));
    m.flags.created.push(flag);
    Ok(true)
}

fn flag_names(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let mut names: Vec<Cell> = FLAGS.iter().map(|flag| m.store.atom(flag.name)).collect();
    names.extend(m.flags.created.iter().map(|&(name, _)| Cell::atom(name)));
    let list = m.store.list(&names);
    Ok(m.store.unify(args[0], list))
}

fn flag_value(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let value = match find(m, args[0])? {
        None => return Ok(false),
        Some(Known::System(flag)) => (flag.get)(m),
        Some(Known::Created(index)) => m.store.load(&m.flags.created[index].1.clone()),
    };
    Ok(m.store.unify(args[1], value))
}
