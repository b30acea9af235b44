//! What the compiler made of a transform, as a value. `kronel report` prints the same.
//!
//! ```
//! use kronel_codegen::report::Report;
//!
//! let report = Report::new(&"dft, n = 4".parse()?)?;
//! assert_eq!((report.adds, report.muls), (16, 0));
//! # Ok::<(), kronel_codegen::spec::Error>(())
//! ```

mod facts;
mod integer;
mod rustdoc;

use crate::collecting::Collecting;
use crate::definition::{Task, relative_error, signal};
use crate::graph::{Graph, Node};
use crate::kernel::{self, Architecture, Compiled, Element, Form, Kernel, Signature, Variant};
use crate::spec::{Error, Format, Precision, Spec};
use crate::vector::program::Rounded;
pub use facts::{Integers, Operations, Report, Strategy};
pub(crate) use rustdoc::rustdoc;

/// The error is measured on at least this many reals, so that it is steady to a few per cent.
const ERROR_SAMPLES: usize = 1024;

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
        Report::for_formats(spec, precision, false, [None; 2])
    }

    /// The report on the kernel for many transforms, back to back.
    ///
    /// # Errors
    /// As for [`Report::new`].
    pub fn for_batch(spec: &Spec, precision: Precision) -> Result<Report, Error> {
        Report::for_formats(spec, precision, true, [None; 2])
    }

    /// The report on the kernel whose input and output have these types. Where one is not given, it
    /// is the precision's, or `i16` if the options ask for integers.
    #[doc(hidden)]
    pub fn for_formats(
        spec: &Spec,
        precision: Precision,
        batch: bool,
        formats: [Option<Format>; 2],
    ) -> Result<Report, Error> {
        let form = Form { element: Element::Float(precision), batch, in_place: false };
        let mut signature = Signature::plain(spec, form);
        for (port, format) in [&mut signature.input, &mut signature.output].into_iter().zip(formats)
        {
            port.format = format.unwrap_or(port.format);
        }
        let signature = &signature.with_arithmetic(spec);
        if !kernel::computes_in_integers(spec, signature)? {
            let linear = kernel::compile(spec, signature.form)?;
            let precision = linear.variants[0].program.machine.precision;
            let error = measured_error(&spec.linear(), &linear, precision);
            return Ok(Report {
                precision,
                error,
                ..Report::of(spec, &linear.with_ends(spec, signature)?)
            });
        }
        let report = match kernel::compile_declared(spec, signature, Architecture::Any)? {
            Compiled::Floats(_) => unreachable!("it computes in integers"),
            Compiled::Exact(kernel) => integer::exact_report(spec, signature, &kernel),
            Compiled::Fixed(kernel, proof) => Report {
                integers: Some(integer::fixed(signature, &proof)),
                ..Report::of(spec, &kernel)
            },
        };
        Ok(Report { precision, ..report })
    }

    fn of(spec: &Spec, kernel: &Kernel) -> Report {
        let solution = kernel.solution.as_ref();
        let scalar = kernel.variants.last().expect("the last variant is scalar").cost;
        Report {
            algorithm: kernel.algorithm,
            adds: kernel.counts.adds,
            muls: kernel.counts.muls,
            fused: Operations { adds: scalar.adds, muls: scalar.muls, multiply_adds: scalar.fused },
            depth: solution.map(|solution| depth(&solution.graph)),
            peak_live: scalar.peak_live,
            tree: solution.map(|solution| solution.tree.to_string()),
            strategies: kernel.variants.iter().map(strategy).collect_vec(),
            ..Report::direct(spec, kernel.form.batch)
        }
    }
}

fn strategy(variant: &Variant) -> Strategy {
    Strategy {
        isa: variant.least_width.name(variant.isa),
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
    let fill_mantissa = |x: f64| Rounded::new((x / 3.0).into(), precision).get();
    let input = signal(count * reals).into_iter().map(fill_mantissa).collect_vec();
    let expected = input.chunks(reals).flat_map(|x| task.apply(x)).collect_vec();
    let error = |variant: &Variant| {
        let runs = input.chunks(variant.group * reals);
        let output = runs.flat_map(|x| variant.program.run(x, precision)).collect_vec();
        relative_error(&output, &expected) / variant.program.machine.epsilon()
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
