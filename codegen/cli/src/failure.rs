//! Why the command stopped, as one line and an exit status.

use std::fmt::Display;
use std::io;

use kronel_codegen::spec;

/// Long enough for any list of choices, and so cuts only an enormous argument that is echoed.
const LONGEST_MESSAGE: usize = 400;

#[derive(Debug)]
pub enum Failure {
    BadArgument(String),
    CannotWrite(String),
    /// The reader has seen enough, which is no error.
    ClosedPipe,
}

impl Failure {
    pub fn bad_argument(why: impl Display) -> Self {
        Failure::BadArgument(why.to_string())
    }

    pub fn status(&self) -> u8 {
        match self {
            Failure::BadArgument(_) => 2,
            Failure::CannotWrite(_) => 1,
            Failure::ClosedPipe => 0,
        }
    }

    /// Messages quote arguments, which may hold line breaks or a terminal's escape codes.
    pub fn line(&self) -> Option<String> {
        let (Failure::BadArgument(message) | Failure::CannotWrite(message)) = self else {
            return None;
        };
        let printable = |c: char| match c {
            c if c.is_control() => c.escape_default().collect(),
            c => vec![c],
        };
        let mut line: Vec<char> = message.chars().flat_map(printable).collect();
        if line.len() > LONGEST_MESSAGE {
            line.splice(LONGEST_MESSAGE / 4..line.len() - LONGEST_MESSAGE * 3 / 4, ['…']);
        }
        Some(format!("error: {}", String::from_iter(line)))
    }
}

impl From<spec::Error> for Failure {
    fn from(error: spec::Error) -> Self {
        Failure::bad_argument(error)
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Failure::ClosedPipe,
            _ => Failure::CannotWrite(format!("cannot write the output: {error}")),
        }
    }
}

impl From<clap::Error> for Failure {
    /// Keeps the complaint and any spelling that clap suggests, and leaves out the usage.
    fn from(error: clap::Error) -> Self {
        let text = error.to_string();
        let is_usage = |line: &&str| line.starts_with("Usage:") || line.starts_with("For more");
        let mut message = String::new();
        for line in text.lines().take_while(|line| !is_usage(line)).map(str::trim) {
            match line.strip_prefix("tip: ") {
                Some(tip) if tip.contains("similar") => message += &format!("; {tip}"),
                None if !line.is_empty() => message += &format!(" {line}"),
                _ => {}
            }
        }
        Failure::bad_argument(format!("{}; see --help", message.trim_start_matches(" error: ")))
    }
}
