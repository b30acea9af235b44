//! Whole short transforms, searched for and written as a declaration's are.
//!
//! One kernel serves every norm, since it takes its weights from a table, and it runs in place or
//! apart, since it reads everything before it writes.

mod constants;
mod list;
mod weights;

use super::source::header;
use crate::definition::{Line, signal};
use crate::emit::dispatch;
use crate::graph::Counts;
use crate::kernel::{Variant, paired_run, single_run};
use crate::spec::{Kind, Precision, Spec};
use crate::vector::library::Library;
use crate::vector::machine::{Isa, Machine};
use crate::vector::program::{Program, Rounded};
use constants::SharedConstants;
use list::{WholeSpec, chosen, conjugates};
use weights::Rewriter;

/// A line alone may take this many more instructions for a batch's sake. The call hides them.
const HIDDEN_INSTRUCTIONS: usize = 8;
/// What a batch must then gain, to repay the code of a second kernel.
const LEAST_GROUP_GAIN: f64 = 1.2;

/// SSE2 gets none: few CPUs stop there, and every x86 user would compile them.
const ISAS: [(Isa, &str); 3] = [
    (Isa::Avx512, r#"target_arch = "x86_64", target_feature = "sse2""#),
    (Isa::Avx2, r#"target_arch = "x86_64", target_feature = "sse2""#),
    (Isa::Neon, r#"target_arch = "aarch64", target_endian = "little", target_feature = "neon""#),
];

/// The name and the text of each file.
pub(super) fn files() -> Vec<(String, String)> {
    let (mut files, mut index) = (Vec::new(), header("Whole short transforms."));
    for (isa, condition) in ISAS {
        for precision in [Precision::F32, Precision::F64] {
            let name = format!("{isa}_{precision}");
            index += &format!("#[cfg(all({condition}))]\npub mod {name};\n");
            files.push((format!("whole/{name}.rs"), file(Machine::new(isa, precision))));
        }
    }
    files.push(("whole/mod.rs".to_owned(), index));
    files
}

fn file(machine: Machine) -> String {
    let Machine { isa, precision, lanes, .. } = machine;
    let vector = format!("{}x{lanes}", precision.to_string().to_uppercase());
    let (mut table, mut functions) = (String::new(), String::new());
    let mut library = Library::new(&Spec::new(Kind::Dft, 1));
    let mut constants = SharedConstants::default();
    for whole in chosen(machine) {
        let (spec, name) = (whole.spec(), whole.name());
        let Counts { adds, muls } = library.planner.solve(&spec).unwrap().graph.counts();
        let WholeSpec { line: Line { kind, n, inverse }, rank } = whole;
        table += &format!(
            "    WholeKernel {{ line: Line {{ kind: Kind::{kind:?}, n: {n}, inverse: {inverse} }}, \
             rank: {rank}, adds: {adds}, muls: {muls}, \
             conjugates: {}, run: {name} }},\n",
            conjugates(whole.line, machine),
        );
        let runs = runs(&mut library, machine, whole);
        let single = format!("{name}_by_1");
        functions += &match &runs[..] {
            [one, many] => {
                function((&name, Some(&single)), whole, many, &mut constants)
                    + &function((&single, None), whole, one, &mut constants)
            }
            runs => function((&name, None), whole, &runs[0], &mut constants),
        };
    }
    functions.extend(constants.source(precision));
    let helpers = ["each_transform", "hidden", "is_level"];
    let helpers: Vec<_> = helpers.into_iter().filter(|name| functions.contains(name)).collect();
    header(&format!("Whole short transforms for {isa} in `{precision}`."))
        + &format!(
            "use crate::engine::kernels::whole::{{Weights, WholeKernel, {}}};\n",
            helpers.join(", ")
        )
        + &format!("use crate::simd::{{self as rt, {vector} as V, Vector}};\n")
        + "use kronel_maths::{Kind, Line};\n\n"
        + &format!("pub const KERNELS: &[WholeKernel<{precision}>] = &[\n{table}];\n{functions}")
}

/// The run for one line, and then one for a group of lines, if it has the same bits and pays.
fn runs(library: &mut Library, machine: Machine, whole: WholeSpec) -> Vec<Variant> {
    let (spec, group) = (whole.spec(), machine.lanes / 2);
    let best = single_run(library, machine, &spec);
    if (whole.line.kind, whole.rank) == (Kind::Dft, 1) && group > 1 {
        let cost = |run: &Variant| Rewriter::rewrite(whole, &run.program).cost();
        let one = paired_run(library, machine, &spec, 1);
        if cost(&one).instructions <= cost(&best).instructions + HIDDEN_INSTRUCTIONS {
            let many = paired_run(library, machine, &spec, group);
            if LEAST_GROUP_GAIN * cost(&many).cycles <= group as f64 * cost(&best).cycles {
                return vec![one, many];
            }
        }
    }
    vec![best]
}

/// A kernel for groups of lines leaves the `rest` to another. `#[inline]` leaves each uncompiled until
/// its table is used, as the generic kernels are.
fn function(
    (name, rest): (&str, Option<&str>),
    whole: WholeSpec,
    run: &Variant,
    constants: &mut SharedConstants,
) -> String {
    let writes_zeros = !cancels_exactly(whole, &run.program) && whole.line.kind == Kind::Dct2;
    let program = &mut Rewriter::rewrite(whole, &run.program);
    let shares_constants = constants.take_from(program);
    let (inputs, outputs) = (program.reals_in, program.reals_out);
    let Machine { isa, precision: real, .. } = program.machine;
    let token = dispatch::token(isa);
    let features = match isa {
        Isa::Avx512 => "avx512f,avx512vl",
        Isa::Avx2 => "avx2,fma",
        _ => "neon",
    };
    let mut text = format!(
        "\n/// {}.\n#[inline]\n#[target_feature(enable = \"{features}\")]\n\
         fn {name}(x: Option<&[{real}]>, y: &mut [{real}], weights: &Weights<{real}>) {{\n    \
         let (isa, table0) = (rt::{token}::enabled(), &weights.0);\n    ",
        run.strategy,
    );
    if rest.is_some() {
        // A single line would notice the start of the loop.
        text += &format!("let (x, y) = if y.len() < {outputs} {{ (x, y) }} else {{ ");
    }
    text +=
        &format!("each_transform::<_, {inputs}, {outputs}>(x, y, #[inline(always)] |sides| {{\n");
    if program.machine.spills(program.cost().peak_live) {
        text += "        rt::align_spills();\n";
    }
    if shares_constants {
        text += "        let table1 = hidden(&CONSTANTS.0);\n";
    }
    text += "        let x = sides.input();\n";
    if writes_zeros {
        text += "        let is_level = is_level(x);\n";
    }
    let mut opens_output = Some("        let y = sides.output();\n");
    for statement in crate::emit::vector_statements(&whole.spec(), program).lines() {
        if statement.contains(".store") {
            text.extend(opens_output.take());
        }
        text += &format!("        {statement}\n");
    }
    if writes_zeros {
        text += "        if is_level { y[1..].fill(0.0); }\n";
    }
    text + "    })"
        + &rest.map_or(String::new(), |rest| format!(" }};\n    {rest}(x, y, weights)"))
        + ";\n}\n"
}

/// Whether a constant gives exact zeros beside its mean.
fn cancels_exactly(whole: WholeSpec, program: &Program) -> bool {
    let Line { kind, n, inverse } = whole.line;
    let (parts, reals) = (whole.line.elements_in().1, whole.spec().reals_out());
    let is_exact = signal(16).into_iter().all(|level| {
        let level = level / 3.0;
        let level = Rounded::new(level.into(), program.machine.precision).get();
        let output = program.run(&vec![level; program.reals_in], program.machine.precision);
        output[parts..reals].iter().all(|&value| value == 0.0)
    });
    // The longer ones of the runtime rest on these.
    assert!(is_exact || kind != Kind::Dft || inverse || !n.is_power_of_two(), "dft {n} is inexact");
    is_exact
}
