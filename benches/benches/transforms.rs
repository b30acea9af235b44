//! Every case and variation under criterion.
//!
//! Pick some by a part of their name: `cargo bench --bench transforms 'batch/dct2 8'`.

use std::time::Duration;

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use kronel_benches::{cases, variations};

fn against_peers(criterion: &mut Criterion) {
    // FFTW plans for seconds, so criterion's own filter would come too late.
    let wanted = std::env::args().skip(1).take(1).find(|argument| !argument.starts_with('-'));
    for case in cases() {
        let name = format!("{}/{case}", case.suite.name());
        if wanted.as_ref().is_some_and(|wanted| !name.contains(wanted)) {
            continue;
        }
        let mut group = criterion.benchmark_group(name);
        group.throughput(Throughput::Elements(case.count() as u64));
        for entrant in &mut case.race().entrants {
            let form = if entrant.in_place { " in place" } else { "" };
            group.bench_function(format!("{}{form}", entrant.library), |bencher| {
                bencher.iter_custom(|calls| entrant.time(calls));
            });
        }
    }
}

fn against_itself(criterion: &mut Criterion) {
    for mut variation in variations() {
        let mut group = criterion.benchmark_group(format!("variation/{}", variation.name));
        let entrants = variation.race.entrants.iter_mut().zip(variation.counts);
        for ((entrant, count), name) in entrants.zip(["usual", "varied"]) {
            group.throughput(Throughput::Elements(count as u64));
            group.bench_function(name, |bencher| bencher.iter_custom(|calls| entrant.time(calls)));
        }
    }
}

criterion_group! {
    name = benches;
    config = Criterion::default()
        .sample_size(20)
        .warm_up_time(Duration::from_millis(200))
        .measurement_time(Duration::from_secs(1));
    targets = against_peers, against_itself
}
criterion_main!(benches);
