//! The toplevel: reading queries, and showing their answers one by one.

mod assistant;
mod pipe;
mod terminal;

use super::session::{Execution, Sources};
use clap::{Args, CommandFactory};
use std::io::{self, IsTerminal};
use std::path::Path;
use tllp_engine::Machine;
use tllp_engine::execute::Query;
use tllp_frontend::{Diagnostic, FileId, Reader, Span};
use tllp_runtime::loader::{Loaded, Mode};
use tllp_runtime::process::Status;
use tllp_runtime::{loader, process, spelling, tools};
use tllp_store::{Exception, Result, Signal, Stop};
use tllp_values::streams::StreamId;

/// The queries that steer the toplevel, which no dialect translates.
const COMMANDS: &[(&str, usize)] = &[
    ("halt", 0),
    ("halt", 1),
    ("make", 0),
    ("consult", 1),
    (".", 2),
    ("[|]", 2),
    ("listing", 1),
    ("help", 0),
    ("help", 1),
    ("apropos", 1),
    ("trace", 0),
    ("notrace", 0),
];

#[derive(Args)]
pub struct Toplevel {
    #[command(flatten)]
    sources: Sources,
    /// Say why a query fails
    #[arg(long)]
    explain: bool,
    #[command(flatten)]
    execution: Execution,
    /// Arguments for the program's `argv` flag
    #[arg(last = true, value_name = "ARG")]
    arguments: Vec<String>,
}

/// Where queries come from.
trait Console {
    /// The next line, or `None` at the end. It `continues` a query that has no full stop yet.
    fn read_line(&mut self, machine: &mut Machine, continues: bool) -> Result<Option<String>>;

    /// Whether another answer is wanted. `unread` is what has been typed after the query.
    fn wants_more(&mut self, machine: &mut Machine, unread: &mut String) -> Result<bool>;

    /// Notes a whole query, before it runs.
    fn accept(&mut self, _query: &str) {}

    /// What is written after a query's last line.
    fn separator(&self) -> &'static str;
}

struct Session<'m> {
    machine: &'m mut Machine,
    console: Box<dyn Console>,
    /// Text that has been read, and is not yet part of a query.
    unread: String,
}

impl Toplevel {
    pub fn execute(&self) -> Status {
        self.execution.with_machine(|machine| {
            if let Some(absent) =
                self.sources.files.iter().find(|it| loader::find_source(machine, it).is_none())
            {
                loader::report(machine, neither_file_nor_command(absent));
                return Ok(process::ERROR);
            }
            machine.flags.argv.clone_from(&self.arguments);
            if self.explain {
                tools::start_explaining(machine);
            }
            let is_interactive = io::stdin().is_terminal() && io::stdout().is_terminal();
            let console: Box<dyn Console> = if is_interactive {
                Box::new(terminal::Terminal::open(machine))
            } else {
                Box::new(pipe::Pipe)
            };
            let mut session = Session { machine, console, unread: String::new() };
            let loaded = self.sources.load(session.machine, Mode::Consult);
            session.survive_interrupt(loaded.map(drop))?;
            session.converse()
        })
    }
}

fn neither_file_nor_command(word: &Path) -> Diagnostic {
    let (word, cli) = (word.to_string_lossy(), super::Cli::command());
    let mut commands = cli.get_subcommands().map(|command| command.get_name());
    let help = match commands.find(|command| spelling::slips(&word, command).is_some()) {
        Some(command) if command == word => "a command comes first, before its options".into(),
        Some(command) => format!("did you mean the command `{command}`?"),
        None => "for the usage, try `tllp-jit --help`".to_owned(),
    };
    Diagnostic::error(Span::default(), format!("there is no file `{word}`")).with_help(help)
}

impl Session<'_> {
    fn converse(&mut self) -> Loaded<Status> {
        loop {
            let read = self.read_query();
            let text = match process::settle(self.machine, read)? {
                Some(Some(text)) => text,
                Some(None) => return Ok(process::PROVED),
                None => return Ok(process::ERROR),
            };
            self.console.accept(&text);
            let asked = self.ask(&text);
            self.survive_interrupt(asked)?;
            let written = self.machine.write_stdout(self.console.separator());
            let flushed = written.and_then(|()| self.machine.flush_output());
            if process::settle(self.machine, flushed)?.is_none() {
                return Ok(process::ERROR);
            }
        }
    }

    fn survive_interrupt(&mut self, outcome: Loaded) -> Loaded {
        if outcome != Err(Stop::Interrupt) {
            return outcome;
        }
        self.unread.clear();
        // The query may have stopped inside `with_output_to/2`, or in a read that took the signal.
        self.machine.streams.current_output = StreamId::STDOUT;
        self.machine.store.interrupter().cancel(Signal::Interrupt);
        self.machine.write_stderr("\n");
        loader::report(self.machine, Diagnostic::note(Span::default(), "interrupted"));
        Ok(())
    }

    /// The text up to the next full stop. At the end of the input, a query needs none.
    fn read_query(&mut self) -> Result<Option<String>> {
        let mut may_have_ended = true;
        let mut has_begun = false;
        loop {
            if may_have_ended || !has_begun {
                skip_requests(&mut self.unread);
                let (options, mut reader) = (
                    self.machine.flags.read_options(),
                    Reader::new(&self.unread, FileId::default()),
                );

                has_begun = reader
                    .next_term(&mut self.machine.store.atoms, &self.machine.ops, &options)
                    .is_some();
                if has_begun && !reader.is_incomplete() {
                    let length = reader.offset();
                    return Ok(Some(self.unread.drain(..length).collect()));
                } else if !has_begun {
                    self.unread.clear();
                }
            }
            match self.console.read_line(self.machine, has_begun) {
                Ok(Some(line)) => {
                    // Reading it all again after every line would make a long query quadratic.
                    may_have_ended = line.contains('.');
                    self.unread.extend([&line, "\n"]);
                }
                Ok(None) => return Ok(has_begun.then(|| std::mem::take(&mut self.unread))),
                Err(Exception::Stop(Stop::Interrupt)) if io::stdin().is_terminal() => {
                    self.unread.clear();
                    has_begun = false;
                }
                Err(exception) => return Err(exception),
            }
        }
    }

    fn ask(&mut self, text: &str) -> Loaded {
        // A query may have been pasted with its prompt.
        let text = text.strip_prefix("?- ").unwrap_or(text);
        let Some(read) = loader::read_query(self.machine, "<query>", text.trim_end()) else {
            return Ok(());
        };
        let (name, arity) = read
            .term
            .callable()
            .map_or(("", 0), |(name, args)| (self.machine.store.atoms.text(name), args.len()));
        let prepared = match (name, arity) {
            (":-" | "-->", 2) => {
                let error = Diagnostic::error(read.term.span, "a clause is no query");
                loader::report(
                    self.machine,
                    error.with_help("put it in a file for `consult/1`, or type it after `[user].`"),
                );
                None
            }
            ("end_of_file", 0) => return Err(Stop::Halt(0)),
            command if COMMANDS.contains(&command) => loader::prepare_command(self.machine, read)?,
            _ => loader::prepare_query(self.machine, read, true)?,
        };
        let Some(prepared) = prepared else { return Ok(()) };
        let shown = loader::open_prepared(self.machine, &prepared).and_then(|mut query| {
            let shown = self.show_answers(&mut query);
            self.machine.finish_query(query, shown)
        });
        if let Err(Exception::Ball(_)) = shown {
            let _ = self.start_line();
        }
        process::settle(self.machine, shown).map(drop)
    }

    fn show_answers(&mut self, query: &mut Query) -> Result<()> {
        let mut is_first = true;
        while self.machine.next_answer(query)? {
            is_first = false;
            let may_have_more = self.machine.may_have_more(query);
            let bindings = self.machine.query_term(query);
            let text = loader::answer_text(self.machine, bindings, ",\n")?;
            self.start_line()?;
            self.machine.write_stdout(&text)?;
            if !may_have_more || !self.wants_more()? {
                // A full stop must not run into a symbol, as in `X = a+ .`
                let is_glued = text.ends_with(tllp_frontend::reader::chars::is_symbol);
                return self.machine.write_stdout(if is_glued { " .\n" } else { ".\n" });
            }
            self.machine.write_stdout(" ;\n")?;
        }
        self.start_line()?;
        if is_first {
            tools::explain_failure(self.machine);
        }
        self.machine.write_stdout("false.\n")
    }

    fn wants_more(&mut self) -> Result<bool> {
        self.machine.flush_output()?;
        Ok(take_request(&mut self.unread)
            || self.console.wants_more(self.machine, &mut self.unread)?)
    }

    /// Ends the line that the query has left open, if it has.
    fn start_line(&mut self) -> Result<()> {
        let is_open = self.machine.streams.get(StreamId::STDOUT).position().column > 0;
        self.machine.write_stdout(if is_open { "\n" } else { "" })
    }
}

/// Takes the `;` that asks for another answer, if it comes next.
fn take_request(unread: &mut String) -> bool {
    let rest = unread.trim_start().strip_prefix(';').filter(|rest| !rest.starts_with('('));
    rest.map(str::len).map(|kept| unread.drain(..unread.len() - kept)).is_some()
}

/// Drops blanks, and the replies to answers that never came.
fn skip_requests(unread: &mut String) {
    while take_request(unread) {}
    let rest = unread.trim_start();
    let kept = if rest.trim_end() == "." { 0 } else { rest.len() };
    unread.drain(..unread.len() - kept);
}
