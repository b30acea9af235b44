//! The cosine and sine transforms, a file for each type, each reduced to a Fourier transform.

pub mod four;
pub mod lapped;
pub mod one;
pub mod two;

/// Which of the two a transform is. They differ only in signs and in order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wave {
    Cosine,
    Sine,
}

impl Wave {
    /// 1 for the cosine, which is even, and −1 for the sine, which is odd.
    fn parity(self) -> f64 {
        if self == Wave::Cosine { 1.0 } else { -1.0 }
    }
}
