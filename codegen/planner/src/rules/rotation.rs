//! A DCT-IV of even length, from a DCT-III and a DST-III of half the length. With a = 4m ± 1,
//!
//! cos(abθ) = cos(bθ) cos(4mbθ) ∓ sin(bθ) sin(4mbθ).
//!
//! Every step is orthogonal, so it is as accurate as an FFT.

use super::goal::Goal;
use super::pieces::{at, collect, spread, trig};
use crate::definition::{Problem, Trig, Wave};
use crate::formula::{Formula, ScaledSide, Scaling};
use crate::real::Real;

pub(super) fn expand(goal: Goal) -> Vec<Formula> {
    let Problem::Trig(whole) = goal.problem else { return Vec::new() };
    if whole.number() != 4 || !whole.len().is_multiple_of(2) {
        return Vec::new();
    }
    let [cosines, sines] = Wave::BOTH.map(|wave| Trig::type3(wave, whole.period / 4));
    let input = |a: usize| {
        let (m, sign) = ((a + 1) / 4, Real::ONE.negated_if(a % 4 == 1));
        [at(cosines.inputs(), m, 0, Real::ONE), at(sines.inputs(), m, cosines.len(), sign)].concat()
    };
    let output = |b: usize| {
        let (cos, sin) = Real::cos_sin(b as i64, whole.period as u64);
        [at(cosines.outputs(), b, 0, cos), at(sines.outputs(), b, cosines.len(), sin)].concat()
    };
    vec![Formula::product([
        collect("R", whole.len(), whole.outputs().iter().map(output)),
        Formula::direct_sum([trig(cosines), trig(sines)])
            .under(Scaling::Twiddled(ScaledSide::Outputs)),
        spread("B", whole.len(), whole.inputs().iter().map(input)),
    ])]
}
