//! Our solver as a party to the protocol: in the engine's process, or as a server.

use super::protocol::{Reply, Request};
use super::simplex::Simplex;
use super::{Fault, Solver};
use std::collections::VecDeque;
use std::io::{self, BufRead, BufReader, BufWriter, Read, Write};

/// Carries out a request, and gives its reply if it has one.
fn answer(simplex: &mut Simplex, request: Request) -> Option<Reply> {
    Some(match request {
        Request::Hello => Reply::Ready,
        Request::Push => {
            simplex.push();
            return None;
        }
        Request::Pop(count) => {
            (0..count.min(simplex.depth())).for_each(|_| simplex.pop());
            return None;
        }
        Request::Assert(constraint) => simplex.assert(constraint).map_or(Reply::Fail, Reply::Ok),
        _ if !simplex.is_consistent() => Reply::Fail,
        Request::Maximize { objective, at } => {
            simplex.maximize(objective, &at).map_or(Reply::Unbounded, Reply::Optimum)
        }
        Request::Project(vars) => Reply::Constraints(simplex.project(&vars)),
    })
}

/// The solver as a library: each reply is there as soon as its request is sent.
#[derive(Default)]
pub struct Inline {
    simplex: Simplex,
    replies: VecDeque<Reply>,
}

impl Solver for Inline {
    fn send(&mut self, request: Request) {
        self.replies.extend(answer(&mut self.simplex, request));
    }

    fn receive(&mut self, _wait: bool) -> Result<Option<Reply>, Fault> {
        Ok(self.replies.pop_front())
    }
}

/// Answers the requests on `input` until it ends.
pub fn serve(input: impl Read, output: impl Write) -> io::Result<()> {
    let (mut input, mut output) = (BufReader::new(input), BufWriter::new(output));
    let (mut simplex, mut line) = (Simplex::default(), String::new());
    while input.read_line(&mut line)? > 0 {
        let request = Request::parse(&line).ok_or_else(|| {
            let message = format!("not a request: {}", super::excerpt(&line));
            io::Error::new(io::ErrorKind::InvalidData, message)
        })?;
        if let Some(reply) = answer(&mut simplex, request) {
            writeln!(output, "{reply}")?;
        }
        // Replies travel together for as long as requests are waiting.
        if !input.buffer().contains(&b'\n') {
            output.flush()?;
        }
        line.clear();
    }
    output.flush()
}
