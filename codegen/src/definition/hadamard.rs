//! Hadamard matrices: a Paley matrix P of the least order that fits, as P ⊗ H with Sylvester's H.

use crate::integers::{bit_reversed, is_prime};

/// The least order m, with n/m a power of two, that is 1 or has a Paley matrix.
pub(crate) fn paley_order(n: usize) -> usize {
    let exists = |&m: &usize| {
        m == 1 || m.is_multiple_of(4) && (is_prime(m - 1) || m % 8 == 4 && is_prime(m / 2 - 1))
    };
    (0..=n.trailing_zeros()).rev().map(|shift| n >> shift).find(exists).unwrap_or(n)
}

/// Where Paley's matrix is −1. With C the conference matrix of a prime, it is C + I if
/// `order − 1` is prime, and otherwise [[C + I, C − I], [C − I, −C − I]].
pub(crate) fn paley(order: usize) -> Vec<Vec<bool>> {
    if order == 1 {
        return vec![vec![false]];
    }
    let prime = paley_prime(order);
    let is_square = squares(prime);
    let entry = |row: usize, column: usize| {
        let (lower, right) = (row > prime, column > prime);
        let conference = match (row % (prime + 1), column % (prime + 1)) {
            (i, j) if i == j => return lower || right,
            (0, _) => false,
            (_, 0) => !is_square[prime - 1],
            (i, j) => !is_square[(prime + j - i) % prime],
        };
        conference != (lower && right)
    };
    (0..order).map(|row| (0..order).map(|column| entry(row, column)).collect()).collect()
}

/// The prime that Paley's matrix of this order is made from.
pub(crate) fn paley_prime(order: usize) -> usize {
    if is_prime(order - 1) { order - 1 } else { order / 2 - 1 }
}

/// Which residues of a prime are squares of others than zero.
pub(crate) fn squares(prime: usize) -> Vec<bool> {
    let mut is_square = vec![false; prime];
    (1..prime).for_each(|root| is_square[root * root % prime] = true);
    is_square
}

/// The row of Sylvester's matrix that has this many sign changes.
pub(crate) fn row_of_sequency(changes: usize, n: usize) -> usize {
    bit_reversed(changes ^ (changes >> 1), n)
}
