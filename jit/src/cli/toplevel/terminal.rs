//! Queries from a terminal: line editing, history, and one key for the next answer.

use super::Console;
use super::completion::Names;
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{CompletionType, Config, Editor};
use std::mem::MaybeUninit;
use std::path::PathBuf;
use tllp_runtime::error::Result;
use tllp_runtime::streams::StreamId;
use tllp_runtime::{Exception, Machine, Stop};

const HISTORY_FILE: &str = ".tllp_history";
const HISTORY_LENGTH: usize = 1000;

pub struct Terminal {
    editor: Editor<Names, FileHistory>,
    history: Option<PathBuf>,
    /// Whether the keys after this query's answers have been answered for all of them.
    wants_all: bool,
}

impl Terminal {
    pub fn open(machine: &mut Machine) -> Option<Self> {
        let config = Config::builder().completion_type(CompletionType::List);
        let mut editor =
            Editor::with_config(config.max_history_size(HISTORY_LENGTH).ok()?.build()).ok()?;
        let history = std::env::home_dir().map(|home| home.join(HISTORY_FILE));
        // The toplevel works as well without a history that it cannot read or write.
        let _ = history.as_ref().map(|path| editor.load_history(path));
        let version = env!("CARGO_PKG_VERSION");
        machine.write_stderr(&format!(
            "tllp-jit {version}. Type `help.` for help, and `halt.` to leave.\n\n"
        ));
        Some(Self { editor, history, wants_all: false })
    }
}

impl Console for Terminal {
    fn read_line(&mut self, machine: &mut Machine, continues: bool) -> Result<Option<String>> {
        machine.flush_output()?;
        // A goal may have read up to a Ctrl-D, or just short of the end of a line.
        let input = machine.streams.input(StreamId::STDIN);
        input.consume_text(input.text().len());
        input.reset();
        if !continues {
            self.editor.set_helper(Some(Names::of(machine)));
        }
        match self.editor.readline(if continues { "|  " } else { "?- " }) {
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
        let _ = self.editor.add_history_entry(query.trim());
        let _ = self.history.as_ref().map(|path| self.editor.append_history(path));
    }

    fn separator(&self) -> &'static str {
        "\n"
    }
}

const CTRL_C: u8 = 3;
const CTRL_D: u8 = 4;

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
