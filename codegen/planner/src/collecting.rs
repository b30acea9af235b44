//! Collecting an iterator with little code.
//!
//! `collect` compiles some fifteen functions for each iterator, to choose how to fill the vector.
//! In the compiler those would be a quarter of all that each user builds, and gain nothing, since
//! Cargo does not optimize macros.

pub trait Collecting: Iterator + Sized {
    /// Does what `collect::<Vec<_>>` does.
    #[allow(clippy::while_let_on_iterator, reason = "`for` compiles one more function")]
    fn collect_vec(mut self) -> Vec<Self::Item> {
        let mut items = Vec::new();
        while let Some(item) = self.next() {
            items.push(item);
        }
        items
    }
}

impl<I: Iterator> Collecting for I {}
