//! Copies between the user's memory and scratch.

use crate::collecting::Collecting;
use crate::vector::builder::Builder;
use crate::vector::program::{Buffer, BufferView, Op, Pass, Program};

/// Gives the program scratch in place of its input or output, and passes that copy that.
pub(super) fn through_scratch(program: &mut Program, group: usize, buffer: Buffer) {
    let len = if buffer == Buffer::Input { program.reals_in } else { program.reals_out };
    let scratch = program.add_scratch(len);
    replace(program, buffer, scratch);
    if buffer == Buffer::Input {
        program.passes.splice(..0, copies(program, buffer, scratch, group, len));
    } else {
        program.passes.extend(copies(program, scratch, buffer, group, len));
    }
}

pub(super) fn replace(program: &mut Program, old: Buffer, new: Buffer) {
    let views = program.passes.iter_mut().flat_map(|pass| &mut pass.views);
    views.filter(|view| view.buffer == old).for_each(|view| view.buffer = new);
}

/// Passes that copy `len` reals, which are those of `group` transforms. A turn takes two registers,
/// so that it never parts a complex number, and makes a whole register of a spectrum.
pub(super) fn copies(
    program: &Program,
    from: Buffer,
    to: Buffer,
    group: usize,
    len: usize,
) -> Vec<Pass> {
    let machine = program.machine;
    let (each, stride) = (len / group, 2 * machine.lanes);
    let copy = |start: usize, extent: usize, turns: usize| {
        let steps = if turns > 1 { vec![extent as isize] } else { Vec::new() };
        let view = |buffer| BufferView {
            start,
            steps: steps.clone(),
            ..BufferView::fixed(buffer, extent, extent)
        };
        let mut builder = Builder::new(machine, vec![view(from), view(to)]);
        let mut offset = 0;
        while offset < extent {
            let len = machine.lanes.min(1 << (extent - offset).ilog2());
            let value = builder.load(0, offset, len);
            builder.push(Op::Store { value, first: 0, len, view: 1, offset });
            offset += len;
        }
        builder.finish(if turns > 1 { vec![turns] } else { Vec::new() })
    };
    if group > 1 || each < 2 * stride {
        return vec![copy(0, len, 1)];
    }
    let whole = each - each % stride;
    let rest = (whole < each).then(|| copy(whole, each - whole, 1));
    [copy(0, stride, each / stride)].into_iter().chain(rest).collect_vec()
}
