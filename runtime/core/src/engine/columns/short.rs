//! Columns so short that one codelet takes them from the input to the output.

use crate::engine::float::Float;
use crate::engine::fourier::choice;
use crate::engine::kernels::Cpu;
use crate::engine::kernels::bins::turning_signs;
use crate::engine::kernels::memory::{Band, Strip};
use crate::engine::kernels::radices::RadixKernel;
use crate::engine::kernels::short_columns::{self, ShortKernel};
use crate::engine::op_count::OpCount;
use crate::engine::request::LineRequest;
use core::fmt;
use kronel_maths::{Kind, Line};

#[derive(Clone, Copy)]
pub struct ShortColumns<T: 'static> {
    pub line: Line,
    kernel: &'static RadixKernel<ShortKernel<T>>,
    /// See [`short_columns::run`].
    weights: [T; 2],
    isa: &'static str,
    pub lanes: usize,
    /// For one column, and for a vector of them.
    pub counts: OpCount,
    pub instructions: usize,
}

impl<T: Float> ShortColumns<T> {
    /// For rows of `width` reals. Unless the sides are always `apart`, those must be whole vectors,
    /// since a vector that stepped back would read results.
    #[inline(never)]
    pub fn new(cpu: Cpu<T>, request: LineRequest, width: usize, apart: bool) -> Option<Self> {
        let line @ Line { kind, n, .. } = request.line().canonical();
        // In a large array, merges on wider vectors are quicker than a narrow `dft`.
        let sets = cpu.kernels.iter().filter(|kernels| kernels.lanes <= width);
        let (kernels, codelet) = sets
            .take(if kind == Kind::Dft && !apart { 1 } else { usize::MAX })
            .find_map(|set| {
                let table = match kind {
                    Kind::Dft if request.scale == 1.0 => &set.short_fourier,
                    Kind::Dct2 | Kind::Dct3 => &set.short_cosines[usize::from(kind == Kind::Dct3)],
                    _ => return None,
                };
                Some((set, table.get(n)?))
            })?;
        if choice::overfills_a_set(cpu, n, width) || !apart && !width.is_multiple_of(kernels.lanes)
        {
            return None;
        }
        let counts = codelet.size.counts();
        let (counts, weights) = match kind {
            Kind::Dft => (counts.on_complex_data(n), turning_signs(line.inverse)),
            Kind::Dct2 => (counts + OpCount::MUL, [request.scale, request.output_weight(0)]),
            _ => (counts + OpCount::MUL * (n + 1), [request.scale, request.input_weight(0)]),
        };
        Some(ShortColumns {
            line,
            kernel: codelet,
            weights: weights.map(T::from_f64),
            isa: kernels.name,
            lanes: kernels.lanes,
            counts,
            instructions: usize::from(codelet.size.instructions) + line.reals_out(),
        })
    }

    /// Transforms any number of matrices, one below the other.
    #[inline]
    pub fn run(&self, from: Band<'_, T>, to: Strip<'_, T>) {
        short_columns::run(self.kernel, (from, to), self.weights);
    }
}

impl<T> fmt::Display for ShortColumns<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} columns, whole {}", self.isa, self.line)
    }
}
