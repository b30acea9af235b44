//! An exact kernel for one width of register, as plain data: loops around straight runs of
//! operations on integer registers.

use crate::collecting::Collecting;
use crate::integer::interval::Interval;

/// The 16-bit lanes in a block of 128 bits.
pub const BLOCK_SHORTS: usize = 8;

/// How wide an operation takes a register's lanes to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Lane {
    I16,
    I32,
}

impl Lane {
    /// The narrowest that holds these values.
    pub fn holding(range: Interval) -> Option<Lane> {
        [Lane::I16, Lane::I32].into_iter().find(|lane| range.fits(lane.range()))
    }

    pub fn bits(self) -> u32 {
        16 * self.shorts() as u32
    }

    /// How many 16-bit lanes one of these covers.
    pub fn shorts(self) -> usize {
        match self {
            Lane::I16 => 1,
            Lane::I32 => 2,
        }
    }

    pub fn range(self) -> Interval {
        Interval::signed(self.bits())
    }

    /// What is left of `value` in a lane.
    pub fn wrap(self, value: i64) -> i32 {
        match self {
            Lane::I16 => (value as i16).into(),
            Lane::I32 => value as i32,
        }
    }
}

/// Two registers' runs of `unit` lanes, alternating, within each `span` lanes. The first result
/// takes the lower half of each span, and the second the upper half.
#[derive(Clone, Copy)]
pub struct Interleave {
    pub unit: usize,
    pub span: usize,
}

impl Interleave {
    /// Those that every instruction set does in one step, widest first inside a block.
    pub fn all(lanes: usize, lane: Lane) -> impl Iterator<Item = Interleave> {
        let span = BLOCK_SHORTS / lane.shorts();
        let in_blocks = (0..span.ilog2()).rev().map(move |bit| Interleave { unit: 1 << bit, span });
        in_blocks.chain((lanes > span).then_some(Interleave { unit: lanes / 2, span: lanes }))
    }

    /// The one that these picks are, and which of its results.
    pub fn with_picks(lane: Lane, picks: &[u8]) -> Option<(Interleave, usize)> {
        let mut all = Interleave::all(picks.len(), lane).flat_map(|each| [(each, 0), (each, 1)]);
        all.find(|(each, result)| {
            each.picks(*result, picks.len()).eq(picks.iter().map(|&pick| pick.into()))
        })
    }

    /// The lanes of result 0 or 1. Those of the second operand follow those of the first.
    pub fn picks(self, result: usize, lanes: usize) -> impl Iterator<Item = usize> {
        let Interleave { unit, span } = self;
        (0..lanes).map(move |lane| {
            let run = lane % span / unit;
            run % 2 * lanes + lane / span * span + result * span / 2 + run / 2 * unit + lane % unit
        })
    }
}

/// The result of an operation: its position in the loop.
pub(crate) type RegisterId = usize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum IntegerArray {
    Input,
    Output,
    /// What lies between two passes.
    Between,
}

/// An element of an array, which moves by `step` elements on each turn of the loop.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Address {
    pub array: IntegerArray,
    pub start: usize,
    pub step: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Lanewise {
    Add,
    Sub,
    Mul,
    Min,
    Max,
}

/// A dense matrix that multiplies pairs of 16-bit inputs, for several groups of lines at once.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct ProductTable {
    /// The registers of pairs of each group of lines.
    pub groups: Vec<Vec<RegisterId>>,
    /// For each row, the weights of each pair.
    pub weights: Vec<Vec<[i16; 2]>>,
    /// What every sum starts from.
    pub constant: i32,
}

impl ProductTable {
    pub fn products(&self) -> usize {
        self.weights.len() * self.groups.len() * self.groups[0].len()
    }
}

/// Each is a method of the runtime's integer registers, and is described there, except `RowSum`,
/// which takes one of the results of `Products`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum IntegerOp {
    Load { from: Address, len: usize },
    Store { value: RegisterId, first: usize, len: usize, to: Address },
    Constant(Lane, Vec<i32>),
    Lanewise(Lanewise, Lane, RegisterId, RegisterId),
    Shift(Lane, RegisterId, u32),
    Dot { pairs: RegisterId, by: RegisterId, sum: Option<RegisterId> },
    Products(ProductTable),
    RowSum { table: RegisterId, row: usize, group: usize },
    Pack(RegisterId, RegisterId),
    WidenBytes { signed: bool, bytes: RegisterId },
    NarrowToBytes { signed: bool, value: RegisterId },
    Select(Lane, RegisterId, RegisterId, Vec<u8>),
}

impl IntegerOp {
    pub fn operands(&self) -> Vec<RegisterId> {
        match *self {
            IntegerOp::Load { .. } | IntegerOp::Constant(..) => Vec::new(),
            IntegerOp::Store { value: a, .. }
            | IntegerOp::Shift(_, a, _)
            | IntegerOp::RowSum { table: a, .. }
            | IntegerOp::WidenBytes { bytes: a, .. }
            | IntegerOp::NarrowToBytes { value: a, .. } => vec![a],
            IntegerOp::Lanewise(_, _, a, b)
            | IntegerOp::Pack(a, b)
            | IntegerOp::Select(_, a, b, _) => {
                vec![a, b]
            }
            IntegerOp::Dot { pairs, by, sum } => sum.into_iter().chain([pairs, by]).collect_vec(),
            IntegerOp::Products(ref table) => table.groups.concat(),
        }
    }
}

#[derive(Clone, Debug)]
pub struct IntegerLoop {
    pub turns: usize,
    pub ops: Vec<IntegerOp>,
    /// The operations that the stores need, in the order that they run.
    pub order: Vec<RegisterId>,
    /// Of one turn, in the units of `cost`.
    pub cost: f64,
    /// Whether it has more values alive than there are registers.
    pub spills: bool,
}

#[derive(Clone, Debug)]
pub struct IntegerProgram {
    /// The 16-bit lanes in a register.
    pub shorts: usize,
    /// The elements of [`IntegerArray::Between`], and how many there are.
    pub between: Option<(Lane, usize)>,
    pub loops: Vec<IntegerLoop>,
}

impl IntegerProgram {
    /// How many times operations of some sort run.
    pub fn count(&self, is_counted: impl Fn(&IntegerOp) -> bool) -> usize {
        let times = |op: &IntegerOp| match op {
            IntegerOp::Products(table) => table.products(),
            _ => 1,
        };
        let in_turn = |each: &IntegerLoop| -> usize {
            each.order.iter().map(|&op| &each.ops[op]).filter(|op| is_counted(op)).map(times).sum()
        };
        self.loops.iter().map(|each| each.turns * in_turn(each)).sum()
    }
}
