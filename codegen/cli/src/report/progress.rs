//! A line on standard error that says how far a long report has come, if that is a terminal.

use std::io::{self, IsTerminal, Write};

pub struct Progress {
    total: usize,
    is_wanted: bool,
    /// The characters on show.
    width: usize,
}

impl Progress {
    pub fn new(total: usize) -> Self {
        Progress { total, is_wanted: total > 1 && io::stderr().is_terminal(), width: 0 }
    }

    pub fn show(&mut self, done: usize, doing: &str) {
        let line = format!("[{}/{}] {doing}", done + 1, self.total);
        self.width = line.len();
        self.write(&line);
    }

    /// Blanks it with spaces, which needs no escape code of the terminal.
    pub fn hide(&mut self) {
        self.write(&format!("\r{}\r", " ".repeat(self.width)));
    }

    fn write(&self, text: &str) {
        if self.is_wanted {
            // The report matters, and its progress does not.
            let _ = io::stderr().write_all(text.as_bytes());
        }
    }
}
