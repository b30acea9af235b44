//! The number theory that index maps need. Products are taken in 64 bits on every target.

use alloc::vec::Vec;
use core::iter::successors;

/// The least prime that divides `n`, which is at least 2.
#[inline(never)]
pub fn least_factor(n: usize) -> usize {
    (2..=n.isqrt()).find(|&divisor| n.is_multiple_of(divisor)).unwrap_or(n)
}

/// Whether `n` is a prime.
pub fn is_prime(n: usize) -> bool {
    n >= 2 && least_factor(n) == n
}

/// `n` with every factor `prime` taken out.
#[inline]
pub fn without(mut n: usize, prime: usize) -> usize {
    while n.is_multiple_of(prime) {
        n /= prime;
    }
    n
}

/// Each prime that divides `n`, in rising order, with its highest power that does.
pub fn prime_powers(mut n: usize) -> Vec<(usize, usize)> {
    let mut all = Vec::new();
    while n > 1 {
        let prime = least_factor(n);
        let rest = without(n, prime);
        all.push((prime, n / rest));
        n = rest;
    }
    all
}

/// The product of some lengths or radices. Inlined, each use would be a long unrolled loop.
#[inline(never)]
pub fn product_of(factors: &[usize]) -> usize {
    factors.iter().product()
}

/// The greatest common divisor.
pub fn gcd(a: usize, b: usize) -> usize {
    if b == 0 { a } else { gcd(b, a % b) }
}

/// The divisors other than 1 and `n`, in rising order. It tries each, so `n` should be small.
pub fn proper_divisors(n: usize) -> impl Iterator<Item = usize> {
    (2..=n / 2).filter(move |&divisor| n.is_multiple_of(divisor))
}

/// The index whose bits are those of `index` reversed, among `n`, a power of two.
#[inline]
pub fn bit_reversed(index: usize, n: usize) -> usize {
    index.reverse_bits().unbounded_shr(usize::BITS - n.ilog2())
}

/// `a b` modulo `modulus`.
#[inline]
pub fn product(a: usize, b: usize, modulus: usize) -> usize {
    (a as u64 * b as u64 % modulus as u64) as usize
}

fn power(base: usize, exponent: usize, modulus: usize) -> usize {
    (0..usize::BITS - exponent.leading_zeros()).rev().fold(1 % modulus, |result, bit| {
        let square = product(result, result, modulus);
        if exponent >> bit & 1 == 1 { product(square, base, modulus) } else { square }
    })
}

/// How many residues are coprime to the modulus. Those are its *units*.
fn totient(modulus: usize) -> usize {
    prime_powers(modulus).iter().map(|(prime, power)| power - power / prime).product()
}

/// The inverse of a unit.
pub fn inverse(unit: usize, modulus: usize) -> usize {
    power(unit, totient(modulus) - 1, modulus)
}

/// 1, base, base², … up to the last before 1 comes again. The base is a unit.
pub fn powers(base: usize, modulus: usize) -> impl Iterator<Item = usize> {
    successors(Some(1), move |&power| Some(product(power, base, modulus)).filter(|&next| next > 1))
}

/// The units modulo a power of an odd prime, as the powers of their least generator.
pub fn units(modulus: usize) -> impl Iterator<Item = usize> {
    let count = totient(modulus);
    let cycles = prime_powers(count);
    let generates = |&base: &usize| {
        gcd(base, modulus) == 1
            && cycles.iter().all(|(prime, _)| power(base, count / prime, modulus) != 1)
    };
    powers((2..modulus).find(generates).expect("such a modulus has a generator"), modulus)
}
