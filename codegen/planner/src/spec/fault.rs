//! What is wrong with a declaration's options, and where.

use std::fmt;

use proc_macro2::{TokenStream, TokenTree};

use super::Key;

/// Why a transform cannot be compiled as asked. The message is one line, and says what would work.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    key: Key,
    message: String,
}

impl Error {
    #[doc(hidden)]
    pub fn new(key: Key, message: impl Into<String>) -> Self {
        Error { key, message: message.into() }
    }

    /// The option at fault, or [`Key::Kind`] if it is none in particular.
    pub fn key(&self) -> Key {
        self.key
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

/// An error, and the tokens at fault.
pub struct Fault {
    pub error: Error,
    pub tokens: TokenStream,
}

impl Fault {
    pub(super) fn new(key: Key, tokens: &[TokenTree], message: impl Into<String>) -> Self {
        Fault { error: Error::new(key, message), tokens: tokens.iter().cloned().collect() }
    }
}
