//! Rust's integer types.

use std::fmt;

use super::interval::Interval;
use crate::spec::Format;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Word {
    pub bits: u32,
    pub signed: bool,
}

impl Word {
    pub const fn signed(bits: u32) -> Word {
        Word { bits, signed: true }
    }

    /// The caller vouches that the format is an integer's.
    pub fn of(format: Format) -> Word {
        let range = format.range().expect("integer kernels have no float");
        let span = range.end().abs_diff(*range.start());
        Word { bits: span.count_ones(), signed: *range.start() < 0 }
    }

    /// With the bits that `input_bits` says are used.
    pub fn narrowed(self, bits: Option<u32>) -> Word {
        Word { bits: bits.unwrap_or(self.bits), ..self }
    }

    /// The narrowest signed type that holds these values, of at least `fewest_bits`.
    pub fn holding(values: Interval, fewest_bits: u32) -> Option<Word> {
        // An interval that has saturated reaches the ends of `i128`, so those do not count.
        let holds =
            |&bits: &u32| bits >= fewest_bits && values.fits(Interval::signed(bits.min(127)));
        [8, 16, 32, 64, 128].into_iter().find(holds).map(Word::signed)
    }

    pub fn range(self) -> Interval {
        if self.signed { Interval::signed(self.bits) } else { Interval::unsigned(self.bits) }
    }

    /// What `value as` this type gives.
    pub fn wrap(self, value: i128) -> i128 {
        let unused = 128 - self.bits;
        if self.signed { value << unused >> unused } else { value & self.range().high }
    }
}

impl fmt::Display for Word {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", if self.signed { 'i' } else { 'u' }, self.bits)
    }
}
