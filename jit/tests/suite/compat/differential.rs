//! Random goals, whose answers must be those of the system that a mode follows.

use crate::random::{Rng, seeds};
use crate::support::Run;
use std::process::Command;

struct Peer {
    mode: &'static str,
    program: &'static str,
    args: &'static [&'static str],
    grammar: &'static str,
}

const SWI: Peer = Peer {
    mode: "swi",
    program: "swipl",
    args: &[
        "-q",
        "-g",
        "prompt(_, ''), set_stream(user_input, encoding(utf8)), set_stream(user_output, encoding(utf8)), main",
        "answers.pl",
    ],
    grammar: include_str!("swi.grammar"),
};

const GNU: Peer = Peer {
    mode: "iso",
    program: "gprolog",
    args: &["--init-goal", "consult(answers), main"],
    grammar: include_str!("iso.grammar"),
};

/// Longer goals are drawn again, since a grammar may branch without end.
const MAX_CHOICES: usize = 40;

impl Peer {
    fn expand(&self, name: &str, random: &mut Rng, budget: &mut usize) -> Option<String> {
        *budget = budget.checked_sub(1)?;
        let mut rules = self.grammar.lines().filter_map(|line| line.split_once(' '));
        let (_, choices) = rules.find(|rule| rule.0 == name).expect("a rule of the grammar");
        let choice = random.pick(&choices.trim().split(" ¦ ").collect::<Vec<_>>());
        let parts = choice.split(['«', '»']).enumerate();
        parts
            .map(
                |(index, part)| {
                    if index % 2 == 0 {
                        Some(part.into())
                    } else {
                        self.expand(part, random, budget)
                    }
                },
            )
            .collect()
    }

    fn goal(&self, topic: &str, seed: u64) -> String {
        let mut random = Rng::new(seed);
        let mut tries =
            std::iter::repeat_with(|| self.expand(topic, &mut random, &mut { MAX_CHOICES }));
        tries.find_map(|goal| goal).expect("the tries have no end")
    }

    /// With `lenient`, a goal that the peer refuses with an error may have an answer.
    fn compare(&self, topic: &str, lenient: bool) {
        if Command::new(self.program).arg("--version").output().is_err() {
            return eprintln!("skipped: {} is not installed", self.program);
        }
        let goals: Vec<String> = seeds(2000).map(|seed| self.goal(topic, seed)).collect();
        let input: String = goals.iter().flat_map(|goal| [goal, " .\n"]).collect();
        let run = Run::source("answers.pl", include_str!("answers.pl"))
            .args(&["--compat", self.mode])
            .stdin(input);
        let mut peer = Command::new(self.program);
        peer.current_dir(run.path("")).env("LC_ALL", "C.UTF-8").args(self.args);
        let outputs = [run.execute(peer).stdout, run.once().stdout];
        let [theirs, ours] =
            outputs.each_ref().map(|text| text.split(">>> ").skip(1).collect::<Vec<_>>());
        assert_eq!([theirs.len(), ours.len()], [goals.len(); 2]);
        let answers = goals.iter().zip(theirs.into_iter().zip(ours));
        let differences: Vec<String> = answers
            .filter(|(_, (theirs, ours))| {
                theirs != ours && !(lenient && theirs.ends_with(" error\n"))
            })
            .map(|(goal, (theirs, ours))| format!("{goal}\n  theirs: {theirs}  ours:   {ours}"))
            .collect();
        assert!(differences.is_empty(), "{} differ:\n{}", differences.len(), differences.concat());
    }
}

#[test]
fn arithmetic_is_swi_prolog_s() {
    SWI.compare("arithmetic", false);
}

#[test]
fn order_is_swi_prolog_s() {
    SWI.compare("ordering", false);
}

#[test]
fn writing_is_swi_prolog_s() {
    SWI.compare("writing", true);
}

#[test]
fn text_is_swi_prolog_s() {
    SWI.compare("texts", true);
}

#[test]
fn reading_is_gnu_prolog_s() {
    GNU.compare("reading", false);
}

#[test]
fn writing_is_gnu_prolog_s() {
    GNU.compare("writing", false);
}
