//! Noticing that a program uses a part of the language that other programs should not pay for.
//!
//! A mention in the text is enough, so that all code is compiled for it from the start. If it comes
//! as a surprise at run time, the clauses that are running finish in their old code, and goals wake
//! at their next call.

use crate::Machine;
use tllp_frontend::{Kind, Term, clause};
use tllp_ir::Features;

impl Machine {
    /// Turns on the features that a clause or query may need.
    pub fn note_features(&mut self, term: &Term) {
        let (head, body) = clause::split(term);
        self.program.has_floats |= term.subterms().any(|term| matches!(term.kind, Kind::Float(_)));
        self.note_parts(head.args(), body, !clause::is_query(term));
    }

    pub fn note_body_features(&mut self, body: &Term) {
        self.note_parts(&[], Some(body), false);
    }

    fn note_parts(&mut self, data: &[Term], body: Option<&Term>, in_program: bool) {
        let mut features = self.program.features;
        let data = data.iter().filter(|arg| arg.callable().is_some()).map(|arg| (arg, false));
        for (part, in_body) in data.chain(body.map(|body| (body, true))) {
            for (name, args) in part.subterms().filter_map(Term::callable) {
                match (self.store.atoms.text(name), args.len()) {
                    ("dif" | "put_attr", _) | ("freeze", 1..=2) | ("when", 2) => {
                        features.coroutines = true
                    }
                    ("{}", 1) if in_body => features.coroutines = true,
                    ("clpq" | "$clpq_post" | "$cfl_start", _) => features.coroutines = true,
                    ("setup_call_cleanup" | "call_cleanup", _) => features.cleanup = true,
                    ("setarg" | "nb_setarg", _) => features.mutable_terms = true,
                    ("consult", 1) | ("make", 0) if in_body && in_program => {
                        features.reloads = true
                    }
                    _ => {}
                }
            }
        }
        self.set_features(features);
    }

    /// Switches to `features`, and drops the code that was made for others.
    pub fn set_features(&mut self, features: Features) {
        if std::mem::replace(&mut self.program.features, features) != features {
            self.discard_all_code();
        }
    }

    pub fn expect_coroutines(&mut self) {
        self.set_features(Features { coroutines: true, ..self.program.features });
    }
}
