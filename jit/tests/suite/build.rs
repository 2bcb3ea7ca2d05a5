//! `tllp-jit build`: executables, objects and the C interface.

use std::fs;
use std::process::Command;

use crate::support::{Mode, Outcome, Run, in_workspace};

const HELLO: &str = "main :- write(hello), nl.\n";

/// `tllp-jit ARGS` in the run's folder.
fn tool(run: &Run, args: &[&str]) -> Outcome {
    other(run, env!("CARGO_BIN_EXE_tllp-jit"), args)
}

/// Any program in the run's folder.
fn other(run: &Run, program: &str, args: &[&str]) -> Outcome {
    let mut command = Command::new(program);
    command.args(args).current_dir(run.path(""));
    run.execute(command)
}

fn with_hello() -> Run {
    Run::new(&[]).file("hello.pl", HELLO)
}

/// Builds the run's program, deletes `sources`, and gives the executable's outcome, which has to be
/// that of `run`.
#[track_caller]
fn shipped(run: &Run, sources: &[&str]) -> Outcome {
    let (expected, executable) = (run.once(), run.build(Mode::AOT).expect("it builds"));
    sources.iter().for_each(|name| fs::remove_file(run.path(name)).expect("a source file"));
    let outcome = run.execute(executable);
    assert_eq!(outcome, expected);
    outcome
}

#[test]
fn an_executable_has_the_whole_language() {
    let program = "
        :- op(700, xfx, ===>).
        :- dynamic seen/1.
        rule(a ===> b).
        sum(0, S, S) :- !.
        sum(N, A, S) :- length(L, 20), L = [_|_], B is A + N, M is N - 1, !, sum(M, B, S).
        main :-
            current_prolog_flag(argv, Arguments), writeq(Arguments), nl,
            read(Term), assertz((seen(X) :- Term = (X ===> _))), seen(Y), call(rule, Y ===> Z), print(Z), nl,
            clause(rule(R), true), print(R), nl,
            sum(300000, 0, S), print(S), nl,
            halt(7).";
    let run = Run::program(program)
        .args(&["--memory-limit", "8M", "--", "-x", "two words"])
        .stdin("a ===> c.");
    shipped(&run, &["test.tllp"]).assert(7, "['-x','two words']\nb\na===>b\n45000150000\n", &[]);
}

#[test]
fn an_executable_fails_and_reports_as_run_does() {
    let program = "p(1).\np(2).\nq(X) :- p(Y), X is Y / 0.\n";
    shipped(&Run::program(program).goal("p(3)"), &[]).assert(1, "", &[]);
    shipped(&Run::program(program).goal("q(_)"), &["test.tllp"]).reports(&["test.tllp:3", "q/1"]);
    let first = Run::program(program).goal("p(X)").args(&["--all", "--max-answers", "1"]);
    shipped(&first, &[]).prints("X = 1\n");
}

#[test]
fn directives_run_at_the_start_and_see_the_clauses_so_far() {
    let program = "
        :- initialization(show).
        show :- findall(X, p(X), Xs), print(Xs), nl.
        p(1).
        :- show.
        p(2).
        :- show, open(made, write, S), close(S).
        p(3).";
    let run = Run::program(program);
    let executable = run.build(Mode::AOT).expect("it builds");
    assert!(!run.path("made").exists());
    run.execute(executable).prints("[1]\n[1,2]\n[1,2,3]\n");
}

#[test]
fn text_may_depend_on_directives() {
    let program = "
        :- forall(member(Name, [likes, knows]), op(700, xfx, Name)), nb_setval(count, 0).
        term_expansion(A likes B, likes(N, A, B)) :-
            nb_getval(count, M), N is M + 1, nb_setval(count, N), print(expanding), nl.
        a likes b.
        b likes c.
        main :- likes(2, X, _), nb_getval(count, N), print(X knows N), nl.";
    shipped(&Run::program(program), &["test.tllp"]).prints("expanding\nexpanding\nb knows 2\n");
}

#[test]
fn every_file_travels_under_each_of_its_names() {
    let run =
        Run::program(":- use_module(shapes).\n:- include('./more.pl').\nmain :- area(X), more(X).")
            .file("shapes.pl", ":- module(shapes, [area/1]).\n:- print(once), nl.\narea(6).")
            .file("more.pl", ":- use_module('./shapes.pl').\nmore(X) :- print(X), nl.");
    shipped(&run, &["test.tllp", "shapes.pl", "more.pl"]).prints("once\n6\n");
}

#[test]
fn a_program_may_outgrow_its_native_code() {
    let program = "
        size(1).
        item(clause).
        show :- size(S), findall(I, item(I), Is), last([a, b], L), print(S-Is-L), nl.
        main :-
            show, consult(later), show,
            atom_to_term('item(resource) -<> (show, erase)', Goal, _), call(Goal),
            assertz(last(_, mine)), show,
            atom_to_term('freeze(X, show), size(X)', Frozen, _), call(Frozen).";
    let run = Run::program(program).file("later.pl", "size(2).");
    let lines =
        "1-[clause]-b\n2-[clause]-b\n2-[resource,clause]-b\n2-[clause]-mine\n2-[clause]-mine\n";
    shipped(&run, &["test.tllp"]).assert(0, lines, &["replaces"]);
}

#[test]
fn an_executable_can_report_what_it_emulates() {
    let early = Run::program("p(1).\n:- p(_).\np(2).\nmain :- p(2).").args(&["--report-emulated"]);
    assert_eq!(early.on(Mode::AOT).stderr, "note: p/1 is emulated\n");
}

#[test]
fn any_atom_makes_a_symbol() {
    let names =
        ["'a b'", "a_b", "'日本'", "'\\0\\'", "''", "'\"\\n@;'", "main_", &"x".repeat(5000)];
    let clauses: String = names.iter().map(|name| format!("{name}(1). {name}(2).\n")).collect();
    let goals = names.map(|name| format!("{name}(2)")).join(", ");
    let run = Run::program(&format!("{clauses}main :- {goals}, write(all)."));
    shipped(&run, &[]).prints("all");
    let symbols = other(&run, "nm", &["app"]).stdout;
    for symbol in ["tllp__a_b__1_p", "tllp_a_b_1_p", "tllp_main_0_p"] {
        assert!(symbols.contains(symbol), "no {symbol}");
    }
    assert!(!symbols.contains("cranelift_codegen"));
}

#[test]
fn an_object_links_by_itself_but_not_with_another_version() {
    let run = with_hello();
    tool(&run, &["runtime", "lib"]).prints("");
    tool(&run, &["build", "hello.pl", "--emit", "obj", "--cpu", "native", "-o", "hello.o"])
        .prints("");
    let linked = || {
        other(&run, "cc", &["hello.o", "lib/libtllp.a", "-lm", "-o", "app"]).prints("");
        other(&run, &run.path("app").to_string_lossy(), &[])
    };
    linked().prints("hello\n");
    let version = tllp_runtime::image::VERSION.as_bytes();
    let mut object = fs::read(run.path("hello.o")).unwrap();
    let place = object.windows(version.len()).position(|part| part == version).unwrap();
    object[place] = b'9';
    fs::write(run.path("hello.o"), object).unwrap();
    linked().assert(2, "", &["built for runtime version 9.", "build it again"]);
}

#[test]
fn objects_are_made_for_either_architecture_and_are_reproducible() {
    let run = with_hello();
    for (target, machine) in
        [("x86_64-unknown-linux-gnu", 62), ("aarch64-linux-gnu", 183), ("aarch64", 183)]
    {
        let [object, again] = ["a.o", "b.o"].map(|name| {
            tool(&run, &["build", "hello.pl", "--emit=obj", "--target", target, "-o", name])
                .prints("");
            fs::read(run.path(name)).unwrap()
        });
        assert_eq!((&object[..4], object[18]), (&b"\x7fELF"[..], machine));
        assert!(object == again);
    }
}

#[test]
fn a_failed_build_leaves_things_as_they_were() {
    let run = with_hello().file("bad.pl", "p(.").file("app", "old");
    let foreign = if cfg!(target_arch = "x86_64") { "aarch64" } else { "x86_64" };
    for (args, message) in [
        (
            &["hello.pl", "-o", "app", "--linker", "./absent"][..],
            "cannot run the linker `./absent`",
        ),
        (&["hello.pl", "-o", "app", "--linker", "false"], "the linker `false` failed"),
        (&["hello.pl", "-o", "app", "--linker", "true"], "made no executable"),
        (&["hello.pl", "-o", "app", "--target", "vax-dec-vms"], "unknown target"),
        (&["hello.pl", "-o", "app", "--target", "x86_64-pc-windows-msvc"], "unknown target"),
        (&["hello.pl", "-o", "app", "--target", foreign], "--runtime"),
        (&["hello.pl", "-o", "app", "--target", foreign, "--cpu", "native"], "--cpu native"),
        (&["hello.pl", "-o", "app", "--runtime", "bad.pl"], "not of version"),
        (&["hello.pl", "-o", "app", "--name", "a b"], "C identifier"),
        (&["hello.pl", "-o", "app", "-g", "p("], "<goal>"),
        (&["hello.pl", "-o", "absent/app", "--emit=obj"], "cannot write `absent/app`"),
        (&["hello.pl", "-o", ".", "--emit=obj"], "cannot write `.`"),
        (&["hello.pl", "-o", "./hello.pl"], "overwrite the source"),
        (&["bad.pl", "-o", "app"], "bad.pl:1"),
        (&["absent.pl", "-o", "app"], "cannot read `absent.pl`"),
    ] {
        tool(&run, &[&["build"], args].concat()).reports(&[message]);
        assert_eq!(fs::read_to_string(run.path("app")).unwrap(), "old");
        // The three files, and the three standard streams.
        assert_eq!(fs::read_dir(run.path("")).unwrap().count(), 6, "{args:?}");
    }
}

/// Links a C file with objects, and runs it.
fn host(run: &Run, source: &str, objects: &[&str]) -> Outcome {
    tool(run, &["runtime"]).prints("");
    let source = in_workspace(source);
    let flags = ["-Wall", "-Wextra", "-Werror", "-I.", "-o", "host", &source.to_string_lossy()];
    other(run, "cc", &[&flags, objects, &["libtllp.a", "-pthread", "-lm"]].concat()).prints("");
    other(run, &run.path("host").to_string_lossy(), &[])
}

#[test]
fn the_c_example_works() {
    let (run, program) = (Run::new(&[]), in_workspace("examples/embed/routes.tllp"));
    tool(&run, &["build", &program.to_string_lossy(), "--emit", "obj", "-o", "routes.o"])
        .prints("");
    let expected = fs::read_to_string(in_workspace("examples/expected/host.out")).unwrap();
    host(&run, "examples/embed/host.c", &["routes.o"]).prints(&expected);
}

#[test]
fn the_c_interface_stands_up_to_misuse_and_threads() {
    let mut run = Run::new(&[]);
    for name in ["first", "second"] {
        let (source, object) = (format!("{name}.pl"), format!("{name}.o"));
        let program = format!(
            "count(0, []) :- !.
             count(N, [N|Ns]) :- M is N - 1, count(M, Ns).
             grow(List) :- grow([x|List]), List = [].
             name_of({name})."
        );
        run = run.file(&source, program);
        tool(&run, &["build", &source, "--emit=obj", "--name", name, "-o", &object]).prints("");
    }
    host(&run, "jit/tests/suite/interface.c", &["first.o", "second.o"]).prints("");
}

#[test]
fn a_name_of_the_c_library_is_refused() {
    let run = with_hello();
    for name in ["write", "environ", "_start"] {
        tool(&run, &["build", "hello.pl", "--name", name, "-o", "app"]).reports(&["the C library"]);
    }
}

#[test]
fn the_runtime_links_beside_another_rust_library() {
    let library = "#[no_mangle] pub extern \"C\" fn other() -> i32 { std::panic::catch_unwind(|| 7).unwrap_or(0) }";
    let main = "#include \"tllp.h\"\nint other(void);\nint main(void) { tllp_free(tllp_new(0)); return other() - 7; }";
    let run = Run::new(&[]).file("other.rs", library).file("host.c", main);
    tool(&run, &["runtime"]).prints("");
    other(&run, "rustc", &["-O", "-Clto", "--crate-type=staticlib", "other.rs"]).prints("");
    for libraries in [["libtllp.a", "libother.a"], ["libother.a", "libtllp.a"]] {
        other(
            &run,
            "cc",
            &[&["host.c", "-o", "host"][..], &libraries, &["-pthread", "-lm"]].concat(),
        )
        .prints("");
        other(&run, &run.path("host").to_string_lossy(), &[]).prints("");
    }
}
