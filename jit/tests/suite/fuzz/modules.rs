//! Random closures handed between modules. Specialising and inlining must be invisible, so the oracle
//! is a model of the rules for names, which knows of neither.

use crate::random::{Rng, seeds};
use crate::support::{Mode, Run};

const MODULES: [&str; 3] = ["user", "left", "right"];
const PREDICATES: usize = 9;
const QUERIES: usize = 40;

/// A closure `act` or `act(Tag)`, with its qualifiers from the outside in. Every module has its own `act`.
#[derive(Clone)]
struct Closure {
    modules: Vec<&'static str>,
    plain: &'static str,
}

/// What a predicate does with the closure that it gets.
enum Use {
    Call,
    Map,
    Write,
    /// Hands it to an earlier predicate, perhaps with another qualifier.
    Pass(usize, Option<&'static str>),
}

struct Predicate {
    module: &'static str,
    is_meta: bool,
    /// Whether it calls itself once before it does anything.
    recurses: bool,
    uses: Vec<Use>,
}

impl Closure {
    fn text(&self) -> String {
        self.modules.iter().chain([&self.plain]).copied().collect::<Vec<_>>().join(":")
    }

    fn module(&self, caller: &'static str) -> &'static str {
        self.modules.last().unwrap_or(&caller)
    }
}

fn output(all: &[Predicate], index: usize, caller: &'static str, mut closure: Closure) -> String {
    let Predicate { module, is_meta, uses, .. } = &all[index];
    if *is_meta {
        closure.modules = vec![closure.module(caller)];
    }
    let step = |step: &Use| match *step {
        Use::Call | Use::Map => format!("{} ", closure.module(module)),
        Use::Write => format!("{} ", closure.text()),
        Use::Pass(next, qualifier) => {
            let modules = qualifier.into_iter().chain(closure.modules.clone()).collect();
            output(all, next, module, Closure { modules, ..closure })
        }
    };
    uses.iter().map(step).collect()
}

fn clauses(index: usize, predicate: &Predicate) -> String {
    let step = |step: &Use| match *step {
        Use::Call => "call(G, 1)".to_owned(),
        Use::Map => "maplist(G, [1])".to_owned(),
        Use::Write => "write(G), write(' ')".to_owned(),
        Use::Pass(next, None) => format!("p{next}(G, 1)"),
        Use::Pass(next, Some(module)) => format!("p{next}({module}:G, 1)"),
    };
    let body = predicate.uses.iter().map(step).collect::<Vec<_>>().join(", ");
    let declaration = if predicate.is_meta {
        format!(":- meta_predicate p{index}(1, +).\n")
    } else {
        String::new()
    };
    let recursion = if predicate.recurses {
        format!("p{index}(G, 1) :- !, p{index}(G, 0).\n")
    } else {
        String::new()
    };
    format!("{declaration}{recursion}p{index}(G, _) :- {body}.\n")
}

fn predicate(rng: &mut Rng, index: usize) -> Predicate {
    let step = |rng: &mut Rng| match rng.below(if index == 0 { 4 } else { 7 }) {
        0 | 1 => Use::Call,
        2 => Use::Map,
        3 => Use::Write,
        _ => Use::Pass(rng.below(index), rng.chance(20).then(|| rng.pick(&MODULES))),
    };
    let uses = (0..=rng.below(2)).map(|_| step(rng)).collect();
    Predicate {
        module: rng.pick(&MODULES),
        is_meta: rng.chance(60),
        recurses: rng.chance(50),
        uses,
    }
}

#[test]
fn closures_across_modules_match_the_model() {
    for seed in seeds(18) {
        let mut rng = Rng::new(seed);
        let all: Vec<_> = (0..PREDICATES).map(|index| predicate(&mut rng, index)).collect();
        let mut texts =
            MODULES.map(|module| format!("act(_) :- write('{module} ').\nact(_, X) :- act(X).\n"));
        let (mut main, mut expected) = (String::from("main :- true"), String::new());
        for query in 0..QUERIES {
            let modules = (0..rng.pick(&[0, 0, 1, 1, 2])).map(|_| rng.pick(&MODULES)).collect();
            let closure = Closure { modules, plain: rng.pick(&["act", "act(tag)"]) };
            let (home, index, text) =
                (rng.below(MODULES.len()), rng.below(PREDICATES), closure.text());
            texts[home] += &match rng.below(4) {
                0 => format!("q{query} :- G = {text}, p{index}(G, 1).\n"),
                1 => format!("q{query} :- G = p{index}({text}), call(G, 1).\n"),
                _ => format!("q{query} :- p{index}({text}, 1).\n"),
            };
            main += &format!(", {}:q{query}, nl", MODULES[home]);
            expected += &(output(&all, index, MODULES[home], closure) + "\n");
        }
        let [user, left, right] = std::array::from_fn(|home| {
            let own = all.iter().enumerate().filter(|(_, it)| it.module == MODULES[home]);
            let exports: Vec<_> = own.clone().map(|(index, _)| format!("p{index}/2")).collect();
            let opening = match MODULES[home] {
                "user" => format!(":- use_module(left), use_module(right).\n{main}.\n"),
                module => format!(":- module({module}, [{}]).\n", exports.join(", ")),
            };
            opening + &own.map(|(index, it)| clauses(index, it)).collect::<String>() + &texts[home]
        });
        let run = Run::program(&user).file("left.pl", &left).file("right.pl", &right);
        let checked =
            run.agreed(&Mode::in_turn(seed as usize)).and_then(|it| it.check(0, &expected, &[]));
        checked.unwrap_or_else(|fault| panic!("seed {seed}: {fault}\n{user}\n{left}\n{right}"));
    }
}
