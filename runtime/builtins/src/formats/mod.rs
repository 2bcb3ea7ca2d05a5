//! The readers of CSV and JSON. Their options and the writers are in `library/csv.pl` and
//! `library/json.pl`.

mod csv;
mod json;
mod scanner;

use tllp_engine::builtin::{Builtin, function};

pub const BUILTINS: &[Builtin] = &[
    function("$csv_fields(+Stream, +Syntax, -Fields)", csv::fields, ""),
    function("$csv_separator(+Stream, +Usual, -Separator)", csv::separator, ""),
    function("$json_value(+Stream, +Style, -Value)", json::value, ""),
    function("$json_quoted(+Text, -Atom)", json::quoted, ""),
];
