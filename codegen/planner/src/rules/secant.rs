//! A DCT-IV as a DCT-III of the same length, with a scale on each output:
//!
//! 2 cos(bθ) cos(abθ) = cos((a − 1)bθ) + cos((a + 1)bθ).
//!
//! It trades multiplications for additions, and under a table of scales it gives the scaled DCT of
//! Arai, Agui and Nakajima.

use super::goal::{Aim, Goal};
use super::pieces::{at, spread, trig};
use crate::collecting::Collecting;
use crate::definition::{Problem, Trig, Wave};
use crate::formula::{Formula, Scaling, Sparse, subscripted};
use crate::real::Real;

/// It divides by cosines as small as π/4n, so longer ones lose too much accuracy.
const LONGEST: usize = 4;

pub(super) fn is_worth_trying(goal: Goal) -> bool {
    goal.aim != Aim::Speed && matches!(goal.scaling, Scaling::Table(_))
}

pub(super) fn expand(goal: Goal) -> Vec<Formula> {
    let Problem::Trig(whole) = goal.problem else { return Vec::new() };
    if whole.number() != 4 || whole.len() > LONGEST {
        return Vec::new();
    }
    let core = Trig::type3(Wave::Cos, whole.period / 2);
    let input = |a: usize| [a / 2, a / 2 + 1].map(|m| at(core.inputs(), m, 0, Real::ONE)).concat();
    let secant = |b: usize| Real::HALF / Real::cos_sin(b as i64, whole.period as u64).0;
    let secants = whole.outputs().iter().map(secant).collect_vec();
    vec![Formula::product([
        Sparse::diagonal(subscripted("Sec", whole.len()), &secants).into(),
        trig(core),
        spread("B", whole.len(), whole.inputs().iter().map(input)),
    ])]
}
