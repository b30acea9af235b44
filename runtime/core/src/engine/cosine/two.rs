//! Types II and III, by Makhoul's reduction to an `rdft` of the same length.
//!
//! The even samples, followed by the odd ones backward, have the spectrum V. Then outputs k and
//! n − k of the DCT-II are the real part and minus the imaginary part of 2 e^(−πik/2n) V(k). The
//! DST-II negates the odd samples and reverses the outputs. Type III takes the same steps backward.

use super::Wave;
use crate::buffer::OutOfMemory;
use crate::engine::algorithm::Boxed;
use crate::engine::fourier::even_cosine::{self, EvenCosine};
use crate::engine::kernels::Cpu;
use crate::engine::matrices::{Matrices, swap_inputs, swap_outputs};
use crate::engine::op_count::OpCount;
use crate::engine::wrapped::{Step, wrap};
use crate::engine::{Float, cos_sin, fourier};
use core::f64::consts::SQRT_2;

pub fn plan<T: Float>(
    cpu: Cpu<T>,
    wave: Wave,
    n: usize,
    transposed: bool,
    scale: f64,
    ortho_ends: bool,
) -> Result<Boxed<T>, OutOfMemory> {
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
    let signs = Matrices::repeating(cpu, n / 2, [[1.0, 0.0], [0.0, wave.parity()]])?;
    // The coefficients that the complex bins give. Then those that bin 0 and any bin n/2 give, with
    // their weights.
    let paired = if wave == Wave::Cos { 1..n } else { 0..n - 1 };
    let place = |k: usize| if wave == Wave::Cos { k } else { n - 1 - k };
    let constant = (place(0), T::from_f64(end_weight));
    let middle = n.is_multiple_of(2).then(|| (place(n / 2), T::from_f64(SQRT_2 * scale)));

    let (spectrum, free) = (fourier::half_spectrum(n), OpCount::default());
    let counts = turns.counts() + OpCount::MUL * (2 - n % 2);
    let (before, after) = if transposed {
        let rotation = Step::by_line([n, spectrum], counts, move |x: &[T], bins, _| {
            bins[0] = x[constant.0] * constant.1;
            turns.fold(&x[paired.clone()], &mut bins[2..]);
            if let Some((at, weight)) = middle {
                bins[n] = x[at] * weight;
            }
        });
        let reordering = Step::by_line([n; 2], free, move |samples, y, _| {
            y[n - 1] = samples[n / 2];
            signs.fold(samples, y);
        });
        (rotation, reordering)
    } else {
        let reordering = Step::by_line([n; 2], free, move |x, samples, _| {
            samples[n / 2] = x[n - 1];
            signs.unfold(x, samples);
        });
        let rotation = Step::by_line([spectrum, n], counts, move |bins: &[T], y, _| {
            y[constant.0] = bins[0] * constant.1;
            turns.unfold(&bins[2..], &mut y[paired.clone()]);
            if let Some((at, weight)) = middle {
                y[at] = bins[n] * weight;
            }
        });
        (reordering, rotation)
    };
    let rdft = fourier::real(cpu, n, transposed, 1.0)?;
    Ok(wrap(cpu.sizes, "makhoul", Some(before), rdft, Some(after)))
}
