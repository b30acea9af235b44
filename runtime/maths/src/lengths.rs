//! The sets of lengths that a kind may have.

use crate::hadamard;

/// A set of lengths.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lengths {
    /// This one and all above it.
    From(usize),
    /// 2, 4, 6 and so on.
    Even,
    /// 1, 2, 4 and so on.
    PowersOfTwo,
    /// A power of two, alone or times the order of one of Paley's matrices.
    Hadamard,
}

impl Lengths {
    /// The shortest.
    pub fn least(self) -> usize {
        match self {
            Lengths::From(least) => least,
            Lengths::Even => 2,
            Lengths::PowersOfTwo | Lengths::Hadamard => 1,
        }
    }

    /// Whether `n` is one.
    #[inline(never)]
    pub fn contains(self, n: usize) -> bool {
        n >= self.least()
            && match self {
                Lengths::From(_) => true,
                Lengths::Even => n.is_multiple_of(2),
                Lengths::PowersOfTwo => n.is_power_of_two(),
                Lengths::Hadamard => hadamard::exists(n),
            }
    }

    /// The nearest below and above `n`, which is past the least and is not one itself.
    pub fn around(self, n: usize) -> [usize; 2] {
        if self == Lengths::PowersOfTwo {
            return [1 << n.ilog2(), n.next_power_of_two()];
        }
        let below = (1..n).rfind(|&m| self.contains(m));
        [below, (n..).find(|&m| self.contains(m))].map(|found| found.unwrap_or(self.least()))
    }
}
