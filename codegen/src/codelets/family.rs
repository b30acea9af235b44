//! The kinds of codelet, and how each is made from a graph of the planner.

use crate::definition::Line;
use crate::graph::Counts;
use crate::planner::Planner;
use crate::spec::{Kind, Precision};
use crate::vector::builder::Builder;
use crate::vector::combine::Scaled;
use crate::vector::lanewise::Fusion;
use crate::vector::machine::{Isa, Machine};
use crate::vector::program::{Buffer, BufferView, Fused, Op, Value, ViewId};

/// The views of a codelet, in which each real is a whole register.
pub(super) const INPUTS: ViewId = 0;
/// Each part of a twiddle factor is read from one of these for each of its two uses.
pub(super) const TWIDDLES: [ViewId; 2] = [1, 2];
const OUTPUTS: ViewId = 3;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum CodeletFamily {
    /// The `rdft`, which starts both real and complex transforms.
    Real,
    /// The `dft`, after a twiddle factor on each input but the first.
    Twiddled,
    Hadamard,
    /// For short columns.
    Dct2,
    Dct3,
}

pub(super) struct Codelet {
    pub radix: usize,
    /// Before fusing.
    pub counts: Counts,
    /// Fused and in order.
    pub ops: Vec<Op>,
    /// What divides the offset of a load or store to give its index.
    pub lanes: usize,
    /// What each output has yet to be multiplied by, if that is left to the kernel.
    pub factors: Vec<f64>,
}

impl CodeletFamily {
    pub const ALL: [Self; 5] = [Self::Dct2, Self::Dct3, Self::Hadamard, Self::Real, Self::Twiddled];

    pub fn name(self) -> &'static str {
        match self {
            CodeletFamily::Real => "real",
            CodeletFamily::Twiddled => "twiddled",
            CodeletFamily::Hadamard => "hadamard",
            CodeletFamily::Dct2 => "dct2",
            CodeletFamily::Dct3 => "dct3",
        }
    }

    pub fn radices(self) -> &'static [usize] {
        match self {
            CodeletFamily::Real => &[
                1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 18, 20, 21, 24, 25, 27, 28,
                32,
            ],
            CodeletFamily::Twiddled => &[2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 16],
            CodeletFamily::Hadamard => &[2, 4, 8, 16],
            CodeletFamily::Dct2 | CodeletFamily::Dct3 => &[4, 6, 8, 10, 12, 16, 20, 24, 32],
        }
    }

    pub fn codelet(self, planner: &mut Planner, radix: usize) -> Codelet {
        let kind = match self {
            CodeletFamily::Real => Kind::Rdft,
            CodeletFamily::Twiddled => Kind::Dft,
            CodeletFamily::Hadamard => Kind::Hadamard,
            CodeletFamily::Dct2 => Kind::Dct2,
            CodeletFamily::Dct3 => Kind::Dct3,
        };
        let graph = planner.graph(Line { kind, n: radix, inverse: false });
        // One text serves every vector type, so it is ordered for the fewest registers.
        let machine = Machine::new(Isa::Avx2, Precision::F64);
        let lanes = machine.lanes;
        let views = [Buffer::Input, Buffer::Table(0), Buffer::Table(0), Buffer::Output];
        let views = views.map(|buffer| BufferView::fixed(buffer, 2 * radix * lanes, lanes));
        let mut builder = Builder::new(machine, views.into());

        let mut inputs: Vec<Value> =
            (0..graph.inputs).map(|at| builder.load(INPUTS, at * lanes, lanes)).collect();
        let mut counts = graph.counts();
        if self == CodeletFamily::Twiddled {
            for (index, input) in inputs[2..].as_chunks_mut().0.iter_mut().enumerate() {
                let read =
                    |view| [0, 1].map(|part| builder.load(view, (2 * index + part) * lanes, lanes));
                let factor = TWIDDLES.map(read);
                *input = complex_product(&mut builder, *input, factor);
                (counts.adds, counts.muls) = (counts.adds + 2, counts.muls + 4);
            }
        }
        let inputs: Vec<_> = inputs.into_iter().map(|input| Some(Scaled::exact(input))).collect();
        let mut factors = Vec::new();
        for (at, output) in
            builder.lanewise(&graph, &inputs, Fusion::Deferred).into_iter().enumerate()
        {
            if let Some(output) = output {
                // The kernel of a cosine has a scale of its own, which then costs nothing.
                let value = if matches!(self, CodeletFamily::Dct2 | CodeletFamily::Dct3) {
                    factors.push(output.scale.to_f64());
                    output.value
                } else {
                    builder.settle(output)
                };
                builder.push(Op::Store {
                    value,
                    first: 0,
                    len: lanes,
                    view: OUTPUTS,
                    offset: at * lanes,
                });
            }
        }
        Codelet { radix, counts, ops: builder.finish(Vec::new()).ops, lanes, factors }
    }
}

fn complex_product(
    builder: &mut Builder,
    [re, im]: [Value; 2],
    factor: [[Value; 2]; 2],
) -> [Value; 2] {
    let [[cos, sin], [cos_again, sin_again]] = factor;
    let (re_cos, im_cos) = (builder.push(Op::Mul(re, cos)), builder.push(Op::Mul(im, cos_again)));
    [
        builder.push(Op::Fused(Fused::NegMulAdd, im, sin, re_cos)),
        builder.push(Op::Fused(Fused::MulAdd, re, sin_again, im_cos)),
    ]
}
