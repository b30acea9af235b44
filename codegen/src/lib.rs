//! The transform compiler behind kronel.
