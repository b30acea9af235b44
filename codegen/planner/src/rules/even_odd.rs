//! Types I and II split by the parity of the output. The even outputs are the same type at half
//! the period, and the odd ones are type III or IV. The input folds about its middle into both.

use super::goal::Goal;
use super::pieces::{at, collect, spread, trig};
use crate::definition::{Problem, Trig};
use crate::formula::Formula;
use crate::real::Real;

pub(super) fn expand(goal: Goal) -> Vec<Formula> {
    let Problem::Trig(whole) = goal.problem else { return Vec::new() };
    if whole.odd_outputs || !whole.period.is_multiple_of(if whole.odd_inputs { 8 } else { 4 }) {
        return Vec::new();
    }
    let (even, odd) =
        (Trig { period: whole.period / 2, ..whole }, Trig { odd_outputs: true, ..whole });
    let input = |a| {
        [at(even.inputs(), a, 0, Real::ONE), at(odd.inputs(), a, even.len(), Real::ONE)].concat()
    };
    let output = |b: usize| match b % 2 {
        0 => at(even.outputs(), b / 2, 0, Real::ONE),
        _ => at(odd.outputs(), b, even.len(), Real::ONE),
    };
    vec![Formula::product([
        collect("P", whole.len(), whole.outputs().iter().map(output)),
        Formula::direct_sum([trig(even), trig(odd)]),
        spread("Fold", whole.len(), whole.inputs().iter().map(input)),
    ])]
}
