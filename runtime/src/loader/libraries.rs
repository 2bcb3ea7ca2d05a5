//! What the name of a library or a folder means in `use_module(library(Name))` and its kin, and what
//! to say of the parts of SWI-Prolog that are left out.

use tllp_builtins::LIBRARY;
use tllp_engine::{LibraryFile, Machine};
use tllp_frontend::{Atom, names};
use tllp_store::{Cell, Functor};
use tllp_values::text::any_text;

/// Libraries of other systems whose predicates are built in here, or in files of other names.
const BUILT_IN: &str = "ansi_term apply_macros base64 charsio codesio crypto dcg/basics \
    dcg/high_order dcgs dialect dif edinburgh files http/dcg_basics http/json iso_ext main md5 occurs \
    operators pio portray_text prolog_code prolog_stack quintus readln sha statistics system time \
    uuid varnumbers make memfile pldoc porter_stem tty url";

/// How many aliases may stand for each other in a row.
const MAX_ALIAS_DEPTH: usize = 4;

struct Omission {
    subject: &'static str,
    libraries: &'static str,
    /// Names of predicates. One that ends in `_` stands for all that start so.
    predicates: &'static str,
}

const OMISSIONS: &[Omission] = &[
    Omission {
        subject: "threads and engines",
        libraries: "thread_pool threadutil",
        predicates: "thread_ mutex_ message_queue_ engine_",
    },
    Omission {
        subject: "Constraint Handling Rules",
        libraries: "chr",
        predicates: "chr_ find_chr_constraint",
    },
    Omission {
        subject: "delimited continuations",
        libraries: "",
        predicates: "reset shift call_continuation",
    },
    Omission {
        subject: "the well-founded semantics",
        libraries: "wfs",
        predicates: "tnot undefined call_delays",
    },
    Omission {
        subject: "networking and web servers",
        libraries: "http socket ssl pengines redis www_browser",
        predicates: "http_ tcp_ reply_",
    },
    Omission {
        subject: "RDF, XML and HTML",
        libraries: "semweb rdf sgml xpath",
        predicates: "rdf_ load_xml load_html load_structure xpath",
    },
    Omission {
        subject: "processes other than `shell/1,2`",
        libraries: "process unix",
        predicates: "process_ fork setenv",
    },
    Omission {
        subject: "graphics, Java and foreign libraries",
        libraries: "pce jpl shlib odbc",
        predicates: "pce_ jpl_ odbc_ load_foreign_library use_foreign_library",
    },
    Omission {
        subject: "Boolean and simplex solvers",
        libraries: "clpb simplex",
        predicates: "sat taut sat_count",
    },
    Omission {
        subject: "limits on depth and inferences",
        libraries: "",
        predicates: "call_with_depth_limit call_with_inference_limit",
    },
    Omission {
        subject: "tries, transactions and persistent databases",
        libraries: "persistency",
        predicates: "trie_ transaction snapshot db_attach",
    },
    Omission {
        subject: "access to frames, choice points and signals",
        libraries: "prolog_wrap intercept",
        predicates: "prolog_current_choice prolog_current_frame prolog_cut_to prolog_frame_attribute \
            deterministic call_residue_vars on_signal alarm wrap_predicate",
    },
    Omission {
        subject: "this library of SWI-Prolog",
        libraries: "coinduction increval lazy_lists nb_rbtrees optparse oset quasi_quotations \
            settings tables unicode yaml zlib",
        predicates: "coinductive lazy_findall lazy_list nb_rb_ opt_arguments opt_parse oset_ \
            unicode_ yaml_",
    },
];

fn omission(is_meant: impl Fn(&Omission) -> bool) -> Option<String> {
    let omission = OMISSIONS.iter().find(|it| is_meant(it))?;
    Some(format!("tllp-jit leaves out {}", omission.subject))
}

/// Why a predicate of SWI-Prolog is missing, if that is on purpose.
pub(crate) fn omitted_predicate(name: &str) -> Option<String> {
    let covers = |known: &str| name == known || known.ends_with('_') && name.starts_with(known);
    omission(|it| it.predicates.split_whitespace().any(covers))
}

/// The same for a library, or a folder of them.
pub(super) fn omitted_library(name: &str) -> Option<String> {
    omission(|it| {
        it.libraries.split_whitespace().any(|known| name.split('/').next() == Some(known))
    })
}

pub(super) fn is_built_in(name: &str) -> bool {
    LIBRARY.named(name).is_some() || BUILT_IN.split_whitespace().any(|known| known == name)
}

/// Imports the exports `$FILE:NAME` of a library file under the names that they stand for.
pub(super) fn import_variants(m: &mut Machine, file: &LibraryFile, into: Atom) {
    let prefix = format!("${}:", file.name);
    for (variant, arity) in LIBRARY.exported() {
        let Some(name) = variant.strip_prefix(&prefix) else { continue };
        let functor = Functor::new(m.store.intern(name), arity);
        let source =
            (m.load_library(file), Functor::new(m.store.atoms.intern_system(variant), arity));
        let into = m.program.home(into);
        m.program.modules.entry(into).or_default().imports.insert(functor, source);
        m.resolve_again(functor);
    }
}

/// The last arguments of the facts of one of `user`'s predicates.
fn facts(m: &mut Machine, name: &str, key: &[Cell]) -> Vec<Cell> {
    let args = [key, &[m.store.new_var()]].concat();
    let functor = Functor::new(m.store.intern(name), args.len());
    let Some(pred) = m.find_in_program(names::USER, functor) else { return Vec::new() };
    let pred = m.inspectable(pred);
    let clauses = m.candidate_clauses(pred, &args).into_iter();
    let clauses = clauses.filter_map(|it| m.load_referenced(it)?.as_compound());
    clauses.filter(|it| it.functor() == functor).map(|fact| fact.arg(key.len())).collect()
}

/// The folders that the facts of `file_search_path/2` and `library_directory/1` give for an alias.
pub(super) fn search_path(m: &mut Machine, alias: Atom, depth: usize) -> Vec<String> {
    let mut places = facts(m, "file_search_path", &[alias.into()]);
    if m.store.atoms.text(alias) == "library" {
        places.extend(facts(m, "library_directory", &[]));
    }
    let mut folders = Vec::new();
    for place in places {
        match place.as_compound().filter(|it| it.arity() == 1) {
            Some(outer) if depth < MAX_ALIAS_DEPTH => {
                let Ok(rest) = super::builtins::path_text(m, outer.arg(0)) else { continue };
                let starts = search_path(m, outer.name(), depth + 1).into_iter();
                folders.extend(starts.map(|start| format!("{start}/{rest}")));
            }
            _ => folders.extend(any_text(&mut m.store, place).ok().map(|it| it.to_string())),
        }
    }
    folders
}
