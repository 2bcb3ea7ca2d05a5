//! Goals that cross modules as arguments.

use crate::support::Run;

const WALKER: &str = "
:- module(walker, [each/2, whose/2, plain/1, shown/1, bumped/1, depth/3, formatted/0]).
:- meta_predicate each(1, +), whose(:, -), shown(1), bumped(1), depth(+, 0, -).
each(_, []).
each(G, [X|Xs]) :- call(G, X), each(G, Xs).
plain(G) :- call(G, 0), writeq(G), nl.
shown(G) :- call(G, 0), writeq(G), nl.
bumped(G) :- strip_module(G, _, Plain), setarg(1, Plain, new), call(G, 0).
whose(M:_, M).
depth(0, G, G) :- !.
depth(N, G, Last) :- M is N - 1, depth(M, G, Last).
formatted :- format('~@ ~w~n', [show(1), a:b]), format('~w~n', a:b), F = format('~@~n'), call(F, show(2)).
show(X) :- write(private(X)).
";

fn prints(goal: &str, expected: &str) {
    let program = format!(
        ":- use_module(walker).
         :- meta_predicate own(:, -).
         own(M:_, M).
         show(X) :- write(mine(X)).
         show(Tag, _) :- write(Tag).
         main :- {goal}."
    );
    let run = Run::program(&program).file("walker.pl", WALKER);
    run.on_engines().prints(expected);
    run.goal(goal).once().prints(expected);
}

#[test]
fn a_closure_runs_in_the_module_that_it_names() {
    prints(
        "each(show, [1]), each(user:show, [2]), each(walker:show, [3])",
        "mine(1)mine(2)private(3)",
    );
    prints(
        "plain(show), plain(user:show), plain(a:user:show)",
        "private(0)show\nmine(0)user:show\nmine(0)a:user:show\n",
    );
}

#[test]
fn a_meta_argument_arrives_with_one_qualifier() {
    prints(
        "own(x, A), own(m:x, B), whose(x, C), whose(m:n:x, D), writeq([A, B, C, D])",
        "[user,m,user,n]",
    );
    prints("shown(show), depth(1000, true, G), writeq(G)", "mine(0)user:show\nuser:true");
}

#[test]
fn a_closure_is_one_term() {
    prints("bumped(show(old))", "new");
}

#[test]
fn format_runs_goals_in_the_callers_module_and_leaves_data_alone() {
    prints(
        "formatted, format('~w ', a:b), format('~@', show(3))",
        "private(1) a:b\na:b\nprivate(2)\na:b mine(3)",
    );
}

#[test]
fn a_declaration_is_a_property() {
    prints(
        "forall(member(H, [each(_, _), findall(_, _, _), call(_, _), assertz(_), (_, _), format(_, _), plain(_), atom(_)]),
                ( predicate_property(H, meta_predicate(D)) -> writeq(D), nl ; writeln(none) ))",
        "each(1,+)\nfindall(?,0,-)\ncall(1,?)\nassertz(:)\n0,0\nformat(+,:)\nnone\nnone\n",
    );
}
