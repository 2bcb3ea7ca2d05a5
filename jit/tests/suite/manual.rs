//! The manual is true: its examples run, its links lead somewhere, and its reference is current.
//!
//! In the pages below, a `prolog` block that opens with `% NAME.EXT` is a file. A `console` block is
//! a transcript of commands after `$ `, or of queries after `?- ` in a toplevel that a command starts.
//! A line `...` ends what is compared of a command's output.

use crate::support::{Run, in_workspace};
use std::process::Command;
use std::{env, fs};
use tllp_runtime::manual;

const PAGES: [&str; 9] = [
    "README.md",
    "docs/tutorial.md",
    "docs/language.md",
    "docs/debugging.md",
    "docs/command-line.md",
    "docs/limits.md",
    "docs/libraries.md",
    "docs/clpfd.md",
    "docs/nets.md",
];

fn read(page: &str) -> String {
    fs::read_to_string(in_workspace(page)).expect("a page of the manual")
}

/// The language and the text of each fenced block.
fn blocks(page: &str) -> impl Iterator<Item = (&str, &str)> {
    page.split("\n```").skip(1).step_by(2).filter_map(|block| block.split_once('\n'))
}

/// What a user types in a transcript of the toplevel, and what a pipe shows of the rest.
fn split_session(transcript: &str) -> (String, String) {
    let (mut input, mut output) = (String::new(), String::new());
    for line in transcript.lines().filter(|line| !line.is_empty()) {
        match line.strip_prefix("?- ") {
            Some(query) => input += &format!("{query}\n"),
            None => {
                input += if line.ends_with(" ;") { ";\n" } else { "" };
                output += &format!("{line}\n");
            }
        }
    }
    (input, output)
}

fn try_command(run: Run, page: &str, command: &str, transcript: &str) -> Run {
    let (input, expected) = split_session(transcript);
    let run = run.stdin(input);
    let mut shell = Command::new("bash");
    let script = format!("tllp-jit() {{ \"$TLLP_JIT\" \"$@\"; }}\n{{ {command}\n}} 2>&1");
    shell
        .current_dir(run.path(""))
        .env("TLLP_JIT", env!("CARGO_BIN_EXE_tllp-jit"))
        .args(["-c", &script]);
    let shown = split_session(&run.execute(shell).stdout).1;
    match expected.split_once("\n...\n") {
        Some((start, _)) => assert!(shown.starts_with(start), "{page}: {command}\n{shown}"),
        None => assert!(shown == expected, "{page}: {command}\n{shown}"),
    }
    run
}

#[test]
fn examples_print_what_the_manual_shows() {
    let mut commands = 0;
    for page in PAGES {
        let mut run = Run::new(&[]);
        std::os::unix::fs::symlink(in_workspace("examples"), run.path("examples")).expect("a link");
        for (language, text) in blocks(&read(page)) {
            let name = text.lines().next().and_then(|line| line.strip_prefix("% "));
            match (language, name.filter(|name| !name.contains(' '))) {
                ("prolog", Some(name)) => run = run.file(name, format!("{text}\n")),
                ("console", _) => {
                    for exchange in format!("\n{text}\n").split("\n$ ").skip(1) {
                        let (command, transcript) =
                            exchange.split_once('\n').unwrap_or((exchange, ""));
                        run = try_command(run, page, command, transcript);
                        commands += 1;
                    }
                }
                _ => {}
            }
        }
    }
    assert!(commands > 20, "only {commands} examples were found");
}

#[test]
fn goals_succeed_and_fail_as_the_language_page_says() {
    let page = read("docs/language.md");
    let table = page.lines().skip_while(|line| *line != "| Succeeds | Fails |").skip(2);
    let rows: Vec<Vec<&str>> =
        table.take_while(|it| !it.is_empty()).map(|it| it.split('`').collect()).collect();
    assert!(!rows.is_empty());
    for row in rows {
        let goal = format!("({}), \\+ ({})", row[1], row[3].replace('X', "Y"));
        Run::new(&["run", "-g", &goal]).once().prints("");
    }
}

#[test]
fn the_command_line_page_has_every_command_and_option() {
    let page = read("docs/command-line.md");
    let help = |args: &[&str]| Run::new(args).args(&["--help"]).once().stdout;
    let overview = help(&[]);
    let commands = overview.lines().skip_while(|line| *line != "Commands:").skip(1);
    let commands =
        commands.map_while(|line| line.split_whitespace().next()).filter(|it| *it != "help");
    let mut texts = vec![overview.clone()];
    for command in commands {
        assert!(page.contains(&format!("tllp-jit {command}")), "no {command}");
        texts.push(help(&[command]));
    }
    let words =
        texts.iter().flat_map(|text| text.split(|c: char| c != '-' && !c.is_alphanumeric()));
    for option in words.filter(|word| word.starts_with("--") && word.len() > 2) {
        assert!(page.contains(option), "no {option}");
    }
}

#[test]
fn links_lead_to_files() {
    for page in PAGES {
        let folder = in_workspace(page).with_file_name("");
        for link in read(page).split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next())
        {
            assert!(link.starts_with("https:") || folder.join(link).exists(), "{page}: {link}");
        }
    }
}

fn reference() -> String {
    let mut page = String::from(
        "# Built-ins\n\n\
         Every predicate here can be called without an import, and `help/1` shows the same text. A program\n\
         may redefine any that is not in ISO Prolog. An argument marked `+` must be bound, `-` is a result,\n\
         `?` may be either, `@` is left as it is, and `:` belongs to the caller's module. `//` marks a grammar\n\
         rule.\n\n\
         This page is made from the declarations in the source; [testing.md](testing.md) says how.\n\n",
    );
    let sections = manual::sections();
    for section in &sections {
        let anchor = section
            .title
            .to_lowercase()
            .replace(' ', "-")
            .replace(|c: char| c != '-' && !c.is_alphanumeric(), "");
        page += &format!("[{}](#{anchor}) ·\n", section.title);
    }
    page.replace_range(page.len() - " ·\n".len().., "\n");
    for section in &sections {
        page += &format!("\n## {}\n\n| Form | Meaning |\n|---|---|\n", section.title);
        for entry in &section.entries {
            assert!(!entry.doc.is_empty(), "{} has no description", entry.forms[0].usage);
            let forms: Vec<_> =
                entry.forms.iter().map(|form| format!("`{}`", form.usage)).collect();
            let [forms, doc] =
                [&forms.join("<br>"), &entry.doc].map(|cell| cell.replace('|', "\\|"));
            page += &format!("| {forms} | {doc} |\n");
        }
    }
    page
}

#[test]
fn reference_of_the_built_ins_is_current() {
    if env::var_os("TLLP_TEST_REWRITE").is_some() {
        fs::write(in_workspace("docs/builtins.md"), reference()).expect("the page can be written");
    }
    assert!(read("docs/builtins.md") == reference(), "run this test with TLLP_TEST_REWRITE=1");
}
