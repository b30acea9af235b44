//! Short transforms that are one kernel, which needs no scratch: a generated one, or else a product
//! with the matrix.

use super::algorithm::{Algorithm, Io};
use super::costs::COSTS;
use super::crew::Crew;
use super::dense::{self, Dense};
use super::float::Float;
use super::fourier::choice;
use super::kernels::Cpu;
use super::kernels::dense::DenseProduct;
use super::kernels::tiny;
use super::kernels::whole::{WEIGHTED_REALS, WEIGHTS, Weights, WholeFunction};
use super::op_count::OpCount;
use super::request::{LineRequest, block_matrix, block_reals};
use crate::simd::Aligned;
use core::f64::consts::SQRT_2;
use core::fmt;
use kronel_maths::{Kind, Line, Reduction};

#[derive(Clone)]
pub struct Whole<T> {
    kernel: WholeCall<T>,
    line: Line,
    rank: usize,
    counts: OpCount,
    pub(super) cycles: f32,
    isa: &'static str,
    is_product: bool,
}

#[derive(Clone)]
#[repr(u8)]
enum WholeCall<T> {
    Function(WholeFunction<T>, Weights<T>),
    Dense(DenseProduct<T>),
}

impl<T: Float> Whole<T> {
    /// The line's kernel, if one is the quickest way.
    pub(super) fn find(cpu: Cpu<T>, request: LineRequest) -> Option<Self> {
        Self::generated(cpu, request, 1).or_else(|| Self::tiny(cpu, &[request])).or_else(|| {
            // At powers of two, the `dct2` of a constant must have exact zeros, and it may rest on a
            // `dft`. Only short sums of products cancel.
            let line = request.line().canonical();
            let must_cancel =
                matches!(line.kind, Kind::Dct2 | Kind::Dft) && line.n.is_power_of_two();
            if must_cancel && line.reals_in() > 8 {
                return None;
            }
            let dense = Self::dense(cpu, &[request])?;
            (dense.cycles < Self::factored_cycles(cpu, line)?).then_some(dense)
        })
    }

    /// A product with the matrix of a block, if that takes fewer cycles than `bound`.
    pub(super) fn of_block(cpu: Cpu<T>, axes: &[LineRequest], bound: f32) -> Option<Self> {
        let kind = axes[axes.len() - 1].line().canonical().kind;
        let [inputs, outputs] = block_reals(axes);
        // As for a line, but here not even the shortest sums cancel.
        let must_cancel = kind == Kind::Dct2 && inputs.is_power_of_two();
        // A large matrix is not worth making. A mirror may halve its terms.
        let fewest_terms = inputs / 2 * (outputs / cpu.kernels[0].lanes);
        let least = COSTS.dense_instruction * fewest_terms as f32;
        if must_cancel || kind == Kind::Rdft || least > bound {
            return None;
        }
        Self::tiny(cpu, axes).or_else(|| Self::dense(cpu, axes)).filter(|it| it.cycles < bound)
    }

    /// The request along each of `rank` axes, scaled once.
    pub(super) fn generated(cpu: Cpu<T>, request: LineRequest, rank: usize) -> Option<Self> {
        let line = request.line().canonical();
        let mut best: Option<(f32, _, _, _)> = None;
        for set in cpu.kernels {
            let Some((kernel, run)) = set.whole(line, rank) else { continue };
            let vectors = f32::from(kernel.adds + kernel.muls) / set.lanes as f32;
            let cycles = vectors * set.whole_operation(&COSTS, line.kind);
            if best.is_none_or(|(least, ..)| cycles < least) {
                best = Some((cycles, set.name, kernel, run));
            }
        }
        let (cycles, isa, found, run) = best?;

        let mut weights = Aligned([T::default(); WEIGHTS]);
        for (at, weight) in weights.0.iter_mut().enumerate() {
            *weight = T::from_f64(Self::weight(request, rank, found.conjugates, at));
        }
        let counts = OpCount { adds: found.adds.into(), muls: found.muls.into() }
            + OpCount::MUL * (line.reals_out() * line.n.pow(rank as u32 - 1));
        let kernel = WholeCall::Function(run, weights);
        Some(Whole { kernel, line, rank, counts, cycles, isa, is_product: false })
    }

    /// Entry `at` of the [`Weights`] of a generated kernel.
    #[inline(never)]
    fn weight(request: LineRequest, rank: usize, conjugates: bool, at: usize) -> f64 {
        let (line, is_own) = (request.line().canonical(), at < WEIGHTED_REALS);
        if conjugates {
            let size = if is_own { 1.0 } else { request.scale };
            return if line.inverse && at % 2 == 1 { -size } else { size };
        }
        let ends = usize::from(at.is_multiple_of(line.n)) + usize::from(rank == 2 && at < line.n);
        let factor = if request.ortho_ends { [1.0, SQRT_2, 2.0][ends] } else { 1.0 };
        match (line.input_ends()[0], line.output_ends()[0]) {
            (true, _) if is_own => factor,
            (_, true) if is_own => request.scale / factor,
            _ => request.scale,
        }
    }

    pub(super) fn tiny(cpu: Cpu<T>, axes: &[LineRequest]) -> Option<Self> {
        let [reals, outputs] = block_reals(axes);
        let index = reals.checked_sub(2).filter(|_| reals == outputs)?;
        let set = cpu.kernels.iter().find(|set| index < set.tiny.len())?;
        let mut weights = Aligned([T::default(); WEIGHTS]);
        for (k, row) in block_matrix(axes).iter().enumerate() {
            for (j, &entry) in row.iter().enumerate() {
                weights.0[j * tiny::LONGEST + k] = T::from_f64(entry);
            }
        }
        let counts = OpCount::of_matrix([reals; 2]);
        let cycles = COSTS.dense_instruction * (reals * reals.div_ceil(set.lanes)) as f32;
        let kernel = WholeCall::Function(set.tiny[index], weights);
        Some(Self::product(kernel, axes, counts, cycles, set.name))
    }

    pub(super) fn dense(cpu: Cpu<T>, axes: &[LineRequest]) -> Option<Self> {
        let Dense { product, counts, cycles, isa } = dense::plan(cpu, axes)?;
        Some(Self::product(WholeCall::Dense(product), axes, counts, cycles, isa))
    }

    fn product(
        kernel: WholeCall<T>,
        axes: &[LineRequest],
        counts: OpCount,
        cycles: f32,
        isa: &'static str,
    ) -> Self {
        let (line, rank) = (axes[0].line().canonical(), axes.len());
        Whole { kernel, line, rank, counts, cycles, isa, is_product: true }
    }

    /// What a line takes in passes, if it reduces to a `dft`.
    pub(super) fn factored_cycles(cpu: Cpu<T>, line: Line) -> Option<f32> {
        let steps = Reduction::down_to(line, &|_| false);
        let core = steps.last().map_or(line, |step| step.core);
        if core.kind != Kind::Dft {
            return None;
        }
        let whole = (core != line).then(|| Self::find(cpu, LineRequest::unscaled(core)));
        let in_passes = || COSTS.factoring + choice::cycles(cpu, core.n);
        let reducing = COSTS.reduction * steps.len() as f32;
        Some(reducing + whole.flatten().map_or_else(in_passes, |whole| whole.cycles))
    }
}

impl<T> Whole<T> {
    /// Transforms `x`, or else `y` itself, to `y`: any number of transforms, back to back.
    #[inline(always)]
    pub fn transform(&self, x: Option<&[T]>, y: &mut [T]) {
        match &self.kernel {
            WholeCall::Function(kernel, weights) => kernel(x, y, weights),
            WholeCall::Dense(product) => product.run(x, y),
        }
    }
}

impl<T: Float> Algorithm<T> for Whole<T> {
    fn run(&self, io: Io<'_, T>, _: &mut [T], _: Crew<'_>) {
        let (x, y) = io.split();
        self.transform(x, y);
    }

    fn most_lines(&self) -> usize {
        usize::MAX
    }

    fn as_whole(&self) -> Option<&Whole<T>> {
        Some(self)
    }

    fn scratch_len(&self) -> usize {
        0
    }

    fn counts(&self) -> OpCount {
        self.counts
    }
}

impl<T> fmt::Display for Whole<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let &Whole { isa, line, .. } = self;
        match (self.is_product, self.rank) {
            (false, 1) => write!(f, "{isa} whole {line}"),
            (false, _) => write!(f, "{isa} whole {line}x{}", line.n),
            (true, 1) => write!(f, "{isa} matrix of {line}"),
            (true, _) => write!(f, "{isa} matrix of the block"),
        }
    }
}
