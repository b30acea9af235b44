//! Hints that bring memory into a cache before it is needed. They take any address.

use super::cursors::Cursors;
use super::lanes::Lanes;
use super::memory::{CACHE_LINE, opaque};

/// Starts to bring `reals` into the cache.
#[inline(never)]
pub fn prefetch<T>(reals: &[T]) {
    let start = reals.as_ptr().cast::<u8>();
    for line in 0..(start.addr() % CACHE_LINE + size_of_val(reals)).div_ceil(CACHE_LINE) {
        prefetch_line(start.wrapping_add(line * CACHE_LINE));
    }
}

/// Starts to bring `len` reals into the cache, from `first` on and from each of `rows - 1` places
/// that follow `pitch` apart. A loop that asks for the same of each turn covers whole rows.
#[inline(always)]
pub(super) fn prefetch_rows<T>(first: *const T, len: usize, rows: usize, pitch: usize) {
    // The end is asked for, since an unaligned start shares its line with the turn before.
    let mut end = first.wrapping_add(len - 1);
    for _ in 0..rows {
        prefetch_line(end);
        if len * size_of::<T>() > CACHE_LINE {
            prefetch_line(end.wrapping_byte_sub(CACHE_LINE));
        }
        end = opaque(end.wrapping_add(pitch).cast_mut());
    }
}

/// Asks for the line in which a vector that is about to be written at `start` ends.
///
/// Stores finish in order, and an Intel core foresees few of their misses when they go to several
/// rows in turn. A hint runs well before its store. Narrower vectors leave the core time to wait.
#[inline(always)]
pub(super) fn announce_store<V: Lanes>(start: *const V::Real) {
    if const { size_of::<V>() == CACHE_LINE } {
        let _end = start.wrapping_add(V::LANES - 1);
        #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
        #[allow(unused_unsafe, reason = "older compilers need it")]
        // SAFETY: as in `prefetch_line`.
        unsafe {
            core::arch::x86_64::_mm_prefetch::<{ core::arch::x86_64::_MM_HINT_T0 }>(_end.cast());
        }
    }
}

/// The same for the vector at the same place in each of `R` rows.
#[inline(always)]
pub(super) fn announce_stores<V: Lanes, const R: usize>(first: *const V::Real, pitch: usize) {
    // The compiler would keep the cursors even with no hints.
    if const { size_of::<V>() == CACHE_LINE } {
        let rows = Cursors::<V, R>::new(first, pitch);
        for row in 0..R {
            announce_store::<V>(rows.get(row));
        }
    }
}

/// Starts to bring the line at any address into the second-level cache.
#[inline(always)]
fn prefetch_line<T>(_address: *const T) {
    #[allow(unused_unsafe, reason = "some targets have no such hint")]
    // SAFETY: the target has the hint, which never faults and changes nothing that a program sees.
    unsafe {
        #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
        core::arch::x86_64::_mm_prefetch::<{ core::arch::x86_64::_MM_HINT_T1 }>(_address.cast());
        #[cfg(all(target_arch = "aarch64", not(miri)))]
        core::arch::asm!("prfm pldl2keep, [{}]", in(reg) _address,
            options(nostack, readonly, preserves_flags));
    }
}
