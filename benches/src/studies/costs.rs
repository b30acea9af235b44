//! Fits the constants of `Plan`'s cost model to this machine.
//!
//! It times the methods that planning weighs for many lengths, and then moves one constant at a
//! time for as long as the estimates come closer. The constants are in
//! `runtime/core/src/engine/costs.rs`, and are changed by hand, since they must suit other CPUs too.

use kronel_core::calibrate::{COSTS, Candidate, Contest, Costs};

use crate::page::table;
use crate::timing::time;

/// Smooth lengths at every level of the cache, then lengths with large prime factors.
const COMPLEX: [usize; 45] = [
    17,
    20,
    30,
    36,
    45,
    48,
    64,
    96,
    100,
    128,
    144,
    200,
    240,
    256,
    343,
    360,
    480,
    512,
    625,
    768,
    1000,
    1024,
    1331,
    1536,
    1920,
    2048,
    3000,
    4096,
    6561,
    8192,
    10_000,
    16_384,
    24_000,
    44_100,
    131_072,
    250_000,
    262_144,
    1 << 20,
    97,
    544,
    1009,
    2096,
    3599,
    7681,
    40_961,
];
/// Odd lengths, since an even `rdft` is a complex transform.
const REAL: [usize; 6] = [105, 225, 257, 1001, 3375, 15_015];
/// Lengths near which a product stops being quicker than passes.
const COSINES: [usize; 5] = [20, 24, 36, 40, 48];
/// Blocks whose columns have no codelet, and are enough for a pass.
const BLOCKS: [[usize; 2]; 8] =
    [[9, 4], [9, 7], [14, 6], [14, 14], [14, 32], [18, 4], [18, 6], [28, 8]];
/// Blocks whose rows have a codelet.
const TRANSPOSED: [[usize; 2]; 5] = [[8, 32], [16, 16], [20, 24], [32, 12], [32, 32]];

/// Methods that are estimated this many times slower than the best are never chosen.
const HOPELESS: f32 = 3.0;
/// How firmly a constant keeps its value, against one timing. Without this, those that the timings
/// say little of would wander.
const INERTIA: f64 = 0.3;
const ROUNDS: usize = 4;
const TURN_SECONDS: f64 = 1e-4;

/// The methods for one transform, each with its seconds.
type Race = Vec<(Candidate, f64)>;

pub fn measure() -> String {
    let contests = (COMPLEX.map(Contest::Dft).into_iter().chain(REAL.map(Contest::OddRdft)))
        .chain(COSINES.map(Contest::ShortDct2))
        .chain(BLOCKS.map(Contest::BlockColumns))
        .chain(TRANSPOSED.map(Contest::BlockRows));
    let races = contests.flat_map(|contest| [false, true].map(|double| race(contest, double)));
    let races: Vec<Race> = races.filter(|race| race.len() > 1).collect();
    let (mut today, mut fitted) = (COSTS, fit(&races));
    let summary = |name: &str, of: fn(&[Race], &Costs) -> f64| {
        let [today, fitted] = [&COSTS, &fitted].map(|costs| format!("{:.3}", of(&races, costs)));
        vec![name.to_owned(), today, fitted]
    };
    let summaries = [
        summary("*Typical ratio between a time and its estimate*", |races, costs| {
            (misfit(races, costs) / races.iter().flatten().count() as f64).sqrt().exp()
        }),
        summary("*Time of the chosen method over the quickest*", regret),
    ];
    let row = |((name, today), (_, fitted)): ((&str, &mut f32), (&str, &mut f32))| {
        vec![format!("`{name}`"), format!("{today:.2}"), format!("{fitted:.2}")]
    };
    let rows: Vec<_> =
        today.each().into_iter().zip(fitted.each()).map(row).chain(summaries).collect();
    table(&["Constant", "In use", "Fitted here"], 1, &rows)
}

/// The methods take short turns, so that a busy spell slows all of them or none.
fn race(contest: Contest, double: bool) -> Race {
    let mut candidates = contest.candidates(double);
    let best =
        candidates.iter().map(|candidate| candidate.estimate(&COSTS)).fold(f32::MAX, f32::min);
    candidates.retain(|candidate| candidate.estimate(&COSTS) <= HOPELESS * best);
    let mut calls: Vec<_> =
        candidates.iter().map(|candidate| candidate.prepare().unwrap()).collect();
    let mut least = vec![TURN_SECONDS; calls.len()];
    for round in 0..=ROUNDS {
        for (call, least) in calls.iter_mut().zip(&mut least) {
            let repeats = (TURN_SECONDS / *least).ceil() as u64;
            // The first call brings the tables into the cache.
            call();
            let turn = time(&mut |repeats| (0..repeats).for_each(|_| call()), repeats);
            let seconds = turn.as_secs_f64() / repeats as f64;
            *least = if round == 0 { seconds } else { seconds.min(*least) };
        }
    }
    candidates.into_iter().zip(least).collect()
}

/// The sum of squares of the logarithms of time over estimate. Only the differences within a race
/// count, since those decide a choice, and the clock's rate is not known.
fn misfit(races: &[Race], costs: &Costs) -> f64 {
    let of_race = |race: &Race| {
        let log = |(candidate, seconds): &(Candidate, f64)| {
            (seconds / f64::from(candidate.estimate(costs))).ln()
        };
        let logs: Vec<f64> = race.iter().map(log).collect();
        let mean = logs.iter().sum::<f64>() / logs.len() as f64;
        logs.iter().map(|log| (log - mean).powi(2)).sum::<f64>()
    };
    races.iter().map(of_race).sum()
}

/// The geometric mean of the time of the method with the lowest estimate, over the lowest time.
fn regret(races: &[Race], costs: &Costs) -> f64 {
    let of_race = |race: &Race| {
        let chosen = race.iter().min_by(|a, b| a.0.estimate(costs).total_cmp(&b.0.estimate(costs)));
        let quickest = race.iter().map(|(_, seconds)| *seconds).fold(f64::MAX, f64::min);
        (chosen.expect("a race has a method").1 / quickest).ln()
    };
    (races.iter().map(of_race).sum::<f64>() / races.len() as f64).exp()
}

fn fit(races: &[Race]) -> Costs {
    let badness = |mut costs: Costs| {
        let mut today = COSTS;
        let pairs = costs.each().into_iter().zip(today.each());
        let moved: f32 = pairs.map(|((_, new), (_, old))| (*new / *old).ln().powi(2)).sum();
        misfit(races, &costs) + INERTIA * f64::from(moved)
    };
    let (mut best, mut least) = (COSTS, badness(COSTS));
    for step in [1.3_f32, 1.2, 1.1, 1.1, 1.05, 1.05, 1.02, 1.02] {
        for index in 0..best.each().len() {
            for factor in [step, step.recip()] {
                loop {
                    let mut tried = best;
                    *tried.each()[index].1 *= factor;
                    let bad = badness(tried);
                    if bad >= least {
                        break;
                    }
                    (best, least) = (tried, bad);
                }
            }
        }
    }
    best
}
