//! The `rdft` of an even length, through a complex transform of half that length.
//!
//! Adjacent samples are read as one complex number. With Z their transform, h = n/2 and
//! w = e^(−2πi/n), bin k is conj Z(h − k) + ½ (1 − i wᵏ) (Z(k) − conj Z(h − k)). Undoing that
//! takes the same step with the factor conjugated.

use crate::Error;
use crate::engine::Real;
use crate::engine::algorithm::{Algorithm, Boxed, Counts, Io};
use crate::engine::kernels::Machine;
use crate::engine::matrices::{Matrices, rotation};
use crate::engine::scratch::{room, take};
use crate::engine::trig::cos_sin;
use alloc::boxed::Box;
use core::fmt;

struct Even<T: 'static> {
    n: usize,
    inverse: bool,
    half: Boxed<T>,
    factors: Matrices<T>,
}

pub fn plan<T: Real>(
    machine: Machine<T>,
    n: usize,
    inverse: bool,
    scale: f64,
) -> Result<Boxed<T>, Error> {
    let half = super::complex(machine, n / 2, inverse, if inverse { 2.0 * scale } else { scale })?;
    // The pass starts at bin 0, whose results are replaced, so that half of its vectors are aligned.
    let factors = Matrices::new(machine, n / 4 + 1, &|k| {
        let (cos, sin) = cos_sin(k as u64, n as u64);
        rotation([1.0 - sin, if inverse { cos } else { -cos }], 0.5)
    })?;
    Ok(Box::new(Even { n, inverse, half, factors }))
}

impl<T: Real> Algorithm<T> for Even<T> {
    fn run(&self, io: Io<'_, T>, scratch: &mut [T]) {
        let Io::Apart(x, y) = io else { unreachable!("the sides of an rdft differ in length") };
        let n = self.n;
        if self.inverse {
            let (z, scratch) = take(scratch, n + 2);
            self.factors.untangle(Io::Apart(x, z));
            let half = T::from_f64(0.5);
            (z[0], z[1]) = ((x[0] + x[n]) * half, (x[0] - x[n]) * half);
            self.half.run(Io::Apart(&z[..n], y), scratch);
        } else {
            self.half.run(Io::Apart(x, &mut y[..n]), scratch);
            let ends = (y[0] + y[1], y[0] - y[1]);
            self.factors.untangle(Io::InPlace(y));
            (y[0], y[n]) = ends;
            (y[1], y[n + 1]) = (T::default(), T::default());
        }
    }

    fn scratch_len(&self) -> usize {
        self.half.scratch_len() + if self.inverse { room(self.n + 2) } else { 0 }
    }

    fn counts(&self) -> Counts {
        self.half.counts() + (Counts::ROTATION + Counts::ADD * 6) * (self.n / 4) + Counts::ADD * 2
    }
}

impl<T> fmt::Display for Even<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "halved({})", self.half)
    }
}
