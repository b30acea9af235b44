//! Operation counts, which are the same on every instruction set.

use kronel_codegen::report::Report;
use kronel_tests::{Random, to_reals};

use crate::sample::{COUNTS, cases};

#[test]
fn generic_kernels_perform_exactly_the_reported_operations() {
    for case in cases().counted {
        let report = Report::new(&case.options.parse().unwrap()).unwrap();
        COUNTS.set([0; 3]);
        let y = case.apply(&Random(2).elements(case.definition.reals()[0]));
        let [adds, muls, by_zero] = COUNTS.get();
        // `Linear` has no zero, so an output that is always zero is asked for as `scale(0.0)`.
        let muls = if to_reals(&y).contains(&0.0) { muls - by_zero } else { muls };
        assert_eq!([adds, muls], [report.adds, report.muls], "{}", case.options);
    }
}

#[test]
fn a_perceptual_hash_costs_at_most_half_of_the_whole_block() {
    let operations = |options: &str| {
        let report = Report::new(&options.parse().unwrap()).unwrap();
        report.adds + report.muls
    };
    assert!(
        2 * operations("dct2, n = [32, 32], outputs = [8, 8]") <= operations("dct2, n = [32, 32]")
    );
}
