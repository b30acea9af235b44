//! Rader for the cosine or sine half of a real DFT of prime length 2m + 1.
//!
//! In the order of a generator's powers, the matrix is f(i + j), where f repeats or changes sign
//! every m steps. Real transforms of length m on both sides leave only 2×2 blocks of f's Fourier
//! coefficients, since cos(x + y) and sin(x + y) are sums of products.

use super::goal::{Aim, Goal};
use super::pieces::{SparseRow, at, both_waves, collect, origin};
use crate::collecting::Collecting;
use crate::definition::{Problem, Trig, Wave, mean};
use crate::formula::{Formula, ScaledSide, Scaling};
use crate::integers::{is_prime, units};
use crate::real::Real;

/// Shorter convolutions are cheaper directly, or by Winograd's module.
const SHORTEST: usize = 6;

pub(super) fn is_worth_trying(goal: Goal) -> bool {
    let Problem::Trig(trig) = goal.problem else { return false };
    trig.len() >= SHORTEST && (goal.aim != Aim::Speed || saves_additions(trig.period))
}

/// A convolution of prime length saves no additions unless its own transform does. It would only
/// double the depth and the error.
fn saves_additions(prime: usize) -> bool {
    prime >= 2 * SHORTEST && (!is_prime(prime / 2) || saves_additions(prime / 2))
}

pub(super) fn expand(goal: Goal) -> Vec<Formula> {
    let Problem::Trig(whole @ Trig { wave, period: prime, .. }) = goal.problem else {
        return Vec::new();
    };
    if prime == 2 || !is_prime(prime) {
        return Vec::new();
    }
    let m = prime / 2;
    // For an odd m, the even powers have period m without any change of sign.
    let points = units(prime).step_by(1 + m % 2).take(m).collect_vec();
    let alternates = wave == Wave::Sin && m.is_multiple_of(2);
    let cosines =
        if alternates { Trig::type3(Wave::Cos, 2 * m) } else { Trig::type1(Wave::Cos, m) };
    let sines = Trig { wave: Wave::Sin, ..cosines };

    let (values, tables) =
        (wave.table::<Real>(prime), Wave::BOTH.map(|wave| wave.table(cosines.period)));
    let coefficients = |b: usize| {
        let count = if cosines.outputs().is_end(b) { Real::ONE } else { Real::TWO };
        let term = |table: &[Real], t: usize| values[points[t]] * table[b * t % cosines.period];
        tables.each_ref().map(|table| count * mean((0..m).map(|t| term(table, t)).sum(), m))
    };
    // For the cosine half, bin 0 is joined to the point 0 apart from the rest.
    let apart = usize::from(wave == Wave::Cos);
    let row = |b: usize, [of_cos, of_sin]: [Real; 2]| -> SparseRow {
        let row =
            [at(cosines.outputs(), b, 0, of_cos), at(sines.outputs(), b, cosines.len(), of_sin)];
        row.concat().into_iter().map(|(column, weight)| (column - apart, weight)).collect_vec()
    };
    let cosine_rows = cosines.outputs().iter().skip(apart).map(|b| row(b, coefficients(b)));
    let sine_rows = sines.outputs().iter().map(|b| {
        let [alpha, beta] = coefficients(b);
        row(b, [beta, -alpha])
    });
    let blocks = collect("E", m - apart, cosine_rows.chain(sine_rows));
    let joined = (wave == Wave::Cos).then(|| origin(coefficients(0)[0], goal.aim != Aim::Speed));

    let order = [0].into_iter().take(apart).chain(points.iter().copied());
    let analysis = Formula::product([
        Formula::direct_sum([
            Formula::identity(apart),
            both_waves(cosines, m).under(Scaling::Twiddled(ScaledSide::Outputs)),
        ]),
        collect("P", whole.len(), order.map(|a| at(whole.inputs(), a, 0, Real::ONE))),
    ]);
    let middle = Formula::direct_sum(joined.into_iter().chain([blocks]));
    vec![Formula::product([analysis.transposed(), middle, analysis])]
}
