//! Whole short transforms, searched for and written as a declaration's are.
//!
//! One kernel serves every norm, since it takes its weights from a table, and it runs in place or
//! apart, since it reads everything before it writes.

use super::source::header;
use crate::definition::Line;
use crate::definition::signal;
use crate::graph::Counts;
use crate::kernel::{Variant, paired_run, single_run};
use crate::spec::{Kind, Precision, Spec};
use crate::vector::library::Library;
use crate::vector::machine::{Isa, Machine};
use crate::vector::program::{Buffer, BufferView, Op, Pass, Program, Read, Rounded, Value};
use kronel_maths::integers::without;
use std::collections::BTreeMap;
use std::iter::successors;

/// Where the runtime's `kernels::whole::Weights` has a vector of the scale. The weight of each of
/// the first reals comes before it.
const SCALE_AT: usize = 64;

/// The runtime's `Weights`, which statements call `table0`.
const WEIGHTS: Buffer = Buffer::Table(0);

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

/// `line` along each of `rank` axes.
#[derive(Clone, Copy)]
struct WholeSpec {
    line: Line,
    rank: u32,
}

/// The transforms that get a kernel. Every user compiles them all, so they are those that lose
/// most to the start of each pass: the ones whose data fills few registers.
fn chosen(machine: Machine) -> Vec<WholeSpec> {
    let doubling = |first: usize| successors(Some(first), |n| Some(2 * n)).take(8);
    // In fewer registers, AVX-512's extra shuffles take all that it gains over AVX2.
    let is_widest = machine.isa == Isa::Avx512;
    let fewest_reals = if is_widest { 4 * machine.lanes } else { machine.lanes.min(4) };
    let most_registers = if is_widest { 16 } else { 32 };
    let mut all = Vec::new();
    let mut offer = |line: Line, rank: u32, registers: usize| {
        let reals = line.reals_in().min(line.reals_out()) * line.n.pow(rank - 1);
        if (fewest_reals..=registers.min(most_registers) * machine.lanes).contains(&reals) {
            all.push(WholeSpec { line, rank });
        }
    };
    for n in doubling(2) {
        for inverse in [false, true] {
            offer(Line { kind: Kind::Dft, n, inverse }, 1, 32);
            offer(Line { kind: Kind::Rdft, n, inverse }, 1, if is_widest { 16 } else { 8 });
        }
        offer(Line::forward(Kind::Dct4, n), 1, 8);
        // These have the most constants, each a whole register, and every program links them.
        for kind in [Kind::Dct2, Kind::Dct3] {
            offer(Line::forward(kind, n), 1, if is_widest { 4 } else { 8 });
        }
    }
    let factors_well =
        |n: usize| n.is_multiple_of(2) && [1, 3, 9].contains(&without(without(n, 2), 5));
    for n in (3..128).filter(|&n| (n < 16 || factors_well(n)) && !n.is_power_of_two()) {
        // AVX-512 gains little on those that AVX2 has.
        if !is_widest || 2 * n > 6 * machine.lanes {
            let forward = Line::forward(Kind::Dft, n);
            offer(forward, 1, 16);
            if !conjugates(forward, machine) {
                offer(forward.inverted(), 1, 16);
            }
        }
        // These are too long for a matrix in registers, and finish while a product's loops would start.
        if (9..16).contains(&n) && factors_well(n) {
            offer(Line::forward(Kind::Dct2, n), 1, 4);
            offer(Line::forward(Kind::Dct3, n), 1, 4);
        }
    }
    for (n, inverse) in [4, 8].into_iter().flat_map(|n| [(n, false), (n, true)]) {
        for kind in [Kind::Dft, Kind::Dct2] {
            offer(Line { kind, n, inverse }.canonical(), 2, 16);
        }
    }
    all
}

/// Whether a kernel multiplies by signs from the plan, so that it can conjugate both sides and serve
/// the inverse too. That halves the code. It would slow a short line, which loads its inputs twice,
/// and NEON, whose loads part the reals.
fn conjugates(line: Line, machine: Machine) -> bool {
    line.kind == Kind::Dft && line.n > 24 && !line.n.is_power_of_two() && machine.isa != Isa::Neon
}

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
    for whole in chosen(machine) {
        let (spec, name) = (whole.spec(), whole.name());
        let Counts { adds, muls } = library.planner.solve(&spec).unwrap().graph.counts();
        let WholeSpec { line: Line { kind, n, inverse }, rank } = whole;
        table += &format!(
            "    WholeKernel {{ line: Line {{ kind: Kind::{kind:?}, n: {n}, inverse: {inverse} }}, \
             rank: {rank}, counts: OpCount {{ adds: {adds}, muls: {muls} }}, \
             conjugates: {}, run: {name} }},\n",
            conjugates(whole.line, machine),
        );
        let runs = runs(&mut library, machine, whole);
        if let [one, many] = &runs[..] {
            let (reals, group) = (many.program.reals_in, many.group);
            functions += &format!(
                "\n{} {{\n    in_groups({reals}, [{name}_by_{group}, {name}_by_1], x, y, weights);\n}}\n",
                signature(&name, precision)
            );
            functions.extend(
                [many, one].map(|run| function(&format!("{name}_by_{}", run.group), whole, run)),
            );
        } else {
            functions += &function(&name, whole, &runs[0]);
        }
    }
    let helpers = ["each_transform", "in_groups", "is_level"];
    let helpers: Vec<_> = helpers.into_iter().filter(|name| functions.contains(name)).collect();
    header(&format!("Whole short transforms for {isa} in `{precision}`."))
        + "use crate::engine::OpCount;\n"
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

fn signature(name: &str, real: Precision) -> String {
    format!("fn {name}(x: Option<&[{real}]>, y: &mut [{real}], weights: &Weights<{real}>)")
}

fn function(name: &str, whole: WholeSpec, run: &Variant) -> String {
    let writes_zeros = !cancels_exactly(whole, &run.program) && whole.line.kind == Kind::Dct2;
    let program = &Rewriter::rewrite(whole, &run.program);
    let (inputs, outputs) = (program.reals_in, program.reals_out);
    let mut text = format!(
        "\n/// {}.\n{} {{\n    \
         each_transform::<V, {inputs}, {outputs}>(weights, x, y, #[inline(always)] |isa, table0, sides| {{\n",
        run.strategy,
        signature(name, program.machine.precision),
    );
    if program.machine.spills(program.cost().peak_live) {
        text += "        rt::align_spills();\n";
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
    text + "    });\n}\n"
}

impl WholeSpec {
    fn spec(self) -> Spec {
        let Line { kind, n, inverse } = self.line;
        let shape = if self.rank == 1 { n.to_string() } else { format!("[{n}, {n}]") };
        let inverse = if inverse { ", inverse" } else { "" };
        format!("{kind}, n = {shape}, norm = none{inverse}").parse().unwrap()
    }

    fn name(self) -> String {
        self.line.to_string().replace(' ', "_") + if self.rank == 1 { "" } else { "_square" }
    }

    /// Whether a real is at an end point along some axis, given which are along one.
    fn is_end(self, index: usize, along: fn(Line, usize) -> bool) -> bool {
        let n = self.line.n;
        (0..self.rank).any(|axis| along(self.line, index / n.pow(axis) % n))
    }
}

/// Copies a pass, adding the weights and putting every store after the last load.
struct Rewriter {
    whole: WholeSpec,
    machine: Machine,
    ops: Vec<Op>,
    /// The view of the weights.
    weights: usize,
    scale: Value,
    /// If it [`conjugates`], the weights of every vector of inputs.
    signs: Option<Value>,
    /// For each value, its product with the scale.
    scaled: BTreeMap<Value, Value>,
}

impl Rewriter {
    fn rewrite(whole: WholeSpec, program: &Program) -> Program {
        let ([pass], machine) = (&program.passes[..], program.machine) else {
            panic!("{} is not one straight run", whole.name());
        };
        let (lanes, weights) = (machine.lanes, pass.views.len());
        let ops = vec![Op::Load(weights, Read::Run { offset: SCALE_AT, len: lanes })];
        let (scale, scaled) = (Value(0), BTreeMap::new());
        let mut new = Rewriter { whole, machine, ops, weights, scale, signs: None, scaled };
        if conjugates(whole.line, machine) {
            new.signs = Some(new.push(Op::Load(weights, Read::Run { offset: 0, len: lanes })));
        }

        let mut views = pass.views.clone();
        views.push(BufferView::fixed(WEIGHTS, SCALE_AT + lanes, lanes));
        let last_load = pass.ops.iter().rposition(|op| matches!(op, Op::Load(..))).unwrap();
        let (mut names, mut waiting) = (Vec::<Value>::new(), Vec::new());
        for (index, op) in pass.ops.iter().enumerate() {
            names.push(match op.clone_with(|value| names[value.index()]) {
                Op::Load(view, read) => new.load(view, read),
                Op::Store { value, first, len, view, offset } => {
                    assert!(new.signs.is_none() || first % 2 == offset % 2, "parts change lanes");
                    let value =
                        if (offset..offset + len).any(|at| whole.is_end(at, Line::is_output_end)) {
                            new.weighted_by_table(value, first, len, offset)
                        } else {
                            new.scaled_for_store(value, is_half_of_zip(pass, index, machine))
                        };
                    waiting.push(Op::Store { value, first, len, view, offset });
                    value
                }
                op => new.push(op),
            });
            if index > last_load {
                new.ops.append(&mut waiting);
            }
        }
        Program { passes: vec![Pass { views, ops: new.ops, ..pass.clone() }], ..program.clone() }
    }

    fn push(&mut self, op: Op) -> Value {
        self.ops.push(op);
        Value(self.ops.len() as u32 - 1)
    }

    fn load(&mut self, view: usize, read: Read) -> Value {
        let value = self.push(Op::Load(view, read));
        let mut places = (0..self.machine.lanes).map(|lane| read.offset_of(lane, self.machine));
        if let Some(signs) = self.signs {
            assert!(places.enumerate().all(|(lane, at)| lane % 2 == at % 2), "parts change lanes");
            return self.push(Op::Mul(value, signs));
        }
        if places.any(|at| self.whole.is_end(at, Line::is_input_end)) {
            let weights = self.push(Op::Load(self.weights, read));
            return self.push(Op::Mul(value, weights));
        }
        value
    }

    fn weighted_by_table(
        &mut self,
        value: Value,
        first: usize,
        len: usize,
        offset: usize,
    ) -> Value {
        // `len` divides `first`, so copies of the weights put the right ones in the stored lanes.
        assert!(first.is_multiple_of(len) && offset + len <= SCALE_AT);
        let weights = self.push(Op::Load(self.weights, Read::Run { offset, len }));
        self.push(Op::Mul(value, weights))
    }

    /// A zip stays next to its store, since NEON does both with one instruction.
    fn scaled_for_store(&mut self, value: Value, is_zip: bool) -> Value {
        if is_zip {
            let zip = self.ops[value.index()].clone();
            let zip = zip.clone_with(|operand| self.scaled_for_store(operand, false));
            return self.push(zip);
        }
        if !self.scaled.contains_key(&value) {
            let product = self.push(Op::Mul(value, self.scale));
            self.scaled.insert(value, product);
        }
        self.scaled[&value]
    }
}

/// Whether this store and one other write shuffles of the same two of NEON's registers.
fn is_half_of_zip(pass: &Pass, store: usize, machine: Machine) -> bool {
    let operands = |op: &Op| match *op {
        Op::Store { value, .. } if matches!(pass.ops[value.index()], Op::Shuffle(..)) => {
            Some(pass.ops[value.index()].operands())
        }
        _ => None,
    };
    let own = operands(&pass.ops[store]).filter(|own| own.len() == 2 && machine.isa == Isa::Neon);
    own.is_some() && pass.ops.iter().filter(|op| operands(op) == own).count() == 2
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
