//! Hadamard matrices: a Paley matrix P of the least order that fits, as P ⊗ H with Sylvester's H.
//!
//! Both of Paley's constructions start from the conference matrix C of a prime q. With χ the
//! Legendre symbol, its entry (i, j) is χ(j − i), inside a border of ones above and χ(−1) at the
//! left. P is C + I if q is 3 modulo 4, and otherwise [[C + I, C − I], [C − I, −C − I]].

use crate::integers::{bit_reversed, is_prime, product};
use alloc::vec;
use alloc::vec::Vec;

fn has_paley(order: usize) -> bool {
    order == 1
        || order.is_multiple_of(4)
            && (is_prime(order - 1) || order % 8 == 4 && is_prime(order / 2 - 1))
}

/// The least order m, with n/m a power of two, that is 1 or has a Paley matrix.
pub fn paley_order(n: usize) -> usize {
    let mut orders = (0..=n.trailing_zeros()).rev().map(|twos| n >> twos);
    orders.find(|&order| has_paley(order)).unwrap_or(n)
}

/// Whether there is a matrix of this size, which is not zero.
pub(crate) fn exists(n: usize) -> bool {
    has_paley(paley_order(n))
}

/// The prime that Paley's matrix of this order is made from: by the first construction, if both
/// give it.
pub fn paley_prime(order: usize) -> usize {
    if is_prime(order - 1) { order - 1 } else { order / 2 - 1 }
}

/// Sets the flags of the nonzero squares, in a clear table with one for each residue of a prime.
pub fn mark_squares(is_square: &mut [bool]) {
    let prime = is_square.len();
    (1..=prime / 2).for_each(|root| is_square[product(root, root, prime)] = true);
}

/// Which residues of a prime are squares of others than zero.
pub fn squares(prime: usize) -> Vec<bool> {
    let mut is_square = vec![false; prime];
    mark_squares(&mut is_square);
    is_square
}

/// Whether an entry of Paley's matrix is −1, given the [`squares`] of its prime.
pub fn is_paley_negative(is_square: &[bool], row: usize, column: usize) -> bool {
    let prime = is_square.len();
    let (lower, right) = (row > prime, column > prime);
    let conference = match (row % (prime + 1), column % (prime + 1)) {
        (i, j) if i == j => return lower || right,
        (0, _) => false,
        (_, 0) => !is_square[prime - 1],
        (i, j) => !is_square[(prime + j - i) % prime],
    };
    conference != (lower && right)
}

/// Where Paley's matrix is −1.
pub(crate) fn paley(order: usize) -> Vec<Vec<bool>> {
    if order == 1 {
        return vec![vec![false]];
    }
    let is_square = squares(paley_prime(order));
    let row = |row| (0..order).map(|column| is_paley_negative(&is_square, row, column)).collect();
    (0..order).map(row).collect()
}

/// The row of Sylvester's matrix that has this many sign changes: its Gray code, bit-reversed.
#[inline]
pub fn row_of_sequency(changes: usize, n: usize) -> usize {
    bit_reversed(changes ^ (changes >> 1), n)
}
