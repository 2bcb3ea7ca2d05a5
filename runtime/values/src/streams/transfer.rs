//! Moving text through streams, with failures as Prolog errors.

use super::{Channel, StreamId, Streams};
use std::io::{self, IsTerminal};
use tllp_frontend::names;
use tllp_store::{Exception, Result, Stop, Store};

impl Streams {
    pub fn write_stdout(&mut self, store: &mut Store, text: &str) -> Result<()> {
        self.write_text(store, StreamId::STDOUT, text)
    }

    /// Writes a message. There is nowhere to report a failure to.
    pub fn write_stderr(&mut self, store: &mut Store, text: &str) {
        let _ = self.write_text(store, StreamId::STDERR, text);
    }

    pub fn write_text(&mut self, store: &mut Store, id: StreamId, text: &str) -> Result<()> {
        if id == StreamId::STDERR {
            // What cannot be written stays in the buffer, for the next flush to report.
            let _ = self.output(StreamId::STDOUT).flush();
        }
        let output = self.output(id);
        let (result, buffered) = (output.write_text(text), output.buffered().len());
        self.io_result(store, id, "write", result)?;
        store.reserve_text(buffered)
    }

    pub fn flush(&mut self, store: &mut Store, id: StreamId) -> Result<()> {
        let result = self.output(id).flush();
        self.io_result(store, id, "write", result)
    }

    /// Flushes every output stream, and gives the first error.
    pub fn flush_output(&mut self, store: &mut Store) -> Result<()> {
        let mut outputs = self.ids();
        outputs.retain(|&id| !self.get(id).is_input());
        let results: Vec<_> = outputs.into_iter().map(|id| self.flush(store, id)).collect();
        results.into_iter().collect()
    }

    /// Ends the text of every output stream, before the last flush.
    pub fn end_texts(&mut self) {
        for stream in self.open.values_mut() {
            if let Channel::Output(output) = &mut stream.channel {
                output.end_text();
            }
        }
    }

    /// Reads more into the buffer of an input stream. Gives `false` at its end.
    pub fn fill(&mut self, store: &mut Store, id: StreamId) -> Result<bool> {
        if self.input(id).may_wait() {
            if self.prompt != names::EMPTY && io::stdin().is_terminal() {
                let prompt = store.atoms.shared_text(self.prompt);
                self.write_stdout(store, &prompt)?;
            }
            self.flush(store, StreamId::STDOUT)?;
        }
        let binary = self.get(id).binary;
        let input = self.input(id);
        let (result, buffered) = (input.fill(binary), input.text().len());
        store.reserve_text(buffered)?;
        self.io_result(store, id, "read", result)
    }

    /// Takes the next line of a text stream, without its line end. Gives `None` at the end.
    pub fn read_line(&mut self, store: &mut Store, id: StreamId) -> Result<Option<String>> {
        let mut searched = 0;
        let length = loop {
            let text = self.input(id).text();
            if let Some(newline) = text[searched..].find('\n') {
                break searched + newline + 1;
            }
            searched = text.len();
            if !self.fill(store, id)? {
                break searched;
            }
        };
        let input = self.input(id);
        let line = input.text()[..length].lines().next().map(String::from);
        input.consume_text(length);
        Ok(line)
    }

    pub fn io_result<T>(
        &mut self,
        store: &mut Store,
        id: StreamId,
        action: &str,
        result: io::Result<T>,
    ) -> Result<T> {
        result.map_err(|error| match error.kind() {
            io::ErrorKind::BrokenPipe if id == StreamId::STDOUT => {
                Exception::Stop(Stop::BrokenPipe)
            }
            io::ErrorKind::Interrupted if let Err(exception) = store.check_interrupt() => exception,
            io::ErrorKind::InvalidData => store.representation_error("encoding"),
            _ => {
                let stream = match self.aliases.iter().find(|(_, named)| **named == id) {
                    Some((&alias, _)) => alias.into(),
                    None => id.to_term(store),
                };
                let exception = store.error_of("io_error", &[action], &[stream]);
                store.explain(exception, &describe(&error))
            }
        })
    }
}

/// What the system says of an error, without its number.
pub fn describe(error: &io::Error) -> String {
    let text = error.to_string();
    text.split(" (os error").next().unwrap_or_default().into()
}
