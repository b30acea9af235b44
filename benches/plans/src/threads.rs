//! What a second thread gains on a large two-dimensional transform.

use kronel::{Complex, Element, Kind, Plan, Transform};
use kronel_bench_support::{duration, least_seconds, table};
use rayon_core::ThreadPoolBuilder;

const SIDE: usize = 2048;

pub fn measure() -> String {
    let rows = [row("dft", Kind::Dft, Complex::<f32>::ONE), row("dct2", Kind::Dct2, 1.0_f32)];
    table(&["Transform", "One thread", "Two threads", "Gain"], 1, &rows)
}

fn row<E: Element + Send + Sync>(name: &str, kind: Kind, one: E) -> Vec<String> {
    let plan: Plan<E> = Transform::new(kind, [SIDE, SIDE]).plan().unwrap();
    let (plan, x) = (&plan, &vec![one; SIDE * SIDE]);
    let [mut alone, mut shared] = [1, 2].map(|threads| {
        let pool = ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let mut y = x.clone();
        move |repeats| pool.install(|| (0..repeats).for_each(|_| plan.run(x, &mut y).unwrap()))
    });
    let seconds = least_seconds(&mut [&mut alone, &mut shared], 60);
    vec![
        format!("{name} {SIDE}x{SIDE} f32"),
        duration(seconds[0]),
        duration(seconds[1]),
        format!("{:.2}", seconds[0] / seconds[1]),
    ]
}
