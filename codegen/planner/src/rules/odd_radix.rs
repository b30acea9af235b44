//! Cooley–Tukey for the cosine or sine half of a real DFT of odd length rm.
//!
//! Lay the points out as a = j + ri. Column j = 0 is symmetric, so it is the same transform with
//! period m. Columns j and −j mirror each other, so one real DFT serves both. After the twiddles,
//! bin 0 is the same transform with period r, and each other bin a transposed real DFT.

use super::goal::Goal;
use super::pieces::{SparseRow, at, collect, rdft, spread, trig};
use crate::collecting::Collecting;
use crate::definition::{Problem, Trig, Wave};
use crate::formula::{Formula, ScaledSide, Scaling};
use crate::integers::{gcd, proper_divisors};
use crate::real::Real;

pub(super) fn expand(goal: Goal) -> Vec<Formula> {
    let Problem::Trig(whole) = goal.problem else { return Vec::new() };
    // Coprime factors need no twiddles, and have a rule of their own.
    let splits = |&r: &usize| whole.period % 2 == 1 && gcd(r, whole.period / r) > 1;
    proper_divisors(whole.period).filter(splits).map(|r| split(whole, r)).collect_vec()
}

fn split(whole: Trig, r: usize) -> Formula {
    let Trig { wave, period, .. } = whole;
    let m = period / r;
    let (first, last) = (Trig::type1(wave, m), Trig::type1(wave, r));
    // A point goes to its own transform if it is a multiple of `radix`, or else to a real DFT.
    let place = |own: Trig, radix: usize| {
        move |point: usize| -> SparseRow {
            let is_mirrored = 2 * (point % radix) > radix;
            let point = if is_mirrored { period - point } else { point };
            let sign = Real::ONE.negated_if(is_mirrored && wave == Wave::Sin);
            match point % radix {
                0 => at(own.inputs(), point / radix, 0, sign),
                column => vec![(own.len() + (column - 1) * own.period + point / radix, sign)],
            }
        }
    };
    let spectrum = |j: usize, k: usize| first.len() + (j - 1) * (m + 1) + 2 * k;
    let twiddled = |j: usize, k: usize| -> [SparseRow; 2] {
        if j == 0 {
            return [at(first.outputs(), k, 0, Real::ONE), Vec::new()];
        }
        let (cos, sin) = Real::cos_sin((j * k) as i64, period as u64);
        // A sine is a cosine a quarter turn late.
        let (cos, sin) = if wave == Wave::Cos { (cos, sin) } else { (sin, -cos) };
        let (re, im) = (spectrum(j, k), spectrum(j, k) + 1);
        [vec![(re, cos), (im, sin)], vec![(re, sin), (im, -cos)]]
    };
    let bin_zero =
        last.inputs().iter().map(|j| vec![(if j == 0 { 0 } else { spectrum(j, 0) }, Real::ONE)]);
    let other_bins = (1..=m / 2).flat_map(|k| (0..=r / 2).flat_map(move |j| twiddled(j, k)));
    let columns = rdft(m).under(Scaling::Twiddled(ScaledSide::Outputs)).repeated(r / 2, 1);
    let rows =
        rdft(r).under(Scaling::Twiddled(ScaledSide::Outputs)).transposed().repeated(m / 2, 1);
    Formula::product([
        collect("Q", whole.len(), whole.outputs().iter().map(place(last, m))),
        Formula::direct_sum([trig(last), rows]),
        collect("T", spectrum(r / 2 + 1, 0), bin_zero.chain(other_bins)),
        Formula::direct_sum([trig(first), columns]),
        spread("P", whole.len(), whole.inputs().iter().map(place(first, r))),
    ])
}
