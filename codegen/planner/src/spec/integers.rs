//! The options of kernels that compute in integers.

use super::fault::Fault;
use super::value::OptionValue;
use super::values::Shifts;
use super::{Arithmetic, Error, Key, Spec};

/// The largest `shift`. Its rounding term then fits an `i64`.
const LONGEST_SHIFT: usize = 62;
/// The width of the widest integer element.
const MOST_INPUT_BITS: usize = 32;

impl OptionValue<'_> {
    pub(super) fn shifts(self) -> Result<Shifts, Fault> {
        let bits = |value: OptionValue| value.bits(0, LONGEST_SHIFT, "7");
        self.list(bits)?.map_or_else(|| Ok(vec![bits(self)?]), Ok).map(Shifts)
    }

    pub(super) fn input_bits(self) -> Result<u32, Fault> {
        self.bits(1, MOST_INPUT_BITS, "9")
    }

    fn bits(self, fewest: usize, most: usize, example: &str) -> Result<u32, Fault> {
        let bits = self.length().ok().filter(|bits| (fewest..=most).contains(bits));
        bits.map(|bits| bits as u32).ok_or_else(|| {
            let key = self.key;
            self.fault(format!(
                "`{key}` takes a number of bits from {fewest} to {most}, as in `{key} = {example}`"
            ))
        })
    }
}

impl Spec {
    /// Whether an option makes sense only with integers on both sides.
    #[doc(hidden)]
    pub fn asks_for_integers(&self) -> bool {
        self.arithmetic == Some(Arithmetic::Fixed)
            || self.shift.is_some()
            || self.input_bits.is_some()
    }

    pub(super) fn check_shift(&self) -> Result<(), Error> {
        let message = match (self.shift.as_ref().map(|shifts| shifts.0.len()), self.axes().len()) {
            (None, _) | (Some(1), 1) | (Some(2), 2) => return Ok(()),
            (_, 1) => "this transform has one pass; write one number, as in `shift = 7`",
            _ => "a block has two passes; write a number for each, as in `shift = [7, 12]`",
        };
        Err(Error::new(Key::Shift, message))
    }
}
