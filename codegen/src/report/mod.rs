//! What the compiler made of a transform, as a value. `kronel report` prints the same.
//!
//! ```
//! use kronel_codegen::report::Report;
//!
//! let report = Report::new(&"dft, n = 4".parse()?)?;
//! assert_eq!((report.adds, report.muls), (16, 0));
//! # Ok::<(), kronel_codegen::spec::Error>(())
//! ```

mod rustdoc;

use crate::definition::Task;
use crate::graph::{Graph, Node};
use crate::kernel::{self, Element, Form, Kernel, Variant, check};
use crate::spec::{Algorithm, Error, Precision, Spec};
pub(crate) use rustdoc::rustdoc;

/// The error is measured on at least this many reals, so that it is steady to a few per cent.
const ERROR_SAMPLES: usize = 1024;

/// The cost, accuracy and structure of one compiled transform. Every count is of real operations.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Report {
    /// The transform.
    pub spec: Spec,
    /// The precision that the kernel and its error are for.
    pub precision: Precision,
    /// Whether the kernel is the one for batches.
    pub batch: bool,
    /// The algorithm that was forced, or else the one nearest the root of the tree.
    pub algorithm: Algorithm,
    /// Additions and subtractions in one transform, before any fusing. Negations are not counted.
    pub adds: usize,
    /// Multiplications in one transform, before any fusing.
    pub muls: usize,
    /// What the scalar kernel does, with multiplications fused into additions where they can be.
    pub fused: Operations,
    /// What a dense matrix of the same size would take.
    pub direct: Operations,
    /// The longest chain of operations from an input to an output, if it was factored whole.
    pub depth: Option<usize>,
    /// The most values that the scalar kernel keeps alive at once.
    pub peak_live: usize,
    /// The relative RMS error in epsilons on seeded noise: the worst among the strategies, each
    /// run with the roundings of its instruction set.
    pub error: f64,
    /// The rule for each sub-transform, as indented lines, if it was factored whole.
    pub tree: Option<String>,
    /// In the order that dispatch tries them. An instruction set that is missing was no gain.
    pub strategies: Vec<Strategy>,
}

/// Arithmetic, by kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Operations {
    /// Additions and subtractions.
    pub adds: usize,
    /// Multiplications.
    pub muls: usize,
    /// Multiplications with an addition fused to them.
    pub multiply_adds: usize,
}

impl Operations {
    /// All of them, a multiply-add counting once.
    pub fn total(self) -> usize {
        self.adds + self.muls + self.multiply_adds
    }
}

/// How the kernel uses one instruction set.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Strategy {
    /// Its name in `KRONEL_ISA`. The code for `sse2` also serves NEON and WebAssembly.
    pub isa: &'static str,
    /// How many transforms one run does. A batch leaves the rest to later strategies.
    pub transforms: usize,
    /// Of one run, loads and stores included, before rustc has optimized them.
    pub instructions: usize,
    /// Those of them that move lanes.
    pub shuffles: usize,
    /// How the data is spread over lanes, in words.
    pub description: String,
}

impl Report {
    /// The report on the `f32` kernel for one transform.
    ///
    /// # Errors
    /// Those that the declaration would get, such as for an algorithm that does not apply.
    pub fn new(spec: &Spec) -> Result<Report, Error> {
        Report::for_single(spec, Precision::F32)
    }

    /// The report on the kernel for one transform.
    ///
    /// # Errors
    /// As for [`Report::new`].
    pub fn for_single(spec: &Spec, precision: Precision) -> Result<Report, Error> {
        Report::compile(spec, precision, false)
    }

    /// The report on the kernel for many transforms, back to back.
    ///
    /// # Errors
    /// As for [`Report::new`].
    pub fn for_batch(spec: &Spec, precision: Precision) -> Result<Report, Error> {
        Report::compile(spec, precision, true)
    }

    fn compile(spec: &Spec, precision: Precision, batch: bool) -> Result<Report, Error> {
        let form = Form { element: Element::Float(precision), batch, in_place: false };
        let kernel = kernel::compile(spec, form)?;
        let solution = kernel.solution.as_ref();
        let scalar = kernel.variants.last().expect("the last variant is scalar").cost;
        let (rows, columns) = (spec.reals_out(), spec.reals_in());
        Ok(Report {
            spec: spec.clone(),
            precision,
            batch,
            algorithm: kernel.algorithm,
            adds: kernel.counts.adds,
            muls: kernel.counts.muls,
            fused: Operations { adds: scalar.adds, muls: scalar.muls, multiply_adds: scalar.fused },
            direct: Operations {
                adds: rows * (columns - 1),
                muls: rows * columns,
                multiply_adds: 0,
            },
            depth: solution.map(|solution| depth(&solution.graph)),
            peak_live: scalar.peak_live,
            error: measured_error(spec, &kernel, precision),
            tree: solution.map(|solution| solution.tree.to_string()),
            strategies: kernel.variants.iter().map(strategy).collect(),
        })
    }
}

fn strategy(variant: &Variant) -> Strategy {
    Strategy {
        isa: if variant.needs_full_width { "avx512-full" } else { variant.isa.name() },
        transforms: variant.group,
        instructions: variant.cost.instructions,
        shuffles: variant.cost.shuffles,
        description: variant.strategy.clone(),
    }
}

fn measured_error(spec: &Spec, kernel: &Kernel, precision: Precision) -> f64 {
    let (task, reals) = (Task::of(spec), spec.reals_in());
    // Groups are powers of two, so the largest holds a whole number of each.
    let group = kernel.variants.iter().map(|variant| variant.group).fold(1, usize::max);
    let count = ERROR_SAMPLES.div_ceil(reals).next_multiple_of(group);
    // Sums of the plain signal would be exact in `f64`, and hide its roundings.
    let fill_mantissa = |x: f64| match precision {
        Precision::F32 => f64::from((x / 3.0) as f32),
        Precision::F64 => x / 3.0,
    };
    let input: Vec<f64> = check::signal(count * reals).into_iter().map(fill_mantissa).collect();
    let expected: Vec<f64> = input.chunks(reals).flat_map(|x| task.apply(x)).collect();
    let error = |variant: &Variant| {
        let runs = input.chunks(variant.group * reals);
        let output: Vec<f64> = runs.flat_map(|x| variant.program.run(x, precision)).collect();
        check::relative_error(&output, &expected) / variant.program.machine.epsilon()
    };
    kernel.variants.iter().map(error).max_by(f64::total_cmp).unwrap_or(0.0)
}

fn depth(graph: &Graph) -> usize {
    let mut depths: Vec<usize> = Vec::with_capacity(graph.nodes.len());
    for node in &graph.nodes {
        depths.push(match *node {
            Node::Input(_) => 0,
            Node::Add(a, b) | Node::Sub(a, b) => 1 + depths[a.index()].max(depths[b.index()]),
            Node::Scale(_, a) => 1 + depths[a.index()],
        });
    }
    depths.into_iter().max().unwrap_or(0)
}
