//! The addresses that a loop needs, in few registers and few instructions.

use super::lanes::Lanes;
use super::memory::{keep_rolled, opaque};

/// The same place in each of `R` arrays, which are `stride` reals apart. Its user checks the bounds.
pub struct Cursors<V: Lanes, const R: usize> {
    /// One for every [`Self::SHARING`] arrays.
    places: [*mut V::Real; R],
    pub stride: usize,
}

impl<V: Lanes, const R: usize> Cursors<V, R> {
    /// An address may add a few strides. For more, the compiler would keep each multiple on the stack.
    /// Past 16 arrays, there are not the registers for a pointer each.
    const SHARING: usize = if V::STEPS_POINTERS && R <= 16 { 1 } else { 4 };

    #[inline(always)]
    pub fn new(first: *const V::Real, stride: usize) -> Self {
        let mut places = [first.cast_mut(); R];
        unrolled!(index < R.div_ceil(Self::SHARING) => {
            // With a pointer for each array, a chain of additions would delay the last of them.
            places[index] = if const { Self::SHARING == 1 } {
                places[0].wrapping_add(index * stride)
            } else if index == 0 {
                opaque(places[0])
            } else {
                opaque(places[index.saturating_sub(1)].wrapping_add(Self::SHARING * stride))
            };
        });
        Cursors { places, stride }
    }

    #[inline(always)]
    pub fn get(&self, index: usize) -> *mut V::Real {
        self.places[index / Self::SHARING].wrapping_add(index % Self::SHARING * self.stride)
    }

    #[inline(always)]
    pub fn advance(&mut self, reals: usize) {
        unrolled!(index < R.div_ceil(Self::SHARING) => {
            self.places[index] = opaque(self.places[index].wrapping_add(reals));
        });
    }
}

/// Goes along a row in *units* of one length, the last of which steps back to end with the row.
pub struct RowWalk {
    /// The reals that follow this unit.
    left: usize,
}

impl RowWalk {
    /// At the first unit. Its user has checked that the row has one.
    #[inline(always)]
    pub fn new(width: usize, unit: usize) -> Self {
        RowWalk { left: width - unit }
    }

    /// Moves on, unless this unit is the last. If the next steps back, `step_back` is told how far.
    #[inline(always)]
    pub fn advance(&mut self, unit: usize, step_back: impl FnOnce(usize)) -> bool {
        if let Some(left) = self.left.checked_sub(unit) {
            self.left = left;
        } else if self.left == 0 {
            return false;
        } else {
            // As selects, this would delay the addresses of every unit.
            keep_rolled();
            step_back(unit - core::mem::take(&mut self.left));
        }
        true
    }
}
