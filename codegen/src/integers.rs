//! The number theory that index maps need, for lengths of a few thousand at most.

pub(crate) fn is_prime(n: usize) -> bool {
    n >= 2 && (2..=n.isqrt()).all(|divisor| !n.is_multiple_of(divisor))
}

/// The index whose bits are those of `index` reversed, among `n`, a power of two.
pub(crate) fn bit_reversed(index: usize, n: usize) -> usize {
    index.reverse_bits().checked_shr(usize::BITS - n.ilog2()).unwrap_or(0)
}

pub(crate) fn gcd(a: usize, b: usize) -> usize {
    if b == 0 { a } else { gcd(b, a % b) }
}

/// The divisors other than 1 and `n`, in rising order.
pub(crate) fn proper_divisors(n: usize) -> impl Iterator<Item = usize> {
    (2..=n / 2).filter(move |&divisor| n.is_multiple_of(divisor))
}

/// Each prime that divides `n`, with its highest power that does.
pub(crate) fn prime_powers(n: usize) -> Vec<(usize, usize)> {
    let highest = |prime: usize| (prime, gcd(n, prime.pow(n.ilog(prime))));
    (2..=n).filter(|&prime| n.is_multiple_of(prime) && is_prime(prime)).map(highest).collect()
}

/// The inverse of `a`, which is coprime to the modulus.
pub(crate) fn inverse(a: usize, modulus: usize) -> usize {
    (1..modulus).find(|b| a * b % modulus == 1).unwrap_or(0)
}

/// 1, base, base², … up to the last before 1 comes again. The base is coprime to the modulus.
pub(crate) fn powers(base: usize, modulus: usize) -> Vec<usize> {
    let next = |power: &usize| Some(power * base % modulus).filter(|&next| next > 1);
    std::iter::successors(Some(1), next).collect()
}

/// The units modulo a power of an odd prime, as the powers of their least generator.
pub(crate) fn units(modulus: usize) -> Vec<usize> {
    let coprime = (1..modulus).filter(|&a| gcd(a, modulus) == 1);
    let count = coprime.clone().count();
    coprime.map(|base| powers(base, modulus)).find(|all| all.len() == count).unwrap_or_default()
}
