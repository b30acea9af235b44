//! A list of operations that can find an equal one, and forget its newest.
//!
//! The search spends much of its time here, unoptimized, where `HashMap` is several times slower.

use super::program::{Op, Read, Value};

const BUCKET_BITS: u32 = 10;
const NONE: usize = usize::MAX;

pub(super) struct OpTable {
    ops: Vec<Op>,
    /// For each operation, its bucket and the one before it there.
    links: Vec<(usize, usize)>,
    newest: Box<[usize]>,
}

impl OpTable {
    pub fn new() -> Self {
        OpTable { ops: Vec::new(), links: Vec::new(), newest: vec![NONE; 1 << BUCKET_BITS].into() }
    }

    pub fn all(&self) -> &[Op] {
        &self.ops
    }

    pub fn find_or_add(&mut self, op: Op) -> Value {
        let (bucket, ops, links) = (bucket(&op), self.ops.as_slice(), self.links.as_slice());
        let mut index = self.newest[bucket];
        while index != NONE {
            if ops[index] == op {
                return Value(index as u32);
            }
            index = links[index].1;
        }
        self.add_to(bucket, op)
    }

    pub fn add(&mut self, op: Op) -> Value {
        self.add_to(bucket(&op), op)
    }

    fn add_to(&mut self, bucket: usize, op: Op) -> Value {
        let index = self.ops.len();
        self.links.push((bucket, self.newest[bucket]));
        self.newest[bucket] = index;
        self.ops.push(op);
        Value(index as u32)
    }

    /// Takes out all but the first `len`.
    pub fn split_off(&mut self, len: usize) -> Vec<Op> {
        for (bucket, before) in self.links.drain(len..).rev() {
            self.newest[bucket] = before;
        }
        self.ops.split_off(len)
    }
}

fn bucket(op: &Op) -> usize {
    let mix = |hash: u64, more: u64| (hash ^ more).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let mut hash = match *op {
        Op::Load(_, Read::Run { offset, .. } | Read::Blocks([offset, ..])) => offset as u64,
        Op::Constant(ref lanes) => {
            lanes.iter().fold(0, |hash, lane| mix(hash, lane.get().to_bits() >> 20))
        }
        Op::Shuffle(.., [first, second, ..]) => (first as u64) << 32 | (second as u64) << 40,
        _ => 0,
    };
    op.for_each_operand(|operand| hash = mix(hash, operand.0 as u64));
    (mix(hash, 1) >> (64 - BUCKET_BITS)) as usize
}
