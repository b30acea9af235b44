//! How a program's statements reach the caller's memory.
//!
//! Rows of floats are copied to and from an array, which the optimizer sees through. It does not
//! see through the pieces of integers that a register is made of, so those are taken from the rows
//! themselves, as long as no piece crosses from one row to the next.

use super::parameters::Parameters;
use crate::collecting::Collecting;
use crate::kernel::Signature;
use crate::spec::{Format, Port};
use crate::vector::machine::Machine;
use crate::vector::program::{Buffer, BufferView, Op, Pass, Program, Read};

/// A register is not cut into shorter pieces than this to make it fit the rows.
const SHORTEST_PIECE: usize = 4;

pub(super) struct Memory {
    signature: Signature,
    machine: Machine,
    in_place: bool,
    /// The reals in a row of the input and of the output, if that side is reached by its rows.
    widths: [Option<usize>; 2],
}

impl Memory {
    pub fn new(parameters: &Parameters, program: &Program) -> Self {
        let (signature, machine, in_place) =
            (parameters.signature, program.machine, program.in_place);
        let mut memory = Memory { signature, machine, in_place, widths: [None; 2] };
        for (side, buffer) in [Buffer::Input, Buffer::Output].into_iter().enumerate() {
            let width = parameters.sides[side].row_reals();
            let fits = |pass: &Pass| {
                pass.ops.iter().all(|op| {
                    let (view, runs) = match *op {
                        Op::Load(view, read) => (view, memory.runs(pass.views[view].buffer, read)),
                        Op::Store { view, offset, len, .. } => (view, (vec![offset], len)),
                        _ => return true,
                    };
                    let view = &pass.views[view];
                    memory.side(view.buffer) != memory.side(buffer)
                        || pieces(view, pass, width, runs).is_some()
                })
            };
            let has_rows = signature.ports()[side].storage.has_rows();
            let keeps =
                has_rows && memory.converted(buffer).is_some() && program.passes.iter().all(fits);
            memory.widths[side] = keeps.then_some(width);
        }
        memory
    }

    /// The type that a buffer holds, unless it is the program's own.
    pub fn converted(&self, buffer: Buffer) -> Option<Format> {
        let Signature { input, output, .. } = self.signature;
        let format = match buffer {
            Buffer::Input | Buffer::InputWords => input.format,
            Buffer::Output => output.format,
            Buffer::InputScale => input.scale?.format,
            Buffer::OutputScale => output.scale?.format,
            Buffer::Scratch(_) | Buffer::Table(_) => return None,
        };
        (format != self.machine.precision.into()).then_some(format)
    }

    /// The reals in each row of a buffer that is reached by its rows.
    pub fn row_width(&self, buffer: Buffer) -> Option<usize> {
        self.widths[self.side(buffer)?]
    }

    /// Whether the input and the output are reached by their rows.
    pub fn keeps_rows(&self) -> [bool; 2] {
        self.widths.map(|width| width.is_some())
    }

    /// The parameters that are not written.
    pub fn only_read(&self) -> impl Iterator<Item = Buffer> {
        let [input, output] = self.signature.ports().map(|port: Port| port.scale.is_some());
        let all = [
            (Buffer::Input, !self.in_place),
            (Buffer::InputScale, input),
            (Buffer::OutputScale, output),
        ];
        all.into_iter().filter_map(|(buffer, is_there)| is_there.then_some(buffer))
    }

    /// The runs of elements that fill a register, side by side.
    pub fn runs(&self, buffer: Buffer, read: Read) -> Runs {
        let machine = self.machine;
        let (offsets, len) = match (read, read.halves(machine)) {
            (Read::Run { offset, len }, _) => (vec![offset; machine.lanes / len], len),
            (Read::Blocks(_), Some(halves)) => (halves.into(), machine.lanes / 2),
            (Read::Blocks(offsets), None) => (offsets[..machine.blocks()].into(), machine.block),
        };
        let each =
            if buffer == Buffer::InputWords { self.signature.input.format.per_word() } else { 1 };
        (offsets.iter().map(|offset| each * offset).collect_vec(), each * len)
    }

    fn side(&self, buffer: Buffer) -> Option<usize> {
        match buffer {
            Buffer::Input | Buffer::InputWords => Some(usize::from(self.in_place)),
            Buffer::Output => Some(1),
            _ => None,
        }
    }
}

/// The offsets of runs that are equally long, and their length.
pub(super) type Runs = (Vec<usize>, usize);

/// A view's motion down the rows and along them, each counted from the least that it reaches.
pub(super) fn by_rows(view: &BufferView, pass: &Pass, width: usize) -> Option<[BufferView; 2]> {
    let width = width as isize;
    let motion = |part: &dyn Fn(isize) -> isize| {
        let steps = view.steps.iter().map(|&step| part(step)).collect_vec();
        let travel = |sign: isize| -> usize {
            let each = steps.iter().zip(&pass.loops);
            each.map(|(step, trips)| (sign * step).max(0) as usize * (trips - 1)).sum()
        };
        let (start, extent) = (travel(-1), travel(-1) + travel(1));
        BufferView { start, steps, ..BufferView::fixed(view.buffer, extent, 1) }
    };
    view.jumps.is_none().then(|| [motion(&|step| step / width), motion(&|step| step % width)])
}

/// The runs, cut as little as lets each stay inside one row on every turn.
pub(super) fn pieces(
    view: &BufferView,
    pass: &Pass,
    width: usize,
    (offsets, len): Runs,
) -> Option<Runs> {
    let [_, along] = by_rows(view, pass, width)?;
    let lengths = (0..=len.ilog2()).map(|halvings| len >> halvings);
    lengths.take_while(|&piece| piece >= len.min(SHORTEST_PIECE)).find_map(|piece| {
        let starts =
            offsets.iter().flat_map(|&first| (first..first + len).step_by(piece)).collect_vec();
        let fits = |start: &usize| {
            let least = ((view.start + start) % width).checked_sub(along.start);
            least.is_some_and(|least| least + along.extent + piece <= width)
        };
        starts.iter().all(fits).then_some((starts, piece))
    })
}
