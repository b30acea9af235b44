//! Types II and III, by Makhoul's reduction to an `rdft` of the same length.
//!
//! The even samples, followed by the odd ones backward, have the spectrum V. Then outputs k and
//! n − k of the DCT-II are the real part and minus the imaginary part of 2 e^(−πik/2n) V(k). The
//! DST-II negates the odd samples and reverses the outputs. Type III takes the same steps backward.

use super::Wave;
use crate::Error;
use crate::engine::algorithm::{Algorithm, Boxed, Io};
use crate::engine::fourier::even_cosine::{self, EvenCosine};
use crate::engine::kernels::Cpu;
use crate::engine::matrices::{Matrices, swap_inputs, swap_outputs};
use crate::engine::op_count::OpCount;
use crate::engine::scratch::{room, take};
use crate::engine::{Float, cos_sin, fourier};
use alloc::boxed::Box;
use core::f64::consts::SQRT_2;
use core::fmt;
use core::ops::Range;

struct Makhoul<T: 'static> {
    n: usize,
    /// Type III, as opposed to type II.
    transposed: bool,
    signs: Matrices<T>,
    rdft: Boxed<T>,
    turns: Matrices<T>,
    /// The coefficients that the complex bins give.
    paired: Range<usize>,
    /// The coefficient that bin 0 gives, and its weight.
    constant: (usize, T),
    /// The same for bin n/2, if n is even.
    middle: Option<(usize, T)>,
}

pub fn plan<T: Float>(
    cpu: Cpu<T>,
    wave: Wave,
    n: usize,
    transposed: bool,
    scale: f64,
    ortho_ends: bool,
) -> Result<Boxed<T>, Error> {
    // The inverse `rdft` doubles its complex bins by itself.
    let doubled = if transposed { scale } else { 2.0 * scale };
    // The scale often holds a rounded √½, whose error a quotient cancels and a product doubles.
    let end_weight = if ortho_ends { 2.0 * scale / SQRT_2 } else { doubled };
    if n.is_multiple_of(2) && n >= even_cosine::SHORTEST {
        let (sine, constant, middle) = (wave == Wave::Sin, end_weight, SQRT_2 * scale);
        return EvenCosine { n, sine, transposed, constant, middle, paired: doubled }.plan(cpu);
    }
    let turns = Matrices::new(cpu, (n - 1) / 2, &|j| {
        let (cos, sin) = cos_sin(j as u64 + 1, 4 * n as u64);
        let reflection = [[cos * doubled, sin * doubled], [sin * doubled, -cos * doubled]];
        match (wave, transposed) {
            (Wave::Cos, _) => reflection,
            (Wave::Sin, false) => swap_outputs(reflection),
            (Wave::Sin, true) => swap_inputs(reflection),
        }
    })?;
    let place = |k: usize| if wave == Wave::Cos { k } else { n - 1 - k };
    Ok(Box::new(Makhoul {
        n,
        transposed,
        signs: Matrices::repeating(cpu, n / 2, [[1.0, 0.0], [0.0, wave.parity()]])?,
        rdft: fourier::real(cpu, n, transposed, 1.0)?,
        turns,
        paired: if wave == Wave::Cos { 1..n } else { 0..n - 1 },
        constant: (place(0), T::from_f64(end_weight)),
        middle: n.is_multiple_of(2).then(|| (place(n / 2), T::from_f64(SQRT_2 * scale))),
    }))
}

impl<T: Float> Algorithm<T> for Makhoul<T> {
    fn run(&self, io: Io<'_, T>, scratch: &mut [T]) {
        let n = self.n;
        let (samples, scratch) = take(scratch, n);
        let (bins, scratch) = take(scratch, fourier::half_spectrum(n));
        let x = io.input();
        if self.transposed {
            bins[0] = x[self.constant.0] * self.constant.1;
            self.turns.fold(&x[self.paired.clone()], &mut bins[2..]);
            if let Some((at, weight)) = self.middle {
                bins[n] = x[at] * weight;
            }
            self.rdft.run(Io::Apart(bins, samples), scratch);
            let y = io.output();
            y[n - 1] = samples[n / 2];
            self.signs.fold(samples, y);
        } else {
            samples[n / 2] = x[n - 1];
            self.signs.unfold(x, samples);
            self.rdft.run(Io::Apart(samples, bins), scratch);
            let y = io.output();
            y[self.constant.0] = bins[0] * self.constant.1;
            self.turns.unfold(&bins[2..], &mut y[self.paired.clone()]);
            if let Some((at, weight)) = self.middle {
                y[at] = bins[n] * weight;
            }
        }
    }

    fn scratch_len(&self) -> usize {
        room(self.n) + room(fourier::half_spectrum(self.n)) + self.rdft.scratch_len()
    }

    fn counts(&self) -> OpCount {
        self.rdft.counts() + self.turns.counts() + OpCount::MUL * (2 - self.n % 2)
    }
}

impl<T> fmt::Display for Makhoul<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "makhoul({})", self.rdft)
    }
}
