//! Type IV of even length, by [`kronel_maths::Identity::Rotated`]. The reflection that makes it a
//! DST-IV comes down to conjugates, and so to a `dft` of the opposite sign.

use super::Wave;
use crate::buffer::{AlignedVec, OutOfMemory};
use crate::engine::algorithm::Boxed;
use crate::engine::kernels::blocks::Blocks;
use crate::engine::kernels::memory::cells;
use crate::engine::kernels::pairs::{CrossJob, CrossKernel};
use crate::engine::kernels::{Cpu, Kernels};
use crate::engine::op_count::OpCount;
use crate::engine::trig::root;
use crate::engine::wrapped::{Step, wrap};
use crate::engine::{Float, fourier};

pub fn plan<T: Float>(
    cpu: Cpu<T>,
    wave: Wave,
    n: usize,
    scale: f64,
) -> Result<Boxed<T>, OutOfMemory> {
    let (kernels, sine) = (cpu.fitting(n / 2), wave == Wave::Sin);
    // A number with its parts exchanged is i times its conjugate.
    let before = crossing((kernels, kernels.cross_in), n / 2, &|j| {
        let [re, im] = root(4 * j as u64 + 1, 8 * n as u64, false);
        if sine { [-im, -re] } else { [re, im] }
    })?;
    let after = crossing((kernels, kernels.cross_out), n / 2, &|k| {
        root(k as u64, 2 * n as u64, !sine).map(|part| 2.0 * scale * part)
    })?;
    let dft = fourier::complex(cpu, n / 2, sine, 1.0)?;
    Ok(wrap(cpu.sizes, "rotated", Some(before), dft, Some(after)))
}

/// A pass of [`cross`](crate::engine::kernels::pairs::cross).
fn crossing<T: Float>(
    (kernels, kernel): (&Kernels<T>, CrossKernel<T>),
    pairs: usize,
    factor: &dyn Fn(usize) -> [f64; 2],
) -> Result<Step<T>, OutOfMemory> {
    let (lanes, blocks) = (kernels.lanes, Blocks::new(kernels.lanes, 0..pairs.div_ceil(2)));
    let mut factors = AlignedVec::zeroed(4 * lanes * blocks.count())?;
    for (at, block) in factors.chunks_exact_mut(2 * lanes).enumerate() {
        let near = blocks.start(at / 2);
        let first = if at % 2 == 0 { near } else { pairs - lanes - near };
        kernels.fill_block(block, |j| factor(first + j));
    }
    Ok(Step::by_line([2 * pairs; 2], OpCount::ROTATION * pairs, move |from, to, _| {
        kernel(&CrossJob { from: from.into(), to: cells(to), blocks: &blocks, factors: &factors });
    }))
}
