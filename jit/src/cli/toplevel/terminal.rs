//! Queries from a terminal: line editing, history, and one key for the next answer.

use super::Console;
use super::assistant::Assistant;
use rustyline::config::Builder;
use rustyline::error::ReadlineError;
use rustyline::history::{FileHistory, History};
use rustyline::{CompletionType, Config, Editor};
use std::mem::MaybeUninit;
use std::path::PathBuf;
use tllp_engine::Machine;
use tllp_store::{Exception, Result, Stop};
use tllp_values::streams::StreamId;

const HISTORY_FILE: &str = ".tllp_history";
const HISTORY_LENGTH: usize = 1000;

pub struct Terminal {
    history: FileHistory,
    history_file: Option<PathBuf>,
    /// Whether all the answers of this query have been asked for.
    wants_all: bool,
}

fn config() -> Config {
    let config = Config::builder().completion_type(CompletionType::List);
    config.max_history_size(HISTORY_LENGTH).map(Builder::build).unwrap_or_default()
}

impl Terminal {
    pub fn open(machine: &mut Machine) -> Self {
        let mut history = FileHistory::with_config(&config());
        let history_file = std::env::home_dir().map(|home| home.join(HISTORY_FILE));
        // The toplevel works as well without a history that it cannot read or write.
        let _ = history_file.as_ref().map(|path| history.load(path));
        let version = env!("CARGO_PKG_VERSION");
        machine.write_stderr(&format!(
            "tllp-jit {version}. Type `help.` for help, and `halt.` to leave.\n\n"
        ));
        Self { history, history_file, wants_all: false }
    }

    /// An editor takes over Ctrl-C for as long as it lives, so it lives only for one query.
    fn edit(&mut self, prompt: &str, assistant: Assistant) -> rustyline::Result<String> {
        let mut editor = Editor::with_history(config(), std::mem::take(&mut self.history))?;
        editor.set_helper(Some(assistant));
        let line = editor.readline(prompt);
        self.history = std::mem::take(editor.history_mut());
        line
    }
}

impl Console for Terminal {
    fn read_line(&mut self, machine: &mut Machine, continues: bool) -> Result<Option<String>> {
        machine.flush_output()?;
        // A goal may have read up to a Ctrl-D, or just short of the end of a line.
        let input = machine.streams.input(StreamId::STDIN);
        input.consume_text(input.text().len());
        input.reset();
        let prompt = if continues { "|  " } else { "?- " };
        // The editor would read all that has been typed ahead, and keep only its first query.
        if is_line_waiting() {
            let line = machine.streams.read_line(&mut machine.store, StreamId::STDIN)?;
            machine.write_stdout(&format!("{prompt}{}\n", line.as_deref().unwrap_or_default()))?;
            return Ok(line);
        }
        match self.edit(prompt, Assistant::new(machine, !continues)) {
            Ok(line) => Ok(Some(line)),
            Err(ReadlineError::Interrupted) => Err(Exception::Stop(Stop::Interrupt)),
            Err(ReadlineError::Io(error)) if error.kind() == std::io::ErrorKind::InvalidData => {
                machine.write_stderr("error: the input is not UTF-8\n");
                Err(Exception::Stop(Stop::Interrupt))
            }
            Err(_) => Ok(None),
        }
    }

    fn wants_more(&mut self, _: &mut Machine, _: &mut String) -> Result<bool> {
        while !self.wants_all {
            match read_key() {
                Some(b';' | b' ' | b'\t' | b'n') => break,
                Some(b'a') => self.wants_all = true,
                None | Some(b'\r' | b'\n' | b'.' | b'q' | CTRL_C | CTRL_D) => return Ok(false),
                Some(_) => {}
            }
        }
        Ok(true)
    }

    fn accept(&mut self, query: &str) {
        self.wants_all = false;
        let _ = self.history.add(query.trim());
        let _ = self.history_file.as_ref().map(|path| self.history.append(path));
    }

    fn separator(&self) -> &'static str {
        "\n"
    }
}

const CTRL_C: u8 = 3;
const CTRL_D: u8 = 4;

fn is_line_waiting() -> bool {
    let mut input = libc::pollfd { fd: libc::STDIN_FILENO, events: libc::POLLIN, revents: 0 };
    // SAFETY: it is given one valid `pollfd`.
    unsafe { libc::poll(&raw mut input, 1, 0) == 1 }
}

/// Waits for one key, and does not show it.
fn read_key() -> Option<u8> {
    let (mut settings, mut key) = (MaybeUninit::uninit(), 0u8);
    // SAFETY: the settings are read only once `tcgetattr` has filled them, and one byte fits `key`.
    unsafe {
        if libc::tcgetattr(libc::STDIN_FILENO, settings.as_mut_ptr()) != 0 {
            return None;
        }
        let usual: libc::termios = settings.assume_init();
        let mut raw = usual;
        raw.c_lflag &= !(libc::ICANON | libc::ECHO | libc::ISIG);
        (raw.c_cc[libc::VMIN], raw.c_cc[libc::VTIME]) = (1, 0);
        libc::tcsetattr(libc::STDIN_FILENO, libc::TCSANOW, &raw);
        let count = libc::read(libc::STDIN_FILENO, (&raw mut key).cast(), 1);
        libc::tcsetattr(libc::STDIN_FILENO, libc::TCSANOW, &usual);
        (count == 1).then_some(key)
    }
}
