//! Reading and setting Prolog flags.

use tllp_engine::Machine;
use tllp_engine::builtin::{Builtin, all_by_mode, det};
use tllp_frontend::reader::Quotes;
use tllp_frontend::{Compat, names};
use tllp_ir::SMALL_INTS;
use tllp_store::{Cell, Exception, Functor, Result};
use tllp_values::flags::Unknown;
use tllp_values::text::any_text;

pub const BUILTINS: &[Builtin] = &all_by_mode([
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
]);

struct Flag {
    name: &'static str,
    get: fn(&mut Machine) -> Cell,
    /// Gives `None` for a value that the flag cannot have.
    set: Option<fn(&mut Machine, &str) -> Option<()>>,
}

const SWITCH: &[(&str, bool)] = &[("off", false), ("on", true), ("false", false), ("true", true)];
const QUOTES: &[(&str, Quotes)] = &[
    ("codes", Quotes::Codes),
    ("chars", Quotes::Chars),
    ("atom", Quotes::Atom),
    ("string", Quotes::String),
];
const UNKNOWN: &[(&str, Unknown)] =
    &[("error", Unknown::Error), ("warning", Unknown::Warning), ("fail", Unknown::Fail)];

/// A flag that is a field of [`tllp_values::flags::Flags`], with a name for each value.
macro_rules! setting {
    ($field:ident, $values:ident) => {
        Flag {
            name: stringify!($field),
            get: |m| {
                let current = $values.iter().find(|(_, value)| *value == m.flags.$field);
                m.store.atom(match current.map_or("", |(name, _)| name) {
                    "off" if m.store.compat == Compat::Swi => "false",
                    "on" if m.store.compat == Compat::Swi => "true",
                    name => name,
                })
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
    fixed("dialect", |m| m.store.atom(if m.store.compat == Compat::Swi { "swi" } else { "tllp" })),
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

/// Flags of other systems that tune what has no counterpart here. A program may set them, to no effect.
const HARMLESS: &str = "access_level answer_write_options autoload character_escapes color_term \
    debug_on_error debugger_write_options encoding gc generate_debug_info last_call_optimisation on_error \
    on_warning optimise optimise_unify print_write_options report_error stack_limit table_space \
    toplevel_print_anon verbose verbose_autoload verbose_load warn_override_implicit_import";

/// Flags of SWI-Prolog that would change what a program means, with the only value that they have here.
const UNSUPPORTED: &[(&str, &str)] = &[
    ("occurs_check", "false"),
    ("prefer_rationals", "false"),
    ("iso", "false"),
    ("var_prefix", "false"),
    ("float_overflow", "error"),
    ("float_zero_div", "error"),
    ("float_undefined", "error"),
];

/// In SWI-Prolog's mode, the version that it follows.
fn version(m: &Machine) -> [i64; 3] {
    if m.store.compat == Compat::Swi {
        return [9, 0, 4];
    }
    let parts = [
        env!("CARGO_PKG_VERSION_MAJOR"),
        env!("CARGO_PKG_VERSION_MINOR"),
        env!("CARGO_PKG_VERSION_PATCH"),
    ];
    parts.map(|part| part.parse().unwrap_or_default())
}

/// Adds a flag that a program sets without creating it, where that is allowed.
fn add_foreign_flag(m: &mut Machine, args: &[Cell]) -> Result<()> {
    let name = m.store.expect_atom(args[0])?;
    let text = m.store.atoms.shared_text(name);
    if m.store.compat != Compat::Swi && !HARMLESS.split(' ').any(|harmless| harmless == &*text) {
        return Err(m.store.domain_error("prolog_flag", args[0]));
    }
    if let Some((_, only)) = UNSUPPORTED.iter().find(|(unsupported, _)| *unsupported == &*text) {
        let is_same = m.store.atom(only) == args[1];
        return if is_same { Ok(()) } else { Err(bad_value(m, args)) };
    }
    let value = m.store.save(args[1]);
    m.flags.created.push((name, value));
    Ok(())
}

/// The value of a flag of another system that the program has not set, if it has one here. A program may
/// create a flag of its own with any of these names.
fn foreign_value(m: &mut Machine, flag: Cell) -> Option<Cell> {
    let text = match m.store.atoms.text(flag.as_atom()?) {
        "stack_limit" | "table_space" => return Some(Cell::int(m.store.memory_limit() as i64)),
        "version" => {
            return Some(Cell::int(version(m).iter().fold(0, |number, part| number * 100 + part)));
        }
        "version_data" => {
            let [major, minor, patch] = version(m).map(Cell::int);
            let name = if m.store.compat == Compat::Swi { "swi" } else { "tllp" };
            return Some(m.store.structure(name, &[major, minor, patch, Cell::NIL]));
        }
        "unix" => "true",
        "encoding" => "utf8",
        "verbose" | "verbose_load" => "silent",
        "gc" | "autoload" | "character_escapes" | "last_call_optimisation" | "optimise_unify" => {
            "true"
        }
        "generate_debug_info" | "report_error" | "debug_on_error" | "toplevel_print_anon" => "true",
        "optimise" | "color_term" | "verbose_autoload" => "false",
        "on_error" | "on_warning" => "print",
        "access_level" => "user",
        _ if m.store.compat != Compat::Swi => return None,
        name => UNSUPPORTED.iter().find(|(unsupported, _)| *unsupported == name)?.1,
    };
    Some(m.store.atom(text))
}

fn bad_value(m: &mut Machine, args: &[Cell]) -> Exception {
    let culprit = m.store.compound(names::PLUS, args);
    m.store.domain_error("flag_value", culprit)
}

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
        None => add_foreign_flag(m, args)?,
        Some(Known::Created(index)) => m.flags.created[index].1 = m.store.save(value),
        Some(Known::System(Flag { name: "argv", .. })) if m.store.compat == Compat::Swi => {
            let arguments = m.store.expect_list(value)?.into_iter();
            let texts = arguments.map(|it| Ok(any_text(&mut m.store, it)?.to_string()));
            m.flags.argv = texts.collect::<Result<_>>()?;
        }
        Some(Known::System(flag)) => {
            let set = flag.set.ok_or_else(|| m.store.permission_error("modify", "flag", name))?;
            let text = value.as_atom().map(|atom| m.store.atoms.shared_text(atom));
            let text = text.filter(|text| &**text != "string" || m.store.compat == Compat::Swi);
            if text.and_then(|text| set(m, &text)).is_none() {
                return Err(bad_value(m, args));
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
        None => {
            return Ok(foreign_value(m, args[0]).is_some_and(|value| m.store.unify(args[1], value)));
        }
        Some(Known::System(flag)) => (flag.get)(m),
        Some(Known::Created(index)) => m.store.load(&m.flags.created[index].1.clone()),
    };
    Ok(m.store.unify(args[1], value))
}
