//! The programs of Debian's `gprolog-doc`, run unchanged from where the package puts them, must
//! print what GNU Prolog prints.

use std::path::Path;
use std::process::Command;

use crate::support::{Mode, Run};

const FOLDER: &str = "/usr/share/doc/gprolog-doc/examples/ExamplesPl";

/// All but `nrev`, which prints timings, and `tak_gvar`, which needs GNU Prolog's arrays.
const NAMES: &str = "boyer browse cal chat_parser crypt ham meta_qsort nand poly_10 qsort queens \
                     queensn query reducer sdda sendmore tak zebra";

#[test]
fn the_classic_programs_print_what_gnu_prolog_prints() {
    if !Path::new(FOLDER).is_dir() || Command::new("gplc").arg("--version").output().is_err() {
        return eprintln!("skipped: gprolog and gprolog-doc are not installed");
    }
    for name in NAMES.split_whitespace() {
        let source = format!("{FOLDER}/{name}.pl");
        let run = Run::new(&["run", &source]).goal("true");
        let mut gplc = Command::new("gplc");
        gplc.current_dir(FOLDER).args(["--no-top-level", &source, "-o"]).arg(run.path(name));
        assert_eq!(run.execute(gplc).status, Ok(0), "gplc compiles {name}");
        let expected = run.execute(Command::new(run.path(name))).stdout;
        for mode in Mode::unstressed() {
            let mut outcome = run.on(mode);
            outcome.stdout = without_timing(&outcome.stdout);
            let verdict = outcome.check(0, &without_timing(&expected), &[""]);
            assert!(verdict.is_ok(), "{name} on {}: {}", mode.name, verdict.unwrap_err());
        }
    }
}

fn without_timing(output: &str) -> String {
    let (answer, _) = output.rsplit_once(" msec per iter").expect("the driver's last line");
    answer.trim_end_matches(|c: char| c.is_ascii_digit()).to_owned()
}
