//! The arithmetic that a step of a plan does.

use core::ops::{Add, Mul};

/// Real operations, before fusing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct OpCount {
    pub adds: u64,
    pub muls: u64,
}

impl OpCount {
    pub const ADD: OpCount = OpCount { adds: 1, muls: 0 };
    pub const MUL: OpCount = OpCount { adds: 0, muls: 1 };
    /// A complex product, or a pair times a 2×2 matrix.
    pub const ROTATION: OpCount = OpCount { adds: 2, muls: 4 };

    /// A product with a full matrix.
    pub fn of_matrix([inputs, outputs]: [usize; 2]) -> OpCount {
        (OpCount::MUL * inputs + OpCount::ADD * (inputs - 1)) * outputs
    }

    /// A butterfly on complex data, from this count of one on real data. It takes each part, and
    /// then makes each pair of mirrored bins from their cosine and sine sums.
    pub fn on_complex_data(self, radix: usize) -> OpCount {
        self * 2 + OpCount::ADD * ((radix - 1) / 2 * 4)
    }
}

impl Add for OpCount {
    type Output = OpCount;
    #[inline(never)]
    fn add(self, other: OpCount) -> OpCount {
        OpCount {
            adds: self.adds.saturating_add(other.adds),
            muls: self.muls.saturating_add(other.muls),
        }
    }
}

impl Mul<usize> for OpCount {
    type Output = OpCount;
    #[inline(never)]
    fn mul(self, times: usize) -> OpCount {
        let [adds, muls] = [self.adds, self.muls].map(|each| each.saturating_mul(times as u64));
        OpCount { adds, muls }
    }
}
