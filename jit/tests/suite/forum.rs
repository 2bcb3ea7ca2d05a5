//! The Forum dialect: answers with and without pruning, errors, and `analyze`.

use std::collections::BTreeSet;
use std::fs;

use crate::random::{Rng, seeds};
use crate::support::{Run, in_workspace};

fn run(program: &str, goal: &str) -> Run {
    Run::source("test.forum", program).goal(goal)
}

fn analyze(program: &str, goal: &str) -> Run {
    Run::new(&["analyze", "test.forum"]).file("test.forum", program).goal(goal)
}

fn example(name: &str) -> String {
    fs::read_to_string(in_workspace(&format!("examples/{name}.forum"))).expect("an example")
}

/// What `--all` prints, which must not depend on the analysis or the engine.
#[track_caller]
fn answers(program: &str, goal: &str) -> String {
    let [pruned, unpruned] = [&["--all"][..], &["--all", "--no-analysis"]]
        .map(|flags| run(program, goal).args(flags).timeout(60).on_engines());
    assert_eq!(pruned, unpruned, "{goal} in\n{program}");
    assert_eq!(pruned.status, Ok(i32::from(pruned.stdout.is_empty())), "{pruned}");
    pruned.stdout
}

#[test]
fn each_form_of_clause_follows_its_rule() {
    for (program, provable, unprovable) in [
        ("", "a -<> a", "a -<> a -<> a"),
        ("a | b.", "b | a", "a | b | b"),
        ("a :- bot. b.", "a | a | b", "a"),
        ("a :- b. b | c :- true.", "a | c", "a"),
        ("a :- b | c. b | c.", "a", "a | c"),
        ("a :- b -<> c. c :- b.", "a", "b -<> a"),
        ("a :- b, c. b | x. c | y.", "a | y | x", "a | x"),
        // What a factor adds, it cannot leave for the next.
        ("a :- (x -<> b), x. b. c :- (x -<> x), b.", "c", "a"),
        ("a :- (b | x), c. b. c | x. d :- b, c.", "d | x", "a"),
    ] {
        assert_ne!(answers(program, provable), "", "{provable} in {program}");
        assert_eq!(answers(program, unprovable), "", "{unprovable} in {program}");
        let found = [provable, unprovable].map(|goal| answers_by_breadth(program, goal).len());
        assert_eq!(found, [1, 0], "{program}, breadth first");
    }
}

#[test]
fn answers_come_by_clause_and_then_newest_atom_first() {
    let program = "take(X) | t(X) :- rest. take(none) :- rest. rest | t(_) :- rest. rest.";
    let found = answers(program, "u -<> u, (take(X) | t(1))");
    assert_eq!(found, "X = 1\nX = none\n");
    let found =
        answers("then(X, Y, Z) :- (s(2), s(3)) -<> (s(X), s(Y), s(Z)).", "s(1) -<> then(X, _, 3)");
    assert_eq!(found, "X = 2\nX = 1\n");
}

#[test]
fn an_answer_with_many_proofs_is_shown_once() {
    assert_eq!(answers(&example("merge_sort"), "sort([3, 1, 2], S)"), "S = [1,2,3]\n");
    assert_eq!(answers("p(X) :- dif(X, a). p(X) :- dif(X, b).", "p(X)"), "dif(X,a)\ndif(X,b)\n");
}

#[test]
fn side_conditions_run_where_they_stand() {
    for (body, expected) in [
        ("X is 1 + 1, p(X) | q(X)", "X = 2\n"),
        ("q(X) | X is 1 + 1, p(X)", "X = 2\n"),
        ("X = 2, X > 1 | p(X) | q(_)", "X = 2\n"),
        ("p(Y) | q(Y), X is Y + 1", "X = 3\n"),
        ("(p(Y) | q(Y)), X is Y + 1, (p(Y) | q(X))", "X = 3\n"),
        ("r(X) -<> (Y is 3 * 3, r(Y))", "X = 9\n"),
        ("member(X, [1, 2, 3]), \\+ X = 1, ( X > 2 -> fail ; true ), (p(X) | q(X))", "X = 2\n"),
    ] {
        let program = format!("p(2) | q(_). go(X) :- {body}.");
        assert_eq!(answers(&program, "go(X)"), expected, "{body}");
        assert_eq!(answers_by_breadth(&program, "go(X)"), [expected.trim().to_owned()].into());
    }
}

#[test]
fn side_conditions_may_be_dynamic_or_come_from_a_prolog_file() {
    let program = ":- dynamic seen/1.\nmain :- \\+ seen(_), assertz(seen(1)), seen(X), show(X).";
    let run = Run::source("a.forum", program).file("b.pl", "show(X) :- write(X).");
    run.args(&["b.pl"]).on_engines().prints("1");
}

#[test]
fn a_directive_may_prove_a_goal_of_the_program() {
    let program = ":- initialization(a | b).\na | b :- write(early).\nmain :- write(late).";
    run(program, "main").on_engines().prints("earlylate");
}

#[test]
fn the_search_of_a_bounded_net_ends() {
    // Counts cannot tell three tokens from four, so it is the search that has to give up.
    let net = "a :- b. b :- c. c :- a. a | b :- c | c.";
    assert_eq!(answers(net, "(c | c | c) -<> (a | a | a | a)"), "");
    assert_ne!(answers(net, "(c | b | c) -<> (a | a | a)"), "");
    // The marking `y | a` is first reached with `a` used, and so no longer free for `z`.
    let net = "go :- x, z. a :- b. x :- y. b :- a. y. z | a.";
    assert_ne!(answers(net, "go | a"), "");
}

/// The sorted lines that `--all` prints for the breadth-first search.
#[track_caller]
fn answers_by_breadth(program: &str, goal: &str) -> BTreeSet<String> {
    let outcome = run(program, goal).args(&["--all", "--search", "breadth"]).once();
    assert_eq!(outcome.status, Ok(i32::from(outcome.stdout.is_empty())), "{outcome}");
    outcome.stdout.lines().map(str::to_owned).collect()
}

#[test]
fn breadth_first_finds_the_proofs_behind_a_cycle() {
    let cycle = "at(a) :- at(b). at(b) :- at(a). at(b) :- at(c).";
    let breadth = ["--search", "breadth"];
    run(cycle, "at(c) -<> at(a)")
        .args(&["--memory-limit", "8M"])
        .once()
        .reports(&["--search breadth"]);
    run(cycle, "at(c) -<> at(a)").args(&breadth).everywhere().prints("");
    run(cycle, "at(d) -<> at(a)").args(&breadth).once().assert(1, "", &[]);
    let endless = "n(X) :- n(s(X)). n(s(s(X))) :- dif(X, 0), X = s(_), (p(X), write(X)). p(_).";
    run(endless, "n(0)").args(&breadth).on_engines().prints("s(0)");
    let apart = answers_by_breadth("p(X) :- dif(X, a), q. p(X) :- dif(X, b), q. q.", "p(X)");
    assert_eq!(apart, ["dif(X,a)", "dif(X,b)"].map(String::from).into());
}

#[test]
fn breadth_first_explores_a_net_once() {
    let switches: String =
        (0..16).map(|n| format!("off{n} :- on{n}. on{n} :- off{n}.\n")).collect();
    let others: String = (0..15).map(|n| format!("off{n} | ")).collect();
    for (target, count) in [("on15", 1), ("on15 | on15", 0)] {
        let goal = format!("({others}{target}) -<> ({others}off15)");
        assert_eq!(answers_by_breadth(&switches, &goal).len(), count);
    }
    // Only the breadth-first search gets past the first clause.
    assert_eq!(answers_by_breadth("a :- a | b. a | b | b | b | b.", "a").len(), 1);
}

#[test]
fn a_hundred_elements_sort() {
    let goal = "findall(X, (between(1, 100, I), X is I * 37 mod 101), L), sort(L, S), \
                numlist(1, 100, S)";
    run(&example("merge_sort"), goal).on_engines().prints("");
}

#[test]
fn a_long_list_in_a_clause_is_no_trouble() {
    let program = format!("p([{}0]). main :- p(L), length(L, N), write(N).", "0,".repeat(199_999));
    run(&program, "main").on_engines().prints("200000");
}

#[test]
fn a_formula_outside_the_fragment_is_an_error_with_its_place() {
    let bodies = "a & b/a => b/! a/@ a/# a/!/top/erase/X/1/[a]/a ; b/(a -> b)/\\+ a/c ; d/\
                  findall(x, a, _)/X > 0 -<> a/forall X \\ a";
    let bodies = bodies.split('/').map(|body| format!("main :-\n  {body}."));
    let heads = ["a, b", "a & b", "a -<> b", "bot", "true", "a | X", "a | 1 < 2"];
    for clause in bodies.chain(heads.map(|head| format!("\n{head} :- a."))) {
        let program = format!("a. b.\n{clause}\n");
        run(&program, "a").once().assert(2, "", &["outside the Forum fragment", "test.forum:3"]);
    }
    run("a.", "a & a").once().reports(&["outside the Forum fragment", "a & a"]);
    run("a :- 1 < 2 | 2 < 3.", "a").once().reports(&["side conditions", "test.forum:1"]);
    let deep = format!("a :- {}a{}.", "(a, (a | ".repeat(250), "))".repeat(250));
    run(&deep, "a").once().reports(&["nest", "test.forum:1"]);
}

#[test]
fn an_atom_that_nothing_consumes_fails_with_a_warning() {
    let program = "main :- wirte(a).";
    run(program, "main").once().assert(1, "", &["nothing consumes `wirte/1`", "test.forum:1"]);
    run(program, "mian").once().reports(&["mian/0"]);
}

#[test]
fn an_error_in_a_side_condition_has_its_place() {
    run("main :- p(a).\np(X) :- X > 1.", "main").on_engines().reports(&["a/0", "test.forum:2"]);
}

#[test]
fn past_the_limit_a_goal_runs_unpruned() {
    let switches: String = (0..16).map(|n| format!("off{n} :- on{n}. on{n} :- bot.\n")).collect();
    let start: String = (0..16).map(|n| format!(" | off{n}")).collect();
    let program = format!("{switches}main :- (end{start}), write(done). end.");
    run(&program, "main").on_engines().assert(0, "done", &["too large", "unpruned"]);
    analyze(&program, "main").once().assert(0, "initial: too large\n", &["too large"]);
}

#[test]
fn analyze_prints_each_round() {
    let rounds = "initial: 32 nodes, 181 arcs\nround 1: 22 nodes, 56 arcs\n\
                  round 2: 12 nodes, 27 arcs\nround 3: 12 nodes, 27 arcs\n";
    analyze(&example("merge_sort"), "sort(L, S)").once().prints(rounds);
    let collision = analyze(&example("railway"), "collision").once();
    assert!(collision.stdout.ends_with("0 nodes, 0 arcs\nunprovable\n"), "{collision}");
}

#[test]
fn analyze_draws_the_graph_and_takes_only_forum() {
    let dot = analyze("a :- b -<> b.", "a").args(&["--dot"]).once();
    assert!(dot.stdout.starts_with("digraph") && dot.stdout.contains("b ⊢ b"), "{dot}");
    Run::new(&["analyze", "a.pl"]).file("a.pl", "main.").once().reports(&["Forum"]);
}

/// Atoms by rank. A body has only atoms below those of its head, so every search ends.
const RANKS: [&[&str]; 4] = [&["a"], &["p(X)", "p(Y)", "p(u)", "p(v)"], &["b"], &["q(X)", "q(u)"]];

fn atom(rng: &mut Rng, ranks: &[&[&'static str]]) -> &'static str {
    let rank = rng.pick(ranks);
    rng.pick(rank)
}

fn formula(rng: &mut Rng, ranks: &[&[&'static str]], depth: usize) -> String {
    if depth > 0 && rng.chance(60) {
        let [left, right] = [(); 2].map(|()| formula(rng, ranks, depth - 1));
        format!("({left} {} {right})", rng.pick(&["|", "|", ",", "-<>"]))
    } else if ranks.is_empty() || rng.chance(15) {
        rng.pick(&["true", "bot"]).to_owned()
    } else {
        atom(rng, ranks).to_owned()
    }
}

/// A program in Forum, and the same as facts for the reference prover.
fn random_program(rng: &mut Rng) -> (String, String) {
    let mut clauses = Vec::new();
    for _ in 0..6 {
        let (below, above) = RANKS.split_at(rng.below(RANKS.len()));
        let mut heads = vec![atom(rng, &above[..1])];
        heads.extend(rng.chance(40).then(|| atom(rng, above)));
        let depth = rng.below(2);
        clauses.push((heads.join(" | "), heads.join(", "), formula(rng, below, depth)));
    }
    for number in 0..12 {
        let head = format!("goal({number}, X, Y)");
        clauses.push((head.clone(), head, formula(rng, &RANKS, 2)));
    }
    let forum = clauses.iter().map(|(head, _, body)| format!("{head} :- {body}.\n"));
    let facts = clauses.iter().map(|(_, heads, body)| format!("rule([{heads}], {body}).\n"));
    (forum.collect(), facts.collect())
}

#[test]
fn random_programs_have_the_answers_of_the_sequent_calculus() {
    let set = |lines: String| lines.lines().map(str::to_owned).collect::<BTreeSet<_>>();
    let ground = "member(X, [u, v]), member(Y, [u, v])";
    let mut found = 0;
    for seed in seeds(25) {
        let (program, facts) = random_program(&mut Rng::new(seed));
        let reference = Run::program(&(facts + include_str!("forum_reference.pl")));
        let reference =
            reference.goal(&format!("between(0, 11, N), {ground}, prove([], [goal(N, X, Y)])"));
        let expected = set(reference.args(&["--all"]).once().stdout);
        let actual = set(answers(&program, &format!("goal(N, X, Y), {ground}")));
        assert_eq!(actual, expected, "seed {seed}:\n{program}");
        let by_breadth = answers_by_breadth(&program, &format!("goal(N, X, Y), {ground}"));
        assert_eq!(by_breadth, expected, "seed {seed}, breadth first:\n{program}");
        found += expected.len();
    }
    assert!(found > 0);
}
