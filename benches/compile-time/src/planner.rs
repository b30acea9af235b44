//! The time that the compiler itself takes over one declaration.

use std::time::Instant;

use kronel_bench_support::{duration, table};
use kronel_codegen::kernel::{Element, Form};
use kronel_codegen::planner::Planner;
use kronel_codegen::source::{self, Request};
use kronel_codegen::spec::{Kind, Named, Optimize, Precision, Spec};

/// The slowest kinds of size: primes, one of them twice a prime plus one, and ones rich in factors.
const SAMPLE: [usize; 5] = [59, 60, 61, 63, 64];

pub fn measure(every_size: bool) -> String {
    let (sizes, which) = match every_size {
        true => ((1..=64).collect(), "1 to 64".into()),
        false => (SAMPLE.to_vec(), SAMPLE.map(|n| n.to_string()).join(", ")),
    };
    let mut rows = vec![row("`dct2, n = 8`".into(), "dct2, n = 8".parse(), Optimize::Speed)];
    for &goal in Optimize::ALL {
        let pairs = Kind::ALL.iter().flat_map(|kind| sizes.iter().map(move |n| (kind, n)));
        let specs =
            pairs.flat_map(|(kind, n)| format!("{kind}, n = {n}, optimize = {goal}").parse());
        rows.push(row(format!("The slowest under `{goal}`: any kind, n = {which}"), specs, goal));
    }
    table(&["Declaration", "Planning", "All of a batch form's expansion"], 3, &rows)
}

fn row(name: String, specs: impl IntoIterator<Item = Spec>, goal: Optimize) -> Vec<String> {
    let specs: Vec<Spec> = specs.into_iter().collect();
    // Of the calling forms, this has the most variants to search.
    let form = Form { element: Element::Float(Precision::F32), batch: true, in_place: false };
    let request = Request { name: None, form, standalone: false, runtime: None };
    let planning = slowest(&specs, |spec| drop(Planner::new(goal).solve(spec).unwrap()));
    let expansion = slowest(&specs, |spec| drop(source::file(spec, &request).unwrap()));
    vec![name, planning, expansion]
}

fn slowest(specs: &[Spec], work: impl Fn(&Spec)) -> String {
    let seconds = |spec| {
        let start = Instant::now();
        work(spec);
        start.elapsed().as_secs_f64()
    };
    let times = specs.iter().map(|spec| (seconds(spec), spec));
    let (first, spec) = times.max_by(|a, b| a.0.total_cmp(&b.0)).expect("some sizes exist");
    // The largest of many times is also the most likely to have been disturbed.
    let least = first.min(seconds(spec));
    match specs {
        [_] => duration(least),
        _ => format!("{}, `{}` {}", duration(least), spec.kind(), spec.shape()),
    }
}
