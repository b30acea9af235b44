//! Collects the operations of one pass, each once, and lets rival ways to do a step be tried.

use super::cost;
use super::machine::{MAX_LANES, Machine};
use super::op_table::OpTable;
use super::program::{BufferView, Op, Pass, Picks, Read, Rounded, Shuffle, Value, ViewId};
use super::schedule;
use crate::collecting::Collecting;
use crate::costs::cores::Core;
use crate::real::Real;

/// Where one real number is. Permuting data is only a matter of reordering cells: no instruction
/// is spent until some arithmetic needs them side by side in a register.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Cell {
    Zero,
    Memory(ViewId, usize),
    Lane(Value, usize),
}

pub struct Builder {
    pub machine: Machine,
    pub views: Vec<BufferView>,
    /// Whether a lane that is multiplied by zero must hold zero. Anything finite would do, but
    /// whatever happens to be there may be another transform's NaN.
    pub strict: bool,
    /// Operations built so far, undone ones included. This bounds searches, as a clock must not.
    pub effort: usize,
    ops: OpTable,
}

impl Builder {
    pub fn new(machine: Machine, views: Vec<BufferView>) -> Self {
        Builder { machine, views, strict: false, effort: 0, ops: OpTable::new() }
    }

    pub fn push(&mut self, op: Op) -> Value {
        self.effort += 1;
        self.ops.find_or_add(op)
    }

    /// Adds an operation even if an equal one is there.
    pub fn append(&mut self, op: Op) -> Value {
        self.ops.add(op)
    }

    /// Copies of `len` reals.
    pub fn load(&mut self, view: ViewId, offset: usize, len: usize) -> Value {
        self.push(Op::Load(view, Read::Run { offset, len }))
    }

    pub fn splat(&mut self, value: Real) -> Value {
        self.push(Op::Constant(vec![Rounded::new(value, self.machine.precision)]))
    }

    /// A constant with these lanes. `None` is a lane that nobody reads.
    pub fn constant(&mut self, lanes: &[Option<Real>]) -> Value {
        let round =
            |lane: &Option<Real>| Rounded::new(lane.unwrap_or(Real::ZERO), self.machine.precision);
        let rounded = lanes.iter().map(round).collect_vec();
        self.push(Op::Constant(rounded))
    }

    pub fn ops(&self) -> &[Op] {
        self.ops.all()
    }

    pub fn op(&self, value: Value) -> &Op {
        &self.ops.all()[value.index()]
    }

    pub fn is_zero(&self, value: Value) -> bool {
        matches!(self.op(value), Op::Constant(lanes) if lanes.iter().all(|c| c.get() == 0.0))
    }

    /// The shuffle whose lane `l` is lane `pick(l)` of `a` followed by `b`.
    pub fn shuffle(
        &mut self,
        kind: Shuffle,
        a: Value,
        b: Value,
        pick: impl Fn(usize) -> usize,
    ) -> Value {
        let lanes = self.machine.lanes;
        let mut picks: Picks = [0; MAX_LANES];
        let mut moves = false;
        for (lane, place) in picks[..lanes].iter_mut().enumerate() {
            let from = if a == b { pick(lane) % lanes } else { pick(lane) };
            moves |= from != lane;
            *place = from as u8;
        }
        if moves { self.push(Op::Shuffle(kind, a, b, picks)) } else { a }
    }

    /// Exchanges the real and imaginary parts of interleaved complex numbers.
    pub fn swap_parts(&mut self, value: Value) -> Value {
        self.shuffle(Shuffle::Halves, value, value, |lane| lane ^ 1)
    }

    /// Builds with each option in turn, and keeps what the cheapest one built. A tie goes to the earlier.
    pub fn cheapest<O: Copy, T>(
        &mut self,
        options: &[O],
        mut build: impl FnMut(&mut Self, O) -> T,
    ) -> T {
        if let [only] = options {
            return build(self, *only);
        }
        let mark = self.ops.all().len();
        let mut best: Option<(f64, Vec<Op>, T)> = None;
        for &option in options {
            let result = build(self, option);
            let built = self.ops.split_off(mark);
            let price: f64 = built.iter().map(|op| cost::price(op, self.machine)).sum();
            if best.as_ref().is_none_or(|(lowest, ..)| price < *lowest) {
                best = Some((price, built, result));
            }
            if price == 0.0 {
                break;
            }
        }
        let (_, built, result) = best.expect("there is an option");
        for op in built {
            self.push(op);
        }
        result
    }

    /// A bound on the cycles of the finished pass, which is far quicker to find than its order.
    pub fn least_cycles(&self, core: &Core) -> f64 {
        cost::least_cycles(self.ops.all(), self.machine, core)
    }

    /// Leaves out what no store needs, and orders the rest.
    pub fn finish(self, loops: Vec<usize>) -> Pass {
        let ops = schedule::order(self.ops.all(), &self.views, self.machine);
        Pass { loops, shares_outer_loop: false, views: self.views, ops }
    }
}
