//! Queries from a pipe or a file: no prompts, and no query is ever taken for a reply.

use super::{Console, take_request};
use tllp_engine::Machine;
use tllp_store::Result;
use tllp_values::streams::StreamId;

pub struct Pipe;

impl Console for Pipe {
    fn read_line(&mut self, machine: &mut Machine, _: bool) -> Result<Option<String>> {
        machine.streams.read_line(&mut machine.store, StreamId::STDIN)
    }

    fn wants_more(&mut self, machine: &mut Machine, unread: &mut String) -> Result<bool> {
        let rest = unread.trim();
        if rest.is_empty() || rest.starts_with('%') {
            *unread =
                machine.streams.read_line(&mut machine.store, StreamId::STDIN)?.unwrap_or_default()
                    + "\n";
        }
        Ok(take_request(unread))
    }

    fn separator(&self) -> &'static str {
        ""
    }
}
