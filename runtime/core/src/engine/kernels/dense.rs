//! Short transforms as a product with their matrix, with every output held in a register.
//!
//! Each input is spread over a vector and multiplies a row of weights. Nothing is written until a
//! line has been read, so it may be transformed where it lies, and there is no scratch. A call takes
//! a few nanoseconds, so a [`DenseProduct`] is checked once, when it is made, and its kernel trusts it.

use super::bins::{complex_bins, quarter_turn};
use super::lanes::{Lanes, alternating, constant, inlined, reversed};
use super::memory::{keep_rolled, require, reread};
use crate::buffer::{AlignedVec, OutOfMemory};
use crate::engine::Float;

/// The most vectors of outputs that any kernel holds.
pub const MOST_VECTORS: usize = 6;

type DenseKernel<T> = fn(Option<&[T]>, &mut [T], &DenseProduct<T>);

/// The kernels that hold some number of vectors.
pub struct DenseKernels<T> {
    vectors: usize,
    lanes: usize,
    real: DenseKernel<T>,
    complex: DenseKernel<T>,
}

/// What a product sums. A *term* is an input, or an input and its mirror image.
pub enum Terms {
    /// An even number, each with a row that has a weight for every output.
    Real {
        /// The input and the image of the first term, of the second and of the third. From there
        /// on inputs step up and images step down.
        opening: [[usize; 2]; 3],
        symmetry: Symmetry,
        /// Outputs that are zero whatever the input.
        zeros: Option<[usize; 2]>,
    },
    /// Term `j` of a `dft` is samples `j` and `n − j`, and a row has two weights for each of bins
    /// `1..=n / 2`. The term's sum has a row of cosines, and its difference one of sines. These give
    /// A and B, and bins `k` and `n − k` are A ± iB. The first term has no sines.
    Complex {
        /// The weight of each sample in bin 0.
        scale: f64,
    },
}

/// Which side of a real matrix has mirror images, which halve the work.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Symmetry {
    None,
    /// Even outputs take the sum of an input and its image, and odd ones the difference. Only then
    /// are images read.
    Inputs,
    /// A row has only the first half of the outputs. Their images take the odd terms negated.
    Outputs,
}

#[derive(Clone)]
pub struct DenseProduct<T> {
    kernel: DenseKernel<T>,
    /// The reals in a line of the input, and of the output.
    reals: [usize; 2],
    /// Where each vector starts in a row. Those that would pass its end step back, and one that
    /// starts at an odd place has the lanes of each pair exchanged, so that even outputs keep even lanes.
    places: [usize; MOST_VECTORS],
    rows: AlignedVec<T>,
    /// Of the kernel's loop.
    turns: usize,
    opening: [[usize; 2]; 3],
    symmetry: Symmetry,
    zeros: Option<[usize; 2]>,
    /// For a `dft`: the weight of the last term in bin 0 beside the others', and then theirs.
    constant_bin: [T; 2],
}

impl<T: Float> DenseKernels<T> {
    /// # Safety
    /// As for `entry!`.
    pub const unsafe fn of<V: Lanes<Real = T>, const VECTORS: usize>() -> Self {
        // SAFETY: the caller's promise is passed on.
        let (real, complex) = unsafe {
            (
                entry!(real::<V, VECTORS>; DenseProduct<T>),
                entry!(complex::<V, VECTORS>; DenseProduct<T>),
            )
        };
        DenseKernels { vectors: VECTORS, lanes: V::LANES, real, complex }
    }

    pub fn vectors(&self) -> usize {
        self.vectors
    }

    /// `weights` has the rows back to back, each `width` long.
    pub fn product(
        &self,
        terms: Terms,
        reals @ [inputs, outputs]: [usize; 2],
        (weights, width): (&[f64], usize),
    ) -> Result<DenseProduct<T>, OutOfMemory> {
        let (&DenseKernels { vectors, lanes, .. }, count) = (self, weights.len() / width);
        require((lanes..=vectors * lanes).contains(&width));
        let places = core::array::from_fn(|index| (index * lanes).min(width - lanes));
        let mut rows = AlignedVec::zeroed(count * vectors * lanes)?;
        for (at, weight) in rows.iter_mut().enumerate() {
            let (row, start) = (at / lanes / vectors, places[at / lanes % vectors]);
            *weight = T::from_f64(weights[row * width + start + ((at % lanes) ^ (start % 2))]);
        }
        let mut product = DenseProduct {
            kernel: self.real,
            reals,
            places,
            rows,
            turns: count / 2,
            opening: [[0; 2]; 3],
            symmetry: Symmetry::None,
            zeros: None,
            constant_bin: [T::default(); 2],
        };
        match terms {
            Terms::Real { opening, symmetry, zeros } => {
                let [near, far] = opening[2];
                let halves = if symmetry == Symmetry::Outputs { 2 } else { 1 };
                require(width * halves == outputs && vectors * halves <= MOST_VECTORS);
                require(count >= 2 && count.is_multiple_of(2));
                require(opening.as_flattened().iter().all(|&input| input < inputs));
                require(near + count - 2 <= inputs && count - 2 <= far + 1);
                require(zeros.is_none_or(|[first, last]| first.max(last) < outputs));
                product =
                    DenseProduct { turns: count / 2 - 1, opening, symmetry, zeros, ..product };
            }
            Terms::Complex { scale } => {
                require(inputs == outputs && inputs.is_multiple_of(2));
                require(width == inputs / 4 * 2 && count == width + 1);
                // The middle sample of an even length is its own image.
                let last = if 2 * width == inputs { 0.5 } else { 1.0 };
                product.constant_bin = [T::from_f64(last), T::from_f64(scale)];
                product.kernel = self.complex;
            }
        }
        Ok(product)
    }
}

impl<T> DenseProduct<T> {
    /// Transforms `x`, or else `y` itself, to `y`: any number of lines, back to back.
    #[inline(always)]
    pub fn run(&self, x: Option<&[T]>, y: &mut [T]) {
        (self.kernel)(x, y, self);
    }
}

#[inline(always)]
fn real<V: Lanes, const VECTORS: usize>(
    isa: V::Isa,
    x: Option<&[V::Real]>,
    y: &mut [V::Real],
    product: &DenseProduct<V::Real>,
) {
    each_line(
        product,
        (x, y),
        #[inline(always)]
        // SAFETY: the product was checked for this kernel. Every term's inputs are inside the line
        // and its row inside the table, and each vector ends inside the outputs.
        |mut row, x, y| unsafe {
            let [first, second, [near, far]] = product.opening;
            // Two sums for each vector hide the latency of an addition, and round less than one.
            let mut sums = [[constant::<V>(isa, 0.0); VECTORS]; 2];
            let mut sum_terms = inlined(
                #[inline(always)]
                |signs: Option<V>| {
                    let mut add = inlined(
                        #[inline(always)]
                        |parity: usize, [near, far]: [usize; 2]| {
                            let mut value = V::splat(isa, *x.add(near));
                            if let Some(signs) = signs {
                                value = V::splat(isa, *x.add(far)).mul_add(signs, value);
                            }
                            accumulate(isa, &mut sums[parity], value, &mut row);
                        },
                    );
                    add(0, first);
                    add(1, second);
                    let mut step = 0;
                    while step != 2 * product.turns {
                        add(0, [near + step, far - step]);
                        add(1, [near + step + 1, far - step - 1]);
                        step += 2;
                        keep_rolled();
                    }
                },
            );
            // Each call is a loop of its own. The compiler would copy the loop over lines for them too.
            if reread(product).symmetry == Symmetry::Inputs {
                sum_terms(Some(alternating(isa, 1.0, -1.0)));
            } else {
                sum_terms(None);
            }
            // Each vector with its place, as the sum of the even and the odd terms, or their difference.
            let result = inlined(
                #[inline(always)]
                |index: usize, adds: bool| {
                    let (even, odd) = (sums[0][index], sums[1][index]);
                    let at = if index == 0 { 0 } else { product.places[index] };
                    let sum = if adds { even + odd } else { even - odd };
                    (if at % 2 == 1 { sum.swap_parts() } else { sum }, at)
                },
            );
            unrolled!(index < VECTORS => {
                let (sum, at) = result(index, true);
                sum.write(y.add(at));
            });
            if const { 2 * VECTORS <= MOST_VECTORS }
                && reread(product).symmetry == Symmetry::Outputs
            {
                unrolled!(index < VECTORS => {
                    let (difference, at) = result(index, false);
                    reversed(difference).write(y.add(product.reals[1] - V::LANES - at));
                });
            }
            if let Some([first, last]) = reread(product).zeros {
                (*y.add(first), *y.add(last)) = Default::default();
            }
        },
    );
}

#[inline(always)]
fn complex<V: Lanes, const VECTORS: usize>(
    isa: V::Isa,
    x: Option<&[V::Real]>,
    y: &mut [V::Real],
    product: &DenseProduct<V::Real>,
) {
    each_line(
        product,
        (x, y),
        #[inline(always)]
        // SAFETY: the product was checked for this kernel. Both samples of a term are inside the
        // line and its rows inside the table, and each vector lies inside its half of the bins.
        |mut row, x, y| unsafe {
            let (reals, zero) = (product.reals[0], constant::<V>(isa, 0.0));
            let sample = inlined(
                #[inline(always)]
                |at: usize| V::splat_pair(isa, &*x.add(at).cast()),
            );
            let (mut total, mut sum, mut at) = (sample(0), zero, 0);
            let [mut cosines, mut sines] = [[zero; VECTORS]; 2];
            accumulate(isa, &mut cosines, total, &mut row);
            while at != 2 * product.turns {
                at += 2;
                let (near, far) = (sample(at), sample(reals - at));
                (total, sum) = (total + sum, near + far);
                accumulate(isa, &mut cosines, sum, &mut row);
                accumulate(isa, &mut sines, near - far, &mut row);
                keep_rolled();
            }
            let [last, scale] = product.constant_bin;
            let total = sum.mul_add(V::splat(isa, last), total) * V::splat(isa, scale);
            total.store_part::<0, 2>(core::slice::from_raw_parts_mut(y, 2), 0);
            let quarter_turn = quarter_turn(isa, false);
            for index in 0..VECTORS {
                let at = product.places[index];
                let [bins, images] = complex_bins([cosines[index], sines[index]], quarter_turn);
                bins.write(y.add(2 + at));
                images.reverse_pairs().write(y.add(reals - V::LANES - at));
            }
        },
    );
}

/// Adds `value` times each vector of a row to its own sum, and moves on to the next row.
///
/// # Safety
/// The row is valid for reading.
#[inline(always)]
unsafe fn accumulate<V: Lanes, const VECTORS: usize>(
    isa: V::Isa,
    sums: &mut [V; VECTORS],
    value: V,
    row: &mut *const V::Real,
) {
    unrolled!(index < VECTORS => {
        // SAFETY: the caller vouches for the row.
        sums[index] = unsafe { V::read(isa, row.add(index * V::LANES)) }.mul_add(value, sums[index]);
    });
    *row = row.wrapping_add(VECTORS * V::LANES);
}

/// Gives `body`, which must be `#[inline(always)]`, the first row, and the start of each line of the
/// input and of the output. Those two may be the same.
#[inline(always)]
fn each_line<T: Float>(
    product: &DenseProduct<T>,
    (x, y): (Option<&[T]>, &mut [T]),
    body: impl Fn(*const T, *const T, *mut T),
) {
    let ([inputs, outputs], rows) = (product.reals, product.rows.as_ptr());
    let mut y = y.as_mut_ptr_range();
    let mut x = x.map_or(y.start.cast_const()..y.end, <[_]>::as_ptr_range);
    while y.start != y.end {
        let (from, to) = (x.start, y.start);
        (x.start, y.start) = (from.wrapping_add(inputs), to.wrapping_add(outputs));
        require(x.start <= x.end && y.start <= y.end);
        body(rows, from, to);
    }
}
