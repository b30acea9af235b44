//! [`RaderMap`]'s convolution, by two DFTs of length n − 1. x[0] joins in at their bin 0.

use kronel_maths::convolution::RaderMap;

use super::goal::Goal;
use super::pieces::dft;
use crate::collecting::Collecting;
use crate::definition::{Problem, rader_response};
use crate::formula::{Entry, Formula, Sparse, subscripted};

pub(super) fn expand(goal: Goal) -> Vec<Formula> {
    let Problem::Dft { n, inverse } = goal.problem else { return Vec::new() };
    let Some(rader) = RaderMap::new(n, inverse) else { return Vec::new() };
    let powers = rader.powers().collect_vec();
    let product = |(k, (re, im))| vec![(k + 1, Entry::Complex(re, im))];
    let mut products = rader_response(rader).into_iter().enumerate().map(product).collect_vec();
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
