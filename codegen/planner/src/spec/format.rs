//! What the types of reals in memory can hold.

use std::ops::RangeInclusive;

use super::{Format, Precision};

impl Format {
    /// `None` for an integer.
    pub fn precision(self) -> Option<Precision> {
        match self {
            Format::F32 => Some(Precision::F32),
            Format::F64 => Some(Precision::F64),
            Format::U8 | Format::I8 | Format::U16 | Format::I16 | Format::I32 => None,
        }
    }

    /// `None` for a float.
    pub fn range(self) -> Option<RangeInclusive<i32>> {
        match self {
            Format::F32 | Format::F64 => None,
            Format::U8 => Some(0..=u8::MAX.into()),
            Format::I8 => Some(i8::MIN.into()..=i8::MAX.into()),
            Format::U16 => Some(0..=u16::MAX.into()),
            Format::I16 => Some(i16::MIN.into()..=i16::MAX.into()),
            Format::I32 => Some(i32::MIN..=i32::MAX),
        }
    }

    /// How many fit in 32 bits, or 1 if none does.
    pub fn per_word(self) -> usize {
        match self {
            Format::U8 | Format::I8 => 4,
            Format::U16 | Format::I16 => 2,
            Format::I32 | Format::F32 | Format::F64 => 1,
        }
    }

    /// Whether a side can be a `Complex` of it.
    pub fn can_be_complex(self) -> bool {
        !matches!(self, Format::U8 | Format::I8 | Format::U16)
    }
}

impl From<Precision> for Format {
    fn from(precision: Precision) -> Format {
        match precision {
            Precision::F32 => Format::F32,
            Precision::F64 => Format::F64,
        }
    }
}
