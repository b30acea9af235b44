//! A kernel for one machine, as plain data: passes over memory, each a loop nest around
//! straight-line operations on whole registers.

use super::machine::{MAX_LANES, Machine};
use crate::collecting::Collecting;
use crate::real::Real;
use crate::spec::{Format, Precision};
use std::iter::repeat;
use std::ops::Range;
use std::rc::Rc;

/// The result of an operation: its position in the pass.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Value(pub u32);

impl Value {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// An array of reals. In a program that works in place, `Input` is `Output`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Buffer {
    Input,
    Output,
    /// The input's narrow integers, [`Format::per_word`] to a real.
    InputWords,
    /// The factors that are passed at run time, for each side.
    InputScale,
    OutputScale,
    Scratch(usize),
    Table(usize),
}

/// A place in a buffer that moves as the loops of a pass turn.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BufferView {
    pub buffer: Buffer,
    pub start: usize,
    /// How far each loop moves it, outermost first.
    pub steps: Vec<isize>,
    /// How many reals from the place on are inside the buffer, on every turn.
    pub extent: usize,
    /// The length of the rows that it holds. Cutting each row into blocks alike keeps shuffles regular.
    pub record: usize,
    /// How one of the loops moves it besides, if not by even steps.
    pub jumps: Option<Jumps>,
}

/// An offset for each turn of a loop, which the code reads from a table.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Jumps {
    /// Which loop, counted from the outermost.
    pub level: usize,
    pub offsets: Rc<[usize]>,
}

impl BufferView {
    /// A view of `extent` reals that stays at the start of `buffer`.
    pub fn fixed(buffer: Buffer, extent: usize, record: usize) -> Self {
        BufferView { buffer, start: 0, steps: Vec::new(), extent, record, jumps: None }
    }
}

/// A view's position in its pass.
pub type ViewId = usize;

/// Which reals of a view fill a register.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Read {
    /// Copies of `len` reals, which is a plain load when `len` is the number of lanes.
    Run { offset: usize, len: usize },
    /// A block from each offset. Those past the register's blocks are unused.
    Blocks([usize; 4]),
}

impl Read {
    pub fn offset_of(self, lane: usize, machine: Machine) -> usize {
        match self {
            Read::Run { offset, len } => offset + lane % len,
            Read::Blocks(offsets) => offsets[lane / machine.block] + lane % machine.block,
        }
    }

    /// The offset of each half, if this reads four blocks as two runs.
    pub fn halves(self, machine: Machine) -> Option<[usize; 2]> {
        let Read::Blocks([a, b, c, d]) = self else { return None };
        (machine.blocks() == 4 && [b, d] == [a + machine.block, c + machine.block])
            .then_some([a, c])
    }

    /// The smallest range that covers what is read.
    pub fn span(self, machine: Machine) -> Range<usize> {
        match self {
            Read::Run { offset, len } => offset..offset + len,
            Read::Blocks(offsets) => {
                let used = offsets[..machine.blocks()].iter();
                let (low, high) = used.fold((usize::MAX, 0), |(l, h), &o| (l.min(o), h.max(o)));
                low..high + machine.block
            }
        }
    }
}

/// The instruction that does a shuffle.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Shuffle {
    /// In each block, the low half from the first operand and the high half from the second.
    Halves,
    /// In each block, the operands' low halves or high halves, interleaved.
    Zip,
    /// Each lane stays where it is.
    Blend,
    /// Whole blocks move.
    Blocks,
    /// One operand, each block rearranged in its own way.
    WithinBlocks,
    /// Any lanes: of one operand on AVX2, of two on AVX-512.
    Anywhere,
    /// One of NEON's [`PERMUTATIONS`](super::neon::PERMUTATIONS).
    Neon,
}

/// For each lane of a shuffle's result, a lane of its operands. The second's follow the first's.
pub type Picks = [u8; MAX_LANES];

/// A constant, rounded to the program's precision and held as the bits of an `f64`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Rounded(u64);

impl Rounded {
    pub fn new(exact: Real, precision: Precision) -> Self {
        let value =
            if precision == Precision::F32 { exact.to_f32().into() } else { exact.to_f64() };
        // Adding zero turns −0 into 0.
        Rounded((value + 0.0).to_bits())
    }

    pub fn get(self) -> f64 {
        f64::from_bits(self.0)
    }
}

/// The signs in a multiply-add of `a`, `b` and `c`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Fused {
    /// `a b + c`
    MulAdd,
    /// `a b − c`
    MulSub,
    /// `c − a b`
    NegMulAdd,
}

/// What only the ends of a kernel do, lane by lane.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Unary {
    /// Floats from a load of this type, or from the product of two loads of narrow integers. Nothing
    /// else may use those.
    Widen(Format),
    /// Floats from the integer at this place in each of the input's words.
    Part(Format, usize),
    /// The nearest values of this type, which may only be stored.
    Narrow(Format),
    /// The integers in the words of an [`Op::Pack`], which may only be stored. The store counts them,
    /// and not lanes.
    Unpack(Format),
    Sqrt,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    Load(ViewId, Read),
    /// A value for each lane, or one for all.
    Constant(Vec<Rounded>),
    Add(Value, Value),
    Sub(Value, Value),
    Neg(Value),
    Unary(Unary, Value),
    /// In each lane, a word of the nearest integers to that lane of the first [`Format::per_word`]
    /// operands. Words may only be shuffled and unpacked.
    Pack(Format, [Value; 4]),
    /// Data, then the constant or table entry that scales it.
    Mul(Value, Value),
    Fused(Fused, Value, Value, Value),
    Shuffle(Shuffle, Value, Value, Picks),
    /// Writes `len` lanes from lane `first` on. `len` is a power of two that divides `first`.
    Store {
        value: Value,
        first: usize,
        len: usize,
        view: ViewId,
        offset: usize,
    },
}

impl Op {
    /// The distinct operands.
    pub fn operands(&self) -> Vec<Value> {
        let mut operands = Vec::with_capacity(3);
        self.for_each_operand(|value| {
            if !operands.contains(&value) {
                operands.push(value);
            }
        });
        operands
    }

    pub fn for_each_operand(&self, mut visit: impl FnMut(Value)) {
        match *self {
            Op::Load(..) | Op::Constant(_) => {}
            Op::Neg(a) | Op::Unary(_, a) | Op::Store { value: a, .. } => visit(a),
            Op::Add(a, b) | Op::Sub(a, b) | Op::Mul(a, b) | Op::Shuffle(_, a, b, _) => {
                visit(a);
                visit(b);
            }
            Op::Pack(_, parts) => parts.into_iter().for_each(visit),
            Op::Fused(_, a, b, c) => {
                visit(a);
                visit(b);
                visit(c);
            }
        }
    }

    /// The same operation on other operands.
    pub fn clone_with(&self, mut rename: impl FnMut(Value) -> Value) -> Op {
        match *self {
            Op::Load(..) | Op::Constant(_) => self.clone(),
            Op::Add(a, b) => Op::Add(rename(a), rename(b)),
            Op::Sub(a, b) => Op::Sub(rename(a), rename(b)),
            Op::Neg(a) => Op::Neg(rename(a)),
            Op::Unary(unary, a) => Op::Unary(unary, rename(a)),
            Op::Pack(format, parts) => Op::Pack(format, parts.map(rename)),
            Op::Mul(a, b) => Op::Mul(rename(a), rename(b)),
            Op::Fused(signs, a, b, c) => Op::Fused(signs, rename(a), rename(b), rename(c)),
            Op::Shuffle(kind, a, b, picks) => Op::Shuffle(kind, rename(a), rename(b), picks),
            Op::Store { value, first, len, view, offset } => {
                Op::Store { value: rename(value), first, len, view, offset }
            }
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Pass {
    /// How often each loop turns, outermost first. None for straight-line code.
    pub loops: Vec<usize>,
    /// Whether its outermost loop is that of the pass before, so that each turn runs them both.
    pub shares_outer_loop: bool,
    pub views: Vec<BufferView>,
    /// In the order that they run.
    pub ops: Vec<Op>,
}

impl Pass {
    /// Where each view is on a turn, counting those of all the loops together.
    pub fn places(&self, turn: usize) -> Vec<usize> {
        let place = |view: &BufferView| {
            let (mut place, mut rest) = (view.start as isize, turn);
            for (level, trips) in self.loops.iter().enumerate().rev() {
                place += (rest % trips) as isize * view.steps.get(level).unwrap_or(&0);
                if let Some(jumps) = view.jumps.as_ref().filter(|jumps| jumps.level == level) {
                    place += jumps.offsets[rest % trips] as isize;
                }
                rest /= trips;
            }
            place as usize
        };
        self.views.iter().map(place).collect_vec()
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Program {
    pub machine: Machine,
    /// The length of `Buffer::Input`.
    pub reals_in: usize,
    /// The length of `Buffer::Output`.
    pub reals_out: usize,
    pub in_place: bool,
    /// The length of each `Buffer::Scratch`.
    pub scratch: Vec<usize>,
    pub tables: Vec<Vec<Rounded>>,
    pub passes: Vec<Pass>,
}

impl Program {
    /// A program that does nothing yet.
    pub fn new(machine: Machine, reals_in: usize, reals_out: usize, in_place: bool) -> Self {
        let (scratch, tables, passes) = (Vec::new(), Vec::new(), Vec::new());
        Program { machine, reals_in, reals_out, in_place, scratch, tables, passes }
    }

    /// The buffer that holds the input when the program starts.
    pub fn source(&self) -> Buffer {
        if self.in_place { Buffer::Output } else { Buffer::Input }
    }

    /// The passes, in the groups that share an outermost loop.
    pub fn pass_groups(&self) -> impl Iterator<Item = &[Pass]> {
        self.passes.chunk_by(|_, next| next.shares_outer_loop)
    }

    /// The number of a pass and of its turn, for each run of a pass's operations, in order.
    pub fn turns(&self) -> Vec<(usize, usize)> {
        let (mut all, mut first) = (Vec::new(), 0);
        for group in self.pass_groups() {
            let shared = if group.len() > 1 { group[0].loops[0] } else { 1 };
            for round in 0..shared {
                for (index, pass) in (first..).zip(group) {
                    let turns = pass.loops.iter().product::<usize>() / shared;
                    all.extend(repeat(index).zip(round * turns..(round + 1) * turns));
                }
            }
            first += group.len();
        }
        all
    }

    pub fn add_scratch(&mut self, len: usize) -> Buffer {
        self.scratch.push(len);
        Buffer::Scratch(self.scratch.len() - 1)
    }

    pub fn add_table(&mut self, entries: impl IntoIterator<Item = Real>) -> Buffer {
        let precision = self.machine.precision;
        self.tables
            .push(entries.into_iter().map(|entry| Rounded::new(entry, precision)).collect_vec());
        Buffer::Table(self.tables.len() - 1)
    }
}

/// The positions of the operations that a store depends on, in order.
pub fn needed(ops: &[Op]) -> impl Iterator<Item = usize> + use<> {
    let mut is_needed = vec![false; ops.len()];
    for (index, op) in ops.iter().enumerate().rev() {
        is_needed[index] |= matches!(op, Op::Store { .. });
        if is_needed[index] {
            op.for_each_operand(|operand| is_needed[operand.index()] = true);
        }
    }
    (0..ops.len()).filter(move |&index| is_needed[index])
}

/// For each operation, the positions of the needed ones that use it, in order and once for each use.
pub fn users(ops: &[Op]) -> Vec<Vec<usize>> {
    let mut users = vec![Vec::new(); ops.len()];
    for index in needed(ops) {
        ops[index].for_each_operand(|operand| users[operand.index()].push(index));
    }
    users
}
