//! The `#[transform]` attribute. Use it through the `kronel` crate.
