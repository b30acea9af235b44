//! The MDCT: with the samples in quarters a, b, c and d, and r for a reversal, it is half the
//! DCT-IV of (−r c − d, a − r b). The inverse is the transpose.

use crate::Kind;
use crate::buffer::OutOfMemory;
use crate::engine::algorithm::{Boxed, CorePlanner};
use crate::engine::kernels::Cpu;
use crate::engine::kernels::memory::cells;
use crate::engine::kernels::reorder::ReflectJob;
use crate::engine::op_count::OpCount;
use crate::engine::wrapped::{Step, wrap};
use crate::engine::{Float, LineRequest};

type ReflectKernel<T> = fn(&ReflectJob<'_, T>);

pub fn plan<T: Float>(
    cpu: Cpu<T>,
    request @ LineRequest { n, inverse, scale, .. }: LineRequest,
    plan_core: CorePlanner<'_, T>,
) -> Result<Boxed<T>, OutOfMemory> {
    let core = LineRequest { kind: Kind::Dct4, inverse: false, scale: 0.5 * scale, ..request };
    let kernel = cpu.fitting(n / 2).reflect;
    let (before, after) = ((!inverse).then(|| fold(kernel, n)), inverse.then(|| unfold(kernel, n)));
    Ok(wrap(cpu.sizes, "lapped", before, plan_core(core)?, after))
}

fn fold<T: Float>(kernel: ReflectKernel<T>, n: usize) -> Step<T> {
    let weights = [[1.0, -1.0, 1.0, -1.0], [-1.0; 4]].map(|weights| weights.map(T::from_f64));
    Step::by_line([2 * n, n], OpCount::ADD * n, move |x, folded, _| {
        let ((late, early), (ab, cd)) = (cells(folded).split_at(n / 2), x.split_at(n));
        let ((a, b), (c, d)) = (ab.split_at(n / 2), cd.split_at(n / 2));
        kernel(&ReflectJob { forward: a, backward: b, results: [early; 2], weights: &weights[0] });
        kernel(&ReflectJob { forward: d, backward: c, results: [late; 2], weights: &weights[1] });
    })
}

fn unfold<T: Float>(kernel: ReflectKernel<T>, n: usize) -> Step<T> {
    let weights = [[1.0, 0.0, 0.0, -1.0], [0.0, -1.0, -1.0, 0.0]];
    let weights = weights.map(|weights| weights.map(T::from_f64));
    Step::by_line([n, 2 * n], OpCount::default(), move |folded, y, _| {
        let ((late, early), (ab, cd)) = (folded.split_at(n / 2), cells(y).split_at(n));
        let reflect = |list, results, weights| {
            kernel(&ReflectJob { forward: list, backward: list, results, weights });
        };
        reflect(early, ab.split_at(n / 2).into(), &weights[0]);
        reflect(late, cd.split_at(n / 2).into(), &weights[1]);
    })
}
