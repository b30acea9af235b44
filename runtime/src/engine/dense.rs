//! The shortest transforms, as a product with their matrix. It takes one call for many lines, where
//! a factorization takes several for each.

use super::algorithm::{Algorithm, Boxed, Counts, Io};
use super::fourier::half_spectrum;
use super::kernels::product::{BAND, Job};
use super::kernels::{Kernels, Machine};
use super::scratch::room;
use super::trig::{cos_sin, root};
use super::{Real, Request};
use crate::Error;
use crate::plan::Kind;
use crate::plan::buffer::Buffer;
use alloc::boxed::Box;
use core::f64::consts::SQRT_2;
use core::fmt;

/// How many lines go through one product, which stay in the cache while it passes over them.
const LINES_AT_ONCE: usize = 4 * BAND;

struct Dense<T: 'static> {
    kernels: &'static Kernels<T>,
    request: Request,
    inputs: usize,
    outputs: usize,
    /// A row for each input.
    matrix: Buffer<T>,
}

/// Whether the product takes fewer cycles than a factorization needs to start its passes.
pub fn is_quicker<T: Real>(machine: Machine<T>, request: Request) -> bool {
    // The more passes a kind takes, the longer it takes to start them.
    let budget = match request.kind {
        Kind::Hadamard | Kind::Walsh => return false,
        Kind::Dft => 20.0,
        Kind::Rdft => 35.0,
        Kind::Dct4 | Kind::Dst4 => 50.0,
        _ => 105.0,
    };
    let [inputs, outputs] = request.reals();
    let kernels = machine.fitting(outputs);
    let products = inputs as f32 * outputs.div_ceil(kernels.lanes) as f32;
    request.n > 1 && 0.5 * products * kernels.slowness <= budget
}

pub fn plan<T: Real>(machine: Machine<T>, request: Request) -> Result<Boxed<T>, Error> {
    let [inputs, outputs] = request.reals();
    let mut matrix = Buffer::zeroed(inputs * outputs)?;
    for (at, weight) in matrix.iter_mut().enumerate() {
        *weight = T::from_f64(entry(request, (at / outputs) as u64, (at % outputs) as u64));
    }
    Ok(Box::new(Dense { kernels: machine.fitting(outputs), request, inputs, outputs, matrix }))
}

/// The weight of real `j` of the input in real `k` of the output.
fn entry(request: Request, j: u64, k: u64) -> f64 {
    let Request { kind, n, inverse, scale, ortho_ends } = request;
    let n = n as u64;
    let (cos, sin) = (|part, whole| cos_sin(part, whole).0, |part, whole| cos_sin(part, whole).1);
    // An end point of the input counts once and the others twice. `ortho` evens that out.
    let weight = |input_ends: bool, output_ends: bool| match (input_ends, output_ends) {
        _ if !ortho_ends => scale * if input_ends { 1.0 } else { 2.0 },
        (true, true) => scale,
        (false, false) => 2.0 * scale,
        _ => 2.0 * scale / SQRT_2,
    };
    let (time, frequency) = if inverse { (k, j) } else { (j, k) };
    match (kind, inverse) {
        (Kind::Dft, _) => {
            let [re, im] = root(j / 2 * (k / 2), n, inverse);
            scale * [[re, im], [-im, re]][j as usize % 2][k as usize % 2]
        }
        (Kind::Rdft, _) => {
            let (bin, part) = (frequency / 2, frequency as usize % 2);
            let stands_for_two = inverse && bin != 0 && 2 * bin != n;
            root(time * bin, n, false)[part] * if stands_for_two { 2.0 * scale } else { scale }
        }
        // A cosine plus a sine is one cosine an eighth of a turn back, which rounds once less.
        (Kind::Dht, _) => 2.0 * scale / SQRT_2 * cos(8 * j * k + 7 * n, 8 * n),
        (Kind::Dct1, _) => {
            weight(j == 0 || j == n - 1, k == 0 || k == n - 1) * cos(j * k, 2 * (n - 1))
        }
        (Kind::Dst1, _) => 2.0 * scale * sin((j + 1) * (k + 1), 2 * (n + 1)),
        (Kind::Dct2, false) | (Kind::Dct3, true) => {
            weight(false, k == 0) * cos((2 * j + 1) * k, 4 * n)
        }
        (Kind::Dct2 | Kind::Dct3, _) => weight(j == 0, false) * cos(j * (2 * k + 1), 4 * n),
        (Kind::Dst2, false) | (Kind::Dst3, true) => {
            weight(false, k == n - 1) * sin((2 * j + 1) * (k + 1), 4 * n)
        }
        (Kind::Dst2 | Kind::Dst3, _) => {
            weight(j == n - 1, false) * sin((j + 1) * (2 * k + 1), 4 * n)
        }
        (Kind::Dct4, _) => 2.0 * scale * cos((2 * j + 1) * (2 * k + 1), 8 * n),
        (Kind::Dst4, _) => 2.0 * scale * sin((2 * j + 1) * (2 * k + 1), 8 * n),
        (Kind::Mdct, _) => scale * cos((2 * time + 1 + n) * (2 * frequency + 1), 8 * n),
        (Kind::Hadamard | Kind::Walsh, _) => unreachable!("their passes are always quicker"),
    }
}

impl<T: Real> Dense<T> {
    /// Zeroes the imaginary parts that a real signal's spectra do not have. A weight of zero would
    /// let a NaN through.
    fn clear_real_bins(&self, spectra: &mut [T]) {
        let n = self.request.n;
        for spectrum in spectra.chunks_exact_mut(half_spectrum(n)) {
            spectrum[1] = T::default();
            spectrum[n + 1..].fill(T::default());
        }
    }

    #[inline]
    fn multiply(&self, x: &[T], y: &mut [T], lines: usize) {
        let (inner, width) = (self.inputs, self.outputs);
        assert!(x.len() == lines * inner && y.len() == lines * width);
        let (left, right, product) = (x.as_ptr(), self.matrix.as_ptr(), y.as_mut_ptr());
        // SAFETY: the lengths have been checked, the borrows are apart, and the outputs fill a vector.
        unsafe { (self.kernels.product)(&Job { left, right, product, rows: lines, inner, width }) }
    }
}

impl<T: Real> Algorithm<T> for Dense<T> {
    fn run(&self, io: Io<'_, T>, scratch: &mut [T]) {
        self.run_lines(io, [self.inputs, self.outputs], scratch);
    }

    fn run_lines(&self, io: Io<'_, T>, _: [usize; 2], scratch: &mut [T]) {
        let (mut x, mut y) = io.split();
        let is_rdft = self.request.kind == Kind::Rdft;
        while !y.is_empty() {
            // A single line is recognized without dividing.
            let lines = if y.len() == self.outputs { 1 } else { y.len() / self.outputs };
            let lines = lines.min(LINES_AT_ONCE);
            let output = y.split_off_mut(..lines * self.outputs).expect("the lines are there");
            let input = x.as_mut().and_then(|x| x.split_off(..lines * self.inputs));
            match input {
                Some(input) if !(is_rdft && self.request.inverse) => {
                    self.multiply(input, output, lines);
                    if is_rdft {
                        self.clear_real_bins(output);
                    }
                }
                _ => {
                    let copy = &mut scratch[..lines * self.inputs];
                    copy.copy_from_slice(input.unwrap_or(output));
                    if is_rdft {
                        self.clear_real_bins(copy);
                    }
                    self.multiply(copy, output, lines);
                }
            }
        }
    }

    fn scratch_len(&self) -> usize {
        room(LINES_AT_ONCE * self.inputs)
    }

    fn counts(&self) -> Counts {
        (Counts::MUL * self.inputs + Counts::ADD * (self.inputs - 1)) * self.outputs
    }
}

impl<T> fmt::Display for Dense<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} matrix {} x {}", self.kernels.name, self.outputs, self.inputs)
    }
}
