//! Collects the operations of one pass, each once, and lets rival ways to do a step be tried.

use super::cost;
use super::machine::{MAX_LANES, Machine};
use super::program::{Op, Pass, Picks, Read, Rounded, Shuffle, Value, View, ViewId};
use super::schedule;
use crate::real::Real;
use std::collections::HashMap;

/// Where one real number is. Permuting data is only a matter of reordering cells: no instruction
/// is spent until some arithmetic needs them side by side in a register.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Cell {
    Zero,
    Memory(ViewId, usize),
    Lane(Value, usize),
}

pub(crate) struct Builder {
    pub machine: Machine,
    pub views: Vec<View>,
    /// Whether a lane that is multiplied by zero must hold zero. Anything finite would do, but
    /// whatever happens to be there may be another transform's NaN.
    pub strict: bool,
    /// Operations built so far, undone ones included. This bounds searches, as a clock must not.
    pub effort: usize,
    ops: Vec<Op>,
    /// Never iterated, so its order cannot reach the output.
    known: HashMap<Op, Value>,
}

impl Builder {
    pub fn new(machine: Machine, views: Vec<View>) -> Self {
        Builder { machine, views, strict: false, effort: 0, ops: Vec::new(), known: HashMap::new() }
    }

    pub fn push(&mut self, op: Op) -> Value {
        self.effort += 1;
        let ops = &mut self.ops;
        *self.known.entry(op).or_insert_with_key(|op| {
            ops.push(op.clone());
            Value(ops.len() as u32 - 1)
        })
    }

    /// Adds an operation even if an equal one is there.
    pub fn append(&mut self, op: Op) -> Value {
        self.ops.push(op);
        Value(self.ops.len() as u32 - 1)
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
        let rounded = lanes.iter().map(round).collect();
        self.push(Op::Constant(rounded))
    }

    pub fn is_zero(&self, value: Value) -> bool {
        matches!(&self.ops[value.index()], Op::Constant(lanes) if lanes.iter().all(|c| c.get() == 0.0))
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
        for (lane, slot) in picks[..lanes].iter_mut().enumerate() {
            let from = if a == b { pick(lane) % lanes } else { pick(lane) };
            moves |= from != lane;
            *slot = from as u8;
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
        let mark = self.ops.len();
        let mut best: Option<(f64, Vec<Op>, T)> = None;
        for &option in options {
            let result = build(self, option);
            let built = self.ops.split_off(mark);
            let price: f64 = built.iter().map(|op| cost::price(op, self.machine)).sum();
            for op in &built {
                self.known.remove(op);
            }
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

    /// Drops what no store needs, and orders the rest.
    pub fn finish(self, loops: Vec<usize>) -> Pass {
        let ops = schedule::order(&self.ops, &self.views, self.machine);
        Pass { loops, views: self.views, ops }
    }
}
