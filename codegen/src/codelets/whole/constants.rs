//! One table for the constants of all the kernels in a file.
//!
//! A linker merges equal constants of up to 256 bits. Each kernel would have its own copy of wider ones.

use crate::emit::literal;
use crate::spec::Precision;
use crate::vector::machine::{Isa, Machine};
use crate::vector::program::{Buffer, BufferView, Op, Program, Read, Rounded};

/// What statements call `table1`.
const TABLE: Buffer = Buffer::Table(1);

#[derive(Default)]
pub struct SharedConstants(Vec<Vec<Rounded>>);

impl SharedConstants {
    /// Makes a program load its wide constants from here, unless it has few enough to hold them in
    /// registers for a whole batch. Says whether it did.
    pub fn take_from(&mut self, program: &mut Program) -> bool {
        let (machine, live) = (program.machine, program.cost().peak_live);
        let (pass, len) = (&mut program.passes[0], machine.lanes);
        let count = pass.ops.iter().filter(|op| wide(op, machine).is_some()).count();
        if count == 0 || !machine.spills(live + count) {
            return false;
        }
        for op in &mut pass.ops {
            let Some(lanes) = wide(op, machine) else { continue };
            let row = self.0.iter().position(|known| known == lanes).unwrap_or_else(|| {
                self.0.push(lanes.to_vec());
                self.0.len() - 1
            });
            *op = Op::Load(pass.views.len(), Read::Run { offset: row * len, len });
        }
        pass.views.push(BufferView::fixed(TABLE, self.0.len() * len, len));
        true
    }

    /// The definition of `CONSTANTS`, if anything needs it.
    pub fn source(&self, real: Precision) -> Option<String> {
        let len = self.0.len() * self.0.first()?.len();
        let row = |lanes: &Vec<Rounded>| {
            let literals: String = lanes.iter().map(|&lane| literal(lane, real) + ", ").collect();
            format!("    {}\n", literals.trim_end())
        };
        let rows: String = self.0.iter().map(row).collect();
        Some(format!(
            "\nstatic CONSTANTS: rt::Aligned<[{real}; {len}]> = rt::Aligned([\n{rows}]);\n"
        ))
    }
}

/// The lanes of a constant of 512 bits. One that repeats is broadcast from a short copy instead.
fn wide(op: &Op, machine: Machine) -> Option<&[Rounded]> {
    let Op::Constant(lanes) = op else { return None };
    let (low, high) = lanes.split_at(lanes.len() / 2);
    (machine.isa == Isa::Avx512 && lanes.len() == machine.lanes && low != high).then_some(lanes)
}
