//! The number theory that index maps need, for lengths of a few thousand at most.

pub(crate) fn is_prime(n: usize) -> bool {
    n >= 2 && (2..=n.isqrt()).all(|divisor| !n.is_multiple_of(divisor))
}

/// The index whose bits are those of `index` reversed, among `n`, a power of two.
pub(crate) fn bit_reversed(index: usize, n: usize) -> usize {
    index.reverse_bits().checked_shr(usize::BITS - n.ilog2()).unwrap_or(0)
}
