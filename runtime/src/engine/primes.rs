//! The little number theory that planning needs. Products are taken in 64 bits on every target.

/// The least prime that divides `n`, which is at least 2.
fn least_factor(n: usize) -> usize {
    (2..).take_while(|&d| d <= n / d).find(|&d| n.is_multiple_of(d)).unwrap_or(n)
}

pub fn is_prime(n: usize) -> bool {
    n >= 2 && least_factor(n) == n
}

/// `n` with every factor `prime` taken out.
pub fn without(mut n: usize, prime: usize) -> usize {
    while n.is_multiple_of(prime) {
        n /= prime;
    }
    n
}

/// `a b` modulo `modulus`.
pub fn product(a: usize, b: usize, modulus: usize) -> usize {
    (a as u64 * b as u64 % modulus as u64) as usize
}

fn power(base: usize, exponent: usize, modulus: usize) -> usize {
    (0..usize::BITS - exponent.leading_zeros()).rev().fold(1, |result, bit| {
        let square = product(result, result, modulus);
        if exponent >> bit & 1 == 1 { product(square, base, modulus) } else { square }
    })
}

/// The least number whose powers are all the nonzero residues of an odd prime.
pub fn generator(prime: usize) -> usize {
    let generates = |candidate| {
        let mut rest = prime - 1;
        while rest > 1 {
            let factor = least_factor(rest);
            if power(candidate, (prime - 1) / factor, prime) == 1 {
                return false;
            }
            rest = without(rest, factor);
        }
        true
    };
    (2..prime).find(|&candidate| generates(candidate)).expect("every prime has a generator")
}
