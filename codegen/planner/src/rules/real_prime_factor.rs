//! Good–Thomas for any cosine or sine transform. If N = rm with m odd and coprime to r, then
//! 2π ab/N = α + β for angles of period r and m, and
//!
//! cos(α + β) = cos α cos β − sin α sin β,   sin(α + β) = sin α cos β + cos α sin β.
//!
//! So the transform is two Kronecker products, between butterflies. Where r is only 4 or 8, this
//! makes a DCT of odd length a permuted real DFT.

use super::goal::Goal;
use super::pieces::{SparseRow, collect, spread, trig};
use crate::collecting::Collecting;
use crate::definition::{Points, Problem, Trig, Wave};
use crate::formula::{Formula, Scaling};
use crate::integers::{gcd, inverse, proper_divisors};
use crate::real::Real;

pub(super) fn rows_and_columns(goal: Goal) -> Vec<Formula> {
    expand(goal, 0, Formula::kronecker)
}

/// Winograd's nesting, in which the two factors share their multiplications.
pub(super) fn nested(goal: Goal) -> Vec<Formula> {
    // Unless forced, it is not worth a try where a factor is a single number.
    let shortest = if goal.aim == super::Aim::Muls { 0 } else { 2 };
    expand(goal, shortest, |first, second| first.nested(second).under(Scaling::Gain))
}

fn expand(goal: Goal, shortest: usize, join: fn(Formula, Formula) -> Formula) -> Vec<Formula> {
    let Problem::Trig(whole) = goal.problem else { return Vec::new() };
    let splits = |&m: &usize| {
        let r = whole.period / m;
        let len = Trig { period: r, wave: Wave::Cos, ..whole }.len();
        m % 2 == 1 && gcd(r, m) == 1 && (r.is_multiple_of(2) || r < m) && len >= shortest
    };
    proper_divisors(whole.period).filter(splits).map(|m| split(whole, m, join)).collect_vec()
}

fn split(whole: Trig, m: usize, join: fn(Formula, Formula) -> Formula) -> Formula {
    let r = whole.period / m;
    let pairs = [(whole.wave, Wave::Cos), (whole.wave.other(), Wave::Sin)]
        .map(|(first, second)| [Trig { wave: first, period: r, ..whole }, Trig::type1(second, m)]);
    let row = |side: fn(Trig) -> Points, points: [usize; 2], second_sign: Real| -> SparseRow {
        let place = |[first, second]: [Trig; 2], offset: usize, sign: Real| {
            let ((i, p), (j, q)) =
                (side(first).locate(points[0])?, side(second).locate(points[1])?);
            Some((offset + i * second.len() + j, sign * p * q))
        };
        let offset = pairs[0][0].len() * pairs[0][1].len();
        place(pairs[0], 0, Real::ONE)
            .into_iter()
            .chain(place(pairs[1], offset, second_sign))
            .collect_vec()
    };
    let (u, v) = (inverse(m, r), inverse(r, m));
    let sign = Real::ONE.negated_if(whole.wave == Wave::Cos);
    Formula::product([
        collect(
            "Q",
            whole.len(),
            whole.outputs().iter().map(|b| row(Trig::outputs, [b * u, b * v], sign)),
        ),
        Formula::direct_sum(pairs.map(|[first, second]| join(trig(first), trig(second)))),
        spread(
            "B",
            whole.len(),
            whole.inputs().iter().map(|a| row(Trig::inputs, [a, a], Real::ONE)),
        ),
    ])
}
