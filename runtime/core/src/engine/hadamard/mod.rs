//! The Hadamard and Walsh transforms.

mod paley;
mod sylvester;

use super::Float;
use super::algorithm::Boxed;
use super::kernels::Cpu;
use super::kernels::memory::keep_rolled;
use super::op_count::OpCount;
use super::wrapped::{Step, wrap};
use crate::buffer::OutOfMemory;
use alloc::boxed::Box;
use kronel_maths::hadamard::{paley_order, row_of_sequency};
use paley::Paley;
use sylvester::Sylvester;

pub fn plan<T: Float>(
    cpu: Cpu<T>,
    n: usize,
    inverse: bool,
    scale: f64,
) -> Result<Boxed<T>, OutOfMemory> {
    match paley_order(n) {
        1 => Ok(Box::new(Sylvester::new(cpu, n, 1, scale))),
        order => Paley::of_order(order).plan(cpu, n, inverse, scale),
    }
}

pub fn walsh<T: Float>(cpu: Cpu<T>, n: usize, scale: f64) -> Boxed<T> {
    let sort =
        Step::by_line([n; 2], OpCount::default(), |natural, y, _| sort_by_sequency(natural, y));
    wrap(cpu.sizes, "sequency", None, Box::new(Sylvester::new(cpu, n, 1, scale)), Some(sort))
}

/// The outputs in a run, which are picked from one short list of offsets.
const RUN: usize = 16;

fn sort_by_sequency<T: Copy>(natural: &[T], y: &mut [T]) {
    let n = y.len();
    if n < RUN * RUN {
        for (k, y) in y.iter_mut().enumerate() {
            *y = natural[row_of_sequency(k, n)];
            keep_rolled();
        }
        return;
    }
    // The row is linear over bits. Runs a sixteenth of the output apart share cache lines of the
    // input, so they are done together.
    let (offsets, spread) = (rows_of_run(1, n), rows_of_run(n / RUN, n));
    for start in (0..n / RUN).step_by(RUN) {
        let first = row_of_sequency(start, n);
        for (part, spread) in y.chunks_exact_mut(n / RUN).zip(spread) {
            for (y, offset) in part[start..start + RUN].iter_mut().zip(offsets) {
                *y = natural[first ^ spread ^ offset];
            }
        }
    }
}

#[inline(never)]
fn rows_of_run(step: usize, n: usize) -> [usize; RUN] {
    let mut rows = [0; RUN];
    for (k, row) in rows.iter_mut().enumerate() {
        *row = row_of_sequency(k * step, n);
        keep_rolled();
    }
    rows
}
