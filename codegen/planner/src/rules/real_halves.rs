//! A real DFT is a cosine transform of x[j] + x[n − j], and a sine transform of x[j] − x[n − j].

use super::goal::Goal;
use super::pieces::{bin_of_waves, both_waves, collect};
use crate::definition::{Problem, Trig, Wave};
use crate::formula::Formula;

pub(super) fn expand(goal: Goal) -> Vec<Formula> {
    let Problem::Rdft(n @ 2..) = goal.problem else { return Vec::new() };
    let cosines = Trig::type1(Wave::Cos, n);
    let bins = (0..=n / 2).flat_map(|k| bin_of_waves(cosines, k, 0));
    vec![Formula::product([collect("P", n, bins), both_waves(cosines, n)])]
}
