//! The predicates that ISO/IEC 13211-1 and its corrigenda define, which no program may redefine.

/// Whether the standard has this control construct or built-in predicate.
pub fn is_iso(name: &str, arity: usize) -> bool {
    let arities = match name {
        "!" | "true" | "fail" | "false" | "repeat" => 0..=0,
        "halt" | "nl" | "flush_output" | "at_end_of_stream" => 0..=1,
        "call" => 1..=8,
        "throw" | "once" | "\\+" | "var" | "nonvar" | "atom" | "number" | "atomic" | "compound"
        | "integer" | "float" | "callable" | "ground" | "acyclic_term" | "asserta" | "assertz"
        | "retract" | "retractall" | "abolish" | "current_predicate" | "current_input"
        | "current_output" | "set_input" | "set_output" => 1..=1,
        "close" | "get_char" | "peek_char" | "put_char" | "get_code" | "peek_code" | "put_code"
        | "get_byte" | "peek_byte" | "put_byte" | "read" | "write" | "writeq"
        | "write_canonical" => 1..=2,
        ","
        | ";"
        | "->"
        | "*->"
        | ":"
        | "|"
        | ":-"
        | "="
        | "\\="
        | "=="
        | "\\=="
        | "@<"
        | "@>"
        | "@=<"
        | "@>="
        | "is"
        | "=:="
        | "=\\="
        | "<"
        | ">"
        | "=<"
        | ">="
        | "=.."
        | "unify_with_occurs_check"
        | "subsumes_term"
        | "copy_term"
        | "term_variables"
        | "sort"
        | "keysort"
        | "clause"
        | "atom_length"
        | "atom_chars"
        | "atom_codes"
        | "char_code"
        | "number_chars"
        | "number_codes"
        | "stream_property"
        | "set_stream_position"
        | "char_conversion"
        | "current_char_conversion"
        | "set_prolog_flag"
        | "current_prolog_flag" => 2..=2,
        "read_term" | "write_term" => 2..=3,
        "catch" | "compare" | "functor" | "arg" | "findall" | "bagof" | "setof" | "atom_concat"
        | "op" | "current_op" => 3..=3,
        "open" => 3..=4,
        "sub_atom" => 5..=5,
        _ => return false,
    };
    arities.contains(&arity)
}
