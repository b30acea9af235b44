//! The MDCT: with the samples in quarters a, b, c and d, and r for a reversal, it is half the
//! DCT-IV of (−r c − d, a − r b). The inverse is the transpose.

use crate::engine::algorithm::{Algorithm, Boxed, CorePlanner, Io};
use crate::engine::kernels::Cpu;
use crate::engine::kernels::memory::cells;
use crate::engine::kernels::reorder::ReflectJob;
use crate::engine::op_count::OpCount;
use crate::engine::scratch::{room, take};
use crate::engine::{Float, LineRequest};
use crate::{Error, Kind};
use alloc::boxed::Box;
use core::fmt;

struct Lapped<T> {
    n: usize,
    inverse: bool,
    reflect: fn(&ReflectJob<'_, T>),
    dct4: Boxed<T>,
}

pub fn plan<T: Float>(
    cpu: Cpu<T>,
    request @ LineRequest { n, inverse, scale, .. }: LineRequest,
    plan_core: CorePlanner<'_, T>,
) -> Result<Boxed<T>, Error> {
    let core = LineRequest { kind: Kind::Dct4, inverse: false, scale: 0.5 * scale, ..request };
    Ok(Box::new(Lapped { n, inverse, reflect: cpu.fitting(n / 2).reflect, dct4: plan_core(core)? }))
}

impl<T: Float> Algorithm<T> for Lapped<T> {
    fn run(&self, io: Io<'_, T>, scratch: &mut [T]) {
        let (n, half) = (self.n, self.n / 2);
        let (zero, plus, minus) = (T::default(), T::from_f64(1.0), T::from_f64(-1.0));
        let (folded, scratch) = take(scratch, n);
        let reflect = |forward, backward, results, weights| {
            (self.reflect)(&ReflectJob { forward, backward, results, weights });
        };
        if self.inverse {
            self.dct4.run(Io::Apart(io.input(), folded), scratch);
            let ((late, early), (ab, cd)) = (folded.split_at(half), cells(io.output()).split_at(n));
            reflect(early, early, ab.split_at(half).into(), [[plus, zero], [zero, minus]]);
            reflect(late, late, cd.split_at(half).into(), [[zero, minus], [minus, zero]]);
        } else {
            let ((late, early), (ab, cd)) = (cells(folded).split_at(half), io.input().split_at(n));
            let ((a, b), (c, d)) = (ab.split_at(half), cd.split_at(half));
            reflect(a, b, [early; 2], [[plus, minus]; 2]);
            reflect(d, c, [late; 2], [[minus, minus]; 2]);
            self.dct4.run(Io::Apart(folded, io.output()), scratch);
        }
    }

    fn scratch_len(&self) -> usize {
        room(self.n) + self.dct4.scratch_len()
    }

    fn counts(&self) -> OpCount {
        self.dct4.counts() + OpCount::ADD * if self.inverse { 0 } else { self.n }
    }
}

impl<T> fmt::Display for Lapped<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "lapped({})", self.dct4)
    }
}
