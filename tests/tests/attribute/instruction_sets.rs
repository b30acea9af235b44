//! Every test of a kernel, again under each `KRONEL_ISA`.

use kronel::__private::Level;
use kronel_tests::rerun_on_each_isa;

use crate::kernels::digests;

#[test]
fn each_instruction_set_passes_and_gives_reproducible_kernels_the_same_bits() {
    let [reproducible, others] = digests();
    // A rerun prints these for the process that started it.
    println!("level {:?}\nreproducible {reproducible}\nothers {others}", Level::current());
    let arguments =
        ["--show-output", "--skip=compile_errors", "--skip=build_script::", "--skip=counts::"];
    for (level, printed) in rerun_on_each_isa(&arguments) {
        let has = |line: String| printed.lines().any(|other| other == line);
        assert!(has(format!("level {level:?}")), "the cap was ignored:\n{printed}");
        assert!(has(format!("reproducible {reproducible}")), "{level:?} gives other bits");
        // Fused multiply-adds round differently, so the same bits would mean the same code.
        let only_we_fuse = level < Level::Avx2 && Level::current() >= Level::Avx2;
        assert!(
            !only_we_fuse || !has(format!("others {others}")),
            "the vector kernels did not run"
        );
    }
}
