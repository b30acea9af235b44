//! Winograd's short modules, for a period that is a power of one prime.
//!
//! The points that are units form a group, so among them the matrix is a convolution, with one
//! dimension for each prime in the group's order. Multiples of the prime make smaller transforms.

use super::convolution::{ConvolutionMatrix, PowerLevel};
use super::goal::{Aim, Goal};
use super::pieces::{SparseRow, at, butterfly, collect, origin, spread, trig};
use crate::collecting::Collecting;
use crate::definition::{Problem, Trig, Wave};
use crate::formula::Formula;
use crate::integers::{powers, prime_powers, units};
use crate::real::Real;
use crate::sorting::Sorting;

/// Longer convolutions take fewer operations through transforms, and lose less accuracy.
const LONGEST: usize = 40;
/// The same for a DCT-IV whose length is a power of two.
const LONGEST_OF_TYPE_4: usize = 8;

pub(super) fn is_worth_trying(goal: Goal) -> bool {
    let Problem::Trig(Trig { period, .. }) = goal.problem else { return false };
    // Without Karatsuba's step, only cycles of 2 and 3 save additions. Others just cost accuracy.
    let has_short_cycles = |&(prime, power): &(usize, usize)| {
        prime_powers(power - power / prime).iter().all(|cycle| cycle.0 <= 3)
    };
    period % 2 == 1 && (goal.aim != Aim::Speed || prime_powers(period).iter().all(has_short_cycles))
}

pub(super) fn expand(goal: Goal) -> Vec<Formula> {
    let Problem::Trig(whole) = goal.problem else { return Vec::new() };
    let [(prime, period)] = prime_powers(whole.period)[..] else { return Vec::new() };
    if whole.len() > LONGEST {
        return Vec::new();
    }
    let module =
        |points: &[usize], levels: Vec<PowerLevel>, origin: Option<&dyn Fn(Real) -> Formula>| {
            let table = whole.wave.table::<Real>(period);
            let row = |&b: &usize| points.iter().map(|&a| table[a * b % period]).collect_vec();
            let convolution =
                ConvolutionMatrix { matrix: points.iter().map(row).collect_vec(), levels };
            let order = origin.map(|_| 0).into_iter().chain(points.iter().copied());
            let permutation =
                collect("P", whole.len(), order.map(|a| at(whole.inputs(), a, 0, Real::ONE)));
            Formula::product([
                permutation.transposed(),
                convolution.factor(goal.aim, origin),
                permutation,
            ])
        };
    if period == 2 {
        return vec![butterfly().into()];
    }
    if prime == 2 {
        // The odd points are ± the powers of 5.
        let n = whole.len();
        let formula = || {
            module(&Vec::from_iter(powers(5, period).take(n)), vec![PowerLevel::Hankel(n)], None)
        };
        return Vec::from_iter((whole.number() == 4 && n <= LONGEST_OF_TYPE_4).then(formula));
    }
    let (points, levels) = group_of_units(whole, prime);
    if prime < period {
        return vec![with_multiples(whole, prime, module(&points, levels, None))];
    }
    if whole.wave == Wave::Sin {
        return vec![module(&points, levels, None)];
    }
    let forms: &[bool] = if goal.aim == Aim::Speed { &[false] } else { &[true, false] };
    let with_form =
        |&is_factored: &bool| module(&points, levels.clone(), Some(&|c| origin(c, is_factored)));
    forms.iter().map(with_form).collect_vec()
}

/// The units up to sign, in an order that makes their products a convolution with these levels.
fn group_of_units(whole: Trig, prime: usize) -> (Vec<usize>, Vec<PowerLevel>) {
    let all = units(whole.period).collect_vec();
    let mut cycles = prime_powers(all.len());
    // Along the prime's own cycle the mean is zero, and taking it first drops that part at once.
    cycles.order_by(|&(base, _)| base != prime);
    let (mut exponents, mut levels) = (vec![0], Vec::new());
    for (base, order) in cycles {
        // Half way round the even cycle is −1, where the cosine repeats and the sine changes sign.
        let len = if base == 2 { order / 2 } else { order };
        let alternates = base == 2 && whole.wave == Wave::Sin;
        levels.push(if alternates {
            PowerLevel::Hankel(len)
        } else {
            PowerLevel::Cyclic { len, prime: base }
        });
        let step = all.len() / order;
        exponents = exponents
            .iter()
            .flat_map(|&outer| (0..len).map(move |i| outer + i * step))
            .collect_vec();
    }
    (exponents.into_iter().map(|exponent| all[exponent % all.len()]).collect_vec(), levels)
}

/// Adds the rows and columns of the prime's multiples to the matrix of the units. Both are the
/// transform whose period is smaller by that prime.
fn with_multiples(whole: Trig, prime: usize, of_units: Formula) -> Formula {
    let (small, len) = (Trig::type1(whole.wave, whole.period / prime), whole.len());
    let (aliased, sparse) = (len, len + small.len());
    let wires = |multiple_at: usize, unit_at: usize, point: usize| -> SparseRow {
        if point.is_multiple_of(prime) {
            return at(small.inputs(), point / prime, multiple_at, Real::ONE);
        }
        [at(whole.inputs(), point, 0, Real::ONE), at(small.inputs(), point, unit_at, Real::ONE)]
            .concat()
    };
    let input = |a: usize| {
        let mut row = wires(sparse, aliased, a);
        if a.is_multiple_of(prime) {
            row.extend(at(small.inputs(), a, aliased, Real::ONE));
        }
        row
    };
    let total = sparse + small.len();
    Formula::product([
        collect("Q", total, whole.outputs().iter().map(|b| wires(aliased, sparse, b))),
        Formula::direct_sum([of_units, trig(small), trig(small)]),
        spread("B", total, whole.inputs().iter().map(input)),
    ])
}
