//! Rader. For a prime n with generator g, X[gᵏ] − x[0] is the cyclic convolution of x[g⁻ʲ] with
//! w^(gʲ), which takes two DFTs of length n − 1. x[0] joins in at their bin 0.

use super::Goal;
use super::pieces::{dft, spectrum};
use crate::definition::Problem;
use crate::formula::{Entry, Formula, Sparse, subscripted};
use crate::integers::{is_prime, units};

pub(super) fn expand(goal: Goal) -> Vec<Formula> {
    let Problem::Dft { n, inverse } = goal.problem else { return Vec::new() };
    if n == 2 || !is_prime(n) {
        return Vec::new();
    }
    let powers = units(n);
    let kernel: Vec<_> =
        powers.iter().map(|&power| Entry::root(power, n, inverse).value()).collect();
    let mut products: Vec<_> =
        spectrum(&kernel).into_iter().enumerate().map(|(k, bin)| vec![(k + 1, bin)]).collect();
    products[0].push((0, Entry::ONE));
    products.insert(0, vec![(0, Entry::ONE), (1, Entry::ONE)]);
    let inputs = [0, 1].into_iter().chain(powers[1..].iter().rev().copied());
    let outputs = [0].into_iter().chain(powers.iter().copied());
    let beside_origin = |inverse| Formula::direct_sum([Formula::identity(2), dft(n - 1, inverse)]);
    vec![Formula::product([
        Sparse::permutation(subscripted("Q", n), outputs).on_complex().transposed().into(),
        beside_origin(true),
        Sparse::complex(subscripted("E", n), n, products).into(),
        beside_origin(false),
        Sparse::permutation(subscripted("P", n), inputs).on_complex().into(),
    ])]
}
