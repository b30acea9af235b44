//! Timing that holds up on a machine that has other work. A call here takes how often to repeat.

use std::time::{Duration, Instant};

const SHORTEST_TURN: Duration = Duration::from_millis(2);

/// How long this many repeats take.
pub fn time(call: &mut dyn FnMut(u64), repeats: u64) -> Duration {
    let start = Instant::now();
    call(repeats);
    start.elapsed()
}

/// The least seconds for one repeat of each call. They take short turns, so that a busy spell
/// slows all of them or none.
pub fn least_seconds(calls: &mut [&mut dyn FnMut(u64)], rounds: usize) -> Vec<f64> {
    let calibrate = |call: &mut &mut dyn FnMut(u64)| {
        // The first call may fault pages in.
        call(1);
        let mut repeats = (0..40).map(|doublings| 1 << doublings);
        repeats.find(|&repeats| time(call, repeats) >= SHORTEST_TURN).expect("the call does work")
    };
    let repeats: Vec<u64> = calls.iter_mut().map(calibrate).collect();
    let mut least = vec![f64::INFINITY; calls.len()];
    for _ in 0..rounds {
        for ((call, &repeats), least) in calls.iter_mut().zip(&repeats).zip(&mut least) {
            *least = least.min(time(call, repeats).as_secs_f64() / repeats as f64);
        }
    }
    least
}
