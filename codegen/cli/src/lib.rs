//! The `kronel` command.
