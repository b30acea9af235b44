//! Hadamard matrices of other orders: one of Paley's, times Sylvester's by a Kronecker product.
//!
//! Paley's conference matrix C is a cyclic convolution with the Legendre symbol, inside a border.
//! That keeps large orders at n log n. Small ones are multiplied out.

use super::sylvester::Sylvester;
use crate::buffer::{AlignedVec, OutOfMemory, zeros};
use crate::engine::algorithm::{Algorithm, Boxed, Io};
use crate::engine::fourier::Data;
use crate::engine::fourier::convolution::{Convolution, ConvolutionKernel, cyclic_length};
use crate::engine::kernels::memory::cells;
use crate::engine::kernels::product::ProductJob;
use crate::engine::kernels::{Cpu, Kernels};
use crate::engine::op_count::OpCount;
use crate::engine::scratch::{room, take};
use crate::engine::{Crew, Float};
use alloc::boxed::Box;
use core::fmt;
use kronel_maths::hadamard::{is_paley_negative, mark_squares, paley_prime};

/// Past this order, long sums lose accuracy, and a convolution is as quick.
const LARGEST_DENSE: usize = 160;

/// C + I if the prime is 3 modulo 4, and otherwise [[C + I, C − I], [C − I, −C − I]].
#[derive(Clone, Copy)]
pub struct Paley {
    prime: usize,
}

impl Paley {
    pub fn of_order(order: usize) -> Paley {
        Paley { prime: paley_prime(order) }
    }

    fn is_doubled(self) -> bool {
        self.prime % 4 == 1
    }

    fn order(self) -> usize {
        (self.prime + 1) << u8::from(self.is_doubled())
    }

    pub fn plan<T: Float>(
        self,
        cpu: Cpu<T>,
        n: usize,
        inverse: bool,
        scale: f64,
    ) -> Result<Boxed<T>, OutOfMemory> {
        let (order, mut is_square) = (self.order(), zeros(self.prime)?);
        mark_squares(&mut is_square);
        let width = n / order;
        let columns = if order <= LARGEST_DENSE {
            // A single column is multiplied as a row, so that the matrix fills the vectors.
            let mut matrix = AlignedVec::zeroed(order * order)?;
            for (at, entry) in matrix.iter_mut().enumerate() {
                let (i, j) = if inverse == (width == 1) {
                    (at / order, at % order)
                } else {
                    (at % order, at / order)
                };
                *entry = T::from_f64(if is_paley_negative(&is_square, i, j) { -1.0 } else { 1.0 });
            }
            let lanes = if width == 1 { order } else { width };
            Columns::Dense(cpu.fitting(lanes), matrix)
        } else {
            let q = self.prime;
            let weight = &|lag: i64| match (-lag).rem_euclid(q as i64) as usize {
                0 => [0.0; 2],
                residue => [if is_square[residue] { 1.0 } else { -1.0 }, 0.0],
            };
            let len = cyclic_length(cpu, Data::Real, q);
            let kernel =
                ConvolutionKernel { inputs: q, outputs: q, weight, scale: 1.0, conjugated: false };
            Columns::Convolved(Convolution::new(cpu, Data::Real, len, &kernel)?)
        };
        let rows = Sylvester::new(cpu, width, order, scale);
        Ok(Box::new(PaleyProduct { paley: self, width, inverse, rows, columns }))
    }
}

/// The data is `order` rows of `width`: Sylvester's matrix acts on each, and Paley's across them.
struct PaleyProduct<T: 'static> {
    paley: Paley,
    width: usize,
    inverse: bool,
    rows: Sylvester<T>,
    columns: Columns<T>,
}

enum Columns<T: 'static> {
    Dense(&'static Kernels<T>, AlignedVec<T>),
    Convolved(Convolution<T>),
}

impl<T: Float> PaleyProduct<T> {
    fn multiply(&self, kernels: &Kernels<T>, matrix: &[T], x: &[T], y: &mut [T]) {
        let (order, width) = (self.paley.order(), self.width);
        let (product, inner) = (cells(y), order);
        let job = match width {
            1 => ProductJob { left: x, right: matrix, product, rows: 1, inner, width: order },
            _ => ProductJob { left: matrix, right: x, product, rows: order, inner, width },
        };
        (kernels.product)(&job);
    }

    /// Gives `y` each entry of C `x`.
    fn conference(
        &self,
        core: &Convolution<T>,
        x: &dyn Fn(usize) -> T,
        y: &mut dyn FnMut(usize, T),
        scratch: &mut [T],
    ) {
        let q = self.paley.prime;
        let (samples, scratch) = take(scratch, core.reals());
        samples[..q].iter_mut().zip(1..).for_each(|(sample, j)| *sample = x(j));
        y(0, core.run((samples, q), [T::default(); 2], scratch, Crew::ALONE)[0]);
        let border = if self.paley.is_doubled() { x(0) } else { -x(0) };
        samples[..q].iter().zip(1..).for_each(|(&sample, i)| y(i, sample + border));
    }

    fn convolve(&self, core: &Convolution<T>, x: &[T], y: &mut [T], scratch: &mut [T]) {
        for column in 0..self.width {
            let at = |row: usize| row * self.width + column;
            if self.paley.is_doubled() {
                let below = |row: usize| at(row + self.paley.prime + 1);
                let (sum, difference) = (|j| x[at(j)] + x[below(j)], |j| x[at(j)] - x[below(j)]);
                self.conference(core, &sum, &mut |i, c| y[at(i)] = c + difference(i), scratch);
                self.conference(core, &difference, &mut |i, c| y[below(i)] = c - sum(i), scratch);
            } else {
                // This C is antisymmetric.
                let sign = T::from_f64(if self.inverse { -1.0 } else { 1.0 });
                self.conference(
                    core,
                    &|j| x[at(j)],
                    &mut |i, c| y[at(i)] = x[at(i)] + c * sign,
                    scratch,
                );
            }
        }
    }
}

impl<T: Float> Algorithm<T> for PaleyProduct<T> {
    fn run(&self, io: Io<'_, T>, scratch: &mut [T], crew: Crew<'_>) {
        let (rows, scratch) = take(scratch, self.paley.order() * self.width);
        self.rows.run(Io::apart(io.input(), rows), scratch, crew);
        match &self.columns {
            Columns::Dense(kernels, matrix) => self.multiply(kernels, matrix, rows, io.output()),
            Columns::Convolved(core) => self.convolve(core, rows, io.output(), scratch),
        }
    }

    fn scratch_len(&self) -> usize {
        let core =
            if let Columns::Convolved(core) = &self.columns { core.scratch_len() } else { 0 };
        room(self.paley.order() * self.width) + core
    }

    fn counts(&self) -> OpCount {
        let order = self.paley.order();
        let column = match &self.columns {
            Columns::Dense(..) => (OpCount::ADD + OpCount::MUL) * (order * order),
            Columns::Convolved(core) if self.paley.is_doubled() => {
                core.counts() * 2 + OpCount::ADD * (4 * order)
            }
            Columns::Convolved(core) => core.counts() + OpCount::ADD * (2 * order),
        };
        self.rows.counts() + column * self.width
    }
}

impl<T: Float> fmt::Display for PaleyProduct<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "paley {} ", self.paley.order())?;
        match &self.columns {
            Columns::Dense(kernels, _) => write!(f, "({} matrix)", kernels.name)?,
            Columns::Convolved(core) => write!(f, "({core})")?,
        }
        write!(f, " x {}", self.rows)
    }
}
