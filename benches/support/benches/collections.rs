//! Criterion's view of every collection and its peers: time per operation, on one and two threads.

use std::cell::LazyCell;
use std::time::Duration;

use criterion::{
    BenchmarkId, Criterion, SamplingMode, Throughput, criterion_group, criterion_main,
};
use seniorobj_bench_support::throughput::{Alternate, Family, Plain, Setup, Stop};

fn collections(criterion: &mut Criterion) {
    for family in Family::ALL {
        let mut group = criterion.benchmark_group(family.slug());
        // Few long samples: in short ones, two threads may never overlap.
        group.sampling_mode(SamplingMode::Flat).throughput(Throughput::Elements(1));
        for contender in family.contenders::<u64, Alternate, Plain>(Setup::STANDARD) {
            let trial = LazyCell::new(contender.prepare);
            for threads in [1, 2] {
                group.bench_function(BenchmarkId::new(&contender.name, threads), |bencher| {
                    bencher.iter_custom(|operations| {
                        // Threads overshoot their share a little.
                        let outcome = trial.run(threads, Stop::Operations(operations));
                        outcome.elapsed.mul_f64(operations as f64 / outcome.operations as f64)
                    });
                });
            }
        }
        group.finish();
    }
}

criterion_group! {
    name = benches;
    config = Criterion::default()
        .sample_size(20)
        .warm_up_time(Duration::from_millis(300))
        .measurement_time(Duration::from_secs(1));
    targets = collections
}
criterion_main!(benches);
