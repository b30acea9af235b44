//! The pass along a long axis of a block. One loop goes round all the passes of the transform, and
//! takes a *strip* of lines at a time, so that scratch is small and stays in the cache.

use super::assembly::Assembly;
use super::axis::LongAxis;
use super::lines::{Lines, window_starts};
use super::plane::PlanePass;
use super::sweep::Sweep;
use crate::collecting::Collecting;
use crate::costs::loops::LONGEST_TRANSPOSED;
use crate::vector::tile::Arrangement;

/// Adds the passes, and says what they do.
pub(super) fn append(assembly: &mut Assembly, transform: &LongAxis, pass: PlanePass) -> String {
    let (PlanePass { axis, from, to }, total) = (pass, pass.count());
    let lanes = assembly.program.machine.lanes;
    let is_rows = [from, to].map(|plane| plane.arrangement(axis) == Arrangement::Rows);
    // A row can fill the lanes by itself, which is quicker if it is complex or very long.
    let is_each_enough = from.unit.max(to.unit) == 2 || from.shape[axis] > LONGEST_TRANSPOSED;
    let width = if is_rows == [true; 2] && is_each_enough { 1 } else { lanes };

    let mut strategy = None;
    if total >= width {
        let steps = [from, to].map(|plane| (plane.buffer, width * plane.step(axis)));
        strategy = Some(assembly.repeat(total / width, &steps, |assembly| {
            let [source, target] = [from, to].map(|plane| plane.lines(axis, 0..width));
            let lens = [from, to].map(|plane| plane.shape[axis] * plane.unit);
            let is_turned = is_rows.map(|is_rows| is_rows && width > 1);
            let columns = Lines::columns(from.buffer, width, width, 1);
            let entry = is_turned[0].then(|| assembly.real_scratch(&columns, lens[0]));
            let reused = entry.clone().filter(|_| lens[0] == lens[1]);
            let exit = is_turned[1]
                .then(|| reused.unwrap_or_else(|| assembly.real_scratch(&columns, lens[1])));
            entry.iter().for_each(|entry| transpose(assembly, &source, entry, lens[0]));
            let sides = (entry.as_ref().unwrap_or(&source), exit.as_ref().unwrap_or(&target));
            let strategy = transform.append(assembly, sides.0, sides.1);
            exit.iter().for_each(|exit| transpose(assembly, exit, &target, lens[1]));
            [entry, exit].iter().flatten().for_each(|scratch| assembly.release(scratch));
            strategy
        }));
    }
    if total % width > 0 {
        let [source, target] =
            [from, to].map(|plane| plane.lines(axis, total - total % width..total));
        strategy.get_or_insert(transform.append(assembly, &source, &target));
    }
    strategy.expect("a block has lines")
}

/// Copies a strip of lines of `len` reals between rows and columns, a square at a time.
fn transpose(assembly: &mut Assembly, from: &Lines, to: &Lines, len: usize) {
    let side = assembly.program.machine.lanes.min(len);
    let starts = window_starts(len, side);
    let [reads, writes] = [from, to].map(|lines| {
        (0..side)
            .map(|real| lines.real_at([starts.len()], |[turn]| starts[turn] + real))
            .collect_vec()
    });
    let copy = Sweep::new(from.axes(&[starts.len()]), reads, Vec::new(), writes);
    assembly.sweep(&Sweep { lane_axis: Some(1), ..copy });
}
