//! Column stops: the text between two of them is padded at its `~t` marks.

use crate::io::USUAL_OUTPUT;
use tllp_values::streams::Position;

pub struct Columns {
    pub text: String,
    /// How much of the text `position` has passed.
    measured: usize,
    position: Position,
    /// The column of the last stop on this line.
    last_stop: u64,
    /// Whether that stop outlasts its line, as SWI-Prolog's does.
    keeps_stop: bool,
    /// The places since that stop where padding goes, with its character.
    fills: Vec<(usize, char)>,
}

impl Columns {
    pub fn new(column: u64, keeps_stop: bool) -> Self {
        let position = Position { column, ..Position::default() };
        let text = String::with_capacity(USUAL_OUTPUT);
        Self { text, measured: 0, position, last_stop: 0, keeps_stop, fills: Vec::new() }
    }

    /// The column at the end of the text. A new line forgets the stop and the fills before it.
    fn column(&mut self) -> u64 {
        let line = self.position.line;
        self.position.pass(&self.text[self.measured..]);
        self.measured = self.text.len();
        if self.position.line != line {
            self.last_stop = if self.keeps_stop { self.last_stop } else { 0 };
            self.fills.clear();
        }
        self.position.column
    }

    pub fn fresh_line(&mut self) {
        if self.column() > 0 {
            self.text.push('\n');
        }
    }

    pub fn fill(&mut self, padding: char) {
        self.column();
        self.fills.push((self.text.len(), padding));
    }

    /// Sets a stop `width` columns after the last.
    pub fn stop_after(&mut self, width: u64) {
        self.column();
        self.stop_at(Some(self.last_stop + width));
    }

    /// Sets a stop at a column, or else where the text ends.
    pub fn stop_at(&mut self, column: Option<u64>) {
        let reached = self.column();
        let stop = column.unwrap_or(reached);
        let missing = stop.saturating_sub(reached) as usize;
        if self.fills.is_empty() {
            self.fills.push((self.text.len(), ' '));
        }
        // What does not divide evenly goes to the last fills.
        let (share, extra) = (missing / self.fills.len(), missing % self.fills.len());
        for (index, (offset, padding)) in self.fills.drain(..).rev().enumerate() {
            let width = share + usize::from(index < extra);
            self.text.insert_str(offset, &String::from(padding).repeat(width));
        }
        self.measured = self.text.len();
        self.position.column = reached.max(stop);
        self.last_stop = self.position.column;
    }
}
