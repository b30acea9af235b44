//! Hadamard matrices of other orders: one of Paley's, times Sylvester's by a Kronecker product.
//!
//! Both constructions start from the conference matrix C of a prime q. With χ the Legendre symbol,
//! its entry (i, j) is χ(j − i), inside a border of ones above and χ(−1) at the left. That is a
//! cyclic convolution, which keeps large orders at n log n. Small ones are multiplied out.

use super::sylvester::Sylvester;
use crate::Error;
use crate::engine::algorithm::{Algorithm, Boxed, Counts, Io};
use crate::engine::fourier::Data;
use crate::engine::fourier::convolution::{Convolution, Kernel, cyclic_length};
use crate::engine::kernels::product::Job;
use crate::engine::kernels::{Kernels, Machine};
use crate::engine::scratch::{room, take};
use crate::engine::{Real, primes};
use crate::plan::buffer::{Buffer, zeros};
use alloc::boxed::Box;
use alloc::vec::Vec;
use core::fmt;

/// Past this order, long sums lose accuracy, and a convolution is as quick.
const LARGEST_DENSE: usize = 160;

/// C + I if the prime is 3 modulo 4, and otherwise [[C + I, C − I], [C − I, −C − I]].
#[derive(Clone, Copy)]
pub struct Paley {
    prime: usize,
}

impl Paley {
    /// The smallest matrix that leaves a power of two, by the first construction if both give it.
    pub fn dividing(n: usize) -> Option<Paley> {
        let fits = |prime: usize, residue| prime % 4 == residue && primes::is_prime(prime);
        (0..n.trailing_zeros().saturating_sub(1)).rev().map(|twos| n >> twos).find_map(|order| {
            let (first, second) = (order - 1, order / 2 - 1);
            let prime = if fits(first, 3) { first } else { fits(second, 1).then_some(second)? };
            Some(Paley { prime })
        })
    }

    fn is_doubled(self) -> bool {
        self.prime % 4 == 1
    }

    fn order(self) -> usize {
        (self.prime + 1) << u8::from(self.is_doubled())
    }

    fn legendre_symbols(self) -> Result<Vec<i8>, Error> {
        let mut symbols = zeros(self.prime)?;
        symbols[1..].fill(-1);
        for root in 1..=self.prime / 2 {
            symbols[primes::product(root, root, self.prime)] = 1;
        }
        Ok(symbols)
    }

    fn entry(self, symbols: &[i8], row: usize, column: usize) -> i8 {
        let (q, size) = (self.prime, self.prime + 1);
        let (i, j) = (row % size, column % size);
        let (conference, identity) = match (i, j) {
            _ if i == j => (0, 1),
            (0, _) => (1, 0),
            (_, 0) => (symbols[q - 1], 0),
            _ => (symbols[(q + j - i) % q], 0),
        };
        match row / size + column / size {
            0 => conference + identity,
            1 => conference - identity,
            _ => -conference - identity,
        }
    }

    pub fn plan<T: Real>(
        self,
        machine: Machine<T>,
        n: usize,
        inverse: bool,
        scale: f64,
    ) -> Result<Boxed<T>, Error> {
        let (order, symbols) = (self.order(), self.legendre_symbols()?);
        let width = n / order;
        let columns = if order <= LARGEST_DENSE {
            // A single column is multiplied as a row, so that the matrix fills the vectors.
            let mut matrix = Buffer::zeroed(order * order)?;
            for (at, entry) in matrix.iter_mut().enumerate() {
                let (i, j) = if inverse == (width == 1) {
                    (at / order, at % order)
                } else {
                    (at % order, at / order)
                };
                *entry = T::from_f64(self.entry(&symbols, i, j).into());
            }
            let lanes = if width == 1 { order } else { width };
            Columns::Dense(machine.fitting(lanes), matrix)
        } else {
            let q = self.prime;
            let weight = &|lag: i64| [symbols[(-lag).rem_euclid(q as i64) as usize].into(), 0.0];
            let len = cyclic_length(machine, Data::Real, q);
            let kernel = Kernel { inputs: q, outputs: q, weight, scale: 1.0, conjugated: false };
            Columns::Convolved(Convolution::new(machine, Data::Real, len, &kernel)?)
        };
        let rows = Sylvester::new(machine, width, order, scale);
        Ok(Box::new(Product { paley: self, width, inverse, rows, columns }))
    }
}

/// The data is `order` rows of `width`: Sylvester's matrix acts on each, and Paley's across them.
struct Product<T: 'static> {
    paley: Paley,
    width: usize,
    inverse: bool,
    rows: Sylvester<T>,
    columns: Columns<T>,
}

enum Columns<T: 'static> {
    Dense(&'static Kernels<T>, Buffer<T>),
    Convolved(Convolution<T>),
}

impl<T: Real> Product<T> {
    fn multiply(&self, kernels: &Kernels<T>, matrix: &[T], x: &[T], y: &mut [T]) {
        let (order, width) = (self.paley.order(), self.width);
        let (x, product) = Io::Apart(x, y).pointers(order * width, order * width);
        let (matrix, inner) = (matrix.as_ptr(), order);
        let job = match width {
            1 => Job { left: x, right: matrix, product, rows: 1, inner, width: order },
            _ => Job { left: matrix, right: x, product, rows: order, inner, width },
        };
        // SAFETY: the lengths have been checked, and the kernels were chosen to fit the width.
        unsafe { (kernels.product)(&job) }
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
        y(0, core.run(samples, q, [T::default(); 2], scratch)[0]);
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

impl<T: Real> Algorithm<T> for Product<T> {
    fn run(&self, io: Io<'_, T>, scratch: &mut [T]) {
        let (rows, scratch) = take(scratch, self.paley.order() * self.width);
        self.rows.run(Io::Apart(io.input(), rows), scratch);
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

    fn counts(&self) -> Counts {
        let order = self.paley.order();
        let column = match &self.columns {
            Columns::Dense(..) => (Counts::ADD + Counts::MUL) * (order * order),
            Columns::Convolved(core) if self.paley.is_doubled() => {
                core.counts() * 2 + Counts::ADD * (4 * order)
            }
            Columns::Convolved(core) => core.counts() + Counts::ADD * (2 * order),
        };
        self.rows.counts() + column * self.width
    }
}

impl<T> fmt::Display for Product<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "paley {} ", self.paley.order())?;
        match &self.columns {
            Columns::Dense(kernels, _) => write!(f, "({} matrix)", kernels.name)?,
            Columns::Convolved(core) => write!(f, "({core})")?,
        }
        write!(f, " x {}", self.rows)
    }
}
